#include "findings.h"

#include <stdlib.h>
#include <string.h>

double fmt_value(const fmt_item *item, fmt_role role, net_key metric)
{
    return net_result_get(item->results[role], metric).value;
}

double fmt_best(const fmt_item *item, net_key metric)
{
    fmt_role role = FMT_ROUTED;
    while (role < FMT_SIMULATED && isnan(fmt_value(item, role, metric)))
        role++;
    const double value = fmt_value(item, role, metric);
    if (item->subject != NET_OF_LINK || (metric != NET_KEY_LOAD && metric != NET_KEY_UTILIZATION))
        return value;
    /* The queueing methods give what a link accepts, which a finite buffer keeps under 100%. */
    const double loss = fmt_value(item, role, NET_KEY_LOSS);
    const double offered = loss > 0 && loss < 1 ? value / (1 - loss) : value;
    return metric == NET_KEY_UTILIZATION && fmt_value(item, role, NET_KEY_UNSTABLE) > 0
               ? fmax(1, offered)
               : offered;
}

double fmt_known(const fmt_item *item, net_key metric)
{
    const double value = fmt_best(item, metric);
    return isnan(value) ? fmt_value(item, FMT_TRACED, metric) : value;
}

bool fmt_is_doubtful(const fmt_item *item)
{
    return !item->results[FMT_ROUTED] && !item->results[FMT_SOLVED] && fmt_is_unsettled(item) &&
           !(fmt_value(item, FMT_SIMULATED, NET_KEY_UNSTABLE) > 0);
}

bool fmt_is_unsettled(const fmt_item *item)
{
    return fmt_value(item, FMT_SIMULATED, NET_KEY_UNSETTLED) > 0;
}

double fmt_experienced(const fmt_item *item, net_key metric)
{
    const double simulated = fmt_value(item, FMT_SIMULATED, metric);
    return isnan(simulated) || fmt_is_unsettled(item) ? fmt_best(item, metric) : simulated;
}

static fmt_role role_of(net_method method)
{
    switch (method) {
    case NET_METHOD_GRAPH:
        return FMT_DESCRIBED;
    case NET_METHOD_ECMP:
    case NET_METHOD_SHORTEST:
        return FMT_ROUTED;
    case NET_METHOD_LINK_FAILURES:
    case NET_METHOD_NODE_FAILURES:
    case NET_METHOD_SRLG_FAILURES:
        return FMT_FAILED;
    case NET_METHOD_PATHS:
    case NET_METHOD_K_SHORTEST:
    case NET_METHOD_MEDIA_PATHS:
        return FMT_TRACED;
    default:
        return net_method_info(method)->nature == NET_SIMULATED ? FMT_SIMULATED : FMT_SOLVED;
    }
}

/* Failures, paths and warnings of different methods are different things, whatever their names. */
static bool is_shared(net_subject subject)
{
    return subject != NET_OF_FAILURE && subject != NET_OF_PATH && subject != NET_OF_WARNING;
}

static fmt_item *find_item(fmt_findings *f, net_index *index, const fmt_item *like)
{
    const net_feature level = net_method_info(like->method)->level;
    if (like->subject == NET_OF_NETWORK && level == NET_FEATURE_NONE)
        return &f->whole;
    const uint64_t hash =
        net_hash(like->name, net_hash(like->from, net_hash(like->class_name, like->subject)));
    size_t cursor = 0;
    for (net_id id;
         is_shared(like->subject) && (id = net_index_next(index, hash, &cursor)) != NET_NONE;) {
        fmt_item *item = &f->items[id];
        if (item->subject == like->subject && net_method_info(item->method)->level == level &&
            (!(level & (NET_FEATURE_FLOW_CONTROL | NET_FEATURE_CHANGES)) ||
             item->method == like->method) &&
            strcmp(item->name, like->name) == 0 && strcmp(item->from, like->from) == 0 &&
            strcmp(item->to, like->to) == 0 && strcmp(item->class_name, like->class_name) == 0)
            return item;
    }
    if (!net_index_add(index, hash, (net_id)f->item_count))
        return NULL;
    f->items[f->item_count] = *like;
    return &f->items[f->item_count++];
}

