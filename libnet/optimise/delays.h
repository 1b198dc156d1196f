/* Demands' mean delays in one state of the network, as functions of the capacities and of growth.
 * Each link is a FIFO M/G/1 queue, as in netsolve. */
#ifndef LIBNET_DELAYS_H
#define LIBNET_DELAYS_H

#include "changes.h"
#include "libnet/routing/outages.h"

/* A second's messages, and their sums of sizes and of squared sizes. */
typedef struct neti_traffic_sums {
    double messages, bits, squares;
} neti_traffic_sums;

/* The part of a demand that crosses an arc, and all that it meets there. */
typedef struct neti_crossing {
    net_id arc;
    double share;
    neti_traffic_sums traffic;
} neti_crossing;

typedef NET_LIST(neti_crossing) neti_crossings;

typedef struct neti_delays {
    net_network network; /* with the outage's links down */
    net_routes routes;
    neti_traffic_sums *traffic; /* by arc */
    double *by_step;
    net_arena arena;
} neti_delays;

static inline double neti_delay_target(const net_demand *demand, const net_targets *targets)
{
    return demand->rate > 0 ? (isinf(demand->max_delay) ? targets->delay : demand->max_delay)
                            : HUGE_VAL;
}

bool neti_has_delay_targets(const net_network *network, const net_targets *targets);

/* False when memory runs out. Close it whatever the answer. */
bool neti_delays_open(neti_delays *delays, const net_network *network, const neti_outages *outage);
void neti_delays_close(neti_delays *delays);

/* For a message of this mean size. The capacity may be infinite. */
double neti_crossing_time(const net_link *link, double capacity, neti_traffic_sums traffic,
                          double growth, double size);
/* Leaves the delay from each step in by_step. `capacities` are by link. */
void neti_find_delays(const neti_delays *delays, const double *capacities, double growth);
/* Appends the demand's crossings; uses by_step. */
bool neti_list_crossings(const neti_delays *delays, net_id demand, neti_crossings *crossings);

#endif
