/* Arithmetic over numbers with units and named values, by recursive descent:
 *
 *     value   = both {"||" both}
 *     both    = test {"&&" test}
 *     test    = sum [("==" | "!=" | "<=" | ">=" | "<" | ">") sum]
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-" | "!") signed | atom ["^" signed]
 *     atom    = number [unit] | name | function "(" value {"," value} ")" | "(" value ")"
 */
#include "decimal.h"
#include "parser.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <trunkline/names.h>

enum { DEEPEST = 400, LARGEST_UNIT_POWER = 64 };

bool neti_parse_fail(neti_parser *p, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(p->why, format, arguments);
    va_end(arguments);
    return false;
}

bool neti_parse_unexpected(neti_parser *p)
{
    if (!*p->at)
        return neti_parse_fail(p, "it ends too soon");
    if (*p->at == ',' && neti_is_digit(p->at[1]))
        return neti_parse_fail(p, "write decimals with a point and thousands without a separator");
    if (*p->at == '=')
        return neti_parse_fail(p, "compare with ==, and assign with a colon");
    return neti_parse_fail(p, "cannot make sense of \"%s\"", p->at);
}

bool neti_parse_take(neti_parser *p, char c)
{
    while (*p->at == ' ')
        p->at++;
    if (*p->at != c)
        return false;
    p->at++;
    return true;
}

size_t neti_name_length(const char *text)
{
    size_t length = 0;
    while (neti_is_letter(text[length]) || (length && neti_is_digit(text[length])))
        length++;
    return length;
}

bool net_is_identifier(const char *name)
{
    return *name && !name[neti_name_length(name)] && strcmp(name, "inf") != 0;
}

static bool is_bare(const net_quantity *q)
{
    return !q->bits && !q->seconds;
}

static bool names_a_value(const neti_parser *p, const char *text, size_t length)
{
    char name[8] = "";
    if (!p->scope || length >= sizeof name)
        return false;
    memcpy(name, text, length);
    net_quantity ignored;
    net_text why = {0};
    const bool found = p->scope->lookup(p->scope, name, &ignored, &why);
    net_text_free(&why);
    return found;
}

/* A slash and a unit of time straight after a number belong to it: 5/s, 10Mbit/s, 2GB/h. */
static bool take_time_divisor(neti_parser *p, net_quantity *out)
{
    const size_t length = *p->at == '/' ? neti_name_length(p->at + 1) : 0;
    const char *name = p->at + 1;
    neti_unit unit;
    if (!length || name[length] == '(' || !neti_unit_find(name, length, &unit) || unit.bits ||
        unit.seconds != 1)
        return true;
    if (!(out->bits && *name == 's') && names_a_value(p, name, length))
        return neti_parse_fail(
            p,
            "\"/%.*s\" could be the unit or the parameter; put the parameter in brackets, "
            "or rename it",
            (int)length, name);
    out->value = out->value * neti_decimal_value("1", 1, -unit.shift) / unit.factor;
    out->seconds--;
    p->at = name + length;
    return true;
}

static bool parse_literal(neti_parser *p, size_t digits, net_quantity *out)
{
    const char *number = p->at;
    const char *name = number + digits;
    while (*name == ' ')
        name++;
    const size_t length = *name == '%' ? 1 : neti_name_length(name);
    neti_unit unit = {1, 0, 0, 0};
    const bool known = !length || neti_unit_find(name, length, &unit);
    /* As a time, 5M is more likely a slip for 5ms or 5min than two months. */
    const bool lone_prefix =
        unit.shift > 0 && !unit.bits && !unit.seconds && number == p->text && !name[length];
    if (!known || (lone_prefix && p->dimension == NET_SECONDS))
        return neti_parse_fail(p, "unknown unit \"%.*s\"; use %s", (int)length, name,
                               neti_dimension_examples(p->dimension));
    *out = (net_quantity){unit.factor * neti_decimal_value(number, digits, unit.shift), unit.bits,
                          unit.seconds, *name == '%', false};
    p->at = name + length;
    return take_time_divisor(p, out) &&
           (isfinite(out->value) || neti_parse_fail(p, "the number is too large"));
}

/* Replaces the code of the last `operands` values by their result's, or adds the operation to it.
 */
