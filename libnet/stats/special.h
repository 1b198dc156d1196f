/* Statistics that only the solvers and simulators need. */
#ifndef LIBNET_SPECIAL_H
#define LIBNET_SPECIAL_H

#include <trunkline/stats.h>

/* The variance of the series' mean, times its length (Heidelberger and Welch, 1981). */
double neti_spectral_density(const double series[NET_SPECTRAL_POINTS]);

/* How many terms at the start belong to a transient, if clearly more than `known`; otherwise 0. */
size_t neti_transient_length(const double *series, size_t count, size_t known);

/* P(X <= x) for a gamma variable of the given shape and scale 1. */
double neti_gamma_cdf(double shape, double x);
/* Safe on threads, unlike lgamma. */
double neti_log_gamma(double x);
/* P(N = k) for a Poisson variable. */
double neti_poisson(double mean, size_t k);

/* The sample quantile at rank p (count + 1/3) + 1/3, which is close to median-unbiased. Reorders
 * the values; count > 0. */
double neti_quantile(float *values, size_t count, double p);

#endif
