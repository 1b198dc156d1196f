#include "options.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <trunkline/names.h>

#include "help.h"

void cmd_usage_error(cmd_args *args, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_diag_add(&args->diag, NET_ERROR, NET_NOWHERE, format, arguments);
    va_end(arguments);
    args->status = net_worse(args->status, NET_INVALID);
}

/* The command line has been dealt with, by what is printed. */
static void finish_answer(cmd_args *args)
{
    net_diag_clear(&args->diag);
    args->answered = true;
    args->given.count = 0; /* so that the command finds no fault with them */
    args->status =
        fflush(stdout) == 0 ? NET_OK : net_give_up(&args->diag, "cannot write standard output");
}

/* By name if there is one, and otherwise by letter. */
static const cmd_option *find_option(cmd_args *args, const char *name, char letter)
{
    const cmd_option *const tables[] = {args->command->options, cmd_input_options,
                                        cmd_common_options};
    net_guess guess = {.word = name};
    for (size_t i = 0; i < NET_COUNT(tables); i++)
        for (const cmd_option *option = tables[i]; option->name; option++) {
            if (name ? strcmp(option->name, name) == 0 : option->letter == letter)
                return option;
            if (name)
                net_guess_offer(&guess, option->name);
        }
    if (guess.best)
        cmd_usage_error(args, "unknown option --%s; did you mean --%s?", name, guess.best);
    else if (name)
        cmd_usage_error(args, "unknown option --%s; see --help", name);
    else
        cmd_usage_error(args, "unknown option -%c; see --help", letter);
    return NULL;
}

/* `value` is what was attached to the option, if anything. Returns whether it used `next`. */
static bool take_option(cmd_args *args, const cmd_option *option, const char *value,
                        const char *next)
{
    const bool used = option->argument && !value && next;
    if (used)
        value = next;
    if (option->argument ? !value || (!*value && !args->completes) : value != NULL)
        cmd_usage_error(args, "--%s %s", option->name,
                        option->argument ? "needs a value" : "takes no value");
    else if (!NET_PUSH(args->given, (cmd_given){option, value ? value : ""}))
        args->status = NET_NO_MEMORY;
    else if (value && option->choices && strcmp(option->name, "format") != 0)
        cmd_choose(args, option->name, option->choices, value);
    return used;
}

static bool take_long(cmd_args *args, char *name, const char *next)
{
    char *equals = strchr(name, '=');
    if (equals)
        *equals = '\0';
    const cmd_option *option = find_option(args, name, 0);
    if (equals)
        *equals = '=';
    return option && take_option(args, option, equals ? equals + 1 : NULL, next);
}

/* Flags may be run together, as in -qj2. */
static bool take_letters(cmd_args *args, const char *letters, const char *next)
{
    for (const cmd_option *option; *letters && (option = find_option(args, NULL, *letters));
         letters++) {
        if (option->argument)
            return take_option(args, option, letters[1] ? letters + 1 : NULL, next);
        take_option(args, option, NULL, NULL);
    }
    return false;
}

void cmd_parse(cmd_args *args, const cmd_command *command, int argc, char **argv)
{
    *args =
        (cmd_args){.command = command, .completes = argc > 2 && strcmp(argv[1], "--complete") == 0};
    bool options_ended = false;
    for (int i = 1 + args->completes; i < argc; i++) {
        if (!options_ended && strcmp(argv[i], "--") == 0)
            options_ended = true;
        else if (!options_ended && argv[i][0] == '-' && argv[i][1])
            i += argv[i][1] == '-' ? take_long(args, argv[i] + 2, argv[i + 1])
                                   : take_letters(args, argv[i] + 1, argv[i + 1]);
        else if (!NET_PUSH(args->operands, argv[i]))
            args->status = NET_NO_MEMORY;
    }
    if (args->completes)
        cmd_print_completions(args, argv[argc - 1]);
    else if (cmd_has(args, "help") || cmd_has(args, "help-all"))
        cmd_print_help(command, cmd_has(args, "help-all"));
    else if (cmd_has(args, "version"))
        printf("%s (Trunkline) %s\n", command->name, NET_VERSION);
    else
        return;
    finish_answer(args);
}

const char *cmd_value(const cmd_args *args, const char *name)
{
    for (size_t i = args->given.count; i-- > 0;)
        if (strcmp(args->given.items[i].option->name, name) == 0)
            return args->given.items[i].value;
    return NULL;
}

bool cmd_has(const cmd_args *args, const char *name)
{
    return cmd_value(args, name) != NULL;
}

double cmd_number(cmd_args *args, const char *name, net_dimension dimension, net_range range,
                  double fallback)
{
    const char *text = cmd_value(args, name);
    if (!text)
        return fallback;
    net_quantity quantity;
    net_text why = {0};
    const bool read = net_evaluate(text, dimension, NULL, &quantity, &why);
    const char *violation = read ? net_range_violation(range, quantity.value) : NULL;
    if (!read || violation)
        cmd_usage_error(args, "--%s %s: %s%s", name, text, read ? "it " : "",
                        read ? violation : net_text_string(&why));
    net_text_free(&why);
    return read && !violation ? quantity.value : fallback;
}

uint64_t cmd_whole(cmd_args *args, const char *name, net_range range, uint64_t fallback)
{
    const double value = cmd_number(args, name, NET_PLAIN, range, (double)fallback);
    if (value < 0x1p53)
        return (uint64_t)value;
    cmd_usage_error(args, "--%s %s: it must be less than 2^53", name, cmd_value(args, name));
    return fallback;
}

double cmd_ratio(cmd_args *args, const char *name, double limit, double fallback)
{
    const char *text = cmd_value(args, name);
    const double value = cmd_number(args, name, NET_RATIO, NET_POSITIVE, fallback);
    if (text && !strchr(text, '%') && (value >= limit || value >= 5))
        cmd_usage_error(args, "--%s %s: for a percentage write %s%%", name, text, text);
    else if (text && value >= limit)
        cmd_usage_error(args, "--%s %s: it must be less than %.0f%%", name, text,
                        floor(100 * limit));
    return value;
}

net_id cmd_choose(cmd_args *args, const char *what, const char *choices, const char *word)
{
    const net_id choice = net_choice_find(choices, word);
    if (choice == NET_NONE)
        cmd_usage_error(args, "%s: \"%s\" is not one of %s", what, word, choices);
    return choice;
}

net_failure_kinds cmd_failure_kinds(const cmd_args *args)
{
    net_failure_kinds kinds = {0};
    for (const cmd_given *g = args->given.items; g < NET_END(args->given); g++) {
        const net_id kind = strcmp(g->option->name, "fail") == 0
                                ? net_choice_find(NET_FAILURE_KINDS, g->value)
                                : NET_NONE;
        if (kind != NET_NONE)
            kinds.has[kind] = true;
    }
    return kinds;
}
