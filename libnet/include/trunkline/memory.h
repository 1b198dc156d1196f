/* Arenas, growing lists and growing text. A zeroed struct is an empty one. */
#ifndef TRUNKLINE_MEMORY_H
#define TRUNKLINE_MEMORY_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NET_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define NET_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* A position in a table of nodes, links or other records. */
typedef uint32_t net_id;
#define NET_NONE UINT32_MAX

/* Owns many allocations and frees them together. A failed allocation returns NULL and sets
 * `failed` for good, so that a run of allocations needs one check. */
typedef struct net_arena {
    struct net_block *blocks;
    char *next;
    size_t left;
    size_t chunk_size;
    bool failed;
} net_arena;

/* A zeroed array that shares no cache line with another, so threads may own one each. */
void *net_arena_array(net_arena *arena, size_t count, size_t size);
#define NET_NEW(arena, type, count) ((type *)net_arena_array(arena, count, sizeof(type)))

/* Uninitialised bytes, tightly packed: for many small objects. */
void *net_arena_bytes(net_arena *arena, size_t size);
char *net_arena_copy(net_arena *arena, const char *text);
void net_arena_free(net_arena *arena);

/* A growing array; release it with free(list.items). */
#define NET_LIST(type)   \
    struct {             \
        type *items;     \
        size_t count;    \
        size_t capacity; \
    }

/* One past the last item. An empty list may be a null pointer, to which not even 0 may be added. */
#define NET_END(list) ((list).count ? (list).items + (list).count : (list).items)

/* Both are false when memory runs out, and leave the list as it was. */
#define NET_RESERVE(list, needed)                                                             \
    ((needed) <= (list).capacity ||                                                           \
     ((list).items = net_grow((list).items, &(list).capacity, needed, sizeof(*(list).items)), \
      (needed) <= (list).capacity))
#define NET_PUSH(list, ...) \
    (NET_RESERVE(list, (list).count + 1) && ((list).items[(list).count++] = (__VA_ARGS__), true))

/* Returns the enlarged array, or the old one with *capacity unchanged. */
void *net_grow(void *items, size_t *capacity, size_t needed, size_t size);

/* qsort that accepts the null pointer of an empty list. */
void net_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
/* For doubles. */
int net_ascending(const void *left, const void *right);

/* Text under construction, always terminated. Running out of memory sets `failed` for good. */
typedef struct net_text {
    char *data;
    size_t length;
    size_t capacity;
    bool failed;
} net_text;

/* Makes room for `extra` more bytes and a terminator. */
bool net_text_reserve(net_text *text, size_t extra);
void net_text_bytes(net_text *text, const char *bytes, size_t count);
void net_text_add(net_text *text, const char *string);
void net_text_char(net_text *text, char c);
void net_text_repeat(net_text *text, char c, size_t count);
void net_text_printf(net_text *text, const char *format, ...) NET_PRINTF(2, 3);
void net_text_vprintf(net_text *text, const char *format, va_list arguments) NET_PRINTF(2, 0);
void net_text_truncate(net_text *text, size_t length);
/* The contents; never NULL. Valid until the next change. */
const char *net_text_string(const net_text *text);
void net_text_free(net_text *text);

/* Decodes one UTF-8 character of a terminated string. Returns its length, or 0 if it is invalid. */
size_t net_utf8_decode(const char *text, uint32_t *code);
void net_text_utf8(net_text *text, uint32_t code);
/* Appends a string, with a space for each control character and "?" for each invalid byte. */
void net_text_printable(net_text *text, const char *string);
/* Whether a character has no place in a name. */
bool net_is_control(uint32_t code);

#endif