static void emit_result(neti_parser *p, net_op op, size_t operands, net_quantity *result)
{
    if (!p->compiler || p->compiler->failed)
        return;
    if (result->varies) {
        *result = (net_quantity){.value = 1, .varies = true};
        neti_emit(p->compiler, (net_instruction){.op = op});
        return;
    }
    p->compiler->code.count -= operands;
    neti_emit(p->compiler, (net_instruction){.op = NET_OP_CONSTANT, .value = result->value});
}

static void apply(neti_parser *p, net_op op, net_quantity *left, const net_quantity *right)
{
    left->value = net_apply(op, left->value, right ? right->value : 0);
    left->varies |= right && right->varies;
    emit_result(p, op, right ? 2 : 1, left);
}

/* Terms of a sum must agree in their units; one without a unit takes the other's. */
static bool unify(neti_parser *p, net_quantity *a, const net_quantity *b)
{
    if ((a->percent && !is_bare(b)) || (b->percent && !is_bare(a)))
        return neti_parse_fail(
            p, "a percentage cannot be added to a quantity; multiply, as in 1Mbps*110%%");
    a->percent &= b->percent;
    if (is_bare(a)) {
        a->bits = b->bits;
        a->seconds = b->seconds;
    }
    return is_bare(b) || (a->bits == b->bits && a->seconds == b->seconds) ||
           neti_parse_fail(p, "it adds or compares different units");
}

static bool raise_unit(neti_parser *p, net_quantity *base, double power)
{
    if (is_bare(base))
        return true;
    const double bits = base->bits * power;
    const double seconds = base->seconds * power;
    if (bits != floor(bits) || seconds != floor(seconds) ||
        fabs(bits) + fabs(seconds) > LARGEST_UNIT_POWER)
        return neti_parse_fail(p, "its unit cannot be raised to that power");
    base->bits = (int)bits;
    base->seconds = (int)seconds;
    return true;
}

static size_t code_length(const neti_parser *p)
{
    return p->compiler ? p->compiler->code.count : 0;
}

/* Returns its position, for `land`. */
static size_t emit_jump(neti_parser *p, net_op op)
{
    neti_emit(p->compiler, (net_instruction){.op = op});
    return code_length(p) - 1;
}

static void land(neti_parser *p, size_t jump)
{
    if (p->compiler && !p->compiler->failed)
        p->compiler->code.items[jump].count = (uint32_t)(code_length(p) - jump - 1);
}

/* Drops the code from `first` on if the choice came out constant. */
static void settle_choice(neti_parser *p, size_t first, net_quantity *result)
{
    if (result->varies)
        *result = (net_quantity){.value = 1, .varies = true};
    else
        emit_result(p, NET_OP_CONSTANT, code_length(p) - first, result);
}

/* Leaves only the code from `from` to `to` after `first`. */
static void keep_branch(neti_parser *p, size_t first, size_t from, size_t to)
{
    if (!p->compiler || p->compiler->failed)
        return;
    net_instruction *code = p->compiler->code.items;
    memmove(code + first, code + from, (to - from) * sizeof *code);
    p->compiler->code.count = first + to - from;
}

/* During a run only the branch that is taken is evaluated. */
static bool parse_if(neti_parser *p, net_quantity *out)
{
    const size_t first = code_length(p);
    net_quantity condition = {0};
    net_quantity other = {0};
    if (!neti_parse_value(p, &condition) || !neti_parse_expect(p, ','))
        return false;
    const size_t to_other = emit_jump(p, NET_OP_JUMP_UNLESS);
    if (!neti_parse_value(p, out) || !neti_parse_expect(p, ','))
        return false;
    const size_t to_end = emit_jump(p, NET_OP_JUMP);
    land(p, to_other);
    if (!neti_parse_value(p, &other) || !unify(p, out, &other))
        return false;
    land(p, to_end);
    if (!condition.varies && !isnan(condition.value))
        keep_branch(p, first, (condition.value != 0 ? to_other : to_end) + 1,
                    condition.value != 0 ? to_end : code_length(p));
    out->value = isnan(condition.value) ? condition.value
                 : condition.value != 0 ? out->value
                                        : other.value;
    out->varies = condition.varies || (condition.value != 0 ? out->varies : other.varies);
    settle_choice(p, first, out);
    return true;
}

