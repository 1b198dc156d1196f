/* The packet engine under flow control: one replication. */
#ifndef LIBNET_RELAY_ENGINE_H
#define LIBNET_RELAY_ENGINE_H

#include "libnet/sim/control.h"

/* All since the section opened. */
typedef struct neti_port_tally {
    double busy, area, sent, bits;
    double arrived, dropped;
    double acks_arrived, acks_sent;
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

/* The first member of the engine's state. */
typedef struct neti_controlled_run {
    neti_run run;
    neti_port_tally *ports; /* by arc, then each node's exit */
    neti_node_tally *nodes;
    neti_source_tally *sources; /* by demand */
    double deadlock_time;       /* NaN if there was none */
    bool *deadlocked;           /* by node */
} neti_controlled_run;

/* The first member of the simulation's state. */
typedef struct neti_controlled {
    neti_control control;
    const net_routes *routes;
} neti_controlled;

/* All of the engine but its sheet. */
neti_engine neti_controlled_engine(void);

#endif
