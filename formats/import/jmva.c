/* JMT's product-form models. A station is a queue and a class is a chain that has only visits. The
 * steps of a what-if analysis become cases. Stored solutions are not read. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "xml.h"

typedef struct job_class {
    double amount; /* population, or arrivals a second */
    bool open;
    net_id reference; /* a station */
    size_t line;
} job_class;

typedef struct cell {
    double service, visits;
    size_t line;
} cell;

typedef NET_LIST(double) numbers;

typedef struct jmva {
    fmt_xml_dialect dialect;
    net_names class_names, station_names;
    NET_LIST(job_class) classes;
    NET_LIST(cell) cells; /* by station, then class */
    numbers values, rates;
    net_id open_class; /* of the open <servicetime> or <visit> */
    net_text servers, name, text;
    size_t station_line;
    bool emitted, has_delay;
    bool unreferenced; /* some closed class has no start */
} jmva;

/* Reads a list such as 1.5;2 into j->values. */
static bool read_numbers(jmva *j, const fmt_xml *xml, const char *list)
{
    j->values.count = 0;
    do {
        size_t length = strcspn(list, ";");
        const char *end = list + length;
        const char *item = fmt_trim(list, &length);
        double value = 0;
        net_text_truncate(&j->text, 0);
        net_text_bytes(&j->text, item, length);
        if (!net_parse_number(net_text_string(&j->text), &value) || !isfinite(value) || value < 0) {
            fmt_abandon(xml->reader, xml->line, "<%s>: expected a number from 0 up, not \"%s\"",
                        xml->name, net_text_string(&j->text));
            return false;
        }
        if (!fmt_need(xml->reader, NET_PUSH(j->values, value)))
            return false;
        list = end + (*end == ';');
    } while (*list);
    return true;
}

static net_id find(const fmt_xml *xml, const net_names *names, const char *attribute)
{
    const net_id id = net_names_find(names, fmt_xml_attribute(xml, attribute));
    if (id == NET_NONE)
        fmt_abandon(xml->reader, xml->line, "<%s>: unknown %s \"%s\"", xml->name, attribute,
                    fmt_xml_attribute(xml, attribute));
    return id;
}

static bool declare(const fmt_xml *xml, net_names *names)
{
    const char *name = fmt_xml_attribute(xml, "name");
    if (*name && net_names_find(names, name) == NET_NONE)
        return fmt_need(xml->reader, net_names_add(names, name) != NET_NONE);
    fmt_abandon(xml->reader, xml->line, "<%s> needs a name of its own", xml->name);
    return false;
}

static cell *cell_at(const jmva *j, size_t station, size_t class_id)
{
    return &j->cells.items[station * j->classes.count + class_id];
}

static const char *step_name(jmva *j, size_t station, size_t class_id)
{
    net_text_truncate(&j->name, 0);
    net_text_printf(&j->name, "%s@%s", j->class_names.list.items[class_id],
                    j->station_names.list.items[station]);
    return net_text_string(&j->name);
}

static void emit_step(jmva *j, fmt_reader *reader, net_verb verb, size_t station, size_t class_id,
                      cell c)
{
    net_draft draft;
    net_text_truncate(&j->text, 0);
    net_text_printf(&j->text, c.service > 0 ? "exp(%s)" : "%s", net_format_exact(c.service).text);
    net_draft_start(&draft, NET_STEP, step_name(j, station, class_id), fmt_at_line(reader, c.line));
    if (verb == NET_ADD) {
        net_draft_text(&draft, NET_KEY_CHAIN, j->class_names.list.items[class_id]);
        net_draft_text(&draft, NET_KEY_QUEUE, j->station_names.list.items[station]);
    }
    net_draft_text(&draft, NET_KEY_SERVICE, net_text_string(&j->text));
    net_draft_number(&draft, NET_KEY_VISITS, c.visits);
    if (fmt_need(reader, !j->name.failed && !j->text.failed))
        fmt_emit(reader, verb, &draft.record);
}

/* JMT counts a job as one unit of the visits given, so the reference station can be the start only
 * where it has one visit. */
static void emit_chain(jmva *j, fmt_reader *reader, net_verb verb, size_t class_id, double amount)
{
    const job_class *c = &j->classes.items[class_id];
    net_draft draft;
    net_draft_start(&draft, NET_CHAIN, j->class_names.list.items[class_id],
                    fmt_at_line(reader, c->line));
    net_draft_number(&draft, c->open ? NET_KEY_ARRIVALS : NET_KEY_POPULATION, amount);
    if (verb == NET_ADD && !c->open && c->reference != NET_NONE &&
        cell_at(j, c->reference, class_id)->visits == 1)
        net_draft_text(&draft, NET_KEY_START, step_name(j, c->reference, class_id));
    else if (verb == NET_ADD && !c->open)
        j->unreferenced = true;
    fmt_emit(reader, verb, &draft.record);
}

