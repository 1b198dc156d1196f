/* REPETITA (Gay, Schaus and Vissicchio 2017). A graph is a table of nodes and one of directed
 * edges; a demand file is a table of demands. Both name nodes by their position, from 0. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "importers.h"
#include "pairing.h"

enum { MOST_CELLS = 6 };
enum { LABEL, NODE_X, NODE_Y };
enum { SOURCE = 1, TARGET, WEIGHT, BANDWIDTH, DELAY };
enum { DEMAND_BANDWIDTH = 3 };

typedef struct section {
    const char *title;
    const char *columns;
    size_t cell_count;
} section;

static const section node_section = {"NODES", "label x y", 3};
static const section edge_section = {"EDGES", "label src dest weight bw delay", 6};
static const section demand_section = {"DEMANDS", "label src dest bw", 4};

typedef struct row {
    char *cells[MOST_CELLS];
    double numbers[MOST_CELLS];
    size_t count, line;
} row;

typedef NET_LIST(row) row_list;

static bool starts_section(const char *head, const section *s)
{
    head += strspn(head, " \t\n");
    const size_t length = strlen(s->title);
    if (strncmp(head, s->title, length) != 0)
        return false;
    const size_t gap = strspn(head + length, " \t");
    return gap && strspn(head + length + gap, "0123456789");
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

static bool open_section(fmt_reader *reader, const section *s, size_t *count)
{
    row r;
    double declared = -1;
    const bool titled = next_row(reader, &r) && r.count == 2 && strcmp(r.cells[0], s->title) == 0 &&
                        net_parse_number(r.cells[1], &declared) &&
                        !net_range_violation(NET_WHOLE, declared) && declared < NET_NONE;
    if (titled && next_row(reader, &r) && has_columns(&r, s)) {
        *count = (size_t)declared;
        return true;
    }
    fmt_abandon(reader, fmt_input_origin(reader->input).line,
                "expected \"%s\" with a count, then the columns \"%s\"", s->title, s->columns);
    return false;
}

static bool take_row(fmt_reader *reader, const section *s, size_t index, size_t count, row *r)
{
    if (!next_row(reader, r)) {
        fmt_abandon(reader, fmt_input_origin(reader->input).line,
                    "the file was cut short: %s announces %zu rows, and there are %zu", s->title,
                    count, index);
        return false;
    }
    if (r->count != s->cell_count) {
        fmt_abandon(reader, r->line, "expected row %zu of the %zu %s, with the columns \"%s\"",
                    index + 1, count, s->title, s->columns);
        return false;
    }
    for (size_t i = 1; i < r->count; i++)
        if (!net_parse_number(r->cells[i], &r->numbers[i]) || isinf(r->numbers[i])) {
            fmt_abandon(reader, r->line, "\"%s\" is not a number", r->cells[i]);
            return false;
        }
    return fmt_reading(reader);
}

static void close_file(fmt_reader *reader, const section *s, size_t count)
{
    row r;
    if (next_row(reader, &r))
        fmt_abandon(reader, r.line, "%s announces %zu rows, and there are more", s->title, count);
}

static bool check_ends(fmt_reader *reader, const row *r, size_t node_count)
{
    for (size_t i = SOURCE; i <= TARGET; i++)
        if (net_range_violation(NET_WHOLE, r->numbers[i]) || r->numbers[i] >= (double)node_count) {
            fmt_fault(reader, r->line,
                      "\"%s\": there is no node number %s; the graph has %zu, from 0",
                      r->cells[LABEL], r->cells[i], node_count);
            return false;
        }
    return true;
}

/* A repeated label gets a number, since merging two rows would shift every later position. */
static bool keep_section(fmt_reader *reader, const section *s, row_list *rows, net_names *labels)
{
    size_t count = 0;
    size_t renamed = 0;
    net_text label = {0};
    bool ok = open_section(reader, s, &count);
    for (size_t i = 0; ok && i < count; i++) {
        row r;
        if (!(ok = take_row(reader, s, i, count, &r)))
            break;
        net_text_truncate(&label, 0);
        net_text_add(&label, r.cells[LABEL]);
        renamed += net_names_find(labels, r.cells[LABEL]) != NET_NONE;
        while (!label.failed && net_names_find(labels, label.data) != NET_NONE)
            net_text_printf(&label, "~%zu", i);
        ok = !label.failed && net_names_add(labels, label.data) != NET_NONE;
        for (size_t c = 0; ok && c < r.count; c++)
            ok = (r.cells[c] = net_arena_copy(&labels->arena, c ? r.cells[c] : label.data)) != NULL;
        ok = fmt_need(reader, ok && NET_PUSH(*rows, r));
    }
    if (renamed)
        fmt_assume(reader, "labels", "%zu repeated label%s in %s got the row's number", renamed,
                   net_plural(renamed), s->title);
    net_text_free(&label);
    return ok;
}

/* x and y are longitude and latitude if they can be. 0, 0 stands for an unknown position. */
static void emit_nodes(fmt_reader *reader, const row_list *nodes)
{
    bool geographic = true;
    for (size_t i = 0; i < nodes->count; i++)
        geographic &= fabs(nodes->items[i].numbers[NODE_X]) <= 180 &&
                      fabs(nodes->items[i].numbers[NODE_Y]) <= 90;
    net_draft draft;
    for (size_t i = 0; i < nodes->count; i++) {
        const row *r = &nodes->items[i];
        net_draft_start(&draft, NET_NODE, r->cells[LABEL], fmt_at_line(reader, r->line));
        if (r->numbers[NODE_X] != 0 || r->numbers[NODE_Y] != 0) {
            net_draft_text(&draft, geographic ? NET_KEY_LON : NET_KEY_X, r->cells[NODE_X]);
            net_draft_text(&draft, geographic ? NET_KEY_LAT : NET_KEY_Y, r->cells[NODE_Y]);
        }
        fmt_emit(reader, NET_ADD, &draft.record);
    }
}

