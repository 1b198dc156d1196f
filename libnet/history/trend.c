/* The slope is the median of those between like weekdays (Hirsch, Slack and Smith, 1982), so that
 * a holiday or an outage does not tilt it. Its errors are taken as those of least squares, widened
 * as for a first-order autoregression, since busy days come in runs. */
#include "trend.h"

#include <trunkline/calendar.h>

enum { MOST_DAYS = 3653 }; /* only the latest are fitted */
#define WHOLE_DAY 0.8      /* of its values, for a day to count */

typedef struct day_load {
    double day, load;
} day_load;

double neti_nearest_rank(double *values, size_t count, double part)
{
    net_sort(values, count, sizeof *values, net_ascending);
    return values[(size_t)fmax(1, ceil(part * (double)count - 1e-9)) - 1];
}

static size_t weekday(double day)
{
    return (size_t)fmod(day, 7);
}

/* A daily value is that of its own date; a shorter one ends at its time. */
static double day_of(double time, double step)
{
    return floor(fmax(0, time - (step < 0.9 * NET_DAY ? step / 2 : 0)) / NET_DAY);
}

static size_t list_days(const net_series *s, double step, day_load *days, double *values)
{
    size_t count = 0;
    for (size_t i = 0; i < s->count;) {
        const double day = day_of(s->times[i], step);
        size_t known = 0;
        for (; i < s->count && day_of(s->times[i], step) == day; i++)
            if (!isnan(s->values[i]))
                values[known++] = s->values[i];
        if (known && (double)known * step >= WHOLE_DAY * NET_DAY)
            days[count++] = (day_load){day, neti_nearest_rank(values, known, 0.95)};
    }
    return count;
}

static double line_at(const net_trend *t, double day)
{
    return t->levels[weekday(day)] + t->slope * (day - t->mean_days[weekday(day)]);
}

static double median(double *values, size_t count)
{
    const double lower = count ? neti_nearest_rank(values, count, 0.5) : 0;
    return count ? (lower + values[count / 2]) / 2 : 0;
}

static void fit_line(net_trend *t, const day_load *days, const day_load *end, double *values)
{
    size_t count = 0;
    for (const day_load *d = days; d < end; d++) {
        const size_t w = weekday(t->last_day = d->day);
        t->mean_days[w] += (d->day - t->mean_days[w]) / ++t->counts[w];
        for (const day_load *earlier = days; earlier < d; earlier++)
            if (weekday(earlier->day) == w)
                values[count++] = (d->load - earlier->load) / (d->day - earlier->day);
    }
    t->slope = median(values, count);
    for (size_t w = 0; w < 7; w++) {
        count = 0;
        for (const day_load *d = days; d < end; d++)
            if (weekday(d->day) == w) {
                t->spread += pow(d->day - t->mean_days[w], 2);
                values[count++] = d->load - t->slope * (d->day - t->mean_days[w]);
            }
        t->levels[w] = median(values, count);
    }
}

void neti_fit_trend(const net_series *series, double step, net_trend *trend, net_arena *scratch)
{
    net_trend *t = trend;
    day_load *days = NET_NEW(scratch, day_load, series->count);
    double *values = NET_NEW(scratch, double, series->count);
    *t = (net_trend){.days = days && values ? list_days(series, step, days, values) : 0};
    if (t->days < NET_DAYS_FOR_TREND)
        return;
    const day_load *end = days + t->days;
    t->days = t->days < MOST_DAYS ? t->days : MOST_DAYS;
    days += (size_t)(end - days) - t->days;
    if (!(values = NET_NEW(scratch, double, t->days * t->days / 2)))
        return;
    fit_line(t, days, end, values);
    double lagged = 0;
    for (const day_load *d = days; d < end; d++) {
        const double residual = d->load - line_at(t, d->day);
        t->variance += residual * residual;
        lagged += d > days ? residual * (d[-1].load - line_at(t, d[-1].day)) : 0;
    }
    /* A short series understates the correlation, by about (2 + 4 r) / n with a line taken out. */
    const double raw = t->variance > 0 ? lagged / t->variance : 0;
    const double correlation = fmin(0.9, fmax(0, raw + (2 + 4 * raw) / (double)t->days));
    t->variance /= (double)t->days - 8;
    t->inflation = (1 + correlation) / (1 - correlation);
    t->t = net_student_t(0.95, (size_t)fmax(3, ((double)t->days - 8) / t->inflation));
}

net_estimate net_trend_at(const net_trend *trend, double day, bool single)
{
    const net_trend *t = trend;
    const size_t w = weekday(day);
    if (t->counts[w] == 0)
        return net_point(NAN);
    const double leverage = 1 / t->counts[w] + (t->inflation - 1) / (double)t->days +
                            t->inflation * pow(day - t->mean_days[w], 2) / t->spread;
    const double half_width = t->t * sqrt(t->variance * (leverage + single));
    return (net_estimate){fmax(0, line_at(t, day)), fmax(0, line_at(t, day) - half_width),
                          fmax(0, line_at(t, day) + half_width)};
}

net_estimate net_trend_growth(const net_trend *trend)
{
    const double half_width = trend->t * sqrt(trend->variance * trend->inflation / trend->spread);
    return (net_estimate){365.25 * trend->slope, 365.25 * (trend->slope - half_width),
                          365.25 * (trend->slope + half_width)};
}

/* The last week counts as now, since it holds the busiest day. */
net_estimate net_trend_crossing(const net_trend *trend, double load)
{
    net_estimate days = {INFINITY, INFINITY, INFINITY};
    for (int ahead = NET_DAYS_FORECAST; ahead > -7; ahead--) {
        const net_estimate line = net_trend_at(trend, trend->last_day + ahead, false);
        const double left = fmax(0, ahead);
        days = (net_estimate){line.value >= load ? left : days.value,
                              line.hi >= load ? left : days.lo, line.lo >= load ? left : days.hi};
    }
    return days;
}
