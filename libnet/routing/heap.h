/* A binary heap of nodes. To lower a key, push the node again and skip the stale entry. */
#ifndef LIBNET_HEAP_H
#define LIBNET_HEAP_H

#include <trunkline/memory.h>

typedef struct neti_heap_entry {
    double key;
    net_id node;
} neti_heap_entry;

/* The owner provides room for every push. */
typedef struct neti_heap {
    neti_heap_entry *entries;
    size_t count;
} neti_heap;

static inline void neti_heap_push(neti_heap *heap, double key, net_id node)
{
    size_t at = heap->count++;
    for (; at > 0 && key < heap->entries[(at - 1) / 2].key; at = (at - 1) / 2)
        heap->entries[at] = heap->entries[(at - 1) / 2];
    heap->entries[at] = (neti_heap_entry){key, node};
}

static inline neti_heap_entry neti_heap_pop(neti_heap *heap)
{
    neti_heap_entry *entries = heap->entries;
    const neti_heap_entry least = entries[0];
    const neti_heap_entry last = entries[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; child = 2 * at + 1) {
        /* entries[count] still holds `last`, so the sibling can always be read. */
        child += entries[child + 1].key < entries[child].key;
        if (entries[child].key >= last.key)
            break;
        entries[at] = entries[child];
        at = child;
    }
    entries[at] = last;
    return least;
}

#endif
