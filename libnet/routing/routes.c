/* Builds the graph of steps. Until the lanes are numbered, a choice holds its arc. */
#include <stdlib.h>

#include "shortest.h"

typedef struct builder {
    net_routes *routes;
    neti_router router;
    double *distance;
    net_id *order;
    uint32_t reachable;
    net_id *step_at; /* by node, within the current tree */
    net_id *tree_of; /* by demand */
    net_id *entry;   /* the row being filled */
    NET_LIST(net_id) tree_class;
} builder;

enum { UNUSED = 0, USED = 1 };

static bool start_tree(builder *b, net_id class_id)
{
    net_routes *r = b->routes;
    r->tree_count++;
    return r->choices.count < NET_NONE / 2 && NET_PUSH(r->first_step, r->step_count) &&
           NET_PUSH(b->tree_class, class_id);
}

static bool start_step(net_routes *r)
{
    r->step_count++;
    return NET_PUSH(r->first_choice, (uint32_t)r->choices.count);
}

/* Makes steps of the nodes that traffic from the marked sources passes, farthest first. A choice
 * holds its next node until that node's step is known. */
static bool add_steps(builder *b)
{
    net_routes *r = b->routes;
    const size_t first = r->choices.count;
    for (uint32_t i = b->reachable; i-- > 0;) {
        const net_id node = b->order[i];
        if (b->step_at[node] == UNUSED)
            continue;
        b->step_at[node] = r->step_count;
        if (!start_step(r))
            return false;
        const uint32_t count = neti_next_hops(&b->router, b->router.cost, b->distance, node);
        for (uint32_t h = 0; h < count; h++) {
            const net_id arc = b->router.hops[h];
            b->step_at[r->network->arcs[arc].to] = USED;
            if (!NET_PUSH(r->choices, (net_choice){arc, r->network->arcs[arc].to}))
                return false;
        }
    }
    for (size_t c = first; c < r->choices.count; c++)
        r->choices.items[c].next = b->step_at[r->choices.items[c].next];
    return true;
}

/* One tree for the class of the first demand, serving all of that class in the list. */
static bool add_tree(builder *b, const net_id *demands, size_t count)
{
    net_routes *r = b->routes;
    const net_demand *all = r->network->demands;
    const net_id class_id = all[demands[0]].class_id;
    const net_id tree = r->tree_count;
    for (uint32_t i = 0; i < b->reachable; i++)
        b->step_at[b->order[i]] = UNUSED;
    for (size_t i = 0; i < count; i++)
        if (all[demands[i]].class_id == class_id && b->distance[all[demands[i]].from] < HUGE_VAL) {
            b->step_at[all[demands[i]].from] = USED;
            b->tree_of[demands[i]] = tree;
        }
    if (!start_tree(b, class_id) || !add_steps(b))
        return false;
    for (size_t i = 0; i < count; i++)
        if (b->tree_of[demands[i]] == tree)
            b->entry[demands[i]] = b->step_at[all[demands[i]].from];
    return true;
}

static bool add_destination(builder *b, net_id destination, const net_id *demands, size_t count)
{
    if (count)
        b->reachable = neti_distances_to(&b->router, destination, b->distance, b->order);
    for (size_t i = 0; i < count; i++) {
        const net_id source = b->routes->network->demands[demands[i]].from;
        if (b->tree_of[demands[i]] == NET_NONE && b->distance[source] < HUGE_VAL &&
            !add_tree(b, demands + i, count - i))
            return false;
    }
    return true;
}

static bool add_pinned(builder *b, net_id id)
{
    net_routes *r = b->routes;
    const net_demand *demand = &r->network->demands[id];
    for (uint32_t i = 0; i < demand->route_length; i++)
        if (isinf(b->router.cost[demand->route[i]]))
            return true;
    b->tree_of[id] = r->tree_count;
    b->entry[id] = r->step_count;
    bool ok = start_tree(b, demand->class_id);
    for (uint32_t i = 0; ok && i < demand->route_length; i++)
        ok = start_step(r) && NET_PUSH(r->choices, (net_choice){demand->route[i], r->step_count});
    return ok && start_step(r);
}

/* Replaces each choice's arc by its entry in a table of arcs by classes, or marks that entry. */
static void visit_lanes(builder *b, net_id *table, bool replace)
{
    net_routes *r = b->routes;
    for (net_id tree = 0; tree < r->tree_count; tree++) {
        const uint32_t end = r->first_choice.items[r->first_step.items[tree + 1]];
        for (uint32_t c = r->first_choice.items[r->first_step.items[tree]]; c < end; c++) {
            net_choice *choice = &r->choices.items[c];
            net_id *cell =
                &table[(size_t)choice->lane * r->network->class_count + b->tree_class.items[tree]];
            if (replace) {
                choice->lane = *cell;
            } else if (*cell == UNUSED) {
                *cell = USED;
                r->lane_count++;
            }
        }
    }
}

