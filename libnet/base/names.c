#include <trunkline/names.h>

#include <stdlib.h>
#include <string.h>

#include "index.h"

struct net_index_slot {
    uint32_t hash;
    uint32_t occupant; /* the id plus one, so that zeroed slots are empty */
};

/* The finaliser of SplitMix64. */
uint64_t neti_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

/* FNV-1a, mixed so that the low bits can pick a slot. */
uint64_t net_hash(const char *text, uint64_t seed)
{
    uint64_t hash = seed * 0x9E3779B97F4A7C15U + 0xCBF29CE484222325U;
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 0x100000001B3U;
    return neti_mix(hash);
}

static void place(struct net_index_slot *slots, size_t size, struct net_index_slot entry)
{
    size_t at = entry.hash & (size - 1);
    while (slots[at].occupant)
        at = (at + 1) & (size - 1);
    slots[at] = entry;
}

bool net_index_add(net_index *index, uint64_t hash, net_id id)
{
    if (id == NET_NONE)
        return false;
    if (2 * index->count >= index->size) {
        const size_t size = index->size ? 2 * index->size : 16;
        net_arena arena = {0};
        struct net_index_slot *slots = NET_NEW(&arena, struct net_index_slot, size);
        if (!slots)
            return false;
        for (size_t i = 0; i < index->size; i++)
            if (index->slots[i].occupant)
                place(slots, size, index->slots[i]);
        net_arena_free(&index->arena);
        *index = (net_index){slots, size, index->count, arena};
    }
    place(index->slots, index->size, (struct net_index_slot){(uint32_t)hash, id + 1});
    index->count++;
    return true;
}

net_id net_index_next(const net_index *index, uint64_t hash, size_t *cursor)
{
    if (!index->size)
        return NET_NONE;
    for (;;) {
        const struct net_index_slot slot =
            index->slots[((uint32_t)hash + (*cursor)++) & (index->size - 1)];
        if (!slot.occupant)
            return NET_NONE;
        if (slot.hash == (uint32_t)hash)
            return slot.occupant - 1;
    }
}

void neti_index_prefetch(const net_index *index, uint64_t hash)
{
    if (index->size)
        __builtin_prefetch(&index->slots[(uint32_t)hash & (index->size - 1)]);
}

bool neti_index_copy(net_index *copy, const net_index *index)
{
    *copy = (net_index){0};
    if (!index->size)
        return true;
    struct net_index_slot *slots = NET_NEW(&copy->arena, struct net_index_slot, index->size);
    if (!slots)
        return false;
    memcpy(slots, index->slots, index->size * sizeof *slots);
    *copy = (net_index){slots, index->size, index->count, copy->arena};
    return true;
}

void net_index_free(net_index *index)
{
    net_arena_free(&index->arena);
    *index = (net_index){0};
}

net_id net_names_find(const net_names *names, const char *name)
{
    const uint64_t hash = net_hash(name, 0);
    size_t cursor = 0;
    net_id id;
    do
        id = net_index_next(&names->index, hash, &cursor);
    while (id != NET_NONE && strcmp(names->list.items[id], name) != 0);
    return id;
}

net_id net_names_add(net_names *names, const char *name)
{
    net_id id = net_names_find(names, name);
    if (id != NET_NONE)
        return id;
    id = (net_id)names->list.count;
    const char *copy = net_arena_copy(&names->arena, name);
    if (!copy || !NET_RESERVE(names->list, names->list.count + 1) ||
        !net_index_add(&names->index, net_hash(name, 0), id))
        return NET_NONE;
    names->list.items[names->list.count++] = copy;
    return id;
}

void net_names_free(net_names *names)
{
    free(names->list.items);
    net_index_free(&names->index);
    net_arena_free(&names->arena);
    *names = (net_names){0};
}

net_id net_choice_find(const char *choices, const char *word)
{
    const size_t length = strlen(word);
    for (net_id position = 0;; position++) {
        const size_t span = strcspn(choices, "|");
        if (span == length && memcmp(choices, word, length) == 0)
            return position;
        if (!choices[span])
            return NET_NONE;
        choices += span + 1;
    }
}
