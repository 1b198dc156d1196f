/* The names that an expression may use in a queueing network: variables, draws and status
 * functions. */
#include "compile.h"

#include <string.h>

#include "libnet/model/decoding.h"

enum { DEEPEST = 40 }; /* of indexes and arguments within each other */

static void ask(neti_script *s, net_question question, uint32_t arguments, net_quantity *value)
{
    s->compiler.failed |= !NET_PUSH(s->questions, question);
    neti_emit_ask(&s->compiler, s->questions.count - 1, arguments, value);
}

/* Each place that draws has a stream of its own, which is known by this name. */
static void draw(neti_script *s, net_question question, uint32_t arguments, net_quantity *value)
{
    net_text name = {0};
    net_text_printf(&name, "%s %s %u", s->element->name, net_key_name(s->key), s->draws++);
    question.stream = net_arena_copy(&s->q->arena, net_text_string(&name));
    s->compiler.failed |= name.failed;
    net_text_free(&name);
    ask(s, question, arguments, value);
}

/* Past the bracket that closes the one at `open`, or the end. */
static const char *past_brackets(const char *open)
{
    int depth = 0;
    while (*open && (depth += net_bracket(*open)) > 0)
        open++;
    return open + (*open != '\0');
}

/* Parses `text` in another context, as a part of the same program. */
static bool read_within(neti_script *s, const neti_parser *p, const neti_context *context,
                        const char *text, net_quantity *value)
{
    const neti_context *own = s->context;
    neti_context copy = *context;
    neti_parser inner = {text, text, NET_ANY_DIMENSION, &copy.scope, p->why, p->depth, p->compiler};
    s->context = context;
    const bool ok = neti_count_lookup(&s->expansion, p->why) && neti_parse_whole(&inner, value);
    s->context = own;
    return ok;
}

static bool read_fixed_draw(neti_script *s, const char *call, net_quantity *value)
{
    net_dist *dist = net_arena_bytes(&s->q->arena, sizeof *dist);
    neti_context copy = *s->context;
    net_scope *const local = s->decoder.local;
    s->decoder.local = &copy.scope;
    const bool ok = dist && net_dist_parse(call, NET_ANY_DIMENSION, &s->decoder.scope, &s->q->arena,
                                           dist, &s->decoder.why);
    s->decoder.local = local;
    if (ok)
        draw(s, (net_question){.topic = NET_ASK_DRAW, .dist = dist}, 0, value);
    return ok;
}

static bool read_range(neti_script *s, neti_parser *p, net_topic topic, net_quantity *value)
{
    if (!neti_parse_value(p, value) || !neti_parse_expect(p, ',') || !neti_parse_value(p, value) ||
        !neti_parse_expect(p, ')'))
        return false;
    draw(s, (net_question){.topic = topic}, 2, value);
    return true;
}

/* A draw whose mean varies is that mean times a draw whose mean is 1. */
static bool read_scaled_draw(neti_script *s, neti_parser *p, const char *end, net_quantity *value)
{
    const char *name = p->at;
    p->at = strchr(name, '(') + 1;
    if (strncmp(name, "erlang", 6) == 0)
        while (p->at < end && *p->at++ != ',')
            p->at = net_bracket(p->at[-1]) > 0 ? past_brackets(p->at - 1) : p->at;
    const char *mean = p->at;
    if (!neti_parse_value(p, value))
        return false;
    if (!value->varies && value->value < 0)
        return neti_parse_fail(p, "a mean must not be negative");
    net_text call = {0};
    net_text_printf(&call, "%.*s1%.*s", (int)(mean - name), name,
                    p->at < end ? (int)(end - p->at) : 0, p->at);
    const bool ok = read_fixed_draw(s, net_text_string(&call), value);
    neti_emit(&s->compiler, (net_instruction){.op = NET_OP_MULTIPLY});
    p->at = end;
    net_text_free(&call);
    return ok;
}

static bool read_draw(neti_script *s, neti_parser *p, const char *name, net_quantity *value)
{
    const char *open = strchr(p->at, '(');
    const char *end = past_brackets(open);
    net_text call = {0};
    net_text_bytes(&call, p->at, (size_t)(end - p->at));
    const bool fixed =
        strcmp(name, "integer") != 0 && read_fixed_draw(s, net_text_string(&call), value);
    net_text_free(&call);
    const bool scales =
        net_choice_find("exp|erlang|hyperexp|lognormal|pareto|standard", name) != NET_NONE;
    const net_id range = net_choice_find("uniform|integer", name);
    if (fixed || (!scales && range == NET_NONE)) {
        p->at = end;
        return fixed;
    }
    net_text_truncate(p->why, 0);
    if (scales)
        return read_scaled_draw(s, p, end, value);
    p->at = open + 1;
    return read_range(s, p, NET_ASK_UNIFORM + range, value);
}

