/* The probability that a node holds too many messages. Each of its queues gives the joint
 * distribution of its external and transit messages, and those are convolved as if independent
 * (Ramamurthy, section 2.3.4). The three methods differ in how a queue's distribution is found:
 *
 *   exact      from the normalising constants of the whole network (2.3.3);
 *   heuristic  from those of the chains that visit it, the rest being background load (3.4.2);
 *   aggregate  likewise, but with the chains meeting nowhere else (3.5).
 *
 * The constants are long doubles for their range. */
#include <stdlib.h>
#include <string.h>

#include "flow.h"

typedef NET_LIST(long double) series;

/* P(a external and b transit messages), then in one more row P(n in all), as far as the node's
 * limits need. */
typedef struct table {
    size_t rows, columns;
    bool counts_transit; /* if not, the one column stands for any number */
    NET_LIST(double) cells;
} table;

typedef struct work {
    const neti_flow *f;
    NET_LIST(net_id) chains; /* of the lattice */
    size_t *strides;         /* by chain; 0 if it is not among them */
    uint32_t *jobs;          /* by chain, at a point of the lattice */
    double *slowing;         /* by station; 0 if those chains do not visit it */
    series constants, weights, sides[2];
    table queue, node, sum;
    bool failed;
} work;

static bool zeroed(work *w, series *s, size_t count)
{
    w->failed |= !NET_RESERVE(*s, count);
    if (!w->failed && count)
        memset(s->items, 0, count * sizeof *s->items);
    s->count = w->failed ? 0 : count;
    return !w->failed;
}

static void add_cell(table *t, size_t external, size_t transit, long double p)
{
    const size_t total = t->counts_transit ? external + transit : 0;
    if (total >= t->columns)
        return;
    t->cells.items[t->rows * t->columns + total] += (double)p;
    if (external < t->rows)
        t->cells.items[external * t->columns + (t->counts_transit ? transit : 0)] += (double)p;
}

/* Counts like an odometer, and wraps round to none. */
static void next_point(const work *w)
{
    for (size_t i = 0; i < w->chains.count && w->jobs[w->chains.items[i]]++ ==
                                                  w->f->closed.populations[w->chains.items[i]];
         i++)
        w->jobs[w->chains.items[i]] = 0;
}

/* The sum over the station's visits of demand x values[point - one job of that chain]. */
static long double one_fewer(const work *w, net_id station, const series *values, size_t point,
                             bool mirrored)
{
    const neti_closed *closed = &w->f->closed;
    long double sum = 0;
    const net_id *end = NULL;
    for (const net_id *i = neti_visits_at(w->f, station, &end); i < end; i++) {
        const neti_visit *v = &closed->visits[*i];
        const uint32_t jobs =
            mirrored ? closed->populations[v->chain] - w->jobs[v->chain] : w->jobs[v->chain];
        if (w->strides[v->chain] && jobs)
            sum += (long double)(v->demand * closed->throughputs[v->chain]) *
                   values->items[point - w->strides[v->chain]];
    }
    return sum * (long double)w->slowing[station];
}

/* Buzen's convolution for the chains at `station`, or for all if that is NET_NONE. Demands are
 * scaled by the throughputs, which keeps the constants near 1. */
