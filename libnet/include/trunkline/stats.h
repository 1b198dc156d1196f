/* Estimates from independent replications. */
#ifndef TRUNKLINE_STATS_H
#define TRUNKLINE_STATS_H

#include <math.h>
#include <trunkline/memory.h>

/* A value and its confidence interval. NaN stands for whichever is unknown. */
typedef struct net_estimate {
    double value;
    double lo, hi;
} net_estimate;

static inline net_estimate net_point(double value)
{
    return (net_estimate){value, NAN, NAN};
}

static inline net_estimate net_estimate_plus(net_estimate e, double offset)
{
    return (net_estimate){e.value + offset, e.lo + offset, e.hi + offset};
}

/* Estimates sum(y) / sum(x) from one pair a replication, such as total delay and messages. The
 * mean of the replications' own ratios would be biased where they see few messages. */
typedef struct net_ratio {
    double mean_x, mean_y;
    double xx, xy, yy; /* sums of products of deviations */
    uint32_t count;
    uint32_t informative; /* replications with y > 0 */
    /* If not NULL, the pairs are consecutive parts of one run, and are kept here: room for
     * 2 * NET_SPECTRAL_POINTS. */
    double *series;
} net_ratio;

void net_ratio_add(net_ratio *ratio, double y, double x);
/* For a non-negative quantity; `t` is net_student_t for the number of pairs less one, or for a
 * series NET_SPECTRAL_DEGREES. There is no interval unless y was positive in four pairs out of
 * five, or in 30, nor for a series that is short of NET_SPECTRAL_POINTS. */
net_estimate net_ratio_estimate(const net_ratio *ratio, double t);

enum { NET_SPECTRAL_POINTS = 128, NET_SPECTRAL_DEGREES = 7 };

/* The t that a Student variable stays within, in magnitude, with probability `confidence`. NaN
 * without a degree of freedom. */
double net_student_t(double confidence, size_t degrees);

/* The factor that widens each of `count` intervals, so that the chance that any misses is that of
 * one (Bonferroni). With fewer than two runs they are taken for spectral, which are the least sure.
 */
double net_joint_widening(double confidence, double runs, double count);

#endif
