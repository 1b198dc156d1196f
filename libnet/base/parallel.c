#include <trunkline/parallel.h>

#include <pthread.h>
#include <stdlib.h>

/* Task i works in slot i % slots, so it may start once task i - slots is committed. */
typedef struct crew {
    net_job *job;
    const net_diag *diag;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool *ready; /* by slot: worked and awaiting its commit */
    size_t started, committed;
    bool committing;
    net_status status;
} crew;

void net_job_plan(net_job *job, size_t count, size_t threads, size_t slots_per_thread)
{
    job->count = count;
    job->threads = threads < count ? threads : count;
    if (job->threads == 0)
        job->threads = 1;
    job->slots = job->threads == 1 ? 1 : job->threads * slots_per_thread;
}

/* Called with the lock held; releases it during each commit. */
static void commit_ready(crew *c)
{
    net_job *job = c->job;
    c->committing = true;
    while (c->status == NET_OK && c->ready[c->committed % job->slots]) {
        const size_t task = c->committed;
        pthread_mutex_unlock(&c->lock);
        const net_status status = job->commit ? job->commit(job, task, task % job->slots) : NET_OK;
        if (job->what)
            net_progress(c->diag, job->what, status == NET_OK ? task + 1 : job->count, job->count);
        pthread_mutex_lock(&c->lock);
        c->ready[task % job->slots] = false;
        c->committed++;
        c->status = status;
        pthread_cond_broadcast(&c->changed);
    }
    c->committing = false;
}

static void *labour(void *argument)
{
    crew *c = argument;
    net_job *job = c->job;
    pthread_mutex_lock(&c->lock);
    while (c->status == NET_OK && c->started < job->count) {
        if (c->started - c->committed == job->slots) {
            pthread_cond_wait(&c->changed, &c->lock);
            continue;
        }
        const size_t task = c->started++;
        pthread_mutex_unlock(&c->lock);
        job->work(job, task, task % job->slots);
        pthread_mutex_lock(&c->lock);
        c->ready[task % job->slots] = true;
        if (!c->committing)
            commit_ready(c);
    }
    pthread_mutex_unlock(&c->lock);
    return NULL;
}

net_status net_job_run(net_job *job, const net_diag *diag)
{
    crew c = {.job = job,
              .diag = diag,
              .lock = PTHREAD_MUTEX_INITIALIZER,
              .changed = PTHREAD_COND_INITIALIZER,
              .ready = calloc(job->slots, sizeof(bool))};
    pthread_t *helpers = calloc(job->threads, sizeof *helpers);
    if (c.ready && helpers) {
        /* A thread that cannot be started only makes the job slower. */
        size_t running = 0;
        while (running + 1 < job->threads && !pthread_create(&helpers[running], NULL, labour, &c))
            running++;
        labour(&c);
        while (running)
            pthread_join(helpers[--running], NULL);
    } else {
        c.status = NET_NO_MEMORY;
    }
    pthread_cond_destroy(&c.changed);
    pthread_mutex_destroy(&c.lock);
    free(helpers);
    free(c.ready);
    return c.status;
}
