#include "forecast.h"

#include <string.h>

#include "libnet/traffic/sources.h"

/* All but 5% of exponential times are within this multiple of their mean. */
#define SLOW_MESSAGE 3

void neti_worst_path(const net_routes *routes, const double *by_lane, bool add, double *by_step)
{
    const uint32_t *first = routes->first_choice.items;
    for (net_id step = routes->step_count; step-- > 0;) {
        by_step[step] = 0;
        for (uint32_t c = first[step]; c < first[step + 1]; c++) {
            const double here = by_lane[routes->choices.items[c].lane];
            const double onward = by_step[routes->choices.items[c].next];
            by_step[step] = fmax(by_step[step], add ? here + onward : fmax(here, onward));
        }
    }
}

/* The backlog is close to a reflected Brownian motion, whose time scale is variance / drift^2.
 * A finite buffer caps that at the time to diffuse across it, or to fill it under overload. */
static double relaxation_time(const net_routes *routes, net_id arc, const neti_lane *lanes)
{
    const net_link *link = net_arc_link(routes->network, arc);
    double rate = 0;
    double load = 0;
    double variance = 0;
    for (net_id i = routes->first_lane[arc]; i < routes->first_lane[arc + 1]; i++)
        if (!isinf(lanes[i].wait)) {
            rate += lanes[i].arrivals;
            load += lanes[i].arrivals * net_service_time(link, net_lane_class(routes, i));
            variance += lanes[i].arrivals * neti_service_moment(link, net_lane_class(routes, i), 2);
        }
    if (load == 0)
        return 0;
    const double room = link->buffer * load / rate;
    const double drift = fabs(1 - load);
    return fmin(NETI_RELAXATIONS * variance / (drift * drift) + (load > 1 ? room / drift : 0),
                NETI_RELAXATIONS * room * room / variance);
}

/* Bursts outlast messages, and so slow a link's settling. */
static double burst_relaxation(const net_routes *routes, net_id arc, const neti_lane *lanes,
                               double burst)
{
    double load = 0;
    for (net_id i = routes->first_lane[arc]; i < routes->first_lane[arc + 1]; i++)
        load += lanes[i].arrivals *
                net_service_time(net_arc_link(routes->network, arc), net_lane_class(routes, i));
    return load > 0 ? NETI_RELAXATIONS * burst / fmax(0.05, load < 1 ? (1 - load) * (1 - load) : 1)
                    : 0;
}

/* A model that is watched from its start has no steady state to reach, or to lack. */
static void forget_steady_state(neti_forecast *f, const net_routes *routes)
{
    for (net_id i = 0; i < routes->lane_count; i++)
        f->lanes[i].wait = isinf(f->lanes[i].wait) ? 0 : f->lanes[i].wait;
    memset(f->settling, 0, routes->network->arc_count * sizeof *f->settling);
    f->lossy = false;
}

net_status neti_forecast_make(neti_forecast *forecast, const neti_timeline *timeline,
                              net_arena *arena)
{
    const net_routes *routes = &timeline->routes;
    const net_network *n = routes->network;
    neti_forecast *f = forecast;
    *f = (neti_forecast){.lanes = NET_NEW(arena, neti_lane, routes->lane_count),
                         .settling = NET_NEW(arena, double, n->arc_count)};
    double *crossing = NET_NEW(arena, double, routes->lane_count);
    double *onward = NET_NEW(arena, double, routes->step_count);
    net_id troubled = 0;
    /* A rough answer will do, so failing to converge is no failure here. */
    if (arena->failed ||
        neti_solve_lanes(routes, NETI_PASS_SERVED, 1e-9, f->lanes, &troubled) == NET_NO_MEMORY)
        return NET_NO_MEMORY;

    for (net_id i = 0; i < routes->lane_count; i++) {
        const neti_lane *lane = &f->lanes[i];
        const net_link *link = net_arc_link(n, routes->lanes[i].arc);
        crossing[i] = link->delay + (isfinite(lane->wait) ? lane->wait : 0) +
                      SLOW_MESSAGE * net_service_time(link, net_lane_class(routes, i));
        f->events += lane->arrivals * neti_lane_passed(lane) *
                     (neti_arc_schedules(routes, routes->lanes[i].arc) ? 2 : 1);
        f->lossy |= isfinite(link->buffer);
    }
    neti_worst_path(routes, crossing, true, onward);
    for (net_id i = 0; i < n->demand_count; i++)
        if (routes->entry[i] != NET_NONE && n->demands[i].arrivals > 0) {
            f->fill = fmax(f->fill, onward[routes->entry[i]]);
            f->arrivals += neti_peak_arrivals(n, i);
        }
    f->events += f->arrivals;
    const double burst = neti_longest_burst(n);
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        f->settling[arc] = f->fill + relaxation_time(routes, arc, f->lanes) +
                           burst_relaxation(routes, arc, f->lanes, burst);
    }
    if (timeline->transient)
        forget_steady_state(f, routes);
    return NET_OK;
}
