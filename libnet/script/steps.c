#include "steps.h"

#include <stdlib.h>
#include <string.h>

typedef NET_LIST(net_action) actions;

/* A list whose items are `target:amount`. */
typedef struct list_spec {
    net_key key;
    net_deed deed;
    net_kind kind;
    enum { NO_AMOUNT, MAY_HAVE_AMOUNT, NEEDS_AMOUNT } amount;
} list_spec;

/* Cuts off the amount, which follows the last colon outside brackets. NULL if there is none. */
static const char *cut_amount(const neti_script *s, net_kind kind, net_text *item)
{
    int depth = 0;
    for (size_t at = item->length; at-- > 0;) {
        depth += net_bracket(item->data[at]);
        if (item->data[at] == ':' && depth == 0 && !neti_is_name(s, kind, item->data)) {
            item->data[at] = '\0';
            return item->data + at + 1;
        }
    }
    return NULL;
}

/* `rate(CHAIN)` is assigned like a variable. */
static bool read_target(neti_script *s, const list_spec *spec, char *name, net_action *action)
{
    const size_t length = strlen(name);
    if (spec->deed != NET_DO_ASSIGN || strncmp(name, "rate(", 5) != 0 || name[length - 1] != ')')
        return neti_resolve(s, spec->kind, name, &action->target);
    name[length - 1] = '\0';
    action->deed = NET_DO_SET_RATE;
    return neti_resolve(s, NET_CHAIN, name + 5, &action->target);
}

static bool suits_target(neti_script *s, const list_spec *spec, const net_action *action, net_id id)
{
    if (id == NET_EXIT && spec->key != NET_KEY_NEXT)
        return neti_script_fault(s, "exit is only for next");
    if (action->deed == NET_DO_SET_RATE && !s->q->chains[id].open)
        return neti_script_fault(s, "chain \"%s\" is closed, and has no rate",
                                 s->q->chains[id].name);
    if (spec->kind == NET_QUEUE && !s->q->queues[id].passive)
        return neti_script_fault(s, "queue \"%s\" has no tokens", s->q->queues[id].name);
    return true;
}

static bool read_item(neti_script *s, const list_spec *spec, net_text *item, actions *list,
                      double *rounding)
{
    net_action action = {.deed = spec->deed};
    const char *amount = cut_amount(s, spec->kind, item);
    if (amount ? spec->amount == NO_AMOUNT : spec->amount == NEEDS_AMOUNT)
        return neti_script_fault(s,
                                 amount ? "\"%s\" takes no number, since all that the job holds go"
                                        : "write \"%s\" as variable:value",
                                 item->data);
    if (!read_target(s, spec, item->data, &action) ||
        (amount &&
         !neti_compile(s, amount, spec->deed == NET_DO_ASSIGN ? NET_ANY_DIMENSION : NET_RATIO,
                       &action.amount)))
        return neti_script_report(s);
    if (amount && action.deed != NET_DO_ASSIGN && net_program_is_constant(action.amount) &&
        net_range_violation(NET_NOT_NEGATIVE, action.amount.code->value))
        return neti_script_fault(s, "\"%s\": it %s", amount,
                                 net_range_violation(NET_NOT_NEGATIVE, action.amount.code->value));
    const net_reference all = action.target;
    for (uint32_t i = 0; i < all.count || i == 0; i++) {
        if (!suits_target(s, spec, &action, all.ids ? all.ids[i] : all.id))
            return false;
        if (all.ids && !all.index.count) /* a `*` stands for an item for each */
            action.target = (net_reference){.id = all.ids[i]};
        if (!i || !all.index.count) {
            s->compiler.failed |= !NET_PUSH(*list, action);
            *rounding += amount ? neti_rounding_of(amount) : 0;
        }
    }
    return true;
}

/* Returns how far rounding could have moved the sum of the amounts, or NaN after a fault. */
static double read_list(neti_script *s, const list_spec *spec, actions *list)
{
    net_text item = {0};
    double rounding = 0;
    for (const char *text = neti_script_key(s, spec->key); net_list_next(&text, &item);)
        rounding = read_item(s, spec, &item, list, &rounding) ? rounding : (double)NAN;
    s->compiler.failed |= item.failed;
    net_text_free(&item);
    return rounding;
}

