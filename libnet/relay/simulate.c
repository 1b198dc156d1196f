/* Simulates a network under flow control: plans the run, and writes what it measured. */
#include "libnet/packet/simulate.h"
#include "engine.h"
#include "libnet/model/writing.h"
#include "libnet/routing/checks.h"

typedef struct link_measures {
    net_ratio load, utilization, throughput, length, response, loss;
    net_ratio passed; /* the part of what it accepts that does not pile up */
} link_measures;

typedef struct demand_measures {
    net_ratio throughput, delay, blocking, loss, admission;
    net_ratio entered; /* of those offered, the part admitted or refused, and so not left waiting */
    net_ratio passed;  /* of those admitted */
} demand_measures;

typedef struct flow_sheet {
    neti_sheet sheet;
    link_measures *links;
    demand_measures *demands; /* and one more for the network */
    net_ratio *transit, *input;
    net_ratio total_delay; /* admission included */
} flow_sheet;

typedef struct simulation {
    neti_controlled shared;
    bool has_open_traffic, transient;
    double deadlocks, deadlock_time;
    net_text deadlocked; /* the nodes of the earliest */
    net_arena arena;
} simulation;

static const flow_sheet *sheet_of(const simulation *s)
{
    return (const flow_sheet *)s->shared.control.sheet;
}

static net_estimate estimate(const simulation *s, const net_ratio *ratio)
{
    return neti_estimate_of(s->shared.control.sheet, ratio);
}

static void prepare(const neti_control *control, neti_sheet *sheet)
{
    const net_network *n = ((const neti_controlled *)control)->routes->network;
    flow_sheet *m = (flow_sheet *)sheet;
    m->links = NET_NEW(&sheet->arena, link_measures, n->arc_count);
    m->demands = NET_NEW(&sheet->arena, demand_measures, (size_t)n->demand_count + 1);
    m->transit = NET_NEW(&sheet->arena, net_ratio, n->node_count);
    m->input = NET_NEW(&sheet->arena, net_ratio, n->node_count);
    sheet->headline = m->demands ? &m->demands[n->demand_count].delay : NULL;
}

static void measure_demand(neti_sheet *sheet, demand_measures *m, const neti_source_tally *t,
                           double time)
{
    neti_observe(sheet, &m->throughput, t->delivered, time);
    neti_observe(sheet, &m->delay, t->delay, t->delivered);
    neti_observe(sheet, &m->blocking, t->refused, t->offered);
    neti_observe(sheet, &m->loss, t->dropped, t->delivered + t->dropped);
    neti_observe(sheet, &m->admission, t->waiting_area, t->admitted + t->displaced);
    neti_observe(sheet, &m->entered, t->admitted + t->refused, t->offered);
    neti_observe(sheet, &m->passed, t->delivered + t->dropped, t->admitted);
}

static void note_deadlock(simulation *s, const neti_controlled_run *run)
{
    const net_network *n = s->shared.routes->network;
    if (s->deadlocks++ > 0 && s->deadlock_time <= run->deadlock_time)
        return;
    s->deadlock_time = run->deadlock_time;
    net_text_truncate(&s->deadlocked, 0);
    for (net_id i = 0; i < n->node_count; i++)
        if (run->deadlocked[i])
            net_list_add(&s->deadlocked, n->nodes[i].name);
}

static void measure(neti_control *control, neti_sheet *sheet, neti_run *measured)
{
    simulation *s = (simulation *)control;
    flow_sheet *m = (flow_sheet *)sheet;
    const neti_controlled_run *run = (const neti_controlled_run *)measured;
    const net_network *n = s->shared.routes->network;
    const double time = measured->now - measured->opened;
    neti_source_tally all = {0};
    if (!isnan(run->deadlock_time))
        note_deadlock(s, run);
    for (net_id i = 0; i < n->arc_count; i++) {
        const neti_port_tally *t = &run->ports[i];
        neti_observe(sheet, &m->links[i].load, t->bits, time);
        neti_observe(sheet, &m->links[i].utilization, t->busy, time);
        neti_observe(sheet, &m->links[i].throughput, t->sent, time);
        neti_observe(sheet, &m->links[i].length, t->area, time);
        neti_observe(sheet, &m->links[i].response, t->area, t->sent);
        neti_observe(sheet, &m->links[i].loss, t->dropped, t->arrived);
        neti_observe(sheet, &m->links[i].passed, t->sent + t->acks_sent,
                     t->arrived - t->dropped + t->acks_arrived);
    }
    for (net_id i = 0; i < n->node_count; i++) {
        neti_observe(sheet, &m->transit[i], run->nodes[i].transit_refused, run->nodes[i].transit);
        neti_observe(sheet, &m->input[i], run->nodes[i].full_for_input, time);
    }
    for (net_id i = 0; i < n->demand_count; i++) {
        const neti_source_tally *t = &run->sources[i];
        measure_demand(sheet, &m->demands[i], t, time);
        all = (neti_source_tally){all.offered + t->offered,   all.refused + t->refused,
                                  all.admitted + t->admitted, all.delivered + t->delivered,
                                  all.dropped + t->dropped,   all.displaced + t->displaced,
                                  all.delay + t->delay,       all.waiting_area + t->waiting_area};
    }
    measure_demand(sheet, &m->demands[n->demand_count], &all, time);
    neti_observe(sheet, &m->total_delay, all.delay + all.waiting_area, all.delivered);
    sheet->arena.failed |= s->deadlocked.failed;
}

