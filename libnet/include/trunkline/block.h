/* Whatever refuses traffic: flow control, and circuits. */
#ifndef TRUNKLINE_BLOCK_H
#define TRUNKLINE_BLOCK_H

#include <trunkline/routing.h>

typedef enum net_admission_method { NET_BIRTH_DEATH, NET_RAMAMURTHY } net_admission_method;
#define NET_ADMISSION_METHODS "birth-death|ramamurthy"

typedef struct net_block_options {
    net_method method; /* for windows; NET_METHOD_COUNT to have it chosen */
    double tolerance;
    double grade; /* the blocking of calls to size the links for, or NaN */
    net_admission_method admission;
} net_block_options;

/* Ramamurthy's three levels of flow control. Appends the results for demands, nodes and links.
 * NET_UNFINISHED if the blocking probabilities do not converge. */
net_status net_report_flow_control(const net_routes *routes, const net_block_options *options,
                                   net_model *model, net_diag *diag);

/* Appends the one window for all demands that gives the most power, the one input limit for all
 * nodes with `buffers` that gives the most throughput, and the settings that were tried. */
net_status net_recommend_limits(const net_routes *routes, const net_block_options *options,
                                net_model *model, net_diag *diag);

/* In units of the reward for one message carried: Ramamurthy's c and d. */
typedef struct net_policy_costs {
    double admitting; /* a new message, which delays transit ones */
    double refusing;  /* a transit message, at a node that is full of new ones */
} net_policy_costs;

/* Appends the best rule for admitting new messages to the node's busiest link, beside the best
 * fixed limit and no limit, with and without priority for transit messages. */
net_status net_report_policy(const net_routes *routes, net_id node, net_policy_costs costs,
                             net_model *model, net_diag *diag);

/* Appends the bandwidth that each link needs in circuits and in cells. */
net_status net_report_bandwidth(const net_routes *routes, double cell_loss, net_model *model,
                                net_diag *diag);

/* Appends the blocking of calls for each link and demand. */
net_status net_report_calls(const net_network *network, const net_block_options *options,
                            net_model *model, net_diag *diag);

#define NET_MOST_CHANNELS 1e7

typedef enum net_group_model {
    NET_ERLANG_B,
    NET_ERLANG_C,
    NET_ERLANG_A,
    NET_ENGSET
} net_group_model;

/* One group of channels or servers. NaN stands for whatever is not given. */
typedef struct net_group {
    net_group_model model;
    double erlangs, channels;
    /* With one of those two unknown, the part of the calls that may be blocked (B and Engset), wait
     * longer than `within` (C), or abandon (A). */
    double target;
    double holding, patience, within; /* seconds */
    double sources;
} net_group;

/* Finds the unknown, if there is one, and appends the group's result. */
net_status net_report_group(const net_group *group, net_model *model, net_diag *diag);

#endif
