/* The busiest link under a set of loads. */
#ifndef LIBNET_BUSIEST_H
#define LIBNET_BUSIEST_H

#include <trunkline/routing.h>

#include "libnet/model/writing.h"

typedef struct neti_busiest {
    double utilization; /* NaN if no link has a capacity */
    double load;        /* the highest, wherever it is */
    net_id arc;         /* by utilization, or else by load; NET_NONE if there is no traffic */
} neti_busiest;

/* Whether `value` is above `than` by more than rounding, so that a tie goes to the earlier. */
static inline bool neti_exceeds(double value, double than)
{
    return value > than * (1 + 1e-11);
}

neti_busiest neti_find_busiest(const net_network *network, const net_flow *loads);

/* Adds max_utilization, max_load and busiest to the current result. `list` holds their text. */
void neti_result_busiest(neti_results *results, const net_network *network, neti_busiest busiest,
                         net_text *list);

#endif
