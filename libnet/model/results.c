#include <trunkline/results.h>

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "writing.h"

static bool has_text(const net_record *record, net_key key, const char *text)
{
    const char *own = net_record_text(record, key);
    return own && text && strcmp(own, text) == 0;
}

net_method net_result_method(const net_record *result)
{
    net_method method = 0;
    while (method < NET_METHOD_COUNT &&
           !(has_text(result, NET_KEY_METHOD, net_method_info(method)->name) &&
             has_text(result, NET_KEY_BY, net_method_info(method)->by)))
        method++;
    return method;
}

net_subject net_result_subject(const net_record *result)
{
    net_subject subject = 0;
    while (subject < NET_SUBJECT_COUNT && !has_text(result, NET_KEY_OF, net_subject_name(subject)))
        subject++;
    return subject;
}

bool net_estimate_parse(const char *text, net_estimate *estimate)
{
    *estimate = net_point(NAN);
    const char *at = net_scan_number(text, &estimate->value);
    if (!at || !*at)
        return at != NULL;
    at = *at == '(' ? net_scan_number(at + 1, &estimate->lo) : NULL;
    at = at && *at == ',' ? net_scan_number(at + 1, &estimate->hi) : NULL;
    return at && strcmp(at, ")") == 0;
}

net_estimate net_result_get(const net_record *result, net_key metric)
{
    const char *text = result ? net_record_text(result, metric) : NULL;
    net_estimate estimate;
    return text && net_estimate_parse(text, &estimate) ? estimate : net_point(NAN);
}

static net_digits stamp(const net_model *model)
{
    net_digits out;
    snprintf(out.text, sizeof out.text, "%016" PRIx64, net_model_digest(model));
    return out;
}

const net_record *net_results_stale(const net_model *model)
{
    /* Results that were separated from their model cannot be checked against it. */
    if (!net_model_digest(model))
        return NULL;
    const net_digits current = stamp(model);
    for (size_t i = 0; i < net_model_count(model, NET_RESULT); i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        const char *text = net_record_text(result, NET_KEY_MODEL);
        if (text && strcmp(text, current.text) != 0)
            return result;
    }
    return NULL;
}

static bool same_method(const net_record *result, const net_record *like)
{
    return result == like ||
           (has_text(result, NET_KEY_METHOD, net_record_text(like, NET_KEY_METHOD)) &&
            has_text(result, NET_KEY_BY, net_record_text(like, NET_KEY_BY)));
}

net_status net_results_drop_like(net_model *model, const net_record *result)
{
    return net_model_drop_results(model, same_method, result);
}

static void start_draft(neti_results *results, const char *name)
{
    net_draft_start(&results->draft, NET_RESULT, name, NET_NOWHERE);
    net_draft_text(&results->draft, NET_KEY_BY, results->method->by);
    net_draft_text(&results->draft, NET_KEY_METHOD, results->method->name);
}

void neti_results_open(neti_results *results, net_model *model, net_method method, net_diag *diag)
{
    results->model = model;
    results->diag = diag;
    results->method = net_method_info(method);
    results->pending = false;
    start_draft(results, "");
    results->status = net_results_drop_like(model, &results->draft.record);
}

net_status neti_results_close(neti_results *results)
{
    if (results->pending && results->status == NET_OK)
        results->status =
            net_model_apply(results->model, NET_ADD, &results->draft.record, results->diag);
    results->pending = false;
    return results->status;
}

void neti_result_start(neti_results *results, net_subject subject, const char *name)
{
    neti_results_close(results);
    start_draft(results, name);
    net_draft_text(&results->draft, NET_KEY_OF, net_subject_name(subject));
    if (subject == NET_OF_NETWORK) {
        results->draft.numbers[NET_KEY_MODEL] = stamp(results->model);
        neti_result_text(results, NET_KEY_MODEL, results->draft.numbers[NET_KEY_MODEL].text);
    }
    results->pending = true;
}

void neti_result_text(neti_results *results, net_key key, const char *text)
{
    net_draft_text(&results->draft, key, text);
}

void neti_result_estimate(neti_results *results, net_key metric, net_estimate estimate)
{
    if (isnan(estimate.value))
        return;
    char *end = stpcpy(results->texts[metric], net_format_result(estimate.value).text);
    if (!isnan(estimate.lo) && !isnan(estimate.hi)) {
        end = stpcpy(stpcpy(end, "("), net_format_result(estimate.lo).text);
        end = stpcpy(stpcpy(end, ","), net_format_result(estimate.hi).text);
        stpcpy(end, ")");
    }
    neti_result_text(results, metric, results->texts[metric]);
}

void neti_result_number(neti_results *results, net_key metric, double value)
{
    neti_result_estimate(results, metric, net_point(value));
}

void neti_result_flag(neti_results *results, net_key metric, bool raised)
{
    if (raised)
        neti_result_text(results, metric, "1");
}

void neti_results_warn(neti_results *results, const char *topic, const char *format, ...)
{
    net_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&text, format, arguments);
    va_end(arguments);
    net_warn(results->diag, NET_NOWHERE, "%s", net_text_string(&text));
    neti_result_start(results, NET_OF_WARNING, topic);
    neti_result_text(results, NET_KEY_WARNING, net_text_string(&text));
    if (text.failed)
        results->status = NET_NO_MEMORY;
    neti_results_close(results);
    net_text_free(&text);
}
