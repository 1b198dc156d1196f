/* Walks through the intact network and each of its single failures. */
#ifndef LIBNET_OUTAGES_H
#define LIBNET_OUTAGES_H

#include "repair.h"

/* Lists the working arcs that a failure takes, and returns how many they are. */
size_t neti_failed_arcs(const net_network *network, const net_failure *failure, net_id *arcs);

typedef struct neti_outages {
    /* The present one: */
    const net_failure *failure; /* NULL for the intact network */
    neti_outage now;
    double cut_off; /* bit/s, beyond what never had a path */

    net_failure *all;
    size_t count, next;
    neti_baseline baseline;
    neti_repair repair;
    net_arena arena;
} neti_outages;

/* False when memory runs out. Close it whatever the answer. */
bool neti_outages_open(neti_outages *outages, const net_routes *routes, net_failure_kinds kinds);
/* Moves to the next, and first to the intact network. False after the last. */
bool neti_outages_next(neti_outages *outages);
void neti_outages_close(neti_outages *outages);

#endif