/* Its messages pile up outside. */
static bool is_unstable(const simulation *s, net_id demand)
{
    return !s->transient && s->shared.routes->network->demands[demand].waits &&
           isinf(s->shared.routes->network->demands[demand].local_tokens) &&
           neti_piles_up(s->shared.control.sheet, &sheet_of(s)->demands[demand].entered);
}

/* Only traffic without a window can pile up inside. */
static bool is_overloaded(const simulation *s, const net_ratio *passed)
{
    return s->has_open_traffic && neti_piles_up(s->shared.control.sheet, passed);
}

static net_id first_unstable(const simulation *s)
{
    for (net_id i = 0; i < s->shared.routes->network->demand_count; i++)
        if (is_unstable(s, i))
            return i;
    return NET_NONE;
}

static double precision(neti_control *control)
{
    const simulation *s = (const simulation *)control;
    const flow_sheet *m = sheet_of(s);
    const net_ratio *delay = first_unstable(s) == NET_NONE
                                 ? &m->total_delay
                                 : &m->demands[s->shared.routes->network->demand_count].delay;
    for (net_id i = 0; s->deadlocks == 0 && i < s->shared.routes->network->arc_count; i++)
        if (is_overloaded(s, &m->links[i].passed)) {
            control->unbounded = true;
            return NAN;
        }
    control->detected_warmup = s->deadlocks > 0 ? 0 : control->detected_warmup;
    control->sheet->cut_short |= s->deadlocks > 0; /* no longer run would help */
    return neti_relative_half_width(estimate(s, delay));
}

static void write_measure(neti_results *results, const simulation *s, net_key metric,
                          const net_ratio *ratio)
{
    neti_result_estimate(results, metric, estimate(s, ratio));
}

static void write_demand(neti_results *results, const simulation *s, const demand_measures *m,
                         bool unsettled)
{
    write_measure(results, s, NET_KEY_THROUGHPUT, &m->throughput);
    neti_result_estimate(results, NET_KEY_DELAY,
                         is_overloaded(s, &m->passed) ? net_point(INFINITY)
                                                      : estimate(s, &m->delay));
    write_measure(results, s, NET_KEY_BLOCKING, &m->blocking);
    write_measure(results, s, NET_KEY_LOSS, &m->loss);
    neti_result_flag(results, NET_KEY_UNSETTLED, unsettled);
}

/* An overloaded link's is what it is offered, which is over 1. */
static net_estimate utilization_of(const simulation *s, const link_measures *m)
{
    const net_estimate busy = estimate(s, &m->utilization);
    const net_estimate passed = estimate(s, &m->passed);
    return is_overloaded(s, &m->passed)
               ? (net_estimate){busy.value / passed.value, busy.lo / passed.hi, busy.hi / passed.lo}
               : busy;
}

/* Returns the busiest. */
static const link_measures *write_links(neti_results *results, const simulation *s, bool unsettled)
{
    const net_network *n = s->shared.routes->network;
    const link_measures *busiest = sheet_of(s)->links;
    for (net_id i = 0; i < n->arc_count; i++) {
        const link_measures *m = &sheet_of(s)->links[i];
        const bool overloaded = is_overloaded(s, &m->passed);
        const net_estimate response = overloaded ? net_point(INFINITY) : estimate(s, &m->response);
        const double delay = net_arc_link(n, i)->delay;
        if (s->shared.routes->first_lane[i] == s->shared.routes->first_lane[i + 1] &&
            m->load.mean_y == 0)
            continue;
        busiest = utilization_of(s, m).value > utilization_of(s, busiest).value ? m : busiest;
        neti_result_start_arc(results, n, i);
        write_measure(results, s, NET_KEY_LOAD, &m->load);
        neti_result_estimate(results, NET_KEY_UTILIZATION, utilization_of(s, m));
        write_measure(results, s, NET_KEY_THROUGHPUT, &m->throughput);
        neti_result_estimate(results, NET_KEY_LENGTH,
                             overloaded ? net_point(INFINITY) : estimate(s, &m->length));
        write_measure(results, s, NET_KEY_LOSS, &m->loss);
        neti_result_estimate(results, NET_KEY_RESPONSE, response);
        neti_result_estimate(results, NET_KEY_DELAY, net_estimate_plus(response, delay));
        neti_result_flag(results, NET_KEY_UNSTABLE, overloaded);
        neti_result_flag(results, NET_KEY_UNSETTLED, unsettled);
    }
    return busiest;
}

