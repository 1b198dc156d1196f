/* Rules on values, and changes since a baseline. */
#include <string.h>

#include "study.h"

net_status fmt_study_add_rule(fmt_study *study, const char *text, net_diag *diag)
{
    const char *sign = strpbrk(strrchr(text, ']') ? strrchr(text, ']') : text, "<>");
    if (!sign)
        return net_error(
            diag, NET_NOWHERE,
            "--fail-if '%s': write a rule as 'link.utilization>80%%', with >, >=, < or <=", text);
    fmt_rule rule = {.above = *sign == '>', .or_equal = sign[1] == '='};
    net_status status =
        fmt_parse_selector(study, text, (size_t)(sign - text), &rule.selector, diag);
    if (status != NET_OK)
        return status;
    const char *limit = sign + 1 + rule.or_equal;
    const net_dimension dimension = net_key_info(NET_RESULT, rule.selector.metric)->dimension;
    net_quantity quantity = {0};
    net_text why = {0};
    if (!net_evaluate(limit, dimension, NULL, &quantity, &why))
        status = net_error(diag, NET_NOWHERE, "--fail-if '%s': %s", text,
                           rule.selector.metric == NET_KEY_HEADROOM
                               ? "headroom is a factor; for 20% of growth write 1.2"
                               : net_text_string(&why));
    else if (dimension == NET_RATIO && !quantity.percent && quantity.value > 2)
        status = net_error(diag, NET_NOWHERE, "--fail-if '%s': for a percentage write %s%%", text,
                           limit);
    net_text_free(&why);
    rule.limit = quantity.value;
    return status != NET_OK || NET_PUSH(study->rules, rule) ? status : NET_NO_MEMORY;
}

/* A link with traffic has these unless its capacity, or enough of its history, is unknown. */
static bool is_owed(net_key metric, const net_record *result)
{
    const bool of_history = metric == NET_KEY_UTILIZATION_P95 ||
                            metric == NET_KEY_PEAK_UTILIZATION || metric == NET_KEY_TIME_ABOVE ||
                            metric == NET_KEY_DAYS_LEFT || metric == NET_KEY_GROWTH;
    return net_result_subject(result) == NET_OF_LINK &&
           net_result_get(result, NET_KEY_LOAD).value > 0 &&
           (metric == NET_KEY_UTILIZATION ||
            (of_history && net_result_method(result) == NET_METHOD_MEASURED));
}

/* Traffic that was misread must not pass for an empty network. */
static bool is_idle(const net_model *model, const net_record *result)
{
    if (!net_model_count(model, NET_LINK) || net_model_count(model, NET_DEMAND))
        return false;
    const net_method method = net_result_method(result);
    return method != NET_METHOD_COUNT && net_method_info(method)->level == NET_FEATURE_NONE &&
           method != NET_METHOD_GRAPH && method != NET_METHOD_PATHS &&
           method != NET_METHOD_K_SHORTEST;
}

net_status fmt_check_rules(fmt_study *study, const net_model *model, net_diag *diag)
{
    if ((study->rules.count || study->baseline) && net_results_stale(model))
        return net_error(diag, NET_NOWHERE,
                         "the results are out of date, so they cannot be checked");
    for (fmt_rule *r = study->rules.items; r < NET_END(study->rules); r++) {
        bool matched = false;
        for (size_t i = 0; i < net_model_count(model, NET_RESULT); i++) {
            const net_record *result = net_model_record(model, NET_RESULT, i);
            const double value = fmt_select(&r->selector, result).value;
            const double excess = value == r->limit ? 0
                                  : r->above        ? value - r->limit
                                                    : r->limit - value;
            if (!isnan(value) && is_idle(model, result))
                return net_error(diag, NET_NOWHERE,
                                 "--fail-if '%s': the model has no demands, so this cannot trip; "
                                 "nettopo says what each file is taken for",
                                 r->selector.text);
            matched |= !isnan(value);
            if (isnan(value) && !r->unchecked && fmt_selects(&r->selector, result) &&
                is_owed(r->selector.metric, result))
                r->unchecked = net_arena_copy(&study->arena, result->name);
            if (!(excess > 0 || (excess == 0 && r->or_equal)))
                continue;
            r->trips++;
            fmt_add_notice(
                study, &study->trips, model, result,
                (fmt_notice){.why = r->selector.text,
                             .dimension = net_key_info(NET_RESULT, r->selector.metric)->dimension,
                             .value = value,
                             .gravity = excess / fmax(fabs(r->limit), 1e-300)});
        }
        r->selector.matched += matched;
    }
    return NET_OK;
}

/* The schema lists the metrics that describe a run, and not the network, from `seed` on. */
static bool is_compared(const net_key_spec *spec)
{
    return spec->type == NET_TYPE_METRIC && spec < net_key_info(NET_RESULT, NET_KEY_SEED) &&
           spec->key != NET_KEY_UNSETTLED;
}

typedef struct comparison {
    fmt_study *study;
    const net_model *model;
    double widening;
    bool random[NET_METHOD_COUNT + 1];
} comparison;

