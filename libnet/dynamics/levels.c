/* One replication. In a step every sender says what it would send, each node's room is shared among
 * those who would send to it, and the fluid moves. */
#include "levels.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 200 };

/* A commodity that takes a link, or has yet to leave it. */
typedef struct cell {
    double level, share;
    size_t commodity;
} cell;

typedef NET_LIST(cell) cell_list;

typedef struct line {
    size_t first, end;      /* its cells, by commodity */
    double arriving;        /* of its level: what will need no buffer */
    double level, external; /* the latter entered the network at this node */
    double wish, sent;
    double transit; /* the part of it that needs a buffer at the far end */
} line;

typedef struct site {
    double held, external, exiting;
    double permit;   /* the part of their capacity that its senders may use */
    double *permits; /* that they have yet to hear of */
    double out_capacity;
    double wanted, wanted_input, accepted, input_accepted; /* the last two are parts */
    double entered; /* in this step, and counted in `external` */
} site;

typedef struct host {
    neti_modulator modulator;
    double waiting, wish;
} host;

typedef struct stock {
    double inside, exiting;
    double lost, delivered; /* in this step */
} stock;

typedef struct engine {
    neti_volume_run shared;
    const neti_level_plan *plan;
    const net_network *n;
    const neti_phase *phase;
    neti_steering steering;
    cell_list cells, spare;
    double *arrivals; /* by node and commodity */
    double *backlogs; /* by arc: what could not be sent */
    double *ages;     /* by commodity */
    line *lines;
    site *sites;
    host *hosts;
    stock *stocks;
    size_t steps, updates;
} engine;

static double bits_of(const engine *e, double messages)
{
    return messages * e->n->message_size;
}

static size_t choke_steps(const engine *e, net_id node)
{
    return (size_t)fmin(round(e->n->nodes[node].choke_delay / e->plan->step),
                        e->shared.run.sheet->plan.duration / e->plan->step + 1) +
           1;
}

static double exit_wish(const engine *e, net_id node)
{
    return fmin(e->sites[node].exiting, e->n->nodes[node].exit_capacity * e->plan->step);
}

static void hear_chokes(engine *e)
{
    for (net_id i = 0; i < e->n->node_count; i++) {
        const net_node *node = &e->n->nodes[i];
        site *s = &e->sites[i];
        s->wanted = s->wanted_input = s->entered = 0;
        if (!s->permits)
            continue;
        const double excess = s->held / e->n->message_size - node->choke;
        const size_t count = choke_steps(e, i);
        s->permits[e->steps % count] = excess < 0 ? 1 : fmax(0, 1 - excess / node->choke_span);
        s->permit = e->steps + 1 < count ? 1 : s->permits[(e->steps + 1) % count];
    }
}

static void offer(engine *e, net_id id)
{
    const net_demand *d = &e->n->demands[id];
    const double size = e->n->classes[d->class_id].size.mean;
    const double step = e->plan->step;
    host *h = &e->hosts[id];
    site *s = &e->sites[d->from];
    double time = (double)e->steps * step;
    const double end = (double)(e->steps + 1) * step;
    double bits = 0;
    for (; h->modulator.next < end; neti_modulator_step(&h->modulator, e->n, id)) {
        bits += h->modulator.rate * (h->modulator.next - time);
        time = h->modulator.next;
    }
    bits += h->modulator.rate * (end - time);
    e->shared.demands[id].offered += bits;
    h->wish = h->waiting += bits;
    if (d->window < HUGE_VAL || d->access_rate < HUGE_VAL)
        h->wish = fmax(0, fmin(fmin(h->wish, d->access_rate * size * step),
                               d->window * size - e->stocks[e->plan->commodity_of[id]].inside));
    if (s->permits)
        h->wish = fmin(h->wish, s->permit * s->out_capacity * step);
    *(d->exempt ? &s->wanted : &s->wanted_input) += h->wish;
}

static void make_wishes(engine *e)
{
    const net_network *n = e->n;
    for (net_id i = 0; i < n->demand_count; i++)
        if (e->plan->commodity_of[i] != NET_NONE)
            offer(e, i);
    for (net_id i = 0; i < n->node_count; i++) {
        site *s = &e->sites[i];
        s->input_accepted =
            fmin(1, fmax(0, bits_of(e, n->nodes[i].input_limit) - s->external) / s->wanted_input);
        s->wanted += s->input_accepted * s->wanted_input;
    }
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        const net_id to = n->arcs[arc].to;
        line *l = &e->lines[arc];
        l->transit = l->arriving < l->level * (1 - 1e-14) ? 1 - l->arriving / l->level : 0;
        l->wish = e->phase->down[arc] || l->level == 0
                      ? 0
                      : fmin(l->level, (l->transit > 0 ? e->sites[to].permit : 1) *
                                           net_arc_rate(n, arc) * e->plan->step);
        e->sites[to].wanted += l->wish * l->transit;
    }
}

