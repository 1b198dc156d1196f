/* Exact mean value analysis (Reiser and Lavenberg). An arriving job finds each queue as it would be
 * with that job gone, so the solution is built up one job at a time. Only the populations that are
 * still to be looked back at are kept. */
#include "closed.h"

#include "libnet/base/vector.h"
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

/* Rows have a lane for each station. */
typedef struct recursion {
    size_t width;         /* of a row, in vectors */
    neti_vector *demands; /* by chain; 0 at a delay */
    double *think;        /* by chain */
    neti_vector *times;   /* by chain, at the latest population */
    neti_vector *ring;    /* 1 + the lengths, for the latest populations */
    size_t slots;         /* of the ring */
} recursion;

/* Leaves the full population's times and throughputs. */
NETI_FOR_EACH_PROCESSOR static void recur(const recursion *r, const neti_lattice *l,
                                          double *restrict throughputs)
{
    const size_t width = r->width;
    const size_t slots = r->slots;
    const uint32_t chains = l->closed->chain_count;
    for (size_t point = 0, slot = 0; point < l->size;
         point++, slot = slot + 1 < slots ? slot + 1 : 0, neti_lattice_up(l)) {
        /* The fastest wheel looks back at the point just finished, so it comes last. */
        for (uint32_t w = chains; w-- > 0;) {
            const net_id c = l->wheels[w];
            throughputs[c] = 0;
            if (!l->jobs[c])
                continue;
            const size_t back = slot - l->strides[c] + (slot < l->strides[c] ? slots : 0);
            const neti_vector *restrict before = r->ring + back * width;
            const neti_vector *restrict demands = r->demands + c * width;
            neti_vector *restrict times = r->times + c * width;
            neti_vector cycle = {r->think[c]};
            for (size_t k = 0; k < width; k++)
                cycle += times[k] = demands[k] * before[k];
            throughputs[c] = l->jobs[c] / ((cycle[0] + cycle[2]) + (cycle[1] + cycle[3]));
        }
        neti_vector *restrict now = r->ring + slot * width;
        const neti_vector *restrict times = r->times;
        for (size_t k = 0; k < width; k++) {
            neti_vector length = {1, 1, 1, 1};
            for (size_t c = 0; c < chains; c++)
                length += throughputs[c] * times[c * width + k];
            now[k] = length;
        }
    }
}

static double *lane_of(neti_vector *rows, size_t width, const neti_visit *v)
{
    return (double *)(rows + v->chain * width) + v->station;
}

static net_status solve_fixed(neti_closed *closed, const neti_lattice *l, net_arena *arena)
{
    const size_t width = (closed->station_count + NETI_LANES - 1U) / NETI_LANES;
    const size_t cells = closed->chain_count * width;
    const size_t slots = l->reach + 1;
    const recursion r = {.width = width,
                         .demands = NET_NEW(arena, neti_vector, cells),
                         .think = NET_NEW(arena, double, closed->chain_count),
                         .times = NET_NEW(arena, neti_vector, cells),
                         .ring = NET_NEW(arena, neti_vector, width * slots),
                         .slots = slots};
    if (arena->failed)
        return NET_NO_MEMORY;
    neti_visit *end = closed->visits + closed->visit_count;
    for (const neti_visit *v = closed->visits; v < end; v++) {
        if (closed->stations[v->station]->is_delay)
            r.think[v->chain] += v->demand;
        else
            *lane_of(r.demands, width, v) = v->demand / closed->stations[v->station]->speeds[0];
    }
    recur(&r, l, closed->throughputs);
    for (neti_visit *v = closed->visits; v < end; v++) {
        neti_station *station = closed->stations[v->station];
        const double throughput = closed->throughputs[v->chain];
        v->length = throughput * (station->is_delay ? v->demand : *lane_of(r.times, width, v));
        if (!station->is_delay) {
            station->stretch += v->length / station->speeds[0];
            station->empty -= throughput * v->demand / station->speeds[0];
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
