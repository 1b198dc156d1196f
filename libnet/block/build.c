/* Lays a network under flow control out as closed chains. */
#include <stdlib.h>

#include "flow.h"
#include "libnet/routing/checks.h"

#define MOST_WINDOW 1e5
#define MOST_PREEMPTED_WINDOW 50
#define MOST_LOCAL_TOKENS 1000

typedef struct builder {
    neti_flow *flow;
    NET_LIST(neti_visit) visits;
    NET_LIST(neti_flow_hop) hops;
    net_id *station_of; /* by arc, then exit, then the one for propagation: plus one */
    net_id *visit_at;   /* by station: its latest visit, plus one */
    double *share;      /* by step: the part of the demand that gets there */
    net_id *steps;
    bool failed;
} builder;

static net_id add_station(builder *b, neti_place place)
{
    b->flow->places[b->flow->closed.station_count] = place;
    return b->flow->closed.station_count++;
}

static net_id shared_station(builder *b, size_t slot, neti_place place)
{
    if (!b->station_of[slot])
        b->station_of[slot] = add_station(b, place) + 1;
    return b->station_of[slot] - 1;
}

/* A chain's visits to one station are pooled, with their mean service. */
static void add_visit(builder *b, net_id station, double visits, neti_flow_hop hop)
{
    const neti_closed *closed = &b->flow->closed;
    if (b->visit_at[station] > closed->first_visit[closed->chain_count]) {
        neti_visit *v = &b->visits.items[b->visit_at[station] - 1];
        double *service = &b->hops.items[b->visit_at[station] - 1].service;
        *service = (*service * v->visits + hop.service * visits) / (v->visits + visits);
        v->visits += visits;
        return;
    }
    b->failed |= !NET_PUSH(b->visits, (neti_visit){.station = station,
                                                   .chain = closed->chain_count,
                                                   .visits = visits}) ||
                 !NET_PUSH(b->hops, hop);
    b->visit_at[station] = b->failed ? 0 : (net_id)b->visits.count;
}

static int ascending(const void *left, const void *right)
{
    const net_id a = *(const net_id *)left;
    const net_id b = *(const net_id *)right;
    return (a > b) - (a < b);
}

/* In an order in which every choice leads onwards. */
static size_t list_steps(builder *b, net_id entry)
{
    const net_routes *r = b->flow->routes;
    size_t count = 1;
    b->steps[0] = entry;
    for (size_t at = 0; at < count; at++)
        for (uint32_t c = r->first_choice.items[b->steps[at]];
             c < r->first_choice.items[b->steps[at] + 1]; c++) {
            const net_id next = r->choices.items[c].next;
            if (b->share[next] == 0)
                b->steps[count++] = next;
            b->share[next] = 1;
        }
    net_sort(b->steps, count, sizeof *b->steps, ascending);
    for (size_t at = 0; at < count; at++)
        b->share[b->steps[at]] = at == 0;
    return count;
}

static void add_route(builder *b, neti_circuit *circuit)
{
    const net_routes *r = b->flow->routes;
    const net_network *n = r->network;
    const net_demand *d = &n->demands[circuit->owner];
    const net_class *class_of = &n->classes[d->class_id];
    const uint32_t *first = r->first_choice.items;
    const double exit_time = class_of->size.mean / n->nodes[d->to].exit_capacity;
    const size_t count = list_steps(b, r->entry[circuit->owner]);
    for (const net_id *step = b->steps; step < b->steps + count; step++) {
        for (uint32_t c = first[*step]; c < first[*step + 1]; c++) {
            const net_choice choice = r->choices.items[c];
            const net_id arc = r->lanes[choice.lane].arc;
            const net_link *link = net_arc_link(n, arc);
            const double part = b->share[*step] / (first[*step + 1] - first[*step]);
            const bool leaves = first[choice.next] == first[choice.next + 1] && exit_time == 0;
            b->share[choice.next] += part;
            add_visit(b, shared_station(b, arc, (neti_place){NETI_AT_LINK, arc, n->arcs[arc].from}),
                      part,
                      (neti_flow_hop){net_service_time(link, class_of),
                                      leaves ? NET_NONE : n->arcs[arc].to,
                                      step == b->steps && !d->exempt});
            circuit->propagation += part * link->delay;
        }
        b->share[*step] = 0;
    }
    if (exit_time > 0)
        add_visit(b,
                  shared_station(b, (size_t)n->arc_count + d->to,
                                 (neti_place){NETI_AT_EXIT, NET_NONE, d->to}),
                  1, (neti_flow_hop){exit_time, NET_NONE, false});
    if (circuit->propagation > 0 || class_of->ack > 0)
        add_visit(b,
                  shared_station(b, (size_t)n->arc_count + n->node_count,
                                 (neti_place){NETI_IN_FLIGHT, NET_NONE, NET_NONE}),
                  1, (neti_flow_hop){circuit->propagation, NET_NONE, false});
}

