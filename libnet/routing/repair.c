/* For each destination whose traffic crossed a failed arc: find the nodes left without a shortest
 * path (after Ramalingam and Reps), search for their new distances alone, and push only the
 * difference in traffic downstream. */
#include "repair.h"

#include <string.h>

/* Taking all of a flow away by subtraction can leave this part of it behind. */
#define ROUNDING_TRACE 1e-13

enum { TOUCHED = 1, QUEUED = 2 };

static void add_flow(net_flow *sum, net_flow flow, double factor)
{
    sum->bits += factor * flow.bits;
    sum->messages += factor * flow.messages;
}

static net_flow demand_flow(const net_demand *demand)
{
    return (net_flow){demand->rate, demand->arrivals};
}

static void route_destination(neti_router *router, net_id destination, const net_groups *to,
                              double *distance, net_flow *flow, net_id *order)
{
    const net_network *n = router->network;
    const uint32_t reachable = neti_distances_to(router, destination, distance, order);
    for (uint32_t i = to->start[destination]; i < to->start[destination + 1]; i++)
        add_flow(&flow[n->demands[to->items[i]].from], demand_flow(&n->demands[to->items[i]]), 1);
    for (uint32_t i = reachable; i-- > 1;) {
        const uint32_t count = neti_next_hops(router, router->cost, distance, order[i]);
        for (uint32_t h = 0; h < count; h++)
            add_flow(&flow[n->arcs[router->hops[h]].to], flow[order[i]], 1.0 / count);
    }
}

bool neti_baseline_build(neti_baseline *baseline, const net_routes *routes, net_arena *arena)
{
    const net_network *n = routes->network;
    *baseline = (neti_baseline){.routes = routes};
    neti_router router;
    net_groups to;
    if (!neti_router_init(&router, n, arena) || !neti_group_by_destination(n, &to, arena))
        return false;
    for (net_id node = 0; node < n->node_count; node++)
        baseline->destination_count += to.start[node + 1] > to.start[node];
    const size_t cells = (size_t)baseline->destination_count * n->node_count;
    net_id *order = NET_NEW(arena, net_id, n->node_count);
    baseline->cost = router.cost;
    baseline->distance = NET_NEW(arena, double, cells);
    baseline->flow = NET_NEW(arena, net_flow, cells);
    baseline->loads = NET_NEW(arena, net_flow, n->arc_count);
    if (arena->failed || net_routes_loads(routes, baseline->loads) != NET_OK)
        return false;

    size_t row = 0;
    for (net_id node = 0; node < n->node_count; node++)
        if (to.start[node + 1] > to.start[node]) {
            route_destination(&router, node, &to, baseline->distance + row, baseline->flow + row,
                              order);
            row += n->node_count;
        }
    for (net_id i = 0; i < n->demand_count; i++) {
        if (routes->entry[i] == NET_NONE && net_demand_travels(&n->demands[i]))
            baseline->unrouted += n->demands[i].rate;
        if (routes->entry[i] != NET_NONE && n->demands[i].route && !NET_PUSH(baseline->pinned, i))
            return false;
    }
    return true;
}

bool neti_repair_init(neti_repair *repair, const neti_baseline *baseline, net_arena *arena)
{
    const net_network *n = baseline->routes->network;
    *repair = (neti_repair){.baseline = baseline,
                            .loads = NET_NEW(arena, net_flow, n->arc_count),
                            .distance = NET_NEW(arena, double, n->node_count),
                            .change = NET_NEW(arena, net_flow, n->node_count),
                            .hops_left = NET_NEW(arena, uint32_t, n->node_count),
                            .marks = NET_NEW(arena, uint8_t, n->node_count),
                            .touched = NET_NEW(arena, net_id, n->node_count),
                            .cut_off = NET_NEW(arena, net_id, n->node_count)};
    return neti_router_init(&repair->router, n, arena);
}

static bool was_tight(const neti_repair *r, const double *before, net_id arc)
{
    const net_arc *a = &r->router.network->arcs[arc];
    return neti_is_tight(r->baseline->cost[arc], before[a->from], before[a->to]);
}

/* Notes that `node` has lost one of its shortest-path arcs. */
static void lose_hop(neti_repair *r, const double *before, net_id node)
{
    const net_groups *out = &r->router.network->arcs_out;
    if (!r->marks[node]) {
        r->marks[node] = TOUCHED;
        r->touched[r->touched_count++] = node;
        r->hops_left[node] = 0;
        for (uint32_t i = out->start[node]; i < out->start[node + 1]; i++)
            r->hops_left[node] += was_tight(r, before, out->items[i]);
    }
    if (--r->hops_left[node] == 0)
        r->cut_off[r->cut_off_count++] = node;
}

static void find_cut_off(neti_repair *r, const double *before, const net_id *failed, size_t count)
{
    const net_network *n = r->router.network;
    r->touched_count = r->cut_off_count = 0;
    for (size_t i = 0; i < count; i++)
        if (was_tight(r, before, failed[i]))
            lose_hop(r, before, n->arcs[failed[i]].from);
    for (uint32_t next = 0; next < r->cut_off_count; next++) {
        const net_id node = r->cut_off[next];
        for (uint32_t i = n->arcs_in.start[node]; i < n->arcs_in.start[node + 1]; i++) {
            const net_id arc = n->arcs_in.items[i];
            if (neti_is_tight(r->router.cost[arc], before[n->arcs[arc].from], before[node]))
                lose_hop(r, before, n->arcs[arc].from);
        }
    }
}

