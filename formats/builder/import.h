/* What every importer builds with. An importer describes nodes, links and demands in the file's
 * own words; this names them, joins their ends, pairs directions, reads their values, and tells the
 * user in one line what was assumed. Values come out in one spelling, so the same network gives
 * the same model from any format. */
#ifndef FORMATS_BUILDER_IMPORT_H
#define FORMATS_BUILDER_IMPORT_H

#include "formats/cells/vocabulary.h"
#include "formats/reader/reader.h"
#include "pairing.h"

enum { FMT_DEEPEST = 100 };

typedef enum fmt_coordinates {
    FMT_AS_NAMED,   /* lat and lon are degrees, x and y are not */
    FMT_GEOGRAPHIC, /* x and y are longitude and latitude */
    FMT_UNSTATED    /* they are, if they can be */
} fmt_coordinates;

typedef struct fmt_raw_value {
    net_text text;
    int rank;
    bool given;
    fmt_unit unit;
    fmt_decimal_mark mark;
} fmt_raw_value;

/* A node, link or demand whose values have been read. */
typedef struct fmt_element {
    const char *name; /* NULL if the file gives none */
    const char *id;   /* a node's id, or a link's circuit */
    const char *source, *target;
    net_field *fields;
    uint32_t field_count;
    size_t line;
} fmt_element;

typedef NET_LIST(fmt_element) fmt_elements;

static inline const char *fmt_element_text(const fmt_element *element, net_key key)
{
    return net_record_text(
        &(net_record){.fields = element->fields, .field_count = element->field_count}, key);
}

/* What there is to tell. */
typedef struct fmt_tally {
    size_t nodes, links, demands;
    size_t bare_rates, bare_delays;
    double longest_delay;
    size_t renamed, unplaced, local, without_capacity, repeated_demands, unknown_cells;
    net_text assumed; /* these reach the report too */
    net_text observed;
    net_names ignored;
} fmt_tally;

typedef struct fmt_import {
    fmt_reader *reader;
    /* The importer's settings: */
    const char *format;
    fmt_unit rate_unit, delay_unit; /* that the file states for its bare numbers */
    fmt_link_rule links;
    fmt_coordinates coordinates;
    bool origin_unknown; /* the position 0, 0 means none */
    bool ends_by_name;   /* an end need not be a node of this file */
    bool one_matrix;     /* all the traffic: a second such file conflicts, and does not add */
    bool no_topology;    /* the importer writes records of other kinds itself */
    bool ours;           /* we exported the file, so its bare numbers are in base units */

    net_kind kind; /* of the element at hand */
    size_t line;
    fmt_raw_value raw[FMT_SLOT_COUNT];
    fmt_elements held[NET_DEMAND - NET_NODE + 1];
    bool released; /* nodes and links are in the model, and demands go straight there */
    net_names ids;
    NET_LIST(const char *) names_by_id;
    net_names words;
    NET_LIST(fmt_meaning) meanings;
    net_names stems; /* of numbered names, with the last number of each */
    NET_LIST(size_t) stem_counts;
    net_names case_names; /* of demands, while the model cannot show them */
    size_t first_demand;  /* the file's, in the model */
    net_text scratch[NET_KEY_COUNT + 1];
    fmt_tally tally;
    net_arena arena;
} fmt_import;

/* NULL when memory runs out, which the reader then knows. */
fmt_import *fmt_import_open(fmt_reader *reader, const char *format);
/* Puts into the model whatever is still held, reports, and frees. Accepts NULL. */
void fmt_import_close(fmt_import *import);

/* An importer that knows that all nodes and links have been given calls this, so that the demands
 * after them need not be held. */
void fmt_import_release(fmt_import *import);

void fmt_element_start(fmt_import *import, net_kind kind, size_t line);
/* By what its column or attribute means. */
void fmt_element_put(fmt_import *import, fmt_meaning meaning, const char *text,
                     fmt_decimal_mark mark);
/* For a slot or key that the format itself defines. */
void fmt_element_slot(fmt_import *import, fmt_slot slot, const char *text);
void fmt_element_key(fmt_import *import, net_key key, const char *text);
/* By an attribute's name; one that means nothing to us is listed as ignored. */
void fmt_element_attribute(fmt_import *import, const char *name, const char *text);
void fmt_element_finish(fmt_import *import);

/* Handles an attribute of the graph as a whole: its name, or the records that we embed. */
void fmt_graph_attribute(fmt_import *import, const char *name, const char *text, size_t line);
#define FMT_EMBEDDED "trunkline"

/* States the unit of the file's bare rates or delays. */
void fmt_import_unit(fmt_import *import, net_dimension dimension, const char *text, size_t line);

void fmt_import_assume(fmt_import *import, const char *format, ...) NET_PRINTF(2, 3);
void fmt_import_observe(fmt_import *import, const char *format, ...) NET_PRINTF(2, 3);
void fmt_import_ignore(fmt_import *import, const char *what);

/* Between the parts of the builder. */
void fmt_emit_topology(fmt_import *import);
void fmt_emit_demand(fmt_import *import, const fmt_element *demand);
void fmt_observe_shape(fmt_import *import, const fmt_direction *links, size_t count,
                       const net_names *ends);
void fmt_report_import(fmt_import *import);

#endif
