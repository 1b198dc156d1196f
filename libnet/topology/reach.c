/* Who can reach whom. */
#include <trunkline/topology.h>

static uint32_t visit(const net_network *n, net_id node, bool forwards, uint32_t *hops,
                      net_id *reached, uint32_t count)
{
    const net_groups *arcs = forwards ? &n->arcs_out : &n->arcs_in;
    for (uint32_t i = arcs->start[node]; i < arcs->start[node + 1]; i++) {
        const net_id arc = arcs->items[i];
        const net_id next = forwards ? n->arcs[arc].to : n->arcs[arc].from;
        if (hops[next] == NET_NONE && net_arc_works(n, arc)) {
            hops[next] = hops[node] + 1;
            reached[count++] = next;
        }
    }
    return count;
}

uint32_t net_hops_from(const net_network *network, net_id source, net_heading heading,
                       uint32_t *hops, net_id *reached)
{
    for (net_id node = 0; node < network->node_count; node++)
        hops[node] = NET_NONE;
    hops[source] = 0;
    reached[0] = source;
    uint32_t count = 1;
    for (uint32_t next = 0; next < count; next++) {
        if (heading & NET_FORWARDS)
            count = visit(network, reached[next], true, hops, reached, count);
        if (heading & NET_BACKWARDS)
            count = visit(network, reached[next], false, hops, reached, count);
    }
    return count;
}

static net_status check_demand(const net_network *n, net_id id, const uint32_t *hops,
                               net_diag *diag)
{
    const net_demand *demand = &n->demands[id];
    const net_record *record = net_model_record(n->model, NET_DEMAND, id);
    if (hops[demand->to] == NET_NONE)
        return net_record_error(diag, record, NET_KEY_COUNT,
                                "unreachable: there is no path from \"%s\" to \"%s\"",
                                n->nodes[demand->from].name, n->nodes[demand->to].name);
    for (uint32_t i = 0; i < demand->route_length; i++)
        if (!net_arc_works(n, demand->route[i]))
            return net_record_error(diag, record, NET_KEY_ROUTE, "route: link \"%s\" is down",
                                    net_arc_link(n, demand->route[i])->name);
    return NET_OK;
}

net_status net_check_reachability(const net_network *network, net_diag *diag)
{
    net_arena arena = {0};
    uint32_t *hops = NET_NEW(&arena, uint32_t, network->node_count);
    net_id *reached = NET_NEW(&arena, net_id, network->node_count);
    net_id *sources = NET_NEW(&arena, net_id, network->demand_count);
    for (net_id i = 0; sources && i < network->demand_count; i++) {
        const net_demand *demand = &network->demands[i];
        const bool matters = demand->to != NET_NONE && (demand->rate != 0 || demand->calls);
        sources[i] = matters ? demand->from : NET_NONE;
    }
    net_groups from;
    net_status status = NET_NO_MEMORY;
    if (!arena.failed &&
        net_groups_build(&from, sources, network->demand_count, network->node_count, &arena)) {
        status = NET_OK;
        for (net_id node = 0; node < network->node_count; node++) {
            if (from.start[node + 1] > from.start[node])
                net_hops_from(network, node, NET_FORWARDS, hops, reached);
            for (uint32_t i = from.start[node]; i < from.start[node + 1]; i++)
                status = net_worse(status, check_demand(network, from.items[i], hops, diag));
        }
    }
    net_arena_free(&arena);
    return status;
}
