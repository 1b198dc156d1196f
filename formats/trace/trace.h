/* A simulation's trace, as CSV or TSV: a row for each event, or for each time of a series. */
#ifndef FORMATS_TRACE_TRACE_H
#define FORMATS_TRACE_TRACE_H

#include <trunkline/simulate.h>

#include "formats/io/output.h"
#include "formats/reader/reader.h"

#define FMT_TRACE_TIME "simulated time (s)"

typedef struct fmt_trace {
    net_tracer tracer;  /* the caller sets its times */
    const char *wanted; /* patterns for the columns of a series, with commas; NULL for all */
    fmt_output *output;
    char separator;
    net_text header, text;
    NET_LIST(bool) kept; /* by column offered */
    size_t column, rows, cells;
    double last_time;
    net_status status;
} fmt_trace;

/* Close it whatever the status. */
net_status fmt_trace_open(fmt_trace *trace, const char *path, net_diag *diag);
net_status fmt_trace_close(fmt_trace *trace, net_diag *diag);

/* Reads a time series that the above wrote. */
bool fmt_is_trace(const char *head);
void fmt_read_trace(fmt_reader *reader);

#endif
