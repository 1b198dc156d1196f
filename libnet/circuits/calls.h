/* The routes of calls, for their analysis and their simulation. */
#ifndef LIBNET_CIRCUITS_CALLS_H
#define LIBNET_CIRCUITS_CALLS_H

#include <trunkline/block.h>

#include "libnet/model/writing.h"

/* It points into itself, and so must not be moved. */
/* Calls of one width. */
typedef struct neti_call_stream {
    double erlangs;
    size_t width;
    double blocking; /* the answer */
} neti_call_stream;

/* Kaufman and Roberts' recursion. False when memory runs out. */
bool neti_share_channels(size_t channels, neti_call_stream *streams, size_t count);

typedef struct neti_calls {
    net_network network; /* a view in which only calls travel, with their erlangs as arrivals */
    net_routes routes;
    double offered;
    net_arena arena;
} neti_calls;

/* Free it whatever the status. */
net_status neti_calls_route(neti_calls *calls, const net_network *network, net_diag *diag);
void neti_calls_free(neti_calls *calls);

/* Starts a result about both directions of a link. */
void neti_result_start_trunk(neti_results *results, const net_network *network, net_id link);

#endif
