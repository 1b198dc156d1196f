#include "xml.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "importers.h"

/* expat itself limits how far entities may multiply the text. The limit on their number bounds
 * how deeply it recurses. */
enum { FIRST_CHUNK = 16 << 10, LARGEST_CHUNK = 1 << 20, MOST_ENTITIES = 100, LONGEST_NAME = 1000 };

typedef struct parser {
    fmt_xml xml;
    XML_Parser expat;
    fmt_xml_dialect *dialect;
    net_text path, text;
    size_t depth, entities;
} parser;

bool fmt_is_xml(const char *head)
{
    return head[strspn(head, " \t\n")] == '<';
}

const char *fmt_xml_attribute(const fmt_xml *xml, const char *name)
{
    for (const char **at = xml->attributes; *at; at += 2)
        if (strcmp(at[0], name) == 0)
            return at[1];
    return "";
}

bool fmt_xml_at(const fmt_xml *xml, const char *ending)
{
    const size_t length = strlen(ending);
    const size_t whole = (size_t)(xml->name - xml->path) + strlen(xml->name);
    return whole >= length && memcmp(xml->path + whole - length, ending, length) == 0;
}

void fmt_xml_keep(const fmt_xml *xml, net_text *kept, const char *text)
{
    net_text_truncate(kept, 0);
    net_text_add(kept, text);
    fmt_need(xml->reader, !kept->failed);
}

/* Whether to go on. expat may call once more after being stopped. */
static bool attend(parser *p)
{
    fmt_need(p->xml.reader, !p->path.failed && !p->text.failed);
    if (!fmt_reading(p->xml.reader)) {
        XML_StopParser(p->expat, XML_FALSE);
        return false;
    }
    fmt_input_progress(p->xml.reader->input);
    p->xml.line = XML_GetCurrentLineNumber(p->expat);
    p->xml.path = net_text_string(&p->path);
    p->xml.name = p->path.length ? strrchr(p->xml.path, '/') + 1 : "";
    return true;
}

static void choose_dialect(parser *p)
{
    static fmt_xml_dialect *(*const dialects[])(fmt_reader *) = {
        fmt_graphml_dialect, fmt_sndlib_dialect, fmt_totem_dialect,
        fmt_totem_dialect,   fmt_jmva_dialect,   fmt_xport_dialect};
    const net_id root =
        net_choice_find("graphml|network|domain|TrafficMatrixFile|model|xport", p->xml.name);
    if (root == NET_NONE)
        fmt_abandon(p->xml.reader, p->xml.line,
                    "this XML is <%s>; GraphML, SNDlib networks, TOTEM and JMVA files can be read",
                    p->xml.name);
    else
        fmt_need(p->xml.reader, (p->dialect = dialects[root](p->xml.reader)) != NULL);
}

static void on_start(void *data, const char *name, const char **attributes)
{
    parser *p = data;
    const char *colon = strrchr(name, ':');
    net_text_char(&p->path, '/');
    net_text_add(&p->path, colon ? colon + 1 : name);
    if (!attend(p))
        return;
    p->xml.text = net_text_string(&p->text);
    p->xml.attributes = attributes;
    if (++p->depth > FMT_DEEPEST || strlen(name) > LONGEST_NAME)
        fmt_abandon(p->xml.reader, p->xml.line,
                    "elements may nest %d deep and have names of %d bytes; this passes that limit",
                    FMT_DEEPEST, LONGEST_NAME);
    else if (!p->dialect)
        choose_dialect(p);
    if (fmt_reading(p->xml.reader) && p->dialect)
        p->dialect->start(p->dialect, &p->xml);
    net_text_truncate(&p->text, 0);
}

static void on_end(void *data, const char *name)
{
    (void)name;
    parser *p = data;
    if (!attend(p))
        return;
    size_t length = p->text.length;
    p->xml.text = fmt_trim(net_text_string(&p->text), &length);
    net_text_truncate(&p->text, (size_t)(p->xml.text - net_text_string(&p->text)) + length);
    p->dialect->end(p->dialect, &p->xml);
    p->depth--;
    net_text_truncate(&p->path, (size_t)(p->xml.name - p->xml.path) - 1);
    net_text_truncate(&p->text, 0);
}

static void on_text(void *data, const char *text, int length)
{
    parser *p = data;
    net_text_bytes(&p->text, text, (size_t)length);
    if (p->text.length > FMT_LONGEST_LINE && attend(p))
        fmt_abandon(p->xml.reader, p->xml.line,
                    "the text is longer than 16 MiB, which is the limit");
    if (!fmt_reading(p->xml.reader))
        attend(p);
}

/* expat opens no file or address by itself. An entity that would need one is an error, since
 * passing over it would lose text in silence. */
static void on_entity(void *data, const char *name, int is_parameter, const char *value, int length,
                      const char *base, const char *system, const char *public,
                      const char *notation)
{
    (void)is_parameter, (void)length, (void)base, (void)system, (void)public, (void)notation;
    parser *p = data;
    if (attend(p) && !value)
        fmt_abandon(p->xml.reader, p->xml.line,
                    "the entity \"%s\" is external, and those are never read", name);
    else if (++p->entities > MOST_ENTITIES)
        fmt_abandon(p->xml.reader, p->xml.line,
                    "it declares more than %d entities, which is the limit", MOST_ENTITIES);
    attend(p);
}

static void on_skipped(void *data, const char *name, int is_parameter)
{
    parser *p = data;
    if (attend(p) && !is_parameter)
        fmt_abandon(p->xml.reader, p->xml.line, "the entity \"%s\" is not declared in the file",
                    name);
}

static void report_fault(parser *p)
{
    const enum XML_Error code = XML_GetErrorCode(p->expat);
    const bool too_large = code == XML_ERROR_AMPLIFICATION_LIMIT_BREACH;
    if (fmt_need(p->xml.reader, code != XML_ERROR_NO_MEMORY) && fmt_reading(p->xml.reader))
        fmt_abandon(p->xml.reader, XML_GetCurrentLineNumber(p->expat), "bad XML: %s",
                    too_large ? "entities expand it more than 100 times, which is the limit"
                    : code == XML_ERROR_NO_ELEMENTS ? "the file was cut short"
                                                    : XML_ErrorString(code));
}

void fmt_read_xml(fmt_reader *reader)
{
    /* The input is UTF-8 by now, whatever its declaration says. */
    parser p = {.xml.reader = reader, .expat = XML_ParserCreate("UTF-8")};
    if (!fmt_need(reader, p.expat != NULL))
        return;
    XML_SetUserData(p.expat, &p);
    XML_SetElementHandler(p.expat, on_start, on_end);
    XML_SetCharacterDataHandler(p.expat, on_text);
    XML_SetEntityDeclHandler(p.expat, on_entity);
    XML_SetSkippedEntityHandler(p.expat, on_skipped);
    /* expat scans an unfinished token afresh with each chunk, so the chunks grow. */
    for (size_t count = 1, size = FIRST_CHUNK; count && fmt_reading(reader);
         size *= size < LARGEST_CHUNK ? 2 : 1) {
        char *buffer = XML_GetBuffer(p.expat, (int)size);
        count = buffer ? fmt_input_text(reader->input, buffer, size) : 0;
        if (!buffer || XML_ParseBuffer(p.expat, (int)count, count == 0) != XML_STATUS_OK)
            report_fault(&p);
    }
    if (p.dialect) {
        p.dialect->release(p.dialect);
        fmt_import_close(p.dialect->import);
    }
    free(p.dialect);
    XML_ParserFree(p.expat);
    net_text_free(&p.path);
    net_text_free(&p.text);
}