static double granted(const engine *e, net_id arc)
{
    const line *l = &e->lines[arc];
    return l->wish * (l->transit > 0 ? e->sites[e->n->arcs[arc].to].accepted : 1);
}

/* Returns the greatest change, as a part of a node's buffers. */
static double revise_room(engine *e)
{
    const net_network *n = e->n;
    double change = 0;
    for (net_id i = 0; i < n->node_count; i++) {
        site *s = &e->sites[i];
        double room = bits_of(e, n->nodes[i].buffers) - s->held + exit_wish(e, i);
        for (uint32_t k = n->arcs_out.start[i]; room < s->wanted && k < n->arcs_out.start[i + 1];
             k++)
            room += granted(e, n->arcs_out.items[k]);
        const double accepted = room < s->wanted && s->wanted > 0 ? fmax(0, room) / s->wanted : 1;
        change = fmax(change,
                      fabs(accepted - s->accepted) * s->wanted / bits_of(e, n->nodes[i].buffers));
        s->accepted = accepted;
    }
    return change;
}

/* A node's room depends on what the next ones take of it, round any circle. From "all is taken" the
 * rounds fall to the most that can move. Should they be slow to, rounds from "nothing is taken"
 * rise instead, and any of those fits. */
static void allocate(engine *e)
{
    for (int start = 1; start >= 0; start--) {
        for (net_id i = 0; i < e->n->node_count; i++)
            e->sites[i].accepted = start;
        for (int round = 0; round < MOST_ROUNDS; round++)
            if (revise_room(e) < 1e-14)
                return;
    }
}

/* Returns the part of the level that stays. */
static double send(engine *e, net_id arc)
{
    const size_t count = e->plan->count;
    const net_link *link = net_arc_link(e->n, arc);
    const cell *cells = e->cells.items;
    double *restrict arrivals = e->arrivals + e->n->arcs[arc].to * count;
    double *restrict ages = e->ages;
    line *l = &e->lines[arc];
    neti_link_volume *v = &e->shared.links[arc];
    l->sent = granted(e, arc);
    const double stays = e->backlogs[arc] =
        e->phase->down[arc] ? 0 : fmin(l->level - l->sent, link->buffer_bits);
    const double lost = l->level - l->sent - stays;
    const double utilization = l->sent / (net_arc_rate(e->n, arc) * e->plan->step);
    const bool late = (double)e->steps * e->plan->step >= 0.75 * e->shared.run.sheet->plan.duration;
    *v = (neti_link_volume){v->offered,
                            v->lost + lost,
                            v->served + l->sent,
                            v->area + stays * e->plan->step,
                            v->peak_load,
                            fmax(v->peak_backlog, stays),
                            late ? fmin(v->least, utilization) : v->least,
                            late ? fmax(v->most, utilization) : v->most};
    if (l->level == 0)
        return 0;
    const double part = l->sent / l->level;
    const double ageing = (stays * e->plan->step + l->sent * link->delay) / l->level;
    for (size_t i = l->first; i < l->end; i++) {
        arrivals[cells[i].commodity] += part * cells[i].level;
        ages[cells[i].commodity] += ageing * cells[i].level;
    }
    for (size_t i = l->first; lost > 0 && i < l->end; i++)
        e->stocks[cells[i].commodity].lost += lost / l->level * cells[i].level;
    return stays / l->level;
}

static void admit(engine *e, net_id id)
{
    const net_demand *d = &e->n->demands[id];
    const net_id c = e->plan->commodity_of[id];
    host *h = &e->hosts[id];
    site *s = &e->sites[d->from];
    const double bits = h->wish * s->accepted * (d->exempt ? 1 : s->input_accepted);
    e->arrivals[d->from * e->plan->count + c] += bits;
    e->stocks[c].inside += bits;
    s->entered += d->exempt ? 0 : bits;
    h->waiting -= bits;
    e->shared.demands[id].refused += d->waits ? 0 : h->waiting;
    h->waiting = d->waits ? h->waiting : 0;
    e->shared.demands[id].waiting_area += h->waiting * e->plan->step;
}

