/* Messages under Ramamurthy's three levels of flow control (1983, section 4.3.2). A message enters
 * with a token and a buffer. It keeps its buffer, and its link, until the next node accepts it; a
 * refusal is known at once, and the message is sent again. */
#include "controlled.h"

#include <stdlib.h>
#include <string.h>

#include "events.h"

enum { MOST_MESSAGES = 1 << 24, REFUSALS_BEFORE_SEARCH = 8 };

typedef struct message {
    double size, admitted;
    double since; /* at its port; in flight, when it lands */
    net_id demand;
    net_id step; /* at the far end of its port */
    net_id next; /* in its list */
    bool external;
} message;

typedef struct list {
    net_id head, tail; /* plus one, so that 0 is none */
} list;

typedef struct port {
    list queue, in_flight;
    double held;
    uint32_t refusals;
} port;

typedef struct node {
    double held, external;
    double updated, changed;
    double waiting; /* messages outside */
    uint32_t turn;  /* among its demands */
} node;

typedef struct source {
    double inside, waiting, updated;
    net_random random;
} source;

typedef struct engine {
    const net_routes *routes;
    const net_network *n;
    neti_controlled_run *run;
    NET_LIST(message) messages;
    list spare;
    port *ports;
    node *nodes;
    source *sources;
    net_groups node_demands;
    net_id *pending;
    neti_events timers; /* ends of transmissions by port, landings by arc, arrivals by demand */
    size_t port_count;
    net_random random;
    double now;
    bool counts;
    net_status status;
} engine;

static message *at(const engine *e, net_id id)
{
    return &e->messages.items[id - 1];
}

static void append(const engine *e, list *l, net_id id)
{
    at(e, id)->next = 0;
    *(l->head ? &at(e, l->tail)->next : &l->head) = id;
    l->tail = id;
}

static net_id pop(const engine *e, list *l)
{
    const net_id id = l->head;
    l->head = at(e, id)->next;
    return id;
}

static double measured_since(const engine *e, double time)
{
    return fmax(0, e->now - fmax(time, e->run->warmup));
}

static const net_class *class_of(const engine *e, const message *m)
{
    return &e->n->classes[e->n->demands[m->demand].class_id];
}

static bool is_full(const engine *e, net_id id)
{
    return e->nodes[id].held >= e->n->nodes[id].buffers;
}

static bool takes_input(const engine *e, net_id id)
{
    return !is_full(e, id) && e->nodes[id].external < e->n->nodes[id].input_limit;
}

static void occupy(const engine *e, net_id id, bool external, double change)
{
    node *n = &e->nodes[id];
    e->run->nodes[id].full_for_input += takes_input(e, id) ? 0 : measured_since(e, n->updated);
    n->updated = e->now;
    n->held += change;
    n->external += external ? change : 0;
}

static void set_waiting(const engine *e, net_id demand, double change)
{
    source *s = &e->sources[demand];
    e->run->sources[demand].waiting_area += s->waiting * measured_since(e, s->updated);
    s->updated = e->now;
    s->waiting += change;
    e->nodes[e->n->demands[demand].from].waiting += change;
}

static void transmit(engine *e, size_t id)
{
    if (!e->ports[id].queue.head) {
        neti_events_set_real(&e->timers, id, INFINITY);
        return;
    }
    const net_network *n = e->n;
    message *m = at(e, e->ports[id].queue.head);
    if (class_of(e, m)->resample)
        m->size = net_dist_draw(&class_of(e, m)->size, &e->random);
    const net_link *link = id < n->arc_count ? net_arc_link(n, (net_id)id) : NULL;
    const double time = link ? m->size / link->capacity + link->overhead
                             : m->size / n->nodes[id - n->arc_count].exit_capacity;
    e->run->ports[id].busy += e->counts ? time : 0;
    neti_events_set_real(&e->timers, id, e->now + time);
}

static void enqueue(engine *e, size_t id, net_id added)
{
    port *p = &e->ports[id];
    message *m = at(e, added);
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
    if (p->held++ == 0)
        transmit(e, id);
}

static bool is_last(const engine *e, net_id step)
{
    return e->routes->first_choice.items[step] == e->routes->first_choice.items[step + 1];
}

/* At its destination a message needs a buffer only if there is an exit link to wait for. */
static bool needs_buffer(const engine *e, const message *m)
{
    return !is_last(e, m->step) || isfinite(e->n->nodes[e->n->demands[m->demand].to].exit_capacity);
}

static void retire(engine *e, net_id id, bool delivered)
{
    const message *m = at(e, id);
    neti_source_tally *tally = &e->run->sources[m->demand];
    *(delivered ? &tally->delivered : &tally->dropped) += e->counts;
    tally->delay += delivered && e->counts ? e->now - m->admitted : 0;
    e->sources[m->demand].inside--;
    append(e, &e->spare, id);
}

