/* The results of routing the intact network. */
#include <stdlib.h>

#include "busiest.h"
#include "libnet/model/writing.h"

void neti_result_start_routed(neti_results *results, const net_routes *routes)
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
        neti_result_start_demand(results, n, i);
        neti_result_number(results, NET_KEY_UNROUTED, demand->rate);
        unrouted += demand->rate;
        unrouted_count++;
        example = example ? example : demand;
    }
    if (example)
        neti_results_warn(results, "unrouted",
                          "no path for %zu demand%s (%s), such as \"%s\" from \"%s\" to \"%s\"",
                          unrouted_count, net_plural(unrouted_count),
                          net_format_human(unrouted, NET_BIT_RATE).text, example->name,
                          n->nodes[example->from].name, n->nodes[example->to].name);
    if (local_count)
        neti_results_warn(
            results, "local", "left out %zu demand%s from a node to itself (%s), as using no link",
            local_count, net_plural(local_count), net_format_human(local, NET_BIT_RATE).text);
    neti_result_start(results, NET_OF_NETWORK, "all");
    neti_result_number(results, NET_KEY_UNROUTED, unrouted);
}

static void write_loads(neti_results *results, const net_network *n, const net_flow *loads)
{
    const net_link *unknown = NULL;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        const net_link *link = net_arc_link(n, arc);
        if (link->down)
            continue;
        neti_result_start_arc(results, n, arc);
        neti_result_number(results, NET_KEY_LOAD, loads[arc].bits);
        neti_result_number(results, NET_KEY_UTILIZATION, net_utilization(link, loads[arc]));
        if (!unknown && isnan(link->capacity))
            unknown = link;
    }
    if (unknown)
        neti_results_warn(
            results, "capacity",
            "links without a capacity, such as \"%s\", have a load but no utilization",
            unknown->name);
}

net_status net_report_loads(const net_routes *routes, net_model *model, net_diag *diag)
{
    const net_network *n = routes->network;
    net_flow *loads = calloc((size_t)n->arc_count + 1, sizeof *loads);
    net_status status = loads ? net_routes_loads(routes, loads) : NET_NO_MEMORY;
    if (status == NET_OK) {
        neti_results results;
        net_text list = {0};
        neti_results_open(&results, model,
                          n->routing == NET_ECMP ? NET_METHOD_ECMP : NET_METHOD_SHORTEST, diag);
        neti_results_warn_ignored(&results,
                                  NET_FEATURE_MEDIA | NET_FEATURE_CELLS | NET_FEATURE_EQUATIONS);
        write_loads(&results, n, loads);
        neti_result_start_routed(&results, routes);
        neti_result_busiest(&results, n, neti_find_busiest(n, loads), &list);
        status = neti_results_close(&results);
        net_text_free(&list);
    }
    free(loads);
    return status;
}
