/* Draws the points that a study has gathered. */
#include <string.h>

#include "report.h"

static const fmt_plotted *end_of_line(const fmt_study *study, const fmt_plotted *first)
{
    const fmt_plotted *end = first;
    while (end < NET_END(study->points) && !fmt_line_order(first, end))
        end++;
    return end;
}

static const char *method_text(const fmt_plotted *p)
{
    const net_method_spec *info = net_method_info(p->method);
    return info->nature == NET_SIMULATED ? info->name : info->by;
}

/* Values of the second parameter keep their colours from method to method. */
static size_t colour_of(const fmt_study *study, const fmt_plotted *line)
{
    size_t colour = 0;
    for (const fmt_plotted *p = study->points.items; p < line; p = end_of_line(study, p))
        colour +=
            p->plot == line->plot && (!study->by || strcmp(method_text(p), method_text(line)) == 0);
    return colour;
}

static fmt_line make_line(fmt_document *doc, const fmt_plotted *first, size_t count,
                          bool several_methods)
{
    const fmt_study *study = doc->study;
    fmt_point *points = NET_NEW(&doc->arena, fmt_point, count);
    for (size_t i = 0; points && i < count; i++)
        points[i] = (fmt_point){first[i].x, first[i].y};
    const char *name =
        !study->by
            ? method_text(first)
            : fmt_say(
                  doc, "%s%s%s%s%s", study->heat_map ? "" : study->by, study->heat_map ? "" : "=",
                  study->by_axis.dimension ? fmt_amount(doc, first->by, study->by_axis.dimension)
                                           : net_format_result(first->by).text,
                  several_methods ? ", " : "", several_methods ? method_text(first) : "");
    return (fmt_line){name, points, points ? count : 0,
                      several_methods && net_method_info(first->method)->nature != NET_SIMULATED,
                      colour_of(study, first)};
}

/* A heat map holds one method. Returns the end of its points. */
static const fmt_plotted *add_chart(fmt_document *doc, const fmt_plotted *first)
{
    const fmt_study *study = doc->study;
    const fmt_selector *selector = &study->plots.items[first->plot];
    const fmt_plotted *end = first;
    size_t count = 0;
    bool several_methods = false;
    bool even = true;
    for (; end < NET_END(study->points) && end->plot == first->plot;
         end = end_of_line(study, end), count++) {
        if (strcmp(method_text(end), method_text(first)) != 0 && study->heat_map)
            break;
        several_methods |= strcmp(method_text(end), method_text(first)) != 0;
        even &= end_of_line(study, end) - end == end_of_line(study, first) - first;
        for (const fmt_plotted *p = end, *stop = end_of_line(study, end); even && p < stop; p++)
            even = p->x == first[p - end].x;
    }
    fmt_line *lines = NET_NEW(&doc->arena, fmt_line, count);
    const fmt_plotted *p = first;
    for (size_t i = 0; lines && i < count; i++, p = end_of_line(study, p))
        lines[i] = make_line(doc, p, (size_t)(end_of_line(study, p) - p), several_methods);
    fmt_chart chart = {
        .title =
            fmt_say(doc, "%s%s against %s%s%s", selector->text,
                    study->several && selector->subject != NET_OF_NETWORK ? " (the highest)" : "",
                    study->against, several_methods ? "" : ", by ",
                    several_methods ? "" : method_text(first)),
        .x = study->x_axis,
        .y = {net_key_name(selector->metric), net_key_info(NET_RESULT, selector->metric)->dimension,
              study->log_y, false},
        .lines = lines,
        .line_count = count,
        .rows_title = study->heat_map && even ? study->by : NULL};
    chart.x.logarithmic = study->log_x;
    if (lines)
        fmt_add_chart(doc, chart);
    return end;
}

void fmt_write_plots(fmt_document *doc)
{
    const fmt_study *study = doc->study;
    if (study->points.count)
        fmt_add_block(doc, FMT_HEADING, "Plots");
    if (study->points.count && !doc->draws)
        fmt_add_block(
            doc, FMT_PARAGRAPH,
            "Plots are drawn in the html and svg formats, and listed in the gnuplot one.");
    for (const fmt_plotted *p = study->points.items; doc->draws && p < NET_END(study->points);)
        p = add_chart(doc, p);
}

void fmt_set_svg(const fmt_document *doc, net_text *out)
{
    for (const fmt_block *b = doc->blocks.items; b < NET_END(doc->blocks); b++)
        if (b->kind == FMT_CHART) {
            fmt_put_chart(out, b->chart);
            return;
        }
}

/* A block for each line, headed by its name, for `index` and `title columnheader(1)`. */
void fmt_set_gnuplot(const fmt_document *doc, net_text *out)
{
    const fmt_study *study = doc->study;
    for (const fmt_plotted *p = study->points.items; p < NET_END(study->points);) {
        net_text_printf(out, "%s# %s, %s, and its interval's ends, in base units\n\"%s%s%s%s%s\"\n",
                        p > study->points.items ? "\n\n" : "", study->against,
                        net_key_name(study->plots.items[p->plot].metric),
                        study->by ? study->by : "", study->by ? "=" : "",
                        study->by ? net_format_result(p->by).text : "", study->by ? ", " : "",
                        method_text(p));
        for (const fmt_plotted *end = end_of_line(study, p); p < end; p++)
            net_text_printf(out, "%s %s %s %s\n", net_format_result(p->x).text,
                            net_format_result(p->y.value).text,
                            net_format_result(isnan(p->y.lo) ? p->y.value : p->y.lo).text,
                            net_format_result(isnan(p->y.hi) ? p->y.value : p->y.hi).text);
    }
}
