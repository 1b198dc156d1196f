/* What a command says about itself, all from its table of options. */
#ifndef CMD_HELP_H
#define CMD_HELP_H

#include "options.h"

extern const cmd_option cmd_input_options[], cmd_common_options[];

/* The short form only names the options that all commands share. */
void cmd_print_help(const cmd_command *command, bool all);

/* For the shells' completion scripts: prints "files" if the word may be a file's name or else
 * "words", and then a line for each candidate, with any description after a tab. `args` holds the
 * command line as far as `word`, which is its last. */
void cmd_print_completions(const cmd_args *args, const char *word);

#endif
