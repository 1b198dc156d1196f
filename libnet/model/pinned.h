/* Explicit routes. */
#ifndef LIBNET_PINNED_H
#define LIBNET_PINNED_H

#include <trunkline/network.h>

/* Turns the demand's `route` into arcs, or reports why it cannot be followed. The network's links
 * must be complete. Running out of memory marks the network's arena as failed. */
void neti_pin_route(net_network *network, net_demand *demand, const net_record *record,
                    net_diag *diag);

#endif
