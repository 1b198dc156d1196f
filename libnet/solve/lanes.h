/* The steady state of each class on each link. */
#ifndef LIBNET_LANES_H
#define LIBNET_LANES_H

#include <trunkline/routing.h>

typedef struct neti_lane {
    double arrivals; /* messages/s that reach the link */
    double loss;     /* the part of them that a full buffer drops */
    double served;   /* the part of the rest that the link has time for */
    double wait;     /* before service: INFINITY if unstable, NaN if unknown */
    double wait_variance;
} neti_lane;

static inline double neti_lane_passed(const neti_lane *lane)
{
    return (1 - lane->loss) * lane->served;
}

/* What an overloaded link with an unlimited buffer sends on. */
typedef enum neti_overload {
    NETI_PASS_ALL,   /* all its traffic, as it would once it was upgraded */
    NETI_PASS_SERVED /* what it has time for, as in life */
} neti_overload;

/* Fills `lanes`. On NET_UNFINISHED, which comes without a message, they hold a rough answer and
 * *troubled is the arc that is furthest from settling. */
net_status neti_solve_lanes(const net_routes *routes, neti_overload overload, double tolerance,
                            neti_lane *lanes, net_id *troubled);

/* E[S^order] of the time for which a message holds the link, for order 1 to 3. */
double neti_service_moment(const net_link *link, const net_class *class_of, int order);

/* A single FIFO queue with room for `buffer` messages, fed by the arc's lanes. */
typedef struct neti_finite_queue {
    double loss;
    double wait, wait_variance; /* of the messages let in */
} neti_finite_queue;

/* Reports sizes on the arc that the next cannot take. */
net_status neti_check_finite_sizes(const net_routes *routes, net_id arc, net_diag *diag);
/* NET_UNFINISHED, with a rough answer, if the buffer is too large to solve at this load. */
net_status neti_solve_finite(const net_routes *routes, net_id arc, const neti_lane *lanes,
                             double buffer, neti_finite_queue *queue);

#endif
