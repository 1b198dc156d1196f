/* What changes over time: events, peaks, equations, feedback loops and traces. */
#include <stdlib.h>
#include <string.h>

#include "report.h"

static bool is_busy_link(const fmt_item *item)
{
    return item->subject == NET_OF_LINK && item->results[FMT_SIMULATED] &&
           (fmt_best(item, NET_KEY_PEAK_BACKLOG) > 0 ||
            fmt_best(item, NET_KEY_PEAK_LOAD) >
                1.001 * fmt_value(item, FMT_SIMULATED, NET_KEY_LOAD));
}

static void write_peaks(fmt_document *doc, const fmt_item *item)
{
    fmt_add_words(doc, item->name);
    fmt_add_words(doc, fmt_direction_text(doc, item->from, item->to));
    fmt_add_simulated(doc, item, NET_KEY_LOAD);
    fmt_add_metric(doc, item, NET_KEY_PEAK_LOAD);
    fmt_add_simulated(doc, item, NET_KEY_BACKLOG);
    fmt_add_metric(doc, item, NET_KEY_PEAK_BACKLOG);
    fmt_add_amount(doc, fmt_value(item, FMT_SIMULATED, NET_KEY_SWING), NET_RATIO);
}

static bool is_busy_node(const fmt_item *item)
{
    return item->subject == NET_OF_NODE && fmt_best(item, NET_KEY_PEAK_BACKLOG) > 0;
}

static void write_node(fmt_document *doc, const fmt_item *item)
{
    fmt_add_words(doc, item->name);
    fmt_add_simulated(doc, item, NET_KEY_BACKLOG);
    fmt_add_metric(doc, item, NET_KEY_PEAK_BACKLOG);
}

static bool has_jitter(const fmt_item *item)
{
    return item->subject == NET_OF_DEMAND && fmt_best(item, NET_KEY_JITTER) > 0;
}

static void write_jitter(fmt_document *doc, const fmt_item *item)
{
    static const net_key metrics[] = {NET_KEY_LOAD, NET_KEY_DELAY, NET_KEY_JITTER, NET_KEY_LOSS};
    fmt_add_words(doc, item->name);
    for (size_t i = 0; i < NET_COUNT(metrics); i++)
        fmt_add_simulated(doc, item, metrics[i]);
}

static bool is_equation(const fmt_item *item)
{
    return item->subject == NET_OF_VARIABLE && item->method == NET_METHOD_EQUATIONS;
}

static void write_equation(fmt_document *doc, const fmt_item *item)
{
    static const net_key metrics[] = {NET_KEY_MEAN, NET_KEY_MIN, NET_KEY_MAX, NET_KEY_FINAL,
                                      NET_KEY_SWING};
    fmt_add_words(doc, item->name);
    for (size_t i = 0; i < NET_COUNT(metrics); i++)
        fmt_add_metric(doc, item, metrics[i]);
}

static bool is_loop(const fmt_item *item)
{
    return item->subject == NET_OF_LOOP && item->results[FMT_SOLVED];
}

static void write_loop(fmt_document *doc, const fmt_item *item)
{
    fmt_add_words(doc, item->name);
    fmt_add_words(doc, net_record_text(item->results[FMT_SOLVED], NET_KEY_POLARITY));
    fmt_add_words(doc,
                  fmt_route_text(doc, net_record_text(item->results[FMT_SOLVED], NET_KEY_ROUTE)));
}

/* The variable or link that still moves most at the end, by over a twentieth of its range. */
static const fmt_item *most_restless(const fmt_findings *f, net_subject subject)
{
    const fmt_item *restless = NULL;
    double most = 0.05;
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++) {
        const double range =
            subject == NET_OF_LINK ? 1 : fmt_best(item, NET_KEY_MAX) - fmt_best(item, NET_KEY_MIN);
        if (item->subject == subject && fmt_best(item, NET_KEY_SWING) > most * range) {
            most = fmt_best(item, NET_KEY_SWING) / range;
            restless = item;
        }
    }
    return restless;
}

