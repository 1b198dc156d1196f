#include "record.h"

#include <string.h>
#include <trunkline/results.h>

const char *net_record_text(const net_record *record, net_key key)
{
    for (uint32_t i = 0; i < record->field_count; i++)
        if (record->fields[i].key == key)
            return record->fields[i].text;
    return NULL;
}

const char *net_record_words(const net_record *record, net_key key)
{
    const char *text = net_record_text(record, key);
    return text ? text : "";
}

net_status net_record_error(net_diag *diag, const net_record *record, net_key key,
                            const char *format, ...)
{
    /* A `set` shares the texts that it leaves alone with the record before it. */
    while (key != NET_KEY_COUNT && record->previous &&
           net_record_text(record->previous, key) == net_record_text(record, key))
        record = record->previous;
    net_text cause = {0};
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&cause, format, arguments);
    va_end(arguments);
    net_error(diag, record->origin, "%s \"%s\": %s", net_kind_name(record->kind), record->name,
              net_text_string(&cause));
    diag->arena.failed |= cause.failed;
    net_text_free(&cause);
    return NET_INVALID;
}

bool net_list_next(const char **list, net_text *item)
{
    if (!*list)
        return false;
    const char *end = strchr(*list, NET_LIST_SEPARATOR);
    net_text_truncate(item, 0);
    net_text_bytes(item, *list, end ? (size_t)(end - *list) : strlen(*list));
    *list = end ? end + 1 : NULL;
    return !item->failed;
}

size_t net_list_count(const char *list)
{
    size_t count = list != NULL;
    for (; list && *list; list++)
        count += *list == NET_LIST_SEPARATOR;
    return count;
}

void net_list_add(net_text *list, const char *item)
{
    if (list->length)
        net_text_char(list, NET_LIST_SEPARATOR);
    net_text_add(list, item);
}

void net_draft_start(net_draft *draft, net_kind kind, const char *name, net_origin origin)
{
    draft->record =
        (net_record){.kind = kind, .name = name, .fields = draft->fields, .origin = origin};
}

void net_draft_copy(net_draft *draft, const net_record *record, const char *name)
{
    net_draft_start(draft, record->kind, name, record->origin);
    for (uint32_t i = 0; i < record->field_count; i++)
        net_draft_text(draft, record->fields[i].key, record->fields[i].text);
}

void net_draft_text(net_draft *draft, net_key key, const char *text)
{
    uint32_t at = 0;
    while (at < draft->record.field_count && draft->fields[at].key != key)
        at++;
    draft->fields[at] = (net_field){key, text};
    draft->record.field_count += at == draft->record.field_count;
}

void net_draft_number(net_draft *draft, net_key key, double value)
{
    if (isnan(value))
        return;
    draft->numbers[key] = net_format_exact(value);
    net_draft_text(draft, key, draft->numbers[key].text);
}

static const char *skip_ascii(const char *text)
{
    while (*text >= ' ' && *text <= '~')
        text++;
    return text;
}

static const char *text_fault(const char *text, bool is_list)
{
    for (const char *at = skip_ascii(text); *at; at = skip_ascii(at)) {
        uint32_t code;
        const size_t length = net_utf8_decode(at, &code);
        if (!length)
            return "is not valid UTF-8";
        if (code == NET_LIST_SEPARATOR && is_list) {
            if (at == text || !at[1] || at[1] == NET_LIST_SEPARATOR)
                return "has an empty item";
        } else if (net_is_control(code)) {
            return "holds a tab, a line break or another control character";
        }
        at += length;
    }
    return *text ? NULL : "is empty";
}

net_status net_record_check(const net_record *record, net_verb verb, net_diag *diag)
{
    net_status status = NET_OK;
    const char *fault = text_fault(record->name, false);
    if (fault)
        status = net_record_error(diag, record, NET_KEY_COUNT, "the name %s", fault);
    for (uint32_t i = 0; i < record->field_count; i++) {
        const net_field *field = &record->fields[i];
        const net_key_spec *spec = net_key_info(record->kind, field->key);
        fault = spec ? text_fault(field->text, spec->type == NET_TYPE_LIST) : "is no key of it";
        if (fault && (!spec || *field->text || verb != NET_SET))
            status = net_record_error(diag, record, NET_KEY_COUNT, "\"%s\" %s",
                                      net_key_name(field->key), fault);
    }
    return status;
}

