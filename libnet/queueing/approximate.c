/* Approximate mean value analysis. All three methods iterate at the full population, and differ in
 * how they estimate the length that an arriving job finds:
 *
 *   Schweitzer  takes away the job's own chain's share, length / population.
 *   Linearizer  corrects that by how the shares shift with one job fewer (Chandy and Neuse).
 *   Reiser      takes away what the last job adds when its chain is solved alone, at queues slowed
 *               by the other chains (Ramamurthy 1983, section 3.4.1). */
#include <stdlib.h>
#include <string.h>

#include "closed.h"
#include "profile.h"

enum { LINEARIZER_ROUNDS = 4 };
enum { PATIENCE = 50 }; /* iterations without progress, before the steps are shortened */
#define MOST_UPDATES 4e9
#define MOST_ITERATIONS 1e6

typedef struct totals {
    double length, busy;
    double work, excess; /* for FCFS outside product form */
} totals;

/* Where a station has one speed and product form, a visit takes `alone`, and `each` more for each
 * job that it finds. */
typedef struct linear_visit {
    double alone, each;
    net_id station;
} linear_visit;

typedef struct solver {
    neti_closed *closed;
    net_method method;
    double *jobs; /* by chain: the population being solved */
    double *lengths, *throughputs;
    double *corrections; /* by visit: added to the length that it finds */
    double *times;       /* scratch, by visit */
    double *alone;       /* likewise */
    totals *totals;      /* by station */
    neti_profile *profiles;
    linear_visit *linear; /* by visit, if all stations are like that; otherwise NULL */
} solver;

static void add_up(const solver *s)
{
    const neti_closed *closed = s->closed;
    memset(s->totals, 0, closed->station_count * sizeof *s->totals);
    for (uint32_t i = 0; i < closed->visit_count; i++) {
        const neti_visit *v = &closed->visits[i];
        totals *t = &s->totals[v->station];
        t->length += s->lengths[i];
        t->busy += s->throughputs[v->chain] * v->demand;
        if (closed->stations[v->station]->general) {
            t->work += s->lengths[i] * v->demand / v->visits;
            t->excess += s->throughputs[v->chain] * v->excess;
        }
    }
}

/* All that an undamped iteration needs. */
static void add_up_lengths(const solver *s)
{
    for (net_id k = 0; k < s->closed->station_count; k++)
        s->totals[k].length = 0;
    for (uint32_t i = 0; i < s->closed->visit_count; i++)
        s->totals[s->linear[i].station].length += s->lengths[i];
}

/* At FCFS a job waits for the others' service, not for multiples of its own, and the one in service
 * has a residual life that grows with its variance. That last effect fades as the queue comes to
 * hold every job, since arrivals then follow departures. */
static double general_wait(const solver *s, uint32_t i, double found, double stretch)
{
    const neti_visit *v = &s->closed->visits[i];
    const totals *t = &s->totals[v->station];
    const double servers = s->closed->stations[v->station]->queue->servers;
    const double own = s->lengths[i] / s->jobs[v->chain];
    if (t->length - own <= 1e-12 || s->closed->jobs < 2)
        return 0;
    const double service = (t->work - own * v->demand / v->visits) / (t->length - own);
    const double excess = t->excess - s->throughputs[v->chain] * v->excess / s->jobs[v->chain];
    const double elsewhere = fmax(0, 1 - found / (double)(s->closed->jobs - 1));
    const double exposure =
        servers > 1 ? fmin(1, (stretch - 1) * servers) / (servers * servers) : 1;
    /* While one job is served, no more than all the others can wait. */
    return fmin((double)(s->closed->jobs - 1) * service,
                fmax(0, (stretch - 1) * service + excess * elsewhere * exposure));
}

static inline double found_by(const solver *s, uint32_t i, net_id station, double per_job)
{
    const double found = s->totals[station].length - s->lengths[i] * per_job + s->corrections[i];
    return found > 0 ? found : 0;
}

