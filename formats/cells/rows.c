#include "rows.h"

#include <stdlib.h>
#include <string.h>

#include "cell.h"
#include "formats/io/escape.h"

static void copy_quoted(fmt_cursor *c, fmt_row *row)
{
    for (c->at++;; c->at += 2) {
        const size_t length = strcspn(c->at, "\"");
        net_text_bytes(&row->text, c->at, length);
        for (const char *end = c->at + length; c->at < end; c->at++)
            c->line += *c->at == '\n';
        if (!*c->at) {
            row->fault = FMT_ROW_UNCLOSED;
            return;
        }
        if (c->at[1] != '"')
            break;
        net_text_char(&row->text, '"');
    }
    c->at++;
}

/* Trims the cell that starts there, and takes off the apostrophe that kept it from being a formula.
 */
static size_t finish_cell(net_text *text, size_t start)
{
    size_t length = text->length - start;
    const char *cell = fmt_trim(text->data + start, &length);
    start = (size_t)(cell - text->data);
    net_text_truncate(text, start + length);
    const char guarded = (char)(*cell == '\'' ? cell[strspn(cell, " '")] : '\0');
    return start + (guarded && strchr(FMT_FORMULA_STARTS, guarded));
}

bool fmt_next_row(fmt_cursor *cursor, fmt_row *row)
{
    if (!*cursor->at)
        return false;
    const char stops[] = {'\n', cursor->separator, (char)(cursor->separator == ' ' ? '\t' : '\0'),
                          '\0'};
    const char *blanks = cursor->separator == '\t' ? " " : " \t";
    size_t filled = 0;
    net_text_truncate(&row->text, 0);
    row->starts.count = 0;
    row->fault = FMT_ROW_SOUND;
    row->line = ++cursor->line;
    for (bool more = true; more;) {
        const size_t start = row->text.length;
        while (*cursor->at && strchr(blanks, *cursor->at))
            cursor->at++;
        if (*cursor->at == '"')
            copy_quoted(cursor, row);
        const size_t length = strcspn(cursor->at, stops);
        net_text_bytes(&row->text, cursor->at, length);
        cursor->at += length;
        more = *cursor->at && *cursor->at++ != '\n';
        const size_t cell = row->text.failed ? 0 : finish_cell(&row->text, start);
        if (row->text.failed || !NET_PUSH(row->starts, cell)) {
            row->text.failed = true;
            return false;
        }
        filled = row->text.length > cell ? row->starts.count : filled;
        net_text_char(&row->text, '\0');
        if (row->starts.count > FMT_MOST_COLUMNS) {
            row->fault = FMT_ROW_TOO_WIDE;
            break;
        }
    }
    row->starts.count = filled;
    return !row->text.failed;
}

bool fmt_read_row(fmt_reader *reader, fmt_cursor *cursor, fmt_row *row)
{
    const bool found = fmt_reading(reader) && fmt_next_row(cursor, row);
    if (!fmt_need(reader, !row->text.failed) || !found)
        return false;
    if (row->fault == FMT_ROW_UNCLOSED)
        fmt_abandon(reader, row->line, "a quote opens here and is never closed");
    else if (row->fault == FMT_ROW_TOO_WIDE)
        fmt_abandon(reader, row->line, "the row has more than %d cells, which is the limit",
                    FMT_MOST_COLUMNS);
    return row->fault == FMT_ROW_SOUND;
}

void fmt_row_free(fmt_row *row)
{
    net_text_free(&row->text);
    free(row->starts.items);
}

size_t fmt_first_cell(const fmt_row *row)
{
    size_t column = 0;
    while (column < row->starts.count && !*fmt_row_cell(row, column))
        column++;
    return column;
}

bool fmt_read_all(fmt_reader *reader, net_text *text)
{
    for (const char *line; !text->failed && (line = fmt_input_line(reader->input));) {
        net_text_add(text, line);
        net_text_char(text, '\n');
    }
    return fmt_need(reader, !text->failed) && fmt_input_status(reader->input) == NET_OK;
}

bool fmt_is_comment(const char *cell)
{
    if (*cell != '#')
        return false;
    const char *end = cell + 1 + strspn(cell + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(cell, "#N/A", strlen("#N/A")) != 0 &&
           (end == cell + 1 || (*end != '!' && *end != '?'));
}
