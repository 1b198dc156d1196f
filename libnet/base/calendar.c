#include <trunkline/calendar.h>

#include <math.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "decimal.h"

#define LAST_TIME 253402300799.0    /* the end of 9999 */
enum { SPREADSHEET_EPOCH = 25569 }; /* 1970 as a day number */

typedef struct field {
    int value, digits; /* a month's name has no digits */
} field;

/* Reads up to `most` digits. */
static field take_number(const char **at, int most)
{
    field f = {0, 0};
    for (; f.digits < most && neti_is_digit(**at); ++*at, f.digits++)
        f.value = 10 * f.value + **at - '0';
    return f;
}

/* The word's position from 1, if it is one of the names or its first three letters or more; or 0.
 */
static int take_name(const char **at, const char *const *names, int count)
{
    size_t length = 0;
    while (neti_is_letter((*at)[length]) && (*at)[length] != '_')
        length++;
    for (int i = 0; length >= 3 && i < count; i++)
        if (strncasecmp(*at, names[i], length) == 0) {
            *at += length;
            return i + 1;
        }
    return 0;
}

static bool take_date(const char **at, net_date_order order, struct tm *date)
{
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    static const char *const days[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday"};
    const bool compact = strspn(*at, "0123456789") == 8;
    field f[3];
    take_name(at, days, 7);
    for (int i = 0; i < 3; i++) {
        *at += strspn(*at, i ? " ,./-" : " ,");
        const int month = take_name(at, months, 12);
        f[i] = month ? (field){month, 0} : take_number(at, compact && i ? 2 : 4);
        if (!month && !f[i].digits)
            return false;
    }
    const bool year_first = f[0].digits == 4;
    const field year = f[year_first ? 0 : 2];
    if (!year_first && f[0].digits && f[1].digits && !order && f[0].value != f[1].value)
        return false;
    const bool month_first = !f[0].digits || (f[1].digits && order == NET_MONTH_FIRST);
    const field day = f[year_first ? 2 : month_first];
    date->tm_mon = f[year_first || !month_first].value - 1;
    date->tm_mday = day.value;
    date->tm_year = year.digits == 4 ? year.value - 1900 : year.value + (year.value < 70 ? 100 : 0);
    return day.digits && (year.digits == 4 || year.digits == 2);
}

/* Seconds into the day, less any zone's offset. */
static double take_clock(const char *at)
{
    const char *start = at += strspn(at, " ,T_-");
    const field hour = take_number(&at, 2);
    at += *at == ':';
    const field minute = take_number(&at, 2);
    at += *at == ':';
    double second = take_number(&at, 2).value;
    if (at > start && (*at == '.' || *at == ','))
        for (int place = 1; neti_is_digit(*++at); place++)
            second += (*at - '0') * pow(10, -place);
    at += strspn(at, " ");
    const bool twelve = strncasecmp(at, "am", 2) == 0 || strncasecmp(at, "pm", 2) == 0;
    const int hours = twelve ? hour.value % 12 + ((*at | 0x20) == 'p' ? 12 : 0) : hour.value;
    at += twelve ? 2 + strspn(at + 2, " ") : 0;
    at += *at == 'Z' ? 1 : strncmp(at, "UTC", 3) == 0 || strncmp(at, "GMT", 3) == 0 ? 3 : 0;
    int offset = 0;
    if (*at == '+' || *at == '-') {
        const int sign = *at++ == '-' ? -1 : 1;
        offset = 60 * take_number(&at, 2).value;
        at += *at == ':';
        offset = sign * (offset + take_number(&at, 2).value);
    }
    const bool sound = !*at &&
                       hour.value <= (twelve         ? 12
                                      : minute.value ? 23
                                                     : 24) &&
                       minute.value < 60 && second < 61;
    return sound ? 3600.0 * hours + 60.0 * (minute.value - offset) + second : (double)NAN;
}

double net_parse_time(const char *text, net_date_order order)
{
    double number = 0;
    const bool compact =
        strlen(text) == strlen("20050110") && strspn(text, "0123456789") == strlen(text);
    if (!compact && net_parse_number(text, &number)) {
        if (number >= 1e8)
            return number < 1e11 ? number : number < 1e14 ? number / 1000 : (double)NAN;
        if (number > SPREADSHEET_EPOCH && number < 80000)
            return round((number - SPREADSHEET_EPOCH) * NET_DAY);
    }
    struct tm date = {0};
    if (!take_date(&text, order, &date))
        return NAN;
    const struct tm written = date;
    const double midnight = (double)timegm(&date);
    return date.tm_mday == written.tm_mday && date.tm_mon == written.tm_mon && midnight >= 0
               ? midnight + take_clock(text)
               : (double)NAN;
}

net_digits net_format_time(double time)
{
    net_digits out;
    struct tm date = {0};
    gmtime_r(&(time_t){(time_t)fmin(fmax(time, 0), LAST_TIME)}, &date);
    strftime(out.text, sizeof out.text, "%Y-%m-%dT%H:%M:%SZ", &date);
    return out;
}

net_digits net_format_date(double time)
{
    net_digits out = net_format_time(time);
    out.text[strlen("2005-01-10")] = '\0';
    return out;
}
