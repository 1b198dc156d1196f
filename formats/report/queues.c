/* The verdict and tables of queueing and multimedia networks. */
#include <string.h>

#include "report.h"

static const char *text_of(const fmt_item *item, net_key key)
{
    for (fmt_role role = 0; role < FMT_ROLE_COUNT; role++)
        if (item->results[role] && net_record_text(item->results[role], key))
            return net_record_text(item->results[role], key);
    return NULL;
}

static bool is_media(const fmt_item *item)
{
    return net_method_info(item->method)->level == NET_FEATURE_MEDIA;
}

const char *fmt_queues_headline(const fmt_document *doc)
{
    const fmt_level level = doc->level;
    if (level == FMT_OVERLOADED && !(fmt_known(doc->findings->queued, NET_KEY_UNSTABLE) > 0))
        return "The network does not serve all of its jobs.";
    if (level == FMT_OVERLOADED)
        return "The network is overloaded: a queue grows without limit.";
    if (level == FMT_UNKNOWN)
        return "The simulation was too short to judge the network by.";
    return level == FMT_TIGHT ? "Every queue is stable, but the busiest has little room to spare."
                              : "Every queue is stable, with room to spare.";
}

static const char *per_second(fmt_document *doc, double rate)
{
    return fmt_amount(doc, rate, NET_PER_SECOND);
}

static void describe_chain(fmt_document *doc, const fmt_item *chain)
{
    const double response = fmt_known(chain, NET_KEY_RESPONSE);
    const double saturation = fmt_known(chain, NET_KEY_SATURATION);
    const double most = fmt_known(chain, NET_KEY_MAX_THROUGHPUT);
    const char *noun = is_media(chain) ? "Traffic" : "Chain";
    const char *limit = "";
    if (isfinite(saturation) && doc->findings->chains.count == 1)
        limit = fmt_say(doc, " Beyond about %s jobs, more mostly add to the wait.",
                        fmt_amount(doc, round(saturation), NET_PLAIN));
    else if (isfinite(most) && isnan(saturation))
        limit = fmt_say(doc, " It can carry at most %s.", per_second(doc, most));
    if (isinf(response))
        fmt_add_verdict(doc, fmt_say(doc, "%s %s meets an overloaded queue.%s", noun, chain->name,
                                     isfinite(saturation) ? "" : limit));
    else if (!isnan(response))
        fmt_add_verdict(doc,
                        fmt_say(doc, "%s %s completes %s, and its response is %s.%s", noun,
                                chain->name, per_second(doc, fmt_known(chain, NET_KEY_THROUGHPUT)),
                                fmt_by_each_method(doc, chain, NET_KEY_RESPONSE), limit));
}

static fmt_mark mark_queue(const fmt_document *doc, const fmt_item *item, double utilization)
{
    if (fmt_known(item, NET_KEY_UNSTABLE) > 0)
        return FMT_ALARMED;
    return fmt_mark_utilization(doc, utilization) == FMT_UNMARKED ? FMT_UNMARKED : FMT_WARNED;
}

void fmt_describe_queues(fmt_document *doc)
{
    enum { CHAINS_DESCRIBED = 3 };
    const fmt_findings *f = doc->findings;
    if (!f->queued || fmt_is_doubtful(f->queued))
        return;
    const char *bottleneck = text_of(f->queued, NET_KEY_BOTTLENECK);
    const double utilization = fmt_busiest_queue(f);
    if (bottleneck) {
        const char *busy = fmt_amount(doc, utilization, NET_RATIO);
        fmt_add_verdict(doc, fmt_say(doc, "The busiest %s is %s, at %s.",
                                     is_media(f->queued) ? "channel" : "queue", bottleneck, busy));
        fmt_add_figure(doc, is_media(f->queued) ? "Busiest channel" : "Busiest queue", busy,
                       mark_queue(doc, f->queued, utilization));
    }
    for (size_t i = 0; i < f->chains.count && i < CHAINS_DESCRIBED; i++)
        describe_chain(doc, f->chains.items[i].item);
    fmt_describe_jobs(doc);
    if (f->chains.count) {
        const double response = fmt_known(f->chains.items[0].item, NET_KEY_RESPONSE);
        fmt_add_figure(doc, f->chains.count > 1 ? "Slowest response" : "Response",
                       fmt_amount(doc, response, NET_SECONDS),
                       isinf(response) ? FMT_ALARMED : FMT_UNMARKED);
    }
    if (f->queued->results[FMT_SOLVED] &&
        net_method_info(net_result_method(f->queued->results[FMT_SOLVED]))->nature ==
            NET_APPROXIMATE)
        fmt_add_verdict(doc, "The analysis of the queues is an approximation.");
}