static void add_chain(builder *b, net_id owner)
{
    neti_flow *f = b->flow;
    neti_closed *closed = &f->closed;
    const net_demand *d = &f->n->demands[owner];
    neti_circuit *circuit = &f->circuits[closed->chain_count];
    const net_id *end = NULL;
    circuit->owner = owner;
    for (const net_id *i = neti_sharers(f, closed->chain_count, &end); i < end; i++)
        circuit->arrivals += f->n->demands[*i].arrivals;
    add_visit(b, add_station(b, (neti_place){NETI_AT_SOURCE, NET_NONE, NET_NONE}), 1,
              (neti_flow_hop){1 / circuit->arrivals, NET_NONE, false});
    if (isfinite(d->access_rate))
        add_visit(b, add_station(b, (neti_place){NETI_AT_ACCESS, NET_NONE, NET_NONE}), 1,
                  (neti_flow_hop){1 / d->access_rate, NET_NONE, false});
    circuit->first_inside = (uint32_t)b->visits.count;
    add_route(b, circuit);
    if (f->n->classes[d->class_id].ack > 0 && !f->returns)
        f->returns = NET_NEW(&f->arena, neti_return, f->n->arc_count);
    closed->jobs += closed->populations[closed->chain_count] =
        isinf(d->window) ? 0 : (uint32_t)d->window;
    closed->first_visit[++closed->chain_count] = (uint32_t)b->visits.count;
}

static bool finish(builder *b)
{
    static const net_queue server = {.order = NET_PS, .servers = 1};
    static const net_queue wire = {.order = NET_DELAY, .servers = 1};
    neti_flow *f = b->flow;
    neti_closed *closed = &f->closed;
    closed->visit_count = (uint32_t)b->visits.count;
    closed->visits = NET_NEW(&f->arena, neti_visit, closed->visit_count);
    closed->stations = NET_NEW(&f->arena, neti_station *, closed->station_count);
    f->hops = NET_NEW(&f->arena, neti_flow_hop, closed->visit_count);
    f->scratch = NET_NEW(&f->arena, double, closed->visit_count);
    f->ack_waits = NET_NEW(&f->arena, double, closed->visit_count);
    f->busy = NET_NEW(&f->arena, double, closed->station_count);
    neti_station *stations = NET_NEW(&f->arena, neti_station, closed->station_count);
    net_id *keys = NET_NEW(&f->arena, net_id, closed->visit_count);
    if (f->arena.failed || b->failed)
        return false;
    for (size_t i = 0; i < b->visits.count; i++) {
        closed->visits[i] = b->visits.items[i];
        f->hops[i] = b->hops.items[i];
        keys[i] = closed->visits[i].station;
    }
    bool ok = net_groups_build(&f->station_visits, keys, closed->visit_count, closed->station_count,
                               &f->arena);
    for (net_id k = 0; ok && k < closed->station_count; k++) {
        closed->stations[k] = &stations[k];
        keys[k] = f->places[k].node;
        ok = neti_station_init(&stations[k], f->places[k].kind == NETI_IN_FLIGHT ? &wire : &server,
                               0, (double)closed->jobs, &f->arena) == NET_OK;
    }
    return ok && net_groups_build(&f->node_stations, keys, closed->station_count, f->n->node_count,
                                  &f->arena);
}

