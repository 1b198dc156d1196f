/* End-to-end delay and loss, by one sweep back over the routes. */
#ifndef LIBNET_JOURNEY_H
#define LIBNET_JOURNEY_H

#include "lanes.h"

typedef struct neti_journey {
    double loss;
    double delay; /* of the messages not lost; INFINITY or NaN as on the lanes crossed */
    double delay_p95;
} neti_journey;

/* Fills in the journey of each demand that has an entry into the routes. */
net_status neti_solve_journeys(const net_routes *routes, const neti_lane *lanes,
                               neti_journey *journeys);

#endif
