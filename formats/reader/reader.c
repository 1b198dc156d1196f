#include "reader.h"

#include <stdio.h>
#include <string.h>

#include "formats/io/output.h"

enum { MOST_FAULTS = 100000 };

bool fmt_reading(const fmt_reader *reader)
{
    const size_t most = reader->diag->error_limit ? reader->diag->error_limit : MOST_FAULTS;
    return reader->status <= NET_INVALID && !reader->abandoned && reader->diag->errors <= most;
}

net_origin fmt_at_line(const fmt_reader *reader, size_t line)
{
    return (net_origin){fmt_input_origin(reader->input).file, line};
}

void fmt_fault(fmt_reader *reader, size_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_diag_add(reader->diag, NET_ERROR, fmt_at_line(reader, line), format, arguments);
    va_end(arguments);
    fmt_note_status(reader, NET_INVALID);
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
    fmt_note_status(reader, NET_INVALID);
    reader->abandoned = true;
    if (reader->loader)
        reader->loader->source->incomplete = true;
}

void fmt_emit(fmt_reader *reader, net_verb verb, const net_record *record)
{
    fmt_loader *loader = reader->loader;
    fmt_source *source = loader->source;
    reader->statements++;
    if (reader->status == NET_NO_MEMORY) /* its case may never have started */
        return;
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
    fmt_note_status(reader, loader->case_owner
                                ? fmt_spool_add(source->cases, verb, record, reader->diag)
                                : net_model_apply(source->base, verb, record, reader->diag));
    net_text_free(&values);
}

const char *fmt_base_name(const char *path)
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
        fmt_note_status(reader, net_model_apply(implied, NET_ADD, &record, reader->diag));
}

void fmt_remark(fmt_reader *reader, const char *text)
{
    char name[32];
    snprintf(name, sizeof name, "import-%08x", (unsigned)net_hash(text, 0));
    const net_field field = {NET_KEY_TEXT, text};
    if (net_model_find(reader->base, NET_REMARK, name) == NET_NONE)
        fmt_note_status(reader, net_model_apply(reader->loader->source->base, NET_ADD,
                                                &(net_record){NET_REMARK, 1, name, &field,
                                                              fmt_at_line(reader, 0), NULL},
                                                reader->diag));
}

void fmt_name_network(fmt_reader *reader, const char *name)
{
    const net_origin origin = fmt_at_line(reader, 0);
    net_text stem = {0};
    net_text_printable(&stem, name ? name : fmt_base_name(origin.file));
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

void fmt_close_case(const fmt_reader *reader)
{
    if (reader->loader->case_owner == reader)
        reader->loader->case_owner = NULL;
}

void fmt_refuse_if_open(fmt_reader *reader, size_t line)
{
    if (reader->open_guard)
        fmt_abandon(reader, line,
                    "the stream was cut short: it begins on line %zu and has no \"end %s\"; did "
                    "an earlier command fail?",
                    reader->open_guard, FMT_GUARD_NAME);
}

void fmt_begin(fmt_reader *reader, size_t line, const char *name, const char *version)
{
    fmt_refuse_if_open(reader, line);
    fmt_close_case(reader);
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
    fmt_close_case(reader);
    if (name && strcmp(name, FMT_GUARD_NAME) == 0)
        reader->open_guard = 0;
    else if (name && strcmp(name, "case") != 0)
        fmt_fault(reader, line, "expected \"end\" or \"end %s\"", FMT_GUARD_NAME);
}

void fmt_put_path(net_text *out, const char *mentioner, const char *path)
{
    if (*path != '/')
        net_text_bytes(out, mentioner, (size_t)(fmt_base_name(mentioner) - mentioner));
    if (!out->length && strcmp(path, FMT_STANDARD_INPUT) == 0)
        net_text_add(out, "./");
    net_text_add(out, path);
}
