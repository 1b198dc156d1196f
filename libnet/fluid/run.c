/* One replication of the fluid engine: its sources, junctions and events. */
#include <stdlib.h>

#include "fluid.h"

enum { MOST_AT_ONE_INSTANT = 1000000 };

static bool delivers(const neti_mesh *m, net_id junction)
{
    return m->strands_out.start[junction] == m->strands_out.start[junction + 1];
}

static void count_delivery(neti_fluid *e, net_id junction)
{
    neti_flux *flux = &e->junctions[junction].flux;
    neti_demand_volume *v = &e->shared.demands[e->mesh->junction_demands.items[junction]];
    neti_amount amount = {0};
    neti_flux_collect(&amount, flux, flux->since, e->now);
    *flux = neti_flux_at(flux, e->now);
    v->delivered += amount.bits;
    v->timed += amount.bits;
    v->age += amount.age;
    v->squared_age += amount.square;
}

void neti_junction_update(neti_fluid *e, net_id junction)
{
    const neti_mesh *m = e->mesh;
    const uint32_t first = m->strands_out.start[junction];
    const uint32_t end = m->strands_out.start[junction + 1];
    const double share = first == end ? 1 : 1.0 / (end - first);
    neti_flux flux = {.since = e->now, .rate = share * e->junctions[junction].source};
    for (uint32_t i = m->strands_in.start[junction]; i < m->strands_in.start[junction + 1]; i++) {
        const neti_flux landed = neti_flux_at(&e->strands[m->strands_in.items[i]].landed, e->now);
        neti_flux_add(&flux, &landed, share);
    }
    if (first == end)
        count_delivery(e, junction);
    e->junctions[junction].flux = flux;
    for (uint32_t i = first; i < end; i++)
        neti_queue_arrive(e, m->strands_out.items[i], &flux);
}

static void count_offer(neti_fluid *e, net_id demand)
{
    neti_fluid_source *s = &e->sources[demand];
    const double bits = s->modulator.rate * (e->now - s->updated);
    e->shared.demands[demand].offered += bits;
    e->shared.demands[demand].lost += s->junction == NET_NONE ? bits : 0;
    s->updated = e->now;
}

static void feed(neti_fluid *e, net_id junction, double rate)
{
    if (junction == NET_NONE || e->junctions[junction].source == rate)
        return;
    e->junctions[junction].source = rate;
    neti_junction_update(e, junction);
}

static void change_source(neti_fluid *e, net_id demand)
{
    neti_fluid_source *s = &e->sources[demand];
    count_offer(e, demand);
    neti_modulator_step(&s->modulator, e->mesh->n, demand);
    feed(e, s->junction, s->modulator.rate);
    neti_events_set_real(&e->timers, demand, s->modulator.next);
    e->shared.run.events++;
}

static void enter_phase(neti_fluid *e, const neti_phase *phase)
{
    const neti_mesh *m = e->mesh;
    const net_id *entries = m->entries + (phase->entry - m->volumes.timeline.routes.entry);
    e->phase = phase;
    e->now = phase->time;
    for (net_id arc = 0; arc < m->n->arc_count; arc++)
        neti_queue_set_dead(e, arc, phase->down[arc]);
    for (net_id d = 0; d < m->n->demand_count; d++) {
        neti_fluid_source *s = &e->sources[d];
        if (s->junction == entries[d])
            continue;
        count_offer(e, d);
        feed(e, s->junction, 0);
        feed(e, s->junction = entries[d], s->modulator.rate);
    }
}

static void fire(neti_fluid *e, size_t timer)
{
    static void (*const actions[])(neti_fluid *,
                                   net_id) = {[NETI_LANDS] = neti_wire_land,
                                              [NETI_SETTLES] = neti_queue_settle,
                                              [NETI_CLOSES_WINDOW] = neti_wire_close_window};
    const net_network *n = e->mesh->n;
    if (timer < n->demand_count)
        change_source(e, (net_id)timer);
    else
        actions[(timer - n->demand_count) / n->arc_count](
            e, (net_id)((timer - n->demand_count) % n->arc_count));
}

/* Events at `until` are fired too, so that a sample shows the rates from then on. */
static void advance(neti_run *run, double until)
{
    neti_fluid *e = (neti_fluid *)run;
    for (size_t instant = 0; run->status == NET_OK;) {
        const neti_event event = neti_events_first(&e->timers);
        const double time = fmin(neti_event_real_time(event), INFINITY);
        if (fmin(time, e->phase[1].time) > until)
            break;
        if (e->phase[1].time <= time) {
            enter_phase(e, e->phase + 1);
            continue;
        }
        instant = time > e->now ? 0 : instant + 1;
        if (instant > MOST_AT_ONE_INSTANT + 20 * e->mesh->strands.count)
            run->status = net_give_up(
                &run->diag, "the rates keep changing at %s, and no time passes; raise --resolution",
                net_format_human(time, NET_SECONDS).text);
        e->now = time;
        fire(e, event.timer);
    }
    run->now = e->now = until;
}

