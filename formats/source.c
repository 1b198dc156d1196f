#include "source.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "import/importers.h"
#include "io/output.h"
#include "measured/dates.h"
#include "measured/loads.h"
#include "operands.h"
#include "stream/stream.h"

enum { DEEPEST_INCLUDE = 32, MOST_INCLUDES = 20000, MOST_FAULTS = 100000 };

typedef struct fmt_loader {
    fmt_source *source;
    const fmt_reader *case_owner; /* the file whose case is open, or NULL */
    net_model *implied[2];        /* by whether they are weak */
    size_t includes;
    bool runaway; /* includes have passed a limit, and no more are followed */
} fmt_loader;

/* In order of trial. Tables come before YAML since a title may look like anything, and the stream
 * takes whatever is left. */
static const fmt_format_reader formats[] = {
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

bool fmt_reading(const fmt_reader *reader)
{
    const size_t most = reader->diag->error_limit ? reader->diag->error_limit : MOST_FAULTS;
    return reader->status <= NET_INVALID && !reader->abandoned && reader->diag->errors <= most;
}

net_origin fmt_at_line(const fmt_reader *reader, size_t line)
{
    return (net_origin){fmt_input_origin(reader->input).file, line};
}

static void note_status(fmt_reader *reader, net_status status)
{
    reader->status = net_worse(reader->status, status);
}

void fmt_fault(fmt_reader *reader, size_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_diag_add(reader->diag, NET_ERROR, fmt_at_line(reader, line), format, arguments);
    va_end(arguments);
    note_status(reader, NET_INVALID);
}

void fmt_abandon(fmt_reader *reader, size_t line, const char *format, ...)
{
    /* If the input failed, that is the cause, and is reported already. */
    va_list arguments;
    va_start(arguments, format);
    if (fmt_input_status(reader->input) == NET_OK && reader->status <= NET_INVALID &&
        !reader->abandoned)
        net_diag_add(reader->diag, NET_ERROR, fmt_at_line(reader, line), format, arguments);
    va_end(arguments);
    note_status(reader, NET_INVALID);
    reader->abandoned = reader->loader->source->incomplete = true;
}

void fmt_emit(fmt_reader *reader, net_verb verb, const net_record *record)
{
    fmt_loader *loader = reader->loader;
    fmt_source *source = loader->source;
    reader->statements++;
    if (record->kind == NET_CASE && verb == NET_ADD) {
        if (loader->case_owner && loader->case_owner != reader) {
            fmt_fault(reader, record->origin.line,
                      "a file included in a case cannot start another");
            return;
        }
        loader->case_owner = reader;
    }
    net_text values = {0};
    net_draft filled;
    if (record->kind == NET_SAMPLE &&
        (net_record_text(record, NET_KEY_FILE) || net_record_text(record, NET_KEY_UNIT))) {
        fmt_read_sample(reader, record, &values);
        net_draft_start(&filled, NET_SAMPLE, record->name, record->origin);
        net_draft_text(&filled, NET_KEY_VALUES, values.length ? values.data : "0");
        record = &filled.record;
    }
    source->amended |= !loader->case_owner && verb != NET_ADD;
    note_status(reader, loader->case_owner
                            ? fmt_spool_add(source->cases, verb, record, reader->diag)
                            : net_model_apply(source->base, verb, record, reader->diag));
    net_text_free(&values);
}

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void fmt_emit_merging(fmt_reader *reader, const net_record *record)
{
    const net_id id =
        record->kind == NET_NODE ? net_model_find(reader->base, NET_NODE, record->name) : NET_NONE;
    const net_record *known = id == NET_NONE ? NULL : net_model_record(reader->base, NET_NODE, id);
    bool compatible = known != NULL;
    bool adds = false;
    for (uint32_t i = 0; compatible && i < record->field_count; i++) {
        const char *text = net_record_text(known, record->fields[i].key);
        compatible = !text || strcmp(text, record->fields[i].text) == 0;
        adds |= !text;
    }
    if (!compatible || adds)
        fmt_emit(reader, compatible ? NET_SET : NET_ADD, record);
}

bool fmt_in_case(const fmt_reader *reader)
{
    return reader->loader->case_owner != NULL;
}

void fmt_imply(fmt_reader *reader, net_kind kind, const char *name, size_t line, bool weak)
{
    net_model *implied = reader->loader->implied[weak];
    const net_record record = {.kind = kind, .name = name, .origin = fmt_at_line(reader, line)};
    if (net_model_find(reader->base, kind, name) != NET_NONE ||
        net_model_find(implied, kind, name) != NET_NONE)
        return;
    if (fmt_in_case(reader) && !weak)
        fmt_emit(reader, NET_ADD, &record);
    else
        note_status(reader, net_model_apply(implied, NET_ADD, &record, reader->diag));
}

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

void fmt_remark(fmt_reader *reader, const char *text)
{
    char name[32];
    snprintf(name, sizeof name, "import-%08x", (unsigned)net_hash(text, 0));
    const net_field field = {NET_KEY_TEXT, text};
    if (net_model_find(reader->base, NET_REMARK, name) == NET_NONE)
        note_status(reader, net_model_apply(reader->loader->source->base, NET_ADD,
                                            &(net_record){NET_REMARK, 1, name, &field,
                                                          fmt_at_line(reader, 0), NULL},
                                            reader->diag));
}

void fmt_name_network(fmt_reader *reader, const char *name)
{
    const net_origin origin = fmt_at_line(reader, 0);
    net_text stem = {0};
    net_text_printable(&stem, name ? name : base_name(origin.file));
    if (!name && fmt_has_suffix(net_text_string(&stem), stem.length, ".gz"))
        net_text_truncate(&stem, stem.length - strlen(".gz"));
    const char *dot = strrchr(net_text_string(&stem), '.');
    if (!name) /* without a suffix it is a pipe, whose name says nothing */
        net_text_truncate(&stem, dot ? (size_t)(dot - stem.data) : 0);
    if (fmt_need(reader, !stem.failed) && stem.length && !fmt_in_case(reader) &&
        !net_model_count(reader->base, NET_NETWORK))
        fmt_emit(reader, NET_ADD, &(net_record){NET_NETWORK, 0, stem.data, NULL, origin, NULL});
    net_text_free(&stem);
}

static void close_case(const fmt_reader *reader)
{
    if (reader->loader->case_owner == reader)
        reader->loader->case_owner = NULL;
}

static void refuse_if_open(fmt_reader *reader, size_t line)
{
    if (reader->open_guard)
        fmt_abandon(reader, line,
                    "the stream was cut short: it begins on line %zu and has no \"end %s\"; did "
                    "an earlier command fail?",
                    reader->open_guard, FMT_GUARD_NAME);
}

void fmt_begin(fmt_reader *reader, size_t line, const char *name, const char *version)
{
    refuse_if_open(reader, line);
    close_case(reader);
    reader->open_guard = line;
    if (strcmp(name, FMT_GUARD_NAME) != 0 || !version)
        fmt_fault(reader, line, "expected \"begin %s version=%s\"", FMT_GUARD_NAME,
                  FMT_STREAM_VERSION);
    else if (strcmp(version, FMT_STREAM_VERSION) != 0)
        fmt_abandon(reader, line,
                    "this is a stream of version %s, and this release reads version %s", version,
                    FMT_STREAM_VERSION);
}

void fmt_end(fmt_reader *reader, size_t line, const char *name)
{
    close_case(reader);
    if (name && strcmp(name, FMT_GUARD_NAME) == 0)
        reader->open_guard = 0;
    else if (name && strcmp(name, "case") != 0)
        fmt_fault(reader, line, "expected \"end\" or \"end %s\"", FMT_GUARD_NAME);
}

static const fmt_format_reader *open_file(fmt_reader *reader, const char *path, net_origin mention)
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
    const fmt_format_reader *format = formats;
    while (format->recognises && !format->recognises(head))
        format++;
    return format;
}

