/* How messages get their tokens and their first buffers (Ramamurthy, chapters 5 and 6). */
#include "relay.h"

enum { MOST_WAITING = 1 << 27 };

static void count_outside(const neti_relay *e, net_id demand, double change)
{
    neti_relay_source *s = &e->sources[demand];
    e->shared.sources[demand].waiting_area += s->outside * neti_measured_since(e, s->updated);
    s->updated = e->now;
    s->outside += change;
}

static neti_gate *gate_of(const neti_relay *e, net_id demand)
{
    return &e->sources[e->n->demands[demand].owner].gate;
}

static void await_access(neti_relay *e, net_id owner)
{
    neti_events_set_real(&e->timers, e->first_access + owner,
                         gate_of(e, owner)->access.count
                             ? e->now + net_random_exponential(&e->random) /
                                            e->n->demands[owner].access_rate
                             : HUGE_VAL);
}

/* Without an access queue a message takes its token and its buffer together. */
static bool is_open(const neti_relay *e, net_id demand)
{
    const net_demand *d = &e->n->demands[demand];
    return gate_of(e, demand)->tokens_out < d->window &&
           (isfinite(d->access_rate) || neti_has_buffer(e, d->from, !d->exempt));
}

static void take_token(neti_relay *e, net_id demand)
{
    const net_demand *d = &e->n->demands[demand];
    neti_gate *gate = gate_of(e, demand);
    gate->tokens_out++;
    if (isinf(d->access_rate)) {
        neti_relay_inject(e, demand);
        return;
    }
    count_outside(e, demand, 1);
    if (!neti_line_push(&gate->access, demand))
        e->shared.run.status = NET_NO_MEMORY;
    else if (gate->access.count == 1)
        await_access(e, d->owner);
}

void neti_entry_access(neti_relay *e, net_id owner)
{
    const net_demand *d = &e->n->demands[owner];
    if (neti_has_buffer(e, d->from, !d->exempt)) {
        const net_id demand = neti_line_pop(&gate_of(e, owner)->access);
        count_outside(e, demand, -1);
        neti_relay_inject(e, demand);
    }
    await_access(e, owner);
    neti_entry_admit_waiting(e, d->from);
}

/* The node's gates take turns. */
void neti_entry_admit_waiting(neti_relay *e, net_id node)
{
    neti_relay_node *n = &e->nodes[node];
    const uint32_t first = e->node_gates.start[node];
    const uint32_t count = e->node_gates.start[node + 1] - first;
    for (uint32_t idle = 0; idle < count && n->waiting > 0; idle++) {
        n->turn = (n->turn + 1) % count;
        const net_id owner = e->node_gates.items[first + n->turn];
        if (!gate_of(e, owner)->waiting.count || !is_open(e, owner))
            continue;
        const net_id demand = neti_line_pop(&gate_of(e, owner)->waiting);
        n->waiting--;
        e->sources[demand].waiting--;
        count_outside(e, demand, -1);
        take_token(e, demand);
        idle = UINT32_MAX; /* so that the count starts again */
    }
}

/* The message in service keeps its place. */
static bool displace(neti_relay *e, net_id demand)
{
    neti_line *line = &gate_of(e, demand)->access;
    for (size_t i = 1; i < line->count; i++) {
        const net_id victim = neti_line_at(line, i);
        if (e->n->demands[victim].preemptive)
            continue;
        if (!neti_line_replace(line, i, demand))
            e->shared.run.status = NET_NO_MEMORY;
        count_outside(e, victim, -1);
        count_outside(e, demand, 1);
        e->shared.sources[victim].refused++;
        e->shared.sources[victim].displaced++;
        return true;
    }
    return false;
}

static void await_arrival(const neti_relay *e, net_id demand)
{
    neti_events_set_real(&e->timers, e->first_arrival + demand,
                         e->now + net_random_exponential(&e->sources[demand].random) /
                                      e->sources[demand].peak);
}

void neti_entry_arrive(neti_relay *e, net_id demand)
{
    const net_demand *d = &e->n->demands[demand];
    neti_line *waiting = &gate_of(e, demand)->waiting;
    neti_relay_source *source = &e->sources[demand];
    await_arrival(e, demand);
    if (neti_varies(e->n, demand) &&
        !neti_keeps_arrival(&source->modulator, e->n, demand, e->now, &source->random))
        return;
    e->shared.sources[demand].offered++;
    if (!waiting->count && is_open(e, demand)) {
        e->present++;
        take_token(e, demand);
    } else if (d->waits && e->sources[demand].waiting < d->local_tokens) {
        if (waiting->ring && waiting->count >= MOST_WAITING)
            neti_relay_overflow(e);
        else if (!neti_line_push(waiting, demand))
            e->shared.run.status = NET_NO_MEMORY;
        e->present++;
        e->nodes[d->from].waiting++;
        e->sources[demand].waiting++;
        count_outside(e, demand, 1);
    } else if (!d->preemptive || !displace(e, demand)) {
        e->shared.sources[demand].refused++;
    }
}

void neti_entry_start(neti_relay *e)
{
    const net_network *n = e->n;
    for (net_id i = 0; i < n->demand_count; i++) {
        e->sources[i].random =
            net_random_stream(e->shared.run.seed, 2 * e->shared.run.number, n->demands[i].name);
        neti_modulator_start(&e->sources[i].modulator, n, i, &e->shared.run);
        e->sources[i].peak = neti_peak_arrivals(n, i);
        if (e->routes->entry[i] != NET_NONE && e->sources[i].peak > 0 && n->demands[i].arrivals > 0)
            await_arrival(e, i);
    }
}

void neti_entry_close(const neti_relay *e)
{
    for (net_id i = 0; i < e->n->demand_count; i++)
        count_outside(e, i, 0);
}