static double residence(const solver *s, uint32_t i, double per_job)
{
    const neti_visit *v = &s->closed->visits[i];
    const neti_station *station = s->closed->stations[v->station];
    if (station->is_delay)
        return v->demand;
    const double found = found_by(s, i, v->station, per_job);
    const double stretch = station->count > 1
                               ? neti_profile_at(&s->profiles[v->station], found).stretch
                               : (1 + found) / station->speeds[0];
    return station->general ? v->demand + v->visits * general_wait(s, i, found, stretch)
                            : v->demand * stretch;
}

static void correct_by_single_chain(const solver *s, net_id chain)
{
    const neti_closed *closed = s->closed;
    const uint32_t first = closed->first_visit[chain];
    const uint32_t end = closed->first_visit[chain + 1];
    memset(s->alone + first, 0, (end - first) * sizeof *s->alone);
    for (uint32_t jobs = 1; jobs <= closed->populations[chain]; jobs++) {
        double cycle = 0;
        for (uint32_t i = first; i < end; i++) {
            const neti_visit *v = &closed->visits[i];
            const neti_station *station = closed->stations[v->station];
            const double top = station->is_delay ? HUGE_VAL : station->speeds[station->count - 1];
            const double left = neti_capacity_left(s->totals[v->station].busy / top,
                                                   s->throughputs[chain] * v->demand / top);
            const double stretch =
                neti_is_variable(station)
                    ? neti_profile_at(&s->profiles[v->station], s->alone[i]).stretch
                    : (1 + s->alone[i]) / top;
            cycle += s->times[i] = station->is_delay ? v->demand : v->demand * stretch / left;
        }
        for (uint32_t i = first; i < end; i++) {
            const double length = jobs * s->times[i] / cycle;
            s->corrections[i] = s->lengths[i] / s->jobs[chain] - (length - s->alone[i]);
            s->alone[i] = length;
        }
    }
}

/* Returns the largest change in a length, or relative change in the throughput. */
static double update_chain(const solver *s, net_id chain, double step)
{
    const uint32_t first = s->closed->first_visit[chain];
    const uint32_t end = s->closed->first_visit[chain + 1];
    if (s->jobs[chain] == 0)
        return 0;
    if (s->method == NET_METHOD_REISER)
        correct_by_single_chain(s, chain);
    const double per_job = 1 / s->jobs[chain];
    double *restrict times = s->times;
    double cycle = 0;
    if (s->linear)
        for (uint32_t i = first; i < end; i++)
            cycle += times[i - first] =
                s->linear[i].alone +
                s->linear[i].each * found_by(s, i, s->linear[i].station, per_job);
    else
        for (uint32_t i = first; i < end; i++)
            cycle += times[i - first] = residence(s, i, per_job);
    const double throughput = s->jobs[chain] / cycle;
    double change = fabs(s->throughputs[chain] / throughput - 1);
    s->throughputs[chain] += step * (throughput - s->throughputs[chain]);
    for (uint32_t i = first; i < end; i++) {
        const double gap = throughput * times[i - first] - s->lengths[i];
        change = fabs(gap) > change ? fabs(gap) : change;
        s->lengths[i] += step * gap;
    }
    return change;
}

static net_status converge(const solver *s)
{
    const neti_closed *closed = s->closed;
    const double updates =
        closed->visit_count *
        (s->method == NET_METHOD_REISER ? (double)closed->jobs / closed->chain_count : 1);
    const size_t most = (size_t)fmin(MOST_ITERATIONS, fmax(1000, MOST_UPDATES / updates));
    const bool damped = s->method == NET_METHOD_REISER || !s->linear;
    double step = damped ? 0.5 : 1;
    double least = INFINITY;
    for (size_t i = 0, stalled = 0; i < most; i++) {
        (damped ? add_up : add_up_lengths)(s);
        double change = 0;
        for (net_id c = 0; c < closed->chain_count; c++)
            change = fmax(change, update_chain(s, c, step));
        stalled = change < least ? 0 : stalled + 1;
        least = fmin(least, change);
        if (damped && stalled == PATIENCE) {
            step = fmax(0.02, step / 2);
            least = INFINITY;
        }
        /* Lengths of millions cannot settle closer than their last digits. */
        if (change <= fmax(closed->tolerance, 1e-14 * (double)closed->jobs)) {
            /* A whole last step makes the lengths agree with the throughputs. */
            for (net_id c = 0; damped && c < closed->chain_count; c++)
                update_chain(s, c, 1);
            return NET_OK;
        }
    }
    return NET_UNFINISHED;
}

