/* A flow from an instant on: its constant rate, and that rate times its mean age and its mean
 * squared age. Waits in fluid queues are linear in time, so these are polynomials, and flows merge
 * by adding them. */
#ifndef LIBNET_FLUX_H
#define LIBNET_FLUX_H

#include <stdbool.h>

typedef struct neti_flux {
    double since;
    double rate;
    double age[2], square[3]; /* by powers of the time since then */
} neti_flux;

/* The same flow, written from another instant. */
static inline neti_flux neti_flux_at(const neti_flux *f, double time)
{
    const double x = time - f->since;
    return (neti_flux){time,
                       f->rate,
                       {f->age[0] + x * f->age[1], f->age[1]},
                       {f->square[0] + x * (f->square[1] + x * f->square[2]),
                        f->square[1] + 2 * x * f->square[2], f->square[2]}};
}

/* Both are written from the same instant. */
static inline void neti_flux_add(neti_flux *sum, const neti_flux *f, double factor)
{
    sum->rate += factor * f->rate;
    for (int i = 0; i < 2; i++)
        sum->age[i] += factor * f->age[i];
    for (int i = 0; i < 3; i++)
        sum->square[i] += factor * f->square[i];
}

typedef struct neti_amount {
    double bits, age, square;
} neti_amount;

/* Adds what flows between two instants. */
static inline void neti_flux_collect(neti_amount *amount, const neti_flux *flux, double from,
                                     double to)
{
    const neti_flux f = neti_flux_at(flux, from);
    const double x = to - from;
    amount->bits += x * f.rate;
    amount->age += x * (f.age[0] + x * f.age[1] / 2);
    amount->square += x * (f.square[0] + x * (f.square[1] / 2 + x * f.square[2] / 3));
}

/* How a queue turns what arrived into what leaves: the fluid that came at `position` is leaving
 * now, that instant moves on at `speed`, and rates are multiplied by `factor`. */
typedef struct neti_passage {
    double position, speed, factor;
} neti_passage;

/* What leaves from `now` on, aged by its wait and by `delay`. */
static inline neti_flux neti_flux_through(const neti_flux *in, neti_passage p, double now,
                                          double delay)
{
    const neti_flux f = neti_flux_at(in, p.position);
    const double r = f.rate;
    const double a[2] = {f.age[0], f.age[1] * p.speed};
    const double w[2] = {now - p.position + delay, 1 - p.speed};
    return (neti_flux){
        now,
        p.factor * r,
        {p.factor * (a[0] + r * w[0]), p.factor * (a[1] + r * w[1])},
        {p.factor * (f.square[0] + w[0] * (2 * a[0] + r * w[0])),
         p.factor * (f.square[1] * p.speed + 2 * (a[0] * w[1] + a[1] * w[0] + r * w[0] * w[1])),
         p.factor * (f.square[2] * p.speed * p.speed + w[1] * (2 * a[1] + r * w[1]))}};
}

#endif
