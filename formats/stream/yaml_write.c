/* Writes the records as a YAML list, one flow mapping a line. */
#include <string.h>
#include <strings.h>
#include <yaml.h>

#include "stream.h"

typedef struct emitter {
    yaml_emitter_t yaml;
    yaml_event_t event;
    bool ok;
} emitter;

static int append(void *data, unsigned char *bytes, size_t size)
{
    fmt_buffer *out = data;
    net_text_bytes(&out->text, (const char *)bytes, size);
    fmt_buffer_relieve(out);
    return !out->text.failed;
}

/* `made` is the outcome of initialising e->event. */
static void emit(emitter *e, int made)
{
    if (made && !e->ok)
        yaml_event_delete(&e->event);
    e->ok = e->ok && made && yaml_emitter_emit(&e->yaml, &e->event);
}

/* Other YAML readers would take a bare NO for false, and 1.10 for a number. */
static bool reads_as_text(const char *text)
{
    static const char *const words[] = {"y",   "n",    "yes",   "no",  "on",
                                        "off", "true", "false", "null"};
    for (size_t i = 0; i < NET_COUNT(words); i++)
        if (strcasecmp(text, words[i]) == 0)
            return false;
    return (*text | 0x20) >= 'a' && (*text | 0x20) <= 'z';
}

static void put_scalar(emitter *e, const char *text, bool is_name)
{
    const bool quoted = !*text || (is_name && !reads_as_text(text));
    emit(e, yaml_scalar_event_initialize(
                &e->event, NULL, NULL, (const yaml_char_t *)text, (int)strlen(text), 1, 1,
                quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_ANY_SCALAR_STYLE));
}

static void put_list(emitter *e, const char *list)
{
    net_text item = {0};
    emit(e,
         yaml_sequence_start_event_initialize(&e->event, NULL, NULL, 1, YAML_FLOW_SEQUENCE_STYLE));
    for (list = *list ? list : NULL; net_list_next(&list, &item);)
        put_scalar(e, net_text_string(&item), true);
    emit(e, yaml_sequence_end_event_initialize(&e->event));
    e->ok &= !item.failed;
    net_text_free(&item);
}

static void put_statement(emitter *e, net_statement statement)
{
    const net_record *record = statement.record;
    emit(e, yaml_mapping_start_event_initialize(&e->event, NULL, NULL, 1, YAML_FLOW_MAPPING_STYLE));
    put_scalar(e, statement.verb == NET_ADD ? "kind" : fmt_verb_name(statement.verb), false);
    put_scalar(e, net_kind_name(record->kind), false);
    put_scalar(e, "name", false);
    put_scalar(e, record->name, true);
    for (const net_field *f = record->fields; f < record->fields + record->field_count; f++) {
        const net_type type = net_key_info(record->kind, f->key)->type;
        put_scalar(e, net_key_name(f->key), true);
        if (type == NET_TYPE_LIST)
            put_list(e, f->text);
        else
            put_scalar(e, f->text, type == NET_TYPE_REFERENCE || type == NET_TYPE_TEXT);
    }
    emit(e, yaml_mapping_end_event_initialize(&e->event));
}

void fmt_yaml_open(fmt_buffer *out)
{
    net_text_add(&out->text, "- {begin: " FMT_GUARD_NAME ", version: " FMT_STREAM_VERSION "}\n");
}

/* Each model is emitted as a list of its own; written one after another, they read as one. */
void fmt_yaml_model(fmt_buffer *out, const net_model *model)
{
    fmt_position position = {0};
    net_statement statement;
    if (!fmt_next_statement(model, &position, &statement))
        return;
    emitter e = {.ok = true};
    if (!yaml_emitter_initialize(&e.yaml)) {
        out->text.failed = true;
        return;
    }
    yaml_emitter_set_output(&e.yaml, append, out);
    yaml_emitter_set_unicode(&e.yaml, 1);
    yaml_emitter_set_width(&e.yaml, -1);
    emit(&e, yaml_stream_start_event_initialize(&e.event, YAML_UTF8_ENCODING));
    emit(&e, yaml_document_start_event_initialize(&e.event, NULL, NULL, NULL, 1));
    emit(&e,
         yaml_sequence_start_event_initialize(&e.event, NULL, NULL, 1, YAML_BLOCK_SEQUENCE_STYLE));
    do
        put_statement(&e, statement);
    while (e.ok && fmt_next_statement(model, &position, &statement));
    emit(&e, yaml_sequence_end_event_initialize(&e.event));
    emit(&e, yaml_document_end_event_initialize(&e.event, 1));
    emit(&e, yaml_stream_end_event_initialize(&e.event));
    out->text.failed |= !e.ok;
    yaml_emitter_delete(&e.yaml);
}

void fmt_yaml_close(fmt_buffer *out)
{
    net_text_add(&out->text, "- {end: " FMT_GUARD_NAME "}\n");
}
