#include <trunkline/model.h>

#include <stdlib.h>
#include <string.h>

#include "libnet/base/index.h"
#include "record.h"

/* A dropped record leaves a NULL until the table is settled. */
typedef struct table {
    NET_LIST(const net_record *) records;
    net_index index;
    size_t gaps;
    bool borrowed; /* from the base, and copied before the first change */
} table;

struct net_model {
    const net_model *base;
    const net_record *heading;
    table tables[NET_KIND_COUNT];
    table dropped; /* so that dropping a record twice, or after its pair, is no error */
    NET_LIST(net_statement) amendments;
    net_names files; /* of the records' origins */
    const char *last_file;
    uint64_t digest;
    net_arena arena;
};

static net_id table_find(const table *t, const net_record *like, uint64_t hash)
{
    size_t cursor = 0;
    net_id id;
    do
        id = net_index_next(&t->index, hash, &cursor);
    while (id != NET_NONE &&
           !(t->records.items[id] && neti_same_identity(t->records.items[id], like)));
    return id;
}

static bool table_append(table *t, const net_record *record, uint64_t hash)
{
    return NET_RESERVE(t->records, t->records.count + 1) &&
           net_index_add(&t->index, hash, (net_id)t->records.count) && NET_PUSH(t->records, record);
}

static bool table_own(table *t)
{
    if (!t->borrowed)
        return true;
    table copy = {0};
    if (!NET_RESERVE(copy.records, t->records.count + 1) ||
        !neti_index_copy(&copy.index, &t->index)) {
        free(copy.records.items);
        return false;
    }
    for (; copy.records.count < t->records.count; copy.records.count++)
        copy.records.items[copy.records.count] = t->records.items[copy.records.count];
    *t = copy;
    return true;
}

static void table_free(table *t)
{
    if (!t->borrowed) {
        free(t->records.items);
        net_index_free(&t->index);
    }
    *t = (table){0};
}

static bool table_settle(table *t)
{
    if (!t->gaps)
        return true;
    table settled = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < t->records.count; i++)
        if (t->records.items[i])
            ok = table_append(&settled, t->records.items[i],
                              neti_identity_hash(t->records.items[i]));
    table_free(t);
    *t = settled;
    return ok;
}

/* A copy that belongs to the model, file name and all. */
static const net_record *keep(net_model *model, const net_record *record)
{
    net_record *copy = neti_record_copy(record, &model->arena);
    const char *file = record->origin.file;
    if (!copy || !file)
        return copy;
    if (!model->last_file || strcmp(model->last_file, file) != 0) {
        const net_id id = net_names_add(&model->files, file);
        if (id == NET_NONE)
            return NULL;
        model->last_file = model->files.list.items[id];
    }
    copy->origin.file = model->last_file;
    return copy;
}

net_model *net_model_new(void)
{
    return calloc(1, sizeof(net_model));
}

net_model *net_case_new(const net_model *base, const net_record *heading)
{
    net_model *model = net_model_new();
    if (!model)
        return NULL;
    model->base = base;
    model->digest = base->digest;
    for (net_kind kind = 0; kind < NET_CASE; kind++) {
        model->tables[kind] = base->tables[kind];
        model->tables[kind].borrowed = true;
    }
    model->heading = keep(model, heading);
    if (model->heading)
        return model;
    net_model_free(model);
    return NULL;
}

void net_model_free(net_model *model)
{
    if (!model)
        return;
    for (net_kind kind = 0; kind < NET_KIND_COUNT; kind++)
        table_free(&model->tables[kind]);
    table_free(&model->dropped);
    free(model->amendments.items);
    net_names_free(&model->files);
    net_arena_free(&model->arena);
    free(model);
}

static net_status log_amendment(net_model *model, net_verb verb, const net_record *record)
{
    if (!model->base || record->kind == NET_RESULT)
        return NET_OK;
    return NET_PUSH(model->amendments, (net_statement){verb, record}) ? NET_OK : NET_NO_MEMORY;
}

