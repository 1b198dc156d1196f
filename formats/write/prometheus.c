#include "prometheus.h"

#include <stdlib.h>
#include <string.h>
#include <trunkline/calendar.h>

#include "formats/io/escape.h"

#define PREFIX "trunkline_"

/* Prometheus counts bytes, and has no base unit but the second for a time. */
static double put_name(net_text *out, const net_key_spec *spec)
{
    static const char *const units[] = {[NET_PLAIN] = "",
                                        [NET_RATIO] = "_ratio",
                                        [NET_SECONDS] = "_seconds",
                                        [NET_BITS] = "_bytes",
                                        [NET_BIT_RATE] = "_bytes_per_second",
                                        [NET_PER_SECOND] = "_per_second"};
    const char *name = net_key_name(spec->key);
    const bool days = spec->key == NET_KEY_DAYS_LEFT;
    net_text_printf(out, PREFIX "%s%s",
                    days ? "time_left" : name + (strncmp(name, "bits_", 5) == 0 ? 5 : 0),
                    units[days ? NET_SECONDS : spec->dimension]);
    return days                                                             ? NET_DAY
           : spec->dimension == NET_BITS || spec->dimension == NET_BIT_RATE ? 0.125
                                                                            : 1;
}

static void put_labels(net_text *out, const net_record *heading, const net_record *result)
{
    static const net_key keys[] = {NET_KEY_BY,   NET_KEY_METHOD, NET_KEY_OF,
                                   NET_KEY_FROM, NET_KEY_TO,     NET_KEY_CLASS};
    net_text_add(out, "{name=");
    fmt_put_quoted(out, result->name);
    for (size_t i = 0; i < NET_COUNT(keys); i++)
        if (net_record_text(result, keys[i])) {
            net_text_printf(out, ",%s=", net_key_name(keys[i]));
            fmt_put_quoted(out, net_record_text(result, keys[i]));
        }
    if (heading) {
        net_text_add(out, ",case=");
        fmt_put_quoted(out, heading->name);
    }
}

void fmt_prometheus_model(fmt_buffer *out, const net_model *model)
{
    for (size_t i = 0; i < net_model_count(model, NET_RESULT); i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        for (const net_field *f = result->fields; f < result->fields + result->field_count; f++) {
            const net_key_spec *spec = net_key_info(NET_RESULT, f->key);
            if (spec->type != NET_TYPE_METRIC)
                continue;
            const double value = put_name(&out->text, spec) * net_result_get(result, f->key).value;
            put_labels(&out->text, net_case_heading(model), result);
            net_text_printf(&out->text, "} %s\n",
                            isinf(value) ? "+Inf" : net_format_exact(value).text);
        }
    }
}

static int by_text(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static void put_help(net_text *out, const char *line)
{
    const net_kind_spec *info = net_kind_info(NET_RESULT);
    const size_t length = strcspn(line, "{");
    net_text name = {0};
    for (const net_key_spec *spec = info->keys; spec < info->keys + info->key_count; spec++) {
        net_text_truncate(&name, 0);
        put_name(&name, spec);
        if (spec->type == NET_TYPE_METRIC && name.length == length &&
            memcmp(name.data, line, length) == 0)
            net_text_printf(out, "# HELP %1$s %2$s\n# TYPE %1$s gauge\n", name.data, spec->meaning);
    }
    out->failed |= name.failed;
    net_text_free(&name);
}

void fmt_prometheus_close(fmt_buffer *out)
{
    net_text all = out->text;
    NET_LIST(const char *) lines = {0};
    out->text = (net_text){.failed = all.failed};
    char *rest = NULL;
    for (const char *line = all.length ? strtok_r(all.data, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest))
        out->text.failed |= !NET_PUSH(lines, line);
    net_sort(lines.items, lines.count, sizeof *lines.items, by_text);
    for (size_t i = 0; i < lines.count; i++) {
        if (!i ||
            strncmp(lines.items[i], lines.items[i - 1], strcspn(lines.items[i], "{") + 1) != 0)
            put_help(&out->text, lines.items[i]);
        net_text_printf(&out->text, "%s\n", lines.items[i]);
    }
    free(lines.items);
    net_text_free(&all);
}
