/* The files that a command line names, in the order in which to read them. */
#ifndef FORMATS_LOAD_OPERANDS_H
#define FORMATS_LOAD_OPERANDS_H

#include <trunkline/diag.h>

typedef struct fmt_operand {
    const char *path;
    double time; /* of a traffic matrix that is one of a series; otherwise NaN */
    size_t position;
} fmt_operand;

typedef NET_LIST(fmt_operand) fmt_operands;

/* A directory stands for its files. Two or more dated matrices go last, by time. The caller frees
 * the items. */
net_status fmt_list_operands(fmt_operands *operands, const char *const *paths, size_t count,
                             net_arena *arena, net_diag *diag);

#endif
