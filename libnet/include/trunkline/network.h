/* The planner's level of a model, evaluated and checked: what routing, solvers and simulators
 * work on. All quantities are in bits and seconds, and NaN stands for "not given". Nodes, links
 * and demands have the positions of their records. */
#ifndef TRUNKLINE_NETWORK_H
#define TRUNKLINE_NETWORK_H

#include <trunkline/random.h>
#include <trunkline/results.h>

typedef struct net_node {
    const char *name;
    double lat, lon;
    double x, y;
    double mass;
    double buffers, input_limit, exit_capacity; /* INFINITY if unlimited */
    double choke;                               /* INFINITY if it has none */
    double choke_span, choke_delay;
    bool down;
} net_node;

typedef enum net_discipline { NET_FIFO, NET_PRIORITY, NET_WFQ } net_discipline;

typedef struct net_link {
    const char *name;
    net_id from, to;
    net_id pair;
    net_id first_arc;
    uint32_t arc_count;
    net_discipline discipline;
    double capacity, delay, overhead;
    double buffer, channels; /* INFINITY if unlimited */
    double buffer_bits;      /* one of the two buffers is made of the other, by the mean message */
    bool buffer_is_size;
    bool directed;
    bool down; /* itself, or through its pair or one of its ends */
} net_link;

/* One direction of a link. */
typedef struct net_arc {
    net_id link;
    net_id from, to;
    double weight;
} net_arc;

typedef struct net_class {
    const char *name;
    net_dist size;
    double priority; /* INFINITY if not given */
    double weight;
    double channels;
    double ack; /* 0 if tokens return at once */
    /* One of its sources, and what a cell carries of it. */
    double peak, sustained, burst, payload;
    double mix;
    bool resample;
} net_class;

/* A rate that steps between equally spaced values, at exponential times. A steady one has one. */
typedef struct net_source {
    uint32_t states;
    double lowest, highest; /* bit/s */
    double on, off;         /* the mean times to a step down and up */
    double start, stop;
} net_source;

/* The long-run probability of a state, counted from the lowest. */
double net_source_probability(const net_source *source, uint32_t state);

static inline double net_source_rate(const net_source *source, uint32_t state)
{
    return source->lowest +
           (state ? (source->highest - source->lowest) * state / (source->states - 1) : 0);
}

/* From `at` to `until` a link or a node is down, or else traffic is scaled. */
typedef struct net_event {
    const char *name;
    double at, until;
    net_id link, node;
    net_id demand; /* NET_NONE for all */
    double scale;  /* NaN for a failure */
} net_event;

typedef struct net_demand {
    const char *name;
    net_id from, to;
    net_id class_id;
    uint32_t route_length;
    const net_id *route;      /* arcs; NULL unless it is pinned */
    const net_source *source; /* NULL if it always sends at `rate` */
    double rate;              /* bit/s; a source's mean while it sends */
    double arrivals;          /* messages/s */
    double erlangs;
    double max_delay;                         /* INFINITY if it has none */
    double window, access_rate, local_tokens; /* INFINITY if it has none */
    net_id owner; /* of its tokens: itself, or the demand whose flow control it has copied */
    bool waits;   /* for admission */
    bool exempt, preemptive;
    bool calls; /* it is given in erlangs, and has no rate */
} net_demand;

typedef struct net_series {
    const char *name, *metric;
    double *times, *values; /* a gap is NaN */
    size_t count;
    bool measured;   /* it is a link's load, by the calendar */
    net_id arc;      /* NET_NONE if the model has no such link */
    double capacity; /* or NaN */
} net_series;

typedef struct net_branch {
    net_id to;
    double probability;
} net_branch;

typedef struct net_branches {
    net_branch *items;
    uint32_t count;
    double rest; /* what their probabilities leave of 1 */
} net_branches;

/* Items sorted into groups: group g holds items[start[g]] to items[start[g + 1] - 1]. */
typedef struct net_groups {
    uint32_t *start;
    net_id *items;
} net_groups;

