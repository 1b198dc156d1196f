/* Simulates a network under flow control: plans the run, and writes what it measured. */
#include <trunkline/parallel.h>

#include "control.h"
#include "controlled.h"

typedef struct link_measures {
    net_ratio load, utilization, throughput, length, response, loss;
} link_measures;

typedef struct demand_measures {
    net_ratio throughput, delay, blocking, loss, admission;
    net_ratio entered; /* of those offered, the part admitted or refused, and so not left waiting */
} demand_measures;

typedef struct slot {
    neti_controlled_run run;
    net_status status;
} slot;

typedef struct simulation {
    neti_control control;
    const net_routes *routes;
    link_measures *links;
    demand_measures *demands; /* and one more for the network */
    net_ratio *transit, *input;
    net_ratio total_delay; /* admission included */
    double t;
    double deadlocks, deadlock_time;
    net_text deadlocked; /* the nodes of the earliest */
    net_arena arena;
} simulation;

typedef struct replications {
    net_job job;
    simulation *s;
    slot *slots;
} replications;

static void replicate(net_job *job, size_t task, size_t slot_index)
{
    const replications *r = (const replications *)job;
    slot *own = &r->slots[slot_index];
    own->run.number = task;
    own->status = neti_run_controlled(r->s->routes, &own->run);
}

static void measure_demand(demand_measures *m, const neti_source_tally *t, double time)
{
    net_ratio_add(&m->throughput, t->delivered, time);
    net_ratio_add(&m->delay, t->delay, t->delivered);
    net_ratio_add(&m->blocking, t->refused, t->offered);
    net_ratio_add(&m->loss, t->dropped, t->delivered + t->dropped);
    net_ratio_add(&m->admission, t->waiting_area, t->admitted + t->displaced);
    net_ratio_add(&m->entered, t->admitted + t->refused, t->offered);
}

static void note_deadlock(simulation *s, const neti_controlled_run *run)
{
    const net_network *n = s->routes->network;
    if (s->deadlocks++ > 0 && s->deadlock_time <= run->deadlock_time)
        return;
    s->deadlock_time = run->deadlock_time;
    net_text_truncate(&s->deadlocked, 0);
    for (net_id i = 0; i < n->node_count; i++)
        if (run->deadlocked[i])
            net_list_add(&s->deadlocked, n->nodes[i].name);
}

static net_status measure(net_job *job, size_t task, size_t slot_index)
{
    (void)task;
    simulation *s = ((const replications *)job)->s;
    const slot *own = &((const replications *)job)->slots[slot_index];
    const neti_controlled_run *run = &own->run;
    const net_network *n = s->routes->network;
    const double time = run->duration - run->warmup;
    neti_source_tally all = {0};
    if (!isnan(run->deadlock_time))
        note_deadlock(s, run);
    for (net_id i = 0; i < n->arc_count; i++) {
        const neti_port_tally *t = &run->ports[i];
        net_ratio_add(&s->links[i].load, t->bits, time);
        net_ratio_add(&s->links[i].utilization, t->busy, time);
        net_ratio_add(&s->links[i].throughput, t->sent, time);
        net_ratio_add(&s->links[i].length, t->area, time);
        net_ratio_add(&s->links[i].response, t->area, t->sent);
        net_ratio_add(&s->links[i].loss, t->dropped, t->arrived);
    }
    for (net_id i = 0; i < n->node_count; i++) {
        net_ratio_add(&s->transit[i], run->nodes[i].transit_refused, run->nodes[i].transit);
        net_ratio_add(&s->input[i], run->nodes[i].full_for_input, time);
    }
    for (net_id i = 0; i < n->demand_count; i++) {
        const neti_source_tally *t = &run->sources[i];
        measure_demand(&s->demands[i], t, time);
        all = (neti_source_tally){all.offered + t->offered,   all.refused + t->refused,
                                  all.admitted + t->admitted, all.delivered + t->delivered,
                                  all.dropped + t->dropped,   all.displaced + t->displaced,
                                  all.delay + t->delay,       all.waiting_area + t->waiting_area};
    }
    measure_demand(&s->demands[n->demand_count], &all, time);
    net_ratio_add(&s->total_delay, all.delay + all.waiting_area, all.delivered);
    s->control.events += run->events;
    return s->deadlocked.failed ? NET_NO_MEMORY : own->status;
}

/* Its messages pile up outside, beyond what chance explains. */
static bool is_unstable(const simulation *s, net_id demand)
{
    const net_estimate e = net_ratio_estimate(&s->demands[demand].entered, s->t);
    return s->routes->network->demands[demand].waits &&
           isinf(s->routes->network->demands[demand].local_tokens) &&
           e.value + 2 * (e.hi - e.value) < 0.999;
}

