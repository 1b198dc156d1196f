#include "outages.h"

static bool takes(const net_network *n, const net_failure *failure, const net_arc *arc)
{
    if (failure->kind == NET_FAIL_NODES)
        return arc->from == failure->id || arc->to == failure->id;
    const bool grouped = failure->kind == NET_FAIL_SRLGS;
    const net_id *first =
        grouped ? n->srlg_links.items + n->srlg_links.start[failure->id] : &failure->id;
    const net_id *end =
        grouped ? n->srlg_links.items + n->srlg_links.start[failure->id + 1] : first + 1;
    while (first < end && *first != arc->link && n->links[*first].pair != arc->link)
        first++;
    return first < end;
}

size_t neti_failed_arcs(const net_network *network, const net_failure *failure, net_id *arcs)
{
    size_t count = 0;
    for (net_id arc = 0; arc < network->arc_count; arc++)
        if (takes(network, failure, &network->arcs[arc]) && net_arc_works(network, arc))
            arcs[count++] = arc;
    return count;
}

bool neti_outages_open(neti_outages *outages, const net_routes *routes, net_failure_kinds kinds)
{
    neti_outages *o = outages;
    const net_network *n = routes->network;
    *o = (neti_outages){0};
    neti_outage_init(&o->now, n, &o->arena);
    o->all = NET_NEW(&o->arena, net_failure, n->link_count + n->node_count + n->srlgs.list.count);
    for (net_failure_kind kind = 0; o->all && kind <= NET_FAIL_SRLGS; kind++)
        o->count += kinds.has[kind] ? net_list_failures(n, kind, o->all + o->count) : 0;
    return !o->arena.failed && neti_baseline_build(&o->baseline, routes, 1, &o->arena) &&
           neti_repair_init(&o->repair, &o->baseline, &o->arena);
}

bool neti_outages_next(neti_outages *outages)
{
    neti_outages *o = outages;
    if (o->next > o->count)
        return false;
    o->failure = o->next++ ? &o->all[o->next - 2] : NULL;
    o->now.count =
        o->failure ? neti_failed_arcs(o->baseline.routes->network, o->failure, o->now.arcs) : 0;
    neti_repair_run(&o->repair, &o->now, 1);
    o->cut_off = o->now.unrouted - o->baseline.unrouted;
    return true;
}

void neti_outages_close(neti_outages *outages)
{
    net_arena_free(&outages->arena);
}
