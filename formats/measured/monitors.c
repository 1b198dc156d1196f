/* What rrdtool and Prometheus export. In both a time marks the end of its interval. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "formats/cells/rows.h"
#include "formats/import/xml.h"
#include "formats/io/json.h"
#include "loads.h"

/* rrdtool's columns, which it has already made rates of. */
typedef struct columns {
    fmt_xml_dialect dialect;
    fmt_reader *reader;
    NET_LIST(fmt_loads) all;
    double start, step, time;
    size_t rows, next;
    net_arena arena;
} columns;

/* A column is often just "traffic_in", in a file that is named after its link. */
static void add_column(columns *c, const char *legend)
{
    const char *file = fmt_base_name(fmt_at_line(c->reader, 0).file);
    net_text name = {0};
    net_text labels = {0};
    net_text_printable(&name, legend);
    net_text_printable(&labels, file);
    net_text_truncate(&labels, strcspn(net_text_string(&labels), "."));
    if (!fmt_word_is(legend, "trafficin|trafficout|in|out|ds0|ds1|inoctets|outoctets"))
        net_text_truncate(&labels, 0);
    net_list_add(&labels, net_text_string(&name));
    const fmt_loads loads = {.quantity = net_arena_copy(&c->arena, net_text_string(&name)),
                             .labels = net_arena_copy(&c->arena, net_text_string(&labels)),
                             .averaged = true};
    fmt_need(c->reader,
             !c->arena.failed && !name.failed && !labels.failed && NET_PUSH(c->all, loads));
    net_text_free(&name);
    net_text_free(&labels);
}

static double read_value(fmt_reader *reader, size_t line, const char *text)
{
    net_digits copy = {""};
    double value = NAN;
    memcpy(copy.text, text, strlen(text) < sizeof copy.text ? strlen(text) : 0);
    if (strchr(copy.text, ',')) /* rrdtool follows the locale */
        *strchr(copy.text, ',') = '.';
    if (strcasecmp(text + (*text == '-'), "nan") != 0 && !net_parse_number(copy.text, &value))
        fmt_abandon(reader, line, "\"%s\" is not a number", text);
    return value;
}

static void start_row(columns *c)
{
    c->time = c->start + (double)c->rows++ * c->step;
    c->next = 0;
}

static void add_value(columns *c, size_t line, double value)
{
    if (c->next < c->all.count)
        fmt_need(c->reader,
                 NET_PUSH(c->all.items[c->next].samples, (fmt_sample){c->time, value, line}));
    c->next++;
}

static void end_row(columns *c, size_t line)
{
    if (c->next != c->all.count)
        fmt_abandon(c->reader, line, "a row has %zu value%s for %zu column%s", c->next,
                    net_plural(c->next), c->all.count, net_plural(c->all.count));
}

static void finish(fmt_xml_dialect *dialect)
{
    columns *c = (columns *)dialect;
    for (size_t i = 0; i < c->all.count; i++)
        fmt_emit_loads(c->reader, &c->all.items[i]);
    free(c->all.items);
    net_arena_free(&c->arena);
}

bool fmt_is_fetch(const char *head)
{
    const char *row = strstr(head, "\n\n");
    return row && row == strchr(head, '\n') && strspn(row + 2, "0123456789") >= 9 &&
           row[2 + strspn(row + 2, "0123456789")] == ':';
}

void fmt_read_fetch(fmt_reader *reader)
{
    columns c = {.reader = reader};
    for (char *line; fmt_reading(reader) && (line = fmt_input_line(reader->input));) {
        const size_t number = fmt_input_origin(reader->input).line;
        char *rest = NULL;
        const char *word = strtok_r(line, " \t:", &rest);
        for (; word && number == 1; word = strtok_r(NULL, " \t", &rest))
            add_column(&c, word);
        if (!word)
            continue;
        start_row(&c);
        c.time = read_value(reader, number, word);
        while ((word = strtok_r(NULL, " \t", &rest)))
            add_value(&c, number, read_value(reader, number, word));
        end_row(&c, number);
    }
    finish(&c.dialect);
}

bool fmt_is_xport(const char *head)
{
    return head[strspn(head, " \t\n")] == '<' &&
           memmem(head, strnlen(head, 200), "<xport", strlen("<xport"));
}

static void start_element(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    if (fmt_xml_at(xml, "/data/row"))
        start_row((columns *)dialect);
}

static void end_element(fmt_xml_dialect *dialect, const fmt_xml *xml)
{
    columns *c = (columns *)dialect;
    if (fmt_xml_at(xml, "/meta/start") || fmt_xml_at(xml, "/meta/step") ||
        fmt_xml_at(xml, "/row/t"))
        *(*xml->name == 't'     ? &c->time
          : xml->name[2] == 'a' ? &c->start
                                : &c->step) = read_value(c->reader, xml->line, xml->text);
    else if (fmt_xml_at(xml, "/legend/entry"))
        add_column(c, xml->text);
    else if (fmt_xml_at(xml, "/data/row"))
        end_row(c, xml->line);
    else if (strstr(xml->path, "/row/v"))
        add_value(c, xml->line, read_value(c->reader, xml->line, xml->text));
}

