/* Compiles the records of levels, rates and auxiliaries. */
#include <stdlib.h>
#include <string.h>
#include <trunkline/decode.h>

#include "libnet/base/parser.h"
#include "libnet/model/decoding.h"
#include "order.h"

enum { MOST_EQUATIONS = 2000000, MOST_DELAYED = 20000000 };

typedef struct array {
    net_id first;
    uint32_t count; /* 0 unless it has `copies` */
} array;

typedef struct compiler {
    neti_compiler shared;
    struct locals {
        net_scope scope;
        struct compiler *owner;
    } locals;
    net_equations *q;
    net_decoder decoder;
    net_names names;
    NET_LIST(array) arrays; /* by name */
    net_id current;
    double index;     /* NaN outside an array */
    double delayed;   /* values that all delays hold */
    net_text missing; /* the last element that was out of range */
} compiler;

static bool look_up(net_scope *scope, const char *name, net_quantity *value, net_text *why)
{
    compiler *c = ((struct locals *)scope)->owner;
    if (strcmp(name, "dt") == 0 || (strcmp(name, "index") == 0 && !isnan(c->index))) {
        *value = *name == 'd' ? (net_quantity){.value = c->q->step, .seconds = 1}
                              : (net_quantity){.value = c->index};
        return true;
    }
    net_guess guess = {.word = name};
    for (size_t i = 0;
         net_model_find(c->decoder.model, NET_PARAM, name) == NET_NONE && i < c->names.list.count;
         i++)
        net_guess_offer(&guess, c->names.list.items[i]);
    if (net_names_find(&c->names, name) != NET_NONE || strcmp(name, "clock") == 0)
        net_text_printf(why, "\"%s\" varies, and a fixed value is needed here", name);
    else if (guess.best)
        net_text_printf(why, "unknown name \"%s\"%s", name, net_guess_hint(&guess).text);
    else
        return net_decode_param(&c->decoder, name, value, why);
    return false;
}

static void ask(compiler *c, net_term term, uint32_t arguments, net_quantity *value)
{
    c->shared.failed |= !NET_PUSH(c->q->terms, term);
    neti_emit_ask(&c->shared, c->q->terms.count - 1, arguments, value);
}

/* Reads a value that leaves no code. */
static bool read_fixed(neti_parser *p, double *value)
{
    neti_compiler *const own = p->compiler;
    net_quantity quantity = {0};
    p->compiler = NULL;
    const bool ok = neti_parse_value(p, &quantity);
    p->compiler = own;
    *value = quantity.value;
    return ok;
}

/* Moves past a name, and copies it. */
static const char *read_word(compiler *c, neti_parser *p, net_text *word)
{
    p->at += strspn(p->at, " ");
    net_text_bytes(word, p->at, neti_name_length(p->at));
    p->at += word->length;
    c->shared.failed |= word->failed;
    return net_text_string(word);
}

/* `[*]` is the sum of all. An element out of range is a fault only if its branch is taken. */
static bool read_element(compiler *c, neti_parser *p, const char *name, array a,
                         net_quantity *value)
{
    double index = 1;
    if ((*p->at == '[') != (a.count > 0))
        return neti_parse_fail(
            p, a.count ? "\"%s\" needs an index, or [*] for its sum" : "\"%s\" is no array", name);
    if (a.count && strncmp(p->at++, "[*]", 3) == 0) {
        p->at += 2;
        for (uint32_t i = 0; i < a.count; i++) {
            ask(c, (net_term){NET_FN_VALUE, a.first + i}, 0, value);
            if (i)
                neti_emit(&c->shared, (net_instruction){.op = NET_OP_ADD});
        }
        return true;
    }
    if (a.count && !(read_fixed(p, &index) && neti_parse_expect(p, ']')))
        return false;
    const bool exists = index >= 1 && index <= fmax(1, a.count) && index == floor(index);
    if (!exists) {
        net_text_truncate(&c->missing, 0);
        net_text_printf(&c->missing, "%s[%s]", name, net_format_result(index).text);
    }
    ask(c, (net_term){NET_FN_VALUE, exists ? a.first + (net_id)index - 1 : NET_NONE}, 0, value);
    return true;
}

