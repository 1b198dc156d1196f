/* pyNTM's model files: titled, tab-separated tables whose columns go by position. An interface is
 * one direction of a link. */
#include <string.h>
#include <strings.h>

#include "formats/builder/import.h"
#include "formats/cells/rows.h"
#include "importers.h"

enum { MOST_COLUMNS = 6 };

static const struct table {
    const char *title;
    net_kind kind; /* NET_KIND_COUNT for what we do not model */
    size_t required, known;
    int slots[MOST_COLUMNS];
} tables[] = {
    {"INTERFACES_TABLE",
     NET_LINK,
     5,
     6,
     {NET_KEY_FROM, NET_KEY_TO, FMT_SLOT_NAME, NET_KEY_WEIGHT, NET_KEY_CAPACITY, FMT_SLOT_CIRCUIT}},
    {"NODES_TABLE", NET_NODE, 1, 3, {FMT_SLOT_NAME, NET_KEY_X, NET_KEY_Y}},
    {"DEMANDS_TABLE", NET_DEMAND, 3, 4, {NET_KEY_FROM, NET_KEY_TO, NET_KEY_RATE, FMT_SLOT_NAME}},
    {"RSVP_LSP_TABLE", NET_KIND_COUNT, 0, 0, {0}},
};

static const char *first_title(const char *text)
{
    for (int line = 0; *text && line < 30; line++) {
        text += strspn(text, " \t\n\"");
        if (strncasecmp(text, tables[0].title, strlen(tables[0].title)) == 0)
            return text;
        text += strcspn(text, "\n");
    }
    return NULL;
}

bool fmt_is_pyntm(const char *head)
{
    return first_title(head) != NULL;
}

/* A spreadsheet may have saved it with other separators. The header shows which. */
static char find_separator(const char *text)
{
    const char *header = first_title(text) + strcspn(first_title(text), "\n");
    const char found = header[strcspn(header, "\t,; ")];
    return (char)(found ? found : '\t');
}

static const struct table *find_table(const fmt_row *row)
{
    for (size_t i = 0; i < NET_COUNT(tables); i++)
        if (strcasecmp(fmt_row_cell(row, 0), tables[i].title) == 0)
            return &tables[i];
    return NULL;
}

static void take_row(fmt_import *import, const struct table *table, size_t known,
                     const fmt_row *row)
{
    if (row->starts.count < table->required) {
        fmt_fault(import->reader, row->line, "a row of %s needs at least %zu cells", table->title,
                  table->required);
        return;
    }
    fmt_element_start(import, table->kind, row->line);
    for (size_t i = 0; i < known; i++)
        if (strcmp(fmt_row_cell(row, i), "''") != 0)
            fmt_element_put(import, (fmt_meaning){.slot = (fmt_slot)table->slots[i]},
                            fmt_row_cell(row, i), import->reader->options->decimal);
    fmt_element_finish(import);
}

static void read_tables(fmt_import *import, fmt_cursor cursor)
{
    const struct table *table = NULL;
    fmt_row row = {0};
    size_t known = 0; /* columns; 0 until the header is passed */
    size_t lsps = 0;
    while (fmt_read_row(import->reader, &cursor, &row)) {
        if (find_table(&row)) {
            table = find_table(&row);
            known = 0;
        } else if (table && row.starts.count && !known) {
            /* Only some variants of the format have a circuit in the sixth column. */
            const bool has_circuit = fmt_word_is(fmt_row_cell(&row, MOST_COLUMNS - 1), "circuitid");
            known = table->kind == NET_LINK && !has_circuit ? table->required
                                                            : table->known + !table->known;
        } else if (table && row.starts.count && table->kind == NET_KIND_COUNT) {
            lsps++;
        } else if (table && row.starts.count) {
            take_row(import, table, known, &row);
        }
    }
    if (lsps) {
        net_warn(import->reader->diag, fmt_at_line(import->reader, 0),
                 "RSVP LSPs are not modelled; traffic follows the IGP in place of the %zu here",
                 lsps);
        fmt_remark(import->reader,
                   "On import: RSVP LSPs are not modelled, so all traffic follows the IGP");
    }
    fmt_row_free(&row);
}

void fmt_read_pyntm(fmt_reader *reader)
{
    net_text text = {0};
    fmt_import *import = fmt_read_all(reader, &text) ? fmt_import_open(reader, "pyNTM") : NULL;
    if (import) {
        import->links = FMT_ONE_WAY;
        import->coordinates = FMT_UNSTATED;
        import->origin_unknown = true;
        read_tables(import, (fmt_cursor){net_text_string(&text), 0,
                                         find_separator(net_text_string(&text))});
    }
    fmt_import_close(import);
    net_text_free(&text);
}
