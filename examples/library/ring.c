/* Routes 100 Gbit/s round a ring of five: cc ring.c $(pkg-config --cflags --libs trunkline) */
#include <stdio.h>
#include <trunkline/generate.h>
#include <trunkline/routing.h>

int main(void)
{
    const net_topology_plan ring = {.shape = NET_RING, .size = 5, .capacity = "20Gbps"};
    const net_traffic_plan traffic = {.mass = NET_MASS_EQUAL, .target = {NET_TARGET_TOTAL, 100e9}};
    net_diag diag = {0};
    net_network network = {0};
    net_routes routes = {0};
    net_flow loads[2 * 5];
    net_model *model = net_model_new();
    const bool ok = model && net_generate_topology(&ring, model, &diag) == NET_OK &&
                    net_generate_traffic(&traffic, model, &diag) == NET_OK &&
                    net_network_build(&network, model, &diag) == NET_OK &&
                    net_routes_build(&routes, &network) == NET_OK &&
                    net_routes_loads(&routes, loads) == NET_OK;
    for (net_id arc = 0; ok && arc < network.arc_count; arc++)
        printf("%s %g\n", net_arc_link(&network, arc)->name,
               net_utilization(net_arc_link(&network, arc), loads[arc]));
    for (size_t i = 0; i < diag.messages.count; i++)
        fprintf(stderr, "%s\n", diag.messages.items[i].text);
    net_routes_free(&routes);
    net_network_free(&network);
    net_model_free(model);
    net_diag_clear(&diag);
    return !ok;
}
