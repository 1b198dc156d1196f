/* Simulation. */
#ifndef TRUNKLINE_SIMULATE_H
#define TRUNKLINE_SIMULATE_H

#include <stdatomic.h>
#include <trunkline/block.h>
#include <trunkline/media.h>

typedef enum net_intervals {
    NET_REPLICATIONS,
    NET_REGENERATIVE,
    NET_SPECTRAL,
    NET_BATCH
} net_intervals;
#define NET_INTERVAL_METHODS "replications|regenerative|spectral|batch"

/* An event, or a value of a time series, which has the same rows at each time. NaN and "" stand for
 * what does not apply. */
typedef struct net_trace_row {
    double time;
    const char *event; /* or the metric */
    double job;
    const char *step, *name;
    double value;
} net_trace_row;

/* Is shown one replication: the one with a fault, or else the first. Embed it as the first member
 * of whatever keeps the rows. */
typedef struct net_tracer {
    void (*write)(struct net_tracer *tracer, const net_trace_row *row);
    double from;
    double every; /* for a time series; NaN for events, or where there are none to have it chosen */
    bool series;  /* set before the first row */
    bool full;    /* it wants no more */
} net_tracer;

/* Whatever is NaN or 0 is chosen for the caller. The results depend on everything but `threads`. */
typedef struct net_run_options {
    uint64_t seed;
    double confidence;
    size_t replications;
    double duration;   /* of each replication, warm-up included */
    double warmup;     /* may be 0; NaN to have it chosen */
    double precision;  /* relative half-width of the mean delay */
    double max_events; /* over all replications and trial runs */
    size_t threads;
    net_intervals intervals; /* all but the first come from one run */
    double resolution;       /* of the fluid engine; may be 0 */
    const char *watched;     /* the queue whose response the precision is of */
    bool distributions;
    net_tracer *tracer;
    const atomic_bool *interrupt; /* once it is set, a run ends with what it has */
} net_run_options;

#define NET_MOST_REPLICATIONS 100000
#define NET_DEFAULT_PRECISION 0.01
#define NET_DEFAULT_EVENTS 1e8
#define NET_EVENTS_FOR_PRECISION 2e9 /* the default budget once a precision is asked for */

/* Simulates every message, under any flow control, and appends the results for links, demands and
 * the network. A run that is too short succeeds, with its results marked unsettled. After a
 * deadlock the results give its time and nodes in place of averages. */
net_status net_simulate_packets(const net_network *network, const net_run_options *options,
                                net_model *model, net_diag *diag);
/* Likewise for traffic as a fluid, and for the network as levels and rates. */
net_status net_simulate_fluid(const net_network *network, const net_run_options *options,
                              net_model *model, net_diag *diag);
net_status net_simulate_dynamics(const net_network *network, const net_run_options *options,
                                 net_model *model, net_diag *diag);

net_status net_simulate_calls(const net_network *network, const net_run_options *options,
                              net_model *model, net_diag *diag);

/* Likewise for the jobs of a queueing network, and for the one that a multimedia network lowers to.
 */
net_status net_simulate_queueing(const net_queueing *queueing, const net_run_options *options,
                                 net_model *model, net_diag *diag);
net_status net_simulate_media(const net_media *media, const net_run_options *options,
                              net_model *model, net_diag *diag);

#endif
