/* Arithmetic over numbers with units and named values, by recursive descent:
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-") signed | atom ["^" signed]
 *     atom    = number [unit] | name | function "(" sum {"," sum} ")" | "(" sum ")"
 */
#include "decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST = 400, LARGEST_UNIT_POWER = 64 };

typedef struct parser {
    const char *text, *at;
    net_dimension dimension;
    net_scope *scope;
    net_text *why;
    int depth;
} parser;

static bool parse_sum(parser *p, net_quantity *out);

static bool fail(parser *p, const char *format, ...) NET_PRINTF(2, 3);
static bool fail(parser *p, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(p->why, format, arguments);
    va_end(arguments);
    return false;
}

static bool unexpected(parser *p)
{
    if (!*p->at)
        return fail(p, "it ends too soon");
    if (*p->at == ',' && neti_is_digit(p->at[1]))
        return fail(p, "write decimals with a point and thousands without a separator");
    return fail(p, "cannot make sense of \"%s\"", p->at);
}

static bool take(parser *p, char c)
{
    while (*p->at == ' ')
        p->at++;
    if (*p->at != c)
        return false;
    p->at++;
    return true;
}

static size_t name_length(const char *text)
{
    size_t length = 0;
    while (neti_is_letter(text[length]) || (length && neti_is_digit(text[length])))
        length++;
    return length;
}

bool net_is_identifier(const char *name)
{
    return *name && !name[name_length(name)] && strcmp(name, "inf") != 0;
}

static bool is_bare(const net_quantity *q)
{
    return !q->bits && !q->seconds;
}

static bool names_a_value(const parser *p, const char *text, size_t length)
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
static bool take_time_divisor(parser *p, net_quantity *out)
{
    const size_t length = *p->at == '/' ? name_length(p->at + 1) : 0;
    const char *name = p->at + 1;
    neti_unit unit;
    if (!length || name[length] == '(' || !neti_unit_find(name, length, &unit) || unit.bits ||
        unit.seconds != 1)
        return true;
    if (!(out->bits && *name == 's') && names_a_value(p, name, length))
        return fail(p,
                    "\"/%.*s\" could be the unit or the parameter; put the parameter in brackets, "
                    "or rename it",
                    (int)length, name);
    out->value = out->value * neti_decimal_value("1", 1, -unit.shift) / unit.factor;
    out->seconds--;
    p->at = name + length;
    return true;
}

static bool parse_literal(parser *p, size_t digits, net_quantity *out)
{
    const char *number = p->at;
    const char *name = number + digits;
    while (*name == ' ')
        name++;
    const size_t length = *name == '%' ? 1 : name_length(name);
    neti_unit unit = {1, 0, 0, 0};
    const bool known = !length || neti_unit_find(name, length, &unit);
    /* As a time, 5M is more likely a slip for 5ms or 5min than two months. */
    const bool lone_prefix =
        unit.shift > 0 && !unit.bits && !unit.seconds && number == p->text && !name[length];
    if (!known || (lone_prefix && p->dimension == NET_SECONDS))
        return fail(p, "unknown unit \"%.*s\"; use %s", (int)length, name,
                    neti_dimension_examples(p->dimension));
    *out = (net_quantity){unit.factor * neti_decimal_value(number, digits, unit.shift), unit.bits,
                          unit.seconds, *name == '%'};
    p->at = name + length;
    return take_time_divisor(p, out) &&
           (isfinite(out->value) || fail(p, "the number is too large"));
}

/* Terms of a sum must agree in their units; one without a unit takes the other's. */
static bool unify(parser *p, net_quantity *a, const net_quantity *b)
{
    if ((a->percent && !is_bare(b)) || (b->percent && !is_bare(a)))
        return fail(p, "a percentage cannot be added to a quantity; multiply, as in 1Mbps*110%%");
    a->percent &= b->percent;
    if (is_bare(a)) {
        a->bits = b->bits;
        a->seconds = b->seconds;
    }
    return is_bare(b) || (a->bits == b->bits && a->seconds == b->seconds) ||
           fail(p, "it adds or compares different units");
}

static bool raise_to(parser *p, net_quantity *base, double power)
{
    base->value = pow(base->value, power);
    if (is_bare(base))
        return true;
    const double bits = base->bits * power;
    const double seconds = base->seconds * power;
    if (bits != floor(bits) || seconds != floor(seconds) ||
        fabs(bits) + fabs(seconds) > LARGEST_UNIT_POWER)
        return fail(p, "its unit cannot be raised to that power");
    base->bits = (int)bits;
    base->seconds = (int)seconds;
    return true;
}

