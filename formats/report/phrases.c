/* Wording and cells that several parts of the report share. */
#include <stdlib.h>
#include <string.h>

#include "report.h"

fmt_mark fmt_mark_utilization(const fmt_document *doc, double utilization)
{
    const fmt_level level = fmt_judge_utilization(doc->findings, utilization);
    if (level == FMT_OVERLOADED)
        return FMT_ALARMED;
    return level == FMT_TIGHT ? FMT_WARNED : FMT_UNMARKED;
}

void fmt_add_utilization(fmt_document *doc, double utilization)
{
    fmt_add_cell(doc, fmt_amount(doc, utilization, NET_RATIO), utilization,
                 fmt_mark_utilization(doc, utilization));
}

void fmt_add_estimate(fmt_document *doc, net_estimate estimate, net_dimension dimension,
                      bool unsettled)
{
    if (!isfinite(estimate.value)) {
        fmt_add_amount(doc, estimate.value, dimension);
        return;
    }
    const char *text = fmt_amount(doc, estimate.value, dimension);
    const double percent = 100 * (estimate.hi - estimate.value) / estimate.value;
    if (unsettled)
        text = fmt_say(doc, "%s?", text);
    else if (percent >= 0)
        text = fmt_say(
            doc, "%s %s%s%%", text, doc->ascii ? "+-" : "\u00B1",
            net_format_digits(percent < 10 ? ceil(10 * percent) / 10 : ceil(percent), 6).text);
    fmt_add_cell(doc, text, estimate.value, unsettled ? FMT_MUTED : FMT_UNMARKED);
}

const char *fmt_failure_noun(net_method method)
{
    if (method == NET_METHOD_LINK_FAILURES)
        return "link";
    return method == NET_METHOD_NODE_FAILURES ? "node" : "risk group";
}

const char *fmt_failure_place(fmt_document *doc, net_method method, const char *name)
{
    const net_network *n = &doc->findings->network;
    const net_id id =
        method == NET_METHOD_LINK_FAILURES ? net_model_find(n->model, NET_LINK, name) : NET_NONE;
    if (id == NET_NONE)
        return "";
    const char *from = n->nodes[n->links[id].from].name;
    const char *to = n->nodes[n->links[id].to].name;
    if (strstr(name, from) && strstr(name, to))
        return "";
    return fmt_say(doc, "%s %s %s", from, doc->ascii ? "<->" : "\u2013", to);
}

const char *fmt_failure_text(fmt_document *doc, net_method method, const char *name)
{
    const char *place = fmt_failure_place(doc, method, name);
    return fmt_say(doc, "%s %s%s%s%s", fmt_failure_noun(method), name, *place ? " (" : "", place,
                   *place ? ")" : "");
}

const char *fmt_busiest_text(fmt_document *doc, const net_record *result)
{
    const char *list = result ? net_record_text(result, NET_KEY_BUSIEST) : NULL;
    const char *ends = list ? strchr(list, NET_LIST_SEPARATOR) : NULL;
    return fmt_route_text(doc, ends ? ends + 1 : list);
}

const char *fmt_item_text(fmt_document *doc, const fmt_item *item)
{
    if (item->subject == NET_OF_NETWORK)
        return "network";
    return fmt_say(doc, "%s %s%s%s", net_subject_name(item->subject), item->name,
                   *item->class_name ? ", class " : "", item->class_name);
}

const char *fmt_metric_text(const fmt_comparison *comparison)
{
    if (comparison->metric == NET_KEY_DELAY_P95)
        return "95% delay";
    if (comparison->metric == NET_KEY_ADMISSION_DELAY)
        return "admission wait";
    return comparison->metric == NET_KEY_RESPONSE && comparison->item->subject == NET_OF_LINK
               ? "queue time"
               : net_key_name(comparison->metric);
}

void fmt_add_metric(fmt_document *doc, const fmt_item *item, net_key metric)
{
    fmt_add_amount(doc, fmt_known(item, metric), net_key_info(NET_RESULT, metric)->dimension);
}

void fmt_add_both(fmt_document *doc, const fmt_item *item, net_key metric)
{
    fmt_add_amount(doc, fmt_value(item, FMT_SOLVED, metric),
                   net_key_info(NET_RESULT, metric)->dimension);
    fmt_add_simulated(doc, item, metric);
}

size_t fmt_start_ranked_table(fmt_document *doc, const char *heading, const fmt_column *columns,
                              size_t column_count, fmt_ranking *rows)
{
    if (!rows->count)
        return 0;
    fmt_sort_ranking(rows);
    fmt_add_block(doc, FMT_HEADING, heading);
    return fmt_add_table(doc, columns, column_count, rows->count);
}

const char *fmt_threshold_text(fmt_document *doc)
{
    return fmt_say(doc, "%s%%", net_format_digits(100 * doc->findings->threshold, 6).text);
}

const char *fmt_metric_amount(fmt_document *doc, const fmt_item *item, net_key metric)
{
    return fmt_amount(doc, fmt_best(item, metric), net_key_info(NET_RESULT, metric)->dimension);
}

void fmt_write_listing(fmt_document *doc, const fmt_listing *listing)
{
    const fmt_findings *f = doc->findings;
    fmt_ranking rows = {0};
    size_t columns = 0;
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        if (listing->wanted(item))
            doc->arena.failed |=
                !fmt_rank(&rows, item,
                          listing->order == NET_KEY_COUNT ? 0 : fmt_known(item, listing->order), 0);
    while (columns < NET_COUNT(listing->columns) && listing->columns[columns].title)
        columns++;
    const size_t shown =
        fmt_start_ranked_table(doc, listing->heading, listing->columns, columns, &rows);
    for (size_t i = 0; i < shown; i++)
        listing->write_row(doc, rows.items[i].item);
    free(rows.items);
}