static bool read_memory(compiler *c, neti_parser *p, net_role role, net_quantity *value)
{
    const size_t first = c->shared.code.count;
    net_equation memory = c->q->all.items[c->current];
    memory.role = role;
    memory.initial = 0;
    if (!neti_parse_value(p, value) ||
        !neti_keep_program(&c->shared, first, &c->q->arena, &memory.program, p->why) ||
        !neti_parse_expect(p, ',') || !read_fixed(p, &memory.time) ||
        (neti_parse_take(p, ',') && !read_fixed(p, &memory.initial)))
        return false;
    const double steps = memory.time / c->q->step;
    if (!(steps > 1 - 1e-9) || (role == NET_A_DELAY && fabs(steps - round(steps)) > 1e-9 * steps))
        return neti_parse_fail(p, "the time must be %s the step of %s",
                               role == NET_A_DELAY ? "a multiple of" : "at least",
                               net_format_human(c->q->step, NET_SECONDS).text);
    if (role == NET_A_DELAY && (c->delayed += steps) > MOST_DELAYED)
        return neti_parse_fail(p, "the delays are too many steps long");
    ask(c, (net_term){NET_FN_VALUE, (net_id)c->q->all.count}, 0, value);
    c->shared.failed |= !NET_PUSH(c->q->all, memory);
    return true;
}

static bool read_table(compiler *c, neti_parser *p, net_quantity *value)
{
    net_text word = {0};
    const char *name = read_word(c, p, &word);
    const net_id id = net_model_find(c->decoder.model, NET_TABLE, name);
    const bool ok = id == NET_NONE
                        ? neti_parse_fail(p, "unknown table \"%s\"%s", name,
                                          net_model_hint(c->decoder.model, NET_TABLE, name).text)
                        : neti_parse_expect(p, ',') && neti_parse_value(p, value);
    if (ok)
        ask(c, (net_term){NET_FN_TABLE, id}, 1, value);
    net_text_free(&word);
    return ok;
}

static bool read_function(compiler *c, neti_parser *p, net_function function, net_quantity *value)
{
    static const char *const forms[] = {[NET_FN_CLIP] = "clip(a,b,x,y)",
                                        [NET_FN_STEP] = "step(height,time)",
                                        [NET_FN_PULSE] =
                                            "pulse(height,first) or pulse(height,first,interval)"};
    const uint32_t wanted = function == NET_FN_CLIP ? 4 : function == NET_FN_STEP ? 2 : 3;
    uint32_t count = 0;
    do {
        if (!neti_parse_value(p, value))
            return false;
    } while (++count < wanted && neti_parse_take(p, ','));
    if (function == NET_FN_PULSE && count == 2) {
        neti_emit(&c->shared, (net_instruction){.op = NET_OP_CONSTANT, .value = INFINITY});
        count++;
    }
    if (count < wanted || *p->at == ',')
        return neti_parse_fail(p, "write %s", forms[function]);
    ask(c, (net_term){function, 0}, count, value);
    return true;
}

static bool read_call(compiler *c, neti_parser *p, net_id which, net_quantity *value)
{
    const net_function function = NET_FN_CLIP + which;
    if (function > NET_FN_TABLE)
        return read_memory(c, p, function == NET_FN_TABLE + 1 ? NET_A_DELAY : NET_A_SMOOTH,
                           value) &&
               neti_parse_expect(p, ')');
    return (function == NET_FN_TABLE ? read_table(c, p, value)
                                     : read_function(c, p, function, value)) &&
           neti_parse_expect(p, ')');
}

static neti_reading read_name(neti_compiler *shared, neti_parser *p, net_quantity *value)
{
    compiler *c = (compiler *)shared;
    const char *start = p->at;
    net_text word = {0};
    const char *name = read_word(c, p, &word);
    const bool calls = neti_parse_take(p, '(');
    const net_id id = calls ? net_choice_find("clip|step|pulse|table|delay|smooth", name)
                            : net_names_find(&c->names, name);
    neti_reading reading = NETI_READ;
    if (id != NET_NONE) {
        reading = (calls ? read_call(c, p, id, value)
                         : read_element(c, p, name, c->arrays.items[id], value))
                      ? NETI_READ
                      : NETI_FAULTY;
    } else if (!calls && strcmp(name, "clock") == 0) {
        ask(c, (net_term){NET_FN_CLOCK, 0}, 0, value);
    } else {
        p->at = start;
        reading = NETI_NOT_MINE;
    }
    net_text_free(&word);
    return reading;
}

static bool parse(compiler *c, const char *text)
{
    neti_parser p = {text, text,      NET_ANY_DIMENSION, &c->locals.scope, &c->decoder.why,
                     0,    &c->shared};
    net_quantity value;
    return neti_parse_whole(&p, &value);
}

