#include "study.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT = 300, MOST_TOLD = 10 };

net_status fmt_parse_selector(fmt_study *study, const char *text, size_t length,
                              fmt_selector *selector, net_diag *diag)
{
    char *copy = net_arena_copy(&study->arena, text);
    if (!copy)
        return NET_NO_MEMORY;
    while (length && text[length - 1] == ' ')
        length--;
    copy[length] = '\0';
    char *dot = strrchr(copy, '.');
    char *bracket = strchr(copy, '[');
    if (!dot || (bracket && (bracket > dot || dot[-1] != ']')))
        return net_error(diag, NET_NOWHERE,
                         "\"%s\": name a metric as link.utilization, or link[par-*].utilization",
                         text);
    *dot = '\0';
    if (bracket)
        *bracket = dot[-1] = '\0';
    *selector =
        (fmt_selector){text, NET_SUBJECT_COUNT, bracket ? bracket + 1 : NULL, NET_KEY_COUNT, 0};
    net_guess subject = {.word = copy};
    for (net_subject s = 0; s < NET_SUBJECT_COUNT; s++) {
        selector->subject = strcmp(copy, net_subject_name(s)) == 0 ? s : selector->subject;
        net_guess_offer(&subject, net_subject_name(s));
    }
    net_guess metric = {.word = dot + 1};
    const net_kind_spec *info = net_kind_info(NET_RESULT);
    for (const net_key_spec *spec = info->keys; spec < info->keys + info->key_count; spec++)
        if (spec->type == NET_TYPE_METRIC) {
            selector->metric =
                strcmp(dot + 1, net_key_name(spec->key)) == 0 ? spec->key : selector->metric;
            net_guess_offer(&metric, net_key_name(spec->key));
        }
    if (selector->subject == NET_SUBJECT_COUNT)
        return net_error(diag, NET_NOWHERE, "\"%s\": no results are of a \"%s\"%s", text, copy,
                         net_guess_hint(&subject).text);
    if (selector->metric == NET_KEY_COUNT)
        return net_error(diag, NET_NOWHERE, "\"%s\": there is no metric \"%s\"%s", text, dot + 1,
                         net_guess_hint(&metric).text);
    return NET_OK;
}

/* Methods that judge these leave them out where they are 0. */
static bool is_zero_if_absent(net_key metric, const net_record *result)
{
    const net_method method = net_result_method(result);
    const net_method_spec *info = method == NET_METHOD_COUNT ? NULL : net_method_info(method);
    if (!info || net_record_text(result, metric) || info->level >= NET_FEATURE_EQUATIONS ||
        method == NET_METHOD_GRAPH)
        return false;
    if (metric == NET_KEY_UNSTABLE)
        return strcmp(info->by, "netpath") != 0 && method != NET_METHOD_DYNAMICS;
    return metric == NET_KEY_UNROUTED ||
           (info->nature == NET_SIMULATED &&
            (metric == NET_KEY_UNSETTLED || metric == NET_KEY_PARTIAL));
}

bool fmt_selects(const fmt_selector *selector, const net_record *result)
{
    const fmt_selector *s = selector;
    return net_result_subject(result) == s->subject &&
           (!s->pattern || strcmp(s->pattern, result->name) == 0 ||
            fnmatch(s->pattern, result->name, 0) == 0);
}

net_estimate fmt_select(const fmt_selector *selector, const net_record *result)
{
    if (!fmt_selects(selector, result))
        return net_point(NAN);
    return is_zero_if_absent(selector->metric, result) ? net_point(0)
                                                       : net_result_get(result, selector->metric);
}

static int gravest_first(const void *left, const void *right)
{
    const fmt_notice *a = left;
    const fmt_notice *b = right;
    if (a->gravity != b->gravity)
        return a->gravity > b->gravity ? -1 : 1;
    const int order = strcmp(a->what, b->what);
    return order                    ? order
           : strcmp(a->why, b->why) ? strcmp(a->why, b->why)
                                    : strcmp(a->method, b->method);
}

static void keep_gravest(fmt_notices *notices)
{
    net_sort(notices->kept.items, notices->kept.count, sizeof(fmt_notice), gravest_first);
    if (notices->kept.count > MOST_KEPT) {
        notices->kept.count = MOST_KEPT;
        notices->least = notices->kept.items[MOST_KEPT - 1].gravity;
    }
}

void fmt_add_notice(fmt_study *study, fmt_notices *notices, const net_model *model,
                    const net_record *result, fmt_notice notice)
{
    static const net_key parts[] = {NET_KEY_FROM, NET_KEY_TO, NET_KEY_CLASS};
    if (notices->count++ >= (size_t)2 * MOST_KEPT && notice.gravity <= notices->least)
        return;
    net_text text = {0};
    net_text_printf(&text, "%s %s",
                    result->kind == NET_CASE ? "case" : net_record_text(result, NET_KEY_OF),
                    result->name);
    for (size_t i = 0; i < NET_COUNT(parts); i++)
        if (net_record_text(result, parts[i]))
            net_text_printf(&text, " %s %s", net_key_name(parts[i]),
                            net_record_text(result, parts[i]));
    if (model && net_case_heading(model))
        net_text_printf(&text, " in case %s", net_case_heading(model)->name);
    notice.what = net_arena_copy(&study->arena, net_text_string(&text));
    notice.method = net_arena_copy(
        &study->arena, result->kind == NET_CASE ? "" : net_record_text(result, NET_KEY_METHOD));
    study->arena.failed |= text.failed || study->arena.failed || !NET_PUSH(notices->kept, notice);
    net_text_free(&text);
    if (notices->kept.count == (size_t)2 * MOST_KEPT)
        keep_gravest(notices);
}

