/* Non-negative numbers with a double's precision and an exponent that cannot overflow. Normalising
 * constants reach 10^100000 in ordinary models. */
#ifndef LIBNET_WIDE_H
#define LIBNET_WIDE_H

#include <math.h>
#include <stdint.h>

/* mantissa x 2^(256 scale), with the mantissa 0 or between 2^-128 and 2^128. */
typedef struct neti_wide {
    double mantissa;
    int64_t scale;
} neti_wide;

#define NETI_ONE ((neti_wide){1, 0})

static inline neti_wide neti_wide_make(double mantissa, int64_t scale)
{
    for (; mantissa > 0x1p128 && mantissa < HUGE_VAL; scale++)
        mantissa *= 0x1p-256;
    for (; mantissa < 0x1p-128 && mantissa > 0; scale--)
        mantissa *= 0x1p256;
    return (neti_wide){mantissa, scale};
}

static inline neti_wide neti_wide_times(neti_wide a, double factor)
{
    return neti_wide_make(a.mantissa * factor, a.scale);
}

static inline neti_wide neti_wide_product(neti_wide a, neti_wide b)
{
    return neti_wide_make(a.mantissa * b.mantissa, a.scale + b.scale);
}

static inline neti_wide neti_wide_quotient(neti_wide a, neti_wide b)
{
    return neti_wide_make(a.mantissa / b.mantissa, a.scale - b.scale);
}

static inline neti_wide neti_wide_sum(neti_wide a, neti_wide b)
{
    if (a.mantissa == 0 || (b.mantissa != 0 && b.scale > a.scale + 1))
        return b;
    if (b.mantissa == 0 || a.scale > b.scale + 1)
        return a;
    if (a.scale == b.scale)
        return neti_wide_make(a.mantissa + b.mantissa, a.scale);
    return a.scale > b.scale ? neti_wide_make(a.mantissa + b.mantissa * 0x1p-256, a.scale)
                             : neti_wide_make(b.mantissa + a.mantissa * 0x1p-256, b.scale);
}

static inline double neti_wide_value(neti_wide a)
{
    if (a.scale == 0 || a.mantissa == 0)
        return a.mantissa;
    return a.scale < -8 ? 0 : a.scale > 8 ? HUGE_VAL : ldexp(a.mantissa, 256 * (int)a.scale);
}

static inline double neti_wide_ratio(neti_wide a, neti_wide b)
{
    return neti_wide_value(neti_wide_quotient(a, b));
}

static inline double neti_wide_log(neti_wide a)
{
    return log(a.mantissa) + 256 * M_LN2 * (double)a.scale;
}

#endif