static bool number_lanes(builder *b, net_arena *scratch)
{
    net_routes *r = b->routes;
    const net_network *n = r->network;
    net_id *table = NET_NEW(scratch, net_id, (size_t)n->arc_count * n->class_count);
    if (!table)
        return false;
    visit_lanes(b, table, false);
    r->lanes = NET_NEW(&r->arena, net_lane, r->lane_count);
    r->first_lane = NET_NEW(&r->arena, net_id, (size_t)n->arc_count + 1);
    if (!r->lanes || !r->first_lane)
        return false;
    net_id lane = 0;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        net_id *row = &table[(size_t)arc * n->class_count];
        for (net_id class_id = 0; class_id < n->class_count; class_id++)
            if (row[class_id] == USED) {
                r->lanes[lane] = (net_lane){arc, class_id};
                row[class_id] = lane++;
            }
        r->first_lane[arc + 1] = lane;
    }
    visit_lanes(b, table, true);
    return true;
}

static bool add_all(builder *b, const net_groups *to)
{
    const net_network *n = b->routes->network;
    for (net_id i = 0; i < n->demand_count; i++)
        b->entry[i] = b->tree_of[i] = NET_NONE;
    for (net_id node = 0; node < n->node_count; node++)
        if (!add_destination(b, node, to->items + to->start[node],
                             to->start[node + 1] - to->start[node]))
            return false;
    for (net_id i = 0; i < n->demand_count; i++)
        if (n->demands[i].route && net_demand_travels(&n->demands[i]) && !add_pinned(b, i))
            return false;
    b->entry += n->demand_count;
    return true;
}

static bool build(builder *b, const bool *down, size_t outages, net_arena *scratch)
{
    net_routes *r = b->routes;
    const net_network *n = r->network;
    net_groups to;
    b->entry = r->entry = NET_NEW(&r->arena, net_id, (outages + 1) * n->demand_count);
    b->tree_of = NET_NEW(scratch, net_id, n->demand_count);
    b->distance = NET_NEW(scratch, double, n->node_count);
    b->order = NET_NEW(scratch, net_id, n->node_count);
    b->step_at = NET_NEW(scratch, net_id, n->node_count);
    double *cost = NET_NEW(scratch, double, n->arc_count);
    net_id *intact_tree_of = b->tree_of;
    if (!r->entry || !neti_router_init(&b->router, n, scratch) ||
        !neti_group_by_destination(n, &to, scratch) || !add_all(b, &to))
        return false;

    const double *intact = b->router.cost;
    b->router.cost = cost;
    b->tree_of = NET_NEW(scratch, net_id, outages ? n->demand_count : 0);
    for (size_t i = 0; i < outages; i++) {
        for (net_id arc = 0; arc < n->arc_count; arc++)
            cost[arc] = down[i * n->arc_count + arc] ? HUGE_VAL : intact[arc];
        if (!b->tree_of || !add_all(b, &to))
            return false;
    }
    return NET_PUSH(r->first_step, r->step_count) &&
           NET_PUSH(r->first_choice, (uint32_t)r->choices.count) && number_lanes(b, scratch) &&
           net_groups_build(&r->tree_demands, intact_tree_of, n->demand_count, r->tree_count,
                            &r->arena);
}

net_status net_routes_build_with(net_routes *routes, const net_network *network, const bool *down,
                                 size_t outages)
{
    *routes = (net_routes){.network = network};
    net_arena scratch = {0};
    builder b = {.routes = routes};
    const bool ok = build(&b, down, outages, &scratch);
    free(b.tree_class.items);
    net_arena_free(&scratch);
    return ok ? NET_OK : NET_NO_MEMORY;
}

net_status net_routes_build(net_routes *routes, const net_network *network)
{
    return net_routes_build_with(routes, network, NULL, 0);
}

void net_routes_free(net_routes *routes)
{
    free(routes->first_choice.items);
    free(routes->choices.items);
    free(routes->first_step.items);
    net_arena_free(&routes->arena);
    *routes = (net_routes){0};
}

net_status net_set_routing(net_model *model, const char *routing, const char *metric,
                           net_diag *diag)
{
    const bool exists = net_model_count(model, NET_ROUTING) > 0;
    if (exists && !routing && !metric)
        return NET_OK;
    net_draft draft;
    net_draft_start(&draft, NET_ROUTING,
                    exists ? net_model_record(model, NET_ROUTING, 0)->name : "default",
                    NET_NOWHERE);
    const net_field wanted[] = {{NET_KEY_METHOD, routing}, {NET_KEY_METRIC, metric}};
    for (size_t i = 0; i < NET_COUNT(wanted); i++)
        if (wanted[i].text || !exists)
            net_draft_text(&draft, wanted[i].key,
                           wanted[i].text ? wanted[i].text
                                          : net_key_info(NET_ROUTING, wanted[i].key)->fallback);
    return net_model_apply(model, exists ? NET_SET : NET_ADD, &draft.record, diag);
}
