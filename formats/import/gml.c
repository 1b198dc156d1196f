/* GML: nested lists of keys and values. */
#include <stdlib.h>
#include <string.h>

#include "formats/builder/import.h"
#include "importers.h"

typedef enum token { END, OPEN, CLOSE, WORD } token;

typedef struct parser {
    fmt_reader *reader;
    fmt_import *import;
    const char *at; /* in the current line */
    net_text key, value;
    size_t depth;
    size_t graphs;
    bool in_graph, in_element;
    bool in_graphics;
} parser;

/* A file may open with comments and with keys such as Creator, each on a line. */
bool fmt_is_gml(const char *head)
{
    for (int lines = 0; *head && lines < 50; lines++) {
        head += strspn(head, " \t\n");
        if (strncmp(head, "graph", strlen("graph")) == 0 &&
            head[5 + strspn(head + 5, " \t\n")] == '[')
            return true;
        head += strcspn(head, "\n");
    }
    return false;
}

static size_t line_of(const parser *p)
{
    return fmt_input_origin(p->reader->input).line;
}

/* Returns how much of the text was an entity, having appended its character. */
static size_t take_entity(const char *text, net_text *out)
{
    /* Latin-1's letters, in order from U+00C0. */
    static const char latin[] = "Agrave|Aacute|Acirc|Atilde|Auml|Aring|AElig|Ccedil|Egrave|Eacute|"
                                "Ecirc|Euml|Igrave|Iacute|Icirc|Iuml|"
                                "ETH|Ntilde|Ograve|Oacute|Ocirc|Otilde|Ouml|times|Oslash|Ugrave|"
                                "Uacute|Ucirc|Uuml|Yacute|THORN|szlig|"
                                "agrave|aacute|acirc|atilde|auml|aring|aelig|ccedil|egrave|eacute|"
                                "ecirc|euml|igrave|iacute|icirc|iuml|"
                                "eth|ntilde|ograve|oacute|ocirc|otilde|ouml|divide|oslash|ugrave|"
                                "uacute|ucirc|uuml|yacute|thorn|yuml";
    char name[12] = "";
    size_t length = 0;
    while (length + 1 < sizeof name && text[length + 1] && text[length + 1] != ';') {
        name[length] = text[length + 1];
        length++;
    }
    if (text[length + 1] != ';')
        return 0;
    const net_id markup = net_choice_find("amp|lt|gt|quot|apos|nbsp", name);
    const net_id letter = net_choice_find(latin, name);
    char *end = NULL;
    unsigned long code =
        name[0] == '#' ? strtoul(name + 1 + (name[1] == 'x'), &end, name[1] == 'x' ? 16 : 10) : 0;
    if (markup != NET_NONE)
        code = (unsigned char)"&<>\"' "[markup];
    else if (letter != NET_NONE)
        code = 0xC0 + letter;
    else if (!end || *end || !code || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return 0;
    net_text_utf8(out, (uint32_t)code);
    return length + 2;
}

static void take_string(parser *p, net_text *out)
{
    const size_t line = line_of(p);
    for (p->at++; p->at && *p->at != '"' && out->length <= FMT_LONGEST_LINE && !out->failed;) {
        const size_t entity = *p->at == '&' ? take_entity(p->at, out) : 0;
        if (!entity)
            net_text_char(out, (char)(*p->at ? *p->at : '\n'));
        p->at = *p->at ? p->at + (entity ? entity : 1) : fmt_input_line(p->reader->input);
    }
    if (p->at && *p->at == '"')
        p->at++;
    else if (fmt_need(p->reader, !out->failed))
        fmt_abandon(p->reader, line,
                    p->at ? "the string is longer than 16 MiB, which is the limit"
                          : "the string has no closing quote");
}

static token next_token(parser *p, net_text *out)
{
    while (p->at && (!*(p->at += strspn(p->at, " \t")) || *p->at == '#'))
        p->at = fmt_input_line(p->reader->input);
    if (!p->at)
        return END;
    if (*p->at == '[' || *p->at == ']')
        return *p->at++ == '[' ? OPEN : CLOSE;
    net_text_truncate(out, 0);
    if (*p->at == '"') {
        take_string(p, out);
    } else {
        const size_t length = strcspn(p->at, " \t[]\"");
        net_text_bytes(out, p->at, length);
        p->at += length;
    }
    return fmt_need(p->reader, !out->failed) && fmt_reading(p->reader) ? WORD : END;
}

static void open_list(parser *p, const char *key)
{
    if (++p->depth > FMT_DEEPEST)
        fmt_abandon(p->reader, line_of(p), "lists are nested more than %d deep, which is the limit",
                    FMT_DEEPEST);
    if (p->depth == 1 && (p->in_graph = strcmp(key, "graph") == 0) && p->graphs++)
        fmt_abandon(p->reader, line_of(p), "the file holds more than one graph");
    if (p->depth == 2 &&
        (p->in_element = p->in_graph && net_choice_find("node|edge", key) != NET_NONE))
        fmt_element_start(p->import, *key == 'n' ? NET_NODE : NET_LINK, line_of(p));
    if (p->depth == 3)
        p->in_graphics =
            p->in_element && p->import->kind == NET_NODE && strcmp(key, "graphics") == 0;
}

static void take_attribute(parser *p, const char *key, const char *value)
{
    fmt_import *import = p->import;
    if (import->kind == NET_NODE && strcmp(key, "id") == 0) {
        fmt_element_slot(import, FMT_SLOT_ID, value);
    } else if (import->kind == NET_NODE && strcmp(key, "pos") == 0) { /* networkx repeats the key */
        fmt_element_key(import, import->raw[NET_KEY_X].given ? NET_KEY_Y : NET_KEY_X, value);
        import->coordinates = FMT_UNSTATED;
    } else if (import->kind == NET_LINK && net_choice_find("source|target", key) != NET_NONE) {
        fmt_element_slot(import, *key == 's' ? FMT_SLOT_SOURCE : FMT_SLOT_TARGET, value);
    } else {
        fmt_element_attribute(import, key, value);
    }
}

static void take_value(parser *p, const char *key, const char *value)
{
    if (p->depth == 1 && p->in_graph && strcmp(key, "directed") == 0)
        p->import->links = fmt_parse_flag(value) == 1 ? FMT_ONE_WAY : FMT_TWO_WAY;
    else if (p->depth == 1 && p->in_graph)
        fmt_graph_attribute(p->import, key, value, line_of(p));
    else if (p->depth == 2 && p->in_element)
        take_attribute(p, key, value);
    else if (p->depth == 3 && p->in_graphics && net_choice_find("x|y", key) != NET_NONE)
        fmt_element_attribute(p->import, key, value);
}

static void take_entry(parser *p)
{
    const token value = next_token(p, &p->value);
    if (value == OPEN)
        open_list(p, net_text_string(&p->key));
    else if (value == WORD)
        take_value(p, net_text_string(&p->key), net_text_string(&p->value));
    else if (fmt_reading(p->reader))
        fmt_abandon(p->reader, line_of(p), "the key \"%s\" has no value", net_text_string(&p->key));
}

void fmt_read_gml(fmt_reader *reader)
{
    parser p = {.reader = reader, .import = fmt_import_open(reader, "GML"), .at = ""};
    for (token t; p.import && fmt_reading(reader) && (t = next_token(&p, &p.key)) != END;) {
        if (t == WORD)
            take_entry(&p);
        else if (t == OPEN || p.depth == 0)
            fmt_abandon(reader, line_of(&p), "expected a key, and found a bracket");
        else if (p.depth-- == 2 && p.in_element)
            fmt_element_finish(p.import);
    }
    if (p.depth && fmt_reading(reader))
        fmt_abandon(reader, line_of(&p), "the file was cut short: a list is not closed");
    fmt_import_close(p.import);
    net_text_free(&p.key);
    net_text_free(&p.value);
}
