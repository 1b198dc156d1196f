/* The verdict and tables of netblock's advice: best settings, admission policies and bandwidths. */
#include <stdlib.h>
#include <string.h>

#include "report.h"

enum { MOST_COLUMNS = 11 }; /* of thresholds */

const char *fmt_advice_headline(const fmt_item *advice)
{
    if (advice->method == NET_METHOD_RECOMMEND)
        return "The best settings for flow control.";
    return advice->method == NET_METHOD_POLICY ? "The best rule for admitting new messages."
                                               : "The bandwidth needed in circuits and in cells.";
}

static const fmt_item *find(const fmt_findings *f, net_method method, net_subject subject,
                            const char *name, const char *class_name)
{
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        if (item->method == method && item->subject == subject && strcmp(item->name, name) == 0 &&
            strcmp(item->class_name, class_name) == 0)
            return item;
    return NULL;
}

static void describe_settings(fmt_document *doc, const fmt_item *all)
{
    const char *window = fmt_metric_amount(doc, all, NET_KEY_BEST_WINDOW);
    const char *limit = fmt_metric_amount(doc, all, NET_KEY_BEST_INPUT_LIMIT);
    if (*window)
        fmt_add_verdict(doc, fmt_say(doc,
                                     "A window of %s for every demand gives the most power, which "
                                     "is throughput over delay.",
                                     window));
    if (*limit)
        fmt_add_verdict(doc, fmt_say(doc,
                                     "With the model's own windows, an input limit of %s at every "
                                     "node gives the most throughput.",
                                     limit));
    fmt_add_figure(doc, "Best window", window, FMT_UNMARKED);
    fmt_add_figure(doc, "Best input limit", limit, FMT_UNMARKED);
}

static void describe_policies(fmt_document *doc)
{
    const fmt_item *best = find(doc->findings, NET_METHOD_POLICY, NET_OF_POLICY, "optimal", "");
    const fmt_item *fixed = find(doc->findings, NET_METHOD_POLICY, NET_OF_POLICY, "static", "");
    if (!best || !fixed)
        return;
    fmt_add_verdict(doc,
                    fmt_say(doc,
                            "At node %s the optimal policy carries %s of transit messages and %s "
                            "of new ones, for a gain of %s. "
                            "The best static limit, %s, gains %s.",
                            best->from, fmt_metric_amount(doc, best, NET_KEY_TRANSIT_THROUGHPUT),
                            fmt_metric_amount(doc, best, NET_KEY_EXTERNAL_THROUGHPUT),
                            fmt_metric_amount(doc, best, NET_KEY_GAIN),
                            fmt_metric_amount(doc, fixed, NET_KEY_INPUT_LIMIT),
                            fmt_metric_amount(doc, fixed, NET_KEY_GAIN)));
}

static const char *saving_text(fmt_document *doc, double saving)
{
    return fmt_say(doc, "%s %s", fmt_amount(doc, fabs(saving), NET_RATIO),
                   saving < 0 ? "more" : "less");
}

static void describe_bandwidth(fmt_document *doc, const fmt_item *all)
{
    if (!(fmt_best(all, NET_KEY_LOAD) > 0))
        return;
    fmt_add_verdict(doc, fmt_say(doc,
                                 "Over all links, circuits need %s. Cells need %s (%s) to lose at "
                                 "most %s of them, and %s (%s) if bursts averaged out perfectly.",
                                 fmt_metric_amount(doc, all, NET_KEY_CIRCUIT_BANDWIDTH),
                                 fmt_metric_amount(doc, all, NET_KEY_EFFECTIVE_BANDWIDTH),
                                 saving_text(doc, fmt_best(all, NET_KEY_EFFECTIVE_SAVING)),
                                 net_format_digits(fmt_best(all, NET_KEY_LOSS), 3).text,
                                 fmt_metric_amount(doc, all, NET_KEY_CELL_BANDWIDTH),
                                 saving_text(doc, fmt_best(all, NET_KEY_SAVING))));
    fmt_add_figure(doc, "In circuits", fmt_metric_amount(doc, all, NET_KEY_CIRCUIT_BANDWIDTH),
                   FMT_UNMARKED);
    fmt_add_figure(doc, "In cells", fmt_metric_amount(doc, all, NET_KEY_EFFECTIVE_BANDWIDTH),
                   FMT_UNMARKED);
}