static bool is_fixed(const actions *list)
{
    for (const net_action *a = list->items; a < NET_END(*list); a++)
        if (a->target.ids || (a->amount.count && !net_program_is_constant(a->amount)))
            return false;
    return true;
}

static neti_weighted to_weighted(neti_script *s, const actions *list, double rounding)
{
    neti_weighted w = {
        {net_arena_bytes(&s->q->arena, (list->count + 1) * sizeof(net_branch)), 0, 1},
        rounding,
        false};
    w.sound = w.list.items && !isnan(rounding);
    for (const net_action *a = list->items; w.sound && a < NET_END(*list); a++)
        w.list.items[w.list.count++] =
            (net_branch){a->target.id, a->amount.count ? a->amount.code->value : (double)NAN};
    return w;
}

neti_weighted neti_read_fixed_steps(neti_script *script)
{
    actions list = {0};
    double rounding =
        read_list(script, &(list_spec){script->key, NET_DO_GO, NET_STEP, MAY_HAVE_AMOUNT}, &list);
    if (!is_fixed(&list)) {
        neti_script_fault(script,
                          "its steps and numbers must be fixed; choose at a step, with next");
        rounding = NAN;
    }
    const neti_weighted w = to_weighted(script, &list, rounding);
    free(list.items);
    return w;
}

static net_id read_one(neti_script *s, net_key key, net_kind kind)
{
    const char *text = neti_script_key(s, key);
    net_reference reference = {.id = NET_NONE};
    if (text && !neti_resolve(s, kind, text, &reference))
        neti_script_report(s);
    else if (reference.ids || reference.id == NET_EXIT)
        neti_script_fault(s, "it must be one fixed %s; choose at the step before, with next",
                          net_kind_name(kind));
    else
        return reference.id;
    return NET_NONE;
}

static void read_service(neti_script *s, net_step *step, actions *list)
{
    step->queue = read_one(s, NET_KEY_QUEUE, NET_QUEUE);
    const bool has_queue = net_record_text(step->record, NET_KEY_QUEUE) != NULL;
    if (step->queue != NET_NONE && s->q->queues[step->queue].passive) {
        neti_script_fault(s, "\"%s\" has tokens and no servers; use allocate",
                          s->q->queues[step->queue].name);
        return;
    }
    const char *service = neti_script_key(s, NET_KEY_SERVICE);
    if (has_queue != (service != NULL))
        net_record_error(s->decoder.diag, step->record, NET_KEY_COUNT, "\"%s\" is missing",
                         has_queue ? "service" : "queue");
    if (service && !neti_compile_time(s, service, &step->service, &step->timing))
        neti_script_report(s);
    if (has_queue)
        s->compiler.failed |=
            !NET_PUSH(*list, (net_action){.deed = NET_DO_SERVE, .target.id = step->queue});
    step->overflow = read_one(s, NET_KEY_OVERFLOW, NET_STEP);
    if (step->overflow != NET_NONE &&
        (step->queue == NET_NONE || isinf(s->q->queues[step->queue].room) ||
         s->q->queues[step->queue].blocks))
        neti_script_fault(s, "it needs a queue with a room and full=loss");
}

static void read_priority(neti_script *s, net_step *step)
{
    const char *text = neti_script_key(s, NET_KEY_PRIORITY);
    net_program program = {0};
    step->priority = NAN;
    if (text && !neti_compile(s, text, NET_PLAIN, &program)) {
        neti_script_report(s);
    } else if (net_program_is_constant(program)) {
        step->priority = program.code->value;
        if (net_range_violation(NET_WHOLE, step->priority))
            neti_script_fault(s, "it %s", net_range_violation(NET_WHOLE, step->priority));
    } else if (text) {
        step->ranking = program;
        neti_script_extend(s);
    }
}

