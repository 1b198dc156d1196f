#include "routed.h"

net_status neti_route_model(neti_routed *routed, const net_model *model, net_diag *diag)
{
    *routed = (neti_routed){0};
    net_network *n = &routed->network;
    net_status status = net_network_build(n, model, diag);
    if (status == NET_OK)
        status = net_routes_build(&routed->routes, n);
    if (status == NET_OK)
        status = (routed->loads = NET_NEW(&n->arena, net_flow, n->arc_count))
                     ? net_routes_loads(&routed->routes, routed->loads)
                     : NET_NO_MEMORY;
    double carried = 0;
    for (net_id arc = 0; status == NET_OK && arc < n->arc_count; arc++)
        carried += routed->loads[arc].bits;
    return status != NET_OK || carried > 0
               ? status
               : net_error(diag, NET_NOWHERE, "the model puts no traffic on any link");
}

void neti_routed_free(neti_routed *routed)
{
    net_routes_free(&routed->routes);
    net_network_free(&routed->network);
}
