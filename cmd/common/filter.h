/* What every command does: read a model, work on it or on each of its cases, and write it. */
#ifndef CMD_FILTER_H
#define CMD_FILTER_H

#include <trunkline/dynamics.h>

#include "formats/reader/source.h"
#include "formats/write/writer.h"
#include "options.h"

/* The base model, or one case. */
typedef struct cmd_unit {
    net_model *model;
    const net_network *network;
    const net_queueing *queueing;
    const net_media *media;
    const net_equations *equations;
    size_t threads;
    net_diag *diag;
    const fmt_writer *writer;
    fmt_batch *batch;
} cmd_unit;

/* Embed it as the first member of the command's settings. Any of the steps may be NULL; the last
 * two run on several threads at once. */
typedef struct cmd_filter {
    /* Changes the base, before any case is built. */
    net_status (*edit)(struct cmd_filter *filter, fmt_source *source, net_diag *diag);
    /* Appends results to the unit's model. */
    net_status (*analyse)(const struct cmd_filter *filter, const cmd_unit *unit);
    /* Writes cases of its own with cmd_emit, in place of the unit if that is a case. */
    net_status (*derive)(const struct cmd_filter *filter, const cmd_unit *unit);

    size_t first_file; /* of the operands */
    bool reads_nothing;
    bool checks;       /* it lists every problem, unreachable demands included */
    bool only_reports; /* its output is text by default, and it keeps outdated results */
    bool for_people;   /* its output is text by default on a terminal */
    bool exports;      /* csv and json mean the model, not its results */
    bool needs_all_shards;
    const char *only_case;
    fmt_report_options report; /* zero for the defaults */
} cmd_filter;

/* Whether the methods for links have work to do. They also speak for a model that has nothing. */
static inline bool cmd_wants_links(const cmd_unit *unit)
{
    return unit->network->demand_count ||
           (!unit->queueing->queue_count && !unit->queueing->step_count &&
            !unit->media->traffic_count);
}

/* Takes the case over. */
net_status cmd_emit(const cmd_unit *unit, net_model *model);
/* The same if its making had a `status` of NET_OK and it is a sound model. It may be NULL. */
net_status cmd_emit_checked(const cmd_unit *unit, net_model *model, net_status status);

/* Runs the command unless its command line has settled the matter, releases `args`, and returns
 * the exit status. */
int cmd_run(cmd_filter *filter, cmd_args *args);

#endif
