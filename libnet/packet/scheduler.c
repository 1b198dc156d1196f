#include "scheduler.h"

bool neti_scheduler_init(neti_scheduler *scheduler, const neti_layout *layout, net_id port,
                         net_arena *arena)
{
    const net_routes *r = layout->routes;
    const net_id arc = layout->port_arcs[port];
    const net_id first = r->first_lane[arc];
    const uint32_t count = r->first_lane[arc + 1] - first;
    *scheduler = (neti_scheduler){.lines = NET_NEW(arena, neti_class_line, count),
                                  .first_lane = first,
                                  .line_count = count,
                                  .port = port,
                                  .weighted = net_arc_link(r->network, arc)->discipline == NET_WFQ};
    for (uint32_t i = 0; scheduler->lines && i < count; i++)
        scheduler->lines[i] =
            (neti_class_line){.overloaded = isinf(layout->forecast->lanes[first + i].wait),
                              .rank = net_lane_class(r, first + i)->priority,
                              .weight = net_lane_class(r, first + i)->weight};
    return scheduler->lines != NULL;
}

uint32_t neti_scheduler_excess(const neti_scheduler *scheduler, net_id lane)
{
    const neti_class_line *line = &scheduler->lines[lane - scheduler->first_lane];
    if (!line->overloaded)
        return 0;
    if (scheduler->weighted)
        return line->waiting;
    uint32_t waiting = 0;
    for (uint32_t i = 0; i < scheduler->line_count; i++)
        if (scheduler->lines[i].rank == line->rank)
            waiting += scheduler->lines[i].waiting;
    return waiting;
}

/* Virtual time runs at one over the weights of the classes that the fluid server is serving, and
 * speeds up each time that one of them empties (Parekh and Gallager's packet-by-packet GPS). */
static void advance_virtual_time(neti_scheduler *s, neti_time now)
{
    double elapsed = (double)(now - s->updated);
    s->updated = now;
    while (elapsed > 0) {
        double weights = 0;
        double soonest = INFINITY;
        for (const neti_class_line *line = s->lines; line < s->lines + s->line_count; line++)
            if (line->finish > s->virtual_time) {
                weights += line->weight;
                soonest = line->finish < soonest ? line->finish : soonest;
            }
        if (weights == 0)
            return;
        const double needed = (soonest - s->virtual_time) * weights;
        s->virtual_time = needed <= elapsed ? soonest : s->virtual_time + elapsed / weights;
        elapsed -= needed;
    }
}

bool neti_scheduler_add(neti_scheduler *scheduler, neti_waiter_pool *pool, neti_waiter waiter)
{
    neti_class_line *line = &scheduler->lines[waiter.lane - scheduler->first_lane];
    waiter.tag = line->rank;
    if (scheduler->weighted) {
        advance_virtual_time(scheduler, waiter.packet.due);
        if (line->finish < scheduler->virtual_time)
            line->finish = scheduler->virtual_time;
        line->finish += (double)waiter.service / line->weight;
        waiter.tag = line->finish;
    }
    net_id cell = pool->unused;
    if (cell != NET_NONE) {
        pool->unused = pool->cells.items[cell].next;
        pool->cells.items[cell] = waiter;
    } else {
        cell = (net_id)pool->cells.count;
        if (!NET_PUSH(pool->cells, waiter))
            return false;
    }
    if (line->waiting++)
        pool->cells.items[line->tail].next = cell;
    else
        line->head = cell;
    line->tail = cell;
    scheduler->waiting++;
    scheduler->bits += waiter.packet.size;
    return true;
}

static bool goes_before(const neti_waiter *a, const neti_waiter *b)
{
    return a->tag < b->tag || (a->tag == b->tag && a->packet.due < b->packet.due);
}

void neti_scheduler_next(neti_scheduler *scheduler, neti_waiter_pool *pool)
{
    neti_waiter *cells = pool->cells.items;
    neti_class_line *best = NULL;
    for (uint32_t i = 0; i < scheduler->line_count; i++) {
        neti_class_line *line = &scheduler->lines[i];
        if (line->waiting && (!best || goes_before(&cells[line->head], &cells[best->head])))
            best = line;
    }
    scheduler->bits =
        best ? scheduler->bits - (scheduler->busy ? scheduler->serving.packet.size : 0) : 0;
    scheduler->busy = best != NULL;
    if (!best)
        return;
    const net_id cell = best->head;
    scheduler->serving = cells[cell];
    scheduler->waiting--;
    best->waiting--;
    best->head = cells[cell].next;
    cells[cell].next = pool->unused;
    pool->unused = cell;
}