static void write_chains(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Name", FMT_NAMES, 0},       {"Throughput", FMT_FIGURES, 0}, {"At most", FMT_FIGURES, 3},
        {"Jobs", FMT_FIGURES, 2},     {"Response", FMT_FIGURES, 0},   {"Simulated", FMT_FIGURES, 0},
        {"Bottleneck", FMT_NAMES, 1}, {"Saturation", FMT_FIGURES, 4}, {"Lost", FMT_FIGURES, 0}};
    const fmt_ranking *chains = &doc->findings->chains;
    if (!chains->count)
        return;
    fmt_add_block(doc, FMT_HEADING, is_media(chains->items[0].item) ? "Traffic types" : "Chains");
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), chains->count);
    for (const fmt_ranked *r = chains->items; r < chains->items + rows; r++) {
        fmt_add_words(doc, r->item->name);
        fmt_add_metric(doc, r->item, NET_KEY_THROUGHPUT);
        fmt_add_metric(doc, r->item, NET_KEY_MAX_THROUGHPUT);
        fmt_add_metric(doc, r->item, NET_KEY_LENGTH);
        fmt_add_both(doc, r->item, NET_KEY_RESPONSE);
        fmt_add_words(doc, text_of(r->item, NET_KEY_BOTTLENECK));
        fmt_add_metric(doc, r->item, NET_KEY_SATURATION);
        fmt_add_loss(doc, r->item);
    }
}

static void write_queues(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Name", FMT_NAMES, 0},        {"Traffic", FMT_NAMES, 0},    {"Utilization", FMT_GAUGES, 0},
        {"Bandwidth", FMT_FIGURES, 3}, {"Missed", FMT_FIGURES, 4},   {"Throughput", FMT_FIGURES, 1},
        {"Length", FMT_FIGURES, 2},    {"Response", FMT_FIGURES, 0}, {"Simulated", FMT_FIGURES, 0},
        {"Refused", FMT_FIGURES, 0},   {"Acks need", FMT_FIGURES, 5}};
    const fmt_ranking *queues = &doc->findings->queues;
    if (!queues->count)
        return;
    fmt_add_block(doc, FMT_HEADING,
                  is_media(queues->items[0].item) ? "Composite channels, by node" : "Queues");
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), queues->count);
    for (const fmt_ranked *r = queues->items; r < queues->items + rows; r++) {
        const double utilization = fmt_known(r->item, NET_KEY_UTILIZATION);
        fmt_add_words(doc, r->item->name);
        fmt_add_words(doc, r->item->class_name);
        fmt_add_cell(doc, fmt_amount(doc, utilization, NET_RATIO), utilization,
                     mark_queue(doc, r->item, utilization));
        fmt_add_metric(doc, r->item, NET_KEY_BANDWIDTH);
        fmt_add_metric(doc, r->item, NET_KEY_MISS_RATE);
        fmt_add_metric(doc, r->item, NET_KEY_THROUGHPUT);
        fmt_add_metric(doc, r->item, NET_KEY_LENGTH);
        fmt_add_both(doc, r->item, NET_KEY_RESPONSE);
        fmt_add_loss(doc, r->item);
        fmt_add_amount(doc,
                       fmt_known(r->item, NET_KEY_ACK_LOAD) > 0
                           ? fmt_known(r->item, NET_KEY_ACK_LOAD)
                           : (double)NAN,
                       NET_BIT_RATE);
    }
}

static bool is_stay(const fmt_item *item)
{
    return item->subject == NET_OF_QUEUE && *item->class_name;
}

/* A lone chain that visits each queue once would only repeat the table of queues. */
static bool stays_tell_more(const fmt_findings *f)
{
    bool revisits = false;
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        revisits |= is_stay(item) && fabs(fmt_known(item, NET_KEY_VISITS) - 1) > 1e-9;
    return revisits || f->chains.count > 1;
}

