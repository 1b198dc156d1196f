/* Calls on a network: the Erlang fixed point. Links are taken to block independently, so each is
 * offered what the rest of a call's route lets through, and is solved by Kaufman and Roberts. */
#include "calls.h"

#include <string.h>

#include "libnet/model/writing.h"

enum { MOST_ITERATIONS = 5000 };

typedef struct solver {
    const net_routes *routes;
    const net_network *n;
    double *blocking, *offered; /* by lane */
    double *reaching, *lost;    /* by step: erlangs that get there, and the part blocked beyond */
    double *hops_before, *hops_after; /* by step: the most */
    double *hops;                     /* by lane: of the longest route through it */
    neti_call_stream *streams;        /* of one link */
} solver;

net_status neti_calls_route(neti_calls *calls, const net_network *network, net_diag *diag)
{
    *calls = (neti_calls){.network = *network};
    net_demand *demands = NET_NEW(&calls->arena, net_demand, network->demand_count);
    if (!demands)
        return NET_NO_MEMORY;
    for (net_id i = 0; i < network->link_count; i++)
        if (isfinite(network->links[i].channels) && network->links[i].channels > NET_MOST_CHANNELS)
            return net_record_error(diag, net_model_record(network->model, NET_LINK, i),
                                    NET_KEY_CHANNELS, "channels: the limit is %s",
                                    net_format_human(NET_MOST_CHANNELS, NET_PLAIN).text);
    for (net_id i = 0; i < network->demand_count; i++) {
        demands[i] = network->demands[i];
        demands[i].arrivals = demands[i].calls ? demands[i].erlangs : 0;
        demands[i].calls = !demands[i].calls;
        calls->offered += demands[i].arrivals;
    }
    calls->network.demands = demands;
    return net_routes_build(&calls->routes, &calls->network);
}

void neti_calls_free(neti_calls *calls)
{
    net_routes_free(&calls->routes);
    net_arena_free(&calls->arena);
}

void neti_result_start_trunk(neti_results *results, const net_network *network, net_id link)
{
    neti_result_start(results, NET_OF_LINK, network->links[link].name);
}

static void reduce_loads(const solver *s)
{
    const net_routes *r = s->routes;
    const uint32_t *first = r->first_choice.items;
    memset(s->offered, 0, r->lane_count * sizeof *s->offered);
    for (net_id step = r->step_count; step-- > 0;) {
        s->reaching[step] = s->lost[step] = 0;
        for (uint32_t c = first[step]; c < first[step + 1]; c++) {
            const net_choice choice = r->choices.items[c];
            const double here = s->blocking[choice.lane];
            s->lost[step] +=
                (here + (1 - here) * s->lost[choice.next]) / (first[step + 1] - first[step]);
            s->hops_after[step] = fmax(s->hops_after[step], 1 + s->hops_after[choice.next]);
        }
    }
    for (net_id i = 0; i < s->n->demand_count; i++)
        if (r->entry[i] != NET_NONE)
            s->reaching[r->entry[i]] += s->n->demands[i].arrivals;
    for (net_id step = 0; step < r->step_count; step++)
        for (uint32_t c = first[step]; s->reaching[step] > 0 && c < first[step + 1]; c++) {
            const net_choice choice = r->choices.items[c];
            const double part = s->reaching[step] / (first[step + 1] - first[step]);
            const double hops = s->hops_before[step] + 1;
            s->offered[choice.lane] += part * (1 - s->lost[choice.next]);
            s->reaching[choice.next] += part * (1 - s->blocking[choice.lane]);
            s->hops_before[choice.next] = fmax(s->hops_before[choice.next], hops);
            s->hops[choice.lane] = fmax(s->hops[choice.lane], hops + s->hops_after[choice.next]);
        }
}

/* A link's arcs are consecutive, and so are their lanes. Returns the first, with a stream for each.
 */
