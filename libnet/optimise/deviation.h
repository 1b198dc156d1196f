/* Flow deviation over paths (Fratta, Gerla and Kleinrock, 1973), with Newton's step for each
 * demand. */
#ifndef LIBNET_DEVIATION_H
#define LIBNET_DEVIATION_H

#include "changes.h"
#include "libnet/routing/shortest.h"
#include "routed.h"

typedef struct neti_flow_path {
    size_t first; /* of the arcs */
    uint32_t length;
    net_id next; /* of its demand */
    double flow;
} neti_flow_path;

typedef struct neti_deviation {
    const neti_routed *given;
    const net_network *n;
    net_objective objective;
    net_groups to;      /* the demands that may move, by destination */
    net_id *first_path; /* by demand */
    NET_LIST(neti_flow_path) paths;
    NET_LIST(net_id) arcs;
    /* By arc: */
    double *capacity, *fixed, *load, *slope, *curve;
    int *uses;
    neti_router router;
    double *distance;
    double sharpness, peak; /* of the smooth stand-in for the highest utilization */
    double variability;     /* (1 + the squared coefficient of variation of sizes) / 2 */
    double messages;        /* a second, that have a path */
    double value, bound;
    net_arena arena;
} neti_deviation;

/* Leaves the paths, their value and the bound. With `all`, demands that cannot be split move too,
 * which is good only for the bound. Free it whatever the status. */
net_status neti_deviate(neti_deviation *d, const neti_routed *given, net_objective objective,
                        bool all, net_diag *diag);
/* The objective for loads by arc. */
double neti_deviation_value(const neti_deviation *d, const double *loads);
void neti_deviation_free(neti_deviation *d);

#endif
