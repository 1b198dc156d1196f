/* A network under flow control as Ramamurthy models it (1983, section 2.2). Each demand is a closed
 * chain of its window's tokens, which wait at a token queue for messages. Queues have no limit;
 * instead each is slowed by the probability that the node after it is full. */
#ifndef LIBNET_FLOW_H
#define LIBNET_FLOW_H

#include <trunkline/block.h>

#include "libnet/model/writing.h"
#include "libnet/queueing/closed.h"

typedef enum neti_place_kind {
    NETI_AT_LINK,
    NETI_AT_EXIT,
    NETI_AT_SOURCE,
    NETI_AT_ACCESS,
    NETI_IN_FLIGHT
} neti_place_kind;

/* What a station stands for. */
typedef struct neti_place {
    neti_place_kind kind;
    net_id arc;
    net_id node; /* whose buffers it uses, or NET_NONE */
} neti_place;

/* What a visit stands for. */
typedef struct neti_flow_hop {
    double service;
    net_id into;   /* the node that may refuse it afterwards, or NET_NONE */
    bool external; /* the message entered the network at this node */
} neti_flow_hop;

/* What a chain stands for: the demands that share one window. */
typedef struct neti_circuit {
    net_id owner;
    double arrivals;
    uint32_t first_inside; /* of its visits; before it come the token queue and any access queue */
    double propagation, ack_time; /* which make up its one visit in flight */
} neti_circuit;

/* What the acknowledgements meet on an arc. */
typedef struct neti_return {
    double rate, bits, load;
    double ahead; /* the work before a newcomer: a message in progress, and acknowledgements */
} neti_return;

/* What becomes of a demand's messages outside the network. */
typedef struct neti_entry {
    double throughput, wait;
} neti_entry;

typedef struct neti_flow {
    const net_routes *routes;
    const net_network *n;
    net_block_options options;
    neti_closed closed;
    neti_place *places;
    neti_flow_hop *hops;
    neti_circuit *circuits;
    net_groups station_visits, node_stations;
    net_groups sharers;      /* by owner: the demands with traffic that use its tokens */
    double *transit, *input; /* blocking, by node */
    double *busy;            /* by station */
    neti_return *returns;    /* by arc; NULL without acknowledgements */
    neti_entry *entries;     /* by demand */
    double *ack_waits;       /* by visit: on the way back over its link */
    double *scratch;         /* by visit */
    net_arena arena;
} neti_flow;

/* Free flow->arena whatever the status. */
net_status neti_flow_build(neti_flow *flow, const net_routes *routes,
                           const net_block_options *options, net_diag *diag);
/* Also settles options.method. */
net_status neti_flow_solve(neti_flow *flow, net_diag *diag);

/* Each of the chain's sharers has this one's flow control. */
static inline const net_demand *neti_flow_demand(const neti_flow *flow, net_id chain)
{
    return &flow->n->demands[flow->circuits[chain].owner];
}

static inline const net_class *neti_flow_class(const neti_flow *flow, net_id chain)
{
    return &flow->n->classes[neti_flow_demand(flow, chain)->class_id];
}

/* Both return the first of a list, and set `end`. */
static inline const net_id *neti_sharers(const neti_flow *flow, net_id chain, const net_id **end)
{
    *end = flow->sharers.items + flow->sharers.start[flow->circuits[chain].owner + 1];
    return flow->sharers.items + flow->sharers.start[flow->circuits[chain].owner];
}

static inline const net_id *neti_visits_at(const neti_flow *flow, net_id station,
                                           const net_id **end)
{
    *end = flow->station_visits.items + flow->station_visits.start[station + 1];
    return flow->station_visits.items + flow->station_visits.start[station];
}

/* From entering the network to delivery. */
double neti_flow_delay(const neti_flow *flow, net_id chain);

typedef struct neti_flow_totals {
    double offered, refused, throughput;
    double inside, outside; /* messages */
} neti_flow_totals;

neti_flow_totals neti_flow_sum(const neti_flow *flow);

/* Moves the acknowledgements' loads and times towards what the throughputs give, and returns how
 * far off they were. */
double neti_update_acks(const neti_flow *flow);
/* An arc that acknowledgements without a window overload, or NET_NONE. */
net_id neti_swamped_by_acks(const neti_flow *flow);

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
    const double own = flow->closed.throughputs[v->chain] * v->demand;
    return flow->places[v->station].kind == NETI_IN_FLIGHT
               ? v->demand
               : v->demand / neti_capacity_left(flow->busy[v->station], own);
}

/* A chain's stations from visit `first` on, as one server. */
typedef struct neti_equivalent {
    const neti_flow *flow;
    uint32_t first, end;
    uint32_t jobs;
    double rate; /* with that many inside */
    double scv;  /* of the times between departures */
} neti_equivalent;

/* It starts without jobs, and uses the flow's scratch. */
neti_equivalent neti_equivalent_open(const neti_flow *flow, net_id chain, uint32_t first);
void neti_equivalent_add_job(neti_equivalent *server);

/* For a chain whose messages wait for tokens: sets its sharers' entries, and returns the throughput
 * that they come to. NaN if the numbers go out of range. */
double neti_solve_waiting(const neti_flow *flow, net_id chain, bool *no_memory);
/* Moves throughput and waiting between the entries of a chain's sharers, for those that preempt. */
net_status neti_solve_preemption(const neti_flow *flow, net_id chain);

/* Appends a cycle of nodes that may fill with messages for each other, if there is one. */
void neti_find_deadlock(const neti_flow *flow, net_text *cycle);

/* Warns of the parts of the model that Ramamurthy's leaves out. */
void neti_warn_of_assumptions(neti_results *results, const net_routes *routes);

#endif