static bool read_about(neti_script *s, net_topic topic, net_kind kind, const char *name,
                       net_quantity *value)
{
    net_question question = {.topic = topic, .subject.id = NET_NONE};
    if ((*name || topic != NET_ASK_RELATIVES) && !neti_resolve(s, kind, name, &question.subject))
        return false;
    if (question.subject.id == NET_EXIT ||
        (question.subject.ids && !question.subject.index.count)) {
        net_text_printf(&s->decoder.why, "\"%s\" is not one %s", name, net_kind_name(kind));
        return false;
    }
    ask(s, question, 0, value);
    return true;
}

static neti_reading read_call(neti_script *s, neti_parser *p, const char *name, net_quantity *value)
{
    static const net_kind kinds[] = {NET_QUEUE, NET_QUEUE, NET_QUEUE,
                                     NET_STEP,  NET_STEP,  NET_CHAIN};
    const net_id status = net_choice_find("length|free|held|jobs|relatives|rate", name);
    if (strcmp(name, "integer") == 0 || net_choice_find(NET_DISTRIBUTIONS, name) != NET_NONE)
        return read_draw(s, p, name, value) ? NETI_READ : NETI_FAULTY;
    if (status == NET_NONE)
        return NETI_NOT_MINE;
    const char *open = strchr(p->at, '(');
    p->at = past_brackets(open);
    net_text argument = {0};
    net_text_bytes(&argument, open + 1, p->at > open + 1 ? (size_t)(p->at - open - 2) : 0);
    const bool ok =
        (p->at[-1] == ')' || neti_parse_unexpected(p)) &&
        read_about(s, NET_ASK_LENGTH + status, kinds[status], net_text_string(&argument), value);
    net_text_free(&argument);
    return ok ? NETI_READ : NETI_FAULTY;
}

/* A name without dots or an index. The nearest meaning holds. */
static neti_reading read_word(neti_script *s, const neti_parser *p, const char *name,
                              net_quantity *value)
{
    for (const neti_context *c = s->context; c; c = c->parent) {
        net_text meaning = {0};
        neti_context outer;
        if (neti_argument_here(c, name, strlen(name), &meaning, &outer)) {
            const bool ok = read_within(s, p, &outer, net_text_string(&meaning), value);
            net_text_free(&meaning);
            return ok ? NETI_READ : NETI_FAULTY;
        }
        if (neti_find_here(c, NET_VARIABLE, name) != NET_NONE)
            return read_about(s, NET_ASK_VARIABLE, NET_VARIABLE, name, value) ? NETI_READ
                                                                              : NETI_FAULTY;
        if (neti_param_here(c, name))
            return NETI_NOT_MINE;
    }
    const net_id built_in = net_choice_find("clock|job", name);
    if (built_in != NET_NONE)
        ask(s, (net_question){.topic = NET_ASK_CLOCK + built_in}, 0, value);
    else if (s->q->variable_count && strcmp(name, "index") != 0 && strcmp(name, "inf") != 0)
        return read_about(s, NET_ASK_VARIABLE, NET_VARIABLE, name, value) ? NETI_READ : NETI_FAULTY;
    return built_in == NET_NONE ? NETI_NOT_MINE : NETI_READ;
}

static neti_reading read_name(neti_compiler *compiler, neti_parser *p, net_quantity *value)
{
    neti_script *s = (neti_script *)compiler;
    const size_t head = neti_name_length(p->at);
    const char *end = p->at + head;
    while (*end == '[' || (*end == '.' && neti_name_length(end + 1)))
        end = *end == '[' ? past_brackets(end) : end + 1 + neti_name_length(end + 1);
    net_text name = {0};
    net_text_bytes(&name, p->at, (size_t)(end - p->at));
    const bool calls = *end == '(' && name.length == head;
    neti_reading reading = NETI_FAULTY;
    if (calls)
        reading = read_call(s, p, net_text_string(&name), value);
    else if (name.length == head)
        reading = read_word(s, p, net_text_string(&name), value);
    else if (read_about(s, NET_ASK_VARIABLE, NET_VARIABLE, net_text_string(&name), value))
        reading = NETI_READ;
    p->at = reading == NETI_READ && !calls ? end : p->at;
    compiler->failed |= name.failed;
    net_text_free(&name);
    return reading;
}