static void convolve(work *w, net_id station)
{
    const neti_closed *closed = &w->f->closed;
    size_t size = 1;
    memset(w->strides, 0, closed->chain_count * sizeof *w->strides);
    memset(w->slowing, 0, closed->station_count * sizeof *w->slowing);
    w->chains.count = 0;
    for (uint32_t i = 0; i < closed->visit_count; i++) {
        const neti_visit *v = &closed->visits[i];
        if ((station == NET_NONE || v->station == station) && !w->strides[v->chain]) {
            w->failed |= !NET_PUSH(w->chains, v->chain);
            w->strides[v->chain] = size;
            size *= closed->populations[v->chain] + 1;
        }
    }
    for (const neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        w->slowing[v->station] +=
            w->strides[v->chain] ? v->demand * closed->throughputs[v->chain] : 0;
    if (!zeroed(w, &w->constants, size))
        return;
    w->constants.items[0] = 1;
    for (int queues = 0; queues <= 1; queues++) /* the delay must come first */
        for (net_id k = 0; k < closed->station_count; k++) {
            if (w->slowing[k] == 0 || queues == (w->f->places[k].kind == NETI_IN_FLIGHT))
                continue;
            w->slowing[k] =
                !queues || k == station ? 1 : 1 / neti_capacity_left(w->f->busy[k], w->slowing[k]);
            for (size_t point = 0; point < size; point++, next_point(w)) {
                size_t jobs = 0;
                for (size_t i = 0; !queues && i < w->chains.count; i++)
                    jobs += w->jobs[w->chains.items[i]];
                w->constants.items[point] +=
                    one_fewer(w, k, &w->constants, point, false) / (jobs ? jobs : 1);
            }
        }
}

/* P(n) = weight(n) x G without the station (K - n) / G(K): equation 2.17. */
static void distribute_from_constants(work *w, net_id station)
{
    const size_t size = w->constants.count;
    if (!zeroed(w, &w->weights, size))
        return;
    for (size_t point = 0; point < size; point++, next_point(w)) {
        const long double weight = point ? one_fewer(w, station, &w->weights, point, false) : 1;
        w->weights.items[point] = weight;
        if (weight == 0)
            continue;
        const size_t rest = size - 1 - point;
        size_t held[2] = {0, 0};
        const net_id *end = NULL;
        for (const net_id *i = neti_visits_at(w->f, station, &end); i < end; i++)
            held[w->f->hops[*i].external] += w->jobs[w->f->closed.visits[*i].chain];
        add_cell(&w->queue, held[1], held[0],
                 weight *
                     (w->constants.items[rest] - one_fewer(w, station, &w->constants, rest, true)) /
                     w->constants.items[size - 1]);
    }
}

/* Leaves in w->weights, by n, demand^n x g(K - n) / g(K), where g belongs to the chain's other
 * stations. */
static void weigh_chain(work *w, const neti_visit *own)
{
    const neti_closed *closed = &w->f->closed;
    const size_t jobs = closed->populations[own->chain];
    const double scale = closed->throughputs[own->chain];
    if (!zeroed(w, &w->constants, jobs + 1) || !zeroed(w, &w->weights, jobs + 1))
        return;
    long double *g = w->constants.items;
    g[0] = 1;
    for (int queues = 0; queues <= 1; queues++)
        for (uint32_t i = closed->first_visit[own->chain]; i < closed->first_visit[own->chain + 1];
             i++) {
            const neti_visit *v = &closed->visits[i];
            if (v == own || queues == (w->f->places[v->station].kind == NETI_IN_FLIGHT))
                continue;
            const long double demand = (long double)(scale * neti_slowed_demand(w->f, v));
            for (size_t n = 1; n <= jobs; n++)
                g[n] += demand * g[n - 1] / (queues ? 1 : n);
        }
    long double power = 1;
    for (size_t n = 0; n <= jobs; n++, power *= (long double)(scale * own->demand))
        w->weights.items[n] = power * g[jobs - n] / g[jobs];
}

/* Both are weights by number of jobs, which interleave in any order. */
static void interleave(work *w, series *sum)
{
    const size_t before = sum->count;
    const size_t count = before + w->weights.count - 1;
    w->failed |= !NET_RESERVE(*sum, count);
    if (w->failed)
        return;
    for (size_t a = count; a-- > 0;) {
        long double total = 0;
        long double ways = 1;
        for (size_t n = 0; n < w->weights.count && n <= a; n++) {
            total += a - n < before ? ways * w->weights.items[n] * sum->items[a - n] : 0;
            ways = ways * (long double)(a - n) / (long double)(n + 1);
        }
        sum->items[a] = total;
    }
    sum->count = count;
}

static void distribute_aggregated(work *w, net_id station)
{
    for (size_t side = 0; side < 2; side++)
        if (zeroed(w, &w->sides[side], 1))
            w->sides[side].items[0] = 1;
    const net_id *end = NULL;
    for (const net_id *i = neti_visits_at(w->f, station, &end); !w->failed && i < end; i++) {
        weigh_chain(w, &w->f->closed.visits[*i]);
        if (!w->failed)
            interleave(w, &w->sides[w->f->hops[*i].external]);
    }
    long double total = 0;
    for (int adds = 0; adds <= 1; adds++)
        for (size_t a = 0; !w->failed && a < w->sides[1].count; a++) {
            long double ways = 1;
            for (size_t b = 0; b < w->sides[0].count; b++) {
                const long double weight = ways * w->sides[1].items[a] * w->sides[0].items[b];
                if (adds)
                    add_cell(&w->queue, a, b, isfinite(total) ? weight / total : (long double)NAN);
                else
                    total += weight;
                ways = ways * (long double)(a + b + 1) / (long double)(b + 1);
            }
        }
}

static bool shape_like(work *w, table *t, const table *like)
{
    const size_t count = (like->rows + 1) * like->columns;
    *t = (table){like->rows, like->columns, like->counts_transit, t->cells};
    w->failed |= !NET_RESERVE(t->cells, count) || !t->cells.items;
    for (size_t i = 0; !w->failed && i < count; i++)
        t->cells.items[i] = 0;
    return !w->failed;
}

/* False if the node's limits can never be reached. */
static bool shape_for(const neti_flow *f, net_id node, table *t)
{
    double most[2] = {0, 0};
    for (uint32_t s = f->node_stations.start[node]; s < f->node_stations.start[node + 1]; s++) {
        const net_id *end = NULL;
        for (const net_id *i = neti_visits_at(f, f->node_stations.items[s], &end); i < end; i++)
            most[f->hops[*i].external] += f->closed.populations[f->closed.visits[*i].chain];
    }
    const net_node *n = &f->n->nodes[node];
    t->counts_transit = n->buffers <= most[0] + most[1];
    t->rows = n->input_limit <= most[1] && n->input_limit < n->buffers ? (size_t)n->input_limit : 0;
    t->columns = t->counts_transit ? (size_t)n->buffers : 1;
    return t->counts_transit || t->rows;
}

static void add_product(double *sum, const double *left, const double *right, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; left[i] > 1e-30 && i + j < count; j++)
            sum[i + j] += left[i] * right[j];
}

