/* The length is taken to have the distribution that it would if the rest of the network were one
 * source: P(n + 1) / P(n) = x source(n) / speed(n + 1), with x fitted to the mean. Jobs at delays
 * make a source that weakens as they leave it, and jobs in queues one that does not. */
#include "profile.h"

#include <stdlib.h>

enum { MOST_POINTS = 20000 };

/* Returns the standard deviation too, which tells how far x may move to the next point. */
static neti_profile_point evaluate(const neti_station *station, const double *logs, size_t jobs,
                                   double log_x, double *deviation)
{
    double peak = -INFINITY;
    for (size_t n = 0; n <= jobs; n++)
        peak = logs[n] + log_x * (double)n > peak ? logs[n] + log_x * (double)n : peak;
    double total = 0;
    double square = 0;
    neti_profile_point point = {0, 0, exp(-peak)};
    for (size_t n = 0; n <= jobs; n++) {
        const double level = logs[n] + log_x * (double)n - peak;
        const double p = level > -40 ? exp(level) : 0;
        total += p;
        point.length += p * (double)n;
        square += p * (double)n * (double)n;
        point.stretch += p * (double)(n + 1) / neti_station_speed(station, n + 1);
    }
    point = (neti_profile_point){point.length / total, point.stretch / total, point.empty / total};
    *deviation = sqrt(fmax(0, square / total - point.length * point.length));
    return point;
}

bool neti_profile_build(neti_profile *profile, const neti_station *station, size_t jobs,
                        double thinking)
{
    double *logs = calloc(jobs + 1, sizeof *logs);
    profile->count = 0;
    bool ok =
        logs && NET_PUSH(*profile, (neti_profile_point){0, 1 / neti_station_speed(station, 1), 1});
    double steepest = -INFINITY; /* of logs[n] / n, which decides where jobs first appear */
    for (size_t n = 1; ok && n <= jobs; n++) {
        logs[n] = logs[n - 1] + log((1 - thinking * (double)(n - 1) / (double)jobs) /
                                    neti_station_speed(station, n));
        steepest = fmax(steepest, logs[n] / (double)n);
    }
    const double stride = fmax(0.05, sqrt((double)jobs) / 300);
    for (double log_x = -8 - steepest; ok && jobs && profile->count < MOST_POINTS;) {
        double deviation = 0;
        const neti_profile_point point = evaluate(station, logs, jobs, log_x, &deviation);
        ok = NET_PUSH(*profile, point);
        if (point.length > (double)jobs - 1e-3)
            break;
        log_x += fmin(0.25, stride / deviation);
    }
    free(logs);
    return ok &&
           (!jobs ||
            NET_PUSH(*profile, (neti_profile_point){
                                   (double)jobs + 1e-9,
                                   (double)(jobs + 1) / neti_station_speed(station, jobs + 1), 0}));
}

neti_profile_point neti_profile_at(const neti_profile *profile, double length)
{
    if (profile->count == 1)
        return profile->items[0];
    size_t low = 0;
    size_t high = profile->count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(profile->items[middle].length <= length ? &low : &high) = middle;
    }
    const neti_profile_point *a = &profile->items[low];
    const neti_profile_point *b = &profile->items[high];
    const double part = fmin(1, (length - a->length) / (b->length - a->length));
    return (neti_profile_point){length, a->stretch + part * (b->stretch - a->stretch),
                                a->empty + part * (b->empty - a->empty)};
}
