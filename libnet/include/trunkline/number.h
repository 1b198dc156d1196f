/* Numbers, units and expressions. Nothing here depends on the locale. */
#ifndef TRUNKLINE_NUMBER_H
#define TRUNKLINE_NUMBER_H

#include <trunkline/diag.h>

/* A whole string as a decimal number with an optional sign, or "inf". */
bool net_parse_number(const char *text, double *value);
/* The same for the start of a string: returns where the number ends, or NULL. */
const char *net_scan_number(const char *text, double *value);

typedef struct net_digits {
    char text[40];
} net_digits;

/* Rounded to `digits` significant digits (1 to 17), without trailing zeros. */
net_digits net_format_digits(double value, int digits);
/* Text that reads back as exactly the same double. */
net_digits net_format_exact(double value);
/* For results: whole numbers in full, others to twelve digits, which hides rounding noise. */
net_digits net_format_result(double value);

typedef enum net_dimension {
    NET_PLAIN,
    NET_RATIO, /* may be written as a percentage */
    NET_SECONDS,
    NET_BITS,
    NET_BIT_RATE,
    NET_PER_SECOND,
    NET_ANY_DIMENSION
} net_dimension;

/* The base unit as the manual writes it; empty if there is none. */
const char *net_dimension_unit(net_dimension dimension);
/* Three digits and the most fitting unit, for people: "9.95 Gbit/s", "4.08 ms", "70.0%". */
net_digits net_format_human(double value, net_dimension dimension);

/* Exact, and with a unit that a model can read: "9.95328Gbps", "4.08ms". */
net_digits net_format_quantity(double value, net_dimension dimension);

/* A value in bits and seconds, with the power of each in its unit. */
typedef struct net_quantity {
    double value;
    int bits;
    int seconds;
    bool percent; /* it was written as a percentage, and so can only scale other things */
    bool varies;  /* during a run; it then has no value or unit yet */
} net_quantity;

/* NET_PLAIN for a unit that is none of the others. */
static inline net_dimension net_dimension_of(net_quantity q)
{
    if (q.bits)
        return q.bits != 1 || q.seconds > 0 || q.seconds < -1 ? NET_PLAIN
               : q.seconds                                    ? NET_BIT_RATE
                                                              : NET_BITS;
    return q.percent         ? NET_RATIO
           : q.seconds == 1  ? NET_SECONDS
           : q.seconds == -1 ? NET_PER_SECOND
                             : NET_PLAIN;
}

/* Gives names their values. Embed it as the first member of a larger struct. */
typedef struct net_scope {
    /* On failure says why; an empty `why` means that the cause was reported already. */
    bool (*lookup)(struct net_scope *scope, const char *name, net_quantity *value, net_text *why);
    /* The values of a `sample`, as a list, or NULL with the cause in `why`. May itself be NULL. */
    const char *(*sample)(struct net_scope *scope, const char *name, net_text *why);
    int depth; /* of nested evaluation, through all names */
} net_scope;

/* Evaluates a number with a unit, or an expression, and checks its dimension. A result without a
 * unit is taken to be in base units. `scope` may be NULL. On failure appends the cause to `why`. */
bool net_evaluate(const char *text, net_dimension dimension, net_scope *scope, net_quantity *result,
                  net_text *why);

/* 1 for a bracket that opens, -1 for one that closes, and otherwise 0. */
static inline int net_bracket(char c)
{
    return (c == '(' || c == '[') - (c == ')' || c == ']');
}

/* Whether an expression can refer to this name. */
bool net_is_identifier(const char *name);

#endif
