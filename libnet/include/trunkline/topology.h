/* The shape of a network, traffic aside. Links and nodes that are down do not count. */
#ifndef TRUNKLINE_TOPOLOGY_H
#define TRUNKLINE_TOPOLOGY_H

#include <trunkline/network.h>

typedef enum net_heading { NET_FORWARDS = 1, NET_BACKWARDS = 2, NET_EITHER_WAY = 3 } net_heading;

/* Breadth-first search. `hops` and `reached` have a place for each node. Fills `hops`, with
 * NET_NONE for nodes out of reach, lists the others in `reached`, nearest first, and returns how
 * many they are. */
uint32_t net_hops_from(const net_network *network, net_id source, net_heading heading,
                       uint32_t *hops, net_id *reached);

/* Appends counts, degrees, diameter, components, bridges and cut nodes to the network's model.
 * The diameter costs a search from every node. */
net_status net_report_topology(const net_network *network, net_model *model, net_diag *diag);

typedef struct net_position {
    double x, y; /* y grows upwards */
} net_position;

/* Places every node for drawing: by its coordinates where most nodes have them, and otherwise so
 * that distances follow hop counts. Sets *geographic if latitudes and longitudes were used. */
net_status net_layout(const net_network *network, net_position *positions, bool *geographic);

/* Reports each demand with traffic that no working path can carry. */
net_status net_check_reachability(const net_network *network, net_diag *diag);

#endif
