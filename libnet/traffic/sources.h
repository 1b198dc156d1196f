/* A demand's rate over time: its source's state, its start and stop, and the surges. Each has a
 * random stream of its own, so every engine sees the same bursts. */
#ifndef LIBNET_TRAFFIC_SOURCES_H
#define LIBNET_TRAFFIC_SOURCES_H

#include "libnet/sim/control.h"

typedef struct neti_modulator {
    double rate; /* bit/s */
    double next; /* when that may change */
    double peak;
    double factor, next_factor; /* from start, stop and surges; and when it changes */
    double next_state;
    uint32_t state;
    net_random random;
} neti_modulator;

static inline bool neti_varies(const net_network *network, net_id demand)
{
    return network->demands[demand].source || network->event_count;
}

/* It starts in a state drawn from the long-run distribution. */
void neti_modulator_start(neti_modulator *m, const net_network *network, net_id demand,
                          const neti_run *run);
/* Moves on to m->next. */
void neti_modulator_step(neti_modulator *m, const net_network *network, net_id demand);
/* Whether an arrival of a Poisson stream at the peak rate is one of the demand's. */
bool neti_keeps_arrival(neti_modulator *m, const net_network *network, net_id demand, double now,
                        net_random *random);

/* In the greatest surge: at its peak, and at its mean. */
double neti_peak_arrivals(const net_network *network, net_id demand);
double neti_most_mean_arrivals(const net_network *network, net_id demand);

/* The longest time for which any source remembers its state; 0 without bursts. */
double neti_longest_burst(const net_network *network);

#endif
