/* The packet engine under flow control: one replication. */
#ifndef LIBNET_CONTROLLED_H
#define LIBNET_CONTROLLED_H

#include <trunkline/routing.h>

/* All after the warm-up. */
typedef struct neti_port_tally {
    double busy, area, sent, bits;
    double arrived, dropped;
} neti_port_tally;

typedef struct neti_node_tally {
    double transit, transit_refused;
    double full_for_input; /* time */
} neti_node_tally;

typedef struct neti_source_tally {
    double offered, refused, admitted, delivered, dropped;
    double displaced; /* of those refused */
    double delay;
    double waiting_area;
} neti_source_tally;

typedef struct neti_controlled_run {
    uint64_t seed, number;
    double warmup, duration;
    neti_port_tally *ports; /* by arc, then each node's exit */
    neti_node_tally *nodes;
    neti_source_tally *sources; /* by demand */
    double events;
    double deadlock_time; /* NaN if there was none */
    bool *deadlocked;     /* by node */
} neti_controlled_run;

/* NET_UNFINISHED, without a message, if the network comes to hold too many messages. */
net_status neti_run_controlled(const net_routes *routes, neti_controlled_run *run);

#endif