const char *fmt_courses_headline(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    const fmt_item *restless = most_restless(f, NET_OF_VARIABLE);
    if (f->uses[NET_METHOD_EQUATIONS])
        return restless ? fmt_say(doc,
                                  "The model has not come to rest: %s still moves by %s in the "
                                  "last quarter of the run.",
                                  restless->name, fmt_metric_amount(doc, restless, NET_KEY_SWING))
                        : "The model comes to rest, or close to it.";
    if (f->uses[NET_METHOD_LOOPS])
        return "The model's feedback loops are listed below, the shortest first.";
    return net_model_count(f->model, NET_SERIES) ? "These are values over time." : NULL;
}

void fmt_describe_courses(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    const fmt_item *fullest = NULL;
    const fmt_item *restless = net_has_bursts(&f->network) ? NULL : most_restless(f, NET_OF_LINK);
    for (const fmt_ranked *r = f->links.items; r < NET_END(f->links); r++)
        if (fmt_best(r->item, NET_KEY_PEAK_BACKLOG) >
            (fullest ? fmt_best(fullest, NET_KEY_PEAK_BACKLOG) : 0))
            fullest = r->item;
    if (f->whole.results[FMT_SIMULATED] && f->changes)
        fmt_add_verdict(
            doc,
            fmt_say(doc,
                    "The model changes over time, so simulated figures are means over a run of %s.",
                    fmt_metric_amount(doc, &f->whole, NET_KEY_DURATION)));
    if (fullest && isfinite(fmt_best(fullest, NET_KEY_PEAK_BACKLOG)))
        fmt_add_verdict(
            doc,
            fmt_say(doc,
                    "The longest queue is %s, on link %s from %s to %s, which is offered up to %s.",
                    fmt_metric_amount(doc, fullest, NET_KEY_PEAK_BACKLOG), fullest->name,
                    fullest->from, fullest->to,
                    fmt_metric_amount(doc, fullest, NET_KEY_PEAK_LOAD)));
    if (restless)
        fmt_add_verdict(doc,
                        fmt_say(doc,
                                "The load on link %s from %s still swings by %s of its capacity in "
                                "the last quarter of the run.",
                                restless->name, restless->from,
                                fmt_amount(doc, fmt_best(restless, NET_KEY_SWING), NET_RATIO)));
}

static net_dimension dimension_of(const char *metric)
{
    const net_key_spec *spec = net_key_find(NET_RESULT, metric);
    return spec                               ? spec->dimension
           : strcmp(metric, "delivered") == 0 ? NET_BIT_RATE
           : strcmp(metric, "held") == 0      ? NET_BITS
                                              : NET_PLAIN;
}

typedef struct ranged {
    const net_series *series;
    double range, peak;
} ranged;

static int liveliest_first(const void *left, const void *right)
{
    const ranged *a = left;
    const ranged *b = right;
    if (a->range != b->range)
        return a->range > b->range ? -1 : 1;
    return a->peak != b->peak ? (a->peak > b->peak ? -1 : 1) : a->series < b->series ? -1 : 1;
}

fmt_line fmt_series_line(fmt_document *doc, const net_series *series, const char *name,
                         size_t colour)
{
    fmt_point *points = NET_NEW(&doc->arena, fmt_point, series->count);
    for (size_t i = 0; points && i < series->count; i++)
        points[i] = (fmt_point){series->times[i], net_point(series->values[i])};
    return (fmt_line){name, points, points ? series->count : 0, false, colour};
}

