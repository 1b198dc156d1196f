/* Loads in a table with a time column: a column for each link, or a row for each link and time. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <trunkline/network.h>

#include "formats/cells/grid.h"
#include "formats/cells/vocabulary.h"
#include "formats/reader/dates.h"
#include "loads.h"

#define LINK_TITLES "link|circuit|interface|ifname|name"
#define FROM_TITLES "from|source|src|node"
#define TO_TITLES "to|target|destination|dst"

typedef struct table {
    fmt_reader *reader;
    fmt_grid grid;
    net_id link, from;
    double *times;
    net_groups rows; /* by link and node */
} table;

/* With both ends and no link, the rows are demands. */
bool fmt_is_load_table(const char *head)
{
    fmt_cursor cursor = fmt_grid_start(head);
    fmt_row row = {0};
    bool timed = false;
    bool named = false;
    bool ends = false;
    const bool read = fmt_next_row(&cursor, &row);
    for (size_t i = 0; read && i < row.starts.count; i++) {
        const char *title = fmt_row_cell(&row, i);
        const fmt_slot slot = fmt_meaning_of(NET_DEMAND, title).slot;
        timed |= fmt_word_is(title, FMT_TIME_TITLES) && (i == 0 || named);
        named |= fmt_word_is(title, "link|circuit|interface|ifname");
        ends |= (int)slot == NET_KEY_TO || slot == FMT_SLOT_TARGET;
        if (fmt_word_is(title, "capacity|lat|latitude"))
            timed = named = false;
    }
    const bool loads = timed && row.starts.count > 1 && (named || !ends);
    fmt_row_free(&row);
    return loads;
}

/* A date and a time of day may have a column each. */
static void read_times(table *t)
{
    const fmt_grid *g = &t->grid;
    const net_id date = fmt_grid_column(g, "date");
    const net_id time = fmt_grid_column(g, "time");
    const bool split = date != NET_NONE && time != NET_NONE;
    const net_id first = split ? date : fmt_grid_column(g, FMT_TIME_TITLES);
    fmt_dates dates = {0};
    net_text text = {0};
    for (int reading = 0; reading < 2; reading++)
        for (size_t row = 1; row < g->rows && fmt_reading(t->reader); row++) {
            net_text_truncate(&text, 0);
            net_text_printf(&text, "%s%s%s", fmt_grid_cell(g, row, first), split ? " " : "",
                            split ? fmt_grid_cell(g, row, time) : "");
            if (reading)
                t->times[row] =
                    fmt_dates_read(&dates, t->reader, g->lines.items[row], net_text_string(&text));
            else
                fmt_dates_survey(&dates, net_text_string(&text));
        }
    net_text_free(&text);
}

/* Returns the number of groups. */
static size_t group_rows(table *t)
{
    fmt_grid *g = &t->grid;
    net_id *keys = NET_NEW(&g->arena, net_id, g->rows);
    net_names names = {0};
    net_text name = {0};
    bool ok = keys != NULL;
    for (size_t row = 0; ok && row < g->rows; row++) {
        net_text_truncate(&name, 0);
        net_text_printf(&name, "%s\n%s", fmt_grid_cell(g, row, t->link),
                        fmt_grid_cell(g, row, t->from));
        keys[row] = row ? net_names_add(&names, net_text_string(&name)) : NET_NONE;
        ok = !name.failed && (!row || keys[row] != NET_NONE);
    }
    const size_t count = names.list.count;
    net_names_free(&names);
    net_text_free(&name);
    return fmt_need(t->reader, ok && net_groups_build(&t->rows, keys, g->rows, count, &g->arena))
               ? count
               : 0;
}

static void read_column(table *t, size_t column, const net_id *row, const net_id *end)
{
    const fmt_grid *g = &t->grid;
    fmt_loads loads = {.quantity = fmt_grid_cell(g, 0, column),
                       .from = fmt_grid_cell(g, *row, t->from)};
    loads.labels = t->link == NET_NONE ? loads.quantity : fmt_grid_cell(g, *row, t->link);
    fmt_unit unit;
    for (const net_id *r = row; r < end; r++)
        loads.in_bits |= strpbrk(fmt_grid_cell(g, *r, column), "sS") &&
                         fmt_decimal_evidence(fmt_grid_cell(g, *r, column)) != FMT_NOT_A_NUMBER;
    const char *stated = fmt_find_rate_unit(loads.quantity, &unit) == FMT_RATE_UNIT
                             ? unit.text
                             : t->reader->options->rate_unit;
    for (; row < end && t->reader->status == NET_OK; row++) {
        double value = NAN;
        t->reader->status =
            fmt_grid_amount(g, *row, column, loads.in_bits ? NET_BIT_RATE : NET_PLAIN,
                            loads.in_bits ? stated : NULL, &value, t->reader->diag);
        fmt_need(t->reader, NET_PUSH(loads.samples,
                                     (fmt_sample){t->times[*row], value, g->lines.items[*row]}));
    }
    fmt_emit_loads(t->reader, &loads);
}

static bool holds_loads(const table *t, size_t column)
{
    const char *title = fmt_grid_cell(&t->grid, 0, column);
    return *title &&
           !fmt_word_is(title, FMT_TIME_TITLES "|" LINK_TITLES "|" FROM_TITLES "|" TO_TITLES
                                               "|note|notes|comment|description");
}

void fmt_read_load_table(fmt_reader *reader)
{
    table t = {.reader = reader};
    if (fmt_grid_take(&t.grid, reader) == NET_OK &&
        fmt_need(reader, (t.times = NET_NEW(&t.grid.arena, double, t.grid.rows)) != NULL)) {
        t.link = fmt_grid_column(&t.grid, LINK_TITLES);
        t.from = fmt_grid_column(&t.grid, FROM_TITLES);
        read_times(&t);
        const size_t groups = reader->status == NET_OK ? group_rows(&t) : 0;
        for (size_t g = 0; g < groups; g++)
            for (size_t column = 0; reader->status == NET_OK && column < t.grid.columns; column++)
                if (holds_loads(&t, column))
                    read_column(&t, column, t.rows.items + t.rows.start[g],
                                t.rows.items + t.rows.start[g + 1]);
    }
    fmt_grid_free(&t.grid);
}
