#include "gate.h"

#include <stdlib.h>

net_id neti_line_at(const neti_line *line, size_t position)
{
    return line->ring ? line->ring[(line->first + position) % line->capacity] : line->only;
}

static bool make_room(neti_line *line)
{
    if (line->ring && line->count < line->capacity)
        return true;
    const size_t capacity = 2 * line->count + 8;
    net_id *ring = calloc(capacity, sizeof *ring);
    if (!ring)
        return false;
    for (size_t i = 0; i < line->count; i++)
        ring[i] = neti_line_at(line, i);
    free(line->ring);
    *line = (neti_line){ring, 0, line->count, capacity, NET_NONE};
    return true;
}

bool neti_line_replace(neti_line *line, size_t position, net_id demand)
{
    if (!make_room(line))
        return false;
    line->ring[(line->first + position) % line->capacity] = demand;
    return true;
}

bool neti_line_push(neti_line *line, net_id demand)
{
    if (!line->ring && (!line->count || line->only == demand))
        line->only = demand;
    else if (!neti_line_replace(line, line->count, demand))
        return false;
    line->count++;
    return true;
}

net_id neti_line_pop(neti_line *line)
{
    const net_id demand = neti_line_at(line, 0);
    line->first++;
    line->count--;
    return demand;
}

void neti_gate_free(neti_gate *gate)
{
    free(gate->waiting.ring);
    free(gate->access.ring);
}
