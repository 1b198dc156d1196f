#include "table.h"

#include <string.h>

#include "formats/io/escape.h"

enum { IDENTITY_COLUMNS = 8, JSON = 0 };

static const char *const columns[] = {"case", "by",    "method", "of",    "name", "from",
                                      "to",   "class", "metric", "value", "lo",   "hi"};

static void put_header(fmt_buffer *out, char separator)
{
    for (size_t i = 0; i < NET_COUNT(columns); i++) {
        net_text_add(&out->text, columns[i]);
        net_text_char(&out->text, (char)(i + 1 < NET_COUNT(columns) ? separator : '\n'));
    }
}

/* The start of every row of one result. */
static void put_identity(net_text *out, const net_record *heading, const net_record *result,
                         char separator)
{
    const char *const cells[IDENTITY_COLUMNS] = {heading ? heading->name : NULL,
                                                 net_record_text(result, NET_KEY_BY),
                                                 net_record_text(result, NET_KEY_METHOD),
                                                 net_record_text(result, NET_KEY_OF),
                                                 result->name,
                                                 net_record_text(result, NET_KEY_FROM),
                                                 net_record_text(result, NET_KEY_TO),
                                                 net_record_text(result, NET_KEY_CLASS)};
    if (separator == JSON)
        net_text_add(out, ",\n{");
    for (size_t i = 0; i < IDENTITY_COLUMNS; i++) {
        if (separator != JSON) {
            fmt_put_cell(out, cells[i] ? cells[i] : "", separator);
            net_text_char(out, separator);
        } else if (cells[i]) {
            fmt_put_quoted(out, columns[i]);
            net_text_char(out, ':');
            fmt_put_quoted(out, cells[i]);
            net_text_char(out, ',');
        }
    }
}

/* JSON has no infinity, so there it is the string "inf". */
static void put_json_number(net_text *out, const char *label, double value)
{
    if (isnan(value))
        return;
    net_text_add(out, label);
    if (isinf(value))
        fmt_put_quoted(out, net_format_exact(value).text);
    else
        net_text_add(out, net_format_exact(value).text);
}

static void put_json_field(net_text *out, const net_field *field, net_type type, net_text *scratch)
{
    net_estimate estimate;
    net_text_add(out, "\"metric\":");
    fmt_put_quoted(out, net_key_name(field->key));
    if (type == NET_TYPE_METRIC && net_estimate_parse(field->text, &estimate)) {
        put_json_number(out, ",\"value\":", estimate.value);
        put_json_number(out, ",\"lo\":", estimate.lo);
        put_json_number(out, ",\"hi\":", estimate.hi);
    } else if (type == NET_TYPE_LIST) {
        net_text_add(out, ",\"names\":[");
        for (const char *list = field->text; net_list_next(&list, scratch);) {
            fmt_put_quoted(out, net_text_string(scratch));
            net_text_char(out, list ? ',' : ']');
        }
    } else {
        net_text_add(out, ",\"text\":");
        fmt_put_quoted(out, field->text);
    }
    net_text_char(out, '}');
}

/* The value column holds only numbers, so that it loads as numbers. A finding that is a name goes
 * into the metric column, after a colon, with the value 1. */
static void put_cells(net_text *out, const net_field *field, net_type type, char separator,
                      net_text *scratch)
{
    net_estimate estimate;
    if (type == NET_TYPE_METRIC && net_estimate_parse(field->text, &estimate)) {
        net_text_add(out, net_key_name(field->key));
    } else {
        net_text_truncate(scratch, 0);
        net_text_printf(scratch, "%s:", net_key_name(field->key));
        for (const char *at = field->text; *at; at++)
            net_text_char(scratch, (char)(*at == NET_LIST_SEPARATOR ? ',' : *at));
        fmt_put_cell(out, net_text_string(scratch), separator);
        estimate = net_point(1);
    }
    const double numbers[] = {estimate.value, estimate.lo, estimate.hi};
    for (size_t i = 0; i < NET_COUNT(numbers); i++) {
        net_text_char(out, separator);
        if (!isnan(numbers[i]))
            net_text_add(out, net_format_exact(numbers[i]).text);
    }
    net_text_char(out, '\n');
}

static void put_rows(fmt_buffer *out, const net_model *model, char separator)
{
    net_text identity = {0};
    net_text scratch = {0};
    for (size_t i = 0; i < net_model_count(model, NET_RESULT); i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        net_text_truncate(&identity, 0);
        put_identity(&identity, net_case_heading(model), result, separator);
        for (const net_field *f = result->fields; f < result->fields + result->field_count; f++) {
            if (net_key_identifies(f->key) || f->key == NET_KEY_MODEL ||
                f->key == NET_KEY_REPLICATES)
                continue;
            const net_type type = net_key_info(NET_RESULT, f->key)->type;
            net_text_bytes(&out->text, identity.data, identity.length);
            if (separator == JSON)
                put_json_field(&out->text, f, type, &scratch);
            else
                put_cells(&out->text, f, type, separator, &scratch);
        }
        out->text.failed |= identity.failed || scratch.failed;
        fmt_buffer_relieve(out);
    }
    net_text_free(&identity);
    net_text_free(&scratch);
}

void fmt_tsv_open(fmt_buffer *out)
{
    put_header(out, '\t');
}

void fmt_tsv_model(fmt_buffer *out, const net_model *model)
{
    put_rows(out, model, '\t');
}

void fmt_csv_open(fmt_buffer *out)
{
    put_header(out, ',');
}

void fmt_csv_model(fmt_buffer *out, const net_model *model)
{
    put_rows(out, model, ',');
}

/* Cases are rendered apart, so none knows whether its row is the first. Every row starts with a
 * comma, and the buffer leaves out the first. */
void fmt_json_open(fmt_buffer *out)
{
    net_text_char(&out->text, '[');
    fmt_buffer_flush(out);
    out->skip = 1;
}

void fmt_json_model(fmt_buffer *out, const net_model *model)
{
    put_rows(out, model, JSON);
}

void fmt_json_close(fmt_buffer *out)
{
    fmt_buffer_flush(out);
    out->skip = 0;
    net_text_add(&out->text, "\n]\n");
}
