/* The intact routing towards each destination that has traffic. Threads share it. */
#ifndef LIBNET_BASELINE_H
#define LIBNET_BASELINE_H

#include "shortest.h"

/* A node, as the traffic to one destination sees it. */
typedef struct neti_waypoint {
    net_flow flow;   /* its own and in transit */
    uint32_t rank;   /* by distance, from the destination's 0 */
    net_id only_hop; /* NET_NONE if it has several shortest-path arcs, or none */
} neti_waypoint;

/* One destination's rows. */
typedef struct neti_basin {
    double *distance;         /* by node */
    neti_waypoint *waypoints; /* by node */
    net_id *order;            /* the nodes by rank */
} neti_basin;

typedef struct neti_baseline {
    const net_routes *routes;
    const double *cost;
    neti_basin *basins;
    uint32_t basin_count;
    net_flow *loads; /* by arc */
    double unrouted;
    net_id *pinned; /* demands that have a working route */
    uint32_t pinned_count;
} neti_baseline;

/* False when memory runs out. */
bool neti_baseline_build(neti_baseline *baseline, const net_routes *routes, size_t threads,
                         net_arena *arena);

static inline void neti_add_flow(net_flow *sum, net_flow flow, double factor)
{
    sum->bits += factor * flow.bits;
    sum->messages += factor * flow.messages;
}

static inline net_flow neti_demand_flow(const net_demand *demand)
{
    return (net_flow){demand->rate, demand->arrivals};
}

#endif
