#include "header.h"

#include <string.h>

#include "sheet.h"

enum { ROWS_TRIED = 30, COLUMNS_TRIED = 100 };

static bool is_number(const char *cell)
{
    return fmt_decimal_evidence(cell) != FMT_NOT_A_NUMBER;
}

/* The first row goes on in numbers after its name. That name is among the header's, or else the
 * corner is one that only a matrix would have. */
static bool fits_matrix(const fmt_row *header, const fmt_row *row, bool by_corner)
{
    const size_t first = fmt_first_cell(row);
    const size_t width = header->starts.count;
    const bool cornerless = row->starts.count > width;
    const char *corner = cornerless ? "" : fmt_row_cell(header, first);
    size_t numbers = 0;
    size_t others = 0;
    for (size_t i = first + 1; i < row->starts.count; i++) {
        numbers += is_number(fmt_row_cell(row, i));
        others += !is_number(fmt_row_cell(row, i)) && !fmt_is_blank(fmt_row_cell(row, i));
    }
    if (first == row->starts.count || width < first + (cornerless ? 2 : 3) ||
        others > (numbers > 0))
        return false;
    if (by_corner)
        return numbers && !cornerless &&
               (!*corner || fmt_find_rate_unit(corner, &(fmt_unit){""}) == FMT_RATE_UNIT);
    bool named = false;
    for (size_t i = first + !cornerless; i < width; i++)
        named |= strcmp(fmt_row_cell(header, i), fmt_row_cell(row, first)) == 0;
    /* "A,B,10" over "B,C,10" is a list of links without its header. */
    const bool ends_in_amount =
        is_number(fmt_row_cell(header, width - 1)) && !is_number(fmt_row_cell(row, first));
    return named && !is_number(corner) && !(ends_in_amount && *corner);
}

static bool is_matrix(const fmt_row *header, fmt_cursor after, bool by_corner)
{
    fmt_row row = {0};
    while (header->starts.count >= 2 && fmt_next_row(&after, &row) && !row.starts.count)
        continue;
    const bool fits = fits_matrix(header, &row, by_corner);
    fmt_row_free(&row);
    return fits;
}

typedef struct clues {
    bool from, to, node_name;
    bool of_nodes, of_demands;
    bool names_links, names_demands;
    bool has_capacity;
    size_t result_columns;
} clues;

static void gather_clues(clues *c, const char *word)
{
    const fmt_slot node = fmt_meaning_of(NET_NODE, word).slot;
    const fmt_meaning link = fmt_meaning_of(NET_LINK, word);
    const fmt_meaning demand = fmt_meaning_of(NET_DEMAND, word);
    const bool link_only = (int)link.slot < NET_KEY_COUNT && (int)demand.slot >= NET_KEY_COUNT;
    const bool traffic = (int)demand.slot == NET_KEY_RATE || (int)demand.slot == NET_KEY_ARRIVALS ||
                         (int)demand.slot == NET_KEY_ERLANGS;
    c->from |= (int)link.slot == NET_KEY_FROM;
    c->to |= (int)link.slot == NET_KEY_TO;
    c->node_name |= node == FMT_SLOT_NAME;
    c->of_nodes |= (int)node < NET_KEY_COUNT;
    c->has_capacity |= link_only && (int)link.slot == NET_KEY_CAPACITY;
    /* "bandwidth" fits both, and alone means links; a bare unit fits both, and alone means demands.
     */
    c->of_demands |=
        traffic && ((int)link.slot != NET_KEY_CAPACITY || link.rank == FMT_RANK_OF_BARE_UNIT);
    c->names_links |= fmt_word_is(word, "link|linkname|linkid|circuit|circuitname|circuitid|edge");
    c->names_demands |= fmt_word_is(word, "demandname|demandid|flowname|flowid|class|trafficclass");
    c->result_columns += fmt_word_is(word, "by|method|of|metric");
}

fmt_table_shape fmt_classify_header(const fmt_row *row, fmt_cursor after)
{
    const size_t first = fmt_first_cell(row);
    clues c = {0};
    for (size_t i = first; i < row->starts.count && i < COLUMNS_TRIED; i++) {
        const char *word = fmt_row_cell(row, i);
        if (strchr(word, '=') && (i == first || after.separator == ' ' || after.separator == '\t'))
            return FMT_NO_TABLE; /* a line of the stream */
        gather_clues(&c, word);
    }
    if (first == row->starts.count || row->fault != FMT_ROW_SOUND)
        return FMT_NO_TABLE;
    if (c.result_columns == 4)
        return FMT_RESULT_TABLE;
    if (strcmp(fmt_row_cell(row, 0), "kind") == 0 && strcmp(fmt_row_cell(row, 1), "name") == 0)
        return FMT_RECORD_TABLE;
    if (is_matrix(row, after, false))
        return FMT_MATRIX;
    if (c.from && c.to) {
        const bool demands = c.names_demands || (c.of_demands && !c.names_links);
        return demands && !c.has_capacity ? FMT_DEMAND_TABLE : FMT_LINK_TABLE;
    }
    if (c.node_name && c.of_nodes)
        return FMT_NODE_TABLE;
    return after.separator != ' ' && !c.from && !c.to && !c.of_nodes && is_matrix(row, after, true)
               ? FMT_MATRIX
               : FMT_NO_TABLE;
}

/* A list of nodes with nothing that we use beside it is a table only at the top of a file. */
static bool is_node_list(const fmt_row *row, char separator)
{
    return fmt_word_is(fmt_row_cell(row, fmt_first_cell(row)), "node|nodename|name") &&
           !strpbrk(fmt_row_cell(row, fmt_first_cell(row)), ":([") &&
           (row->starts.count == 1 || separator == ',' || separator == ';');
}

/* With blanks for separators, a sentence or a line of the stream could pass for a header. */
static bool is_plausible(const fmt_row *row, char separator)
{
    if (separator != ' ' && separator != '\t')
        return !strstr(fmt_row_cell(row, 0), "# ") && !strchr(fmt_row_cell(row, 0), '{');
    if (row->starts.count == 2 && net_kind_find(fmt_row_cell(row, 0)) != NET_KIND_COUNT)
        return false;
    for (size_t i = 0; i < row->starts.count; i++)
        if (strpbrk(fmt_row_cell(row, i), separator == ' ' ? "#:,;" : "{"))
            return false;
    return true;
}

/* "node ;x" declares a node whose name begins with a separator, where "node ; x" is a header. */
static bool declares_node(const char *text)
{
    const size_t length = strlen("node ");
    return strncmp(text, "node ", length) == 0 && text[length] && strchr(";,|", text[length]) &&
           !strchr(" \t", text[length + 1]);
}

bool fmt_find_header(const char *text, fmt_cursor *cursor)
{
    fmt_row row = {0};
    bool found = false;
    if (declares_node(text))
        return false;
    for (int pass = 0; pass < 2 && !found; pass++)
        for (const char *separator = "\t;,| "; *separator && !found; separator++) {
            fmt_cursor next = {text, 0, *separator};
            for (size_t i = 0; !found && i < (pass ? 1 : ROWS_TRIED); i++) {
                *cursor = next;
                if (!fmt_next_row(&next, &row))
                    break;
                found = pass ? is_node_list(&row, *separator) &&
                                   (row.starts.count > 1 || !strpbrk(text, ",;"))
                             : is_plausible(&row, *separator) &&
                                   fmt_classify_header(&row, next) != FMT_NO_TABLE;
            }
        }
    fmt_row_free(&row);
    return found;
}

bool fmt_is_table(const char *head)
{
    fmt_cursor cursor;
    return fmt_find_header(head, &cursor);
}
