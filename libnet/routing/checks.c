#include "checks.h"

net_status neti_check_capacities(const net_routes *routes, net_diag *diag)
{
    const net_network *n = routes->network;
    for (net_id lane = 0; lane < routes->lane_count; lane++) {
        const net_id link = n->arcs[routes->lanes[lane].arc].link;
        if (isnan(n->links[link].capacity))
            return net_record_error(
                diag, net_model_record(n->model, NET_LINK, link), NET_KEY_COUNT,
                "it carries traffic, and has no capacity to give its messages a time%s",
                net_has_cells(n) ? "; netblock finds the bandwidth that it needs" : "");
    }
    return NET_OK;
}

net_status neti_check_flow_control(const net_routes *routes, net_diag *diag)
{
    const net_network *n = routes->network;
    for (const net_lane *lane = routes->lanes; lane < routes->lanes + routes->lane_count; lane++) {
        const net_id back = net_arc_reverse(n, lane->arc);
        if (n->classes[lane->class_id].ack > 0 &&
            (back == NET_NONE || isnan(net_arc_link(n, back)->capacity)))
            return net_record_error(
                diag, net_model_record(n->model, NET_LINK, n->arcs[lane->arc].link), NET_KEY_COUNT,
                "the acknowledgements of class \"%s\" need a way back over it, with a capacity; "
                "two directed links are joined by pair",
                n->classes[lane->class_id].name);
    }
    return neti_check_capacities(routes, diag);
}
