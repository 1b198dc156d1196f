/* The populations that the exact methods step through. */
#include "closed.h"

static net_id largest_chain(const neti_closed *closed)
{
    net_id largest = 0;
    for (net_id c = 1; c < closed->chain_count; c++)
        largest = closed->populations[c] > closed->populations[largest] ? c : largest;
    return largest;
}

double neti_lattice_size(const neti_closed *closed)
{
    double size = 1;
    for (net_id c = 0; c < closed->chain_count; c++)
        size *= closed->populations[c] + 1.0;
    return size;
}

double neti_lattice_reach(const neti_closed *closed)
{
    return neti_lattice_size(closed) / (closed->populations[largest_chain(closed)] + 1.0);
}

bool neti_lattice_init(neti_lattice *lattice, const neti_closed *closed, net_arena *arena)
{
    const uint32_t chains = closed->chain_count;
    neti_lattice *l = lattice;
    *l = (neti_lattice){.closed = closed,
                        .size = 1,
                        .strides = NET_NEW(arena, size_t, chains),
                        .wheels = NET_NEW(arena, net_id, chains),
                        .jobs = NET_NEW(arena, uint32_t, chains),
                        .demands = NET_NEW(arena, double, (size_t)closed->station_count *chains)};
    if (arena->failed)
        return false;
    const net_id largest = largest_chain(closed);
    for (uint32_t w = 0; w < chains; w++) {
        l->wheels[w] = (largest + 1 + w) % chains;
        l->reach = l->strides[l->wheels[w]] = l->size;
        l->size *= (size_t)closed->populations[l->wheels[w]] + 1;
    }
    for (const neti_visit *v = closed->visits; v < closed->visits + closed->visit_count; v++)
        l->demands[(size_t)v->station * chains + v->chain] = v->demand;
    return true;
}
