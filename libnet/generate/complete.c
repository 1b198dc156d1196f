#include <trunkline/complete.h>

#include "libnet/base/index.h"

#define EARTH_RADIUS 6371.0e3

net_status net_add_remark(net_model *model, const char *name, net_diag *diag, const char *format,
                          ...)
{
    net_text text = {0};
    net_text unique = {0};
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&text, format, arguments);
    va_end(arguments);
    net_text_add(&unique, name);
    net_model_unused_name(model, NET_REMARK, &unique);
    net_note(diag, NET_NOWHERE, "%s", net_text_string(&text));
    const net_field field = {NET_KEY_TEXT, text.data};
    const net_record record = {NET_REMARK, 1, unique.data, &field, NET_NOWHERE, NULL};
    const net_status status = text.failed || unique.failed
                                  ? NET_NO_MEMORY
                                  : net_model_apply(model, NET_ADD, &record, diag);
    net_text_free(&text);
    net_text_free(&unique);
    return status;
}

net_status net_fill_capacities(net_model *model, double capacity, net_diag *diag)
{
    const net_digits text = net_format_quantity(capacity, NET_BIT_RATE);
    net_status status = NET_OK;
    size_t count = 0;
    for (size_t i = 0; status == NET_OK && i < net_model_count(model, NET_LINK); i++) {
        const net_record *link = net_model_record(model, NET_LINK, i);
        if (!net_record_text(link, NET_KEY_CAPACITY)) {
            status = net_model_set(model, NET_LINK, link->name, NET_KEY_CAPACITY, text.text, diag);
            count++;
        }
    }
    for (size_t i = 0; status == NET_OK && i < net_model_count(model, NET_SERIES); i++) {
        const net_record *series = net_model_record(model, NET_SERIES, i);
        const char *link = net_record_text(series, NET_KEY_LINK);
        if (link && net_model_find(model, NET_LINK, link) == NET_NONE &&
            !net_record_text(series, NET_KEY_CAPACITY)) {
            status =
                net_model_set(model, NET_SERIES, series->name, NET_KEY_CAPACITY, text.text, diag);
            count++;
        }
    }
    return status != NET_OK || !count
               ? status
               : net_add_remark(model, "capacity", diag, "%zu link%s had no capacity, and got %s",
                                count, net_plural(count),
                                net_format_human(capacity, NET_BIT_RATE).text);
}

/* The haversine formula, which stays accurate over short distances. */
static double great_circle(const net_node *a, const net_node *b)
{
    const double radians = M_PI / 180;
    const double across = sin((b->lon - a->lon) * radians / 2);
    const double up = sin((b->lat - a->lat) * radians / 2);
    const double h = up * up + cos(a->lat * radians) * cos(b->lat * radians) * across * across;
    return 2 * EARTH_RADIUS * asin(sqrt(h > 1 ? 1 : h));
}

net_status net_derive_delays(net_model *model, net_diag *diag)
{
    net_network n;
    net_status status = net_network_build(&n, model, diag);
    size_t derived = 0;
    size_t unplaced = 0;
    for (net_id i = 0; status == NET_OK && i < n.link_count; i++) {
        const double delay =
            great_circle(&n.nodes[n.links[i].from], &n.nodes[n.links[i].to]) / NET_FIBRE_SPEED;
        if (net_record_text(net_model_record(model, NET_LINK, i), NET_KEY_DELAY))
            continue;
        unplaced += isnan(delay) ? 1 : 0;
        derived += isnan(delay) ? 0 : 1;
        if (delay > 0)
            status = net_model_set(model, NET_LINK, n.links[i].name, NET_KEY_DELAY,
                                   net_format_quantity(round(delay * 1e9) / 1e9, NET_SECONDS).text,
                                   diag);
    }
    net_network_free(&n);
    if (status == NET_OK && unplaced && !derived)
        return net_error(diag, NET_NOWHERE,
                         "no delay can be derived: no link has a lat and lon at both ends");
    if (status == NET_OK && derived)
        status =
            net_add_remark(model, "delay", diag,
                           "%zu delay%s derived from the great circle, at 200 km a millisecond",
                           derived, net_plural(derived));
    if (status == NET_OK && unplaced)
        status =
            net_add_remark(model, "delay", diag,
                           "%zu link%s left without a delay, for want of a lat and lon at an end",
                           unplaced, net_plural(unplaced));
    return status;
}

