/* XML through expat, as elements with their path and text. */
#ifndef FORMATS_XML_H
#define FORMATS_XML_H

#include "formats/builder/import.h"

typedef struct fmt_xml {
    fmt_reader *reader;
    size_t line;
    /* Names from the root, without namespace prefixes: "/domain/topology/links/link". */
    const char *path;
    const char *name;
    const char **attributes; /* at a start */
    const char *text;        /* what followed the last tag; at an end, trimmed */
} fmt_xml;

/* A format's reader. Embed it as the first member of its state. */
typedef struct fmt_xml_dialect {
    fmt_import *import; /* may be NULL */
    void (*start)(struct fmt_xml_dialect *dialect, const fmt_xml *xml);
    void (*end)(struct fmt_xml_dialect *dialect, const fmt_xml *xml);
    void (*release)(struct fmt_xml_dialect *dialect); /* frees its members, but not the import */
} fmt_xml_dialect;

/* Each returns NULL when memory runs out. */
fmt_xml_dialect *fmt_graphml_dialect(fmt_reader *reader);
fmt_xml_dialect *fmt_sndlib_dialect(fmt_reader *reader);
fmt_xml_dialect *fmt_totem_dialect(fmt_reader *reader);
fmt_xml_dialect *fmt_jmva_dialect(fmt_reader *reader);
fmt_xml_dialect *fmt_xport_dialect(fmt_reader *reader);

/* Empty if it is absent. */
const char *fmt_xml_attribute(const fmt_xml *xml, const char *name);
/* Whether the path ends so. */
bool fmt_xml_at(const fmt_xml *xml, const char *ending);
/* Replaces the contents of `kept`. */
void fmt_xml_keep(const fmt_xml *xml, net_text *kept, const char *text);

#endif