/* Groups 0 .. count - 1 by their keys, keeping their order. A key of NET_NONE joins no group. */
bool net_groups_build(net_groups *groups, const net_id *keys, size_t count, size_t group_count,
                      net_arena *arena);

typedef enum net_routing { NET_ECMP, NET_SHORTEST } net_routing;
typedef enum net_metric { NET_BY_WEIGHT, NET_BY_HOPS, NET_BY_DELAY } net_metric;

typedef struct net_network {
    const net_model *model;
    net_node *nodes;
    net_link *links;
    net_arc *arcs;
    net_class *classes;
    net_demand *demands;
    net_event *events;
    net_series *series;
    uint32_t node_count, link_count, arc_count, class_count, demand_count, event_count,
        series_count;
    double message_size;          /* the mean over all traffic */
    net_id default_class;         /* of demands that name none */
    net_groups arcs_out, arcs_in; /* by node */
    net_names srlgs;
    net_groups srlg_links;
    net_routing routing;
    net_metric metric;
    double reconverge;
    double update, damping;     /* `update` is NaN unless routing adapts */
    double time_step, duration; /* of the dynamics engine; NaN if not given */
    net_arena arena;
} net_network;

/* Checks the model but for its queueing and multimedia records, reporting all problems, and builds
 * its network. The network borrows from the model's records, so it must be freed before the model
 * is. On NET_INVALID the network still holds whatever was sound, with NET_NONE for an unknown node;
 * only net_check_reachability accepts such a one. Free it whatever the status. */
net_status net_network_build(net_network *network, const net_model *model, net_diag *diag);
void net_network_free(net_network *network);

/* The time of the last event, start or stop; NaN for a model that has none, and so a steady state.
 */
double net_last_change(const net_network *network);
/* Whether any source changes its rate at random. */
bool net_has_bursts(const net_network *network);
/* Whether a node chokes or the routing adapts, which only the dynamics engine honours. */
bool net_has_feedback(const net_network *network);
/* Whether any window, shared buffer, input limit, exit link or acknowledgement acts on the
 * messages. */
bool net_has_flow_control(const net_network *network);
bool net_has_messages(const net_network *network);
bool net_has_calls(const net_network *network);
/* Whether any class describes the bursts of its sources. */
bool net_has_cells(const net_network *network);

static inline const net_link *net_arc_link(const net_network *network, net_id arc)
{
    return &network->links[network->arcs[arc].link];
}

/* The rate at which a link sends, allowing for the overhead of a mean message. */
static inline double net_arc_rate(const net_network *network, net_id arc)
{
    const net_link *link = net_arc_link(network, arc);
    return link->capacity / (1 + link->capacity * link->overhead / network->message_size);
}

/* Whether traffic can use the arc. */
static inline bool net_arc_works(const net_network *network, net_id arc)
{
    return !net_arc_link(network, arc)->down && network->arcs[arc].from != network->arcs[arc].to;
}

/* The way back over the same link or its pair, or NET_NONE. */
static inline net_id net_arc_reverse(const net_network *network, net_id arc)
{
    const net_link *link = net_arc_link(network, arc);
    if (link->arc_count == 2)
        return arc == link->first_arc ? arc + 1 : link->first_arc;
    return link->pair == NET_NONE ? NET_NONE : network->links[link->pair].first_arc;
}

/* Whether the demand sends messages into the network. */
static inline bool net_demand_travels(const net_demand *demand)
{
    return demand->from != demand->to && !demand->calls;
}

/* A link and its pair are one span, named after the earlier of them. */
static inline net_id net_link_span(const net_network *network, net_id link)
{
    return network->links[link].pair < link ? network->links[link].pair : link;
}

/* The mean time for which a message of the class holds the link. */
static inline double net_service_time(const net_link *link, const net_class *class_of)
{
    return class_of->size.mean / link->capacity + link->overhead;
}

/* The direction of a link that leaves a node, or with NULL its first; NET_NONE if there is none. */
net_id net_find_arc(const net_network *network, const char *link, const char *from);

#endif
