#include "loads.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <trunkline/history.h>

#include "formats/cells/vocabulary.h"

#define LONGEST_STEP 1.5 /* of the usual one; more is a gap */

typedef struct scale {
    double bits; /* in a unit of the values; NaN if that is unknown */
    bool counts;
} scale;

/* Whether the word stands in the text by itself, or as a part in camel case: ifHCInOctets. */
static bool has_word(const char *text, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = text; (at = strcasestr(at, word)); at++) {
        const bool starts = at == text || (*at >= 'A' && *at <= 'Z' && at[1] >= 'a') ||
                            (at[-1] | 0x20) < 'a' || (at[-1] | 0x20) > 'z';
        if (starts && (at[length] < 'a' || at[length] > 'z'))
            return true;
    }
    return false;
}

static double bits_in(const char *unit)
{
    net_text why = {0};
    double bits = NAN;
    bool bare = false;
    const bool known =
        unit && fmt_parse_amount("1", NET_BIT_RATE, unit, FMT_POINT, &bits, &bare, &why);
    net_text_free(&why);
    return known ? bits : (double)NAN;
}

static scale find_scale(const fmt_reader *reader, const fmt_loads *loads)
{
    const char *name = loads->quantity;
    fmt_unit unit;
    if (loads->in_bits || fmt_find_rate_unit(name, &unit) == FMT_RATE_UNIT)
        return (scale){loads->in_bits ? 1 : bits_in(unit.text), false};
    const double named = has_word(name, "octets") || has_word(name, "bytes") ? 8
                         : has_word(name, "bits")                            ? 1
                                                                             : (double)NAN;
    const bool per_second = loads->averaged || has_word(name, "second") || has_word(name, "sec") ||
                            has_word(name, "rate") || strstr(name, "/s");
    const bool counts =
        !per_second &&
        (reader->options->counters || has_word(name, "total") || has_word(name, "counter") ||
         (named == 8 && (strstr(name, "ifHC") || strstr(name, "ifIn") || strstr(name, "ifOut"))));
    return (scale){
        (per_second || counts) && named > 0 ? named : bits_in(reader->options->rate_unit), counts};
}

static int earliest_first(const void *left, const void *right)
{
    const fmt_sample *a = left;
    const fmt_sample *b = right;
    return a->time != b->time ? (a->time > b->time ? 1 : -1)
                              : (a->line > b->line) - (a->line < b->line);
}

/* A counter that falls has wrapped if that makes about the rate before; or else it has restarted,
 * at a time that is unknown. Returns the restarts. */
static size_t differentiate(net_series *s, double step, double size)
{
    for (size_t i = 0; i < s->count; i++)
        size = s->values[i] >= 0x1p32 ? 0x1p64 : size;
    size_t restarts = 0;
    double before = NAN;
    double usual = s->count > 2 ? (s->values[2] - s->values[1]) / (s->times[2] - s->times[1]) : 0;
    for (size_t i = 0; i < s->count; i++) {
        const double time = i ? s->times[i] - s->times[i - 1] : HUGE_VAL;
        const double rise = s->values[i] - before;
        const bool restarted = rise < 0 && !(rise + size <= 2 * usual * time);
        before = s->values[i];
        s->values[i] = restarted || time > LONGEST_STEP * step
                           ? (double)NAN
                           : (rise < 0 ? rise + size : rise) / time;
        usual = isnan(s->values[i]) ? usual : s->values[i];
        restarts += restarted;
    }
    return restarts;
}

/* The label that is a link of the model, whole or without a last word such as "in"; or the first.
 */
static void name_link(const fmt_reader *reader, const fmt_loads *loads, net_text *link)
{
    for (const char *list = loads->labels; net_list_next(&list, link);) {
        for (size_t length = link->length; length > 0; length--) {
            const char kept = link->data[length];
            link->data[length] = '\0';
            if ((!kept || strchr(" _:(", kept)) &&
                net_model_find(reader->base, NET_LINK, link->data) != NET_NONE) {
                link->length = length;
                return;
            }
            link->data[length] = kept;
        }
    }
    const char *first = loads->labels;
    if (!net_list_next(&first, link))
        net_text_add(link, loads->quantity);
    const char *bracket = strstr(net_text_string(link), " (");
    if (bracket && fmt_find_rate_unit(bracket, &(fmt_unit){""}) == FMT_RATE_UNIT)
        net_text_truncate(link, (size_t)(bracket - link->data));
}

