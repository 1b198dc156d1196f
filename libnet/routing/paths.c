/* The paths that traffic takes between two nodes. */
#include "libnet/model/writing.h"
#include "pathlist.h"

bool neti_path_list_open(neti_path_list *list, const net_network *network, net_id from, net_id to)
{
    list->arena = (net_arena){0};
    list->from = from;
    list->to = to;
    list->written = 0;
    list->distance = NET_NEW(&list->arena, double, network->node_count);
    list->order = NET_NEW(&list->arena, net_id, network->node_count);
    if (!neti_router_init(&list->router, network, &list->arena))
        return false;
    list->reachable = neti_distances_to(&list->router, to, list->distance, list->order);
    return true;
}

void neti_path_list_write(neti_path_list *list, const char *name, const net_id *arcs, size_t length,
                          double share)
{
    const net_network *n = list->router.network;
    net_text nodes = {0};
    net_text links = {0};
    double cost = 0;
    double propagation = 0;
    net_list_add(&nodes, n->nodes[list->from].name);
    for (size_t i = 0; i < length; i++) {
        net_list_add(&nodes, n->nodes[n->arcs[arcs[i]].to].name);
        net_list_add(&links, net_arc_link(n, arcs[i])->name);
        cost += neti_arc_metric(n, arcs[i]);
        propagation += net_arc_link(n, arcs[i])->delay;
    }
    list->written += !name;
    const net_digits number = net_format_exact((double)list->written);
    neti_results *results = &list->results;
    neti_result_start(results, NET_OF_PATH, name ? name : number.text);
    neti_result_text(results, NET_KEY_FROM, n->nodes[list->from].name);
    neti_result_text(results, NET_KEY_TO, n->nodes[list->to].name);
    neti_result_number(results, NET_KEY_SHARE, share);
    neti_result_number(results, NET_KEY_COST, cost);
    neti_result_number(results, NET_KEY_HOPS, (double)length);
    neti_result_number(results, NET_KEY_PROPAGATION, propagation);
    neti_result_text(results, NET_KEY_ROUTE, net_text_string(&nodes));
    neti_result_text(results, NET_KEY_VIA, net_text_string(&links));
    if (nodes.failed || links.failed)
        results->status = NET_NO_MEMORY;
    neti_results_close(results);
    net_text_free(&nodes);
    net_text_free(&links);
}

net_status neti_path_list_close(neti_path_list *list, double paths)
{
    net_status status = NET_NO_MEMORY;
    if (!list->arena.failed) {
        const net_node *nodes = list->router.network->nodes;
        if (paths == 0)
            neti_results_warn(&list->results, "no-path", "there is no path from \"%s\" to \"%s\"",
                              nodes[list->from].name, nodes[list->to].name);
        neti_result_start(&list->results, NET_OF_NETWORK, "all");
        neti_result_number(&list->results, NET_KEY_PATHS, paths);
        status = neti_results_close(&list->results);
    }
    net_arena_free(&list->arena);
    return status;
}

static uint32_t next_hops(neti_path_list *list, net_id node)
{
    return neti_next_hops(&list->router, list->router.cost, list->distance, node);
}

/* Writes each link's share and counts the paths, in one sweep however many there are. */
static double write_shares(neti_path_list *list, double *share, double *paths)
{
    const net_network *n = list->router.network;
    share[list->from] = paths[list->from] = 1;
    for (uint32_t i = list->reachable; i-- > 0;) {
        const net_id node = list->order[i];
        const uint32_t count = paths[node] > 0 ? next_hops(list, node) : 0;
        for (uint32_t h = 0; h < count; h++) {
            const net_id arc = list->router.hops[h];
            share[n->arcs[arc].to] += share[node] / count;
            paths[n->arcs[arc].to] += paths[node];
            neti_result_start_arc(&list->results, n, arc);
            neti_result_number(&list->results, NET_KEY_SHARE, share[node] / count);
        }
    }
    return paths[list->to];
}

/* Depth-first, like an odometer: `taken` holds the choice made at each depth. */
static void write_paths(neti_path_list *list, size_t most, net_id *arcs, uint32_t *taken)
{
    const net_network *n = list->router.network;
    while (list->written < most) {
        double share = 1;
        size_t length = 0;
        size_t turnable = 0; /* one past the deepest choice that has a successor */
        for (net_id node = list->from; node != list->to; node = n->arcs[arcs[length++]].to) {
            const uint32_t count = next_hops(list, node);
            arcs[length] = list->router.hops[taken[length]];
            share /= count;
            if (taken[length] + 1 < count)
                turnable = length + 1;
        }
        neti_path_list_write(list, NULL, arcs, length, share);
        if (!turnable)
            return;
        taken[turnable - 1]++;
        while (length > turnable)
            taken[--length] = 0;
    }
}

static void write_pinned(neti_path_list *list)
{
    const net_network *n = list->router.network;
    net_text name = {0};
    for (const net_demand *d = n->demands; d < n->demands + n->demand_count; d++) {
        bool works = d->route && d->from == list->from && d->to == list->to;
        for (uint32_t i = 0; works && i < d->route_length; i++)
            works = net_arc_works(n, d->route[i]);
        if (!works)
            continue;
        net_text_truncate(&name, 0);
        net_text_printf(&name, "demand:%s", d->name);
        if (!name.failed)
            neti_path_list_write(list, name.data, d->route, d->route_length, NAN);
    }
    list->arena.failed |= name.failed;
    net_text_free(&name);
}

net_status net_report_paths(const net_network *network, net_id from, net_id to, size_t most,
                            net_model *model, net_diag *diag)
{
    neti_path_list list;
    neti_results_open(&list.results, model, NET_METHOD_PATHS, diag);
    neti_path_list_open(&list, network, from, to);
    double *shares = NET_NEW(&list.arena, double, network->node_count);
    double *counts = NET_NEW(&list.arena, double, network->node_count);
    net_id *arcs = NET_NEW(&list.arena, net_id, network->node_count);
    uint32_t *taken = NET_NEW(&list.arena, uint32_t, network->node_count);
    double paths = 0;
    if (!list.arena.failed && list.distance[from] < HUGE_VAL) {
        write_paths(&list, most, arcs, taken);
        write_pinned(&list);
        paths = write_shares(&list, shares, counts);
        if (paths > (double)most)
            neti_results_warn(&list.results, "more-paths",
                              "only %zu of the %s paths are listed; the links' shares cover all",
                              most, net_format_human(paths, NET_PLAIN).text);
    }
    return neti_path_list_close(&list, paths);
}
