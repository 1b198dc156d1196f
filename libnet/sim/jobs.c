/* Every discipline is a set of jobs in service, which all advance at one pace, and a set that wait.
 * A queue's virtual time is the work that a job always in service would have had, so a job ends at
 * a virtual time that is fixed when it starts, however the pace changes. */
#include "jobs.h"

#include <stdlib.h>
#include <string.h>

#include "events.h"

/* An unstable queue keeps this many jobs waiting, enough never to run dry, and sheds the rest. */
enum { BACKLOG = 10000 };

typedef struct job {
    double key;   /* in service, its virtual end; waiting, its priority */
    double order; /* among equal keys */
    double work;  /* left, while it waits */
    double arrived;
    net_id step;
} job;

typedef NET_LIST(job) heap;

typedef struct station {
    heap serving, waiting;
    double places; /* in service */
    double virtual_time, pace, updated;
    net_random random;
} station;

typedef struct engine {
    const neti_job_layout *layout;
    const net_queueing *q;
    neti_job_run *run;
    station *stations;
    net_random *sources; /* by chain */
    uint32_t *present;   /* by step */
    neti_events timers;  /* the queues', then the chains' */
    double now, sequence;
    bool failed;
} engine;

static bool precedes(const job *a, const job *b)
{
    return a->key < b->key || (a->key == b->key && a->order < b->order);
}

static void rise(heap *h, size_t at, job moving)
{
    for (; at && precedes(&moving, &h->items[(at - 1) / 2]); at = (at - 1) / 2)
        h->items[at] = h->items[(at - 1) / 2];
    h->items[at] = moving;
}

static void push(engine *e, heap *h, job added)
{
    if (NET_RESERVE(*h, h->count + 1))
        rise(h, h->count++, added);
    else
        e->failed = true;
}

static job take(heap *h, size_t at)
{
    const job taken = h->items[at];
    const job last = h->items[--h->count];
    if (at == h->count)
        return taken;
    for (size_t child; (child = 2 * at + 1) < h->count; at = child) {
        child += child + 1 < h->count && precedes(&h->items[child + 1], &h->items[child]);
        h->items[at] = h->items[child];
    }
    rise(h, at, last);
    return taken;
}

static double measured_since(const engine *e, double time)
{
    const double start = time > e->run->warmup ? time : e->run->warmup;
    return e->now > start ? e->now - start : 0;
}

static void advance(const engine *e, net_id queue)
{
    station *s = &e->stations[queue];
    if (s->serving.count) {
        s->virtual_time += (e->now - s->updated) * s->pace;
        e->run->occupied[queue] += measured_since(e, s->updated);
    } else {
        s->virtual_time = 0;
    }
    s->updated = e->now;
}

static void reschedule(const engine *e, net_id queue)
{
    station *s = &e->stations[queue];
    if (!s->serving.count) {
        neti_events_set_real(&e->timers, queue, INFINITY);
        return;
    }
    const double jobs = (double)(s->serving.count + s->waiting.count);
    const double left = s->serving.items[0].key - s->virtual_time;
    s->pace = net_queue_speed(&e->q->queues[queue], jobs) / (double)s->serving.count;
    neti_events_set_real(&e->timers, queue, e->now + (left > 0 ? left / s->pace : 0));
}

static void serve(engine *e, station *s, job j)
{
    j.key = s->virtual_time + j.work;
    push(e, &s->serving, j);
}

static job ranked(const engine *e, job j)
{
    const net_step *step = &e->q->steps[j.step];
    j.key = e->q->queues[step->queue].order == NET_BY_PRIORITY ? step->priority : 0;
    return j;
}

/* Returns the job that must wait: the newcomer, or the least in service if that ranks lower. */
static job preempt(engine *e, station *s, job newcomer)
{
    size_t least_at = s->serving.count;
    job least = newcomer;
    for (size_t i = 0; i < s->serving.count; i++) {
        const job rival = ranked(e, s->serving.items[i]);
        if (precedes(&least, &rival)) {
            least = rival;
            least_at = i;
        }
    }
    if (least_at < s->serving.count) {
        least.work = take(&s->serving, least_at).key - s->virtual_time;
        serve(e, s, newcomer);
    }
    return least;
}

static bool is_shed(const engine *e, net_id at)
{
    const net_step *step = &e->q->steps[at];
    const net_queue *queue = &e->q->queues[step->queue];
    const station *s = &e->stations[step->queue];
    const size_t held =
        queue->order == NET_BY_PRIORITY ? e->present[at] : s->serving.count + s->waiting.count;
    return held > BACKLOG && (double)held > BACKLOG + queue->servers + queue->rate_count &&
           e->layout->estimate->steps[at].unstable && e->q->chains[step->chain].open;
}

