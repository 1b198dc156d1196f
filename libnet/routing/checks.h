/* Whether the links have what their traffic needs. */
#ifndef LIBNET_ROUTING_CHECKS_H
#define LIBNET_ROUTING_CHECKS_H

#include <trunkline/routing.h>

/* Reports a link that carries traffic and has no capacity. */
net_status neti_check_capacities(const net_routes *routes, net_diag *diag);

/* Likewise, and one without the way back that its acknowledgements need. */
net_status neti_check_flow_control(const net_routes *routes, net_diag *diag);

#endif