static net_status check_demand(const net_network *n, net_id id, const net_demand *like,
                               net_diag *diag)
{
    const net_demand *d = &n->demands[id];
    const net_record *record = net_model_record(n->model, NET_DEMAND, id);
    if (isinf(d->window) != isinf(like->window))
        return net_record_error(
            diag, record, NET_KEY_WINDOW,
            "either every demand has a window or none, and \"%s\" differs; netsim takes a mixture",
            like->name);
    if (isinf(d->window) && d->waits)
        return net_record_error(
            diag, record, NET_KEY_ADMISSION,
            "admission=wait is solved only with a window; simulate it with netsim");
    if (isfinite(d->window) && d->window > MOST_WINDOW)
        return net_record_error(diag, record, NET_KEY_WINDOW, "window: the limit is %s",
                                net_format_human(MOST_WINDOW, NET_PLAIN).text);
    if (d->preemptive && d->window > MOST_PREEMPTED_WINDOW)
        return net_record_error(
            diag, record, NET_KEY_PREEMPTIVE,
            "preemption is solved for windows up to %d; simulate it with netsim",
            MOST_PREEMPTED_WINDOW);
    if (isfinite(d->local_tokens) && d->local_tokens > MOST_LOCAL_TOKENS)
        return net_record_error(diag, record, NET_KEY_LOCAL_TOKENS, "local_tokens: the limit is %d",
                                MOST_LOCAL_TOKENS);
    const net_class *own = &n->classes[d->class_id];
    const net_class *owners = &n->classes[n->demands[d->owner].class_id];
    if (own->size.mean != owners->size.mean || own->ack != owners->ack)
        return net_record_error(
            diag, record, NET_KEY_SHARES,
            "sharers are solved only with one mean size and ack; netsim takes any");
    return NET_OK;
}

static net_status group_sharers(neti_flow *f, net_diag *diag)
{
    const net_network *n = f->n;
    net_id *owners = NET_NEW(&f->arena, net_id, n->demand_count);
    const net_demand *like = NULL;
    net_status status = owners ? NET_OK : NET_NO_MEMORY;
    for (net_id i = 0; status == NET_OK && i < n->demand_count; i++) {
        const bool travels = f->routes->entry[i] != NET_NONE && n->demands[i].arrivals > 0;
        owners[i] = travels ? n->demands[i].owner : NET_NONE;
        like = like || !travels ? like : &n->demands[i];
        status = travels ? check_demand(n, i, like, diag) : NET_OK;
    }
    if (status == NET_OK && !like)
        return net_error(diag, NET_NOWHERE, "no demand sends messages over a link");
    if (status == NET_OK &&
        !net_groups_build(&f->sharers, owners, n->demand_count, n->demand_count, &f->arena))
        return NET_NO_MEMORY;
    return status;
}

net_status neti_flow_build(neti_flow *flow, const net_routes *routes,
                           const net_block_options *options, net_diag *diag)
{
    const net_network *n = routes->network;
    const size_t shared = (size_t)n->arc_count + n->node_count + 1;
    *flow = (neti_flow){.routes = routes, .n = n, .options = *options};
    net_arena *arena = &flow->arena;
    flow->closed =
        (neti_closed){.first_visit = NET_NEW(arena, uint32_t, (size_t)n->demand_count + 1),
                      .populations = NET_NEW(arena, uint32_t, n->demand_count),
                      .throughputs = NET_NEW(arena, double, n->demand_count),
                      .arena = arena};
    flow->places = NET_NEW(arena, neti_place, shared + 2 * (size_t)n->demand_count);
    flow->circuits = NET_NEW(arena, neti_circuit, n->demand_count);
    flow->entries = NET_NEW(arena, neti_entry, n->demand_count);
    flow->transit = NET_NEW(arena, double, n->node_count);
    flow->input = NET_NEW(arena, double, n->node_count);
    builder b = {.flow = flow,
                 .station_of = NET_NEW(arena, net_id, shared),
                 .visit_at = NET_NEW(arena, net_id, shared + 2 * (size_t)n->demand_count),
                 .share = NET_NEW(arena, double, routes->step_count),
                 .steps = NET_NEW(arena, net_id, routes->step_count)};
    net_status status = arena->failed ? NET_NO_MEMORY : neti_check_flow_control(routes, diag);
    if (status == NET_OK)
        status = group_sharers(flow, diag);
    for (net_id i = 0; status == NET_OK && i < n->demand_count; i++)
        if (flow->sharers.start[i] < flow->sharers.start[i + 1])
            add_chain(&b, i);
    if (status == NET_OK && !finish(&b))
        status = NET_NO_MEMORY;
    free(b.visits.items);
    free(b.hops.items);
    return status;
}
