#include "export.h"

#include <stdlib.h>
#include <string.h>

#include "formats/io/escape.h"
#include "formats/stream/stream.h"

/* XML readers limit the length of one text. */
enum { PIECE_SIZE = 1 << 20 };

static const struct result_column {
    net_kind kind;
    net_key metric;
    const char *names[2]; /* forwards, and in reverse */
} result_columns[] = {
    {NET_LINK, NET_KEY_LOAD, {"load", "reverse_load"}},
    {NET_LINK, NET_KEY_UTILIZATION, {"utilization", "reverse_utilization"}},
    {NET_LINK, NET_KEY_WORST_LOAD, {"worst_load", "reverse_worst_load"}},
    {NET_LINK, NET_KEY_WORST_UTILIZATION, {"worst_utilization", "reverse_worst_utilization"}},
    {NET_LINK, NET_KEY_RESPONSE, {"response", "reverse_response"}},
    {NET_LINK, NET_KEY_LOSS, {"loss", "reverse_loss"}},
    {NET_DEMAND, NET_KEY_DELAY, {"mean_delay", NULL}},
    {NET_DEMAND, NET_KEY_DELAY_P95, {"delay_p95", NULL}},
    {NET_DEMAND, NET_KEY_LOSS, {"loss", NULL}},
};

static void survey_links(fmt_export *e)
{
    const net_network *n = e->network;
    net_id *seen_from = NET_NEW(&e->arena, net_id, n->node_count);
    e->directed = n->link_count > 0;
    for (net_id i = 0; i < n->link_count; i++)
        e->directed &= n->links[i].directed;
    for (net_id node = 0; seen_from && node < n->node_count; node++) {
        for (uint32_t i = n->arcs_out.start[node]; i < n->arcs_out.start[node + 1]; i++) {
            const net_id other = n->arcs[n->arcs_out.items[i]].to;
            e->parallel |= seen_from[other] == node + 1;
            seen_from[other] = node + 1;
        }
        /* In an undirected graph, two opposite one-way links are parallel too. */
        for (uint32_t i = n->arcs_in.start[node]; !e->directed && i < n->arcs_in.start[node + 1];
             i++) {
            const net_id arc = n->arcs_in.items[i];
            e->parallel |= net_arc_link(n, arc)->directed && n->arcs[arc].from != node &&
                           seen_from[n->arcs[arc].from] == node + 1;
        }
    }
}

net_status fmt_export_open(fmt_export *export, const net_model *model, double threshold,
                           net_diag *diag)
{
    fmt_export *e = export;
    *e = (fmt_export){.model = model, .network = &e->findings.network, .only = NET_KIND_COUNT};
    const net_status status = fmt_findings_gather(&e->findings, model, threshold, diag);
    if (status != NET_OK)
        return status;
    e->arc_items = NET_NEW(&e->arena, const fmt_item *, e->network->arc_count);
    e->demand_items = NET_NEW(&e->arena, const fmt_item *, e->network->demand_count);
    if (!net_decoder_open(&e->decoder, model, &e->arena, diag) || e->arena.failed)
        return NET_NO_MEMORY;
    for (const fmt_item *item = e->findings.items;
         item < e->findings.items + e->findings.item_count; item++) {
        const net_id demand = item->subject == NET_OF_DEMAND
                                  ? net_model_find(model, NET_DEMAND, item->name)
                                  : NET_NONE;
        if (demand != NET_NONE)
            e->demand_items[demand] = item;
        else if (item->arc != NET_NONE && !*item->class_name)
            e->arc_items[item->arc] = item;
    }
    survey_links(e);
    return e->arena.failed ? NET_NO_MEMORY : NET_OK;
}

void fmt_export_free(fmt_export *export)
{
    if (export->decoder.arena)
        net_decoder_close(&export->decoder);
    for (size_t i = 0; i < NET_COUNT(export->texts); i++)
        net_text_free(&export->texts[i]);
    free(export->attributes.items);
    fmt_findings_free(&export->findings);
    net_arena_free(&export->arena);
}

void fmt_put_list(net_text *out, const char *list)
{
    net_text item = {0};
    while (net_list_next(&list, &item)) {
        fmt_put_list_item(out, net_text_string(&item));
        if (list)
            net_text_char(out, ',');
    }
    out->failed |= item.failed;
    net_text_free(&item);
}

static net_text *next_text(fmt_export *e)
{
    net_text *text = &e->texts[e->attributes.count];
    net_text_truncate(text, 0);
    return text;
}

static void add(fmt_export *e, const char *name, fmt_value_type type, net_key key)
{
    const net_text *text = &e->texts[e->attributes.count];
    e->arena.failed |=
        text->failed ||
        !NET_PUSH(e->attributes, (fmt_attribute){name, type, net_text_string(text), key});
}

