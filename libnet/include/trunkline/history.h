/* Values over time, and what a link's history of loads says of its future. */
#ifndef TRUNKLINE_HISTORY_H
#define TRUNKLINE_HISTORY_H

#include <trunkline/network.h>

/* The median time between values; NaN with fewer than two, or if `scratch` fails. */
double net_usual_step(const double *times, size_t count, net_arena *scratch);

enum { NET_DAYS_FOR_TREND = 21, NET_DAYS_FORECAST = 3653 };

/* A straight line through each day's 95th percentile, with a level for each day of the week. */
typedef struct net_trend {
    size_t days; /* that are nearly whole; the rest is set only if they are NET_DAYS_FOR_TREND */
    double last_day;                           /* since 1970 */
    double counts[7], mean_days[7], levels[7]; /* the last, at the mean day */
    double slope;                              /* by the day */
    double spread;              /* of the days: their sum of squares about those means */
    double variance, inflation; /* about the line; and the factor for its lasting from day to day */
    double t;                   /* Student's, for 95% */
} net_trend;

/* With the 95% range of the line itself, or of a `single` day's figure. */
net_estimate net_trend_at(const net_trend *trend, double day, bool single);
/* By the year. */
net_estimate net_trend_growth(const net_trend *trend);
/* The days after the last until the line reaches the load; INFINITY beyond NET_DAYS_FORECAST. */
net_estimate net_trend_crossing(const net_trend *trend, double load);

typedef struct net_history {
    double mean, p95, peak, peak_time;
    double busy_hour, busy_load; /* the hour of the day, in UTC, with the highest mean */
    double time_above;           /* the limit */
    double coverage;             /* the part of the time that is not a gap */
    net_trend trend;
} net_history;

/* What cannot be known is NaN, as `limit` may be. False when memory runs out. */
bool net_summarise_history(const net_series *series, double limit, net_history *history);

/* Appends the summary and forecast of each measured series. `threshold` is a part of the capacity.
 */
net_status net_report_histories(const net_network *network, double threshold, net_model *model,
                                net_diag *diag);

#endif
