/* Mean value analysis with stations whose speed varies, which needs their marginal probabilities.
 *
 * The textbook gets P(empty) by taking the others from 1, and that error grows with every job until
 * it swamps the answer. Here P(empty) is the ratio of the normalising constants without and with
 * the station, so nothing is ever subtracted. The price is a solution for each subset of those
 * stations. Probabilities are wide, since tiny ones grow back to matter. */
#include <string.h>

#include "closed.h"
#include "wide.h"

/* A station's state holds P(0) .. P(count - 1), then the mass and the mean of the tail beyond. */
enum { TAIL_MASS, TAIL_MEAN, TAIL_FIELDS };

typedef struct recursion {
    neti_closed *closed;
    const neti_lattice *lattice;
    size_t *offsets; /* by station, within a state */
    size_t *bits;    /* by station: its place in a subset, or 0 if its speed is fixed */
    size_t width;
    size_t subset;
    neti_wide *ring;      /* states of the latest populations */
    neti_wide *constants; /* by subset, then population */
    double *times;        /* scratch, by station */
} recursion;

static bool takes_part(const recursion *r, net_id k)
{
    return !r->bits[k] || r->subset & r->bits[k];
}

/* E[(n + 1) / speed(n + 1)]. A fixed station keeps its mean alone. */
static double stretch(const recursion *r, net_id k, const neti_wide *state)
{
    const neti_station *s = r->closed->stations[k];
    const neti_wide *p = state + r->offsets[k];
    if (!r->bits[k])
        return s->is_delay ? 1 : (1 + p->mantissa) / s->speeds[0];
    const neti_wide *tail = p + s->count;
    double sum =
        neti_wide_value(neti_wide_sum(tail[TAIL_MASS], tail[TAIL_MEAN])) / s->speeds[s->count - 1];
    for (uint32_t n = 0; n < s->count; n++)
        sum += (n + 1) * neti_wide_value(p[n]) / s->speeds[n];
    return sum;
}

static void add_to(neti_wide *sum, neti_wide term, double factor)
{
    *sum = neti_wide_sum(*sum, neti_wide_times(term, factor));
}

/* P(n) gains work x P(n - 1 with one job fewer) / speed(n). */
static void spread(const neti_station *s, double work, const neti_wide *before, neti_wide *now)
{
    for (uint32_t n = 1; n < s->count; n++)
        add_to(&now[n], before[n - 1], work / s->speeds[n - 1]);
    const neti_wide *tail = before + s->count;
    const neti_wide last = before[s->count - 1];
    const double factor = work / s->speeds[s->count - 1];
    add_to(&now[s->count + TAIL_MASS], neti_wide_sum(tail[TAIL_MASS], last), factor);
    add_to(&now[s->count + TAIL_MEAN],
           neti_wide_sum(neti_wide_sum(tail[TAIL_MEAN], tail[TAIL_MASS]),
                         neti_wide_times(last, s->count)),
           factor);
}

/* Returns the chain's throughput, which is infinite if the subset leaves it no station. */
static double add_chain(const recursion *r, net_id chain, const neti_wide *before, neti_wide *now)
{
    neti_closed *closed = r->closed;
    neti_visit *first = closed->visits + closed->first_visit[chain];
    neti_visit *end = closed->visits + closed->first_visit[chain + 1];
    double cycle = 0;
    for (const neti_visit *v = first; v < end; v++)
        cycle += r->times[v->station] =
            takes_part(r, v->station) ? v->demand * stretch(r, v->station, before) : 0;
    const double throughput = closed->throughputs[chain] = r->lattice->jobs[chain] / cycle;
    for (neti_visit *v = first; cycle > 0 && v < end; v++) {
        const size_t at = r->offsets[v->station];
        v->length = throughput * r->times[v->station];
        if (!r->bits[v->station])
            now[at].mantissa += v->length;
        else if (takes_part(r, v->station))
            spread(closed->stations[v->station], throughput * v->demand, before + at, now + at);
    }
    return throughput;
}

static const neti_wide *solve_subset(const recursion *r)
{
    const neti_lattice *l = r->lattice;
    const size_t slots = l->reach + 1;
    neti_wide *constants = r->constants + r->subset * l->size;
    neti_wide *now = r->ring;
    for (size_t point = 0; point < l->size; point++, neti_lattice_up(l)) {
        now = memset(r->ring + point % slots * r->width, 0, r->width * sizeof *now);
        constants[point] = NETI_ONE;
        for (net_id c = 0; c < r->closed->chain_count && constants[point].mantissa > 0; c++) {
            if (!l->jobs[c])
                continue;
            const size_t back = point - l->strides[c];
            const double throughput = constants[back].mantissa > 0
                                          ? add_chain(r, c, r->ring + back % slots * r->width, now)
                                          : 1;
            constants[point] = neti_wide_times(constants[back], 1 / throughput);
        }
        for (net_id k = 0; constants[point].mantissa > 0 && k < r->closed->station_count; k++)
            if (r->subset & r->bits[k])
                now[r->offsets[k]] = neti_wide_quotient(
                    r->constants[(r->subset ^ r->bits[k]) * l->size + point], constants[point]);
    }
    return now;
}

net_status neti_mva_variable(neti_closed *closed, const neti_lattice *lattice, net_arena *arena)
{
    recursion r = {closed, lattice, NET_NEW(arena, size_t, closed->station_count),
                   NET_NEW(arena, size_t, closed->station_count),
                   .times = NET_NEW(arena, double, closed->station_count)};
    size_t subsets = 1;
    for (net_id k = 0; !arena->failed && k < closed->station_count; k++) {
        const bool variable = neti_is_variable(closed->stations[k]);
        r.offsets[k] = r.width;
        r.bits[k] = variable ? subsets : 0;
        r.width += variable ? closed->stations[k]->count + TAIL_FIELDS : 1;
        subsets *= variable ? 2 : 1;
    }
    r.ring = NET_NEW(arena, neti_wide, (lattice->reach + 1) * r.width);
    r.constants = NET_NEW(arena, neti_wide, subsets * lattice->size);
    if (arena->failed)
        return NET_NO_MEMORY;
    const neti_wide *last = r.ring;
    for (r.subset = 0; r.subset < subsets; r.subset++)
        last = solve_subset(&r);
    for (net_id k = 0; k < closed->station_count; k++) {
        closed->stations[k]->stretch = stretch(&r, k, last);
        closed->stations[k]->empty = r.bits[k] ? neti_wide_value(last[r.offsets[k]]) : 1;
    }
    for (const neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        if (!r.bits[v->station] && !closed->stations[v->station]->is_delay)
            closed->stations[v->station]->empty -=
                closed->throughputs[v->chain] * v->demand / closed->stations[v->station]->speeds[0];
    return NET_OK;
}
