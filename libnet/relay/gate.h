/* The messages outside a network that share one window: those that wait for a token, and those that
 * have one and wait in the access queue. Each is known only by its demand. */
#ifndef LIBNET_RELAY_GATE_H
#define LIBNET_RELAY_GATE_H

#include <trunkline/memory.h>

/* First in, first out. While it has held one demand's messages only, it just counts them. */
typedef struct neti_line {
    net_id *ring; /* NULL until it holds a second demand's message, or one is replaced */
    size_t first, count, capacity;
    net_id only;
} neti_line;

typedef struct neti_gate {
    double tokens_out;
    neti_line waiting, access;
} neti_gate;

/* False when memory runs out. */
bool neti_line_push(neti_line *line, net_id demand);
net_id neti_line_pop(neti_line *line);
net_id neti_line_at(const neti_line *line, size_t position);
bool neti_line_replace(neti_line *line, size_t position, net_id demand);

void neti_gate_free(neti_gate *gate);

#endif
