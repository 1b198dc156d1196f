#include "round.h"

#include <string.h>
#include <trunkline/parallel.h>

/* Percentiles come from evenly thinned samples of delay, so that their memory has a bound that
 * does not depend on the run's length. */
enum {
    SAMPLE_BUDGET = 1 << 21,
    LEAST_ROOM = 160,
    MOST_ROOM = 1 << 18,
    SAMPLED_REPLICATIONS = 32,
    SAMPLES_FOR_PERCENTILE = 40,
    SAMPLES_FOR_SECTION = 20
};

typedef struct slot {
    neti_replication replication;
    net_status status;
} slot;

typedef struct runner {
    net_job job;
    neti_round *round;
    const neti_layout *layout;
    const net_run_options *options;
    slot *slots;
    double *overloaded; /* by step: 1 if an overloaded link lies ahead */
    /* Replication r keeps demand d's samples at samples[r * first_sample[demands] +
     * first_sample[d]], and their number at sample_counts[r * demands + d]. */
    size_t sampled;
    size_t *first_sample;
    uint32_t *strides;
    uint32_t *sample_counts;
    float *samples;
} runner;

static bool plan_samples(runner *r, net_arena *arena)
{
    const net_routes *routes = r->layout->routes;
    const size_t demands = routes->network->demand_count;
    r->sampled = r->job.count < SAMPLED_REPLICATIONS ? r->job.count : SAMPLED_REPLICATIONS;
    r->first_sample = NET_NEW(arena, size_t, demands + 1);
    r->strides = NET_NEW(arena, uint32_t, demands);
    r->sample_counts = NET_NEW(arena, uint32_t, demands * r->sampled);
    if (arena->failed)
        return false;
    const double room = ceil(fmin(fmax(SAMPLE_BUDGET / (double)demands, LEAST_ROOM), MOST_ROOM) /
                             (double)r->sampled);
    for (size_t d = 0; d < demands; d++) {
        const bool wanted = routes->entry[d] != NET_NONE && r->overloaded[routes->entry[d]] == 0;
        const double expected =
            wanted ? routes->network->demands[d].arrivals * (r->round->duration - r->round->warmup)
                   : 0;
        r->strides[d] = (uint32_t)fmin(fmax(1, floor(expected / room)), UINT32_MAX);
        r->first_sample[d + 1] =
            r->first_sample[d] + (size_t)fmin(room, ceil(expected + 4 * sqrt(expected)));
    }
    r->samples = NET_NEW(arena, float, r->first_sample[demands] * r->sampled);
    return r->samples != NULL;
}

static void replicate(net_job *job, size_t task, size_t slot_index)
{
    const runner *r = (const runner *)job;
    const size_t demands = r->layout->routes->network->demand_count;
    slot *s = &r->slots[slot_index];
    float *samples = task < r->sampled ? r->samples + task * r->first_sample[demands] : NULL;
    for (size_t d = 0; d < demands; d++)
        s->replication.demands[d] = (neti_demand_tally){
            .samples = samples ? samples + r->first_sample[d] : NULL,
            .stride = r->strides[d],
            .sample_room = samples ? (uint32_t)(r->first_sample[d + 1] - r->first_sample[d]) : 0};
    s->replication.number = task;
    s->status = neti_replicate(r->layout, &s->replication);
}

static void measure_queue(neti_queue_measures *m, const neti_replication *run, net_id first,
                          net_id end)
{
    neti_lane_tally sum = {0};
    for (const neti_lane_tally *t = run->lanes + first; t < run->lanes + end; t++) {
        sum.accepted += t->accepted;
        sum.work += t->work;
        sum.bits += t->bits;
        sum.response += t->response;
        sum.timed += t->timed;
        sum.dropped += t->dropped;
        sum.departed += t->departed;
        sum.area += t->area;
    }
    const double time = run->duration - run->warmup;
    net_ratio_add(&m->load, sum.bits, time);
    net_ratio_add(&m->utilization, sum.work * run->tick, time);
    net_ratio_add(&m->throughput, (double)sum.departed, time);
    net_ratio_add(&m->length, sum.area * run->tick, time);
    net_ratio_add(&m->response, sum.response * run->tick, (double)sum.timed);
    net_ratio_add(&m->loss, (double)sum.dropped, (double)(sum.accepted + sum.dropped));
}

static void measure_demand(neti_demand_measures *m, const neti_replication *run,
                           const neti_demand_tally *t)
{
    net_ratio_add(&m->throughput, (double)t->delivered, run->duration - run->warmup);
    net_ratio_add(&m->delay, t->delay * run->tick, (double)t->delivered);
    net_ratio_add(&m->loss, (double)t->dropped, (double)(t->delivered + t->dropped + t->parked));
}

static void measure_demands(runner *r, const neti_replication *run)
{
    const net_routes *routes = r->layout->routes;
    const size_t demands = routes->network->demand_count;
    neti_demand_tally all = {0};
    neti_demand_tally steady = {0};
    for (size_t d = 0; d < demands; d++) {
        const neti_demand_tally *t = &run->demands[d];
        if (routes->entry[d] == NET_NONE)
            continue;
        measure_demand(&r->round->demands[d], run, t);
        if (run->number < r->sampled)
            r->sample_counts[run->number * demands + d] = t->sample_count;
        all.delivered += t->delivered;
        all.delay += t->delay;
        all.dropped += t->dropped;
        all.parked += t->parked;
        if (r->overloaded[routes->entry[d]] == 0) {
            steady.delivered += t->delivered;
            steady.delay += t->delay;
        }
    }
    measure_demand(&r->round->network, run, &all);
    net_ratio_add(&r->round->steady_delay, steady.delay * run->tick, (double)steady.delivered);
    double hops = 0;
    for (net_id lane = 0; lane < routes->lane_count; lane++)
        hops += (double)run->lanes[lane].departed;
    net_ratio_add(&r->round->hops, hops, (double)(all.delivered + all.dropped + all.parked));
}

