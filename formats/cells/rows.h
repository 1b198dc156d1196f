/* Delimited text as rows of cells. */
#ifndef FORMATS_CELLS_ROWS_H
#define FORMATS_CELLS_ROWS_H

#include "formats/reader/reader.h"

enum { FMT_MOST_COLUMNS = 100000 };

/* A place in the text. Copy it to look ahead. */
typedef struct fmt_cursor {
    const char *at;
    size_t line;
    char separator; /* a space stands for any run of blanks */
} fmt_cursor;

typedef enum fmt_row_fault { FMT_ROW_SOUND, FMT_ROW_UNCLOSED, FMT_ROW_TOO_WIDE } fmt_row_fault;

/* Cells are unquoted and trimmed, and the empty ones at the end are left out. */
typedef struct fmt_row {
    net_text text;
    NET_LIST(size_t) starts;
    size_t line;
    fmt_row_fault fault;
} fmt_row;

/* False at the end of the text, or with row->text.failed when memory runs out. */
bool fmt_next_row(fmt_cursor *cursor, fmt_row *row);
/* The same for a reader, which is told of any fault; false then too. */
bool fmt_read_row(fmt_reader *reader, fmt_cursor *cursor, fmt_row *row);
void fmt_row_free(fmt_row *row);

/* Empty beyond the last. */
static inline const char *fmt_row_cell(const fmt_row *row, size_t column)
{
    return column < row->starts.count ? row->text.data + row->starts.items[column] : "";
}

/* Whether it starts with "#", and is not a spreadsheet's error such as #DIV/0!. */
bool fmt_is_comment(const char *cell);

/* The first cell that is not empty; the count if there is none. */
size_t fmt_first_cell(const fmt_row *row);

/* Reads the whole of the input, since a number may need the others to be understood. */
bool fmt_read_all(fmt_reader *reader, net_text *text);

#endif
