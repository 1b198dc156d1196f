/* One replication of the packet engine. */
#ifndef LIBNET_PACKET_PACKET_H
#define LIBNET_PACKET_PACKET_H

#include "forecast.h"
#include "libnet/sim/control.h"
#include "libnet/sim/events.h"

/* Times in tallies are in ticks, and cover the open section. */
typedef struct neti_lane_tally {
    uint64_t accepted;
    double work, bits; /* of those accepted */
    double response;   /* summed over `timed` messages */
    uint64_t timed;
    uint64_t dropped;
    uint64_t purged; /* accepted, and then lost with the link */
    uint64_t parked; /* accepted by an overloaded link, but counted instead of stored */
    int64_t departed;
    double area; /* under the number waiting or in service */
} neti_lane_tally;

typedef struct neti_demand_tally {
    uint64_t delivered;
    double delay;
    uint64_t dropped, parked;
    /* The delay of every `stride`-th delivery is kept, in seconds, while there is room. */
    float *samples;
    uint32_t countdown, stride;
    uint32_t sample_count, sample_room;
} neti_demand_tally;

/* Since they were last collected, warm-up included. */
typedef struct neti_counts {
    uint64_t offered, delivered, dropped, in_flight;
} neti_counts;

/* A choice of the routes, with all that forwarding needs in one cache line. Here a step is known
 * by its first hop, and hop 0 stands for delivery. */
typedef struct neti_hop {
    net_id port, lane, next;
    unsigned choices : 31; /* of the step that starts at this hop */
    unsigned resamples : 1;
} neti_hop;

/* What every replication shares. A port is an arc that some route uses. */
typedef struct neti_layout {
    const neti_timeline *timeline;
    const net_routes *routes;
    const neti_forecast *forecast;
    neti_hop *hops;
    net_id *port_arcs;
    uint32_t port_count;
    uint32_t scheduler_count;
    net_alias demands; /* by their peak arrivals */
    bool varies;       /* some source or route does */
    struct neti_source {
        net_id step;
        net_id sized; /* the class whose size is drawn at birth, or NET_NONE */
    } * sources;
} neti_layout;

static inline net_id neti_first_hop(const net_routes *routes, net_id step)
{
    const uint32_t *first = routes->first_choice.items;
    return step == NET_NONE || first[step] == first[step + 1] ? 0 : first[step] + 1;
}

/* There must be some traffic. */
bool neti_layout_make(neti_layout *layout, const neti_timeline *timeline,
                      const neti_forecast *forecast, net_arena *arena);

/* The first member of the engine's state. */
typedef struct neti_replication {
    neti_run run;
    neti_lane_tally *lanes;
    neti_demand_tally *demands; /* opening a section leaves their samples alone */
    neti_counts counts;
    uint64_t stored; /* in flight when the section closed, beside those counted */
    double tick;     /* seconds */
} neti_replication;

/* The first member of the simulation's state. */
typedef struct neti_packets {
    neti_control control;
    neti_layout layout;
} neti_packets;

/* All of the engine but its sheet. */
neti_engine neti_packet_engine(void);

#endif
