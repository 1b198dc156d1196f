/* A network as levels and rates (King, section 5). Each link's queue has a level for each
 * commodity, and in a step fluid moves one hop. A commodity is one demand, or in a large network
 * all the demands to one destination. simulate.c chooses these and the step, steering.c routes, and
 * levels.c moves the fluid. */
#ifndef LIBNET_LEVELS_H
#define LIBNET_LEVELS_H

#include "libnet/fluid/volumes.h"
#include "libnet/routing/shortest.h"

typedef struct neti_commodity {
    net_id to;
    net_id demand; /* or the number of demands, if it is a pool of them */
} neti_commodity;

/* What every replication shares. */
typedef struct neti_level_plan {
    neti_volumes volumes;
    const net_network *n;
    double step;
    neti_commodity *commodities; /* by destination */
    size_t count;
    size_t *first_to;     /* by node, and one more */
    net_id *commodity_of; /* by demand; NET_NONE if it sends nothing */
    net_arena arena;
} neti_level_plan;

/* Tables by arc or node have a row of all commodities for each. */
typedef struct neti_steering {
    const neti_level_plan *plan;
    neti_router router;
    const bool *down;          /* as it believes */
    double *shares;            /* by arc: the part of the commodity at its node that takes it */
    NET_LIST(size_t) stranded; /* places in a table by node that have no way on */
    double *distances, *heard; /* by node, for adaptive routing: the latest, and those before */
    double *waits;             /* by arc, at the last update */
    double *scratch;
    bool failed;
} neti_steering;

bool neti_steering_start(neti_steering *s, const neti_level_plan *plan, net_arena *arena);
/* Takes the shortest paths afresh. */
void neti_steering_converge(neti_steering *s, const bool *down);
/* One exchange of distance vectors, given what waits at each arc. */
void neti_steering_update(neti_steering *s, const double *backlogs);

/* All of the engine but its sheet. */
neti_engine neti_levels_engine(void);

#endif
