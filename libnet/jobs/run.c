/* The life of one run of the queueing engine. */
#include <stdlib.h>

#include "jobs.h"
#include "libnet/queueing/analysis.h"

enum { MOST_FINE_METERS = 20000 };
#define JOB_MEMORY 4e8 /* bytes, beyond those of the jobs that a run starts with */

/* Each use has a stream of its own, so a change to one leaves the others' numbers as they were. */
static net_random stream_for(const neti_floor *e, unsigned use, const char *name)
{
    enum { USES = 8 };
    return net_random_stream(e->run.seed, USES * e->run.number + use, name);
}

static void start_meter(neti_floor *e, neti_meter *meter)
{
    meter->times.shift = (size_t)e->q->queue_count + e->q->step_count <= MOST_FINE_METERS
                             ? NETI_FINE_BINS
                             : NETI_ONE_BIN;
    neti_lengths_reach(&meter->lengths, 1, &e->run.arena);
}

static void build_places(neti_floor *e)
{
    const net_queueing *q = e->q;
    for (net_id k = 0; k < q->queue_count; k++) {
        const net_queue *queue = &q->queues[k];
        e->stations[k] =
            (neti_job_station){.queue = queue,
                               .meter = &e->meters[k],
                               .free = queue->passive ? queue->tokens : 0,
                               .places = queue->order == NET_PS || queue->order == NET_DELAY
                                             ? SIZE_MAX / 2
                                             : (size_t)fmin(queue->servers, 1e18)};
        e->blocks |= queue->blocks;
        start_meter(e, &e->meters[k]);
    }
    for (net_id i = 0; i < q->step_count; i++) {
        const net_step *step = &q->steps[i];
        const net_chain *chain = &q->chains[step->chain];
        const bool served = step->queue != NET_NONE;
        const bool cycles = !chain->open && !chain->by_visits && chain->start.items[0].to == i;
        e->stops[i] = (neti_stop){.step = step,
                                  .station = served ? &e->stations[step->queue] : NULL,
                                  .meter = &e->meters[neti_meter_of_step(q, i)],
                                  .onward = e->layout->onward[i],
                                  .sheds = e->layout->estimate && chain->open &&
                                           e->layout->estimate->steps[i].unstable,
                                  .cycles = cycles,
                                  .thinks = cycles && neti_step_thinks(q, i),
                                  .service = stream_for(e, 0, step->name),
                                  .routing = stream_for(e, 1, step->name)};
        start_meter(e, e->stops[i].meter);
    }
    for (net_id c = 0; c < q->chain_count; c++) {
        e->streams[c] = (neti_stream){.gaps = stream_for(e, 2, q->chains[c].name),
                                      .entries = stream_for(e, 3, q->chains[c].name),
                                      .rate = 1,
                                      .due = INFINITY};
        start_meter(e, &e->streams[c].meter);
    }
    for (net_id i = 0; i < q->question_count; i++)
        if (q->questions[i].stream)
            e->draws[i] = stream_for(e, 4, q->questions[i].stream);
}

static neti_cell *cell_at(const neti_floor *e, const net_variable *v, size_t copy)
{
    return &e->globals[neti_cell_position(e->q, v, copy)];
}

static void put_jobs(neti_floor *e, net_id chain, net_id step, double count)
{
    for (size_t n = 0; e->run.status == NET_OK && (double)n < count; n++) {
        const net_id at = step == NET_NONE
                              ? neti_choose(&e->layout->entries[chain], &e->streams[chain].entries)
                              : step;
        neti_job *job = neti_job_new(e, chain, NULL);
        if (job) {
            neti_job_launch(e, job, at);
            neti_make_ready(e, job);
        }
    }
}

/* The first gap of a plain source is cut short at random, so that regular ones are not in step. */
static void put_all_jobs(neti_floor *e)
{
    const net_queueing *q = e->q;
    for (net_id c = 0; c < q->chain_count; c++) {
        const net_chain *chain = &q->chains[c];
        const bool shifts = !q->extension && !net_dist_is_memoryless(&chain->interarrival);
        if (chain->arrivals != 0)
            neti_await_arrival(e, c, shifts ? net_random_uniform(&e->streams[c].entries) : 1);
        for (uint32_t i = 0; i < chain->place.count; i++)
            put_jobs(e, c, chain->place.items[i].to, chain->place.items[i].probability);
        if (!chain->place.count)
            put_jobs(e, c, NET_NONE, chain->population);
    }
    neti_move_ready(e);
}

static size_t count_sources(const net_queueing *q, bool poisson)
{
    size_t count = 0;
    for (const net_chain *c = q->chains; c < q->chains + q->chain_count; c++)
        count += c->arrivals != 0 &&
                 (!c->spacing.count && net_dist_is_memoryless(&c->interarrival)) == poisson;
    return count;
}