static void deliver(engine *e, net_id node)
{
    site *s = &e->sites[node];
    const bool direct = isinf(e->n->nodes[node].exit_capacity);
    const double part = s->exiting > 0 ? exit_wish(e, node) / s->exiting : 0;
    s->exiting = 0;
    for (size_t c = e->plan->first_to[node]; c < e->plan->first_to[node + 1]; c++) {
        stock *k = &e->stocks[c];
        double *arrived = &e->arrivals[node * e->plan->count + c];
        k->delivered = direct ? *arrived : part * k->exiting;
        e->ages[c] += (1 - part) * k->exiting * e->plan->step;
        s->exiting += k->exiting = direct ? 0 : (1 - part) * k->exiting + *arrived;
        *arrived = 0;
    }
}

/* New fluid is taken to spread over a node's links as all of its arrivals do. */
static void refill(engine *e, net_id node, const double *kept)
{
    const net_network *n = e->n;
    const size_t count = e->plan->count;
    const double *restrict arrivals = e->arrivals + node * count;
    site *s = &e->sites[node];
    double arrived = 0;
    for (size_t c = 0; c < count; c++)
        arrived += arrivals[c];
    s->held = s->exiting;
    s->external = 0;
    for (uint32_t k = n->arcs_out.start[node]; k < n->arcs_out.start[node + 1]; k++) {
        const net_id arc = n->arcs_out.items[k];
        const net_id to = n->arcs[arc].to;
        const size_t ending = isinf(n->nodes[to].exit_capacity)
                                  ? e->plan->first_to[to + 1] - e->plan->first_to[to]
                                  : 0;
        const double stays = kept[arc];
        line *l = &e->lines[arc];
        double added = 0;
        l->arriving = 0;
        for (size_t i = l->first; i < l->end; i++) {
            cell *c = &e->cells.items[i];
            added += c->share * arrivals[c->commodity];
            c->level = stays * c->level + c->share * arrivals[c->commodity];
            if (c->commodity - e->plan->first_to[to] < ending)
                l->arriving += c->level;
        }
        s->held += l->level = e->backlogs[arc] + added;
        s->external += l->external =
            stays * l->external + (added > 0 ? s->entered * added / arrived : 0);
        e->shared.links[arc].offered += added;
        e->shared.links[arc].peak_load =
            fmax(e->shared.links[arc].peak_load, added / e->plan->step);
    }
    e->shared.nodes[node].area += s->held * e->plan->step;
    e->shared.nodes[node].peak_backlog = fmax(e->shared.nodes[node].peak_backlog, s->held);
}

static void count_stocks(engine *e)
{
    for (size_t c = 0; c < e->plan->count; c++) {
        stock *k = &e->stocks[c];
        neti_demand_volume *v = &e->shared.demands[e->plan->commodities[c].demand];
        v->delivered += k->delivered;
        v->lost += k->lost;
        v->timed += k->delivered;
        v->age += e->ages[c];
        k->inside -= k->delivered + k->lost;
        k->lost = e->ages[c] = 0;
    }
}

static void renew_cells(engine *e)
{
    const cell_list old = e->cells;
    e->cells = e->spare;
    e->spare = old;
    e->cells.count = 0;
    for (net_id arc = 0; arc < e->n->arc_count; arc++) {
        const double *shares = e->steering.shares + arc * e->plan->count;
        line *l = &e->lines[arc];
        size_t at = l->first;
        l->first = e->cells.count;
        for (size_t c = 0; c < e->plan->count; c++) {
            const double level =
                at < l->end && old.items[at].commodity == c ? old.items[at++].level : 0;
            if (level > 0 || shares[c] > 0)
                e->steering.failed |= !NET_PUSH(e->cells, (cell){level, shares[c], c});
        }
        l->end = e->cells.count;
    }
}

/* A time falls on the nearest step. */
static void route(engine *e)
{
    const double reach = ((double)e->steps + 0.5) * e->plan->step;
    while (e->phase[1].time < reach)
        e->phase++;
    const bool converges = e->steering.down != e->phase->believed;
    const bool updates = (double)(e->updates + 1) * e->n->update < reach;
    if (converges)
        neti_steering_converge(&e->steering, e->phase->believed);
    if (updates)
        neti_steering_update(&e->steering, e->backlogs);
    if (converges || updates)
        renew_cells(e);
    e->updates += updates;
    if (e->steering.failed)
        e->shared.run.status = NET_NO_MEMORY;
}

