/* Expressions whose values change during a run, compiled for a stack machine. */
#ifndef TRUNKLINE_PROGRAM_H
#define TRUNKLINE_PROGRAM_H

#include <trunkline/memory.h>

typedef enum net_op {
    NET_OP_CONSTANT,
    NET_OP_ASK, /* the machine's own: a variable, a random number, the state of a queue */
    NET_OP_JUMP,
    NET_OP_JUMP_UNLESS,
    /* Of one value: */
    NET_OP_NEGATE,
    NET_OP_NOT,
    NET_OP_ABS,
    NET_OP_FLOOR,
    NET_OP_CEIL,
    NET_OP_ROUND,
    NET_OP_LOG,
    NET_OP_SQRT,
    /* Of two: */
    NET_OP_ADD,
    NET_OP_SUBTRACT,
    NET_OP_MULTIPLY,
    NET_OP_DIVIDE,
    NET_OP_POWER,
    NET_OP_MIN,
    NET_OP_MAX,
    NET_OP_MOD,
    NET_OP_EQUAL,
    NET_OP_UNEQUAL,
    NET_OP_AT_MOST,
    NET_OP_AT_LEAST,
    NET_OP_LESS,
    NET_OP_GREATER
} net_op;

typedef struct net_instruction {
    net_op op;
    uint32_t count; /* of a question's arguments, or of the instructions that a jump skips */
    union {
        double value;
        net_id question;
    };
} net_instruction;

/* A count of 0 stands for none. */
typedef struct net_program {
    const net_instruction *code;
    uint32_t count;
} net_program;

/* Embed it as the first member of whatever knows the answers. */
typedef struct net_machine {
    double (*ask)(struct net_machine *machine, net_id question, const double *arguments);
} net_machine;

/* `right` is ignored by an operation on one value. Comparing NaN gives NaN. */
double net_apply(net_op op, double left, double right);
double net_run_program(net_program program, net_machine *machine);

static inline bool net_program_is_constant(net_program program)
{
    return program.count == 1 && program.code->op == NET_OP_CONSTANT;
}

#endif
