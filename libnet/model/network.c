/* Builds the network from the model's records. */
#include <trunkline/network.h>

#include <stdlib.h>
#include <string.h>

#include "pinned.h"
#include "timing.h"
#include "windows.h"
#include <trunkline/decode.h>

#include "writing.h"

#define DEFAULT_CLASS "default"

static void build_routing(net_network *n, net_decoder *d)
{
    for (size_t i = 0; i < net_model_count(n->model, NET_ROUTING); i++) {
        const net_record *record = net_model_record(n->model, NET_ROUTING, i);
        const net_value *v = net_decode(d, record);
        n->routing = (net_routing)v[NET_KEY_METHOD].id;
        n->metric = (net_metric)v[NET_KEY_METRIC].id;
        n->reconverge = v[NET_KEY_RECONVERGE].number;
        n->update = v[NET_KEY_UPDATE].number;
        n->damping = v[NET_KEY_DAMPING].number;
        if (v[NET_KEY_DAMPING].text && (!v[NET_KEY_UPDATE].text || n->damping >= 1))
            net_record_error(d->diag, record, NET_KEY_DAMPING,
                             "damping needs update, and must be under 1");
        if (i > 0)
            net_record_error(d->diag, record, NET_KEY_COUNT, "a model has one routing record only");
    }
}

static void check_source(const net_value *v, const net_record *record, net_diag *diag)
{
    static const net_key dependent[] = {NET_KEY_SUSTAINED, NET_KEY_BURST, NET_KEY_PAYLOAD,
                                        NET_KEY_MIX};
    for (size_t i = 0; !v[NET_KEY_PEAK].text && i < NET_COUNT(dependent); i++)
        if (v[dependent[i]].text)
            net_record_error(diag, record, dependent[i], "%s needs a peak",
                             net_key_name(dependent[i]));
    if (v[NET_KEY_SUSTAINED].number > v[NET_KEY_PEAK].number)
        net_record_error(diag, record, NET_KEY_SUSTAINED, "sustained must not be over peak");
    if (v[NET_KEY_SUSTAINED].number < v[NET_KEY_PEAK].number && !v[NET_KEY_BURST].text)
        net_record_error(diag, record, NET_KEY_SUSTAINED,
                         "with a lower sustained rate it needs a burst");
    if (v[NET_KEY_BURST].number > 1)
        net_record_error(diag, record, NET_KEY_BURST,
                         "burst is a part of the time, such as 30/300 or 10%%");
    if (v[NET_KEY_PAYLOAD].number > 48 * 8)
        net_record_error(diag, record, NET_KEY_PAYLOAD, "a cell holds at most 48B");
}

static void add_class(net_network *n, net_decoder *d, const net_record *record)
{
    const net_value *v = net_decode(d, record);
    const net_dist *size = v[NET_KEY_SIZE].dist;
    if (!size)
        return;
    if (size->mean == 0)
        net_record_error(d->diag, record, NET_KEY_SIZE, "the mean size must be positive");
    if (size->shape >= NET_PARETO && isinf(net_dist_moment(size, 3)))
        net_record_error(d->diag, record, NET_KEY_SIZE,
                         "a Pareto size needs a shape over 3, or delays have no variance; a step's "
                         "service may have any");
    check_source(v, record, d->diag);
    n->classes[n->class_count++] =
        (net_class){.name = record->name,
                    .size = *size,
                    .priority = net_limit(v[NET_KEY_PRIORITY]),
                    .channels = v[NET_KEY_CHANNELS].number,
                    .weight = v[NET_KEY_WEIGHT].number,
                    .ack = v[NET_KEY_ACK].number,
                    .peak = v[NET_KEY_PEAK].number,
                    .sustained = fmin(v[NET_KEY_SUSTAINED].number, v[NET_KEY_PEAK].number),
                    .burst = fmin(v[NET_KEY_BURST].number, 1),
                    .payload = v[NET_KEY_PAYLOAD].number,
                    .mix = v[NET_KEY_MIX].number,
                    .resample = v[NET_KEY_RESAMPLE].id};
}

/* Returns the class of demands that name none. */
static net_id build_classes(net_network *n, net_decoder *d)
{
    for (size_t i = 0; i < net_model_count(n->model, NET_CLASS); i++)
        add_class(n, d, net_model_record(n->model, NET_CLASS, i));
    const net_id declared = net_model_find(n->model, NET_CLASS, DEFAULT_CLASS);
    if (declared != NET_NONE)
        return declared;
    add_class(n, d, &(net_record){.kind = NET_CLASS, .name = DEFAULT_CLASS});
    return n->class_count - 1;
}

