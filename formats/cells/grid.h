/* A small or plain table, held whole: a header and rows of cells. */
#ifndef FORMATS_CELLS_GRID_H
#define FORMATS_CELLS_GRID_H

#include "cell.h"
#include "rows.h"

typedef struct fmt_grid {
    const char *file;
    size_t columns, rows; /* the header is row 0 */
    NET_LIST(const char *) cells;
    NET_LIST(size_t) lines;
    fmt_decimal_mark mark; /* that its cells show, or that was given */
    net_arena arena;
} fmt_grid;

/* A cursor at the first row that is not blank or a comment, with the separator that it has most of.
 */
fmt_cursor fmt_grid_start(const char *text);

/* Free the grid whatever the status. */
net_status fmt_grid_take(fmt_grid *grid, fmt_reader *reader);
net_status fmt_grid_read(fmt_grid *grid, const char *path, const fmt_import_options *options,
                         net_diag *diag);
void fmt_grid_free(fmt_grid *grid);

/* Empty for a column of NET_NONE. */
static inline const char *fmt_grid_cell(const fmt_grid *grid, size_t row, size_t column)
{
    return column < grid->columns ? grid->cells.items[row * grid->columns + column] : "";
}

static inline net_origin fmt_grid_origin(const fmt_grid *grid, size_t row)
{
    return (net_origin){grid->file, grid->lines.items[row]};
}

/* The first column with one of the titles, "a|b", or NET_NONE. */
net_id fmt_grid_column(const fmt_grid *grid, const char *titles);

/* NaN for a blank cell. Bare numbers are in `unit`. */
net_status fmt_grid_amount(const fmt_grid *grid, size_t row, size_t column, net_dimension dimension,
                           const char *unit, double *value, net_diag *diag);

#endif
