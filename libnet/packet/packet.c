/* The packet engine.
 *
 * A FIFO link knows on a packet's arrival when it will leave (Lindley's recursion), so a hop is one
 * event: the arrival at the far end. A link's packets, waiting, in service and propagating, lie in
 * one ring in that order, and only the first is on the event list. All demands together are one
 * Poisson source. Links that reorder have a scheduler, and a second event at the end of service.
 *
 * At one instant: transmissions end, then packets arrive, link by link in the model's order, then a
 * new message is created. So a buffer that frees at that instant has room. */
#include <stdlib.h>

#include "ports.h"

static void stop(neti_forwarding *e, net_status status)
{
    if (status == NET_UNFINISHED && e->shared.run.status == NET_OK)
        net_give_up(&e->shared.run.diag,
                    "the network holds more than %s messages at once, the most that fit; use "
                    "netsolve, or smaller buffers",
                    net_format_human((double)NETI_MOST_STORED / 2, NET_PLAIN).text);
    e->shared.run.status = status;
    e->until = 0;
}

static bool grow_ring(neti_forwarding *e, neti_port *p)
{
    const uint32_t size = p->mask + 1;
    e->stored += size;
    const bool allowed = e->stored + e->pool.cells.count <= NETI_MOST_STORED;
    neti_packet *ring = allowed ? calloc(2 * (size_t)size, sizeof *ring) : NULL;
    if (!ring) {
        stop(e, allowed ? NET_NO_MEMORY : NET_UNFINISHED);
        return false;
    }
    for (uint32_t i = p->head; i != p->tail; i++)
        ring[i & (2 * size - 1)] = p->ring[i & p->mask];
    free(p->ring);
    p->ring = ring;
    p->mask = 2 * size - 1;
    return true;
}

/* Puts a packet whose time of leaving is known behind the others on its link. */
static inline void launch(neti_forwarding *e, net_id port_id, neti_packet packet, neti_time leaves)
{
    neti_port *p = &e->ports[port_id];
    if (p->tail - p->head > p->mask && !grow_ring(e, p))
        return;
    packet.due = leaves + p->delay;
    p->ring[p->tail & p->mask] = packet;
    if (p->tail++ == p->head)
        neti_events_set(&e->events, e->first_port_timer + port_id, packet.due);
}

void neti_start_service(neti_forwarding *e, neti_scheduler *s, neti_time now)
{
    neti_scheduler_next(s, &e->pool);
    neti_events_set(&e->events, (size_t)(s - e->schedulers),
                    s->busy ? now + s->serving.service : NETI_NEVER);
}

static void end_service(neti_forwarding *e, neti_scheduler *s, neti_time now)
{
    neti_lane_tally *tally = &e->shared.lanes[s->serving.lane];
    tally->timed++;
    tally->response += neti_from_ticks(now - s->serving.packet.due);
    launch(e, s->port, s->serving.packet, now);
    neti_start_service(e, s, now);
}

uint32_t neti_in_buffer(neti_port *p, neti_time now)
{
    if (p->scheduler)
        return p->scheduler->waiting + p->scheduler->busy;
    if (p->unsent - p->head > p->tail - p->head || p->buffer == HUGE_VAL)
        p->unsent = p->head;
    while (p->unsent != p->tail && p->ring[p->unsent & p->mask].due - p->delay <= now)
        p->unsent++;
    return p->tail - p->unsent;
}

static inline void accept(neti_lane_tally *tally, double size, neti_time service)
{
    tally->accepted++;
    tally->work += neti_from_ticks(service);
    tally->bits += size;
}

/* A buffer given as a size needs room for a mean message, so that loss does not favour small ones.
 */
static bool is_full(neti_port *p, const neti_packet *packet)
{
    if (!p->sized)
        return neti_in_buffer(p, packet->due) >= p->buffer;
    const double backlog = p->free_at > packet->due ? neti_from_ticks(p->free_at - packet->due) : 0;
    const double overheads = p->overhead > 0 ? p->overhead * neti_in_buffer(p, packet->due) : 0;
    return (p->scheduler ? p->scheduler->bits : (backlog - overheads) / p->per_bit) > p->buffer;
}

/* Deals with a packet that a full buffer drops, that an overloaded link need not store, or that
 * goes to a scheduler. False if it is none of those. An overloaded link with a long backlog never
 * idles, so counting its excess in place of storing it changes nothing downstream. */
static bool divert(neti_forwarding *e, const neti_hop *hop, const neti_packet *packet,
                   neti_time service)
{
    neti_port *p = &e->ports[hop->port];
    neti_scheduler *s = p->scheduler;
    neti_lane_tally *tally = &e->shared.lanes[hop->lane];
    const neti_time now = packet->due;
    const bool limited = p->buffer < HUGE_VAL;
    if (p->dead || (limited && is_full(p, packet))) {
        tally->dropped++;
        e->shared.demands[packet->demand].dropped++;
        e->shared.counts.dropped++;
        return true;
    }
    if (limited && !s)
        return false;
    accept(tally, packet->size, service);
    if (!s || neti_scheduler_excess(s, hop->lane) >= NETI_OVERLOAD_BACKLOG) {
        tally->parked++;
        e->shared.demands[packet->demand].parked++;
        e->shared.counts.in_flight++;
    } else if (e->stored + e->pool.cells.count > NETI_MOST_STORED) {
        stop(e, NET_UNFINISHED);
    } else if (!neti_scheduler_add(s, &e->pool, (neti_waiter){*packet, service, 0, hop->lane, 0})) {
        stop(e, NET_NO_MEMORY);
    } else if (!s->busy) {
        neti_start_service(e, s, now);
    }
    return true;
}

