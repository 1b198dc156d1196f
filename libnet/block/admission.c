/* Waiting for a token. The network is one server whose rate is the chain's throughput with that
 * many messages inside, which gives a birth-death queue. With local tokens it is still in product
 * form: w_i waiting messages of each sharer i have the weight of a multinomial in their loads.
 *
 * A full window returns tokens more regularly than that server would, so the wait is scaled by
 * (1 + scv) / 2. The scv is the sum of the squares of the throughput's elasticities to the
 * stations, which is exact for a window of one. */
#include <stdlib.h>

#include "flow.h"

neti_equivalent neti_equivalent_open(const neti_flow *flow, net_id chain, uint32_t first)
{
    const uint32_t end = flow->closed.first_visit[chain + 1];
    for (uint32_t i = first; i < end; i++)
        flow->scratch[i] = 0;
    return (neti_equivalent){.flow = flow, .first = first, .end = end};
}

/* One step of mean value analysis. */
void neti_equivalent_add_job(neti_equivalent *server)
{
    const neti_flow *f = server->flow;
    const neti_visit *visits = f->closed.visits;
    double *lengths = f->scratch;
    double cycle = 0;
    for (uint32_t i = server->first; i < server->end; i++)
        cycle += neti_slowed_demand(f, &visits[i]) * (1 + lengths[i]);
    server->rate = ++server->jobs / cycle;
    server->scv = 0;
    for (uint32_t i = server->first; i < server->end; i++) {
        if (f->places[visits[i].station].kind == NETI_IN_FLIGHT)
            continue;
        const double length = server->rate * neti_slowed_demand(f, &visits[i]) * (1 + lengths[i]);
        server->scv += pow(length - lengths[i], 2);
        lengths[i] = length;
    }
}

/* The states in which every token is out. */
typedef struct room {
    const neti_flow *flow;
    const net_id *first, *end; /* the sharers */
    double spare;              /* the rate that is left by those without a limit */
    size_t places;
    long double *series;
} room;

/* Sums over those states, relative to the one in which nothing waits. */
typedef struct sums {
    long double all, waiting;
    long double own_waiting, own_full;
} sums;

/* Leaves in the series, by w, the weight of w limited messages that are not `own`, over w!. */
static void convolve_others(const room *r, const net_id *own)
{
    size_t count = 1;
    for (size_t w = 0; w <= r->places; w++)
        r->series[w] = w == 0;
    for (const net_id *i = r->first; i < r->end; i++) {
        const net_demand *d = &r->flow->n->demands[*i];
        if (i == own || isinf(d->local_tokens))
            continue;
        count += (size_t)d->local_tokens;
        for (size_t w = count; w-- > 1;) {
            long double term = 1;
            for (size_t k = 1; k <= w && k <= (size_t)d->local_tokens; k++) {
                term *= (long double)(d->arrivals / r->spare) / k;
                r->series[w] += term * r->series[w - k];
            }
        }
    }
}

static sums sum_states(const room *r, const net_id *own)
{
    const net_demand *d = &r->flow->n->demands[*own];
    const size_t limit = isinf(d->local_tokens) ? 0 : (size_t)d->local_tokens;
    sums s = {0};
    long double power = 1;
    convolve_others(r, own);
    for (size_t k = 0; k <= limit; k++, power *= (long double)(d->arrivals / r->spare)) {
        long double ways = power; /* times (w + k)! / k! */
        for (size_t w = 0; w + limit <= r->places; w++, ways *= w + k) {
            const long double weight = ways * r->series[w];
            s.all += weight;
            s.waiting += weight * (w + k);
            s.own_waiting += weight * k;
            s.own_full += k == limit && limit ? weight : 0;
        }
    }
    return s;
}

/* `below` is the weight of the states with a free token. */
static neti_entry solve_sharer(const room *r, const net_id *own, const neti_equivalent *server,
                               double below)
{
    const net_demand *d = &r->flow->n->demands[*own];
    const sums s = sum_states(r, own);
    const long double total = s.all + (long double)(below * r->spare / server->rate);
    const long double waiting = isinf(d->local_tokens)
                                    ? (s.all + s.waiting) * (long double)(d->arrivals / r->spare)
                                    : s.own_waiting;
    const double throughput = d->arrivals * (double)((total - s.own_full) / total);
    /* A room that is mostly full stays so however regular the service is. */
    const double regularity = (1 - server->scv) / 2 * (double)(1 - s.own_full / s.all);
    return (neti_entry){throughput, (double)(waiting / total) / throughput * (1 - regularity)};
}

double neti_solve_waiting(const neti_flow *flow, net_id chain, bool *no_memory)
{
    neti_equivalent server = neti_equivalent_open(flow, chain, flow->closed.first_visit[chain] + 1);
    double below = 0; /* the weight of fewer messages, relative to that of this many */
    while (server.jobs < flow->closed.populations[chain]) {
        neti_equivalent_add_job(&server);
        below = (below + 1) * server.rate / flow->circuits[chain].arrivals;
    }
    room r = {.flow = flow, .spare = server.rate};
    r.first = neti_sharers(flow, chain, &r.end);
    for (const net_id *i = r.first; i < r.end; i++) {
        const net_demand *d = &flow->n->demands[*i];
        r.spare -= isinf(d->local_tokens) ? d->arrivals : 0;
        r.places += isinf(d->local_tokens) ? 0 : (size_t)d->local_tokens;
    }
    r.series = calloc(r.places + 1, sizeof *r.series);
    *no_memory |= !r.series;
    double throughput = r.series ? 0 : (double)NAN;
    for (const net_id *i = r.first; r.series && i < r.end; i++) {
        const net_demand *d = &flow->n->demands[*i];
        /* Behind a queue that grows without limit, a limited sharer gets nothing through. */
        flow->entries[*i] = r.spare > 1e-11 * server.rate
                                ? solve_sharer(&r, i, &server, below)
                                : (neti_entry){isinf(d->local_tokens) ? d->arrivals : 0, INFINITY};
        throughput += flow->entries[*i].throughput;
    }
    free(r.series);
    return throughput;
}