static net_status check_repeat(const net_model *model, const net_record *first,
                               const net_record *again, net_diag *diag)
{
    const net_key key = neti_record_difference(again, first);
    if (key == NET_KEY_COUNT)
        return NET_OK;
    const bool in_case = model->base && again->kind != NET_RESULT;
    return net_record_error(diag, again, NET_KEY_COUNT,
                            "conflicts with the one at %s:%zu: \"%s\" differs%s",
                            first->origin.file ? first->origin.file : "?", first->origin.line,
                            net_key_name(key), in_case ? "; a case changes it with \"set\"" : "");
}

static net_status add(net_model *model, const net_record *record, uint64_t hash, net_diag *diag)
{
    table *t = &model->tables[record->kind];
    const uint64_t digest = neti_record_digest(record);
    const net_id id = table_find(t, record, hash);
    if (id != NET_NONE)
        return check_repeat(model, t->records.items[id], record, diag);
    const net_record *copy = keep(model, record);
    if (!copy || !table_own(t) || !table_append(t, copy, hash))
        return NET_NO_MEMORY;
    model->digest += digest;
    return log_amendment(model, NET_ADD, copy);
}

static bool set(net_model *model, net_id id, const net_record *changes)
{
    table *t = &model->tables[changes->kind];
    const net_record *old = t->records.items[id];
    const net_record *merged = neti_record_merge(old, changes, &model->arena);
    if (!merged || !table_own(t))
        return false;
    t->records.items[id] = merged;
    model->digest += neti_record_digest(merged) - neti_record_digest(old);
    return true;
}

static bool drop_one(net_model *model, net_kind kind, size_t id)
{
    table *t = &model->tables[kind];
    const net_record *record = t->records.items[id];
    if (!table_own(t) || !table_append(&model->dropped, record, neti_identity_hash(record)))
        return false;
    t->records.items[id] = NULL;
    t->gaps++;
    model->digest -= neti_record_digest(record);
    return true;
}

static bool drop_referrers(net_model *model, net_kind kind, net_key key, const char *name)
{
    const table *t = &model->tables[kind];
    for (size_t i = 0; i < t->records.count; i++) {
        const char *text = t->records.items[i] ? net_record_text(t->records.items[i], key) : NULL;
        if (text && strcmp(text, name) == 0 && !drop_one(model, kind, i))
            return false;
    }
    return true;
}

static bool drop(net_model *model, net_kind kind, net_id id)
{
    const net_record *record = model->tables[kind].records.items[id];
    bool ok = drop_one(model, kind, id);
    if (kind == NET_LINK) {
        const char *pair_name = net_record_text(record, NET_KEY_PAIR);
        const net_id pair = pair_name ? net_model_find(model, NET_LINK, pair_name) : NET_NONE;
        ok = ok && (pair != NET_NONE ? drop_one(model, NET_LINK, pair)
                                     : drop_referrers(model, NET_LINK, NET_KEY_PAIR, record->name));
    }
    for (net_kind attached = NET_LINK; kind == NET_NODE && attached <= NET_DEMAND; attached++)
        ok = ok && drop_referrers(model, attached, NET_KEY_FROM, record->name) &&
             drop_referrers(model, attached, NET_KEY_TO, record->name);
    return ok;
}

static net_status amend(net_model *model, net_verb verb, const net_record *record, uint64_t hash,
                        net_diag *diag)
{
    const net_id id = table_find(&model->tables[record->kind], record, hash);
    const bool all = id == NET_NONE && strcmp(record->name, "*") == 0;
    if (id == NET_NONE && !all) {
        if (verb == NET_DROP && table_find(&model->dropped, record, hash) != NET_NONE)
            return NET_OK;
        return net_error(diag, record->origin, "there is no %s \"%s\" to %s%s",
                         net_kind_name(record->kind), record->name,
                         verb == NET_SET ? "set" : "drop",
                         net_model_hint(model, record->kind, record->name).text);
    }
    const net_record *copy = keep(model, record);
    const table *t = &model->tables[record->kind];
    bool ok = copy != NULL;
    for (net_id i = all ? 0 : id; ok && i < (all ? t->records.count : id + 1); i++)
        if (t->records.items[i])
            ok = verb == NET_SET ? set(model, i, copy) : drop(model, record->kind, i);
    return ok ? log_amendment(model, verb, copy) : NET_NO_MEMORY;
}

