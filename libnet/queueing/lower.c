/* Links and demands as queues and chains. Each direction of a link is a queue, followed by a delay
 * for its propagation; each demand is an open chain with a step for every link that it may cross.
 */
#include <trunkline/queueing.h>

#include "libnet/routing/checks.h"

typedef struct lowering {
    const net_routes *routes;
    net_model *model;
    net_diag *diag;
    net_status status;
    net_id wire;     /* the one delay queue */
    net_id *queues;  /* by arc */
    net_id *seen_by; /* by step of the routes: the latest demand to reach it, plus one */
    net_id *pending;
    net_text name, list, service;
} lowering;

static void add(lowering *l, net_draft *draft)
{
    if (l->name.failed || l->list.failed || l->service.failed)
        l->status = NET_NO_MEMORY;
    if (l->status == NET_OK)
        l->status = net_model_apply(l->model, NET_ADD, &draft->record, l->diag);
}

static net_id add_queue(lowering *l, const char *discipline)
{
    net_draft draft;
    net_model_unused_name(l->model, NET_QUEUE, &l->name);
    net_draft_start(&draft, NET_QUEUE, net_text_string(&l->name), NET_NOWHERE);
    net_draft_text(&draft, NET_KEY_DISCIPLINE, discipline);
    add(l, &draft);
    return (net_id)net_model_count(l->model, NET_QUEUE) - 1;
}

static void add_queues(lowering *l)
{
    const net_network *n = l->routes->network;
    const char *simplified = NULL;
    for (net_id arc = 0; l->status == NET_OK && arc < n->arc_count; arc++) {
        const net_link *link = net_arc_link(n, arc);
        if (l->routes->first_lane[arc] == l->routes->first_lane[arc + 1])
            continue;
        if (isfinite(link->buffer) || link->discipline == NET_WFQ)
            simplified = link->name;
        net_text_truncate(&l->name, 0);
        net_text_printf(&l->name, "%s>%s", link->name, n->nodes[n->arcs[arc].to].name);
        l->queues[arc] = add_queue(l, link->discipline == NET_PRIORITY ? "priority" : "fcfs");
        if (link->delay > 0 && l->wire == NET_NONE) {
            net_text_truncate(&l->name, 0);
            net_text_add(&l->name, "propagation");
            l->wire = add_queue(l, "delay");
        }
    }
    if (simplified)
        net_warn(l->diag, NET_NOWHERE,
                 "queues have no finite buffers and no wfq, so links such as \"%s\" lose theirs",
                 simplified);
}

/* A choice's number makes the name unique. */
static void name_step(net_text *out, const net_demand *demand, uint32_t choice, bool wire)
{
    net_text_printf(out, "%s/%u%s", demand->name, choice, wire ? "p" : "");
}

static void list_choices(lowering *l, const net_demand *demand, net_id step, net_draft *draft,
                         net_key key)
{
    const uint32_t *first = l->routes->first_choice.items;
    net_text_truncate(&l->list, 0);
    for (uint32_t c = first[step]; c < first[step + 1]; c++) {
        if (l->list.length)
            net_text_char(&l->list, NET_LIST_SEPARATOR);
        name_step(&l->list, demand, c, false);
    }
    if (l->list.length)
        net_draft_text(draft, key, l->list.data);
}

static void add_step(lowering *l, const net_demand *demand, uint32_t c, bool wire)
{
    const net_network *n = l->routes->network;
    const net_choice choice = l->routes->choices.items[c];
    const net_id arc = l->routes->lanes[choice.lane].arc;
    const net_link *link = net_arc_link(n, arc);
    net_draft draft;
    net_text_truncate(&l->name, 0);
    net_text_truncate(&l->service, 0);
    name_step(&l->name, demand, c, wire);
    if (wire)
        net_text_add(&l->service, net_format_exact(link->delay).text);
    else
        net_dist_write(&l->service, &n->classes[demand->class_id].size, 1 / link->capacity,
                       link->overhead);
    net_draft_start(&draft, NET_STEP, net_text_string(&l->name), NET_NOWHERE);
    net_draft_text(&draft, NET_KEY_CHAIN, demand->name);
    net_draft_text(&draft, NET_KEY_QUEUE,
                   net_model_record(l->model, NET_QUEUE, wire ? l->wire : l->queues[arc])->name);
    net_draft_text(&draft, NET_KEY_SERVICE, net_text_string(&l->service));
    if (wire || link->delay == 0) {
        list_choices(l, demand, choice.next, &draft, NET_KEY_NEXT);
    } else {
        net_text_truncate(&l->list, 0);
        name_step(&l->list, demand, c, true);
        net_draft_text(&draft, NET_KEY_NEXT, net_text_string(&l->list));
    }
    add(l, &draft);
}

static void add_chain(lowering *l, net_id id)
{
    const net_routes *r = l->routes;
    const net_demand *demand = &r->network->demands[id];
    const double priority = r->network->classes[demand->class_id].priority;
    net_draft draft;
    net_draft_start(&draft, NET_CHAIN, demand->name, NET_NOWHERE);
    net_draft_number(&draft, NET_KEY_ARRIVALS, demand->arrivals);
    net_draft_number(&draft, NET_KEY_PRIORITY, isfinite(priority) ? priority : (double)NAN);
    list_choices(l, demand, r->entry[id], &draft, NET_KEY_START);
    add(l, &draft);
    size_t count = 1;
    l->pending[0] = r->entry[id];
    for (size_t at = 0; l->status == NET_OK && at < count; at++)
        for (uint32_t c = r->first_choice.items[l->pending[at]];
             c < r->first_choice.items[l->pending[at] + 1]; c++) {
            const net_choice choice = r->choices.items[c];
            add_step(l, demand, c, false);
            if (net_arc_link(r->network, r->lanes[choice.lane].arc)->delay > 0)
                add_step(l, demand, c, true);
            if (l->seen_by[choice.next] != id + 1)
                l->pending[count++] = choice.next;
            l->seen_by[choice.next] = id + 1;
        }
}

net_status net_lower_links(const net_routes *routes, net_model *lowered, net_diag *diag)
{
    const net_network *n = routes->network;
    net_arena arena = {0};
    lowering l = {routes,
                  lowered,
                  diag,
                  NET_OK,
                  NET_NONE,
                  NET_NEW(&arena, net_id, n->arc_count),
                  NET_NEW(&arena, net_id, routes->step_count),
                  .pending = NET_NEW(&arena, net_id, routes->step_count)};
    l.status = arena.failed ? NET_NO_MEMORY : neti_check_capacities(routes, diag);
    add_queues(&l);
    const char *left_out = NULL;
    for (net_id i = 0; l.status == NET_OK && i < n->demand_count; i++) {
        if (routes->entry[i] != NET_NONE)
            add_chain(&l, i);
        else
            left_out = n->demands[i].name;
    }
    if (left_out)
        net_warn(diag, NET_NOWHERE,
                 "demands that put no messages on a link, such as \"%s\", are left out", left_out);
    if (l.status == NET_OK && net_has_flow_control(n))
        net_warn(diag, NET_NOWHERE,
                 "queues have no windows, node buffers or exit links, so the model loses its flow "
                 "control");
    if (l.status == NET_OK &&
        (net_has_bursts(n) || !isnan(net_last_change(n)) || net_has_feedback(n)))
        net_warn(diag, NET_NOWHERE,
                 "chains are steady and Poisson, so the model loses its bursts, timed changes and "
                 "feedback");
    net_text_free(&l.name);
    net_text_free(&l.list);
    net_text_free(&l.service);
    net_arena_free(&arena);
    return l.status;
}
