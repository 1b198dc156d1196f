#include "sheet.h"

#include <string.h>

#include "libnet/stats/special.h"
#include "libnet/traffic/sources.h"

/* Percentiles come from evenly thinned samples of delay, so that their memory has a bound that
 * does not depend on the run's length. */
enum {
    SAMPLE_BUDGET = 1 << 21,
    LEAST_ROOM = 160,
    MOST_ROOM = 1 << 18,
    MOST_GROUPS = 32,
    SAMPLES_FOR_PERCENTILE = 40,
    SAMPLES_FOR_SECTION = 20
};

static const net_routes *routes_of(const neti_control *control)
{
    return ((const neti_packets *)control)->layout.routes;
}

static void plan_samples(neti_round *r, const net_routes *routes)
{
    net_arena *arena = &r->sheet.arena;
    const neti_plan *plan = &r->sheet.plan;
    const size_t demands = routes->network->demand_count;
    r->demand_count = demands;
    r->groups = r->sheet.planned < MOST_GROUPS ? r->sheet.planned : MOST_GROUPS;
    const double time = (plan->duration - plan->warmup) /
                        (r->sheet.intervals == NET_REPLICATIONS ? 1 : (double)r->groups);
    r->first_sample = NET_NEW(arena, size_t, demands + 1);
    r->strides = NET_NEW(arena, uint32_t, demands);
    r->sample_counts = NET_NEW(arena, uint32_t, demands * r->groups);
    r->pooled = NET_NEW(arena, float, MOST_ROOM + MOST_GROUPS);
    if (arena->failed)
        return;
    const double room = ceil(fmin(fmax(SAMPLE_BUDGET / (double)demands, LEAST_ROOM), MOST_ROOM) /
                             (double)r->groups);
    for (size_t d = 0; d < demands; d++) {
        const bool wanted = routes->entry[d] != NET_NONE && r->overloaded[routes->entry[d]] == 0;
        const double expected =
            wanted ? neti_most_mean_arrivals(routes->network, (net_id)d) * time : 0;
        r->strides[d] = (uint32_t)fmin(fmax(1, floor(expected / room)), UINT32_MAX);
        r->first_sample[d + 1] =
            r->first_sample[d] + (size_t)fmin(room, ceil(expected + 4 * sqrt(expected)));
    }
    r->samples = NET_NEW(arena, float, r->first_sample[demands] * r->groups);
}

/* Later replications keep no samples. */
static size_t group_of(const neti_run *run)
{
    const neti_round *r = (const neti_round *)run->sheet;
    return r->sheet.intervals == NET_REPLICATIONS ? run->section
                                                  : run->section * r->groups / r->sheet.planned;
}

static void open_section(neti_run *run)
{
    const neti_round *r = (const neti_round *)run->sheet;
    const size_t group = group_of(run);
    float *samples =
        group < r->groups ? r->samples + group * r->first_sample[r->demand_count] : NULL;
    for (size_t d = 0; d < r->demand_count; d++)
        ((neti_replication *)run)->demands[d] = (neti_demand_tally){
            .samples = samples ? samples + r->first_sample[d] : NULL,
            .stride = r->strides[d],
            .sample_count = samples ? r->sample_counts[group * r->demand_count + d] : 0,
            .sample_room = samples ? (uint32_t)(r->first_sample[d + 1] - r->first_sample[d]) : 0};
    neti_packet_engine().open(run);
}

static void measure_queue(neti_sheet *sheet, neti_queue_measures *m, const neti_replication *run,
                          net_id first, net_id end)
{
    neti_lane_tally sum = {0};
    for (const neti_lane_tally *t = run->lanes + first; t < run->lanes + end; t++) {
        sum.accepted += t->accepted;
        sum.work += t->work;
        sum.bits += t->bits;
        sum.response += t->response;
        sum.timed += t->timed;
        sum.dropped += t->dropped;
        sum.purged += t->purged;
        sum.departed += t->departed;
        sum.area += t->area;
    }
    const double time = run->run.now - run->run.opened;
    neti_observe(sheet, &m->load, sum.bits, time);
    neti_observe(sheet, &m->utilization, sum.work * run->tick, time);
    neti_observe(sheet, &m->throughput, (double)sum.departed, time);
    neti_observe(sheet, &m->length, sum.area * run->tick, time);
    neti_observe(sheet, &m->response, sum.response * run->tick, (double)sum.timed);
    neti_observe(sheet, &m->loss, (double)(sum.dropped + sum.purged),
                 (double)(sum.accepted + sum.dropped));
}

static void measure_demand(neti_sheet *sheet, neti_demand_measures *m, const neti_replication *run,
                           const neti_demand_tally *t)
{
    neti_observe(sheet, &m->throughput, (double)t->delivered, run->run.now - run->run.opened);
    neti_observe(sheet, &m->delay, t->delay * run->tick, (double)t->delivered);
    neti_observe(sheet, &m->loss, (double)t->dropped,
                 (double)(t->delivered + t->dropped + t->parked));
}