/* Intervals are widened so that a false alarm anywhere is as rare as one interval's missing. */
static void weigh_noise(comparison *c, const net_model *model)
{
    double intervals = 1;
    for (size_t i = 0; i < net_model_count(model, NET_RESULT); i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        for (uint32_t f = 0; f < result->field_count; f++)
            intervals += strchr(result->fields[f].text, '(') != NULL;
    }
    for (size_t i = 0; i < net_model_count(model, NET_RESULT); i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        const double confidence = net_result_get(result, NET_KEY_CONFIDENCE).value;
        if (!net_record_text(result, NET_KEY_PRECISION) || !(confidence > 0 && confidence < 1))
            continue;
        const double runs = net_result_get(result, NET_KEY_REPLICATIONS).value;
        c->random[net_result_method(result)] = true;
        c->widening = fmax(c->widening, net_joint_widening(confidence, runs, intervals));
    }
}

/* Returns whether it was compared. A random figure without an interval cannot be told from noise.
 */
static bool compare_metric(const comparison *c, const net_record *old, const net_record *now,
                           net_key metric)
{
    const net_record *either = now ? now : old;
    const net_key_spec *spec = net_key_info(NET_RESULT, metric);
    if (!is_compared(spec))
        return false;
    const net_estimate a = net_result_get(old, metric);
    const net_estimate b = net_result_get(now, metric);
    const double gap = a.value == b.value ? 0 : fabs(b.value - a.value);
    const double noise = c->widening * hypot(a.hi - a.value, b.hi - b.value);
    const bool flagged = metric == NET_KEY_UNSTABLE || metric == NET_KEY_UNROUTED || !old || !now;
    const bool noisy =
        c->random[net_result_method(either)] && !flagged && !isinf(gap) && !(gap > noise);
    if (!noisy && (isnan(gap) || isinf(gap) || gap > c->study->tolerance * fabs(a.value)))
        fmt_add_notice(c->study, &c->study->changes, c->model, either,
                       (fmt_notice){.why = net_key_name(metric),
                                    .dimension = spec->dimension,
                                    .before = a.value,
                                    .value = b.value,
                                    .gravity = fmin(1, gap / fmax(fabs(a.value), fabs(b.value)))});
    return true;
}

/* A result that is new or gone counts once. */
static void compare_models(fmt_study *study, const net_model *old, const net_model *now)
{
    comparison c = {study, now, 1, {false}};
    weigh_noise(&c, old);
    weigh_noise(&c, now);
    for (int backwards = 0; backwards < 2; backwards++)
        for (size_t i = 0; i < net_model_count(backwards ? old : now, NET_RESULT); i++) {
            const net_record *own = net_model_record(backwards ? old : now, NET_RESULT, i);
            const net_record *other = net_model_find_result(backwards ? now : old, own);
            const net_method method = net_result_method(own);
            for (uint32_t f = 0; net_result_subject(own) != NET_OF_FORECAST && f < own->field_count;
                 f++) {
                if (backwards && other && net_record_text(other, own->fields[f].key))
                    continue;
                const bool compared = compare_metric(&c, backwards ? own : other,
                                                     backwards ? other : own, own->fields[f].key);
                study->compared += compared && other && method != NET_METHOD_COUNT;
                if (compared && !other)
                    break;
            }
        }
}

net_status fmt_check_baseline(fmt_study *study, const net_model *model, net_diag *diag)
{
    const fmt_source *old = study->baseline;
    const net_record *heading = net_case_heading(model);
    const net_id id = heading ? fmt_spool_find(old->cases, heading->name) : NET_NONE;
    if (!study->baseline_seen &&
        !(study->baseline_seen = NET_NEW(&study->arena, bool, fmt_spool_count(old->cases))))
        return NET_NO_MEMORY;
    if (!heading)
        compare_models(study, old->base, model);
    else if (id == NET_NONE)
        fmt_add_notice(study, &study->changes, NULL, heading,
                       (fmt_notice){.why = "cases", .before = NAN, .value = 1, .gravity = 1});
    if (id == NET_NONE)
        return NET_OK;
    net_model *before = NULL;
    const net_status status = fmt_spool_load(old->cases, id, old->base, &before, diag);
    if (status == NET_OK)
        compare_models(study, before, model);
    study->baseline_seen[id] = true;
    net_model_free(before);
    return status;
}

net_status fmt_finish_baseline(fmt_study *study, net_diag *diag)
{
    const fmt_source *old = study->baseline;
    if (!study->compared)
        return net_error(
            diag, NET_NOWHERE,
            "--baseline: it has no result in common with these; cases are matched by name");
    net_status status = NET_OK;
    for (size_t i = 0; status == NET_OK && !study->one_case && i < fmt_spool_count(old->cases);
         i++) {
        net_model *gone = NULL;
        if (!study->baseline_seen[i] &&
            (status = fmt_spool_load(old->cases, i, old->base, &gone, diag)) == NET_OK)
            fmt_add_notice(study, &study->changes, NULL, net_case_heading(gone),
                           (fmt_notice){.why = "cases", .before = 1, .value = NAN, .gravity = 1});
        net_model_free(gone);
    }
    return status;
}
