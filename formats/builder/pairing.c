#include "pairing.h"

#include <stdlib.h>

typedef struct candidate {
    uint64_t ends; /* the lower node, then the higher */
    uint64_t likeness;
    bool upwards;
    net_id id;
} candidate;

static int compare(const void *left, const void *right)
{
    const candidate *a = left;
    const candidate *b = right;
    if (a->ends != b->ends)
        return a->ends < b->ends ? -1 : 1;
    if (a->likeness != b->likeness)
        return a->likeness < b->likeness ? -1 : 1;
    if (a->upwards != b->upwards)
        return a->upwards ? -1 : 1;
    return a->id < b->id ? -1 : 1;
}

static void pair_up(fmt_direction *directions, size_t count, bool alike_only, candidate *sorted)
{
    size_t waiting = 0;
    for (net_id i = 0; i < count; i++) {
        const fmt_direction *d = &directions[i];
        const bool upwards = d->from < d->to;
        const uint64_t low = upwards ? d->from : d->to;
        const uint64_t high = upwards ? d->to : d->from;
        if (d->pair == NET_NONE && low != high && high != NET_NONE)
            sorted[waiting++] =
                (candidate){low << 32 | high, alike_only ? d->likeness : 0, upwards, i};
    }
    net_sort(sorted, waiting, sizeof *sorted, compare);
    for (size_t start = 0, end = 0; start < waiting; start = end) {
        size_t turn = start;
        for (; end < waiting && sorted[end].ends == sorted[start].ends &&
               sorted[end].likeness == sorted[start].likeness;
             end++)
            turn += sorted[end].upwards;
        for (size_t up = start, down = turn; up < turn && down < end; up++, down++) {
            directions[sorted[up].id].pair = sorted[down].id;
            directions[sorted[down].id].pair = sorted[up].id;
        }
    }
}

bool fmt_pair_directions(fmt_direction *directions, size_t count)
{
    candidate *sorted = calloc(count + 1, sizeof *sorted);
    if (!sorted)
        return false;
    for (size_t i = 0; i < count; i++)
        directions[i].pair = NET_NONE;
    pair_up(directions, count, true, sorted);
    pair_up(directions, count, false, sorted);
    free(sorted);
    return true;
}
