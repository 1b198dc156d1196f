/* Solves a network under flow control: blocking slows the queues, and the queues' lengths give the
 * blocking, until the two agree. */
#include "flow.h"

#include <string.h>

enum { MOST_ITERATIONS = 3000 };
#define AFFORDABLE 2e7 /* operations in one iteration */
#define FEASIBLE 2e9
#define TRUSTED_BLOCKING 0.5

static void set_demands(const neti_flow *f)
{
    for (uint32_t i = 0; i < f->closed.visit_count; i++) {
        neti_visit *v = &f->closed.visits[i];
        const net_demand *d = neti_flow_demand(f, v->chain);
        double refused = f->hops[i].into == NET_NONE ? 0 : f->transit[f->hops[i].into];
        if (f->places[v->station].kind == NETI_AT_SOURCE && !d->waits)
            refused = f->input[d->from];
        v->demand = v->visits * f->hops[i].service / (1 - refused);
    }
}

static net_status solve_queues(neti_flow *f, net_method method)
{
    neti_closed *closed = &f->closed;
    net_status status = NET_OK;
    set_demands(f);
    if (method == NET_METHOD_FLOW_OPEN)
        for (net_id c = 0; c < closed->chain_count; c++)
            closed->throughputs[c] = 1 / closed->visits[closed->first_visit[c]].demand;
    else
        status = method == NET_METHOD_FLOW_EXACT ? neti_mva(closed)
                                                 : neti_approximate(closed, NET_METHOD_REISER);
    memset(f->busy, 0, closed->station_count * sizeof *f->busy);
    for (const neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        f->busy[v->station] += closed->throughputs[v->chain] * v->demand;
    return status;
}

/* Where messages wait, none is lost: the token queue is made just fast enough to pass them all, or
 * instant if the window is too small for that (chapter 5). Returns how far it moved. */
static double pace_tokens(const neti_flow *f)
{
    double change = 0;
    for (net_id c = 0; c < f->closed.chain_count; c++) {
        const net_demand *d = neti_flow_demand(f, c);
        double *time = &f->hops[f->closed.first_visit[c]].service;
        if (!d->waits)
            continue;
        const double paced = fmax(1e-12 / d->arrivals,
                                  *time + 0.5 * (1 / d->arrivals - 1 / f->closed.throughputs[c]));
        change = fmax(change, 100 * fabs(paced - *time) * d->arrivals);
        *time = paced;
    }
    return change;
}

static net_status converge(neti_flow *f, net_method method, double tolerance, net_diag *diag)
{
    const uint32_t nodes = f->n->node_count;
    double *transit = NET_NEW(&f->arena, double, nodes);
    double *input = NET_NEW(&f->arena, double, nodes);
    double step = 0.5;
    double before = INFINITY;
    net_status status = f->arena.failed ? NET_NO_MEMORY : NET_OK;
    f->closed.tolerance = tolerance / 1000;
    for (int iteration = 0; status == NET_OK && iteration < MOST_ITERATIONS; iteration++) {
        status = solve_queues(f, method);
        if (status == NET_OK)
            status = method == NET_METHOD_FLOW_OPEN ? neti_solve_open_nodes(f, transit, input)
                                                    : neti_find_overflow(f, method, transit, input);
        double change = 0;
        for (net_id i = 0; status == NET_OK && i < nodes; i++) {
            /* Relative to what gets through, so that a slow slide into collapse is not taken for
             * rest. */
            change = fmax(change, fmax(fabs(transit[i] - f->transit[i]) / (1 - f->transit[i]),
                                       fabs(input[i] - f->input[i]) / (1 - f->input[i])));
            f->transit[i] += step * (transit[i] - f->transit[i]);
            f->input[i] += step * (input[i] - f->input[i]);
            if (f->transit[i] > 1 - 1e-6)
                return net_give_up(
                    diag,
                    "the network collapses: node \"%s\" comes to refuse every message; "
                    "lower the windows or input limits, or watch it in netsim",
                    f->n->nodes[i].name);
        }
        if (status == NET_OK && fmax(change, pace_tokens(f)) <= tolerance)
            return NET_OK;
        step = change > before ? fmax(0.1, 0.8 * step) : step;
        before = change;
    }
    if (status == NET_NO_MEMORY)
        return status;
    return net_give_up(
        diag, "the blocking probabilities do not converge%s; try netsim",
        status != NET_OK && method == NET_METHOD_FLOW_OPEN
            ? ": a node without a limit on its buffers is overloaded, or one has too many"
            : "");
}

static net_status choose(const neti_flow *f, net_method *method, net_diag *diag)
{
    if (!f->closed.jobs) {
        if (*method != NET_METHOD_COUNT)
            net_warn(diag, NET_NOWHERE, "--method is for windows, and the model has none");
        *method = NET_METHOD_FLOW_OPEN;
        return NET_OK;
    }
    if (*method == NET_METHOD_COUNT)
        for (*method = NET_METHOD_FLOW_EXACT;
             *method < NET_METHOD_FLOW_AGGREGATE && neti_overflow_cost(f, *method) > AFFORDABLE;)
            ++*method;
    const double cost = neti_overflow_cost(f, *method);
    if (cost <= FEASIBLE)
        return NET_OK;
    return net_give_up(diag, "the %s method would take %s operations in each iteration; use %s",
                       net_method_info(*method)->name,
                       cost < 1e300 ? net_format_digits(cost, 2).text : "over 1e300",
                       *method == NET_METHOD_FLOW_AGGREGATE ? "netsim" : "--method aggregate");
}

static void warn_of_limits(net_results *results, const neti_flow *f)
{
    const net_network *n = f->n;
    const char *choked = NULL;
    const char *unlike = NULL;
    for (net_id i = 0; i < n->node_count; i++)
        choked = f->transit[i] > TRUSTED_BLOCKING ? n->nodes[i].name : choked;
    if (choked)
        net_results_warn(results, "blocking",
                         "node \"%s\" refuses over half of its transit messages, and there the "
                         "method is not to be trusted; check with netsim",
                         choked);
    for (const neti_place *p = f->places; p < f->places + f->closed.station_count; p++)
        if (p->arc != NET_NONE && (isfinite(net_arc_link(n, p->arc)->buffer) ||
                                   net_arc_link(n, p->arc)->discipline != NET_FIFO))
            unlike = net_arc_link(n, p->arc)->name;
    if (unlike)
        net_results_warn(results, "links",
                         "these results ignore the buffer and discipline of links such as \"%s\"",
                         unlike);
    for (net_id c = 0; c < f->closed.chain_count; c++) {
        const net_class *class_of = &n->classes[neti_flow_demand(f, c)->class_id];
        if (!net_dist_is_memoryless(&class_of->size) || !class_of->resample) {
            net_results_warn(results, "sizes",
                             "these results take the sizes of class \"%s\" to be exponential, and "
                             "new on each hop",
                             class_of->name);
            break;
        }
    }
    neti_warn_of_deadlock(results, f);
}

/* Returns the highest utilization. Retransmissions count in that, but not in the load. */
static double write_links(net_results *results, const neti_flow *f)
{
    double highest = 0;
    for (net_id k = 0; k < f->closed.station_count; k++) {
        double throughput = 0;
        double bits = 0;
        double length = 0;
        if (f->places[k].kind != NETI_AT_LINK)
            continue;
        for (uint32_t i = f->station_visits.start[k]; i < f->station_visits.start[k + 1]; i++) {
            const neti_visit *v = &f->closed.visits[f->station_visits.items[i]];
            const double rate = v->visits * f->closed.throughputs[v->chain];
            throughput += rate;
            bits += rate * f->n->classes[neti_flow_demand(f, v->chain)->class_id].size.mean;
            length += v->length;
        }
        highest = fmax(highest, f->busy[k]);
        net_result_start_arc(results, f->n, f->places[k].arc);
        net_result_number(results, NET_KEY_LOAD, bits);
        net_result_number(results, NET_KEY_UTILIZATION, f->busy[k]);
        net_result_number(results, NET_KEY_THROUGHPUT, throughput);
        net_result_number(results, NET_KEY_LENGTH, length);
        net_result_number(results, NET_KEY_RESPONSE, length / throughput);
        net_result_number(results, NET_KEY_DELAY,
                          length / throughput + net_arc_link(f->n, f->places[k].arc)->delay);
    }
    return highest;
}

typedef struct totals {
    double offered, refused, throughput, length;
    const char *unstable, *held_up;
} totals;

static void write_demand(net_results *results, const neti_flow *f, net_id chain, double *scratch,
                         totals *all)
{
    const net_demand *d = neti_flow_demand(f, chain);
    const double throughput = f->closed.throughputs[chain];
    const double refused =
        d->waits || throughput > d->arrivals * (1 - 1e-12) ? 0 : d->arrivals - throughput;
    double length = 0;
    for (uint32_t i = f->closed.first_visit[chain] + 1; i < f->closed.first_visit[chain + 1]; i++)
        length += f->closed.visits[i].length;
    net_result_start_demand(results, f->n, f->demands[chain]);
    net_result_number(results, NET_KEY_THROUGHPUT, throughput);
    net_result_number(results, NET_KEY_DELAY, length / throughput);
    net_result_number(results, NET_KEY_BLOCKING, refused / d->arrivals);
    if (d->waits) {
        const double wait = throughput < d->arrivals * (1 - 1e-4)
                                ? HUGE_VAL
                                : neti_admission_delay(f, chain, scratch);
        net_result_number(results, NET_KEY_ADMISSION_DELAY, wait);
        net_result_flag(results, NET_KEY_UNSTABLE, isinf(wait));
        all->unstable = isinf(wait) ? d->name : all->unstable;
        all->held_up = f->input[d->from] > 1e-3 ? d->name : all->held_up;
    }
    all->offered += d->arrivals;
    all->refused += refused;
    all->throughput += throughput;
    all->length += length;
}

static void write_results(net_results *results, neti_flow *f)
{
    double *scratch = NET_NEW(&f->arena, double, f->closed.visit_count);
    totals all = {0};
    if (!scratch) {
        results->status = NET_NO_MEMORY;
        return;
    }
    warn_of_limits(results, f);
    const double highest = write_links(results, f);
    for (net_id i = 0; i < f->n->node_count; i++) {
        net_result_start(results, NET_OF_NODE, f->n->nodes[i].name);
        net_result_number(results, NET_KEY_TRANSIT_BLOCKING, f->transit[i]);
        net_result_number(results, NET_KEY_INPUT_BLOCKING, f->input[i]);
    }
    for (net_id c = 0; c < f->closed.chain_count; c++)
        write_demand(results, f, c, scratch, &all);
    if (all.unstable)
        net_results_warn(results, "unstable",
                         "unstable: demand \"%s\" offers more than its window can pass",
                         all.unstable);
    if (all.held_up)
        net_results_warn(results, "admission",
                         "the admission delay of demand \"%s\" leaves out its wait for a buffer",
                         all.held_up);
    net_result_start_routed(results, f->routes);
    net_result_number(results, NET_KEY_MAX_UTILIZATION, highest);
    net_result_number(results, NET_KEY_THROUGHPUT, all.throughput);
    net_result_number(results, NET_KEY_DELAY, all.length / all.throughput);
    net_result_number(results, NET_KEY_BLOCKING, all.refused / all.offered);
    net_result_flag(results, NET_KEY_UNSTABLE, all.unstable != NULL);
}

net_status net_report_flow_control(const net_routes *routes, const net_block_options *options,
                                   net_model *model, net_diag *diag)
{
    neti_flow flow;
    net_method method = options->method;
    net_status status = neti_flow_build(&flow, routes, diag);
    if (status == NET_OK)
        status = choose(&flow, &method, diag);
    if (status == NET_OK)
        status = converge(&flow, method, options->tolerance, diag);
    if (status == NET_OK) {
        net_results results;
        net_results_open(&results, model, method, diag);
        write_results(&results, &flow);
        status = net_results_close(&results);
    }
    net_arena_free(&flow.arena);
    return status;
}
