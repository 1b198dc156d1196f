#include "modules.h"

#include <string.h>

enum { MOST_TRIES = 100000 };

static int cheapest_first(const void *left, const void *right)
{
    const net_module *a = left;
    const net_module *b = right;
    const double order = a->price * b->capacity - b->price * a->capacity;
    return order != 0 ? (order < 0 ? -1 : 1)
                      : (a->capacity < b->capacity) - (a->capacity > b->capacity);
}

net_status neti_read_catalogues(const net_network *network, const char *usual,
                                neti_catalogue **catalogues, net_arena *arena, net_diag *diag)
{
    net_decoder decoder;
    net_status status = NET_OK;
    *catalogues = net_decoder_open(&decoder, network->model, arena, diag)
                      ? NET_NEW(arena, neti_catalogue, network->link_count)
                      : NULL;
    if (!*catalogues)
        return NET_NO_MEMORY;
    for (net_id i = 0; !arena->failed && status == NET_OK && i < network->link_count; i++) {
        const net_value *v = net_decode(&decoder, net_model_record(network->model, NET_LINK, i));
        const char *list = v[NET_KEY_MODULES].text ? v[NET_KEY_MODULES].text : usual;
        neti_catalogue *c = &(*catalogues)[i];
        *c = (neti_catalogue){
            NET_NEW(arena, net_module, list ? strlen(list) / 3 + 2 : 1), 0,
            isnan(network->links[i].capacity) ? fmax(0, v[NET_KEY_SETUP_COST].number) : 0};
        while (c->modules && net_decode_module(&decoder, &list, &c->modules[c->count]))
            c->count++;
        net_sort(c->modules, c->count, sizeof(net_module), cheapest_first);
        if (decoder.why.length)
            status = net_error(diag, NET_NOWHERE, "--modules: %s", decoder.why.data);
    }
    net_decoder_close(&decoder);
    return arena->failed ? NET_NO_MEMORY : status;
}

/* Branch and bound. No later module is cheaper by the bit, so each one fewer of this raises the
 * bound. */
static void cover(const neti_catalogue *c, size_t at, double needed, net_module taken,
                  net_module *best, size_t *tries)
{
    const net_module *m = &c->modules[at];
    const double most = ceil((needed - taken.capacity) / m->capacity * (1 - 1e-14));
    for (size_t fewer = 0; (double)fewer <= most && (!fewer || ++*tries < MOST_TRIES); fewer++) {
        const net_module next = {taken.capacity + (most - (double)fewer) * m->capacity,
                                 taken.price + (most - (double)fewer) * m->price};
        if (!fewer && (next.price < best->price ||
                       (next.price == best->price && next.capacity > best->capacity)))
            *best = next;
        if (!fewer)
            continue;
        if (at + 1 == c->count ||
            next.price + (needed - next.capacity) * m[1].price / m[1].capacity > best->price)
            return;
        cover(c, at + 1, needed, next, best, tries);
    }
}

net_module neti_cheapest_cover(const neti_catalogue *catalogue, double needed)
{
    net_module best = {0, needed > 0 ? HUGE_VAL : 0};
    size_t tries = 0;
    if (needed > 0 && catalogue->count)
        cover(catalogue, 0, needed, (net_module){0, catalogue->setup}, &best, &tries);
    return best;
}
