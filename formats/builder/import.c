/* Collects each element's raw values, and reads them. */
#include "import.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "formats/stream/stream.h"

enum { MOST_WORDS_REMEMBERED = 10000 };

fmt_import *fmt_import_open(fmt_reader *reader, const char *format)
{
    fmt_import *import = calloc(1, sizeof *import);
    if (!fmt_need(reader, import != NULL))
        return NULL;
    import->reader = reader;
    import->format = format;
    import->links = FMT_TWO_WAY;
    return import;
}

static fmt_elements *held(fmt_import *import, net_kind kind)
{
    return &import->held[kind - NET_NODE];
}

void fmt_import_release(fmt_import *import)
{
    if (!import->released && fmt_reading(import->reader))
        fmt_emit_topology(import);
    import->released = true;
    fmt_elements *demands = held(import, NET_DEMAND);
    for (size_t i = 0; i < demands->count && fmt_reading(import->reader); i++)
        fmt_emit_demand(import, &demands->items[i]);
    demands->count = 0;
}

void fmt_import_close(fmt_import *import)
{
    if (!import)
        return;
    if (!import->reader->abandoned) {
        fmt_import_release(import);
        fmt_report_import(import);
    }
    for (size_t i = 0; i < NET_COUNT(import->raw); i++)
        net_text_free(&import->raw[i].text);
    for (size_t i = 0; i < NET_COUNT(import->scratch); i++)
        net_text_free(&import->scratch[i]);
    for (size_t i = 0; i < NET_COUNT(import->held); i++)
        free(import->held[i].items);
    net_names_free(&import->ids);
    net_names_free(&import->words);
    net_names_free(&import->stems);
    free(import->stem_counts.items);
    net_names_free(&import->case_names);
    net_names_free(&import->tally.ignored);
    net_text_free(&import->tally.assumed);
    net_text_free(&import->tally.observed);
    free(import->names_by_id.items);
    free(import->meanings.items);
    net_arena_free(&import->arena);
    free(import);
}

void fmt_element_start(fmt_import *import, net_kind kind, size_t line)
{
    const net_kind_spec *info = net_kind_info(kind);
    import->kind = kind;
    import->line = line;
    for (size_t i = 0; i < info->key_count; i++)
        import->raw[info->keys[i].key].given = false;
    for (fmt_slot slot = FMT_SLOT_NAME; slot < FMT_SLOT_COUNT; slot++)
        import->raw[slot].given = false;
}

void fmt_element_put(fmt_import *import, fmt_meaning meaning, const char *text,
                     fmt_decimal_mark mark)
{
    size_t length = strlen(text);
    text = fmt_trim(text, &length);
    if (meaning.slot >= FMT_SLOT_COUNT || !length)
        return;
    fmt_raw_value *raw = &import->raw[meaning.slot];
    if (raw->given && raw->rank < meaning.rank)
        return;
    net_text_truncate(&raw->text, 0);
    net_text_bytes(&raw->text, text, length);
    raw->given = fmt_need(import->reader, !raw->text.failed);
    raw->rank = meaning.rank;
    raw->unit = meaning.unit;
    raw->mark = mark;
}

void fmt_element_slot(fmt_import *import, fmt_slot slot, const char *text)
{
    if (text)
        fmt_element_put(import, (fmt_meaning){.slot = slot}, text, FMT_MARK_UNKNOWN);
}

void fmt_element_key(fmt_import *import, net_key key, const char *text)
{
    fmt_element_slot(import, (fmt_slot)key, text);
}

/* The same few names come with every element. */
static fmt_meaning remembered_meaning(fmt_import *import, const char *name)
{
    net_text *key = &import->scratch[NET_KEY_COUNT];
    net_text_truncate(key, 0);
    net_text_char(key, (char)('A' + import->kind));
    net_text_add(key, name);
    const net_id id = net_names_find(&import->words, net_text_string(key));
    if (id < import->meanings.count)
        return import->meanings.items[id];
    const fmt_meaning meaning = fmt_meaning_of(import->kind, name);
    if (import->meanings.count < MOST_WORDS_REMEMBERED && fmt_reading(import->reader))
        fmt_need(import->reader, !key->failed &&
                                     net_names_add(&import->words, key->data) != NET_NONE &&
                                     NET_PUSH(import->meanings, meaning));
    return meaning;
}

