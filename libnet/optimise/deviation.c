#include "deviation.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 4000 };
#define MOST_WORK 4e8
#define GAPS ((const double[]){[NET_LEAST_DELAY] = 1e-11, [NET_LEAST_UTILIZATION] = 1e-3})

/* The delay is Pollaczek and Khinchine's mean number at the link, and those on its wire. */
static void set_slope(const neti_deviation *d, net_id arc)
{
    const double capacity = d->capacity[arc];
    const double load = d->load[arc] / capacity;
    if (d->objective == NET_LEAST_UTILIZATION) {
        d->slope[arc] = exp(fmax(-200, fmin(200, d->sharpness * (load - d->peak)))) / capacity;
        d->curve[arc] = d->slope[arc] * d->sharpness / capacity;
        return;
    }
    const double idle = 1 - load;
    d->slope[arc] = (1 + d->variability * (1 / (idle * idle) - 1)) / capacity +
                    net_arc_link(d->n, arc)->delay / d->n->message_size;
    d->curve[arc] = 2 * d->variability / (idle * idle * idle * capacity * capacity);
}

double neti_deviation_value(const neti_deviation *d, const double *loads)
{
    double value = 0;
    for (net_id arc = 0; arc < d->n->arc_count; arc++) {
        const double load = loads[arc] > 0 ? loads[arc] / d->capacity[arc] : 0;
        if (d->objective == NET_LEAST_UTILIZATION)
            value = fmax(value, load);
        else
            value += load >= 1
                         ? HUGE_VAL
                         : (load + d->variability * load * load / (1 - load) +
                            loads[arc] * net_arc_link(d->n, arc)->delay / d->n->message_size) /
                               d->messages;
    }
    return value;
}

/* A search needs each arc to count, however idle. */
static void set_costs(const neti_deviation *d)
{
    double most = 0;
    for (net_id arc = 0; arc < d->n->arc_count; arc++)
        most = fmax(most, net_arc_works(d->n, arc) ? d->slope[arc] : 0);
    for (net_id arc = 0; arc < d->n->arc_count; arc++)
        d->router.cost[arc] =
            net_arc_works(d->n, arc) ? fmax(d->slope[arc], 1e-11 * most) : HUGE_VAL;
}

/* The demand's shortest path, among its own. NET_NONE when memory runs out. */
static net_id find_path(neti_deviation *d, net_id demand)
{
    const net_network *n = d->n;
    const size_t first = d->arcs.count;
    for (net_id at = n->demands[demand].from;
         neti_next_hops(&d->router, d->router.cost, d->distance, at);
         at = n->arcs[d->router.hops[0]].to)
        if (!NET_PUSH(d->arcs, d->router.hops[0]))
            return NET_NONE;
    const neti_flow_path path = {first, (uint32_t)(d->arcs.count - first), d->first_path[demand],
                                 0};
    for (net_id id = path.next; id != NET_NONE; id = d->paths.items[id].next)
        if (d->paths.items[id].length == path.length &&
            memcmp(d->arcs.items + d->paths.items[id].first, d->arcs.items + first,
                   path.length * sizeof(net_id)) == 0) {
            d->arcs.count = first;
            return id;
        }
    return NET_PUSH(d->paths, path) ? d->first_path[demand] = (net_id)d->paths.count - 1 : NET_NONE;
}

static void mark(const neti_deviation *d, const neti_flow_path *path, int change)
{
    for (uint32_t i = 0; i < path->length; i++)
        d->uses[d->arcs.items[path->first + i]] += change;
}

