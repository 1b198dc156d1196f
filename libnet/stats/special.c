/* Distribution functions. */
#include <trunkline/stats.h>

#include "special.h"

double neti_log_gamma(double x)
{
    int sign;
    return lgamma_r(x, &sign);
}

/* P(|T| <= sqrt(degrees) tan(angle)), a finite series in the cosine for whole degrees. */
static double student_within(double angle, size_t degrees)
{
    const double cosine = cos(angle);
    const bool odd = degrees % 2;
    double term = odd ? cosine : 1;
    double sum = 0;
    for (size_t k = odd ? 3 : 2; k <= degrees; k += 2) {
        sum += term;
        term *= cosine * cosine * (double)(k - 1) / (double)k;
    }
    return odd ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

double net_student_t(double confidence, size_t degrees)
{
    if (!degrees)
        return NAN;
    double low = 0;
    double high = M_PI_2;
    for (int i = 0; i < 60; i++) {
        const double middle = (low + high) / 2;
        if (student_within(middle, degrees) < confidence)
            low = middle;
        else
            high = middle;
    }
    return sqrt((double)degrees) * tan(high);
}

double net_joint_widening(double confidence, double runs, double count)
{
    const size_t degrees = runs > 1 ? (size_t)fmin(runs - 1, 1000) : NET_SPECTRAL_DEGREES;
    return net_student_t(1 - (1 - confidence) / count, degrees) /
           net_student_t(confidence, degrees);
}

/* Legendre's continued fraction for the upper tail, by Lentz's method; needs x >= shape + 1. */
static double gamma_tail_fraction(double shape, double x)
{
    double b = x + 1 - shape;
    double c = INFINITY;
    double d = 1 / b;
    double fraction = d;
    for (int i = 1; i < 10000; i++) {
        const double a = -i * (i - shape);
        b += 2;
        d = 1 / (b + a * d);
        c = b + a / c;
        fraction *= c * d;
        if (fabs(c * d - 1) < 1e-14)
            break;
    }
    return fraction;
}

double neti_gamma_cdf(double shape, double x)
{
    if (!(x > 0))
        return 0;
    /* The expansions need about sqrt(shape) terms; this far out the cube root is normal to 1e-7
     * (Wilson and Hilferty). */
    if (shape > 1e5) {
        const double variance = 1 / (9 * shape);
        return erfc((1 - variance - cbrt(x / shape)) / sqrt(2 * variance)) / 2;
    }
    if (x > 2 * shape + 100)
        return 1;
    const double kernel = exp(shape * log(x) - x - neti_log_gamma(shape));
    if (x >= shape + 1)
        return 1 - kernel * gamma_tail_fraction(shape, x);
    double term = 1 / shape;
    double sum = term;
    for (int i = 1; term > sum * 1e-16; i++) {
        term *= x / (shape + i);
        sum += term;
    }
    return kernel * sum;
}

double neti_poisson(double mean, size_t k)
{
    if (mean == 0)
        return k == 0;
    return exp((double)k * log(mean) - mean - neti_log_gamma((double)k + 1));
}
