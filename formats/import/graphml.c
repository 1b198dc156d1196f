/* GraphML. Data are known by their key's attr.name; yEd's labels and positions are read too. */
#include <stdlib.h>
#include <string.h>

#include "xml.h"

enum { MOST_DEFAULTS = 100 };

typedef struct fallback {
    net_id key;
    net_kind kind; /* NET_KIND_COUNT for both */
    const char *text;
} fallback;

typedef struct graphml {
    fmt_xml_dialect dialect;
    net_names key_ids;
    NET_LIST(const char *) key_names;
    NET_LIST(fallback) defaults;
    fallback latest_key;
    const char *data_name; /* of the <data> that is open */
    bool in_element;
    size_t graphs;
} graphml;

static void declare_key(graphml *g, const fmt_xml *xml)
{
    const char *id = fmt_xml_attribute(xml, "id");
    const char *name = fmt_xml_attribute(xml, "attr.name");
    const char *domain = fmt_xml_attribute(xml, "for");
    if (net_names_find(&g->key_ids, id) != NET_NONE) {
        fmt_abandon(xml->reader, xml->line, "two keys have the id \"%s\"", id);
        return;
    }
    const char *copy = net_arena_copy(&g->key_ids.arena, *name ? name : id);
    g->latest_key = (fallback){net_names_add(&g->key_ids, id), NET_NETWORK, NULL};
    if (strcmp(domain, "node") == 0 || strcmp(domain, "edge") == 0)
        g->latest_key.kind = *domain == 'n' ? NET_NODE : NET_LINK;
    else if (!*domain || strcmp(domain, "all") == 0)
        g->latest_key.kind = NET_KIND_COUNT;
    fmt_need(xml->reader, copy && g->latest_key.key != NET_NONE && NET_PUSH(g->key_names, copy));
}

static void declare_default(graphml *g, const fmt_xml *xml)
{
    g->latest_key.text = net_arena_copy(&g->key_ids.arena, xml->text);
    if (g->defaults.count == MOST_DEFAULTS)
        fmt_abandon(xml->reader, xml->line, "more than %d keys have defaults, which is the limit",
                    MOST_DEFAULTS);
    else
        fmt_need(xml->reader, g->latest_key.text && NET_PUSH(g->defaults, g->latest_key));
}

static void finish_element(graphml *g)
{
    if (g->in_element)
        fmt_element_finish(g->dialect.import);
    g->in_element = false;
}

static void start_element(graphml *g, const fmt_xml *xml, net_kind kind)
{
    fmt_import *import = g->dialect.import;
    finish_element(g);
    g->in_element = true;
    fmt_element_start(import, kind, xml->line);
    for (size_t i = 0; i < g->defaults.count; i++)
        if (g->defaults.items[i].kind == kind || g->defaults.items[i].kind == NET_KIND_COUNT)
            fmt_element_attribute(import, g->key_names.items[g->defaults.items[i].key],
                                  g->defaults.items[i].text);
    if (kind == NET_NODE) {
        fmt_element_slot(import, FMT_SLOT_ID, fmt_xml_attribute(xml, "id"));
        return;
    }
    fmt_element_attribute(import, "id", fmt_xml_attribute(xml, "id"));
    fmt_element_slot(import, FMT_SLOT_SOURCE, fmt_xml_attribute(xml, "source"));
    fmt_element_slot(import, FMT_SLOT_TARGET, fmt_xml_attribute(xml, "target"));
    fmt_element_key(import, NET_KEY_DIRECTED, fmt_xml_attribute(xml, "directed"));
}

/* A graph inside a node is flattened into the outer one. */
static void start_graph(graphml *g, const fmt_xml *xml)
{
    finish_element(g);
    if (strcmp(xml->path, "/graphml/graph") != 0)
        return;
    if (g->graphs++)
        fmt_abandon(xml->reader, xml->line, "the file holds more than one graph");
    if (strcmp(fmt_xml_attribute(xml, "edgedefault"), "directed") == 0)
        g->dialect.import->links = FMT_ONE_WAY;
}

static void take_label(graphml *g, const fmt_xml *xml)
{
    if (g->in_element && g->dialect.import->kind == NET_NODE)
        fmt_element_attribute(g->dialect.import, "label", xml->text);
}

static void start(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    graphml *g = (graphml *)dialect;
    if (fmt_xml_at(xml, "/graphml/key")) {
        declare_key(g, xml);
    } else if (fmt_xml_at(xml, "/graph")) {
        start_graph(g, xml);
    } else if (fmt_xml_at(xml, "/graph/node") || fmt_xml_at(xml, "/graph/edge")) {
        start_element(g, xml, *xml->name == 'n' ? NET_NODE : NET_LINK);
    } else if (fmt_xml_at(xml, "/graph/hyperedge")) {
        fmt_abandon(xml->reader, xml->line, "a hyperedge is not a link; model it as a node");
    } else if (fmt_xml_at(xml, "/data")) {
        const char *key = fmt_xml_attribute(xml, "key");
        const net_id id = net_names_find(&g->key_ids, key);
        g->data_name =
            id == NET_NONE ? net_arena_copy(&g->key_ids.arena, key) : g->key_names.items[id];
        fmt_need(xml->reader, g->data_name != NULL);
    } else if (fmt_xml_at(xml, "/NodeLabel/LabelModel")) {
        take_label(g, xml); /* its text comes before its children */
    } else if (fmt_xml_at(xml, "/Geometry") && g->in_element && dialect->import->kind == NET_NODE) {
        fmt_element_key(dialect->import, NET_KEY_X, fmt_xml_attribute(xml, "x"));
        fmt_element_key(dialect->import, NET_KEY_Y, fmt_xml_attribute(xml, "y"));
    }
}

static void end(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    graphml *g = (graphml *)dialect;
    if (fmt_xml_at(xml, "/graphml/key/default"))
        declare_default(g, xml);
    else if (fmt_xml_at(xml, "/graph/node") || fmt_xml_at(xml, "/graph/edge"))
        finish_element(g);
    else if (fmt_xml_at(xml, "/graphml/graph/data"))
        fmt_graph_attribute(dialect->import, g->data_name, xml->text, xml->line);
    else if (g->in_element && *xml->text &&
             (fmt_xml_at(xml, "/node/data") || fmt_xml_at(xml, "/edge/data")))
        fmt_element_attribute(dialect->import, g->data_name, xml->text);
    else if (fmt_xml_at(xml, "/NodeLabel"))
        take_label(g, xml);
}

static void release(fmt_xml_dialect *dialect)
{
    graphml *g = (graphml *)dialect;
    net_names_free(&g->key_ids);
    free(g->key_names.items);
    free(g->defaults.items);
}

fmt_xml_dialect *fmt_graphml_dialect(fmt_reader *reader)
{
    graphml *g = calloc(1, sizeof *g);
    if (g)
        g->dialect = (fmt_xml_dialect){fmt_import_open(reader, "GraphML"), start, end, release};
    return (fmt_xml_dialect *)g;
}
