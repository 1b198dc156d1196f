/* A network under flow control as Ramamurthy models it (1983, section 2.2). Each demand is a closed
 * chain of its window's tokens, which wait at a token queue for messages. Queues have no limit;
 * instead each is slowed by the probability that the node after it is full. */
#ifndef LIBNET_FLOW_H
#define LIBNET_FLOW_H

#include <trunkline/block.h>

#include "libnet/queueing/closed.h"

typedef enum neti_place_kind {
    NETI_AT_LINK,
    NETI_AT_EXIT,
    NETI_AT_SOURCE,
    NETI_IN_FLIGHT
} neti_place_kind;

/* What a station stands for. */
typedef struct neti_place {
    neti_place_kind kind;
    net_id arc;
    net_id node; /* whose buffers it uses, or NET_NONE */
} neti_place;

/* What a visit stands for. */
typedef struct neti_hop {
    double service;
    net_id into;   /* the node that may refuse it afterwards, or NET_NONE */
    bool external; /* the message entered the network at this node */
} neti_hop;

/* A chain's first visit is to its token queue. */
typedef struct neti_flow {
    const net_routes *routes;
    const net_network *n;
    neti_closed closed;
    neti_place *places;
    neti_hop *hops;
    net_id *demands; /* by chain */
    net_groups station_visits, node_stations;
    double *transit, *input; /* blocking, by node */
    double *busy;            /* by station */
    net_arena arena;
} neti_flow;

/* Free flow->arena whatever the status. */
net_status neti_flow_build(neti_flow *flow, const net_routes *routes, net_diag *diag);

static inline const net_demand *neti_flow_demand(const neti_flow *flow, net_id chain)
{
    return &flow->n->demands[flow->demands[chain]];
}

/* The operations of one neti_find_overflow. */
double neti_overflow_cost(const neti_flow *flow, net_method method);
/* Each node's probabilities of refusing, given the chains' demands and throughputs.
 * NET_UNFINISHED, without a message, if the numbers go out of range. */
net_status neti_find_overflow(const neti_flow *flow, net_method method, double *transit,
                              double *input);

/* The same without windows, where it also sets the lengths. NET_UNFINISHED if a queue without a
 * limit is overloaded. */
net_status neti_solve_open_nodes(neti_flow *flow, double *transit, double *input);

/* A visit's demand on what the other chains leave of its station. */
static inline double neti_slowed_demand(const neti_flow *flow, const neti_visit *v)
{
    const double others = flow->busy[v->station] - flow->closed.throughputs[v->chain] * v->demand;
    return flow->places[v->station].kind == NETI_IN_FLIGHT ? v->demand
                                                           : v->demand / fmax(1e-6, 1 - others);
}

/* The mean wait outside the network of a chain whose messages wait for admission. */
double neti_admission_delay(const neti_flow *flow, net_id chain, double *scratch);

/* Warns of a cycle of nodes that may fill with messages for each other. */
void neti_warn_of_deadlock(net_results *results, const neti_flow *flow);

#endif
