/* Node-link JSON as networkx reads it. Demands are a list under "graph". */
#include <string.h>

#include "export.h"
#include "formats/builder/import.h"
#include "formats/io/escape.h"

static void put_member(net_text *out, const char *lead, const char *name, const char *text)
{
    net_text_printf(out, "%s\"%s\": ", lead, name);
    fmt_put_quoted(out, text);
}

static void put_elements(fmt_buffer *buffer, fmt_export *e, net_kind kind)
{
    const net_network *n = e->network;
    net_text *out = &buffer->text;
    net_text_printf(out, "  \"%ss\": [", net_kind_name(kind));
    for (net_id id = 0; id < net_model_count(e->model, kind); id++) {
        put_member(out, id ? ",\n    {" : "\n    {", kind == NET_NODE ? "id" : "name",
                   net_model_record(e->model, kind, id)->name);
        if (kind == NET_LINK) {
            put_member(out, ", ", "source", n->nodes[n->links[id].from].name);
            put_member(out, ", ", "target", n->nodes[n->links[id].to].name);
        }
        const fmt_attributes *attributes = fmt_export_attributes(e, kind, id);
        for (size_t i = 0; i < attributes->count; i++) {
            const fmt_attribute *a = &attributes->items[i];
            if (kind == NET_LINK && !fmt_graph_needs(e, id, a))
                continue;
            if (a->type == FMT_STRING) /* here "source" would be an end */
                put_member(out, ", ", strcmp(a->name, "source") ? a->name : "source_model",
                           a->text);
            else
                net_text_printf(out, ", \"%s\": %s", a->name, a->text);
        }
        net_text_char(out, '}');
        fmt_buffer_relieve(buffer);
    }
    net_text_add(out, "\n  ]");
}

void fmt_write_node_link(fmt_buffer *out, fmt_export *export)
{
    net_text piece = {0};
    net_text_printf(&out->text, "{\n  \"directed\": %s,\n  \"multigraph\": %s,\n  \"graph\": {\n",
                    export->directed ? "true" : "false", export->parallel ? "true" : "false");
    fmt_position position = {0};
    for (size_t i = 1; fmt_export_embedded(export, false, &position, &piece); i++) {
        net_text_printf(&out->text, "  \"" FMT_EMBEDDED "%zu\": ", i);
        fmt_put_quoted(&out->text, piece.data);
        net_text_add(&out->text, ",\n");
    }
    put_elements(out, export, NET_DEMAND);
    net_text_add(&out->text, "},\n");
    put_elements(out, export, NET_NODE);
    net_text_add(&out->text, ",\n");
    put_elements(out, export, NET_LINK);
    net_text_add(&out->text, "\n}\n");
    out->text.failed |= piece.failed;
    net_text_free(&piece);
}
