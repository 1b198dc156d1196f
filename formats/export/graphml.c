#include <stdlib.h>

#include "export.h"
#include "formats/builder/import.h"
#include "formats/io/escape.h"

static void put_keys(net_text *out, fmt_export *e, net_kind kind, const char *domain)
{
    static const char *const types[] = {"string", "double", "boolean"};
    fmt_attributes columns = fmt_export_columns(e, kind);
    for (size_t i = 0; i < columns.count; i++)
        net_text_printf(out, "  <key id=\"%s_%s\" for=\"%s\" attr.name=\"%s\" attr.type=\"%s\"/>\n",
                        domain, columns.items[i].name, domain, columns.items[i].name,
                        types[columns.items[i].type]);
    free(columns.items);
}

static void put_quoted(net_text *out, const char *lead, const char *text)
{
    net_text_add(out, lead);
    fmt_put_xml(out, text);
    net_text_char(out, '"');
}

static void put_data(net_text *out, const char *domain, const char *name, const char *text)
{
    net_text_printf(out, "      <data key=\"%s_%s\">", domain, name);
    fmt_put_xml(out, text);
    net_text_add(out, "</data>\n");
}

static void put_elements(fmt_buffer *buffer, fmt_export *e, net_kind kind, const char *domain)
{
    const net_network *n = e->network;
    net_text *out = &buffer->text;
    for (net_id id = 0; id < net_model_count(e->model, kind); id++) {
        const char *name = net_model_record(e->model, kind, id)->name;
        put_quoted(out, kind == NET_NODE ? "    <node id=\"" : "    <edge id=\"", name);
        if (kind == NET_LINK) {
            put_quoted(out, " source=\"", n->nodes[n->links[id].from].name);
            put_quoted(out, " target=\"", n->nodes[n->links[id].to].name);
        }
        net_text_add(out, ">\n");
        put_data(out, domain, kind == NET_NODE ? "label" : "name", name);
        const fmt_attributes *attributes = fmt_export_attributes(e, kind, id);
        for (size_t i = 0; i < attributes->count; i++)
            if (fmt_graph_needs(e, id, &attributes->items[i]))
                put_data(out, domain, attributes->items[i].name, attributes->items[i].text);
        net_text_printf(out, "    </%s>\n", domain);
        fmt_buffer_relieve(buffer);
    }
}

void fmt_write_graphml(fmt_buffer *out, fmt_export *export)
{
    net_text *text = &out->text;
    net_text piece = {0};
    net_text_add(
        text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
              "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n"
              "  <key id=\"node_label\" for=\"node\" attr.name=\"label\" attr.type=\"string\"/>\n"
              "  <key id=\"edge_name\" for=\"edge\" attr.name=\"name\" attr.type=\"string\"/>\n");
    put_keys(text, export, NET_NODE, "node");
    put_keys(text, export, NET_LINK, "edge");
    fmt_position position = {0};
    for (size_t i = 1; fmt_export_embedded(export, true, &position, &piece); i++)
        net_text_printf(text,
                        "  <key id=\"records%zu\" for=\"graph\" attr.name=\"" FMT_EMBEDDED
                        "%zu\" attr.type=\"string\"/>\n",
                        i, i);
    net_text_printf(text, "  <graph edgedefault=\"%s\">\n",
                    export->directed ? "directed" : "undirected");
    position = (fmt_position){0};
    for (size_t i = 1; fmt_export_embedded(export, true, &position, &piece); i++) {
        net_text_printf(text, "    <data key=\"records%zu\">", i);
        fmt_put_xml(text, piece.data);
        net_text_add(text, "</data>\n");
        fmt_buffer_relieve(out);
    }
    put_elements(out, export, NET_NODE, "node");
    put_elements(out, export, NET_LINK, "edge");
    net_text_add(text, "  </graph>\n</graphml>\n");
    text->failed |= piece.failed;
    net_text_free(&piece);
}
