#include <trunkline/memory.h>

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    FIRST_CHUNK = 4096,
    LARGEST_CHUNK = 16 << 20,
    HUGE_PAGE = 2 << 20,
    PACKING = 8
};

/* Its contents start on the next cache line or huge page, apart from any other block's. */
struct net_block {
    struct net_block *next;
};

/* Faulting in a large block page by page can take longer than filling it. */
static void prefer_huge_pages(char *start, size_t size)
{
#ifdef MADV_HUGEPAGE
    madvise(start, size, MADV_HUGEPAGE);
#else
    (void)start, (void)size;
#endif
}

void *net_arena_array(net_arena *arena, size_t count, size_t size)
{
    const bool possible = size == 0 || count <= PTRDIFF_MAX / 2 / size;
    const bool huge = possible && count * size >= HUGE_PAGE / 4;
    const size_t unit = huge ? HUGE_PAGE : CACHE_LINE;
    const size_t bytes = huge ? (count * size + unit - 1) / unit * unit : count * size;
    struct net_block *block = possible ? calloc(1, unit + bytes) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    char *contents = (char *)block + (unit - (uintptr_t)block % unit);
    if (huge)
        prefer_huge_pages(contents, bytes);
    return contents;
}

void *net_arena_bytes(net_arena *arena, size_t size)
{
    if (size >= FIRST_CHUNK)
        return net_arena_array(arena, size, 1);
    size = (size + PACKING - 1) / PACKING * PACKING;
    if (size > arena->left || !arena->next) {
        if (arena->chunk_size < LARGEST_CHUNK)
            arena->chunk_size = arena->chunk_size ? 2 * arena->chunk_size : FIRST_CHUNK;
        char *chunk = net_arena_array(arena, arena->chunk_size, 1);
        if (!chunk)
            return NULL;
        arena->next = chunk;
        arena->left = arena->chunk_size;
    }
    char *bytes = arena->next;
    arena->next += size;
    arena->left -= size;
    return bytes;
}

char *net_arena_copy(net_arena *arena, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = net_arena_bytes(arena, size);
    return copy ? memcpy(copy, text, size) : NULL;
}

void net_arena_free(net_arena *arena)
{
    while (arena->blocks) {
        struct net_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    *arena = (net_arena){0};
}

void *net_grow(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (needed > PTRDIFF_MAX / 2 / size)
        return items;
    size_t larger = *capacity ? 2 * *capacity : 8;
    if (larger < needed)
        larger = needed;
    void *grown = realloc(items, larger * size);
    if (!grown)
        return items;
    *capacity = larger;
    return grown;
}

void net_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, size, compare);
}

int net_ascending(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}
