#include "expand.h"

#include <stdlib.h>
#include <string.h>
#include <trunkline/network.h>

#include "libnet/model/decoding.h"

enum { MOST_ELEMENTS = 2000000, DEEPEST = 32, MOST_LOOKUPS = 50000000 };

typedef struct expander {
    neti_expansion *x;
    const net_model *model;
    net_groups
        parts[NET_STEP - NET_INSTANCE + 1]; /* records by submodel, then those of the model */
    size_t made;
    bool named; /* the elements are not just the records */
    net_arena arena;
} expander;

static const char *joined(neti_expansion *x, const char *first, const char *between,
                          const char *second)
{
    net_text_truncate(&x->scratch, 0);
    net_text_add(&x->scratch, first);
    net_text_add(&x->scratch, between);
    net_text_add(&x->scratch, second);
    return net_text_string(&x->scratch);
}

net_id neti_find_here(const neti_context *context, net_kind kind, const char *name)
{
    neti_expansion *x = context->expansion;
    if (!x->names[kind - NET_VARIABLE].list.count)
        return *context->prefix || !x->elements[kind - NET_VARIABLE].count
                   ? NET_NONE
                   : net_model_find(x->decoder->model, kind, name);
    return net_names_find(&x->names[kind - NET_VARIABLE], joined(x, context->prefix, "", name));
}

const net_record *neti_param_here(const neti_context *context, const char *name)
{
    const net_model *model = context->expansion->decoder->model;
    const net_id id = net_model_find(
        model, NET_PARAM,
        context->submodel ? joined(context->expansion, context->submodel->name, ".", name) : name);
    return id == NET_NONE ? NULL : net_model_record(model, NET_PARAM, id);
}

/* The item of a list that is `name`, alone or before a colon. */
static const char *find_item(const char *list, const char *name, size_t length)
{
    for (const char *item = list; item;
         item = (item = strchr(item, NET_LIST_SEPARATOR)) ? item + 1 : NULL)
        if (strncmp(item, name, length) == 0 &&
            (!item[length] || item[length] == ':' || item[length] == NET_LIST_SEPARATOR))
            return item;
    return NULL;
}

bool neti_argument_here(const neti_context *context, const char *name, size_t length,
                        net_text *text, neti_context *outer)
{
    const char *item =
        context->instance
            ? find_item(net_record_text(context->instance, NET_KEY_WITH), name, length)
            : NULL;
    if (!item || item[length] != ':')
        return false;
    item += length + 1;
    net_text_bytes(text, item, strcspn(item, (const char[]){NET_LIST_SEPARATOR, '\0'}));
    *outer = *context->parent;
    outer->index = context->outer_index;
    return true;
}

bool neti_count_lookup(neti_expansion *expansion, net_text *why)
{
    if (++expansion->work > MOST_LOOKUPS)
        net_text_add(why, "the submodels take too long to expand");
    return expansion->work <= MOST_LOOKUPS;
}

static bool evaluate_in(neti_context context, int depth, const char *text, net_quantity *value,
                        net_text *why)
{
    context.scope.depth = depth;
    return neti_count_lookup(context.expansion, why) &&
           net_evaluate(text, NET_ANY_DIMENSION, &context.scope, value, why);
}

static bool look_up(net_scope *scope, const char *name, net_quantity *value, net_text *why)
{
    const neti_context *c = (const neti_context *)scope;
    for (;; c = c->parent) {
        net_text text = {0};
        neti_context outer;
        if (neti_argument_here(c, name, strlen(name), &text, &outer)) {
            const bool ok = evaluate_in(outer, scope->depth, net_text_string(&text), value, why);
            why->failed |= text.failed;
            net_text_free(&text);
            return ok;
        }
        if (!isnan(c->index) && strcmp(name, "index") == 0) {
            *value = (net_quantity){.value = c->index};
            return true;
        }
        if (neti_find_here(c, NET_VARIABLE, name) != NET_NONE) {
            net_text_printf(why, "\"%s\" is a variable, and a fixed value is needed here", name);
            return false;
        }
        if (!c->parent)
            return net_decode_param(c->expansion->decoder, name, value, why);
        const net_record *param = neti_param_here(c, name);
        if (param && net_record_text(param, NET_KEY_VALUE))
            return evaluate_in(*c, scope->depth, net_record_text(param, NET_KEY_VALUE), value, why);
    }
}

static neti_context *copy_context(const expander *e, const neti_context *like)
{
    neti_context *copy = net_arena_bytes(e->x->decoder->arena, sizeof *copy);
    if (copy)
        *copy = *like;
    return copy;
}

static void check_arguments(const neti_context *c, net_diag *diag)
{
    const char *needs = net_record_text(c->submodel, NET_KEY_NEEDS);
    const char *with = net_record_text(c->instance, NET_KEY_WITH);
    net_text item = {0};
    for (const char *list = needs; net_list_next(&list, &item);)
        if (!find_item(with, item.data, item.length))
            net_record_error(diag, c->instance, NET_KEY_COUNT, "submodel \"%s\" needs with=%s:...",
                             c->submodel->name, item.data);
    for (const char *list = with, *at = list; net_list_next(&list, &item); at = list) {
        const size_t length = strcspn(item.data, ":");
        const bool has_meaning = item.length > length + 1;
        net_text_truncate(&item, length);
        if (!has_meaning || find_item(with, item.data, length) != at)
            net_record_error(diag, c->instance, NET_KEY_WITH,
                             "with: write \"%s\" once, as name:meaning", item.data);
        else if (!find_item(needs, item.data, length) && !neti_param_here(c, item.data))
            net_record_error(diag, c->instance, NET_KEY_WITH,
                             "with: submodel \"%s\" has no need or parameter \"%s\"",
                             c->submodel->name, item.data);
    }
    c->expansion->failed |= item.failed;
    net_text_free(&item);
}

