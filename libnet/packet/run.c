/* The life of one run of the packet engine. */
#include "ports.h"

#include <stdlib.h>

static net_id lane_of(const neti_forwarding *e, net_id port_id, const neti_packet *packet)
{
    const net_routes *r = e->layout->routes;
    net_id lane = r->first_lane[e->layout->port_arcs[port_id]];
    while (r->lanes[lane].class_id != r->network->demands[packet->demand].class_id)
        lane++;
    return lane;
}

/* FIFO links tally a whole stay on arrival, and schedulers on departure. These two correct the
 * area for the stays that straddle an edge of the measured time: `sign` is 1 at its start and -1
 * at its end. */
static void straddle_fifo(neti_forwarding *e, net_id port_id, neti_time now, int sign)
{
    neti_port *p = &e->ports[port_id];
    for (uint32_t i = p->tail - neti_in_buffer(p, now); i != p->tail; i++) {
        const neti_packet *packet = &p->ring[i & p->mask];
        const net_id lane = lane_of(e, port_id, packet);
        e->shared.lanes[lane].area += sign * neti_from_ticks(packet->due - p->delay - now);
        e->shared.lanes[lane].departed += sign;
    }
}

static void straddle_scheduler(neti_forwarding *e, const neti_scheduler *s, neti_time now, int sign)
{
    if (s->busy)
        e->shared.lanes[s->serving.lane].area -=
            sign * neti_from_ticks(now - s->serving.packet.due);
    for (const neti_class_line *line = s->lines; line < s->lines + s->line_count; line++)
        for (net_id cell = line->head, left = line->waiting; left > 0; left--) {
            const neti_waiter *waiter = &e->pool.cells.items[cell];
            e->shared.lanes[waiter->lane].area -= sign * neti_from_ticks(now - waiter->packet.due);
            cell = waiter->next;
        }
}

static void straddle(neti_forwarding *e, neti_time now, int sign)
{
    for (net_id i = 0; i < e->layout->port_count; i++)
        if (e->ports[i].scheduler)
            straddle_scheduler(e, e->ports[i].scheduler, now, sign);
        else
            straddle_fifo(e, i, now, sign);
}

static void lose(neti_forwarding *e, net_id lane, const neti_packet *packet, double work)
{
    e->shared.lanes[lane].purged++;
    e->shared.lanes[lane].bits -= packet->size;
    e->shared.lanes[lane].work -= work;
    e->shared.demands[packet->demand].dropped++;
    e->shared.counts.dropped++;
}

/* What waits is lost with the link. What is already on its way arrives. */
static void purge(neti_forwarding *e, net_id id, neti_time now)
{
    neti_port *p = &e->ports[id];
    for (neti_scheduler *s = p->scheduler; s && s->busy; neti_start_service(e, s, now)) {
        e->shared.lanes[s->serving.lane].area += neti_from_ticks(now - s->serving.packet.due);
        lose(e, s->serving.lane, &s->serving.packet, neti_from_ticks(s->serving.service));
    }
    if (p->scheduler)
        return;
    straddle_fifo(e, id, now, -1);
    for (uint32_t count = neti_in_buffer(p, now); count > 0; count--) {
        const neti_packet *packet = &p->ring[--p->tail & p->mask];
        lose(e, lane_of(e, id, packet), packet, packet->size * p->per_bit + p->overhead);
    }
    p->free_at = now;
    if (p->head == p->tail)
        neti_events_set(&e->events, e->first_port_timer + id, NETI_NEVER);
}

/* The backlog at which an overloaded FIFO link stops storing: that many services, each as long as
 * the one that a random instant falls in. */
static neti_time overload_backlog(const neti_forwarding *e, net_id arc)
{
    const net_routes *r = e->layout->routes;
    const net_link *link = net_arc_link(r->network, arc);
    const neti_lane *lanes = e->layout->forecast->lanes;
    if (!isinf(lanes[r->first_lane[arc]].wait))
        return NETI_NEVER;
    double first = 0;
    double second = 0;
    for (net_id lane = r->first_lane[arc]; lane < r->first_lane[arc + 1]; lane++) {
        first += lanes[lane].arrivals * neti_service_moment(link, net_lane_class(r, lane), 1);
        second += lanes[lane].arrivals * neti_service_moment(link, net_lane_class(r, lane), 2);
    }
    return neti_to_ticks(NETI_OVERLOAD_BACKLOG * second / first / e->shared.tick);
}

static void enter_phase(neti_forwarding *e, const neti_phase *phase)
{
    e->phase = phase;
    for (net_id i = 0; i < e->layout->port_count; i++) {
        const bool dead = phase->down[e->layout->port_arcs[i]];
        if (dead && !e->ports[i].dead)
            purge(e, i, e->now);
        e->ports[i].dead = dead;
        e->ports[i].caution = dead || e->ports[i].scheduler || isfinite(e->ports[i].buffer)
                                  ? 0
                                  : overload_backlog(e, e->layout->port_arcs[i]);
    }
}

static void advance(neti_run *run, double until)
{
    neti_forwarding *e = (neti_forwarding *)run;
    while (e->phase[1].time < until) {
        neti_forward_until(e, neti_to_ticks(e->phase[1].time / e->shared.tick));
        enter_phase(e, e->phase + 1);
    }
    neti_forward_until(e, neti_to_ticks(until / e->shared.tick));
    run->now = until;
}

/* Arrivals are Poisson, so an empty network has no memory. */
static bool regenerate(neti_run *run, double until)
{
    neti_forwarding *e = (neti_forwarding *)run;
    neti_time next = 0;
    while (run->status == NET_OK &&
           (next = neti_events_first(&e->events).time) < neti_to_ticks(until / e->shared.tick))
        neti_forward_until(e, next + 1);
    if (next == NETI_NEVER)
        run->now = neti_from_ticks(e->now) * e->shared.tick;
    else
        advance(run, until);
    return next == NETI_NEVER;
}

