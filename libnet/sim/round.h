/* A round: a set of replications of one length, and what they measured together. */
#ifndef LIBNET_ROUND_H
#define LIBNET_ROUND_H

#include <trunkline/simulate.h>

#include "packet.h"

enum { NETI_USUAL_REPLICATIONS = 10 };

/* Of a whole arc, or of one lane. */
typedef struct neti_queue_measures {
    net_ratio load, utilization, throughput, length, response, loss;
} neti_queue_measures;

typedef struct neti_demand_measures {
    net_ratio throughput, delay, loss;
} neti_demand_measures;

typedef struct neti_round {
    size_t replications;
    double duration, warmup;

    neti_queue_measures *arcs, *lanes;
    neti_demand_measures *demands;
    neti_demand_measures network;
    net_ratio steady_delay; /* over the demands that meet no overloaded link */
    net_ratio hops;
    net_estimate *delay_p95; /* by demand */
    neti_counts counts;
    double t; /* Student's, for the intervals */
    net_arena arena;
} neti_round;

/* The first three fields say what to run. Free round->arena whatever the status. */
net_status neti_round_run(neti_round *round, const neti_layout *layout,
                          const net_run_options *options, net_diag *diag);

/* What the sequence of rounds came to. */
typedef struct neti_outcome {
    double events;    /* in all rounds */
    double precision; /* reached */
    double target;    /* NaN if there was none */
    bool exhausted;   /* the budget ended the run */
} neti_outcome;

net_status neti_write_packet_results(const neti_round *round, const neti_layout *layout,
                                     const net_run_options *options, const neti_outcome *outcome,
                                     net_model *model, net_diag *diag);

#endif
