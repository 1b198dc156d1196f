/* Passive queues and families of jobs (Sauer and MacNair 1983, sections 3.3 and 3.4). */
#include "jobs.h"

static void change_tokens(const neti_floor *e, neti_job_station *s, double in_use, double free)
{
    neti_tokens_update(s, e->now);
    s->in_use += in_use;
    s->free += free;
}

/* Allows for the rounding of tokens that are not whole. */
static bool fits(const neti_job_station *s, neti_job *j)
{
    return neti_luggage_of(j)->holdings->tokens <= s->free + 1e-9;
}

static void grant(const neti_floor *e, neti_job_station *s, neti_job *j)
{
    const double tokens = neti_luggage_of(j)->holdings->tokens;
    change_tokens(e, s, tokens, -tokens);
    neti_trace(e, j, "allocate", s->queue->name, tokens);
}

static void grant_waiting(neti_floor *e, neti_job_station *s)
{
    neti_job *before = NULL;
    for (neti_job *j = s->line.head, *next;
         j && (fits(s, j) || (s->queue->overtake && s->free > 0)); j = next) {
        next = j->next;
        if (!fits(s, j)) {
            before = j;
            continue;
        }
        *(before ? &before->next : &s->line.head) = next;
        s->line.tail = next ? s->line.tail : before;
        grant(e, s, j);
        neti_make_ready(e, j);
    }
}

/* Behind all of the same priority. */
static void line_up(neti_job_station *s, neti_job *j)
{
    if (!s->line.head || s->line.tail->priority <= j->priority) {
        neti_job_line_append(&s->line, j);
        return;
    }
    neti_job **at = &s->line.head;
    while ((*at)->priority <= j->priority)
        at = &(*at)->next;
    j->next = *at;
    *at = j;
}

/* A step without a queue of its own is measured by the first tokens that it allocates. */
static bool measures_step(const net_step *step, const net_action *action)
{
    return step->queue == NET_NONE &&
           (action == step->actions || action[-1].deed != NET_DO_ALLOCATE);
}

static bool allocate(neti_floor *e, neti_job *j, const net_action *action, net_id queue,
                     double tokens)
{
    neti_job_station *s = &e->stations[queue];
    const neti_stop *stop = &e->stops[j->step];
    neti_holding *h =
        e->spare_holdings ? e->spare_holdings : net_arena_bytes(&e->run.arena, sizeof *h);
    if (!h) {
        e->run.status = NET_NO_MEMORY;
        return false;
    }
    e->spare_holdings = e->spare_holdings ? h->next : NULL;
    *h = (neti_holding){neti_luggage_of(j)->holdings, tokens, e->now, queue,
                        measures_step(stop->step, action) ? j->step : NET_NONE};
    neti_luggage_of(j)->holdings = h;
    neti_meter_enter(s->meter, e->now, &e->run.arena);
    if (h->step != NET_NONE)
        neti_meter_enter(stop->meter, e->now, &e->run.arena);
    if (s->meter->length > e->most_jobs + e->jobs)
        neti_job_fault(e, j, "requests for tokens of \"%s\" pile up, and are never released",
                       s->queue->name);
    j->priority = s->queue->order == NET_BY_PRIORITY ? neti_priority_of(e, j) : 0;
    if (fits(s, j) &&
        (!s->line.head || s->queue->overtake || j->priority < s->line.head->priority)) {
        grant(e, s, j);
        return true;
    }
    neti_trace(e, j, "wait", s->queue->name, tokens);
    j->state = NETI_AWAITS_TOKENS;
    j->since = e->now;
    line_up(s, j);
    return false;
}

void neti_give_up_tokens(neti_floor *e, neti_job *job, net_id queue, bool destroys)
{
    for (neti_holding **at = &neti_luggage_of(job)->holdings, *h; (h = *at);) {
        if (queue != NET_NONE && h->queue != queue) {
            at = &h->next;
            continue;
        }
        neti_job_station *s = &e->stations[h->queue];
        neti_trace(e, job, destroys ? "destroy" : "release", s->queue->name, h->tokens);
        neti_meter_leave(s->meter, e->now, h->since, &e->run.arena);
        if (h->step != NET_NONE)
            neti_meter_leave(e->stops[h->step].meter, e->now, h->since, &e->run.arena);
        change_tokens(e, s, -h->tokens, destroys ? 0 : h->tokens);
        *at = h->next;
        h->next = e->spare_holdings;
        e->spare_holdings = h;
        grant_waiting(e, s);
    }
}

/* A request that is not yet granted stays first among its job's holdings. */
static void transfer(neti_floor *e, neti_job *j, net_id queue, bool takes)
{
    neti_job *parent = neti_luggage_of(j)->parent;
    if (!parent) {
        neti_job_fault(e, j, "it has no parent to %s",
                       takes ? "take tokens from" : "give tokens to");
        return;
    }
    neti_holding **parents = &neti_luggage_of(parent)->holdings;
    parents = parent->state == NETI_AWAITS_TOKENS ? &(*parents)->next : parents;
    neti_holding **to = takes ? &neti_luggage_of(j)->holdings : parents;
    for (neti_holding **at = takes ? parents : &neti_luggage_of(j)->holdings, *h; (h = *at);) {
        if (h->queue != queue) {
            at = &h->next;
            continue;
        }
        neti_trace(e, j, takes ? "take" : "give", e->q->queues[queue].name, h->tokens);
        *at = h->next;
        h->next = *to;
        *to = h;
    }
}