static double worst_of(const net_record *result)
{
    const double utilization = net_result_get(result, NET_KEY_WORST_UTILIZATION).value;
    return isnan(utilization) ? net_result_get(result, NET_KEY_WORST_LOAD).value : utilization;
}

/* netblock comes before netsolve, which ignores flow control; then exact before approximate, and
 * packets before fluids. */
static int authority(const net_record *result)
{
    const net_method_spec *method = net_method_info(net_result_method(result));
    return 2 * (strcmp(method->by, "netblock") == 0) +
           (method->nature == NET_EXACT || net_result_method(result) == NET_METHOD_PACKET);
}

/* Of two results for one role, the worse failure is shown, and the better solution. */
static bool displaces(const net_record *result, const net_record *held)
{
    return !held || worst_of(result) > worst_of(held) || authority(result) > authority(held);
}

static bool gather_items(fmt_findings *f)
{
    const size_t count = net_model_count(f->model, NET_RESULT);
    f->items = NET_NEW(&f->arena, fmt_item, count);
    net_index index = {0};
    bool ok = f->items != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        const net_record *result = net_model_record(f->model, NET_RESULT, i);
        const fmt_item like = {.subject = net_result_subject(result),
                               .method = net_result_method(result),
                               .name = result->name,
                               .from = net_record_words(result, NET_KEY_FROM),
                               .to = net_record_words(result, NET_KEY_TO),
                               .class_name = net_record_words(result, NET_KEY_CLASS),
                               .arc = NET_NONE};
        if (like.method == NET_METHOD_COUNT) {
            f->unknown++;
            continue;
        }
        f->uses[like.method] = true;
        fmt_item *item = find_item(f, &index, &like);
        ok = item != NULL;
        const fmt_role role = role_of(like.method);
        if (ok && displaces(result, item->results[role]))
            item->results[role] = result;
    }
    net_index_free(&index);
    return ok;
}

static int worst_first(const void *left, const void *right)
{
    const fmt_ranked *a = left;
    const fmt_ranked *b = right;
    if (a->score != b->score)
        return a->score > b->score ? -1 : 1;
    if (a->tiebreak != b->tiebreak)
        return a->tiebreak > b->tiebreak ? -1 : 1;
    return a->item < b->item ? -1 : 1;
}

void fmt_sort_ranking(fmt_ranking *ranking)
{
    net_sort(ranking->items, ranking->count, sizeof(fmt_ranked), worst_first);
}

bool fmt_rank(fmt_ranking *ranking, const fmt_item *item, double score, double tiebreak)
{
    return NET_PUSH(*ranking,
                    (fmt_ranked){item, isnan(score) ? -1 : score, isnan(tiebreak) ? -1 : tiebreak});
}

/* The traffic that a failure cuts off, beyond any that never had a path. */
static double extra_unrouted(const fmt_findings *findings, const fmt_item *failure)
{
    const double intact = fmax(0, fmt_best(&findings->whole, NET_KEY_UNROUTED));
    const double extra = fmt_value(failure, FMT_FAILED, NET_KEY_UNROUTED) - intact;
    return extra > 1e-11 * intact ? extra : 0;
}

static bool rank_queued(fmt_findings *f, const fmt_item *item)
{
    if (item->subject == NET_OF_NETWORK &&
        (!f->queued || fmt_best(item, NET_KEY_UNSTABLE) > 0 ||
         (fmt_judge_queues(f) != FMT_OVERLOADED &&
          fmt_best(item, NET_KEY_MAX_UTILIZATION) > fmt_busiest_queue(f))))
        f->queued = item;
    if (item->subject == NET_OF_CHAIN)
        return fmt_rank(&f->chains, item, fmt_best(item, NET_KEY_RESPONSE), 0);
    return item->subject != (*item->class_name ? NET_OF_NODE : NET_OF_QUEUE) ||
           fmt_rank(&f->queues, item, fmt_best(item, NET_KEY_UTILIZATION),
                    fmt_best(item, NET_KEY_LENGTH));
}

