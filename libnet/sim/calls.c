/* Simulates calls. Blocking does not depend on the distribution of holding times, so they are
 * exponential: every call in progress is as likely to end next, and no event list is needed. */
#include <stdlib.h>
#include <string.h>
#include <trunkline/parallel.h>

#include "control.h"
#include "libnet/block/calls.h"

#define HOLDING_TIME 180.0
#define SETTLING_HOLDING_TIMES 10

typedef struct tally {
    double offered, blocked; /* calls */
    double held;             /* by a link: channels summed over the calls that it carried */
} tally;

typedef struct slot {
    tally *demands, *links;
    double *busy; /* by link */
    NET_LIST(net_id)
    in_progress; /* for each call `stride` items: its demand, links, and NET_NONE */
    double events;
    bool failed;
} slot;

typedef struct simulation {
    neti_control control;
    neti_calls calls;
    net_alias callers;
    size_t stride;
    net_ratio *blocking, *carried; /* by demand, and one more for the network */
    net_ratio *link_blocking, *utilization;
    double t;
} simulation;

typedef struct replications {
    net_job job;
    simulation *s;
    slot *slots;
} replications;

static void hold(const simulation *s, slot *own, const net_id *call, double sign)
{
    const net_network *n = &s->calls.network;
    for (const net_id *link = call + 1; *link != NET_NONE; link++)
        own->busy[*link] += sign * n->classes[n->demands[call[0]].class_id].channels;
}

/* A link counts a call as offered to it if all the route's other links have room. */
static void attempt(const simulation *s, slot *own, net_random *random, bool counts)
{
    const net_routes *r = &s->calls.routes;
    const net_network *n = r->network;
    if (!NET_RESERVE(own->in_progress, own->in_progress.count + s->stride)) {
        own->failed = true;
        return;
    }
    net_id *call = own->in_progress.items + own->in_progress.count;
    const net_id id = call[0] = net_alias_draw(&s->callers, random);
    const uint32_t *first = r->first_choice.items;
    size_t end = 1;
    for (net_id step = r->entry[id]; step != NET_NONE && first[step] < first[step + 1];) {
        const net_choice c =
            r->choices.items[first[step] + net_random_below(random, first[step + 1] - first[step])];
        call[end++] = n->arcs[r->lanes[c.lane].arc].link;
        step = c.next;
    }
    call[end] = NET_NONE;
    hold(s, own, call, 1);
    size_t full = r->entry[id] == NET_NONE && n->demands[id].from != n->demands[id].to;
    for (size_t i = 1; i < end; i++)
        full += own->busy[call[i]] > n->links[call[i]].channels;
    for (size_t i = 1; counts && i < end; i++) {
        const bool refuses = own->busy[call[i]] > n->links[call[i]].channels;
        own->links[call[i]].offered += full == refuses;
        own->links[call[i]].blocked += full == 1 && refuses;
        own->links[call[i]].held += full ? 0 : n->classes[n->demands[id].class_id].channels;
    }
    own->demands[id].offered += counts;
    own->demands[id].blocked += counts && full;
    if (full)
        hold(s, own, call, -1);
    else
        own->in_progress.count += s->stride;
}

static void replicate(net_job *job, size_t task, size_t slot_index)
{
    const simulation *s = ((const replications *)job)->s;
    slot *own = &((const replications *)job)->slots[slot_index];
    const net_network *n = &s->calls.network;
    net_random random = net_random_stream(s->control.options->seed, task, "calls");
    memset(own->demands, 0, n->demand_count * sizeof *own->demands);
    memset(own->links, 0, n->link_count * sizeof *own->links);
    memset(own->busy, 0, n->link_count * sizeof *own->busy);
    own->in_progress.count = 0;
    double now = 0;
    for (own->events = 0; !own->failed; own->events++) {
        const size_t active = own->in_progress.count / s->stride;
        const double rate = s->calls.offered + (double)active;
        now += HOLDING_TIME * net_random_exponential(&random) / rate;
        if (now >= s->control.plan.duration)
            break;
        if (!active || net_random_uniform(&random) * rate < s->calls.offered) {
            attempt(s, own, &random, now >= s->control.plan.warmup);
            continue;
        }
        net_id *call =
            own->in_progress.items + s->stride * net_random_below(&random, (uint32_t)active);
        hold(s, own, call, -1);
        own->in_progress.count -= s->stride;
        memmove(call, own->in_progress.items + own->in_progress.count, s->stride * sizeof *call);
    }
}

static net_status measure(net_job *job, size_t task, size_t slot_index)
{
    (void)task;
    simulation *s = ((const replications *)job)->s;
    const slot *own = &((const replications *)job)->slots[slot_index];
    const net_network *n = &s->calls.network;
    const double holdings = (s->control.plan.duration - s->control.plan.warmup) / HOLDING_TIME;
    tally all = {0};
    for (net_id i = 0; i <= n->demand_count; i++) {
        const tally t = i < n->demand_count ? own->demands[i] : all;
        net_ratio_add(&s->blocking[i], t.blocked, t.offered);
        net_ratio_add(&s->carried[i], t.offered - t.blocked, holdings);
        all.offered += t.offered;
        all.blocked += t.blocked;
    }
    for (net_id i = 0; i < n->link_count; i++) {
        net_ratio_add(&s->link_blocking[i], own->links[i].blocked, own->links[i].offered);
        if (isfinite(n->links[i].channels))
            net_ratio_add(&s->utilization[i], own->links[i].held, holdings * n->links[i].channels);
    }
    s->control.events += own->events;
    return own->failed ? NET_NO_MEMORY : NET_OK;
}

