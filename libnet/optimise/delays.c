#include "delays.h"

#include <string.h>

bool neti_has_delay_targets(const net_network *network, const net_targets *targets)
{
    for (net_id i = 0; i < network->demand_count; i++)
        if (isfinite(neti_delay_target(&network->demands[i], targets)))
            return true;
    return false;
}

bool neti_delays_open(neti_delays *delays, const net_network *network, const neti_outages *outage)
{
    neti_delays *d = delays;
    *d = (neti_delays){.network = *network};
    if (!(d->network.links = NET_NEW(&d->arena, net_link, network->link_count)))
        return false;
    memcpy(d->network.links, network->links, network->link_count * sizeof(net_link));
    for (size_t i = 0; i < outage->now.count; i++)
        d->network.links[network->arcs[outage->now.arcs[i]].link].down = true;
    if (net_routes_build(&d->routes, &d->network) != NET_OK)
        return false;
    double *arrivals = NET_NEW(&d->arena, double, d->routes.lane_count);
    d->traffic = NET_NEW(&d->arena, neti_traffic_sums, network->arc_count);
    d->by_step = NET_NEW(&d->arena, double, d->routes.step_count);
    if (d->arena.failed || net_routes_flow(&d->routes, NULL, arrivals) != NET_OK)
        return false;
    for (net_id lane = 0; lane < d->routes.lane_count; lane++) {
        const net_dist *size = &network->classes[d->routes.lanes[lane].class_id].size;
        neti_traffic_sums *t = &d->traffic[d->routes.lanes[lane].arc];
        *t =
            (neti_traffic_sums){t->messages + arrivals[lane], t->bits + arrivals[lane] * size->mean,
                                t->squares + arrivals[lane] * net_dist_moment(size, 2)};
    }
    return true;
}

void neti_delays_close(neti_delays *delays)
{
    net_routes_free(&delays->routes);
    net_arena_free(&delays->arena);
}

double neti_crossing_time(const net_link *link, double capacity, neti_traffic_sums traffic,
                          double growth, double size)
{
    const double o = link->overhead;
    const double load = growth * (traffic.bits / capacity + traffic.messages * o);
    const double squares = growth * (traffic.squares / (capacity * capacity) +
                                     2 * o * traffic.bits / capacity + traffic.messages * o * o);
    return load < 1 ? squares / (2 * (1 - load)) + size / capacity + o + link->delay : HUGE_VAL;
}

void neti_find_delays(const neti_delays *delays, const double *capacities, double growth)
{
    const net_routes *r = &delays->routes;
    const net_network *n = &delays->network;
    const uint32_t *first = r->first_choice.items;
    for (net_id step = r->step_count; step-- > 0;) {
        delays->by_step[step] = 0;
        for (uint32_t c = first[step]; c < first[step + 1]; c++) {
            const net_lane lane = r->lanes[r->choices.items[c].lane];
            delays->by_step[step] +=
                (delays->by_step[r->choices.items[c].next] +
                 neti_crossing_time(net_arc_link(n, lane.arc), capacities[n->arcs[lane.arc].link],
                                    delays->traffic[lane.arc], growth,
                                    n->classes[lane.class_id].size.mean)) /
                (first[step + 1] - first[step]);
        }
    }
}

bool neti_list_crossings(const neti_delays *delays, net_id demand, neti_crossings *crossings)
{
    const net_routes *r = &delays->routes;
    const uint32_t *first = r->first_choice.items;
    double *shares = delays->by_step;
    shares[r->entry[demand]] = 1;
    for (net_id step = r->entry[demand], last = step; step <= last; step++)
        for (uint32_t c = first[step]; shares[step] > 0 && c < first[step + 1]; c++) {
            const net_choice choice = r->choices.items[c];
            const net_id arc = r->lanes[choice.lane].arc;
            while (last < choice.next)
                shares[++last] = 0;
            shares[choice.next] += shares[step] / (first[step + 1] - first[step]);
            if (!NET_PUSH(*crossings,
                          (neti_crossing){arc, shares[step] / (first[step + 1] - first[step]),
                                          delays->traffic[arc]}))
                return false;
        }
    return true;
}
