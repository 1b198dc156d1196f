/* Flows along the routes, and the loads that they put on links. */
#include <stdlib.h>

#include "busiest.h"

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

neti_busiest neti_find_busiest(const net_network *network, const net_flow *loads)
{
    neti_busiest busiest = {NAN, 0, NET_NONE};
    net_id most_loaded = NET_NONE;
    for (net_id arc = 0; arc < network->arc_count; arc++) {
        const double utilization = net_utilization(net_arc_link(network, arc), loads[arc]);
        if (isnan(busiest.utilization) || neti_exceeds(utilization, busiest.utilization)) {
            busiest.utilization = utilization;
            busiest.arc = arc;
        }
        if (neti_exceeds(loads[arc].bits, busiest.load)) {
            busiest.load = loads[arc].bits;
            most_loaded = arc;
        }
    }
    if (!(busiest.utilization > 0))
        busiest.arc = most_loaded;
    return busiest;
}

void neti_result_busiest(net_results *results, const net_network *network, neti_busiest busiest,
                         net_text *list)
{
    net_result_number(results, NET_KEY_MAX_UTILIZATION, busiest.utilization);
    net_result_number(results, NET_KEY_MAX_LOAD, busiest.load);
    if (busiest.arc == NET_NONE)
        return;
    net_text_truncate(list, 0);
    net_list_add(list, net_arc_link(network, busiest.arc)->name);
    net_list_add(list, network->nodes[network->arcs[busiest.arc].from].name);
    net_list_add(list, network->nodes[network->arcs[busiest.arc].to].name);
    net_result_text(results, NET_KEY_BUSIEST, net_text_string(list));
    if (list->failed)
        results->status = NET_NO_MEMORY;
}

void net_result_start_routed(net_results *results, const net_routes *routes)
{
    const net_network *n = routes->network;
    const net_demand *example = NULL;
    size_t unrouted_count = 0;
    size_t local_count = 0;
    double unrouted = 0;
    double local = 0;
    for (net_id i = 0; i < n->demand_count; i++) {
        const net_demand *demand = &n->demands[i];
        if (routes->entry[i] != NET_NONE || demand->rate == 0)
            continue;
        if (demand->from == demand->to) {
            local_count++;
            local += demand->rate;
            continue;
        }
        net_result_start_demand(results, n, i);
        net_result_number(results, NET_KEY_UNROUTED, demand->rate);
        unrouted += demand->rate;
        unrouted_count++;
        example = example ? example : demand;
    }
    if (example)
        net_results_warn(results, "unrouted",
                         "no path for %zu demand%s (%s), such as \"%s\" from \"%s\" to \"%s\"",
                         unrouted_count, net_plural(unrouted_count),
                         net_format_human(unrouted, NET_BIT_RATE).text, example->name,
                         n->nodes[example->from].name, n->nodes[example->to].name);
    if (local_count)
        net_results_warn(
            results, "local", "left out %zu demand%s from a node to itself (%s), as using no link",
            local_count, net_plural(local_count), net_format_human(local, NET_BIT_RATE).text);
    net_result_start(results, NET_OF_NETWORK, "all");
    net_result_number(results, NET_KEY_UNROUTED, unrouted);
}

static void write_loads(net_results *results, const net_network *n, const net_flow *loads)
{
    const net_link *unknown = NULL;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        const net_link *link = net_arc_link(n, arc);
        if (link->down)
            continue;
        net_result_start_arc(results, n, arc);
        net_result_number(results, NET_KEY_LOAD, loads[arc].bits);
        net_result_number(results, NET_KEY_UTILIZATION, net_utilization(link, loads[arc]));
        if (!unknown && isnan(link->capacity))
            unknown = link;
    }
    if (unknown)
        net_results_warn(results, "capacity",
                         "links without a capacity, such as \"%s\", have a load but no utilization",
                         unknown->name);
}

net_status net_report_loads(const net_routes *routes, net_model *model, net_diag *diag)
{
    const net_network *n = routes->network;
    net_flow *loads = calloc((size_t)n->arc_count + 1, sizeof *loads);
    net_status status = loads ? net_routes_loads(routes, loads) : NET_NO_MEMORY;
    if (status == NET_OK) {
        net_results results;
        net_text list = {0};
        net_results_open(&results, model,
                         n->routing == NET_ECMP ? NET_METHOD_ECMP : NET_METHOD_SHORTEST, diag);
        net_results_warn_ignored(&results,
                                 NET_FEATURE_MEDIA | NET_FEATURE_CELLS | NET_FEATURE_EQUATIONS);
        write_loads(&results, n, loads);
        net_result_start_routed(&results, routes);
        neti_result_busiest(&results, n, neti_find_busiest(n, loads), &list);
        status = net_results_close(&results);
        net_text_free(&list);
    }
    free(loads);
    return status;
}

net_status net_check_capacities(const net_routes *routes, net_diag *diag)
{
    const net_network *n = routes->network;
    for (net_id lane = 0; lane < routes->lane_count; lane++) {
        const net_id link = n->arcs[routes->lanes[lane].arc].link;
        if (isnan(n->links[link].capacity))
            return net_record_error(
                diag, net_model_record(n->model, NET_LINK, link), NET_KEY_COUNT,
                "it carries traffic, and has no capacity to give its messages a time");
    }
    return NET_OK;
}
