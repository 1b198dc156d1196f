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

#include "scheduler.h"

/* A run lasts under 2^RUN_BITS ticks and no single time exceeds LONGEST, so sums cannot overflow.
 */
enum { RUN_BITS = 58, FIRST_RING = 16, OVERLOAD_BACKLOG = 1000 };
#define MOST_STORED ((size_t)1 << 26)
#define LONGEST 0x1p60
#define LATEST ((neti_time)1 << 62)

typedef struct port {
    neti_packet *ring;
    uint32_t head, tail; /* both count on, and are masked on use */
    uint32_t mask;
    uint32_t unsent;   /* no packet before this one is still in the buffer */
    neti_time free_at; /* when all the work accepted so far is done */
    neti_time delay;
    neti_time caution; /* a backlog from which an arrival needs a closer look */
    double per_bit, overhead;
    double buffer;
    neti_scheduler *scheduler;
} port;

typedef struct engine {
    neti_replication shared;
    const neti_layout *layout;
    const neti_hop *hops;
    const net_class *classes;
    port *ports;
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
} engine;

static inline neti_time to_ticks(double ticks)
{
    return (neti_time)(int64_t)((ticks < LONGEST ? ticks : LONGEST) + 0.5);
}

static inline double from_ticks(neti_time ticks)
{
    return (double)(int64_t)ticks;
}

static void stop(engine *e, net_status status)
{
    if (status == NET_UNFINISHED && e->shared.run.status == NET_OK)
        net_give_up(&e->shared.run.diag,
                    "the network holds more than %s messages at once, the most that fit; use "
                    "netsolve, or smaller buffers",
                    net_format_human((double)MOST_STORED / 2, NET_PLAIN).text);
    e->shared.run.status = status;
    e->until = 0;
}

static bool grow_ring(engine *e, port *p)
{
    const uint32_t size = p->mask + 1;
    e->stored += size;
    const bool allowed = e->stored + e->pool.cells.count <= MOST_STORED;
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
static inline void launch(engine *e, net_id port_id, neti_packet packet, neti_time leaves)
{
    port *p = &e->ports[port_id];
    if (p->tail - p->head > p->mask && !grow_ring(e, p))
        return;
    packet.due = leaves + p->delay;
    p->ring[p->tail & p->mask] = packet;
    if (p->tail++ == p->head)
        neti_events_set(&e->events, e->first_port_timer + port_id, packet.due);
}

static void start_service(engine *e, neti_scheduler *s, neti_time now)
{
    neti_scheduler_next(s, &e->pool);
    neti_events_set(&e->events, (size_t)(s - e->schedulers),
                    s->busy ? now + s->serving.service : NETI_NEVER);
}

static void end_service(engine *e, neti_scheduler *s, neti_time now)
{
    neti_lane_tally *tally = &e->shared.lanes[s->serving.lane];
    tally->timed++;
    tally->response += from_ticks(now - s->serving.packet.due);
    launch(e, s->port, s->serving.packet, now);
    start_service(e, s, now);
}

static uint32_t in_buffer(port *p, neti_time now)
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
    tally->work += from_ticks(service);
    tally->bits += size;
}

/* Deals with a packet that a full buffer drops, that an overloaded link need not store, or that
 * goes to a scheduler. False if it is none of those. An overloaded link with a long backlog never
 * idles, so counting its excess in place of storing it changes nothing downstream. */
static bool divert(engine *e, const neti_hop *hop, const neti_packet *packet, neti_time service)
{
    port *p = &e->ports[hop->port];
    neti_scheduler *s = p->scheduler;
    neti_lane_tally *tally = &e->shared.lanes[hop->lane];
    const neti_time now = packet->due;
    const bool limited = p->buffer < HUGE_VAL;
    if (limited && in_buffer(p, now) >= p->buffer) {
        tally->dropped++;
        e->shared.demands[packet->demand].dropped++;
        e->shared.counts.dropped++;
        return true;
    }
    if (limited && !s)
        return false;
    accept(tally, packet->size, service);
    if (!s || neti_scheduler_excess(s, hop->lane) >= OVERLOAD_BACKLOG) {
        tally->parked++;
        e->shared.demands[packet->demand].parked++;
        e->shared.counts.in_flight++;
    } else if (e->stored + e->pool.cells.count > MOST_STORED) {
        stop(e, NET_UNFINISHED);
    } else if (!neti_scheduler_add(s, &e->pool, (neti_waiter){*packet, service, 0, hop->lane, 0})) {
        stop(e, NET_NO_MEMORY);
    } else if (!s->busy) {
        start_service(e, s, now);
    }
    return true;
}

