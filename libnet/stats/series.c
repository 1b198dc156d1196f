/* What can be learnt from a series whose terms are not independent. */
#include <trunkline/stats.h>

#include "special.h"

enum { PAIRS = 25, TAIL_BATCHES = 10 };

static double periodogram(const double *series, const double *cosines, size_t frequency)
{
    const size_t count = NET_SPECTRAL_POINTS;
    double real = 0;
    double imaginary = 0;
    for (size_t i = 0; i < count; i++) {
        real += series[i] * cosines[i * frequency % count];
        imaginary += series[i] * cosines[(i * frequency + count / 4) % count];
    }
    return (real * real + imaginary * imaginary) / (double)count;
}

/* A parabola is fitted to the logarithm of the periodogram, averaged in pairs, and taken to
 * frequency 0. The constants 0.270 and 0.882 remove the bias of the logarithm and of its inverse.
 */
double neti_spectral_density(const double series[NET_SPECTRAL_POINTS])
{
    double cosines[NET_SPECTRAL_POINTS];
    double squares = 0;
    for (size_t i = 0; i < NET_SPECTRAL_POINTS; i++) {
        cosines[i] = cos(2 * M_PI * (double)i / NET_SPECTRAL_POINTS);
        squares += series[i] * series[i];
    }
    if (squares == 0)
        return 0;
    /* Least squares, by polynomials that are orthogonal over the pairs. */
    const double middle = (PAIRS + 1) / 2.0;
    const double spread = (PAIRS * PAIRS - 1) / 12.0;
    const double zero = 0.25 - middle;
    double fitted[3] = {0};
    double norms[3] = {0};
    for (size_t n = 1; n <= PAIRS; n++) {
        const double u = (double)n - middle;
        const double basis[] = {1, u, u * u - spread};
        const double power =
            (periodogram(series, cosines, 2 * n - 1) + periodogram(series, cosines, 2 * n)) / 2;
        for (size_t k = 0; k < 3; k++) {
            fitted[k] += basis[k] * (log(fmax(power, 1e-30 * squares)) + 0.270);
            norms[k] += basis[k] * basis[k];
        }
    }
    return 0.882 * exp(fitted[0] / norms[0] + fitted[1] / norms[1] * zero +
                       fitted[2] / norms[2] * (zero * zero - spread));
}

static double mean_of(const double *series, size_t from, size_t to)
{
    double sum = 0;
    for (size_t i = from; i < to; i++)
        sum += series[i];
    return sum / (double)(to - from);
}

/* White's MSER: the cut, in the first half, that leaves the least standard error. */
static size_t best_cut(const double *series, size_t count)
{
    size_t best = 0;
    double least = INFINITY;
    for (size_t cut = 0; cut <= count / 2; cut++) {
        const double mean = mean_of(series, cut, count);
        double squares = 0;
        for (size_t i = cut; i < count; i++)
            squares += pow(series[i] - mean, 2);
        const double error = squares / pow((double)(count - cut), 2);
        best = error < least ? cut : best;
        least = fmin(least, error);
    }
    return best;
}

/* MSER cuts even a steady series somewhere, so the part that it would add to `known` must also
 * differ from the rest by far more than batches of the rest differ among themselves. */
size_t neti_transient_length(const double *series, size_t count, size_t known)
{
    const size_t cut = count >= (size_t)4 * TAIL_BATCHES ? best_cut(series, count) : 0;
    if (cut <= known)
        return 0;
    const size_t batch = (count - cut) / TAIL_BATCHES;
    const double rest = mean_of(series, cut, count);
    double variance = 0; /* of one term, as long sums see it */
    for (size_t i = 0; i < TAIL_BATCHES; i++)
        variance += (double)batch *
                    pow(mean_of(series, count - (i + 1) * batch, count - i * batch) - rest, 2) /
                    (TAIL_BATCHES - 1);
    const double gap = fabs(mean_of(series, known, cut) - rest);
    const double error = sqrt(variance / (double)(cut - known) + variance / (double)(count - cut));
    return gap > 6 * error && gap * (double)(cut - known) > 1e-3 * rest * (double)count ? cut : 0;
}
