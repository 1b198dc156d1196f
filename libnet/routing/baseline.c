#include "baseline.h"

#include <trunkline/parallel.h>

enum { TASKS_PER_THREAD = 16 };

/* Task 0 adds up the loads, and each later one fills a run of basins. */
typedef struct survey {
    net_job job;
    neti_baseline *baseline;
    net_groups demands;   /* by destination */
    net_id *destinations; /* by basin */
    struct surveyor {
        neti_router router;
        char padding[NETI_CACHE_LINE];
    } * slots;
    net_status loads_status;
} survey;

static void fill_basin(const neti_basin *basin, neti_router *router, net_id destination,
                       const net_groups *to)
{
    const net_network *n = router->network;
    const uint32_t reachable =
        neti_distances_to(router, destination, basin->distance, basin->order);
    for (uint32_t i = to->start[destination]; i < to->start[destination + 1]; i++) {
        const net_demand *demand = &n->demands[to->items[i]];
        neti_add_flow(&basin->waypoints[demand->from].flow, neti_demand_flow(demand), 1);
    }
    for (uint32_t rank = reachable; rank-- > 0;) {
        neti_waypoint *at = &basin->waypoints[basin->order[rank]];
        const uint32_t ties =
            neti_tight_arcs(router, router->cost, basin->distance, basin->order[rank]);
        const uint32_t count = neti_hops_used(n, ties);
        at->rank = rank;
        at->only_hop = ties == 1 ? router->hops[0] : NET_NONE;
        for (uint32_t h = 0; h < count; h++)
            neti_add_flow(&basin->waypoints[n->arcs[router->hops[h]].to].flow, at->flow,
                          1.0 / count);
    }
}

static net_status add_up(neti_baseline *baseline)
{
    const net_routes *routes = baseline->routes;
    const net_network *n = routes->network;
    for (net_id i = 0; i < n->demand_count; i++) {
        if (routes->entry[i] == NET_NONE && net_demand_travels(&n->demands[i]))
            baseline->unrouted += n->demands[i].rate;
        if (routes->entry[i] != NET_NONE && n->demands[i].route)
            baseline->pinned[baseline->pinned_count++] = i;
    }
    return net_routes_loads(routes, baseline->loads);
}

static void work(net_job *job, size_t task, size_t slot)
{
    survey *s = (survey *)job;
    const size_t count = s->baseline->basin_count;
    const size_t runs = job->count - 1;
    if (task == 0)
        s->loads_status = add_up(s->baseline);
    else
        for (size_t i = count * (task - 1) / runs; i < count * task / runs; i++)
            fill_basin(&s->baseline->basins[i], &s->slots[slot].router, s->destinations[i],
                       &s->demands);
}

static bool make_basins(survey *s, net_arena *arena)
{
    neti_baseline *b = s->baseline;
    const net_network *n = b->routes->network;
    for (net_id node = 0; node < n->node_count; node++)
        if (s->demands.start[node + 1] > s->demands.start[node])
            s->destinations[b->basin_count++] = node;
    const size_t cells = (size_t)b->basin_count * n->node_count;
    const neti_basin all = {NET_NEW(arena, double, cells), NET_NEW(arena, neti_waypoint, cells),
                            NET_NEW(arena, net_id, cells)};
    b->basins = NET_NEW(arena, neti_basin, b->basin_count);
    for (size_t i = 0, row = 0; !arena->failed && i < b->basin_count; i++, row += n->node_count)
        b->basins[i] = (neti_basin){all.distance + row, all.waypoints + row, all.order + row};
    return !arena->failed;
}

bool neti_baseline_build(neti_baseline *baseline, const net_routes *routes, size_t threads,
                         net_arena *arena)
{
    const net_network *n = routes->network;
    *baseline = (neti_baseline){.routes = routes,
                                .loads = NET_NEW(arena, net_flow, n->arc_count),
                                .pinned = NET_NEW(arena, net_id, n->demand_count)};
    survey s = {.job.work = work,
                .baseline = baseline,
                .destinations = NET_NEW(arena, net_id, n->node_count)};
    if (!neti_group_by_destination(n, &s.demands, arena) || arena->failed ||
        !make_basins(&s, arena))
        return false;
    const size_t runs = TASKS_PER_THREAD * threads;
    net_job_plan(&s.job, 1 + (runs < baseline->basin_count ? runs : baseline->basin_count), threads,
                 TASKS_PER_THREAD / 2);
    s.slots = NET_NEW(arena, struct surveyor, s.job.slots);
    for (size_t i = 0; !arena->failed && i < s.job.slots; i++)
        neti_router_init(&s.slots[i].router, n, arena);
    if (arena->failed || net_job_run(&s.job, NULL) != NET_OK)
        return false;
    baseline->cost = s.slots[0].router.cost;
    return s.loads_status == NET_OK;
}
