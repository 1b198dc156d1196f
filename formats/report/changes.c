/* What the optimisers changed, and what that gained. */
#include <string.h>

#include "report.h"

static void describe_headroom(fmt_document *doc, const net_record *result)
{
    const double factor = net_result_get(result, NET_KEY_HEADROOM).value;
    const char *demand = net_record_text(result, NET_KEY_DEMAND);
    const char *failure = net_record_text(result, NET_KEY_WORST_FAILURE);
    const char *targets = net_record_words(result, NET_KEY_TEXT);
    if (isnan(factor) && demand)
        fmt_add_verdict(
            doc, fmt_say(doc, "Demand %s misses its delay target, once priorities are allowed for.",
                         demand));
    if (!isfinite(factor))
        return;
    if (*targets)
        fmt_add_verdict(doc, fmt_say(doc, "The targets are %s.", targets));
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
            net_record_words(result, NET_KEY_BOTTLENECK), failure ? ", after the loss of " : "",
            failure ? failure : ""));
    fmt_add_figure(doc, "Headroom", fmt_amount(doc, factor - 1, NET_RATIO),
                   factor < 1 ? FMT_ALARMED : FMT_UNMARKED);
}

static void describe_outcome(fmt_document *doc, const net_record *result, net_method method)
{
    const net_key_spec *spec = net_key_find(NET_RESULT, net_record_words(result, NET_KEY_METRIC));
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

/* A link's later changes are numbered. A tuned weight is for one direction, though the key `weight`
 * alone would set both. */
static const char *subject_of(fmt_document *doc, const net_record *change)
{
    const net_network *n = &doc->findings->network;
    const size_t lead = strlen("link ");
    const char *name = change->name;
    if (strncmp(name, "link ", lead) != 0)
        return name;
    if (strrchr(name, '~') && net_model_find(n->model, NET_LINK, name + lead) == NET_NONE)
        name = fmt_say(doc, "%.*s", (int)(strrchr(name, '~') - name), name);
    const net_id id = *name ? net_model_find(n->model, NET_LINK, name + lead) : NET_NONE;
    const net_id way =
        net_choice_find("weight|reverse_weight", net_record_words(change, NET_KEY_KEY));
    if (id == NET_NONE || way == NET_NONE || n->links[id].arc_count < 2)
        return name;
    return fmt_say(doc, "%s, only from %s", name,
                   n->nodes[n->arcs[n->links[id].first_arc + way].from].name);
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
    const size_t rows = net_model_count(model, NET_CHANGE);
    if (net_record_text(net_model_record(model, NET_CHANGE, rows - 1), NET_KEY_DUE))
        fmt_add_block(doc, FMT_PARAGRAPH,
                      "Every case, even the first, is solved with all of these in place.");
    const size_t most_rows = doc->most_rows;
    doc->most_rows = rows; /* no order may be left out */
    fmt_add_table(doc, columns, NET_COUNT(columns), rows);
    doc->most_rows = most_rows;
    for (size_t i = 0; i < rows; i++) {
        const net_record *change = net_model_record(model, NET_CHANGE, i);
        fmt_add_words(doc, subject_of(doc, change));
        fmt_add_words(doc, net_record_words(change, NET_KEY_KEY));
        fmt_add_words(doc, net_record_words(change, NET_KEY_WAS));
        fmt_add_words(doc, net_record_words(change, NET_KEY_NOW));
        fmt_add_amount(doc, net_result_get(change, NET_KEY_COST).value, NET_PLAIN);
        fmt_add_words(doc, net_record_words(change, NET_KEY_DUE));
    }
}
