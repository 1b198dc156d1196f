/* Node-link JSON, as networkx, TopoHub and d3 write it, through yajl:
 *
 *     {"directed": false, "graph": {"name": ..., "demands": ...}, "nodes": [...], "links": [...]}
 *
 * Links may be called edges. Demands are a list like the links, or {source: {target: rate}}. */
#include <stdlib.h>
#include <string.h>

#include "formats/builder/import.h"
#include "formats/io/escape.h"
#include "formats/io/json.h"
#include "importers.h"

enum { CHUNK = 64 << 10 };

/* What a value stands in. */
typedef enum place { ELSEWHERE, ROOT, GRAPH, LIST, ELEMENT, ITEMS, MATRIX, MATRIX_ROW } place;

typedef struct parser {
    fmt_reader *reader;
    fmt_import *import;
    fmt_json json;
    place places[FMT_DEEPEST + 1];
    size_t depth;
    net_kind kind; /* of the list at hand */
    size_t index;  /* of the element in it */
    size_t item_count;
    net_text key, value, row, items;
    char chunk[CHUNK];
    size_t counted, line; /* the chunk's lines are counted up to here */
} parser;

bool fmt_is_json(const char *head)
{
    return head[strspn(head, " \t\n")] == '{';
}

static size_t line_of(parser *p)
{
    const size_t consumed = yajl_get_bytes_consumed(p->json.yajl);
    for (; p->counted < consumed; p->counted++)
        p->line += p->chunk[p->counted] == '\n';
    return p->line;
}

static int go_on(parser *p)
{
    fmt_input_progress(p->reader->input);
    fmt_need(p->reader, !p->key.failed && !p->value.failed && !p->row.failed && !p->items.failed);
    return fmt_reading(p->reader);
}

static bool key_is(const parser *p, const char *choices)
{
    return net_choice_find(choices, net_text_string(&p->key)) != NET_NONE;
}

static void take_attribute(parser *p, const char *text)
{
    if (p->kind == NET_NODE && key_is(p, "id"))
        fmt_element_slot(p->import, FMT_SLOT_ID, text);
    else if (p->kind != NET_NODE && key_is(p, "source|target"))
        fmt_element_slot(p->import, key_is(p, "source") ? FMT_SLOT_SOURCE : FMT_SLOT_TARGET, text);
    else
        fmt_element_attribute(p->import, net_text_string(&p->key), text);
}

/* A position is two numbers. Any other list becomes one text, which also serves for a tuple as id.
 */
static void take_item(parser *p, const char *text)
{
    if (p->kind == NET_NODE && key_is(p, "pos|position|coordinates")) {
        p->import->coordinates = FMT_UNSTATED;
        if (p->item_count < 2)
            fmt_element_key(p->import, p->item_count ? NET_KEY_Y : NET_KEY_X, text);
    } else {
        if (p->item_count)
            net_text_char(&p->items, ',');
        fmt_put_list_item(&p->items, text);
    }
    p->item_count++;
}

static int take_scalar(parser *p, const char *bytes, size_t length)
{
    net_text_truncate(&p->value, 0);
    net_text_bytes(&p->value, bytes, length);
    const char *text = net_text_string(&p->value);
    const place here = p->places[p->depth];
    if (here == ELEMENT) {
        take_attribute(p, text);
    } else if (here == ITEMS) {
        take_item(p, text);
    } else if (here == ROOT && key_is(p, "directed")) {
        p->import->links = fmt_parse_flag(text) == 1 ? FMT_ONE_WAY : FMT_TWO_WAY;
    } else if (here == GRAPH) {
        fmt_graph_attribute(p->import, net_text_string(&p->key), text, line_of(p));
    } else if (here == MATRIX_ROW) {
        fmt_element_start(p->import, NET_DEMAND, line_of(p));
        fmt_element_slot(p->import, FMT_SLOT_SOURCE, net_text_string(&p->row));
        fmt_element_slot(p->import, FMT_SLOT_TARGET, net_text_string(&p->key));
        fmt_element_key(p->import, NET_KEY_RATE, text);
        fmt_element_finish(p->import);
    } else if (here == LIST || here == MATRIX) {
        fmt_abandon(p->reader, line_of(p), "expected an object, and found \"%s\"", text);
    }
    return go_on(p);
}

static int on_null(void *data)
{
    return go_on(data);
}

static int on_boolean(void *data, int value)
{
    return take_scalar(data, value ? "true" : "false", value ? strlen("true") : strlen("false"));
}

