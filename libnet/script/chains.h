/* Gives each step its chain, and checks the routing that joins them. */
#ifndef LIBNET_SCRIPT_CHAINS_H
#define LIBNET_SCRIPT_CHAINS_H

#include "steps.h"

/* `next` is by step, and the edges are in order of `from`. False when memory runs out. */
bool neti_join_chains(neti_script *script, neti_weighted *next, const neti_edges *edges);

#endif
