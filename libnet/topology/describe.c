/* Topology statistics. For degrees, components, bridges and cut nodes the network is an undirected
 * multigraph with one edge for each span. */
#include <trunkline/topology.h>

#include "libnet/model/writing.h"

typedef struct visit {
    uint32_t time;      /* of discovery, from 1 */
    uint32_t low;       /* the earliest time that its subtree can reach without its parent edge */
    uint32_t next;      /* in its list of edge ends */
    uint32_t separated; /* subtrees that hang on it alone */
    net_id parent, parent_link;
} visit;

typedef struct survey {
    const net_network *network;
    net_groups ends; /* by node: 2 x link for a `from` end, plus 1 for a `to` end */
    visit *visits;
    bool *is_bridge;
    uint32_t clock, components;
} survey;

static void discover(survey *s, net_id node, net_id parent, net_id link)
{
    s->clock++;
    s->visits[node] = (visit){s->clock, s->clock, s->ends.start[node], 0, parent, link};
}

/* Hopcroft and Tarjan's depth-first search, without recursion since a path may be very long. */
static void explore(survey *s, net_id root)
{
    discover(s, root, NET_NONE, NET_NONE);
    for (net_id node = root; node != NET_NONE;) {
        visit *v = &s->visits[node];
        if (v->next < s->ends.start[node + 1]) {
            const net_id end = s->ends.items[v->next++];
            const net_link *link = &s->network->links[end / 2];
            const net_id other = end % 2 ? link->from : link->to;
            if (!s->visits[other].time) {
                discover(s, other, node, end / 2);
                node = other;
            } else if (end / 2 != v->parent_link && s->visits[other].time < v->low) {
                v->low = s->visits[other].time;
            }
            continue;
        }
        if (v->parent != NET_NONE) {
            visit *above = &s->visits[v->parent];
            above->low = v->low < above->low ? v->low : above->low;
            above->separated += v->low >= above->time;
            s->is_bridge[v->parent_link] = v->low > above->time;
        }
        node = v->parent;
    }
    s->components++;
}

static bool run_survey(survey *s, net_arena *arena)
{
    const net_network *n = s->network;
    net_id *keys = NET_NEW(arena, net_id, 2 * (size_t)n->link_count);
    s->visits = NET_NEW(arena, visit, n->node_count);
    s->is_bridge = NET_NEW(arena, bool, n->link_count);
    if (arena->failed)
        return false;
    for (size_t id = 0; id < n->link_count; id++) {
        const net_link *link = &n->links[id];
        const bool counts = net_link_span(n, (net_id)id) == id && net_arc_works(n, link->first_arc);
        keys[2 * id] = counts ? link->from : NET_NONE;
        keys[2 * id + 1] = counts ? link->to : NET_NONE;
    }
    if (!net_groups_build(&s->ends, keys, 2 * (size_t)n->link_count, n->node_count, arena))
        return false;
    for (net_id node = 0; node < n->node_count; node++)
        if (!s->visits[node].time && !n->nodes[node].down)
            explore(s, node);
    return true;
}

static uint32_t find_diameter(const net_network *n, net_arena *arena)
{
    uint32_t *hops = NET_NEW(arena, uint32_t, n->node_count);
    net_id *reached = NET_NEW(arena, net_id, n->node_count);
    uint32_t diameter = 0;
    for (net_id node = 0; hops && reached && node < n->node_count; node++) {
        const uint32_t count = net_hops_from(n, node, NET_FORWARDS, hops, reached);
        if (hops[reached[count - 1]] > diameter)
            diameter = hops[reached[count - 1]];
    }
    return diameter;
}

static void write_survey(neti_results *results, const survey *s, uint32_t diameter)
{
    const net_network *n = s->network;
    double least = NAN;
    double most = NAN;
    double working = 0;
    double cut_nodes = 0;
    double bridges = 0;
    for (net_id node = 0; node < n->node_count; node++) {
        if (n->nodes[node].down)
            continue;
        const double degree = s->ends.start[node + 1] - s->ends.start[node];
        /* A root's first subtree has nothing above it to be cut off from. */
        const bool is_cut = s->visits[node].separated > (s->visits[node].parent == NET_NONE);
        neti_result_start(results, NET_OF_NODE, n->nodes[node].name);
        neti_result_number(results, NET_KEY_DEGREE, degree);
        neti_result_flag(results, NET_KEY_CUT_NODE, is_cut);
        least = fmin(least, degree);
        most = fmax(most, degree);
        working++;
        cut_nodes += is_cut;
    }
    for (net_id link = 0; link < n->link_count; link++)
        if (s->is_bridge[link]) {
            neti_result_start_arc(results, n, n->links[link].first_arc);
            neti_result_flag(results, NET_KEY_BRIDGE, true);
            bridges++;
        }
    double offered = 0;
    for (net_id i = 0; i < n->demand_count; i++)
        offered += n->demands[i].rate;

    neti_result_start(results, NET_OF_NETWORK, "all");
    neti_result_number(results, NET_KEY_NODES, n->node_count);
    neti_result_number(results, NET_KEY_LINKS, n->link_count);
    neti_result_number(results, NET_KEY_DEMANDS, n->demand_count);
    neti_result_number(results, NET_KEY_OFFERED, offered);
    neti_result_number(results, NET_KEY_MIN_DEGREE, least);
    neti_result_number(results, NET_KEY_MEAN_DEGREE, s->ends.start[n->node_count] / working);
    neti_result_number(results, NET_KEY_MAX_DEGREE, most);
    neti_result_number(results, NET_KEY_DIAMETER, diameter);
    neti_result_number(results, NET_KEY_COMPONENTS, s->components);
    neti_result_number(results, NET_KEY_BRIDGES, bridges);
    neti_result_number(results, NET_KEY_CUT_NODES, cut_nodes);
}

net_status net_report_topology(const net_network *network, net_model *model, net_diag *diag)
{
    net_arena arena = {0};
    survey s = {.network = network};
    const uint32_t diameter = find_diameter(network, &arena);
    net_status status = NET_NO_MEMORY;
    if (run_survey(&s, &arena)) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_GRAPH, diag);
        write_survey(&results, &s, diameter);
        status = neti_results_close(&results);
    }
    net_arena_free(&arena);
    return status;
}
