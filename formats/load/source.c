/* Recognises each file, and has its reader read it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/import/importers.h"
#include "formats/measured/loads.h"
#include "formats/reader/dates.h"
#include "formats/sheet/sheet.h"
#include "formats/stream/stream.h"
#include "formats/trace/trace.h"
#include "operands.h"

enum { DEEPEST_INCLUDE = 32, MOST_INCLUDES = 20000 };

typedef struct format_reader {
    bool (*recognises)(const char *head);
    void (*read)(fmt_reader *reader);
    bool read_last; /* it refers to nodes by position, or adds to a model, so it is read after the
                       others */
} format_reader;

/* In order of trial. Tables come before YAML since a title may look like anything, and the stream
 * takes whatever is left. */
static const format_reader formats[] = {
    {fmt_is_stream, fmt_read_stream, false},
    {fmt_is_trace, fmt_read_trace, true},
    {fmt_is_xport, fmt_read_xml, true},
    {fmt_is_load_json, fmt_read_load_json, true},
    {fmt_is_fetch, fmt_read_fetch, true},
    {fmt_is_xml, fmt_read_xml, false},
    {fmt_is_json, fmt_read_json, false},
    {fmt_is_sndlib, fmt_read_sndlib, false},
    {fmt_is_repetita_graph, fmt_read_repetita_graph, false},
    {fmt_is_repetita_demands, fmt_read_repetita_demands, true},
    {fmt_is_gml, fmt_read_gml, false},
    {fmt_is_pyntm, fmt_read_pyntm, false},
    {fmt_is_load_table, fmt_read_load_table, true},
    {fmt_is_table, fmt_read_table, false},
    {fmt_is_yaml, fmt_read_yaml, false},
    {NULL, fmt_read_stream, false},
};

static net_status add_implied(net_model *base, const net_model *implied, net_kind kind,
                              net_diag *diag)
{
    net_status status = NET_OK;
    for (size_t i = 0; status == NET_OK && i < net_model_count(implied, kind); i++) {
        const net_record *record = net_model_record(implied, kind, i);
        if (net_model_find(base, kind, record->name) != NET_NONE)
            continue;
        if (kind == NET_CLASS)
            net_note(diag, record->origin,
                     "class \"%s\" is not declared, so it has the default size", record->name);
        status = net_model_apply(base, NET_ADD, record, diag);
    }
    return status;
}

static net_status finish_loading(fmt_loader *loader, net_diag *diag)
{
    net_model *base = loader->source->base;
    net_status status = add_implied(base, loader->implied[false], NET_NODE, diag);
    if (status == NET_OK && !net_model_count(base, NET_NODE))
        status = add_implied(base, loader->implied[true], NET_NODE, diag);
    if (status == NET_OK)
        status = add_implied(base, loader->implied[false], NET_CLASS, diag);
    return net_worse(status, fmt_spool_finish(loader->source->cases, diag));
}

static const format_reader *open_file(fmt_reader *reader, const char *path, net_origin mention)
{
    reader->status = fmt_input_open(&reader->input, path, mention, reader->diag);
    if (reader->status == NET_OK && reader->options->checksums)
        fmt_input_start_checksum(reader->input);
    const char *head = reader->status == NET_OK ? fmt_input_head(reader->input) : NULL;
    if (head)
        reader->status = fmt_input_status(reader->input);
    if (!head || reader->status != NET_OK) {
        reader->loader->source->incomplete = true;
        return NULL;
    }
    const format_reader *format = formats;
    while (format->recognises && !format->recognises(head))
        format++;
    return format;
}

static void read_file(fmt_reader *reader, const format_reader *format)
{
    format->read(reader);
    fmt_note_status(reader, fmt_input_status(reader->input));
    if (!fmt_reading(reader) || fmt_input_status(reader->input) != NET_OK)
        reader->loader->source->incomplete = true;
    else if (reader->open_guard)
        fmt_refuse_if_open(reader, fmt_input_origin(reader->input).line);
    else if (!reader->statements && reader->status == NET_OK && !reader->includer)
        fmt_abandon(reader, 0, "it is empty; did an earlier command fail?");
    fmt_close_case(reader);
    if (!reader->options->checksums)
        return;
    fmt_source *source = reader->loader->source;
    net_text name = {0};
    net_text_printable(&name, fmt_at_line(reader, 0).file);
    fmt_checksum checksum = {.name = net_arena_copy(&source->arena, net_text_string(&name))};
    fmt_input_checksum(reader->input, checksum.digits);
    fmt_need(reader, checksum.name && NET_PUSH(source->checksums, checksum));
    net_text_free(&name);
}

