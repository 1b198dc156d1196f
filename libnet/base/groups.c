#include <trunkline/network.h>

/* A counting sort. The counts are kept two places along, so that filling the groups moves each
 * into its final place. */
bool net_groups_build(net_groups *groups, const net_id *keys, size_t count, size_t group_count,
                      net_arena *arena)
{
    uint32_t *start = NET_NEW(arena, uint32_t, group_count + 2);
    net_id *items = NET_NEW(arena, net_id, count);
    if (!start || !items)
        return false;
    for (size_t i = 0; i < count; i++)
        if (keys[i] != NET_NONE)
            start[keys[i] + 2]++;
    for (size_t g = 2; g < group_count + 2; g++)
        start[g] += start[g - 1];
    for (size_t i = 0; i < count; i++)
        if (keys[i] != NET_NONE)
            items[start[keys[i] + 1]++] = (net_id)i;
    *groups = (net_groups){start, items};
    return true;
}