static bool warn_of_overload(neti_results *results, const simulation *s)
{
    const net_network *n = s->shared.routes->network;
    for (net_id i = 0; i < n->arc_count; i++)
        if (is_overloaded(s, &sheet_of(s)->links[i].passed)) {
            neti_results_warn(
                results, "overload",
                "unstable: link \"%s\" from \"%s\" is overloaded, and its queue grows "
                "without bound",
                net_arc_link(n, i)->name, n->nodes[n->arcs[i].from].name);
            return true;
        }
    return false;
}

static void write_averages(neti_results *results, const simulation *s)
{
    const net_network *n = s->shared.routes->network;
    const net_id unstable = first_unstable(s);
    net_text cause = {0};
    if (neti_warmup_given(&s->shared.control) < s->shared.control.needed_warmup)
        net_text_printf(&cause, "the network needs a warm-up of %s",
                        net_format_human(s->shared.control.needed_warmup, NET_SECONDS).text);
    const bool unsettled = neti_judge_run(results, &s->shared.control, "mean delay", &cause);
    neti_results_warn_ignored(results, NETI_PACKET_FEATURES);
    neti_warn_of_sized_buffers(results, n);
    if (unstable != NET_NONE)
        neti_results_warn(results, "unstable",
                          "unstable: the messages of demand \"%s\" pile up outside the network",
                          n->demands[unstable].name);
    const bool overloaded = warn_of_overload(results, s);
    const link_measures *busiest = write_links(results, s, unsettled);
    for (net_id i = 0; i < n->node_count; i++) {
        neti_result_start(results, NET_OF_NODE, n->nodes[i].name);
        write_measure(results, s, NET_KEY_TRANSIT_BLOCKING, &sheet_of(s)->transit[i]);
        write_measure(results, s, NET_KEY_INPUT_BLOCKING, &sheet_of(s)->input[i]);
        neti_result_flag(results, NET_KEY_UNSETTLED, unsettled);
    }
    for (net_id i = 0; i < n->demand_count; i++) {
        if (s->shared.routes->entry[i] == NET_NONE || n->demands[i].arrivals == 0)
            continue;
        neti_result_start_demand(results, n, i);
        write_demand(results, s, &sheet_of(s)->demands[i], unsettled);
        if (n->demands[i].waits || isfinite(n->demands[i].access_rate))
            neti_result_estimate(results, NET_KEY_ADMISSION_DELAY,
                                 is_unstable(s, i)
                                     ? net_point(INFINITY)
                                     : estimate(s, &sheet_of(s)->demands[i].admission));
        neti_result_flag(results, NET_KEY_UNSTABLE,
                         is_unstable(s, i) || is_overloaded(s, &sheet_of(s)->demands[i].passed));
    }
    neti_result_start_routed(results, s->shared.routes);
    neti_result_estimate(results, NET_KEY_MAX_UTILIZATION, utilization_of(s, busiest));
    write_demand(results, s, &sheet_of(s)->demands[n->demand_count], unsettled);
    neti_result_flag(results, NET_KEY_UNSTABLE, overloaded || unstable != NET_NONE);
    neti_result_run(results, &s->shared.control);
}

static void write_deadlock(neti_results *results, const simulation *s)
{
    net_text names = {0};
    net_text item = {0};
    for (const char *list = s->deadlocked.data; net_list_next(&list, &item);)
        net_text_printf(&names, "%s\"%s\"", names.length ? ", " : "", item.data);
    neti_results_warn(results, "deadlock",
                      "deadlock in %s of %zu replications, the earliest after %s among nodes %s; "
                      "there are no averages",
                      net_format_result(s->deadlocks).text, s->shared.control.plan.replications,
                      net_format_human(s->deadlock_time, NET_SECONDS).text,
                      net_text_string(&names));
    if (names.failed || item.failed)
        results->status = NET_NO_MEMORY;
    net_text_free(&names);
    net_text_free(&item);
    neti_result_start_routed(results, s->shared.routes);
    neti_result_number(results, NET_KEY_DEADLOCK_TIME, s->deadlock_time);
    neti_result_text(results, NET_KEY_DEADLOCK, s->deadlocked.data);
    neti_result_number(results, NET_KEY_SEED, (double)s->shared.control.options->seed);
}

