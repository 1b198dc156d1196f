/* Reads records from YAML mappings. The keys of a mapping may come in any order, since YAML tools
 * sort them. */
#include <string.h>

#include "stream.h"
#include "yaml_items.h"

/* The key that says what a mapping is. The first three are in the order of net_verb. */
typedef enum role { ROLE_KIND, ROLE_SET, ROLE_DROP, ROLE_BEGIN, ROLE_END, ROLE_INCLUDE } role;
#define ROLES "kind|set|drop|begin|end|include"

bool fmt_is_yaml(const char *head)
{
    for (head += strspn(head, " \t\n"); *head == '#'; head += strspn(head, " \t\n"))
        head += strcspn(head, "\n");
    const size_t word = strcspn(head, " \t\n,;=\"");
    return strncmp(head, "---", 3) == 0 || strncmp(head, "%YAML", 5) == 0 || *head == '[' ||
           (word == 1 && *head == '-' && strchr(" \n", head[1])) ||
           (word > 1 && head[word - 1] == ':' && strchr(" \n", head[word]));
}

static const fmt_yaml_pair *find_pair(const fmt_yaml_item *item, const char *key)
{
    for (size_t i = 0; i < item->count; i++)
        if (strcmp(item->pairs[i].key, key) == 0)
            return &item->pairs[i];
    return NULL;
}

/* A list may also be written as one text, "A, B, C". */
static void split_at_commas(char *text, bool has_brackets)
{
    int depth = 0;
    char *out = text;
    for (const char *at = text; *at; at++) {
        depth += has_brackets ? net_bracket(*at) : 0;
        if (*at == ',' && depth <= 0) {
            while (out > text && out[-1] == ' ')
                out--;
            at += strspn(at + 1, " ");
            *out++ = NET_LIST_SEPARATOR;
        } else {
            *out++ = *at;
        }
    }
    *out = '\0';
}

static void take_field(fmt_reader *reader, net_verb verb, fmt_yaml_pair *pair, net_draft *draft)
{
    net_record at_pair = draft->record;
    at_pair.origin.line = pair->line;
    if (strchr(pair->key, ')')) {
        fmt_fault(reader, pair->line, "within { } a value that holds a comma needs quotes");
        return;
    }
    const net_key_spec *spec = fmt_find_key(&at_pair, verb, pair->key, reader->diag);
    if (spec && pair->is_list && spec->type != NET_TYPE_LIST) {
        net_record_error(reader->diag, &at_pair, NET_KEY_COUNT,
                         "\"%s\" takes one value, not a list", pair->key);
        spec = NULL;
    }
    if (!spec) {
        reader->status = net_worse(reader->status, NET_INVALID);
        return;
    }
    if (spec->type == NET_TYPE_LIST && !pair->is_list)
        split_at_commas(pair->value, spec->scoped);
    net_draft_text(draft, spec->key, pair->value);
}

static void take_record(fmt_reader *reader, fmt_yaml_item *item, net_verb verb,
                        const fmt_yaml_pair *lead)
{
    const net_origin origin = fmt_at_line(reader, item->line);
    const net_kind kind = fmt_find_kind(lead->value, origin, reader->diag);
    const fmt_yaml_pair *name = find_pair(item, "name");
    if (kind == NET_KIND_COUNT) {
        reader->status = net_worse(reader->status, NET_INVALID);
    } else if (!name) {
        fmt_fault(reader, item->line, "the %s needs a name", lead->value);
    } else {
        net_draft draft;
        net_draft_start(&draft, kind, name->value, origin);
        for (fmt_yaml_pair *pair = item->pairs; pair < item->pairs + item->count; pair++)
            if (pair != lead && pair != name)
                take_field(reader, verb, pair, &draft);
        fmt_emit(reader, verb, &draft.record);
    }
}

static void take_item(fmt_reader *reader, fmt_yaml_item *item)
{
    const fmt_yaml_pair *lead = NULL;
    net_id found = NET_NONE;
    for (size_t i = 0; i < item->count; i++)
        if (net_choice_find(ROLES, item->pairs[i].key) < found) {
            lead = &item->pairs[i];
            found = net_choice_find(ROLES, lead->key);
        }
    const fmt_yaml_pair *version = found == ROLE_BEGIN ? find_pair(item, "version") : NULL;
    if (!lead)
        fmt_fault(reader, item->line, "the record needs a kind, as in \"- {kind: node, name: A}\"");
    else if (found <= ROLE_DROP)
        take_record(reader, item, (net_verb)found, lead);
    else if (item->count > (version ? 2 : 1))
        fmt_fault(reader, item->line, "\"%s\" takes no other keys", lead->key);
    else if (found == ROLE_BEGIN)
        fmt_begin(reader, item->line, lead->value, version ? version->value : NULL);
    else if (found == ROLE_END)
        fmt_end(reader, item->line, *lead->value ? lead->value : NULL);
    else
        fmt_include(reader, item->line, lead->value);
}

void fmt_read_yaml(fmt_reader *reader)
{
    fmt_yaml_read_items(reader, take_item);
}
