/* The analyst's level of a model: queues, chains of jobs, and the steps that they take. */
#ifndef TRUNKLINE_QUEUEING_H
#define TRUNKLINE_QUEUEING_H

#include <trunkline/program.h>
#include <trunkline/routing.h>

typedef enum net_service_order {
    NET_FCFS,
    NET_PS,
    NET_LCFS,
    NET_DELAY,
    NET_BY_PRIORITY,
    NET_ROUND_ROBIN
} net_service_order;

typedef struct net_queue {
    const char *name;
    const net_record *record;
    net_service_order order;
    bool preemptive;
    bool blocks;  /* when it has no room */
    bool passive; /* it has tokens in place of servers */
    bool overtake;
    double servers, tokens;
    double room; /* INFINITY if unlimited */
    double quantum, overhead;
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

typedef struct net_chain {
    const char *name;
    const net_record *record;
    bool open;
    bool by_visits; /* it has no routing, only visits */
    double population;
    double arrivals; /* NaN with a `spacing` */
    net_dist interarrival;
    net_program spacing; /* in place of that, if it varies */
    net_branches start;
    net_branches place; /* with numbers of jobs for probabilities */
    double priority;
} net_chain;

typedef enum net_variable_scope {
    NET_GLOBAL,
    NET_OF_EACH_CHAIN,
    NET_OF_EACH_JOB
} net_variable_scope;

typedef struct net_variable {
    const char *name;
    net_variable_scope scope;
    uint32_t slot; /* among those of its scope */
    double initial;
} net_variable;

/* In place of a step: out of the network. */
#define NET_EXIT (NET_NONE - 1)

/* A variable, queue, chain or step; or with `ids`, the one of those that `index` picks, from 1. */
typedef struct net_reference {
    net_id id;
    uint32_t count;
    const net_id *ids;
    net_program index;
} net_reference;

typedef enum net_topic {
    NET_ASK_VARIABLE,
    NET_ASK_CLOCK,
    NET_ASK_JOB,
    NET_ASK_DRAW,
    NET_ASK_UNIFORM,
    NET_ASK_INTEGER,
    NET_ASK_LENGTH,
    NET_ASK_FREE,
    NET_ASK_HELD,
    NET_ASK_JOBS,
    NET_ASK_RELATIVES,
    NET_ASK_RATE
} net_topic;

/* What a program may ask of the simulator. */
typedef struct net_question {
    net_topic topic;
    net_reference subject;
    const net_dist *dist;
    const char *stream; /* the name of its random numbers, if it draws */
} net_question;

typedef enum net_deed {
    NET_DO_SERVE,
    NET_DO_FUSE,
    NET_DO_ASSIGN,
    NET_DO_SET_RATE,
    NET_DO_ALLOCATE,
    NET_DO_TAKE,
    NET_DO_GIVE,
    NET_DO_RELEASE,
    NET_DO_DESTROY,
    NET_DO_CREATE,
    NET_DO_SPLIT,
    NET_DO_FISSION,
    NET_DO_GO
} net_deed;

typedef struct net_action {
    net_deed deed;
    net_reference target;
    net_program amount; /* a value, a number of tokens or jobs, or a probability; may be none */
} net_action;

typedef struct net_step {
    const char *name;
    const net_record *record;
    net_id chain;
    net_id queue, stay; /* NET_NONE if it is served nowhere */
    net_id overflow;
    net_dist service;
    double priority;
    net_program timing, ranking; /* in place of those two, if they vary */
    double visits;               /* for each job of an open chain, or each cycle of a closed one */
    net_branches next;
    const net_action *actions;
    const net_action *routes; /* in place of `next`, if that varies */
    uint32_t action_count, route_count;
} net_step;

/* All of one chain's steps at one queue. */
typedef struct net_stay {
    net_id chain, queue;
    uint32_t step_count;
    double visits;
    double demand; /* the sum of visits x mean service */
} net_stay;

/* Without submodels or arrays, queues, chains and steps have the positions of their records. Stays
 * are in order of chain. */
typedef struct net_queueing {
    const net_model *model;
    net_queue *queues;
    net_chain *chains;
    net_step *steps;
    net_stay *stays;
    uint32_t queue_count, chain_count, step_count, stay_count;
    net_variable *variables;
    net_question *questions;
    uint32_t variable_count, question_count;
    uint32_t slot_counts[NET_OF_EACH_JOB + 1];
    /* The first record, and its key, that only a simulation can honour. NULL if there is none, and
     * only then are the visits solved from the routing. */
    const net_record *extension;
    net_key extension_key;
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

/* What only a simulation finds. */
typedef struct net_details {
    net_estimate loss, tokens, tokens_in_use;
    net_estimate response_sd, response_p50, response_p95, response_p99, length_sd;
    double response_max, length_p95, length_max, unfinished;
} net_details;

/* What is found of a step, a stay, a queue or a chain. NaN stands for whatever is not known. */
typedef struct net_figures {
    net_estimate utilization, throughput, length, response;
    bool unstable;
    const net_details *details; /* or NULL */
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
