/* Traffic matrices fitted to what is known of them. */
#ifndef TRUNKLINE_FIT_H
#define TRUNKLINE_FIT_H

#include <trunkline/routing.h>

/* In bit/s, by node; NaN leaves one free. Traffic from a node to itself is left out of both. */
typedef struct net_totals {
    double *sent, *received;
} net_totals;

/* Kruithof's method: fills in the factor for each demand that meets the totals. */
net_status net_fit_totals(const net_network *network, net_totals totals, double *factors,
                          net_diag *diag);

/* Sets the model's demands to the matrix that gives its measured loads at `time`, or with NaN their
 * means, and is nearest to the demands that it has, or to a gravity model. Both totals may be NULL.
 */
net_status net_estimate_matrix(net_model *model, double time, net_totals totals, net_diag *diag);

#endif
