/* Spreadsheets and typed tables. A file may hold several tables, each with its own header. */
#include "sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/reader/dates.h"
#include "formats/stream/stream.h"

bool fmt_is_total(const char *text)
{
    return (*text | 0x20) >= 'g' && fmt_word_is(text, "total|totals|sum|grandtotal");
}

static fmt_meaning *meaning_in(fmt_sheet *s, size_t column, net_kind kind)
{
    return &s->columns[column].meanings[kind - NET_NODE];
}

/* Of two columns for one key the better-named serves. "demand" is the name beside another rate. */
static void settle_rival(fmt_sheet *s, net_kind kind, size_t earlier, size_t later)
{
    fmt_meaning *a = meaning_in(s, earlier, kind);
    fmt_meaning *b = meaning_in(s, later, kind);
    if (a->slot != b->slot || a->slot >= FMT_SLOT_COUNT)
        return;
    if (a->rank == b->rank)
        fmt_abandon(s->reader, s->header.line,
                    "the columns \"%s\" and \"%s\" mean the same; remove or rename one",
                    fmt_row_cell(&s->header, earlier), fmt_row_cell(&s->header, later));
    const size_t loser = a->rank > b->rank ? earlier : later;
    const bool is_name =
        kind == NET_DEMAND && fmt_word_is(fmt_row_cell(&s->header, loser), "demand|flow");
    *meaning_in(s, loser, kind) = (fmt_meaning){.slot = is_name ? FMT_SLOT_NAME : FMT_SLOT_NONE,
                                                .rank = FMT_RANK_OF_BARE_UNIT};
}

/* "source" and "start" are keys of a demand, but without another column for it they are where it is
 * from. */
static void find_origin(fmt_sheet *s)
{
    static const net_key candidates[] = {NET_KEY_FROM, NET_KEY_SOURCE, NET_KEY_START};
    for (size_t k = 0; k < NET_COUNT(candidates); k++)
        for (size_t i = 0; i < s->header.starts.count; i++)
            if (meaning_in(s, i, NET_DEMAND)->slot == (fmt_slot)candidates[k]) {
                meaning_in(s, i, NET_DEMAND)->slot = (fmt_slot)NET_KEY_FROM;
                return;
            }
}

static void read_columns(fmt_sheet *s, net_kind kind)
{
    const size_t count = s->header.starts.count;
    size_t known[FMT_SLOT_COUNT]; /* the column that holds each slot so far */
    for (size_t slot = 0; slot < FMT_SLOT_COUNT; slot++)
        known[slot] = count;
    for (size_t i = 0; i < count; i++) {
        const fmt_meaning meaning = *meaning_in(s, i, kind) =
            fmt_meaning_of(kind, fmt_row_cell(&s->header, i));
        /* In a table of all kinds, one kind's key must not pass for another's synonym. */
        if (s->shape == FMT_RECORD_TABLE && meaning.rank > 0 && i != 1)
            meaning_in(s, i, kind)->slot = FMT_SLOT_RESULT;
        if (meaning_in(s, i, kind)->slot >= FMT_SLOT_COUNT)
            continue;
        if (known[meaning.slot] < count)
            settle_rival(s, kind, known[meaning.slot], i);
        if (meaning_in(s, i, kind)->slot == meaning.slot)
            known[meaning.slot] = i;
    }
    if (kind == NET_DEMAND && s->shape != FMT_RECORD_TABLE)
        find_origin(s);
    for (size_t i = 0; i < count; i++) {
        const fmt_meaning *meaning = meaning_in(s, i, kind);
        const char *word = fmt_row_cell(&s->header, i);
        s->columns[i].numeric |=
            (int)meaning->slot < NET_KEY_COUNT &&
            net_key_info(kind, (net_key)meaning->slot)->type == NET_TYPE_NUMBER;
        if (meaning->bad_unit && meaning->slot < FMT_SLOT_COUNT)
            fmt_abandon(s->reader, s->header.line,
                        "the column \"%s\" does not plainly name its unit; write (Mbit/s) for bits "
                        "a second, (MB/s) "
                        "for bytes a second, or (ms) for a time",
                        word);
        if ((int)meaning->slot == NET_KEY_WEIGHT && fmt_word_is(word, "cost"))
            fmt_import_assume(s->import, "the column \"cost\" taken as the routing weight");
        if ((meaning->slot == FMT_SLOT_NONE || meaning->slot == FMT_SLOT_RESULT) && *word &&
            s->shape != FMT_RECORD_TABLE &&
            !(kind == NET_DEMAND && fmt_word_is(word, FMT_TIME_TITLES)))
            fmt_import_ignore(s->import, word);
    }
}

