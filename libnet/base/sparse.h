/* Sparse linear systems, through SuiteSparse's KLU. */
#ifndef LIBNET_SPARSE_H
#define LIBNET_SPARSE_H

#include <trunkline/diag.h>

/* The matrix I - A, which is what equations of flow and of first passage have. */
typedef struct neti_sparse {
    uint32_t size;
    NET_LIST(struct neti_sparse_entry) entries;
    bool failed;
    struct neti_factors *factors;
} neti_sparse;

/* Adds to one element of A. Running out of memory shows when solving. */
void neti_sparse_add(neti_sparse *matrix, uint32_t row, uint32_t column, double value);

/* Solves x = b + A x, with b given in `x`. The first call factorises, and no element may be added
 * after it. NET_UNFINISHED, without a message, if the matrix is singular. */
net_status neti_sparse_solve(neti_sparse *matrix, double *x);

void neti_sparse_free(neti_sparse *matrix);

#endif