static uint64_t pair_hash(net_id from, net_id to, net_id class_id)
{
    return neti_mix(neti_mix((uint64_t)from << 32 | to) + class_id);
}

static net_id find_between(const net_network *n, const net_index *index, net_id from, net_id to,
                           net_id class_id)
{
    size_t cursor = 0;
    net_id id;
    do
        id = net_index_next(index, pair_hash(from, to, class_id), &cursor);
    while (id != NET_NONE && (n->demands[id].from != from || n->demands[id].to != to ||
                              n->demands[id].class_id != class_id));
    return id;
}

/* The mirror of a pinned demand takes the same links back, or their pairs, and that of a sharer
 * shares its owner's mirror. */
static net_status add_mirror(net_model *model, const net_network *n, net_id id,
                             const net_id *mirrors, net_text *name, net_text *route, net_diag *diag)
{
    const net_demand *demand = &n->demands[id];
    const net_record *record = net_model_record(model, NET_DEMAND, id);
    net_text_truncate(name, 0);
    net_text_printf(name, "%s:reverse", demand->name);
    net_model_unused_name(model, NET_DEMAND, name);
    net_text_truncate(route, 0);
    for (uint32_t i = demand->owner == id ? demand->route_length : 0; i-- > 0;) {
        const net_link *link = net_arc_link(n, demand->route[i]);
        net_list_add(route, link->pair == NET_NONE ? link->name : n->links[link->pair].name);
    }
    if (name->failed || route->failed)
        return NET_NO_MEMORY;
    net_draft draft;
    net_draft_copy(&draft, record, name->data);
    if (demand->owner != id)
        net_draft_text(&draft, NET_KEY_SHARES,
                       net_model_record(model, NET_DEMAND, mirrors[demand->owner])->name);
    net_draft_text(&draft, NET_KEY_FROM, n->nodes[demand->to].name);
    net_draft_text(&draft, NET_KEY_TO, n->nodes[demand->from].name);
    if (route->length)
        net_draft_text(&draft, NET_KEY_ROUTE, route->data);
    return net_model_apply(model, NET_ADD, &draft.record, diag);
}

net_status net_mirror_demands(net_model *model, bool all, net_diag *diag)
{
    net_network n;
    net_index index = {0};
    net_text name = {0};
    net_text route = {0};
    net_status status = net_network_build(&n, model, diag);
    for (net_id i = 0; status == NET_OK && !all && i < n.demand_count; i++) {
        const net_demand *d = &n.demands[i];
        if (find_between(&n, &index, d->from, d->to, d->class_id) == NET_NONE &&
            !net_index_add(&index, pair_hash(d->from, d->to, d->class_id), i))
            status = NET_NO_MEMORY;
    }
    size_t count = 0;
    net_id *mirrors = NET_NEW(&n.arena, net_id, n.demand_count);
    status = mirrors ? status : NET_NO_MEMORY;
    for (int sharers = 0; sharers <= 1; sharers++)
        for (net_id i = 0; status == NET_OK && i < n.demand_count; i++) {
            const net_demand *d = &n.demands[i];
            if (d->from == d->to || (d->owner != i) != sharers ||
                (mirrors[i] = find_between(&n, &index, d->to, d->from, d->class_id)) != NET_NONE)
                continue;
            mirrors[i] = (net_id)net_model_count(model, NET_DEMAND);
            status = add_mirror(model, &n, i, mirrors, &name, &route, diag);
            count++;
        }
    net_text_free(&name);
    net_text_free(&route);
    net_index_free(&index);
    net_network_free(&n);
    return status != NET_OK || !count
               ? status
               : net_add_remark(model, "mirror", diag,
                                "%zu demand%s mirrored to run the other way too", count,
                                net_plural(count));
}
