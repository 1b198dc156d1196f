/* REPETITA (Gay, Schaus and Vissicchio 2017). A graph is a table of nodes and one of directed
 * edges; a demand file is a table of demands. Both name nodes by their position, from 0. */
#include <string.h>

#include "formats/builder/import.h"
#include "importers.h"

enum { MOST_CELLS = 6 };

typedef struct section {
    const char *title;
    const char *columns;
    net_kind kind;
    size_t cell_count;
    int slots[MOST_CELLS];
} section;

static const section node_section = {
    "NODES", "label x y", NET_NODE, 3, {FMT_SLOT_NAME, NET_KEY_X, NET_KEY_Y}};
static const section edge_section = {"EDGES",
                                     "label src dest weight bw delay",
                                     NET_LINK,
                                     6,
                                     {FMT_SLOT_NAME, FMT_SLOT_SOURCE, FMT_SLOT_TARGET,
                                      NET_KEY_WEIGHT, NET_KEY_CAPACITY, NET_KEY_DELAY}};
static const section demand_section = {"DEMANDS",
                                       "label src dest bw",
                                       NET_DEMAND,
                                       4,
                                       {FMT_SLOT_NAME, NET_KEY_FROM, NET_KEY_TO, NET_KEY_RATE}};

typedef struct row {
    const char *cells[MOST_CELLS];
    size_t count, line;
} row;

static bool starts_section(const char *head, const section *s)
{
    head += strspn(head, " \t\n");
    const size_t length = strlen(s->title);
    if (strncmp(head, s->title, length) != 0)
        return false;
    const size_t gap = strspn(head + length, " \t");
    const char *count = head + length + gap;
    const char *next = count + strspn(count, "0123456789");
    return gap && next > count &&
           strncmp(next + strspn(next, " \t\n"), "label", strlen("label")) == 0;
}

bool fmt_is_repetita_graph(const char *head)
{
    return starts_section(head, &node_section);
}

bool fmt_is_repetita_demands(const char *head)
{
    return starts_section(head, &demand_section);
}

/* The next line that is not blank. Its cells last until the one after is read. */
static bool next_row(fmt_reader *reader, row *r)
{
    for (char *line; (line = fmt_input_line(reader->input));) {
        *r = (row){.line = fmt_input_origin(reader->input).line};
        char *rest = NULL;
        for (char *cell = strtok_r(line, " \t", &rest); cell; cell = strtok_r(NULL, " \t", &rest))
            if (r->count++ < MOST_CELLS)
                r->cells[r->count - 1] = cell;
        if (r->count)
            return true;
    }
    return false;
}

static bool has_columns(const row *r, const section *s)
{
    const char *expected = s->columns;
    for (size_t i = 0; r->count == s->cell_count && i < r->count; i++) {
        const size_t length = strcspn(expected, " ");
        if (strlen(r->cells[i]) != length || strncmp(r->cells[i], expected, length) != 0)
            return false;
        expected += length + (expected[length] != '\0');
    }
    return r->count == s->cell_count;
}

static bool parse_position(const char *text, size_t limit, size_t *position)
{
    double value = -1;
    if (!net_parse_number(text, &value) || net_range_violation(NET_WHOLE, value) ||
        value >= (double)limit)
        return false;
    *position = (size_t)value;
    return true;
}

static void take_row(fmt_import *import, const section *s, const row *r, size_t index)
{
    const net_model *model = import->reader->base;
    fmt_element_start(import, s->kind, r->line);
    if (s->kind == NET_NODE)
        fmt_element_slot(import, FMT_SLOT_ID, net_format_exact((double)index).text);
    for (size_t i = 0; i < s->cell_count; i++) {
        const char *text = r->cells[i];
        if (s->slots[i] == NET_KEY_FROM || s->slots[i] == NET_KEY_TO) {
            size_t node = 0;
            if (!parse_position(text, net_model_count(model, NET_NODE), &node)) {
                fmt_fault(import->reader, r->line,
                          "\"%s\": there is no node number %s; the graph has %zu, from 0",
                          r->cells[0], text, net_model_count(model, NET_NODE));
                return;
            }
            text = net_model_record(model, NET_NODE, node)->name;
        }
        fmt_element_slot(import, (fmt_slot)s->slots[i], text);
    }
    fmt_element_finish(import);
}

static void read_section(fmt_import *import, const section *s, bool last)
{
    fmt_reader *reader = import->reader;
    row r;
    size_t count = 0;
    if (!next_row(reader, &r) || r.count != 2 || strcmp(r.cells[0], s->title) != 0 ||
        !parse_position(r.cells[1], NET_NONE, &count) || !next_row(reader, &r) ||
        !has_columns(&r, s))
        fmt_abandon(reader, fmt_input_origin(reader->input).line,
                    "expected \"%s\" with a count, then the columns \"%s\"", s->title, s->columns);
    for (size_t i = 0; i < count && fmt_reading(reader); i++) {
        if (!next_row(reader, &r))
            fmt_abandon(reader, fmt_input_origin(reader->input).line,
                        "the file was cut short: %s announces %zu rows, and there are %zu",
                        s->title, count, i);
        else if (r.count != s->cell_count)
            fmt_abandon(reader, r.line, "expected row %zu of the %zu %s, with the columns \"%s\"",
                        i + 1, count, s->title, s->columns);
        else
            take_row(import, s, &r, i);
    }
    if (last && fmt_reading(reader) && next_row(reader, &r))
        fmt_abandon(reader, r.line, "%s announces %zu rows, and there are more%s", s->title, count,
                    strcmp(r.cells[0], demand_section.title) == 0
                        ? "; give the demands as a file of their own"
                        : "");
}

static fmt_import *open_import(fmt_reader *reader)
{
    fmt_import *import = fmt_import_open(reader, "REPETITA");
    if (import && !reader->options->rate_unit)
        import->rate_unit = (fmt_unit){"kbps"};
    return import;
}

void fmt_read_repetita_graph(fmt_reader *reader)
{
    fmt_import *import = open_import(reader);
    if (!import)
        return;
    import->links = FMT_ONE_WAY;
    import->coordinates = FMT_UNSTATED;
    import->origin_unknown = true;
    if (!reader->options->delay_unit)
        import->delay_unit = (fmt_unit){"us"};
    fmt_name_network(reader, NULL);
    read_section(import, &node_section, false);
    read_section(import, &edge_section, true);
    const double longest = import->tally.longest_delay;
    if (!reader->options->delay_unit)
        fmt_import_assume(import, "delays taken as microseconds%s",
                          longest > 0 && longest < 200e-6 ? ", though --delay-unit ms is likelier"
                                                          : " (see --delay-unit)");
    fmt_import_close(import);
}

void fmt_read_repetita_demands(fmt_reader *reader)
{
    if (!net_model_count(reader->base, NET_NODE))
        fmt_abandon(reader, 0,
                    "these demands name nodes by number, and need their .graph file too");
    fmt_import *import = open_import(reader);
    if (!import)
        return;
    import->one_matrix = true;
    fmt_import_release(import);
    read_section(import, &demand_section, true);
    fmt_import_close(import);
}
