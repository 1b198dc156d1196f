/* What queueing theory expects of a packet simulation. It sets the run's length and warm-up and
 * tells which queues need a bound; no measured figure comes from it. */
#ifndef LIBNET_PACKET_FORECAST_H
#define LIBNET_PACKET_FORECAST_H

#include "libnet/solve/lanes.h"
#include "libnet/traffic/timeline.h"

typedef struct neti_forecast {
    neti_lane *lanes;
    double *settling; /* by arc: the warm-up that its figures need */
    double fill;      /* the time to cross the longest path */
    double arrivals;  /* in a simulated second, with every source at its peak */
    double events;    /* in a simulated second */
    bool lossy;       /* there are finite buffers, so the flows are approximate */
} neti_forecast;

net_status neti_forecast_make(neti_forecast *forecast, const neti_timeline *timeline,
                              net_arena *arena);

/* Whether the arc chooses among several classes, rather than serving in order of arrival. */
static inline bool neti_arc_schedules(const net_routes *routes, net_id arc)
{
    return net_arc_link(routes->network, arc)->discipline != NET_FIFO &&
           routes->first_lane[arc + 1] - routes->first_lane[arc] > 1;
}

/* The greatest of `by_lane` along any path from each step, or the greatest sum if `add`. */
void neti_worst_path(const net_routes *routes, const double *by_lane, bool add, double *by_step);

#endif
