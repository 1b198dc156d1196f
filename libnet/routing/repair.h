/* Loads after a failure, found by repairing only the routing that it touches. */
#ifndef LIBNET_REPAIR_H
#define LIBNET_REPAIR_H

#include "shortest.h"

/* The intact routing towards each destination that has traffic. Threads share it. */
typedef struct neti_baseline {
    const net_routes *routes;
    const double *cost;
    uint32_t destination_count;
    double *distance; /* by destination, then node */
    net_flow *flow;   /* likewise: all traffic at the node, its own and in transit */
    net_flow *loads;  /* by arc */
    double unrouted;
    NET_LIST(net_id) pinned; /* demands that have a working route */
} neti_baseline;

/* Free baseline->pinned.items whatever the outcome; the rest lives in the arena. */
bool neti_baseline_build(neti_baseline *baseline, const net_routes *routes, net_arena *arena);

/* One thread's workspace. */
typedef struct neti_repair {
    const neti_baseline *baseline;
    neti_router router; /* its costs leave out the failed arcs */
    net_flow *loads;    /* the answer, by arc */
    double unrouted;    /* the answer, in bit/s */
    double *distance;
    net_flow *change;    /* by node: the difference in the traffic that reaches it */
    uint32_t *hops_left; /* by touched node: its shortest-path arcs that still stand */
    uint8_t *marks;      /* by node */
    net_id *touched;     /* nodes that lost a shortest-path arc */
    net_id *cut_off;     /* nodes that lost them all */
    uint32_t touched_count, cut_off_count;
} neti_repair;

bool neti_repair_init(neti_repair *repair, const neti_baseline *baseline, net_arena *arena);

/* Computes loads and unrouted traffic without these arcs, which are distinct and working. */
void neti_repair_run(neti_repair *repair, const net_id *failed, size_t count);

#endif