static void expand_context(expander *e, neti_context *context, net_id group, int depth);

static void add_instance(expander *e, const neti_element *element, net_id submodel, int depth)
{
    net_decoder *d = e->x->decoder;
    neti_context *inner = copy_context(e, element->context);
    if (!inner)
        return;
    inner->parent = element->context;
    inner->prefix = net_arena_copy(d->arena, joined(e->x, element->name, ".", ""));
    inner->submodel = net_model_record(e->model, NET_SUBMODEL, submodel);
    inner->instance = element->record;
    inner->outer_index = inner->index;
    if (!(inner->index > 1))
        check_arguments(inner, d->diag);
    if (depth == DEEPEST) {
        net_record_error(d->diag, element->record, NET_KEY_OF,
                         "submodels are nested over %d deep; does one hold itself?", DEEPEST);
        e->made = MOST_ELEMENTS + 1;
    } else if (inner->prefix) {
        expand_context(e, inner, submodel, depth + 1);
    }
}

static void add_element(const expander *e, const neti_element *element)
{
    neti_expansion *x = e->x;
    const size_t at = element->record->kind - NET_VARIABLE;
    const net_id id =
        e->named ? net_names_add(&x->names[at], element->name) : (net_id)x->elements[at].count;
    if (id == x->elements[at].count)
        x->failed |= !NET_PUSH(x->elements[at], *element);
    else if (id == NET_NONE)
        x->failed = true;
    else
        net_record_error(x->decoder->diag, element->record, NET_KEY_COUNT,
                         "it makes a second \"%s\"", element->name);
}

static void expand_record(expander *e, const net_record *record, neti_context *context, int depth)
{
    net_decoder *d = e->x->decoder;
    const bool is_array = net_record_text(record, NET_KEY_COPIES) != NULL;
    const char *own = record->name + (context->submodel ? strlen(context->submodel->name) + 1 : 0);
    d->local = &context->scope;
    const net_value *v = is_array || record->kind == NET_INSTANCE ? net_decode(d, record) : NULL;
    const double copies = is_array ? v[NET_KEY_COPIES].number : 1;
    const net_id submodel = record->kind == NET_INSTANCE ? v[NET_KEY_OF].id : 0;
    for (size_t i = 1; (double)i <= copies && submodel != NET_NONE && e->made <= MOST_ELEMENTS;
         i++) {
        neti_element element = {record, record->name, context};
        if (is_array || context->submodel) {
            joined(e->x, context->prefix, "", own);
            if (is_array)
                net_text_printf(&e->x->scratch, "[%zu]", i);
            element.name = net_arena_copy(d->arena, net_text_string(&e->x->scratch));
        }
        if (is_array && (element.context = copy_context(e, context)))
            element.context->index = (double)i;
        if (d->arena->failed)
            return;
        if (e->named && ++e->made > MOST_ELEMENTS)
            net_record_error(d->diag, record, NET_KEY_COUNT,
                             "the model expands to over %d elements", MOST_ELEMENTS);
        else if (record->kind == NET_INSTANCE)
            add_instance(e, &element, submodel, depth);
        else
            add_element(e, &element);
    }
}

static void expand_context(expander *e, neti_context *context, net_id group, int depth)
{
    for (net_kind kind = NET_STEP; kind >= NET_INSTANCE; kind--) {
        const net_groups *parts = &e->parts[kind - NET_INSTANCE];
        for (uint32_t i = parts->start[group]; i < parts->start[group + 1]; i++)
            expand_record(e, net_model_record(e->model, kind, parts->items[i]), context, depth);
    }
}

static bool group_records(expander *e, net_kind kind)
{
    const size_t count = net_model_count(e->model, kind);
    const net_id submodels = (net_id)net_model_count(e->model, NET_SUBMODEL);
    net_id *owners = NET_NEW(&e->arena, net_id, count);
    for (size_t i = 0; owners && i < count; i++) {
        const net_record *record = net_model_record(e->model, kind, i);
        const net_id owner = neti_submodel_of(e->model, record->name);
        owners[i] = owner == NET_NONE ? submodels : owner;
        e->named |= submodels || net_record_text(record, NET_KEY_COPIES);
    }
    return owners && net_groups_build(&e->parts[kind - NET_INSTANCE], owners, count,
                                      (size_t)submodels + 1, &e->arena);
}

bool neti_expand(neti_expansion *expansion, net_decoder *decoder)
{
    *expansion = (neti_expansion){
        .decoder = decoder, .root = {{.lookup = look_up}, expansion, .prefix = "", .index = NAN}};
    expander e = {.x = expansion, .model = decoder->model};
    bool ok = true;
    for (net_kind kind = NET_INSTANCE; ok && kind <= NET_STEP; kind++)
        ok = group_records(&e, kind);
    if (ok)
        expand_context(&e, &expansion->root, (net_id)net_model_count(e.model, NET_SUBMODEL), 0);
    net_arena_free(&e.arena);
    return ok && !expansion->failed && !expansion->scratch.failed && !decoder->arena->failed;
}

void neti_expansion_free(neti_expansion *expansion)
{
    for (size_t i = 0; i < NETI_EXPANDED_KINDS; i++) {
        free(expansion->elements[i].items);
        net_names_free(&expansion->names[i]);
    }
    net_text_free(&expansion->scratch);
}