static net_id first_unstable(const simulation *s)
{
    for (net_id i = 0; i < s->routes->network->demand_count; i++)
        if (is_unstable(s, i))
            return i;
    return NET_NONE;
}

static net_status run(neti_control *control, net_diag *diag)
{
    simulation *s = (simulation *)control;
    const net_network *n = s->routes->network;
    net_arena *arena = &s->arena;
    replications r = {{.work = replicate, .commit = measure, .what = "replications"}, s, NULL};
    net_job_plan(&r.job, control->plan.replications, control->options->threads, 1);
    r.slots = NET_NEW(arena, slot, r.job.slots);
    for (size_t i = 0; r.slots && i < r.job.slots; i++)
        r.slots[i].run = (neti_controlled_run){
            .seed = control->options->seed,
            .warmup = control->plan.warmup,
            .duration = control->plan.duration,
            .ports = NET_NEW(arena, neti_port_tally, (size_t)n->arc_count + n->node_count),
            .nodes = NET_NEW(arena, neti_node_tally, n->node_count),
            .sources = NET_NEW(arena, neti_source_tally, n->demand_count),
            .deadlocked = NET_NEW(arena, bool, n->node_count)};
    s->links = NET_NEW(arena, link_measures, n->arc_count);
    s->demands = NET_NEW(arena, demand_measures, (size_t)n->demand_count + 1);
    s->transit = NET_NEW(arena, net_ratio, n->node_count);
    s->input = NET_NEW(arena, net_ratio, n->node_count);
    s->total_delay = (net_ratio){0};
    const net_status status = arena->failed ? NET_NO_MEMORY : net_job_run(&r.job, diag);
    if (status == NET_UNFINISHED)
        return net_give_up(diag,
                           "a queue that no window or buffer limits grows beyond what can be held");
    if (status != NET_OK)
        return status;
    s->t = net_student_t(control->options->confidence, control->plan.replications - 1);
    const net_estimate e = net_ratio_estimate(
        first_unstable(s) == NET_NONE ? &s->total_delay : &s->demands[n->demand_count].delay, s->t);
    control->precision = s->deadlocks > 0 ? 0 : (e.hi - e.value) / e.value;
    return NET_OK;
}

static void write_measure(net_results *results, const simulation *s, net_key metric,
                          const net_ratio *ratio)
{
    net_result_estimate(results, metric, net_ratio_estimate(ratio, s->t));
}

static void write_demand(net_results *results, const simulation *s, const demand_measures *m,
                         bool unsettled)
{
    write_measure(results, s, NET_KEY_THROUGHPUT, &m->throughput);
    write_measure(results, s, NET_KEY_DELAY, &m->delay);
    write_measure(results, s, NET_KEY_BLOCKING, &m->blocking);
    write_measure(results, s, NET_KEY_LOSS, &m->loss);
    net_result_flag(results, NET_KEY_UNSETTLED, unsettled);
}

/* Returns the busiest. */
static const link_measures *write_links(net_results *results, const simulation *s, bool unsettled)
{
    const net_network *n = s->routes->network;
    const link_measures *busiest = s->links;
    for (net_id i = 0; i < n->arc_count; i++) {
        const link_measures *m = &s->links[i];
        const net_estimate response = net_ratio_estimate(&m->response, s->t);
        const double delay = net_arc_link(n, i)->delay;
        if (s->routes->first_lane[i] == s->routes->first_lane[i + 1] && m->load.mean_y == 0)
            continue;
        busiest = m->utilization.mean_y > busiest->utilization.mean_y ? m : busiest;
        net_result_start_arc(results, n, i);
        write_measure(results, s, NET_KEY_LOAD, &m->load);
        write_measure(results, s, NET_KEY_UTILIZATION, &m->utilization);
        write_measure(results, s, NET_KEY_THROUGHPUT, &m->throughput);
        write_measure(results, s, NET_KEY_LENGTH, &m->length);
        write_measure(results, s, NET_KEY_LOSS, &m->loss);
        net_result_estimate(results, NET_KEY_RESPONSE, response);
        net_result_estimate(
            results, NET_KEY_DELAY,
            (net_estimate){response.value + delay, response.lo + delay, response.hi + delay});
        net_result_flag(results, NET_KEY_UNSETTLED, unsettled);
    }
    return busiest;
}

