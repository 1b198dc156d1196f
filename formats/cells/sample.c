/* A column of observations: one number a line, under an optional heading. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cell.h"
#include "formats/reader/reader.h"
#include "rows.h"

enum { MOST_BYTES = FMT_LONGEST_LINE - 4096 }; /* so that the stream's line can be read back */

typedef struct observation {
    const char *text;
    size_t line;
} observation;

typedef struct column {
    NET_LIST(observation) cells;
    fmt_decimal_mark mark;
    net_arena arena;
} column;

/* A spreadsheet may quote the cell, and add separators for empty columns. */
static char *strip(char *line)
{
    size_t length = strcspn(line, "#");
    length = fmt_is_comment(line + length) ? length : strlen(line);
    line[length] = '\0';
    line += fmt_trim(line, &length) - line;
    while (length && strchr(",;\t \"", line[length - 1]))
        length--;
    line[length] = '\0';
    return line + strspn(line, "\" ");
}

static bool is_heading(const char *text)
{
    return !strchr("0123456789+-.,#", *text) && strcasecmp(text, "nan") != 0 &&
           strcasecmp(text, "inf") != 0;
}

static bool gather(column *c, fmt_input *input)
{
    bool ok = true;
    bool first = true;
    for (char *line; ok && (line = fmt_input_line(input));) {
        const char *text = strip(line);
        if (!*text || (first && strncmp(text, "sep=", 4) == 0))
            continue;
        const fmt_evidence evidence = fmt_decimal_evidence(text);
        if (evidence == FMT_SHOWS_POINT || evidence == FMT_SHOWS_COMMA)
            c->mark = c->mark ? c->mark : (fmt_decimal_mark)evidence;
        if (!first || !is_heading(text))
            ok = NET_PUSH(c->cells, (observation){net_arena_copy(&c->arena, text),
                                                  fmt_input_origin(input).line});
        first = false;
    }
    return ok && !c->arena.failed;
}

/* The dimension that a unit belongs to; NET_PLAIN for none, or for one that is unknown. */
static net_dimension dimension_of(const char *text, fmt_unit *unit)
{
    static const net_dimension known[] = {NET_SECONDS, NET_BITS};
    for (size_t i = 0; text && i < NET_COUNT(known); i++)
        if (fmt_parse_unit(text, strlen(text), known[i], unit))
            return known[i];
    *unit = (fmt_unit){""};
    return NET_PLAIN;
}

static net_status list_values(const column *c, const char *unit_text, net_origin file,
                              net_text *values, net_diag *diag)
{
    fmt_unit unit;
    const net_dimension dimension = dimension_of(unit_text, &unit);
    net_text why = {0};
    net_status status = c->cells.count ? NET_OK : net_error(diag, file, "it holds no values");
    for (const observation *o = c->cells.items; status == NET_OK && o < NET_END(c->cells); o++) {
        double value = 0;
        bool bare = false;
        file.line = o->line;
        if (!fmt_parse_amount(o->text, dimension, unit.text, c->mark, &value, &bare, &why) ||
            !(value >= 0) || isinf(value))
            status = net_error(
                diag, file, "\"%s\": %s; a sample is one number a line, in the sample's unit",
                o->text, why.length ? why.data : "it must be finite and not negative");
        else if (values->length > MOST_BYTES)
            status = net_error(diag, file, "the sample is too long; thin it to this many lines");
        else
            net_list_add(values, net_format_quantity(value, dimension).text);
    }
    net_text_free(&why);
    return values->failed ? NET_NO_MEMORY : status;
}

void fmt_read_sample(fmt_reader *reader, const net_record *record, net_text *values)
{
    const char *name = net_record_text(record, NET_KEY_FILE);
    const char *unit = net_record_text(record, NET_KEY_UNIT);
    net_text path = {0};
    fmt_input *input = NULL;
    column c = {.mark = reader->options->decimal};
    net_status status = NET_OK;
    if (!name || !*name || net_record_text(record, NET_KEY_VALUES))
        status = net_record_error(reader->diag, record, NET_KEY_COUNT,
                                  "give either values, or a file with any unit");
    else if (unit && dimension_of(unit, &(fmt_unit){""}) == NET_PLAIN)
        status = net_record_error(reader->diag, record, NET_KEY_COUNT,
                                  "\"%s\" is no unit of time or size", unit);
    else
        fmt_put_path(&path, fmt_at_line(reader, 0).file, name);
    if (status == NET_OK)
        status = path.failed ? NET_NO_MEMORY
                             : fmt_input_open(&input, path.data, record->origin, reader->diag);
    if (status == NET_OK)
        status = gather(&c, input) ? fmt_input_status(input) : NET_NO_MEMORY;
    if (status == NET_OK)
        status = list_values(&c, unit, (net_origin){fmt_input_origin(input).file, 0}, values,
                             reader->diag);
    reader->status = net_worse(reader->status, status);
    fmt_input_close(input);
    free(c.cells.items);
    net_arena_free(&c.arena);
    net_text_free(&path);
}
