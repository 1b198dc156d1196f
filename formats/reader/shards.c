/* Joins the shares of a study. */
#include <string.h>
#include <trunkline/complete.h>

#include "source.h"

static double number_of(const char *text)
{
    double number = 0;
    return text && net_parse_number(text, &number) ? number : 0;
}

net_status fmt_source_join_shards(fmt_source *source, bool needed, bool warns, net_diag *diag)
{
    net_model *base = source->base;
    const size_t count = net_model_count(base, NET_SHARD);
    if (!count)
        return NET_OK;
    const net_record *first = net_model_record(base, NET_SHARD, 0);
    const double shards = number_of(net_record_text(first, NET_KEY_OF));
    const double cases = number_of(net_record_text(first, NET_KEY_CASES));
    for (size_t i = 0; i < count; i++) {
        const net_record *shard = net_model_record(base, NET_SHARD, i);
        if (number_of(net_record_text(shard, NET_KEY_OF)) != shards ||
            number_of(net_record_text(shard, NET_KEY_CASES)) != cases ||
            number_of(net_record_text(shard, NET_KEY_MODEL)) !=
                number_of(net_record_text(first, NET_KEY_MODEL)))
            return net_record_error(diag, shard, NET_KEY_COUNT,
                                    "it is of another division or study than shard %s",
                                    first->name);
    }
    size_t missing = 1;
    while (net_model_find(base, NET_SHARD, net_format_result((double)missing).text) != NET_NONE)
        missing++;
    const size_t present = fmt_spool_count(source->cases);
    if ((double)missing > shards && (double)present == cases) {
        const net_status status =
            net_model_apply(base, NET_DROP, &(net_record){.kind = NET_SHARD, .name = "*"}, diag);
        return net_worse(status, net_model_settle(base));
    }
    net_text cause = {0};
    if ((double)missing <= shards)
        net_text_printf(&cause, "shard %zu/%s is missing, and ", missing,
                        net_format_result(shards).text);
    net_text_printf(&cause, "%zu of %s cases are here", present, net_format_result(cases).text);
    const net_status status =
        needed  ? net_error(diag, NET_NOWHERE, "%s", net_text_string(&cause))
        : warns ? net_add_remark(base, "shards", diag, "%s", net_text_string(&cause))
                : NET_OK;
    net_text_free(&cause);
    return status;
}
