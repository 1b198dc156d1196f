/* The sign of each influence. A program is run on ranges in place of numbers, each with the sign of
 * its change when one input rises. Levels are taken not to be negative. */
#include <stdlib.h>

#include "libnet/base/parser.h"
#include "order.h"

typedef struct trend {
    double low, high;
    net_sign sign;
} trend;

typedef struct analysis {
    const net_equations *q;
    trend *ranges; /* by equation */
    net_id rising;
} analysis;

static net_sign opposite(net_sign s)
{
    return s == NET_RAISES || s == NET_LOWERS ? (net_sign)(s ^ NET_MIXED_EFFECT) : s;
}

/* The sign of a change times a value in the range. */
static net_sign times(net_sign s, double low, double high)
{
    return (net_sign)((high > 0 ? s : NET_NO_EFFECT) | (low < 0 ? opposite(s) : NET_NO_EFFECT));
}

static trend negated(trend a)
{
    return (trend){-a.high, -a.low, opposite(a.sign)};
}

/* Infinity less infinity could be anything. */
static trend sum(trend a, trend b)
{
    return (trend){fmax(-HUGE_VAL, a.low + b.low), fmin(HUGE_VAL, a.high + b.high),
                   (net_sign)(a.sign | b.sign)};
}

static trend product(trend a, trend b)
{
    const double corners[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
    trend t = {INFINITY, -INFINITY,
               (net_sign)(times(a.sign, b.low, b.high) | times(b.sign, a.low, a.high))};
    for (size_t i = 0; i < NET_COUNT(corners); i++) {
        t.low = fmin(t.low, isnan(corners[i]) ? 0 : corners[i]);
        t.high = fmax(t.high, isnan(corners[i]) ? 0 : corners[i]);
    }
    return t;
}

static trend anything(net_sign a, net_sign b)
{
    return (trend){-INFINITY, INFINITY, a || b ? NET_MIXED_EFFECT : NET_NO_EFFECT};
}

/* `a` where a condition holds, whose truth moves with `towards`; otherwise `b`. */
static trend choice(net_sign towards, trend a, trend b)
{
    const trend gain = sum(a, negated(b));
    return (trend){fmin(a.low, b.low), fmax(a.high, b.high),
                   (net_sign)(a.sign | b.sign | times(towards, gain.low, gain.high))};
}

static net_sign truth(trend a)
{
    return times(a.sign, a.low, a.high);
}

static trend of_one(net_op op, trend a)
{
    if (op == NET_OP_NEGATE)
        return negated(a);
    if (op == NET_OP_NOT)
        return (trend){0, 1, opposite(truth(a))};
    if (op == NET_OP_ABS)
        return (trend){0, fmax(-a.low, a.high), truth(a)};
    return (trend){net_apply(op, op >= NET_OP_LOG ? fmax(0, a.low) : a.low, 0),
                   fmax(-HUGE_VAL, net_apply(op, a.high, 0)), a.sign};
}

static trend of_two(net_op op, trend a, trend b)
{
    switch (op) {
    case NET_OP_ADD:
        return sum(a, b);
    case NET_OP_SUBTRACT:
        return sum(a, negated(b));
    case NET_OP_MULTIPLY:
        return product(a, b);
    case NET_OP_DIVIDE:
        return b.low >= 0 || b.high < 0
                   ? product(a, (trend){1 / b.high, 1 / (b.low + 0.0), opposite(b.sign)})
                   : anything(a.sign, b.sign);
    case NET_OP_POWER:
        return a.low >= 0 ? (trend){0, INFINITY,
                                    (net_sign)(times(a.sign, b.low, b.high) |
                                               times(b.sign, a.low - 1, a.high - 1))}
                          : anything(a.sign, b.sign);
    case NET_OP_MIN:
    case NET_OP_MAX:
        return (trend){net_apply(op, a.low, b.low), net_apply(op, a.high, b.high),
                       (net_sign)(a.sign | b.sign)};
    case NET_OP_AT_LEAST:
    case NET_OP_GREATER:
        return (trend){0, 1, sum(a, negated(b)).sign};
    case NET_OP_AT_MOST:
    case NET_OP_LESS:
        return (trend){0, 1, sum(b, negated(a)).sign};
    default:
        return op == NET_OP_MOD ? anything(a.sign, b.sign)
                                : (trend){0, 1, anything(a.sign, b.sign).sign};
    }
}

static trend of_table(const net_table *table, trend x)
{
    trend t = {INFINITY, -INFINITY, NET_NO_EFFECT};
    for (size_t i = 0; i < table->count; i++) {
        const double rise = i ? table->y[i] - table->y[i - 1] : 0;
        t = (trend){fmin(t.low, table->y[i]), fmax(t.high, table->y[i]),
                    (net_sign)(t.sign | times(x.sign, rise, rise))};
    }
    return t;
}

static trend of_term(const analysis *a, net_term term, const trend *given)
{
    const trend zero = {0};
    switch (term.function) {
    case NET_FN_VALUE:
        return (trend){a->ranges[term.id].low, a->ranges[term.id].high,
                       term.id == a->rising ? NET_RAISES : NET_NO_EFFECT};
    case NET_FN_CLOCK:
        return (trend){0, INFINITY, NET_NO_EFFECT};
    case NET_FN_CLIP:
        return choice(sum(given[2], negated(given[3])).sign, given[0], given[1]);
    case NET_FN_STEP:
        return choice(opposite(given[1].sign), given[0], zero);
    case NET_FN_PULSE:
        return choice(anything(given[1].sign, given[2].sign).sign, given[0], zero);
    default:
        return of_table(&a->q->tables[term.id], given[0]);
    }
}

static trend run(const analysis *a, const net_instruction *at, const net_instruction *end)
{
    trend stack[NETI_STACK_SIZE + 4] = {{0}};
    size_t depth = 1;
    for (; at < end; at++) {
        trend *top = &stack[depth - 1];
        if (at->op <= NET_OP_ASK) {
            depth -= at->count;
            stack[depth] = at->op == NET_OP_CONSTANT
                               ? (trend){at->value, at->value, NET_NO_EFFECT}
                               : of_term(a, a->q->terms.items[at->question], &stack[depth]);
            depth++;
        } else if (at->op == NET_OP_JUMP_UNLESS) {
            const net_instruction *jump = at + at->count;
            *top =
                choice(truth(*top), run(a, at + 1, jump), run(a, jump + 1, jump + 1 + jump->count));
            at = jump + jump->count;
        } else if (at->op < NET_OP_ADD) {
            *top = of_one(at->op, *top);
        } else if (depth > 1) {
            top[-1] = of_two(at->op, top[-1], *top);
            depth--;
        }
    }
    return stack[depth - 1];
}

static trend evaluate(analysis *a, net_program program, net_id rising)
{
    a->rising = rising;
    return program.count ? run(a, program.code, program.code + program.count) : (trend){0};
}

/* Each round is sound given the one before, and a delay passes on what is known of its input. */
static void find_ranges(analysis *a)
{
    const net_equations *q = a->q;
    for (size_t i = 0; i < q->all.count; i++)
        a->ranges[i] = (trend){
            q->all.items[i].role == NET_A_LEVEL && q->all.items[i].initial >= 0 ? 0 : -HUGE_VAL,
            INFINITY, NET_NO_EFFECT};
    for (int round = 0; round < 3; round++) {
        for (const net_id *id = q->order; id < q->order + q->order_count; id++)
            a->ranges[*id] = evaluate(a, q->all.items[*id].program, NET_NONE);
        for (size_t i = 0; i < q->all.count; i++) {
            const net_equation *e = &q->all.items[i];
            if (e->role >= NET_A_DELAY)
                a->ranges[i] = choice(NET_NO_EFFECT, evaluate(a, e->program, NET_NONE),
                                      (trend){e->initial, e->initial, NET_NO_EFFECT});
        }
    }
}

/* Adds the program's inputs as influences like `path`, whose sign is that of the program on its
 * `to`. */
static bool add_inputs(analysis *a, net_program program, net_influence path, size_t first,
                       net_influences *found)
{
    for (uint32_t i = 0; i < program.count; i++) {
        const net_id id = neti_equation_asked(a->q, &program.code[i]);
        if (id == NET_NONE)
            continue;
        const net_sign own = evaluate(a, program, id).sign;
        net_influence next = {id, path.to,
                              times(own, path.sign & NET_LOWERS ? -1 : 0, path.sign & NET_RAISES),
                              path.delayed};
        if (a->q->all.items[id].role >= NET_A_DELAY) {
            next.delayed = true;
            if (!add_inputs(a, a->q->all.items[id].program, next, first, found))
                return false;
            continue;
        }
        size_t at = first;
        while (at < found->count && found->items[at].from != id)
            at++;
        if (at == found->count && next.sign && !NET_PUSH(*found, next))
            return false;
        if (at < found->count)
            found->items[at] =
                (net_influence){id, path.to, (net_sign)(found->items[at].sign | next.sign),
                                found->items[at].delayed && next.delayed};
    }
    return true;
}

bool net_find_influences(const net_equations *equations, net_influences *influences)
{
    const net_equations *q = equations;
    analysis a = {q, calloc(q->all.count + 1, sizeof(trend)), NET_NONE};
    bool ok = a.ranges != NULL;
    if (ok)
        find_ranges(&a);
    for (net_id id = 0; ok && id < q->all.count && q->all.items[id].role < NET_A_DELAY; id++)
        ok = add_inputs(&a, q->all.items[id].program, (net_influence){id, id, NET_RAISES, false},
                        influences->count, influences);
    free(a.ranges);
    return ok;
}
