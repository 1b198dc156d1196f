/* The state of solving a queueing network, shared by the parts of the solver. */
#ifndef LIBNET_ANALYSIS_H
#define LIBNET_ANALYSIS_H

#include "closed.h"
#include "libnet/model/writing.h"

typedef struct neti_analysis {
    const net_queueing *q;
    const net_solve_options *options;
    net_solution *solution;
    net_diag *diag;
    neti_station *stations; /* by queue */
    double *closed_jobs;    /* by queue: the most that can be there */
    net_arena arena;
} neti_analysis;

/* Allocates the figures, all unknown. */
bool neti_solution_init(net_solution *solution, const net_queueing *q);
void neti_add_caveat(net_solution *solution, const char *topic, const char *format, ...)
    NET_PRINTF(3, 4);

void neti_name_unstable(net_solution *solution, const net_queueing *q, const char *consequence);

/* A closed chain that starts at a delay is thinking there, which is no part of its response. */
static inline bool neti_step_thinks(const net_queueing *q, net_id step)
{
    const net_chain *chain = &q->chains[q->steps[step].chain];
    return !chain->open && q->steps[step].queue != NET_NONE &&
           q->queues[q->steps[step].queue].order == NET_DELAY && chain->start.count &&
           chain->start.items[0].to == step;
}

/* An open step's arrivals a second; 0 for a closed one. */
static inline double neti_open_flow(const net_queueing *q, const net_step *step)
{
    return q->chains[step->chain].arrivals * step->visits;
}

/* Whether open work that is served before a step, or on equal terms, is too much for its queue. */
bool neti_step_is_unstable(const net_queueing *q, const net_step *step, double queue_load);

/* The name of a queue whose `rates` fall somewhere, or NULL. Such a network may have two regimes.
 */
const char *neti_slowing_queue(const net_queueing *q);

/* NULL if the queue has product form; otherwise the reason. */
const char *neti_product_form_fault(const net_queueing *q, net_id queue);

/* These two set each step's throughput and response, and the solution's method. The closed solver
 * only estimates them, whatever the model, if `roughly`. */
net_status neti_solve_open(neti_analysis *analysis);
net_status neti_solve_closed(neti_analysis *analysis, bool roughly);

/* For planning a simulation: a rough solution of any model. */
net_status neti_estimate(const net_queueing *queueing, net_solution *solution, net_diag *diag);

/* What the bounds of every chain depend on. */
typedef struct neti_limits {
    double *open_loads; /* by queue */
    double closed_jobs;
    bool product_form;
} neti_limits;

bool neti_limits_find(neti_limits *limits, const net_queueing *q, net_arena *arena);
/* Adds the chain's bottleneck and asymptotic bounds to the current result. */
void neti_result_bounds(neti_results *results, const net_queueing *q, net_id chain,
                        const neti_limits *limits);

/* Parts of writing a solution, which the multimedia results share. */
void neti_result_figures(neti_results *results, const net_figures *figures, bool unsettled);
void neti_write_distribution(neti_results *results, const net_distribution *distribution,
                             const char *name, const char *class_name);
void neti_write_caveats(neti_results *results, const net_solution *solution);
void neti_result_start_whole(neti_results *results, const net_queueing *q,
                             const net_solution *solution);
/* Writes queues, steps and chains, and starts the result for the whole. */
void neti_write_solution(neti_results *results, const net_queueing *q,
                         const net_solution *solution);

/* The caveat for a `fault` from neti_product_form_fault. */
void neti_note_approximation(net_solution *solution, const char *queue, const char *fault);

#endif