/* Adds each of the list's rates to the code, or subtracts it. */
static void compile_flows(compiler *c, const net_record *record, net_key key)
{
    net_text item = {0};
    for (const char *list = net_record_text(record, key); net_list_next(&list, &item);) {
        const size_t first = c->shared.code.count;
        bool ok = parse(c, net_text_string(&item));
        for (size_t i = first; ok && !c->shared.failed && i < c->shared.code.count; i++) {
            const net_instruction at = c->shared.code.items[i];
            const net_id id = neti_equation_asked(c->q, &at);
            ok = at.op == NET_OP_ADD || (at.op == NET_OP_CONSTANT && at.value == 0) ||
                 (at.op == NET_OP_ASK && c->q->terms.items[at.question].id == NET_NONE) ||
                 (id != NET_NONE && c->q->all.items[id].role == NET_A_RATE);
            if (!ok)
                net_text_printf(&c->decoder.why,
                                "\"%s\" is not a rate, and only rates change a level", item.data);
        }
        neti_emit(&c->shared,
                  (net_instruction){.op = key == NET_KEY_INFLOW ? NET_OP_ADD : NET_OP_SUBTRACT});
        neti_decode_report(&c->decoder, record, key);
    }
    c->shared.failed |= item.failed;
    net_text_free(&item);
}

static bool has_missing(const net_equations *q, net_program program)
{
    for (const net_instruction *at = program.code; at && at < program.code + program.count; at++)
        if (at->op == NET_OP_ASK && q->terms.items[at->question].id == NET_NONE)
            return true;
    return false;
}

/* False after a fault, so that an array reports it once. */
static bool compile_equation(compiler *c, net_id id)
{
    const net_record *record = c->q->all.items[id].record;
    const size_t errors = c->decoder.diag->errors;
    const size_t memories = c->q->all.count;
    const char *text =
        net_record_text(record, record->kind == NET_LEVEL ? NET_KEY_INITIAL : NET_KEY_VALUE);
    net_quantity initial = {0};
    net_program program = {0};
    bool ok = text != NULL;
    c->current = id;
    c->shared.code.count = 0;
    if (record->kind == NET_LEVEL) {
        if (text &&
            net_evaluate(text, NET_ANY_DIMENSION, &c->locals.scope, &initial, &c->decoder.why) &&
            !isfinite(initial.value))
            net_text_add(&c->decoder.why, "it must be finite");
        neti_decode_report(&c->decoder, record, NET_KEY_INITIAL);
        neti_emit(&c->shared, (net_instruction){.op = NET_OP_CONSTANT});
        compile_flows(c, record, NET_KEY_INFLOW);
        compile_flows(c, record, NET_KEY_OUTFLOW);
        ok = c->decoder.diag->errors == errors;
    } else {
        ok = ok && parse(c, text);
    }
    ok = ok && neti_keep_program(&c->shared, 0, &c->q->arena, &program, &c->decoder.why);
    if (record->kind != NET_LEVEL)
        neti_decode_report(&c->decoder, record, NET_KEY_VALUE);
    else if (c->decoder.why.length)
        net_record_error(c->decoder.diag, record, NET_KEY_COUNT, "%s", c->decoder.why.data);
    net_text_truncate(&c->decoder.why, 0);
    bool missing = has_missing(c->q, program);
    for (size_t i = memories; i < c->q->all.count; i++)
        missing |=
            neti_uses(c->q, program, (net_id)i) && has_missing(c->q, c->q->all.items[i].program);
    if (missing)
        net_record_error(c->decoder.diag, record, NET_KEY_COUNT,
                         "%s uses %s, which does not exist; guard it with if()",
                         c->q->all.items[id].name, net_text_string(&c->missing));
    for (size_t i = memories; i < c->q->all.count; i++) /* in a branch that is not taken */
        c->q->all.items[i].program.count *= !has_missing(c->q, c->q->all.items[i].program);
    c->q->all.items[id].program = program;
    c->q->all.items[id].initial = initial.value;
    return ok && !missing;
}

static void declare(compiler *c, const net_record *record)
{
    const net_value *v = net_decode(&c->decoder, record);
    const double copies = v[NET_KEY_COPIES].number;
    if (!net_is_identifier(record->name) ||
        net_choice_find("dt|clock|index", record->name) != NET_NONE)
        net_record_error(c->decoder.diag, record, NET_KEY_COUNT,
                         "its name must be a letter followed by letters, digits and _, and not dt, "
                         "clock or index");
    if (net_names_find(&c->names, record->name) != NET_NONE ||
        net_model_find(c->decoder.model, NET_PARAM, record->name) != NET_NONE) {
        net_record_error(c->decoder.diag, record, NET_KEY_COUNT,
                         "a parameter or another equation has this name");
        return;
    }
    if ((double)c->q->all.count + copies > MOST_EQUATIONS) {
        net_record_error(c->decoder.diag, record, NET_KEY_COUNT, "the model has over %d equations",
                         MOST_EQUATIONS);
        return;
    }
    const array a = {(net_id)c->q->all.count, copies >= 1 ? (uint32_t)copies : 0};
    c->shared.failed |=
        !NET_PUSH(c->arrays, a) || net_names_add(&c->names, record->name) == NET_NONE;
    net_text name = {0};
    for (uint32_t i = 0; !c->shared.failed && (i < a.count || i == 0); i++) {
        net_text_truncate(&name, 0);
        net_text_printf(&name, "%s[%u]", record->name, i + 1);
        c->shared.failed |= !NET_PUSH(
            c->q->all,
            (net_equation){.name = a.count ? net_arena_copy(&c->q->arena, net_text_string(&name))
                                           : record->name,
                           .record = record,
                           .role = (net_role)(record->kind - NET_LEVEL),
                           .owner = a.first + i});
    }
    c->shared.failed |= name.failed;
    net_text_free(&name);
}

