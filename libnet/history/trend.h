/* Fits a trend to a history. */
#ifndef LIBNET_TREND_H
#define LIBNET_TREND_H

#include <trunkline/history.h>

/* The least value that this part of them does not exceed, as carriers bill. Sorts them; count > 0.
 */
double neti_nearest_rank(double *values, size_t count, double part);

/* `step` is the usual one between the values. */
void neti_fit_trend(const net_series *series, double step, net_trend *trend, net_arena *scratch);

#endif
