/* The store of jobs. */
#include "jobs.h"

neti_job *neti_next_job(neti_job_cursor *c)
{
    for (; c->block < c->e->blocks_of_jobs.count; c->block++, c->at = 0)
        while (c->at < c->e->blocks_of_jobs.items[c->block].count) {
            neti_job *job = (neti_job *)(void *)(c->e->blocks_of_jobs.items[c->block].memory +
                                                 c->e->job_size * c->at++);
            if (job->state != NETI_SPARE)
                return job;
        }
    return NULL;
}

/* Names the longest-waiting job at the step that has the most. */
static void report_growth(neti_floor *e)
{
    size_t *counts = NET_NEW(&e->run.arena, size_t, e->q->step_count);
    const neti_job *named = NULL;
    neti_job_cursor c = {.e = e};
    for (const neti_job *j; counts && (j = neti_next_job(&c));)
        counts[j->step]++;
    c = (neti_job_cursor){.e = e};
    for (const neti_job *j; counts && (j = neti_next_job(&c));)
        if (!named || counts[j->step] > counts[named->step] ||
            (j->step == named->step && j->serial < named->serial))
            named = j;
    if (named)
        neti_job_fault(e, named,
                       "the population grows without bound: %s of its %s jobs are at this step",
                       net_format_human((double)counts[named->step], NET_PLAIN).text,
                       net_format_human((double)e->jobs, NET_PLAIN).text);
    e->run.status = named ? NET_UNFINISHED : NET_NO_MEMORY;
}

static bool add_block(neti_floor *e)
{
    const size_t count = e->jobs < 4096 ? e->jobs + 16 : 4096;
    if (e->jobs >= e->most_jobs) {
        report_growth(e);
        return false;
    }
    char *memory = net_arena_array(&e->run.arena, count, e->job_size);
    if (!memory || !NET_PUSH(e->blocks_of_jobs, (struct neti_job_block){memory, count})) {
        e->run.status = NET_NO_MEMORY;
        return false;
    }
    for (size_t i = count; i-- > 0;) {
        neti_job *job = (neti_job *)(void *)(memory + i * e->job_size);
        job->next = e->spare;
        job->server = NET_NONE;
        e->spare = job;
    }
    return true;
}

neti_job *neti_job_new(neti_floor *e, net_id chain, const neti_job *model)
{
    if (!e->spare && !add_block(e))
        return NULL;
    neti_job *job = e->spare;
    e->spare = job->next;
    e->jobs++;
    job->state = NETI_MOVING;
    job->serial = ++e->streams[chain].serial;
    if (e->has_luggage) {
        const double *values =
            model ? ((const neti_luggage *)(model + 1))->variables : e->job_defaults;
        memset(neti_luggage_of(job), 0, sizeof(neti_luggage));
        memcpy(neti_luggage_of(job)->variables, values,
               e->q->slot_counts[NET_OF_EACH_JOB] * sizeof *values);
    }
    return job;
}
