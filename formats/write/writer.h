/* Writes a model, its cases and their results in any output format. */
#ifndef FORMATS_WRITE_WRITER_H
#define FORMATS_WRITE_WRITER_H

#include "formats/export/export.h"
#include "formats/io/buffer.h"
#include "formats/report/report.h"
#include "formats/study/study.h"

typedef struct fmt_format {
    const char *name;
    const char *suffixes; /* "a|b" */
    /* A format is written model by model, between an opening and a closing that may be NULL, */
    void (*open)(fmt_buffer *out);
    void (*model)(fmt_buffer *out, const net_model *model);
    void (*close)(fmt_buffer *out);
    /* or it is a report, set once all cases are known, */
    void (*set)(const fmt_document *doc, net_text *out);
    /* or it is another tool's, and holds one model. */
    void (*export)(fmt_buffer *out, fmt_export *export);
    bool gathers; /* its closing rearranges all that was written */
} fmt_format;

#define FMT_FORMAT_NAMES                                                                        \
    "stream|yaml|tsv|csv|json|text|markdown|html|svg|gnuplot|prometheus|graphml|gml|node-link|" \
    "sndlib|records|dot"

/* Both return NULL if there is none. A final ".gz" is passed over. */
const fmt_format *fmt_format_named(const char *name);
const fmt_format *fmt_format_for_path(const char *path);

typedef struct fmt_report_options {
    const char *title; /* may be NULL */
    double threshold;
    size_t rows;      /* of each table */
    net_kind table;   /* the one kind that `records` writes, or NET_KIND_COUNT */
    bool one_case;    /* the user picked it from several */
    fmt_study *study; /* may be NULL */
} fmt_report_options;

#define FMT_REPORT_DEFAULTS \
    ((fmt_report_options){NULL, FMT_USUAL_THRESHOLD, 10, NET_KIND_COUNT, false, NULL})

/* Some cases, rendered but not yet written, so that threads can render a batch each. */
typedef struct fmt_batch {
    fmt_buffer buffer;
    NET_LIST(struct fmt_rendered) cases; /* for a report or a study */
} fmt_batch;

typedef struct fmt_writer {
    const fmt_format *format;
    fmt_report_options options;
    const net_model *base;
    fmt_output *output;
    fmt_buffer buffer;
    fmt_study own_study; /* stands in for one that the options lack */
    NET_LIST(fmt_case_summary) summaries;
    net_model *worst;
    size_t worst_summary;
    net_arena arena;
} fmt_writer;

/* Writes the opening and the base, which must outlive the writer. Free it whatever the status. */
net_status fmt_writer_open(fmt_writer *writer, const fmt_format *format, fmt_report_options options,
                           fmt_output *output, const net_model *base);
/* Takes the case over, whatever the status. Threads may call it, each with a batch of its own. */
net_status fmt_writer_render(const fmt_writer *writer, fmt_batch *batch, net_model *model,
                             net_diag *diag);
/* Writes a batch and empties it. */
net_status fmt_writer_append(fmt_writer *writer, fmt_batch *batch, net_diag *diag);
/* Writes the rest. The output is then ready to be committed. */
net_status fmt_writer_close(fmt_writer *writer, net_diag *diag);

void fmt_batch_free(fmt_batch *batch);
void fmt_writer_free(fmt_writer *writer);

#endif