static net_status measure(net_job *job, size_t task, size_t slot_index)
{
    (void)task;
    runner *r = (runner *)job;
    const net_routes *routes = r->layout->routes;
    const neti_replication *run = &r->slots[slot_index].replication;
    neti_round *round = r->round;
    for (net_id arc = 0; arc < routes->network->arc_count; arc++)
        measure_queue(&round->arcs[arc], run, routes->first_lane[arc], routes->first_lane[arc + 1]);
    for (net_id lane = 0; lane < routes->lane_count; lane++)
        measure_queue(&round->lanes[lane], run, lane, lane + 1);
    measure_demands(r, run);
    round->counts.offered += run->counts.offered;
    round->counts.delivered += run->counts.delivered;
    round->counts.dropped += run->counts.dropped;
    round->counts.in_flight += run->counts.in_flight;
    round->counts.events += run->counts.events;
    return r->slots[slot_index].status;
}

/* Sectioning: the percentile of all samples together, which has the least bias, with an interval
 * from the spread about it of each replication's own. */
static net_estimate percentile(const runner *r, size_t demand, float *pooled, double t)
{
    const size_t demands = r->layout->routes->network->demand_count;
    double own[SAMPLED_REPLICATIONS];
    size_t total = 0;
    for (size_t i = 0; i < r->sampled; i++) {
        const size_t count = r->sample_counts[i * demands + demand];
        float *samples = r->samples + i * r->first_sample[demands] + r->first_sample[demand];
        own[i] = r->sampled > 1 && count >= SAMPLES_FOR_SECTION ? net_quantile(samples, count, 0.95)
                                                                : (double)NAN;
        memcpy(pooled + total, samples, count * sizeof *samples);
        total += count;
    }
    if (total < SAMPLES_FOR_PERCENTILE)
        return net_point(NAN);
    const double value = net_quantile(pooled, total, 0.95);
    double squares = 0;
    for (size_t i = 0; i < r->sampled; i++)
        squares += (own[i] - value) * (own[i] - value);
    /* The samples are floats, good to one part in 2^23. */
    const double half_width =
        t * sqrt(squares / (double)(r->sampled * (r->sampled - 1))) + value * 0x1p-23;
    return (net_estimate){value, value > half_width ? value - half_width : 0, value + half_width};
}

static bool prepare(runner *r, net_arena *scratch)
{
    const net_routes *routes = r->layout->routes;
    const net_network *n = routes->network;
    neti_round *round = r->round;
    round->arcs = NET_NEW(&round->arena, neti_queue_measures, n->arc_count);
    round->lanes = NET_NEW(&round->arena, neti_queue_measures, routes->lane_count);
    round->demands = NET_NEW(&round->arena, neti_demand_measures, n->demand_count);
    round->delay_p95 = NET_NEW(&round->arena, net_estimate, n->demand_count);
    double *unstable = NET_NEW(scratch, double, routes->lane_count);
    r->overloaded = NET_NEW(scratch, double, routes->step_count);
    r->slots = NET_NEW(scratch, slot, r->job.slots);
    if (round->arena.failed || scratch->failed)
        return false;
    for (net_id lane = 0; lane < routes->lane_count; lane++)
        unstable[lane] = isinf(r->layout->forecast->lanes[lane].wait) != 0;
    neti_worst_path(routes, unstable, false, r->overloaded);
    for (size_t i = 0; i < r->job.slots; i++)
        r->slots[i].replication =
            (neti_replication){.seed = r->options->seed,
                               .warmup = round->warmup,
                               .duration = round->duration,
                               .lanes = NET_NEW(scratch, neti_lane_tally, routes->lane_count),
                               .demands = NET_NEW(scratch, neti_demand_tally, n->demand_count)};
    return plan_samples(r, scratch);
}

net_status neti_round_run(neti_round *round, const neti_layout *layout,
                          const net_run_options *options, net_diag *diag)
{
    net_arena scratch = {0};
    runner r = {.job = {.work = replicate, .commit = measure, .what = "replications"},
                .round = round,
                .layout = layout,
                .options = options};
    net_job_plan(&r.job, round->replications, options->threads, 1);
    float *pooled = NET_NEW(&scratch, float, MOST_ROOM + SAMPLED_REPLICATIONS);
    const net_status status = prepare(&r, &scratch) ? net_job_run(&r.job, diag) : NET_NO_MEMORY;
    if (status == NET_UNFINISHED)
        net_give_up(diag,
                    "the network holds more than %s messages at once, the most that fit; use "
                    "netsolve, or smaller buffers",
                    net_format_human((double)NETI_MOST_STORED / 2, NET_PLAIN).text);
    if (status == NET_OK) {
        round->t = net_student_t(options->confidence, round->replications - 1);
        const double t = net_student_t(options->confidence, r.sampled - 1);
        for (size_t d = 0; d < layout->routes->network->demand_count; d++)
            round->delay_p95[d] = percentile(&r, d, pooled, t);
    }
    net_arena_free(&scratch);
    return status;
}
