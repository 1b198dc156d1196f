/* The state of reading one spreadsheet. */
#ifndef FORMATS_SHEET_SHEET_H
#define FORMATS_SHEET_SHEET_H

#include "formats/builder/import.h"
#include "header.h"

typedef struct fmt_sheet_column {
    fmt_meaning meanings[NET_DEMAND - NET_NODE + 1]; /* by kind */
    bool numeric;
    bool shows[FMT_NOT_A_NUMBER + 1]; /* the evidence in its cells, once they are surveyed */
    bool padded;                      /* a doubtful cell ends in 0, as in 1.000 */
} fmt_sheet_column;

typedef struct fmt_sheet {
    fmt_reader *reader;
    fmt_import *import;
    fmt_cursor cursor, body;
    fmt_row header, row;
    fmt_table_shape shape;
    fmt_sheet_column *columns; /* one more than the header has */
    size_t rows;
    bool surveyed;
    bool shows[FMT_NOT_A_NUMBER + 1]; /* over all columns */
    size_t corner;                    /* of a matrix: the column of the rows' names */
    size_t shift;                     /* 1 if its header has no cell for that column */
    bool transposed;
} fmt_sheet;

/* Gives the current row's cell to the element at hand, working out its decimal mark. */
void fmt_sheet_put(fmt_sheet *sheet, fmt_meaning meaning, size_t column);

/* Whether it is the name of a row or column of sums. */
bool fmt_is_total(const char *text);

void fmt_matrix_start(fmt_sheet *sheet);
void fmt_matrix_row(fmt_sheet *sheet);

/* CSV and its relatives: tables of nodes, links or demands, and traffic matrices. */
bool fmt_is_table(const char *head);
void fmt_read_table(fmt_reader *reader);

#endif
