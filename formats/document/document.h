/* A report as headings, sentences and tables, before it is set as text, Markdown or HTML. All its
 * texts are plain, and are escaped only when they are set. */
#ifndef FORMATS_DOCUMENT_DOCUMENT_H
#define FORMATS_DOCUMENT_DOCUMENT_H

#include <trunkline/history.h>

#include "formats/draw/chart.h"
#include "formats/findings/findings.h"

typedef enum fmt_mark { FMT_UNMARKED, FMT_MUTED, FMT_WARNED, FMT_ALARMED } fmt_mark;

typedef struct fmt_cell {
    const char *text;
    double value; /* to sort by; NaN to sort by the text */
    fmt_mark mark;
} fmt_cell;

typedef enum fmt_column_kind {
    FMT_NAMES, /* users' text, which may be shortened to fit */
    FMT_WORDS,
    FMT_FIGURES,
    FMT_GAUGES /* ratios that are also drawn as bars */
} fmt_column_kind;

typedef struct fmt_column {
    const char *title;
    fmt_column_kind kind;
    int spare; /* where width is short, columns are left out from the highest down; 0 stays */
} fmt_column;

typedef enum fmt_block_kind {
    FMT_HEADING,
    FMT_PARAGRAPH,
    FMT_BULLET,
    FMT_TABLE,
    FMT_MAPS, /* only HTML shows these two */
    FMT_CHART
} fmt_block_kind;

typedef struct fmt_block {
    fmt_block_kind kind;
    const char *text;
    const fmt_column *columns;
    size_t column_count;
    size_t first_cell, row_count;
    size_t rows_available; /* of which the first row_count are here */
    const fmt_chart *chart;
} fmt_block;

/* A headline figure. */
typedef struct fmt_figure {
    const char *label, *value;
    fmt_mark mark;
} fmt_figure;

typedef struct fmt_link_history {
    net_series series;
    net_history history;
    net_estimate crossing; /* of the threshold, in days */
} fmt_link_history;

typedef struct fmt_document {
    const char *title, *subtitle;
    fmt_level level;
    const char *headline;
    NET_LIST(const char *) verdict;
    NET_LIST(fmt_figure) figures;
    NET_LIST(fmt_block) blocks;
    NET_LIST(fmt_cell) cells;
    const fmt_findings *findings; /* for the maps */
    const struct fmt_study *study;
    fmt_link_history *histories; /* the fullest first */
    size_t history_count;
    size_t most_rows;  /* of a table */
    size_t rows_shown; /* of those, before a reader of HTML asks for more */
    bool draws;        /* it can show charts */
    bool ascii;        /* our own symbols are spelt in ASCII, for terminals and mail */
    net_arena arena;   /* marked as failed when anything runs out of memory */
} fmt_document;

void fmt_document_free(fmt_document *doc);

/* Text that lasts as long as the document; never NULL. */
const char *fmt_say(fmt_document *doc, const char *format, ...) NET_PRINTF(2, 3);
/* A quantity for people; empty if it is NaN. */
const char *fmt_amount(fmt_document *doc, double value, net_dimension dimension);
const char *fmt_count(fmt_document *doc, size_t count);
/* "A -> B". */
const char *fmt_direction_text(fmt_document *doc, const char *from, const char *to);
/* The items of a list, likewise. */
const char *fmt_route_text(fmt_document *doc, const char *list);
/* The items of a list with `between` between them. */
const char *fmt_joined(fmt_document *doc, const char *list, const char *between);

void fmt_add_verdict(fmt_document *doc, const char *sentence);
void fmt_add_figure(fmt_document *doc, const char *label, const char *value, fmt_mark mark);
void fmt_add_block(fmt_document *doc, fmt_block_kind kind, const char *text);
void fmt_add_chart(fmt_document *doc, fmt_chart chart);

/* Starts a table, and returns how many of the available rows to give it, cell by cell. */
size_t fmt_add_table(fmt_document *doc, const fmt_column *columns, size_t column_count,
                     size_t rows_available);
void fmt_add_cell(fmt_document *doc, const char *text, double value, fmt_mark mark);
void fmt_add_words(fmt_document *doc, const char *text);
void fmt_add_amount(fmt_document *doc, double value, net_dimension dimension);

const fmt_cell *fmt_table_cell(const fmt_document *doc, const fmt_block *table, size_t row,
                               size_t column);
/* A "Simulated" column names its quantity where the analysis beside it is left out. */
const char *fmt_column_title(const fmt_document *doc, const fmt_block *table, size_t column);
/* A column without any text is left out. */
bool fmt_column_is_used(const fmt_document *doc, const fmt_block *table, size_t column);

void fmt_set_text(const fmt_document *doc, net_text *out);
void fmt_set_markdown(const fmt_document *doc, net_text *out);
void fmt_set_html(const fmt_document *doc, net_text *out);

#endif
