/* A measured series' summary, and its results. */
#include <trunkline/calendar.h>
#include <trunkline/network.h>

#include "libnet/model/writing.h"
#include "trend.h"

enum { DAYS_LISTED = 28 };

double net_usual_step(const double *times, size_t count, net_arena *scratch)
{
    double *steps = count > 1 ? NET_NEW(scratch, double, count - 1) : NULL;
    for (size_t i = 1; steps && i < count; i++)
        steps[i - 1] = times[i] - times[i - 1];
    return steps ? neti_nearest_rank(steps, count - 1, 0.5) : (double)NAN;
}

/* A value stands for the step that ends at its time. */
static void find_busy_hour(const net_series *s, double step, net_history *h)
{
    double sums[24] = {0};
    double counts[24] = {0};
    for (size_t i = 0; step <= 3600 && i < s->count; i++) {
        const size_t hour = (size_t)(fmod(fmax(0, s->times[i] - step / 2), NET_DAY) / 3600);
        sums[hour] += isnan(s->values[i]) ? 0 : s->values[i];
        counts[hour] += !isnan(s->values[i]);
    }
    for (int hour = 0; hour < 24; hour++)
        if (counts[hour] > 0 && !(sums[hour] / counts[hour] <= h->busy_load)) {
            h->busy_load = sums[hour] / counts[hour];
            h->busy_hour = hour;
        }
}

bool net_summarise_history(const net_series *series, double limit, net_history *history)
{
    const net_series *s = series;
    net_history *h = history;
    net_arena scratch = {0};
    const double step = net_usual_step(s->times, s->count, &scratch);
    double *known = NET_NEW(&scratch, double, s->count);
    size_t count = 0;
    double sum = 0;
    double above = isnan(limit) ? limit : 0;
    *h = (net_history){NAN, NAN, NAN, NAN, NAN, NAN, NAN, 0, {0}};
    for (size_t i = 0; known && i < s->count; i++) {
        if (isnan(s->values[i]))
            continue;
        sum += known[count++] = s->values[i];
        above += s->values[i] > limit;
        h->peak_time = s->values[i] <= h->peak ? h->peak_time : s->times[i];
        h->peak = fmax(h->peak, s->values[i]);
    }
    if (count) {
        h->mean = sum / (double)count;
        h->p95 = neti_nearest_rank(known, count, 0.95);
        h->time_above = above * step;
        h->coverage = fmin(1, (double)count * step / (s->times[s->count - 1] - s->times[0] + step));
        find_busy_hour(s, step, h);
        neti_fit_trend(s, step, &h->trend, &scratch);
    }
    const bool ok = !scratch.failed;
    net_arena_free(&scratch);
    return ok;
}

static void write_history(neti_results *out, const net_network *n, const net_series *s,
                          const net_history *h, double limit)
{
    if (s->arc == NET_NONE)
        neti_result_start(out, NET_OF_LINK, s->name);
    else
        neti_result_start_arc(out, n, s->arc);
    neti_result_number(out, NET_KEY_LOAD, h->mean);
    neti_result_number(out, NET_KEY_LOAD_P95, h->p95);
    neti_result_number(out, NET_KEY_PEAK_LOAD, h->peak);
    neti_result_number(out, NET_KEY_UTILIZATION, h->mean / s->capacity);
    neti_result_number(out, NET_KEY_UTILIZATION_P95, h->p95 / s->capacity);
    neti_result_number(out, NET_KEY_PEAK_UTILIZATION, h->peak / s->capacity);
    neti_result_number(out, NET_KEY_BUSY_HOUR, h->busy_hour);
    neti_result_number(out, NET_KEY_BUSY_HOUR_LOAD, h->busy_load);
    neti_result_number(out, NET_KEY_TIME_ABOVE, h->time_above);
    neti_result_number(out, NET_KEY_COVERAGE, h->coverage);
    if (h->trend.days < NET_DAYS_FOR_TREND)
        return;
    neti_result_estimate(out, NET_KEY_GROWTH, net_trend_growth(&h->trend));
    if (!isnan(limit))
        neti_result_estimate(out, NET_KEY_DAYS_LEFT, net_trend_crossing(&h->trend, limit));
    for (int i = 1; i <= DAYS_LISTED; i++) {
        const net_digits date = net_format_date((h->trend.last_day + i) * NET_DAY);
        neti_result_start(out, NET_OF_FORECAST, s->name);
        neti_result_text(out, NET_KEY_FROM, date.text);
        neti_result_estimate(out, NET_KEY_LOAD_P95,
                             net_trend_at(&h->trend, h->trend.last_day + i, true));
        neti_results_close(out);
    }
}

net_status net_report_histories(const net_network *network, double threshold, net_model *model,
                                net_diag *diag)
{
    const net_network *n = network;
    const net_series *unsized = NULL;
    size_t count = 0;
    for (const net_series *s = n->series; s < n->series + n->series_count; s++) {
        count += s->measured;
        unsized = s->measured && isnan(s->capacity) ? s : unsized;
    }
    if (!count)
        return NET_OK;
    size_t warned = 0;
    neti_results out;
    neti_results_open(&out, model, NET_METHOD_MEASURED, diag);
    if (unsized)
        neti_results_warn(
            &out, "unsized",
            "measured loads such as \"%s\" match no link with a capacity, and so have "
            "no utilization; see --capacity",
            unsized->name);
    for (const net_series *s = n->series; s < n->series + n->series_count; s++) {
        net_history history;
        if (s->measured && !net_summarise_history(s, threshold * s->capacity, &history))
            return NET_NO_MEMORY;
        if (s->measured && history.coverage < 0.5 && !warned++)
            neti_results_warn(
                &out, "gaps",
                "over half of the time of \"%s\" is gaps; has its polling interval changed?",
                s->name);
        if (s->measured)
            write_history(&out, n, s, &history, threshold * s->capacity);
    }
    return neti_results_close(&out);
}