void fmt_describe_advice(fmt_document *doc)
{
    if (!doc->findings->advice)
        return;
    const fmt_item *settings = find(doc->findings, NET_METHOD_RECOMMEND, NET_OF_NETWORK, "all", "");
    const fmt_item *bandwidth =
        find(doc->findings, NET_METHOD_BANDWIDTH, NET_OF_NETWORK, "all", "");
    if (settings)
        describe_settings(doc, settings);
    describe_policies(doc);
    if (bandwidth)
        describe_bandwidth(doc, bandwidth);
}

/* A result's `from` or `to`, where that is a count. */
static double count_in(const char *text)
{
    double count = 0;
    return net_parse_number(text, &count) && count >= 0 && count < 1e6 ? floor(count) : 0;
}

static void write_settings(fmt_document *doc, net_key key, const char *heading)
{
    static const fmt_column columns[] = {
        {"Setting", FMT_FIGURES, 0}, {"Throughput", FMT_FIGURES, 0},
        {"Delay", FMT_FIGURES, 0},   {"Admission wait", FMT_FIGURES, 0},
        {"Refused", FMT_FIGURES, 1}, {"Power", FMT_FIGURES, 0},
        {"Deadlock", FMT_WORDS, 0}};
    static const net_key metrics[] = {NET_KEY_THROUGHPUT, NET_KEY_DELAY, NET_KEY_ADMISSION_DELAY,
                                      NET_KEY_BLOCKING, NET_KEY_POWER};
    const fmt_findings *f = doc->findings;
    fmt_ranking rows = {0};
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        if (item->subject == NET_OF_SETTING && strcmp(item->name, net_key_name(key)) == 0)
            doc->arena.failed |= !fmt_rank(&rows, item, -count_in(item->from), 0);
    const size_t shown = fmt_start_ranked_table(doc, heading, columns, NET_COUNT(columns), &rows);
    for (size_t i = 0; i < shown; i++) {
        fmt_add_amount(doc, -rows.items[i].score, NET_PLAIN);
        for (size_t m = 0; m < NET_COUNT(metrics); m++)
            fmt_add_metric(doc, rows.items[i].item, metrics[m]);
        fmt_add_cell(doc, fmt_best(rows.items[i].item, NET_KEY_DEADLOCK_RISK) > 0 ? "possible" : "",
                     NAN, FMT_WARNED);
    }
    free(rows.items);
}

static bool is_policy(const fmt_item *item)
{
    return item->subject == NET_OF_POLICY;
}

static void write_policy(fmt_document *doc, const fmt_item *item)
{
    const char *limit = fmt_metric_amount(doc, item, NET_KEY_INPUT_LIMIT);
    const double gain = fmt_best(item, NET_KEY_GAIN);
    fmt_add_words(doc, fmt_say(doc, "%s%s%s%s", item->name, *limit ? " " : "", limit,
                               *item->class_name ? ", priority" : ""));
    fmt_add_cell(doc, fmt_say(doc, "%s/s", net_format_digits(gain, 6).text), gain, FMT_UNMARKED);
    fmt_add_metric(doc, item, NET_KEY_TRANSIT_THROUGHPUT);
    fmt_add_metric(doc, item, NET_KEY_EXTERNAL_THROUGHPUT);
    fmt_add_metric(doc, item, NET_KEY_TRANSIT_DELAY);
    fmt_add_metric(doc, item, NET_KEY_EXTERNAL_DELAY);
}

static bool is_threshold(const fmt_item *item, const char *class_name)
{
    return item->subject == NET_OF_THRESHOLD && strcmp(item->class_name, class_name) == 0;
}

