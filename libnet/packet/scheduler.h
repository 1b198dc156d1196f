/* The waiting room of a link that serves by priority or by weighted fair queueing. */
#ifndef LIBNET_PACKET_SCHEDULER_H
#define LIBNET_PACKET_SCHEDULER_H

#include "packet.h"

typedef struct neti_packet {
    neti_time due; /* at the far end of its link; while it waits, when it came */
    neti_time born;
    double size;
    net_id step; /* the one that it is heading for */
    net_id demand;
} neti_packet;

typedef struct neti_waiter {
    neti_packet packet;
    neti_time service;
    double tag; /* the lowest goes first */
    net_id lane;
    net_id next;
} neti_waiter;

/* A replication's waiting packets, in linked lists that reuse their cells. */
typedef struct neti_waiter_pool {
    NET_LIST(neti_waiter) cells;
    net_id unused; /* NET_NONE at first */
} neti_waiter_pool;

typedef struct neti_class_line {
    net_id head, tail;
    uint32_t waiting;
    bool overloaded;
    double rank;   /* priority */
    double weight; /* WFQ */
    double finish; /* WFQ: the tag of its latest packet */
} neti_class_line;

typedef struct neti_scheduler {
    neti_class_line *lines; /* by lane, from `first_lane` */
    net_id first_lane;
    uint32_t line_count;
    uint32_t waiting;
    net_id port;
    double bits; /* that wait or are served */
    bool weighted;
    bool busy;
    neti_waiter serving;
    double virtual_time; /* WFQ: that of the ideal fluid server, as of `updated` */
    neti_time updated;
} neti_scheduler;

bool neti_scheduler_init(neti_scheduler *scheduler, const neti_layout *layout, net_id port,
                         net_arena *arena);

/* How many wait in the lane, with any that it takes turns with in order of arrival, if those are
 * overloaded; otherwise 0. */
uint32_t neti_scheduler_excess(const neti_scheduler *scheduler, net_id lane);

/* False when memory runs out. */
bool neti_scheduler_add(neti_scheduler *scheduler, neti_waiter_pool *pool, neti_waiter waiter);

/* Moves the next packet into `serving`, and sets `busy` if there was one. */
void neti_scheduler_next(neti_scheduler *scheduler, neti_waiter_pool *pool);

#endif
