/* What depends on what among the equations. */
#ifndef LIBNET_EQUATIONS_ORDER_H
#define LIBNET_EQUATIONS_ORDER_H

#include <trunkline/dynamics.h>

/* The equation whose value the instruction asks for, or NET_NONE. */
static inline net_id neti_equation_asked(const net_equations *q, const net_instruction *at)
{
    return at->op == NET_OP_ASK && q->terms.items[at->question].function == NET_FN_VALUE
               ? q->terms.items[at->question].id
               : NET_NONE;
}

/* Whether the program asks for the equation's value, itself or through a delay or smooth. */
bool neti_uses(const net_equations *q, net_program program, net_id id);

/* Checks King's rules of structure, and fills in the order. */
net_status neti_order_equations(net_equations *q, net_diag *diag);

#endif