static void take_step(engine *e)
{
    const net_network *n = e->n;
    double *kept = e->backlogs + n->arc_count;
    route(e);
    hear_chokes(e);
    make_wishes(e);
    allocate(e);
    memset(e->arrivals, 0, n->node_count * e->plan->count * sizeof *e->arrivals);
    for (net_id arc = 0; arc < n->arc_count; arc++)
        kept[arc] = send(e, arc);
    for (net_id i = 0; i < n->demand_count; i++)
        if (e->plan->commodity_of[i] != NET_NONE)
            admit(e, i);
    for (const size_t *at = e->steering.stranded.items; at < NET_END(e->steering.stranded); at++) {
        e->stocks[*at % e->plan->count].lost += e->arrivals[*at];
        e->arrivals[*at] = 0;
    }
    for (net_id i = 0; i < n->node_count; i++) {
        deliver(e, i);
        refill(e, i, kept);
    }
    count_stocks(e);
    e->steps++;
    e->shared.run.events += n->arc_count;
}

static void advance(neti_run *run, double until)
{
    engine *e = (engine *)run;
    while (run->status == NET_OK && (double)(e->steps + 1) <= until / e->plan->step + 1e-6)
        take_step(e);
    run->now = until;
}

static void open_tallies(neti_run *run)
{
    neti_volumes_open((neti_volume_run *)run, ((engine *)run)->n);
}

static void close_tallies(neti_run *run)
{
    engine *e = (engine *)run;
    double *sum = &e->shared.balance.in_flight;
    *sum = 0;
    for (size_t i = 0; i < e->cells.count; i++)
        *sum += e->cells.items[i].level;
    for (size_t c = 0; c < e->plan->count; c++)
        *sum += e->stocks[c].exiting;
    for (net_id i = 0; i < e->n->demand_count; i++)
        *sum += e->hosts[i].waiting;
    for (net_id i = 0; i < e->n->node_count; i++)
        if (e->sites[i].accepted < 1e-9 &&
            e->sites[i].held > 0.999 * bits_of(e, e->n->nodes[i].buffers))
            e->shared.jammed = e->n->nodes[i].name;
}

static void start(const neti_control *control, neti_run *run)
{
    engine *e = (engine *)run;
    const neti_level_plan *plan = e->plan = (const neti_level_plan *)control;
    const net_network *n = e->n = plan->n;
    net_arena *arena = &run->arena;
    e->phase = plan->volumes.timeline.phases;
    e->arrivals = NET_NEW(arena, double, n->node_count * plan->count);
    e->backlogs = NET_NEW(arena, double, 2 * (size_t)n->arc_count);
    e->ages = NET_NEW(arena, double, plan->count);
    e->lines = NET_NEW(arena, line, n->arc_count);
    e->sites = NET_NEW(arena, site, n->node_count);
    e->hosts = NET_NEW(arena, host, n->demand_count);
    e->stocks = NET_NEW(arena, stock, plan->count);
    e->shared.nodes = NET_NEW(arena, neti_link_volume, n->node_count);
    if (!neti_steering_start(&e->steering, plan, arena) || !neti_volumes_start(&e->shared, n))
        return;
    for (net_id i = 0; i < n->node_count; i++)
        e->sites[i] = (site){
            .permit = 1,
            .permits = isinf(n->nodes[i].choke) ? NULL : NET_NEW(arena, double, choke_steps(e, i))};
    for (net_id arc = 0; arc < n->arc_count; arc++)
        e->sites[n->arcs[arc].from].out_capacity += fmax(0, net_arc_rate(n, arc));
    for (net_id i = 0; i < n->demand_count; i++)
        neti_modulator_start(&e->hosts[i].modulator, n, i, run);
}

static void sample(neti_run *run, net_tracer *tracer)
{
    const engine *e = (const engine *)run;
    const net_network *n = e->n;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        neti_trace_arc(tracer, run->now, n, arc, "load", e->lines[arc].sent / e->plan->step);
        neti_trace_arc(tracer, run->now, n, arc, "backlog", e->backlogs[arc]);
    }
    for (net_id i = 0; i < n->node_count; i++)
        neti_trace_value(tracer, run->now, n->nodes[i].name, "held", e->sites[i].held);
    for (size_t c = 0; c < e->plan->count; c++)
        if (e->plan->commodities[c].demand < n->demand_count)
            neti_trace_value(tracer, run->now, n->demands[e->plan->commodities[c].demand].name,
                             "delivered", e->stocks[c].delivered / e->plan->step);
}

static void stop(neti_run *run)
{
    const engine *e = (const engine *)run;
    free(e->steering.stranded.items);
    free(e->cells.items);
    free(e->spare.items);
}

neti_engine neti_levels_engine(void)
{
    return (neti_engine){.run_size = sizeof(engine),
                         .start = start,
                         .advance = advance,
                         .open = open_tallies,
                         .close = close_tallies,
                         .sample = sample,
                         .stop = stop};
}