static void chart_metric(fmt_document *doc, const char *metric, ranged *found)
{
    const fmt_findings *f = doc->findings;
    size_t count = 0;
    for (const net_series *s = f->network.series; s < f->network.series + f->network.series_count;
         s++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (size_t i = 0; !s->measured && strcmp(s->metric, metric) == 0 && i < s->count; i++) {
            low = fmin(low, s->values[i]);
            high = fmax(high, s->values[i]);
        }
        if (low <= high)
            found[count++] = (ranged){s, high - low, fmax(high, -low)};
    }
    net_sort(found, count, sizeof *found, liveliest_first);
    size_t shown = count < FMT_COLOURS ? count : FMT_COLOURS;
    while (shown > 1 && found[shown - 1].peak == 0)
        shown--;
    fmt_line *lines = NET_NEW(&doc->arena, fmt_line, shown);
    for (size_t i = 0; lines && i < shown; i++) {
        const char *name = found[i].series->name;
        lines[i] = fmt_series_line(doc, found[i].series,
                                   strstr(name, ": ") ? strstr(name, ": ") + 2 : name, i);
    }
    if (lines && shown)
        fmt_add_chart(doc,
                      (fmt_chart){.title = shown < count
                                               ? fmt_say(doc, "%s: the %zu of %s that change most",
                                                         metric, shown, fmt_count(doc, count))
                                               : metric,
                                  .x = {.title = "simulated time", .dimension = NET_SECONDS},
                                  .y = {.title = metric, .dimension = dimension_of(metric)},
                                  .lines = lines,
                                  .line_count = shown});
}

static void write_traces(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    ranged *found = NET_NEW(&doc->arena, ranged, f->network.series_count);
    net_names metrics = {0};
    for (size_t i = 0; i < f->network.series_count; i++)
        doc->arena.failed |= !f->network.series[i].measured &&
                             net_names_add(&metrics, f->network.series[i].metric) == NET_NONE;
    if (metrics.list.count)
        fmt_add_block(doc, FMT_HEADING, "Over time");
    if (metrics.list.count && !doc->draws)
        fmt_add_block(doc, FMT_PARAGRAPH, "The trace is drawn in the HTML report.");
    for (size_t i = 0; found && doc->draws && i < metrics.list.count; i++)
        chart_metric(doc, fmt_say(doc, "%s", metrics.list.items[i]), found);
    net_names_free(&metrics);
}

void fmt_write_courses(fmt_document *doc)
{
    static const fmt_listing listings[] = {
        {"Peaks and backlogs",
         is_busy_link,
         write_peaks,
         NET_KEY_PEAK_BACKLOG,
         {{"Link", FMT_NAMES, 0},
          {"Direction", FMT_NAMES, 0},
          {"Mean load", FMT_FIGURES, 3},
          {"Peak load", FMT_FIGURES, 0},
          {"Mean backlog", FMT_FIGURES, 1},
          {"Peak backlog", FMT_FIGURES, 0},
          {"Late swing", FMT_FIGURES, 2}}},
        {"Backlogs at nodes",
         is_busy_node,
         write_node,
         NET_KEY_PEAK_BACKLOG,
         {{"Node", FMT_NAMES, 0},
          {"Mean backlog", FMT_FIGURES, 0},
          {"Peak backlog", FMT_FIGURES, 0}}},
        {"Jitter",
         has_jitter,
         write_jitter,
         NET_KEY_JITTER,
         {{"Demand", FMT_NAMES, 0},
          {"Delivered", FMT_FIGURES, 1},
          {"Delay", FMT_FIGURES, 0},
          {"Jitter", FMT_FIGURES, 0},
          {"Loss", FMT_FIGURES, 0}}},
        {"Levels and rates",
         is_equation,
         write_equation,
         NET_KEY_COUNT,
         {{"Variable", FMT_NAMES, 0},
          {"Mean", FMT_FIGURES, 0},
          {"Least", FMT_FIGURES, 0},
          {"Most", FMT_FIGURES, 0},
          {"At the end", FMT_FIGURES, 0},
          {"Late swing", FMT_FIGURES, 0}}},
        {"Feedback loops",
         is_loop,
         write_loop,
         NET_KEY_COUNT,
         {{"Loop", FMT_WORDS, 0}, {"Polarity", FMT_WORDS, 0}, {"Through", FMT_NAMES, 0}}}};
    write_traces(doc);
    for (size_t i = 0; i < NET_COUNT(listings); i++)
        fmt_write_listing(doc, &listings[i]);
}
