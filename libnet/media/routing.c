/* Where multimedia traffic enters and goes, and the paths that are asked about. */
#include "channels.h"
#include "libnet/model/weighted.h"

enum { NEIGHBOUR = 1, NAMED = 2 };

typedef struct expansion {
    const net_network *network;
    net_decoder *decoder;
    uint8_t *marks; /* by node */
} expansion;

/* Marks where a message can go from `here`, or where it can enter if that is NET_NONE. */
static void mark_neighbours(const expansion *x, net_id here)
{
    const net_network *n = x->network;
    const bool anywhere = here == NET_NONE || !n->link_count;
    for (net_id i = 0; i < n->node_count; i++)
        x->marks[i] = anywhere && i != here && !n->nodes[i].down ? NEIGHBOUR : 0;
    for (uint32_t i = anywhere ? 0 : n->arcs_out.start[here];
         !anywhere && i < n->arcs_out.start[here + 1]; i++)
        if (net_arc_works(n, n->arcs_out.items[i]))
            x->marks[n->arcs[n->arcs_out.items[i]].to] = NEIGHBOUR;
}

/* Spreads the probability of * equally over the neighbours that are not named. */
static net_branches expand(const expansion *x, const net_record *record, net_key key,
                           net_branches given, net_id here)
{
    const net_network *n = x->network;
    double star = 0;
    size_t others = 0;
    mark_neighbours(x, here);
    for (uint32_t i = 0; i < given.count; i++) {
        const net_branch b = given.items[i];
        if (b.to == NET_NONE) {
            star += b.probability;
            continue;
        }
        if (b.probability > 0 && n->nodes[b.to].down)
            net_record_error(x->decoder->diag, record, key, "%s: node \"%s\" is down",
                             net_key_name(key), n->nodes[b.to].name);
        else if (b.probability > 0 && b.to != here && !(x->marks[b.to] & NEIGHBOUR))
            net_record_error(x->decoder->diag, record, key,
                             "next: no working link leads from \"%s\" to \"%s\"",
                             n->nodes[here].name, n->nodes[b.to].name);
        x->marks[b.to] |= NAMED;
    }
    for (net_id i = 0; star > 0 && i < n->node_count; i++)
        others += x->marks[i] == NEIGHBOUR;
    if (star > 0 && !others && n->node_count)
        net_record_error(x->decoder->diag, record, key, "%s: * stands for no node%s%s%s",
                         net_key_name(key), here == NET_NONE ? "" : " at \"",
                         here == NET_NONE ? "" : n->nodes[here].name, here == NET_NONE ? "" : "\"");
    net_branches all = {
        net_arena_bytes(x->decoder->arena, (given.count + others + 1) * sizeof(net_branch)), 0,
        given.rest};
    for (uint32_t i = 0; all.items && i < given.count; i++)
        if (given.items[i].to != NET_NONE && given.items[i].probability > 0)
            all.items[all.count++] = given.items[i];
    for (net_id i = 0; all.items && others && i < n->node_count; i++)
        if (x->marks[i] == NEIGHBOUR)
            all.items[all.count++] = (net_branch){i, star / (double)others};
    return all;
}

static net_branches read_nodes(net_decoder *d, const net_record *record, net_key key, double exit)
{
    neti_weighted w = neti_read_weighted(d, record, key, NET_NODE, NET_RATIO);
    neti_make_probabilities(d, record, key, &w, exit, false);
    return w.list;
}

