/* Writers of other tools' formats, and the view of a model that they share. Values are evaluated
 * and in base units. Whatever a format has no place for travels as embedded records, which our
 * importers read back. */
#ifndef FORMATS_EXPORT_H
#define FORMATS_EXPORT_H

#include <trunkline/decode.h>

#include "formats/findings/findings.h"
#include "formats/io/buffer.h"
#include "formats/stream/stream.h"

typedef enum fmt_value_type { FMT_STRING, FMT_NUMBER, FMT_BOOLEAN } fmt_value_type;

typedef struct fmt_attribute {
    const char *name;
    fmt_value_type type;
    const char *text;
    net_key key; /* NET_KEY_COUNT for a result */
} fmt_attribute;

typedef NET_LIST(fmt_attribute) fmt_attributes;

typedef struct fmt_export {
    const net_model *model;
    const net_network *network;
    fmt_findings findings;
    net_kind only;             /* for CSV: the one kind wanted, or NET_KIND_COUNT */
    bool directed;             /* every link is */
    bool parallel;             /* some two links join the same nodes */
    fmt_attributes attributes; /* the last answer of fmt_export_attributes */
    net_decoder decoder;
    const fmt_item **arc_items, **demand_items;
    net_text texts[NET_KEY_COUNT];
    net_arena arena; /* marked as failed when anything runs out of memory */
} fmt_export;

/* Free the export whatever the status. */
net_status fmt_export_open(fmt_export *export, const net_model *model, double threshold,
                           net_diag *diag);
void fmt_export_free(fmt_export *export);

/* The keys of a node, link or demand, `from` and `to` included, and then its results. */
const fmt_attributes *fmt_export_attributes(fmt_export *export, net_kind kind, net_id id);
/* Every attribute that some record of the kind has, without texts. The caller frees the items. */
fmt_attributes fmt_export_columns(fmt_export *export, net_kind kind);

/* Whether a graph format needs the attribute. It shows a link's ends itself, but tools swap those
 * of an undirected edge, so a link whose direction matters names them too. */
bool fmt_graph_needs(const fmt_export *export, net_id link, const fmt_attribute *attribute);

/* The next piece of the records that are not nodes, links or, unless `with_demands`, demands, as
 * lines of the stream. Start with *position zeroed; there is at least one piece. */
bool fmt_export_embedded(const fmt_export *export, bool with_demands, fmt_position *position,
                         net_text *piece);

void fmt_write_graphml(fmt_buffer *out, fmt_export *export);
void fmt_write_gml(fmt_buffer *out, fmt_export *export);
void fmt_write_node_link(fmt_buffer *out, fmt_export *export);
void fmt_write_sndlib(fmt_buffer *out, fmt_export *export);
void fmt_write_records(fmt_buffer *out, fmt_export *export);
void fmt_write_dot(fmt_buffer *out, fmt_export *export);

/* A list as one text, with commas. */
void fmt_put_list(net_text *out, const char *list);

#endif
