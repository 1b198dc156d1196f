#include "trace.h"

#include "io/escape.h"

enum { MOST_ROWS = 1000000, FLUSHED_BYTES = 1 << 16 };

static void flush(fmt_trace *trace)
{
    if (trace->status == NET_OK)
        trace->status = trace->text.failed
                            ? NET_NO_MEMORY
                            : fmt_output_write(trace->output, net_text_string(&trace->text),
                                               trace->text.length);
    net_text_truncate(&trace->text, 0);
}

static void put_number(net_text *out, double value, char after)
{
    if (!isnan(value))
        net_text_add(out, net_format_result(value).text);
    net_text_char(out, after);
}

static void write_row(net_tracer *tracer, const net_trace_row *row)
{
    fmt_trace *trace = (fmt_trace *)tracer;
    if (tracer->full)
        return;
    put_number(&trace->text, row->time, '\t');
    net_text_printf(&trace->text, "%s\t", row->event);
    put_number(&trace->text, row->job, '\t');
    fmt_put_cell(&trace->text, row->step, '\t');
    net_text_char(&trace->text, '\t');
    fmt_put_cell(&trace->text, row->name, '\t');
    net_text_char(&trace->text, '\t');
    put_number(&trace->text, row->value, '\n');
    if (trace->text.length > FLUSHED_BYTES)
        flush(trace);
    trace->last_time = row->time;
    tracer->full = ++trace->rows == MOST_ROWS || trace->status != NET_OK;
}

net_status fmt_trace_open(fmt_trace *trace, const char *path, net_diag *diag)
{
    trace->tracer.write = write_row;
    net_text_add(&trace->text, "time\tevent\tjob\tstep\tname\tvalue\n");
    return trace->status = fmt_output_open(&trace->output, path, diag);
}

net_status fmt_trace_close(fmt_trace *trace, net_diag *diag)
{
    flush(trace);
    if (trace->status == NET_OK)
        trace->status = fmt_output_commit(trace->output);
    if (trace->rows == MOST_ROWS)
        net_note(diag, NET_NOWHERE,
                 "the trace ends after a million rows, at %s s; --trace-from starts it later",
                 net_format_digits(trace->last_time, 9).text);
    fmt_output_free(trace->output);
    net_text_free(&trace->text);
    return trace->status;
}
