/* Finds where a table starts, and what it is a table of. */
#ifndef FORMATS_SHEET_HEADER_H
#define FORMATS_SHEET_HEADER_H

#include "formats/cells/rows.h"
#include "formats/cells/vocabulary.h"

typedef enum fmt_table_shape {
    FMT_NO_TABLE,
    FMT_NODE_TABLE, /* these three are in the order of their kinds */
    FMT_LINK_TABLE,
    FMT_DEMAND_TABLE,
    FMT_RECORD_TABLE, /* the first column gives each row's kind */
    FMT_MATRIX,
    FMT_RESULT_TABLE
} fmt_table_shape;

/* What the row is the header of. `after` stands just past it. */
fmt_table_shape fmt_classify_header(const fmt_row *row, fmt_cursor after);

/* Tries each separator on the first rows. On success the cursor stands before the header. */
bool fmt_find_header(const char *text, fmt_cursor *cursor);

#endif
