/* What a reader of one format works with. */
#ifndef FORMATS_READER_H
#define FORMATS_READER_H

#include "io/input.h"
#include "source.h"

/* The state of reading one file. */
typedef struct fmt_reader {
    struct fmt_loader *loader;
    const struct fmt_reader *includer;
    fmt_input *input;
    const fmt_import_options *options;
    net_diag *diag;
    const net_model *base; /* as read so far */
    net_status status;     /* the gravest yet */
    size_t statements;
    size_t open_guard; /* the line of a `begin` that awaits its `end`, or 0 */
} fmt_reader;

typedef struct fmt_format_reader {
    bool (*recognises)(const char *head);
    void (*read)(fmt_reader *reader);
    bool traffic_only; /* it refers to nodes, so it is read after the other files */
} fmt_format_reader;

/* Whether to go on: nothing fatal has happened, and the faults are not yet too many to list. */
bool fmt_reading(const fmt_reader *reader);

net_origin fmt_at_line(const fmt_reader *reader, size_t line);
/* Reports a fault at a line (0 for the whole file). Reading may go on. */
void fmt_fault(fmt_reader *reader, size_t line, const char *format, ...) NET_PRINTF(3, 4);
/* Reports a fault that leaves the rest of the file unreadable. */
void fmt_abandon(fmt_reader *reader, size_t line, const char *format, ...) NET_PRINTF(3, 4);

/* Gives up for want of memory unless `ok`, which it returns. */
static inline bool fmt_need(fmt_reader *reader, bool ok)
{
    if (!ok)
        reader->status = NET_NO_MEMORY;
    return ok;
}

/* Passes a statement to the base, or to the open case. */
void fmt_emit(fmt_reader *reader, net_verb verb, const net_record *record);

/* Tells the user what was assumed, and keeps it as a remark for the report. */
void fmt_assume(fmt_reader *reader, const char *topic, const char *format, ...) NET_PRINTF(3, 4);
/* Adds a `network` record of that name; NULL stands for the file's own. */
void fmt_name_network(fmt_reader *reader, const char *name);

/* The stream's directives. */
void fmt_begin(fmt_reader *reader, size_t line, const char *name, const char *version);
void fmt_end(fmt_reader *reader, size_t line, const char *name);
void fmt_include(fmt_reader *reader, size_t line, const char *path);

#define FMT_GUARD_NAME "trunkline"
#define FMT_STREAM_VERSION "1"

#endif
