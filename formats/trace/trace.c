#include "trace.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "formats/io/escape.h"

enum { MOST_ROWS = 1000000, MOST_CELLS = 20000000, FLUSHED_BYTES = 1 << 16 };

static void flush(fmt_trace *trace, net_text *text)
{
    if (trace->status == NET_OK)
        trace->status = text->failed
                            ? NET_NO_MEMORY
                            : fmt_output_write(trace->output, net_text_string(text), text->length);
    net_text_truncate(text, 0);
}

static void put_number(fmt_trace *trace, double value)
{
    net_text_char(&trace->text, trace->separator);
    if (!isnan(value))
        net_text_add(&trace->text, net_format_result(value).text);
}

static void put_text(const fmt_trace *trace, net_text *out, const char *text)
{
    net_text_char(out, trace->separator);
    fmt_put_cell(out, text, trace->separator);
}

/* The header is complete once the first row is. */
static void end_row(fmt_trace *trace)
{
    if (trace->rows == 1) {
        net_text_char(&trace->header, '\n');
        flush(trace, &trace->header);
    }
    if (trace->rows)
        net_text_char(&trace->text, '\n');
    if (trace->text.length > FLUSHED_BYTES)
        flush(trace, &trace->text);
}

static bool start_row(fmt_trace *trace, double time)
{
    trace->tracer.full =
        trace->rows == MOST_ROWS || trace->cells > MOST_CELLS || trace->status != NET_OK;
    if (trace->tracer.full)
        return false;
    end_row(trace);
    trace->rows++;
    trace->column = 0;
    net_text_add(&trace->text, net_format_result(trace->last_time = time).text);
    return true;
}

/* An array's brackets would otherwise be a pattern. */
static bool matches(const char *pattern, const char *text)
{
    return strcmp(pattern, text) == 0 || fnmatch(pattern, text, 0) == 0;
}

static void add_column(fmt_trace *trace, const net_trace_row *row)
{
    net_text title = {0};
    net_text pattern = {0};
    net_text_printf(&title, "%s: %s%s%s", row->event, row->name, *row->step ? " from " : "",
                    row->step);
    bool kept = !trace->wanted;
    for (const char *at = trace->wanted; at && !kept; at = (at = strchr(at, ',')) ? at + 1 : NULL) {
        net_text_truncate(&pattern, 0);
        net_text_bytes(&pattern, at, strcspn(at, ","));
        kept = matches(net_text_string(&pattern), row->event) ||
               matches(net_text_string(&pattern), row->name) ||
               matches(net_text_string(&pattern), net_text_string(&title));
    }
    if (kept)
        put_text(trace, &trace->header, net_text_string(&title));
    trace->header.failed |= title.failed || pattern.failed || !NET_PUSH(trace->kept, kept);
    net_text_free(&title);
    net_text_free(&pattern);
}

static void write_value(fmt_trace *trace, const net_trace_row *row)
{
    if ((!trace->rows || row->time != trace->last_time) && !start_row(trace, row->time))
        return;
    if (trace->rows == 1)
        add_column(trace, row);
    if (trace->column < trace->kept.count && trace->kept.items[trace->column++]) {
        put_number(trace, row->value);
        trace->cells++;
    }
}

static void start_header(fmt_trace *trace)
{
    static const char *const titles[] = {"event", "job", "step", "name", "value"};
    net_text_add(&trace->header, trace->tracer.series ? FMT_TRACE_TIME : "time");
    for (size_t i = 0; !trace->tracer.series && i < NET_COUNT(titles); i++)
        put_text(trace, &trace->header, titles[i]);
}

static void write_row(net_tracer *tracer, const net_trace_row *row)
{
    fmt_trace *trace = (fmt_trace *)tracer;
    if (!trace->rows)
        start_header(trace);
    if (tracer->series) {
        write_value(trace, row);
    } else if (start_row(trace, row->time)) {
        put_text(trace, &trace->text, row->event);
        put_number(trace, row->job);
        put_text(trace, &trace->text, row->step);
        put_text(trace, &trace->text, row->name);
        put_number(trace, row->value);
    }
}

net_status fmt_trace_open(fmt_trace *trace, const char *path, net_diag *diag)
{
    const size_t length = strlen(path);
    trace->tracer.write = write_row;
    trace->separator =
        fmt_has_suffix(path, length, ".csv") || fmt_has_suffix(path, length, ".csv.gz") ? ','
                                                                                        : '\t';
    return trace->status = fmt_output_open(&trace->output, path, diag);
}

net_status fmt_trace_close(fmt_trace *trace, net_diag *diag)
{
    if (!trace->rows) {
        start_header(trace);
        net_text_char(&trace->header, '\n');
        flush(trace, &trace->header);
    }
    end_row(trace);
    flush(trace, &trace->text);
    if (trace->status == NET_OK)
        trace->status = fmt_output_commit(trace->output);
    if (trace->tracer.full && trace->status == NET_OK)
        net_note(diag, NET_NOWHERE,
                 "the trace ends after %s, at %s s; --trace-from starts it later",
                 trace->rows == MOST_ROWS ? "a million rows" : "20 million values",
                 net_format_digits(trace->last_time, 9).text);
    if (trace->wanted && trace->rows && !trace->cells)
        net_warn(diag, NET_NOWHERE, "--trace-only chooses no column of a time series");
    fmt_output_free(trace->output);
    net_text_free(&trace->text);
    net_text_free(&trace->header);
    free(trace->kept.items);
    return trace->status;
}
