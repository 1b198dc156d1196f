/* netsolve's options for planning: sizing, headroom and shares. */
#ifndef CMD_DESIGN_H
#define CMD_DESIGN_H

#include <trunkline/optimise.h>

#include "cmd/common/filter.h"

typedef struct cmd_design {
    bool sizes, shares, headroom;
    double budget, loss; /* NaN if not given */
    net_targets targets;
    net_outcome outcomes[2];
    size_t outcome_count;
    net_text modules; /* the caller frees it */
} cmd_design;

void cmd_read_design(cmd_design *design, cmd_args *args);
net_status cmd_apply_design(cmd_design *design, fmt_source *source, net_diag *diag);
net_status cmd_report_design(const cmd_design *design, const cmd_unit *unit);

#endif
