/* Made-up topologies and traffic. */
#ifndef TRUNKLINE_GENERATE_H
#define TRUNKLINE_GENERATE_H

#include <trunkline/network.h>

typedef enum net_topology_shape {
    NET_RING,
    NET_LINE,
    NET_STAR,
    NET_GRID,
    NET_TREE,
    NET_MESH,
    NET_WAXMAN,
    NET_FAT_TREE
} net_topology_shape;
#define NET_TOPOLOGY_SHAPES "ring|line|star|grid|tree|mesh|waxman|fat-tree"

typedef struct net_topology_plan {
    net_topology_shape shape;
    uint32_t size;        /* nodes; a grid's rows; the ports of a fat tree's switches */
    uint32_t columns;     /* grid */
    uint32_t fanout;      /* tree; at least 1 */
    double alpha, beta;   /* Waxman: P(link) = beta exp(-distance / (alpha x largest distance)) */
    uint64_t seed;        /* Waxman */
    const char *capacity; /* of every link, as it is to be written */
    const char *delay;    /* likewise; may be NULL */
} net_topology_plan;

/* The model has no nodes yet. */
net_status net_generate_topology(const net_topology_plan *plan, net_model *model, net_diag *diag);

/* Where a node's mass comes from when it has no `mass` key. */
typedef enum net_mass_rule {
    NET_MASS_RANDOM,
    NET_MASS_CAPACITY,
    NET_MASS_DEGREE,
    NET_MASS_EQUAL /* overrides every `mass` but 0 */
} net_mass_rule;
#define NET_MASS_RULES "random|capacity|degree"

/* How much traffic there is to be. */
typedef enum net_target_kind {
    NET_TARGET_TOTAL,
    NET_TARGET_PEAK,
    NET_TARGET_FACTOR
} net_target_kind;

typedef struct net_target {
    net_target_kind kind;
    double value;
} net_target;

typedef struct net_traffic_plan {
    net_mass_rule mass;
    uint64_t seed;
    const char *class_name; /* may be NULL */
    net_target target;      /* a total of the new traffic, or a peak of old and new together */
} net_traffic_plan;

/* Adds a demand between every two connected nodes, in proportion to the product of their masses. */
net_status net_generate_traffic(const net_traffic_plan *plan, net_model *model, net_diag *diag);

/* The model's total traffic or peak utilization; 1 for NET_TARGET_FACTOR. */
net_status net_measure_traffic(const net_model *model, net_target_kind kind, double *measure,
                               net_diag *diag);

/* These two multiply one demand, and all. */
net_status net_scale_demand(net_model *model, net_id demand, double factor, net_diag *diag);
net_status net_scale_traffic(net_model *model, double factor, net_diag *diag);
/* A copy of a case in which the traffic that the case itself sets is multiplied. Free it
 * whatever the status. */
net_status net_scale_case(const net_model *model, double factor, net_model **scaled,
                          net_diag *diag);

#endif
