/* Reads the steps, and the lists of steps that chains have. */
#ifndef LIBNET_SCRIPT_STEPS_H
#define LIBNET_SCRIPT_STEPS_H

#include "compile.h"
#include "libnet/model/weighted.h"

/* One way in which a job at one step leads to a job at another. */
typedef struct neti_edge {
    net_id from, to;
    net_key key;
} neti_edge;

typedef NET_LIST(neti_edge) neti_edges;

/* The current key, as `step:number` with fixed numbers. A number that is not given is NaN. */
neti_weighted neti_read_fixed_steps(neti_script *script);

/* Appends its edges. Fixed routing is left in `next` as it was written, since what it means depends
 * on the chain. */
void neti_read_step(neti_script *script, const neti_element *element, net_id id,
                    neti_weighted *next, neti_edges *edges);

#endif
