#include <trunkline/random.h>

#include <trunkline/names.h>

#include "libnet/base/index.h"

net_random net_random_stream(uint64_t seed, uint64_t replication, const char *purpose)
{
    uint64_t counter = net_hash(purpose, neti_mix(neti_mix(seed) + replication));
    net_random random;
    for (size_t i = 0; i < NET_COUNT(random.state); i++) {
        counter += 0x9E3779B97F4A7C15U;
        random.state[i] = neti_mix(counter);
    }
    return random;
}

/* Vose's construction: each underfull cell is topped up from one overfull cell. */
bool net_alias_build(net_alias *alias, const double *weights, uint32_t count, net_arena *arena)
{
    net_arena scratch = {0};
    double *fill = NET_NEW(&scratch, double, count);
    net_id *stack = NET_NEW(&scratch, net_id, count); /* underfull from 0, overfull from the end */
    *alias = (net_alias){NET_NEW(arena, struct net_alias_cell, count), count};
    if (!fill || !stack || !alias->cells) {
        net_arena_free(&scratch);
        arena->failed = true;
        return false;
    }
    double total = 0;
    for (net_id i = 0; i < count; i++)
        total += weights[i];
    uint32_t under = 0;
    uint32_t over = count;
    for (net_id i = 0; i < count; i++) {
        fill[i] = weights[i] / total * count;
        stack[fill[i] < 1 ? under++ : --over] = i;
        alias->cells[i].other = i;
    }
    while (under > 0 && over < count) {
        const net_id small = stack[--under];
        const net_id large = stack[over];
        alias->cells[small] = (struct net_alias_cell){(uint32_t)(fill[small] * 0x1p32), large};
        fill[large] = (fill[large] + fill[small]) - 1;
        if (fill[large] < 1) {
            over++;
            stack[under++] = large;
        }
    }
    net_arena_free(&scratch);
    return true;
}