/* The part of a row that leaves a buffer free. */
static size_t row_length(const table *t, size_t row)
{
    return t->counts_transit && row < t->rows ? t->columns - row : t->columns;
}

static void add_queue_to_node(work *w)
{
    if (!shape_like(w, &w->sum, &w->node))
        return;
    const size_t rows = w->node.rows;
    const size_t columns = w->node.columns;
    for (size_t a = 0; a <= rows; a++)
        for (size_t b = a < rows ? 0 : rows; b <= a; b++)
            add_product(w->sum.cells.items + a * columns, w->node.cells.items + b * columns,
                        w->queue.cells.items + (a < rows ? a - b : rows) * columns,
                        row_length(&w->node, a));
    const table done = w->sum;
    w->sum = w->node;
    w->node = done;
}

/* Equations 2.29 and 2.30. */
static void solve_node(work *w, net_id node, net_method method, double *transit, double *input)
{
    const neti_flow *f = w->f;
    *transit = *input = 0;
    if (!shape_for(f, node, &w->node) || !shape_like(w, &w->node, &w->node))
        return;
    add_cell(&w->node, 0, 0, 1);
    for (uint32_t s = f->node_stations.start[node];
         s < f->node_stations.start[node + 1] && shape_like(w, &w->queue, &w->node); s++) {
        if (method == NET_METHOD_FLOW_HEURISTIC)
            convolve(w, f->node_stations.items[s]);
        if (method == NET_METHOD_FLOW_AGGREGATE)
            distribute_aggregated(w, f->node_stations.items[s]);
        else if (!w->failed)
            distribute_from_constants(w, f->node_stations.items[s]);
        add_queue_to_node(w);
    }
    double room[2] = {0, 0};
    for (size_t a = 0; !w->failed && a <= w->node.rows; a++)
        for (size_t b = 0; b < row_length(&w->node, a); b++)
            room[a < w->node.rows] += w->node.cells.items[a * w->node.columns + b];
    *transit = w->node.counts_transit ? 1 - room[0] : 0;
    *input = w->node.rows ? 1 - room[1] : *transit;
}

double neti_overflow_cost(const neti_flow *flow, net_method method)
{
    const neti_closed *closed = &flow->closed;
    double cost = 0;
    if (method == NET_METHOD_FLOW_EXACT)
        return 3 * neti_lattice_size(closed) * closed->visit_count;
    for (net_id k = 0; k < closed->station_count; k++) {
        double size = 1;
        double visits = 0;
        double jobs = 0;
        const net_id *end = NULL;
        for (const net_id *i = neti_visits_at(flow, k, &end);
             flow->places[k].node != NET_NONE && i < end; i++) {
            const net_id c = closed->visits[*i].chain;
            size *= closed->populations[c] + 1;
            jobs += closed->populations[c];
            visits += closed->first_visit[c + 1] - closed->first_visit[c];
        }
        cost += method == NET_METHOD_FLOW_AGGREGATE ? jobs * jobs : 3 * size * visits;
    }
    return cost;
}

net_status neti_find_overflow(const neti_flow *flow, net_method method, double *transit,
                              double *input)
{
    net_arena arena = {0};
    work w = {.f = flow,
              .strides = NET_NEW(&arena, size_t, flow->closed.chain_count),
              .jobs = NET_NEW(&arena, uint32_t, flow->closed.chain_count),
              .slowing = NET_NEW(&arena, double, flow->closed.station_count)};
    bool in_range = true;
    w.failed = arena.failed;
    if (!w.failed && method == NET_METHOD_FLOW_EXACT)
        convolve(&w, NET_NONE);
    for (net_id node = 0; !w.failed && node < flow->n->node_count; node++) {
        solve_node(&w, node, method, &transit[node], &input[node]);
        in_range &= isfinite(transit[node] + input[node]);
        /* What is left of 1 has no digits near rounding. */
        transit[node] = transit[node] < 1e-14 ? 0 : transit[node];
        input[node] = input[node] < 1e-14 ? 0 : input[node];
    }
    const series *all[] = {&w.constants, &w.weights, &w.sides[0], &w.sides[1]};
    for (size_t i = 0; i < NET_COUNT(all); i++)
        free(all[i]->items);
    free(w.queue.cells.items);
    free(w.node.cells.items);
    free(w.sum.cells.items);
    free(w.chains.items);
    net_arena_free(&arena);
    if (w.failed)
        return NET_NO_MEMORY;
    return in_range ? NET_OK : NET_UNFINISHED;
}
