/* Finds what a name means: in its own instance, through an argument, or further out. */
#include <stdlib.h>
#include <string.h>

#include "compile.h"

/* A name whose fixed indexes are evaluated. The other one, if any, goes at `gap`. */
typedef struct path {
    net_text text;
    size_t gap; /* 0 if there is none */
    net_program index;
} path;

static bool refuse(neti_script *s, const char *cause)
{
    net_text_add(&s->decoder.why, cause);
    return false;
}

static bool read_index(neti_script *s, const char *text, path *p)
{
    net_program index = {0};
    if (strcmp(text, "*") != 0 && !neti_compile(s, text, NET_PLAIN, &index))
        return false;
    if (index.code && net_program_is_constant(index)) {
        net_text_add(&p->text, net_format_result(index.code->value).text);
        return true;
    }
    if (p->gap)
        return refuse(s, "only one index in a name may vary");
    p->gap = p->text.length;
    p->index = index;
    return true;
}

static bool read_path(neti_script *s, const char *text, path *p)
{
    net_text index = {0};
    bool ok = true;
    for (const char *at = text; ok && *at; at++) {
        net_text_char(&p->text, *at);
        if (*at != '[')
            continue;
        net_text_truncate(&index, 0);
        for (int depth = 1; at[1] && (depth += net_bracket(at[1])) > 0; at++)
            net_text_char(&index, at[1]);
        ok = at[1] ? read_index(s, net_text_string(&index), p)
                   : refuse(s, "a closing bracket is missing");
    }
    s->compiler.failed |= index.failed || p->text.failed;
    net_text_free(&index);
    return ok;
}

static net_id find(neti_script *s, const neti_context *context, net_kind kind, const char *name);

static net_id find_through_argument(neti_script *s, const neti_context *outer, net_kind kind,
                                    const char *meaning, const char *rest)
{
    const neti_context *own = s->context;
    path p = {0};
    s->context = outer;
    const bool read =
        read_path(s, meaning, &p) &&
        (!p.gap || refuse(s, "an argument that is a part of a name must have fixed indexes"));
    s->context = own;
    net_text_add(&p.text, rest);
    const net_id id = read ? find(s, outer, kind, net_text_string(&p.text)) : NET_NONE;
    s->compiler.failed |= p.text.failed;
    net_text_free(&p.text);
    return id;
}

/* An argument may also be `exit`. */
static net_id find(neti_script *s, const neti_context *context, net_kind kind, const char *name)
{
    const size_t head = strcspn(name, ".[");
    net_id id = NET_NONE;
    for (const neti_context *c = context; c && id == NET_NONE; c = c->parent) {
        net_text meaning = {0};
        neti_context outer;
        if (neti_argument_here(c, name, head, &meaning, &outer)) {
            id = find_through_argument(s, &outer, kind, net_text_string(&meaning), name + head);
            s->compiler.failed |= meaning.failed;
            net_text_free(&meaning);
            return id;
        }
        id = neti_find_here(c, kind, name);
    }
    return id == NET_NONE && kind == NET_STEP && strcmp(name, "exit") == 0 ? NET_EXIT : id;
}

bool neti_is_name(const neti_script *script, net_kind kind, const char *text)
{
    return neti_find_here(script->context, kind, text) != NET_NONE;
}

static void list_array(neti_script *s, net_kind kind, const path *p, net_reference *reference)
{
    NET_LIST(net_id) ids = {0};
    net_text name = {0};
    for (net_id id = 0; id != NET_NONE && neti_count_lookup(&s->expansion, &s->decoder.why);) {
        net_text_truncate(&name, 0);
        net_text_printf(&name, "%.*s%zu%s", (int)p->gap, p->text.data, ids.count + 1,
                        p->text.data + p->gap);
        id = find(s, s->context, kind, net_text_string(&name));
        s->compiler.failed |= name.failed || (id != NET_NONE && !NET_PUSH(ids, id));
        id = s->compiler.failed ? NET_NONE : id;
    }
    net_id *kept = ids.count ? net_arena_bytes(&s->q->arena, ids.count * sizeof *kept) : NULL;
    if (kept) {
        memcpy(kept, ids.items, ids.count * sizeof *kept);
        *reference = (net_reference){kept[0], (uint32_t)ids.count, kept, p->index};
    }
    free(ids.items);
    net_text_free(&name);
}

static void explain_unknown(neti_script *s, net_kind kind, const char *text, const char *evaluated)
{
    uint32_t count = 0;
    const neti_element *all = neti_elements(&s->expansion, kind, &count);
    const size_t prefix = strlen(s->context->prefix);
    net_guess guess = {.word = evaluated};
    for (uint32_t i = 0; s->decoder.diag->errors < 200 && i < count; i++)
        net_guess_offer(&guess,
                        all[i].name +
                            (strncmp(all[i].name, s->context->prefix, prefix) == 0 ? prefix : 0));
    net_text_printf(&s->decoder.why, "unknown %s \"%s\"", net_kind_name(kind),
                    strstr(evaluated, "[]") ? text : evaluated);
    if (s->context->instance)
        net_text_printf(&s->decoder.why, " in %.*s", (int)prefix - 1, s->context->prefix);
    net_text_add(&s->decoder.why, net_guess_hint(&guess).text);
}

bool neti_resolve(neti_script *script, net_kind kind, const char *text, net_reference *reference)
{
    neti_script *s = script;
    *reference = (net_reference){.id = s->context->parent ? NET_NONE
                                                          : neti_find_here(s->context, kind, text)};
    if (reference->id != NET_NONE)
        return true;
    const neti_context *own = s->context;
    for (const neti_context *c = own; c->parent; c = c->parent) {
        net_text meaning = {0};
        neti_context outer;
        if (neti_argument_here(c, text, strlen(text), &meaning, &outer)) {
            s->context = &outer;
            const bool ok = neti_resolve(s, kind, net_text_string(&meaning), reference);
            s->context = own;
            s->compiler.failed |= meaning.failed;
            net_text_free(&meaning);
            return ok;
        }
        if (neti_find_here(c, kind, text) != NET_NONE)
            break;
    }
    path p = {0};
    const bool read = read_path(s, text, &p) && !p.text.failed;
    if (read && p.gap)
        list_array(s, kind, &p, reference);
    else if (read)
        reference->id = find(s, s->context, kind, net_text_string(&p.text));
    if (reference->id == NET_NONE && !s->decoder.why.length && read)
        explain_unknown(s, kind, text, net_text_string(&p.text));
    net_text_free(&p.text);
    return reference->id != NET_NONE && !s->decoder.why.length;
}
