/* Work on several threads whose outcome does not depend on their number. */
#ifndef TRUNKLINE_PARALLEL_H
#define TRUNKLINE_PARALLEL_H

#include <trunkline/diag.h>

/* `count` tasks. Each does its work in a slot, a workspace that the caller provides, and is then
 * committed from it. Work runs concurrently; commits run one at a time and in order of task.
 * Embed the job as the first member of the struct that holds the slots. */
typedef struct net_job {
    size_t count;
    size_t threads;
    size_t slots; /* from net_job_plan */
    void (*work)(struct net_job *job, size_t task, size_t slot);
    net_status (*commit)(struct net_job *job, size_t task, size_t slot); /* or NULL */
    const char *what; /* the tasks' name in progress reports, or NULL for none */
} net_job;

/* Sets count, threads and slots. More than one slot a thread keeps threads busy when tasks are
 * uneven; one is right when a slot is large. */
void net_job_plan(net_job *job, size_t count, size_t threads, size_t slots_per_thread);

/* Stops at the first commit that fails, and returns its status. `diag` is needed only with `what`.
 */
net_status net_job_run(net_job *job, const net_diag *diag);

#endif