static void emit_queue(jmva *j, const fmt_xml *xml)
{
    net_draft draft;
    net_draft_start(&draft, NET_QUEUE, j->station_names.list.items[j->station_names.list.count - 1],
                    fmt_at_line(xml->reader, j->station_line));
    j->has_delay |= *xml->name == 'd';
    net_draft_text(&draft, NET_KEY_DISCIPLINE, *xml->name == 'd' ? "delay" : "ps");
    net_text_truncate(&j->text, 0);
    for (size_t i = 0; i < j->rates.count; i++)
        net_list_add(&j->text, net_format_exact(j->rates.items[i]).text);
    if (j->rates.count > 1)
        net_draft_text(&draft, NET_KEY_RATES, net_text_string(&j->text));
    else if (*xml->name != 'd' && j->servers.length && strcmp(j->servers.data, "1") != 0)
        net_draft_text(&draft, NET_KEY_SERVERS, j->servers.data);
    if (fmt_need(xml->reader, !j->text.failed))
        fmt_emit(xml->reader, NET_ADD, &draft.record);
}

/* Times by number of jobs become speeds, which all classes must share. */
static void read_rates(jmva *j, const fmt_xml *xml)
{
    const double *times = j->values.items;
    const bool first = !j->rates.count;
    for (size_t i = 0; times[0] > 0 && fmt_reading(xml->reader) && i < j->values.count; i++) {
        const double rate = times[0] / times[i];
        if (first)
            fmt_need(xml->reader, NET_PUSH(j->rates, rate));
        else if (j->values.count != j->rates.count || fabs(rate / j->rates.items[i] - 1) > 1e-9)
            fmt_abandon(xml->reader, xml->line,
                        "the classes' times change differently with the number of jobs, which is "
                        "outside product form");
    }
}

typedef enum variation { DEMANDS, ARRIVALS, POPULATION, MIX } variation;

/* With a class named, the value is its own; without, it multiplies every class's. */
static void vary(jmva *j, fmt_reader *reader, variation kind, net_id named, net_id station,
                 double value)
{
    double closed_jobs = 0;
    for (size_t c = 0; c < j->classes.count; c++)
        closed_jobs += j->classes.items[c].open ? 0 : j->classes.items[c].amount;
    for (size_t c = 0; c < j->classes.count; c++) {
        const job_class *own = &j->classes.items[c];
        const double amount = c == named ? value : value * own->amount;
        if (kind == MIX && !own->open) {
            const double part = round(value * closed_jobs);
            emit_chain(j, reader, NET_SET, c, c == named ? part : closed_jobs - part);
        } else if (kind == MIX || (named != NET_NONE && c != named)) {
            continue;
        } else if (kind == DEMANDS) {
            cell changed = *cell_at(j, station, c);
            changed.visits = c == named && changed.visits == 0 ? 1 : changed.visits;
            changed.service = c == named ? value / changed.visits : value * changed.service;
            emit_step(j, reader, NET_SET, station, c, changed);
        } else if (own->open == (kind == ARRIVALS)) {
            emit_chain(j, reader, NET_SET, c, own->open ? amount : round(amount));
        }
    }
}

static void read_what_if(jmva *j, const fmt_xml *xml)
{
    const char *type = fmt_xml_attribute(xml, "type");
    const net_id kind =
        net_choice_find("Service Demands|Arrival Rates|Customer Numbers|Population Mix", type);
    const net_id named =
        *fmt_xml_attribute(xml, "className") ? find(xml, &j->class_names, "className") : NET_NONE;
    const net_id station = kind == DEMANDS ? find(xml, &j->station_names, "stationName") : 0;
    size_t closed = 0;
    for (size_t c = 0; c < j->classes.count; c++)
        closed += !j->classes.items[c].open;
    const bool fits = named == NET_NONE
                          ? kind != MIX
                          : kind == DEMANDS || j->classes.items[named].open == (kind == ARRIVALS);
    if (kind == NET_NONE || !fits || (kind == MIX && closed != 2))
        fmt_abandon(xml->reader, xml->line, "a what-if of \"%s\" cannot be applied to this model",
                    type);
    if (!fmt_reading(xml->reader) || !read_numbers(j, xml, fmt_xml_attribute(xml, "values")))
        return;
    for (size_t i = 0; i < j->values.count; i++) {
        net_draft draft;
        net_text_truncate(&j->name, 0);
        net_text_printf(&j->name, "step%zu=%s", i + 1,
                        net_format_digits(j->values.items[i], 6).text);
        net_draft_start(&draft, NET_CASE, net_text_string(&j->name),
                        fmt_at_line(xml->reader, xml->line));
        fmt_emit(xml->reader, NET_ADD, &draft.record);
        vary(j, xml->reader, (variation)kind, named, station, j->values.items[i]);
    }
}

static bool at_station(const fmt_xml *xml)
{
    return fmt_xml_at(xml, "/parameters/stations/listation") ||
           fmt_xml_at(xml, "/parameters/stations/ldstation") ||
           fmt_xml_at(xml, "/parameters/stations/delaystation");
}