/* The step stays where Newton's model holds. */
static void shift(const neti_deviation *d, neti_flow_path *from, neti_flow_path *to)
{
    const neti_flow_path *const both[] = {from, to};
    double gain = 0;
    double curve = 0;
    double most = from->flow;
    mark(d, from, -1);
    mark(d, to, 1);
    for (size_t k = 0; k < 2; k++)
        for (const net_id *arc = d->arcs.items + both[k]->first, *end = arc + both[k]->length;
             arc < end; arc++) {
            gain -= d->uses[*arc] * d->slope[*arc];
            curve += abs(d->uses[*arc]) * d->curve[*arc];
            if (d->uses[*arc] > 0)
                most = fmin(most, d->objective == NET_LEAST_DELAY
                                      ? (d->capacity[*arc] - d->load[*arc]) / 2
                                      : fmax(d->capacity[*arc] / d->sharpness,
                                             (d->peak * d->capacity[*arc] - d->load[*arc]) / 8));
        }
    const double amount = gain > 0 ? fmin(most, gain / curve) : 0;
    for (size_t k = 0; k < 2; k++)
        for (const net_id *arc = d->arcs.items + both[k]->first, *end = arc + both[k]->length;
             arc < end; arc++) {
            if (d->uses[*arc] && amount > 0) {
                d->load[*arc] = fmax(0, d->load[*arc] + d->uses[*arc] * amount);
                set_slope(d, *arc);
            }
            d->uses[*arc] = 0;
        }
    from->flow -= amount;
    to->flow += amount;
}

static bool improve(neti_deviation *d)
{
    for (net_id node = 0; node < d->n->node_count; node++) {
        if (d->to.start[node] == d->to.start[node + 1])
            continue;
        set_costs(d);
        neti_distances_to(&d->router, node, d->distance, NULL);
        for (const net_id *i = d->to.items + d->to.start[node];
             i < d->to.items + d->to.start[node + 1]; i++) {
            const bool is_new = d->first_path[*i] == NET_NONE;
            const net_id best = find_path(d, *i);
            if (best == NET_NONE)
                return false;
            neti_flow_path *paths = d->paths.items;
            for (uint32_t k = 0; is_new && k < paths[best].length; k++)
                d->load[d->arcs.items[paths[best].first + k]] += paths[best].flow =
                    d->n->demands[*i].rate;
            for (net_id *link = &d->first_path[*i]; *link != NET_NONE;) {
                if (*link != best && paths[*link].flow > 0)
                    shift(d, &paths[*link], &paths[best]);
                if (paths[*link].flow > 0 || *link == best)
                    link = &paths[*link].next;
                else
                    *link = paths[*link].next;
            }
        }
    }
    return true;
}

/* Any routing costs at least that of shortest paths, at any prices, which gives a bound. Returns
 * the part of the gap that more rounds could close. */
static double assess(neti_deviation *d)
{
    const net_network *n = d->n;
    double least = 0;
    double spent = 0;
    double room = 0;
    d->peak = d->value = neti_deviation_value(d, d->load);
    for (net_id arc = 0; arc < n->arc_count; arc++)
        set_slope(d, arc);
    set_costs(d);
    for (net_id arc = 0; arc < n->arc_count; arc++)
        if (net_arc_works(n, arc)) {
            least += d->router.cost[arc] * d->fixed[arc];
            spent += d->router.cost[arc] * d->load[arc];
            room += d->router.cost[arc] * d->capacity[arc];
        }
    for (net_id node = 0; node < n->node_count; node++)
        for (uint32_t k = d->to.start[node]; k < d->to.start[node + 1]; k++) {
            if (k == d->to.start[node])
                neti_distances_to(&d->router, node, d->distance, NULL);
            least += n->demands[d->to.items[k]].rate * d->distance[n->demands[d->to.items[k]].from];
        }
    d->bound = fmin(d->value, fmax(d->bound, d->objective == NET_LEAST_DELAY
                                                 ? d->value - (spent - least) / d->messages
                                                 : least / room));
    return (spent - least) / (room * d->value - least);
}

static bool converge(neti_deviation *d, net_objective objective, double enough, net_diag *diag)
{
    const net_network *n = d->n;
    const size_t rounds =
        (size_t)fmax(20, fmin(MOST_ROUNDS, MOST_WORK / (4.0 * n->node_count * n->arc_count +
                                                        30.0 * n->demand_count)));
    double sharpness = 8;
    bool ok = true;
    d->objective = objective;
    d->bound = 0;
    for (size_t round = 0; ok; round++) {
        d->sharpness = sharpness / fmax(1e-300, neti_deviation_value(d, d->load));
        sharpness *= assess(d) < 0.3 ? 1.3 : 1;
        if (round == rounds || d->value <= d->bound * (1 + GAPS[objective]) || d->value < enough)
            break;
        net_progress(diag, "rounds of flow deviation", round, rounds);
        ok = improve(d);
    }
    net_progress(diag, "", 1, 1);
    return ok;
}