static void build_nodes(net_network *n, net_decoder *d)
{
    for (net_id i = 0; i < n->node_count; i++) {
        const net_record *record = net_model_record(n->model, NET_NODE, i);
        const net_value *v = net_decode(d, record);
        n->nodes[i] = (net_node){.name = record->name,
                                 .lat = v[NET_KEY_LAT].number,
                                 .lon = v[NET_KEY_LON].number,
                                 .x = v[NET_KEY_X].number,
                                 .y = v[NET_KEY_Y].number,
                                 .mass = v[NET_KEY_MASS].number,
                                 .buffers = net_limit(v[NET_KEY_BUFFERS]),
                                 .input_limit = net_limit(v[NET_KEY_INPUT_LIMIT]),
                                 .exit_capacity = net_limit(v[NET_KEY_EXIT_CAPACITY]),
                                 .choke = net_limit(v[NET_KEY_CHOKE]),
                                 .choke_span = v[NET_KEY_CHOKE_SPAN].number,
                                 .choke_delay = v[NET_KEY_CHOKE_DELAY].number,
                                 .down = v[NET_KEY_DOWN].id};
        if (!v[NET_KEY_CHOKE].text && (v[NET_KEY_CHOKE_SPAN].text || v[NET_KEY_CHOKE_DELAY].text))
            net_record_error(d->diag, record, NET_KEY_COUNT,
                             "choke_span and choke_delay need choke");
        if (!v[NET_KEY_LAT].text != !v[NET_KEY_LON].text ||
            !v[NET_KEY_X].text != !v[NET_KEY_Y].text)
            net_record_error(d->diag, record, NET_KEY_COUNT,
                             "a position needs both lat and lon, or both x and y");
    }
}

static void add_link(net_network *n, net_decoder *d, net_id id)
{
    const net_record *record = net_model_record(n->model, NET_LINK, id);
    const net_value *v = net_decode(d, record);
    net_link *link = &n->links[id];
    *link = (net_link){.name = record->name,
                       .from = v[NET_KEY_FROM].id,
                       .to = v[NET_KEY_TO].id,
                       .pair = v[NET_KEY_PAIR].id,
                       .first_arc = n->arc_count,
                       .discipline = (net_discipline)v[NET_KEY_DISCIPLINE].id,
                       .capacity = v[NET_KEY_CAPACITY].number,
                       .delay = v[NET_KEY_DELAY].number,
                       .overhead = v[NET_KEY_OVERHEAD].number,
                       .buffer = v[NET_KEY_BUFFER].number,
                       .buffer_is_size = v[NET_KEY_BUFFER].is_size,
                       .channels = net_limit(v[NET_KEY_CHANNELS]),
                       .directed = v[NET_KEY_DIRECTED].id,
                       .down = v[NET_KEY_DOWN].id};
    const double weight = v[NET_KEY_WEIGHT].number;
    const double reverse_weight = v[NET_KEY_REVERSE_WEIGHT].number;
    if (link->directed && !isnan(reverse_weight))
        net_record_error(d->diag, record, NET_KEY_REVERSE_WEIGHT,
                         "a directed link has no reverse_weight");
    if (link->from == NET_NONE || link->to == NET_NONE)
        return;
    link->down |= n->nodes[link->from].down || n->nodes[link->to].down;
    n->arcs[n->arc_count++] = (net_arc){id, link->from, link->to, weight};
    if (!link->directed && link->from != link->to)
        n->arcs[n->arc_count++] =
            (net_arc){id, link->to, link->from, isnan(reverse_weight) ? weight : reverse_weight};
    link->arc_count = n->arc_count - link->first_arc;
}

/* One of the two links may name the other, or each may. */
static void join_pair(net_network *n, net_id id, net_diag *diag)
{
    net_link *link = &n->links[id];
    const net_record *record = net_model_record(n->model, NET_LINK, id);
    if (link->pair == NET_NONE || !net_record_text(record, NET_KEY_PAIR))
        return;
    net_link *other = &n->links[link->pair];
    if (!link->arc_count || !other->arc_count)
        return;
    if (!link->directed || !other->directed)
        net_record_error(diag, record, NET_KEY_PAIR, "both links of a pair need directed=true");
    else if (other == link || other->from != link->to || other->to != link->from)
        net_record_error(diag, record, NET_KEY_PAIR,
                         "its pair \"%s\" does not run the opposite way", other->name);
    else if (other->pair != NET_NONE && other->pair != id)
        net_record_error(diag, record, NET_KEY_PAIR, "its pair \"%s\" is paired with \"%s\"",
                         other->name, n->links[other->pair].name);
    else {
        other->pair = id;
        link->down = other->down = link->down || other->down;
    }
}