fmt_xml_dialect *fmt_xport_dialect(fmt_reader *reader)
{
    columns *c = calloc(1, sizeof *c);
    if (c)
        *c = (columns){
            {NULL, start_element, end_element, finish}, reader, .start = NAN, .step = NAN};
    return (fmt_xml_dialect *)c;
}

bool fmt_is_load_json(const char *head)
{
    const size_t length = strnlen(head, 400);
    return head[strspn(head, " \t\n")] == '{' &&
           (memmem(head, length, "\"resultType\"", 12) ||
            memmem(head, length, "\"errorType\"", 11) || memmem(head, length, "RRDtool ", 8));
}

static yajl_val member(yajl_val object, const char *name)
{
    return yajl_tree_get(object, (const char *[]){name, NULL}, yajl_t_any);
}

static size_t length_of(yajl_val array)
{
    return YAJL_IS_ARRAY(array) ? array->u.array.len : 0;
}

/* Prometheus writes its values as strings. */
static double number_in(fmt_reader *reader, yajl_val value)
{
    return YAJL_IS_NULL(value) ? (double)NAN
                               : read_value(reader, 0,
                                            YAJL_IS_NUMBER(value)   ? value->u.number.r
                                            : YAJL_IS_STRING(value) ? value->u.string
                                                                    : "");
}

static void read_xport(fmt_reader *reader, yajl_val root)
{
    yajl_val meta = member(root, "meta");
    yajl_val legend = member(meta, "legend");
    yajl_val data = member(root, "data");
    columns c = {.reader = reader,
                 .start = number_in(reader, member(meta, "start")),
                 .step = number_in(reader, member(meta, "step"))};
    for (size_t i = 0; i < length_of(legend); i++)
        add_column(&c, YAJL_IS_STRING(legend->u.array.values[i])
                           ? legend->u.array.values[i]->u.string
                           : "");
    for (size_t r = 0; r < length_of(data) && fmt_reading(reader); r++) {
        yajl_val row = data->u.array.values[r];
        start_row(&c);
        for (size_t i = 0; i < length_of(row); i++)
            if (i == 0 && length_of(row) > c.all.count)
                c.time = number_in(reader, row->u.array.values[0]);
            else
                add_value(&c, 0, number_in(reader, row->u.array.values[i]));
        end_row(&c, 0);
    }
    finish(&c.dialect);
}

static const char *text_of(yajl_val value, const char *fallback)
{
    return YAJL_IS_STRING(value) ? value->u.string : fallback;
}

/* Without a `link` label, the first candidate is the one that tells interfaces apart. */
static void read_range(fmt_reader *reader, yajl_val result)
{
    yajl_val metric = member(result, "metric");
    yajl_val values = member(result, "values");
    const char *port =
        text_of(member(metric, "ifName"),
                text_of(member(metric, "device"), text_of(member(metric, "ifDescr"), "")));
    const char *instance = text_of(member(metric, "instance"), "");
    net_text labels = {0};
    if (member(metric, "link"))
        net_text_add(&labels, text_of(member(metric, "link"), ""));
    else
        net_text_printf(&labels, "%s%s%s", instance, *instance && *port ? "/" : "", port);
    for (size_t i = 0; YAJL_IS_OBJECT(metric) && i < metric->u.object.len; i++)
        net_list_add(&labels, text_of(metric->u.object.values[i], ""));
    fmt_loads loads = {.quantity = text_of(member(metric, "__name__"), "the query"),
                       .labels = labels.length ? labels.data : NULL,
                       .from = text_of(member(metric, "from"), NULL)};
    for (size_t i = 0; i < length_of(values) && fmt_reading(reader); i++) {
        yajl_val pair = values->u.array.values[i];
        if (length_of(pair) != 2)
            fmt_abandon(reader, 0, "each value must be a time and a number");
        else
            fmt_need(reader, NET_PUSH(loads.samples,
                                      (fmt_sample){number_in(reader, pair->u.array.values[0]),
                                                   number_in(reader, pair->u.array.values[1]), 0}));
    }
    fmt_need(reader, !labels.failed);
    fmt_emit_loads(reader, &loads);
    net_text_free(&labels);
}

void fmt_read_load_json(fmt_reader *reader)
{
    net_text text = {0};
    fmt_json json = {0};
    const char *cause = "";
    yajl_val root = fmt_read_all(reader, &text)
                        ? fmt_json_tree(&json, net_text_string(&text), FMT_DEEPEST, &cause)
                        : NULL;
    fmt_need(reader, !json.arena.failed);
    yajl_val results = member(member(root, "data"), "result");
    if (!root)
        fmt_abandon(reader, 0, "bad JSON: %s", cause);
    else if (member(root, "meta"))
        read_xport(reader, root);
    else if (strcmp(text_of(member(member(root, "data"), "resultType"), ""), "matrix") != 0 ||
             !length_of(results))
        fmt_abandon(reader, 0, "this is not a range query with results; use /api/v1/query_range");
    for (size_t i = 0; i < length_of(results) && fmt_reading(reader); i++)
        read_range(reader, results->u.array.values[i]);
    net_arena_free(&json.arena);
    net_text_free(&text);
}