static void write_thresholds(fmt_document *doc, const char *class_name, const char *heading)
{
    const fmt_findings *f = doc->findings;
    size_t rows = 0;
    size_t most = 0;
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        if (is_threshold(item, class_name)) {
            rows = (size_t)fmax((double)rows, fmt_best(item, NET_KEY_INPUT_LIMIT) > 0
                                                  ? count_in(item->from) + 1
                                                  : 1);
            most = (size_t)fmax((double)most, count_in(item->to));
        }
    const size_t step = most / MOST_COLUMNS + 1;
    const size_t width = most / step + 1;
    fmt_column *columns = NET_NEW(&doc->arena, fmt_column, width + 1);
    const fmt_item **cells = NET_NEW(&doc->arena, const fmt_item *, rows *width);
    if (!rows || doc->arena.failed)
        return;
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        if (is_threshold(item, class_name) && count_in(item->from) < (double)rows &&
            (size_t)count_in(item->to) % step == 0)
            cells[(size_t)count_in(item->from) * width + (size_t)count_in(item->to) / step] = item;
    columns[0] = (fmt_column){"Transit", FMT_FIGURES, 0};
    for (size_t i = 0; i < width; i++)
        columns[i + 1] =
            (fmt_column){fmt_say(doc, "%s%zu", i ? "" : "Next: ", i * step), FMT_FIGURES, 0};
    fmt_add_block(doc, FMT_HEADING, heading);
    fmt_add_block(
        doc, FMT_PARAGRAPH,
        fmt_say(doc,
                "Admit a new message while the node holds fewer new ones than this. Rows are its "
                "transit messages; "
                "beyond the last, admit none. Columns are the messages at the next node%s.",
                step > 1 ? "; --format tsv has those between" : ""));
    const size_t shown = fmt_add_table(doc, columns, width + 1, rows);
    for (size_t i = 0; i < shown * width; i++) {
        const size_t row = i / width;
        if (i % width == 0)
            fmt_add_amount(doc, (double)row, NET_PLAIN);
        fmt_add_amount(doc, cells[i] ? fmt_best(cells[i], NET_KEY_INPUT_LIMIT) : (double)NAN,
                       NET_PLAIN);
    }
}

static bool is_sized(const fmt_item *item)
{
    return item->method == NET_METHOD_BANDWIDTH && item->subject == NET_OF_LINK && !*item->from;
}

static void write_sized(fmt_document *doc, const fmt_item *item)
{
    static const net_key metrics[] = {NET_KEY_LOAD,
                                      NET_KEY_CIRCUIT_BANDWIDTH,
                                      NET_KEY_EFFECTIVE_BANDWIDTH,
                                      NET_KEY_EFFECTIVE_SAVING,
                                      NET_KEY_CELL_BANDWIDTH,
                                      NET_KEY_SAVING};
    fmt_add_words(doc, item->name);
    for (size_t m = 0; m < NET_COUNT(metrics); m++)
        fmt_add_metric(doc, item, metrics[m]);
}

void fmt_write_advice(fmt_document *doc)
{
    static const fmt_listing policies = {"Admission policies",
                                         is_policy,
                                         write_policy,
                                         NET_KEY_COUNT,
                                         {{"Policy", FMT_WORDS, 0},
                                          {"Gain", FMT_FIGURES, 0},
                                          {"Transit", FMT_FIGURES, 0},
                                          {"New", FMT_FIGURES, 0},
                                          {"Transit delay", FMT_FIGURES, 0},
                                          {"New delay", FMT_FIGURES, 0}}};
    static const fmt_listing links = {"Bandwidth by link, both directions added",
                                      is_sized,
                                      write_sized,
                                      NET_KEY_LOAD,
                                      {{"Link", FMT_NAMES, 0},
                                       {"Mean", FMT_FIGURES, 0},
                                       {"Circuits", FMT_FIGURES, 0},
                                       {"Cells", FMT_FIGURES, 0},
                                       {"Saving", FMT_FIGURES, 0},
                                       {"Ideal cells", FMT_FIGURES, 0},
                                       {"Saving", FMT_FIGURES, 1}}};
    if (!doc->findings->advice)
        return;
    write_settings(doc, NET_KEY_WINDOW, "Windows");
    write_settings(doc, NET_KEY_INPUT_LIMIT, "Input limits");
    fmt_write_listing(doc, &policies);
    write_thresholds(doc, "", "Optimal thresholds");
    write_thresholds(doc, "priority", "Optimal thresholds with priority for transit messages");
    fmt_write_listing(doc, &links);
}
