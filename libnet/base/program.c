#include <math.h>

#include "parser.h"

double net_apply(net_op op, double left, double right)
{
    if (isnan(left) || (op >= NET_OP_ADD && isnan(right)))
        return NAN;
    switch (op) {
    case NET_OP_NEGATE:
        return -left;
    case NET_OP_NOT:
        return left == 0;
    case NET_OP_ABS:
        return fabs(left);
    case NET_OP_FLOOR:
        return floor(left);
    case NET_OP_CEIL:
        return ceil(left);
    case NET_OP_ROUND:
        return round(left);
    case NET_OP_LOG:
        return log(left);
    case NET_OP_SQRT:
        return sqrt(left);
    case NET_OP_ADD:
        return left + right;
    case NET_OP_SUBTRACT:
        return left - right;
    case NET_OP_MULTIPLY:
        return left * right;
    case NET_OP_DIVIDE:
        return left / right;
    case NET_OP_POWER:
        return pow(left, right);
    case NET_OP_MIN:
        return right < left ? right : left;
    case NET_OP_MAX:
        return right > left ? right : left;
    case NET_OP_MOD:
        return left - right * floor(left / right);
    case NET_OP_EQUAL:
        return left == right;
    case NET_OP_UNEQUAL:
        return left != right;
    case NET_OP_AT_MOST:
        return left <= right;
    case NET_OP_AT_LEAST:
        return left >= right;
    case NET_OP_LESS:
        return left < right;
    case NET_OP_GREATER:
        return left > right;
    default:
        return NAN;
    }
}

/* The value in hand is kept out of the stack. A condition that is NaN makes the whole NaN. */
double net_run_program(net_program program, net_machine *machine)
{
    double stack[NETI_STACK_SIZE + 1];
    size_t depth = 0;
    double top = 0;
    for (const net_instruction *at = program.code; at < program.code + program.count; at++) {
        if (at->op <= NET_OP_ASK) {
            stack[depth++] = top;
            depth -= at->count;
            top = at->op == NET_OP_CONSTANT ? at->value
                                            : machine->ask(machine, at->question, stack + depth);
        } else if (at->op == NET_OP_JUMP) {
            at += at->count;
        } else if (at->op == NET_OP_JUMP_UNLESS) {
            if (isnan(top) || !depth)
                return NAN;
            at += top == 0 ? at->count : 0;
            top = stack[--depth];
        } else {
            top = at->op >= NET_OP_ADD && depth ? net_apply(at->op, stack[--depth], top)
                                                : net_apply(at->op, top, 0);
        }
    }
    return top;
}

void neti_emit(neti_compiler *compiler, net_instruction instruction)
{
    if (compiler)
        compiler->failed |= !NET_PUSH(compiler->code, instruction);
}

/* A jump ends one branch, whose value the other does not find on the stack. */
static bool fits_stack(const net_instruction *code, size_t count)
{
    size_t depth = 0;
    for (const net_instruction *at = code; at < code + count && depth < NETI_STACK_SIZE; at++)
        if (at->op <= NET_OP_ASK)
            depth = depth + 1 - at->count;
        else
            depth -= at->op <= NET_OP_JUMP_UNLESS || at->op >= NET_OP_ADD;
    return depth < NETI_STACK_SIZE;
}

bool neti_keep_program(neti_compiler *compiler, size_t first, net_arena *arena,
                       net_program *program, net_text *why)
{
    const size_t count = compiler->failed ? 0 : compiler->code.count - first;
    net_instruction *code = count ? net_arena_bytes(arena, count * sizeof *code) : NULL;
    for (size_t i = 0; code && i < count; i++)
        code[i] = compiler->code.items[first + i];
    compiler->code.count -= count;
    *program = (net_program){code, code ? (uint32_t)count : 0};
    arena->failed |= !code;
    if (code && !fits_stack(code, count))
        net_text_add(why, "it is too deeply nested");
    return code && fits_stack(code, count);
}