/* The row at hand becomes the header. Each table is imported by itself. */
static void start_table(fmt_sheet *s, fmt_table_shape shape, fmt_unit title_unit)
{
    static const char *const names[] = {"",
                                        "a table of nodes",
                                        "a table of links",
                                        "a table of demands",
                                        "a table of records",
                                        "a traffic matrix",
                                        ""};
    const fmt_row header = s->row;
    s->row = s->header;
    fmt_import_close(s->import);
    free(s->columns);
    *s = (fmt_sheet){s->reader, fmt_import_open(s->reader, names[shape]),
                     s->cursor, s->cursor,
                     header,    s->row,
                     shape,     .columns = calloc(header.starts.count + 2, sizeof *s->columns)};
    if (!fmt_need(s->reader, s->import && s->columns))
        return;
    s->import->links = FMT_LINKS_UNKNOWN;
    s->import->ends_by_name = true;
    s->import->rate_unit = title_unit;
    s->import->ours = shape == FMT_RECORD_TABLE && !s->reader->options->rate_unit &&
                      !s->reader->options->delay_unit;
    if (shape == FMT_DEMAND_TABLE || shape == FMT_MATRIX)
        fmt_import_release(s->import);
    if (shape == FMT_RESULT_TABLE)
        fmt_abandon(s->reader, header.line,
                    "this is a table of results, not a model; read the stream that it came from");
    else if (shape == FMT_MATRIX)
        fmt_matrix_start(s);
    for (net_kind kind = NET_NODE; kind <= NET_DEMAND; kind++)
        if (shape == FMT_RECORD_TABLE || (int)shape - FMT_NODE_TABLE == (int)kind - NET_NODE)
            read_columns(s, kind);
}

/* An unquoted 1,000 in a comma-separated file is two cells, and shifts those after it. */
static bool is_split_number(const fmt_sheet *s, size_t column)
{
    const char *cell = fmt_row_cell(&s->row, column);
    const char *next = fmt_row_cell(&s->row, column + 1);
    return s->cursor.separator == ',' && s->columns[column].numeric && *next == '0' &&
           strspn(next, "0123456789") == 3 && !next[3] && *cell && strlen(cell) <= 3 &&
           !cell[strspn(cell, "0123456789")];
}

/* A row under the header that holds only the columns' units. */
static bool take_units(fmt_sheet *s, net_kind kind)
{
    for (int apply = 0; apply <= 1; apply++)
        for (size_t i = 0; i < s->row.starts.count; i++) {
            const char *cell = fmt_row_cell(&s->row, i) + strspn(fmt_row_cell(&s->row, i), "([");
            fmt_unit unit;
            if (!*cell ||
                (i < s->header.starts.count && meaning_in(s, i, kind)->slot >= FMT_SLOT_COUNT))
                continue;
            if (i >= s->header.starts.count || !s->columns[i].numeric ||
                !fmt_parse_unit(
                    cell, strcspn(cell, ")]"),
                    net_key_info(kind, (net_key)meaning_in(s, i, kind)->slot)->dimension, &unit))
                return false;
            if (apply)
                meaning_in(s, i, kind)->unit = unit;
        }
    return true;
}

/* Demands whose rate has a name that we do not know would pass for links. */
static void doubt_links(fmt_sheet *s)
{
    const char *unknown = NULL;
    for (size_t i = 0; i < s->header.starts.count; i++) {
        const char *word = fmt_row_cell(&s->header, i);
        if (s->columns[i].numeric ||
            fmt_word_is(word, "link|circuit|length|distance|dist|km|lengthkm|distancekm"))
            return;
        if (meaning_in(s, i, NET_LINK)->slot == FMT_SLOT_NONE && *word &&
            fmt_decimal_evidence(fmt_row_cell(&s->row, i)) != FMT_NOT_A_NUMBER)
            unknown = word;
    }
    if (unknown)
        net_warn(s->reader->diag, fmt_at_line(s->reader, s->header.line),
                 "the rows are taken as links, and \"%s\" is not used; if it is their capacity or "
                 "their traffic, call it capacity or rate",
                 unknown);
}

