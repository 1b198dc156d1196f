/* Sets a document as one HTML file that needs nothing else. */
#include "document.h"
#include "formats/draw/map.h"
#include "formats/io/escape.h"

/* The build makes these from page.css and page.js. */
extern const unsigned char fmt_page_css[];
extern const unsigned char fmt_page_js[];

static const char *const marks[] = {[FMT_UNMARKED] = "",
                                    [FMT_MUTED] = " muted",
                                    [FMT_WARNED] = " warned",
                                    [FMT_ALARMED] = " alarmed"};

static void put_element(net_text *out, const char *open, const char *text, const char *close)
{
    net_text_add(out, open);
    fmt_put_xml(out, text);
    net_text_add(out, close);
}

static void put_cell(net_text *out, const fmt_column *column, const fmt_cell *cell)
{
    static const char *const kinds[] = {"names", "words", "figures", "figures"};
    net_text_printf(out, "<td class=\"%s%s\"", kinds[column->kind],
                    *cell->text ? marks[cell->mark] : "");
    if (!isnan(cell->value))
        net_text_printf(out, " data-value=\"%s\"",
                        net_format_digits(fmin(cell->value, 1e300), 9).text);
    put_element(out, ">", cell->text, "");
    if (column->kind == FMT_GAUGES && !isnan(cell->value))
        net_text_printf(out, "<span class=\"gauge\"><i style=\"width:%s%%\"></i></span>",
                        net_format_digits(round(100 * fmin(fmax(cell->value, 0), 1)), 3).text);
    net_text_add(out, "</td>");
}

static void put_table(net_text *out, const fmt_document *doc, const fmt_block *table)
{
    const size_t shown = doc->rows_shown < table->row_count ? doc->rows_shown : table->row_count;
    net_text_printf(out, "<div class=\"scroll\"><table data-shown=\"%zu\"><thead><tr>", shown);
    for (size_t c = 0; c < table->column_count; c++)
        if (fmt_column_is_used(doc, table, c))
            put_element(out,
                        table->columns[c].kind >= FMT_FIGURES
                            ? "<th scope=\"col\" class=\"figures\">"
                            : "<th scope=\"col\">",
                        fmt_column_title(doc, table, c), "</th>");
    net_text_add(out, "</tr></thead><tbody>\n");
    for (size_t row = 0; row < table->row_count; row++) {
        net_text_add(out, row < shown ? "<tr>" : "<tr hidden>");
        for (size_t c = 0; c < table->column_count; c++)
            if (fmt_column_is_used(doc, table, c))
                put_cell(out, &table->columns[c], fmt_table_cell(doc, table, row, c));
        net_text_add(out, "</tr>\n");
    }
    net_text_add(out, "</tbody></table></div>\n");
    if (table->rows_available > shown)
        net_text_printf(out, "<p class=\"extent muted\">Showing <span>%zu</span> of %s%s. </p>\n",
                        shown, net_format_human((double)table->rows_available, NET_PLAIN).text,
                        table->rows_available > table->row_count
                            ? "; sorting covers the rows that this page holds"
                            : "");
}

static void put_summary(net_text *out, const fmt_document *doc)
{
    static const char *const levels[] = {"unknown", "sound", "tight", "fragile", "overloaded"};
    put_element(out, "<h1>", doc->title, "</h1>\n");
    put_element(out, "<p class=\"muted\">", doc->subtitle, "</p>\n");
    net_text_printf(out, "<section class=\"verdict %s\">", levels[doc->level]);
    put_element(out, "<h2>", doc->headline, "</h2>\n<ul>\n");
    for (size_t i = 0; i < doc->verdict.count; i++)
        put_element(out, "<li>", doc->verdict.items[i], "</li>\n");
    net_text_add(out, "</ul></section>\n<dl class=\"tiles\">");
    for (size_t i = 0; i < doc->figures.count; i++) {
        const fmt_figure *figure = &doc->figures.items[i];
        put_element(out, "<div><dt>", figure->label, "</dt>");
        net_text_printf(out, "<dd class=\"%s\">", marks[figure->mark]);
        put_element(out, "", figure->value, "</dd></div>");
    }
    net_text_add(out, "</dl>\n");
}

static void put_blocks(net_text *out, const fmt_document *doc)
{
    for (size_t i = 0; i < doc->blocks.count; i++) {
        const fmt_block *block = &doc->blocks.items[i];
        const bool continues = i && block[-1].kind == block->kind;
        const bool continued = i + 1 < doc->blocks.count && block[1].kind == block->kind;
        switch (block->kind) {
        case FMT_HEADING:
            put_element(out, "<h2>", block->text, "</h2>\n");
            break;
        case FMT_PARAGRAPH:
            put_element(out, "<p>", block->text, "</p>\n");
            break;
        case FMT_BULLET:
            put_element(out, continues ? "<li>" : "<ul>\n<li>", block->text,
                        continued ? "</li>\n" : "</li>\n</ul>\n");
            break;
        case FMT_TABLE:
            put_table(out, doc, block);
            break;
        case FMT_MAPS:
            fmt_put_maps(out, doc->findings);
            break;
        case FMT_CHART:
            net_text_add(out, "<figure>");
            fmt_put_chart(out, block->chart);
            net_text_add(out, "</figure>\n");
            break;
        }
    }
}

void fmt_set_html(const fmt_document *doc, net_text *out)
{
    net_text_add(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                      "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n");
    put_element(out, "<title>", doc->title, "</title>\n<style>\n");
    net_text_add(out, (const char *)fmt_page_css);
    net_text_add(out, "</style>\n</head>\n<body>\n<main>\n");
    put_summary(out, doc);
    put_blocks(out, doc);
    net_text_add(out,
                 "<footer class=\"muted\">Trunkline " NET_VERSION "</footer>\n</main>\n<script>\n");
    net_text_add(out, (const char *)fmt_page_js);
    net_text_add(out, "</script>\n</body>\n</html>\n");
}
