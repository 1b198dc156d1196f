#include "document.h"

#include <stdlib.h>
#include <string.h>

void fmt_document_free(fmt_document *doc)
{
    free(doc->verdict.items);
    free(doc->figures.items);
    free(doc->blocks.items);
    free(doc->cells.items);
    net_arena_free(&doc->arena);
}

static const char *keep(fmt_document *doc, net_text *text)
{
    const char *copy = net_arena_copy(&doc->arena, net_text_string(text));
    doc->arena.failed |= text->failed;
    net_text_free(text);
    return copy ? copy : "";
}

const char *fmt_say(fmt_document *doc, const char *format, ...)
{
    net_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&text, format, arguments);
    va_end(arguments);
    return keep(doc, &text);
}

const char *fmt_amount(fmt_document *doc, double value, net_dimension dimension)
{
    if (!isfinite(value))
        return isnan(value) ? "" : "unbounded";
    const net_digits digits = net_format_human(value, dimension);
    const char *micro = doc->ascii ? NULL : strstr(digits.text, " us");
    return micro ? fmt_say(doc, "%.*s \u00B5s", (int)(micro - digits.text), digits.text)
                 : fmt_say(doc, "%s", digits.text);
}

const char *fmt_count(fmt_document *doc, size_t count)
{
    return fmt_amount(doc, (double)count, NET_PLAIN);
}

const char *fmt_direction_text(fmt_document *doc, const char *from, const char *to)
{
    return *from ? fmt_say(doc, "%s %s %s", from, doc->ascii ? "->" : "\u2192", to) : "";
}

const char *fmt_joined(fmt_document *doc, const char *list, const char *between)
{
    net_text text = {0};
    for (const char *at = list ? list : ""; *at; at++)
        if (*at == NET_LIST_SEPARATOR)
            net_text_add(&text, between);
        else
            net_text_char(&text, *at);
    return keep(doc, &text);
}

void fmt_add_verdict(fmt_document *doc, const char *sentence)
{
    doc->arena.failed |= !NET_PUSH(doc->verdict, sentence);
}

void fmt_add_figure(fmt_document *doc, const char *label, const char *value, fmt_mark mark)
{
    if (*value)
        doc->arena.failed |= !NET_PUSH(doc->figures, (fmt_figure){label, value, mark});
}

void fmt_add_block(fmt_document *doc, fmt_block_kind kind, const char *text)
{
    doc->arena.failed |= !NET_PUSH(doc->blocks, (fmt_block){.kind = kind, .text = text});
}

size_t fmt_add_table(fmt_document *doc, const fmt_column *columns, size_t column_count,
                     size_t rows_available)
{
    const size_t rows = rows_available < doc->most_rows ? rows_available : doc->most_rows;
    doc->arena.failed |=
        !NET_PUSH(doc->blocks, (fmt_block){FMT_TABLE, "", columns, column_count, doc->cells.count,
                                           rows, rows_available, NULL});
    return rows;
}

void fmt_add_cell(fmt_document *doc, const char *text, double value, fmt_mark mark)
{
    doc->arena.failed |= !NET_PUSH(doc->cells, (fmt_cell){text ? text : "", value, mark});
}

void fmt_add_words(fmt_document *doc, const char *text)
{
    fmt_add_cell(doc, text, NAN, FMT_UNMARKED);
}

void fmt_add_amount(fmt_document *doc, double value, net_dimension dimension)
{
    fmt_add_cell(doc, fmt_amount(doc, value, dimension), value,
                 isinf(value) ? FMT_ALARMED : FMT_UNMARKED);
}

const fmt_cell *fmt_table_cell(const fmt_document *doc, const fmt_block *table, size_t row,
                               size_t column)
{
    return &doc->cells.items[table->first_cell + row * table->column_count + column];
}

bool fmt_column_is_used(const fmt_document *doc, const fmt_block *table, size_t column)
{
    for (size_t row = 0; row < table->row_count; row++)
        if (*fmt_table_cell(doc, table, row, column)->text)
            return true;
    return false;
}

void fmt_add_chart(fmt_document *doc, fmt_chart chart)
{
    fmt_chart *kept = doc->draws ? NET_NEW(&doc->arena, fmt_chart, 1) : NULL;
    if (!kept)
        return;
    *kept = chart;
    doc->arena.failed |=
        !NET_PUSH(doc->blocks, (fmt_block){.kind = FMT_CHART, .text = "", .chart = kept});
}

const char *fmt_route_text(fmt_document *doc, const char *list)
{
    return fmt_joined(doc, list, doc->ascii ? " -> " : " \u2192 ");
}

const char *fmt_column_title(const fmt_document *doc, const fmt_block *table, size_t column)
{
    const bool alone = column && strcmp(table->columns[column].title, "Simulated") == 0 &&
                       !fmt_column_is_used(doc, table, column - 1);
    return table->columns[column - alone].title;
}
