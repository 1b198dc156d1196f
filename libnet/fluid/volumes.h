/* What the fluid and dynamics engines measure of a network, in bits, and the results made of it. */
#ifndef LIBNET_FLUID_VOLUMES_H
#define LIBNET_FLUID_VOLUMES_H

#include "libnet/model/writing.h"
#include "libnet/traffic/sources.h"
#include "libnet/traffic/timeline.h"

/* All since the section opened. */
typedef struct neti_link_volume {
    double offered, lost, served;
    double area; /* under the backlog */
    double peak_load, peak_backlog;
    double least, most; /* utilization in the last quarter, where the engine keeps it */
} neti_link_volume;

typedef struct neti_demand_volume {
    double offered, refused, delivered, lost;
    double timed, age, squared_age; /* the bits whose delays are known, and sums over them */
    double waiting_area;            /* outside the network */
} neti_demand_volume;

/* Since the run began. */
typedef struct neti_balance {
    double offered, delivered, lost, in_flight;
} neti_balance;

/* The first member of an engine's state. */
typedef struct neti_volume_run {
    neti_run run;
    neti_link_volume *links;     /* by arc */
    neti_link_volume *nodes;     /* NULL if they hold nothing */
    neti_demand_volume *demands; /* and one more, for what cannot be told apart */
    neti_balance balance;
    const char *jammed; /* a node that has come to refuse everything, or NULL */
} neti_volume_run;

/* The first member of the simulation's state. */
typedef struct neti_volumes {
    neti_control control;
    neti_timeline timeline;
    net_method method;
    double resolution;
    bool steady;        /* long-run means are wanted */
    const bool *pooled; /* by demand: its deliveries cannot be told apart; may be NULL */
} neti_volumes;

/* False when memory runs out. */
bool neti_volumes_start(neti_volume_run *run, const net_network *network);
/* Adds the section's volumes to the balance, and starts them afresh. */
void neti_volumes_open(neti_volume_run *run, const net_network *network);

/* Completes an engine with its sheet. */
void neti_volumes_equip(neti_engine *engine);

/* Writes all but the engine's own warnings. */
void neti_write_volumes(neti_results *results, const neti_volumes *volumes);

#endif
