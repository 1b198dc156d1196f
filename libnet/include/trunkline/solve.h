/* Queueing analysis. */
#ifndef TRUNKLINE_SOLVE_H
#define TRUNKLINE_SOLVE_H

#include <trunkline/routing.h>

/* Solves every link as an M/G/1 queue and appends the results for links, demands and the network.
 * With finite buffers, losses and flows are iterated until no loss changes by more than
 * `tolerance`; NET_UNFINISHED if they do not settle. */
net_status net_report_link_queues(const net_routes *routes, double tolerance, net_model *model,
                                  net_diag *diag);

#endif
