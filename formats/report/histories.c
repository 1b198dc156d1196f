/* Links' loads by the calendar: as measured, or over timed cases. */
#include <stdlib.h>
#include <string.h>

#include "formats/study/study.h"
#include "report.h"

static int earliest_first(const void *left, const void *right)
{
    const fmt_case_load *a = left;
    const fmt_case_load *b = right;
    return a->link != b->link   ? (a->link < b->link ? -1 : 1)
           : a->time != b->time ? (a->time < b->time ? -1 : 1)
                                : (a->load < b->load) - (a->load > b->load);
}

/* Of cases with one time, the heaviest counts. A gap of over one step and a half breaks the line.
 */
static net_series series_of_cases(fmt_document *doc, const fmt_case_load *first,
                                  const fmt_case_load *end)
{
    const net_network *n = &doc->findings->network;
    const size_t most = 2 * (size_t)(end - first);
    const char *key = doc->study->link_names.list.items[first->link];
    const char *from = strchr(key, NET_LIST_SEPARATOR) + 1;
    const char *link = fmt_say(doc, "%.*s", (int)(from - key - 1), key);
    net_series s = {fmt_say(doc, "%s from %s", link, from), "load",
                    NET_NEW(&doc->arena, double, most), NET_NEW(&doc->arena, double, most),
                    .arc = net_find_arc(n, link, from)};
    s.capacity = s.arc == NET_NONE ? (double)NAN : net_arc_link(n, s.arc)->capacity;
    for (const fmt_case_load *l = first; !doc->arena.failed && l < end; l++)
        if (l == first || l->time > l[-1].time)
            s.times[s.count++] = l->time;
    const double step = net_usual_step(s.times, s.count, &doc->arena);
    s.count = 0;
    for (const fmt_case_load *l = first; !doc->arena.failed && l < end; l++) {
        if (l > first && l->time - l[-1].time > 1.5 * step) {
            s.times[s.count] = l[-1].time + 2 * step;
            s.values[s.count++] = NAN;
        }
        /* A matrix is dated by the start of its interval, and a series by the end. */
        s.times[s.count] = l->time + (step < NET_DAY ? step : 0);
        s.values[s.count] = l->load;
        s.count += l == first || l->time > l[-1].time;
    }
    return s;
}

static int fullest_first(const void *left, const void *right)
{
    const fmt_link_history *a = left;
    const fmt_link_history *b = right;
    const double keys[][2] = {
        {a->history.p95 / a->series.capacity, b->history.p95 / b->series.capacity},
        {a->history.p95, b->history.p95}};
    for (size_t i = 0; i < NET_COUNT(keys); i++)
        if (fmax(keys[i][0], -1) != fmax(keys[i][1], -1))
            return fmax(keys[i][0], -1) > fmax(keys[i][1], -1) ? -1 : 1;
    return strcmp(a->series.name, b->series.name);
}

static void add_history(fmt_document *doc, net_series series)
{
    fmt_link_history *h = &doc->histories[doc->history_count++];
    h->series = series;
    doc->arena.failed |=
        !net_summarise_history(&series, doc->findings->threshold * series.capacity, &h->history);
    h->crossing =
        h->history.trend.days >= NET_DAYS_FOR_TREND && series.capacity > 0
            ? net_trend_crossing(&h->history.trend, doc->findings->threshold * series.capacity)
            : net_point(NAN);
}

void fmt_gather_histories(fmt_document *doc)
{
    const net_network *n = &doc->findings->network;
    const fmt_study *study = doc->study;
    doc->histories =
        NET_NEW(&doc->arena, fmt_link_history, n->series_count + study->link_names.list.count);
    for (const net_series *s = n->series; doc->histories && s < n->series + n->series_count; s++)
        if (s->measured)
            add_history(doc, *s);
    net_sort(study->loads.items, study->loads.count, sizeof(fmt_case_load), earliest_first);
    for (const fmt_case_load *l = study->loads.items, *end = l;
         doc->histories && l < NET_END(study->loads); l = end) {
        while (end < NET_END(study->loads) && end->link == l->link)
            end++;
        if (end[-1].time > l->time)
            add_history(doc, series_of_cases(doc, l, end));
    }
    net_sort(doc->histories, doc->history_count, sizeof(fmt_link_history), fullest_first);
}

