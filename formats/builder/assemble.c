/* Turns a file's elements into records: names, ends and directions. */
#include <string.h>

#include "positions.h"

/* Writes the element's fields, with `changes` over them, in the schema's order. A change to NULL
 * removes its key. */
static void emit(fmt_import *import, net_kind kind, const char *name, const fmt_element *e,
                 const net_field *changes, size_t change_count)
{
    const net_kind_spec *info = net_kind_info(kind);
    net_field fields[NET_KEY_COUNT];
    net_record record = {kind, 0, name, fields, fmt_at_line(import->reader, e->line), NULL};
    for (size_t k = 0; k < info->key_count; k++) {
        net_field field = {info->keys[k].key, fmt_element_text(e, info->keys[k].key)};
        for (size_t i = 0; i < change_count; i++)
            field.text = changes[i].key == field.key ? changes[i].text : field.text;
        if (field.text)
            fields[record.field_count++] = field;
    }
    fmt_emit_merging(import->reader, &record);
}

/* Which of the elements' names stand more than once. */
static bool *find_repeats(fmt_import *import, const fmt_elements *list, net_names *names)
{
    bool *repeated = NET_NEW(&import->arena, bool, list->count);
    for (size_t i = 0; repeated && i < list->count; i++) {
        const size_t known = names->list.count;
        const net_id id = list->items[i].name ? net_names_add(names, list->items[i].name) : 0;
        if (id == NET_NONE)
            repeated = NULL;
        else if (list->items[i].name && id < known)
            repeated[id] = true;
    }
    fmt_need(import->reader, repeated != NULL);
    return repeated;
}

/* Numbers the name until neither this file nor the model has it, and claims it. */
static const char *claim(fmt_import *import, net_kind kind, net_text *name, net_names *taken)
{
    const size_t length = name->length;
    /* Each stem remembers its last number, so that a million repeats do not each count from 2. */
    const net_id stem = name->failed ? NET_NONE : net_names_add(&import->stems, name->data);
    if (stem == NET_NONE ||
        (stem == import->stem_counts.count && !NET_PUSH(import->stem_counts, 1))) {
        fmt_need(import->reader, false);
        return "";
    }
    while (!name->failed && (net_names_find(taken, name->data) != NET_NONE ||
                             net_model_find(import->reader->base, kind, name->data) != NET_NONE)) {
        net_text_truncate(name, length);
        net_text_printf(name, "~%zu", ++import->stem_counts.items[stem]);
    }
    const net_id id = name->failed ? NET_NONE : net_names_add(taken, name->data);
    const char *copy = id == NET_NONE ? NULL : net_arena_copy(&import->arena, name->data);
    return fmt_need(import->reader, copy != NULL) ? copy : "";
}

/* A repeated label names none of its nodes, so that traffic for it is an error and not a guess. */
static void name_nodes(fmt_import *import, fmt_elements *nodes)
{
    for (size_t i = 0; i < nodes->count; i++)
        nodes->items[i].name = nodes->items[i].name ? nodes->items[i].name : nodes->items[i].id;
    net_names names = {0};
    net_text name = {0};
    const bool *repeated = find_repeats(import, nodes, &names);
    for (fmt_element *e = nodes->items;
         repeated && e < NET_END(*nodes) && fmt_reading(import->reader); e++) {
        if (e->name && e->id && repeated[net_names_find(&names, e->name)]) {
            net_text_truncate(&name, 0);
            net_text_printf(&name, "%s~%s", e->name, e->id);
            e->name = claim(import, NET_NODE, &name, &names);
            import->tally.renamed++;
        }
        const char *id = e->id ? e->id : e->name;
        if (!id)
            fmt_fault(import->reader, e->line, "the node has no name");
        else if (net_names_find(&import->ids, id) == NET_NONE)
            fmt_need(import->reader, net_names_add(&import->ids, id) != NET_NONE &&
                                         NET_PUSH(import->names_by_id, e->name));
        else if (e->id)
            fmt_fault(import->reader, e->line, "two nodes have the id \"%s\"", id);
    }
    net_text_free(&name);
    net_names_free(&names);
}

static void emit_nodes(fmt_import *import, const fmt_elements *nodes)
{
    const fmt_placing placing = fmt_judge_positions(import, nodes);
    for (size_t i = 0; i < nodes->count && fmt_reading(import->reader); i++) {
        const fmt_element *e = &nodes->items[i];
        net_field place[FMT_POSITION_KEYS];
        import->tally.unplaced += !fmt_position(import, e, placing, place);
        if (e->name)
            emit(import, NET_NODE, e->name, e, place, NET_COUNT(place));
    }
    import->tally.nodes = nodes->count;
}