/* The message has reached `here`, and has its buffer. */
static void forward(engine *e, net_id id, net_id here)
{
    const uint32_t *first = e->routes->first_choice.items;
    message *m = at(e, id);
    if (!needs_buffer(e, m)) {
        retire(e, id, true);
        return;
    }
    e->nodes[here].changed = e->now;
    if (is_last(e, m->step)) {
        enqueue(e, (size_t)e->n->arc_count + here, id);
        return;
    }
    const net_choice c =
        e->routes->choices.items[first[m->step] +
                                 net_random_below(&e->random, first[m->step + 1] - first[m->step])];
    const net_id arc = e->routes->lanes[c.lane].arc;
    m->step = c.next;
    e->run->ports[arc].arrived += e->counts;
    if (e->ports[arc].held < net_arc_link(e->n, arc)->buffer) {
        enqueue(e, arc, id);
        return;
    }
    e->run->ports[arc].dropped += e->counts;
    occupy(e, here, m->external, -1);
    retire(e, id, false);
}

static bool admit(engine *e, net_id demand)
{
    const net_demand *d = &e->n->demands[demand];
    source *s = &e->sources[demand];
    if (s->inside >= d->window || !takes_input(e, d->from))
        return false;
    if (!e->spare.head &&
        (e->messages.count >= MOST_MESSAGES || !NET_PUSH(e->messages, (message){0}))) {
        e->status = e->messages.count >= MOST_MESSAGES ? NET_UNFINISHED : NET_NO_MEMORY;
        return false;
    }
    const net_id id = e->spare.head ? pop(e, &e->spare) : (net_id)e->messages.count;
    *at(e, id) = (message){net_dist_draw(&e->n->classes[d->class_id].size, &s->random),
                           e->now,
                           e->now,
                           demand,
                           e->routes->entry[demand],
                           0,
                           true};
    s->inside++;
    e->run->sources[demand].admitted += e->counts;
    occupy(e, d->from, true, 1);
    forward(e, id, d->from);
    return true;
}

/* The node's demands take turns. */
static void admit_waiting(engine *e, net_id id)
{
    node *n = &e->nodes[id];
    const uint32_t first = e->node_demands.start[id];
    const uint32_t count = e->node_demands.start[id + 1] - first;
    for (uint32_t idle = 0; idle < count && n->waiting > 0 && takes_input(e, id); idle++) {
        n->turn = (n->turn + 1) % count;
        const net_id demand = e->node_demands.items[first + n->turn];
        if (e->sources[demand].waiting > 0 && admit(e, demand)) {
            set_waiting(e, demand, -1);
            idle = UINT32_MAX; /* so that the count starts again */
        }
    }
}

/* The nodes that `start` waits for, directly or not, are deadlocked if all are full and every
 * message in them is behind one that waits for another. */
