/* What the two ways of listing paths between two nodes share. */
#ifndef LIBNET_PATHLIST_H
#define LIBNET_PATHLIST_H

#include "libnet/model/writing.h"
#include "shortest.h"

typedef struct neti_path_list {
    neti_results results;
    neti_router router;
    net_id from, to;
    double *distance; /* to `to` */
    net_id *order;
    uint32_t reachable;
    size_t written;
    net_arena arena;
} neti_path_list;

/* Searches once. Close the list whatever the outcome. */
bool neti_path_list_open(neti_path_list *list, const net_network *network, net_id from, net_id to);

/* Writes one path. It is numbered unless it has a name; `share` may be NaN. */
void neti_path_list_write(neti_path_list *list, const char *name, const net_id *arcs, size_t length,
                          double share);

/* Writes how many paths there are, and releases the list. */
net_status neti_path_list_close(neti_path_list *list, double paths);

#endif