static bool rank_item(fmt_findings *f, fmt_item *item)
{
    if (item->subject == NET_OF_NETWORK && item->method == NET_METHOD_HEADROOM)
        f->misses_targets = !(fmt_best(item, NET_KEY_HEADROOM) >= 1 - 1e-9);
    if (net_method_info(item->method)->level == NET_FEATURE_CIRCUITS) {
        f->calls =
            item->subject == NET_OF_NETWORK || item->subject == NET_OF_GROUP ? item : f->calls;
        return true;
    }
    if (net_method_info(item->method)->level & (NET_FEATURE_FLOW_CONTROL | NET_FEATURE_CELLS)) {
        f->advice = item->subject == NET_OF_NETWORK ? item : f->advice;
        return true;
    }
    if (net_method_info(item->method)->level != NET_FEATURE_NONE)
        return (net_method_info(item->method)->level &
                (NET_FEATURE_EQUATIONS | NET_FEATURE_HISTORY | NET_FEATURE_CHANGES)) ||
               rank_queued(f, item);
    if (item->subject == NET_OF_LINK) {
        item->arc = net_find_arc(&f->network, item->name, item->from);
        const double load = fmt_best(item, NET_KEY_LOAD);
        if (item->results[FMT_FAILED] &&
            !fmt_rank(&f->exposed, item, fmt_value(item, FMT_FAILED, NET_KEY_WORST_UTILIZATION),
                      fmt_value(item, FMT_FAILED, NET_KEY_WORST_LOAD)))
            return false;
        return *item->class_name || isnan(load) ||
               fmt_rank(&f->links, item, fmt_best(item, NET_KEY_UTILIZATION), load);
    }
    if (item->subject == NET_OF_DEMAND) {
        const net_id id = net_model_find(f->model, NET_DEMAND, item->name);
        const double rate = id == NET_NONE ? (double)NAN : f->network.demands[id].rate;
        const double unrouted = fmt_best(item, NET_KEY_UNROUTED);
        /* No path is worse than no end to the queue, and that than loss, and loss than delay. */
        const double loss = fmt_best(item, NET_KEY_LOSS);
        const double delay = fmt_best(item, NET_KEY_DELAY);
        if (unrouted > 0 || isinf(delay))
            return rate == 0 || fmt_rank(&f->demands, item, unrouted > 0 ? 3 : 2, rate);
        return rate == 0 || fmt_rank(&f->demands, item, loss >= FMT_NOTABLE_LOSS ? loss : 0, delay);
    }
    if (item->subject != NET_OF_FAILURE)
        return true;
    const double utilization = fmt_value(item, FMT_FAILED, NET_KEY_MAX_UTILIZATION);
    return fmt_rank(&f->failures, item, extra_unrouted(f, item),
                    isnan(utilization) ? fmt_value(item, FMT_FAILED, NET_KEY_MAX_LOAD)
                                       : utilization);
}

net_status fmt_findings_gather(fmt_findings *findings, const net_model *model, double threshold,
                               net_diag *diag)
{
    fmt_findings *f = findings;
    *f = (fmt_findings){
        .model = model,
        .threshold = threshold,
        .whole = {NET_OF_NETWORK, NET_METHOD_COUNT, "all", "", "", "", {0}, NET_NONE},
        .stale = net_results_stale(model)};
    const net_status status = net_network_build(&f->network, model, diag);
    if (status != NET_OK)
        return status;
    f->changes = !isnan(net_last_change(&f->network));
    bool ok = gather_items(f);
    for (size_t i = 0; ok && i < f->item_count; i++)
        ok = rank_item(f, &f->items[i]);
    fmt_ranking *const rankings[] = {&f->links,    &f->exposed, &f->demands,
                                     &f->failures, &f->queues,  &f->chains};
    for (size_t i = 0; i < NET_COUNT(rankings); i++)
        fmt_sort_ranking(rankings[i]);
    return ok && fmt_compare_methods(f) ? NET_OK : NET_NO_MEMORY;
}

void fmt_findings_free(fmt_findings *findings)
{
    free(findings->links.items);
    free(findings->exposed.items);
    free(findings->demands.items);
    free(findings->failures.items);
    free(findings->queues.items);
    free(findings->chains.items);
    free(findings->comparisons.items);
    net_network_free(&findings->network);
    net_arena_free(&findings->arena);
}
