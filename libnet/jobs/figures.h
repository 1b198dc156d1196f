/* The queueing engine's sheet, and the figures that come from it. */
#ifndef LIBNET_JOBS_FIGURES_H
#define LIBNET_JOBS_FIGURES_H

#include "jobs.h"
#include "libnet/model/writing.h"

typedef enum neti_spread {
    NETI_TIME_SD,
    NETI_TIME_P50,
    NETI_TIME_P95,
    NETI_TIME_P99,
    NETI_LENGTH_SD,
    NETI_SPREADS
} neti_spread;

/* Of whatever has a meter. */
typedef struct neti_gauge {
    neti_meter pooled;
    net_ratio spreads[NETI_SPREADS]; /* each section's own */
    double unfinished;               /* summed over the runs */
} neti_gauge;

/* Of a step, a stay, a queue or a chain, at the position of its figures in a solution. */
typedef struct neti_measures {
    net_ratio utilization, throughput, length, response, loss;
    net_ratio offered; /* the utilization that the work accepted would make */
    net_ratio tokens, in_use;
    net_ratio passed;  /* of an open chain: the part of its jobs that does not pile up */
    neti_gauge *gauge; /* or NULL */
} neti_measures;

typedef struct neti_job_sheet {
    neti_sheet sheet;
    neti_measures *steps, *stays, *queues, *chains;
    size_t count; /* of those */
    struct neti_sums *sums;
    net_ratio *means; /* of the variables' cells */
    double *finals;
    net_ratio response, throughput; /* that the precision is of */
    net_ratio passed;               /* of all the open chains that theory does not call unstable */
} neti_job_sheet;

/* The first member of the simulation's state. */
typedef struct neti_job_measuring {
    neti_job_layout layout;
    net_id watched; /* a queue, or NET_NONE */
} neti_job_measuring;

void neti_prepare_job_sheet(const neti_control *control, neti_sheet *sheet);
void neti_measure_jobs(neti_control *control, neti_sheet *sheet, neti_run *run);

/* Fills in a new solution, with the lengths' distributions if they are wanted. */
void neti_find_figures(const neti_job_sheet *sheet, const net_queueing *q, bool distributions,
                       net_solution *solution);
/* The results that a solution has no place for: variables, and with `distributions` those of times.
 */
void neti_write_extras(neti_results *results, const neti_job_sheet *sheet, const net_queueing *q,
                       bool distributions);

static inline bool neti_is_stopwatch(const net_queue *queue)
{
    return queue->passive && isinf(queue->tokens);
}

#endif