static int on_number(void *data, const char *text, size_t length)
{
    return take_scalar(data, text, length);
}

static int on_string(void *data, const unsigned char *text, size_t length)
{
    return take_scalar(data, (const char *)text, length);
}

static int on_key(void *data, const unsigned char *text, size_t length)
{
    parser *p = data;
    if (p->places[p->depth] != ELSEWHERE) {
        net_text_truncate(&p->key, 0);
        net_text_bytes(&p->key, (const char *)text, length);
    }
    return go_on(p);
}

static int enter(parser *p, place inner)
{
    if (p->depth == FMT_DEEPEST)
        fmt_abandon(p->reader, line_of(p),
                    "values are nested more than %d deep, which is the limit", FMT_DEEPEST);
    else
        p->places[++p->depth] = inner;
    return go_on(p);
}

static int on_object(void *data)
{
    parser *p = data;
    const place here = p->places[p->depth];
    if (p->depth == 0)
        return enter(p, ROOT);
    if (here == LIST) {
        fmt_element_start(p->import, p->kind, line_of(p));
        if (p->kind == NET_NODE) /* d3 knows a node by its position */
            fmt_element_slot(p->import, FMT_SLOT_ID, net_format_exact((double)p->index++).text);
        return enter(p, ELEMENT);
    }
    if (here == MATRIX) {
        net_text_truncate(&p->row, 0);
        net_text_add(&p->row, net_text_string(&p->key));
        return enter(p, MATRIX_ROW);
    }
    if (here == ELEMENT || here == MATRIX_ROW || (here == ROOT && key_is(p, "nodes|links|edges")))
        fmt_import_ignore(p->import, net_text_string(&p->key));
    if ((here == ROOT || here == GRAPH) && key_is(p, "demands"))
        return enter(p, MATRIX);
    return enter(p, here == ROOT && key_is(p, "graph") ? GRAPH : ELSEWHERE);
}

static int on_array(void *data)
{
    parser *p = data;
    const place here = p->places[p->depth];
    if ((here == ROOT || here == GRAPH) && key_is(p, "nodes|links|edges|demands")) {
        p->kind = key_is(p, "nodes") ? NET_NODE : key_is(p, "demands") ? NET_DEMAND : NET_LINK;
        return enter(p, LIST);
    }
    if (here == LIST || here == MATRIX || (here == ROOT && key_is(p, "adjacency")))
        fmt_abandon(
            p->reader, line_of(p),
            "only the node-link form of JSON is read, with an object for each node and link");
    if (here == ELEMENT) {
        net_text_truncate(&p->items, 0);
        p->item_count = 0;
    }
    return enter(p, here == ELEMENT ? ITEMS : ELSEWHERE);
}

static int on_close(void *data)
{
    parser *p = data;
    const place left = p->places[p->depth--];
    if (left == ELEMENT)
        fmt_element_finish(p->import);
    else if (left == ITEMS && p->items.length)
        take_attribute(p, p->items.data);
    return go_on(p);
}

static void parse(parser *p)
{
    for (size_t count = 1; count && fmt_reading(p->reader);) {
        count = fmt_input_text(p->reader->input, p->chunk, sizeof p->chunk);
        p->counted = count ? 0 : SIZE_MAX;
        const char *cause = fmt_json_feed(&p->json, p->chunk, count);
        if (fmt_need(p->reader, !p->json.arena.failed) && cause && fmt_reading(p->reader))
            fmt_abandon(p->reader, count ? line_of(p) : p->line, "bad JSON: %s", cause);
        for (; p->counted < count; p->counted++)
            p->line += p->chunk[p->counted] == '\n';
    }
}

void fmt_read_json(fmt_reader *reader)
{
    static const yajl_callbacks callbacks = {on_null,   on_boolean, NULL,      NULL,
                                             on_number, on_string,  on_object, on_key,
                                             on_close,  on_array,   on_close};
    parser *p = calloc(1, sizeof *p);
    if (!fmt_need(reader, p != NULL))
        return;
    p->reader = reader;
    p->line = 1;
    p->import = fmt_import_open(reader, "node-link JSON");
    p->json.callbacks = &callbacks;
    p->json.context = p;
    if (fmt_need(reader, p->import != NULL))
        parse(p);
    fmt_import_close(p->import);
    net_arena_free(&p->json.arena);
    net_text_free(&p->key);
    net_text_free(&p->value);
    net_text_free(&p->row);
    net_text_free(&p->items);
    free(p);
}