bool neti_compile(neti_script *script, const char *text, net_dimension dimension,
                  net_program *program)
{
    neti_context context = *script->context;
    neti_parser p = {text,
                     text,
                     dimension,
                     &context.scope,
                     &script->decoder.why,
                     10 * script->depth,
                     &script->compiler};
    const size_t first = script->compiler.code.count;
    net_quantity value;
    script->depth++;
    const bool ok = (script->depth <= DEEPEST || neti_parse_fail(&p, "it is too deeply nested")) &&
                    neti_parse_whole(&p, &value) &&
                    neti_keep_program(&script->compiler, first, &script->q->arena, program, p.why);
    script->depth--;
    script->compiler.code.count = first;
    return ok;
}

/* Whether it is a fixed distribution, perhaps with a constant added. */
static bool is_fixed(const neti_script *s, net_program p)
{
    const bool draws =
        p.code->op == NET_OP_ASK && s->questions.items[p.code->question].topic == NET_ASK_DRAW;
    return net_program_is_constant(p) ||
           (draws && (p.count == 1 || (p.count == 3 && p.code[1].op == NET_OP_CONSTANT &&
                                       p.code[2].op == NET_OP_ADD)));
}

/* An argument may be a whole distribution, and then stands for it. */
static bool read_distribution(neti_script *s, const neti_context *context, const char *text,
                              net_dist *dist)
{
    for (const neti_context *c = context; c->parent; c = c->parent) {
        net_text meaning = {0};
        neti_context outer;
        if (neti_argument_here(c, text, strlen(text), &meaning, &outer)) {
            const bool ok = read_distribution(s, &outer, net_text_string(&meaning), dist);
            net_text_free(&meaning);
            return ok;
        }
    }
    neti_context copy = *context;
    net_scope *const local = s->decoder.local;
    s->decoder.local = &copy.scope;
    const bool ok =
        net_dist_parse(text, NET_SECONDS, &s->decoder.scope, &s->q->arena, dist, &s->decoder.why);
    s->decoder.local = local;
    return ok;
}

bool neti_compile_time(neti_script *script, const char *text, net_dist *dist, net_program *program)
{
    if (read_distribution(script, script->context, text, dist)) {
        if (dist->shape >= NET_PARETO && isinf(net_dist_moment(dist, 2)))
            neti_script_extend(script);
        return true;
    }
    net_text_truncate(&script->decoder.why, 0);
    if (!neti_compile(script, text, NET_SECONDS, program))
        return false;
    if (is_fixed(script, *program))
        return read_distribution(script, script->context, text, dist);
    *dist = (net_dist){.mean = NAN};
    neti_script_extend(script);
    return true;
}

void neti_script_open(neti_script *script, net_queueing *q)
{
    *script = (neti_script){.compiler.read_name = read_name, .q = q};
}

const net_value *neti_script_decode(neti_script *script, const neti_element *element)
{
    script->element = element;
    script->context = element->context;
    script->decoder.local = &element->context->scope;
    return net_decode(&script->decoder, element->record);
}

const char *neti_script_key(neti_script *script, net_key key)
{
    script->key = key;
    script->draws = 0;
    return net_record_text(script->element->record, key);
}

bool neti_script_report(neti_script *script)
{
    const net_key_spec *spec = net_key_info(script->element->record->kind, script->key);
    if (spec->type == NET_TYPE_REFERENCE && script->decoder.why.length) {
        net_record_error(script->decoder.diag, script->element->record, script->key, "%s: %s",
                         net_key_name(script->key), script->decoder.why.data);
        net_text_truncate(&script->decoder.why, 0);
    }
    neti_decode_report(&script->decoder, script->element->record, script->key);
    return false;
}

bool neti_script_fault(neti_script *script, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&script->decoder.why, format, arguments);
    va_end(arguments);
    return neti_script_report(script);
}

void neti_script_extend(neti_script *script)
{
    if (!script->q->extension) {
        script->q->extension = script->element->record;
        script->q->extension_key = script->key;
    }
}
