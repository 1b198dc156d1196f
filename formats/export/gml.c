#include <string.h>

#include "export.h"
#include "formats/builder/import.h"

/* GML is ASCII, and has no escapes but entities. */
static void put_string(net_text *out, const char *text)
{
    net_text_char(out, '"');
    while (*text) {
        uint32_t code = 0;
        const size_t length = net_utf8_decode(text, &code);
        if (code < ' ' || code > '~' || code == '"' || code == '&')
            net_text_printf(out, "&#%u;", code);
        else
            net_text_char(out, *text);
        text += length ? length : 1;
    }
    net_text_add(out, "\"\n");
}

/* A real needs its point, and an integer must fit 32 bits. */
static void put_number(net_text *out, const char *text)
{
    const int digits = (int)strcspn(text, "e");
    const bool is_real = strpbrk(text, ".e") || digits > 9;
    net_text_printf(out, "%.*s%s%s\n", digits, text, is_real && !strchr(text, '.') ? ".0" : "",
                    text + digits);
}

static void put_elements(fmt_buffer *buffer, fmt_export *e, net_kind kind)
{
    net_text *out = &buffer->text;
    for (net_id id = 0; id < net_model_count(e->model, kind); id++) {
        if (kind == NET_NODE)
            net_text_printf(out, "  node [\n    id %u\n    label ", id);
        else
            net_text_printf(out, "  edge [\n    source %u\n    target %u\n    name ",
                            e->network->links[id].from, e->network->links[id].to);
        put_string(out, net_model_record(e->model, kind, id)->name);
        const fmt_attributes *attributes = fmt_export_attributes(e, kind, id);
        for (size_t i = 0; i < attributes->count; i++) {
            const fmt_attribute *a = &attributes->items[i];
            if (!fmt_graph_needs(e, id, a))
                continue;
            net_text_printf(out, "    %s ", a->name);
            if (a->type == FMT_STRING)
                put_string(out, a->text);
            else
                put_number(out, a->type == FMT_NUMBER ? a->text : *a->text == 't' ? "1" : "0");
        }
        net_text_add(out, "  ]\n");
        fmt_buffer_relieve(buffer);
    }
}

void fmt_write_gml(fmt_buffer *out, fmt_export *export)
{
    net_text piece = {0};
    net_text_printf(&out->text, "graph [\n  directed %d\n  multigraph %d\n", export->directed,
                    export->parallel);
    fmt_position position = {0};
    for (size_t i = 1; fmt_export_embedded(export, true, &position, &piece); i++) {
        net_text_printf(&out->text, "  " FMT_EMBEDDED "%zu ", i);
        put_string(&out->text, piece.data);
        fmt_buffer_relieve(out);
    }
    put_elements(out, export, NET_NODE);
    put_elements(out, export, NET_LINK);
    net_text_add(&out->text, "]\n");
    out->text.failed |= piece.failed;
    net_text_free(&piece);
}
