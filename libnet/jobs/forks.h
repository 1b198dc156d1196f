/* What all replications of a queueing network share. */
#ifndef LIBNET_JOBS_FORKS_H
#define LIBNET_JOBS_FORKS_H

#include "libnet/sim/control.h"

/* A choice of the next step. Outcome `count` leaves the network. */
typedef struct neti_fork {
    const net_branch *branches;
    uint32_t count;
    net_alias alias; /* without cells if the outcome is always 0 */
} neti_fork;

/* The first member of the simulation's state. */
typedef struct neti_job_layout {
    neti_control control;
    const net_queueing *q;
    const net_solution *estimate; /* NULL where theory has none */
    neti_fork *entries;           /* by chain; for a closed one, where its jobs are put at first */
    neti_fork *onward;            /* by step */
} neti_job_layout;

/* The jobs that are there when a run starts. */
double neti_starting_jobs(const net_queueing *q);

/* Fills in the forks. False when memory runs out. */
bool neti_lay_out_forks(neti_job_layout *layout, net_arena *arena);

/* From the estimate: the rate of events, and by queue the warm-up that it needs. */
double neti_forecast_jobs(const net_queueing *q, const net_solution *estimate, double *settling);

#endif
