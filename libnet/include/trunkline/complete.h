/* Supplies what imported models often lack. Each changes a base model, and notes what it did. */
#ifndef TRUNKLINE_COMPLETE_H
#define TRUNKLINE_COMPLETE_H

#include <trunkline/network.h>

/* Notes the text, and keeps it in the model for reports. */
net_status net_add_remark(net_model *model, const char *name, net_diag *diag, const char *format,
                          ...) NET_PRINTF(4, 5);

/* Gives this capacity to each link that has none, and to measurements of links that the model
 * lacks. */
net_status net_fill_capacities(net_model *model, double capacity, net_diag *diag);

/* Light in fibre, in metres a second. */
#define NET_FIBRE_SPEED 2e8

/* Gives each link without a `delay` that of fibre along the great circle between its ends. */
net_status net_derive_delays(net_model *model, net_diag *diag);

/* Adds the reverse of each demand whose class has no demand the other way, or else of all. */
net_status net_mirror_demands(net_model *model, bool all, net_diag *diag);

#endif
