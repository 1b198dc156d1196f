/* Is "1,250" a little over one, or over a thousand? The other numbers of its column usually tell.
 */
#include <string.h>

#include "sheet.h"

/* All of a matrix's cells are alike, so they pool their evidence. */
static fmt_sheet_column *column_of(fmt_sheet *s, size_t column)
{
    return &s->columns[s->shape == FMT_MATRIX ? s->corner + 1 : column];
}

static void survey(fmt_sheet *s)
{
    fmt_cursor cursor = s->body;
    fmt_row row = {0};
    s->surveyed = true;
    while (fmt_next_row(&cursor, &row) && row.fault == FMT_ROW_SOUND)
        for (size_t i = 0; i < row.starts.count && i <= s->header.starts.count; i++) {
            const char *cell = fmt_row_cell(&row, i);
            if (!s->columns[i].numeric)
                continue;
            const fmt_evidence evidence = fmt_decimal_evidence(cell);
            /* A plain 0 is written so whatever the format, and says nothing of padding. */
            column_of(s, i)->shows[evidence] |= strcmp(cell, "0") != 0;
            s->shows[evidence] = true;
            column_of(s, i)->padded |=
                evidence == FMT_SHOWS_EITHER && cell[strcspn(cell, ".,") + 3] == '0';
        }
    fmt_need(s->reader, !row.text.failed);
    fmt_row_free(&row);
}

static fmt_decimal_mark only_mark(const bool *shows)
{
    if (shows[FMT_SHOWS_POINT] == shows[FMT_SHOWS_COMMA])
        return FMT_MARK_UNKNOWN;
    return shows[FMT_SHOWS_POINT] ? FMT_POINT : FMT_COMMA;
}

/* Files with semicolons come from countries with decimal commas, so there a point in one column is
 * no guide to another. Elsewhere a point is a decimal point, unless 1.000 stands beside 622: a
 * sheet that printed those zeros as decimals would have printed 622.000. */
static fmt_decimal_mark resolve(fmt_sheet *s, const char *cell, size_t index)
{
    if (!s->surveyed)
        survey(s);
    const fmt_sheet_column *column = column_of(s, index);
    const char separator = s->cursor.separator;
    if (column->shows[FMT_SHOWS_POINT] || column->shows[FMT_SHOWS_COMMA])
        return only_mark(column->shows);
    const fmt_decimal_mark of_file = only_mark(s->shows);
    if (cell[strcspn(cell, ".,")] == ',')
        return separator == ';' && of_file == FMT_POINT ? FMT_MARK_UNKNOWN : of_file;
    if (separator == ',')
        return of_file == FMT_COMMA ? FMT_COMMA : FMT_POINT;
    if (of_file == FMT_COMMA)
        return FMT_COMMA;
    const bool suspect = separator == ';' || s->shows[FMT_SHOWS_COMMA] ||
                         (column->padded && column->shows[FMT_SHOWS_NOTHING]);
    return suspect ? FMT_MARK_UNKNOWN : FMT_POINT;
}

void fmt_sheet_put(fmt_sheet *sheet, fmt_meaning meaning, size_t column)
{
    const char *cell = fmt_row_cell(&sheet->row, column);
    fmt_decimal_mark mark = sheet->reader->options->decimal;
    if (mark == FMT_MARK_UNKNOWN && sheet->columns[column].numeric && strpbrk(cell, ".,") &&
        fmt_decimal_evidence(cell) == FMT_SHOWS_EITHER) {
        const bool is_comma = cell[strcspn(cell, ".,")] == ',';
        const bool is_angle = (int)meaning.slot == NET_KEY_LAT || (int)meaning.slot == NET_KEY_LON;
        mark = is_angle ? (is_comma ? FMT_COMMA : FMT_POINT) : resolve(sheet, cell, column);
        if (mark == FMT_MARK_UNKNOWN) {
            fmt_abandon(sheet->reader, sheet->row.line,
                        "\"%s\" is ambiguous: the %s could mark decimals or thousands; say which "
                        "mark the file "
                        "uses for decimals, with --decimal point or --decimal comma",
                        cell, is_comma ? "comma" : "point");
            return;
        }
    }
    fmt_element_put(sheet->import, meaning, cell, mark);
}