static void find_distances(neti_repair *r, const double *before)
{
    const net_network *n = r->router.network;
    memcpy(r->distance, before, n->node_count * sizeof *before);
    for (uint32_t i = 0; i < r->cut_off_count; i++)
        r->distance[r->cut_off[i]] = INFINITY;
    for (uint32_t next = 0; next < r->cut_off_count; next++) {
        const net_id node = r->cut_off[next];
        double best = INFINITY;
        for (uint32_t i = n->arcs_out.start[node]; i < n->arcs_out.start[node + 1]; i++) {
            const net_id arc = n->arcs_out.items[i];
            const double through = r->router.cost[arc] + r->distance[n->arcs[arc].to];
            best = through < best ? through : best;
        }
        r->distance[node] = best;
        if (best < HUGE_VAL)
            neti_heap_push(&r->router.heap, best, node);
    }
    neti_settle(&r->router, r->distance, NULL);
}

/* Nodes are served farthest first, when all that flows into them is known. */
static void enqueue(neti_repair *r, net_id node)
{
    if (r->marks[node] & QUEUED)
        return;
    r->marks[node] |= QUEUED;
    neti_heap_push(&r->router.heap, -r->distance[node], node);
}

static void spread(neti_repair *r, uint32_t hop_count, net_flow flow, double sign)
{
    for (uint32_t h = 0; h < hop_count; h++) {
        const net_id arc = r->router.hops[h];
        const net_id next = r->router.network->arcs[arc].to;
        add_flow(&r->loads[arc], flow, sign / hop_count);
        add_flow(&r->change[next], flow, sign / hop_count);
        enqueue(r, next);
    }
}

/* A touched node takes all its traffic off its old arcs and puts it on its new ones. Any other
 * node keeps its arcs, and passes on the difference that reaches it. */
static void move_traffic(neti_repair *r, const double *before, const net_flow *flow)
{
    for (uint32_t i = 0; i < r->touched_count; i++) {
        const net_id node = r->touched[i];
        spread(r, neti_next_hops(&r->router, r->baseline->cost, before, node), flow[node], -1);
        enqueue(r, node);
    }
    while (r->router.heap.count) {
        const net_id node = neti_heap_pop(&r->router.heap).node;
        net_flow moving = r->change[node];
        if (r->marks[node] & TOUCHED)
            add_flow(&moving, flow[node], 1);
        r->change[node] = (net_flow){0, 0};
        r->marks[node] = 0;
        if (r->distance[node] < HUGE_VAL)
            spread(r, neti_next_hops(&r->router, r->router.cost, r->distance, node), moving, 1);
        else if (moving.bits > ROUNDING_TRACE * flow[node].bits)
            r->unrouted += moving.bits;
    }
}

static bool carries_traffic(const neti_repair *r, const double *before, const net_flow *flow,
                            const net_id *failed, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (was_tight(r, before, failed[i]) &&
            flow[r->router.network->arcs[failed[i]].from].bits > 0)
            return true;
    return false;
}

static void remove_if_cut(neti_repair *r, const net_demand *pinned)
{
    bool cut = false;
    for (uint32_t i = 0; i < pinned->route_length; i++)
        cut |= r->router.cost[pinned->route[i]] == HUGE_VAL;
    for (uint32_t i = 0; cut && i < pinned->route_length; i++)
        add_flow(&r->loads[pinned->route[i]], demand_flow(pinned), -1);
    if (cut)
        r->unrouted += pinned->rate;
}

void neti_repair_run(neti_repair *repair, const net_id *failed, size_t count)
{
    const neti_baseline *base = repair->baseline;
    const net_network *n = base->routes->network;
    memcpy(repair->loads, base->loads, n->arc_count * sizeof *base->loads);
    repair->unrouted = base->unrouted;
    for (size_t i = 0; i < count; i++)
        repair->router.cost[failed[i]] = INFINITY;

    for (size_t d = 0; d < base->destination_count; d++) {
        const double *before = base->distance + d * n->node_count;
        const net_flow *flow = base->flow + d * n->node_count;
        if (!carries_traffic(repair, before, flow, failed, count))
            continue;
        find_cut_off(repair, before, failed, count);
        find_distances(repair, before);
        move_traffic(repair, before, flow);
    }
    for (size_t i = 0; i < base->pinned.count; i++)
        remove_if_cut(repair, &n->demands[base->pinned.items[i]]);

    for (size_t i = 0; i < count; i++) {
        repair->router.cost[failed[i]] = base->cost[failed[i]];
        repair->loads[failed[i]] = (net_flow){0, 0};
    }
    for (net_id arc = 0; arc < n->arc_count; arc++)
        if (repair->loads[arc].bits <= ROUNDING_TRACE * base->loads[arc].bits)
            repair->loads[arc] = (net_flow){0, 0};
}