static double gate_settling(const net_demand *d)
{
    const double load = d->arrivals / d->access_rate;
    const double slots = fmin(d->window * d->window, 2 / pow(1 - fmin(load, 1), 2));
    return isinf(d->access_rate) ? 0 : NETI_RELAXATIONS * fmin(slots, 1e6) / d->access_rate;
}

/* A link's backlog settles in variance / drift^2, or in the time to diffuse across the most that
 * its node and the windows let it hold. An overloaded link without such a limit never does. */
static net_status forecast(simulation *s, double *settling, net_diag *diag)
{
    const net_routes *r = s->shared.routes;
    const net_network *n = r->network;
    net_flow *loads = NET_NEW(&s->arena, net_flow, n->arc_count);
    if (!loads || net_routes_loads(r, loads) != NET_OK)
        return NET_NO_MEMORY;
    double windows = 0;
    double propagation = 0;
    bool acks = false;
    for (net_id i = 0; i < n->demand_count; i++)
        if (r->entry[i] != NET_NONE && n->demands[i].arrivals > 0) {
            windows += n->demands[i].window;
            s->has_open_traffic = isinf(windows);
            s->shared.control.event_rate += 1.5 * neti_peak_arrivals(n, i);
            *settling = fmax(*settling, gate_settling(&n->demands[i]));
            acks |= n->classes[n->demands[i].class_id].ack > 0;
            if (isfinite(n->demands[i].access_rate))
                s->shared.control.event_rate +=
                    fmin(n->demands[i].access_rate, 4 * n->demands[i].arrivals);
        }
    for (net_id i = 0; i < n->arc_count; i++) {
        const net_link *link = net_arc_link(n, i);
        if (loads[i].messages == 0)
            continue;
        if (link->discipline == NET_WFQ)
            return net_record_error(diag, net_model_record(n->model, NET_LINK, n->arcs[i].link),
                                    NET_KEY_DISCIPLINE,
                                    "wfq is not simulated together with flow control");
        const double load = net_utilization(link, loads[i]);
        const double service = load / loads[i].messages;
        const double room = fmin(windows, fmin(link->buffer, n->nodes[n->arcs[i].from].buffers));
        propagation = fmax(propagation, link->delay);
        s->shared.control.event_rate +=
            fmin(load, 1) / service * (link->delay > 0 ? 2 : 1) * (acks ? 2 : 1);
        const double slots =
            load < 1 ? fmin(room * room, 2 / pow(1 - load, 2)) : fmin(room * room, 1e6);
        *settling = fmax(*settling, NETI_RELAXATIONS * service * (n->node_count + slots));
    }
    *settling += propagation * n->node_count;
    return NET_OK;
}

static net_status simulate_flow_control(const neti_timeline *timeline,
                                        const net_run_options *options, net_model *model,
                                        net_diag *diag)
{
    const net_routes *routes = &timeline->routes;
    double settling = 0;
    neti_engine engine = neti_controlled_engine();
    engine.sheet_size = sizeof(flow_sheet);
    engine.prepare = prepare;
    engine.measure = measure;
    engine.precision = precision;
    simulation s = {
        .shared = {{options, &engine, .settling = &settling, .settling_count = 1}, routes}};
    net_status status = neti_check_flow_control(routes, diag);
    if (status == NET_OK && timeline->failure)
        status = net_record_error(diag, timeline->failure, NET_KEY_COUNT,
                                  "under flow control, failures need --engine dynamics");
    if (status == NET_OK)
        status = forecast(&s, &settling, diag);
    settling =
        timeline->transient ? 0 : settling + NETI_RELAXATIONS * neti_longest_burst(routes->network);
    s.has_open_traffic &= !timeline->transient;
    s.transient = timeline->transient;
    if (status == NET_OK && s.shared.control.event_rate == 0) {
        status = neti_simulate_open(timeline, options, model, diag);
    } else if (status == NET_OK && (status = neti_control_run(&s.shared.control, diag)) == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_PACKET, diag);
        if (s.shared.control.sheet)
            (s.deadlocks > 0 ? write_deadlock : write_averages)(&results, &s);
        else
            neti_result_nothing(&results, &s.shared.control, "");
        status = neti_results_close(&results);
    }
    neti_control_free(&s.shared.control);
    net_text_free(&s.deadlocked);
    net_arena_free(&s.arena);
    return status;
}

net_status net_simulate_packets(const net_network *network, const net_run_options *options,
                                net_model *model, net_diag *diag)
{
    neti_timeline timeline;
    net_run_options run = *options;
    net_status status = neti_timeline_make(&timeline, network);
    if (status == NET_OK)
        status = neti_fit_options(&run, network, diag);
    if (status == NET_OK)
        status = (net_has_flow_control(network) ? simulate_flow_control
                                                : neti_simulate_open)(&timeline, &run, model, diag);
    neti_timeline_free(&timeline);
    return status;
}
