/* Reduces the closed chains to demands on stations, picks a method, and spreads its answer back. */
#include "analysis.h"

/* A second or two, for a method that was not asked for; some minutes, for one that was. */
static const neti_cost affordable = {2e9, 1e9};
static const neti_cost feasible = {3e11, 8e9};
#define LINEARIZER_CELLS 4e5

/* A closed chain that meets a queue which the open chains saturate comes to a halt there. */
static bool is_halted(const neti_analysis *a, net_id chain)
{
    for (net_id i = a->q->first_stay[chain]; i < a->q->first_stay[chain + 1]; i++)
        if (a->q->stays[i].demand > 0 && a->stations[a->q->stays[i].queue].saturated)
            return true;
    return false;
}

static void add_chain(const neti_analysis *a, neti_closed *closed, net_id chain, net_id *station_of,
                      net_id *visit_of)
{
    const net_queueing *q = a->q;
    const net_id c = closed->chain_count++;
    closed->populations[c] = (uint32_t)q->chains[chain].population;
    closed->jobs += closed->populations[c];
    for (net_id i = q->first_stay[chain]; i < q->first_stay[chain + 1]; i++) {
        const net_stay *stay = &q->stays[i];
        if (stay->visits == 0 || a->stations[stay->queue].saturated ||
            (stay->demand == 0 && !a->stations[stay->queue].general))
            continue;
        if (!station_of[stay->queue]) {
            closed->stations[closed->station_count] = &a->stations[stay->queue];
            station_of[stay->queue] = ++closed->station_count;
        }
        visit_of[i] = closed->visit_count + 1;
        closed->visits[closed->visit_count++] =
            (neti_visit){station_of[stay->queue] - 1, c, i, stay->visits, stay->demand, 0, 0};
    }
    closed->first_visit[c + 1] = closed->visit_count;
}

/* `visit_of` gives each stay's visit plus one, or 0. */
static bool reduce(neti_analysis *a, neti_closed *closed, net_id *visit_of)
{
    const net_queueing *q = a->q;
    *closed = (neti_closed){.stations = NET_NEW(&a->arena, neti_station *, q->queue_count),
                            .visits = NET_NEW(&a->arena, neti_visit, q->stay_count),
                            .first_visit = NET_NEW(&a->arena, uint32_t, (size_t)q->chain_count + 1),
                            .populations = NET_NEW(&a->arena, uint32_t, q->chain_count),
                            .throughputs = NET_NEW(&a->arena, double, q->chain_count),
                            .tolerance = a->options->tolerance,
                            .arena = &a->arena};
    net_id *station_of = NET_NEW(&a->arena, net_id, q->queue_count);
    if (a->arena.failed)
        return false;
    for (net_id c = 0; c < q->chain_count; c++)
        if (q->chains[c].population > 0 && !is_halted(a, c))
            add_chain(a, closed, c, station_of, visit_of);
    for (const net_step *step = q->steps; step < q->steps + q->step_count; step++)
        if (visit_of[step->stay]) {
            neti_visit *v = &closed->visits[visit_of[step->stay] - 1];
            v->excess += step->visits *
                         (net_dist_moment(&step->service, 2) / 2 - pow(v->demand / v->visits, 2));
        }
    return true;
}

static bool within(neti_cost cost, neti_cost limit)
{
    return cost.operations <= limit.operations && cost.bytes <= limit.bytes;
}

static neti_cost cost_of(const neti_closed *closed, net_method method)
{
    const double cells = (double)closed->visit_count * closed->chain_count;
    if (method == NET_METHOD_MVA || method == NET_METHOD_CONVOLUTION)
        return method == NET_METHOD_MVA ? neti_mva_cost(closed) : neti_convolution_cost(closed);
    return method == NET_METHOD_LINEARIZER ? (neti_cost){1000 * cells, 3 * cells * sizeof(double)}
                                           : (neti_cost){0, 0};
}

static net_method choose(const neti_analysis *a, const neti_closed *closed, bool product_form)
{
    const neti_cost mva = neti_mva_cost(closed);
    const neti_cost convolution = neti_convolution_cost(closed);
    const bool convolves =
        within(convolution, affordable) &&
        (closed->marginals || convolution.operations < mva.operations || !within(mva, affordable));
    if (product_form && (convolves || within(mva, affordable)))
        return convolves ? NET_METHOD_CONVOLUTION : NET_METHOD_MVA;
    const net_method method = (double)closed->visit_count * closed->chain_count <= LINEARIZER_CELLS
                                  ? NET_METHOD_LINEARIZER
                                  : NET_METHOD_SCHWEITZER;
    if (product_form)
        neti_add_caveat(
            a->solution, "cost",
            "an exact solution would take %s operations, so this is the %s approximation",
            neti_format_cost(fmin(mva.operations, convolution.operations)).text,
            net_method_info(method)->name);
    return method;
}

/* A job that only ever returns to one LCFS queue stays on top of those beneath it for good, so the
 * answer depends on the starting state. Returns that queue, or NET_NONE. */
static net_id trap_of(const neti_analysis *a, net_id chain)
{
    const net_queueing *q = a->q;
    net_id only = NET_NONE;
    for (const net_stay *stay = q->stays + q->first_stay[chain];
         stay < q->stays + q->first_stay[chain + 1]; stay++) {
        if (stay->demand > 0 && only != NET_NONE)
            return NET_NONE;
        only = stay->demand > 0 ? stay->queue : only;
    }
    const bool traps =
        only != NET_NONE && q->chains[chain].population > 0 && q->queues[only].order == NET_LCFS &&
        !a->stations[only].is_delay &&
        (a->closed_jobs[only] > q->chains[chain].population || a->stations[only].open_load > 0);
    return traps ? only : NET_NONE;
}

