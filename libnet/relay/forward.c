/* Messages under Ramamurthy's three levels of flow control (1983, section 4.3.2). A message enters
 * with a token and a buffer. It keeps its buffer, and its link, until the next node accepts it; a
 * refusal is known at once, and the message is sent again. Acknowledgements go first on a link, and
 * need no buffer. */
#include "relay.h"

enum { MOST_MESSAGES = 1 << 24, REFUSALS_BEFORE_SEARCH = 8 };

static neti_message *at(const neti_relay *e, net_id id)
{
    return &e->messages.items[id - 1];
}

static void append(const neti_relay *e, neti_message_list *l, net_id id)
{
    at(e, id)->next = 0;
    *(l->head ? &at(e, l->tail)->next : &l->head) = id;
    l->tail = id;
}

static net_id pop(const neti_relay *e, neti_message_list *l)
{
    const net_id id = l->head;
    l->head = at(e, id)->next;
    return id;
}

static const net_class *class_of(const neti_relay *e, const neti_message *m)
{
    return &e->n->classes[e->n->demands[m->demand].class_id];
}

static void occupy(const neti_relay *e, net_id id, bool external, double change)
{
    neti_relay_node *n = &e->nodes[id];
    e->shared.nodes[id].full_for_input +=
        neti_has_buffer(e, id, true) ? 0 : neti_measured_since(e, n->updated);
    n->updated = e->now;
    n->held += change;
    n->external += external ? change : 0;
}

static void transmit(neti_relay *e, size_t id)
{
    neti_relay_port *p = &e->ports[id];
    p->sends_ack = p->acks.head != 0;
    p->busy = p->sends_ack || p->queue.head;
    if (!p->busy) {
        neti_events_set_real(&e->timers, id, INFINITY);
        return;
    }
    const net_network *n = e->n;
    neti_message *m = at(e, p->sends_ack ? p->acks.head : p->queue.head);
    if (class_of(e, m)->resample && !m->is_ack)
        m->size = net_dist_draw(&class_of(e, m)->size, &e->random);
    const net_link *link = id < n->arc_count ? net_arc_link(n, (net_id)id) : NULL;
    const double time = link ? m->size / link->capacity + link->overhead
                             : m->size / n->nodes[id - n->arc_count].exit_capacity;
    e->shared.ports[id].busy += time;
    neti_events_set_real(&e->timers, id, e->now + time);
}

static void enqueue(neti_relay *e, size_t id, net_id added)
{
    neti_relay_port *p = &e->ports[id];
    neti_message *m = at(e, added);
    m->since = e->now;
    net_id before = p->queue.head;
    const bool ranks = before && id < e->n->arc_count &&
                       net_arc_link(e->n, (net_id)id)->discipline == NET_PRIORITY &&
                       class_of(e, m)->priority < class_of(e, at(e, p->queue.tail))->priority &&
                       before != p->queue.tail;
    while (ranks && class_of(e, at(e, at(e, before)->next))->priority <= class_of(e, m)->priority)
        before = at(e, before)->next;
    if (ranks) {
        m->next = at(e, before)->next;
        at(e, before)->next = added;
    } else {
        append(e, &p->queue, added);
    }
    p->held++;
    if (!p->busy)
        transmit(e, id);
}

static bool is_last(const neti_relay *e, net_id step)
{
    return e->routes->first_choice.items[step] == e->routes->first_choice.items[step + 1];
}

/* At its destination a message needs a buffer only if there is an exit link to wait for. */
static bool needs_buffer(const neti_relay *e, const neti_message *m)
{
    return !is_last(e, m->step) || isfinite(e->n->nodes[e->n->demands[m->demand].to].exit_capacity);
}

static net_choice choice_at(const neti_relay *e, const neti_message *m, net_id step)
{
    const uint32_t *first = e->routes->first_choice.items;
    uint64_t bits = (m->path + step) * 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
    return e->routes->choices
        .items[first[step] + (((bits >> 32) * (first[step + 1] - first[step])) >> 32)];
}

static void return_token(neti_relay *e, net_id id)
{
    e->sources[e->n->demands[at(e, id)->demand].owner].gate.tokens_out--;
    e->present--;
    append(e, &e->spare, id);
}