/* The run regenerates whenever it is as it started, provided that nothing in that state has a
 * memory. */
static void remember_home(neti_floor *e)
{
    const net_queueing *q = e->q;
    const size_t irregular = count_sources(q, false);
    e->home = NET_NEW(&e->run.arena, size_t, (size_t)q->step_count + 1);
    e->home_tokens = NET_NEW(&e->run.arena, double, q->queue_count);
    if (e->run.arena.failed)
        return;
    e->home[q->step_count] = e->jobs;
    for (net_id k = 0; k < q->queue_count; k++)
        e->home_tokens[k] = e->stations[k].free;
    if (irregular && (irregular + count_sources(q, true) > 1 || e->jobs))
        e->run.status = net_error(
            &e->run.diag, NET_NOWHERE,
            "the model never regenerates, because a source is not Poisson; use --intervals batch");
    for (net_id i = 0; e->run.status == NET_OK && i < q->step_count; i++) {
        const neti_stop *stop = &e->stops[i];
        e->home[i] = stop->meter->length;
        if (!stop->station || !e->home[i])
            continue;
        const net_service_order order = stop->station->queue->order;
        if (stop->step->timing.count || !net_dist_is_memoryless(&stop->step->service) ||
            order == NET_ROUND_ROBIN ||
            (order != NET_PS && order != NET_DELAY && stop->station->meter->length > e->home[i]))
            e->run.status = net_record_error(
                &e->run.diag, stop->step->record, NET_KEY_COUNT,
                "jobs start here, and it remembers their order or their service; to regenerate, "
                "place them at a step of their own with an exponential time");
    }
}

static void start(const neti_control *control, neti_run *run)
{
    neti_floor *e = (neti_floor *)run;
    net_arena *arena = &run->arena;
    e->layout = (const neti_job_layout *)control;
    const net_queueing *q = e->q = e->layout->q;
    e->machine.ask = neti_ask;
    e->lingering = NET_NONE;
    e->stations = NET_NEW(arena, neti_job_station, q->queue_count);
    e->stops = NET_NEW(arena, neti_stop, q->step_count);
    e->streams = NET_NEW(arena, neti_stream, q->chain_count);
    e->meters = NET_NEW(arena, neti_meter, (size_t)q->queue_count + q->step_count);
    e->globals = NET_NEW(arena, neti_cell, neti_cell_total(q));
    e->job_defaults = NET_NEW(arena, double, q->slot_counts[NET_OF_EACH_JOB]);
    e->draws = NET_NEW(arena, net_random, q->question_count);
    e->has_luggage = q->extension != NULL;
    e->job_size =
        sizeof(neti_job) +
        (e->has_luggage ? sizeof(neti_luggage) + q->slot_counts[NET_OF_EACH_JOB] * sizeof(double)
                        : 0);
    e->most_jobs = (size_t)(neti_starting_jobs(q) + JOB_MEMORY / (double)e->job_size);
    if (neti_events_init(&e->timers, (size_t)q->queue_count + q->chain_count, arena) &&
        !arena->failed)
        build_places(e);
    if (arena->failed)
        return;
    for (const net_variable *v = q->variables; v < q->variables + q->variable_count; v++) {
        if (v->scope == NET_OF_EACH_JOB)
            e->job_defaults[v->slot] = v->initial;
        for (size_t copy = 0; copy < neti_cell_count(q, v); copy++)
            cell_at(e, v, copy)->value = v->initial;
    }
    put_all_jobs(e);
    if (control->options->intervals == NET_REGENERATIVE && run->status == NET_OK)
        remember_home(e);
}

static void advance(neti_run *run, double until)
{
    neti_floor *e = (neti_floor *)run;
    neti_fire_events(e, until, UINT64_MAX);
    if (!isfinite(neti_event_real_time(neti_events_first(&e->timers))))
        neti_seek_deadlock(e);
    run->now = e->now = until;
}

static bool is_home(const neti_floor *e)
{
    const net_queueing *q = e->q;
    bool home = e->jobs == e->home[q->step_count];
    for (net_id i = 0; home && e->jobs && i < q->step_count; i++)
        home = e->stops[i].meter->length == e->home[i];
    for (net_id k = 0; home && q->extension && k < q->queue_count; k++)
        home = e->stations[k].free == e->home_tokens[k];
    for (net_id c = 0; home && c < q->chain_count; c++)
        home = e->streams[c].rate == 1;
    for (const net_variable *v = q->variables; home && v < q->variables + q->variable_count; v++)
        for (size_t copy = 0; copy < neti_cell_count(q, v); copy++)
            home &= cell_at(e, v, copy)->value == v->initial;
    return home;
}

