/* Values over time, and what a link's history of loads says of its future. */
#ifndef TRUNKLINE_HISTORY_H
#define TRUNKLINE_HISTORY_H

#include <trunkline/model.h>
#include <trunkline/stats.h>

typedef struct net_series {
    const char *name, *metric;
    double *times, *values; /* a gap is NaN */
    size_t count;
    bool measured;   /* it is a link's load, by the calendar */
    net_id arc;      /* NET_NONE if the model has no such link */
    double capacity; /* or NaN */
} net_series;

/* Reads all but the last two members. */
net_status net_series_read(net_series *series, const net_record *record, net_arena *arena,
                           net_diag *diag);

/* The median time between values; NaN with fewer than two. */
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
    double t;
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

struct net_network;

/* Appends the summary and forecast of each measured series. `threshold` is a part of the capacity.
 */
net_status net_report_histories(const struct net_network *network, double threshold,
                                net_model *model, net_diag *diag);

#endif
