/* For each destination whose traffic crossed a failed arc: find the nodes left without a shortest
 * path (after Ramalingam and Reps), search for their new distances alone, and push only the
 * difference in traffic downstream. */
#include "repair.h"

#include <string.h>

/* Taking all of a flow away by subtraction can leave this part of it behind. */
#define ROUNDING_TRACE 1e-13
#define CANCELLED 1e-15

enum { WORD = 64, NODES_IN_LINE = 2, WORTH_FETCHING = 8 };

bool neti_outage_init(neti_outage *outage, const net_network *network, net_arena *arena)
{
    *outage = (neti_outage){.arcs = NET_NEW(arena, net_id, network->arc_count),
                            .loads = NET_NEW(arena, net_flow, network->arc_count)};
    return !arena->failed;
}

bool neti_repair_init(neti_repair *repair, const neti_baseline *baseline, net_arena *arena)
{
    const net_network *n = baseline->routes->network;
    *repair = (neti_repair){.baseline = baseline,
                            .detour = NET_NEW(arena, double, n->node_count),
                            .change = NET_NEW(arena, net_flow, n->node_count),
                            .hops_left = NET_NEW(arena, uint32_t, n->node_count),
                            .pending = NET_NEW(arena, uint64_t, n->node_count / WORD + 1),
                            .touched = NET_NEW(arena, net_id, n->node_count),
                            .cut_off = NET_NEW(arena, net_id, n->node_count),
                            .settled = NET_NEW(arena, net_id, n->node_count)};
    return neti_router_init(&repair->router, n, arena);
}

static inline bool was_tight(const neti_repair *r, const neti_basin *b, net_id arc)
{
    const net_arc *a = &r->router.network->arcs[arc];
    return neti_is_tight(r->baseline->cost[arc], b->distance[a->from], b->distance[a->to]);
}

/* The node's shortest-path arcs in the intact network, left in the router. */
static inline uint32_t old_arcs(neti_repair *r, const neti_basin *b, net_id node)
{
    r->router.hops[0] = b->waypoints[node].only_hop;
    return r->router.hops[0] != NET_NONE
               ? 1
               : neti_tight_arcs(&r->router, r->baseline->cost, b->distance, node);
}

/* Likewise after the failure. A node that kept its distance has no use for one that did not. */
static inline uint32_t new_arcs(neti_repair *r, const neti_basin *b, net_id node)
{
    const net_network *n = r->router.network;
    const bool moved = r->detour[node] > 0;
    const double near = moved ? r->detour[node] : b->distance[node];
    uint32_t count = 0;
    for (uint32_t i = n->arcs_out.start[node]; i < n->arcs_out.start[node + 1]; i++) {
        const net_id arc = n->arcs_out.items[i];
        const double detour = r->detour[n->arcs[arc].to];
        const double before = b->distance[n->arcs[arc].to];
        r->router.hops[count] = arc;
        count += neti_is_tight(r->router.cost[arc], near, detour > before ? detour : before) &
                 (moved | (detour == 0));
    }
    return count;
}

/* Notes that `node` has lost one of its shortest-path arcs. */
static inline void lose_hop(neti_repair *r, const neti_basin *b, net_id node)
{
    if (!r->hops_left[node]) {
        r->touched[r->touched_count++] = node;
        r->hops_left[node] = 1 + old_arcs(r, b, node);
    }
    if (--r->hops_left[node] == 1) {
        r->cut_off[r->cut_off_count++] = node;
        r->detour[node] = INFINITY;
    }
}

static void find_cut_off(neti_repair *r, const neti_basin *b)
{
    const net_network *n = r->router.network;
    const net_id *failed = r->outage->arcs;
    r->touched_count = r->cut_off_count = 0;
    for (size_t i = 0; i < r->outage->count; i++)
        if (was_tight(r, b, failed[i]))
            lose_hop(r, b, n->arcs[failed[i]].from);
    for (uint32_t next = 0; next < r->cut_off_count; next++) {
        const net_id node = r->cut_off[next];
        for (uint32_t i = n->arcs_in.start[node]; i < n->arcs_in.start[node + 1]; i++) {
            const net_id arc = n->arcs_in.items[i];
            const net_id from = n->arcs[arc].from;
            if (neti_is_tight(r->router.cost[arc], b->distance[from], b->distance[node]))
                lose_hop(r, b, from);
        }
    }
}

