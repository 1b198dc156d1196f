/* Reads any number of files, of any known format, as one model and its cases. */
#ifndef FORMATS_READER_SOURCE_H
#define FORMATS_READER_SOURCE_H

#include <trunkline/calendar.h>

#include "spool.h"

typedef enum fmt_decimal_mark { FMT_MARK_UNKNOWN, FMT_POINT, FMT_COMMA } fmt_decimal_mark;

/* What a listed link is, where the format does not say. */
typedef enum fmt_link_rule { FMT_LINKS_UNKNOWN, FMT_ONE_WAY, FMT_TWO_WAY } fmt_link_rule;

/* What a foreign file does not say for itself. Zero leaves it to the importer. */
typedef struct fmt_import_options {
    const char *rate_unit, *delay_unit; /* of bare numbers */
    fmt_decimal_mark decimal;
    fmt_link_rule links;
    net_date_order dates;
    bool counters;  /* measured loads are running totals */
    bool checksums; /* of the files are wanted */
} fmt_import_options;

typedef struct fmt_checksum {
    const char *name;
    char digits[65]; /* SHA-256 */
} fmt_checksum;

typedef struct fmt_source {
    net_model *base;
    fmt_spool *cases;
    fmt_import_options options;
    NET_LIST(fmt_checksum) checksums;
    net_arena arena;
    bool amended; /* the input itself set or dropped records of the base */
    bool
        incomplete; /* some input was unreadable or cut short, so the model is not worth checking */
} fmt_source;

/* Reads on after a fault where it can, so that all are reported. No paths make an empty model.
 * Free the source whatever the status. */
net_status fmt_source_read(fmt_source *source, const char *const *paths, size_t count,
                           const fmt_import_options *options, net_diag *diag);
void fmt_source_free(fmt_source *source);

/* Drops the `shard` records once all the shards are there. A missing one is an error if they are
 * `needed`, and otherwise with `warns` a remark. */
net_status fmt_source_join_shards(fmt_source *source, bool needed, bool warns, net_diag *diag);

/* Applies "KIND NAME key=value ..." from a command line to the base.
 * `option` names the origin in messages. */
net_status fmt_source_edit(fmt_source *source, net_verb verb, const char *text, const char *option,
                           net_diag *diag);

#endif