static bool parse_call(parser *p, const char *name, net_quantity *out)
{
    static const struct {
        const char *name;
        double (*apply)(double);
    } simple[] = {{"abs", fabs}, {"floor", floor}, {"ceil", ceil}, {"round", round}, {"log", log}};
    const bool is_min = strcmp(name, "min") == 0;
    if (!parse_sum(p, out))
        return false;
    if (is_min || strcmp(name, "max") == 0) {
        for (net_quantity next = {0}; take(p, ',');) {
            if (!parse_sum(p, &next) || !unify(p, out, &next))
                return false;
            if (isnan(next.value) || (is_min ? next.value < out->value : next.value > out->value))
                out->value = next.value;
        }
        return true;
    }
    if (strcmp(name, "sqrt") == 0)
        return raise_to(p, out, 0.5);
    for (size_t i = 0; i < NET_COUNT(simple); i++)
        if (strcmp(name, simple[i].name) == 0) {
            out->value = simple[i].apply(out->value);
            return true;
        }
    if (strcmp(name, "exp") == 0)
        return fail(p, "exp() is a distribution, and a number is needed here");
    return fail(p, "unknown function \"%s\"", name);
}

static bool parse_name(parser *p, size_t length, net_quantity *out)
{
    net_text copy = {0};
    net_text_bytes(&copy, p->at, length);
    const char *name = net_text_string(&copy);
    p->at += length;
    bool ok = true;
    if (copy.failed) {
        p->why->failed = true;
        ok = false;
    } else if (take(p, '(')) {
        ok = parse_call(p, name, out) && (take(p, ')') || unexpected(p));
    } else if (strcmp(name, "inf") == 0) {
        *out = (net_quantity){.value = INFINITY};
    } else if (p->scope) {
        const int outer_depth = p->scope->depth;
        p->scope->depth = p->depth;
        ok = p->scope->lookup(p->scope, name, out, p->why);
        p->scope->depth = outer_depth;
    } else {
        ok = fail(p, "\"%s\" is not a number", name);
    }
    net_text_free(&copy);
    return ok;
}

static bool parse_atom(parser *p, net_quantity *out)
{
    if (take(p, '('))
        return parse_sum(p, out) && (take(p, ')') || unexpected(p));
    const size_t digits = neti_decimal_length(p->at);
    if (digits)
        return parse_literal(p, digits, out);
    const size_t length = name_length(p->at);
    return length ? parse_name(p, length, out) : unexpected(p);
}

static bool parse_signed(parser *p, net_quantity *out)
{
    if (++p->depth > DEEPEST)
        return fail(p, "it is nested more than %d deep", DEEPEST);
    bool ok;
    if (take(p, '-')) {
        ok = parse_signed(p, out);
        out->value = -out->value;
    } else if (take(p, '+')) {
        ok = parse_signed(p, out);
    } else {
        ok = parse_atom(p, out);
        net_quantity power = {0};
        if (ok && take(p, '^'))
            ok = parse_signed(p, &power) &&
                 (is_bare(&power) || fail(p, "an exponent cannot have a unit")) &&
                 raise_to(p, out, power.value);
    }
    p->depth--;
    return ok;
}

static bool parse_product(parser *p, net_quantity *out)
{
    if (!parse_signed(p, out))
        return false;
    for (bool divide; (divide = take(p, '/')) || take(p, '*');) {
        net_quantity next = {0};
        if (!parse_signed(p, &next))
            return false;
        if (divide && next.value == 0)
            return fail(p, "it divides by zero");
        out->value = divide ? out->value / next.value : out->value * next.value;
        out->percent = false;
        out->bits += divide ? -next.bits : next.bits;
        out->seconds += divide ? -next.seconds : next.seconds;
        if (abs(out->bits) + abs(out->seconds) > LARGEST_UNIT_POWER)
            return fail(p, "its unit makes no sense");
    }
    return true;
}

static bool parse_sum(parser *p, net_quantity *out)
{
    if (!parse_product(p, out))
        return false;
    for (bool subtract; (subtract = take(p, '-')) || take(p, '+');) {
        net_quantity next = {0};
        if (!parse_product(p, &next) || !unify(p, out, &next))
            return false;
        out->value += subtract ? -next.value : next.value;
    }
    return true;
}

bool net_evaluate(const char *text, net_dimension dimension, net_scope *scope, net_quantity *result,
                  net_text *why)
{
    parser p = {text, text, dimension, scope, why, scope ? scope->depth : 0};
    *result = (net_quantity){0};
    if (!parse_sum(&p, result))
        return false;
    if (*p.at)
        return unexpected(&p);
    if (isnan(result->value))
        return fail(&p, "it has no numerical value");
    /* A percentage may scale a rate, but "rate=70%" alone would silently mean 0.7 bit/s. */
    if (result->percent && dimension != NET_RATIO && dimension != NET_ANY_DIMENSION)
        return fail(&p, "a percentage makes no sense here; use %s",
                    neti_dimension_examples(dimension));
    return neti_dimension_check(result, dimension, why);
}