static bool build_adjacency(net_network *n)
{
    net_id *tails = NET_NEW(&n->arena, net_id, n->arc_count);
    net_id *heads = NET_NEW(&n->arena, net_id, n->arc_count);
    if (!tails || !heads)
        return false;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        tails[arc] = n->arcs[arc].from;
        heads[arc] = n->arcs[arc].to;
    }
    return net_groups_build(&n->arcs_out, tails, n->arc_count, n->node_count, &n->arena) &&
           net_groups_build(&n->arcs_in, heads, n->arc_count, n->node_count, &n->arena);
}

static bool build_srlgs(net_network *n)
{
    NET_LIST(net_id) groups = {0};
    NET_LIST(net_id) members = {0};
    net_text name = {0};
    bool ok = true;
    for (net_id link = 0; ok && link < n->link_count; link++) {
        const char *list =
            net_record_text(net_model_record(n->model, NET_LINK, link), NET_KEY_SRLG);
        while (ok && net_list_next(&list, &name)) {
            const net_id group = net_names_add(&n->srlgs, net_text_string(&name));
            ok = group != NET_NONE && NET_PUSH(groups, group) && NET_PUSH(members, link);
        }
    }
    ok = ok && !name.failed &&
         net_groups_build(&n->srlg_links, groups.items, groups.count, n->srlgs.list.count,
                          &n->arena);
    for (size_t i = 0; ok && i < members.count; i++)
        n->srlg_links.items[i] = members.items[n->srlg_links.items[i]];
    free(groups.items);
    free(members.items);
    net_text_free(&name);
    return ok;
}

static void add_demand(net_network *n, net_decoder *d, net_id id)
{
    const net_record *record = net_model_record(n->model, NET_DEMAND, id);
    const net_value *v = net_decode(d, record);
    net_demand *demand = &n->demands[id];
    *demand = (net_demand){.name = record->name,
                           .from = v[NET_KEY_FROM].id,
                           .to = v[NET_KEY_TO].id,
                           .class_id = v[NET_KEY_CLASS].id == NET_NONE ? n->default_class
                                                                       : v[NET_KEY_CLASS].id,
                           .erlangs = v[NET_KEY_ERLANGS].number,
                           .max_delay = net_limit(v[NET_KEY_MAX_DELAY]),
                           .window = net_limit(v[NET_KEY_WINDOW]),
                           .access_rate = net_limit(v[NET_KEY_ACCESS_RATE]),
                           .local_tokens = net_limit(v[NET_KEY_LOCAL_TOKENS]),
                           .owner = v[NET_KEY_SHARES].id == NET_NONE ? id : v[NET_KEY_SHARES].id,
                           .waits = v[NET_KEY_ADMISSION].id == 1,
                           .exempt = v[NET_KEY_EXEMPT].id,
                           .preemptive = v[NET_KEY_PREEMPTIVE].id,
                           .calls = v[NET_KEY_ERLANGS].text != NULL};
    const double size = n->classes[demand->class_id].size.mean;
    const bool bursts = v[NET_KEY_PEAK].text || v[NET_KEY_SOURCE].id;
    if (!!v[NET_KEY_RATE].text + !!v[NET_KEY_ARRIVALS].text + demand->calls + bursts != 1) {
        net_record_error(
            d->diag, record, NET_KEY_COUNT,
            bursts ? "its mean follows from its peak, so it takes no rate, arrivals or erlangs"
                   : "it needs exactly one of rate, arrivals and erlangs");
    } else if (v[NET_KEY_RATE].text) {
        demand->rate = v[NET_KEY_RATE].number;
        demand->arrivals = demand->rate / size;
    } else if (v[NET_KEY_ARRIVALS].text) {
        demand->arrivals = v[NET_KEY_ARRIVALS].number;
        demand->rate = demand->arrivals * size;
    }
    neti_read_source(n, demand, v, record, d->diag);
    if (size > 0 && (demand->rate > 1e100 || demand->arrivals > 1e100 || demand->erlangs > 1e100))
        net_record_error(d->diag, record, NET_KEY_COUNT,
                         "its traffic is too large to compute with");
    if (v[NET_KEY_ROUTE].text && demand->from != NET_NONE && demand->to != NET_NONE)
        neti_pin_route(n, demand, record, d->diag);
}