static void emit_series(fmt_reader *reader, const fmt_loads *loads, const net_series *s,
                        double step)
{
    net_text texts[4] = {{0}};
    net_text *link = &texts[2];
    net_text *name = &texts[3];
    for (size_t i = 0; i < s->count; i++) {
        if (i && s->times[i] - s->times[i - 1] > LONGEST_STEP * step && !isnan(s->values[i]) &&
            !isnan(s->values[i - 1])) {
            net_list_add(&texts[0], net_format_result(s->times[i - 1] + step).text);
            net_list_add(&texts[1], "-");
        }
        net_list_add(&texts[0], net_format_exact(s->times[i]).text);
        net_list_add(&texts[1], isnan(s->values[i]) ? "-" : net_format_result(s->values[i]).text);
    }
    name_link(reader, loads, link);
    /* A link that is itself called "in" says nothing of the direction. */
    const char *about =
        loads->quantity +
        (strncmp(loads->quantity, net_text_string(link), link->length) == 0 ? link->length : 0);
    const char *from = loads->from && *loads->from ? loads->from
                       : strstr(about, " from ")   ? strstr(about, " from ") + strlen(" from ")
                                                   : NULL;
    net_text node = {0};
    net_text_bytes(&node, from ? from : "",
                   !from                                       ? 0
                   : from != loads->from && strstr(from, " (") ? (size_t)(strstr(from, " (") - from)
                                                               : strlen(from));
    from = from ? net_text_string(&node) : NULL;
    const bool inwards =
        has_word(about, "in") || has_word(about, "receive") || has_word(about, "rx");
    const bool outwards =
        has_word(about, "out") || has_word(about, "transmit") || has_word(about, "tx");
    net_text_printf(name, "%s%s%s%s", net_text_string(link), from ? " from " : "", from ? from : "",
                    inwards    ? " in"
                    : outwards ? " out"
                               : "");
    net_draft draft;
    net_draft_start(&draft, NET_SERIES, net_text_string(name),
                    fmt_at_line(reader, loads->samples.items->line));
    net_draft_text(&draft, NET_KEY_METRIC, "load");
    net_draft_text(&draft, NET_KEY_LINK, net_text_string(link));
    if (from)
        net_draft_text(&draft, NET_KEY_FROM, from);
    if (inwards)
        net_draft_text(&draft, NET_KEY_DIRECTION, "in");
    net_draft_text(&draft, NET_KEY_TIMES, net_text_string(&texts[0]));
    net_draft_text(&draft, NET_KEY_VALUES, net_text_string(&texts[1]));
    if (texts[0].length + texts[1].length > FMT_LONGEST_LINE - 4096)
        fmt_fault(reader, 0, "\"%s\" has too many values; about half a million fit", name->data);
    else if (fmt_need(reader,
                      !texts[0].failed && !texts[1].failed && !link->failed && !name->failed))
        fmt_emit(reader, NET_ADD, &draft.record);
    for (size_t i = 0; i < NET_COUNT(texts); i++)
        net_text_free(&texts[i]);
    net_text_free(&node);
}

static void convert(fmt_reader *reader, const fmt_loads *loads, scale unit, net_arena *arena)
{
    const size_t most = loads->samples.count;
    net_series s = {.times = NET_NEW(arena, double, most), .values = NET_NEW(arena, double, most)};
    bool rises = true;
    for (const fmt_sample *at = loads->samples.items;
         fmt_need(reader, !arena->failed) && at < NET_END(loads->samples); at++) {
        const bool repeats = s.count && at->time == at[-1].time;
        if (!(at->time >= 0 && at->time < 1e11) || at->value < 0 || isinf(at->value) ||
            (repeats && islessgreater(at->value, at[-1].value))) {
            fmt_fault(reader, at->line, "\"%s\" at %s: %s", loads->quantity,
                      net_format_time(at->time).text,
                      repeats ? "this time has two values; give times in UTC, or with their zones"
                              : "a load must be finite and not negative, and have a time");
            return;
        }
        rises &= !s.count || !(at->value < at[-1].value);
        s.times[s.count] = at->time;
        s.values[s.count] = at->value;
        s.count += !repeats;
    }
    const double step = net_usual_step(s.times, s.count, arena);
    if (unit.counts && s.count && s.values[0] > 0x1p53)
        net_warn(reader->diag, fmt_at_line(reader, 0),
                 "the counter \"%s\" is so high that it is read only to some thousands",
                 loads->quantity);
    const size_t restarts =
        unit.counts ? differentiate(&s, step, strstr(loads->quantity, "ifHC") ? 0x1p64 : 0x1p32)
                    : 0;
    if (!unit.counts && !loads->averaged && rises && s.count > 50 &&
        s.values[s.count - 1] > s.values[0])
        net_warn(reader->diag, fmt_at_line(reader, 0),
                 "\"%s\" never falls; if it is a counter, say --counters", loads->quantity);
    if (restarts)
        net_note(reader->diag, fmt_at_line(reader, 0),
                 "the counter \"%s\" restarts %zu time%s, which leaves a gap", loads->quantity,
                 restarts, net_plural(restarts));
    for (size_t i = 0; i < s.count; i++)
        s.values[i] *= unit.bits;
    if (fmt_need(reader, !arena->failed))
        emit_series(reader, loads, &s, step);
}

void fmt_emit_loads(fmt_reader *reader, fmt_loads *loads)
{
    const scale unit = find_scale(reader, loads);
    net_arena arena = {0};
    net_sort(loads->samples.items, loads->samples.count, sizeof(fmt_sample), earliest_first);
    if (reader->status == NET_OK && !loads->samples.count)
        fmt_fault(reader, 0, "\"%s\" has no values", loads->quantity);
    else if (reader->status == NET_OK && isnan(unit.bits))
        fmt_abandon(reader, 0,
                    "nothing gives the unit of \"%s\"; say --unit B/s for octets or --unit bit/s, "
                    "and --counters if they are running totals",
                    loads->quantity);
    else if (reader->status == NET_OK)
        convert(reader, loads, unit, &arena);
    net_arena_free(&arena);
    free(loads->samples.items);
    loads->samples.items = NULL;
    loads->samples.count = loads->samples.capacity = 0;
}
