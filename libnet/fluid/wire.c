/* Carries a queue's output to the far end.
 *
 * A queue that mixes strands turns one change into many, and in a mesh those would multiply without
 * end. So such a link opens a window of the resolution at a change, and sends only the mean of any
 * strand that changes again within it. That needs a latency of at least the window. No fluid is
 * gained or lost, and ages count only the link's true delay. */
#include "fluid.h"

static void announce(neti_fluid *e, net_id arc, net_id id, neti_flux flux)
{
    neti_fluid_port *p = &e->ports[arc];
    neti_strand *s = &e->strands[id];
    flux.since += p->latency;
    if (p->wire.head == p->wire.tail)
        neti_fluid_await(e, NETI_LANDS, arc, fmax(e->now, flux.since));
    neti_changes_add(e, &p->wire, (neti_change){flux, id, flux.rate - s->announced});
    s->announced = flux.rate;
}

static void open_window(neti_fluid *e, net_id arc)
{
    e->ports[arc].window = e->now;
    neti_fluid_await(e, NETI_CLOSES_WINDOW, arc, e->now + e->mesh->volumes.resolution);
}

void neti_wire_send(neti_fluid *e, net_id arc, net_id strand, const neti_flux *flux)
{
    neti_fluid_port *p = &e->ports[arc];
    neti_strand *s = &e->strands[strand];
    e->shared.run.events++;
    if (!e->mesh->couples[arc]) {
        announce(e, arc, strand, s->out = *flux);
        return;
    }
    if (isnan(p->window))
        open_window(e, arc);
    if (!s->listed && !NET_PUSH(p->listed, strand))
        e->shared.run.status = NET_NO_MEMORY;
    s->listed = true;
    s->averaged = e->now > p->window;
    neti_flux_collect(&s->window, &s->out, fmax(p->window, s->out.since), e->now);
    s->out = *flux;
}

/* A strand that was averaged has yet to tell its present flow, and does in the next window. */
void neti_wire_close_window(neti_fluid *e, net_id arc)
{
    neti_fluid_port *p = &e->ports[arc];
    const double length = e->now - p->window;
    size_t kept = 0;
    for (size_t i = 0; i < p->listed.count; i++) {
        const net_id id = p->listed.items[i];
        neti_strand *s = &e->strands[id];
        neti_flux_collect(&s->window, &s->out, fmax(p->window, s->out.since), e->now);
        announce(e, arc, id,
                 s->averaged ? (neti_flux){p->window,
                                           s->window.bits / length,
                                           {s->window.age / length},
                                           {s->window.square / length}}
                             : neti_flux_at(&s->out, p->window));
        p->listed.items[kept] = id;
        kept += s->listed = s->averaged;
        s->averaged = false;
        s->window = (neti_amount){0};
    }
    p->listed.count = kept;
    p->window = NAN;
    if (kept)
        open_window(e, arc);
    else
        neti_fluid_await(e, NETI_CLOSES_WINDOW, arc, INFINITY);
}

void neti_wire_land(neti_fluid *e, net_id arc)
{
    neti_changes *wire = &e->ports[arc].wire;
    while (wire->head != wire->tail && neti_change_at(wire, wire->head)->flux.since <= e->now) {
        const neti_change change = *neti_change_at(wire, wire->head++);
        e->strands[change.strand].landed = change.flux;
        neti_junction_update(e, e->mesh->strands.items[change.strand].to);
    }
    neti_fluid_await(e, NETI_LANDS, arc,
                     wire->head == wire->tail ? HUGE_VAL
                                              : neti_change_at(wire, wire->head)->flux.since);
}

double neti_wire_contents(const neti_fluid *e, net_id arc)
{
    const neti_fluid_port *p = &e->ports[arc];
    const net_groups *strands = &e->mesh->line_strands;
    double bits = 0;
    for (uint32_t i = strands->start[e->mesh->first_line[arc]];
         i < strands->start[e->mesh->first_line[arc + 1]]; i++) {
        const neti_strand *s = &e->strands[strands->items[i]];
        bits += s->landed.rate * p->latency;
        if (s->listed)
            bits += s->window.bits + s->out.rate * (e->now - fmax(p->window, s->out.since)) -
                    s->announced * (e->now - p->window);
    }
    for (size_t i = p->wire.head; i != p->wire.tail; i++)
        bits += neti_change_at(&p->wire, i)->rise *
                (e->now + p->latency - neti_change_at(&p->wire, i)->flux.since);
    return bits;
}