static const char *date_after(fmt_document *doc, const net_trend *trend, double days)
{
    if (isnan(days))
        return "";
    return isinf(days) ? "not in 10 years"
           : days == 0
               ? "already"
               : fmt_say(doc, "%s", net_format_date((trend->last_day + days) * NET_DAY).text);
}

void fmt_describe_histories(fmt_document *doc)
{
    if (!doc->history_count)
        return;
    const fmt_link_history *fullest = doc->histories;
    const fmt_link_history *soonest = NULL;
    const double utilization = fullest->history.p95 / fullest->series.capacity;
    const fmt_level level = fmt_judge_utilization(doc->findings, utilization);
    const char *threshold = fmt_threshold_text(doc);
    size_t days = 0;
    for (const fmt_link_history *h = doc->histories; h < doc->histories + doc->history_count; h++) {
        days = h->history.trend.days > days ? h->history.trend.days : days;
        soonest = h->crossing.value < (soonest ? soonest->crossing.value : HUGE_VAL) ? h : soonest;
    }
    if (fullest->series.measured && !doc->findings->stale &&
        (level > doc->level || (!doc->findings->links.count && !doc->findings->queued))) {
        doc->level = level;
        doc->headline =
            level == FMT_UNKNOWN
                ? "No capacity is known for the measured links."
                : fmt_say(doc,
                          level == FMT_SOUND
                              ? "The measured links stay under %s for 95%% of the time."
                              : "A measured link is over %s for more than 5%% of the time.",
                          threshold);
    }
    fmt_add_verdict(doc,
                    fmt_say(doc,
                            "Over time the busiest link is %s, with a 95th percentile of %s and a "
                            "peak of %s on %s.",
                            fullest->series.name,
                            isnan(utilization) ? fmt_amount(doc, fullest->history.p95, NET_BIT_RATE)
                                               : fmt_amount(doc, utilization, NET_RATIO),
                            fmt_amount(doc, fullest->history.peak, NET_BIT_RATE),
                            net_format_date(fullest->history.peak_time - 1).text));
    if (days < NET_DAYS_FOR_TREND)
        fmt_add_verdict(
            doc,
            fmt_say(doc,
                    "There is too little history for a trend: %zu whole day%s, and it takes %d.",
                    days, net_plural(days), NET_DAYS_FOR_TREND));
    else if (soonest && soonest->crossing.value == 0)
        fmt_add_verdict(
            doc, fmt_say(doc, "The trend of %s is already over %s on its busiest day of the week.",
                         soonest->series.name, threshold));
    else if (soonest)
        fmt_add_verdict(doc,
                        fmt_say(doc,
                                "If its trend holds, %s is the first to reach %s, on %s (at the "
                                "earliest %s, at the latest %s).",
                                soonest->series.name, threshold,
                                date_after(doc, &soonest->history.trend, soonest->crossing.value),
                                date_after(doc, &soonest->history.trend, soonest->crossing.lo),
                                date_after(doc, &soonest->history.trend, soonest->crossing.hi)));
    else if (!isnan(fullest->crossing.value))
        fmt_add_verdict(doc,
                        fmt_say(doc, "No link's trend reaches %s within ten years.", threshold));
}

static void write_summaries(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Link", FMT_NAMES, 0},         {"Mean", FMT_FIGURES, 0},
        {"95th", FMT_FIGURES, 0},       {"Full", FMT_GAUGES, 0},
        {"Peak", FMT_FIGURES, 1},       {"Busy hour (UTC)", FMT_FIGURES, 2},
        {"Hours over", FMT_FIGURES, 0}, {"Gaps", FMT_FIGURES, 3}};
    fmt_add_block(doc, FMT_HEADING, "Links over time");
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), doc->history_count);
    for (const fmt_link_history *l = doc->histories; l < doc->histories + rows; l++) {
        const net_history *h = &l->history;
        fmt_add_words(doc, l->series.name);
        fmt_add_amount(doc, h->mean, NET_BIT_RATE);
        fmt_add_amount(doc, h->p95, NET_BIT_RATE);
        fmt_add_utilization(doc, h->p95 / l->series.capacity);
        fmt_add_amount(doc, h->peak, NET_BIT_RATE);
        fmt_add_cell(doc, isnan(h->busy_hour) ? "" : fmt_say(doc, "%02d:00", (int)h->busy_hour),
                     h->busy_hour, FMT_UNMARKED);
        fmt_add_amount(doc, h->time_above / 3600, NET_PLAIN);
        fmt_add_amount(doc, h->coverage < 1 - 1e-9 ? 1 - h->coverage : (double)NAN, NET_RATIO);
    }
}

