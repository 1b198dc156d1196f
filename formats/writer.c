#include "writer.h"

#include <stdlib.h>
#include <string.h>

#include "stream/stream.h"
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

net_status fmt_writer_open(fmt_writer *writer, const fmt_format *format, fmt_report_options options,
                           fmt_output *output, const net_model *base)
{
    *writer = (fmt_writer){
        .format = format, .options = options, .base = base, .all.buffer.output = output};
    if (format->open)
        format->open(&writer->all.buffer);
    if (format->model)
        format->model(&writer->all.buffer, base);
    return fmt_buffer_flush(&writer->all.buffer);
}

/* Keeps the summary, and the model too if it is the worst so far. `model` may be NULL. */
static bool keep_case(fmt_batch *batch, fmt_case_summary summary, net_model *model)
{
    summary.name = net_arena_copy(&batch->arena, summary.name);
    summary.time = summary.time ? net_arena_copy(&batch->arena, summary.time) : NULL;
    summary.position = batch->summaries.count;
    const bool ok = !batch->arena.failed && NET_PUSH(batch->summaries, summary);
    if (ok && model &&
        (!batch->worst ||
         fmt_worst_case_first(&summary, &batch->summaries.items[batch->worst_summary]) < 0)) {
        net_model_free(batch->worst);
        batch->worst = model;
        batch->worst_summary = summary.position;
    } else {
        net_model_free(model);
    }
    return ok;
}

net_status fmt_writer_render(const fmt_writer *writer, fmt_batch *batch, net_model *model,
                             net_diag *diag)
{
    if (writer->format->model) {
        writer->format->model(&batch->buffer, model);
        net_model_free(model);
        return batch->buffer.text.failed ? NET_NO_MEMORY : NET_OK;
    }
    if (writer->format->export) {
        net_model_free(model);
        return net_error(diag, NET_NOWHERE,
                         "the %s format cannot hold cases; write a stream or YAML",
                         writer->format->name);
    }
    fmt_findings findings;
    net_status status = fmt_findings_gather(&findings, model, writer->options.threshold, diag);
    const fmt_case_summary summary =
        status == NET_OK ? fmt_summarise_case(&findings) : (fmt_case_summary){0};
    fmt_findings_free(&findings);
    if (status != NET_OK)
        net_model_free(model);
    else if (!keep_case(batch, summary, model))
        status = NET_NO_MEMORY;
    return status;
}

net_status fmt_writer_append(fmt_writer *writer, fmt_batch *batch)
{
    bool ok = true;
    for (size_t i = 0; ok && i < batch->summaries.count; i++) {
        net_model *model = i == batch->worst_summary ? batch->worst : NULL;
        if (model)
            batch->worst = NULL;
        ok = keep_case(&writer->all, batch->summaries.items[i], model);
    }
    net_text_bytes(&writer->all.buffer.text, batch->buffer.text.data, batch->buffer.text.length);
    fmt_batch_free(batch);
    return ok ? fmt_buffer_flush(&writer->all.buffer) : NET_NO_MEMORY;
}

static net_status write_report(fmt_writer *writer, net_diag *diag)
{
    fmt_batch *all = &writer->all;
    const fmt_report_options *options = &writer->options;
    const bool is_page = writer->format->set == fmt_set_html;
    fmt_findings findings;
    fmt_document doc = {.findings = &findings,
                        .most_rows =
                            is_page && options->rows < ROWS_IN_PAGE ? ROWS_IN_PAGE : options->rows,
                        .rows_shown = options->rows,
                        .draws = is_page,
                        .ascii = writer->format->set == fmt_set_text};
    net_status status = fmt_findings_gather(&findings, all->worst ? all->worst : writer->base,
                                            options->threshold, diag);
    if (status == NET_OK) {
        net_sort(all->summaries.items, all->summaries.count, sizeof(fmt_case_summary),
                 fmt_worst_case_first);
        fmt_compose(&doc, options->title, all->summaries.items,
                    options->one_case ? 0 : all->summaries.count);
        if (doc.arena.failed)
            status = NET_NO_MEMORY;
        else
            writer->format->set(&doc, &all->buffer.text);
    }
    fmt_document_free(&doc);
    fmt_findings_free(&findings);
    return status;
}

static net_status write_export(fmt_writer *writer, net_diag *diag)
{
    fmt_export export;
    net_status status = fmt_export_open(&export, writer->base, diag);
    export.only = writer->options.table;
    if (status == NET_OK)
        writer->format->export(&writer->all.buffer, &export);
    if (export.arena.failed)
        status = NET_NO_MEMORY;
    fmt_export_free(&export);
    return status;
}

net_status fmt_writer_close(fmt_writer *writer, net_diag *diag)
{
    net_status status = writer->format->set ? write_report(writer, diag) : NET_OK;
    if (writer->format->export)
        status = write_export(writer, diag);
    if (writer->format->close)
        writer->format->close(&writer->all.buffer);
    if (status == NET_OK)
        status = fmt_buffer_flush(&writer->all.buffer);
    return status == NET_OK ? fmt_output_commit(writer->all.buffer.output) : status;
}

void fmt_batch_free(fmt_batch *batch)
{
    net_text_free(&batch->buffer.text);
    free(batch->summaries.items);
    net_arena_free(&batch->arena);
    net_model_free(batch->worst);
    *batch = (fmt_batch){0};
}

void fmt_writer_free(fmt_writer *writer)
{
    fmt_batch_free(&writer->all);
}