static net_record *allocate(const net_record *like, size_t field_count, net_field **fields,
                            net_arena *arena)
{
    net_record *record = net_arena_bytes(arena, sizeof *record + field_count * sizeof **fields);
    if (!record)
        return NULL;
    *fields = (net_field *)(record + 1);
    *record = *like;
    record->fields = *fields;
    return record;
}

net_record *neti_record_copy(const net_record *record, net_arena *arena)
{
    size_t bytes = strlen(record->name) + 1;
    for (uint32_t i = 0; i < record->field_count; i++)
        bytes += strlen(record->fields[i].text) + 1;
    net_field *fields = NULL;
    net_record *copy = allocate(record, record->field_count, &fields, arena);
    char *text = net_arena_bytes(arena, bytes);
    if (!copy || !text)
        return NULL;
    copy->previous = NULL;
    copy->name = text;
    text = stpcpy(text, record->name) + 1;
    for (uint32_t i = 0; i < record->field_count; i++) {
        fields[i] = (net_field){record->fields[i].key, text};
        text = stpcpy(text, record->fields[i].text) + 1;
    }
    return copy;
}

net_record *neti_record_merge(const net_record *old, const net_record *changes, net_arena *arena)
{
    net_field *fields = NULL;
    net_record *merged =
        allocate(changes, (size_t)old->field_count + changes->field_count, &fields, arena);
    if (!merged)
        return NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; i < old->field_count; i++) {
        const char *text = net_record_text(changes, old->fields[i].key);
        if (!text || *text)
            fields[count++] = (net_field){old->fields[i].key, text ? text : old->fields[i].text};
    }
    for (uint32_t i = 0; i < changes->field_count; i++)
        if (*changes->fields[i].text && !net_record_text(old, changes->fields[i].key))
            fields[count++] = changes->fields[i];
    merged->name = old->name;
    merged->field_count = count;
    merged->previous = old;
    return merged;
}

bool net_key_identifies(net_key key)
{
    return key == NET_KEY_BY || key == NET_KEY_METHOD || key == NET_KEY_OF || key == NET_KEY_FROM ||
           key == NET_KEY_TO || key == NET_KEY_CLASS;
}

uint64_t neti_identity_hash(const net_record *record)
{
    uint64_t hash = net_hash(record->name, record->kind);
    for (uint32_t i = 0; record->kind == NET_RESULT && i < record->field_count; i++)
        if (net_key_identifies(record->fields[i].key))
            hash += net_hash(record->fields[i].text, record->fields[i].key);
    return hash;
}

/* The first field of `a` that `b` lacks or spells differently. */
static net_key first_unmatched(const net_record *a, const net_record *b, bool identity_only)
{
    for (uint32_t i = 0; i < a->field_count; i++) {
        if (identity_only && !net_key_identifies(a->fields[i].key))
            continue;
        const char *other = net_record_text(b, a->fields[i].key);
        if (!other || strcmp(other, a->fields[i].text) != 0)
            return a->fields[i].key;
    }
    return NET_KEY_COUNT;
}

bool neti_same_identity(const net_record *a, const net_record *b)
{
    return a->kind == b->kind && strcmp(a->name, b->name) == 0 &&
           (a->kind != NET_RESULT || (first_unmatched(a, b, true) == NET_KEY_COUNT &&
                                      first_unmatched(b, a, true) == NET_KEY_COUNT));
}

net_key neti_record_difference(const net_record *a, const net_record *b)
{
    const net_key key = first_unmatched(a, b, false);
    return key != NET_KEY_COUNT ? key : first_unmatched(b, a, false);
}

/* Stored results carry this digest, so it is made from names, not from the values of enums, which
 * may change between versions. */
uint64_t neti_record_digest(const net_record *record)
{
    if (record->kind == NET_RESULT || record->kind == NET_NETWORK || record->kind == NET_REMARK ||
        record->kind == NET_SERIES || record->kind == NET_SHARD || record->kind == NET_CHANGE)
        return 0;
    const bool is_routing = record->kind == NET_ROUTING;
    uint64_t sum = 0;
    for (uint32_t i = 0; i < record->field_count; i++) {
        const net_field *field = &record->fields[i];
        const char *usual = is_routing ? net_key_info(NET_ROUTING, field->key)->fallback : NULL;
        if (!usual || strcmp(field->text, usual) != 0)
            sum += net_hash(field->text, net_hash(net_key_name(field->key), 0));
    }
    return is_routing ? sum : net_hash(record->name, net_hash(net_kind_name(record->kind), sum));
}
