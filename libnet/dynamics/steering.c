/* Routing by shortest paths, or by distance vectors whose metric is time (King, section 4.5). */
#include "levels.h"

#include <string.h>

bool neti_steering_start(neti_steering *s, const neti_level_plan *plan, net_arena *arena)
{
    const net_network *n = plan->n;
    const size_t cells = n->update > 0 ? n->node_count * plan->count : 0;
    *s = (neti_steering){
        .plan = plan,
        .shares = NET_NEW(arena, double, n->arc_count * plan->count),
        .distances = NET_NEW(arena, double, cells),
        .heard = NET_NEW(arena, double, cells),
        .waits = NET_NEW(arena, double, n->arc_count),
        .scratch = NET_NEW(arena, double, n->node_count + n->arc_count + 2 * plan->count)};
    return neti_router_init(&s->router, n, arena);
}

static const net_demand *pinned_demand(const neti_level_plan *plan, size_t commodity)
{
    const net_id id = plan->commodities[commodity].demand;
    return id < plan->n->demand_count && plan->n->demands[id].route ? &plan->n->demands[id] : NULL;
}

static double time_to_cross(const neti_steering *s, net_id arc, double wait)
{
    const net_network *n = s->plan->n;
    return s->down[arc] || !net_arc_works(n, arc)
               ? HUGE_VAL
               : wait + net_arc_link(n, arc)->delay + n->message_size / net_arc_rate(n, arc);
}

static void steer(neti_steering *s, size_t c, const double *distance)
{
    const neti_level_plan *plan = s->plan;
    const net_network *n = plan->n;
    const net_demand *pinned = pinned_demand(plan, c);
    for (uint32_t i = 0; pinned && i < pinned->route_length; i++)
        s->shares[pinned->route[i] * plan->count + c] = 1;
    for (net_id node = 0; node < n->node_count; node++) {
        const uint32_t count =
            pinned ? 0 : neti_next_hops(&s->router, s->router.cost, distance, node);
        for (uint32_t h = 0; h < count; h++)
            s->shares[s->router.hops[h] * plan->count + c] = 1.0 / count;
        if (!pinned && isinf(distance[node]))
            s->failed |= !NET_PUSH(s->stranded, node * plan->count + c);
        if (n->update > 0)
            s->distances[node * plan->count + c] = pinned ? HUGE_VAL : distance[node];
    }
}

void neti_steering_converge(neti_steering *s, const bool *down)
{
    const neti_level_plan *plan = s->plan;
    const net_network *n = plan->n;
    double *const intact = s->router.cost;
    s->down = down;
    s->router.cost = s->scratch + n->node_count;
    for (net_id arc = 0; arc < n->arc_count; arc++)
        s->router.cost[arc] = n->update > 0 ? time_to_cross(s, arc, s->waits[arc])
                              : down[arc]   ? HUGE_VAL
                                            : intact[arc];
    memset(s->shares, 0, n->arc_count * plan->count * sizeof *s->shares);
    s->stranded.count = 0;
    for (net_id to = 0; to < n->node_count; to++) {
        if (plan->first_to[to] < plan->first_to[to + 1])
            neti_distances_to(&s->router, to, s->scratch, NULL);
        for (size_t c = plan->first_to[to]; c < plan->first_to[to + 1]; c++)
            steer(s, c, s->scratch);
    }
    s->router.cost = intact;
}

/* Traffic leaves each way in proportion to how much longer it is than the best (Gallager, 1977). */
static void shift(neti_steering *s, net_id node, const double *cost, double gain)
{
    const net_network *n = s->plan->n;
    const size_t count = s->plan->count;
    const net_id *first = n->arcs_out.items + n->arcs_out.start[node];
    const net_id *end = n->arcs_out.items + n->arcs_out.start[node + 1];
    double *best = s->distances + node * count;
    double *moved = s->scratch + n->node_count + n->arc_count;
    double *ties = moved + count;
    for (size_t c = 0; c < count; c++) {
        best[c] = s->heard[node * count + c] == 0 ? 0 : HUGE_VAL;
        moved[c] = ties[c] = 0;
    }
    for (const net_id *arc = first; arc < end; arc++)
        for (size_t c = 0; c < count; c++) {
            const double through = cost[*arc] + s->heard[n->arcs[*arc].to * count + c];
            best[c] = through < best[c] ? through : best[c];
        }
    for (int giving = 0; giving < 2; giving++)
        for (const net_id *arc = first; arc < end; arc++)
            for (size_t c = 0; c < count; c++) {
                double *share = &s->shares[*arc * count + c];
                const double gap = cost[*arc] + s->heard[n->arcs[*arc].to * count + c] - best[c];
                if (gap <= 1e-12 * best[c]) {
                    ties[c] += !giving;
                    *share += giving ? moved[c] / ties[c] : 0;
                } else if (!giving && gap > 0) {
                    const double leaving = gain * gap < *share ? gain * gap : *share;
                    moved[c] += leaving;
                    *share -= leaving;
                }
            }
}

/* Shares add up the differences in waits, which add up the differences in load, so small steps
 * alone would still swing. Damping therefore also looks ahead, at where each queue is heading. */
void neti_steering_update(neti_steering *s, const double *backlogs)
{
    const net_network *n = s->plan->n;
    const double caution = n->damping / (1 - n->damping);
    double *cost = s->scratch + n->node_count;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        const double wait = backlogs[arc] > 0 ? backlogs[arc] / net_arc_rate(n, arc) : 0;
        cost[arc] = time_to_cross(s, arc, fmax(0, wait + 2 * caution * (wait - s->waits[arc])));
        s->waits[arc] = wait;
    }
    double *const latest = s->distances;
    s->distances = s->heard;
    s->heard = latest;
    for (net_id node = 0; node < n->node_count; node++)
        shift(s, node, cost, 1 / (caution * caution * n->update));
}