/* What is not to move keeps the loads that it has. */
static bool set_traffic(neti_deviation *d, bool all)
{
    const net_network *n = d->n;
    net_network rest = *n;
    net_routes routes = d->given->routes;
    net_id *keys = NET_NEW(&d->arena, net_id, n->demand_count);
    net_flow *loads = NET_NEW(&d->arena, net_flow, n->arc_count);
    rest.demands = NET_NEW(&d->arena, net_demand, n->demand_count);
    routes.network = &rest;
    for (net_id i = 0; !d->arena.failed && i < n->demand_count; i++) {
        const net_demand *demand = &n->demands[i];
        const bool travels = routes.entry[i] != NET_NONE && demand->rate > 0;
        const bool moves = travels && !demand->route &&
                           (all || (!demand->source && isinf(demand->window) && !n->event_count));
        keys[i] = moves ? demand->to : NET_NONE;
        d->first_path[i] = NET_NONE;
        rest.demands[i].arrivals = moves ? 0 : demand->arrivals;
        d->messages += travels ? demand->arrivals : 0;
        d->variability +=
            travels ? demand->arrivals * net_dist_moment(&n->classes[demand->class_id].size, 2) : 0;
    }
    d->variability /= 2 * d->messages * n->message_size * n->message_size;
    if (d->arena.failed || net_routes_loads(&routes, loads) != NET_OK)
        return false;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        d->load[arc] = d->fixed[arc] = loads[arc].bits;
        d->capacity[arc] = net_arc_rate(n, arc);
        d->slope[arc] = 1 / d->capacity[arc];
    }
    return net_groups_build(&d->to, keys, n->demand_count, n->node_count, &d->arena);
}

net_status neti_deviate(neti_deviation *d, const neti_routed *given, net_objective objective,
                        bool all, net_diag *diag)
{
    const net_network *n = &given->network;
    *d = (neti_deviation){.given = given, .n = n};
    for (net_id i = 0; i < n->link_count; i++)
        if (isnan(n->links[i].capacity) && !n->links[i].down)
            return net_record_error(diag, net_model_record(n->model, NET_LINK, i), NET_KEY_COUNT,
                                    "it needs a capacity; see --capacity");
    double **const tables[] = {&d->capacity, &d->fixed, &d->load, &d->slope, &d->curve};
    for (size_t i = 0; i < NET_COUNT(tables); i++)
        *tables[i] = NET_NEW(&d->arena, double, n->arc_count);
    d->uses = NET_NEW(&d->arena, int, n->arc_count);
    d->distance = NET_NEW(&d->arena, double, n->node_count);
    d->first_path = NET_NEW(&d->arena, net_id, n->demand_count);
    if (!neti_router_init(&d->router, n, &d->arena) || !set_traffic(d, all) || !improve(d) ||
        !converge(d, NET_LEAST_UTILIZATION, objective == NET_LEAST_DELAY ? 0.9 : 0, diag))
        return NET_NO_MEMORY;
    if (objective == NET_LEAST_UTILIZATION)
        return NET_OK;
    if (d->value < 1)
        return converge(d, NET_LEAST_DELAY, 0, diag) ? NET_OK : NET_NO_MEMORY;
    net_id busiest = 0;
    for (net_id arc = 0; arc < n->arc_count; arc++)
        busiest = d->load[arc] / d->capacity[arc] == d->value ? arc : busiest;
    return net_give_up(diag,
                       "no routing carries this traffic: some link is at %s or more, such as "
                       "\"%s\"; try --objective utilization",
                       net_format_human(d->bound, NET_RATIO).text, net_arc_link(n, busiest)->name);
}

void neti_deviation_free(neti_deviation *d)
{
    free(d->paths.items);
    free(d->arcs.items);
    net_arena_free(&d->arena);
}