/* Marks the FCFS queues that break product form, and refuses what no formula here covers. */
static net_status check_form(const neti_analysis *a, bool *product_form)
{
    const net_queueing *q = a->q;
    const net_method asked = a->options->method;
    bool mixed = false;
    *product_form = true;
    for (net_id c = 0; c < q->chain_count; c++) {
        mixed |= q->chains[c].arrivals > 0;
        if (trap_of(a, c) != NET_NONE)
            return net_record_error(
                a->diag, q->chains[c].record, NET_KEY_COUNT,
                "its jobs never leave the lcfs queue \"%s\", so no job beneath them is ever "
                "served, which is outside product form; use ps, or netsim",
                q->queues[trap_of(a, c)].name);
        if (q->chains[c].arrivals > 0 && !net_dist_is_memoryless(&q->chains[c].interarrival))
            return net_record_error(a->diag, q->chains[c].record, NET_KEY_INTERARRIVAL,
                                    "its arrivals are not Poisson, so a mixed network is outside "
                                    "product form; simulate it with netsim");
    }
    for (net_id k = 0; k < q->queue_count; k++) {
        const bool never_waits =
            a->stations[k].is_delay || (a->stations[k].open_load == 0 && a->closed_jobs[k] <= 1);
        const char *fault = never_waits ? NULL : neti_product_form_fault(q, k);
        if (!fault)
            continue;
        const bool has_formula = !mixed && q->queues[k].order == NET_FCFS && !q->queues[k].rates;
        if (!has_formula || asked == NET_METHOD_MVA || asked == NET_METHOD_CONVOLUTION)
            return net_record_error(
                a->diag, q->queues[k].record, NET_KEY_COUNT,
                "it is outside product form, because %s; %ssimulate it with netsim", fault,
                has_formula ? "approximate it with --method linearizer, or " : "");
        if (*product_form)
            neti_note_approximation(a->solution, q->queues[k].name, fault);
        a->stations[k].general = true;
        *product_form = false;
    }
    return NET_OK;
}

static net_status run(const neti_analysis *a, neti_closed *closed, net_method method)
{
    const neti_cost cost = cost_of(closed, method);
    const char *name = net_method_info(method)->name;
    if (!within(cost, feasible))
        return net_give_up(
            a->diag,
            "%s would take %s operations and %s bytes, over the limits of %s and "
            "%s; use --method %s",
            name, neti_format_cost(cost.operations).text, neti_format_cost(cost.bytes).text,
            neti_format_cost(feasible.operations).text, neti_format_cost(feasible.bytes).text,
            method == NET_METHOD_LINEARIZER ? "schweitzer" : "linearizer or schweitzer");
    if (method == NET_METHOD_MVA || method == NET_METHOD_CONVOLUTION)
        return method == NET_METHOD_MVA ? neti_mva(closed) : neti_convolution(closed);
    const net_status status = neti_approximate(closed, method);
    return status == NET_UNFINISHED
               ? net_give_up(
                     a->diag,
                     "%s does not converge; try a larger --tolerance, another --method or netsim",
                     name)
               : status;
}

/* In product form every step at a queue is stretched alike; at other FCFS queues all wait alike. */
static void spread(const neti_analysis *a, const neti_closed *closed, const net_id *visit_of)
{
    const net_queueing *q = a->q;
    for (net_id c = 0; c < q->chain_count; c++)
        a->solution->chains[c].throughput.value = q->chains[c].arrivals;
    for (const neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        a->solution->chains[q->stays[v->stay].chain].throughput.value =
            closed->throughputs[v->chain];
    for (net_id s = 0; s < q->step_count; s++) {
        const net_step *step = &q->steps[s];
        const neti_station *station = &a->stations[step->queue];
        const neti_visit *v =
            visit_of[step->stay] ? &closed->visits[visit_of[step->stay] - 1] : NULL;
        net_figures *f = &a->solution->steps[s];
        const double time = v ? v->length / closed->throughputs[v->chain] : 0;
        f->throughput.value = step->visits * a->solution->chains[step->chain].throughput.value;
        f->unstable = station->saturated && step->visits > 0;
        if (f->unstable)
            f->response.value = INFINITY;
        else if (v && station->general)
            f->response.value = step->service.mean + (time - v->demand) / v->visits;
        else
            f->response.value = step->service.mean * (v ? time / v->demand : station->stretch);
    }
}

net_status neti_solve_closed(neti_analysis *analysis, bool roughly)
{
    neti_analysis *a = analysis;
    bool product_form = false;
    net_status status = roughly ? NET_OK : check_form(a, &product_form);
    net_id *visit_of = NET_NEW(&a->arena, net_id, a->q->stay_count);
    neti_closed closed;
    if (status != NET_OK || !visit_of || !reduce(a, &closed, visit_of))
        return status != NET_OK ? status : NET_NO_MEMORY;
    net_method method = a->options->method;
    closed.marginals = a->options->distributions && product_form;
    if (method == NET_METHOD_COUNT)
        method = closed.chain_count ? choose(a, &closed, product_form) : NET_METHOD_MVA;
    a->solution->method = method;
    if (closed.chain_count)
        status = run(a, &closed, method);
    if (status == NET_OK)
        spread(a, &closed, visit_of);
    /* Mean value analysis knows no distributions, but convolution solves the same model. */
    if (status == NET_OK && closed.chain_count && closed.marginals && method == NET_METHOD_MVA &&
        within(neti_convolution_cost(&closed),
               a->options->method == method ? feasible : affordable))
        status = neti_convolution(&closed);
    return status;
}