static net_id gather(const solver *s, net_id link, size_t *count)
{
    const net_link *l = &s->n->links[link];
    const net_id first = s->routes->first_lane[l->first_arc];
    *count = s->routes->first_lane[l->first_arc + l->arc_count] - first;
    for (size_t i = 0; i < *count; i++) {
        const double width = s->n->classes[s->routes->lanes[first + i].class_id].channels;
        s->streams[i] = (neti_call_stream){s->offered[first + i],
                                           (size_t)fmin(width, 2 * NET_MOST_CHANNELS), 0};
    }
    return first;
}

static net_status converge(const solver *s, double tolerance, bool exact, net_diag *diag)
{
    double step = 1;
    double before = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double change = 0;
        reduce_loads(s);
        for (net_id link = 0; link < s->n->link_count; link++) {
            size_t count = 0;
            const net_id first = gather(s, link, &count);
            if (!count || isinf(s->n->links[link].channels))
                continue;
            if (!neti_share_channels((size_t)s->n->links[link].channels, s->streams, count))
                return NET_NO_MEMORY;
            for (size_t i = 0; i < count; i++) {
                const double gap = s->streams[i].blocking - s->blocking[first + i];
                change = fmax(change, fabs(gap) / fmax(1e-9, s->streams[i].blocking));
                s->blocking[first + i] += step * gap;
            }
        }
        if (exact || change <= tolerance) {
            reduce_loads(s);
            return NET_OK;
        }
        step = iteration > 1 && change > 0.95 * before ? fmax(0.05, 0.8 * step) : fmin(step, 0.7);
        before = change;
    }
    return net_give_up(
        diag, "the blocking of calls does not converge; try a larger --tolerance or netsim");
}

static bool is_enough(const solver *s, size_t channels, size_t count, double grade, bool *failed)
{
    *failed |= !neti_share_channels(channels, s->streams, count);
    for (size_t i = 0; i < count; i++)
        if (s->streams[i].erlangs > 0 && s->streams[i].blocking > grade)
            return false;
    return true;
}

/* The grade is divided evenly over the longest route through the link, and the loads are not
 * reduced, so every demand meets it with a little to spare. NaN beyond the limit. */
static double channels_needed(const solver *s, net_id link, double grade, bool *failed)
{
    size_t count = 0;
    const net_id first = gather(s, link, &count);
    double hops = 0;
    for (size_t i = 0; i < count; i++)
        hops = fmax(hops, s->hops[first + i]);
    if (hops == 0)
        return 0;
    const double own = -expm1(log1p(-grade) / hops);
    size_t low = 0;
    size_t high = 1;
    for (; !is_enough(s, high, count, own, failed); high *= 2) {
        if ((double)high > NET_MOST_CHANNELS)
            return NAN;
        low = high;
    }
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(is_enough(s, middle, count, own, failed) ? &high : &low) = middle;
    }
    return (double)high;
}

static void write_link(neti_results *results, const solver *s, net_id link, double needed)
{
    const net_lane *lanes = s->routes->lanes;
    size_t count = 0;
    const net_id first = gather(s, link, &count);
    double offered = 0;
    double blocked = 0;
    double busy = 0;
    bool mixed = false;
    for (size_t i = 0; i < count; i++) {
        offered += s->streams[i].erlangs;
        blocked += s->streams[i].erlangs * s->blocking[first + i];
        busy += s->streams[i].erlangs * (1 - s->blocking[first + i]) * (double)s->streams[i].width;
        mixed |= lanes[first + i].class_id != lanes[first].class_id;
    }
    const double channels = s->n->links[link].channels;
    neti_result_start_trunk(results, s->n, link);
    neti_result_number(results, NET_KEY_ERLANGS, offered);
    neti_result_number(results, NET_KEY_BLOCKING, offered > 0 ? blocked / offered : 0);
    neti_result_number(results, NET_KEY_UTILIZATION,
                       isinf(channels) ? (double)NAN : busy / channels);
    neti_result_number(results, NET_KEY_CHANNELS_NEEDED, needed);
    for (size_t i = 0; mixed && i < count; i++) {
        size_t same = 0;
        while (lanes[first + same].class_id != lanes[first + i].class_id)
            same++;
        if (same < i)
            continue;
        neti_result_start_trunk(results, s->n, link);
        neti_result_text(results, NET_KEY_CLASS, s->n->classes[lanes[first + i].class_id].name);
        neti_result_number(results, NET_KEY_BLOCKING, s->blocking[first + i]);
    }
}

