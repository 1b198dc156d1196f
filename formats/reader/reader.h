/* What a reader of one format works with. */
#ifndef FORMATS_READER_READER_H
#define FORMATS_READER_READER_H

#include "formats/io/input.h"
#include "source.h"

/* The state of reading all the files. */
typedef struct fmt_loader {
    fmt_source *source;
    const struct fmt_reader *case_owner; /* the file whose case is open, or NULL */
    net_model *implied[2];               /* by whether they are weak */
    size_t includes;
    bool runaway; /* includes have passed a limit, and no more are followed */
} fmt_loader;

/* The state of reading one file. */
typedef struct fmt_reader {
    fmt_loader *loader; /* NULL for a file that is no model */
    const struct fmt_reader *includer;
    fmt_input *input;
    const fmt_import_options *options;
    net_diag *diag;
    const net_model *base; /* as read so far */
    net_status status;     /* the gravest yet */
    size_t statements;
    bool abandoned;
    bool replaces_demands; /* its case has dropped those of the base */
    bool repeats;          /* it is one more of a series, and so needs no note of its own */
    size_t open_guard;     /* the line of a `begin` that awaits its `end`, or 0 */
} fmt_reader;

/* Whether to go on: nothing fatal has happened, and the faults are not yet too many to list. */
bool fmt_reading(const fmt_reader *reader);

net_origin fmt_at_line(const fmt_reader *reader, size_t line);
/* Reports a fault at a line (0 for the whole file). Reading may go on. */
void fmt_fault(fmt_reader *reader, size_t line, const char *format, ...) NET_PRINTF(3, 4);
/* Reports a fault that leaves the rest of the file unreadable. */
void fmt_abandon(fmt_reader *reader, size_t line, const char *format, ...) NET_PRINTF(3, 4);

static inline void fmt_note_status(fmt_reader *reader, net_status status)
{
    reader->status = net_worse(reader->status, status);
}

/* Gives up for want of memory unless `ok`, which it returns. */
static inline bool fmt_need(fmt_reader *reader, bool ok)
{
    if (!ok)
        reader->status = NET_NO_MEMORY;
    return ok;
}

/* Passes a statement to the base, or to the open case. */
void fmt_emit(fmt_reader *reader, net_verb verb, const net_record *record);

/* Adds a record. A node that an earlier file gave gains this one's keys, if none conflicts. */
void fmt_emit_merging(fmt_reader *reader, const net_record *record);

/* Whether statements are going to a case, where `base` does not show them. */
bool fmt_in_case(const fmt_reader *reader);

/* Notes a node or class that the file mentions. It is added at the end unless some file declares
 * it. The ends of demands are `weak`: they count only if nothing else gives any node, since beside
 * a topology an unknown one is a slip. */
void fmt_imply(fmt_reader *reader, net_kind kind, const char *name, size_t line, bool weak);

/* Keeps an assumption for the report, unless the model has it already. */
void fmt_remark(fmt_reader *reader, const char *text);
/* Adds a `network` record of that name; NULL stands for the file's own. */
void fmt_name_network(fmt_reader *reader, const char *name);

/* The part after the last slash. */
const char *fmt_base_name(const char *path);

/* A path that one file mentions is relative to that file. */
void fmt_put_path(net_text *out, const char *mentioner, const char *path);
/* Lists the values in a `sample` record's file, so that a stream needs no other. */
void fmt_read_sample(fmt_reader *reader, const net_record *record, net_text *values);

/* The stream's directives. */
void fmt_begin(fmt_reader *reader, size_t line, const char *name, const char *version);
void fmt_end(fmt_reader *reader, size_t line, const char *name);
/* What the end of a file does too. */
void fmt_close_case(const fmt_reader *reader);
void fmt_refuse_if_open(fmt_reader *reader, size_t line);
/* The loader gives this one. */
void fmt_include(fmt_reader *reader, size_t line, const char *path);

#define FMT_GUARD_NAME "trunkline"
#define FMT_STREAM_VERSION "1"

#endif
