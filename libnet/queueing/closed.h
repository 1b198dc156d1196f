/* The closed chains of a network, reduced to demands on stations, and the methods that solve them.
 */
#ifndef LIBNET_CLOSED_H
#define LIBNET_CLOSED_H

#include "station.h"

typedef struct neti_visit {
    net_id station, chain;
    net_id stay;
    double visits, demand;
    double excess; /* sum of visits x (E[S^2] / 2 - E[S]^2): 0 for exponential times */
    double length; /* the answer */
} neti_visit;

/* Every chain has jobs and some demand, and every station has some visit. */
typedef struct neti_closed {
    neti_station **stations;
    neti_visit *visits;    /* in order of chain */
    uint32_t *first_visit; /* by chain, and one more */
    uint32_t *populations;
    double *throughputs; /* the answer */
    uint32_t station_count, chain_count, visit_count;
    size_t jobs;
    bool marginals; /* wanted; convolution gives them */
    bool resumes;   /* an approximation starts from the answers that are there */
    double tolerance;
    net_arena *arena; /* for the marginals */
} neti_closed;

typedef struct neti_cost {
    double operations, bytes;
} neti_cost;

/* The count may be beyond any double. */
static inline net_digits neti_format_cost(double amount)
{
    return amount < 1e300 ? net_format_digits(amount, 2) : (net_digits){"over 1e300"};
}

neti_cost neti_mva_cost(const neti_closed *closed);
neti_cost neti_convolution_cost(const neti_closed *closed);

/* Each fills in throughputs, lengths and the stations' answers. NET_UNFINISHED comes without a
 * message, and means no convergence. */
net_status neti_mva(neti_closed *closed);
net_status neti_convolution(neti_closed *closed);
net_status neti_approximate(neti_closed *closed, net_method method);

/* What the other chains leave of a server. An approximation may have it over 100% busy, and then a
 * chain has what it uses. */
static inline double neti_capacity_left(double busy, double own)
{
    return fmax(1e-6, own + fmax(0, 1 - busy));
}

static inline bool neti_is_variable(const neti_station *station)
{
    return !station->is_delay && station->count > 1;
}

/* The populations from none to all, counted like an odometer whose slowest wheel is the largest. */
typedef struct neti_lattice {
    const neti_closed *closed;
    size_t size;
    size_t *strides; /* by chain */
    net_id *wheels;  /* the chains, fastest first */
    uint32_t *jobs;  /* by chain, at the current point */
    size_t reach;    /* the largest stride */
    double *demands; /* by station, then chain */
} neti_lattice;

double neti_lattice_size(const neti_closed *closed);
double neti_lattice_reach(const neti_closed *closed);
bool neti_lattice_init(neti_lattice *lattice, const neti_closed *closed, net_arena *arena);

/* Both wrap round at the ends. */
static inline void neti_lattice_up(const neti_lattice *l)
{
    for (uint32_t w = 0; w < l->closed->chain_count &&
                         l->jobs[l->wheels[w]]++ == l->closed->populations[l->wheels[w]];
         w++)
        l->jobs[l->wheels[w]] = 0;
}

static inline void neti_lattice_down(const neti_lattice *l)
{
    for (uint32_t w = 0; w < l->closed->chain_count && l->jobs[l->wheels[w]]-- == 0; w++)
        l->jobs[l->wheels[w]] = l->closed->populations[l->wheels[w]];
}

/* For neti_mva, where some station's speed varies. */
net_status neti_mva_variable(neti_closed *closed, const neti_lattice *lattice, net_arena *arena);

#endif
