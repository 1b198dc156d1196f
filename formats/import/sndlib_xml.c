/* SNDlib's XML form. */
#include <stdlib.h>
#include <string.h>

#include "sndlib.h"
#include "xml.h"

typedef struct sndlib {
    fmt_xml_dialect dialect;
    net_text modules;
    net_text amount,
        factor; /* a module's capacity and cost, or a demand's value and routing unit */
} sndlib;

#define NODE "/networkStructure/nodes/node"
#define LINK "/networkStructure/links/link"
#define DEMAND "/network/demands/demand"

static void start(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    sndlib *s = (sndlib *)dialect;
    fmt_import *import = dialect->import;
    const bool is_node = fmt_xml_at(xml, NODE);
    const bool is_demand = fmt_xml_at(xml, DEMAND);
    if (fmt_xml_at(xml, "/networkStructure/nodes") && *fmt_xml_attribute(xml, "coordinatesType"))
        import->coordinates = strcmp(fmt_xml_attribute(xml, "coordinatesType"), "geographical") == 0
                                  ? FMT_GEOGRAPHIC
                                  : FMT_AS_NAMED;
    if (is_demand)
        fmt_import_release(import);
    if (is_node || is_demand || fmt_xml_at(xml, LINK)) {
        fmt_element_start(import,
                          is_node     ? NET_NODE
                          : is_demand ? NET_DEMAND
                                      : NET_LINK,
                          xml->line);
        fmt_element_slot(import, is_node ? FMT_SLOT_ID : FMT_SLOT_NAME,
                         fmt_xml_attribute(xml, "id"));
        net_text_truncate(&s->modules, 0);
    }
    if (is_demand || fmt_xml_at(xml, "/addModule")) {
        net_text_truncate(&s->amount, 0);
        net_text_truncate(&s->factor, 0);
    }
}

static void end_in_link(sndlib *s, const fmt_xml *xml)
{
    fmt_import *import = s->dialect.import;
    if (fmt_xml_at(xml, "/preInstalledModule/capacity"))
        fmt_sndlib_nonzero(import, NET_KEY_CAPACITY, xml->text);
    else if (fmt_xml_at(xml, "/setupCost"))
        fmt_sndlib_nonzero(import, NET_KEY_SETUP_COST, xml->text);
    else if (fmt_xml_at(xml, "/routingCost"))
        fmt_import_ignore(import, "routing costs");
    else if (fmt_xml_at(xml, "/addModule/capacity"))
        fmt_xml_keep(xml, &s->amount, xml->text);
    else if (fmt_xml_at(xml, "/addModule/cost"))
        fmt_xml_keep(xml, &s->factor, xml->text);
    else if (fmt_xml_at(xml, "/addModule"))
        fmt_sndlib_module(import, &s->modules, net_text_string(&s->amount),
                          net_text_string(&s->factor));
    else if (fmt_xml_at(xml, LINK))
        fmt_element_key(import, NET_KEY_MODULES, net_text_string(&s->modules));
}

static void end_in_demand(sndlib *s, const fmt_xml *xml)
{
    if (fmt_xml_at(xml, "/demandValue"))
        fmt_xml_keep(xml, &s->amount, xml->text);
    else if (fmt_xml_at(xml, "/routingUnit"))
        fmt_xml_keep(xml, &s->factor, xml->text);
    else if (fmt_xml_at(xml, "/maxPathLength"))
        fmt_import_ignore(s->dialect.import, "hop limits");
    else if (fmt_xml_at(xml, "/admissiblePath"))
        fmt_import_ignore(s->dialect.import, "admissible paths");
    else if (fmt_xml_at(xml, DEMAND))
        fmt_sndlib_rate(s->dialect.import, net_text_string(&s->factor),
                        net_text_string(&s->amount));
}

static void end(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    fmt_import *import = dialect->import;
    if (fmt_xml_at(xml, "/network/meta/unit"))
        fmt_import_unit(import, NET_BIT_RATE, xml->text, xml->line);
    else if (fmt_xml_at(xml, NODE "/coordinates/x") || fmt_xml_at(xml, NODE "/coordinates/y"))
        fmt_element_key(import, *xml->name == 'x' ? NET_KEY_X : NET_KEY_Y, xml->text);
    else if (fmt_xml_at(xml, "/source") || fmt_xml_at(xml, "/target"))
        fmt_element_slot(import, *xml->name == 's' ? FMT_SLOT_SOURCE : FMT_SLOT_TARGET, xml->text);
    else if (import->kind == NET_LINK)
        end_in_link((sndlib *)dialect, xml);
    else if (import->kind == NET_DEMAND)
        end_in_demand((sndlib *)dialect, xml);
    if (fmt_xml_at(xml, NODE) || fmt_xml_at(xml, LINK) || fmt_xml_at(xml, DEMAND))
        fmt_element_finish(import);
}

static void release(fmt_xml_dialect *dialect)
{
    sndlib *s = (sndlib *)dialect;
    net_text_free(&s->modules);
    net_text_free(&s->amount);
    net_text_free(&s->factor);
}

fmt_xml_dialect *fmt_sndlib_dialect(fmt_reader *reader)
{
    sndlib *s = calloc(1, sizeof *s);
    if (s)
        s->dialect = (fmt_xml_dialect){fmt_sndlib_open(reader), start, end, release};
    return (fmt_xml_dialect *)s;
}
