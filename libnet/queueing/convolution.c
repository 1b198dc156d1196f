/* Normalising constants by convolution (Buzen; Reiser and Kobayashi), in wide numbers.
 *
 * A station's marginal needs the constants of the network without it. Dividing it back out would
 * subtract, so instead the stations are halved recursively, each half seeing the other folded in.
 * That takes K log K foldings, and every term is positive. */
#include <string.h>

#include "closed.h"
#include "wide.h"

typedef struct solver {
    neti_closed *closed;
    neti_lattice lattice;
    net_id *queued; /* the stations that are folded in one by one */
    neti_wide *scratch;
    neti_wide *sums; /* by number of jobs, then by chain */
    double *lengths; /* by station, then chain */
} solver;

/* Delays together are one Poisson term, unless their own marginals are wanted. */
static bool is_pooled(const neti_closed *closed, net_id k)
{
    return closed->stations[k]->is_delay && !closed->marginals;
}

static size_t levels_of(const neti_closed *closed, net_id k)
{
    return closed->stations[k]->is_delay ? closed->jobs : closed->stations[k]->count;
}

static size_t depth_of(size_t count)
{
    size_t depth = 1;
    while ((size_t)1 << (depth - 1) < count)
        depth++;
    return depth;
}

neti_cost neti_convolution_cost(const neti_closed *closed)
{
    double passes = 1;
    size_t count = 0;
    for (net_id k = 0; k < closed->station_count; k++) {
        passes += is_pooled(closed, k) ? 0 : (double)levels_of(closed, k) + 1;
        count += !is_pooled(closed, k);
    }
    const double depth = (double)depth_of(count);
    const double size = neti_lattice_size(closed);
    const double marginals =
        closed->marginals ? (double)count * (double)closed->jobs * sizeof(double) : 0;
    return (neti_cost){4 * passes * (depth + 1) * size * closed->chain_count,
                       (depth + 2) * size * sizeof(neti_wide) + marginals};
}

/* The sum over chains of demand x the value with one job fewer. */
static neti_wide look_back(const neti_lattice *l, const double *demands, const neti_wide *at)
{
    neti_wide sum = {0, 0};
    for (net_id c = 0; c < l->closed->chain_count; c++)
        if (l->jobs[c] && demands[c] > 0)
            sum = neti_wide_sum(sum, neti_wide_times(*(at - l->strides[c]), demands[c]));
    return sum;
}

/* Multiplies by the station's generating function, by Horner's rule from its geometric tail. */
static void fold(const solver *s, net_id k, neti_wide *constants)
{
    const neti_lattice *l = &s->lattice;
    const double *demands = l->demands + (size_t)k * s->closed->chain_count;
    const size_t levels = levels_of(s->closed, k);
    const neti_wide *original =
        levels > 1 ? memcpy(s->scratch, constants, l->size * sizeof *constants) : constants;
    double slowness = 1 / neti_station_speed(s->closed->stations[k], levels);
    for (size_t point = 0; point < l->size; point++, neti_lattice_up(l))
        constants[point] = neti_wide_sum(
            original[point], neti_wide_times(look_back(l, demands, constants + point), slowness));
    for (size_t level = levels - 1; level > 0; level--) {
        slowness = 1 / neti_station_speed(s->closed->stations[k], level);
        for (size_t point = l->size; point-- > 0;) {
            neti_lattice_down(l);
            constants[point] =
                neti_wide_sum(original[point],
                              neti_wide_times(look_back(l, demands, constants + point), slowness));
        }
    }
}

