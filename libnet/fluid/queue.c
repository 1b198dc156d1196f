/* A link's queue. Each line keeps the changes in its arrivals, in order, and its head moves through
 * them. A full buffer refuses fluid only of lines that get more than they are served. */
#include <stdlib.h>

#include "fluid.h"

#define ROUNDING 1e-12 /* rates this close are equal */
#define MOST_STORED ((size_t)1 << 24)

void neti_changes_add(neti_fluid *e, neti_changes *changes, neti_change change)
{
    neti_changes *c = changes;
    if (c->tail - c->head == c->size) {
        const size_t size = c->size ? 2 * c->size : 4;
        const bool allowed =
            (e->stored += size - c->size) <= MOST_STORED + 4 * e->mesh->strands.count;
        neti_change *ring = allowed ? calloc(size, sizeof *ring) : NULL;
        if (!ring && e->shared.run.status == NET_OK)
            e->shared.run.status =
                allowed ? NET_NO_MEMORY
                        : net_give_up(&e->shared.run.diag,
                                      "the queues hold more changes of rate than fit; give the "
                                      "overloaded links a buffer, or shorten --duration");
        if (!ring)
            return;
        for (size_t i = c->head; i != c->tail; i++)
            ring[i & (size - 1)] = *neti_change_at(c, i);
        free(c->ring);
        c->ring = ring;
        c->size = size;
    }
    *neti_change_at(c, c->tail++) = change;
}

static void replace_rate(neti_total *total, double before, double after)
{
    total->flowing = total->flowing - (before > 0) + (after > 0);
    total->rate = total->flowing ? fmax(after, total->rate - before + after) : 0;
}

/* Returns the first, and sets `end`. */
static neti_line_state *lines_of(const neti_fluid *e, net_id arc, neti_line_state **end)
{
    *end = e->lines + e->mesh->first_line[arc + 1];
    return e->lines + e->mesh->first_line[arc];
}

static const net_id *strands_of(const neti_fluid *e, const neti_line_state *line,
                                const net_id **end)
{
    const net_groups *groups = &e->mesh->line_strands;
    *end = groups->items + groups->start[line - e->lines + 1];
    return groups->items + groups->start[line - e->lines];
}

double neti_queue_backlog(const neti_fluid *e, net_id arc)
{
    double sum = 0;
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++)
        sum += fmax(0, l->backlog + (e->now - e->ports[arc].updated) *
                                        (l->accepted * l->in.rate - l->service));
    return fmin(sum, e->ports[arc].buffer);
}

double neti_queue_arrivals(const neti_fluid *e, net_id arc)
{
    double sum = 0;
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++)
        sum += l->in.rate;
    return sum;
}

static void advance(neti_fluid *e, net_id arc)
{
    neti_fluid_port *p = &e->ports[arc];
    neti_link_volume *v = &e->shared.links[arc];
    const double time = e->now - p->updated;
    if (time == 0)
        return;
    double before = 0;
    double after = 0;
    double arrivals = 0;
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++) {
        const bool idle = l->passage.position == p->updated && l->passage.speed == 1;
        before += l->backlog;
        l->backlog = fmax(0, l->backlog + time * (l->accepted * l->in.rate - l->service));
        l->passage.position =
            idle ? e->now : fmin(e->now, l->passage.position + time * l->passage.speed);
        l->lossy_time += time * (1 - l->accepted);
        after += l->backlog;
        arrivals += l->in.rate;
        v->lost += time * (1 - l->accepted) * l->in.rate;
        v->served += time * l->service;
    }
    v->offered += time * arrivals;
    v->area += time * (before + after) / 2;
    v->peak_load = fmax(v->peak_load, arrivals);
    v->peak_backlog = fmax(v->peak_backlog, fmin(p->buffer, fmax(before, after)));
    p->updated = e->now;
}

static void count_loss(neti_fluid *e, net_id id, double rate, double lossy_time)
{
    neti_strand *s = &e->strands[id];
    e->shared.demands[e->mesh->strands.items[id].demand].lost += rate * (lossy_time - s->loss_mark);
    s->loss_mark = lossy_time;
}

void neti_queue_tally(neti_fluid *e, net_id arc)
{
    advance(e, arc);
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++)
        for (const net_id *last, *id = strands_of(e, l, &last); id < last; id++)
            count_loss(e, *id, e->strands[*id].in.rate, l->lossy_time);
}

