/* Reads `KIND NAME key=value ...`. Words are unquoted in place, in the line's own memory. */
#include <string.h>

#include "stream.h"

typedef struct scanner {
    char *at;
    net_origin origin;
    net_diag *diag;
    bool at_equals; /* the last word ended at an "=" */
    bool faulty;
} scanner;

typedef enum word_style {
    WORD_KEY, /* ends at "=" too */
    WORD_PLAIN,
    WORD_LIST,       /* commas set items apart */
    WORD_EXPRESSION, /* spaces within brackets do not end it */
    WORD_EXPRESSIONS /* a list of those */
} word_style;

/* Text pasted from documents often has no-break spaces. */
static size_t space_length(const char *at)
{
    if (*at == ' ' || *at == '\t' || *at == '\f')
        return 1;
    return at[0] == '\xC2' && at[1] == '\xA0' ? 2 : 0;
}

static bool more_words(scanner *s)
{
    while (space_length(s->at))
        s->at += space_length(s->at);
    return *s->at && *s->at != '#';
}

static char *copy_quoted(scanner *s, char *out)
{
    for (s->at++; *s->at != '"'; *out++ = *s->at++) {
        if (!*s->at) {
            net_error(s->diag, s->origin, "a closing quote is missing");
            s->faulty = true;
            return out;
        }
        s->at += s->at[0] == '\\' && (s->at[1] == '"' || s->at[1] == '\\');
    }
    s->at++;
    return out;
}

static char *take_word(scanner *s, word_style style)
{
    char *word = s->at;
    char *out = word;
    while (fmt_plain_bytes[(unsigned char)*out])
        out++;
    s->at = out;
    for (int depth = 0; *s->at && *s->at != '#';) {
        const char c = *s->at;
        if ((depth <= 0 && space_length(s->at)) || (c == '=' && style == WORD_KEY))
            break;
        if (c == '"') {
            out = copy_quoted(s, out);
            continue;
        }
        if (style >= WORD_EXPRESSION)
            depth += net_bracket(c);
        const bool parts =
            c == ',' && (style == WORD_LIST || (style == WORD_EXPRESSIONS && depth <= 0));
        *out++ = (char)(parts ? NET_LIST_SEPARATOR : c);
        s->at++;
    }
    s->at_equals = *s->at == '=';
    if (*s->at == '#' && s->at[1] && !space_length(s->at + 1))
        net_warn(s->diag, s->origin,
                 "\"#\" starts a comment even within a word; quote a name that holds one");
    if (*s->at == '#')
        *s->at = '\0';
    else if (*s->at)
        s->at += s->at_equals ? 1 : space_length(s->at);
    *out = '\0';
    return word;
}

static word_style style_of(const net_key_spec *spec)
{
    if (spec && spec->type == NET_TYPE_LIST)
        return spec->scoped ? WORD_EXPRESSIONS : WORD_LIST;
    return spec && (spec->type <= NET_TYPE_DISTRIBUTION || spec->scoped) ? WORD_EXPRESSION
                                                                         : WORD_PLAIN;
}

/* A faulty field is left out and the rest kept, so that one slip causes one message. */
static void take_fields(scanner *s, net_verb verb, net_draft *draft)
{
    while (more_words(s)) {
        const char *key = take_word(s, WORD_KEY);
        if (!s->at_equals) {
            net_record_error(
                s->diag, &draft->record, NET_KEY_COUNT,
                "expected key=value but found \"%s\"; leave out spaces round \"=\" and "
                "before a unit, and quote a name that has any",
                key);
            s->faulty = true;
            return;
        }
        const net_key_spec *spec = fmt_find_key(&draft->record, verb, key, s->diag);
        const char *value = take_word(s, style_of(spec));
        if (spec)
            net_draft_text(draft, spec->key, value);
        s->faulty |= !spec;
    }
}

/* False if not even the kind and the name could be read. */
static bool take_record(scanner *s, net_verb verb, const char *kind_word, net_draft *draft)
{
    const net_kind kind = fmt_find_kind(kind_word, s->origin, s->diag);
    const char *name = kind != NET_KIND_COUNT && more_words(s) ? take_word(s, WORD_KEY) : NULL;
    if (!name || s->at_equals) {
        if (kind != NET_KIND_COUNT)
            net_error(s->diag, s->origin,
                      "the %s needs a name before its keys, as in \"%s main ...\"", kind_word,
                      kind_word);
        s->faulty = true;
        return false;
    }
    net_draft_start(draft, kind, name, s->origin);
    take_fields(s, verb, draft);
    return true;
}

static const char *optional_word(scanner *s)
{
    return more_words(s) ? take_word(s, WORD_PLAIN) : NULL;
}

static bool take_directive(fmt_reader *reader, scanner *s, const char *word)
{
    enum { BEGIN, END, INCLUDE };
    const net_id directive = net_choice_find("begin|end|include", word);
    if (directive == NET_NONE)
        return false;
    const size_t line = s->origin.line;
    const char *name = optional_word(s);
    const char *version = directive == BEGIN ? optional_word(s) : NULL;
    const char *extra = optional_word(s);
    if (extra)
        fmt_fault(reader, line, "\"%s\" is not expected after \"%s\"", extra, word);
    else if (directive == BEGIN)
        fmt_begin(reader, line, name ? name : "",
                  version && strncmp(version, "version=", 8) == 0 ? version + 8 : NULL);
    else if (directive == END)
        fmt_end(reader, line, name);
    else if (name && *name)
        fmt_include(reader, line, name);
    else
        fmt_fault(reader, line, "\"include\" needs the name of a file");
    return true;
}

