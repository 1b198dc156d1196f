#include "writer.h"

#include <stdlib.h>
#include <string.h>

#include "formats/stream/stream.h"
#include "prometheus.h"
#include "table.h"

/* A page holds this many rows of a table for sorting, though it shows few at first. */
enum { ROWS_IN_PAGE = 300, LONGEST_SUFFIX = 15 };

static const fmt_format formats[] = {
    {"stream", "net", fmt_stream_open, fmt_stream_model, .close = fmt_stream_close},
    {"yaml", "yaml|yml", fmt_yaml_open, fmt_yaml_model, .close = fmt_yaml_close},
    {"tsv", "tsv", fmt_tsv_open, .model = fmt_tsv_model},
    {"csv", "csv", fmt_csv_open, .model = fmt_csv_model},
    {"json", "json", fmt_json_open, fmt_json_model, .close = fmt_json_close},
    {"text", "txt|text", .set = fmt_set_text},
    {"markdown", "md|markdown", .set = fmt_set_markdown},
    {"html", "html|htm", .set = fmt_set_html},
    {"svg", "svg", .set = fmt_set_svg},
    {"gnuplot", "dat", .set = fmt_set_gnuplot},
    {"prometheus", "prom", .model = fmt_prometheus_model, .close = fmt_prometheus_close,
     .gathers = true},
    {"graphml", "graphml", .export = fmt_write_graphml},
    {"gml", "gml", .export = fmt_write_gml},
    {"node-link", "node-link", .export = fmt_write_node_link},
    {"sndlib", "sndlib", .export = fmt_write_sndlib},
    {"records", "records", .export = fmt_write_records},
    {"dot", "dot|gv", .export = fmt_write_dot},
};

const fmt_format *fmt_format_named(const char *name)
{
    for (size_t i = 0; i < NET_COUNT(formats); i++)
        if (strcmp(formats[i].name, name) == 0 ||
            net_choice_find(formats[i].suffixes, name) != NET_NONE)
            return &formats[i];
    return NULL;
}

const fmt_format *fmt_format_for_path(const char *path)
{
    size_t end = strlen(path);
    if (fmt_has_suffix(path, end, ".gz"))
        end -= strlen(".gz");
    size_t start = end;
    while (start > 0 && path[start - 1] != '.')
        start--;
    char suffix[LONGEST_SUFFIX + 1] = "";
    for (size_t i = start; start > 0 && end - start <= LONGEST_SUFFIX && i < end; i++)
        suffix[i - start] = (char)(path[i] | 0x20);
    return fmt_format_named(suffix);
}

struct fmt_rendered {
    net_model *model;
    fmt_case_summary summary;
};

static fmt_study *study_of(fmt_writer *writer)
{
    return writer->options.study ? writer->options.study : &writer->own_study;
}

net_status fmt_writer_open(fmt_writer *writer, const fmt_format *format, fmt_report_options options,
                           fmt_output *output, const net_model *base)
{
    *writer = (fmt_writer){.format = format,
                           .options = options,
                           .base = base,
                           .output = output,
                           .buffer.output = format->gathers ? NULL : output};
    if (format->open)
        format->open(&writer->buffer);
    if (format->model)
        format->model(&writer->buffer, base);
    return format->gathers ? NET_OK : fmt_buffer_flush(&writer->buffer);
}

net_status fmt_writer_render(const fmt_writer *writer, fmt_batch *batch, net_model *model,
                             net_diag *diag)
{
    struct fmt_rendered rendered = {.model = model};
    net_status status = NET_OK;
    if (writer->format->model) {
        writer->format->model(&batch->buffer, model);
    } else if (writer->format->export) {
        status =
            net_error(diag, NET_NOWHERE, "the %s format cannot hold cases; write a stream or YAML",
                      writer->format->name);
    } else {
        fmt_findings findings;
        if ((status = fmt_findings_gather(&findings, model, writer->options.threshold, diag)) ==
            NET_OK)
            rendered.summary = fmt_summarise_case(&findings);
        fmt_findings_free(&findings);
    }
    const bool needed = status == NET_OK && (writer->format->set || writer->options.study);
    if (needed && !batch->buffer.text.failed && NET_PUSH(batch->cases, rendered))
        return NET_OK;
    net_model_free(model);
    return needed || batch->buffer.text.failed ? NET_NO_MEMORY : status;
}

