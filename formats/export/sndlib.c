/* SNDlib's native format, in bit/s. Keys that it has no place for go into comments. */
#include <string.h>

#include "export.h"
#include "formats/import/sndlib.h"

static void put_name(net_text *out, const char *name)
{
    for (const char *at = name; *at; at++) {
        const bool plain = ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z') ||
                           (*at >= '0' && *at <= '9') || *at == '.' || *at == '-' ||
                           (*at == '_' && at[1] != 'x');
        if (plain)
            net_text_char(out, *at);
        else
            net_text_printf(out, "_x%02X", (unsigned char)*at);
    }
}

/* Writes the comments for the keys that are not among `native`, and then the name. */
static void start_element(net_text *out, fmt_export *e, net_kind kind, net_id id,
                          const char *native)
{
    const fmt_attributes *attributes = fmt_export_attributes(e, kind, id);
    for (size_t i = 0; i < attributes->count; i++) {
        const fmt_attribute *a = &attributes->items[i];
        const bool usual_weight = a->key == NET_KEY_WEIGHT && strcmp(a->text, "1") == 0;
        if (a->key != NET_KEY_COUNT && !usual_weight &&
            net_choice_find(native, a->name) == NET_NONE)
            net_text_printf(out, "  " FMT_SNDLIB_KEY "%s %s\n", a->name, a->text);
    }
    net_text_add(out, "  ");
    put_name(out, net_model_record(e->model, kind, id)->name);
}

static void put_ends(net_text *out, const net_network *n, net_id from, net_id to)
{
    net_text_add(out, " ( ");
    put_name(out, n->nodes[from].name);
    net_text_char(out, ' ');
    put_name(out, n->nodes[to].name);
    net_text_add(out, " )");
}

static void put_link(net_text *out, fmt_export *e, net_id id)
{
    const net_link *link = &e->network->links[id];
    start_element(out, e, NET_LINK, id, "from|to|capacity|setup_cost|modules");
    put_ends(out, e->network, link->from, link->to);
    const net_value *values = net_decode(&e->decoder, net_model_record(e->model, NET_LINK, id));
    net_text_printf(out, " %s 0 0 %s (", net_format_exact(fmax(link->capacity, 0)).text,
                    net_format_exact(fmax(values[NET_KEY_SETUP_COST].number, 0)).text);
    net_module module;
    for (const char *list = values[NET_KEY_MODULES].text;
         net_decode_module(&e->decoder, &list, &module);)
        net_text_printf(out, " %s %s", net_format_exact(module.capacity).text,
                        net_format_exact(module.price).text);
    net_text_add(out, " )\n");
}

void fmt_write_sndlib(fmt_buffer *out, fmt_export *export)
{
    const net_network *n = export->network;
    net_text *text = &out->text;
    net_text piece = {0};
    net_text_add(text, "?SNDlib native format; type: network; version: 1.0\n");
    for (fmt_position position = {0}; fmt_export_embedded(export, false, &position, &piece);)
        for (const char *line = piece.data; *line; line += strcspn(line, "\n") + 1)
            net_text_printf(text, FMT_SNDLIB_RECORD "%.*s\n", (int)strcspn(line, "\n"), line);
    text->failed |= piece.failed;
    net_text_free(&piece);

    net_text_add(text, "\nMETA (\n  unit = BITSPERSEC\n)\n\nNODES (\n");
    for (net_id id = 0; id < n->node_count; id++) {
        start_element(text, export, NET_NODE, id, "lat|lon");
        if (!isnan(n->nodes[id].lat))
            net_text_printf(text, " ( %s %s )", net_format_exact(n->nodes[id].lon).text,
                            net_format_exact(n->nodes[id].lat).text);
        net_text_char(text, '\n');
    }
    net_text_add(text, ")\n\nLINKS (\n");
    for (net_id id = 0; id < n->link_count; id++)
        put_link(text, export, id);
    net_text_add(text, ")\n\nDEMANDS (\n");
    for (net_id id = 0; id < n->demand_count; id++) {
        start_element(text, export, NET_DEMAND, id, "from|to|rate");
        put_ends(text, n, n->demands[id].from, n->demands[id].to);
        net_text_printf(text, " 1 %s UNLIMITED\n", net_format_exact(n->demands[id].rate).text);
        fmt_buffer_relieve(out);
    }
    net_text_add(text, ")\n\nADMISSIBLE_PATHS (\n)\n");
}
