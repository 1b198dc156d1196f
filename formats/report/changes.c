/* What the optimisers changed, and what that gained. */
#include <string.h>

#include "report.h"

static const char *text_of(const net_record *record, net_key key)
{
    return net_record_text(record, key) ? net_record_text(record, key) : "";
}

static void describe_headroom(fmt_document *doc, const net_record *result)
{
    const double factor = net_result_get(result, NET_KEY_HEADROOM).value;
    const char *demand = net_record_text(result, NET_KEY_DEMAND);
    const char *failure = net_record_text(result, NET_KEY_WORST_FAILURE);
    if (!isfinite(factor))
        return;
    fmt_add_verdict(
        doc,
        fmt_say(
            doc, "%s %s%slink %s%s%s.",
            factor >= 1
                ? fmt_say(doc, "Traffic can grow by %s within the targets. The first to break is",
                          fmt_amount(doc, factor - 1, NET_RATIO))
                : fmt_say(doc,
                          "The targets hold only for %s of this traffic. The first to break is",
                          fmt_amount(doc, factor, NET_RATIO)),
            demand ? "the delay of demand " : "", demand ? fmt_say(doc, "%s, over ", demand) : "",
            text_of(result, NET_KEY_BOTTLENECK), failure ? ", after the loss of " : "",
            failure ? failure : ""));
    fmt_add_figure(doc, "Headroom", fmt_amount(doc, factor - 1, NET_RATIO),
                   factor < 1 ? FMT_ALARMED : FMT_UNMARKED);
}

static void describe_outcome(fmt_document *doc, const net_record *result, net_method method)
{
    const net_key_spec *spec = net_key_find(NET_RESULT, text_of(result, NET_KEY_METRIC));
    if (!spec)
        return;
    const char *after =
        fmt_amount(doc, net_result_get(result, NET_KEY_AFTER).value, spec->dimension);
    const double gap = net_result_get(result, NET_KEY_GAP).value;
    const char *bound =
        isnan(gap) ? ""
        : gap < 1e-6
            ? " Nothing does better."
            : fmt_say(
                  doc, " That is %s above a lower bound, %s.", fmt_amount(doc, gap, NET_RATIO),
                  fmt_amount(doc, net_result_get(result, NET_KEY_BOUND).value, spec->dimension));
    if (method == NET_METHOD_SIZED)
        fmt_add_verdict(doc, fmt_say(doc, "The capacity to buy costs %s.%s", after, bound));
    else
        fmt_add_verdict(
            doc,
            fmt_say(doc, "%s take %s from %s to %s.%s",
                    method == NET_METHOD_TUNED    ? "Tuned weights"
                    : method == NET_METHOD_SHARED ? "New shares"
                                                  : "Optimal routes",
                    spec->key == NET_KEY_DELAY             ? "the mean delay"
                    : spec->key == NET_KEY_MAX_UTILIZATION ? "the busiest link"
                                                           : "the busiest link after any failure",
                    fmt_amount(doc, net_result_get(result, NET_KEY_BEFORE).value, spec->dimension),
                    after, bound));
}

void fmt_describe_changes(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        if (item->subject == NET_OF_NETWORK && item->method == NET_METHOD_HEADROOM)
            describe_headroom(doc, item->results[FMT_SOLVED]);
        else if (item->subject == NET_OF_NETWORK &&
                 net_method_info(item->method)->level == NET_FEATURE_CHANGES)
            describe_outcome(doc, item->results[FMT_SOLVED], item->method);
}

void fmt_write_changes(fmt_document *doc)
{
    static const fmt_column columns[] = {{"Of", FMT_NAMES, 0},      {"Key", FMT_WORDS, 2},
                                         {"Was", FMT_NAMES, 1},     {"Becomes", FMT_NAMES, 0},
                                         {"Price", FMT_FIGURES, 0}, {"Needed by", FMT_NAMES, 0}};
    const net_model *model = doc->findings->model;
    if (!net_model_count(model, NET_CHANGE))
        return;
    fmt_add_block(doc, FMT_HEADING, "What to change");
    const size_t rows =
        fmt_add_table(doc, columns, NET_COUNT(columns), net_model_count(model, NET_CHANGE));
    for (size_t i = 0; i < rows; i++) {
        const net_record *change = net_model_record(model, NET_CHANGE, i);
        const char *number = strrchr(change->name, '~');
        fmt_add_words(doc, number && strncmp(change->name, "link ", 5) == 0 &&
                                   net_model_find(model, NET_LINK, change->name + 5) == NET_NONE
                               ? fmt_say(doc, "%.*s", (int)(number - change->name), change->name)
                               : change->name);
        fmt_add_words(doc, text_of(change, NET_KEY_KEY));
        fmt_add_words(doc, text_of(change, NET_KEY_WAS));
        fmt_add_words(doc, text_of(change, NET_KEY_NOW));
        fmt_add_amount(doc, net_result_get(change, NET_KEY_COST).value, NET_PLAIN);
        fmt_add_words(doc, text_of(change, NET_KEY_DUE));
    }
}