static bool parse_call(neti_parser *p, const char *name, net_quantity *out)
{
    const net_id unary = net_choice_find("abs|floor|ceil|round|log|sqrt", name);
    const net_id binary = net_choice_find("min|max|mod", name);
    if (strcmp(name, "if") == 0)
        return parse_if(p, out);
    if (strcmp(name, "exp") == 0)
        return neti_parse_fail(p, "exp() is a distribution, and a number is needed here");
    if (unary == NET_NONE && binary == NET_NONE)
        return neti_parse_fail(p, "unknown function \"%s\"", name);
    if (!neti_parse_value(p, out))
        return false;
    const net_op op = unary != NET_NONE ? NET_OP_ABS + unary : NET_OP_MIN + binary;
    if (unary != NET_NONE) {
        apply(p, op, out, NULL);
        return op != NET_OP_SQRT || raise_unit(p, out, 0.5);
    }
    size_t count = 1;
    for (net_quantity next = {0}; neti_parse_take(p, ','); count++) {
        if (!neti_parse_value(p, &next) || !unify(p, out, &next))
            return false;
        apply(p, op, out, &next);
    }
    return op != NET_OP_MOD || count == 2 || neti_parse_fail(p, "write mod(value,divisor)");
}

static bool parse_name(neti_parser *p, size_t length, net_quantity *out)
{
    net_text copy = {0};
    net_text_bytes(&copy, p->at, length);
    const char *name = net_text_string(&copy);
    p->at += length;
    const bool calls = neti_parse_take(p, '(');
    bool ok = true;
    if (copy.failed) {
        p->why->failed = true;
        ok = false;
    } else if (calls) {
        ok = parse_call(p, name, out) && neti_parse_expect(p, ')');
    } else if (strcmp(name, "inf") == 0) {
        *out = (net_quantity){.value = INFINITY};
    } else if (p->scope) {
        const int outer_depth = p->scope->depth;
        p->scope->depth = p->depth;
        ok = p->scope->lookup(p->scope, name, out, p->why);
        p->scope->depth = outer_depth;
    } else {
        ok = neti_parse_fail(p, "\"%s\" is not a number", name);
    }
    if (ok && !calls)
        emit_result(p, NET_OP_CONSTANT, 0, out);
    net_text_free(&copy);
    return ok;
}

static bool parse_atom(neti_parser *p, net_quantity *out)
{
    if (neti_parse_take(p, '('))
        return neti_parse_value(p, out) && neti_parse_expect(p, ')');
    const size_t digits = neti_decimal_length(p->at);
    if (digits) {
        const bool read = parse_literal(p, digits, out);
        emit_result(p, NET_OP_CONSTANT, 0, out);
        return read;
    }
    const size_t length = neti_name_length(p->at);
    const neti_reading reading =
        length && p->compiler ? p->compiler->read_name(p->compiler, p, out) : NETI_NOT_MINE;
    if (reading != NETI_NOT_MINE)
        return reading == NETI_READ;
    return length ? parse_name(p, length, out) : neti_parse_unexpected(p);
}

static bool parse_signed(neti_parser *p, net_quantity *out)
{
    if (++p->depth > DEEPEST)
        return neti_parse_fail(p, "it is nested more than %d deep", DEEPEST);
    const bool negates = neti_parse_take(p, '-');
    const bool inverts = !negates && neti_parse_take(p, '!');
    const bool has_sign = negates || inverts || neti_parse_take(p, '+');
    bool ok = has_sign ? parse_signed(p, out) : parse_atom(p, out);
    net_quantity power = {0};
    if (ok && inverts)
        *out = (net_quantity){.value = out->value, .varies = out->varies};
    if (ok && (negates || inverts))
        apply(p, negates ? NET_OP_NEGATE : NET_OP_NOT, out, NULL);
    if (ok && !has_sign && neti_parse_take(p, '^')) {
        ok = parse_signed(p, &power) &&
             (is_bare(&power) || neti_parse_fail(p, "an exponent cannot have a unit")) &&
             raise_unit(p, out, power.value);
        if (ok)
            apply(p, NET_OP_POWER, out, &power);
    }
    p->depth--;
    return ok;
}