static void search_for_deadlock(const engine *e, net_id start)
{
    const net_network *n = e->n;
    bool *marked = e->run->deadlocked;
    size_t count = 1;
    bool stuck = true;
    double time = 0;
    marked[e->pending[0] = start] = true;
    for (size_t i = 0; stuck && i < count; i++) {
        const net_id id = e->pending[i];
        double blocked = 0;
        for (uint32_t a = n->arcs_out.start[id]; a < n->arcs_out.start[id + 1]; a++) {
            const port *p = &e->ports[n->arcs_out.items[a]];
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
    e->run->deadlock_time = stuck ? time : (double)NAN;
}

static void hand_on(engine *e, net_id arc, net_id id)
{
    const double delay = net_arc_link(e->n, arc)->delay;
    at(e, id)->external = false;
    if (delay == 0) {
        forward(e, id, e->n->arcs[arc].to);
        return;
    }
    at(e, id)->since = e->now + delay;
    if (!e->ports[arc].in_flight.head)
        neti_events_set_real(&e->timers, e->port_count + arc, e->now + delay);
    append(e, &e->ports[arc].in_flight, id);
}

static void end_transmission(engine *e, size_t id)
{
    const net_network *n = e->n;
    port *p = &e->ports[id];
    const bool exits = id >= n->arc_count;
    const net_id here = exits ? (net_id)id - n->arc_count : n->arcs[id].from;
    const message m = *at(e, p->queue.head);
    if (!exits && needs_buffer(e, &m)) {
        const net_id to = n->arcs[id].to;
        e->run->nodes[to].transit += e->counts;
        if (is_full(e, to)) {
            e->run->nodes[to].transit_refused += e->counts;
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
    e->run->ports[id].area += measured_since(e, m.since);
    e->run->ports[id].sent += e->counts;
    e->run->ports[id].bits += e->counts ? class_of(e, &m)->size.mean : 0;
    occupy(e, here, m.external, -1);
    transmit(e, id);
    if (exits)
        retire(e, sent, true);
    else
        hand_on(e, (net_id)id, sent);
    admit_waiting(e, here);
    admit_waiting(e, n->demands[m.demand].from);
    if (!exits)
        admit_waiting(e, n->arcs[id].to);
}

static void land(engine *e, net_id arc)
{
    list *in_flight = &e->ports[arc].in_flight;
    const net_id id = pop(e, in_flight);
    const net_id origin = e->n->demands[at(e, id)->demand].from;
    neti_events_set_real(&e->timers, e->port_count + arc,
                         in_flight->head ? at(e, in_flight->head)->since : HUGE_VAL);
    forward(e, id, e->n->arcs[arc].to);
    admit_waiting(e, origin);
    admit_waiting(e, e->n->arcs[arc].to);
}

static void await_arrival(const engine *e, net_id demand)
{
    neti_events_set_real(&e->timers, e->port_count + e->n->arc_count + demand,
                         e->now + net_random_exponential(&e->sources[demand].random) /
                                      e->n->demands[demand].arrivals);
}

static void arrive(engine *e, net_id demand)
{
    await_arrival(e, demand);
    e->run->sources[demand].offered += e->counts;
    if (admit(e, demand))
        return;
    if (e->n->demands[demand].waits)
        set_waiting(e, demand, 1);
    else
        e->run->sources[demand].refused += e->counts;
}

static void run_events(engine *e)
{
    const net_network *n = e->n;
    neti_controlled_run *run = e->run;
    for (net_id i = 0; i < n->demand_count; i++) {
        e->sources[i].random = net_random_stream(run->seed, 2 * run->number, n->demands[i].name);
        if (e->routes->entry[i] != NET_NONE && n->demands[i].arrivals > 0)
            await_arrival(e, i);
    }
    for (; e->status == NET_OK && isnan(run->deadlock_time); run->events++) {
        const neti_event event = neti_events_first(&e->timers);
        e->now = neti_event_real_time(event);
        e->counts = e->now >= run->warmup;
        if (!(e->now < run->duration))
            break;
        if (event.timer < e->port_count)
            end_transmission(e, event.timer);
        else if (event.timer < e->port_count + n->arc_count)
            land(e, (net_id)(event.timer - e->port_count));
        else
            arrive(e, (net_id)(event.timer - e->port_count - n->arc_count));
    }
    e->now = run->duration;
    for (net_id i = 0; i < n->node_count; i++)
        occupy(e, i, false, 0);
    for (net_id i = 0; i < n->demand_count; i++)
        set_waiting(e, i, 0);
    for (size_t i = 0; i < e->port_count; i++)
        for (net_id id = e->ports[i].queue.head; id; id = at(e, id)->next)
            run->ports[i].area += measured_since(e, at(e, id)->since);
}

net_status neti_run_controlled(const net_routes *routes, neti_controlled_run *run)
{
    const net_network *n = routes->network;
    net_arena arena = {0};
    const size_t ports = (size_t)n->arc_count + n->node_count;
    engine e = {.routes = routes,
                .n = n,
                .run = run,
                .ports = NET_NEW(&arena, port, ports),
                .nodes = NET_NEW(&arena, node, n->node_count),
                .sources = NET_NEW(&arena, source, n->demand_count),
                .pending = NET_NEW(&arena, net_id, n->node_count),
                .port_count = ports,
                .random = net_random_stream(run->seed, 2 * run->number + 1, "network")};
    net_id *origins = NET_NEW(&arena, net_id, n->demand_count);
    for (net_id i = 0; origins && i < n->demand_count; i++)
        origins[i] = n->demands[i].waits ? n->demands[i].from : NET_NONE;
    memset(run->ports, 0, ports * sizeof *run->ports);
    memset(run->nodes, 0, n->node_count * sizeof *run->nodes);
    memset(run->sources, 0, n->demand_count * sizeof *run->sources);
    memset(run->deadlocked, 0, n->node_count * sizeof *run->deadlocked);
    run->events = 0;
    run->deadlock_time = NAN;
    if (!arena.failed &&
        net_groups_build(&e.node_demands, origins, n->demand_count, n->node_count, &arena) &&
        neti_events_init(&e.timers, ports + n->arc_count + n->demand_count, &arena))
        run_events(&e);
    else
        e.status = NET_NO_MEMORY;
    free(e.messages.items);
    net_arena_free(&arena);
    return e.status;
}
