/* The state of one replication under flow control, which three parts share: run.c runs it,
 * entry.c lets messages into the network, and forward.c carries them across it. */
#ifndef LIBNET_RELAY_RELAY_H
#define LIBNET_RELAY_RELAY_H

#include "engine.h"
#include "gate.h"
#include "libnet/sim/events.h"
#include "libnet/traffic/sources.h"

typedef struct neti_message {
    double size, admitted;
    double since;  /* at its port; in flight, when it lands */
    uint64_t path; /* decides each of its choices, so that its acknowledgement can retrace them */
    net_id demand;
    net_id step; /* at the far end of its port */
    net_id next; /* in its list */
    bool external, is_ack;
} neti_message;

typedef struct neti_message_list {
    net_id head, tail; /* plus one, so that 0 is none */
} neti_message_list;

typedef struct neti_relay_port {
    neti_message_list queue, acks, in_flight;
    double held; /* acknowledgements aside */
    uint32_t refusals;
    bool busy, sends_ack;
} neti_relay_port;

typedef struct neti_relay_node {
    double held, external;
    double updated, changed;
    size_t waiting; /* messages outside, for a token or a buffer */
    uint32_t turn;  /* among its gates */
} neti_relay_node;

typedef struct neti_relay_source {
    neti_gate gate;          /* used if the demand owns its tokens */
    double waiting, outside; /* for a token; and with the access queue */
    double updated;
    net_random random;
    neti_modulator modulator;
    double peak; /* arrivals a second, of which some are kept */
} neti_relay_source;

typedef struct neti_relay {
    neti_controlled_run shared;
    const net_routes *routes;
    const net_network *n;
    NET_LIST(neti_message) messages;
    neti_message_list spare;
    neti_relay_port *ports;
    neti_relay_node *nodes;
    neti_relay_source *sources;
    net_groups node_gates;
    net_id *pending;
    /* Ends of transmissions by port, landings by arc, then arrivals and access queues by demand. */
    neti_events timers;
    size_t first_landing, first_arrival, first_access;
    net_random random;
    double now;
    size_t present; /* messages, in the network or outside, and acknowledgements */
} neti_relay;

static inline double neti_measured_since(const neti_relay *e, double time)
{
    return fmax(0, e->now - fmax(time, e->shared.run.opened));
}

static inline bool neti_has_buffer(const neti_relay *e, net_id node, bool external)
{
    return e->nodes[node].held < e->n->nodes[node].buffers &&
           (!external || e->nodes[node].external < e->n->nodes[node].input_limit);
}

void neti_relay_fire(neti_relay *e, neti_event event);
void neti_relay_close(neti_run *run);

/* Gives a message that has its token a buffer at its first node. */
void neti_relay_inject(neti_relay *e, net_id demand);

void neti_entry_start(neti_relay *e);
void neti_entry_arrive(neti_relay *e, net_id demand);
/* The access queue's first message tries for a buffer. */
void neti_entry_access(neti_relay *e, net_id owner);
/* After a token or a buffer has come free at the node. */
void neti_entry_admit_waiting(neti_relay *e, net_id node);
void neti_entry_close(const neti_relay *e);

/* Ends the run because too many messages are held. */
void neti_relay_overflow(neti_relay *e);

#endif
