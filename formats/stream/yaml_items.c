#include "yaml_items.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* Nothing nests, so aliases cannot multiply; this bounds many references to one long value. */
#define FREE_EXPANSION ((size_t)16 << 20)
enum { EXPANSION_PER_BYTE = 20, MOST_KEYS = 1000 };

typedef struct anchor {
    fmt_yaml_pair *pairs; /* a value is kept as one pair without a key */
    size_t count;
    bool is_mapping;
} anchor;

typedef struct parser {
    fmt_reader *reader;
    yaml_parser_t yaml;
    yaml_event_t event;
    NET_LIST(fmt_yaml_pair) pairs;
    net_arena item_arena;
    net_names anchor_names;
    NET_LIST(anchor) anchors;
    net_arena anchor_arena;
    size_t expanded;
} parser;

static int supply(void *data, unsigned char *buffer, size_t size, size_t *count)
{
    fmt_input *input = data;
    *count = fmt_input_text(input, (char *)buffer, size);
    return fmt_input_status(input) == NET_OK;
}

static size_t line_of(const parser *p)
{
    return p->event.start_mark.line + 1;
}

static bool refuse(parser *p, const char *cause)
{
    fmt_abandon(p->reader, line_of(p), "%s", cause);
    return false;
}

static bool advance(parser *p)
{
    yaml_event_delete(&p->event);
    fmt_input_progress(p->reader->input);
    if (yaml_parser_parse(&p->yaml, &p->event))
        return true;
    if (fmt_need(p->reader, p->yaml.error != YAML_MEMORY_ERROR))
        fmt_abandon(p->reader, p->yaml.problem_mark.line + 1, "bad YAML: %s%s%s",
                    p->yaml.problem ? p->yaml.problem : "unreadable", p->yaml.context ? " " : "",
                    p->yaml.context ? p->yaml.context : "");
    return false;
}

static char *copy_text(parser *p, net_arena *arena, const char *text)
{
    char *copy = net_arena_copy(arena, text ? text : "");
    fmt_need(p->reader, copy != NULL);
    return copy;
}

static bool copy_pair(parser *p, net_arena *arena, fmt_yaml_pair *copy, const fmt_yaml_pair *pair)
{
    *copy = (fmt_yaml_pair){copy_text(p, arena, pair->key), copy_text(p, arena, pair->value),
                            pair->is_list, pair->line};
    return copy->key && copy->value;
}

static bool remember(parser *p, const char *name, anchor value)
{
    if (!*name)
        return true;
    const net_id id = net_names_add(&p->anchor_names, name);
    anchor kept = {net_arena_bytes(&p->anchor_arena, value.count * sizeof *value.pairs),
                   value.count, value.is_mapping};
    if (!fmt_need(p->reader, id != NET_NONE && kept.pairs &&
                                 (id < p->anchors.count || NET_PUSH(p->anchors, kept))))
        return false;
    p->anchors.items[id] = kept;
    for (size_t i = 0; i < value.count; i++)
        if (!copy_pair(p, &p->anchor_arena, &kept.pairs[i], &value.pairs[i]))
            return false;
    return true;
}

static const anchor *recall(parser *p, bool mapping)
{
    const net_id id = net_names_find(&p->anchor_names, (const char *)p->event.data.alias.anchor);
    if (id == NET_NONE || p->anchors.items[id].is_mapping != mapping) {
        refuse(p, mapping ? "the alias does not name an earlier mapping"
                          : "the alias does not name an earlier value or list");
        return NULL;
    }
    const anchor *found = &p->anchors.items[id];
    for (size_t i = 0; i < found->count; i++)
        p->expanded += strlen(found->pairs[i].key) + strlen(found->pairs[i].value) + 1;
    if (p->expanded <= FREE_EXPANSION + EXPANSION_PER_BYTE * p->event.start_mark.index)
        return found;
    refuse(p, "aliases expand to more than 16 MiB plus 20 times the file, which is the limit");
    return NULL;
}

/* A scalar, or an alias of a scalar or list. */
static bool take_simple(parser *p, fmt_yaml_pair *pair)
{
    if (p->event.type == YAML_ALIAS_EVENT) {
        const anchor *found = recall(p, false);
        pair->value = found ? copy_text(p, &p->item_arena, found->pairs->value) : NULL;
        pair->is_list = found && found->pairs->is_list;
        return pair->value != NULL;
    }
    if (p->event.type != YAML_SCALAR_EVENT)
        return refuse(
            p, "a record's values are words, numbers or lists of names; nothing nests deeper");
    const char *text = (const char *)p->event.data.scalar.value;
    if (strlen(text) != p->event.data.scalar.length)
        return refuse(p, "the text holds a null character");
    const char *name = (const char *)p->event.data.scalar.anchor;
    pair->value = copy_text(p, &p->item_arena, text);
    return pair->value && remember(p, name ? name : "", (anchor){pair, 1, false});
}

