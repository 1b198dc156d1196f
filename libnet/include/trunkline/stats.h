/* Estimates from independent replications, and the special functions behind them. */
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

/* Estimates sum(y) / sum(x) from one pair a replication, such as total delay and messages. The
 * mean of the replications' own ratios would be biased where they see few messages. */
typedef struct net_ratio {
    double mean_x, mean_y;
    double xx, xy, yy; /* sums of products of deviations */
    uint32_t count;
    uint32_t informative; /* replications with y > 0 */
    /* If not NULL, the pairs are consecutive parts of one run, and are kept here. */
    double *series;
} net_ratio;

void net_ratio_add(net_ratio *ratio, double y, double x);
/* For a non-negative quantity; `t` is net_student_t for the number of pairs less one, or for a
 * series NET_SPECTRAL_DEGREES. There is no interval unless y was positive in four pairs out of
 * five, or in 30, nor for a series that is short of NET_SPECTRAL_POINTS. */
net_estimate net_ratio_estimate(const net_ratio *ratio, double t);

enum { NET_SPECTRAL_POINTS = 128, NET_SPECTRAL_DEGREES = 7 };

/* The variance of the series' mean, times its length (Heidelberger and Welch, 1981). */
double net_spectral_density(const double series[NET_SPECTRAL_POINTS]);

/* How many terms at the start belong to a transient, if clearly more than `known`; otherwise 0. */
size_t net_transient_length(const double *series, size_t count, size_t known);

/* The t that a Student variable stays within, in magnitude, with probability `confidence`. NaN
 * without a degree of freedom. */
double net_student_t(double confidence, size_t degrees);

/* P(X <= x) for a gamma variable of the given shape and scale 1. */
double net_gamma_cdf(double shape, double x);
/* Safe on threads, unlike lgamma. */
double net_log_gamma(double x);
/* P(N = k) for a Poisson variable. */
double net_poisson(double mean, size_t k);

/* The sample quantile at rank p (count + 1/3) + 1/3, which is close to median-unbiased. Reorders
 * the values; count > 0. */
double net_quantile(float *values, size_t count, double p);

#endif
