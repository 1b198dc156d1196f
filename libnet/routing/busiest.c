#include "busiest.h"

#include "libnet/model/writing.h"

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

void neti_result_busiest(neti_results *results, const net_network *network, neti_busiest busiest,
                         net_text *list)
{
    neti_result_number(results, NET_KEY_MAX_UTILIZATION, busiest.utilization);
    neti_result_number(results, NET_KEY_MAX_LOAD, busiest.load);
    if (busiest.arc == NET_NONE)
        return;
    net_text_truncate(list, 0);
    net_list_add(list, net_arc_link(network, busiest.arc)->name);
    net_list_add(list, network->nodes[network->arcs[busiest.arc].from].name);
    net_list_add(list, network->nodes[network->arcs[busiest.arc].to].name);
    neti_result_text(results, NET_KEY_BUSIEST, net_text_string(list));
    if (list->failed)
        results->status = NET_NO_MEMORY;
}