static void write_results(neti_results *results, const solver *s, const double *needed,
                          double offered)
{
    const net_network *n = s->n;
    const char *unlimited = NULL;
    const char *unrouted = NULL;
    double blocked = 0;
    for (net_id link = 0; link < n->link_count; link++) {
        size_t count = 0;
        gather(s, link, &count);
        if (count && isinf(n->links[link].channels))
            unlimited = n->links[link].name;
        if (count || (isfinite(n->links[link].channels) && !n->links[link].down))
            write_link(results, s, link, needed[link]);
    }
    for (net_id i = 0; i < n->demand_count; i++) {
        const net_demand *d = &n->demands[i];
        const net_id step = s->routes->entry[i];
        const double blocking = step == NET_NONE ? d->from != d->to : s->lost[step];
        if (d->calls)
            continue;
        unrouted = step == NET_NONE && d->from != d->to ? d->name : unrouted;
        blocked += d->arrivals * blocking;
        neti_result_start_demand(results, n, i);
        neti_result_number(results, NET_KEY_BLOCKING, blocking);
        neti_result_number(results, NET_KEY_CARRIED, d->arrivals * (1 - blocking));
    }
    if (unlimited)
        neti_results_warn(results, "channels",
                          "links without channels, such as \"%s\", block no calls", unlimited);
    if (unrouted)
        neti_results_warn(results, "unrouted",
                          "calls without a path, such as \"%s\", are all blocked", unrouted);
    neti_result_start(results, NET_OF_NETWORK, "all");
    neti_result_number(results, NET_KEY_ERLANGS, offered);
    neti_result_number(results, NET_KEY_BLOCKING, offered > 0 ? blocked / offered : 0);
    neti_result_number(results, NET_KEY_CARRIED, offered - blocked);
}

static net_status solve(neti_calls *calls, const net_block_options *options, net_model *model,
                        net_diag *diag)
{
    const net_routes *r = &calls->routes;
    net_arena *arena = &calls->arena;
    const solver s = {r,
                      &calls->network,
                      NET_NEW(arena, double, r->lane_count),
                      NET_NEW(arena, double, r->lane_count),
                      NET_NEW(arena, double, r->step_count),
                      NET_NEW(arena, double, r->step_count),
                      NET_NEW(arena, double, r->step_count),
                      NET_NEW(arena, double, r->step_count),
                      NET_NEW(arena, double, r->lane_count),
                      NET_NEW(arena, neti_call_stream, r->lane_count)};
    double *needed = NET_NEW(arena, double, s.n->link_count);
    if (arena->failed)
        return NET_NO_MEMORY;
    reduce_loads(&s);
    for (net_id link = 0; link < s.n->link_count; link++)
        needed[link] = options->grade > 0
                           ? channels_needed(&s, link, options->grade, &arena->failed)
                           : (double)NAN;
    bool exact = true;
    for (net_id lane = 0; lane < r->lane_count; lane++)
        exact &= s.hops[lane] <= 1;
    const net_status status =
        arena->failed ? NET_NO_MEMORY : converge(&s, options->tolerance, exact, diag);
    if (status != NET_OK)
        return status;
    neti_results results;
    neti_results_open(&results, model, exact ? NET_METHOD_KAUFMAN_ROBERTS : NET_METHOD_FIXED_POINT,
                      diag);
    if (s.n->event_count)
        neti_results_warn(
            &results, "events",
            "these results ignore timed events; to fail a link, set it down in a case");
    write_results(&results, &s, needed, calls->offered);
    return neti_results_close(&results);
}

net_status net_report_calls(const net_network *network, const net_block_options *options,
                            net_model *model, net_diag *diag)
{
    neti_calls calls;
    net_status status = neti_calls_route(&calls, network, diag);
    if (status == NET_OK)
        status = solve(&calls, options, model, diag);
    neti_calls_free(&calls);
    return status;
}
