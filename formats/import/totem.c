/* The TOTEM toolbox's domains and traffic matrices. Links are one-way, and their IGP metrics come
 * in a section of their own. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "xml.h"

#define NODE "/topology/nodes/node"
#define LINK "/topology/links/link"
#define IGP_LINK "/igp/links/link"

typedef struct totem {
    fmt_xml_dialect dialect;
    net_text outer; /* the id of the open <src>, or of the link under <igp> */
    net_text srlgs;
} totem;

static void start_in_topology(totem *t, const fmt_xml *xml)
{
    fmt_import *import = t->dialect.import;
    if (fmt_xml_at(xml, NODE) || fmt_xml_at(xml, LINK)) {
        const bool is_node = *xml->name == 'n';
        fmt_element_start(import, is_node ? NET_NODE : NET_LINK, xml->line);
        fmt_element_slot(import, is_node ? FMT_SLOT_ID : FMT_SLOT_NAME,
                         fmt_xml_attribute(xml, "id"));
        net_text_truncate(&t->srlgs, 0);
    } else if (fmt_xml_at(xml, NODE "/location")) {
        fmt_element_key(import, NET_KEY_X, fmt_xml_attribute(xml, "longitude"));
        fmt_element_key(import, NET_KEY_Y, fmt_xml_attribute(xml, "latitude"));
    } else if (fmt_xml_at(xml, LINK "/from") || fmt_xml_at(xml, LINK "/to")) {
        fmt_element_slot(import, *xml->name == 'f' ? FMT_SLOT_SOURCE : FMT_SLOT_TARGET,
                         fmt_xml_attribute(xml, "node"));
    } else if (fmt_xml_at(xml, LINK "/capacity")) {
        fmt_element_key(import, NET_KEY_CAPACITY, fmt_xml_attribute(xml, "value"));
    }
}

static void start(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    totem *t = (totem *)dialect;
    fmt_import *import = dialect->import;
    if (fmt_xml_at(xml, "/info/units/unit")) {
        const net_id type = net_choice_find("bandwidth|delay", fmt_xml_attribute(xml, "type"));
        if (type != NET_NONE)
            fmt_import_unit(import, type ? NET_SECONDS : NET_BIT_RATE,
                            fmt_xml_attribute(xml, "value"), xml->line);
    } else if (fmt_xml_at(xml, "/IntraTM/src") || fmt_xml_at(xml, IGP_LINK)) {
        fmt_import_release(import);
        fmt_xml_keep(xml, &t->outer, fmt_xml_attribute(xml, "id"));
    } else if (fmt_xml_at(xml, "/IntraTM/src/dst")) {
        fmt_element_start(import, NET_DEMAND, xml->line);
        fmt_element_key(import, NET_KEY_FROM, net_text_string(&t->outer));
        fmt_element_key(import, NET_KEY_TO, fmt_xml_attribute(xml, "id"));
    } else if (fmt_xml_at(xml, "/TrafficMatrixFile/IntraTM")) {
        import->one_matrix = true;
    } else if (fmt_xml_at(xml, "/domain/mpls") || fmt_xml_at(xml, "/domain/bgp") ||
               fmt_xml_at(xml, "/InterTM")) {
        fmt_import_assume(import, "<%s> is not modelled", xml->name);
    } else {
        start_in_topology(t, xml);
    }
}

static void set_metric(totem *t, const fmt_xml *xml)
{
    double value = 0;
    const bool is_number = net_parse_number(xml->text, &value);
    const net_digits digits = net_format_exact(value);
    const net_field weight = {NET_KEY_WEIGHT, is_number ? digits.text : xml->text};
    const net_record record = {
        NET_LINK, 1, net_text_string(&t->outer), &weight, fmt_at_line(xml->reader, xml->line),
        NULL};
    if (!is_number || value != 1)
        fmt_emit(xml->reader, NET_SET, &record);
}

static void end(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    totem *t = (totem *)dialect;
    fmt_import *import = dialect->import;
    if (fmt_xml_at(xml, "/IntraTM/src/dst")) {
        fmt_element_key(import, NET_KEY_RATE, xml->text);
        fmt_element_finish(import);
    } else if (fmt_xml_at(xml, NODE "/status") || fmt_xml_at(xml, LINK "/status")) {
        fmt_element_key(import, NET_KEY_DOWN,
                        strcasecmp(xml->text, "DOWN") == 0 ? "true" : "false");
    } else if (fmt_xml_at(xml, LINK "/bw") || fmt_xml_at(xml, LINK "/delay")) {
        fmt_element_key(import, *xml->name == 'b' ? NET_KEY_CAPACITY : NET_KEY_DELAY, xml->text);
    } else if (fmt_xml_at(xml, LINK "/srlgs/srlg")) {
        net_text_printf(&t->srlgs, "%s,", xml->text);
        fmt_element_key(import, NET_KEY_SRLG, net_text_string(&t->srlgs));
        fmt_need(xml->reader, !t->srlgs.failed);
    } else if (fmt_xml_at(xml, NODE) || fmt_xml_at(xml, LINK)) {
        fmt_element_finish(import);
    } else if (fmt_xml_at(xml, IGP_LINK "/static/metric")) {
        set_metric(t, xml);
    } else if (*xml->text && !strstr(xml->path, "/info/")) {
        fmt_import_ignore(import, xml->name);
    }
}

static void release(fmt_xml_dialect *dialect)
{
    net_text_free(&((totem *)dialect)->outer);
    net_text_free(&((totem *)dialect)->srlgs);
}

fmt_xml_dialect *fmt_totem_dialect(fmt_reader *reader)
{
    totem *t = calloc(1, sizeof *t);
    fmt_import *import = t ? fmt_import_open(reader, "TOTEM") : NULL;
    if (t)
        t->dialect = (fmt_xml_dialect){import, start, end, release};
    if (import) {
        import->links = FMT_ONE_WAY;
        import->coordinates = FMT_UNSTATED;
        import->origin_unknown = true;
    }
    return (fmt_xml_dialect *)t;
}
