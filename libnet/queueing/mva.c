/* Exact mean value analysis (Reiser and Lavenberg). An arriving job finds each queue as it would be
 * with that job gone, so the solution is built up one job at a time. Only the populations that are
 * still to be looked back at are kept. */
#include "closed.h"

#include "wide.h"

neti_cost neti_mva_cost(const neti_closed *closed)
{
    double width = 0;
    double networks = 1;
    for (net_id k = 0; k < closed->station_count; k++) {
        const bool variable = neti_is_variable(closed->stations[k]);
        width += variable ? 4.0 * closed->stations[k]->count : 1;
        networks *= variable ? 2 : 1;
    }
    const double size = neti_lattice_size(closed);
    const double constants = networks > 1 ? networks * size * sizeof(neti_wide) : 0;
    return (neti_cost){networks * size * closed->chain_count * width,
                       (neti_lattice_reach(closed) + 1) * width * sizeof(double) + constants};
}

typedef struct recursion {
    size_t width;
    double *demands; /* by chain, then station; 0 at a delay */
    double *think;   /* by chain */
    double *times;   /* scratch, by station */
    double *ring;    /* 1 + the length of each station, for the latest populations */
} recursion;

/* Adds one chain's jobs to the lengths in `now`, and returns its throughput. */
static double add_chain(const recursion *r, net_id chain, double jobs,
                        const double *restrict before, double *restrict now)
{
    const double *restrict demands = r->demands + chain * r->width;
    double *restrict times = r->times;
    double cycles[2] = {r->think[chain], 0}; /* two sums, so that additions overlap */
    for (size_t k = 0; k < r->width; k += 2) {
        cycles[0] += times[k] = demands[k] * before[k];
        cycles[1] += times[k + 1] = demands[k + 1] * before[k + 1];
    }
    const double throughput = jobs / (cycles[0] + cycles[1]);
    for (size_t k = 0; k < r->width; k += 2) {
        now[k] += throughput * times[k];
        now[k + 1] += throughput * times[k + 1];
    }
    return throughput;
}

static void keep_chain(neti_closed *closed, const recursion *r, net_id chain, double throughput)
{
    closed->throughputs[chain] = throughput;
    for (uint32_t i = closed->first_visit[chain]; i < closed->first_visit[chain + 1]; i++) {
        neti_visit *v = &closed->visits[i];
        neti_station *station = closed->stations[v->station];
        v->length = throughput * (station->is_delay ? v->demand : r->times[v->station]);
        if (!station->is_delay) {
            station->stretch += v->length / station->speeds[0];
            station->empty -= throughput * v->demand / station->speeds[0];
        }
    }
}

static net_status solve_fixed(neti_closed *closed, const neti_lattice *l, net_arena *arena)
{
    const size_t width = (closed->station_count + 1U) / 2 * 2;
    const size_t slots = l->reach + 1;
    const recursion r = {width, NET_NEW(arena, double, closed->chain_count *width),
                         NET_NEW(arena, double, closed->chain_count), NET_NEW(arena, double, width),
                         NET_NEW(arena, double, slots *width)};
    if (arena->failed)
        return NET_NO_MEMORY;
    for (const neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++) {
        if (closed->stations[v->station]->is_delay)
            r.think[v->chain] += v->demand;
        else
            r.demands[v->chain * width + v->station] =
                v->demand / closed->stations[v->station]->speeds[0];
    }
    for (size_t point = 0, slot = 0; point < l->size;
         point++, slot = slot + 1 < slots ? slot + 1 : 0, neti_lattice_up(l)) {
        double *now = r.ring + slot * width;
        for (size_t k = 0; k < width; k++)
            now[k] = 1;
        for (net_id c = 0; c < closed->chain_count; c++) {
            if (!l->jobs[c])
                continue;
            const size_t back =
                slot >= l->strides[c] ? slot - l->strides[c] : slot + slots - l->strides[c];
            const double throughput = add_chain(&r, c, l->jobs[c], r.ring + back * width, now);
            if (point + 1 == l->size)
                keep_chain(closed, &r, c, throughput);
        }
    }
    return NET_OK;
}

net_status neti_mva(neti_closed *closed)
{
    bool variable = false;
    for (net_id k = 0; k < closed->station_count; k++)
        variable |= neti_is_variable(closed->stations[k]);
    net_arena arena = {0};
    neti_lattice lattice;
    net_status status = NET_NO_MEMORY;
    if (neti_lattice_init(&lattice, closed, &arena))
        status = variable ? neti_mva_variable(closed, &lattice, &arena)
                          : solve_fixed(closed, &lattice, &arena);
    net_arena_free(&arena);
    return status;
}