static void open_tallies(neti_run *run)
{
    neti_forwarding *e = (neti_forwarding *)run;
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
    neti_forwarding *e = (neti_forwarding *)run;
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
    for (neti_port *p = e->ports; p < e->ports + e->layout->port_count; p++)
        e->shared.stored += p->tail - p->head + (p->scheduler ? neti_in_buffer(p, now) : 0);
}

static bool build_ports(neti_forwarding *e, net_arena *arena)
{
    const neti_layout *layout = e->layout;
    neti_scheduler *scheduler = e->schedulers;
    for (net_id i = 0; i < layout->port_count; i++) {
        const net_id arc = layout->port_arcs[i];
        const net_link *link = net_arc_link(layout->routes->network, arc);
        const bool schedules = neti_arc_schedules(layout->routes, arc);
        e->ports[i] = (neti_port){
            .ring = calloc(NETI_FIRST_RING, sizeof(neti_packet)),
            .mask = NETI_FIRST_RING - 1,
            .delay = neti_to_ticks(link->delay / e->shared.tick),
            .per_bit = 1 / link->capacity / e->shared.tick,
            .overhead = link->overhead / e->shared.tick,
            .buffer = link->buffer_is_size
                          ? fmax(0, link->buffer_bits - layout->routes->network->message_size)
                          : link->buffer,
            .sized = link->buffer_is_size,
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
    neti_forwarding *e = (neti_forwarding *)run;
    net_arena *arena = &run->arena;
    /* A slow link's service or a long path must fit the clock too, however short the run. */
    e->shared.tick =
        ldexp(1, ilogb(run->sheet->plan.duration + layout->forecast->fill) + 1 - NETI_RUN_BITS);
    e->shared.lanes = NET_NEW(arena, neti_lane_tally, layout->routes->lane_count);
    e->shared.demands = NET_NEW(arena, neti_demand_tally, layout->routes->network->demand_count);
    e->layout = layout;
    e->hops = layout->hops;
    e->classes = layout->routes->network->classes;
    e->ports = NET_NEW(arena, neti_port, layout->port_count);
    e->schedulers = NET_NEW(arena, neti_scheduler, layout->scheduler_count);
    e->pool.unused = NET_NONE;
    e->first_port_timer = layout->scheduler_count;
    e->random.gaps = net_random_stream(run->seed, run->number, "gaps");
    e->random.demands = net_random_stream(run->seed, run->number, "demands");
    e->random.sizes = net_random_stream(run->seed, run->number, "sizes");
    e->random.paths = net_random_stream(run->seed, run->number, "paths");
    e->mean_gap = 1 / layout->forecast->arrivals / e->shared.tick;
    e->next_birth = neti_to_ticks(e->mean_gap * net_random_exponential(&e->random.gaps));
    e->next_demand = net_alias_draw(&layout->demands, &e->random.demands);
    const net_network *n = layout->routes->network;
    e->modulators = layout->varies ? NET_NEW(arena, neti_modulator, n->demand_count) : NULL;
    for (net_id i = 0; e->modulators && i < n->demand_count; i++)
        neti_modulator_start(&e->modulators[i], n, i, run);
    if (!neti_events_init(&e->events, e->first_port_timer + layout->port_count, arena) ||
        arena->failed || !build_ports(e, arena))
        run->status = NET_NO_MEMORY;
    else
        enter_phase(e, layout->timeline->phases);
}

/* Theory knows which links are overloaded, and those drift for ever. */
static double level(neti_run *run)
{
    const neti_forwarding *e = (const neti_forwarding *)run;
    const neti_forecast *forecast = e->layout->forecast;
    double sum = e->layout->timeline->transient ? (double)NAN : 0;
    for (net_id lane = 0; lane < e->layout->routes->lane_count; lane++)
        if (isinf(forecast->lanes[lane].wait))
            return NAN;
    for (const neti_port *p = e->ports; p < e->ports + e->layout->port_count; p++)
        sum += sqrt(p->tail - p->head + (p->scheduler ? p->scheduler->waiting : 0));
    return sum;
}

/* The load is the mean since the last sample. A traced run is not measured otherwise. */
static void sample(neti_run *run, net_tracer *tracer)
{
    const neti_forwarding *e = (const neti_forwarding *)run;
    const net_routes *r = e->layout->routes;
    for (net_id i = 0; i < e->layout->port_count; i++) {
        const net_id arc = e->layout->port_arcs[i];
        double bits = 0;
        for (net_id lane = r->first_lane[arc]; lane < r->first_lane[arc + 1]; lane++) {
            bits += e->shared.lanes[lane].bits;
            e->shared.lanes[lane].bits = 0;
        }
        neti_trace_arc(tracer, run->now, r->network, arc, "load",
                       run->now > run->opened ? fmax(0, bits) / (run->now - run->opened)
                                              : (double)NAN);
        neti_trace_arc(tracer, run->now, r->network, arc, "length",
                       neti_in_buffer(&e->ports[i], e->now));
    }
    run->opened = run->now;
}

static void free_rings(neti_run *run)
{
    const neti_forwarding *e = (const neti_forwarding *)run;
    for (net_id i = 0; e->ports && i < e->layout->port_count; i++)
        free(e->ports[i].ring);
    free(e->pool.cells.items);
}

neti_engine neti_packet_engine(void)
{
    return (neti_engine){.run_size = sizeof(neti_forwarding),
                         .start = start,
                         .advance = advance,
                         .regenerate = regenerate,
                         .open = open_tallies,
                         .close = close_tallies,
                         .level = level,
                         .sample = sample,
                         .stop = free_rings};
}