static inline void deliver(neti_forwarding *e, neti_packet packet)
{
    neti_demand_tally *tally = &e->shared.demands[packet.demand];
    const double delay = neti_from_ticks(packet.due - packet.born);
    e->shared.counts.delivered++;
    tally->delivered++;
    tally->delay += delay;
    if (--tally->countdown == 0) {
        tally->countdown = tally->stride;
        if (tally->sample_count < tally->sample_room)
            tally->samples[tally->sample_count++] = (float)(delay * e->shared.tick);
    }
}

/* The packet is at a node, and packet.due is now. */
static inline void forward(neti_forwarding *e, neti_packet packet)
{
    if (packet.step == 0) {
        deliver(e, packet);
        return;
    }
    const neti_hop *hop = &e->hops[packet.step];
    hop += net_random_below(&e->random.paths, hop->choices);
    neti_port *p = &e->ports[hop->port];
    if (hop->resamples)
        packet.size =
            net_dist_draw(&net_lane_class(e->layout->routes, hop->lane)->size, &e->random.sizes);
    packet.step = hop->next;
    const neti_time now = packet.due;
    const neti_time service = neti_to_ticks(packet.size * p->per_bit + p->overhead);
    const neti_time starts = p->free_at > now ? p->free_at : now;
    if (starts - now >= p->caution) {
        const neti_packet copy = packet; /* so that `packet` can stay in registers */
        if (divert(e, hop, &copy, service))
            return;
    }
    p->free_at = starts + service < NETI_LATEST ? starts + service : NETI_LATEST;
    accept(&e->shared.lanes[hop->lane], packet.size, service);
    e->shared.lanes[hop->lane].response += neti_from_ticks(p->free_at - now);
    launch(e, hop->port, packet, p->free_at);
}

static inline neti_packet create(neti_forwarding *e)
{
    const net_id demand = e->next_demand;
    const struct neti_source source = e->layout->sources[demand];
    e->next_demand = net_alias_draw(&e->layout->demands, &e->random.demands);
    __builtin_prefetch(&e->layout->sources[e->next_demand]);
    neti_packet packet = {e->next_birth, e->next_birth, 0, source.step, demand};
    if (source.sized != NET_NONE)
        packet.size = net_dist_draw(&e->classes[source.sized].size, &e->random.sizes);
    e->next_birth += neti_to_ticks(e->mean_gap * net_random_exponential(&e->random.gaps));
    e->shared.counts.offered++;
    return packet;
}

/* Sources are drawn at their peaks, and thinned. False if nothing is sent. */
static bool vary(neti_forwarding *e, neti_packet *packet)
{
    const net_routes *r = e->layout->routes;
    const net_id step = e->phase->entry[packet->demand];
    const bool kept =
        neti_keeps_arrival(&e->modulators[packet->demand], r->network, packet->demand,
                           neti_from_ticks(packet->due) * e->shared.tick, &e->random.gaps);
    e->shared.counts.offered -= !kept;
    e->shared.counts.dropped += kept && step == NET_NONE;
    e->shared.demands[packet->demand].dropped += kept && step == NET_NONE;
    packet->step = neti_first_hop(r, step);
    return kept && step != NET_NONE;
}

static inline neti_packet land(neti_forwarding *e, size_t timer)
{
    neti_port *p = &e->ports[timer - e->first_port_timer];
    const neti_packet packet = p->ring[p->head++ & p->mask];
    const neti_packet *next = &p->ring[p->head & p->mask];
    neti_events_set(&e->events, timer, p->head == p->tail ? NETI_NEVER : next->due);
    /* A backbone's tables and rings outgrow the cache. Other links' events come first, which gives
     * the memory time to fetch what this link's next packet will need. */
    __builtin_prefetch(&e->hops[next->step]);
    __builtin_prefetch(&e->shared.demands[next->step ? 0 : next->demand]);
    __builtin_prefetch(&p->ring[(p->head + 2) & p->mask]);
    return packet;
}

void neti_forward_until(neti_forwarding *e, neti_time until)
{
    uint64_t events = 0;
    e->until = e->shared.run.status == NET_OK ? until : 0;
    for (;; events++) {
        const neti_event next = neti_events_first(&e->events);
        const bool birth = e->next_birth < next.time;
        if ((birth ? e->next_birth : next.time) >= e->until)
            break;
        if (!birth && next.timer < e->first_port_timer) {
            end_service(e, &e->schedulers[next.timer], next.time);
            continue;
        }
        neti_packet packet = birth ? create(e) : land(e, next.timer);
        if (birth && e->modulators) {
            neti_packet copy = packet;
            if (!vary(e, &copy))
                continue;
            packet = copy;
        }
        forward(e, packet);
    }
    e->shared.run.events += (double)events;
    e->now = until > e->now ? until : e->now;
}
