/* A file as UTF-8 text, however it was saved: gzipped, in UTF-16 or Windows-1252, with a byte-order
 * mark, or with any kind of line end. */
#ifndef FORMATS_INPUT_H
#define FORMATS_INPUT_H

#include <trunkline/diag.h>

#define FMT_STANDARD_INPUT "-"

enum { FMT_LONGEST_LINE = 16 << 20, FMT_HEAD_SIZE = 256 << 10 };

typedef struct fmt_input fmt_input;

/* `mention` is where the path was written, for the message if it cannot be opened. */
net_status fmt_input_open(fmt_input **input, const char *path, net_origin mention, net_diag *diag);
void fmt_input_close(fmt_input *input);

/* Call the first before anything is read, and the second, with room for 65 bytes, at the end. */
void fmt_input_start_checksum(fmt_input *input);
void fmt_input_checksum(fmt_input *input, char *digits);

/* The file's name, and the number of the line read last. */
net_origin fmt_input_origin(const fmt_input *input);

/* About FMT_HEAD_SIZE bytes from the start, for recognising the format before any is read. */
const char *fmt_input_head(fmt_input *input);

/* The next line without its line end, which the caller may overwrite until it asks for another.
 * NULL at the end, or after a failure. */
char *fmt_input_line(fmt_input *input);

/* For parsers that do their own splitting: up to `size` bytes of whole or partial lines, each
 * ending in "\n". 0 at the end, or after a failure. */
size_t fmt_input_text(fmt_input *input, char *text, size_t size);
/* Such a parser calls this after each token. Reading fails if one outgrows FMT_LONGEST_LINE. */
void fmt_input_progress(fmt_input *input);

/* Whether reading has failed; the cause is reported already. */
net_status fmt_input_status(const fmt_input *input);

#endif
