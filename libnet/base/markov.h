/* Markov chains in continuous time, with a reward for the time in each state. */
#ifndef LIBNET_MARKOV_H
#define LIBNET_MARKOV_H

#include <trunkline/diag.h>

/* Built state by state, in order. It must have one recurrent class. */
typedef struct neti_markov {
    NET_LIST(struct neti_move) moves;
    NET_LIST(size_t) ends; /* by state: of its moves */
    bool failed;
} neti_markov;

/* Adds a move from the current state. Running out of memory shows when solving. */
void neti_markov_move(neti_markov *chain, size_t to, double rate);
void neti_markov_next_state(neti_markov *chain);

/* Howard's equations: finds the long-run reward a second, and the states' relative values, which
 * start from a guess. NET_UNFINISHED comes without a message. */
net_status neti_markov_solve(const neti_markov *chain, const double *rewards, double *values,
                             double *gain);

void neti_markov_free(neti_markov *chain);

#endif