void neti_queue_arrive(neti_fluid *e, net_id strand, const neti_flux *flux)
{
    neti_strand *s = &e->strands[strand];
    const net_id line = e->mesh->strands.items[strand].line;
    const net_id arc = e->mesh->lines.items[line].arc;
    neti_line_state *l = &e->lines[line];
    if (flux->rate == 0 && s->in.rate == 0)
        return;
    advance(e, arc);
    count_loss(e, strand, s->in.rate, l->lossy_time);
    replace_rate(&l->in, s->in.rate, flux->rate);
    s->in = *flux;
    neti_changes_add(e, &l->waiting, (neti_change){*flux, strand, 0});
    neti_fluid_await(e, NETI_SETTLES, arc, e->now);
}

static void take_change(neti_fluid *e, neti_line_state *l)
{
    const neti_change *change = neti_change_at(&l->waiting, l->waiting.head++);
    if (change->strand == NET_NONE) {
        l->head_accepted = change->flux.rate;
        return;
    }
    neti_strand *s = &e->strands[change->strand];
    replace_rate(&l->head, s->head.rate, change->flux.rate);
    s->head = change->flux;
    if (!s->touched && !NET_PUSH(e->touched, change->strand))
        e->shared.run.status = NET_NO_MEMORY;
    s->touched = true;
}

static double next_change(const neti_fluid *e, const neti_line_state *l)
{
    return l->waiting.head == l->waiting.tail
               ? e->now
               : neti_change_at(&l->waiting, l->waiting.head)->flux.since;
}

/* The head passes at once over a time in which nothing was accepted. */
static void move_head(neti_fluid *e, neti_line_state *l)
{
    double *position = &l->passage.position;
    for (;;) {
        if (l->head.rate * l->head_accepted == 0 && *position < next_change(e, l)) {
            *position = next_change(e, l);
            l->jumped = true;
        }
        if (l->waiting.head == l->waiting.tail || next_change(e, l) > *position)
            break;
        take_change(e, l);
    }
    if (l->waiting.head == l->waiting.tail) {
        l->head = l->in;
        l->backlog = (e->now - *position) * l->accepted * l->in.rate;
    }
}

static double wish(const neti_fluid *e, const neti_line_state *l)
{
    return l->passage.position < e->now ? HUGE_VAL : l->in.rate;
}

/* By priority; or by weight, with what a line does not need going to the others. */
static void share_capacity(const neti_fluid *e, net_id arc)
{
    neti_line_state *end = NULL;
    neti_line_state *first = lines_of(e, arc, &end);
    const bool weighted = net_arc_link(e->mesh->n, arc)->discipline == NET_WFQ;
    const double slack = ROUNDING * e->ports[arc].capacity;
    double left = e->ports[arc].dead ? 0 : e->ports[arc].capacity;
    for (neti_line_state *l = first; l < end; l++) {
        l->service = weighted ? (double)NAN : wish(e, l) <= left + slack ? wish(e, l) : left;
        left = weighted ? left : left - l->service > slack ? left - l->service : 0;
    }
    for (bool satisfied = weighted; satisfied;) {
        double weights = 0;
        for (const neti_line_state *l = first; l < end; l++)
            weights += isnan(l->service) ? e->mesh->lines.items[l - e->lines].weight : 0;
        const double unit = left / weights;
        satisfied = false;
        for (neti_line_state *l = first; l < end; l++)
            if (isnan(l->service) &&
                wish(e, l) <= unit * e->mesh->lines.items[l - e->lines].weight + slack) {
                left = fmax(0, left - (l->service = wish(e, l)));
                satisfied = true;
            }
        for (neti_line_state *l = first; !satisfied && l < end; l++)
            l->service =
                isnan(l->service) ? unit * e->mesh->lines.items[l - e->lines].weight : l->service;
    }
}

/* The room that some lines free goes to the others in proportion to their excess. */
static void share_buffer(neti_fluid *e, net_id arc)
{
    neti_fluid_port *p = &e->ports[arc];
    double excess = 0;
    double freed = 0;
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++)
        *(l->in.rate > l->service ? &excess : &freed) += fabs(l->in.rate - l->service);
    p->full = p->dead || (p->full && excess >= freed);
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++) {
        const double accepted =
            p->full && l->in.rate > l->service
                ? (l->service + freed * (l->in.rate - l->service) / excess) / l->in.rate
                : 1;
        if (accepted != l->accepted)
            neti_changes_add(e, &l->waiting,
                             (neti_change){{.since = e->now, .rate = accepted}, NET_NONE, 0});
        l->accepted = accepted;
        move_head(e, l);
    }
    p->fills = !p->full && excess > freed
                   ? e->now + (p->buffer - neti_queue_backlog(e, arc)) / (excess - freed)
                   : HUGE_VAL;
}