/* From the first method that gives them, which in a pipeline is the routing. */
static void take_loads(fmt_study *study, const net_model *model, double time)
{
    net_method method = NET_METHOD_COUNT;
    net_text name = {0};
    const bool is_forecast =
        net_model_find(model, NET_PARAM, "year") != NET_NONE; /* by netgen grow */
    for (size_t i = 0; !isnan(time) && !is_forecast && i < net_model_count(model, NET_RESULT);
         i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        if (!net_record_text(result, NET_KEY_LOAD) || !net_record_text(result, NET_KEY_FROM) ||
            net_record_text(result, NET_KEY_CLASS) || net_result_subject(result) != NET_OF_LINK ||
            (method != NET_METHOD_COUNT && net_result_method(result) != method))
            continue;
        method = net_result_method(result);
        net_text_truncate(&name, 0);
        net_list_add(&name, result->name);
        net_list_add(&name, net_record_text(result, NET_KEY_FROM));
        const double loss = fmax(0, net_result_get(result, NET_KEY_LOSS).value);
        const fmt_case_load load = {net_names_add(&study->link_names, net_text_string(&name)), time,
                                    net_result_get(result, NET_KEY_LOAD).value /
                                        (loss < 1 ? 1 - loss : 1)};
        study->arena.failed |=
            name.failed || load.link == NET_NONE || !NET_PUSH(study->loads, load);
    }
    net_text_free(&name);
}

net_status fmt_study_take(fmt_study *study, const net_model *model, net_diag *diag)
{
    const char *time =
        net_case_heading(model) ? net_record_text(net_case_heading(model), NET_KEY_TIME) : NULL;
    study->models++;
    net_status status = fmt_check_rules(study, model, diag);
    if (status == NET_OK && study->baseline)
        status = fmt_check_baseline(study, model, diag);
    if (status == NET_OK && study->plots.count)
        status = fmt_take_points(study, model, diag);
    if (time)
        take_loads(study, model, net_parse_time(time, NET_ORDER_UNKNOWN));
    return study->arena.failed ? NET_NO_MEMORY : status;
}

net_status fmt_study_finish(fmt_study *study, net_diag *diag)
{
    net_status status = study->baseline ? fmt_finish_baseline(study, diag) : NET_OK;
    for (const fmt_rule *r = study->rules.items; r < NET_END(study->rules); r++)
        if (r->selector.matched < study->models && !r->trips)
            status = net_worse(
                status,
                net_error(diag, NET_NOWHERE,
                          "--fail-if '%s': %s such metric, so the rule cannot be checked%s",
                          r->selector.text,
                          r->selector.matched ? "some cases have no" : "the results have no",
                          r->selector.subject == NET_OF_FAILURE ||
                                  r->selector.metric == NET_KEY_WORST_UTILIZATION ||
                                  r->selector.metric == NET_KEY_WORST_LOAD
                              ? "; netpath --fail gives it"
                              : ""));
    for (const fmt_rule *r = study->rules.items;
         status == NET_OK && !study->trips.count && r < NET_END(study->rules); r++)
        if (r->unchecked)
            status = net_error(diag, NET_NOWHERE,
                               "--fail-if '%s': link \"%s\" cannot be checked, for lack of a "
                               "capacity or of history; pick the others with link[PATTERN]",
                               r->selector.text, r->unchecked);
    keep_gravest(&study->trips);
    keep_gravest(&study->changes);
    return net_worse(status, study->arena.failed ? NET_NO_MEMORY : fmt_finish_points(study, diag));
}

static net_digits amount(double value, net_dimension dimension)
{
    return isnan(value)   ? (net_digits){"absent"}
           : isinf(value) ? (net_digits){"unbounded"}
                          : net_format_human(value, dimension);
}

void fmt_study_tell(const fmt_study *study, const char *program, net_text *out)
{
    for (int changes = 0; changes < 2; changes++) {
        const fmt_notices *notices = changes ? &study->changes : &study->trips;
        for (size_t i = 0; i < notices->kept.count && i < MOST_TOLD; i++) {
            const fmt_notice *n = &notices->kept.items[i];
            net_text_printf(out, "%s: %s %s: %s ", program, changes ? "changed" : "tripped", n->why,
                            n->what);
            if (changes)
                net_text_printf(out, "was %s, and ",
                                isnan(n->before) || *n->method
                                    ? amount(n->before, n->dimension).text
                                    : "there");
            net_text_printf(out, "is %s%s%s\n", amount(n->value, n->dimension).text,
                            *n->method ? " by " : "", n->method);
        }
        if (notices->count > MOST_TOLD)
            net_text_printf(out, "%s: and %zu more\n", program, notices->count - MOST_TOLD);
    }
}

void fmt_study_free(fmt_study *study)
{
    free(study->rules.items);
    free(study->plots.items);
    free(study->trips.kept.items);
    free(study->changes.kept.items);
    free(study->points.items);
    free(study->loads.items);
    net_names_free(&study->link_names);
    net_arena_free(&study->arena);
}
