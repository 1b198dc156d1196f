/* The state of one replication of the packet engine, which two parts share: packet.c forwards the
 * packets, and run.c starts, measures and stops a run, and fails its links. */
#ifndef LIBNET_PACKET_PORTS_H
#define LIBNET_PACKET_PORTS_H

#include "libnet/traffic/sources.h"
#include "scheduler.h"

/* A run lasts under 2^NETI_RUN_BITS ticks and no single time exceeds NETI_LONGEST, so sums cannot
 * overflow.
 */
enum { NETI_RUN_BITS = 58, NETI_FIRST_RING = 16, NETI_OVERLOAD_BACKLOG = 1000 };
#define NETI_MOST_STORED ((size_t)1 << 26)
#define NETI_LONGEST 0x1p60
#define NETI_LATEST ((neti_time)1 << 62)

typedef struct neti_port {
    neti_packet *ring;
    uint32_t head, tail; /* both count on, and are masked on use */
    uint32_t mask;
    uint32_t unsent;   /* no packet before this one is still in the buffer */
    neti_time free_at; /* when all the work accepted so far is done */
    neti_time delay;
    neti_time caution; /* a backlog from which an arrival needs a closer look */
    double per_bit, overhead;
    double buffer; /* in messages; or if it is `sized`, the most bits that leave room */
    bool sized, dead;
    neti_scheduler *scheduler;
} neti_port;

typedef struct neti_forwarding {
    neti_replication shared;
    const neti_layout *layout;
    const neti_hop *hops;
    const net_class *classes;
    neti_port *ports;
    neti_scheduler *schedulers;
    neti_waiter_pool pool;
    neti_events events; /* the schedulers' timers, then the ports' */
    size_t first_port_timer;
    struct {
        net_random gaps, demands, sizes, paths;
    } random;
    neti_time next_birth, now, until;
    net_id next_demand;
    double mean_gap;
    size_t stored;
    neti_modulator *modulators; /* by demand; NULL unless the layout varies */
    const neti_phase *phase;
} neti_forwarding;

static inline neti_time neti_to_ticks(double ticks)
{
    return (neti_time)(int64_t)((ticks < NETI_LONGEST ? ticks : NETI_LONGEST) + 0.5);
}

static inline double neti_from_ticks(neti_time ticks)
{
    return (double)(int64_t)ticks;
}

/* Waiting or in service. */
uint32_t neti_in_buffer(neti_port *p, neti_time now);
void neti_start_service(neti_forwarding *e, neti_scheduler *s, neti_time now);
/* Fires the events before `until`. */
void neti_forward_until(neti_forwarding *e, neti_time until);

#endif
