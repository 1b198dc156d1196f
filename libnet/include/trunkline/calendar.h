/* Dates and times, as seconds since 1970 in UTC. */
#ifndef TRUNKLINE_CALENDAR_H
#define TRUNKLINE_CALENDAR_H

#include <trunkline/number.h>

enum { NET_DAY = 86400 };

typedef enum net_date_order { NET_ORDER_UNKNOWN, NET_DAY_FIRST, NET_MONTH_FIRST } net_date_order;
#define NET_DATE_ORDERS "dmy|mdy"

/* Reads ISO 8601, epoch seconds or milliseconds, a spreadsheet's day number, or a date with the
 * month as a word or a number. A time without a zone is UTC. NaN if it is none of those, or if it
 * needs an order that is unknown. */
double net_parse_time(const char *text, net_date_order order);

/* 2005-01-10T12:00:00Z, and its date alone. */
net_digits net_format_time(double time);
net_digits net_format_date(double time);

#endif
