#ifndef CMD_LOWER_H
#define CMD_LOWER_H

#include "cmd/common/filter.h"

/* Replaces the model with the queues, chains and steps that it stands for. */
net_status cmd_lower(fmt_source *source, net_diag *diag);

#endif
