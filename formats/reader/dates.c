#include "dates.h"

#include <math.h>
#include <string.h>

void fmt_dates_survey(fmt_dates *dates, const char *text)
{
    const bool day_first = !isnan(net_parse_time(text, NET_DAY_FIRST));
    const bool month_first = !isnan(net_parse_time(text, NET_MONTH_FIRST));
    dates->shows[NET_DAY_FIRST] |= day_first && !month_first;
    dates->shows[NET_MONTH_FIRST] |= month_first && !day_first;
}

double fmt_dates_read(const fmt_dates *dates, fmt_reader *reader, size_t line, const char *text)
{
    const net_date_order shown = dates->shows[NET_DAY_FIRST]     ? NET_DAY_FIRST
                                 : dates->shows[NET_MONTH_FIRST] ? NET_MONTH_FIRST
                                                                 : NET_ORDER_UNKNOWN;
    const net_date_order order = reader->options->dates ? reader->options->dates : shown;
    const double time = net_parse_time(text, order);
    if (isnan(time) && !order && !isnan(net_parse_time(text, NET_DAY_FIRST)))
        fmt_abandon(reader, line,
                    "nothing shows whether \"%s\" has the day or the month first; say --dates dmy "
                    "or --dates mdy",
                    text);
    else if (isnan(time))
        fmt_fault(reader, line, "\"%s\" is not a time%s; write it as 2026-03-31 14:05", text,
                  order == NET_DAY_FIRST ? " with the day first"
                  : order                ? " with the month first"
                                         : "");
    return time;
}

double fmt_matrix_time(const char *head)
{
    static const struct {
        const char *format, *section, *opening;
    } places[] = {{"<TrafficMatrixFile", "<info", "<date>"},
                  {"<network", "<meta", "<time>"},
                  {"?SNDlib", "META", " time"}};
    for (size_t i = 0; i < NET_COUNT(places); i++) {
        const char *at =
            memmem(head, strnlen(head, 1000), places[i].format, strlen(places[i].format));
        at = at ? strstr(at, places[i].section) : NULL;
        at =
            at ? memmem(at, strnlen(at, 2000), places[i].opening, strlen(places[i].opening)) : NULL;
        if (!at)
            continue;
        at += strlen(places[i].opening);
        at += strspn(at, " \t\n=");
        net_digits text = {""};
        const size_t length = strcspn(at, "<\n");
        memcpy(text.text, at, length < sizeof text.text ? length : 0);
        return net_parse_time(text.text, NET_ORDER_UNKNOWN);
    }
    return NAN;
}

void fmt_start_timed_case(fmt_reader *reader, double time, size_t line)
{
    const net_digits name = net_format_time(time);
    const net_field field = {NET_KEY_TIME, name.text};
    fmt_emit(reader, NET_ADD,
             &(net_record){NET_CASE, 1, name.text, &field, fmt_at_line(reader, line), NULL});
    reader->replaces_demands = true;
    if (net_model_count(reader->base, NET_DEMAND))
        fmt_emit(reader, NET_DROP,
                 &(net_record){NET_DEMAND, 0, "*", NULL, fmt_at_line(reader, line), NULL});
}