static void write_averages(net_results *results, const simulation *s)
{
    const net_network *n = s->routes->network;
    const net_id unstable = first_unstable(s);
    net_text cause = {0};
    if (s->control.plan.warmup < s->control.needed_warmup)
        net_text_printf(&cause, "the network needs a warm-up of %s",
                        net_format_human(s->control.needed_warmup, NET_SECONDS).text);
    const bool unsettled = cause.length || neti_fell_short(&s->control);
    neti_announce_run(&s->control, "mean delay", results->diag);
    neti_warn_unsettled(results, &s->control, &cause);
    net_text_free(&cause);
    if (unstable != NET_NONE)
        net_results_warn(results, "unstable",
                         "unstable: the messages of demand \"%s\" pile up outside the network",
                         n->demands[unstable].name);
    const link_measures *busiest = write_links(results, s, unsettled);
    for (net_id i = 0; i < n->node_count; i++) {
        net_result_start(results, NET_OF_NODE, n->nodes[i].name);
        write_measure(results, s, NET_KEY_TRANSIT_BLOCKING, &s->transit[i]);
        write_measure(results, s, NET_KEY_INPUT_BLOCKING, &s->input[i]);
        net_result_flag(results, NET_KEY_UNSETTLED, unsettled);
    }
    for (net_id i = 0; i < n->demand_count; i++) {
        if (s->routes->entry[i] == NET_NONE || n->demands[i].arrivals == 0)
            continue;
        net_result_start_demand(results, n, i);
        write_demand(results, s, &s->demands[i], unsettled);
        if (n->demands[i].waits || isfinite(n->demands[i].access_rate))
            net_result_estimate(results, NET_KEY_ADMISSION_DELAY,
                                is_unstable(s, i)
                                    ? net_point(INFINITY)
                                    : net_ratio_estimate(&s->demands[i].admission, s->t));
        net_result_flag(results, NET_KEY_UNSTABLE, is_unstable(s, i));
    }
    net_result_start_routed(results, s->routes);
    write_measure(results, s, NET_KEY_MAX_UTILIZATION, &busiest->utilization);
    write_demand(results, s, &s->demands[n->demand_count], unsettled);
    net_result_flag(results, NET_KEY_UNSTABLE, unstable != NET_NONE);
    neti_result_run(results, &s->control);
}

static void write_deadlock(net_results *results, const simulation *s)
{
    net_text names = {0};
    net_text item = {0};
    for (const char *list = s->deadlocked.data; net_list_next(&list, &item);)
        net_text_printf(&names, "%s\"%s\"", names.length ? ", " : "", item.data);
    net_results_warn(results, "deadlock",
                     "deadlock in %s of %zu replications, the earliest after %s among nodes %s; "
                     "there are no averages",
                     net_format_result(s->deadlocks).text, s->control.plan.replications,
                     net_format_human(s->deadlock_time, NET_SECONDS).text, net_text_string(&names));
    if (names.failed || item.failed)
        results->status = NET_NO_MEMORY;
    net_text_free(&names);
    net_text_free(&item);
    net_result_start_routed(results, s->routes);
    net_result_number(results, NET_KEY_DEADLOCK_TIME, s->deadlock_time);
    net_result_text(results, NET_KEY_DEADLOCK, s->deadlocked.data);
    net_result_number(results, NET_KEY_SEED, (double)s->control.options->seed);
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
    const net_routes *r = s->routes;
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
            s->control.event_rate += 1.5 * n->demands[i].arrivals;
            *settling = fmax(*settling, gate_settling(&n->demands[i]));
            acks |= n->classes[n->demands[i].class_id].ack > 0;
            if (isfinite(n->demands[i].access_rate))
                s->control.event_rate +=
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
        s->control.event_rate +=
            fmin(load, 1) / service * (link->delay > 0 ? 2 : 1) * (acks ? 2 : 1);
        const double slots =
            load < 1 ? fmin(room * room, 2 / pow(1 - load, 2)) : fmin(room * room, 1e6);
        *settling = fmax(*settling, NETI_RELAXATIONS * service * (n->node_count + slots));
    }
    *settling += propagation * n->node_count;
    return NET_OK;
}

net_status net_simulate_flow_control(const net_routes *routes, const net_run_options *options,
                                     net_model *model, net_diag *diag)
{
    double settling = 0;
    simulation s = {.control = {options, 0, &settling, 1, .run = run}, .routes = routes};
    net_status status = net_check_flow_control(routes, diag);
    if (status == NET_OK)
        status = forecast(&s, &settling, diag);
    if (status == NET_OK && s.control.event_rate == 0) {
        status = net_simulate_packets(routes, options, model, diag);
    } else if (status == NET_OK && (status = neti_control_run(&s.control, diag)) == NET_OK) {
        net_results results;
        net_results_open(&results, model, NET_METHOD_PACKET, diag);
        (s.deadlocks > 0 ? write_deadlock : write_averages)(&results, &s);
        status = net_results_close(&results);
    }
    net_text_free(&s.deadlocked);
    net_arena_free(&s.arena);
    return status;
}
