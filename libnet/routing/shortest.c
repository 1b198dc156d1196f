#include "shortest.h"

double neti_arc_metric(const net_network *network, net_id arc)
{
    if (network->metric == NET_BY_HOPS)
        return 1;
    return network->metric == NET_BY_DELAY ? net_arc_link(network, arc)->delay
                                           : network->arcs[arc].weight;
}

/* Each arc must make a path strictly longer, even in floating point, or next hops could form a
 * cycle. So a cost of 0 counts as a millionth of the least other cost, and costs are scaled to
 * the largest so that their sums cannot overflow. */
static void set_costs(const net_network *network, double *cost)
{
    double least = INFINITY;
    double largest = 0;
    for (net_id arc = 0; arc < network->arc_count; arc++) {
        cost[arc] = neti_arc_metric(network, arc);
        largest = fmax(largest, cost[arc]);
        if (cost[arc] > 0)
            least = fmin(least, cost[arc]);
    }
    const int scale = largest > 0 ? -ilogb(largest) : 0;
    const double for_zero = largest > 0 ? ldexp(least, scale) * 1e-6 : 1;
    const double resolution = network->node_count * 0x1p-51;
    for (net_id arc = 0; arc < network->arc_count; arc++) {
        const double scaled = cost[arc] > 0 ? ldexp(cost[arc], scale) : for_zero;
        cost[arc] = net_arc_works(network, arc) ? fmax(scaled, resolution) : HUGE_VAL;
    }
}

bool neti_router_init(neti_router *router, const net_network *network, net_arena *arena)
{
    const size_t arcs = network->arc_count;
    *router = (neti_router){.network = network,
                            .cost = NET_NEW(arena, double, arcs),
                            .heap.entries =
                                NET_NEW(arena, neti_heap_entry, arcs + network->node_count + 1),
                            .hops = NET_NEW(arena, net_id, arcs + 1)};
    if (arena->failed)
        return false;
    set_costs(network, router->cost);
    return true;
}

uint32_t neti_settle(neti_router *router, double *distance, net_id *order)
{
    const net_network *n = router->network;
    uint32_t settled = 0;
    while (router->heap.count) {
        const neti_heap_entry next = neti_heap_pop(&router->heap);
        if (next.key > distance[next.node])
            continue;
        if (order)
            order[settled] = next.node;
        settled++;
        for (uint32_t i = n->arcs_in.start[next.node]; i < n->arcs_in.start[next.node + 1]; i++) {
            const net_id arc = n->arcs_in.items[i];
            const double through = router->cost[arc] + next.key;
            if (through < distance[n->arcs[arc].from]) {
                distance[n->arcs[arc].from] = through;
                neti_heap_push(&router->heap, through, n->arcs[arc].from);
            }
        }
    }
    return settled;
}

uint32_t neti_distances_to(neti_router *router, net_id destination, double *distance, net_id *order)
{
    for (net_id node = 0; node < router->network->node_count; node++)
        distance[node] = INFINITY;
    distance[destination] = 0;
    neti_heap_push(&router->heap, 0, destination);
    return neti_settle(router, distance, order);
}

bool neti_group_by_destination(const net_network *network, net_groups *groups, net_arena *arena)
{
    net_id *keys = NET_NEW(arena, net_id, network->demand_count);
    if (!keys)
        return false;
    for (net_id i = 0; i < network->demand_count; i++) {
        const net_demand *demand = &network->demands[i];
        keys[i] = net_demand_travels(demand) && !demand->route ? demand->to : NET_NONE;
    }
    return net_groups_build(groups, keys, network->demand_count, network->node_count, arena);
}
