/* Loads after a failure, found by repairing only the routing that it touches. */
#ifndef LIBNET_REPAIR_H
#define LIBNET_REPAIR_H

#include "baseline.h"

/* Arcs that fail together, which are distinct and working, and the outcome. */
typedef struct neti_outage {
    net_id *arcs;
    size_t count;
    net_flow *loads; /* by arc */
    double unrouted; /* bit/s */
} neti_outage;

/* Makes room for any failure. */
bool neti_outage_init(neti_outage *outage, const net_network *network, net_arena *arena);

/* One thread's workspace. */
typedef struct neti_repair {
    const neti_baseline *baseline;
    neti_router router; /* its costs leave out the failed arcs */
    neti_outage *outage;
    double *detour;      /* by node: its new distance if it is cut off, and otherwise 0 */
    net_flow *change;    /* by node: the difference in the traffic that reaches it */
    uint32_t *hops_left; /* by node: 0 if untouched, or 1 + its shortest-path arcs that stand */
    uint64_t *pending;   /* a bit for each rank: nodes that have traffic to pass on */
    net_id *touched;     /* nodes that lost a shortest-path arc */
    net_id *cut_off;     /* nodes that lost them all */
    net_id *settled;     /* those of them that have another path, nearest first */
    uint32_t touched_count, cut_off_count;
} neti_repair;

bool neti_repair_init(neti_repair *repair, const neti_baseline *baseline, net_arena *arena);

/* Computes each one's loads and unrouted traffic. Several together are quicker, since each
 * destination's routing is then fetched once for all of them. */
void neti_repair_run(neti_repair *repair, neti_outage *outages, size_t count);

#endif
