/* The wait at an M/G/1 queue with priorities, for links and for queues alike. */
#ifndef LIBNET_MG1_H
#define LIBNET_MG1_H

#include <math.h>

/* Sums of rate x E[S^k] over some classes, for k = 1 to 3. */
typedef struct neti_work {
    double load, second, third;
} neti_work;

typedef struct neti_wait {
    double mean, variance;
} neti_wait;

/* Cobham's mean wait, and its variance, for a rank with the work `before` it and the work `with` it
 * included. `blocking` is the work whose service it cannot interrupt: all of it, or under
 * preemption `with`. With a single rank these are the formulas of Pollaczek and Khinchine and of
 * Takacs. */
static inline neti_wait neti_mg1_wait(neti_work before, neti_work with, neti_work blocking)
{
    const double free_before = 1 - before.load;
    const double free_with = 1 - with.load;
    const double mean = blocking.second / (2 * free_before * free_with);
    const double square =
        blocking.third / (3 * free_before * free_before * free_with) +
        mean * (with.second / free_with + before.second / free_before) / free_before;
    return (neti_wait){free_with > 0 ? mean : HUGE_VAL, fmax(0, square - mean * mean)};
}

#endif