/* An empty network regenerates just before the next arrival, whatever the law of a lone source. */
static bool regenerate(neti_run *run, double until)
{
    neti_floor *e = (neti_floor *)run;
    while (run->status == NET_OK && !is_home(e) &&
           neti_event_real_time(neti_events_first(&e->timers)) < until)
        neti_fire_events(e, until, 1);
    const double instant = e->jobs ? e->now : neti_event_real_time(neti_events_first(&e->timers));
    const bool found = is_home(e) && instant < until;
    advance(run, found ? instant : until);
    return found;
}

static void update_tallies(neti_floor *e)
{
    const net_queueing *q = e->q;
    for (neti_job_station *s = e->stations; s < e->stations + q->queue_count; s++) {
        neti_tokens_update(s, e->now);
    }
    for (neti_meter *m = e->meters; m < e->meters + q->queue_count + q->step_count; m++)
        if (m->lengths.count)
            neti_meter_update(m, e->now);
    for (net_id c = 0; c < q->chain_count; c++)
        neti_meter_update(&e->streams[c].meter, e->now);
    for (neti_cell *cell = e->globals; cell < e->globals + neti_cell_total(q); cell++)
        *cell =
            (neti_cell){cell->value, e->now, cell->area + cell->value * (e->now - cell->changed)};
}

/* What is left of each turn in progress belongs to the next section. */
static void carry_turns(neti_floor *e, double sign)
{
    for (const neti_job_station *s = e->stations; s < e->stations + e->q->queue_count; s++)
        for (size_t i = 0; i < s->serving.count; i++)
            e->stops[s->serving.items[i].job->step].usage.served +=
                sign * (s->serving.items[i].key - s->virtual_time);
}

static void open_tallies(neti_run *run)
{
    neti_floor *e = (neti_floor *)run;
    const net_queueing *q = e->q;
    update_tallies(e);
    for (net_id k = 0; k < q->queue_count; k++)
        e->stations[k].usage = (neti_usage){0};
    for (net_id i = 0; i < q->step_count; i++)
        e->stops[i].usage = (neti_usage){0};
    carry_turns(e, 1);
    for (neti_meter *m = e->meters; m < e->meters + q->queue_count + q->step_count; m++)
        neti_meter_clear(m, e->now);
    for (neti_stream *stream = e->streams; stream < e->streams + q->chain_count; stream++) {
        neti_meter_clear(&stream->meter, e->now);
        stream->usage = (neti_usage){.opening = (double)stream->meter.length};
    }
    for (size_t i = 0; i < neti_cell_total(q); i++)
        e->globals[i].area = 0;
}

static void close_tallies(neti_run *run)
{
    update_tallies((neti_floor *)run);
    carry_turns((neti_floor *)run, -1);
    neti_seek_deadlock((neti_floor *)run);
}

static double level(neti_run *run)
{
    const neti_floor *e = (const neti_floor *)run;
    double sum = 0;
    for (net_id i = 0; i < e->q->step_count; i++)
        if (e->stops[i].sheds)
            return NAN;
    for (net_id k = 0; k < e->q->queue_count; k++)
        sum += sqrt((double)e->meters[k].length);
    return sum;
}

static void sample(neti_run *run, net_tracer *tracer)
{
    const neti_floor *e = (const neti_floor *)run;
    const net_queueing *q = e->q;
    for (net_id k = 0; k < q->queue_count; k++) {
        neti_trace_value(tracer, e->now, q->queues[k].name, "length", (double)e->meters[k].length);
        if (q->queues[k].passive && isfinite(q->queues[k].tokens))
            neti_trace_value(tracer, e->now, q->queues[k].name, "free", e->stations[k].free);
    }
    for (const net_variable *v = q->variables; v < q->variables + q->variable_count; v++)
        if (v->scope == NET_GLOBAL)
            neti_trace_value(tracer, e->now, v->name, "value", cell_at(e, v, 0)->value);
}

static void stop(neti_run *run)
{
    const neti_floor *e = (const neti_floor *)run;
    for (net_id k = 0; e->stations && k < e->q->queue_count; k++) {
        free(e->stations[k].serving.items);
        free(e->stations[k].ranked.items);
    }
    free(e->blocks_of_jobs.items);
}

neti_engine neti_jobs_engine(void)
{
    return (neti_engine){.run_size = sizeof(neti_floor),
                         .start = start,
                         .advance = advance,
                         .regenerate = regenerate,
                         .open = open_tallies,
                         .close = close_tallies,
                         .level = level,
                         .sample = sample,
                         .stop = stop,
                         .traces_events = true};
}