static bool parse_product(neti_parser *p, net_quantity *out)
{
    if (!parse_signed(p, out))
        return false;
    for (bool divide; (divide = neti_parse_take(p, '/')) || neti_parse_take(p, '*');) {
        net_quantity next = {0};
        if (!parse_signed(p, &next))
            return false;
        if (divide && next.value == 0)
            return neti_parse_fail(p, "it divides by zero");
        out->percent = false;
        out->bits += divide ? -next.bits : next.bits;
        out->seconds += divide ? -next.seconds : next.seconds;
        apply(p, divide ? NET_OP_DIVIDE : NET_OP_MULTIPLY, out, &next);
        if (abs(out->bits) + abs(out->seconds) > LARGEST_UNIT_POWER)
            return neti_parse_fail(p, "its unit makes no sense");
    }
    return true;
}

static bool parse_sum(neti_parser *p, net_quantity *out)
{
    if (!parse_product(p, out))
        return false;
    for (bool subtract; (subtract = neti_parse_take(p, '-')) || neti_parse_take(p, '+');) {
        net_quantity next = {0};
        if (!parse_product(p, &next) || !unify(p, out, &next))
            return false;
        apply(p, subtract ? NET_OP_SUBTRACT : NET_OP_ADD, out, &next);
    }
    return true;
}

static bool take_symbol(neti_parser *p, const char *symbol)
{
    const bool found = *p->at == *symbol && (!symbol[1] || p->at[1] == symbol[1]);
    p->at += found ? strlen(symbol) : 0;
    return found;
}

static bool parse_test(neti_parser *p, net_quantity *out)
{
    static const char *const symbols[] = {"==", "!=", "<=", ">=", "<", ">"};
    if (!parse_sum(p, out))
        return false;
    for (uint32_t i = 0; *p->at && i < NET_COUNT(symbols); i++) {
        net_quantity next = {0};
        if (!take_symbol(p, symbols[i]))
            continue;
        if (!parse_sum(p, &next) || !unify(p, out, &next))
            return false;
        *out = (net_quantity){.value = out->value, .varies = out->varies};
        apply(p, NET_OP_EQUAL + i, out, &next);
        break;
    }
    return true;
}

/* a && b is if(a, !!b, 0), and a || b is if(!a, !!b, 1). */
static bool parse_logic(neti_parser *p, bool either, net_quantity *out)
{
    const size_t first = code_length(p);
    if (!(either ? parse_logic(p, false, out) : parse_test(p, out)))
        return false;
    while (take_symbol(p, either ? "||" : "&&")) {
        net_quantity next = {0};
        if (either)
            apply(p, NET_OP_NOT, out, NULL);
        const size_t to_known = emit_jump(p, NET_OP_JUMP_UNLESS);
        if (!(either ? parse_logic(p, false, &next) : parse_test(p, &next)))
            return false;
        apply(p, NET_OP_NOT, &next, NULL);
        apply(p, NET_OP_NOT, &next, NULL);
        const size_t to_end = emit_jump(p, NET_OP_JUMP);
        land(p, to_known);
        neti_emit(p->compiler, (net_instruction){.op = NET_OP_CONSTANT, .value = either});
        land(p, to_end);
        const double value = out->value == 0 ? either : isnan(out->value) ? out->value : next.value;
        *out = (net_quantity){.value = value, .varies = out->varies || next.varies};
        settle_choice(p, first, out);
    }
    return true;
}

bool neti_parse_value(neti_parser *p, net_quantity *out)
{
    return parse_logic(p, true, out);
}

bool neti_parse_whole(neti_parser *p, net_quantity *result)
{
    *result = (net_quantity){0};
    if (!neti_parse_value(p, result))
        return false;
    if (*p->at)
        return neti_parse_unexpected(p);
    if (isnan(result->value))
        return neti_parse_fail(p, "it has no numerical value");
    /* A percentage may scale a rate, but "rate=70%" alone would silently mean 0.7 bit/s. */
    if (result->percent && p->dimension != NET_RATIO && p->dimension != NET_ANY_DIMENSION)
        return neti_parse_fail(p, "a percentage makes no sense here; use %s",
                               neti_dimension_examples(p->dimension));
    return neti_dimension_check(result, p->dimension, p->why);
}

bool net_evaluate(const char *text, net_dimension dimension, net_scope *scope, net_quantity *result,
                  net_text *why)
{
    neti_parser p = {text, text, dimension, scope, why, scope ? scope->depth : 0, NULL};
    return neti_parse_whole(&p, result);
}
