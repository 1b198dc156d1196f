/* The results of solving a network's links as queues. */
#include <trunkline/solve.h>

#include "journey.h"
#include "libnet/model/writing.h"

typedef struct solution {
    const net_routes *routes;
    neti_lane *lanes;
    neti_lane *wanted; /* as if overloaded links passed everything on */
    neti_journey *journeys;
    double *delivered; /* by step: the part of its traffic that gets through */
    neti_results results;
} solution;

static bool is_single_hop(const net_routes *r)
{
    for (size_t c = 0; c < r->choices.count; c++) {
        const net_id next = r->choices.items[c].next;
        if (r->first_choice.items[next + 1] > r->first_choice.items[next])
            return false;
    }
    return true;
}

/* A link's formula is exact when its arrivals are Poisson: on a first hop, or in a Jackson
 * network, where service is FIFO, exponential, alike for all and drawn afresh on each hop. */
static bool is_exact(const solution *s)
{
    const net_routes *r = s->routes;
    bool jackson = true;
    for (net_id lane = 0; lane < r->lane_count; lane++) {
        const net_id arc = r->lanes[lane].arc;
        const net_link *link = net_arc_link(r->network, arc);
        const net_class *class_of = net_lane_class(r, lane);
        const bool reorders = link->discipline != NET_FIFO && lane > r->first_lane[arc];
        if (reorders && (link->discipline == NET_WFQ || isfinite(link->buffer)))
            return false;
        if (link->buffer_is_size && class_of->size.low != class_of->size.high)
            return false;
        jackson &= !reorders && class_of->resample && net_dist_is_memoryless(&class_of->size) &&
                   class_of->size.mean == net_lane_class(r, r->first_lane[arc])->size.mean &&
                   link->overhead == 0 && isinf(link->buffer) && isfinite(s->lanes[lane].wait);
    }
    return (jackson || is_single_hop(r)) && !net_has_bursts(r->network);
}

/* Writes the lanes from `first` to `end` as one queue; returns its utilization. */
static double write_lanes(solution *s, const net_link *link, net_id first, net_id end)
{
    net_flow accepted = {0, 0};
    double arrivals = 0;
    double dropped = 0;
    double carried = 0;
    double length = 0;
    bool unstable = false;
    for (net_id i = first; i < end; i++) {
        const neti_lane *lane = &s->lanes[i];
        const net_class *class_of = net_lane_class(s->routes, i);
        const double rate = lane->arrivals * (1 - lane->loss);
        const double credited = isinf(link->buffer) ? s->wanted[i].arrivals : rate;
        if (credited == 0)
            continue;
        accepted.messages += credited;
        accepted.bits += credited * class_of->size.mean;
        arrivals += lane->arrivals;
        dropped += lane->arrivals * lane->loss;
        carried += rate * lane->served;
        length += rate * (lane->wait + net_service_time(link, class_of));
        unstable |= isinf(lane->wait);
    }
    length = unstable ? HUGE_VAL : length;
    neti_results *out = &s->results;
    neti_result_number(out, NET_KEY_LOAD, accepted.bits);
    if (isnan(link->capacity))
        return NAN;
    neti_result_number(out, NET_KEY_UTILIZATION, net_utilization(link, accepted));
    neti_result_number(out, NET_KEY_THROUGHPUT, carried);
    neti_result_number(out, NET_KEY_LENGTH, length);
    neti_result_number(out, NET_KEY_RESPONSE, length / carried);
    neti_result_number(out, NET_KEY_DELAY, length / carried + link->delay);
    neti_result_number(out, NET_KEY_LOSS, arrivals > 0 ? dropped / arrivals : 0);
    neti_result_flag(out, NET_KEY_UNSTABLE, unstable);
    return net_utilization(link, accepted);
}

