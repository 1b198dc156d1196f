/* Standard output, or a file that is written whole or not at all. */
#ifndef FORMATS_OUTPUT_H
#define FORMATS_OUTPUT_H

#include <trunkline/diag.h>

typedef struct fmt_output fmt_output;

/* NULL or "-" is standard output. A name that ends in ".gz" is compressed. A regular file is
 * written beside its final place, and moved there by fmt_output_commit. Free the output whatever
 * the status. */
net_status fmt_output_open(fmt_output **output, const char *path, net_diag *diag);

/* The first failure is reported, and sticks. */
net_status fmt_output_write(fmt_output *output, const char *bytes, size_t count);
net_status fmt_output_commit(fmt_output *output);

/* Removes whatever was not committed. */
void fmt_output_free(fmt_output *output);

/* The file that a signal handler should remove, or NULL. */
const char *fmt_output_draft_path(const fmt_output *output);

bool fmt_has_suffix(const char *path, size_t length, const char *suffix);

/* Writes all the bytes to a descriptor, or leaves the cause in errno. */
bool fmt_write_fully(int fd, const char *bytes, size_t count);

#endif
