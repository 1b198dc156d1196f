/* Sets a document as plain text that fits 80 columns. */
#include <stdlib.h>
#include <string.h>

#include "document.h"
#include "formats/io/width.h"

enum { PAGE_WIDTH = 80, GAP = 2, COMFORTABLE_NAME = 28, SHORTEST_NAME = 6 };

static void put_wrapped(net_text *out, const char *lead, const char *text)
{
    const size_t indent = strlen(lead);
    net_text_add(out, lead);
    for (size_t left = strlen(text);;) {
        size_t width = PAGE_WIDTH - indent;
        size_t bytes = fmt_fitting(text, left, &width);
        size_t space = bytes;
        while (bytes < left && space > 0 && text[space] != ' ')
            space--;
        bytes = space ? space : bytes;
        net_text_bytes(out, text, bytes);
        net_text_char(out, '\n');
        bytes += strspn(text + bytes, " ");
        text += bytes;
        left -= bytes;
        if (!left)
            return;
        net_text_repeat(out, ' ', indent);
    }
}

/* Names tend to differ at their ends, so the middle goes. Returns the width used. */
static size_t put_shortened(net_text *out, const char *text, size_t bytes, size_t width)
{
    const size_t full = fmt_width_of(text, bytes);
    if (full <= width) {
        net_text_bytes(out, text, bytes);
        return full;
    }
    const size_t dots = width < 2 ? width : 2;
    size_t head = (width - dots + 1) / 2;
    net_text_bytes(out, text, fmt_fitting(text, bytes, &head));
    net_text_repeat(out, '.', dots);
    size_t skipped = full - (width - dots - head);
    size_t at = fmt_fitting(text, bytes, &skipped);
    if (head + dots + full - skipped > width) { /* a wide character straddles the cut */
        size_t one = 2;
        at += fmt_fitting(text + at, bytes - at, &one);
        skipped += one;
    }
    net_text_bytes(out, text + at, bytes - at);
    return head + dots + full - skipped;
}

/* In a direction each of the two names is shortened, and the arrow stays. */
static size_t put_name(net_text *out, const char *text, size_t width)
{
    static const char arrow[] = " -> ";
    const size_t arrow_width = sizeof arrow - 1;
    const char *middle = strstr(text, arrow);
    if (!middle || width < 2 * arrow_width || fmt_display_width(text) <= width)
        return put_shortened(out, text, strlen(text), width);
    const char *to = middle + arrow_width;
    const size_t room = width - arrow_width;
    const size_t for_to = fmt_display_width(to) < room / 2 ? fmt_display_width(to) : room / 2;
    const size_t used = put_shortened(out, text, (size_t)(middle - text), room - for_to);
    net_text_add(out, arrow);
    return used + arrow_width + put_shortened(out, to, strlen(to), room - used);
}

/* Colour is not available, so a marked ratio gets a sign: ! if it is high and !! if full. */
static const char *sign_of(const fmt_column *column, const fmt_cell *cell)
{
    if (column->kind != FMT_GAUGES || cell->mark < FMT_WARNED)
        return "";
    return cell->mark == FMT_ALARMED ? "!! " : "! ";
}

static size_t total_width(const fmt_block *table, const size_t *widths, size_t name_cap)
{
    size_t total = 0;
    for (size_t c = 0; c < table->column_count; c++)
        if (widths[c])
            total +=
                GAP + (table->columns[c].kind == FMT_NAMES && widths[c] > name_cap ? name_cap
                                                                                   : widths[c]);
    return total;
}

