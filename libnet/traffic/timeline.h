/* Which links are down and which routes are in use, over the time of a run. Traffic that is already
 * in the network keeps the route that it started on. */
#ifndef LIBNET_TRAFFIC_TIMELINE_H
#define LIBNET_TRAFFIC_TIMELINE_H

#include <trunkline/routing.h>
#include <trunkline/simulate.h>

typedef struct neti_phase {
    double time;          /* from which it holds */
    const bool *down;     /* by arc */
    const bool *believed; /* to be down, by the routing */
    const net_id *entry;  /* by demand, as in net_routes */
} neti_phase;

typedef struct neti_timeline {
    net_routes routes;
    size_t outages;
    neti_phase *phases;        /* the first at time 0, and the last at INFINITY */
    const net_record *failure; /* the first event that is one, or NULL */
    bool transient;            /* the model has timed changes of any kind */
    net_arena arena;
} neti_timeline;

/* Free the timeline whatever the status. */
net_status neti_timeline_make(neti_timeline *timeline, const net_network *network);
void neti_timeline_free(neti_timeline *timeline);

/* A model with timed changes is watched from its start, by default for twice the time to the last.
 */
net_status neti_fit_options(net_run_options *options, const net_network *network, net_diag *diag);

#endif
