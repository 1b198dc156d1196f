/* Solves a network under flow control: blocking slows the queues, and the queues' lengths give the
 * blocking, until the two agree. */
#include "flow.h"

#include <string.h>

enum { MOST_ITERATIONS = 3000 };
enum { MOST_LURCHES = 6 }; /* large, growing changes in spite of the shortest steps */
#define SHORTEST_STEP 0.1
#define AFFORDABLE 2e7 /* operations in one iteration */
#define FEASIBLE 2e9

/* The part of a station's time that does the visit no good. */
static double wasted(const neti_flow *f, uint32_t visit)
{
    const neti_visit *v = &f->closed.visits[visit];
    const neti_place *place = &f->places[v->station];
    const net_demand *d = neti_flow_demand(f, v->chain);
    if (place->kind == NETI_AT_ACCESS ||
        (place->kind == NETI_AT_SOURCE && !d->waits && isinf(d->access_rate)))
        return d->exempt ? f->transit[d->from] : f->input[d->from];
    const double refused = f->hops[visit].into == NET_NONE ? 0 : f->transit[f->hops[visit].into];
    const double acks = f->returns && place->kind == NETI_AT_LINK ? f->returns[place->arc].load : 0;
    return refused + acks - refused * acks;
}

static void set_demands(const neti_flow *f)
{
    for (uint32_t i = 0; i < f->closed.visit_count; i++) {
        neti_visit *v = &f->closed.visits[i];
        const bool flies = f->places[v->station].kind == NETI_IN_FLIGHT;
        v->demand = v->visits * f->hops[i].service / (1 - wasted(f, i)) +
                    (flies ? f->circuits[v->chain].ack_time : 0);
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
    closed->resumes = true;
    memset(f->busy, 0, closed->station_count * sizeof *f->busy);
    for (const neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        f->busy[v->station] += closed->throughputs[v->chain] * v->demand;
    return status;
}

/* How the time between the chain's messages changes with the token queue's service time: by the
 * token queue's share of the last token. */
static double pace_slope(const neti_flow *f, net_id chain)
{
    const uint32_t tokens = f->closed.first_visit[chain];
    neti_equivalent cycle = neti_equivalent_open(f, chain, tokens);
    double before = 0;
    while (cycle.jobs < f->closed.populations[chain]) {
        before = f->scratch[tokens];
        neti_equivalent_add_job(&cycle);
    }
    return (f->scratch[tokens] - before) / (f->closed.visits[tokens].demand * cycle.rate);
}

/* Where messages wait, the token queue is made just fast enough to pass all that are not lost, or
 * instant if the window is too small for that (chapter 5). Returns how far it moved. */
static double pace_tokens(neti_flow *f)
{
    double change = 0;
    for (net_id c = 0; c < f->closed.chain_count; c++) {
        double *time = &f->hops[f->closed.first_visit[c]].service;
        if (!neti_flow_demand(f, c)->waits)
            continue;
        const double wanted = neti_solve_waiting(f, c, &f->arena.failed);
        const double gap = 1 / wanted - 1 / f->closed.throughputs[c];
        const double step = 0.5 * gap / fmax(0.01, pace_slope(f, c));
        const double paced = fmax(fmax(1e-12 / wanted, *time / 4), fmin(*time + step, 1 / wanted));
        change = isnan(wanted) ? HUGE_VAL
                               : fmax(change, 50 * fmin(fabs(gap), fabs(paced - *time)) * wanted);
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
    for (int iteration = 0, lurches = 0;
         status == NET_OK && iteration < MOST_ITERATIONS && lurches < MOST_LURCHES; iteration++) {
        f->closed.tolerance = fmax(tolerance / 1000, fmin(1e-4, before / 1000));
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
        if (status == NET_OK &&
            fmax(fmax(change, pace_tokens(f)), neti_update_acks(f)) <= tolerance &&
            f->closed.tolerance <= tolerance / 100)
            return NET_OK;
        lurches += step == SHORTEST_STEP && change > fmax(0.5, 2 * before);
        step = change > before ? fmax(SHORTEST_STEP, 0.8 * step) : step;
        before = change;
    }
    if (status == NET_NO_MEMORY || f->arena.failed)
        return NET_NO_MEMORY;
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
                       net_method_info(*method)->name, neti_format_cost(cost).text,
                       *method == NET_METHOD_FLOW_AGGREGATE ? "netsim" : "--method aggregate");
}

/* Divides the chain's throughput among its sharers, and adds the time in any access queue. */
static net_status settle_entries(neti_flow *f, net_id chain)
{
    const neti_circuit *circuit = &f->circuits[chain];
    const net_demand *owner = neti_flow_demand(f, chain);
    const double throughput = f->closed.throughputs[chain];
    const uint32_t tokens = f->closed.first_visit[chain];
    const double access =
        isinf(owner->access_rate) ? 0 : f->closed.visits[tokens + 1].length / throughput;
    const double wanted =
        owner->waits ? neti_solve_waiting(f, chain, &f->arena.failed) : circuit->arrivals;
    const bool falls_short = !owner->waits || throughput < wanted * (1 - 1e-4);
    /* Equations 5.4 to 5.9, with no time to hand a token over. */
    const double idle = f->hops[tokens].service * throughput;
    bool preempts = false;
    const net_id *end = NULL;
    for (const net_id *i = neti_sharers(f, chain, &end); i < end; i++) {
        const net_demand *d = &f->n->demands[*i];
        neti_entry *entry = &f->entries[*i];
        if (!d->waits)
            *entry = (neti_entry){d->arrivals, 0};
        if (d->waits && isinf(d->local_tokens) && falls_short)
            entry->wait = INFINITY;
        else if (d->waits && isinf(d->local_tokens) && isfinite(entry->wait) &&
                 f->options.admission == NET_RAMAMURTHY)
            entry->wait = fmax(0, 1 - idle) / (idle * throughput);
        entry->throughput *= falls_short ? throughput / wanted : 1;
        entry->wait += access;
        preempts |= d->preemptive;
    }
    if (f->arena.failed)
        return NET_NO_MEMORY;
    return preempts ? neti_solve_preemption(f, chain) : NET_OK;
}

net_status neti_flow_solve(neti_flow *flow, net_diag *diag)
{
    net_status status = choose(flow, &flow->options.method, diag);
    if (status == NET_OK)
        status = converge(flow, flow->options.method, flow->options.tolerance, diag);
    const net_id swamped = status == NET_OK ? neti_swamped_by_acks(flow) : NET_NONE;
    if (swamped != NET_NONE)
        status = net_give_up(diag, "acknowledgements alone overload link \"%s\" from \"%s\"",
                             net_arc_link(flow->n, swamped)->name,
                             flow->n->nodes[flow->n->arcs[swamped].from].name);
    for (net_id c = 0; status == NET_OK && c < flow->closed.chain_count; c++)
        if ((status = settle_entries(flow, c)) == NET_UNFINISHED)
            net_give_up(diag, "the preemption at demand \"%s\" cannot be solved; try netsim",
                        neti_flow_demand(flow, c)->name);
    return status;
}

double neti_flow_delay(const neti_flow *flow, net_id chain)
{
    double length = 0;
    for (uint32_t i = flow->circuits[chain].first_inside; i < flow->closed.first_visit[chain + 1];
         i++)
        if (flow->places[flow->closed.visits[i].station].kind != NETI_IN_FLIGHT)
            length += flow->closed.visits[i].length;
    return length / flow->closed.throughputs[chain] + flow->circuits[chain].propagation;
}
