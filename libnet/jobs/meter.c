#include "meter.h"

#include <math.h>

bool neti_lengths_reach(neti_lengths *lengths, size_t length, net_arena *arena)
{
    if (length < lengths->count)
        return true;
    const size_t count = 2 * length + 2;
    double *times = NET_NEW(arena, double, count);
    if (times && lengths->count)
        memcpy(times, lengths->times, lengths->count * sizeof *times);
    if (times)
        *lengths = (neti_lengths){times, count};
    return times != NULL;
}

bool neti_times_reach(neti_times *times, size_t bin, net_arena *arena)
{
    if (bin - times->first < times->count)
        return true;
    const size_t margin = times->shift == NETI_ONE_BIN ? 0 : times->count / 2 + 8;
    const size_t below = bin > margin ? bin - margin : 0;
    const size_t first = times->count && times->first <= bin ? times->first : below;
    const size_t end =
        times->count && times->first > bin ? times->first + times->count : bin + margin + 1;
    neti_bin *bins = NET_NEW(arena, neti_bin, end - first);
    if (!bins)
        return false;
    if (times->count)
        memcpy(bins + (times->first - first), times->bins, times->count * sizeof *bins);
    times->bins = bins;
    times->first = first;
    times->count = end - first;
    return true;
}

void neti_meter_clear(neti_meter *meter, double now)
{
    meter->changed = now;
    meter->times.zeros = meter->times.longest = 0;
    for (size_t i = 0; i < meter->lengths.count; i++)
        meter->lengths.times[i] = 0;
    for (size_t i = 0; i < meter->times.count; i++)
        meter->times.bins[i] = (neti_bin){0};
}

void neti_meter_pool(neti_meter *pooled, const neti_meter *meter, net_arena *arena)
{
    neti_times *all = &pooled->times;
    pooled->length = meter->length;
    all->shift = meter->times.shift;
    all->zeros += meter->times.zeros;
    all->longest = fmax(all->longest, meter->times.longest);
    for (size_t i = meter->lengths.count; i-- > 0;)
        if (meter->lengths.times[i] > 0 && neti_lengths_reach(&pooled->lengths, i, arena))
            pooled->lengths.times[i] += meter->lengths.times[i];
    for (size_t i = 0; i < meter->times.count; i++) {
        const neti_bin *from = &meter->times.bins[i];
        if (from->count == 0 || !neti_times_reach(all, meter->times.first + i, arena))
            continue;
        neti_bin *to = &all->bins[meter->times.first + i - all->first];
        *to = (neti_bin){to->count + from->count, to->sum + from->sum, to->squares + from->squares};
    }
}

static double bin_mean(const neti_times *times, size_t i)
{
    return neti_bin_edge(times->first + i, times->shift) +
           times->bins[i].sum / times->bins[i].count;
}

/* What is lost in the rounding of the sums counts as none. */
static double bin_variance(const neti_bin *b)
{
    const double variance = b->squares / b->count - pow(b->sum / b->count, 2);
    return variance > 1e-9 * b->squares / b->count ? variance : 0;
}

neti_summary neti_summarise_times(const neti_times *times)
{
    neti_summary s = {times->zeros, 0, 0, times->longest};
    for (size_t i = 0; i < times->count; i++) {
        s.weight += times->bins[i].count;
        s.mean += times->bins[i].count > 0 ? times->bins[i].count * bin_mean(times, i) : 0;
    }
    s.mean /= s.weight;
    double squares = times->zeros * s.mean * s.mean;
    for (size_t i = 0; i < times->count; i++)
        if (times->bins[i].count > 0)
            squares += times->bins[i].count *
                       (bin_variance(&times->bins[i]) + pow(bin_mean(times, i) - s.mean, 2));
    s.deviation = sqrt(squares / s.weight);
    /* Differences of the clock are not exact. */
    s.deviation = s.deviation < 1e-7 * s.mean ? 0 : s.deviation;
    s.most = s.weight > 0 ? s.most : (double)NAN;
    return s;
}

neti_summary neti_summarise_lengths(const neti_lengths *lengths)
{
    neti_summary s = {0};
    for (size_t n = 0; n < lengths->count; n++) {
        s.weight += lengths->times[n];
        s.mean += lengths->times[n] * (double)n;
        s.most = lengths->times[n] > 0 ? (double)n : s.most;
    }
    s.mean /= s.weight;
    for (size_t n = 0; n <= (size_t)s.most && n < lengths->count; n++)
        s.deviation += lengths->times[n] * pow((double)n - s.mean, 2);
    s.deviation = sqrt(s.deviation / s.weight);
    return s;
}

/* Within its bin a time is taken to be uniform, with the bin's own mean and variance. */
double neti_time_quantile(const neti_times *times, double p)
{
    double total = times->zeros;
    for (size_t i = 0; i < times->count; i++)
        total += times->bins[i].count;
    double left = p * total - times->zeros;
    if (total == 0 || times->shift == NETI_ONE_BIN)
        return NAN;
    for (size_t i = 0; left > 0 && i < times->count; i++) {
        const neti_bin *b = &times->bins[i];
        if (left <= b->count)
            return fmin(times->longest,
                        bin_mean(times, i) + sqrt(12 * bin_variance(b)) * (left / b->count - 0.5));
        left -= b->count;
    }
    return 0;
}

double neti_length_quantile(const neti_lengths *lengths, double p)
{
    double left = p * neti_summarise_lengths(lengths).weight;
    for (size_t n = 0; n < lengths->count; n++)
        if ((left -= lengths->times[n]) <= 0)
            return (double)n;
    return NAN;
}
