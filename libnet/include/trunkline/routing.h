/* Where traffic goes: routes, link loads, failures and the paths between two nodes. */
#ifndef TRUNKLINE_ROUTING_H
#define TRUNKLINE_ROUTING_H

#include <trunkline/network.h>

/* The traffic of one class on one arc. */
typedef struct net_lane {
    net_id arc;
    net_id class_id;
} net_lane;

typedef struct net_choice {
    net_id lane;
    net_id next; /* the step at the far end */
} net_choice;

/* All routes as one acyclic graph, whose size does not depend on the number of paths.
 *
 * A step is a node as seen by the traffic of one class to one destination, or by one pinned
 * demand. Traffic at a step divides equally among its choices, and is delivered at a step without
 * any. Every choice leads to a later step, so a sweep forwards computes flows and a sweep
 * backwards computes delays. Steps that share a destination and class form a tree, whose steps
 * are consecutive. The three `first_` tables each end with one entry past the last. */
typedef struct net_routes {
    const net_network *network;
    NET_LIST(uint32_t) first_choice; /* by step */
    NET_LIST(net_choice) choices;
    NET_LIST(net_id) first_step; /* by tree */
    net_groups tree_demands;
    net_id *entry; /* by demand: its first step, or NET_NONE if it has no path or stays local */
    net_id *first_lane; /* by arc */
    net_lane *lanes;
    uint32_t step_count, tree_count, lane_count;
    net_arena arena;
} net_routes;

static inline const net_class *net_lane_class(const net_routes *routes, net_id lane)
{
    return &routes->network->classes[routes->lanes[lane].class_id];
}

/* Routes every demand as the model's `routing` record says. One Dijkstra search a destination.
 * Free the routes whatever the status. */
net_status net_routes_build(net_routes *routes, const net_network *network);
/* Adds to the same graph the routes with other arcs down: `down` has a row by arc for each of the
 * `outages`. `entry` then has a row by demand for the intact network, and one for each outage. */
net_status net_routes_build_with(net_routes *routes, const net_network *network, const bool *down,
                                 size_t outages);
void net_routes_free(net_routes *routes);

/* Messages a second that reach each lane, when a lane lets through only the part `passed` of its
 * arrivals (all of them if `passed` is NULL). */
net_status net_routes_flow(const net_routes *routes, const double *passed, double *arrivals);

/* Traffic in both of its measures, since `overhead` is paid by the message. */
typedef struct net_flow {
    double bits, messages;
} net_flow;

/* The offered traffic on each arc. */
net_status net_routes_loads(const net_routes *routes, net_flow *loads);

/* NaN for a link without a capacity. */
static inline double net_utilization(const net_link *link, net_flow flow)
{
    return flow.bits / link->capacity + flow.messages * link->overhead;
}

/* Appends each arc's load and utilization to the model that the routes were built from. */
net_status net_report_loads(const net_routes *routes, net_model *model, net_diag *diag);

/* Makes `routing` and `metric` the model's routing; NULL keeps the model's or the default. */
net_status net_set_routing(net_model *model, const char *routing, const char *metric,
                           net_diag *diag);

typedef enum net_failure_kind { NET_FAIL_LINKS, NET_FAIL_NODES, NET_FAIL_SRLGS } net_failure_kind;
#define NET_FAILURE_KINDS "links|nodes|srlg"

typedef struct net_failure_kinds {
    bool has[NET_FAIL_SRLGS + 1];
} net_failure_kinds;

typedef struct net_failure {
    net_failure_kind kind;
    net_id id; /* of the link, node or group */
    const char *name;
} net_failure;

/* Fills in the single failures of a kind, and returns how many there are. `failures` may be NULL.
 * A pair of links is one failure, and what is down already is none. */
size_t net_list_failures(const net_network *network, net_failure_kind kind, net_failure *failures);

/* A case of the network's model in which the failure has happened. If `qualified`, its name
 * starts with "link:", "node:" or "srlg:". Free it whatever the status. */
net_status net_failure_case(const net_network *network, const net_failure *failure, bool qualified,
                            net_model **failed, net_diag *diag);

/* Tries each failure of a kind. Appends each one's busiest link and lost traffic, and each arc's
 * worst load. A pinned demand is lost when its route is cut. */
net_status net_report_failures(const net_routes *routes, net_failure_kind kind, size_t threads,
                               net_model *model, net_diag *diag);

/* Appends the paths in use between two different nodes, at most `most` of them, and every link's
 * share. */
net_status net_report_paths(const net_network *network, net_id from, net_id to, size_t most,
                            net_model *model, net_diag *diag);
/* Appends the k shortest loop-free paths (Yen). */
net_status net_report_k_shortest(const net_network *network, net_id from, net_id to, size_t k,
                                 net_model *model, net_diag *diag);

#endif
