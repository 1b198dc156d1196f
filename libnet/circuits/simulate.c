/* Simulates calls. Blocking does not depend on the distribution of holding times, so they are
 * exponential: every call in progress is as likely to end next, and no event list is needed. */
#include <stdlib.h>
#include <string.h>

#include "calls.h"
#include "libnet/model/writing.h"
#include "libnet/sim/control.h"

#define HOLDING_TIME 180.0
#define SETTLING_HOLDING_TIMES 10

typedef struct tally {
    double offered, blocked; /* calls */
    double held;             /* by a link: channels summed over the calls that it carried */
} tally;

typedef struct simulation {
    neti_control control;
    neti_calls calls;
    net_alias callers;
    size_t stride;
} simulation;

typedef struct exchange {
    neti_run run;
    const simulation *s;
    tally *demands, *links;
    double *busy; /* by link */
    /* For each call `stride` items: its demand, links, and NET_NONE. */
    NET_LIST(net_id) in_progress;
    net_random random;
    double due; /* the next event */
} exchange;

typedef struct call_sheet {
    neti_sheet sheet;
    net_ratio *blocking, *carried; /* by demand, and one more for the network */
    net_ratio *link_blocking, *utilization;
} call_sheet;

static void hold(const simulation *s, exchange *own, const net_id *call, double sign)
{
    const net_network *n = &s->calls.network;
    for (const net_id *link = call + 1; *link != NET_NONE; link++)
        own->busy[*link] += sign * n->classes[n->demands[call[0]].class_id].channels;
}

