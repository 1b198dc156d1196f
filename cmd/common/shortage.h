/* Notices any allocation of ours that fails. Code that only tries something out, such as whether a
 * file is a table, takes such a failure for a no; this keeps that from becoming a wrong answer. */
#ifndef CMD_SHORTAGE_H
#define CMD_SHORTAGE_H

#include <stdbool.h>

bool cmd_ran_out_of_memory(void);

#endif
