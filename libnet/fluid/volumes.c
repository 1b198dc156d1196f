#include "volumes.h"

#include <string.h>

#include "libnet/model/writing.h"

typedef struct link_measures {
    net_ratio load, backlog, response, loss, passed, swing;
    double peak_load, peak_backlog;
} link_measures;

typedef struct demand_measures {
    net_ratio load, throughput, delay, squared_delay, jitter, loss, blocking, admission, passed;
} demand_measures;

typedef struct volume_sheet {
    neti_sheet sheet;
    link_measures *links, *nodes;
    demand_measures *demands; /* and one more for the network */
    neti_balance balance;
    const char *jammed;
} volume_sheet;

bool neti_volumes_start(neti_volume_run *run, const net_network *network)
{
    run->links = NET_NEW(&run->run.arena, neti_link_volume, network->arc_count);
    run->demands = NET_NEW(&run->run.arena, neti_demand_volume, (size_t)network->demand_count + 1);
    return !run->run.arena.failed;
}

static neti_demand_volume sum_demands(const neti_volume_run *run, const net_network *n)
{
    neti_demand_volume all = {0};
    for (const neti_demand_volume *d = run->demands; d <= run->demands + n->demand_count; d++)
        all = (neti_demand_volume){all.offered + d->offered,
                                   all.refused + d->refused,
                                   all.delivered + d->delivered,
                                   all.lost + d->lost,
                                   all.timed + d->timed,
                                   all.age + d->age,
                                   all.squared_age + d->squared_age,
                                   all.waiting_area + d->waiting_area};
    return all;
}

static void add_to_balance(neti_balance *balance, const neti_demand_volume *d)
{
    balance->offered += d->offered;
    balance->delivered += d->delivered;
    balance->lost += d->lost + d->refused;
}

void neti_volumes_open(neti_volume_run *run, const net_network *network)
{
    const neti_demand_volume all = sum_demands(run, network);
    add_to_balance(&run->balance, &all);
    memset(run->demands, 0, ((size_t)network->demand_count + 1) * sizeof *run->demands);
    for (net_id arc = 0; arc < network->arc_count; arc++)
        run->links[arc] = (neti_link_volume){.least = NAN, .most = NAN};
    if (run->nodes)
        memset(run->nodes, 0, network->node_count * sizeof *run->nodes);
}

static const net_network *network_of(const neti_control *control)
{
    return ((const neti_volumes *)control)->timeline.routes.network;
}

static void prepare(const neti_control *control, neti_sheet *sheet)
{
    volume_sheet *m = (volume_sheet *)sheet;
    m->links = NET_NEW(&sheet->arena, link_measures, network_of(control)->arc_count);
    m->nodes = NET_NEW(&sheet->arena, link_measures, network_of(control)->node_count);
    m->demands =
        NET_NEW(&sheet->arena, demand_measures, (size_t)network_of(control)->demand_count + 1);
    sheet->headline = m->demands ? &m->demands[network_of(control)->demand_count].delay : NULL;
}

static void measure_link(neti_sheet *sheet, link_measures *m, const neti_link_volume *v,
                         double time)
{
    const double accepted = fmax(0, v->offered - v->lost);
    neti_observe(sheet, &m->load, accepted, time);
    neti_observe(sheet, &m->backlog, v->area, time);
    neti_observe(sheet, &m->response, v->area, v->served);
    neti_observe(sheet, &m->loss, v->lost, v->offered);
    neti_observe(sheet, &m->passed, v->served, accepted);
    neti_observe(sheet, &m->swing, fmax(0, v->most - v->least), !isnan(v->most));
    m->peak_load = fmax(m->peak_load, v->peak_load);
    m->peak_backlog = fmax(m->peak_backlog, v->peak_backlog);
}

/* A variance that is within the rounding of its two terms is none. */
static double deviation(double mean, double mean_square)
{
    const double variance = mean_square - mean * mean;
    return variance <= 1e-11 * mean_square ? 0 : sqrt(variance);
}

