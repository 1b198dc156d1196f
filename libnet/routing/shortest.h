/* Shortest paths towards one destination, and the rule for next hops. */
#ifndef LIBNET_SHORTEST_H
#define LIBNET_SHORTEST_H

#include <trunkline/routing.h>

#include "heap.h"

enum { NETI_CACHE_LINE = 64 }; /* padding of this size keeps threads' workspaces apart */

typedef struct neti_router {
    const net_network *network;
    double *cost; /* by arc: positive, and INFINITY where traffic cannot go */
    neti_heap heap;
    net_id *hops; /* the last answer of neti_next_hops */
} neti_router;

bool neti_router_init(neti_router *router, const net_network *network, net_arena *arena);

/* An arc's length in the model's metric, as the user wrote it. */
double neti_arc_metric(const net_network *network, net_id arc);

/* Fills in each node's distance to `destination`. Lists those that have a path in `order`, nearest
 * first, and returns how many they are. */
uint32_t neti_distances_to(neti_router *router, net_id destination, double *distance,
                           net_id *order);

/* Dijkstra's search onwards from the nodes in the router's heap. `order` may be NULL. */
uint32_t neti_settle(neti_router *router, double *distance, net_id *order);

/* Whether an arc from a node at distance `near` to one at `far` lies on a shortest path. Costs
 * that differ only by rounding tie, so 0.1 + 0.2 equals 0.3; the first test rules out cycles. */
static inline bool neti_is_tight(double cost, double near, double far)
{
    return (far < near) & (cost + far <= near * (1 + 1e-12)) & (near < HUGE_VAL);
}

/* The arcs from `node` that lie on shortest paths, left in router->hops. */
static inline uint32_t neti_tight_arcs(neti_router *router, const double *cost,
                                       const double *distance, net_id node)
{
    const net_network *n = router->network;
    uint32_t count = 0;
    for (uint32_t i = n->arcs_out.start[node]; i < n->arcs_out.start[node + 1]; i++) {
        const net_id arc = n->arcs_out.items[i];
        router->hops[count] = arc;
        count += neti_is_tight(cost[arc], distance[node], distance[n->arcs[arc].to]);
    }
    return count;
}

/* How many of those, from the first, traffic divides among. */
static inline uint32_t neti_hops_used(const net_network *network, uint32_t ties)
{
    return network->routing == NET_SHORTEST && ties > 1 ? 1 : ties;
}

static inline uint32_t neti_next_hops(neti_router *router, const double *cost,
                                      const double *distance, net_id node)
{
    return neti_hops_used(router->network, neti_tight_arcs(router, cost, distance, node));
}

/* Groups the demands that follow shortest paths by destination. */
bool neti_group_by_destination(const net_network *network, net_groups *groups, net_arena *arena);

#endif
