/* A traffic matrix: a row for each source and a column for each destination. */
#include <string.h>

#include "sheet.h"

void fmt_matrix_start(fmt_sheet *sheet)
{
    fmt_cursor ahead = sheet->cursor;
    while (fmt_read_row(sheet->reader, &ahead, &sheet->row) && !sheet->row.starts.count)
        continue;
    sheet->corner = fmt_first_cell(&sheet->row);
    sheet->shift = sheet->row.starts.count > sheet->header.starts.count &&
                   strcmp(fmt_row_cell(&sheet->header, sheet->corner),
                          fmt_row_cell(&sheet->row, sheet->corner)) == 0;
    for (size_t i = sheet->corner + 1; i <= sheet->header.starts.count; i++)
        sheet->columns[i].numeric = true;
    const char *corner = sheet->shift ? "" : fmt_row_cell(&sheet->header, sheet->corner);
    sheet->transposed = fmt_word_is(
        corner, "tofrom|dstsrc|destinationsource|destsource|targetsource|to|destination");
    if (sheet->transposed)
        fmt_import_assume(sheet->import, "the matrix's corner says that rows are destinations");
    fmt_unit unit;
    const fmt_mention mention = fmt_find_rate_unit(corner, &unit);
    if (mention == FMT_RATE_UNIT)
        sheet->import->rate_unit = unit;
    else if (mention == FMT_OTHER_UNIT)
        fmt_abandon(sheet->reader, sheet->header.line,
                    "the corner \"%s\" is not plainly a rate; write Mbit/s for bits a second or "
                    "MB/s for bytes",
                    corner);
}

static bool is_zero(const char *cell)
{
    const char *rest = cell + strspn(cell, "0.,");
    return *cell == '0' &&
           (!*rest || ((*rest | 0x20) == 'e' && !rest[1 + strspn(rest + 1, "+-0")]));
}

void fmt_matrix_row(fmt_sheet *sheet)
{
    const fmt_row *row = &sheet->row;
    const char *own = fmt_row_cell(row, sheet->corner);
    if (fmt_is_total(own)) {
        fmt_import_ignore(sheet->import, "totals");
        return;
    }
    for (size_t i = sheet->corner + 1; i < row->starts.count && fmt_reading(sheet->reader); i++) {
        const char *cell = fmt_row_cell(row, i);
        const char *other = fmt_row_cell(&sheet->header, i - sheet->shift);
        const bool crossed_out = strcmp(own, other) == 0 && fmt_word_is(cell, "x|");
        sheet->import->tally.unknown_cells +=
            fmt_is_blank(cell) && (*cell | 0x20) >= 'a' && strcmp(own, other) != 0;
        if (fmt_is_blank(cell) || is_zero(cell) || crossed_out || fmt_is_total(other))
            continue;
        if (!*own || !*other) {
            fmt_fault(sheet->reader, row->line,
                      "the value \"%s\" stands in a %s without a node's name", cell,
                      *own ? "column" : "row");
            return;
        }
        fmt_element_start(sheet->import, NET_DEMAND, row->line);
        fmt_element_key(sheet->import, NET_KEY_FROM, sheet->transposed ? other : own);
        fmt_element_key(sheet->import, NET_KEY_TO, sheet->transposed ? own : other);
        fmt_sheet_put(sheet, (fmt_meaning){.slot = (fmt_slot)NET_KEY_RATE}, i);
        fmt_element_finish(sheet->import);
    }
}
