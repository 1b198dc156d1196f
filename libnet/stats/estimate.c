/* Estimators for simulation output. */
#include <trunkline/stats.h>

#include "special.h"

/* Welford's update, which stays accurate when the spread is tiny beside the mean. */
void net_ratio_add(net_ratio *ratio, double y, double x)
{
    if (ratio->series && ratio->count < NET_SPECTRAL_POINTS) {
        ratio->series[ratio->count] = y;
        ratio->series[NET_SPECTRAL_POINTS + ratio->count] = x;
    }
    ratio->count++;
    ratio->informative += y > 0;
    const double dx = x - ratio->mean_x;
    const double dy = y - ratio->mean_y;
    ratio->mean_x += dx / ratio->count;
    ratio->mean_y += dy / ratio->count;
    ratio->xx += dx * (x - ratio->mean_x);
    ratio->xy += dx * (y - ratio->mean_y);
    ratio->yy += dy * (y - ratio->mean_y);
}

static double residual_variance(const net_ratio *ratio, double r)
{
    if (!ratio->series)
        return fmax(0, ratio->yy - 2 * r * ratio->xy + r * r * ratio->xx) / (ratio->count - 1);
    double residuals[NET_SPECTRAL_POINTS];
    for (size_t i = 0; i < NET_SPECTRAL_POINTS; i++)
        residuals[i] = ratio->series[i] - r * ratio->series[NET_SPECTRAL_POINTS + i];
    return neti_spectral_density(residuals);
}

/* The delta method: the variance of the ratio r is that of y - r x, over mean(x)^2. */
net_estimate net_ratio_estimate(const net_ratio *ratio, double t)
{
    if (!(ratio->mean_x > 0))
        return net_point(NAN);
    const double r = ratio->mean_y / ratio->mean_x;
    /* What many replications never saw is far from normal, and its interval would be too narrow. */
    if (ratio->count < 2 ||
        (ratio->informative < 30 &&
         5 * (uint64_t)ratio->informative < 4 * (uint64_t)ratio->count) ||
        (ratio->series && ratio->count != NET_SPECTRAL_POINTS))
        return net_point(r);
    const double half_width = t * sqrt(residual_variance(ratio, r) / ratio->count) / ratio->mean_x;
    return (net_estimate){r, fmax(0, r - half_width), r + half_width};
}

/* Hoare's selection: afterwards values[rank] is in its sorted place, with none larger before it. */
static void select_rank(float *values, ptrdiff_t count, ptrdiff_t rank)
{
    ptrdiff_t low = 0;
    ptrdiff_t high = count - 1;
    while (low < high) {
        const float pivot = values[rank];
        ptrdiff_t i = low;
        ptrdiff_t j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i <= j) {
                const float swapped = values[i];
                values[i++] = values[j];
                values[j--] = swapped;
            }
        }
        if (j < rank)
            low = i;
        if (rank < i)
            high = j;
    }
}

double neti_quantile(float *values, size_t count, double p)
{
    const double position =
        fmin(fmax(p * ((double)count + 1.0 / 3) - 2.0 / 3, 0), (double)(count - 1));
    const size_t rank = (size_t)position;
    select_rank(values, (ptrdiff_t)count, (ptrdiff_t)rank);
    const double below = values[rank];
    if (rank + 1 == count)
        return below;
    float above = values[rank + 1];
    for (size_t i = rank + 2; i < count; i++)
        above = values[i] < above ? values[i] : above;
    return below + (position - (double)rank) * ((double)above - below);
}
