/* The options that say what an input file leaves out. */
#ifndef CMD_INPUT_H
#define CMD_INPUT_H

#include "formats/cells/cell.h"
#include "options.h"

typedef struct cmd_input {
    fmt_import_options import;
    fmt_unit rate_unit;
    double capacity; /* NaN if not given */
    bool mirror, mirror_all, derive_delay;
} cmd_input;

void cmd_read_input_options(cmd_input *input, cmd_args *args);

/* Applies those that change the model once it is read. */
net_status cmd_complete_input(const cmd_input *input, fmt_source *source, net_diag *diag);

#endif