/* Keeps the summary, and takes the model over if it is the worst so far. */
static bool keep_case(fmt_writer *writer, struct fmt_rendered *rendered)
{
    fmt_case_summary summary = rendered->summary;
    const char **texts[] = {&summary.name, &summary.time, &summary.replicates};
    for (size_t i = 0; i < NET_COUNT(texts); i++)
        *texts[i] = *texts[i] ? net_arena_copy(&writer->arena, *texts[i]) : NULL;
    summary.position = writer->summaries.count;
    if (writer->arena.failed || !NET_PUSH(writer->summaries, summary))
        return false;
    if (!writer->worst ||
        fmt_worst_case_first(&summary, &writer->summaries.items[writer->worst_summary]) < 0) {
        net_model_free(writer->worst);
        writer->worst = rendered->model;
        writer->worst_summary = summary.position;
        rendered->model = NULL;
    }
    return true;
}

net_status fmt_writer_append(fmt_writer *writer, fmt_batch *batch, net_diag *diag)
{
    net_status status = NET_OK;
    for (size_t i = 0; status == NET_OK && i < batch->cases.count; i++) {
        status = fmt_study_take(study_of(writer), batch->cases.items[i].model, diag);
        if (status == NET_OK && writer->format->set && !keep_case(writer, &batch->cases.items[i]))
            status = NET_NO_MEMORY;
    }
    net_text_bytes(&writer->buffer.text, batch->buffer.text.data, batch->buffer.text.length);
    fmt_batch_free(batch);
    return status == NET_OK && !writer->format->gathers ? fmt_buffer_flush(&writer->buffer)
                                                        : status;
}

static net_status write_report(fmt_writer *writer, net_diag *diag)
{
    const fmt_report_options *options = &writer->options;
    const bool is_page = writer->format->set == fmt_set_html;
    const bool is_plot =
        writer->format->set == fmt_set_svg || writer->format->set == fmt_set_gnuplot;
    if (is_plot && study_of(writer)->plots.count != 1)
        return net_error(diag, NET_NOWHERE, "the %s format is for one netreport --plot",
                         writer->format->name);
    fmt_findings findings;
    fmt_document doc = {.findings = &findings,
                        .study = study_of(writer),
                        .most_rows =
                            is_page && options->rows < ROWS_IN_PAGE ? ROWS_IN_PAGE : options->rows,
                        .rows_shown = options->rows,
                        .draws = is_page || is_plot,
                        .ascii = writer->format->set == fmt_set_text};
    net_status status = fmt_findings_gather(&findings, writer->worst ? writer->worst : writer->base,
                                            options->threshold, diag);
    if (status == NET_OK) {
        net_sort(writer->summaries.items, writer->summaries.count, sizeof(fmt_case_summary),
                 fmt_worst_case_first);
        fmt_compose(&doc, options->title, writer->summaries.items,
                    options->one_case ? 0 : writer->summaries.count);
        if (doc.arena.failed)
            status = NET_NO_MEMORY;
        else
            writer->format->set(&doc, &writer->buffer.text);
    }
    fmt_document_free(&doc);
    fmt_findings_free(&findings);
    return status;
}

static net_status write_export(fmt_writer *writer, net_diag *diag)
{
    fmt_export export;
    net_status status = fmt_export_open(&export, writer->base, writer->options.threshold, diag);
    export.only = writer->options.table;
    if (status == NET_OK)
        writer->format->export(&writer->buffer, &export);
    if (export.arena.failed)
        status = NET_NO_MEMORY;
    fmt_export_free(&export);
    return status;
}

net_status fmt_writer_close(fmt_writer *writer, net_diag *diag)
{
    fmt_study *study = study_of(writer);
    net_status status = study->models ? NET_OK : fmt_study_take(study, writer->base, diag);
    if (status == NET_OK)
        status = fmt_study_finish(study, diag);
    if (status != NET_OK)
        return status;
    if (writer->format->set && !(study->silent_if_well && !fmt_study_is_alarmed(study)))
        status = write_report(writer, diag);
    if (writer->format->export)
        status = write_export(writer, diag);
    if (writer->format->close)
        writer->format->close(&writer->buffer);
    writer->buffer.output = writer->output;
    return status == NET_OK ? fmt_buffer_flush(&writer->buffer) : status;
}

void fmt_batch_free(fmt_batch *batch)
{
    net_text_free(&batch->buffer.text);
    for (size_t i = 0; i < batch->cases.count; i++)
        net_model_free(batch->cases.items[i].model);
    free(batch->cases.items);
    *batch = (fmt_batch){0};
}

void fmt_writer_free(fmt_writer *writer)
{
    net_text_free(&writer->buffer.text);
    free(writer->summaries.items);
    net_model_free(writer->worst);
    fmt_study_free(&writer->own_study);
    net_arena_free(&writer->arena);
}
