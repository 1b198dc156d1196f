/* Searches that improve a model, and leave `change` records in it. */
#ifndef TRUNKLINE_OPTIMISE_H
#define TRUNKLINE_OPTIMISE_H

#include <trunkline/routing.h>

/* What a search came to. NaN stands for what does not apply. */
typedef struct net_outcome {
    net_method method;
    net_key measure;      /* the metric that it lowers */
    double before, after; /* of that */
    double bound;         /* below which nothing can be */
} net_outcome;

/* Appends it as the result of its method. */
net_status net_report_outcome(const net_outcome *outcome, net_model *model, net_diag *diag);

typedef enum net_objective { NET_LEAST_DELAY, NET_LEAST_UTILIZATION } net_objective;
#define NET_OBJECTIVES "delay|utilization"

/* Splits demands over pinned routes. */
net_status net_optimise_routes(net_model *model, net_objective objective, net_outcome *outcome,
                               net_diag *diag);

typedef struct net_tuning {
    net_failure_kinds failures;
    size_t most_changes; /* at least 1; SIZE_MAX for any number */
    uint64_t seed;
    double effort; /* 1 is usual */
} net_tuning;

/* Lowers the highest utilization, intact or after any of the failures. */
net_status net_tune_weights(net_model *model, const net_tuning *tuning, net_outcome *outcome,
                            net_diag *diag);

typedef struct net_targets {
    double utilization;
    double delay; /* for demands without a max_delay; INFINITY for none */
    net_failure_kinds failures;
    const char *modules; /* a list, for links that have none; may be NULL */
} net_targets;

/* Drops the changes that have a price, so that a new sizing lists only its own. */
net_status net_forget_orders(net_model *model, net_diag *diag);
/* Adds to the links of `base` what `model`, which is it or a case of it, needs. It frees a case,
 * whatever the status. The price is added to outcome->after, so start that at 0. */
net_status net_size_links(net_model *base, net_model *model, const net_targets *targets,
                          net_outcome *outcome, net_diag *diag);
/* Gives each link in use the capacity that makes the mean delay least for the price. */
net_status net_spend_budget(net_model *model, double budget, const char *modules,
                            net_outcome *outcome, net_diag *diag);
/* Gives each link in use the least buffer that loses no more than this. */
net_status net_size_buffers(net_model *model, double loss, net_diag *diag);
/* Appends the factor by which traffic can grow within the targets, and what breaks first. */
net_status net_report_headroom(const net_network *network, const net_targets *targets,
                               net_model *model, net_diag *diag);

/* Divides each node's media among the traffic types, for the least weighted delay. */
net_status net_optimise_shares(net_model *model, net_outcome *outcome, net_diag *diag);

#endif
