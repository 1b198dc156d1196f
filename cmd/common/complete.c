#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <trunkline/results.h>

#include "formats/reader/source.h"
#include "help.h"

enum { LARGEST_FILE = 4 << 20, MOST_FILES = 16 };

/* The word so far. Its value starts after any `--option=`. */
typedef struct partial {
    const char *word, *value;
} partial;

static void offer(partial p, const char *text, size_t length, const char *suffix)
{
    const size_t typed = strlen(p.value);
    if (typed <= length && strncmp(text, p.value, typed) == 0)
        printf("%.*s%.*s%s\n", (int)(p.value - p.word), p.word, (int)length, text, suffix);
}

static void offer_choices(partial p, const char *choices)
{
    for (const char *at = choices; *at; at += *at == '|') {
        const size_t length = strcspn(at, "|");
        offer(p, at, length, "");
        at += length;
    }
}

static void offer_metrics(partial p)
{
    const char *dot = strrchr(p.value, '.');
    const net_kind_spec *result = net_kind_info(NET_RESULT);
    for (net_subject of = 0; !dot && of < NET_SUBJECT_COUNT; of++)
        offer(p, net_subject_name(of), strlen(net_subject_name(of)), ".");
    for (size_t i = 0; dot && i < result->key_count; i++) {
        const char *name = net_key_name(result->keys[i].key);
        if (result->keys[i].type == NET_TYPE_METRIC)
            offer((partial){p.word, dot + 1}, name, strlen(name), "");
    }
}

/* From the files named so far. A pipe would be used up, and a large file would keep the user
 * waiting. */
static void offer_names(partial p, const cmd_args *args, net_kind kind, const char *suffix)
{
    const char *paths[MOST_FILES];
    size_t count = 0;
    struct stat file;
    for (size_t i = 0; i < args->operands.count && count < MOST_FILES; i++)
        if (stat(args->operands.items[i], &file) == 0 && S_ISREG(file.st_mode) &&
            file.st_size <= LARGEST_FILE)
            paths[count++] = args->operands.items[i];
    fmt_source source;
    net_diag ignored = {.error_limit = 1};
    if (fmt_source_read(&source, paths, count, &(fmt_import_options){0}, &ignored) == NET_OK)
        for (size_t i = 0; i < net_model_count(source.base, kind); i++) {
            const char *name = net_model_record(source.base, kind, i)->name;
            offer(p, name, strlen(name), suffix);
        }
    fmt_source_free(&source);
    net_diag_clear(&ignored);
}

/* An option without choices is known by its placeholder. */
static void offer_values(partial p, const cmd_args *args, const cmd_option *option)
{
    static const struct {
        const char *placeholder;
        net_kind kind;
        const char *suffix;
    } named[] = {{"NODE", NET_NODE, ""},
                 {"QUEUE", NET_QUEUE, ""},
                 {"CLASS", NET_CLASS, ""},
                 {"PARAM", NET_PARAM, ""},
                 {"PARAM=VALUE", NET_PARAM, "="}};
    puts(strcmp(option->argument, "FILE") == 0 ? "files" : "words");
    if (option->choices)
        offer_choices(p, option->choices);
    else if (strcmp(option->argument, "UNIT") == 0)
        offer_choices(p, "bps|kbps|Mbps|Gbps|Tbps|B/s|kB/s|MB/s");
    else if (net_choice_find("OF.METRIC|TEST", option->argument) != NET_NONE)
        offer_metrics(p);
    for (size_t i = 0; i < NET_COUNT(named); i++)
        if (strcmp(option->argument, named[i].placeholder) == 0)
            offer_names(p, args, named[i].kind, named[i].suffix);
}

static void offer_options(const cmd_args *args, const char *word)
{
    const cmd_option *const tables[] = {args->command->options, cmd_input_options,
                                        cmd_common_options};
    const char *typed = word + strspn(word, "-");
    puts("words");
    for (size_t i = 0; i < NET_COUNT(tables); i++)
        for (const cmd_option *option = tables[i]; option->name; option++)
            if (strncmp(option->name, typed, strlen(typed)) == 0)
                printf("--%s\t%s\n", option->name, option->help);
}

void cmd_print_completions(const cmd_args *args, const char *word)
{
    const cmd_given *last = args->given.count ? &args->given.items[args->given.count - 1] : NULL;
    const char *value = word;
    while (last && *value && value != last->value)
        value++;
    if (last && last->option->argument && value == last->value) {
        offer_values((partial){word, value}, args, last->option);
    } else if (*word == '-') {
        offer_options(args, word);
    } else if (args->command->jobs && args->operands.count == 1) {
        puts("words");
        offer_choices((partial){word, word}, args->command->jobs);
    } else {
        puts("files");
    }
}
