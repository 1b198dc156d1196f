#include "axis.h"

#include <stdio.h>
#include <time.h>
#include <trunkline/calendar.h>

enum { TICKS = 6 };

static double round_step(double least)
{
    const double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static double clock_step(double least)
{
    static const double steps[] = {60,    120,     300,         600,         900,
                                   1800,  3600,    7200,        10800,       21600,
                                   43200, NET_DAY, 2 * NET_DAY, 7 * NET_DAY, 14 * NET_DAY};
    for (size_t i = 0; least > 50 && i < NET_COUNT(steps); i++)
        if (steps[i] >= least)
            return steps[i];
    return least > NET_DAY ? NET_DAY * round_step(least / NET_DAY) : round_step(least);
}

static void add_tick(fmt_scale *s, double value)
{
    const double slack = 1e-9 * (s->axis.logarithmic ? value : s->high - s->low);
    if (s->tick_count < FMT_MOST_TICKS && value >= s->low - slack && value <= s->high + slack)
        s->ticks[s->tick_count++] = value;
}

static void fit_decades(fmt_scale *s, bool outwards)
{
    const int first = (int)floor(log10(s->low) + 1e-9);
    const int last = (int)fmax(first + 1, ceil(log10(s->high) - 1e-9));
    s->low = outwards ? pow(10, first) : s->low;
    s->high = outwards ? pow(10, last) : s->high;
    for (int decade = first; decade <= last; decade += (last - first) / 9 + 1) {
        add_tick(s, pow(10, decade));
        if (last - first < 4) {
            add_tick(s, 2 * pow(10, decade));
            add_tick(s, 5 * pow(10, decade));
        }
    }
}

static void fit_months(fmt_scale *s)
{
    const double least = s->step / (30.4 * NET_DAY);
    const int months = least < 3.5 ? (int)ceil(least - 0.5)
                       : least < 7 ? 6
                                   : 12 * (int)round_step(fmax(1, least / 12));
    struct tm date;
    gmtime_r(&(time_t){(time_t)s->low}, &date);
    const int first = (date.tm_year * 12 + date.tm_mon) / months * months;
    for (int i = 0; i <= FMT_MOST_TICKS; i++)
        add_tick(s, (double)timegm(&(struct tm){.tm_mon = first + i * months, .tm_mday = 1}));
}

void fmt_scale_fit(fmt_scale *scale, bool outwards)
{
    fmt_scale *s = scale;
    if (!(s->low <= s->high))
        s->low = s->high = s->axis.logarithmic;
    if (s->high - s->low <= 1e-9 * fabs(s->high)) {
        s->low -= s->axis.calendar ? NET_DAY : fabs(s->low) / 2;
        s->high += s->axis.calendar ? NET_DAY : s->high == 0 ? 1 : fabs(s->high) / 2;
    }
    if (s->axis.logarithmic) {
        fit_decades(s, outwards);
        return;
    }
    const double least = s->high / TICKS - s->low / TICKS;
    s->step = s->axis.calendar || s->axis.dimension == NET_SECONDS ? clock_step(least)
                                                                   : round_step(least);
    s->low = outwards ? s->step * floor(s->low / s->step + 1e-9) : s->low;
    s->high = outwards ? s->step * ceil(s->high / s->step - 1e-9) : s->high;
    if (s->axis.calendar && s->step > 15 * NET_DAY)
        fit_months(s);
    for (int i = 0; !(s->axis.calendar && s->step > 15 * NET_DAY) && i < FMT_MOST_TICKS; i++)
        add_tick(s, s->step * (floor(s->low / s->step) + i));
}

double fmt_scale_place(const fmt_scale *scale, double value)
{
    const fmt_scale *s = scale;
    const double part = s->axis.logarithmic
                            ? log(fmax(value, s->low) / s->low) / log(s->high / s->low)
                            : (value - s->low) / (s->high - s->low);
    return s->from + fmin(1, fmax(0, part)) * (s->to - s->from);
}

static net_digits date_label(const fmt_scale *s, double value)
{
    static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                         "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    net_digits label;
    struct tm date = {0};
    gmtime_r(&(time_t){(time_t)value}, &date);
    if (s->step > 15 * NET_DAY)
        snprintf(label.text, sizeof label.text, "%s %d", months[date.tm_mon], date.tm_year + 1900);
    else if (s->step >= NET_DAY)
        snprintf(label.text, sizeof label.text, "%d %s %d", date.tm_mday, months[date.tm_mon],
                 date.tm_year + 1900);
    else
        snprintf(label.text, sizeof label.text, "%d %s %02d:%02d", date.tm_mday,
                 months[date.tm_mon], date.tm_hour, date.tm_min);
    return label;
}

/* All of a linear axis is in one unit, with as many digits as its ticks need. */
net_digits fmt_scale_label(const fmt_scale *scale, double value)
{
    static const struct unit {
        net_dimension dimension;
        double size;
        const char *name;
    } units[] = {{NET_RATIO, 0.01, "%"},         {NET_PER_SECOND, 1, "/s"},
                 {NET_SECONDS, 1e-9, " ns"},     {NET_SECONDS, 1e-6, " \u00B5s"},
                 {NET_SECONDS, 1e-3, " ms"},     {NET_SECONDS, 1, " s"},
                 {NET_SECONDS, 60, " min"},      {NET_SECONDS, 3600, " h"},
                 {NET_BITS, 1, " bit"},          {NET_BITS, 1e3, " kbit"},
                 {NET_BITS, 1e6, " Mbit"},       {NET_BITS, 1e9, " Gbit"},
                 {NET_BITS, 1e12, " Tbit"},      {NET_BIT_RATE, 1, " bit/s"},
                 {NET_BIT_RATE, 1e3, " kbit/s"}, {NET_BIT_RATE, 1e6, " Mbit/s"},
                 {NET_BIT_RATE, 1e9, " Gbit/s"}, {NET_BIT_RATE, 1e12, " Tbit/s"}};
    const fmt_scale *s = scale;
    if (s->axis.calendar)
        return date_label(s, value);
    const double largest = s->axis.logarithmic ? value : fmax(fabs(s->low), fabs(s->high));
    struct unit unit = {NET_PLAIN, 1, ""};
    for (size_t i = 0; i < NET_COUNT(units); i++) {
        const bool sexagesimal = units[i].dimension == NET_SECONDS && units[i].size > 1;
        if (units[i].dimension == s->axis.dimension &&
            (!*unit.name || (sexagesimal ? s->step : largest) >= units[i].size * (1 - 1e-9)))
            unit = units[i];
    }
    net_digits label;
    snprintf(label.text, sizeof label.text, "%.24s%.12s",
             net_format_digits(value / unit.size + 0.0, 9).text, unit.name);
    return label;
}
