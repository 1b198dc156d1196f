/* What a command does when it is interrupted or killed. */
#ifndef CMD_SIGNALS_H
#define CMD_SIGNALS_H

#include <stdatomic.h>
#include <stdbool.h>

/* Removes this file if the command is killed; NULL for none. */
void cmd_remove_if_killed(const char *path);

/* From now on the first interrupt only sets this flag, so that the work can end with what it has.
 */
const atomic_bool *cmd_catch_interrupt(void);
bool cmd_was_interrupted(void);

#endif
