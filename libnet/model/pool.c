#include <trunkline/pool.h>

#include <stdlib.h>

#include "writing.h"

#define CONFIDENCE 0.95

struct neti_pooled {
    net_ratio mean;
    double sum, most;
};

static net_id find_figure(net_pool *pool, const net_record *result, net_key metric)
{
    net_text key = {0};
    net_text_printf(&key, "%s\n%s", result->name, net_key_name(metric));
    for (net_key k = 0; k < NET_KEY_COUNT; k++)
        if (net_key_identifies(k) && net_record_text(result, k))
            net_text_printf(&key, "\n%s=%s", net_key_name(k), net_record_text(result, k));
    const net_id id = key.failed ? NET_NONE : net_names_add(&pool->keys, key.data);
    net_text_free(&key);
    return id != pool->figures.count ||
                   NET_PUSH(pool->figures, (struct neti_pooled){.most = -HUGE_VAL})
               ? id
               : NET_NONE;
}

static bool is_simulated(const net_record *result)
{
    const net_method method = net_result_method(result);
    return method != NET_METHOD_COUNT && net_method_info(method)->nature == NET_SIMULATED;
}

net_status net_pool_add(net_pool *pool, const net_model *model, net_diag *diag)
{
    net_status status = pool->results || (pool->results = net_model_new()) ? NET_OK : NET_NO_MEMORY;
    bool simulated = false;
    for (size_t i = 0; status == NET_OK && i < net_model_count(model, NET_RESULT); i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        simulated |= is_simulated(result);
        if (net_record_text(result, NET_KEY_DEADLOCK_TIME))
            return net_record_error(diag, net_case_heading(model), NET_KEY_COUNT,
                                    "it deadlocked, so there are no averages to pool");
        if (!net_model_find_result(pool->results, result))
            status = net_model_apply(pool->results, NET_ADD, result, diag);
        for (uint32_t f = 0; is_simulated(result) && f < result->field_count; f++) {
            const net_key metric = result->fields[f].key;
            if (net_key_info(NET_RESULT, metric)->type != NET_TYPE_METRIC)
                continue;
            const net_id id = find_figure(pool, result, metric);
            const double value = net_result_get(result, metric).value;
            if (id == NET_NONE)
                return NET_NO_MEMORY;
            net_ratio_add(&pool->figures.items[id].mean, value, 1);
            pool->figures.items[id].sum += value;
            pool->figures.items[id].most = fmax(pool->figures.items[id].most, value);
        }
    }
    pool->runs++;
    return status != NET_OK || simulated
               ? status
               : net_record_error(diag, net_case_heading(model), NET_KEY_COUNT,
                                  "it has not been simulated");
}

static bool is_among(net_key key, const net_key *keys, size_t count)
{
    while (count && keys[count - 1] != key)
        count--;
    return count > 0;
}

/* NaN for a mean that some run lacks. */
static net_estimate pooled(const net_pool *pool, const struct neti_pooled *figure, net_key metric)
{
    static const net_key summed[] = {NET_KEY_EVENTS,           NET_KEY_REPLICATIONS,
                                     NET_KEY_MESSAGES_OFFERED, NET_KEY_MESSAGES_DELIVERED,
                                     NET_KEY_MESSAGES_DROPPED, NET_KEY_MESSAGES_IN_FLIGHT,
                                     NET_KEY_BITS_OFFERED,     NET_KEY_BITS_DELIVERED,
                                     NET_KEY_BITS_LOST,        NET_KEY_BITS_IN_FLIGHT};
    static const net_key greatest[] = {NET_KEY_UNSTABLE,     NET_KEY_UNSETTLED,  NET_KEY_PARTIAL,
                                       NET_KEY_RESPONSE_MAX, NET_KEY_LENGTH_MAX, NET_KEY_PEAK_LOAD,
                                       NET_KEY_PEAK_BACKLOG, NET_KEY_DURATION,   NET_KEY_WARMUP,
                                       NET_KEY_RESOLUTION,   NET_KEY_OFFERED,    NET_KEY_UNROUTED};
    if (is_among(metric, summed, NET_COUNT(summed)))
        return net_point(figure->sum);
    if (is_among(metric, greatest, NET_COUNT(greatest)) || isinf(figure->most))
        return net_point(figure->most);
    if (metric == NET_KEY_CONFIDENCE || metric == NET_KEY_PRECISION ||
        figure->mean.count < pool->runs)
        return net_point(metric == NET_KEY_CONFIDENCE ? CONFIDENCE : (double)NAN);
    return net_ratio_estimate(&figure->mean, net_student_t(CONFIDENCE, pool->runs - 1));
}

static void pool_metrics(net_pool *pool, const net_record *result, neti_results *out)
{
    static const net_key flags[] = {NET_KEY_UNSTABLE, NET_KEY_UNSETTLED, NET_KEY_PARTIAL};
    for (size_t f = 0; f < result->field_count + NET_COUNT(flags); f++) {
        const net_key key =
            f < result->field_count ? result->fields[f].key : flags[f - result->field_count];
        const bool averaged = is_simulated(result) &&
                              net_key_info(NET_RESULT, key)->type == NET_TYPE_METRIC &&
                              key != NET_KEY_SEED;
        const net_id id = averaged ? find_figure(pool, result, key) : NET_NONE;
        if (averaged && id == NET_NONE)
            out->status = NET_NO_MEMORY;
        else if (averaged && pool->figures.items[id].mean.count)
            neti_result_estimate(out, key, pooled(pool, &pool->figures.items[id], key));
        else if (!averaged && f < result->field_count && key != NET_KEY_REPLICATES)
            neti_result_text(out, key, result->fields[f].text);
    }
}

net_status net_pool_write(net_pool *pool, net_model *model, net_diag *diag)
{
    neti_results out = {
        .model = model, .diag = diag, .status = net_model_drop_results(model, NULL, NULL)};
    for (size_t i = 0; pool->results && i < net_model_count(pool->results, NET_RESULT); i++) {
        const net_record *result = net_model_record(pool->results, NET_RESULT, i);
        net_draft_start(&out.draft, NET_RESULT, result->name, result->origin);
        pool_metrics(pool, result, &out);
        out.pending = true;
        neti_results_close(&out);
    }
    return out.status;
}

void net_pool_free(net_pool *pool)
{
    net_model_free(pool->results);
    net_names_free(&pool->keys);
    free(pool->figures.items);
}
