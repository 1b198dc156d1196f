/* Sets a document as Markdown, with GitHub's tables. */
#include "document.h"
#include "formats/io/escape.h"

static void put_line(net_text *out, const char *before, const char *text, const char *after)
{
    net_text_add(out, before);
    fmt_put_markdown(out, text);
    net_text_add(out, after);
}

static void put_table(net_text *out, const fmt_document *doc, const fmt_block *table)
{
    enum { HEADER, RULE, BODY };
    for (size_t row = 0; row < BODY + table->row_count; row++) {
        net_text_char(out, '|');
        for (size_t c = 0; c < table->column_count; c++) {
            if (!fmt_column_is_used(doc, table, c))
                continue;
            const fmt_cell *cell = row >= BODY ? fmt_table_cell(doc, table, row - BODY, c) : NULL;
            if (row == RULE)
                net_text_add(out, table->columns[c].kind >= FMT_FIGURES ? "--:|" : "---|");
            else if (cell && cell->mark >= FMT_WARNED && *cell->text)
                put_line(out, " **", cell->text, "** |");
            else
                put_line(out, " ", cell ? cell->text : fmt_column_title(doc, table, c), " |");
        }
        net_text_char(out, '\n');
    }
    if (table->rows_available > table->row_count)
        net_text_printf(out, "\nThe first %zu of %s.\n", table->row_count,
                        net_format_human((double)table->rows_available, NET_PLAIN).text);
}

void fmt_set_markdown(const fmt_document *doc, net_text *out)
{
    put_line(out, "# ", doc->title, "\n\n");
    if (*doc->subtitle)
        put_line(out, "", doc->subtitle, "\n\n");
    put_line(out, "**", doc->headline, doc->verdict.count ? "**\n\n" : "**\n");
    for (size_t i = 0; i < doc->verdict.count; i++)
        put_line(out, "- ", doc->verdict.items[i], "\n");
    for (size_t i = 0; i < doc->blocks.count; i++) {
        const fmt_block *block = &doc->blocks.items[i];
        if (block->kind == FMT_MAPS)
            continue;
        if (block->kind != FMT_BULLET || !i || block[-1].kind != FMT_BULLET)
            net_text_char(out, '\n');
        if (block->kind == FMT_TABLE)
            put_table(out, doc, block);
        else if (block->kind == FMT_HEADING)
            put_line(out, "## ", block->text, "\n");
        else
            put_line(out, block->kind == FMT_BULLET ? "- " : "", block->text, "\n");
    }
}