static void read_points(compiler *c, const net_record *record, net_table *table)
{
    const char *list = net_decode(&c->decoder, record)[NET_KEY_POINTS].text;
    const size_t most = list ? strlen(list) / 2 + 1 : 1;
    *table =
        (net_table){NET_NEW(&c->q->arena, double, most), NET_NEW(&c->q->arena, double, most), 0};
    net_text item = {0};
    net_text *why = &c->decoder.why;
    while (!c->q->arena.failed && !why->length && net_list_next(&list, &item)) {
        char *colon = item.length ? strchr(item.data, ':') : NULL;
        net_quantity x = {0};
        net_quantity y = {0};
        if (colon)
            *colon = '\0';
        if (colon && !(net_evaluate(item.data, NET_ANY_DIMENSION, &c->decoder.scope, &x, why) &&
                       net_evaluate(colon + 1, NET_ANY_DIMENSION, &c->decoder.scope, &y, why)))
            break;
        if (!colon || !isfinite(x.value + y.value) ||
            (table->count && x.value <= table->x[table->count - 1]))
            net_text_add(why, "write each as x:y, both finite, with x rising");
        table->x[table->count] = x.value;
        table->y[table->count++] = y.value;
    }
    neti_decode_report(&c->decoder, record, NET_KEY_POINTS);
    c->shared.failed |= item.failed;
    net_text_free(&item);
}

static void compile_all(compiler *c, const net_model *model)
{
    c->q->tables = NET_NEW(&c->q->arena, net_table, net_model_count(model, NET_TABLE));
    for (size_t i = 0; c->q->tables && i < net_model_count(model, NET_TABLE); i++)
        read_points(c, net_model_record(model, NET_TABLE, i), &c->q->tables[i]);
    for (net_kind kind = NET_LEVEL; kind <= NET_AUXILIARY; kind++)
        for (size_t i = 0; !c->shared.failed && i < net_model_count(model, kind); i++)
            declare(c, net_model_record(model, kind, i));
    for (size_t k = 0; k < c->arrays.count; k++)
        for (uint32_t i = 0;
             !c->shared.failed && !c->q->arena.failed && (i < c->arrays.items[k].count || i == 0);
             i++) {
            c->index = c->arrays.items[k].count ? i + 1 : (double)NAN;
            if (!compile_equation(c, c->arrays.items[k].first + i))
                break;
        }
}

net_status net_equations_build(net_equations *equations, const net_network *network, net_diag *diag)
{
    const net_model *model = network->model;
    *equations = (net_equations){.step = network->time_step > 0 ? network->time_step : 1,
                                 .duration = network->duration};
    if (!(net_model_count(model, NET_LEVEL) + net_model_count(model, NET_RATE) +
          net_model_count(model, NET_AUXILIARY) + net_model_count(model, NET_TABLE)))
        return NET_OK;
    compiler c = {.shared.read_name = read_name,
                  .locals = {{.lookup = look_up}, &c},
                  .q = equations,
                  .index = NAN};
    net_diag repeated = {0}; /* faults of parameters, which the network has reported */
    const size_t errors = diag->errors;
    if (net_decoder_open(&c.decoder, model, &equations->arena, &repeated)) {
        c.decoder.diag = diag;
        compile_all(&c, model);
    }
    net_decoder_close(&c.decoder);
    net_diag_clear(&repeated);
    net_names_free(&c.names);
    net_text_free(&c.missing);
    free(c.arrays.items);
    free(c.shared.code.items);
    if (c.shared.failed || equations->arena.failed)
        return NET_NO_MEMORY;
    return diag->errors > errors ? NET_INVALID : neti_order_equations(equations, diag);
}

void net_equations_free(net_equations *equations)
{
    free(equations->all.items);
    free(equations->terms.items);
    net_arena_free(&equations->arena);
    *equations = (net_equations){0};
}