static double write_links(solution *s)
{
    const net_routes *r = s->routes;
    const net_network *n = r->network;
    double highest = NAN;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        const net_link *link = net_arc_link(n, arc);
        const net_id first = r->first_lane[arc];
        const net_id end = r->first_lane[arc + 1];
        if (link->down)
            continue;
        neti_result_start_arc(&s->results, n, arc);
        highest = fmax(highest, write_lanes(s, link, first, end));
        for (net_id lane = first; end - first > 1 && lane < end; lane++) {
            neti_result_start_arc(&s->results, n, arc);
            neti_result_text(&s->results, NET_KEY_CLASS, net_lane_class(r, lane)->name);
            write_lanes(s, link, lane, lane + 1);
        }
    }
    return highest;
}

typedef struct totals {
    double arrivals, dropped, throughput, delay_sum;
    bool unstable;
} totals;

static totals write_demands(solution *s)
{
    const net_network *n = s->routes->network;
    totals sum = {0};
    for (net_id i = 0; i < n->demand_count; i++) {
        if (s->routes->entry[i] == NET_NONE)
            continue;
        const double arrivals = n->demands[i].arrivals;
        const neti_journey *journey = &s->journeys[i];
        const double throughput = arrivals * s->delivered[s->routes->entry[i]];
        neti_result_start_demand(&s->results, n, i);
        neti_result_number(&s->results, NET_KEY_THROUGHPUT, throughput);
        neti_result_number(&s->results, NET_KEY_DELAY, journey->delay);
        neti_result_number(&s->results, NET_KEY_DELAY_P95, journey->delay_p95);
        neti_result_number(&s->results, NET_KEY_LOSS, journey->loss);
        if (arrivals == 0)
            continue;
        sum.arrivals += arrivals;
        sum.dropped += arrivals * journey->loss;
        sum.throughput += throughput;
        sum.delay_sum += throughput > 0 ? throughput * journey->delay : 0;
        sum.unstable |= isinf(journey->delay);
    }
    return sum;
}

static void write_warnings(solution *s)
{
    const net_routes *r = s->routes;
    const net_network *n = r->network;
    const char *weighted = NULL;
    const char *unsized = NULL;
    const char *ranked = NULL;
    net_id unstable = NET_NONE;
    size_t unstable_count = 0;
    for (net_id lane = 0; lane < r->lane_count; lane++) {
        const net_id arc = r->lanes[lane].arc;
        const net_link *link = net_arc_link(n, arc);
        if (link->discipline == NET_WFQ && lane > r->first_lane[arc])
            weighted = link->name;
        if (link->discipline == NET_PRIORITY && isfinite(link->buffer) && lane > r->first_lane[arc])
            ranked = link->name;
        if (isnan(link->capacity))
            unsized = link->name;
        if (isinf(s->lanes[lane].wait) && unstable != arc) {
            unstable = arc;
            unstable_count++;
        }
    }
    neti_results_warn_ignored(&s->results, NET_FEATURE_QUEUEING | NET_FEATURE_MEDIA);
    neti_warn_of_sized_buffers(&s->results, n);
    if (weighted)
        neti_results_warn(
            &s->results, "wfq",
            "wfq links, such as \"%s\", are solved as fifo; netsim honours the weights", weighted);
    if (ranked)
        neti_results_warn(&s->results, "priority",
                          "priority with a finite buffer, as on link \"%s\", is only "
                          "approximated; check it with netsim",
                          ranked);
    if (unsized)
        neti_results_warn(&s->results, "capacity",
                          "links without a capacity, such as \"%s\", have no delay, nor have the "
                          "demands that cross them",
                          unsized);
    if (unstable_count)
        neti_results_warn(&s->results, "unstable",
                          "unstable: %zu link direction%s, such as \"%s\" from \"%s\" to \"%s\"; "
                          "the loads beyond count the traffic that those hold back",
                          unstable_count, net_plural(unstable_count),
                          net_arc_link(n, unstable)->name, n->nodes[n->arcs[unstable].from].name,
                          n->nodes[n->arcs[unstable].to].name);
}