static void take_element(fmt_sheet *s, net_kind kind)
{
    const size_t count = s->row.starts.count;
    if (s->shape != FMT_RECORD_TABLE && !s->rows++ && take_units(s, kind))
        return;
    if (s->shape == FMT_LINK_TABLE && s->rows == 1)
        doubt_links(s);
    fmt_element_start(s->import, kind, s->row.line);
    for (size_t i = 0; i < count; i++) {
        if (i >= s->header.starts.count || is_split_number(s, i)) {
            fmt_fault(s->reader, s->row.line,
                      "the row has more cells than the header; quote any cell that holds a \"%c\"",
                      s->cursor.separator);
            return;
        }
        if (meaning_in(s, i, kind)->slot < FMT_SLOT_COUNT)
            fmt_sheet_put(s, *meaning_in(s, i, kind), i);
    }
    const fmt_raw_value *raw = s->import->raw;
    /* A node may be called Total, but not the last. */
    const bool incomplete = kind == NET_NODE ? !raw[FMT_SLOT_NAME].given ||
                                                   !s->cursor.at[strspn(s->cursor.at, "\n\t ,;")]
                                             : !raw[NET_KEY_FROM].given || !raw[NET_KEY_TO].given;
    if (incomplete && fmt_is_total(fmt_row_cell(&s->row, fmt_first_cell(&s->row))))
        fmt_import_ignore(s->import, "totals");
    else
        fmt_element_finish(s->import);
}

/* Records other than nodes, links and demands have the stream's own values. */
static void take_record(fmt_sheet *s)
{
    const net_origin origin = fmt_at_line(s->reader, s->row.line);
    const net_kind kind = fmt_find_kind(fmt_row_cell(&s->row, 0), origin, s->reader->diag);
    if (kind >= NET_NODE && kind <= NET_DEMAND) {
        take_element(s, kind);
        return;
    }
    net_draft draft;
    net_text list = {0};
    net_arena lists = {0};
    net_draft_start(&draft, kind, fmt_row_cell(&s->row, 1), origin);
    bool ok = kind != NET_KIND_COUNT;
    for (size_t i = 2; ok && i < s->row.starts.count; i++) {
        const char *cell = fmt_row_cell(&s->row, i);
        const net_key_spec *spec =
            *cell
                ? fmt_find_key(&draft.record, NET_ADD, fmt_row_cell(&s->header, i), s->reader->diag)
                : NULL;
        ok = spec || !*cell;
        if (spec && spec->type == NET_TYPE_LIST) {
            net_text_truncate(&list, 0);
            fmt_parse_list(cell, &list);
            cell = net_arena_copy(&lists, net_text_string(&list));
        }
        if (spec && cell)
            net_draft_text(&draft, spec->key, cell);
    }
    if (!ok)
        s->reader->status = net_worse(s->reader->status, NET_INVALID);
    else if (fmt_need(s->reader, !list.failed && !lists.failed))
        fmt_emit(s->reader, NET_ADD, &draft.record);
    net_arena_free(&lists);
    net_text_free(&list);
}

static bool repeats_header(const fmt_sheet *s)
{
    return s->row.text.length == s->header.text.length &&
           memcmp(s->row.text.data, s->header.text.data, s->row.text.length) == 0;
}

/* After a gap, a lone cell is a title if a header follows it. */
static bool is_title(const fmt_sheet *s)
{
    fmt_cursor ahead = s->cursor;
    fmt_row row = {0};
    while (fmt_next_row(&ahead, &row) && !row.starts.count)
        continue;
    const bool titles = row.starts.count && fmt_classify_header(&row, ahead) != FMT_NO_TABLE;
    fmt_row_free(&row);
    return titles;
}

typedef struct timed_row {
    double time;
    fmt_cursor place;
} timed_row;

static int earliest_first(const void *left, const void *right)
{
    const timed_row *a = left;
    const timed_row *b = right;
    return a->time != b->time ? (a->time < b->time ? -1 : 1) : a->place.at < b->place.at ? -1 : 1;
}

/* The time of a row of demands, which may have the date and the hour apart. NULL without one. */
static const char *time_text(const fmt_sheet *s, net_text *text)
{
    bool timed = false;
    net_text_truncate(text, 0);
    for (size_t i = 0; s->shape == FMT_DEMAND_TABLE && i < s->header.starts.count; i++)
        if (fmt_word_is(fmt_row_cell(&s->header, i), FMT_TIME_TITLES)) {
            net_text_printf(text, "%s%s", timed ? " " : "", fmt_row_cell(&s->row, i));
            timed = true;
        }
    return timed ? net_text_string(text) : NULL;
}

