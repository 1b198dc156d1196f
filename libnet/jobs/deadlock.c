/* Finds jobs that can never move again. */
#include "jobs.h"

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
    neti_job_cursor c = {.e = e};
    for (neti_job *j; (j = neti_next_job(&c));) {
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
    neti_job_cursor c = {.e = e};
    for (neti_job *j; (j = neti_next_job(&c));) {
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
    neti_job_cursor c = {.e = e};
    for (neti_job *j; (j = neti_next_job(&c));)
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
