/* The k shortest loop-free paths, by Yen's method: each is the shortest way of leaving an earlier
 * one at some node. Parallel links make distinct paths. */
#include <stdlib.h>
#include <string.h>

#include "libnet/model/writing.h"
#include "pathlist.h"

typedef struct path {
    const net_id *arcs;
    size_t length;
    size_t branch; /* where it left its parent; earlier branches are the parent's (Lawler) */
    double cost;
} path;

typedef struct search {
    neti_path_list list;
    double *cost;         /* the router's, with nothing barred */
    net_id *arcs;         /* the path under construction */
    NET_LIST(path) paths; /* the first `accepted` are final, the rest candidates */
    size_t accepted;
} search;

static bool shares_root(const path *a, const net_id *root, size_t length)
{
    return a->length > length && memcmp(a->arcs, root, length * sizeof *root) == 0;
}

/* Completes the first `root` arcs of s->arcs by the shortest way that is loop-free and new. */
static void add_candidate(search *s, size_t root)
{
    neti_path_list *list = &s->list;
    neti_router *router = &list->router;
    const net_network *n = router->network;
    memcpy(router->cost, s->cost, n->arc_count * sizeof *s->cost);
    for (size_t i = 0; i < s->accepted; i++)
        if (shares_root(&s->paths.items[i], s->arcs, root))
            router->cost[s->paths.items[i].arcs[root]] = INFINITY;
    for (size_t i = 0; i < root; i++) {
        const net_id behind = n->arcs[s->arcs[i]].from;
        for (uint32_t j = n->arcs_out.start[behind]; j < n->arcs_out.start[behind + 1]; j++)
            router->cost[n->arcs_out.items[j]] = INFINITY;
    }
    neti_distances_to(router, list->to, list->distance, NULL);

    path found = {.length = root, .branch = root};
    net_id node = root ? n->arcs[s->arcs[root - 1]].to : list->from;
    while (neti_next_hops(router, router->cost, list->distance, node)) {
        s->arcs[found.length++] = router->hops[0];
        node = n->arcs[router->hops[0]].to;
    }
    if (node != list->to)
        return;
    for (size_t i = 0; i < found.length; i++)
        found.cost += s->cost[s->arcs[i]];
    net_id *copy = net_arena_bytes(&list->arena, found.length * sizeof *copy);
    if (copy)
        found.arcs = memcpy(copy, s->arcs, found.length * sizeof *copy);
    if (!copy || !NET_PUSH(s->paths, found))
        list->arena.failed = true;
}

static path accept_shortest(search *s)
{
    path *paths = s->paths.items;
    size_t best = s->accepted;
    for (size_t i = best + 1; i < s->paths.count; i++)
        if (paths[i].cost < paths[best].cost)
            best = i;
    const path chosen = paths[best];
    paths[best] = paths[s->accepted];
    paths[s->accepted++] = chosen;
    return chosen;
}

net_status net_report_k_shortest(const net_network *network, net_id from, net_id to, size_t k,
                                 net_model *model, net_diag *diag)
{
    search s = {0};
    neti_results_open(&s.list.results, model, NET_METHOD_K_SHORTEST, diag);
    neti_path_list_open(&s.list, network, from, to);
    s.cost = NET_NEW(&s.list.arena, double, network->arc_count);
    s.arcs = NET_NEW(&s.list.arena, net_id, network->node_count);
    if (!s.list.arena.failed) {
        memcpy(s.cost, s.list.router.cost, network->arc_count * sizeof *s.cost);
        add_candidate(&s, 0);
    }
    while (!s.list.arena.failed && s.accepted < k && s.accepted < s.paths.count) {
        const path next = accept_shortest(&s);
        neti_path_list_write(&s.list, NULL, next.arcs, next.length, NAN);
        for (size_t root = next.branch; s.accepted < k && root < next.length; root++) {
            memcpy(s.arcs, next.arcs, root * sizeof *s.arcs);
            add_candidate(&s, root);
        }
    }
    free(s.paths.items);
    return neti_path_list_close(&s.list, (double)s.accepted);
}