static bool take_list(parser *p, fmt_yaml_pair *pair)
{
    const char *name =
        copy_text(p, &p->item_arena, (const char *)p->event.data.sequence_start.anchor);
    net_text list = {0};
    bool ok = name != NULL;
    while (ok && (ok = advance(p)) && p->event.type != YAML_SEQUENCE_END_EVENT) {
        fmt_yaml_pair item = {0};
        ok = take_simple(p, &item) && (!item.is_list || refuse(p, "a list cannot hold a list")) &&
             (*item.value || refuse(p, "the list has an empty item"));
        if (ok)
            net_list_add(&list, item.value);
    }
    pair->is_list = true;
    pair->value = copy_text(p, &p->item_arena, net_text_string(&list));
    ok = ok && pair->value && fmt_need(p->reader, !list.failed) &&
         remember(p, name, (anchor){pair, 1, false});
    net_text_free(&list);
    return ok;
}

/* A record's own keys come before those that it merges. */
static bool merge(parser *p, anchor from)
{
    for (size_t i = 0; i < from.count; i++) {
        size_t own = 0;
        while (own < p->pairs.count && strcmp(p->pairs.items[own].key, from.pairs[i].key) != 0)
            own++;
        fmt_yaml_pair pair;
        if (own == p->pairs.count && !(copy_pair(p, &p->item_arena, &pair, &from.pairs[i]) &&
                                       fmt_need(p->reader, NET_PUSH(p->pairs, pair))))
            return false;
    }
    return true;
}

static bool take_pair(parser *p, anchor *merged)
{
    if (p->event.type != YAML_SCALAR_EVENT)
        return refuse(p, "a key must be a word");
    if (p->pairs.count >= MOST_KEYS)
        return refuse(p, "the record has more than 1000 keys, which is the limit");
    fmt_yaml_pair pair = {
        .key = copy_text(p, &p->item_arena, (const char *)p->event.data.scalar.value),
        .line = line_of(p)};
    if (!pair.key || !advance(p))
        return false;
    if (strcmp(pair.key, "<<") != 0)
        return (p->event.type == YAML_SEQUENCE_START_EVENT ? take_list(p, &pair)
                                                           : take_simple(p, &pair)) &&
               fmt_need(p->reader, NET_PUSH(p->pairs, pair));
    if (p->event.type != YAML_ALIAS_EVENT || merged->is_mapping)
        return refuse(p, "\"<<\" takes one alias of an earlier record");
    const anchor *found = recall(p, true);
    if (found)
        *merged = *found;
    return found != NULL;
}

static bool take_mapping(parser *p)
{
    net_arena_free(&p->item_arena);
    p->pairs.count = 0;
    if (p->event.type == YAML_ALIAS_EVENT) {
        const anchor *found = recall(p, true);
        return found && merge(p, *found);
    }
    if (p->event.type != YAML_MAPPING_START_EVENT)
        return refuse(p, "expected a record, such as \"- {kind: node, name: A}\"");
    const char *name =
        copy_text(p, &p->item_arena, (const char *)p->event.data.mapping_start.anchor);
    anchor merged = {0};
    bool ok = name != NULL;
    while (ok && (ok = advance(p)) && p->event.type != YAML_MAPPING_END_EVENT)
        ok = take_pair(p, &merged);
    return ok && merge(p, merged) &&
           remember(p, name, (anchor){p->pairs.items, p->pairs.count, true});
}

static bool take_document(parser *p, void (*take)(fmt_reader *, fmt_yaml_item *))
{
    if (p->event.type == YAML_SCALAR_EVENT && p->event.data.scalar.length == 0)
        return true;
    if (p->event.type != YAML_SEQUENCE_START_EVENT)
        return refuse(p,
                      "a model in YAML is a list of records, such as \"- {kind: node, name: A}\"");
    while (fmt_reading(p->reader) && advance(p)) {
        const size_t line = line_of(p);
        if (p->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        if (!take_mapping(p))
            break;
        take(p->reader, &(fmt_yaml_item){p->pairs.items, p->pairs.count, line});
    }
    return false;
}

void fmt_yaml_read_items(fmt_reader *reader, void (*take)(fmt_reader *reader, fmt_yaml_item *item))
{
    parser p = {.reader = reader};
    if (!fmt_need(reader, yaml_parser_initialize(&p.yaml)))
        return;
    yaml_parser_set_encoding(&p.yaml, YAML_UTF8_ENCODING);
    yaml_parser_set_input(&p.yaml, supply, reader->input);
    while (advance(&p) && p.event.type != YAML_STREAM_END_EVENT)
        if (p.event.type == YAML_DOCUMENT_START_EVENT && !(advance(&p) && take_document(&p, take)))
            break;
    yaml_event_delete(&p.event);
    yaml_parser_delete(&p.yaml);
    free(p.pairs.items);
    free(p.anchors.items);
    net_names_free(&p.anchor_names);
    net_arena_free(&p.item_arena);
    net_arena_free(&p.anchor_arena);
}