/* No format here has a portable infinity. As a limit it is the default, and as a result it shows
 * in the utilization. */
static void add_number(fmt_export *e, const char *name, double value, net_key key)
{
    if (!isfinite(value))
        return;
    net_text_add(next_text(e), net_format_exact(value).text);
    add(e, name, FMT_NUMBER, key);
}

static void add_results(fmt_export *e, net_kind kind, const fmt_item *item, size_t side)
{
    for (const struct result_column *c = result_columns;
         item && c < result_columns + NET_COUNT(result_columns); c++) {
        if (c->kind != kind)
            continue;
        const double worst = fmt_value(item, FMT_FAILED, c->metric);

        add_number(e, c->names[side],
                   isnan(worst) && !fmt_is_doubtful(item) ? fmt_best(item, c->metric) : worst,
                   NET_KEY_COUNT);
    }
}

const fmt_attributes *fmt_export_attributes(fmt_export *export, net_kind kind, net_id id)
{
    fmt_export *e = export;
    const net_kind_spec *info = net_kind_info(kind);
    const net_value *values = net_decode(&e->decoder, net_model_record(e->model, kind, id));
    e->attributes.count = 0;
    for (const net_key_spec *spec = info->keys; spec < info->keys + info->key_count; spec++) {
        const net_value *value = &values[spec->key];
        if (value->is_size) {
            net_text_add(next_text(e), net_format_quantity(value->number, NET_BITS).text);
            add(e, net_key_name(spec->key), FMT_STRING, spec->key);
        } else if (spec->type == NET_TYPE_NUMBER && (value->text || spec->key == NET_KEY_WEIGHT)) {
            /* Other tools have no default weight, so with one link's all must have theirs. */
            add_number(e, net_key_name(spec->key), value->number, spec->key);
        } else if (value->text) {
            if (spec->type == NET_TYPE_LIST)
                fmt_put_list(next_text(e), value->text);
            else
                net_text_add(next_text(e), value->text);
            add(e, net_key_name(spec->key), spec->type == NET_TYPE_FLAG ? FMT_BOOLEAN : FMT_STRING,
                spec->key);
        }
    }
    for (uint32_t side = 0; kind == NET_LINK && side < e->network->links[id].arc_count; side++)
        add_results(e, kind, e->arc_items[e->network->links[id].first_arc + side], side);
    if (kind == NET_DEMAND)
        add_results(e, kind, e->demand_items[id], 0);
    return &e->attributes;
}

static int by_key(const void *left, const void *right)
{
    const fmt_attribute *a = left;
    const fmt_attribute *b = right;
    return a->key != b->key ? (int)a->key - (int)b->key : strcmp(a->name, b->name);
}

fmt_attributes fmt_export_columns(fmt_export *export, net_kind kind)
{
    fmt_attributes columns = {0};
    for (net_id id = 0; id < net_model_count(export->model, kind); id++) {
        const fmt_attributes *own = fmt_export_attributes(export, kind, id);
        for (size_t i = 0; i < own->count; i++) {
            size_t at = 0;
            while (at < columns.count && columns.items[at].name != own->items[i].name)
                at++;
            export->arena.failed |= at == columns.count && !NET_PUSH(columns, own->items[i]);
        }
    }
    net_sort(columns.items, columns.count, sizeof *columns.items, by_key);
    return columns;
}

bool fmt_graph_needs(const fmt_export *export, net_id link, const fmt_attribute *attribute)
{
    if (attribute->key != NET_KEY_FROM && attribute->key != NET_KEY_TO)
        return true;
    return !export->directed && (export->network->links[link].directed ||
                                 export->arc_items[export->network->links[link].first_arc] ||
                                 net_record_text(net_model_record(export->model, NET_LINK, link),
                                                 NET_KEY_REVERSE_WEIGHT));
}

bool fmt_export_embedded(const fmt_export *export, bool with_demands, fmt_position *position,
                         net_text *piece)
{
    const bool first = !position->kind && !position->at;
    net_statement statement;
    net_text_truncate(piece, 0);
    if (first)
        net_text_add(piece,
                     "# Exported by Trunkline, in bits and seconds. Its other records follow.\n");
    while (piece->length < PIECE_SIZE && fmt_next_statement(export->model, position, &statement)) {
        const net_kind kind = statement.record->kind;
        if (kind != NET_NODE && kind != NET_LINK && kind != NET_RESULT &&
            (kind != NET_DEMAND || with_demands))
            fmt_put_statement(piece, statement);
    }
    return piece->length > 0;
}
