/* What netreport asks of all the cases together: alarms, changes, plots and histories. Each model
 * is shown to the study in turn, and only what those need is kept. */
#ifndef FORMATS_STUDY_H
#define FORMATS_STUDY_H

#include "formats/draw/chart.h"
#include "formats/findings/findings.h"
#include "formats/reader/source.h"

/* OF.METRIC, or OF[PATTERN].METRIC. */
typedef struct fmt_selector {
    const char *text;
    net_subject subject;
    const char *pattern; /* NULL for all */
    net_key metric;
    size_t matched; /* models */
} fmt_selector;

typedef struct fmt_rule {
    fmt_selector selector;
    bool above, or_equal;
    double limit;
    size_t trips;
    const char *unchecked; /* a link that should have the metric, and lacks it */
} fmt_rule;

/* A value that trips a rule, or that has changed. */
typedef struct fmt_notice {
    const char *what, *method;
    const char *why; /* the rule, or the metric */
    net_dimension dimension;
    double before, value; /* NaN for what is absent */
    double gravity;
} fmt_notice;

/* Only the gravest are kept. */
typedef struct fmt_notices {
    NET_LIST(fmt_notice) kept;
    size_t count;
    double
        least; /* gravity, at or below which a notice is only counted, once the list has been cut */
} fmt_notices;

typedef struct fmt_plotted {
    size_t plot;
    double by, x;
    net_method method;
    net_estimate y;
} fmt_plotted;

typedef struct fmt_case_load {
    net_id link; /* among the study's names */
    double time, load;
} fmt_case_load;

typedef struct fmt_study {
    /* What is asked: */
    NET_LIST(fmt_rule) rules;
    NET_LIST(fmt_selector) plots;
    const char *against, *by; /* parameters; NULL to have them chosen */
    bool log_x, log_y, heat_map;
    const fmt_source *baseline; /* may be NULL */
    double tolerance;
    bool silent_if_well;
    bool one_case;            /* is picked, so the others have not gone */
    const fmt_source *source; /* may be NULL */
    double epoch;             /* when the report counts as made, or NaN */

    /* What is found: */
    size_t models, compared;
    bool *baseline_seen; /* by its cases */
    fmt_notices trips, changes;
    NET_LIST(fmt_plotted) points;
    fmt_axis x_axis, by_axis;
    bool several;         /* some point is the highest of several things */
    net_names link_names; /* each a list of the link's name and the node that it leaves */
    NET_LIST(fmt_case_load) loads;
    net_arena arena;
} fmt_study;

net_status fmt_study_add_rule(fmt_study *study, const char *text, net_diag *diag);
net_status fmt_study_add_plot(fmt_study *study, const char *text, net_diag *diag);
net_status fmt_study_take(fmt_study *study, const net_model *model, net_diag *diag);
/* After the last model. What was asked for and never found is an error. */
net_status fmt_study_finish(fmt_study *study, net_diag *diag);
void fmt_study_free(fmt_study *study);

static inline bool fmt_study_is_alarmed(const fmt_study *study)
{
    return study->trips.count || study->changes.count;
}

/* A line for each of the gravest alarms and changes. */
void fmt_study_tell(const fmt_study *study, const char *program, net_text *out);

/* Between its parts. */
net_status fmt_parse_selector(fmt_study *study, const char *text, size_t length,
                              fmt_selector *selector, net_diag *diag);
bool fmt_selects(const fmt_selector *selector, const net_record *result);
/* NaN if the result is not selected, or lacks the metric. */
net_estimate fmt_select(const fmt_selector *selector, const net_record *result);
void fmt_add_notice(fmt_study *study, fmt_notices *notices, const net_model *model,
                    const net_record *result, fmt_notice notice);
net_status fmt_check_rules(fmt_study *study, const net_model *model, net_diag *diag);
net_status fmt_check_baseline(fmt_study *study, const net_model *model, net_diag *diag);
net_status fmt_finish_baseline(fmt_study *study, net_diag *diag);
net_status fmt_take_points(fmt_study *study, const net_model *model, net_diag *diag);
net_status fmt_finish_points(fmt_study *study, net_diag *diag);
/* 0 for points of one line. */
int fmt_line_order(const fmt_plotted *a, const fmt_plotted *b);

#endif