/* shifts[visit][j] is the change in that visit's share of its chain when chain j loses a job. With
 * chain `without` a job short, a job of chain j finds the sum over a station's visits of
 * (population - 1 for j - 1 for `without`) x shift. */
static void set_corrections(const solver *s, const double *shifts, const double *sums,
                            net_id without, net_id *visit_at)
{
    const neti_closed *closed = s->closed;
    for (net_id k = 0; k < closed->station_count; k++)
        visit_at[k] = NET_NONE;
    for (uint32_t i = without == NET_NONE ? 0 : closed->first_visit[without];
         without != NET_NONE && i < closed->first_visit[without + 1]; i++)
        visit_at[closed->visits[i].station] = i;
    for (uint32_t i = 0; i < closed->visit_count; i++) {
        const neti_visit *v = &closed->visits[i];
        const net_id shared = visit_at[v->station];
        s->corrections[i] =
            sums[(size_t)v->station * closed->chain_count + v->chain] -
            (shared == NET_NONE ? 0 : shifts[(size_t)shared * closed->chain_count + v->chain]);
    }
}

static net_status solve_one_short(const solver *s, net_id chain, const double *full, double *shifts)
{
    const neti_closed *closed = s->closed;
    s->jobs[chain]--;
    for (uint32_t i = 0; i < closed->visit_count; i++)
        s->lengths[i] = full[i] * s->jobs[closed->visits[i].chain] /
                        closed->populations[closed->visits[i].chain];
    s->throughputs[chain] *= s->jobs[chain] / closed->populations[chain];
    const net_status status = converge(s);
    for (uint32_t i = 0; i < closed->visit_count; i++) {
        const net_id c = closed->visits[i].chain;
        shifts[(size_t)i * closed->chain_count + chain] =
            s->jobs[c] > 0 ? s->lengths[i] / s->jobs[c] - full[i] / closed->populations[c] : 0;
    }
    s->jobs[chain]++;
    return status;
}

static net_status linearize(const solver *s, net_arena *arena)
{
    const neti_closed *closed = s->closed;
    const size_t chains = closed->chain_count;
    double *shifts = NET_NEW(arena, double, closed->visit_count *chains);
    double *fresh = NET_NEW(arena, double, closed->visit_count *chains);
    double *sums = NET_NEW(arena, double, closed->station_count *chains);
    double *full = NET_NEW(arena, double, closed->visit_count);
    net_id *visit_at = NET_NEW(arena, net_id, closed->station_count);
    net_status status = arena->failed ? NET_NO_MEMORY : NET_OK;
    for (int round = 0; status == NET_OK && round < LINEARIZER_ROUNDS; round++) {
        memcpy(full, s->lengths, closed->visit_count * sizeof *full);
        for (net_id c = 0; status == NET_OK && c < chains; c++) {
            set_corrections(s, shifts, sums, c, visit_at);
            status = solve_one_short(s, c, full, fresh);
        }
        memcpy(shifts, fresh, closed->visit_count * chains * sizeof *shifts);
        memset(sums, 0, closed->station_count * chains * sizeof *sums);
        for (uint32_t i = 0; i < closed->visit_count; i++)
            for (net_id j = 0; j < chains; j++)
                sums[closed->visits[i].station * chains + j] +=
                    (s->jobs[closed->visits[i].chain] - (closed->visits[i].chain == j)) *
                    shifts[i * chains + j];
        memcpy(s->lengths, full, closed->visit_count * sizeof *full);
        set_corrections(s, shifts, sums, NET_NONE, visit_at);
        status = status == NET_OK ? converge(s) : status;
    }
    return status;
}

