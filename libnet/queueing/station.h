/* A product-form queue as the closed chains see it, once the open chains have taken their share. */
#ifndef LIBNET_STATION_H
#define LIBNET_STATION_H

#include <trunkline/queueing.h>

typedef struct neti_station {
    const net_queue *queue;
    double open_load; /* seconds of work a second */
    bool saturated;   /* by the open chains alone */
    bool is_delay;    /* no job ever waits */
    bool general;     /* FCFS, with times outside product form */
    /* Its effective speed with 1 .. count closed jobs. The last holds beyond. */
    double *speeds;
    uint32_t count;
    double log_weight; /* of the open jobs' states with no closed job: minus the log of P(empty) */

    /* What the closed solution gives. Without closed jobs they are 1 / speeds[0], 1 and NULL. */
    double stretch;   /* E[(n + 1) / speed(n + 1)] over closed jobs n: an open job's time over its
                         work */
    double empty;     /* P(no closed job) */
    double *marginal; /* P(n closed jobs), if asked for */
} neti_station;

static inline double neti_station_speed(const neti_station *station, size_t jobs)
{
    if (station->is_delay)
        return (double)jobs;
    return station->speeds[(jobs < station->count ? jobs : station->count) - 1];
}

/* Whether this much work a second is more than the queue can do, allowing for rounding. */
bool neti_saturates(const net_queue *queue, double load);

/* `jobs` is the most closed jobs that can be there. NET_UNFINISHED, without a message, if it has
 * too many servers to tabulate. */
net_status neti_station_init(neti_station *station, const net_queue *queue, double open_load,
                             double jobs, net_arena *arena);

enum { NETI_MOST_TERMS = 1000000 };

/* The distribution of all its jobs, open and closed. False when memory runs out. */
bool neti_station_distribution(const neti_station *station, size_t jobs,
                               net_distribution *distribution, net_arena *arena);

#endif
