/* Flows along the routes, and the loads that they put on links. */
#include <stdlib.h>
#include <trunkline/routing.h>

net_status net_routes_flow(const net_routes *routes, const double *passed, double *arrivals)
{
    double *flow = calloc((size_t)routes->step_count + 1, sizeof *flow);
    if (!flow)
        return NET_NO_MEMORY;
    for (net_id i = 0; i < routes->network->demand_count; i++)
        if (routes->entry[i] != NET_NONE)
            flow[routes->entry[i]] += routes->network->demands[i].arrivals;
    for (net_id lane = 0; lane < routes->lane_count; lane++)
        arrivals[lane] = 0;
    const uint32_t *first = routes->first_choice.items;
    for (net_id step = 0; step < routes->step_count; step++)
        for (uint32_t c = first[step]; c < first[step + 1]; c++) {
            const net_choice choice = routes->choices.items[c];
            const double share = flow[step] / (first[step + 1] - first[step]);
            arrivals[choice.lane] += share;
            flow[choice.next] += passed ? share * passed[choice.lane] : share;
        }
    free(flow);
    return NET_OK;
}

net_status net_routes_loads(const net_routes *routes, net_flow *loads)
{
    const net_network *n = routes->network;
    double *arrivals = calloc((size_t)routes->lane_count + 1, sizeof *arrivals);
    const net_status status = arrivals ? net_routes_flow(routes, NULL, arrivals) : NET_NO_MEMORY;
    for (net_id arc = 0; status == NET_OK && arc < n->arc_count; arc++) {
        loads[arc] = (net_flow){0, 0};
        for (net_id lane = routes->first_lane[arc]; lane < routes->first_lane[arc + 1]; lane++) {
            loads[arc].messages += arrivals[lane];
            loads[arc].bits += arrivals[lane] * n->classes[routes->lanes[lane].class_id].size.mean;
        }
    }
    free(arrivals);
    return status;
}