static void measure_demand(neti_sheet *sheet, demand_measures *m, const neti_demand_volume *v,
                           double messages, double time)
{
    neti_observe(sheet, &m->load, v->delivered, time);
    neti_observe(sheet, &m->throughput, messages, time);
    neti_observe(sheet, &m->delay, v->age, v->timed);
    neti_observe(sheet, &m->squared_delay, v->squared_age, v->timed);
    neti_observe(sheet, &m->jitter,
                 v->timed > 0 ? v->timed * deviation(v->age / v->timed, v->squared_age / v->timed)
                              : 0,
                 v->timed);
    neti_observe(sheet, &m->loss, v->lost, v->offered - v->refused);
    neti_observe(sheet, &m->blocking, v->refused, v->offered);
    neti_observe(sheet, &m->admission, v->waiting_area, v->offered - v->refused);
    neti_observe(sheet, &m->passed, v->delivered + v->lost + v->refused, v->offered);
}

static void measure(neti_control *control, neti_sheet *sheet, neti_run *measured)
{
    const net_network *n = network_of(control);
    const neti_volume_run *run = (const neti_volume_run *)measured;
    volume_sheet *m = (volume_sheet *)sheet;
    const double time = measured->now - measured->opened;
    for (net_id arc = 0; arc < n->arc_count; arc++)
        measure_link(sheet, &m->links[arc], &run->links[arc], time);
    for (net_id i = 0; run->nodes && i < n->node_count; i++)
        measure_link(sheet, &m->nodes[i], &run->nodes[i], time);
    double messages = run->demands[n->demand_count].delivered / n->message_size;
    for (net_id i = 0; i < n->demand_count; i++) {
        const double own = run->demands[i].delivered / n->classes[n->demands[i].class_id].size.mean;
        measure_demand(sheet, &m->demands[i], &run->demands[i], own, time);
        messages += own;
    }
    const neti_demand_volume all = sum_demands(run, n);
    measure_demand(sheet, &m->demands[n->demand_count], &all, messages, time);
    const neti_balance before =
        sheet->intervals == NET_REPLICATIONS ? m->balance : (neti_balance){0};
    m->balance = (neti_balance){
        before.offered + run->balance.offered, before.delivered + run->balance.delivered,
        before.lost + run->balance.lost, before.in_flight + run->balance.in_flight};
    add_to_balance(&m->balance, &all);
    m->jammed = m->jammed ? m->jammed : run->jammed;
}

/* Without chance, the least shortfall counts. */
static bool piles_up(const neti_volumes *v, const net_ratio *passed)
{
    const net_estimate e = neti_estimate_of(v->control.sheet, passed);
    return v->steady && (neti_piles_up(v->control.sheet, passed) ||
                         (e.value < 1 - 1e-9 && v->control.sheet->sections == 1 &&
                          (e.value < 0.95 || !net_has_bursts(network_of(&v->control)))));
}

/* The first arc whose backlog is still growing, among those with a finite buffer or those without.
 */
static net_id find_growth(const neti_volumes *v, bool bounded)
{
    const net_network *n = network_of(&v->control);
    for (net_id arc = 0; arc < n->arc_count; arc++)
        if ((isfinite(net_arc_link(n, arc)->buffer) != 0) == bounded &&
            piles_up(v, &((const volume_sheet *)v->control.sheet)->links[arc].passed))
            return arc;
    return NET_NONE;
}

static double precision(neti_control *control)
{
    const demand_measures *all =
        &((const volume_sheet *)control->sheet)->demands[network_of(control)->demand_count];
    control->unbounded = find_growth((const neti_volumes *)control, false) != NET_NONE;
    if (control->unbounded)
        return NAN;
    return neti_relative_half_width(
        neti_estimate_of(control->sheet, all->delay.mean_y > 0 ? &all->delay : &all->load));
}

void neti_volumes_equip(neti_engine *engine)
{
    engine->sheet_size = sizeof(volume_sheet);
    engine->prepare = prepare;
    engine->measure = measure;
    engine->precision = precision;
}

