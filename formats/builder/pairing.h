/* Matches the two directions of a circuit, in formats that list each apart. */
#ifndef FORMATS_BUILDER_PAIRING_H
#define FORMATS_BUILDER_PAIRING_H

#include <trunkline/memory.h>

typedef struct fmt_direction {
    net_id from, to;   /* NET_NONE to take no part */
    uint64_t likeness; /* equal for two directions that look alike */
    net_id pair;       /* the answer, or NET_NONE */
} fmt_direction;

/* Among parallel links, those that look alike are paired first, and the rest in order. False when
 * memory runs out. */
bool fmt_pair_directions(fmt_direction *directions, size_t count);

#endif
