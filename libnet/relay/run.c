/* The life of one run under flow control. */
#include "relay.h"

#include <stdlib.h>

static void start(const neti_control *control, neti_run *run)
{
    const net_routes *routes = ((const neti_controlled *)control)->routes;
    const net_network *n = routes->network;
    neti_relay *e = (neti_relay *)run;
    net_arena *arena = &run->arena;
    e->routes = routes;
    e->n = n;
    e->first_landing = (size_t)n->arc_count + n->node_count;
    e->first_arrival = e->first_landing + n->arc_count;
    e->first_access = e->first_arrival + n->demand_count;
    e->random = net_random_stream(run->seed, 2 * run->number + 1, "network");
    e->ports = NET_NEW(arena, neti_relay_port, e->first_landing);
    e->nodes = NET_NEW(arena, neti_relay_node, n->node_count);
    e->sources = NET_NEW(arena, neti_relay_source, n->demand_count);
    e->pending = NET_NEW(arena, net_id, n->node_count);
    e->shared.ports = NET_NEW(arena, neti_port_tally, e->first_landing);
    e->shared.nodes = NET_NEW(arena, neti_node_tally, n->node_count);
    e->shared.sources = NET_NEW(arena, neti_source_tally, n->demand_count);
    e->shared.deadlocked = NET_NEW(arena, bool, n->node_count);
    e->shared.deadlock_time = NAN;
    net_id *origins = NET_NEW(arena, net_id, n->demand_count);
    for (net_id i = 0; origins && i < n->demand_count; i++)
        origins[i] =
            n->demands[i].waits && n->demands[i].owner == i ? n->demands[i].from : NET_NONE;
    if (!arena->failed &&
        net_groups_build(&e->node_gates, origins, n->demand_count, n->node_count, arena) &&
        neti_events_init(&e->timers, e->first_access + n->demand_count, arena))
        neti_entry_start(e);
    else
        run->status = NET_NO_MEMORY;
}

static bool fire_next(neti_relay *e, double until)
{
    const neti_event event = neti_events_first(&e->timers);
    const bool due = neti_event_real_time(event) < until && e->shared.run.status == NET_OK &&
                     !e->shared.run.halted;
    if (due)
        neti_relay_fire(e, event);
    return due;
}

static void advance(neti_run *run, double until)
{
    neti_relay *e = (neti_relay *)run;
    while (fire_next(e, until))
        continue;
    run->now = e->now = until;
}

/* Arrivals are Poisson, so an empty network has no memory. */
static bool regenerate(neti_run *run, double until)
{
    neti_relay *e = (neti_relay *)run;
    while (e->present && fire_next(e, until))
        continue;
    run->now = e->now = e->present ? until : e->now;
    return !e->present;
}

static void open_tallies(neti_run *run)
{
    const neti_relay *e = (const neti_relay *)run;
    memset(e->shared.ports, 0, e->first_landing * sizeof *e->shared.ports);
    memset(e->shared.nodes, 0, e->n->node_count * sizeof *e->shared.nodes);
    memset(e->shared.sources, 0, e->n->demand_count * sizeof *e->shared.sources);
}

static double level(neti_run *run)
{
    const neti_relay *e = (const neti_relay *)run;
    double sum = 0;
    for (size_t i = 0; i < e->first_landing; i++)
        sum += sqrt(e->ports[i].held);
    return sum;
}

static void sample(neti_run *run, net_tracer *tracer)
{
    const neti_relay *e = (const neti_relay *)run;
    for (net_id i = 0; i < e->n->arc_count; i++)
        neti_trace_arc(tracer, run->now, e->n, i, "length", e->ports[i].held);
    for (net_id i = 0; i < e->n->node_count; i++)
        neti_trace_value(tracer, run->now, e->n->nodes[i].name, "buffers", e->nodes[i].held);
}

static void stop(neti_run *run)
{
    const neti_relay *e = (const neti_relay *)run;
    for (net_id i = 0; e->sources && i < e->n->demand_count; i++)
        neti_gate_free(&e->sources[i].gate);
    free(e->messages.items);
}

neti_engine neti_controlled_engine(void)
{
    return (neti_engine){.run_size = sizeof(neti_relay),
                         .start = start,
                         .advance = advance,
                         .regenerate = regenerate,
                         .open = open_tallies,
                         .close = neti_relay_close,
                         .level = level,
                         .sample = sample,
                         .stop = stop};
}
