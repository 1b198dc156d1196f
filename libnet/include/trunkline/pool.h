/* Pools the results of independent simulations of one model. */
#ifndef TRUNKLINE_POOL_H
#define TRUNKLINE_POOL_H

#include <trunkline/results.h>

/* A zeroed one is empty. */
typedef struct net_pool {
    net_model *results; /* each as it first came */
    net_names keys;     /* a result's identity and one of its metrics */
    NET_LIST(struct neti_pooled) figures;
    size_t runs;
} net_pool;

/* `model` is a case that has been simulated. */
net_status net_pool_add(net_pool *pool, const net_model *model, net_diag *diag);
/* Replaces the model's results. A simulated figure is the mean of the runs' own, with its 95%
 * interval. */
net_status net_pool_write(net_pool *pool, net_model *model, net_diag *diag);
void net_pool_free(net_pool *pool);

#endif