static void take_line(fmt_reader *reader, scanner *s, net_draft *draft)
{
    const char *word = take_word(s, WORD_PLAIN);
    const bool adds = net_kind_find(word) != NET_KIND_COUNT;
    if (!adds && take_directive(reader, s, word))
        return;
    net_verb verb = adds ? NET_ADD : NET_DROP;
    while (verb != NET_ADD && strcmp(word, fmt_verb_name(verb)) != 0)
        verb--;
    if (verb != NET_ADD)
        word = optional_word(s);
    if (!word)
        fmt_fault(reader, s->origin.line, "\"%s\" needs a kind and a name", fmt_verb_name(verb));
    else if (take_record(s, verb, word, draft))
        fmt_emit(reader, verb, &draft->record);
}

typedef enum likeness { NO_LINE, UNLIKE_RECORD, BARE_RECORD, KEYED_RECORD } likeness;

/* How much the next line that is not a comment looks like KIND NAME key=value. */
static likeness next_likeness(const char **text)
{
    const char *at = *text + strspn(*text, " \t\n");
    while (*at == '#') {
        at += strcspn(at, "\n");
        at += strspn(at, " \t\n");
    }
    *text = at + strcspn(at, "\n");
    char kind[16] = "";
    const size_t length = strcspn(at, " \t\n");
    if (!length || length >= sizeof kind)
        return length ? UNLIKE_RECORD : NO_LINE;
    memcpy(kind, at, length);
    if (net_kind_find(kind) == NET_KIND_COUNT && strcmp(kind, "begin") != 0)
        return UNLIKE_RECORD;
    const char *name = at + length + strspn(at + length, " \t");
    at = name;
    for (bool quoted = false; at < *text && (quoted || !strchr(" \t,;", *at)); at++) {
        quoted ^= *at == '"';
        at += quoted && *at == '\\' && at + 1 < *text;
    }
    const char *key = at + strspn(at, " \t");
    if (at == name || key == *text || *key == '#')
        return at == name ? UNLIKE_RECORD : BARE_RECORD;
    return key > at && key[strcspn(key, "= \t\n,;")] == '=' ? KEYED_RECORD : UNLIKE_RECORD;
}

/* A table's title may be "network plan", so a record without keys needs the next line's support. */
bool fmt_is_stream(const char *head)
{
    const likeness first = next_likeness(&head);
    return first == KEYED_RECORD || (first == BARE_RECORD && next_likeness(&head) != UNLIKE_RECORD);
}

void fmt_read_embedded(fmt_reader *reader, char *text, size_t line)
{
    net_draft draft;
    char *rest = NULL;
    for (char *at = strtok_r(text, "\n", &rest); at && fmt_reading(reader);
         at = strtok_r(NULL, "\n", &rest)) {
        scanner s = {at, fmt_at_line(reader, line), reader->diag, false, false};
        const char *word = optional_word(&s);
        if (word && take_record(&s, NET_ADD, word, &draft))
            fmt_emit(reader, NET_ADD, &draft.record);
        if (s.faulty)
            reader->status = net_worse(reader->status, NET_INVALID);
    }
}

/* The stream is what is left when no format is recognised, so its first line may be anything. */
static bool is_foreign(fmt_reader *reader, const scanner *s)
{
    const size_t length = strcspn(s->at, " \t");
    if (reader->statements || reader->status != NET_OK ||
        (strcspn(s->at, ",;|") >= length &&
         (s->at[length] != '\t' || strchr(s->at, '=') || *s->at >= 'a')))
        return false;
    fmt_abandon(
        reader, s->origin.line,
        "this looks like a table, but no header row was recognised; name the columns, as in "
        "from,to,capacity or from,to,rate or node,lat,lon");
    return true;
}

void fmt_read_stream(fmt_reader *reader)
{
    net_draft draft;
    for (char *line; fmt_reading(reader) && (line = fmt_input_line(reader->input));) {
        scanner s = {line, fmt_input_origin(reader->input), reader->diag, false, false};
        if (!more_words(&s))
            continue;
        if (is_foreign(reader, &s))
            return;
        take_line(reader, &s, &draft);
        if (s.faulty)
            reader->status = net_worse(reader->status, NET_INVALID);
    }
}

net_status fmt_source_edit(fmt_source *source, net_verb verb, const char *text, const char *option,
                           net_diag *diag)
{
    net_text copy = {0};
    net_text_add(&copy, text);
    if (copy.failed)
        return NET_NO_MEMORY;
    scanner s = {copy.data, {option, 0}, diag, false, false};
    net_draft draft;
    const char *kind = optional_word(&s);
    net_status status = NET_INVALID;
    if (!kind || !more_words(&s) || (verb == NET_SET && !strchr(s.at, '=')))
        net_error(diag, s.origin, "expected \"KIND NAME%s\" as one argument, but found \"%s\"",
                  verb == NET_SET ? " key=value ..." : "", text);
    else if (take_record(&s, verb, kind, &draft) && !s.faulty)
        status = net_model_apply(source->base, verb, &draft.record, diag);
    net_text_free(&copy);
    return net_worse(status, net_model_settle(source->base));
}