/* An end by name, as in a table, comes before one by the file's id. NULL after a fault. */
static const char *find_end(fmt_import *import, net_kind kind, const fmt_element *e, net_key key)
{
    const char *name = fmt_element_text(e, key);
    const char *id = key == NET_KEY_FROM ? e->source : e->target;
    const net_id own = name || !id ? NET_NONE : net_names_find(&import->ids, id);
    if (own != NET_NONE)
        return import->names_by_id.items[own];
    if (!name && (!id || !import->ends_by_name)) {
        fmt_fault(import->reader, e->line,
                  id ? "the %s refers to node \"%s\", which the file does not have"
                     : "the %s has no \"%s\" node",
                  net_kind_name(kind), id ? id : net_key_name(key));
        return NULL;
    }
    name = name ? name : id;
    if (kind == NET_LINK || !net_model_count(import->reader->base, NET_NODE))
        fmt_imply(import->reader, NET_NODE, name, e->line, kind != NET_LINK);
    return name;
}

/* Where nothing says, links that all stand once in each direction are those directions. */
static fmt_link_rule choose_link_rule(fmt_import *import, const fmt_direction *directions,
                                      size_t count)
{
    size_t paired = 0;
    size_t unstated = 0;
    for (size_t i = 0; i < count; i++) {
        unstated += directions[i].from != directions[i].to;
        paired += directions[i].pair != NET_NONE;
    }
    if (2 * paired <= unstated) {
        if (paired)
            fmt_import_assume(
                import,
                "%zu links listed in both directions taken as parallel two-way links (see --links)",
                paired);
        return FMT_TWO_WAY;
    }
    if (paired == unstated)
        fmt_import_assume(
            import,
            "every link is listed in both directions, so each is taken as one-way (see --links)");
    else
        fmt_abandon(
            import->reader, 0,
            "%zu of the %zu links are listed in both directions, so it is unclear what a row "
            "is; say --links one-way or --links two-way",
            paired, unstated);
    return FMT_ONE_WAY;
}

static bool is_directed(const fmt_element *link, fmt_link_rule rule)
{
    const char *stated = fmt_element_text(link, NET_KEY_DIRECTED);
    return stated ? strcmp(stated, "true") == 0 : rule == FMT_ONE_WAY;
}

/* Leaves each link's ends, as names, in `source` and `target`, and as numbers in `directions`. */
static void find_link_ends(fmt_import *import, fmt_elements *links, fmt_direction *directions,
                           net_names *ends)
{
    for (size_t i = 0; i < links->count && fmt_reading(import->reader); i++) {
        fmt_element *e = &links->items[i];
        e->source = find_end(import, NET_LINK, e, NET_KEY_FROM);
        e->target = find_end(import, NET_LINK, e, NET_KEY_TO);
        directions[i] =
            (fmt_direction){NET_NONE, NET_NONE, e->id ? net_hash(e->id, 0) : 0, NET_NONE};
        if (!e->source || !e->target)
            continue;
        directions[i].from = net_names_add(ends, e->source);
        directions[i].to = net_names_add(ends, e->target);
        fmt_need(import->reader, directions[i].from != NET_NONE && directions[i].to != NET_NONE);
        for (uint32_t f = 0; !e->id && f < e->field_count; f++)
            if (e->fields[f].key == NET_KEY_CAPACITY || e->fields[f].key == NET_KEY_DELAY)
                directions[i].likeness += net_hash(e->fields[f].text, e->fields[f].key);
    }
}

static void name_links(fmt_import *import, fmt_elements *links)
{
    net_names names = {0};
    net_text name = {0};
    const bool *repeated = find_repeats(import, links, &names);
    for (size_t i = 0; repeated && i < links->count && fmt_reading(import->reader); i++) {
        fmt_element *e = &links->items[i];
        if (!e->source || !e->target || (e->name && !repeated[net_names_find(&names, e->name)]))
            continue;
        net_text_truncate(&name, 0);
        net_text_printf(&name, "%s-%s%s%s", e->source, e->target, e->name ? ":" : "",
                        e->name ? e->name : "");
        e->name = claim(import, NET_LINK, &name, &names);
    }
    net_text_free(&name);
    net_names_free(&names);
}

