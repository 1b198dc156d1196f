/* System dynamics: levels, rates and auxiliaries (King). */
#ifndef TRUNKLINE_DYNAMICS_H
#define TRUNKLINE_DYNAMICS_H

#include <trunkline/program.h>
#include <trunkline/simulate.h>

/* The last two are made by delay() and smooth(), and have the name of the equation that holds them.
 */
typedef enum net_role {
    NET_A_LEVEL,
    NET_A_RATE,
    NET_AN_AUXILIARY,
    NET_A_DELAY,
    NET_A_SMOOTH
} net_role;

typedef struct net_equation {
    const char *name;
    const net_record *record;
    net_role role;
    net_program
        program; /* its value; for a level its net inflow, and for the last two their input */
    double initial, time;
    net_id owner; /* itself, or the equation that holds it */
} net_equation;

typedef enum net_function {
    NET_FN_VALUE,
    NET_FN_CLOCK,
    NET_FN_CLIP,
    NET_FN_STEP,
    NET_FN_PULSE,
    NET_FN_TABLE
} net_function;

/* What an instruction asks for. */
typedef struct net_term {
    net_function function;
    net_id id; /* of the equation or table; NET_NONE for an element that its array lacks */
} net_term;

typedef struct net_table {
    double *x, *y;
    size_t count;
} net_table;

typedef struct net_equations {
    NET_LIST(net_equation) all;
    NET_LIST(net_term) terms;
    net_table *tables;
    net_id *order; /* of the rates and auxiliaries, each after those that it uses */
    size_t order_count;
    double step, duration; /* the latter may be NaN */
    net_arena arena;
} net_equations;

/* Checks and compiles the model's equations, if it has any. Free them whatever the status. */
net_status net_equations_build(net_equations *equations, const net_network *network,
                               net_diag *diag);
void net_equations_free(net_equations *equations);

net_status net_simulate_equations(const net_equations *equations, const net_run_options *options,
                                  net_model *model, net_diag *diag);

/* How one thing moves when another rises. The bits combine. */
typedef enum net_sign { NET_NO_EFFECT, NET_RAISES, NET_LOWERS, NET_MIXED_EFFECT } net_sign;

typedef struct net_influence {
    net_id from, to; /* levels, rates and auxiliaries */
    net_sign sign;
    bool delayed;
} net_influence;

typedef NET_LIST(net_influence) net_influences;

/* In order of `to`. False when memory runs out; the caller frees the items. */
bool net_find_influences(const net_equations *equations, net_influences *influences);

/* Appends the feedback loops, with their polarities. */
net_status net_report_loops(const net_equations *equations, net_model *model, net_diag *diag);

#endif
