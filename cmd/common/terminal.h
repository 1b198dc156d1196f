/* Messages and progress, on standard error. */
#ifndef CMD_TERMINAL_H
#define CMD_TERMINAL_H

#include <trunkline/diag.h>
#include <trunkline/names.h>

typedef struct cmd_terminal {
    const char *program;
    bool quiet;
    net_names seen; /* what cases have said, since many say the same */
    size_t case_remarks;
} cmd_terminal;

/* Prints the messages, errors in order of file and line, and clears them. `case_name` may be NULL.
 * False once memory has run out. */
bool cmd_print(cmd_terminal *terminal, net_diag *diag, const char *case_name);
void cmd_terminal_close(cmd_terminal *terminal);

/* For net_diag.progress. */
void cmd_show_progress(const char *what, size_t done, size_t total);

#endif
