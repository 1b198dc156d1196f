/* CSV: one table of all records, whose first column gives the kind, or a plain table of one kind.
 */
#include <stdlib.h>
#include <string.h>

#include "export.h"
#include "formats/io/escape.h"

static bool is_evaluated(net_kind kind)
{
    return kind >= NET_NODE && kind <= NET_DEMAND;
}

static void add_column(fmt_export *e, fmt_attributes *columns, fmt_attribute column)
{
    for (size_t i = 0; i < columns->count; i++)
        if (strcmp(columns->items[i].name, column.name) == 0)
            return;
    e->arena.failed |= !NET_PUSH(*columns, column);
}

static void add_columns(fmt_export *e, net_kind kind, fmt_attributes *columns)
{
    fmt_attributes own = is_evaluated(kind) ? fmt_export_columns(e, kind) : (fmt_attributes){0};
    for (size_t i = 0; i < own.count; i++)
        add_column(e, columns, own.items[i]);
    free(own.items);
    for (size_t id = 0; !is_evaluated(kind) && id < net_model_count(e->model, kind); id++) {
        const net_record *record = net_model_record(e->model, kind, id);
        for (const net_field *f = record->fields; f < record->fields + record->field_count; f++)
            add_column(e, columns, (fmt_attribute){.name = net_key_name(f->key), .key = f->key});
    }
}

static void put_evaluated(net_text *out, const fmt_attributes *attributes, const char *column)
{
    for (size_t i = 0; i < attributes->count; i++) {
        const fmt_attribute *a = &attributes->items[i];
        if (strcmp(a->name, column) == 0 && a->type == FMT_NUMBER)
            net_text_add(out, a->text);
        else if (strcmp(a->name, column) == 0)
            fmt_put_cell(out, a->text, ',');
    }
}

static void put_as_written(net_text *out, const net_record *record, net_key key)
{
    const char *text = net_record_text(record, key);
    net_text list = {0};
    if (text && net_key_info(record->kind, key)->type == NET_TYPE_LIST) {
        fmt_put_list(&list, text);
        text = net_text_string(&list);
    }
    fmt_put_cell(out, text ? text : "", ',');
    out->failed |= list.failed;
    net_text_free(&list);
}

static void put_rows(fmt_buffer *buffer, fmt_export *e, net_kind kind,
                     const fmt_attributes *columns)
{
    net_text *out = &buffer->text;
    for (net_id id = 0; id < net_model_count(e->model, kind); id++) {
        const net_record *record = net_model_record(e->model, kind, id);
        const fmt_attributes *attributes =
            is_evaluated(kind) ? fmt_export_attributes(e, kind, id) : NULL;
        if (e->only == NET_KIND_COUNT)
            net_text_printf(out, "%s,", net_kind_name(kind));
        fmt_put_cell(out, record->name, ',');
        for (size_t i = 0; i < columns->count; i++) {
            net_text_char(out, ',');
            if (attributes)
                put_evaluated(out, attributes, columns->items[i].name);
            else
                put_as_written(out, record, columns->items[i].key);
        }
        net_text_char(out, '\n');
        fmt_buffer_relieve(buffer);
    }
}

void fmt_write_records(fmt_buffer *out, fmt_export *export)
{
    const bool all = export->only == NET_KIND_COUNT;
    fmt_attributes columns = {0};
    for (net_kind kind = NET_NODE; kind <= NET_DEMAND; kind++)
        if (all || kind == export->only)
            add_columns(export, kind, &columns);
    for (net_kind kind = 0; all && kind < NET_CASE; kind++)
        if (!is_evaluated(kind))
            add_columns(export, kind, &columns);
    /* A table by itself carries no mark of ours, so its header must leave nothing to be assumed. */
    if (export->only == NET_LINK)
        add_column(export, &columns, (fmt_attribute){.name = "directed", .key = NET_KEY_DIRECTED});
    net_text_add(&out->text, all ? "kind,name" : export->only == NET_LINK ? "link" : "name");
    for (size_t i = 0; i < columns.count; i++) {
        const net_key_spec *spec = all ? NULL : net_key_info(export->only, columns.items[i].key);
        net_text_printf(&out->text, ",%s", columns.items[i].name);
        if (spec && *net_dimension_unit(spec->dimension))
            net_text_printf(&out->text, " (%s)", net_dimension_unit(spec->dimension));
    }
    net_text_char(&out->text, '\n');
    for (net_kind kind = 0; kind < NET_CASE; kind++)
        if (all || kind == export->only)
            put_rows(out, export, kind, &columns);
    free(columns.items);
}