static bool has_trend(const fmt_link_history *h)
{
    return h->history.trend.days >= NET_DAYS_FOR_TREND;
}

static void write_trends(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Link", FMT_NAMES, 0},           {"Growth a year", FMT_FIGURES, 0},
        {"Give or take", FMT_FIGURES, 1}, {"Crosses", FMT_FIGURES, 0},
        {"Earliest", FMT_FIGURES, 0},     {"Latest", FMT_FIGURES, 0},
        {"In a year", FMT_FIGURES, 0}};
    size_t count = 0;
    for (size_t i = 0; i < doc->history_count; i++)
        count += has_trend(&doc->histories[i]);
    if (!count)
        return;
    fmt_add_block(doc, FMT_HEADING, "Trends");
    fmt_add_block(doc, FMT_PARAGRAPH,
                  "A straight line through each day's 95th percentile, with a level for each day "
                  "of the week. The 95% range allows for chance, and not for a change of trend.");
    size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), count);
    for (const fmt_link_history *h = doc->histories; rows; h++) {
        if (!has_trend(h))
            continue;
        const net_estimate growth = net_trend_growth(&h->history.trend);
        const double days[] = {h->crossing.value, h->crossing.lo, h->crossing.hi};
        fmt_add_words(doc, h->series.name);
        fmt_add_cell(doc,
                     fmt_say(doc, "%s%s", growth.value < 0 ? "-" : "",
                             fmt_amount(doc, fabs(growth.value), NET_BIT_RATE)),
                     growth.value, FMT_UNMARKED);
        fmt_add_amount(doc, growth.hi - growth.value, NET_BIT_RATE);
        for (size_t i = 0; i < NET_COUNT(days); i++)
            fmt_add_cell(doc, date_after(doc, &h->history.trend, days[i]), days[i], FMT_UNMARKED);
        fmt_add_amount(
            doc, net_trend_at(&h->history.trend, h->history.trend.last_day + 365, false).value,
            NET_BIT_RATE);
        rows--;
    }
}

/* The trend runs on for half as long again as the history. */
static void draw_history(fmt_document *doc, const fmt_link_history *h)
{
    const net_trend *trend = &h->history.trend;
    const size_t days = has_trend(h) ? trend->days + trend->days / 2 : 0;
    fmt_line *lines = NET_NEW(&doc->arena, fmt_line, 2);
    fmt_point *points = NET_NEW(&doc->arena, fmt_point, days);
    if (doc->arena.failed)
        return;
    for (size_t i = 0; i < days; i++) {
        const double day = trend->last_day + 1 + (double)i - (double)trend->days;
        points[i] = (fmt_point){(day + 0.5) * NET_DAY, net_trend_at(trend, day, true)};
        points[i].y = day > trend->last_day ? points[i].y : net_point(points[i].y.value);
    }
    lines[0] = fmt_series_line(doc, &h->series, days ? "load" : "", 0);
    lines[1] = (fmt_line){"trend of the daily 95th percentile", points, days, true, 1};
    const double limit = doc->findings->threshold * h->series.capacity;
    fmt_add_chart(
        doc, (fmt_chart){.title = h->series.name,
                         .x = {.title = "UTC", .calendar = true},
                         .y = {.title = "load", .dimension = NET_BIT_RATE},
                         .lines = lines,
                         .line_count = days ? 2 : 1,
                         .limit = limit,
                         .limit_name =
                             limit < 4 * h->history.peak
                                 ? fmt_say(doc, "%s of capacity",
                                           fmt_amount(doc, doc->findings->threshold, NET_RATIO))
                                 : NULL});
}

void fmt_write_histories(fmt_document *doc)
{
    if (!doc->history_count)
        return;
    write_summaries(doc);
    write_trends(doc);
    for (size_t i = 0; doc->draws && i < doc->history_count && i < doc->rows_shown; i++)
        draw_history(doc, &doc->histories[i]);
}