static bool may_include(fmt_reader *reader, size_t line, const char *path)
{
    size_t depth = 0;
    bool circular = false;
    for (const fmt_reader *r = reader; r; r = r->includer, depth++)
        circular |= strcmp(fmt_input_origin(r->input).file, path) == 0;
    fmt_loader *loader = reader->loader;
    if (loader->runaway)
        return false;
    loader->runaway = circular || depth > DEEPEST_INCLUDE || ++loader->includes > MOST_INCLUDES;
    if (circular)
        fmt_abandon(reader, line, "%s includes itself, in a cycle", path);
    else if (depth > DEEPEST_INCLUDE)
        fmt_abandon(reader, line,
                    "includes are nested more than %d deep, which is the limit; is "
                    "there a cycle?",
                    DEEPEST_INCLUDE);
    else if (loader->runaway)
        fmt_abandon(reader, line, "more than %d files are included, which is the limit",
                    MOST_INCLUDES);
    return !loader->runaway;
}

void fmt_include(fmt_reader *reader, size_t line, const char *path)
{
    const net_origin mention = fmt_at_line(reader, line);
    net_text full = {0};
    fmt_put_path(&full, mention.file, path);
    reader->statements++;
    if (fmt_need(reader, !full.failed) && may_include(reader, line, net_text_string(&full))) {
        fmt_reader inner = {.loader = reader->loader,
                            .includer = reader,
                            .options = reader->options,
                            .diag = reader->diag,
                            .base = reader->base};
        const format_reader *format = open_file(&inner, net_text_string(&full), mention);
        /* Importers look at the records so far, and those must have no gaps. */
        if (format && fmt_need(&inner, net_model_settle(reader->loader->source->base) == NET_OK))
            read_file(&inner, format);
        fmt_input_close(inner.input);
        fmt_note_status(reader, inner.status);
    }
    net_text_free(&full);
}

typedef struct operand {
    fmt_reader reader;
    const format_reader *format;
} operand;

static net_status finish_operand(operand *o)
{
    if (o->format && fmt_reading(&o->reader))
        read_file(&o->reader, o->format);
    fmt_input_close(o->reader.input);
    return net_worse(o->reader.status, net_model_settle(o->reader.loader->source->base));
}

static net_status read_operands(fmt_loader *loader, const fmt_operands *operands, operand *late,
                                net_diag *diag)
{
    fmt_source *source = loader->source;
    net_status status = NET_OK;
    size_t late_count = 0;
    size_t dated = 0;
    for (const fmt_operand *given = operands->items;
         status <= NET_INVALID && given < NET_END(*operands); given++) {
        operand *o = &late[late_count];
        o->reader = (fmt_reader){.loader = loader,
                                 .options = &source->options,
                                 .diag = diag,
                                 .base = source->base,
                                 .repeats = dated > 0};
        o->format = open_file(&o->reader, given->path, NET_NOWHERE);
        if (o->format && !isnan(given->time)) {
            if (dated++ && given->time == given[-1].time)
                fmt_abandon(&o->reader, 0, "it is for the same time as %s", given[-1].path);
            fmt_start_timed_case(&o->reader, given->time, 0);
        }
        if (o->format && o->format->read_last)
            late_count++;
        else
            status = net_worse(status, finish_operand(o));
    }
    for (size_t i = 0; i < late_count; i++) {
        if (status > NET_INVALID || source->incomplete)
            late[i].format = NULL;
        status = net_worse(status, finish_operand(&late[i]));
    }
    if (dated && status == NET_OK)
        net_note(diag, NET_NOWHERE, "%zu matrices are read as timed cases", dated);
    return status;
}

net_status fmt_source_read(fmt_source *source, const char *const *paths, size_t count,
                           const fmt_import_options *options, net_diag *diag)
{
    *source = (fmt_source){.base = net_model_new(), .cases = fmt_spool_new(), .options = *options};
    fmt_operands operands = {0};
    net_status status = fmt_list_operands(&operands, paths, count, &source->arena, diag);
    operand *late = calloc(operands.count + 1, sizeof *late);
    fmt_loader loader = {.source = source, .implied = {net_model_new(), net_model_new()}};
    source->incomplete = status != NET_OK;
    if (!source->base || !source->cases || !late || !loader.implied[0] || !loader.implied[1])
        status = NET_NO_MEMORY;
    else if (status == NET_OK)
        status = read_operands(&loader, &operands, late, diag);
    free(operands.items);
    if (status <= NET_INVALID)
        status = net_worse(status, finish_loading(&loader, diag));
    free(late);
    net_model_free(loader.implied[0]);
    net_model_free(loader.implied[1]);
    return status;
}

void fmt_source_free(fmt_source *source)
{
    net_model_free(source->base);
    fmt_spool_free(source->cases);
    free(source->checksums.items);
    net_arena_free(&source->arena);
    *source = (fmt_source){0};
}
