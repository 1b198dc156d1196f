/* Lists the feedback loops, shortest first, by searches of growing depth against the influences. */
#include <stdlib.h>
#include <trunkline/dynamics.h>

#include "libnet/model/writing.h"

enum { MOST_LOOPS = 1000, LONGEST = 2000 };
#define MOST_WORK 1e8

typedef struct search {
    const net_equations *q;
    net_influences influences;
    net_groups into;
    bool *on_path;
    net_id path[LONGEST]; /* influences, backwards from the loop's first equation */
    size_t length, found;
    bool deeper; /* some path was cut at the length */
    double work;
    neti_results results;
} search;

static void write_loop(search *s)
{
    net_text route = {0};
    bool lowers = false;
    bool unknown = false;
    for (size_t i = s->length; i-- > 0;) {
        const net_influence *influence = &s->influences.items[s->path[i]];
        net_list_add(&route, s->q->all.items[influence->from].name);
        lowers ^= influence->sign == NET_LOWERS;
        unknown |= influence->sign == NET_MIXED_EFFECT;
    }
    const net_digits name = net_format_result((double)++s->found);
    neti_result_start(&s->results, NET_OF_LOOP, name.text);
    neti_result_text(&s->results, NET_KEY_ROUTE, net_text_string(&route));
    neti_result_text(&s->results, NET_KEY_POLARITY,
                     unknown  ? "unknown"
                     : lowers ? "balancing"
                              : "reinforcing");
    neti_results_close(&s->results);
    s->results.status = route.failed ? NET_NO_MEMORY : s->results.status;
    net_text_free(&route);
}

static bool has_room(const search *s)
{
    return s->found < MOST_LOOPS && s->work < MOST_WORK;
}

/* A loop is found from its first equation only. */
static void extend(search *s, net_id first, net_id at, size_t depth)
{
    s->on_path[at] = true;
    for (uint32_t i = s->into.start[at]; i < s->into.start[at + 1] && has_room(s); i++) {
        const net_id from = s->influences.items[s->path[depth] = s->into.items[i]].from;
        const bool open = from > first && !s->on_path[from];
        s->work++;
        if (depth + 1 < s->length && open)
            extend(s, first, from, depth + 1);
        else if (depth + 1 == s->length && from == first)
            write_loop(s);
        else
            s->deeper |= open;
    }
    s->on_path[at] = false;
}

net_status net_report_loops(const net_equations *equations, net_model *model, net_diag *diag)
{
    if (!equations->all.count)
        return net_error(diag, NET_NOWHERE,
                         "the model has no levels or rates, and so no feedback loops");
    net_arena arena = {0};
    search s = {
        .q = equations, .on_path = NET_NEW(&arena, bool, equations->all.count), .deeper = true};
    net_id *keys = net_find_influences(equations, &s.influences)
                       ? NET_NEW(&arena, net_id, s.influences.count)
                       : NULL;
    for (size_t i = 0; keys && i < s.influences.count; i++)
        keys[i] = s.influences.items[i].to;
    net_status status = NET_NO_MEMORY;
    if (keys && s.on_path &&
        net_groups_build(&s.into, keys, s.influences.count, equations->all.count, &arena)) {
        neti_results_open(&s.results, model, NET_METHOD_LOOPS, diag);
        for (s.length = 1; s.deeper && s.length <= LONGEST && has_room(&s); s.length++) {
            s.deeper = false;
            for (net_id first = 0; first < equations->all.count; first++)
                extend(&s, first, first, 0);
        }
        if (s.deeper || !has_room(&s))
            neti_results_warn(&s.results, "loops",
                              "the search stopped at loops of %zu influences; there may be more",
                              s.length - 1);
        neti_result_start(&s.results, NET_OF_NETWORK, "all");
        neti_result_number(&s.results, NET_KEY_PATHS, (double)s.found);
        status = neti_results_close(&s.results);
    }
    free(s.influences.items);
    net_arena_free(&arena);
    return status;
}
