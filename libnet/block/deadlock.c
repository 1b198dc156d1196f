/* Store-and-forward deadlock needs a set of nodes, each of which can fill with messages for the
 * others. Nodes that cannot are struck out until none is left to strike. A window is counted at
 * every node that it crosses, so what remains may deadlock, and nothing else can. */
#include "flow.h"

/* A suspect that the node can fill up waiting for, or NET_NONE. */
static net_id blocker_of(const neti_flow *f, net_id node, const bool *suspect)
{
    double held[2] = {0, 0};
    net_id blocker = NET_NONE;
    for (uint32_t s = f->node_stations.start[node]; s < f->node_stations.start[node + 1]; s++) {
        const net_id *end = NULL;
        const net_id *first = neti_visits_at(f, f->node_stations.items[s], &end);
        net_id next = NET_NONE;
        for (const net_id *i = first; i < end; i++)
            if (f->hops[*i].into != NET_NONE && suspect[f->hops[*i].into])
                blocker = next = f->hops[*i].into;
        for (const net_id *i = first; next != NET_NONE && i < end; i++)
            held[f->hops[*i].external] += neti_flow_demand(f, f->closed.visits[*i].chain)->window;
    }
    const net_node *n = &f->n->nodes[node];
    return held[0] + fmin(held[1], n->input_limit) >= n->buffers ? blocker : NET_NONE;
}

void neti_find_deadlock(const neti_flow *flow, net_text *cycle)
{
    const net_network *n = flow->n;
    net_arena arena = {0};
    bool *suspect = NET_NEW(&arena, bool, n->node_count);
    net_id start = NET_NONE;
    for (net_id i = 0; suspect && i < n->node_count; i++)
        suspect[i] = isfinite(n->nodes[i].buffers);
    for (bool struck = suspect != NULL; struck;) {
        struck = false;
        start = NET_NONE;
        for (net_id i = 0; i < n->node_count; i++) {
            if (suspect[i] && blocker_of(flow, i, suspect) == NET_NONE) {
                suspect[i] = false;
                struck = true;
            }
            start = suspect[i] ? i : start;
        }
    }
    for (net_id i = 0; start != NET_NONE && i < n->node_count; i++) /* leads onto a cycle */
        start = blocker_of(flow, start, suspect);
    for (net_id at = start; at != NET_NONE && (at != start || !cycle->length) && !cycle->failed;
         at = blocker_of(flow, at, suspect))
        net_text_printf(cycle, "%s\"%s\"", cycle->length ? ", " : "", n->nodes[at].name);
    cycle->failed |= arena.failed;
    net_arena_free(&arena);
}
