/* A simulation's trace, as TSV. */
#ifndef FORMATS_TRACE_H
#define FORMATS_TRACE_H

#include <trunkline/simulate.h>

#include "io/output.h"

typedef struct fmt_trace {
    net_tracer tracer; /* the caller sets its times */
    fmt_output *output;
    net_text text;
    size_t rows;
    double last_time;
    net_status status;
} fmt_trace;

/* Close it whatever the status. */
net_status fmt_trace_open(fmt_trace *trace, const char *path, net_diag *diag);
net_status fmt_trace_close(fmt_trace *trace, net_diag *diag);

#endif
