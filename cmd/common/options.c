#include "options.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <trunkline/names.h>

#include "formats/writer.h"

enum { HELP_INDENT = 26, HELP_WIDTH = 80 };

static const cmd_option common_options[] = {
    {"output", "FILE",
     "Write FILE, whole or not at all. Its suffix picks the format, and .gz compresses.",
     .letter = 'o'},
    {"format", "FORMAT", "The output format:", .choices = FMT_FORMAT_NAMES},
    {"define", "NAME=VALUE", "Override a parameter.", .letter = 'D'},
    {"jobs", "N", "Threads (default: all cores). Never changes the output.", .letter = 'j'},
    {"quiet", NULL, "Print errors only.", .letter = 'q'},
    {"help", NULL, "Show this help.", .letter = 'h'},
    {"version", NULL, "Show the version.", .letter = 0},
    {0},
};

static const cmd_option input_options[] = {
    {"capacity", "RATE", .help = "For links that have none."},
    {"unit", "UNIT", .help = "Of bare rates in other tools' files, such as Mbps."},
    {"delay-unit", "UNIT", "Of their bare delays:", .choices = "s|ms|us|ns"},
    {"decimal", "MARK", "Where 1,000 or 1.000 is ambiguous:", .choices = "point|comma"},
    {"links", "RULE", "What a row of a links table is:", .choices = "one-way|two-way"},
    {"dates", "ORDER", "Where 03/04/2026 is ambiguous:", .choices = NET_DATE_ORDERS},
    {"counters", NULL, .help = "Measured loads are running totals."},
    {"mirror", NULL, .help = "Add the reverse of each one-way demand."},
    {"mirror-all", NULL, .help = "Add the reverse of every demand."},
    {"derive-delay", NULL, .help = "Give links without one the delay of their distance."},
    {0},
};

void cmd_usage_error(cmd_args *args, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_diag_add(&args->diag, NET_ERROR, NET_NOWHERE, format, arguments);
    va_end(arguments);
    args->status = net_worse(args->status, NET_INVALID);
}

static void print_words(const char *text, int *column)
{
    while (*text) {
        const int length = (int)strcspn(text, " |");
        const bool listed = text[length] == '|';
        if (*column + 1 + length + listed > HELP_WIDTH)
            *column = printf("\n%*s", HELP_INDENT - 1, "") - 1;
        *column += printf(" %.*s%s", length, text, listed ? "," : "");
        text += length + (text[length] != '\0');
    }
}

static void print_options(const char *heading, const cmd_option *option)
{
    printf("\n%s:\n", heading);
    for (; option->name; option++) {
        int column = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
        column += printf("--%s%s%s", option->name, option->argument ? " " : "",
                         option->argument ? option->argument : "");
        column +=
            column < HELP_INDENT - 1 ? printf("%*s", HELP_INDENT - 1 - column, "") : printf(" ");
        print_words(option->help, &column);
        if (option->choices)
            print_words(option->choices, &column);
        putchar('\n');
    }
}

static void answer(cmd_args *args)
{
    const cmd_command *command = args->command;
    if (cmd_has(args, "help")) {
        printf("Usage: %s %s\n\n%s\n", command->name, command->usage, command->about);
        print_options("Options", command->options);
        print_options("Input options", input_options);
        print_options("Common options", common_options);
        printf("\nExit status: 0 done, 2 bad usage or input, 3 could not finish.\n\nExamples:\n%s",
               command->examples);
    } else {
        printf("%s (Trunkline) %s\n", command->name, NET_VERSION);
    }
    net_diag_clear(&args->diag);
    args->answered = true;
    args->status =
        fflush(stdout) == 0 ? NET_OK : net_give_up(&args->diag, "cannot write standard output");
}

/* By name if there is one, and otherwise by letter. */
static const cmd_option *find_option(cmd_args *args, const char *name, char letter)
{
    const cmd_option *const tables[] = {args->command->options, input_options, common_options};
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
    if (option->argument ? !value || !*value : value != NULL)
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
    *args = (cmd_args){.command = command};
    bool options_ended = false;
    for (int i = 1; i < argc; i++) {
        if (!options_ended && strcmp(argv[i], "--") == 0)
            options_ended = true;
        else if (!options_ended && argv[i][0] == '-' && argv[i][1])
            i += argv[i][1] == '-' ? take_long(args, argv[i] + 2, argv[i + 1])
                                   : take_letters(args, argv[i] + 1, argv[i + 1]);
        else if (!NET_PUSH(args->operands, argv[i]))
            args->status = NET_NO_MEMORY;
    }
    if (cmd_has(args, "help") || cmd_has(args, "version"))
        answer(args);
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