typedef struct writer {
    neti_results *out;
    const neti_volumes *v;
    const volume_sheet *m;
    const net_network *n;
    bool unsettled;
} writer;

static net_estimate estimate(const writer *w, const net_ratio *ratio, bool unbounded)
{
    return unbounded ? net_point(INFINITY) : neti_estimate_of(&w->m->sheet, ratio);
}

static net_estimate utilization_of(const writer *w, net_id arc)
{
    const net_estimate load = estimate(w, &w->m->links[arc].load, false);
    const double capacity = net_arc_rate(w->n, arc);
    return (net_estimate){load.value / capacity, load.lo / capacity, load.hi / capacity};
}

static void write_link(const writer *w, net_id arc)
{
    const link_measures *m = &w->m->links[arc];
    const net_link *link = net_arc_link(w->n, arc);
    const bool unstable = isinf(link->buffer) && piles_up(w->v, &m->passed);
    const net_estimate response = estimate(w, &m->response, unstable);
    neti_result_start_arc(w->out, w->n, arc);
    neti_result_estimate(w->out, NET_KEY_LOAD, estimate(w, &m->load, false));
    neti_result_estimate(w->out, NET_KEY_UTILIZATION, utilization_of(w, arc));
    neti_result_number(w->out, NET_KEY_PEAK_LOAD, m->peak_load);
    neti_result_estimate(w->out, NET_KEY_BACKLOG, estimate(w, &m->backlog, unstable));
    neti_result_number(w->out, NET_KEY_PEAK_BACKLOG, unstable ? HUGE_VAL : m->peak_backlog);
    neti_result_estimate(w->out, NET_KEY_RESPONSE, response);
    neti_result_estimate(w->out, NET_KEY_DELAY, net_estimate_plus(response, link->delay));
    neti_result_estimate(w->out, NET_KEY_LOSS, estimate(w, &m->loss, false));
    neti_result_estimate(w->out, NET_KEY_SWING, estimate(w, &m->swing, false));
    neti_result_flag(w->out, NET_KEY_UNSTABLE, unstable);
    neti_result_flag(w->out, NET_KEY_UNSETTLED, w->unsettled);
}

/* That of all sections together, with the interval of the mean of their own. */
static net_estimate jitter_of(const writer *w, const demand_measures *m)
{
    const double pooled =
        deviation(estimate(w, &m->delay, false).value, estimate(w, &m->squared_delay, false).value);
    return neti_estimate_about(estimate(w, &m->jitter, false), pooled);
}

static void write_traffic(const writer *w, const demand_measures *m, bool unstable, bool pooled)
{
    if (!pooled) {
        neti_result_estimate(w->out, NET_KEY_LOAD, estimate(w, &m->load, false));
        neti_result_estimate(w->out, NET_KEY_THROUGHPUT, estimate(w, &m->throughput, false));
        neti_result_estimate(w->out, NET_KEY_DELAY, estimate(w, &m->delay, unstable));
        neti_result_estimate(w->out, NET_KEY_LOSS, estimate(w, &m->loss, false));
    }
    if (w->v->method == NET_METHOD_FLUID)
        neti_result_estimate(w->out, NET_KEY_JITTER,
                             unstable ? net_point(INFINITY) : jitter_of(w, m));
    else
        neti_result_estimate(w->out, NET_KEY_BLOCKING, estimate(w, &m->blocking, false));
    if (m->admission.mean_y > 0)
        neti_result_estimate(w->out, NET_KEY_ADMISSION_DELAY, estimate(w, &m->admission, false));
    neti_result_flag(w->out, NET_KEY_UNSETTLED, w->unsettled);
}