/* Spare columns go before names become hard to read; then names shrink. 0 leaves a column out. */
static void fit_columns(const fmt_document *doc, const fmt_block *table, size_t *widths)
{
    int spare = 0;
    for (size_t c = 0; c < table->column_count; c++) {
        if (!fmt_column_is_used(doc, table, c))
            continue;
        widths[c] = strlen(fmt_column_title(doc, table, c));
        for (size_t row = 0; row < table->row_count; row++) {
            const fmt_cell *cell = fmt_table_cell(doc, table, row, c);
            const size_t width =
                fmt_display_width(cell->text) + strlen(sign_of(&table->columns[c], cell));
            widths[c] = width > widths[c] ? width : widths[c];
        }
        spare = table->columns[c].spare > spare ? table->columns[c].spare : spare;
    }
    for (; spare > 0 && total_width(table, widths, COMFORTABLE_NAME) > PAGE_WIDTH; spare--)
        for (size_t c = 0; c < table->column_count; c++)
            if (table->columns[c].spare == spare)
                widths[c] = 0;
    size_t cap = PAGE_WIDTH;
    while (cap > SHORTEST_NAME && total_width(table, widths, cap) > PAGE_WIDTH)
        cap--;
    for (size_t c = 0; c < table->column_count; c++)
        if (table->columns[c].kind == FMT_NAMES && widths[c] > cap)
            widths[c] = cap;
}

/* Row 0 is the header. */
static void put_row(net_text *out, const fmt_document *doc, const fmt_block *table, size_t row,
                    const size_t *widths)
{
    size_t owed = 0; /* spaces, written only if something follows */
    for (size_t c = 0; c < table->column_count; c++) {
        const fmt_column *column = &table->columns[c];
        const fmt_cell cell = row ? *fmt_table_cell(doc, table, row - 1, c)
                                  : (fmt_cell){.text = fmt_column_title(doc, table, c)};
        const char *sign = sign_of(column, &cell);
        if (!widths[c])
            continue;
        owed += GAP;
        if (!*cell.text) {
            owed += widths[c];
            continue;
        }
        const bool right = column->kind >= FMT_FIGURES;
        net_text_repeat(
            out, ' ', owed + (right ? widths[c] - fmt_display_width(cell.text) - strlen(sign) : 0));
        net_text_add(out, sign);
        const size_t used = put_name(out, cell.text, widths[c]);
        owed = right ? 0 : widths[c] - used;
    }
    net_text_char(out, '\n');
}

static void put_table(net_text *out, const fmt_document *doc, const fmt_block *table)
{
    size_t *widths = calloc(table->column_count, sizeof *widths);
    if (!widths) {
        out->failed = true;
        return;
    }
    fit_columns(doc, table, widths);
    for (size_t row = 0; row <= table->row_count; row++)
        put_row(out, doc, table, row, widths);
    if (table->rows_available > table->row_count)
        net_text_printf(
            out, "  ... and %s more\n",
            net_format_human((double)(table->rows_available - table->row_count), NET_PLAIN).text);
    free(widths);
}

static void put_heading(net_text *out, const char *text, char rule)
{
    const size_t width = fmt_display_width(text);
    put_wrapped(out, "", text);
    net_text_repeat(out, rule, width < PAGE_WIDTH ? width : PAGE_WIDTH);
    net_text_char(out, '\n');
}

void fmt_set_text(const fmt_document *doc, net_text *out)
{
    put_heading(out, doc->title, '=');
    if (*doc->subtitle)
        put_wrapped(out, "", doc->subtitle);
    net_text_char(out, '\n');
    put_wrapped(out, "", doc->headline);
    if (doc->verdict.count)
        net_text_char(out, '\n');
    for (size_t i = 0; i < doc->verdict.count; i++)
        put_wrapped(out, "- ", doc->verdict.items[i]);
    for (size_t i = 0; i < doc->blocks.count; i++) {
        const fmt_block *block = &doc->blocks.items[i];
        const fmt_block_kind before = i ? block[-1].kind : FMT_PARAGRAPH;
        if (block->kind == FMT_MAPS)
            continue;
        if (before != FMT_HEADING && !(before == FMT_BULLET && block->kind == FMT_BULLET))
            net_text_char(out, '\n');
        if (block->kind == FMT_HEADING)
            put_heading(out, block->text, '-');
        else if (block->kind == FMT_TABLE)
            put_table(out, doc, block);
        else
            put_wrapped(out, block->kind == FMT_BULLET ? "- " : "", block->text);
    }
}
