/* SNDlib's native format (Orlowski, Wessaly, Pioro and Tomaszewski 2010): sections in brackets,
 * with one node, link or demand a line. */
#include "sndlib.h"

#include <stdlib.h>
#include <string.h>

#include "importers.h"

#define SIGNATURE "?SNDlib"

typedef enum section { META, NODES, LINKS, DEMANDS, ADMISSIBLE_PATHS, OUTSIDE } section;
#define SECTIONS "META|NODES|LINKS|DEMANDS|ADMISSIBLE_PATHS"

typedef struct parser {
    fmt_import *import;
    section inside;
    int depth;
    size_t line;
    NET_LIST(const char *) words;
    net_text extras; /* "key value" lines for the next element */
    net_text modules;
} parser;

fmt_import *fmt_sndlib_open(fmt_reader *reader)
{
    fmt_import *import = fmt_import_open(reader, "SNDlib");
    if (import) {
        import->links = FMT_LINKS_UNKNOWN;
        import->coordinates = FMT_UNSTATED;
        import->ends_by_name = true;
    }
    return import;
}

static bool is_zero(const char *text)
{
    double value = 1;
    return net_parse_number(text, &value) && value == 0;
}

void fmt_sndlib_nonzero(fmt_import *import, net_key key, const char *text)
{
    if (!is_zero(text))
        fmt_element_key(import, key, text);
}

void fmt_sndlib_module(fmt_import *import, net_text *modules, const char *capacity,
                       const char *cost)
{
    const char *unit =
        *import->rate_unit.text ? import->rate_unit.text : import->reader->options->rate_unit;
    net_text why = {0};
    double rate = 0;
    double price = 0;
    bool bare = false;
    if (fmt_parse_amount(capacity, NET_BIT_RATE, unit, FMT_POINT, &rate, &bare, &why) &&
        net_parse_number(cost, &price))
        net_text_printf(modules, "%s:%s,", net_format_quantity(rate, NET_BIT_RATE).text,
                        net_format_exact(price).text);
    else
        fmt_fault(import->reader, import->line,
                  "a module needs a capacity and a cost, not \"%s\" and \"%s\"", capacity, cost);
    fmt_need(import->reader, !modules->failed);
    net_text_free(&why);
}

void fmt_sndlib_rate(fmt_import *import, const char *routing_unit, const char *value)
{
    double unit = 1;
    double amount = 0;
    if (*routing_unit && !net_parse_number(routing_unit, &unit))
        fmt_fault(import->reader, import->line, "the routing unit \"%s\" is not a number",
                  routing_unit);
    else if (unit != 1 && net_parse_number(value, &amount))
        fmt_element_key(import, NET_KEY_RATE, net_format_digits(unit * amount, 15).text);
    else
        fmt_element_key(import, NET_KEY_RATE, value);
}

bool fmt_is_sndlib(const char *head)
{
    return strncmp(head + strspn(head, " \t\n"), SIGNATURE, strlen(SIGNATURE)) == 0;
}

/* Our exports write a character that SNDlib does not allow in a name as _xHH. */
static void unescape(char *word)
{
    char *out = word;
    for (const char *at = word; *at; at++) {
        const bool escaped =
            at[0] == '_' && at[1] == 'x' && strspn(at + 2, "0123456789ABCDEF") >= 2;
        const char hex[] = {(char)(escaped ? at[2] : 0), (char)(escaped ? at[3] : 0), '\0'};
        *out++ = (char)(escaped ? strtol(hex, NULL, 16) : *at);
        at += escaped ? 3 : 0;
    }
    *out = '\0';
}

static bool split(parser *p, char *line)
{
    p->words.count = 0;
    line[strcspn(line, "#")] = '\0';
    for (char *at = line; *at;) {
        char *word = at;
        at += strcspn(at, " \t()");
        const char ending = *at;
        if (ending)
            *at++ = '\0';
        if (p->import->ours)
            unescape(word);
        if ((*word && !NET_PUSH(p->words, word)) ||
            ((ending == '(' || ending == ')') && !NET_PUSH(p->words, ending == '(' ? "(" : ")")))
            return fmt_need(p->import->reader, false);
    }
    return p->words.count > 0;
}

static bool is_word(const parser *p, size_t at, const char *word)
{
    return at < p->words.count && strcmp(p->words.items[at], word) == 0;
}

static void finish_element(parser *p)
{
    char *rest = NULL;
    for (char *line = p->extras.length ? strtok_r(p->extras.data, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest)) {
        char *space = strchr(line, ' ');
        if (space)
            *space = '\0';
        fmt_element_attribute(p->import, line, space ? space + 1 : "");
        if (net_choice_find("arrivals|erlangs", line) != NET_NONE)
            p->import->raw[NET_KEY_RATE].given = false;
    }
    net_text_truncate(&p->extras, 0);
    fmt_element_finish(p->import);
}

/* NAME ( LONGITUDE LATITUDE ) */
static bool take_node(parser *p)
{
    const char *const *w = p->words.items;
    if (p->words.count != 1 && (p->words.count != 5 || !is_word(p, 1, "(") || !is_word(p, 4, ")")))
        return false;
    fmt_element_start(p->import, NET_NODE, p->line);
    fmt_element_slot(p->import, FMT_SLOT_ID, w[0]);
    if (p->words.count > 1) {
        fmt_element_key(p->import, p->import->ours ? NET_KEY_LON : NET_KEY_X, w[2]);
        fmt_element_key(p->import, p->import->ours ? NET_KEY_LAT : NET_KEY_Y, w[3]);
    }
    finish_element(p);
    return true;
}