static void warn(writer *w)
{
    const net_id unstable = find_growth(w->v, false);
    const net_id filling = find_growth(w->v, true);
    const demand_measures *all = &w->m->demands[w->n->demand_count];
    net_text cause = {0};
    if (filling != NET_NONE)
        net_text_printf(&cause,
                        "the buffer of link \"%s\" is still filling, so lengthen --duration",
                        net_arc_link(w->n, filling)->name);
    else if (neti_warmup_given(&w->v->control) < w->v->control.needed_warmup &&
             w->v->control.options->warmup != 0)
        net_text_printf(&cause, "the network needs a warm-up of %s",
                        net_format_human(w->v->control.needed_warmup, NET_SECONDS).text);
    w->unsettled = neti_judge_run(w->out, &w->v->control,
                                  all->delay.mean_y > 0 ? "mean delay" : "throughput", &cause);
    for (net_id arc = 0; !w->v->steady && arc < w->n->arc_count; arc++)
        if (isinf(net_arc_link(w->n, arc)->buffer) && utilization_of(w, arc).value > 1.01) {
            neti_results_warn(w->out, "growth",
                              "link \"%s\" is offered more than it can carry, so its delays depend "
                              "on the length of the run",
                              net_arc_link(w->n, arc)->name);
            break;
        }
    if (w->m->jammed)
        neti_results_warn(
            w->out, "deadlock",
            "deadlock: by the end, node \"%s\" is full and passes nothing on; try an input_limit",
            w->m->jammed);
    if (unstable != NET_NONE)
        neti_results_warn(w->out, "unstable",
                          "unstable: link \"%s\" from \"%s\" is overloaded; links downstream get "
                          "only what it can carry",
                          net_arc_link(w->n, unstable)->name,
                          w->n->nodes[w->n->arcs[unstable].from].name);
}

void neti_write_volumes(neti_results *results, const neti_volumes *volumes)
{
    const neti_control *c = &volumes->control;
    if (!c->sheet) {
        neti_result_no_traffic(results, c, &volumes->timeline.routes);
        return;
    }
    const net_network *n = network_of(c);
    writer w = {results, volumes, (const volume_sheet *)c->sheet, n, false};
    net_estimate busiest = net_point(0);
    warn(&w);
    for (net_id arc = 0; arc < n->arc_count; arc++)
        if (!net_arc_link(n, arc)->down) {
            write_link(&w, arc);
            busiest =
                utilization_of(&w, arc).value > busiest.value ? utilization_of(&w, arc) : busiest;
        }
    for (net_id i = 0; i < n->node_count; i++)
        if (w.m->nodes[i].backlog.count) {
            neti_result_start(results, NET_OF_NODE, n->nodes[i].name);
            neti_result_estimate(results, NET_KEY_BACKLOG,
                                 estimate(&w, &w.m->nodes[i].backlog, false));
            neti_result_number(results, NET_KEY_PEAK_BACKLOG, w.m->nodes[i].peak_backlog);
        }
    for (net_id i = 0; i < n->demand_count; i++)
        if (volumes->timeline.routes.entry[i] != NET_NONE && n->demands[i].rate > 0) {
            neti_result_start_demand(results, n, i);
            write_traffic(&w, &w.m->demands[i],
                          c->unbounded && piles_up(volumes, &w.m->demands[i].passed),
                          volumes->pooled && volumes->pooled[i]);
        }
    neti_result_start_routed(results, &volumes->timeline.routes);
    neti_result_estimate(results, NET_KEY_MAX_UTILIZATION, busiest);
    write_traffic(&w, &w.m->demands[n->demand_count], c->unbounded, false);
    neti_result_flag(results, NET_KEY_UNSTABLE, c->unbounded);
    neti_result_run(results, c);
    neti_result_number(results, NET_KEY_RESOLUTION, volumes->resolution);
    neti_result_number(results, NET_KEY_BITS_OFFERED, w.m->balance.offered);
    neti_result_number(results, NET_KEY_BITS_DELIVERED, w.m->balance.delivered);
    neti_result_number(results, NET_KEY_BITS_LOST, w.m->balance.lost);
    neti_result_number(results, NET_KEY_BITS_IN_FLIGHT, w.m->balance.in_flight);
}
