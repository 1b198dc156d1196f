/* netsim's own time series, read back as `series` records for the report. */
#include <stdlib.h>
#include <string.h>

#include "formats/cells/rows.h"
#include "trace.h"

enum { MOST_POINTS = 4000 };

typedef NET_LIST(double) numbers;

bool fmt_is_trace(const char *head)
{
    return strncmp(head + (*head == '"'), FMT_TRACE_TIME, strlen(FMT_TRACE_TIME)) == 0;
}

static void read_values(fmt_reader *reader, const fmt_row *row, size_t columns, numbers *all)
{
    if (row->starts.count > columns)
        fmt_fault(reader, row->line, "it has more cells than the header");
    for (size_t i = 0; i < columns && fmt_reading(reader); i++) {
        const char *text = fmt_row_cell(row, i);
        double value = NAN;
        if ((*text || i == 0) && !net_parse_number(text, &value))
            fmt_fault(reader, row->line, "\"%s\" is not a number", text);
        else if (i == 0 &&
                 (isinf(value) || (all->count && value <= all->items[all->count - columns])))
            fmt_fault(reader, row->line, "the times must rise");
        fmt_need(reader, NET_PUSH(*all, value));
    }
}

/* A long series keeps the lowest and the highest value of each stretch, which is what a chart
 * shows. */
static void add_series(fmt_reader *reader, const char *title, const numbers *all, size_t columns,
                       size_t column)
{
    const size_t rows = all->count / columns;
    const size_t stretch = rows <= MOST_POINTS ? 1 : 2 * rows / MOST_POINTS + 1;
    const double *own = all->items + column;
    net_text texts[3] = {{0}};
    for (size_t first = 0; first < rows; first += stretch) {
        size_t low = first;
        size_t high = first;
        for (size_t i = first; i < first + stretch && i < rows; i++) {
            low = own[i * columns] < own[low * columns] || isnan(own[low * columns]) ? i : low;
            high = own[i * columns] > own[high * columns] || isnan(own[high * columns]) ? i : high;
        }
        for (size_t i = first; i < first + stretch && i < rows; i++)
            if (i == low || i == high) {
                net_list_add(&texts[0], net_format_result(all->items[i * columns]).text);
                net_list_add(&texts[1], isfinite(own[i * columns])
                                            ? net_format_result(own[i * columns]).text
                                            : "-");
            }
    }
    const char *colon = strstr(title, ": ");
    net_text_bytes(&texts[2], colon ? title : "value",
                   colon ? (size_t)(colon - title) : strlen("value"));
    const net_field fields[] = {{NET_KEY_METRIC, texts[2].data},
                                {NET_KEY_TIMES, texts[0].data},
                                {NET_KEY_VALUES, texts[1].data}};
    if (fmt_need(reader, !texts[0].failed && !texts[1].failed && !texts[2].failed))
        fmt_emit(reader, NET_ADD,
                 &(net_record){NET_SERIES, NET_COUNT(fields), title, fields, fmt_at_line(reader, 1),
                               NULL});
    for (size_t i = 0; i < NET_COUNT(texts); i++)
        net_text_free(&texts[i]);
}

void fmt_read_trace(fmt_reader *reader)
{
    net_text text = {0};
    fmt_row header = {0};
    fmt_row row = {0};
    numbers all = {0};
    const bool read = fmt_read_all(reader, &text);
    fmt_cursor cursor = {net_text_string(&text), 0, '\t'};
    if (strpbrk(cursor.at, ",;\t"))
        cursor.separator = *strpbrk(cursor.at, ",;\t");
    if (read && fmt_read_row(reader, &cursor, &header))
        while (fmt_reading(reader) && fmt_read_row(reader, &cursor, &row))
            if (row.starts.count)
                read_values(reader, &row, header.starts.count, &all);
    if (reader->status == NET_OK && (!all.count || header.starts.count < 2))
        fmt_abandon(reader, 0, "the trace holds no values");
    for (size_t i = 1; all.count && reader->status == NET_OK && i < header.starts.count; i++)
        add_series(reader, fmt_row_cell(&header, i), &all, header.starts.count, i);
    free(all.items);
    fmt_row_free(&header);
    fmt_row_free(&row);
    net_text_free(&text);
}