static void emit_links(fmt_import *import, fmt_elements *links, fmt_direction *directions)
{
    fmt_reader *reader = import->reader;
    bool states_directions = import->ours;
    bool states_pairs = import->ours;
    for (size_t i = 0; i < links->count; i++) {
        states_directions |= fmt_element_text(&links->items[i], NET_KEY_DIRECTED) != NULL;
        states_pairs |= fmt_element_text(&links->items[i], NET_KEY_PAIR) != NULL;
    }
    fmt_link_rule rule = import->links ? import->links : reader->options->links;
    if (!rule && !states_directions &&
        fmt_need(reader, fmt_pair_directions(directions, links->count)))
        rule = choose_link_rule(import, directions, links->count);
    for (size_t i = 0; i < links->count; i++)
        if (states_pairs || !is_directed(&links->items[i], rule))
            directions[i].from = NET_NONE;
    fmt_need(reader, fmt_pair_directions(directions, links->count));
    for (size_t i = 0; i < links->count && fmt_reading(reader); i++) {
        const fmt_element *e = &links->items[i];
        const net_id pair = directions[i].pair;
        const net_field changes[] = {{NET_KEY_FROM, e->source},
                                     {NET_KEY_TO, e->target},
                                     {NET_KEY_DIRECTED, is_directed(e, rule) ? "true" : NULL},
                                     {NET_KEY_PAIR, pair == NET_NONE
                                                        ? fmt_element_text(e, NET_KEY_PAIR)
                                                        : links->items[pair].name}};
        if (e->source && e->target)
            emit(import, NET_LINK, e->name, e, changes, NET_COUNT(changes));
        import->tally.without_capacity += !fmt_element_text(e, NET_KEY_CAPACITY);
    }
    import->tally.links = links->count;
}

void fmt_emit_topology(fmt_import *import)
{
    fmt_elements *nodes = &import->held[0];
    fmt_elements *links = &import->held[NET_LINK - NET_NODE];
    name_nodes(import, nodes);
    emit_nodes(import, nodes);
    net_names ends = {0};
    for (size_t i = 0; i < import->names_by_id.count; i++)
        fmt_need(import->reader, net_names_add(&ends, import->names_by_id.items[i]) != NET_NONE);
    fmt_direction *directions = NET_NEW(&import->arena, fmt_direction, links->count);
    if (fmt_need(import->reader, directions != NULL))
        find_link_ends(import, links, directions, &ends);
    name_links(import, links);
    if (fmt_reading(import->reader))
        fmt_observe_shape(import, directions, links->count, &ends);
    if (fmt_reading(import->reader))
        emit_links(import, links, directions);
    net_names_free(&ends);
}

/* A name that this file has used already is numbered, so that no traffic is merged away. One from
 * another file is left to be a repeat or a conflict. */
static void name_demand(fmt_import *import, const fmt_element *e, const char *from, const char *to,
                        net_text *name)
{
    const fmt_reader *reader = import->reader;
    net_text_truncate(name, 0);
    net_text_add(name, e->name ? e->name : from);
    if (!e->name) {
        net_text_char(name, '>');
        net_text_add(name, to);
    }
    if (fmt_in_case(reader)) {
        const bool replaces = e->name || reader->replaces_demands;
        if (!replaces || net_names_find(&import->case_names, net_text_string(name)) != NET_NONE)
            claim(import, NET_DEMAND, name, &import->case_names);
        else
            fmt_need(import->reader,
                     net_names_add(&import->case_names, net_text_string(name)) != NET_NONE);
        return;
    }
    const net_id id = net_model_find(reader->base, NET_DEMAND, net_text_string(name));
    if (id != NET_NONE && (id >= import->first_demand || (!e->name && !import->one_matrix))) {
        import->tally.repeated_demands += !e->name;
        net_model_unused_name(reader->base, NET_DEMAND, name);
    }
}

void fmt_emit_demand(fmt_import *import, const fmt_element *demand)
{
    if (!import->tally.demands)
        import->first_demand = net_model_count(import->reader->base, NET_DEMAND);
    const net_field ends[] = {{NET_KEY_FROM, find_end(import, NET_DEMAND, demand, NET_KEY_FROM)},
                              {NET_KEY_TO, find_end(import, NET_DEMAND, demand, NET_KEY_TO)}};
    if (!ends[0].text || !ends[1].text)
        return;
    const char *class_name = fmt_element_text(demand, NET_KEY_CLASS);
    if (class_name)
        fmt_imply(import->reader, NET_CLASS, class_name, demand->line, false);
    net_text *name = &import->scratch[NET_KEY_COUNT];
    name_demand(import, demand, ends[0].text, ends[1].text, name);
    if (fmt_need(import->reader, !name->failed))
        emit(import, NET_DEMAND, name->data, demand, ends, NET_COUNT(ends));
    import->tally.demands++;
    import->tally.local += strcmp(ends[0].text, ends[1].text) == 0;
}
