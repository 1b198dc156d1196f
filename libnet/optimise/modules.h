/* The capacity that can be bought for a link. */
#ifndef LIBNET_MODULES_H
#define LIBNET_MODULES_H

#include <trunkline/decode.h>
#include <trunkline/network.h>

typedef struct neti_catalogue {
    net_module *modules; /* the cheapest by the bit first */
    size_t count;
    double setup; /* paid with the first, if the link has no capacity */
} neti_catalogue;

/* One for each link; `usual` is the list for links that have none. */
net_status neti_read_catalogues(const net_network *network, const char *usual,
                                neti_catalogue **catalogues, net_arena *arena, net_diag *diag);

/* The cheapest modules, any number of each, that add at least this much; of those, the largest. Its
 * price is infinite if there are none. */
net_module neti_cheapest_cover(const neti_catalogue *catalogue, double needed);

#endif
