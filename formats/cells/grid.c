#include "grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "vocabulary.h"

fmt_cursor fmt_grid_start(const char *text)
{
    fmt_cursor cursor = {text, 0, ','};
    while (*cursor.at == '\n' || *cursor.at == '#' ||
           strncmp(cursor.at + (*cursor.at == '"'), "sep=", 4) == 0) {
        cursor.at = strchrnul(cursor.at, '\n');
        cursor.at += *cursor.at != '\0';
        cursor.line++;
    }
    size_t most = 0;
    for (const char *separator = ",;\t"; *separator; separator++) {
        size_t count = 0;
        bool quoted = false;
        for (const char *at = cursor.at; *at && *at != '\n'; at++)
            count += !(quoted ^= *at == '"') && *at == *separator;
        if (count && count >= most) {
            most = count;
            cursor.separator = *separator;
        }
    }
    return cursor;
}

static void add_row(fmt_grid *grid, fmt_reader *reader, const fmt_row *row, char separator)
{
    grid->columns = grid->rows ? grid->columns : row->starts.count;
    if (row->starts.count > grid->columns)
        fmt_fault(reader, row->line,
                  "the row has more cells than the header on line %zu; remove any title above the "
                  "header, and quote any cell that holds a \"%c\"",
                  grid->lines.items[0], separator);
    bool ok = NET_PUSH(grid->lines, row->line);
    net_text name = {0};
    for (size_t i = 0; ok && i < grid->columns; i++) {
        net_text_truncate(&name, 0);
        fmt_put_name(&name, fmt_row_cell(row, i));
        const fmt_evidence evidence = fmt_decimal_evidence(net_text_string(&name));
        if (!grid->mark && (evidence == FMT_SHOWS_POINT || evidence == FMT_SHOWS_COMMA))
            grid->mark = (fmt_decimal_mark)evidence;
        ok = NET_PUSH(grid->cells, net_arena_copy(&grid->arena, net_text_string(&name)));
    }
    grid->rows += fmt_need(reader, ok && !name.failed && !grid->arena.failed);
    net_text_free(&name);
}

net_status fmt_grid_take(fmt_grid *grid, fmt_reader *reader)
{
    net_text text = {0};
    fmt_row row = {0};
    *grid = (fmt_grid){.mark = reader->options->decimal};
    grid->file = net_arena_copy(&grid->arena, fmt_at_line(reader, 0).file);
    const bool read = fmt_read_all(reader, &text);
    fmt_cursor cursor = fmt_grid_start(net_text_string(&text));
    while (read && fmt_reading(reader) && fmt_read_row(reader, &cursor, &row))
        if (row.starts.count && !fmt_is_comment(fmt_row_cell(&row, 0)))
            add_row(grid, reader, &row, cursor.separator);
    reader->status = net_worse(reader->status, fmt_input_status(reader->input));
    if (reader->status == NET_OK && grid->rows < 2)
        fmt_fault(reader, 0, "it needs a header and at least one row");
    fmt_row_free(&row);
    net_text_free(&text);
    return reader->status;
}

net_status fmt_grid_read(fmt_grid *grid, const char *path, const fmt_import_options *options,
                         net_diag *diag)
{
    fmt_reader reader = {.options = options, .diag = diag};
    *grid = (fmt_grid){0};
    net_status status = fmt_input_open(&reader.input, path, NET_NOWHERE, diag);
    if (status == NET_OK)
        status = fmt_grid_take(grid, &reader);
    fmt_input_close(reader.input);
    return status;
}

void fmt_grid_free(fmt_grid *grid)
{
    free(grid->cells.items);
    free(grid->lines.items);
    net_arena_free(&grid->arena);
}

net_id fmt_grid_column(const fmt_grid *grid, const char *titles)
{
    for (net_id i = 0; i < grid->columns; i++)
        if (fmt_word_is(fmt_grid_cell(grid, 0, i), titles))
            return i;
    return NET_NONE;
}

net_status fmt_grid_amount(const fmt_grid *grid, size_t row, size_t column, net_dimension dimension,
                           const char *unit, double *value, net_diag *diag)
{
    const char *text = fmt_grid_cell(grid, row, column);
    net_text why = {0};
    bool bare = false;
    *value = NAN;
    const bool sound = fmt_is_blank(text) || fmt_word_is(text, "nan|null|u") ||
                       (fmt_parse_amount(text, dimension, unit, grid->mark, value, &bare, &why) &&
                        *value >= 0 && isfinite(*value));
    if (!sound)
        net_error(diag, fmt_grid_origin(grid, row), "\"%s\" under \"%s\": %s", text,
                  fmt_grid_cell(grid, 0, column),
                  why.length ? why.data : "it must be finite and not negative");
    net_text_free(&why);
    return sound ? NET_OK : NET_INVALID;
}
