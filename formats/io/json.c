#include "json.h"

#include <stdlib.h>
#include <string.h>

/* A block starts with its size. A failure leaves yajl by a jump, since it would use the NULL. */
static void *resize(void *context, void *old, size_t size)
{
    fmt_json *json = context;
    size_t *block = net_arena_bytes(&json->arena, sizeof *block + size);
    if (!block)
        longjmp(json->escape, 1);
    *block = size;
    if (old)
        memcpy(block + 1, old, ((size_t *)old)[-1] < size ? ((size_t *)old)[-1] : size);
    return block + 1;
}

static void *allocate(void *context, size_t size)
{
    return resize(context, NULL, size);
}

static void keep(void *context, void *block)
{
    (void)context, (void)block;
}

const char *fmt_json_feed(fmt_json *json, const char *text, size_t count)
{
    if (setjmp(json->escape))
        return "";
    if (!json->yajl)
        json->yajl = yajl_alloc(json->callbacks, &(yajl_alloc_funcs){allocate, resize, keep, json},
                                json->context);
    if ((count ? yajl_parse(json->yajl, (const unsigned char *)text, count)
               : yajl_complete_parse(json->yajl)) == yajl_status_ok)
        return NULL;
    char *cause = (char *)yajl_get_error(json->yajl, 0, NULL, 0);
    cause[strcspn(cause, "\n")] = '\0';
    return strstr(cause, "premature EOF") ? "the file was cut short" : cause;
}

typedef struct member {
    const char *key;
    yajl_val value;
} member;

/* Values wait on the stack, each after the container that they are in, until that closes. */
typedef struct grower {
    net_arena *arena;
    NET_LIST(member) stack;
    NET_LIST(size_t) open; /* positions on it */
    const char *key;
    size_t deepest;
} grower;

static char *copy(const grower *g, const void *text, size_t length)
{
    char *kept = net_arena_bytes(g->arena, length + 1);
    if (kept)
        *(char *)mempcpy(kept, text, length) = '\0';
    return kept;
}

static int push(grower *g, struct yajl_val_s value)
{
    yajl_val kept = net_arena_bytes(g->arena, sizeof *kept);
    if (kept)
        *kept = value;
    g->arena->failed |= !NET_PUSH(g->stack, (member){g->key, kept});
    return !g->arena->failed;
}

static int on_null(void *context)
{
    return push(context, (struct yajl_val_s){.type = yajl_t_null});
}

static int on_boolean(void *context, int value)
{
    return push(context, (struct yajl_val_s){.type = value ? yajl_t_true : yajl_t_false});
}

static int on_number(void *context, const char *text, size_t length)
{
    return push(context,
                (struct yajl_val_s){yajl_t_number, .u.number.r = copy(context, text, length)});
}

static int on_string(void *context, const unsigned char *text, size_t length)
{
    return push(context,
                (struct yajl_val_s){yajl_t_string, .u.string = copy(context, text, length)});
}

static int on_key(void *context, const unsigned char *text, size_t length)
{
    grower *g = context;
    return (g->key = copy(g, text, length)) != NULL;
}

static int on_open(void *context)
{
    grower *g = context;
    g->arena->failed |= !NET_PUSH(g->open, g->stack.count);
    return g->open.count <= g->deepest && on_null(g);
}

static int close_as(grower *g, yajl_type type)
{
    const size_t first = g->open.items[--g->open.count] + 1;
    const size_t count = g->stack.count - first;
    yajl_val *values = net_arena_bytes(g->arena, count * sizeof(yajl_val));
    const char **keys = net_arena_bytes(g->arena, count * sizeof *keys);
    for (size_t i = 0; values && keys && i < count; i++) {
        values[i] = g->stack.items[first + i].value;
        keys[i] = g->stack.items[first + i].key;
    }
    *g->stack.items[first - 1].value =
        type == yajl_t_array ? (struct yajl_val_s){type, .u.array = {values, count}}
                             : (struct yajl_val_s){type, .u.object = {keys, values, count}};
    g->stack.count = first;
    return !g->arena->failed;
}

static int on_object_end(void *context)
{
    return close_as(context, yajl_t_object);
}

static int on_array_end(void *context)
{
    return close_as(context, yajl_t_array);
}

yajl_val fmt_json_tree(fmt_json *json, const char *text, size_t deepest, const char **cause)
{
    static const yajl_callbacks callbacks = {on_null,       on_boolean, NULL,        NULL,
                                             on_number,     on_string,  on_open,     on_key,
                                             on_object_end, on_open,    on_array_end};
    grower g = {.arena = &json->arena, .deepest = deepest};
    json->callbacks = &callbacks;
    json->context = &g;
    *cause = *text ? fmt_json_feed(json, text, strlen(text)) : NULL;
    *cause = *cause ? *cause : fmt_json_feed(json, NULL, 0);
    *cause = g.open.count > deepest ? "it is nested too deeply" : *cause;
    yajl_val root = *cause || !g.stack.count ? NULL : g.stack.items[0].value;
    json->context = NULL;
    free(g.stack.items);
    free(g.open.items);
    return root;
}
