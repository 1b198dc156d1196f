#include "shortage.h"

#include <stdatomic.h>
#include <stddef.h>

/* The linker's --wrap sends the calls here. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *cmd_malloc(size_t size) __asm__("__wrap_malloc");
void *cmd_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *cmd_realloc(void *block, size_t size) __asm__("__wrap_realloc");

static atomic_bool ran_out;

static void *noted(void *block, bool wanted)
{
    if (!block && wanted)
        atomic_store(&ran_out, true);
    return block;
}

void *cmd_malloc(size_t size)
{
    return noted(real_malloc(size), size);
}

void *cmd_calloc(size_t count, size_t size)
{
    return noted(real_calloc(count, size), count && size);
}

void *cmd_realloc(void *block, size_t size)
{
    return noted(real_realloc(block, size), size);
}

bool cmd_ran_out_of_memory(void)
{
    return atomic_load(&ran_out);
}
