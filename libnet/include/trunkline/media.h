/* Doner's multimedia networks. At each node, a traffic type's shares of the media form one
 * composite channel, which is a queue. */
#ifndef TRUNKLINE_MEDIA_H
#define TRUNKLINE_MEDIA_H

#include <trunkline/queueing.h>

typedef struct net_traffic {
    const char *name;
    double size, ack; /* bits */
    double arrivals;
    double weight, max_delay, max_miss; /* the last two are INFINITY if not given */
    bool ack_in_band;
    net_id
        ack_via; /* the traffic whose channel carries acknowledgements out of band, or NET_NONE */
    net_branches enter;
    double *miss; /* by medium */
} net_traffic;

/* One traffic type at one node. */
typedef struct net_channel {
    const net_record *share, *forward; /* that apply; either may be NULL */
    const double *shares;              /* by medium */
    double bandwidth, miss;
    net_branches next;  /* nodes */
    double entering;    /* the part of the type's new messages that start here */
    double visits;      /* for each new message */
    net_id queue, step; /* in the lowered network; NET_NONE if nothing comes here */
} net_channel;

typedef struct net_media_path {
    const char *name;
    net_branches route; /* only the nodes count */
    bool *wanted;       /* by traffic type */
} net_media_path;

/* Media, traffic types and paths have the positions of their records. A traffic type's chain in the
 * lowered network has its position too. */
typedef struct net_media {
    const net_network *network;
    uint32_t medium_count, traffic_count, path_count;
    double *bandwidths; /* by node, then medium */
    net_traffic *traffics;
    net_channel *channels; /* by traffic type, then node */
    net_media_path *paths;
    net_names groups;
    net_groups group_paths;
    net_model *lowered;
    net_queueing queueing; /* of `lowered` */
    net_arena arena;
} net_media;

static inline net_channel *net_channel_at(const net_media *media, net_id traffic, net_id node)
{
    return &media->channels[(size_t)traffic * media->network->node_count + node];
}

/* Checks the records, reporting all problems, and lowers them to a queueing network. It borrows
 * from the network. Free it whatever the status. */
net_status net_media_build(net_media *media, const net_network *network, net_diag *diag);
void net_media_free(net_media *media);

/* Solves, and appends the results for channels, media, nodes and traffic types. */
net_status net_report_media(const net_media *media, const net_solve_options *options,
                            net_model *model, net_diag *diag);

/* Appends the mean and variance of delay over each named path and group, and over all paths between
 * two nodes unless `from` is NET_NONE. */
net_status net_report_media_paths(const net_media *media, net_id from, net_id to, net_model *model,
                                  net_diag *diag);

/* Adds to `lowered` the model's own queueing records, and those that its links and its multimedia
 * traffic stand for. It warns of what they cannot express. */
net_status net_lower_model(const net_network *network, net_model *lowered, net_diag *diag);

#endif