/* Each way of filling the station has its own weight times the constant for the jobs left over. */
static void weigh(const solver *s, net_id k, const neti_wide *others)
{
    const neti_closed *closed = s->closed;
    const neti_lattice *l = &s->lattice;
    neti_station *station = closed->stations[k];
    const double *demands = l->demands + (size_t)k * closed->chain_count;
    neti_wide *by_jobs =
        memset(s->sums, 0, (closed->jobs + 1 + closed->chain_count) * sizeof *s->sums);
    neti_wide *by_chain = by_jobs + closed->jobs + 1;
    neti_wide total = {0, 0};
    for (size_t point = 0; point < l->size; point++, neti_lattice_up(l)) {
        size_t jobs = 0;
        for (net_id c = 0; c < closed->chain_count; c++)
            jobs += l->jobs[c];
        s->scratch[point] = jobs ? neti_wide_times(look_back(l, demands, s->scratch + point),
                                                   1 / neti_station_speed(station, jobs))
                                 : NETI_ONE;
        const neti_wide weight = neti_wide_product(s->scratch[point], others[l->size - 1 - point]);
        total = neti_wide_sum(total, weight);
        by_jobs[jobs] = neti_wide_sum(by_jobs[jobs], weight);
        for (net_id c = 0; c < closed->chain_count; c++)
            by_chain[c] = neti_wide_sum(by_chain[c], neti_wide_times(weight, l->jobs[c]));
    }
    for (net_id c = 0; c < closed->chain_count; c++)
        s->lengths[(size_t)k * closed->chain_count + c] = neti_wide_ratio(by_chain[c], total);
    station->marginal = closed->marginals ? NET_NEW(closed->arena, double, closed->jobs + 1) : NULL;
    station->empty = neti_wide_ratio(by_jobs[0], total);
    station->stretch = 0;
    for (size_t n = 0; n <= closed->jobs; n++) {
        const double p = neti_wide_ratio(by_jobs[n], total);
        station->stretch += p * (double)(n + 1) / neti_station_speed(station, n + 1);
        if (station->marginal)
            station->marginal[n] = p;
    }
}

/* `outside` holds the constants of all but these stations, and has room after it for the recursion.
 */
static void weigh_each(const solver *s, const net_id *stations, size_t count, neti_wide *outside)
{
    if (count == 1) {
        weigh(s, *stations, outside);
        return;
    }
    const size_t half = count / 2;
    neti_wide *inner =
        memcpy(outside + s->lattice.size, outside, s->lattice.size * sizeof *outside);
    for (size_t i = half; i < count; i++)
        fold(s, stations[i], inner);
    weigh_each(s, stations, half, inner);
    for (size_t i = 0; i < half; i++)
        fold(s, stations[i], outside);
    weigh_each(s, stations + half, count - half, outside);
}

/* The product over chains of think^n / n!. */
static void start_with_delays(const solver *s, const double *think, neti_wide *constants)
{
    const neti_lattice *l = &s->lattice;
    for (size_t point = 0; point < l->size; point++, neti_lattice_up(l)) {
        net_id c = 0;
        while (point && !l->jobs[c])
            c++;
        constants[point] =
            point ? neti_wide_times(constants[point - l->strides[c]], think[c] / l->jobs[c])
                  : NETI_ONE;
    }
}

static net_status solve(solver *s, net_arena *arena)
{
    neti_closed *closed = s->closed;
    const size_t size = s->lattice.size;
    size_t count = 0;
    for (net_id k = 0; k < closed->station_count; k++)
        if (!is_pooled(closed, k))
            s->queued[count++] = k;
    double *think = NET_NEW(arena, double, closed->chain_count);
    neti_wide *constants = NET_NEW(arena, neti_wide, depth_of(count) * size);
    if (arena->failed)
        return NET_NO_MEMORY;
    for (const neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        think[v->chain] += is_pooled(closed, v->station) ? v->demand : 0;
    start_with_delays(s, think, constants);
    if (count) {
        /* That leaves all but the last station folded in. */
        weigh_each(s, s->queued, count, constants);
        fold(s, s->queued[count - 1], constants);
    }
    for (net_id c = 0; c < closed->chain_count; c++)
        closed->throughputs[c] =
            neti_wide_ratio(constants[size - 1 - s->lattice.strides[c]], constants[size - 1]);
    for (neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        v->length = is_pooled(closed, v->station)
                        ? closed->throughputs[v->chain] * v->demand
                        : s->lengths[(size_t)v->station * closed->chain_count + v->chain];
    return closed->arena->failed ? NET_NO_MEMORY : NET_OK;
}

net_status neti_convolution(neti_closed *closed)
{
    net_arena arena = {0};
    solver s = {.closed = closed};
    neti_lattice_init(&s.lattice, closed, &arena);
    s.queued = NET_NEW(&arena, net_id, closed->station_count);
    s.scratch = NET_NEW(&arena, neti_wide, s.lattice.size);
    s.sums = NET_NEW(&arena, neti_wide, closed->jobs + 1 + closed->chain_count);
    s.lengths = NET_NEW(&arena, double, (size_t)closed->station_count * closed->chain_count);
    const net_status status = arena.failed ? NET_NO_MEMORY : solve(&s, &arena);
    net_arena_free(&arena);
    return status;
}
