#include "pinned.h"

#include <string.h>

typedef struct walk {
    const net_network *network;
    const net_record *record;
    net_diag *diag;
    net_id at;
    bool nodes_first; /* a name that is both a node and a link means the node */
} walk;

static net_id step_to_node(const walk *w, net_id node)
{
    const net_network *n = w->network;
    net_id found = NET_NONE;
    for (uint32_t i = n->arcs_out.start[w->at]; i < n->arcs_out.start[w->at + 1]; i++) {
        const net_id arc = n->arcs_out.items[i];
        if (n->arcs[arc].to != node || node == w->at)
            continue;
        if (found != NET_NONE) {
            net_record_error(w->diag, w->record, NET_KEY_ROUTE,
                             "route: links \"%s\" and \"%s\" both lead from \"%s\" to \"%s\"; name "
                             "the link in place of the node",
                             net_arc_link(n, found)->name, net_arc_link(n, arc)->name,
                             n->nodes[w->at].name, n->nodes[node].name);
            return NET_NONE;
        }
        found = arc;
    }
    if (found == NET_NONE)
        net_record_error(w->diag, w->record, NET_KEY_ROUTE,
                         "route: there is no link from \"%s\" to \"%s\"", n->nodes[w->at].name,
                         n->nodes[node].name);
    return found;
}

static net_id arc_leaving(const walk *w, const net_link *link)
{
    for (net_id arc = link->first_arc; arc < link->first_arc + link->arc_count; arc++)
        if (w->network->arcs[arc].from == w->at && link->from != link->to)
            return arc;
    return NET_NONE;
}

/* Where links and nodes are both numbered, a first link may have its node's name. As nodes, the
 * list would have to end with the last one's. */
static bool is_all_links(walk w, const char *list, net_id end, bool *failed)
{
    const net_network *n = w.network;
    net_text item = {0};
    while (w.at != NET_NONE && net_list_next(&list, &item)) {
        const net_id link = net_model_find(n->model, NET_LINK, net_text_string(&item));
        const net_id arc = link == NET_NONE ? NET_NONE : arc_leaving(&w, &n->links[link]);
        w.at = arc == NET_NONE ? NET_NONE : n->arcs[arc].to;
    }
    const bool links = w.at == end && strcmp(net_text_string(&item), n->nodes[end].name) != 0;
    *failed |= item.failed;
    net_text_free(&item);
    return links;
}

static net_id step_over_link(const walk *w, const net_link *link)
{
    if (arc_leaving(w, link) != NET_NONE)
        return arc_leaving(w, link);
    net_record_error(w->diag, w->record, NET_KEY_ROUTE,
                     "route: link \"%s\" does not lead away from \"%s\"", link->name,
                     w->network->nodes[w->at].name);
    return NET_NONE;
}

static net_id step(const walk *w, const char *name)
{
    const net_model *model = w->network->model;
    const net_id node = net_model_find(model, NET_NODE, name);
    const net_id link = net_model_find(model, NET_LINK, name);
    if (node != NET_NONE && (link == NET_NONE || w->nodes_first))
        return step_to_node(w, node);
    if (link != NET_NONE)
        return step_over_link(w, &w->network->links[link]);
    net_hint hint = net_model_hint(model, NET_NODE, name);
    if (!*hint.text)
        hint = net_model_hint(model, NET_LINK, name);
    if (!*hint.text && strchr(name, ','))
        hint = (net_hint){"; quotes make one name of all that they hold"};
    net_record_error(w->diag, w->record, NET_KEY_ROUTE, "route: unknown node or link \"%s\"%s",
                     name, hint.text);
    return NET_NONE;
}

void neti_pin_route(net_network *network, net_demand *demand, const net_record *record,
                    net_diag *diag)
{
    const char *list = net_record_text(record, NET_KEY_ROUTE);
    net_id *arcs = net_arena_bytes(&network->arena, net_list_count(list) * sizeof *arcs);
    if (!arcs)
        return;

    walk w = {network, record, diag, demand->from, false};
    net_text item = {0};
    uint32_t length = 0;
    for (bool first = true; w.at != NET_NONE && net_list_next(&list, &item); first = false) {
        if (first && strcmp(net_text_string(&item), network->nodes[w.at].name) == 0 &&
            !is_all_links(w, net_record_text(record, NET_KEY_ROUTE), demand->to,
                          &network->arena.failed)) {
            w.nodes_first = true;
            continue;
        }
        const net_id arc = step(&w, net_text_string(&item));
        arcs[length++] = arc;
        w.at = arc == NET_NONE ? NET_NONE : network->arcs[arc].to;
    }
    network->arena.failed |= item.failed;
    net_text_free(&item);

    if (w.at != NET_NONE && w.at != demand->to)
        net_record_error(diag, record, NET_KEY_ROUTE, "route: it ends at \"%s\", not at \"%s\"",
                         network->nodes[w.at].name, network->nodes[demand->to].name);
    else if (w.at != NET_NONE && length && demand->from == demand->to)
        net_record_error(diag, record, NET_KEY_ROUTE,
                         "route: a demand from a node to itself uses no link");
    else if (w.at != NET_NONE && length) {
        demand->route = arcs;
        demand->route_length = length;
    }
}