static bool at_value(const jmva *j, const fmt_xml *xml)
{
    return j->cells.count && (fmt_xml_at(xml, "station/servicetimes/servicetime") ||
                              fmt_xml_at(xml, "station/servicetimes/servicetimes") ||
                              fmt_xml_at(xml, "station/visits/visit"));
}

static void start_class(jmva *j, const fmt_xml *xml)
{
    const bool open = *xml->name == 'o';
    if (j->station_names.list.count)
        fmt_abandon(xml->reader, xml->line, "the classes must come before the stations");
    else if (*fmt_xml_attribute(xml, "priority") &&
             strcmp(fmt_xml_attribute(xml, "priority"), "0") != 0)
        fmt_abandon(xml->reader, xml->line, "priorities are not read from JMVA files");
    else if (read_numbers(j, xml, fmt_xml_attribute(xml, open ? "rate" : "population")) &&
             declare(xml, &j->class_names))
        fmt_need(xml->reader,
                 NET_PUSH(j->classes, (job_class){j->values.items[0], open, NET_NONE, xml->line}));
}

static void start(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    jmva *j = (jmva *)dialect;
    if (fmt_xml_at(xml, "/classes/closedclass") || fmt_xml_at(xml, "/classes/openclass")) {
        start_class(j, xml);
    } else if (at_station(xml)) {
        j->rates.count = 0;
        j->station_line = xml->line;
        fmt_xml_keep(xml, &j->servers, fmt_xml_attribute(xml, "servers"));
        for (size_t c = 0; c < j->classes.count; c++)
            fmt_need(xml->reader, NET_PUSH(j->cells, (cell){NAN, 1, xml->line}));
        declare(xml, &j->station_names);
    } else if (at_value(j, xml)) {
        j->open_class = find(xml, &j->class_names, "customerclass");
    } else if (fmt_xml_at(xml, "/ReferenceStation/Class")) {
        const net_id id = find(xml, &j->class_names, "name");
        if (id != NET_NONE)
            j->classes.items[id].reference =
                net_names_find(&j->station_names, fmt_xml_attribute(xml, "refStation"));
    } else if (fmt_xml_at(xml, "/model/whatIf") && j->emitted) {
        read_what_if(j, xml);
    } else if (xml->name == xml->path + strlen("/model/parameters/stations/") &&
               strstr(xml->path, "/stations/")) {
        fmt_abandon(xml->reader, xml->line, "<%s> is not a kind of station that can be read",
                    xml->name);
    }
}

static void emit_classes(jmva *j, const fmt_xml *xml)
{
    j->emitted = true;
    for (size_t c = 0; c < j->classes.count; c++) {
        emit_chain(j, xml->reader, NET_ADD, c, j->classes.items[c].amount);
        for (size_t s = 0; s < j->station_names.list.count; s++) {
            if (isnan(cell_at(j, s, c)->service))
                fmt_abandon(xml->reader, cell_at(j, s, c)->line,
                            "the station has no service time for class \"%s\"",
                            j->class_names.list.items[c]);
            else
                emit_step(j, xml->reader, NET_ADD, s, c, *cell_at(j, s, c));
        }
    }
}

static void end(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    jmva *j = (jmva *)dialect;
    if (at_value(j, xml) && read_numbers(j, xml, xml->text)) {
        cell *c = cell_at(j, j->station_names.list.count - 1, j->open_class);
        *(*xml->name == 'v' ? &c->visits : &c->service) = j->values.items[0];
        if (*xml->name != 'v')
            read_rates(j, xml);
    } else if (at_station(xml)) {
        emit_queue(j, xml);
    } else if (fmt_xml_at(xml, "/model/parameters") && j->cells.count) {
        emit_classes(j, xml);
    } else if (xml->name == xml->path + 1 && !j->emitted) {
        fmt_abandon(xml->reader, xml->line,
                    "it was read as JMVA, and holds no classes and stations");
    } else if (xml->name == xml->path + 1) {
        if (j->has_delay && j->unreferenced)
            fmt_import_assume(dialect->import, "without a reference station of one visit, a "
                                               "class's response includes its time at delays");
        fmt_import_observe(dialect->import, "%zu station%s and %zu chain%s, with times in seconds",
                           j->station_names.list.count, net_plural(j->station_names.list.count),
                           j->classes.count, net_plural(j->classes.count));
    }
}

static void release(fmt_xml_dialect *dialect)
{
    jmva *j = (jmva *)dialect;
    net_names_free(&j->class_names);
    net_names_free(&j->station_names);
    free(j->classes.items);
    free(j->cells.items);
    free(j->values.items);
    free(j->rates.items);
    net_text_free(&j->servers);
    net_text_free(&j->name);
    net_text_free(&j->text);
}

fmt_xml_dialect *fmt_jmva_dialect(fmt_reader *reader)
{
    jmva *j = calloc(1, sizeof *j);
    fmt_import *import = j ? fmt_import_open(reader, "JMVA") : NULL;
    if (j)
        j->dialect = (fmt_xml_dialect){import, start, end, release};
    if (import)
        import->no_topology = true;
    return (fmt_xml_dialect *)j;
}