/* Sends an acknowledgement one hop back. */
static void retrace(neti_relay *e, net_id id)
{
    neti_message *m = at(e, id);
    net_id step = e->routes->entry[m->demand];
    if (m->step == step) {
        return_token(e, id);
        return;
    }
    while (choice_at(e, m, step).next != m->step)
        step = choice_at(e, m, step).next;
    const net_id arc = net_arc_reverse(e->n, e->routes->lanes[choice_at(e, m, step).lane].arc);
    m->step = step;
    append(e, &e->ports[arc].acks, id);
    e->shared.ports[arc].acks_arrived++;
    if (!e->ports[arc].busy)
        transmit(e, arc);
}

static void retire(neti_relay *e, net_id id, bool delivered)
{
    neti_message *m = at(e, id);
    neti_source_tally *tally = &e->shared.sources[m->demand];
    *(delivered ? &tally->delivered : &tally->dropped) += 1;
    tally->delay += delivered ? e->now - m->admitted : 0;
    m->size = class_of(e, m)->ack;
    m->is_ack = delivered && m->size > 0;
    (m->is_ack ? retrace : return_token)(e, id);
}

/* The message has reached `here`, and has its buffer. */
static void forward(neti_relay *e, net_id id, net_id here)
{
    neti_message *m = at(e, id);
    if (m->is_ack) {
        retrace(e, id);
        return;
    }
    if (!needs_buffer(e, m)) {
        retire(e, id, true);
        return;
    }
    e->nodes[here].changed = e->now;
    if (is_last(e, m->step)) {
        enqueue(e, (size_t)e->n->arc_count + here, id);
        return;
    }
    const net_choice c = choice_at(e, m, m->step);
    const net_id arc = e->routes->lanes[c.lane].arc;
    m->step = c.next;
    e->shared.ports[arc].arrived++;
    if (e->ports[arc].held < net_arc_link(e->n, arc)->buffer) {
        enqueue(e, arc, id);
        return;
    }
    e->shared.ports[arc].dropped++;
    occupy(e, here, m->external, -1);
    retire(e, id, false);
}

void neti_relay_overflow(neti_relay *e)
{
    e->shared.run.status =
        net_give_up(&e->shared.run.diag,
                    "a queue that no window or buffer limits grows beyond what can be held");
}

void neti_relay_inject(neti_relay *e, net_id demand)
{
    const net_demand *d = &e->n->demands[demand];
    if (!e->spare.head &&
        (e->messages.count >= MOST_MESSAGES || !NET_PUSH(e->messages, (neti_message){0}))) {
        e->shared.run.status = NET_NO_MEMORY;
        if (e->messages.count >= MOST_MESSAGES)
            neti_relay_overflow(e);
        return;
    }
    const net_id id = e->spare.head ? pop(e, &e->spare) : (net_id)e->messages.count;
    *at(e, id) = (neti_message){
        .size = net_dist_draw(&e->n->classes[d->class_id].size, &e->sources[demand].random),
        .admitted = e->now,
        .path = net_random_bits(&e->random),
        .demand = demand,
        .step = e->routes->entry[demand],
        .external = !d->exempt};
    e->shared.sources[demand].admitted++;
    occupy(e, d->from, !d->exempt, 1);
    forward(e, id, d->from);
}

/* The nodes that `start` waits for, directly or not, are deadlocked if all are full and every
 * message in them is behind one that waits for another. */
static void search_for_deadlock(neti_relay *e, net_id start)
{
    const net_network *n = e->n;
    bool *marked = e->shared.deadlocked;
    size_t count = 1;
    bool stuck = true;
    double time = 0;
    marked[e->pending[0] = start] = true;
    for (size_t i = 0; stuck && i < count; i++) {
        const net_id id = e->pending[i];
        double blocked = 0;
        for (uint32_t a = n->arcs_out.start[id]; a < n->arcs_out.start[id + 1]; a++) {
            const neti_relay_port *p = &e->ports[n->arcs_out.items[a]];
            const net_id to = n->arcs[n->arcs_out.items[a]].to;
            if (!p->queue.head || !needs_buffer(e, at(e, p->queue.head)))
                continue;
            blocked += p->held;
            if (!marked[to])
                marked[e->pending[count++] = to] = true;
        }
        stuck = blocked >= n->nodes[id].buffers;
        time = fmax(time, e->nodes[id].changed);
    }
    for (size_t i = 0; !stuck && i < count; i++)
        marked[e->pending[i]] = false;
    e->shared.deadlock_time = stuck ? time : (double)NAN;
    e->shared.run.halted = stuck;
}

