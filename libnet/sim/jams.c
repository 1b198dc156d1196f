/* The store of jobs, and the faults that only a look at all of them shows. */
#include <stdlib.h>

#include "jobs.h"

typedef struct cursor {
    const neti_floor *e;
    size_t block, at;
} cursor;

static neti_job *next_job(cursor *c)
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

void neti_trace_job(const neti_floor *e, const neti_job *job, const char *event, const char *name,
                    double value)
{
    const net_trace_row row = {e->now, event, (double)job->serial, e->q->steps[job->step].name,
                               name,   value};
    e->run.tracer->write(e->run.tracer, &row);
}

void neti_job_fault(neti_floor *e, const neti_job *job, const char *format, ...)
{
    if (e->run.status != NET_OK)
        return;
    const net_step *step = job ? &e->q->steps[job->step] : NULL;
    const net_chain *chain = &e->q->chains[step ? step->chain : e->current_chain];
    net_text text = {0};
    if (step)
        net_text_printf(&text, "step \"%s\": job %s of ", step->name,
                        net_format_result((double)job->serial).text);
    net_text_printf(&text, "chain \"%s\" at %s s in replication %s: ", chain->name,
                    net_format_digits(e->now, 9).text,
                    net_format_result((double)e->run.number + 1).text);
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&text, format, arguments);
    va_end(arguments);
    e->run.status = net_error(&e->run.diag, (step ? step->record : chain->record)->origin, "%s",
                              net_text_string(&text));
    if (job)
        neti_trace(e, job, "fault", "", NAN);
    net_text_free(&text);
}

/* Names the longest-waiting job at the step that has the most. */
void neti_report_growth(neti_floor *e)
{
    size_t *counts = NET_NEW(&e->run.arena, size_t, e->q->step_count);
    const neti_job *named = NULL;
    cursor c = {.e = e};
    for (const neti_job *j; counts && (j = next_job(&c));)
        counts[j->step]++;
    c = (cursor){.e = e};
    for (const neti_job *j; counts && (j = next_job(&c));)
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
        neti_report_growth(e);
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

static net_id awaited_queue(const neti_floor *e, neti_job *j)
{
    const neti_holding *request =
        j->state == NETI_AWAITS_TOKENS ? neti_luggage_of(j)->holdings : NULL;
    return request ? request->queue : e->q->steps[j->step].queue;
}

static bool has_live_relative(neti_job *j)
{
    neti_job *head = neti_family_head(j);
    for (neti_job *child = neti_luggage_of(head)->child; child;
         child = neti_luggage_of(child)->elder)
        if (child->live)
            return true;
    return head->live;
}

/* One pass. A job is live if what it waits for may yet come from a live job; `yields` is by queue.
 */
static bool spread_life(const neti_floor *e, bool *yields, const bool *replenished)
{
    bool changed = false;
    cursor c = {.e = e};
    for (neti_job *j; (j = next_job(&c));) {
        if (j->live)
            continue;
        const net_id queue = j->state == NETI_AWAITS_RELATIVES ? NET_NONE : awaited_queue(e, j);
        j->live = queue == NET_NONE ? has_live_relative(j) : yields[queue];
        if (j->state == NETI_AWAITS_TOKENS && !replenished[queue])
            j->live &= neti_luggage_of(j)->holdings->tokens <=
                       e->stations[queue].in_use + e->stations[queue].free + 1e-9;
        if (j->live && j->server != NET_NONE)
            yields[e->q->steps[j->server].queue] = true;
        for (const neti_holding *h = j->live && e->has_luggage ? neti_luggage_of(j)->holdings
                                                               : NULL;
             h; h = h->next)
            yields[h->queue] = true;
        changed |= j->live;
    }
    return changed;
}

/* Some step may make its tokens, or take them from a job that is stuck. */
static void mark_replenished(const net_queueing *q, bool *replenished)
{
    for (const net_step *step = q->steps; step < q->steps + q->step_count; step++)
        for (uint32_t a = 0; a < step->action_count; a++) {
            const net_action *action = &step->actions[a];
            for (uint32_t i = 0; (action->deed == NET_DO_CREATE || action->deed == NET_DO_TAKE) &&
                                 (i < action->target.count || i == 0);
                 i++)
                replenished[action->target.ids ? action->target.ids[i] : action->target.id] = true;
        }
}

static double stuck_since(const neti_job *j)
{
    return j->state == NETI_AWAITS_ROOM ? j->work : j->since;
}

static void report_deadlock(neti_floor *e)
{
    neti_job *first = NULL;
    size_t stuck = 0;
    cursor c = {.e = e};
    for (neti_job *j; (j = next_job(&c));) {
        stuck += !j->live;
        if (!j->live && j->state != NETI_AT_QUEUE &&
            (!first || stuck_since(j) < stuck_since(first)))
            first = j;
    }
    if (!first)
        return;
    e->now = stuck_since(first);
    const neti_holding *request =
        first->state == NETI_AWAITS_TOKENS ? neti_luggage_of(first)->holdings : NULL;
    const neti_job_station *pool = request ? &e->stations[request->queue] : NULL;
    if (pool && request->tokens > pool->in_use + pool->free + 1e-9)
        neti_job_fault(e, first, "deadlock: it asks for %s tokens of \"%s\", which has %s in all",
                       net_format_result(request->tokens).text, pool->queue->name,
                       net_format_result(pool->in_use + pool->free).text);
    else if (first->state == NETI_AWAITS_RELATIVES)
        neti_job_fault(e, first, "deadlock: it waits for ever for its relatives; %zu job%s stuck",
                       stuck, stuck == 1 ? " is" : "s are");
    else
        neti_job_fault(e, first, "deadlock: it waits for ever for %s \"%s\"; %zu job%s stuck",
                       first->state == NETI_AWAITS_ROOM ? "room in" : "tokens of",
                       e->q->queues[awaited_queue(e, first)].name, stuck,
                       stuck == 1 ? " is" : "s are");
}

void neti_seek_deadlock(neti_floor *e)
{
    if (!e->q->extension || e->run.status != NET_OK)
        return;
    net_arena arena = {0};
    bool *yields = NET_NEW(&arena, bool, e->q->queue_count);
    bool *replenished = NET_NEW(&arena, bool, e->q->queue_count);
    cursor c = {.e = e};
    for (neti_job *j; (j = next_job(&c));)
        j->live = false;
    if (!arena.failed && isfinite(neti_event_real_time(neti_events_first(&e->timers))))
        mark_replenished(e->q, replenished);
    for (net_id k = 0; !arena.failed && k < e->q->queue_count; k++)
        yields[k] = replenished[k] || e->stations[k].serving.count;
    while (!arena.failed && spread_life(e, yields, replenished))
        continue;
    if (arena.failed)
        e->run.status = NET_NO_MEMORY;
    else
        report_deadlock(e);
    net_arena_free(&arena);
}