static void arrive(engine *e, net_id at)
{
    const net_step *step = &e->q->steps[at];
    const net_queue *queue = &e->q->queues[step->queue];
    station *s = &e->stations[step->queue];
    e->sequence++;
    const job j = {0, queue->order == NET_LCFS ? -e->sequence : e->sequence,
                   net_dist_draw(&step->service, &s->random), e->now, at};
    e->run->steps[at].work += e->now >= e->run->warmup ? j.work : 0;
    e->run->steps[at].arrived += e->now >= e->run->warmup;
    if (is_shed(e, at))
        return;
    e->present[at]++;
    advance(e, step->queue);
    if ((double)s->serving.count < s->places)
        serve(e, s, j);
    else if (queue->preemptive || queue->order == NET_LCFS)
        push(e, &s->waiting, preempt(e, s, ranked(e, j)));
    else
        push(e, &s->waiting, ranked(e, j));
    reschedule(e, step->queue);
}

/* False if the job leaves the network. */
static bool route(engine *e, const neti_fork *fork, net_random *random)
{
    const net_id choice = fork->alias.cells ? net_alias_draw(&fork->alias, random) : 0;
    if (choice < fork->count)
        arrive(e, fork->branches[choice].to);
    return choice < fork->count;
}

static void depart(engine *e, net_id queue)
{
    station *s = &e->stations[queue];
    advance(e, queue);
    const job done = take(&s->serving, 0);
    s->virtual_time = done.key;
    if (s->waiting.count)
        serve(e, s, take(&s->waiting, 0));
    reschedule(e, queue);
    neti_step_tally *tally = &e->run->steps[done.step];
    const bool counts = e->now >= e->run->warmup;
    e->present[done.step]--;
    tally->area += measured_since(e, done.arrived);
    tally->departed += counts;
    if (!route(e, &e->layout->onward[done.step], &s->random))
        tally->left_network += counts;
}

static void await_arrival(const engine *e, net_id chain)
{
    neti_events_set_real(&e->timers, e->q->queue_count + chain,
                         e->now +
                             net_dist_draw(&e->q->chains[chain].interarrival, &e->sources[chain]));
}

static void start(engine *e)
{
    const net_queueing *q = e->q;
    for (net_id k = 0; k < q->queue_count; k++) {
        const net_queue *queue = &q->queues[k];
        e->stations[k].places =
            queue->order == NET_PS || queue->order == NET_DELAY ? HUGE_VAL : queue->servers;
        e->stations[k].random = net_random_stream(e->run->seed, 2 * e->run->number, queue->name);
    }
    for (net_id c = 0; c < q->chain_count; c++) {
        e->sources[c] = net_random_stream(e->run->seed, 2 * e->run->number + 1, q->chains[c].name);
        /* The first gap is cut short at random, so that regular sources are not in step. */
        if (q->chains[c].arrivals > 0)
            neti_events_set_real(&e->timers, q->queue_count + c,
                                 net_random_uniform(&e->sources[c]) *
                                     net_dist_draw(&q->chains[c].interarrival, &e->sources[c]));
        for (size_t n = 0; !e->failed && n < (size_t)q->chains[c].population; n++)
            route(e, &e->layout->entries[c], &e->sources[c]);
    }
}

static void finish(engine *e, const heap *h)
{
    for (size_t i = 0; i < h->count; i++)
        e->run->steps[h->items[i].step].area += measured_since(e, h->items[i].arrived);
    free(h->items);
}

net_status neti_run_jobs(const neti_job_layout *layout, neti_job_run *run)
{
    const net_queueing *q = layout->q;
    net_arena arena = {0};
    engine e = {.layout = layout,
                .q = q,
                .run = run,
                .stations = NET_NEW(&arena, station, q->queue_count),
                .sources = NET_NEW(&arena, net_random, q->chain_count),
                .present = NET_NEW(&arena, uint32_t, q->step_count)};
    if (!neti_events_init(&e.timers, (size_t)q->queue_count + q->chain_count, &arena) ||
        arena.failed) {
        net_arena_free(&arena);
        return NET_NO_MEMORY;
    }
    memset(run->steps, 0, q->step_count * sizeof *run->steps);
    memset(run->occupied, 0, q->queue_count * sizeof *run->occupied);
    start(&e);
    for (run->events = 0; !e.failed; run->events++) {
        const neti_event event = neti_events_first(&e.timers);
        e.now = neti_event_real_time(event);
        if (!(e.now < run->duration))
            break;
        if (event.timer < q->queue_count) {
            depart(&e, (net_id)event.timer);
        } else {
            const net_id chain = (net_id)event.timer - q->queue_count;
            await_arrival(&e, chain);
            route(&e, &layout->entries[chain], &e.sources[chain]);
        }
    }
    e.now = run->duration;
    for (net_id k = 0; k < q->queue_count; k++) {
        advance(&e, k);
        finish(&e, &e.stations[k].serving);
        finish(&e, &e.stations[k].waiting);
    }
    net_arena_free(&arena);
    return e.failed ? NET_NO_MEMORY : NET_OK;
}
