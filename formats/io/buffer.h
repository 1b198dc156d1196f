/* Text on its way to an output. */
#ifndef FORMATS_BUFFER_H
#define FORMATS_BUFFER_H

#include "output.h"

typedef struct fmt_buffer {
    net_text text;
    fmt_output *output; /* NULL while the text must wait its turn */
    size_t skip;        /* leading bytes still to be left out */
} fmt_buffer;

/* Hands the text to the output. */
net_status fmt_buffer_flush(fmt_buffer *buffer);

/* Writers call this between records, so that a large model is never held twice. Any failure shows
 * at the next flush. */
void fmt_buffer_relieve(fmt_buffer *buffer);

#endif
