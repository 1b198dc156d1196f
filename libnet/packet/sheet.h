/* The packet engine's sheet: what the sections of a round measured together. */
#ifndef LIBNET_PACKET_SHEET_H
#define LIBNET_PACKET_SHEET_H

#include "packet.h"

/* Of a whole arc, or of one lane. */
typedef struct neti_queue_measures {
    net_ratio load, utilization, throughput, length, response, loss;
} neti_queue_measures;

typedef struct neti_demand_measures {
    net_ratio throughput, delay, loss;
} neti_demand_measures;

typedef struct neti_round {
    neti_sheet sheet;
    neti_queue_measures *arcs, *lanes;
    neti_demand_measures *demands;
    neti_demand_measures network;
    net_ratio steady_delay; /* over the demands that meet no overloaded link */
    net_ratio hops;
    neti_counts counts;
    uint64_t stored;
    double *overloaded; /* by step: 1 if an overloaded link lies ahead */
    /* Sections are sampled in groups. Group g keeps demand d's samples at samples[g *
     * first_sample[demands] + first_sample[d]], and their number at sample_counts[g * demands + d].
     */
    size_t groups, demand_count;
    size_t *first_sample;
    uint32_t *strides, *sample_counts;
    float *samples, *pooled;
} neti_round;

/* The whole engine. */
neti_engine neti_round_engine(void);

/* `t` is Student's, for the number of groups. */
net_estimate neti_round_percentile(const neti_round *round, net_id demand, double t);

net_status neti_write_packet_results(const neti_packets *packets, net_model *model, net_diag *diag);

#endif
