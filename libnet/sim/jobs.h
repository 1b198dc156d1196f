/* The queueing engine: one replication of the jobs of a queueing network. */
#ifndef LIBNET_JOBS_H
#define LIBNET_JOBS_H

#include <trunkline/queueing.h>

/* A choice of the next step. Outcome `count` leaves the network. */
typedef struct neti_fork {
    const net_branch *branches;
    uint32_t count;
    net_alias alias; /* without cells if the outcome is always 0 */
} neti_fork;

/* What all replications share. */
typedef struct neti_job_layout {
    const net_queueing *q;
    const net_solution *estimate;
    neti_fork *entries; /* by chain; for a closed one, where its jobs are put at first */
    neti_fork *onward;  /* by step */
} neti_job_layout;

/* After the warm-up. */
typedef struct neti_step_tally {
    double area; /* of its number of jobs over time */
    double work; /* that arrived */
    double arrived, departed, left_network;
} neti_step_tally;

typedef struct neti_job_run {
    uint64_t seed, number;
    double warmup, duration;
    neti_step_tally *steps;
    double *occupied; /* by queue: the time for which it was not empty */
    double events;
} neti_job_run;

bool neti_job_layout_make(neti_job_layout *layout, const net_queueing *q,
                          const net_solution *estimate, net_arena *arena);

/* Fills in the run's tallies. */
net_status neti_run_jobs(const neti_job_layout *layout, neti_job_run *run);

#endif