/* Returns how many nodes have one. The search stays among those cut off, since no path can better
 * the others' 0. */
static uint32_t find_detours(neti_repair *r, const neti_basin *b)
{
    const net_network *n = r->router.network;
    for (uint32_t next = 0; next < r->cut_off_count; next++) {
        const net_id node = r->cut_off[next];
        double best = INFINITY;
        for (uint32_t i = n->arcs_out.start[node]; i < n->arcs_out.start[node + 1]; i++) {
            const net_id arc = n->arcs_out.items[i];
            const double detour = r->detour[n->arcs[arc].to];
            const double before = b->distance[n->arcs[arc].to];
            const double through = r->router.cost[arc] + (detour > before ? detour : before);
            best = through < best ? through : best;
        }
        r->detour[node] = best;
        if (best < HUGE_VAL)
            neti_heap_push(&r->router.heap, best, node);
    }
    return neti_settle(&r->router, r->detour, r->settled);
}

static inline void mark_pending(const neti_repair *r, uint32_t rank)
{
    r->pending[rank / WORD] |= (uint64_t)1 << rank % WORD;
}

/* Divides a flow among the arcs in the router. */
static inline void spread(neti_repair *r, const neti_basin *b, uint32_t ties, net_flow flow,
                          double sign)
{
    const uint32_t count = neti_hops_used(r->router.network, ties);
    const double share = count == 1 ? sign : sign / count;
    for (uint32_t h = 0; h < count; h++) {
        const net_id arc = r->router.hops[h];
        const net_id next = r->router.network->arcs[arc].to;
        neti_add_flow(&r->outage->loads[arc], flow, share);
        neti_add_flow(&r->change[next], flow, share);
        mark_pending(r, b->waypoints[next].rank);
    }
}

static inline void reroute(neti_repair *r, const neti_basin *b, net_id node)
{
    net_flow all = r->change[node];
    neti_add_flow(&all, b->waypoints[node].flow, 1);
    if (r->detour[node] < HUGE_VAL)
        spread(r, b, new_arcs(r, b, node), all, 1);
    else if (all.bits > ROUNDING_TRACE * b->waypoints[node].flow.bits)
        r->outage->unrouted += all.bits;
}

/* Where the old and the new path meet again, the differences cancel. */
static inline void pass_on(neti_repair *r, const neti_basin *b, net_id node)
{
    const net_flow change = r->change[node];
    const net_flow flow = b->waypoints[node].flow;
    if (fabs(change.bits) > CANCELLED * flow.bits ||
        fabs(change.messages) > CANCELLED * flow.messages)
        spread(r, b, old_arcs(r, b, node), change, 1);
}

/* A touched node takes all its traffic off its old arcs and puts it on its new ones. Any other
 * keeps its arcs, and passes on the difference that reaches it. Nodes are served when all that
 * flows into them is known: those with detours, farthest first, and then the rest by rank. */
static void move_traffic(neti_repair *r, const neti_basin *b, uint32_t detours)
{
    for (uint32_t i = 0; i < r->touched_count; i++) {
        const neti_waypoint *at = &b->waypoints[r->touched[i]];
        spread(r, b, old_arcs(r, b, r->touched[i]), at->flow, -1);
        mark_pending(r, at->rank);
    }
    while (detours-- > 0)
        reroute(r, b, r->settled[detours]);
    for (size_t word = r->router.network->node_count / WORD + 1; word-- > 0;)
        while (r->pending[word]) {
            const unsigned bit = WORD - 1 - (unsigned)__builtin_clzll(r->pending[word]);
            const net_id node = b->order[word * WORD + bit];
            r->pending[word] ^= (uint64_t)1 << bit;
            if (!r->hops_left[node])
                pass_on(r, b, node);
            else if (r->detour[node] == 0 || r->detour[node] == HUGE_VAL)
                reroute(r, b, node);
            r->change[node] = (net_flow){0, 0};
        }
    for (uint32_t i = 0; i < r->touched_count; i++) {
        r->hops_left[r->touched[i]] = 0;
        r->detour[r->touched[i]] = 0;
    }
}

