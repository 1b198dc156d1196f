/* Writes one record a line. */
#include <string.h>

#include "formats/io/escape.h"
#include "stream.h"

enum { SHORT_WORD = 48 };

/* Appends `lead` and the word, if that is short and needs no quotes whatever its type. Most are. */
static inline bool put_plain(net_text *out, char lead, const char *word)
{
    if (out->capacity - out->length < SHORT_WORD + 2 && !net_text_reserve(out, SHORT_WORD + 1))
        return false;
    char *to = out->data + out->length;
    size_t count = 0;
    for (char c; fmt_plain_bytes[(unsigned char)(c = word[count])] && count < SHORT_WORD;)
        to[++count] = c;
    const bool whole = !word[count];
    to[0] = (char)(whole ? lead : '\0');
    to[count + 1] = '\0';
    out->length += whole ? count + 1 : 0;
    return whole;
}

/* Beside `special`, a no-break space would be read as a space. */
static bool needs_quotes(const char *text, const char *special)
{
    return text[strcspn(text, special)] || strstr(text, "\xC2\xA0");
}

static void put_word(net_text *out, const char *text, const char *special)
{
    if (needs_quotes(text, special))
        fmt_put_quoted(out, text);
    else
        net_text_add(out, text);
}

static inline void put_name(net_text *out, const char *name)
{
    if (!put_plain(out, ' ', name)) {
        net_text_char(out, ' ');
        put_word(out, name, " \"#,=");
    }
}

/* Brackets protect the commas within them, so they must balance. */
static void put_expression(net_text *out, const char *text, bool is_item)
{
    int depth = 0;
    bool safe = true;
    for (const char *at = text; *at; at++) {
        depth += net_bracket(*at);
        safe &= depth >= 0 && !(is_item && depth == 0 && *at == ',');
    }
    if (safe && !depth)
        put_word(out, text, " \"#");
    else
        fmt_put_quoted(out, text);
}

static void put_value(net_text *out, const net_key_spec *spec, const char *text)
{
    if (spec->type == NET_TYPE_METRIC) {
        put_word(out, text, " \"#");
    } else if (spec->type != NET_TYPE_LIST &&
               (spec->type <= NET_TYPE_DISTRIBUTION || spec->scoped)) {
        put_expression(out, text, false);
    } else if (spec->type != NET_TYPE_LIST) {
        put_word(out, text, " \"#,=");
    } else {
        net_text item = {0};
        while (net_list_next(&text, &item)) {
            if (spec->scoped)
                put_expression(out, net_text_string(&item), true);
            else
                put_word(out, net_text_string(&item), " \"#,=");
            if (text)
                net_text_char(out, ',');
        }
        out->failed |= item.failed;
        net_text_free(&item);
    }
}

void fmt_stream_open(fmt_buffer *out)
{
    net_text_add(&out->text, "begin " FMT_GUARD_NAME " version=" FMT_STREAM_VERSION "\n");
}

void fmt_put_statement(net_text *out, net_statement statement)
{
    const net_record *record = statement.record;
    if (statement.verb != NET_ADD) {
        net_text_add(out, fmt_verb_name(statement.verb));
        net_text_char(out, ' ');
    }
    net_text_add(out, net_kind_name(record->kind));
    put_name(out, record->name);
    for (const net_field *f = record->fields; f < record->fields + record->field_count; f++) {
        put_name(out, net_key_name(f->key));
        if (!put_plain(out, '=', f->text)) {
            net_text_char(out, '=');
            put_value(out, net_key_info(record->kind, f->key), f->text);
        }
    }
    net_text_char(out, '\n');
}

void fmt_stream_model(fmt_buffer *out, const net_model *model)
{
    net_statement statement;
    for (fmt_position position = {0}; fmt_next_statement(model, &position, &statement);) {
        fmt_put_statement(&out->text, statement);
        fmt_buffer_relieve(out);
    }
}

void fmt_stream_close(fmt_buffer *out)
{
    net_text_add(&out->text, "end " FMT_GUARD_NAME "\n");
}