static const net_action *keep_actions(neti_script *s, const actions *list, uint32_t *count)
{
    net_action *kept =
        list->count ? net_arena_bytes(&s->q->arena, list->count * sizeof *kept) : NULL;
    *count = kept ? (uint32_t)list->count : 0;
    if (kept)
        memcpy(kept, list->items, list->count * sizeof *kept);
    return kept;
}

static void add_edges(neti_script *s, net_id from, net_key key, const actions *list, size_t first,
                      neti_edges *edges)
{
    for (size_t a = first; a < list->count; a++) {
        const net_reference *to = &list->items[a].target;
        for (uint32_t i = 0; i < to->count || i == 0; i++)
            s->compiler.failed |=
                !NET_PUSH(*edges, (neti_edge){from, to->ids ? to->ids[i] : to->id, key});
    }
}

static void read_actions(neti_script *s, net_id id, actions *list, neti_edges *edges)
{
    static const list_spec specs[] = {
        {NET_KEY_ASSIGN, NET_DO_ASSIGN, NET_VARIABLE, NEEDS_AMOUNT},
        {NET_KEY_ALLOCATE, NET_DO_ALLOCATE, NET_QUEUE, MAY_HAVE_AMOUNT},
        {NET_KEY_TAKE, NET_DO_TAKE, NET_QUEUE, NO_AMOUNT},
        {NET_KEY_GIVE, NET_DO_GIVE, NET_QUEUE, NO_AMOUNT},
        {NET_KEY_RELEASE, NET_DO_RELEASE, NET_QUEUE, NO_AMOUNT},
        {NET_KEY_DESTROY, NET_DO_DESTROY, NET_QUEUE, NO_AMOUNT},
        {NET_KEY_CREATE, NET_DO_CREATE, NET_QUEUE, MAY_HAVE_AMOUNT},
        {NET_KEY_SPLIT, NET_DO_SPLIT, NET_STEP, MAY_HAVE_AMOUNT},
        {NET_KEY_FISSION, NET_DO_FISSION, NET_STEP, MAY_HAVE_AMOUNT}};
    for (const list_spec *spec = specs; spec < specs + NET_COUNT(specs); spec++) {
        if (spec->key == NET_KEY_TAKE)
            read_service(s, &s->q->steps[id], list);
        const size_t before = list->count;
        read_list(s, spec, list);
        if (list->count > before)
            neti_script_extend(s);
        if (spec->kind == NET_STEP)
            add_edges(s, id, spec->key, list, before, edges);
    }
}

void neti_read_step(neti_script *script, const neti_element *element, net_id id,
                    neti_weighted *next, neti_edges *edges)
{
    const net_value *v = neti_script_decode(script, element);
    net_step *step = &script->q->steps[id];
    actions list = {0};
    *step = (net_step){.name = element->name,
                       .record = element->record,
                       .stay = NET_NONE,
                       .visits = v[NET_KEY_VISITS].number,
                       .next.rest = 1};
    if (v[NET_KEY_FUSION].id == 1) {
        script->compiler.failed |= !NET_PUSH(list, (net_action){.deed = NET_DO_FUSE});
        neti_script_key(script, NET_KEY_FUSION);
        neti_script_extend(script);
    }
    step->chain = read_one(script, NET_KEY_CHAIN, NET_CHAIN);
    read_actions(script, id, &list, edges);
    step->actions = keep_actions(script, &list, &step->action_count);
    read_priority(script, step);
    if (step->overflow != NET_NONE)
        script->compiler.failed |=
            !NET_PUSH(*edges, (neti_edge){id, step->overflow, NET_KEY_OVERFLOW});
    list.count = 0;
    const double rounding =
        read_list(script, &(list_spec){NET_KEY_NEXT, NET_DO_GO, NET_STEP, MAY_HAVE_AMOUNT}, &list);
    add_edges(script, id, NET_KEY_NEXT, &list, 0, edges);
    if (!is_fixed(&list)) {
        step->routes = keep_actions(script, &list, &step->route_count);
        neti_script_extend(script);
    } else if (list.count) {
        *next = to_weighted(script, &list, rounding);
    }
    if (step->queue == NET_NONE && !neti_script_key(script, NET_KEY_QUEUE))
        neti_script_extend(script);
    free(list.items);
}
