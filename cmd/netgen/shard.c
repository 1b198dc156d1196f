/* A share of the cases. */
#include <stdio.h>
#include <string.h>

#include "netgen.h"

typedef struct settings {
    cmd_filter filter;
    double part, parts;
} settings;

/* Shards are runs of cases, so that joined in order they keep that of the whole. */
static net_status select_shard(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    const settings *s = (const settings *)filter;
    const size_t count = fmt_spool_count(source->cases);
    if (net_model_count(source->base, NET_SHARD))
        return net_error(diag, NET_NOWHERE, "the input is a shard already");
    if ((double)count < s->parts)
        return net_error(diag, NET_NOWHERE,
                         "%zu case%s cannot make %s shards; netgen sweep, netgen replicate and "
                         "netpath --as-cases make cases",
                         count, net_plural(count), net_format_result(s->parts).text);
    fmt_spool_narrow(source->cases, (size_t)(s->part - 1) * count / (size_t)s->parts,
                     (size_t)s->part * count / (size_t)s->parts);
    net_draft draft;
    const net_digits name = net_format_result(s->part);
    net_draft_start(&draft, NET_SHARD, name.text, NET_NOWHERE);
    net_draft_number(&draft, NET_KEY_OF, s->parts);
    net_draft_number(&draft, NET_KEY_CASES, (double)count);
    net_draft_number(
        &draft, NET_KEY_MODEL,
        (double)((fmt_spool_digest(source->cases) ^ net_model_digest(source->base)) >> 16));
    return net_model_apply(source->base, NET_ADD, &draft.record, diag);
}

int cmd_make_shard(cmd_args *args)
{
    settings s = {.filter = {.edit = select_shard, .first_file = 2}};
    const char *slash =
        args->operands.count > 1 ? net_scan_number(args->operands.items[1], &s.part) : NULL;
    if (!slash || *slash != '/' || !net_parse_number(slash + 1, &s.parts) ||
        net_range_violation(NET_COUNTING, s.part) || net_range_violation(NET_COUNTING, s.parts) ||
        s.part > s.parts)
        cmd_usage_error(args, "write a shard as 2/8, counting from 1");
    return cmd_run(&s.filter, args);
}
