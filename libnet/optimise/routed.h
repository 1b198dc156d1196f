/* What every search starts from. */
#ifndef LIBNET_ROUTED_H
#define LIBNET_ROUTED_H

#include <trunkline/routing.h>

/* A model with its routes. */
typedef struct neti_routed {
    net_network network;
    net_routes routes;
    net_flow *loads; /* by arc */
} neti_routed;

/* A model without traffic on its links is an error. Free it whatever the status. */
net_status neti_route_model(neti_routed *routed, const net_model *model, net_diag *diag);
void neti_routed_free(neti_routed *routed);

#endif