static net_status write_results(solution *s, net_model *model, net_diag *diag)
{
    neti_results *out = &s->results;
    neti_results_open(out, model, is_exact(s) ? NET_METHOD_MG1 : NET_METHOD_DECOMPOSITION, diag);
    write_warnings(s);
    const double highest = write_links(s);
    const totals sum = write_demands(s);
    neti_result_start_routed(out, s->routes);
    neti_result_number(out, NET_KEY_MAX_UTILIZATION, highest);
    neti_result_number(out, NET_KEY_THROUGHPUT, sum.throughput);
    neti_result_number(out, NET_KEY_DELAY,
                       sum.unstable ? HUGE_VAL : sum.delay_sum / sum.throughput);
    neti_result_number(out, NET_KEY_LOSS, sum.dropped / sum.arrivals);
    neti_result_flag(out, NET_KEY_UNSTABLE, sum.unstable);
    return neti_results_close(out);
}

static void find_delivered(const net_routes *r, const neti_lane *lanes, double *delivered)
{
    for (net_id step = r->step_count; step-- > 0;) {
        const uint32_t first = r->first_choice.items[step];
        const uint32_t count = r->first_choice.items[step + 1] - first;
        double sum = 0;
        for (uint32_t c = first; c < first + count; c++)
            sum += neti_lane_passed(&lanes[r->choices.items[c].lane]) *
                   delivered[r->choices.items[c].next];
        delivered[step] = count ? sum / count : 1;
    }
}

/* Queues are solved for the traffic that really reaches them. But a link that is spared only by an
 * overload upstream would be overloaded once that was mended, so for sizing's sake a link with an
 * unlimited buffer is credited with all that wants it, and is unstable if that does not fit. */
static net_status solve(solution *s, double tolerance, net_id *troubled)
{
    const net_routes *r = s->routes;
    net_status status = neti_solve_lanes(r, NETI_PASS_ALL, tolerance, s->wanted, troubled);
    bool overloaded = false;
    for (net_id lane = 0; lane < r->lane_count; lane++) {
        overloaded |= isinf(s->wanted[lane].wait);
        s->lanes[lane] = s->wanted[lane];
    }
    if (status == NET_OK && overloaded)
        status = neti_solve_lanes(r, NETI_PASS_SERVED, tolerance, s->lanes, troubled);
    if (status != NET_OK)
        return status;
    for (net_id lane = 0; lane < r->lane_count; lane++)
        if (isinf(s->wanted[lane].wait))
            s->lanes[lane].wait = INFINITY;
    find_delivered(r, s->lanes, s->delivered);
    return neti_solve_journeys(r, s->lanes, s->journeys);
}

net_status net_report_link_queues(const net_routes *routes, double tolerance, net_model *model,
                                  net_diag *diag)
{
    for (net_id arc = 0; arc < routes->network->arc_count; arc++)
        if (isfinite(net_arc_link(routes->network, arc)->buffer) &&
            neti_check_finite_sizes(routes, arc, diag) != NET_OK)
            return NET_INVALID;
    net_arena arena = {0};
    solution s = {.routes = routes,
                  .lanes = NET_NEW(&arena, neti_lane, routes->lane_count),
                  .wanted = NET_NEW(&arena, neti_lane, routes->lane_count),
                  .journeys = NET_NEW(&arena, neti_journey, routes->network->demand_count),
                  .delivered = NET_NEW(&arena, double, routes->step_count)};
    net_id troubled = 0;
    net_status status = arena.failed ? NET_NO_MEMORY : solve(&s, tolerance, &troubled);
    if (status == NET_UNFINISHED)
        net_give_up(
            diag,
            "the loss on link \"%s\" does not converge; try a larger --tolerance, a smaller "
            "buffer or netsim",
            net_arc_link(routes->network, troubled)->name);
    if (status == NET_OK)
        status = write_results(&s, model, diag);
    net_arena_free(&arena);
    return status;
}