static void send(neti_fluid *e, net_id arc, net_id id)
{
    const neti_strand *s = &e->strands[id];
    const neti_passage passage = e->lines[e->mesh->strands.items[id].line].passage;
    if (s->out.rate == 0 && s->head.rate * passage.factor == 0)
        return;
    const neti_flux out = neti_flux_through(&s->head, passage, e->now, e->ports[arc].delay);
    neti_wire_send(e, arc, id, &out);
}

/* A change in the line's passage is a change in all of its strands. */
static void set_passage(neti_fluid *e, net_id arc, neti_line_state *l)
{
    const double accepted = l->head.rate * l->head_accepted;
    double speed = accepted > 0 ? l->service / accepted : 1;
    speed = fabs(speed - 1) <= ROUNDING ? 1 : speed;
    const double factor = speed * l->head_accepted;
    if (l->jumped || fabs(speed - l->passage.speed) > ROUNDING * speed ||
        fabs(factor - l->passage.factor) > ROUNDING * factor) {
        l->passage.speed = speed;
        l->passage.factor = factor;
        for (const net_id *last, *id = strands_of(e, l, &last); id < last; id++)
            if (!e->strands[*id].touched)
                send(e, arc, *id);
    }
    l->jumped = false;
    speed = l->passage.speed;
    const double behind = next_change(e, l) - l->passage.position;
    if (l->waiting.head != l->waiting.tail)
        l->due = e->now + behind / speed;
    else
        l->due = speed > 1 && behind > 0 ? e->now + behind / (speed - 1) : HUGE_VAL;
}

void neti_queue_settle(neti_fluid *e, net_id arc)
{
    neti_fluid_port *p = &e->ports[arc];
    advance(e, arc);
    p->full |= p->fills <= e->now;
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++) {
        if (l->due <= e->now)
            l->passage.position = next_change(e, l);
        move_head(e, l);
    }
    share_capacity(e, arc);
    share_buffer(e, arc);
    double next = p->fills;
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++) {
        set_passage(e, arc, l);
        next = fmin(next, l->due);
    }
    for (size_t i = 0; i < e->touched.count; i++) {
        e->strands[e->touched.items[i]].touched = false;
        send(e, arc, e->touched.items[i]);
    }
    e->touched.count = 0;
    neti_fluid_await(e, NETI_SETTLES, arc, next);
}

/* The head runs to the tail, with the part that was accepted counted as if it were being refused.
 */
static void lose_backlog(neti_fluid *e, neti_line_state *l)
{
    while (l->passage.position < e->now || l->waiting.head != l->waiting.tail) {
        l->lossy_time += l->head_accepted * (next_change(e, l) - l->passage.position);
        l->passage.position = next_change(e, l);
        if (l->waiting.head == l->waiting.tail)
            break;
        const net_id id = neti_change_at(&l->waiting, l->waiting.head)->strand;
        if (id != NET_NONE)
            count_loss(e, id, e->strands[id].head.rate, l->lossy_time);
        take_change(e, l);
    }
    for (const net_id *last, *id = strands_of(e, l, &last); id < last; id++)
        count_loss(e, *id, e->strands[*id].head.rate, l->lossy_time);
    l->backlog = 0;
    l->jumped = true;
}

void neti_queue_set_dead(neti_fluid *e, net_id arc, bool dead)
{
    neti_fluid_port *p = &e->ports[arc];
    if (dead == p->dead)
        return;
    neti_queue_tally(e, arc);
    e->shared.links[arc].lost += neti_queue_backlog(e, arc);
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++)
        lose_backlog(e, l);
    p->dead = p->full = dead;
    p->fills = INFINITY;
    neti_queue_settle(e, arc);
}

void neti_queue_start(neti_fluid *e, net_id arc)
{
    const net_link *link = net_arc_link(e->mesh->n, arc);
    e->ports[arc] = (neti_fluid_port){
        .capacity = net_arc_rate(e->mesh->n, arc),
        .buffer = link->buffer_bits,
        .delay = link->delay,
        .latency = fmax(link->delay, e->mesh->couples[arc] ? e->mesh->volumes.resolution : 0),
        .fills = INFINITY,
        .window = NAN};
    for (neti_line_state *end, *l = lines_of(e, arc, &end); l < end; l++)
        *l = (neti_line_state){
            .accepted = 1, .head_accepted = 1, .passage = {0, 1, 1}, .due = INFINITY};
}
