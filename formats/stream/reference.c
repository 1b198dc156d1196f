/* The reference manual, made from the schema so that the two cannot differ. */
#include <string.h>
#include <trunkline/results.h>

#include "stream.h"

static void put_type(net_text *out, const net_key_spec *spec)
{
    static const char *const names[] = {[NET_TYPE_NUMBER] = "number",
                                        [NET_TYPE_DISTRIBUTION] = "distribution",
                                        [NET_TYPE_LIST] = "list",
                                        [NET_TYPE_TEXT] = "text",
                                        [NET_TYPE_METRIC] = "metric"};
    if (spec->choices) {
        net_text_char(out, '`');
        for (const char *at = spec->choices; *at; at++)
            if (*at == '|')
                net_text_add(out, "`, `");
            else
                net_text_char(out, *at);
        net_text_char(out, '`');
    } else {
        net_text_add(out, spec->type == NET_TYPE_REFERENCE ? net_kind_name(spec->target)
                                                           : names[spec->type]);
    }
    if (*net_dimension_unit(spec->dimension))
        net_text_printf(out, ", %s", net_dimension_unit(spec->dimension));
}

void fmt_write_reference(net_text *out)
{
    net_text_add(out, "# Reference\n\nEvery record, key, metric and method. `nettopo --reference` "
                      "prints this page;\n[format.md](format.md) explains the syntax.\n");
    for (net_kind kind = 0; kind < NET_KIND_COUNT; kind++) {
        const net_kind_spec *info = net_kind_info(kind);
        net_text_printf(out,
                        "\n## %s\n\n%s\n\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n",
                        info->name, info->meaning);
        for (const net_key_spec *spec = info->keys; spec < info->keys + info->key_count; spec++) {
            net_text_printf(out, "| `%s` | ", net_key_name(spec->key));
            put_type(out, spec);
            if (spec->fallback)
                net_text_printf(out, " | `%s` | %s |\n", spec->fallback, spec->meaning);
            else
                net_text_printf(out, " | %s| %s |\n", spec->required ? "required " : "",
                                spec->meaning);
        }
    }
    net_text_add(
        out, "\n## Methods\n\n| `by` | `method` | Nature | What it does |\n|---|---|---|---|\n");
    for (net_method method = 0; method < NET_METHOD_COUNT; method++) {
        const net_method_spec *info = net_method_info(method);
        net_text_printf(out, "| %s | `%s` | %s | %s |\n", info->by, info->name,
                        net_nature_name(info->nature), info->meaning);
    }
}