static bool carries_traffic(const neti_repair *r, const neti_basin *b, const neti_outage *o)
{
    for (size_t i = 0; i < o->count; i++)
        if (was_tight(r, b, o->arcs[i]) &&
            b->waypoints[r->router.network->arcs[o->arcs[i]].from].flow.bits > 0)
            return true;
    return false;
}

/* Takes the router from the last outage's costs to this one's. */
static void turn_to(neti_repair *r, neti_outage *outage)
{
    for (size_t i = 0; r->outage && i < r->outage->count; i++)
        r->router.cost[r->outage->arcs[i]] = r->baseline->cost[r->outage->arcs[i]];
    for (size_t i = 0; outage && i < outage->count; i++)
        r->router.cost[outage->arcs[i]] = INFINITY;
    r->outage = outage;
}

static void remove_if_cut(neti_repair *r, const net_demand *pinned)
{
    bool cut = false;
    for (uint32_t i = 0; i < pinned->route_length; i++)
        cut |= r->router.cost[pinned->route[i]] == HUGE_VAL;
    for (uint32_t i = 0; cut && i < pinned->route_length; i++)
        neti_add_flow(&r->outage->loads[pinned->route[i]], neti_demand_flow(pinned), -1);
    if (cut)
        r->outage->unrouted += pinned->rate;
}

static void finish_outage(neti_repair *r)
{
    const neti_baseline *base = r->baseline;
    const net_network *n = base->routes->network;
    const neti_outage *o = r->outage;
    for (size_t i = 0; i < base->pinned_count; i++)
        remove_if_cut(r, &n->demands[base->pinned[i]]);
    for (size_t i = 0; i < o->count; i++)
        o->loads[o->arcs[i]] = (net_flow){0, 0};
    for (net_id arc = 0; arc < n->arc_count; arc++)
        if (o->loads[arc].bits <= ROUNDING_TRACE * base->loads[arc].bits)
            o->loads[arc] = (net_flow){0, 0};
}

/* A repair follows a chain of nodes, and would wait for each to come from memory. So each outage of
 * a batch fetches a part of the next basin. */
static inline __attribute__((always_inline)) void prefetch_part(const neti_basin *b, size_t nodes,
                                                                size_t part, size_t parts)
{
    for (size_t k = nodes * part / parts; k < nodes * (part + 1) / parts; k += NODES_IN_LINE) {
        __builtin_prefetch(&b->waypoints[k]);
        __builtin_prefetch(&b->distance[k]);
        __builtin_prefetch(&b->order[k]);
    }
}

void neti_repair_run(neti_repair *repair, neti_outage *outages, size_t count)
{
    const neti_baseline *base = repair->baseline;
    for (neti_outage *o = outages; o < outages + count; o++) {
        memcpy(o->loads, base->loads, base->routes->network->arc_count * sizeof *base->loads);
        o->unrouted = base->unrouted;
    }
    const neti_basin *end = base->basins + base->basin_count;
    for (const neti_basin *b = base->basins; b < end; b++)
        for (size_t i = 0; i < count; i++) {
            if (count >= WORTH_FETCHING && b + 1 < end)
                prefetch_part(b + 1, base->routes->network->node_count, i, count);
            if (!carries_traffic(repair, b, &outages[i]))
                continue;
            turn_to(repair, &outages[i]);
            find_cut_off(repair, b);
            move_traffic(repair, b, find_detours(repair, b));
        }
    for (neti_outage *o = outages; o < outages + count; o++) {
        turn_to(repair, o);
        finish_outage(repair);
    }
    turn_to(repair, NULL);
}
