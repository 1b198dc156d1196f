/* The details of jobs: spreads, losses, tokens, steps and variables. */
#include "report.h"

static bool has(const fmt_item *item, net_key metric)
{
    return !isnan(fmt_value(item, FMT_SIMULATED, metric));
}

static bool is_stopwatch(const fmt_item *item)
{
    return item->subject == NET_OF_QUEUE && has(item, NET_KEY_TOKENS_IN_USE) &&
           !has(item, NET_KEY_TOKENS);
}

void fmt_describe_jobs(fmt_document *doc)
{
    enum { MOST_STOPWATCHES = 3 };
    const fmt_findings *f = doc->findings;
    const fmt_item *lossiest = fmt_lossiest_chain(f);
    size_t described = 0;
    if (lossiest)
        fmt_add_verdict(doc,
                        fmt_say(doc, "Full queues lose jobs, most of all of chain %s: %s.",
                                lossiest->name, fmt_metric_amount(doc, lossiest, NET_KEY_LOSS)));
    for (const fmt_ranked *r = f->queues.items; r < NET_END(f->queues); r++)
        if (is_stopwatch(r->item) && has(r->item, NET_KEY_RESPONSE_P95) &&
            described++ < MOST_STOPWATCHES)
            fmt_add_verdict(
                doc,
                fmt_say(doc,
                        "Stopwatch %s shows %s on average, and at most %s for 95%% of the jobs.",
                        r->item->name, fmt_metric_amount(doc, r->item, NET_KEY_RESPONSE),
                        fmt_metric_amount(doc, r->item, NET_KEY_RESPONSE_P95)));
}

static void add_metrics(fmt_document *doc, const fmt_item *item, const net_key *metrics,
                        size_t count)
{
    for (size_t i = 0; i < count; i++)
        fmt_add_amount(doc, fmt_value(item, FMT_SIMULATED, metrics[i]),
                       net_key_info(NET_RESULT, metrics[i])->dimension);
}

static bool is_spread(const fmt_item *item)
{
    return has(item, NET_KEY_RESPONSE_MAX) && !*item->class_name && item->subject != NET_OF_STEP;
}

static void write_spread(fmt_document *doc, const fmt_item *item)
{
    static const net_key metrics[] = {NET_KEY_RESPONSE_SD,  NET_KEY_RESPONSE_P50,
                                      NET_KEY_RESPONSE_P95, NET_KEY_RESPONSE_P99,
                                      NET_KEY_RESPONSE_MAX, NET_KEY_LENGTH_MAX};
    fmt_add_words(doc, fmt_item_text(doc, item));
    add_metrics(doc, item, metrics, NET_COUNT(metrics));
}

static bool is_pool(const fmt_item *item)
{
    return has(item, NET_KEY_TOKENS);
}

static void write_pool(fmt_document *doc, const fmt_item *item)
{
    static const net_key metrics[] = {NET_KEY_TOKENS, NET_KEY_TOKENS_IN_USE, NET_KEY_LENGTH};
    fmt_add_words(doc, item->name);
    add_metrics(doc, item, metrics, NET_COUNT(metrics));
}

static bool is_step(const fmt_item *item)
{
    return item->subject == NET_OF_STEP;
}

static void write_step(fmt_document *doc, const fmt_item *item)
{
    static const net_key metrics[] = {NET_KEY_THROUGHPUT, NET_KEY_LOSS, NET_KEY_LENGTH,
                                      NET_KEY_RESPONSE, NET_KEY_RESPONSE_P95};
    fmt_add_words(doc, item->name);
    for (size_t i = 0; i < NET_COUNT(metrics); i++)
        fmt_add_metric(doc, item, metrics[i]);
}

static bool is_variable(const fmt_item *item)
{
    return item->subject == NET_OF_VARIABLE && item->method != NET_METHOD_EQUATIONS;
}

static void write_variable(fmt_document *doc, const fmt_item *item)
{
    static const net_key metrics[] = {NET_KEY_MEAN, NET_KEY_FINAL};
    fmt_add_words(doc, item->name);
    fmt_add_words(doc, item->class_name);
    add_metrics(doc, item, metrics, NET_COUNT(metrics));
}

void fmt_write_jobs(fmt_document *doc)
{
    static const fmt_listing listings[] = {{"Spread of the simulated response",
                                            is_spread,
                                            write_spread,
                                            NET_KEY_RESPONSE_P95,
                                            {{"Of", FMT_NAMES, 0},
                                             {"Std dev", FMT_FIGURES, 2},
                                             {"Median", FMT_FIGURES, 0},
                                             {"95%", FMT_FIGURES, 0},
                                             {"99%", FMT_FIGURES, 0},
                                             {"Longest", FMT_FIGURES, 0},
                                             {"Most jobs", FMT_FIGURES, 1}}},
                                           {"Tokens",
                                            is_pool,
                                            write_pool,
                                            NET_KEY_UTILIZATION,
                                            {{"Queue", FMT_NAMES, 0},
                                             {"Tokens", FMT_FIGURES, 0},
                                             {"In use", FMT_FIGURES, 0},
                                             {"Jobs holding or waiting", FMT_FIGURES, 0}}},
                                           {"Steps",
                                            is_step,
                                            write_step,
                                            NET_KEY_COUNT,
                                            {{"Step", FMT_NAMES, 0},
                                             {"Throughput", FMT_FIGURES, 0},
                                             {"Refused", FMT_FIGURES, 0},
                                             {"Jobs", FMT_FIGURES, 0},
                                             {"Response", FMT_FIGURES, 0},
                                             {"95%", FMT_FIGURES, 0}}},
                                           {"Variables",
                                            is_variable,
                                            write_variable,
                                            NET_KEY_COUNT,
                                            {{"Variable", FMT_NAMES, 0},
                                             {"Chain", FMT_NAMES, 0},
                                             {"Mean", FMT_FIGURES, 0},
                                             {"At the end", FMT_FIGURES, 0}}}};
    for (size_t i = 0; i < NET_COUNT(listings); i++)
        fmt_write_listing(doc, &listings[i]);
}
