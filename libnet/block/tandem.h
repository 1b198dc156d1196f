/* Two nodes in a row, the first of which may refuse new messages to keep room for transit ones
 * (Ramamurthy, chapter 7). All times are exponential, and the link stops while the second is full.
 */
#ifndef LIBNET_TANDEM_H
#define LIBNET_TANDEM_H

#include <trunkline/block.h>

typedef struct neti_tandem {
    size_t buffers, next_buffers; /* the second is 0 if that node refuses nothing */
    double external, transit;     /* arrivals a second */
    double service, next_service; /* rates */
    net_policy_costs costs;
    bool priority; /* transit messages preempt */
} neti_tandem;

typedef struct neti_policy {
    double gain;
    double external, transit; /* throughputs */
    double external_held, transit_held;
    size_t limit; /* of a fixed policy */
} neti_policy;

typedef struct neti_policies {
    neti_policy open, fixed, optimal;
    /* The optimal one, by transit messages, then by those at the next node: the fewest new messages
     * at which it refuses another. */
    size_t *thresholds;
    bool irregular; /* it also admits in some states beyond a threshold */
} neti_policies;

double neti_tandem_states(const neti_tandem *tandem);
/* NET_UNFINISHED comes without a message. */
net_status neti_tandem_solve(const neti_tandem *tandem, neti_policies *policies, net_arena *arena);

#endif