void fmt_element_attribute(fmt_import *import, const char *name, const char *text)
{
    fmt_meaning meaning = remembered_meaning(import, name);
    /* In a graph the ends are the format's business, and a node's city is not its name. */
    const bool is_end = (int)meaning.slot == NET_KEY_FROM || (int)meaning.slot == NET_KEY_TO;
    if ((is_end && meaning.rank > 0) ||
        (meaning.slot == FMT_SLOT_NAME && import->kind == NET_NODE &&
         !fmt_word_is(name, "name|label|nodename|hostname")))
        meaning.slot = strcmp(name, "id") == 0 ? FMT_SLOT_RESULT : FMT_SLOT_NONE;
    if (meaning.bad_unit)
        fmt_fault(import->reader, import->line,
                  "the attribute \"%s\" does not name a unit that fits it", name);
    else if (meaning.slot == FMT_SLOT_NONE)
        fmt_import_ignore(import, name);
    else
        fmt_element_put(import, meaning, text,
                        import->reader->options->decimal == FMT_COMMA && !strchr(text, ',')
                            ? FMT_MARK_UNKNOWN
                            : import->reader->options->decimal);
}

static void complain(fmt_import *import, net_key key, const char *cause)
{
    fmt_fault(import->reader, import->line, "%s \"%s\": %s", net_key_name(key),
              import->raw[key].text.data, cause);
}

/* A bare number takes the unit of its column, its row, its file or the command line, in that order.
 */
static const char *stated_unit(fmt_import *import, const net_key_spec *spec, fmt_unit *of_row)
{
    const fmt_raw_value *row = &import->raw[FMT_SLOT_SPEED_UNIT];
    const fmt_import_options *options = import->reader->options;
    if (*import->raw[spec->key].unit.text)
        return import->raw[spec->key].unit.text;
    if (spec->dimension == NET_BIT_RATE && row->given) {
        if (!fmt_parse_unit(row->text.data, row->text.length, NET_BIT_RATE, of_row))
            fmt_fault(import->reader, import->line, "\"%s\" is not a unit of rate, such as Mbit/s",
                      row->text.data);
        return of_row->text;
    }
    if (spec->dimension != NET_BIT_RATE && spec->dimension != NET_SECONDS)
        return "";
    const fmt_unit *of_file =
        spec->dimension == NET_BIT_RATE ? &import->rate_unit : &import->delay_unit;
    if (*of_file->text || import->ours)
        return of_file->text;
    return spec->dimension == NET_BIT_RATE ? options->rate_unit : options->delay_unit;
}

static void read_number(fmt_import *import, const net_key_spec *spec, net_text *out)
{
    const fmt_raw_value *raw = &import->raw[spec->key];
    fmt_unit of_row;
    const char *unit = stated_unit(import, spec, &of_row);
    net_text why = {0};
    double value = 0;
    double fallback = NAN;
    bool bare = false;
    const bool sized =
        spec->or_size &&
        fmt_parse_amount(raw->text.data, NET_BITS, "", raw->mark, &value, &bare, &why) && !bare;
    net_text_truncate(&why, 0);
    if (sized) {
        net_text_printf(out, "%sbit", net_format_exact(value).text);
    } else if (!fmt_parse_amount(raw->text.data, spec->dimension, unit, raw->mark, &value, &bare,
                                 &why)) {
        complain(import, spec->key, net_text_string(&why));
    } else if (!spec->fallback || !net_parse_number(spec->fallback, &fallback) ||
               value != fallback) {
        net_text_add(out, net_format_quantity(value, spec->dimension).text);
        import->tally.bare_rates += bare && !unit && spec->dimension == NET_BIT_RATE;
        import->tally.bare_delays += bare && !unit && spec->dimension == NET_SECONDS;
        if (spec->key == NET_KEY_DELAY)
            import->tally.longest_delay = fmax(import->tally.longest_delay, value);
    }
    net_text_free(&why);
}

/* Leaves `out` empty for a value that is absent or that only states the default. A false `directed`
 * is kept, since the file's rule may be otherwise. */