static void size_buffers(net_network *n)
{
    double bits = 0;
    double messages = 0;
    for (const net_demand *d = n->demands; d < n->demands + n->demand_count; d++) {
        bits += d->rate;
        messages += d->arrivals;
    }
    n->message_size = messages > 0 ? bits / messages : n->classes[n->default_class].size.mean;
    for (net_link *link = n->links; link < n->links + n->link_count; link++) {
        link->buffer_bits = link->buffer * (link->buffer_is_size ? 1 : n->message_size);
        if (link->buffer_is_size)
            link->buffer = fmax(1, floor(link->buffer_bits / n->message_size + 1e-9));
    }
}

static bool build(net_network *n, net_decoder *d)
{
    build_routing(n, d);
    n->default_class = build_classes(n, d);
    if (n->arena.failed)
        return false;
    build_nodes(n, d);
    for (net_id i = 0; i < n->link_count; i++)
        add_link(n, d, i);
    for (net_id i = 0; i < n->link_count; i++)
        join_pair(n, i, d->diag);
    if (!build_adjacency(n) || !build_srlgs(n))
        return false;
    for (net_id i = 0; i < n->demand_count; i++)
        add_demand(n, d, i);
    neti_share_windows(n, d->diag);
    size_buffers(n);
    neti_read_events(n, d);

    /* These are no part of any network, but a fault in them is still a fault of the model. */
    static const net_kind others[] = {NET_REMARK, NET_SAMPLE, NET_SHARD, NET_CHANGE, NET_RESULT};
    for (size_t k = 0; k < NET_COUNT(others); k++)
        for (size_t i = 0; i < net_model_count(n->model, others[k]); i++)
            net_decode(d, net_model_record(n->model, others[k], i));
    neti_read_series(n, d);
    return true;
}

net_status net_network_build(net_network *network, const net_model *model, net_diag *diag)
{
    net_network *n = network;
    *n = (net_network){.model = model,
                       .update = NAN,
                       .time_step = NAN,
                       .duration = NAN,
                       .node_count = (uint32_t)net_model_count(model, NET_NODE),
                       .link_count = (uint32_t)net_model_count(model, NET_LINK),
                       .demand_count = (uint32_t)net_model_count(model, NET_DEMAND)};
    n->nodes = NET_NEW(&n->arena, net_node, n->node_count);
    n->links = NET_NEW(&n->arena, net_link, n->link_count);
    n->arcs = NET_NEW(&n->arena, net_arc, 2 * (size_t)n->link_count);
    n->classes = NET_NEW(&n->arena, net_class, net_model_count(model, NET_CLASS) + 1);
    n->demands = NET_NEW(&n->arena, net_demand, n->demand_count);
    if (n->arena.failed)
        return NET_NO_MEMORY;

    const size_t errors_before = diag->errors;
    net_decoder decoder;
    const bool built = net_decoder_open(&decoder, model, &n->arena, diag) && build(n, &decoder);
    net_decoder_close(&decoder);
    if (!built || n->arena.failed)
        return NET_NO_MEMORY;
    return diag->errors > errors_before ? NET_INVALID : NET_OK;
}

void net_network_free(net_network *network)
{
    net_names_free(&network->srlgs);
    net_arena_free(&network->arena);
    *network = (net_network){0};
}

void neti_warn_of_sized_buffers(neti_results *results, const net_network *network)
{
    for (const net_link *link = network->links; link < network->links + network->link_count; link++)
        if (link->buffer_is_size) {
            neti_results_warn(
                results, "sized",
                "a buffer given as a size is taken as so many mean messages: %s on link \"%s\"",
                net_format_human(link->buffer, NET_PLAIN).text, link->name);
            return;
        }
}

net_id net_find_arc(const net_network *network, const char *link, const char *from)
{
    const net_network *n = network;
    const net_id id = net_model_find(n->model, NET_LINK, link);
    for (uint32_t i = 0; id != NET_NONE && i < n->links[id].arc_count; i++)
        if (!from || strcmp(n->nodes[n->arcs[n->links[id].first_arc + i].from].name, from) == 0)
            return n->links[id].first_arc + i;
    return NET_NONE;
}

void neti_result_start_arc(neti_results *results, const net_network *network, net_id arc)
{
    neti_result_start(results, NET_OF_LINK, net_arc_link(network, arc)->name);
    neti_result_text(results, NET_KEY_FROM, network->nodes[network->arcs[arc].from].name);
    neti_result_text(results, NET_KEY_TO, network->nodes[network->arcs[arc].to].name);
}

void neti_result_start_demand(neti_results *results, const net_network *network, net_id demand)
{
    neti_result_start(results, NET_OF_DEMAND, network->demands[demand].name);
    neti_result_text(results, NET_KEY_FROM, network->nodes[network->demands[demand].from].name);
    neti_result_text(results, NET_KEY_TO, network->nodes[network->demands[demand].to].name);
}