void neti_read_routing(net_media *media, net_decoder *decoder)
{
    net_media *m = media;
    const net_model *model = decoder->model;
    const size_t rules = net_model_count(model, NET_FORWARD);
    const expansion x = {m->network, decoder, NET_NEW(&m->arena, uint8_t, m->network->node_count)};
    net_branches *given = NET_NEW(&m->arena, net_branches, rules);
    neti_apply_rules(m, decoder, NET_FORWARD);
    for (size_t r = 0; !m->arena.failed && r < rules; r++) {
        const net_record *record = net_model_record(model, NET_FORWARD, r);
        given[r] = read_nodes(decoder, record, NET_KEY_NEXT,
                              net_decode(decoder, record)[NET_KEY_EXIT].number);
    }
    for (net_id t = 0; !m->arena.failed && t < m->traffic_count; t++) {
        const net_record *record = net_model_record(model, NET_TRAFFIC, t);
        const net_branches enter = expand(&x, record, NET_KEY_ENTER,
                                          read_nodes(decoder, record, NET_KEY_ENTER, 0), NET_NONE);
        m->traffics[t].enter = enter;
        for (uint32_t i = 0; i < enter.count; i++)
            net_channel_at(m, t, enter.items[i].to)->entering += enter.items[i].probability;
        for (net_id n = 0; n < m->network->node_count; n++) {
            net_channel *c = net_channel_at(m, t, n);
            c->next.rest = 1;
            if (c->forward && !m->network->nodes[n].down)
                c->next = expand(&x, c->forward, NET_KEY_NEXT,
                                 given[net_model_find(model, NET_FORWARD, c->forward->name)], n);
        }
    }
}

double neti_path_probability(const net_media *media, const net_media_path *path, net_id traffic,
                             uint32_t *broken)
{
    double product = 1;
    for (uint32_t hop = 0; hop + 1 < path->route.count; hop++) {
        const net_branches *next = &net_channel_at(media, traffic, path->route.items[hop].to)->next;
        double probability = 0;
        for (uint32_t i = 0; i < next->count; i++)
            if (next->items[i].to == path->route.items[hop + 1].to)
                probability += next->items[i].probability;
        *broken = hop;
        if (probability == 0)
            return 0;
        product *= probability;
    }
    return product;
}

/* A type that is named must be able to take the path; of those that a pattern matches, one must. */
static void check_path(const net_media *m, const net_record *record, net_media_path *path,
                       const uint8_t *closeness, net_diag *diag)
{
    net_id stopped = NET_NONE;
    uint32_t hop = 0;
    bool taken = false;
    for (net_id t = 0; t < m->traffic_count; t++) {
        uint32_t broken = 0;
        path->wanted[t] = closeness[t] && neti_path_probability(m, path, t, &broken) > 0;
        taken |= path->wanted[t];
        if (closeness[t] && !path->wanted[t] &&
            (stopped == NET_NONE || closeness[t] > closeness[stopped])) {
            stopped = t;
            hop = broken;
        }
    }
    if (stopped != NET_NONE && (!taken || closeness[stopped] == NETI_BY_NAME))
        net_record_error(diag, record, NET_KEY_ROUTE,
                         "route: node \"%s\" never forwards traffic \"%s\" to \"%s\"",
                         m->network->nodes[path->route.items[hop].to].name,
                         m->traffics[stopped].name,
                         m->network->nodes[path->route.items[hop + 1].to].name);
}

void neti_read_paths(net_media *media, net_decoder *decoder)
{
    net_media *m = media;
    uint8_t *closeness = NET_NEW(&m->arena, uint8_t, m->traffic_count);
    net_id *groups = NET_NEW(&m->arena, net_id, m->path_count);
    for (net_id p = 0; !m->arena.failed && p < m->path_count; p++) {
        const net_record *record = net_model_record(decoder->model, NET_PATH, p);
        const char *group = net_decode(decoder, record)[NET_KEY_GROUP].text;
        net_media_path *path = &m->paths[p];
        group = group ? group : record->name;
        *path = (net_media_path){
            record->name,
            neti_read_weighted(decoder, record, NET_KEY_ROUTE, NET_NODE, NET_RATIO).list,
            NET_NEW(&m->arena, bool, m->traffic_count)};
        groups[p] = net_names_add(&m->groups, group);
        m->arena.failed |= groups[p] == NET_NONE;
        for (uint32_t i = 0; i < path->route.count; i++)
            if (path->route.items[i].to == NET_NONE || !isnan(path->route.items[i].probability)) {
                net_record_error(decoder->diag, record, NET_KEY_ROUTE,
                                 "route: each item must be the name of a node");
                path->route.count = 0;
            }
        neti_match(decoder, record, NET_KEY_TRAFFIC, NET_TRAFFIC, closeness);
        if (!m->arena.failed && path->route.count)
            check_path(m, record, path, closeness, decoder->diag);
    }
    if (!m->arena.failed)
        net_groups_build(&m->group_paths, groups, m->path_count, m->groups.list.count, &m->arena);
}