/* Blocking that is rare is not worth knowing to 1% of itself. */
static double precision_of(const simulation *s)
{
    const net_estimate e = net_ratio_estimate(&s->blocking[s->calls.network.demand_count], s->t);
    return fmax(0, e.hi - e.value) / fmax(e.value, 0.05);
}

static net_status run(neti_control *control, net_diag *diag)
{
    simulation *s = (simulation *)control;
    const net_network *n = &s->calls.network;
    net_arena *arena = &s->calls.arena;
    replications r = {{.work = replicate, .commit = measure, .what = "replications"}, s, NULL};
    net_job_plan(&r.job, control->plan.replications, control->options->threads, 1);
    r.slots = NET_NEW(arena, slot, r.job.slots);
    for (size_t i = 0; r.slots && i < r.job.slots; i++)
        r.slots[i] = (slot){.demands = NET_NEW(arena, tally, n->demand_count),
                            .links = NET_NEW(arena, tally, n->link_count),
                            .busy = NET_NEW(arena, double, n->link_count)};
    s->blocking = NET_NEW(arena, net_ratio, (size_t)n->demand_count + 1);
    s->carried = NET_NEW(arena, net_ratio, (size_t)n->demand_count + 1);
    s->link_blocking = NET_NEW(arena, net_ratio, n->link_count);
    s->utilization = NET_NEW(arena, net_ratio, n->link_count);
    if (arena->failed || !r.slots)
        return NET_NO_MEMORY;
    const net_status status = net_job_run(&r.job, diag);
    for (size_t i = 0; i < r.job.slots; i++)
        free(r.slots[i].in_progress.items);
    s->t = net_student_t(control->options->confidence, control->plan.replications - 1);
    control->precision = control->plan.replications > 1 ? precision_of(s) : (double)NAN;
    return status;
}

static void write_results(net_results *results, const simulation *s)
{
    const net_network *n = &s->calls.network;
    const neti_control *control = &s->control;
    net_text cause = {0};
    if (control->plan.warmup < control->needed_warmup)
        net_text_printf(&cause, "calls need a warm-up of %d holding times", SETTLING_HOLDING_TIMES);
    const bool unsettled = cause.length || neti_fell_short(control);
    neti_announce_run(control, "blocking", results->diag);
    neti_warn_unsettled(results, control, &cause);
    net_text_free(&cause);
    for (net_id i = 0; i < n->link_count; i++)
        if (s->link_blocking[i].mean_x > 0) {
            neti_result_start_trunk(results, n, i);
            net_result_estimate(results, NET_KEY_BLOCKING,
                                net_ratio_estimate(&s->link_blocking[i], s->t));
            if (isfinite(n->links[i].channels))
                net_result_estimate(results, NET_KEY_UTILIZATION,
                                    net_ratio_estimate(&s->utilization[i], s->t));
            net_result_flag(results, NET_KEY_UNSETTLED, unsettled);
        }
    for (net_id i = 0; i <= n->demand_count; i++) {
        if (i == n->demand_count)
            net_result_start(results, NET_OF_NETWORK, "all");
        else if (n->demands[i].arrivals > 0)
            net_result_start_demand(results, n, i);
        else
            continue;
        net_result_estimate(results, NET_KEY_BLOCKING, net_ratio_estimate(&s->blocking[i], s->t));
        net_result_estimate(results, NET_KEY_CARRIED, net_ratio_estimate(&s->carried[i], s->t));
        net_result_flag(results, NET_KEY_UNSETTLED, unsettled);
    }
    neti_result_run(results, control);
}

static bool lay_out(simulation *s)
{
    const net_routes *r = &s->calls.routes;
    const net_network *n = r->network;
    double *weights = NET_NEW(&s->calls.arena, double, n->demand_count);
    size_t *hops = NET_NEW(&s->calls.arena, size_t, r->step_count);
    if (s->calls.arena.failed)
        return false;
    s->stride = 2;
    for (net_id step = r->step_count; step-- > 0;)
        for (uint32_t c = r->first_choice.items[step]; c < r->first_choice.items[step + 1]; c++) {
            const size_t onward = 1 + hops[r->choices.items[c].next];
            hops[step] = onward > hops[step] ? onward : hops[step];
            s->stride = onward + 2 > s->stride ? onward + 2 : s->stride;
        }
    for (net_id i = 0; i < n->demand_count; i++)
        weights[i] = n->demands[i].arrivals;
    return net_alias_build(&s->callers, weights, n->demand_count, &s->calls.arena);
}

net_status net_simulate_calls(const net_network *network, const net_run_options *options,
                              net_model *model, net_diag *diag)
{
    static const double settling = SETTLING_HOLDING_TIMES * HOLDING_TIME;
    simulation s = {.control = {options, 0, &settling, 1, .run = run}};
    net_status status = neti_calls_route(&s.calls, network, diag);
    const bool idle = s.calls.offered == 0;
    s.control.event_rate = 2 * s.calls.offered / HOLDING_TIME;
    if (status == NET_OK && !idle)
        status = lay_out(&s) ? neti_control_run(&s.control, diag) : NET_NO_MEMORY;
    if (status == NET_OK) {
        net_results results;
        net_results_open(&results, model, NET_METHOD_CALLS, diag);
        if (idle)
            net_results_warn(&results, "idle", "there are no calls to simulate");
        else
            write_results(&results, &s);
        status = net_results_close(&results);
    }
    neti_calls_free(&s.calls);
    return status;
}