static const char *with_unit(net_text *text, const char *number, const char *unit)
{
    net_text_truncate(text, 0);
    net_text_add(text, number);
    net_text_add(text, unit);
    return net_text_string(text);
}

static void emit_links(fmt_reader *reader, const row_list *nodes, const row_list *edges,
                       const fmt_direction *directions, const char *delay_unit)
{
    net_text capacity = {0};
    net_text delay = {0};
    net_draft draft;
    for (size_t i = 0; fmt_reading(reader) && i < edges->count; i++) {
        const row *r = &edges->items[i];
        if (directions[i].from == NET_NONE)
            continue;
        net_draft_start(&draft, NET_LINK, r->cells[LABEL], fmt_at_line(reader, r->line));
        net_draft_text(&draft, NET_KEY_FROM, nodes->items[directions[i].from].cells[LABEL]);
        net_draft_text(&draft, NET_KEY_TO, nodes->items[directions[i].to].cells[LABEL]);
        net_draft_text(&draft, NET_KEY_CAPACITY, with_unit(&capacity, r->cells[BANDWIDTH], "kbps"));
        net_draft_text(&draft, NET_KEY_WEIGHT, r->cells[WEIGHT]);
        net_draft_text(&draft, NET_KEY_DELAY, with_unit(&delay, r->cells[DELAY], delay_unit));
        net_draft_text(&draft, NET_KEY_DIRECTED, "true");
        if (directions[i].pair != NET_NONE)
            net_draft_text(&draft, NET_KEY_PAIR, edges->items[directions[i].pair].cells[LABEL]);
        if (fmt_need(reader, !capacity.failed && !delay.failed))
            fmt_emit(reader, NET_ADD, &draft.record);
    }
    net_text_free(&capacity);
    net_text_free(&delay);
}

static void emit_graph(fmt_reader *reader, const row_list *nodes, const row_list *edges)
{
    fmt_direction *directions = calloc(edges->count + 1, sizeof *directions);
    double longest = 0;
    for (size_t i = 0; directions && i < edges->count; i++) {
        const row *r = &edges->items[i];
        directions[i] = (fmt_direction){NET_NONE, NET_NONE, 0, NET_NONE};
        if (check_ends(reader, r, nodes->count))
            directions[i] = (fmt_direction){
                (net_id)r->numbers[SOURCE], (net_id)r->numbers[TARGET],
                net_hash(r->cells[BANDWIDTH], net_hash(r->cells[DELAY], 0)), NET_NONE};
        longest = fmax(longest, r->numbers[DELAY]);
    }
    if (directions && fmt_pair_directions(directions, edges->count)) {
        const char *unit = reader->options->delay_unit;
        fmt_name_network(reader, NULL);
        if (!unit)
            fmt_assume(reader, "delay-unit", "delays are taken as microseconds%s",
                       longest > 0 && longest < 200
                           ? ", but are so small that --delay-unit ms is likelier"
                           : "; --delay-unit changes that");
        emit_nodes(reader, nodes);
        emit_links(reader, nodes, edges, directions, unit ? unit : "us");
    } else {
        fmt_need(reader, false);
    }
    free(directions);
}

void fmt_read_repetita_graph(fmt_reader *reader)
{
    row_list nodes = {0};
    row_list edges = {0};
    net_names node_labels = {0};
    net_names edge_labels = {0};
    if (keep_section(reader, &node_section, &nodes, &node_labels) &&
        keep_section(reader, &edge_section, &edges, &edge_labels)) {
        close_file(reader, &edge_section, edges.count);
        emit_graph(reader, &nodes, &edges);
    }
    free(nodes.items);
    free(edges.items);
    net_names_free(&node_labels);
    net_names_free(&edge_labels);
}

void fmt_read_repetita_demands(fmt_reader *reader)
{
    const size_t node_count = net_model_count(reader->base, NET_NODE);
    size_t count = 0;
    if (!node_count)
        fmt_abandon(reader, 0,
                    "these demands name nodes by number, and need their .graph file too");
    if (!node_count || !open_section(reader, &demand_section, &count))
        return;
    net_text rate = {0};
    net_draft draft;
    size_t i = 0;
    for (row r; i < count && take_row(reader, &demand_section, i, count, &r); i++) {
        if (!check_ends(reader, &r, node_count))
            continue;
        net_draft_start(&draft, NET_DEMAND, r.cells[LABEL], fmt_at_line(reader, r.line));
        net_draft_text(&draft, NET_KEY_FROM,
                       net_model_record(reader->base, NET_NODE, (size_t)r.numbers[SOURCE])->name);
        net_draft_text(&draft, NET_KEY_TO,
                       net_model_record(reader->base, NET_NODE, (size_t)r.numbers[TARGET])->name);
        net_draft_text(&draft, NET_KEY_RATE, with_unit(&rate, r.cells[DEMAND_BANDWIDTH], "kbps"));
        if (fmt_need(reader, !rate.failed))
            fmt_emit(reader, NET_ADD, &draft.record);
    }
    if (i == count)
        close_file(reader, &demand_section, count);
    reader->statements++; /* a table without rows is not an empty file */
    net_text_free(&rate);
}