static void measure_demands(neti_round *r, const net_routes *routes, const neti_replication *run)
{
    neti_sheet *sheet = &r->sheet;
    const size_t demands = routes->network->demand_count;
    neti_demand_tally all = {0};
    neti_demand_tally steady = {0};
    for (size_t d = 0; d < demands; d++) {
        const neti_demand_tally *t = &run->demands[d];
        if (routes->entry[d] == NET_NONE)
            continue;
        measure_demand(sheet, &r->demands[d], run, t);
        if (group_of(&run->run) < r->groups)
            r->sample_counts[group_of(&run->run) * demands + d] = t->sample_count;
        all.delivered += t->delivered;
        all.delay += t->delay;
        all.dropped += t->dropped;
        all.parked += t->parked;
        if (r->overloaded[routes->entry[d]] == 0) {
            steady.delivered += t->delivered;
            steady.delay += t->delay;
        }
    }
    measure_demand(sheet, &r->network, run, &all);
    neti_observe(sheet, &r->steady_delay, steady.delay * run->tick, (double)steady.delivered);
    double hops = 0;
    for (net_id lane = 0; lane < routes->lane_count; lane++)
        hops += (double)run->lanes[lane].departed;
    neti_observe(sheet, &r->hops, hops, (double)(all.delivered + all.dropped + all.parked));
}

static void measure(neti_control *control, neti_sheet *sheet, neti_run *measured)
{
    const net_routes *routes = routes_of(control);
    neti_replication *run = (neti_replication *)measured;
    neti_round *round = (neti_round *)sheet;
    for (net_id arc = 0; arc < routes->network->arc_count; arc++)
        measure_queue(sheet, &round->arcs[arc], run, routes->first_lane[arc],
                      routes->first_lane[arc + 1]);
    for (net_id lane = 0; lane < routes->lane_count; lane++)
        measure_queue(sheet, &round->lanes[lane], run, lane, lane + 1);
    measure_demands(round, routes, run);
    round->counts.offered += run->counts.offered;
    round->counts.delivered += run->counts.delivered;
    round->counts.dropped += run->counts.dropped;
    round->counts.in_flight += run->counts.in_flight;
    round->stored = run->stored + (sheet->intervals == NET_REPLICATIONS ? round->stored : 0);
    run->counts = (neti_counts){0};
}

/* Sectioning: the percentile of all samples together, which has the least bias, with an interval
 * from the spread about it of each replication's own. */
net_estimate neti_round_percentile(const neti_round *round, net_id demand, double t)
{
    const neti_round *r = round;
    const size_t demands = r->demand_count;
    float *pooled = r->pooled;
    double own[MOST_GROUPS];
    size_t total = 0;
    for (size_t i = 0; i < r->groups; i++) {
        const size_t count = r->sample_counts[i * demands + demand];
        float *samples = r->samples + i * r->first_sample[demands] + r->first_sample[demand];
        own[i] = r->groups > 1 && count >= SAMPLES_FOR_SECTION ? neti_quantile(samples, count, 0.95)
                                                               : (double)NAN;
        memcpy(pooled + total, samples, count * sizeof *samples);
        total += count;
    }
    if (total < SAMPLES_FOR_PERCENTILE)
        return net_point(NAN);
    const double value = neti_quantile(pooled, total, 0.95);
    double squares = 0;
    for (size_t i = 0; i < r->groups; i++)
        squares += (own[i] - value) * (own[i] - value);
    /* The samples are floats, good to one part in 2^23. */
    const double half_width =
        t * sqrt(squares / (double)(r->groups * (r->groups - 1))) + value * 0x1p-23;
    return (net_estimate){value, value > half_width ? value - half_width : 0, value + half_width};
}

static void prepare(const neti_control *control, neti_sheet *sheet)
{
    const neti_layout *layout = &((const neti_packets *)control)->layout;
    const net_routes *routes = layout->routes;
    neti_round *round = (neti_round *)sheet;
    round->arcs = NET_NEW(&sheet->arena, neti_queue_measures, routes->network->arc_count);
    round->lanes = NET_NEW(&sheet->arena, neti_queue_measures, routes->lane_count);
    round->demands = NET_NEW(&sheet->arena, neti_demand_measures, routes->network->demand_count);
    round->overloaded = NET_NEW(&sheet->arena, double, routes->step_count);
    double *unstable = NET_NEW(&sheet->arena, double, routes->lane_count);
    if (sheet->arena.failed)
        return;
    for (net_id lane = 0; lane < routes->lane_count; lane++)
        unstable[lane] = isinf(layout->forecast->lanes[lane].wait) != 0;
    neti_worst_path(routes, unstable, false, round->overloaded);
    plan_samples(round, routes);
    sheet->headline = &round->network.delay;
}

/* The mean delay is infinite under overload, so what still has a steady state stands in for it. */
static double precision(neti_control *control)
{
    const neti_round *round = (const neti_round *)control->sheet;
    const bool any_steady = round->steady_delay.mean_x > 0;
    return neti_relative_half_width(neti_estimate_of(
        &round->sheet, any_steady ? &round->steady_delay : &round->network.throughput));
}

neti_engine neti_round_engine(void)
{
    neti_engine engine = neti_packet_engine();
    engine.sheet_size = sizeof(neti_round);
    engine.prepare = prepare;
    engine.open = open_section;
    engine.measure = measure;
    engine.precision = precision;
    return engine;
}
