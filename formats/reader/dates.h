/* A column of times, whose day and month are never guessed. */
#ifndef FORMATS_READER_DATES_H
#define FORMATS_READER_DATES_H

#include "reader.h"

#define FMT_TIME_TITLES "time|timestamp|date|datetime|dateandtime|epoch|intervalend|timeutc"

/* Show it every cell first. */
typedef struct fmt_dates {
    bool shows[NET_MONTH_FIRST + 1]; /* some cell makes sense only in that order */
} fmt_dates;

void fmt_dates_survey(fmt_dates *dates, const char *text);
/* NaN after a fault. */
double fmt_dates_read(const fmt_dates *dates, fmt_reader *reader, size_t line, const char *text);

/* The time that a TOTEM or SNDlib traffic matrix is for, or NaN if the head is not of one. */
double fmt_matrix_time(const char *head);

/* Starts the case of that time, without the base's demands. */
void fmt_start_timed_case(fmt_reader *reader, double time, size_t line);

#endif
