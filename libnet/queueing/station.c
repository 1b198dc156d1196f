/* A station's weights have the generating function F(s) = sum s^n / (speed(1) ... speed(n)). Open
 * work r shifts it to F(s + r), whose coefficients g(n) are the weights that n closed jobs then
 * have. So the effective speed is g(n - 1) / g(n). */
#include "station.h"

#include <stdlib.h>
#include <string.h>

#include "wide.h"

#define MOST_OPERATIONS 2e9
#define TAIL 1e-6

bool neti_saturates(const net_queue *queue, double load)
{
    return queue->order != NET_DELAY && load >= net_queue_speed(queue, INFINITY) * (1 - 1e-12);
}

/* Horner's rule from the innermost, geometric, tail outwards. Every term is positive. */
static void shift(const net_queue *queue, size_t levels, double load, neti_wide *g, size_t count)
{
    const double top = net_queue_speed(queue, INFINITY);
    g[0] = neti_wide_make(top / (top - load), 0);
    for (size_t n = 1; n < count; n++)
        g[n] = neti_wide_times(g[n - 1], 1 / (top - load));
    for (size_t level = levels - 1; level > 0; level--) {
        const double slowness = 1 / net_queue_speed(queue, (double)level);
        for (size_t n = count - 1; n > 0; n--)
            g[n] = neti_wide_times(neti_wide_sum(neti_wide_times(g[n], load), g[n - 1]), slowness);
        g[0] = neti_wide_sum(neti_wide_times(g[0], load * slowness), NETI_ONE);
    }
}

net_status neti_station_init(neti_station *station, const net_queue *queue, double open_load,
                             double jobs, net_arena *arena)
{
    neti_station *s = station;
    /* A Poisson count never strays this far above its mean. */
    const double most_jobs = jobs + (open_load > 0 ? open_load + 40 * sqrt(open_load) + 200 : 0);
    *s = (neti_station){.queue = queue,
                        .open_load = open_load,
                        .saturated = neti_saturates(queue, open_load),
                        .is_delay =
                            queue->order == NET_DELAY ||
                            (!queue->rates && queue->servers > 1 && queue->servers >= most_jobs),
                        .log_weight = open_load,
                        .stretch = 1,
                        .empty = 1};
    if (s->saturated || s->is_delay)
        return NET_OK;
    const double levels = queue->rates ? queue->rate_count : queue->servers;
    const double count = fmin(levels, jobs + 1);
    if (open_load > 0 ? levels * count > MOST_OPERATIONS : count > MOST_OPERATIONS / 100)
        return NET_UNFINISHED;
    s->count = (uint32_t)count;
    s->speeds = net_arena_bytes(arena, s->count * sizeof *s->speeds);
    neti_wide *g = open_load > 0 ? calloc(s->count + 1, sizeof *g) : NULL;
    const bool ok = s->speeds && (g || open_load == 0);
    if (ok && g) {
        shift(queue, (size_t)levels, open_load, g, s->count + 1);
        s->log_weight = neti_wide_log(g[0]);
    }
    for (uint32_t n = 1; ok && n <= s->count; n++)
        s->speeds[n - 1] = g ? neti_wide_ratio(g[n - 1], g[n]) : net_queue_speed(queue, n);
    if (ok)
        s->stretch = 1 / s->speeds[0];
    free(g);
    return ok ? NET_OK : NET_NO_MEMORY;
}

/* P(t in all) = sum over n closed of P(n) C(t, n) r^(t - n) / (speed(1) ... speed(t)) / g(n). */
static double probability_of(const neti_station *s, size_t jobs, size_t total, double log_speeds)
{
    if (s->open_load == 0)
        return s->marginal ? s->marginal[total] : 1;
    double sum = 0;
    double log_term = (double)total * log(s->open_load) - log_speeds - s->log_weight;
    for (size_t n = 0; n <= jobs && n <= total; n++) {
        const double closed = s->marginal ? s->marginal[n] : 1;
        sum += closed > 0 ? exp(log(closed) + log_term) : 0;
        log_term += log((double)(total - n) / (double)(n + 1) * neti_station_speed(s, n + 1) /
                        s->open_load);
    }
    return sum;
}

bool neti_station_distribution(const neti_station *station, size_t jobs,
                               net_distribution *distribution, net_arena *arena)
{
    NET_LIST(double) terms = {0};
    double log_speeds = 0;
    bool ok = true;
    jobs = station->marginal ? jobs : 0;
    for (double sum = 0; ok && terms.count < NETI_MOST_TERMS &&
                         (station->open_load > 0 ? sum < 1 - TAIL : terms.count <= jobs);) {
        const double p = probability_of(station, jobs, terms.count, log_speeds);
        ok = NET_PUSH(terms, p);
        sum += p;
        log_speeds += log(net_queue_speed(station->queue, (double)terms.count));
    }
    *distribution = (net_distribution){NET_NEW(arena, double, terms.count), terms.count};
    ok = ok && distribution->probabilities;
    if (ok && terms.count)
        memcpy(distribution->probabilities, terms.items, terms.count * sizeof *terms.items);
    free(terms.items);
    return ok;
}