static void write_stay(fmt_document *doc, const fmt_item *item)
{
    fmt_add_words(doc, item->class_name);
    fmt_add_words(doc, item->name);
    fmt_add_metric(doc, item, NET_KEY_VISITS);
    fmt_add_metric(doc, item, NET_KEY_UTILIZATION);
    fmt_add_both(doc, item, NET_KEY_RESPONSE);
    fmt_add_metric(doc, item, NET_KEY_RESIDENCE);
}

static bool is_medium(const fmt_item *item)
{
    return item->subject == NET_OF_MEDIUM && !*item->from;
}

static void write_medium(fmt_document *doc, const fmt_item *item)
{
    const fmt_findings *f = doc->findings;
    const fmt_item *busiest = NULL;
    for (const fmt_item *at = f->items; at < f->items + f->item_count; at++)
        if (at->subject == NET_OF_MEDIUM && *at->from && strcmp(at->name, item->name) == 0 &&
            (!busiest ||
             fmt_known(at, NET_KEY_UTILIZATION) > fmt_known(busiest, NET_KEY_UTILIZATION)))
            busiest = at;
    fmt_add_words(doc, item->name);
    fmt_add_metric(doc, item, NET_KEY_SHARE);
    fmt_add_utilization(doc, fmt_known(item, NET_KEY_UTILIZATION));
    fmt_add_words(doc, busiest ? busiest->from : "");
    fmt_add_utilization(doc, busiest ? fmt_known(busiest, NET_KEY_UTILIZATION) : (double)NAN);
}

static bool is_path(const fmt_item *item)
{
    return item->subject == NET_OF_PATH && item->method == NET_METHOD_MEDIA_PATHS;
}

static void write_path(fmt_document *doc, const fmt_item *item)
{
    fmt_add_words(doc, strcmp(item->name, "*") == 0 ? "(all)" : item->name);
    fmt_add_words(doc, fmt_direction_text(doc, item->from, item->to));
    fmt_add_words(doc, item->class_name);
    fmt_add_metric(doc, item, NET_KEY_PROBABILITY);
    fmt_add_metric(doc, item, NET_KEY_DELAY);
    fmt_add_amount(doc, sqrt(fmt_known(item, NET_KEY_DELAY_VARIANCE)), NET_SECONDS);
}

static const fmt_listing listings[] = {{"Each chain at each queue",
                                        is_stay,
                                        write_stay,
                                        NET_KEY_COUNT,
                                        {{"Chain", FMT_NAMES, 0},
                                         {"Queue", FMT_NAMES, 0},
                                         {"Visits", FMT_FIGURES, 2},
                                         {"Utilization", FMT_GAUGES, 1},
                                         {"Response", FMT_FIGURES, 0},
                                         {"Simulated", FMT_FIGURES, 0},
                                         {"Residence", FMT_FIGURES, 3}}},
                                       {"Media",
                                        is_medium,
                                        write_medium,
                                        NET_KEY_COUNT,
                                        {{"Medium", FMT_NAMES, 0},
                                         {"Set aside", FMT_FIGURES, 0},
                                         {"Utilization", FMT_GAUGES, 0},
                                         {"Busiest at", FMT_NAMES, 0},
                                         {"There", FMT_GAUGES, 0}}},
                                       {"Delay over paths",
                                        is_path,
                                        write_path,
                                        NET_KEY_COUNT,
                                        {{"Paths", FMT_NAMES, 0},
                                         {"Direction", FMT_NAMES, 1},
                                         {"Traffic", FMT_NAMES, 0},
                                         {"Probability", FMT_FIGURES, 0},
                                         {"Mean delay", FMT_FIGURES, 0},
                                         {"Std dev", FMT_FIGURES, 0}}}};

void fmt_write_queues(fmt_document *doc)
{
    write_chains(doc);
    write_queues(doc);
    for (size_t i = 0; i < NET_COUNT(listings); i++)
        if (listings[i].wanted != is_stay || stays_tell_more(doc->findings))
            fmt_write_listing(doc, &listings[i]);
    fmt_write_jobs(doc);
    fmt_write_distributions(doc);
}