/* A link counts a call as offered to it if all the route's other links have room. */
static void attempt(const simulation *s, exchange *own)
{
    net_random *random = &own->random;
    const net_routes *r = &s->calls.routes;
    const net_network *n = r->network;
    if (!NET_RESERVE(own->in_progress, own->in_progress.count + s->stride)) {
        own->run.status = NET_NO_MEMORY;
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
    for (size_t i = 1; i < end; i++) {
        const bool refuses = own->busy[call[i]] > n->links[call[i]].channels;
        own->links[call[i]].offered += full == refuses;
        own->links[call[i]].blocked += full == 1 && refuses;
        own->links[call[i]].held += full ? 0 : n->classes[n->demands[id].class_id].channels;
    }
    own->demands[id].offered++;
    own->demands[id].blocked += full > 0;
    if (full)
        hold(s, own, call, -1);
    else
        own->in_progress.count += s->stride;
}

static double event_rate(const exchange *own)
{
    const size_t active = own->in_progress.count / own->s->stride;
    return own->s->calls.offered + (double)active;
}

static void start(const neti_control *control, neti_run *run)
{
    exchange *own = (exchange *)run;
    own->s = (const simulation *)control;
    const net_network *n = &own->s->calls.network;
    own->demands = NET_NEW(&run->arena, tally, n->demand_count);
    own->links = NET_NEW(&run->arena, tally, n->link_count);
    own->busy = NET_NEW(&run->arena, double, n->link_count);
    own->random = net_random_stream(run->seed, run->number, "calls");
    own->due = HOLDING_TIME * net_random_exponential(&own->random) / event_rate(own);
}

static void step(exchange *own)
{
    const simulation *s = own->s;
    const size_t active = own->in_progress.count / s->stride;
    if (!active || net_random_uniform(&own->random) * event_rate(own) < s->calls.offered) {
        attempt(s, own);
    } else {
        net_id *call =
            own->in_progress.items + s->stride * net_random_below(&own->random, (uint32_t)active);
        hold(s, own, call, -1);
        own->in_progress.count -= s->stride;
        memmove(call, own->in_progress.items + own->in_progress.count, s->stride * sizeof *call);
    }
    own->run.events++;
    own->run.now = own->due;
    own->due += HOLDING_TIME * net_random_exponential(&own->random) / event_rate(own);
}

static void advance(neti_run *run, double until)
{
    while (run->status == NET_OK && ((exchange *)run)->due < until)
        step((exchange *)run);
    run->now = until;
}

static bool regenerate(neti_run *run, double until)
{
    exchange *own = (exchange *)run;
    while (run->status == NET_OK && own->in_progress.count && own->due < until)
        step(own);
    run->now = own->in_progress.count ? until : run->now;
    return !own->in_progress.count;
}

static void open_tallies(neti_run *run)
{
    const exchange *own = (const exchange *)run;
    memset(own->demands, 0, own->s->calls.network.demand_count * sizeof *own->demands);
    memset(own->links, 0, own->s->calls.network.link_count * sizeof *own->links);
}

static double level(neti_run *run)
{
    return (double)((const exchange *)run)->in_progress.count;
}

static void sample(neti_run *run, net_tracer *tracer)
{
    const exchange *own = (const exchange *)run;
    for (net_id i = 0; i < own->s->calls.network.link_count; i++)
        neti_trace_value(tracer, run->now, own->s->calls.network.links[i].name, "channels",
                         own->busy[i]);
}

static void stop(neti_run *run)
{
    free(((exchange *)run)->in_progress.items);
}

static void prepare(const neti_control *control, neti_sheet *sheet)
{
    const net_network *n = &((const simulation *)control)->calls.network;
    call_sheet *m = (call_sheet *)sheet;
    m->blocking = NET_NEW(&sheet->arena, net_ratio, (size_t)n->demand_count + 1);
    m->carried = NET_NEW(&sheet->arena, net_ratio, (size_t)n->demand_count + 1);
    m->link_blocking = NET_NEW(&sheet->arena, net_ratio, n->link_count);
    m->utilization = NET_NEW(&sheet->arena, net_ratio, n->link_count);
    sheet->headline = m->blocking ? &m->blocking[n->demand_count] : NULL;
}

static void measure(neti_control *control, neti_sheet *sheet, neti_run *run)
{
    const net_network *n = &((const simulation *)control)->calls.network;
    const exchange *own = (const exchange *)run;
    const call_sheet *m = (const call_sheet *)sheet;
    const double holdings = (run->now - run->opened) / HOLDING_TIME;
    tally all = {0};
    for (net_id i = 0; i <= n->demand_count; i++) {
        const tally t = i < n->demand_count ? own->demands[i] : all;
        neti_observe(sheet, &m->blocking[i], t.blocked, t.offered);
        neti_observe(sheet, &m->carried[i], t.offered - t.blocked, holdings);
        all.offered += t.offered;
        all.blocked += t.blocked;
    }
    for (net_id i = 0; i < n->link_count; i++) {
        neti_observe(sheet, &m->link_blocking[i], own->links[i].blocked, own->links[i].offered);
        if (isfinite(n->links[i].channels))
            neti_observe(sheet, &m->utilization[i], own->links[i].held,
                         holdings * n->links[i].channels);
    }
}

/* Blocking that is rare is not worth knowing to 1% of itself. */
static double precision(neti_control *control)
{
    const net_id all = ((const simulation *)control)->calls.network.demand_count;
    const net_estimate e =
        neti_estimate_of(control->sheet, &((const call_sheet *)control->sheet)->blocking[all]);
    return control->sheet->sections > 1 ? fmax(0, e.hi - e.value) / fmax(e.value, 0.05)
                                        : (double)NAN;
}

static const neti_engine engine = {.sheet_size = sizeof(call_sheet),
                                   .run_size = sizeof(exchange),
                                   .prepare = prepare,
                                   .start = start,
                                   .advance = advance,
                                   .regenerate = regenerate,
                                   .open = open_tallies,
                                   .level = level,
                                   .sample = sample,
                                   .stop = stop,
                                   .measure = measure,
                                   .precision = precision};

static void write_results(neti_results *results, const simulation *s)
{
    const net_network *n = &s->calls.network;
    const neti_control *control = &s->control;
    const call_sheet *m = (const call_sheet *)control->sheet;
    net_text cause = {0};
    if (neti_warmup_given(control) < control->needed_warmup)
        net_text_printf(&cause, "calls need a warm-up of %d holding times", SETTLING_HOLDING_TIMES);
    const bool unsettled = neti_judge_run(results, control, "blocking", &cause);
    for (net_id i = 0; i < n->link_count; i++)
        if (m->link_blocking[i].mean_x > 0) {
            neti_result_start_trunk(results, n, i);
            neti_result_estimate(results, NET_KEY_BLOCKING,
                                 neti_estimate_of(control->sheet, &m->link_blocking[i]));
            if (isfinite(n->links[i].channels))
                neti_result_estimate(results, NET_KEY_UTILIZATION,
                                     neti_estimate_of(control->sheet, &m->utilization[i]));
            neti_result_flag(results, NET_KEY_UNSETTLED, unsettled);
        }
    for (net_id i = 0; i <= n->demand_count; i++) {
        if (i == n->demand_count)
            neti_result_start(results, NET_OF_NETWORK, "all");
        else if (n->demands[i].arrivals > 0)
            neti_result_start_demand(results, n, i);
        else
            continue;
        neti_result_estimate(results, NET_KEY_BLOCKING,
                             neti_estimate_of(control->sheet, &m->blocking[i]));
        neti_result_estimate(results, NET_KEY_CARRIED,
                             neti_estimate_of(control->sheet, &m->carried[i]));
        neti_result_flag(results, NET_KEY_UNSETTLED, unsettled);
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
    simulation s = {.control = {options, &engine, .settling = &settling, .settling_count = 1}};
    net_status status = neti_calls_route(&s.calls, network, diag);
    const bool idle = s.calls.offered == 0;
    s.control.event_rate = 2 * s.calls.offered / HOLDING_TIME;
    if (status == NET_OK && !idle)
        status = lay_out(&s) ? neti_control_run(&s.control, diag) : NET_NO_MEMORY;
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_CALLS, diag);
        if (network->event_count)
            neti_results_warn(&results, "events",
                              "these results ignore timed events, since calls are simulated only "
                              "in a steady state");
        if (!s.control.sheet)
            neti_result_nothing(&results, &s.control, "there are no calls to simulate");
        else
            write_results(&results, &s);
        status = neti_results_close(&results);
    }
    neti_control_free(&s.control);
    neti_calls_free(&s.calls);
    return status;
}
