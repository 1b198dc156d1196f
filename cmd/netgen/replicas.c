/* Replicas of a model, and the pooling of their results. */
#include <string.h>
#include <trunkline/pool.h>

#include "netgen.h"

typedef struct settings {
    cmd_filter filter;
    size_t count;
} settings;

static net_status emit_replicas(const cmd_filter *filter, const cmd_unit *unit)
{
    const size_t count = ((const settings *)filter)->count;
    net_text name = {0};
    net_status status = NET_OK;
    if (net_case_heading(unit->model) &&
        net_record_text(net_case_heading(unit->model), NET_KEY_REPLICA))
        return net_error(unit->diag, NET_NOWHERE, "the cases are replicas already");
    for (size_t i = 1; status == NET_OK && i <= count; i++) {
        const net_digits number = net_format_result((double)i);
        const net_digits all = net_format_result((double)count);
        const net_field fields[] = {{NET_KEY_REPLICA, number.text}, {NET_KEY_REPLICAS, all.text}};
        net_model *made = NULL;
        net_text_truncate(&name, 0);
        net_text_printf(&name, "replica=%zu", i);
        status = net_case_within(unit->model, net_text_string(&name), fields, NET_COUNT(fields),
                                 &made, unit->diag);
        status = cmd_emit_checked(unit, made, status);
    }
    net_text_free(&name);
    return status;
}

int cmd_make_replicas(cmd_args *args)
{
    double count = 0;
    if (args->operands.count < 2 || !net_parse_number(args->operands.items[1], &count) ||
        net_range_violation(NET_COUNTING, count) || count < 2 || count > NET_MOST_REPLICATIONS)
        cmd_usage_error(args, "replicate needs a number of replicas, from 2 to %d",
                        NET_MOST_REPLICATIONS);
    settings s = {.filter = {.derive = emit_replicas, .first_file = 2},
                  .count = args->status == NET_OK ? (size_t)count : 0};
    return cmd_run(&s.filter, args);
}

/* Writes the case that the replicas were made of, with their pooled results. */
static net_status respool(fmt_source *source, fmt_spool *pooled, net_model *first, net_pool *pool,
                          net_diag *diag)
{
    const net_record *heading = net_case_heading(first);
    const char *suffix = strrchr(heading->name, '/');
    net_status status = net_pool_write(pool, suffix ? first : source->base, diag);
    if (status != NET_OK || !suffix)
        return status;
    net_text name = {0};
    net_text_bytes(&name, heading->name, (size_t)(suffix - heading->name));
    const net_field time = {NET_KEY_TIME, net_record_text(heading, NET_KEY_TIME)};
    status = name.failed ? NET_NO_MEMORY
                         : fmt_spool_add(pooled, NET_ADD,
                                         &(net_record){NET_CASE, time.text != NULL, name.data,
                                                       &time, heading->origin, NULL},
                                         diag);
    size_t count = 0;
    const net_statement *amendments = net_case_amendments(first, &count);
    for (size_t i = 0; status == NET_OK && i < count; i++)
        status = fmt_spool_add(pooled, amendments[i].verb, amendments[i].record, diag);
    for (size_t i = 0; status == NET_OK && i < net_model_count(first, NET_RESULT); i++)
        status = fmt_spool_add(pooled, NET_ADD, net_model_record(first, NET_RESULT, i), diag);
    net_text_free(&name);
    return status;
}

static double key_number(const net_model *model, net_key key)
{
    const char *text = net_record_text(net_case_heading(model), key);
    double number = NAN;
    return text && net_parse_number(text, &number) ? number : (double)NAN;
}

/* The first replica stands for the group, and the others are found by their names. */
static net_status pool_group(fmt_source *source, fmt_spool *pooled, net_model *first, size_t *used,
                             net_diag *diag)
{
    const char *own = net_case_heading(first)->name;
    net_pool pool = {0};
    net_text name = {0};
    net_status status = NET_OK;
    for (size_t i = 1; status == NET_OK && (double)i <= key_number(first, NET_KEY_REPLICAS);
         i++, ++*used) {
        net_text_truncate(&name, 0);
        net_text_printf(&name, "%.*s%zu", (int)strlen(own) - 1, own, i);
        const net_id id = fmt_spool_find(source->cases, net_text_string(&name));
        net_model *replica = NULL;
        status = id == NET_NONE ? net_error(diag, NET_NOWHERE, "case \"%s\" is missing",
                                            net_text_string(&name))
                                : fmt_spool_load(source->cases, id, source->base, &replica, diag);
        if (status == NET_OK)
            status = net_pool_add(&pool, replica, diag);
        net_model_free(replica);
    }
    if (status == NET_OK)
        status = respool(source, pooled, first, &pool, diag);
    net_pool_free(&pool);
    net_text_free(&name);
    return status;
}

static net_status pool_replicas(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    (void)filter;
    const size_t count = fmt_spool_count(source->cases);
    fmt_spool *pooled = fmt_spool_new();
    size_t used = 0;
    net_status status = pooled ? NET_OK : NET_NO_MEMORY;
    for (size_t i = 0; status == NET_OK && used < count && i < count; i++) {
        net_model *model = NULL;
        status = fmt_spool_load(source->cases, i, source->base, &model, diag);
        if (status == NET_OK && key_number(model, NET_KEY_REPLICA) == 1)
            status = pool_group(source, pooled, model, &used, diag);
        net_model_free(model);
    }
    if (status == NET_OK && (!count || used != count))
        status = net_error(diag, NET_NOWHERE,
                           "pool takes the cases of netgen replicate, all of them and no others");
    if (status == NET_OK)
        status = fmt_spool_finish(pooled, diag);
    fmt_spool_free(status == NET_OK ? source->cases : pooled);
    source->cases = status == NET_OK ? pooled : source->cases;
    return status;
}

int cmd_make_pool(cmd_args *args)
{
    return cmd_run(&(cmd_filter){.edit = pool_replicas, .first_file = 1, .needs_all_shards = true},
                   args);
}