static void close_tallies(neti_run *run)
{
    neti_fluid *e = (neti_fluid *)run;
    const neti_mesh *m = e->mesh;
    e->shared.balance.in_flight = 0;
    for (net_id arc = 0; arc < m->n->arc_count; arc++) {
        neti_queue_tally(e, arc);
        e->shared.balance.in_flight += neti_queue_backlog(e, arc) + neti_wire_contents(e, arc);
    }
    for (net_id d = 0; d < m->n->demand_count; d++)
        count_offer(e, d);
    for (net_id j = 0; j < m->junction_demands.count; j++)
        if (delivers(m, j))
            count_delivery(e, j);
}

static void open_tallies(neti_run *run)
{
    close_tallies(run);
    neti_volumes_open((neti_volume_run *)run, ((neti_fluid *)run)->mesh->n);
}

static void start(const neti_control *control, neti_run *run)
{
    neti_fluid *e = (neti_fluid *)run;
    const neti_mesh *m = e->mesh = (const neti_mesh *)control;
    const net_network *n = m->n;
    e->strands = NET_NEW(&run->arena, neti_strand, m->strands.count);
    e->lines = NET_NEW(&run->arena, neti_line_state, m->lines.count);
    e->ports = NET_NEW(&run->arena, neti_fluid_port, n->arc_count);
    e->junctions = NET_NEW(&run->arena, neti_junction, m->junction_demands.count);
    e->sources = NET_NEW(&run->arena, neti_fluid_source, n->demand_count);
    if (!neti_events_init(&e->timers, n->demand_count + (size_t)NETI_TIMERS_OF_PORT * n->arc_count,
                          &run->arena) ||
        !neti_volumes_start(&e->shared, n))
        return;
    for (net_id arc = 0; arc < n->arc_count; arc++)
        neti_queue_start(e, arc);
    for (net_id d = 0; d < n->demand_count; d++) {
        e->sources[d].junction = NET_NONE;
        if (m->entries[d] == NET_NONE)
            continue;
        neti_modulator_start(&e->sources[d].modulator, n, d, run);
        neti_events_set_real(&e->timers, d, e->sources[d].modulator.next);
    }
    enter_phase(e, m->volumes.timeline.phases);
}

/* Without chance there is no drift to tell from it. */
static double level(neti_run *run)
{
    const neti_fluid *e = (const neti_fluid *)run;
    double sum = e->mesh->volumes.steady && e->mesh->changes > 0 ? 0 : (double)NAN;
    for (net_id arc = 0; arc < e->mesh->n->arc_count; arc++)
        sum += sqrt(neti_queue_backlog(e, arc));
    return sum;
}

static void sample(neti_run *run, net_tracer *tracer)
{
    const neti_fluid *e = (const neti_fluid *)run;
    const neti_mesh *m = e->mesh;
    for (net_id arc = 0; arc < m->n->arc_count; arc++)
        if (m->first_line[arc] < m->first_line[arc + 1]) {
            neti_trace_arc(tracer, e->now, m->n, arc, "load", neti_queue_arrivals(e, arc));
            neti_trace_arc(tracer, e->now, m->n, arc, "backlog", neti_queue_backlog(e, arc));
        }
    for (net_id j = 0; j < m->junction_demands.count;) {
        const net_id demand = m->junction_demands.items[j];
        neti_flux sum = {0};
        for (; j < m->junction_demands.count && m->junction_demands.items[j] == demand; j++) {
            const neti_flux flux = neti_flux_at(&e->junctions[j].flux, e->now);
            neti_flux_add(&sum, &flux, delivers(m, j));
        }
        neti_trace_value(tracer, e->now, m->n->demands[demand].name, "delivered", sum.rate);
        neti_trace_value(tracer, e->now, m->n->demands[demand].name, "delay",
                         sum.age[0] / sum.rate);
    }
}

static void stop(neti_run *run)
{
    const neti_fluid *e = (const neti_fluid *)run;
    for (size_t i = 0; e->lines && i < e->mesh->lines.count; i++)
        free(e->lines[i].waiting.ring);
    for (net_id arc = 0; e->ports && arc < e->mesh->n->arc_count; arc++) {
        free(e->ports[arc].wire.ring);
        free(e->ports[arc].listed.items);
    }
    free(e->touched.items);
}

neti_engine neti_fluid_engine(void)
{
    return (neti_engine){.run_size = sizeof(neti_fluid),
                         .start = start,
                         .advance = advance,
                         .open = open_tallies,
                         .close = close_tallies,
                         .level = level,
                         .sample = sample,
                         .stop = stop};
}