static void hand_on(neti_relay *e, net_id arc, net_id id)
{
    const double delay = net_arc_link(e->n, arc)->delay;
    at(e, id)->external = false;
    if (delay == 0) {
        forward(e, id, e->n->arcs[arc].to);
        return;
    }
    at(e, id)->since = e->now + delay;
    if (!e->ports[arc].in_flight.head)
        neti_events_set_real(&e->timers, e->first_landing + arc, e->now + delay);
    append(e, &e->ports[arc].in_flight, id);
}

static void end_ack(neti_relay *e, net_id arc)
{
    const net_id id = pop(e, &e->ports[arc].acks);
    e->shared.ports[arc].bits += at(e, id)->size;
    e->shared.ports[arc].acks_sent++;
    transmit(e, arc);
    hand_on(e, arc, id);
    neti_entry_admit_waiting(e, e->n->arcs[arc].to);
}

static void end_transmission(neti_relay *e, size_t id)
{
    const net_network *n = e->n;
    neti_relay_port *p = &e->ports[id];
    const bool exits = id >= n->arc_count;
    const net_id here = exits ? (net_id)id - n->arc_count : n->arcs[id].from;
    const neti_message m = *at(e, p->queue.head);
    if (!exits && needs_buffer(e, &m)) {
        const net_id to = n->arcs[id].to;
        e->shared.nodes[to].transit++;
        if (!neti_has_buffer(e, to, false)) {
            e->shared.nodes[to].transit_refused++;
            if (++p->refusals % REFUSALS_BEFORE_SEARCH == 0)
                search_for_deadlock(e, to);
            transmit(e, id);
            return;
        }
        occupy(e, to, false, 1);
    }
    const net_id sent = pop(e, &p->queue);
    p->held--;
    p->refusals = 0;
    e->shared.ports[id].area += neti_measured_since(e, m.since);
    e->shared.ports[id].sent++;
    e->shared.ports[id].bits += class_of(e, &m)->size.mean;
    occupy(e, here, m.external, -1);
    transmit(e, id);
    if (exits)
        retire(e, sent, true);
    else
        hand_on(e, (net_id)id, sent);
    neti_entry_admit_waiting(e, here);
    neti_entry_admit_waiting(e, n->demands[m.demand].from);
    if (!exits)
        neti_entry_admit_waiting(e, n->arcs[id].to);
}

static void land(neti_relay *e, net_id arc)
{
    neti_message_list *in_flight = &e->ports[arc].in_flight;
    const net_id id = pop(e, in_flight);
    const net_id origin = e->n->demands[at(e, id)->demand].from;
    neti_events_set_real(&e->timers, e->first_landing + arc,
                         in_flight->head ? at(e, in_flight->head)->since : HUGE_VAL);
    forward(e, id, e->n->arcs[arc].to);
    neti_entry_admit_waiting(e, origin);
    neti_entry_admit_waiting(e, e->n->arcs[arc].to);
}

void neti_relay_fire(neti_relay *e, neti_event event)
{
    e->now = neti_event_real_time(event);
    e->shared.run.events++;
    if (event.timer >= e->first_access)
        neti_entry_access(e, (net_id)(event.timer - e->first_access));
    else if (event.timer >= e->first_arrival)
        neti_entry_arrive(e, (net_id)(event.timer - e->first_arrival));
    else if (event.timer >= e->first_landing)
        land(e, (net_id)(event.timer - e->first_landing));
    else if (e->ports[event.timer].sends_ack)
        end_ack(e, (net_id)event.timer);
    else
        end_transmission(e, event.timer);
}

void neti_relay_close(neti_run *run)
{
    neti_relay *e = (neti_relay *)run;
    for (net_id i = 0; i < e->n->node_count; i++)
        occupy(e, i, false, 0);
    neti_entry_close(e);
    for (size_t i = 0; i < e->first_landing; i++)
        for (net_id id = e->ports[i].queue.head; id; id = at(e, id)->next)
            e->shared.ports[i].area += neti_measured_since(e, at(e, id)->since);
}
