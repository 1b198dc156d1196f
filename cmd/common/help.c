#include "help.h"

#include <stdio.h>
#include <string.h>

#include "formats/write/writer.h"

enum { HELP_INDENT = 26, HELP_WIDTH = 80 };

const cmd_option cmd_common_options[] = {
    {"output", "FILE",
     "Write FILE, whole or not at all. Its suffix picks the format, and .gz compresses.",
     .letter = 'o'},
    {"format", "FORMAT", "The output format:", .choices = FMT_FORMAT_NAMES},
    {"define", "PARAM=VALUE", "Override a parameter.", .letter = 'D'},
    {"jobs", "N", "Threads (default: all cores). Never changes the output.", .letter = 'j'},
    {"quiet", NULL, "Print errors only.", .letter = 'q'},
    {"help", NULL, "Show the command's own options.", .letter = 'h'},
    {"help-all", NULL, .help = "Show these too."},
    {"version", NULL, "Show the version.", .letter = 0},
    {0},
};

const cmd_option cmd_input_options[] = {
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

void cmd_print_help(const cmd_command *command, bool all)
{
    printf("Usage: %s %s\n\n%s\n", command->name, command->usage, command->about);
    print_options("Options", command->options);
    if (all) {
        print_options("Input options", cmd_input_options);
        print_options("Common options", cmd_common_options);
    } else {
        puts("\n--help-all explains -o FILE, --format, -D, -j, -q and the options for imports.");
    }
    printf("\nExamples:\n%s", command->examples);
}