static void read_file(fmt_reader *reader, const fmt_format_reader *format)
{
    format->read(reader);
    note_status(reader, fmt_input_status(reader->input));
    if (!fmt_reading(reader) || fmt_input_status(reader->input) != NET_OK)
        reader->loader->source->incomplete = true;
    else if (reader->open_guard)
        refuse_if_open(reader, fmt_input_origin(reader->input).line);
    else if (!reader->statements && reader->status == NET_OK && !reader->includer)
        fmt_abandon(reader, 0, "it is empty; did an earlier command fail?");
    close_case(reader);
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

void fmt_put_path(net_text *out, const char *mentioner, const char *path)
{
    if (*path != '/')
        net_text_bytes(out, mentioner, (size_t)(base_name(mentioner) - mentioner));
    if (!out->length && strcmp(path, FMT_STANDARD_INPUT) == 0)
        net_text_add(out, "./");
    net_text_add(out, path);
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
        const fmt_format_reader *format = open_file(&inner, net_text_string(&full), mention);
        /* Importers look at the records so far, and those must have no gaps. */
        if (format && fmt_need(&inner, net_model_settle(reader->loader->source->base) == NET_OK))
            read_file(&inner, format);
        fmt_input_close(inner.input);
        note_status(reader, inner.status);
    }
    net_text_free(&full);
}

typedef struct operand {
    fmt_reader reader;
    const fmt_format_reader *format;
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
