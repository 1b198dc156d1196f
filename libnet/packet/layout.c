/* The routes, rearranged for the packet engine's inner loop. */
#include "libnet/traffic/sources.h"
#include "packet.h"

static bool make_sources(neti_layout *layout, net_arena *arena)
{
    const net_routes *r = layout->routes;
    const net_network *n = r->network;
    double *rates = NET_NEW(arena, double, n->demand_count);
    layout->sources = NET_NEW(arena, struct neti_source, n->demand_count);
    if (arena->failed)
        return false;
    for (net_id i = 0; i < n->demand_count; i++) {
        const net_id class_id = n->demands[i].class_id;
        rates[i] =
            r->entry[i] == NET_NONE || n->demands[i].arrivals == 0 ? 0 : neti_peak_arrivals(n, i);
        layout->varies |= neti_varies(n, i);
        layout->sources[i] = (struct neti_source){
            neti_first_hop(r, r->entry[i]), n->classes[class_id].resample ? NET_NONE : class_id};
    }
    return net_alias_build(&layout->demands, rates, n->demand_count, arena);
}

bool neti_layout_make(neti_layout *layout, const neti_timeline *timeline,
                      const neti_forecast *forecast, net_arena *arena)
{
    const net_routes *routes = &timeline->routes;
    const net_network *n = routes->network;
    *layout = (neti_layout){.timeline = timeline,
                            .routes = routes,
                            .forecast = forecast,
                            .hops = NET_NEW(arena, neti_hop, routes->choices.count + 1),
                            .port_arcs = NET_NEW(arena, net_id, n->arc_count)};
    net_id *port_of = NET_NEW(arena, net_id, n->arc_count);
    if (arena->failed)
        return false;
    for (net_id arc = 0; arc < n->arc_count; arc++)
        if (routes->first_lane[arc + 1] > routes->first_lane[arc]) {
            port_of[arc] = layout->port_count;
            layout->port_arcs[layout->port_count++] = arc;
            layout->scheduler_count += neti_arc_schedules(routes, arc);
        }
    const uint32_t *first = routes->first_choice.items;
    for (net_id step = 0; step < routes->step_count; step++)
        for (uint32_t c = first[step]; c < first[step + 1]; c++) {
            const net_choice choice = routes->choices.items[c];
            const net_lane lane = routes->lanes[choice.lane];
            layout->hops[c + 1] = (neti_hop){
                port_of[lane.arc], choice.lane, neti_first_hop(routes, choice.next),
                (first[step + 1] - first[step]) & INT32_MAX, n->classes[lane.class_id].resample};
        }
    return make_sources(layout, arena);
}