/* The rows of each time are a case, in whatever order they stand. */
static void read_timed_rows(fmt_sheet *s, net_text *text)
{
    NET_LIST(timed_row) rows = {0};
    fmt_dates dates = {0};
    for (int reading = 0; reading < 2; reading++)
        for (fmt_cursor place = s->cursor = s->body;
             fmt_reading(s->reader) && fmt_read_row(s->reader, &s->cursor, &s->row);
             place = s->cursor) {
            if (!s->row.starts.count || fmt_is_comment(fmt_row_cell(&s->row, 0)) ||
                repeats_header(s))
                continue;
            const char *time = time_text(s, text);
            if (time && !reading)
                fmt_dates_survey(&dates, time);
            else if (time)
                fmt_need(s->reader, NET_PUSH(rows, (timed_row){fmt_dates_read(&dates, s->reader,
                                                                              s->row.line, time),
                                                               place}));
        }
    if (s->reader->status == NET_OK)
        net_sort(rows.items, rows.count, sizeof(timed_row), earliest_first);
    for (const timed_row *r = rows.items; s->reader->status == NET_OK && r < NET_END(rows); r++) {
        s->cursor = r->place;
        fmt_read_row(s->reader, &s->cursor, &s->row);
        if (r == rows.items || floor(r->time) != floor(r[-1].time)) {
            fmt_start_timed_case(s->reader, r->time, s->row.line);
            net_names_free(&s->import->case_names);
        }
        take_element(s, NET_DEMAND);
    }
    free(rows.items);
}

static void read_rows(fmt_sheet *s)
{
    fmt_unit title_unit = {""};
    for (bool after_gap = false; fmt_read_row(s->reader, &s->cursor, &s->row);) {
        const size_t first = fmt_first_cell(&s->row);
        const bool lone = first + 1 == s->row.starts.count;
        if (!s->row.starts.count || (lone && fmt_is_comment(fmt_row_cell(&s->row, first))) ||
            (after_gap && lone && is_title(s))) {
            after_gap = true;
            if (fmt_find_rate_unit(fmt_row_cell(&s->row, first), &(fmt_unit){""}) == FMT_RATE_UNIT)
                fmt_find_rate_unit(fmt_row_cell(&s->row, first), &title_unit);
            continue;
        }
        const fmt_table_shape shape = after_gap && !repeats_header(s)
                                          ? fmt_classify_header(&s->row, s->cursor)
                                          : FMT_NO_TABLE;
        after_gap = false;
        /* Two rows of a table can look like the top of a matrix, but not with an empty corner. */
        const char *corner = fmt_row_cell(&s->row, 0);
        if (shape != FMT_NO_TABLE && (shape != FMT_MATRIX || !*corner || strpbrk(corner, "/\\") ||
                                      fmt_find_rate_unit(corner, &(fmt_unit){""})))
            start_table(s, shape, title_unit);
        else if (repeats_header(s))
            continue;
        else if (s->shape == FMT_MATRIX)
            fmt_matrix_row(s);
        else if (s->shape == FMT_RECORD_TABLE)
            take_record(s);
        else
            take_element(s, (net_kind)(NET_NODE + (int)s->shape - FMT_NODE_TABLE));
    }
}

void fmt_read_table(fmt_reader *reader)
{
    net_text text = {0};
    fmt_sheet s = {.reader = reader};
    if (fmt_read_all(reader, &text) && fmt_find_header(net_text_string(&text), &s.cursor)) {
        net_text title = {0};
        net_text_bytes(&title, text.data, (size_t)(s.cursor.at - text.data));
        fmt_unit unit = {""};
        if (fmt_find_rate_unit(net_text_string(&title), &unit) != FMT_RATE_UNIT)
            unit = (fmt_unit){""};
        if (fmt_need(reader, !title.failed) && fmt_read_row(reader, &s.cursor, &s.row)) {
            const fmt_table_shape shape = fmt_classify_header(&s.row, s.cursor);
            start_table(&s, shape == FMT_NO_TABLE ? FMT_NODE_TABLE : shape, unit);
            if (fmt_reading(reader) && time_text(&s, &title))
                read_timed_rows(&s, &title);
            else
                read_rows(&s);
        }
        net_text_free(&title);
    } else if (fmt_reading(reader)) {
        fmt_abandon(reader, 0, "no header row was recognised");
    }
    fmt_import_close(s.import);
    free(s.columns);
    fmt_row_free(&s.header);
    fmt_row_free(&s.row);
    net_text_free(&text);
}
