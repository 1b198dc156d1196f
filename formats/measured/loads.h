/* Measured link loads, from any source, on their way to being `series` records. */
#ifndef FORMATS_LOADS_H
#define FORMATS_LOADS_H

#include "formats/reader/reader.h"

typedef struct fmt_sample {
    double time, value; /* NaN for a gap */
    size_t line;
} fmt_sample;

typedef struct fmt_loads {
    const char
        *quantity; /* what the file calls the values, which may give their unit and direction */
    const char *labels; /* a list of what may name the link, the likeliest first; may be NULL */
    const char *from;   /* the node that the traffic leaves; may be NULL */
    bool in_bits;       /* the values are known to be bit/s */
    bool averaged;      /* they are known to be rates, whatever they were counted in */
    NET_LIST(fmt_sample) samples;
} fmt_loads;

/* Frees the samples. */
void fmt_emit_loads(fmt_reader *reader, fmt_loads *loads);

/* rrdtool's fetch and xport, Prometheus's range queries, and tables with a time column. */
bool fmt_is_fetch(const char *head);
void fmt_read_fetch(fmt_reader *reader);
bool fmt_is_xport(const char *head);
bool fmt_is_load_json(const char *head);
void fmt_read_load_json(fmt_reader *reader);
bool fmt_is_load_table(const char *head);
void fmt_read_load_table(fmt_reader *reader);

#endif