static void read_value(fmt_import *import, const net_key_spec *spec, net_text *out)
{
    const char *text = import->raw[spec->key].text.data;
    if (spec->type == NET_TYPE_REFERENCE) {
        fmt_put_name(out, text);
    } else if (spec->type == NET_TYPE_LIST) {
        net_text composed = {0};
        fmt_put_name(&composed, fmt_is_blank(text) && !import->ours ? "" : text);
        fmt_parse_list(net_text_string(&composed), out);
        out->failed |= composed.failed;
        net_text_free(&composed);
    } else if (fmt_is_blank(text)) {
        return;
    } else if (spec->type == NET_TYPE_NUMBER) {
        read_number(import, spec, out);
    } else if (spec->type == NET_TYPE_FLAG) {
        const net_id flag = fmt_parse_flag(text);
        if (flag == NET_NONE)
            complain(import, spec->key, "it must be true or false");
        else if (flag || spec->key == NET_KEY_DIRECTED)
            net_text_add(out, flag ? "true" : "false");
    } else if (strcasecmp(text, spec->fallback) != 0) {
        for (; *text; text++)
            net_text_char(out, (char)(*text >= 'A' && *text <= 'Z' ? *text | 0x20 : *text));
    }
}

static const char *slot_text(fmt_import *import, fmt_slot slot)
{
    net_text *text = &import->raw[slot].text;
    if (!import->raw[slot].given)
        return NULL;
    const char *at = text->data;
    while (*at >= ' ' && *at <= '~')
        at++;
    if (*at) {
        net_text printable = {0};
        fmt_put_name(&printable, text->data);
        net_text_free(text);
        *text = printable;
    }
    return fmt_need(import->reader, !text->failed) ? text->data : NULL;
}

static void hold(fmt_import *import, fmt_element e)
{
    net_arena *arena = &import->arena;
    const char **texts[] = {&e.name, &e.id, &e.source, &e.target};
    for (size_t i = 0; i < NET_COUNT(texts); i++)
        *texts[i] = *texts[i] ? net_arena_copy(arena, *texts[i]) : NULL;
    net_field *fields = net_arena_bytes(arena, e.field_count * sizeof *fields);
    for (uint32_t i = 0; fields && i < e.field_count; i++)
        fields[i] = (net_field){e.fields[i].key, net_arena_copy(arena, e.fields[i].text)};
    e.fields = fields;
    fmt_need(import->reader, !arena->failed && NET_PUSH(*held(import, import->kind), e));
}

void fmt_element_finish(fmt_import *import)
{
    const net_kind_spec *info = net_kind_info(import->kind);
    net_field fields[NET_KEY_COUNT];
    fmt_element e = {
        .name = slot_text(import, FMT_SLOT_NAME),
        .id = slot_text(import, import->kind == NET_NODE ? FMT_SLOT_ID : FMT_SLOT_CIRCUIT),
        .source = slot_text(import, FMT_SLOT_SOURCE),
        .target = slot_text(import, FMT_SLOT_TARGET),
        .fields = fields,
        .line = import->line};
    for (const net_key_spec *spec = info->keys; spec < info->keys + info->key_count; spec++) {
        if (!import->raw[spec->key].given)
            continue;
        net_text *text = &import->scratch[spec->key];
        net_text_truncate(text, 0);
        read_value(import, spec, text);
        if (fmt_need(import->reader, !text->failed) && text->length)
            fields[e.field_count++] = (net_field){spec->key, text->data};
    }
    if (!fmt_reading(import->reader))
        return;
    if (!import->released)
        hold(import, e);
    else if (import->kind == NET_DEMAND)
        fmt_emit_demand(import, &e);
    else
        fmt_fault(import->reader, e.line, "nodes and links must come before the demands");
}

void fmt_graph_attribute(fmt_import *import, const char *name, const char *text, size_t line)
{
    net_text copy = {0};
    net_text_add(&copy, text);
    if (fmt_need(import->reader, !copy.failed) &&
        strncmp(name, FMT_EMBEDDED, strlen(FMT_EMBEDDED)) == 0) {
        import->ours = true;
        fmt_read_embedded(import->reader, copy.data, line);
    } else if (!import->ours && *text && net_choice_find("name|label|title", name) != NET_NONE) {
        fmt_name_network(import->reader, text);
    }
    net_text_free(&copy);
}

void fmt_import_unit(fmt_import *import, net_dimension dimension, const char *text, size_t line)
{
    if (!fmt_parse_unit(text, strlen(text), dimension,
                        dimension == NET_BIT_RATE ? &import->rate_unit : &import->delay_unit))
        fmt_abandon(import->reader, line, "\"%s\" is not a unit of %s", text,
                    dimension == NET_BIT_RATE ? "rate" : "time");
}