net_status net_model_apply(net_model *model, net_verb verb, const net_record *record,
                           net_diag *diag)
{
    if (record->kind == NET_CASE || (record->kind == NET_RESULT && verb != NET_ADD))
        return net_record_error(diag, record, NET_KEY_COUNT, "a %s cannot be set or dropped",
                                net_kind_name(record->kind));
    const uint64_t hash = neti_identity_hash(record);
    neti_index_prefetch(&model->tables[record->kind].index, hash);
    const net_status status = net_record_check(record, verb, diag);
    if (status != NET_OK)
        return status;
    return verb == NET_ADD ? add(model, record, hash, diag)
                           : amend(model, verb, record, hash, diag);
}

net_status net_model_set(net_model *model, net_kind kind, const char *name, net_key key,
                         const char *text, net_diag *diag)
{
    const net_field field = {key, text};
    const net_record changes = {.kind = kind, .field_count = 1, .name = name, .fields = &field};
    return net_model_apply(model, NET_SET, &changes, diag);
}

net_status net_model_settle(net_model *model)
{
    for (net_kind kind = 0; kind < NET_KIND_COUNT; kind++)
        if (!table_settle(&model->tables[kind]))
            return NET_NO_MEMORY;
    return NET_OK;
}

net_status net_model_drop_results(net_model *model,
                                  bool (*doomed)(const net_record *result, const net_record *like),
                                  const net_record *like)
{
    table *t = &model->tables[NET_RESULT];
    for (size_t i = 0; i < t->records.count; i++)
        if (!doomed || doomed(t->records.items[i], like)) {
            t->records.items[i] = NULL;
            t->gaps++;
        }
    return table_settle(t) ? NET_OK : NET_NO_MEMORY;
}

size_t net_model_count(const net_model *model, net_kind kind)
{
    return model->tables[kind].records.count;
}

const net_record *net_model_record(const net_model *model, net_kind kind, size_t position)
{
    return model->tables[kind].records.items[position];
}

net_id net_model_find(const net_model *model, net_kind kind, const char *name)
{
    const table *t = &model->tables[kind];
    const uint64_t hash = net_hash(name, kind);
    size_t cursor = 0;
    net_id id;
    do
        id = net_index_next(&t->index, hash, &cursor);
    while (id != NET_NONE &&
           !(t->records.items[id] && strcmp(t->records.items[id]->name, name) == 0));
    return id;
}

const net_record *net_model_find_result(const net_model *model, const net_record *like)
{
    const net_id id = table_find(&model->tables[NET_RESULT], like, neti_identity_hash(like));
    return id == NET_NONE ? NULL : net_model_record(model, NET_RESULT, id);
}

net_hint net_model_hint(const net_model *model, net_kind kind, const char *name)
{
    net_guess guess = {.word = name};
    const table *t = &model->tables[kind];
    for (size_t i = 0; i < t->records.count; i++)
        if (t->records.items[i])
            net_guess_offer(&guess, t->records.items[i]->name);
    return net_guess_hint(&guess);
}

void net_model_unused_name(const net_model *model, net_kind kind, net_text *name)
{
    if (net_model_find(model, kind, net_text_string(name)) == NET_NONE)
        return;
    /* Doubling and then bisecting finds the end of a run of numbers without walking it. */
    const size_t length = name->length;
    size_t taken = 1;
    size_t unused = 0;
    while (!name->failed && unused != taken + 1) {
        const size_t probe = unused ? (taken + unused) / 2 : 2 * taken;
        net_text_printf(name, "~%zu", probe);
        if (net_model_find(model, kind, net_text_string(name)) == NET_NONE)
            unused = probe;
        else
            taken = probe;
        net_text_truncate(name, length);
    }
    net_text_printf(name, "~%zu", unused);
}

const net_record *net_case_heading(const net_model *model)
{
    return model->heading;
}

const net_model *net_case_base(const net_model *model)
{
    return model->base;
}

const net_statement *net_case_amendments(const net_model *model, size_t *count)
{
    *count = model->amendments.count;
    return model->amendments.items;
}

uint64_t net_model_digest(const net_model *model)
{
    return model->digest;
}
