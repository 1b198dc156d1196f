/* A round: a set of replications of one length, and what they measured together. */
#ifndef LIBNET_ROUND_H
#define LIBNET_ROUND_H

#include "control.h"
#include "packet.h"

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

net_status neti_write_packet_results(const neti_round *round, const neti_layout *layout,
                                     const neti_control *control, net_model *model, net_diag *diag);

#endif
