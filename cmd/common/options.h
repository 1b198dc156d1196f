/* Command lines. One table per command drives parsing, --help and completion. */
#ifndef CMD_OPTIONS_H
#define CMD_OPTIONS_H

#include <trunkline/optimise.h>

typedef struct cmd_option {
    const char *name;     /* without the dashes; NULL ends a table */
    const char *argument; /* its placeholder, or NULL for a flag */
    const char *help;
    const char *choices; /* "a|b|c", if only those are allowed */
    char letter;
} cmd_option;

typedef struct cmd_command {
    const char *name;
    const char *usage; /* what follows the name */
    const char *about;
    const cmd_option *options;
    const char *examples;
    const char *jobs; /* "a|b|c", if the first operand is one of those */
} cmd_command;

typedef struct cmd_given {
    const cmd_option *option;
    const char *value;
} cmd_given;

typedef struct cmd_args {
    const cmd_command *command;
    NET_LIST(cmd_given) given;
    NET_LIST(const char *) operands;
    net_diag diag;
    net_status status;
    bool completes; /* the line is unfinished, and a shell asks what may follow */
    bool answered;  /* that, --help or --version has been dealt with */
} cmd_args;

/* Options may follow operands, until "--". */
void cmd_parse(cmd_args *args, const cmd_command *command, int argc, char **argv);

/* The last value given, or NULL. A flag's value is "". */
const char *cmd_value(const cmd_args *args, const char *name);
bool cmd_has(const cmd_args *args, const char *name);

/* These report a bad value, which makes the command a usage error. */
double cmd_number(cmd_args *args, const char *name, net_dimension dimension, net_range range,
                  double fallback);
/* A whole number under 2^53. */
uint64_t cmd_whole(cmd_args *args, const char *name, net_range range, uint64_t fallback);
/* A positive ratio under `limit`. A percentage has its sign, so "70" is not taken for 7000%. */
double cmd_ratio(cmd_args *args, const char *name, double limit, double fallback);
/* The position of `word` among `choices`; `what` names it in the message. NET_NONE if unknown. */
net_id cmd_choose(cmd_args *args, const char *what, const char *choices, const char *word);

/* From every --fail. */
net_failure_kinds cmd_failure_kinds(const cmd_args *args);

void cmd_usage_error(cmd_args *args, const char *format, ...) NET_PRINTF(2, 3);

#endif
