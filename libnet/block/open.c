/* Without windows (Ramamurthy, section 4.2.1, after Lam and Reiser). Each node is an open network
 * in product form, cut off at its limits, and is offered enough transit traffic, retransmissions
 * included, to accept what the sources send. */
#include <stdlib.h>
#include <string.h>

#include "flow.h"

#define MOST_STATES 4e6

typedef struct loads {
    double external, transit;
} loads;

/* Weights by external and transit messages. Without a limit on the total, the transit messages are
 * summed out, which leaves one column and slows the external ones. */
typedef struct states {
    size_t rows, columns;
    double buffers;
    long double *weights, *again;
} states;

static double offered_load(const neti_flow *f, net_id visit, net_id node)
{
    const neti_visit *v = &f->closed.visits[visit];
    return v->demand * (f->hops[visit].external
                            ? f->circuits[v->chain].arrivals
                            : f->closed.throughputs[v->chain] / (1 - f->transit[node]));
}

static loads loads_of(const neti_flow *f, net_id station)
{
    loads l = {0, 0};
    for (uint32_t i = f->station_visits.start[station]; i < f->station_visits.start[station + 1];
         i++) {
        const net_id visit = f->station_visits.items[i];
        *(f->hops[visit].external ? &l.external : &l.transit) +=
            offered_load(f, visit, f->places[station].node);
    }
    return l;
}

static void add_queue(const states *s, long double *weights, loads l)
{
    const double external = isinf(s->buffers) ? l.external / (1 - l.transit) : l.external;
    for (size_t a = 0; a < s->rows; a++)
        for (size_t b = 0; b < s->columns && (double)(a + b) <= s->buffers; b++)
            weights[a * s->columns + b] +=
                (a ? (long double)external * weights[(a - 1) * s->columns + b] : 0) +
                (b ? (long double)l.transit * weights[a * s->columns + b - 1] : 0);
}

/* Over the states that have room for this many more external and transit messages. */
static long double sum_with_room(const states *s, const long double *weights, size_t external,
                                 size_t transit)
{
    long double sum = 0;
    for (size_t a = 0; a + external < s->rows; a++)
        for (size_t b = 0; b < s->columns && (double)(a + b + external + transit) <= s->buffers;
             b++)
            sum += weights[a * s->columns + b];
    return sum;
}

/* A queue's mean length is its load times the weights with the queue counted twice. */
static void set_lengths(neti_flow *f, net_id station, const states *s, long double total)
{
    const loads l = loads_of(f, station);
    loads per_load = {1 / (1 - l.transit - l.external), 0};
    if (s->weights) {
        memcpy(s->again, s->weights, s->rows * s->columns * sizeof *s->again);
        add_queue(s, s->again, l);
        per_load = (loads){(double)(sum_with_room(s, s->again, 1, 0) / total) /
                               (isinf(s->buffers) ? 1 - l.transit : 1),
                           (double)(sum_with_room(s, s->again, 0, 1) / total)};
    }
    if (isinf(s->buffers))
        per_load.transit = (1 + l.external * per_load.external) / (1 - l.transit);
    for (uint32_t i = f->station_visits.start[station]; i < f->station_visits.start[station + 1];
         i++) {
        const net_id visit = f->station_visits.items[i];
        f->closed.visits[visit].length =
            offered_load(f, visit, f->places[station].node) *
            (f->hops[visit].external ? per_load.external : per_load.transit);
    }
}

static net_status solve_node(neti_flow *f, net_id node, double *transit, double *input)
{
    const net_node *n = &f->n->nodes[node];
    const net_id *first = f->node_stations.items + f->node_stations.start[node];
    const net_id *end = f->node_stations.items + f->node_stations.start[node + 1];
    const double rows = fmin(n->input_limit, n->buffers) + 1;
    const double columns = isinf(n->buffers) ? 1 : n->buffers + 1;
    states s = {.buffers = n->buffers};
    for (const net_id *k = first; isinf(n->buffers) && k < end; k++)
        if (loads_of(f, *k).transit + (isinf(rows) ? loads_of(f, *k).external : 0) >= 1)
            return NET_UNFINISHED;
    long double total = 1;
    *transit = *input = 0;
    if (isfinite(rows)) {
        if (rows * columns > MOST_STATES)
            return NET_UNFINISHED;
        s.rows = (size_t)rows;
        s.columns = (size_t)columns;
        if (!(s.weights = calloc(2 * s.rows * s.columns, sizeof *s.weights)))
            return NET_NO_MEMORY;
        s.again = s.weights + s.rows * s.columns;
        s.weights[0] = 1;
        for (const net_id *k = first; k < end; k++)
            add_queue(&s, s.weights, loads_of(f, *k));
        total = sum_with_room(&s, s.weights, 0, 0);
        *transit = (double)(1 - sum_with_room(&s, s.weights, 0, 1) / total);
        *input = (double)(1 - sum_with_room(&s, s.weights, 1, 0) / total);
    }
    for (const net_id *k = first; k < end; k++)
        set_lengths(f, *k, &s, total);
    free(s.weights);
    return isfinite(total) ? NET_OK : NET_UNFINISHED;
}

net_status neti_solve_open_nodes(neti_flow *flow, double *transit, double *input)
{
    neti_closed *closed = &flow->closed;
    for (neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        v->length = closed->throughputs[v->chain] * v->demand;
    net_status status = NET_OK;
    for (net_id node = 0; status == NET_OK && node < flow->n->node_count; node++)
        status = solve_node(flow, node, &transit[node], &input[node]);
    return status;
}