static bool start_between(parser *p, net_kind kind, size_t least_words)
{
    if (p->words.count < least_words || !is_word(p, 1, "(") || !is_word(p, 4, ")"))
        return false;
    fmt_element_start(p->import, kind, p->line);
    fmt_element_slot(p->import, FMT_SLOT_NAME, p->words.items[0]);
    fmt_element_slot(p->import, FMT_SLOT_SOURCE, p->words.items[2]);
    fmt_element_slot(p->import, FMT_SLOT_TARGET, p->words.items[3]);
    return true;
}

/* NAME ( FROM TO ) CAPACITY ITS_COST ROUTING_COST SETUP_COST ( CAPACITY COST ... ) */
static bool take_link(parser *p)
{
    const char *const *w = p->words.items;
    const size_t count = p->words.count;
    if (count % 2 == 0 || !is_word(p, 9, "(") || !is_word(p, count - 1, ")") ||
        !start_between(p, NET_LINK, 11))
        return false;
    fmt_sndlib_nonzero(p->import, NET_KEY_CAPACITY, w[5]);
    if (!is_zero(w[7]))
        fmt_import_ignore(p->import, "routing costs");
    fmt_sndlib_nonzero(p->import, NET_KEY_SETUP_COST, w[8]);
    net_text_truncate(&p->modules, 0);
    for (size_t i = 10; i + 2 < count; i += 2)
        fmt_sndlib_module(p->import, &p->modules, w[i], w[i + 1]);
    fmt_element_key(p->import, NET_KEY_MODULES, net_text_string(&p->modules));
    finish_element(p);
    return true;
}

/* NAME ( FROM TO ) ROUTING_UNIT VALUE MAX_PATH_LENGTH */
static bool take_demand(parser *p)
{
    fmt_import_release(p->import);
    if (p->words.count > 8 || !start_between(p, NET_DEMAND, 8))
        return false;
    fmt_sndlib_rate(p->import, p->words.items[5], p->words.items[6]);
    if (!is_word(p, 7, "UNLIMITED"))
        fmt_import_ignore(p->import, "hop limits");
    finish_element(p);
    return true;
}

static bool take_line(parser *p)
{
    if (p->inside == OUTSIDE) {
        const net_id found = net_choice_find(SECTIONS, p->words.items[0]);
        const bool empty = p->words.count == 3 && is_word(p, 2, ")");
        p->inside = found == NET_NONE || empty ? OUTSIDE : (section)found;
        return found != NET_NONE && is_word(p, 1, "(") && (empty || p->words.count == 2);
    }
    if (p->depth == 0 && p->words.count == 1 && is_word(p, 0, ")")) {
        p->inside = OUTSIDE;
        return true;
    }
    if (p->inside == META && is_word(p, 0, "unit") && p->words.count == 3)
        fmt_import_unit(p->import, NET_BIT_RATE, p->words.items[2], p->line);
    if (p->inside == ADMISSIBLE_PATHS) {
        fmt_import_ignore(p->import, "admissible paths");
        for (size_t i = 0; i < p->words.count; i++)
            p->depth += is_word(p, i, "(") - is_word(p, i, ")");
    }
    if (p->inside == NODES)
        return take_node(p);
    if (p->inside == LINKS)
        return take_link(p);
    return p->inside != DEMANDS || take_demand(p);
}

static void take_comment(parser *p, const char *line)
{
    if (strncmp(line, FMT_SNDLIB_RECORD, strlen(FMT_SNDLIB_RECORD)) == 0) {
        fmt_graph_attribute(p->import, FMT_EMBEDDED, line + strlen(FMT_SNDLIB_RECORD), p->line);
        p->import->coordinates = FMT_AS_NAMED;
    } else if (p->import->ours && strncmp(line, FMT_SNDLIB_KEY, strlen(FMT_SNDLIB_KEY)) == 0) {
        net_text_printf(&p->extras, "%s\n", line + strlen(FMT_SNDLIB_KEY));
        fmt_need(p->import->reader, !p->extras.failed);
    } else if (p->line <= 2 && strncmp(line, "# network ", strlen("# network ")) == 0) {
        fmt_graph_attribute(p->import, "name", line + strlen("# network "), p->line);
    }
}

void fmt_read_sndlib(fmt_reader *reader)
{
    static const char *const forms[] = {
        "",
        "NAME ( LONGITUDE LATITUDE )",
        "NAME ( FROM TO ) CAPACITY COST ROUTING_COST SETUP_COST ( MODULES )",
        "NAME ( FROM TO ) ROUTING_UNIT VALUE MAX_PATH_LENGTH",
        "",
        "a section such as \"NODES (\""};
    parser p = {.import = fmt_sndlib_open(reader), .inside = OUTSIDE};
    for (char *line; p.import && fmt_reading(reader) && (line = fmt_input_line(reader->input));) {
        p.line = fmt_input_origin(reader->input).line;
        line += strspn(line, " \t");
        if (*line == '?' && !strstr(line, "network"))
            fmt_abandon(reader, p.line,
                        "only SNDlib's network files are read; in place of a model file use "
                        "--links and --mirror");
        else if (*line == '#')
            take_comment(&p, line);
        else if (*line != '?' && split(&p, line) && !take_line(&p))
            fmt_abandon(reader, p.line, "expected %s", forms[p.inside]);
    }
    if (p.inside != OUTSIDE && fmt_reading(reader))
        fmt_abandon(reader, p.line, "the file was cut short: a section is not closed");
    fmt_import_close(p.import);
    free(p.words.items);
    net_text_free(&p.extras);
    net_text_free(&p.modules);
}