/* `absent` jobs are left out: the arriving one, or none for a time average. */
static net_status build_profiles(const solver *s, size_t absent, double *visitors)
{
    const neti_closed *closed = s->closed;
    double thinking = 0;
    add_up(s);
    memset(visitors, 0, closed->station_count * sizeof *visitors);
    for (uint32_t i = 0; i < closed->visit_count; i++) {
        visitors[closed->visits[i].station] += closed->populations[closed->visits[i].chain];
        thinking += closed->stations[closed->visits[i].station]->is_delay ? s->lengths[i] : 0;
    }
    for (net_id k = 0; k < closed->station_count; k++)
        if (neti_is_variable(closed->stations[k]) &&
            !neti_profile_build(
                &s->profiles[k], closed->stations[k], (size_t)visitors[k] - absent,
                thinking > 0 ? fmin(1, thinking / ((double)closed->jobs - s->totals[k].length))
                             : 0))
            return NET_NO_MEMORY;
    return NET_OK;
}

static void keep_answers(const solver *s)
{
    neti_closed *closed = s->closed;
    for (uint32_t i = 0; i < closed->visit_count; i++)
        closed->visits[i].length = s->lengths[i];
    for (net_id k = 0; k < closed->station_count; k++) {
        neti_station *station = closed->stations[k];
        if (neti_is_variable(station)) {
            const neti_profile_point point = neti_profile_at(&s->profiles[k], s->totals[k].length);
            station->stretch = point.stretch;
            station->empty = point.empty;
        } else if (!station->is_delay) {
            station->stretch = (1 + s->totals[k].length) / station->speeds[0];
            station->empty = 1 - s->totals[k].busy / station->speeds[0];
        }
    }
}

static linear_visit *find_linear_visits(const neti_closed *closed, net_arena *arena)
{
    for (net_id k = 0; k < closed->station_count; k++)
        if (closed->stations[k]->general || neti_is_variable(closed->stations[k]))
            return NULL;
    linear_visit *linear = NET_NEW(arena, linear_visit, closed->visit_count);
    for (uint32_t i = 0; linear && i < closed->visit_count; i++) {
        const neti_visit *v = &closed->visits[i];
        const neti_station *station = closed->stations[v->station];
        linear[i].station = v->station;
        linear[i].each = station->is_delay ? 0 : v->demand / station->speeds[0];
        linear[i].alone = station->is_delay ? v->demand : linear[i].each;
    }
    return linear;
}

net_status neti_approximate(neti_closed *closed, net_method method)
{
    net_arena arena = {0};
    const size_t visits = closed->visit_count;
    const solver s = {closed,
                      method,
                      NET_NEW(&arena, double, closed->chain_count),
                      NET_NEW(&arena, double, visits),
                      closed->throughputs,
                      NET_NEW(&arena, double, visits),
                      NET_NEW(&arena, double, visits),
                      NET_NEW(&arena, double, visits),
                      NET_NEW(&arena, totals, closed->station_count),
                      NET_NEW(&arena, neti_profile, closed->station_count),
                      find_linear_visits(closed, &arena)};
    double *visitors = NET_NEW(&arena, double, closed->station_count);
    net_status status = arena.failed ? NET_NO_MEMORY : NET_OK;
    bool variable = false;
    for (uint32_t i = 0; status == NET_OK && i < visits; i++) {
        const net_id c = closed->visits[i].chain;
        s.jobs[c] = closed->populations[c];
        s.lengths[i] = closed->resumes
                           ? closed->visits[i].length
                           : s.jobs[c] / (closed->first_visit[c + 1] - closed->first_visit[c]);
        variable |= neti_is_variable(closed->stations[closed->visits[i].station]);
    }
    /* The profiles depend on where the jobs are, so they are made again from a first solution. */
    for (int pass = 0; status == NET_OK && pass <= variable; pass++)
        if ((status = build_profiles(&s, 1, visitors)) == NET_OK)
            status = converge(&s);
    if (status == NET_OK && method == NET_METHOD_LINEARIZER)
        status = linearize(&s, &arena);
    if (status == NET_OK && (status = build_profiles(&s, 0, visitors)) == NET_OK)
        keep_answers(&s);
    for (net_id k = 0; s.profiles && k < closed->station_count; k++)
        free(s.profiles[k].items);
    net_arena_free(&arena);
    return status;
}
