/* The analyst's level of a model: queues, chains of jobs, and the steps that they take. */
#ifndef TRUNKLINE_QUEUEING_H
#define TRUNKLINE_QUEUEING_H

#include <trunkline/routing.h>

typedef enum net_service_order {
    NET_FCFS,
    NET_PS,
    NET_LCFS,
    NET_DELAY,
    NET_BY_PRIORITY
} net_service_order;

typedef struct net_queue {
    const char *name;
    net_service_order order;
    bool preemptive;
    double servers;
    const double *rates; /* NULL unless it is load-dependent */
    uint32_t rate_count;
} net_queue;

/* The work that a queue does in a second with this many jobs, at least 1. */
static inline double net_queue_speed(const net_queue *queue, double jobs)
{
    if (queue->rates)
        return queue->rates[jobs < queue->rate_count ? (size_t)jobs - 1 : queue->rate_count - 1];
    return queue->order == NET_DELAY || jobs < queue->servers ? jobs : queue->servers;
}

typedef struct net_branch {
    net_id to;
    double probability;
} net_branch;

typedef struct net_branches {
    net_branch *items;
    uint32_t count;
    double rest; /* what their probabilities leave of 1 */
} net_branches;

typedef struct net_chain {
    const char *name;
    bool open;
    bool by_visits; /* it has no routing, only visits */
    double population;
    double arrivals;
    net_dist interarrival;
    net_branches start;
    double priority;
} net_chain;

typedef struct net_step {
    const char *name;
    net_id chain, queue;
    net_id stay;
    net_dist service;
    double priority;
    double visits; /* for each job of an open chain, or each cycle of a closed one */
    net_branches next;
} net_step;

/* All of one chain's steps at one queue. */
typedef struct net_stay {
    net_id chain, queue;
    uint32_t step_count;
    double visits;
    double demand; /* the sum of visits x mean service */
} net_stay;

/* Queues, chains and steps have the positions of their records. Stays are in order of chain. */
typedef struct net_queueing {
    const net_model *model;
    net_queue *queues;
    net_chain *chains;
    net_step *steps;
    net_stay *stays;
    uint32_t queue_count, chain_count, step_count, stay_count;
    net_groups chain_steps, queue_steps;
    net_id *first_stay; /* by chain, and one more */
    net_arena arena;
} net_queueing;

/* Checks the records, reporting all problems, and solves the routing for the visits. It borrows
 * from the model. Free it whatever the status. */
net_status net_queueing_build(net_queueing *queueing, const net_model *model, net_diag *diag);
void net_queueing_free(net_queueing *queueing);

/* Adds to `lowered` the queues, chains and steps that stand for a network's links and demands. */
net_status net_lower_links(const net_routes *routes, net_model *lowered, net_diag *diag);

/* What is found of a step, a stay, a queue or a chain. NaN stands for whatever is not known. */
typedef struct net_figures {
    net_estimate utilization, throughput, length, response;
    bool unstable;
} net_figures;

typedef struct net_distribution {
    double *probabilities; /* of 0, 1, 2 ... jobs, until those left are under a millionth */
    size_t count;
} net_distribution;

typedef struct net_solution {
    net_method method;
    net_figures *steps, *stays, *queues, *chains;
    net_distribution *distributions; /* by queue; a count of 0 where there is none */
    bool unsettled;
    net_text caveats; /* a list of topics, each followed by its warning */
    net_arena arena;
} net_solution;

void net_solution_free(net_solution *solution);

typedef struct net_solve_options {
    net_method method; /* for closed chains; NET_METHOD_COUNT to have it chosen */
    double tolerance;
    bool distributions;
} net_solve_options;

/* Free the solution whatever the status. NET_UNFINISHED if an exact method would cost too much or
 * an iteration does not converge; NET_INVALID if no formula here fits the model. */
net_status net_queueing_solve(const net_queueing *queueing, const net_solve_options *options,
                              net_solution *solution, net_diag *diag);

/* Solves, and appends the results for queues and chains with their bottlenecks and bounds. */
net_status net_report_queueing(const net_queueing *queueing, const net_solve_options *options,
                               net_model *model, net_diag *diag);

#endif
