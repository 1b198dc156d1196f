/* Measures a place where jobs stay: how many are there over time, and how long each stays. */
#ifndef LIBNET_JOBS_METER_H
#define LIBNET_JOBS_METER_H

#include <string.h>
#include <trunkline/memory.h>

/* With its moments, a bin that holds one repeated value gives that value back exactly. */
typedef struct neti_bin {
    double count;
    double sum, squares; /* of the excess over the bin's lower edge */
} neti_bin;

/* Bins of equal width on a scale that is nearly logarithmic: a time's bin is the top of its bits.
 * Only the range that has been seen is kept. */
typedef struct neti_times {
    neti_bin *bins;
    size_t first, count;
    unsigned shift;
    double zeros, longest;
} neti_times;

enum { NETI_FINE_BINS = 48 /* 16 for each doubling */, NETI_ONE_BIN = 63 };

/* The time spent at each length. */
typedef struct neti_lengths {
    double *times;
    size_t count;
} neti_lengths;

typedef struct neti_meter {
    size_t length;
    double changed;
    neti_lengths lengths;
    neti_times times;
} neti_meter;

/* These two are false when memory runs out. */
bool neti_lengths_reach(neti_lengths *lengths, size_t length, net_arena *arena);
bool neti_times_reach(neti_times *times, size_t bin, net_arena *arena);

static inline double neti_bin_edge(size_t bin, unsigned shift)
{
    const uint64_t bits = (uint64_t)bin << shift;
    double edge = 0;
    memcpy(&edge, &bits, sizeof edge);
    return edge;
}

static inline void neti_meter_update(neti_meter *m, double now)
{
    m->lengths.times[m->length] += now - m->changed;
    m->changed = now;
}

static inline void neti_meter_enter(neti_meter *m, double now, net_arena *arena)
{
    neti_meter_update(m, now);
    if (m->length + 1 < m->lengths.count || neti_lengths_reach(&m->lengths, m->length + 1, arena))
        m->length++;
}

/* For a job that does not count as having finished. */
static inline void neti_meter_drop(neti_meter *m, double now)
{
    neti_meter_update(m, now);
    m->length -= m->length > 0;
}

static inline void neti_meter_leave(neti_meter *m, double now, double since, net_arena *arena)
{
    neti_times *t = &m->times;
    const double time = now - since;
    uint64_t bits = 0;
    memcpy(&bits, &time, sizeof bits);
    const size_t bin = (size_t)(bits >> t->shift);
    neti_meter_drop(m, now);
    if (time == 0) {
        t->zeros++;
    } else if (bin - t->first < t->count || neti_times_reach(t, bin, arena)) {
        neti_bin *b = &t->bins[bin - t->first];
        const double excess = time - neti_bin_edge(bin, t->shift);
        b->count++;
        b->sum += excess;
        b->squares += excess * excess;
        t->longest = time > t->longest ? time : t->longest;
    }
}

void neti_meter_clear(neti_meter *meter, double now);
/* Adds one meter's measurements to another's, and makes its length that one's. */
void neti_meter_pool(neti_meter *pooled, const neti_meter *meter, net_arena *arena);

/* Of the times, or of the lengths over time. */
typedef struct neti_summary {
    double weight, mean, deviation, most;
} neti_summary;

neti_summary neti_summarise_times(const neti_times *times);
neti_summary neti_summarise_lengths(const neti_lengths *lengths);
/* NaN if nothing was measured, or with one bin. */
double neti_time_quantile(const neti_times *times, double p);
double neti_length_quantile(const neti_lengths *lengths, double p);

#endif
