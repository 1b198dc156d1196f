/* The whole number at which a score peaks, for scores that rise and then fall or level off. */
#ifndef LIBNET_CLIMB_H
#define LIBNET_CLIMB_H

#include <trunkline/diag.h>

typedef struct neti_trial {
    size_t setting;
    double score; /* -INFINITY where the setting does not work */
} neti_trial;

/* Embed it as the first member of the search's state. */
typedef struct neti_climb {
    net_status (*score)(struct neti_climb *climb, neti_trial *trial);
    size_t lowest, highest;
    double slack; /* of settings this close to the peak, relatively, the lowest is the best */
} neti_climb;

/* Tries no setting twice. */
net_status neti_climb_run(neti_climb *climb, neti_trial *best);

#endif