neti_job *neti_family_head(neti_job *job)
{
    return neti_luggage_of(job)->children ? job : neti_luggage_of(job)->parent;
}

static void spawn(neti_floor *e, neti_job *j, net_id step, double count, bool related)
{
    if (count != floor(count))
        neti_job_fault(e, j, "it cannot make %s jobs", net_format_result(count).text);
    for (size_t i = 0; (double)i < count && e->run.status == NET_OK; i++) {
        neti_job *made = neti_job_new(e, e->q->steps[step].chain, j);
        if (!made)
            return;
        neti_trace(e, j, related ? "fission" : "split", e->q->steps[step].name,
                   (double)made->serial);
        neti_luggage *family = neti_luggage_of(j);
        if (related) {
            neti_luggage_of(made)->parent = j;
            neti_luggage_of(made)->elder = family->child;
            if (family->child)
                neti_luggage_of(family->child)->younger = made;
            family->child = made;
            family->children++;
        }
        neti_job_launch(e, made, step);
        neti_make_ready(e, made);
    }
}

static void absorb(neti_floor *e, neti_job *child)
{
    const neti_luggage *own = neti_luggage_of(child);
    neti_trace(e, child, "fuse", "", (double)own->parent->serial);
    neti_give_up_tokens(e, child, NET_NONE, false);
    *(own->younger ? &neti_luggage_of(own->younger)->elder : &neti_luggage_of(own->parent)->child) =
        own->elder;
    if (own->elder)
        neti_luggage_of(own->elder)->younger = own->younger;
    neti_luggage_of(own->parent)->children--;
    neti_job_free(e, child);
}

/* One of a family waits at a step for the rest: the parent, or else the eldest child. */
static bool fuse(neti_floor *e, neti_job *j)
{
    neti_job *head = neti_family_head(j);
    const neti_stop *stop = &e->stops[j->step];
    const bool measured =
        stop->step->queue == NET_NONE && !neti_step_does(stop->step, NET_DO_ALLOCATE);
    if (!head)
        return true;
    neti_job **at = &neti_luggage_of(head)->fusing;
    while (*at && (*at)->step != j->step)
        at = &(*at)->next;
    neti_job *waiter = *at;
    neti_job *survivor =
        waiter && (waiter == head || (j != head && waiter->serial < j->serial)) ? waiter : j;
    survivor->since = waiter ? waiter->since : e->now;
    if (waiter) {
        *at = waiter->next;
        absorb(e, survivor == j ? waiter : j);
    } else if (measured) {
        neti_meter_enter(stop->meter, e->now, &e->run.arena);
    }
    if (neti_luggage_of(head)->children) {
        survivor->state = NETI_AWAITS_RELATIVES;
        survivor->next = neti_luggage_of(head)->fusing;
        neti_luggage_of(head)->fusing = survivor;
        return false;
    }
    if (measured)
        neti_meter_leave(stop->meter, e->now, survivor->since, &e->run.arena);
    if (survivor != j)
        neti_make_ready(e, survivor);
    return survivor == j;
}

bool neti_act(neti_floor *e, neti_job *job, const net_action *action)
{
    if (action->deed == NET_DO_FUSE)
        return fuse(e, job);
    const net_id target = neti_pick(e, &action->target);
    const double amount = action->amount.count ? net_run_program(action->amount, &e->machine) : 1;
    if (action->deed == NET_DO_ASSIGN ? isnan(amount) : !(amount >= 0 && amount < HUGE_VAL))
        neti_job_fault(e, job, "%s comes to %s",
                       action->deed == NET_DO_ASSIGN     ? "a value to assign"
                       : action->deed == NET_DO_SET_RATE ? "a rate"
                                                         : "a number of tokens or jobs",
                       net_format_result(amount).text);
    if (e->run.status != NET_OK)
        return false;
    switch (action->deed) {
    case NET_DO_ASSIGN:
        neti_assign(e, target, amount);
        break;
    case NET_DO_SET_RATE:
        neti_set_rate(e, target, amount);
        break;
    case NET_DO_ALLOCATE:
        return allocate(e, job, action, target, amount);
    case NET_DO_TAKE:
    case NET_DO_GIVE:
        transfer(e, job, target, action->deed == NET_DO_TAKE);
        break;
    case NET_DO_CREATE:
        neti_trace(e, job, "create", e->q->queues[target].name, amount);
        change_tokens(e, &e->stations[target], 0, amount);
        grant_waiting(e, &e->stations[target]);
        break;
    case NET_DO_SPLIT:
    case NET_DO_FISSION:
        spawn(e, job, target, amount, action->deed == NET_DO_FISSION);
        break;
    default:
        neti_give_up_tokens(e, job, target, action->deed == NET_DO_DESTROY);
    }
    return true;
}
