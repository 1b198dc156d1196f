/* From routing to visits. */
#ifndef LIBNET_SCRIPT_VISITS_H
#define LIBNET_SCRIPT_VISITS_H

#include <trunkline/queueing.h>

/* Fills in each step's visits, or reports the jobs that could never leave or return. */
net_status neti_solve_visits(net_queueing *queueing, net_diag *diag);

#endif