static inline void deliver(engine *e, neti_packet packet)
{
    neti_demand_tally *tally = &e->shared.demands[packet.demand];
    const double delay = from_ticks(packet.due - packet.born);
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
static inline void forward(engine *e, neti_packet packet)
{
    if (packet.step == 0) {
        deliver(e, packet);
        return;
    }
    const neti_hop *hop = &e->hops[packet.step];
    hop += net_random_below(&e->random.paths, hop->choices);
    port *p = &e->ports[hop->port];
    if (hop->resamples)
        packet.size =
            net_dist_draw(&neti_lane_class(e->layout->routes, hop->lane)->size, &e->random.sizes);
    packet.step = hop->next;
    const neti_time now = packet.due;
    const neti_time service = to_ticks(packet.size * p->per_bit + p->overhead);
    const neti_time starts = p->free_at > now ? p->free_at : now;
    if (starts - now >= p->caution) {
        const neti_packet copy = packet; /* so that `packet` can stay in registers */
        if (divert(e, hop, &copy, service))
            return;
    }
    p->free_at = starts + service < LATEST ? starts + service : LATEST;
    accept(&e->shared.lanes[hop->lane], packet.size, service);
    e->shared.lanes[hop->lane].response += from_ticks(p->free_at - now);
    launch(e, hop->port, packet, p->free_at);
}

static inline neti_packet create(engine *e)
{
    const net_id demand = e->next_demand;
    const struct neti_source source = e->layout->sources[demand];
    e->next_demand = net_alias_draw(&e->layout->demands, &e->random.demands);
    __builtin_prefetch(&e->layout->sources[e->next_demand]);
    neti_packet packet = {e->next_birth, e->next_birth, 0, source.step, demand};
    if (source.sized != NET_NONE)
        packet.size = net_dist_draw(&e->classes[source.sized].size, &e->random.sizes);
    e->next_birth += to_ticks(e->mean_gap * net_random_exponential(&e->random.gaps));
    e->shared.counts.offered++;
    return packet;
}

static inline neti_packet land(engine *e, size_t timer)
{
    port *p = &e->ports[timer - e->first_port_timer];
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

static void run_until(engine *e, neti_time until)
{
    uint64_t events = 0;
    e->until = e->shared.run.status == NET_OK ? until : 0;
    for (;; events++) {
        const neti_event next = neti_events_first(&e->events);
        const bool birth = e->next_birth < next.time;
        if ((birth ? e->next_birth : next.time) >= e->until)
            break;
        if (!birth && next.timer < e->first_port_timer)
            end_service(e, &e->schedulers[next.timer], next.time);
        else
            forward(e, birth ? create(e) : land(e, next.timer));
    }
    e->shared.run.events += (double)events;
    e->now = until > e->now ? until : e->now;
}

static void advance(neti_run *run, double until)
{
    engine *e = (engine *)run;
    run_until(e, to_ticks(until / e->shared.tick));
    run->now = until;
}

/* Arrivals are Poisson, so an empty network has no memory. */
static bool regenerate(neti_run *run, double until)
{
    engine *e = (engine *)run;
    neti_time next = 0;
    while (run->status == NET_OK &&
           (next = neti_events_first(&e->events).time) < to_ticks(until / e->shared.tick))
        run_until(e, next + 1);
    if (next == NETI_NEVER)
        run->now = from_ticks(e->now) * e->shared.tick;
    else
        advance(run, until);
    return next == NETI_NEVER;
}

/* FIFO links tally a whole stay on arrival, and schedulers on departure. These two correct the
 * area for the stays that straddle an edge of the measured time: `sign` is 1 at its start and -1
 * at its end. */
static void straddle_fifo(engine *e, net_id port_id, neti_time now, int sign)
{
    const net_routes *r = e->layout->routes;
    port *p = &e->ports[port_id];
    for (uint32_t i = p->tail - in_buffer(p, now); i != p->tail; i++) {
        const neti_packet *packet = &p->ring[i & p->mask];
        net_id lane = r->first_lane[e->layout->port_arcs[port_id]];
        while (r->lanes[lane].class_id != r->network->demands[packet->demand].class_id)
            lane++;
        e->shared.lanes[lane].area += sign * from_ticks(packet->due - p->delay - now);
        e->shared.lanes[lane].departed += sign;
    }
}

static void straddle_scheduler(engine *e, const neti_scheduler *s, neti_time now, int sign)
{
    if (s->busy)
        e->shared.lanes[s->serving.lane].area -= sign * from_ticks(now - s->serving.packet.due);
    for (const neti_class_line *line = s->lines; line < s->lines + s->line_count; line++)
        for (net_id cell = line->head, left = line->waiting; left > 0; left--) {
            const neti_waiter *waiter = &e->pool.cells.items[cell];
            e->shared.lanes[waiter->lane].area -= sign * from_ticks(now - waiter->packet.due);
            cell = waiter->next;
        }
}

static void straddle(engine *e, neti_time now, int sign)
{
    for (net_id i = 0; i < e->layout->port_count; i++)
        if (e->ports[i].scheduler)
            straddle_scheduler(e, e->ports[i].scheduler, now, sign);
        else
            straddle_fifo(e, i, now, sign);
}

static void open_tallies(neti_run *run)
{
    engine *e = (engine *)run;
    const net_routes *r = e->layout->routes;
    for (net_id lane = 0; lane < r->lane_count; lane++)
        e->shared.lanes[lane] = (neti_lane_tally){0};
    for (neti_demand_tally *d = e->shared.demands; d < e->shared.demands + r->network->demand_count;
         d++)
        *d = (neti_demand_tally){.samples = d->samples,
                                 .countdown = d->stride,
                                 .stride = d->stride,
                                 .sample_count = d->sample_count,
                                 .sample_room = d->sample_room};
    straddle(e, e->now, 1);
}

static void close_tallies(neti_run *run)
{
    engine *e = (engine *)run;
    const neti_time now = e->now;
    const net_routes *r = e->layout->routes;
    straddle(e, now, -1);
    for (net_id lane = 0; lane < r->lane_count; lane++) {
        neti_lane_tally *tally = &e->shared.lanes[lane];
        if (!neti_arc_schedules(r, r->lanes[lane].arc))
            tally->timed = tally->accepted - tally->parked;
        tally->departed += (int64_t)tally->timed;
        tally->area += tally->response;
    }
    e->shared.stored = 0;
    for (port *p = e->ports; p < e->ports + e->layout->port_count; p++)
        e->shared.stored += p->tail - p->head + (p->scheduler ? in_buffer(p, now) : 0);
}

/* The backlog at which an overloaded FIFO link stops storing: that many services, each as long as
 * the one that a random instant falls in. */
static neti_time overload_backlog(const engine *e, net_id arc)
{
    const net_routes *r = e->layout->routes;
    const net_link *link = net_arc_link(r->network, arc);
    const neti_lane *lanes = e->layout->forecast->lanes;
    if (!isinf(lanes[r->first_lane[arc]].wait))
        return NETI_NEVER;
    double first = 0;
    double second = 0;
    for (net_id lane = r->first_lane[arc]; lane < r->first_lane[arc + 1]; lane++) {
        first += lanes[lane].arrivals * neti_service_moment(link, neti_lane_class(r, lane), 1);
        second += lanes[lane].arrivals * neti_service_moment(link, neti_lane_class(r, lane), 2);
    }
    return to_ticks(OVERLOAD_BACKLOG * second / first / e->shared.tick);
}

static bool build_ports(engine *e, net_arena *arena)
{
    const neti_layout *layout = e->layout;
    neti_scheduler *scheduler = e->schedulers;
    for (net_id i = 0; i < layout->port_count; i++) {
        const net_id arc = layout->port_arcs[i];
        const net_link *link = net_arc_link(layout->routes->network, arc);
        const bool schedules = neti_arc_schedules(layout->routes, arc);
        e->ports[i] =
            (port){.ring = calloc(FIRST_RING, sizeof(neti_packet)),
                   .mask = FIRST_RING - 1,
                   .delay = to_ticks(link->delay / e->shared.tick),
                   .caution = schedules || isfinite(link->buffer) ? 0 : overload_backlog(e, arc),
                   .per_bit = 1 / link->capacity / e->shared.tick,
                   .overhead = link->overhead / e->shared.tick,
                   .buffer = link->buffer,
                   .scheduler = schedules ? scheduler++ : NULL};
        if (!e->ports[i].ring ||
            (schedules && !neti_scheduler_init(e->ports[i].scheduler, layout, i, arena)))
            return false;
    }
    return true;
}

static void start(const neti_control *control, neti_run *run)
{
    const neti_layout *layout = &((const neti_packets *)control)->layout;
    engine *e = (engine *)run;
    net_arena *arena = &run->arena;
    /* A slow link's service or a long path must fit the clock too, however short the run. */
    e->shared.tick =
        ldexp(1, ilogb(run->sheet->plan.duration + layout->forecast->fill) + 1 - RUN_BITS);
    e->shared.lanes = NET_NEW(arena, neti_lane_tally, layout->routes->lane_count);
    e->shared.demands = NET_NEW(arena, neti_demand_tally, layout->routes->network->demand_count);
    e->layout = layout;
    e->hops = layout->hops;
    e->classes = layout->routes->network->classes;
    e->ports = NET_NEW(arena, port, layout->port_count);
    e->schedulers = NET_NEW(arena, neti_scheduler, layout->scheduler_count);
    e->pool.unused = NET_NONE;
    e->first_port_timer = layout->scheduler_count;
    e->random.gaps = net_random_stream(run->seed, run->number, "gaps");
    e->random.demands = net_random_stream(run->seed, run->number, "demands");
    e->random.sizes = net_random_stream(run->seed, run->number, "sizes");
    e->random.paths = net_random_stream(run->seed, run->number, "paths");
    e->mean_gap = 1 / layout->forecast->arrivals / e->shared.tick;
    e->next_birth = to_ticks(e->mean_gap * net_random_exponential(&e->random.gaps));
    e->next_demand = net_alias_draw(&layout->demands, &e->random.demands);
    if (!neti_events_init(&e->events, e->first_port_timer + layout->port_count, arena) ||
        arena->failed || !build_ports(e, arena))
        run->status = NET_NO_MEMORY;
}

/* Theory knows which links are overloaded, and those drift for ever. */
static double level(neti_run *run)
{
    const engine *e = (const engine *)run;
    const neti_forecast *forecast = e->layout->forecast;
    double sum = 0;
    for (net_id lane = 0; lane < e->layout->routes->lane_count; lane++)
        if (isinf(forecast->lanes[lane].wait))
            return NAN;
    for (const port *p = e->ports; p < e->ports + e->layout->port_count; p++)
        sum += sqrt(p->tail - p->head + (p->scheduler ? p->scheduler->waiting : 0));
    return sum;
}

static void sample(neti_run *run, net_tracer *tracer)
{
    const engine *e = (const engine *)run;
    for (net_id i = 0; i < e->layout->port_count; i++)
        neti_trace_arc(tracer, run->now, e->layout->routes->network, e->layout->port_arcs[i],
                       "length", in_buffer(&e->ports[i], e->now));
}

static void free_rings(neti_run *run)
{
    const engine *e = (const engine *)run;
    for (net_id i = 0; e->ports && i < e->layout->port_count; i++)
        free(e->ports[i].ring);
    free(e->pool.cells.items);
}

neti_engine neti_packet_engine(void)
{
    return (neti_engine){.run_size = sizeof(engine),
                         .start = start,
                         .advance = advance,
                         .regenerate = regenerate,
                         .open = open_tallies,
                         .close = close_tallies,
                         .level = level,
                         .sample = sample,
                         .stop = free_rings};
}
