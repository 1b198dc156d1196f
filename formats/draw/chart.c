#include <string.h>

#include "axis.h"
#include "canvas.h"
#include "formats/io/escape.h"
#include "formats/io/width.h"

enum {
    WIDTH = 900,
    LEFT = 104,
    RIGHT = 862,
    TOP = 44,
    BOTTOM = 284,
    LEGEND = 346,
    LEGEND_ROW = 20
};
enum { MOST_MARKED = 40, LONGEST_NAME = 44, MOST_CELLS_LABELLED = 12 };

/* Okabe and Ito's, which any colour vision tells apart. */
static const char *const colours[FMT_COLOURS] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                 "#e69f00", "#56b4e9", "#1c2530", "#8793a0"};

typedef struct drawing {
    net_text *out;
    const fmt_chart *chart;
    fmt_scale x, y;
} drawing;

static void put_text(net_text *out, double x, double y, const char *attributes, const char *text)
{
    net_text_printf(out, "<text x=\"%s\" y=\"%s\"%s>", fmt_px(x).text, fmt_px(y).text, attributes);
    fmt_put_xml(out, text);
    net_text_add(out, "</text>\n");
}

/* The start of a long name. */
static const char *shortened(net_text *scratch, const char *name, size_t most)
{
    size_t length = 0;
    for (size_t count = 0; name[length] && (count < most || (name[length] & 0xC0) == 0x80);
         length++)
        count += (name[length] & 0xC0) != 0x80;
    net_text_truncate(scratch, 0);
    net_text_bytes(scratch, name, length);
    net_text_add(scratch, name[length] ? "\u2026" : "");
    return net_text_string(scratch);
}

static void include(fmt_scale *s, double value)
{
    if (fmt_is_drawable(&s->axis, value)) {
        s->low = fmin(s->low, value);
        s->high = fmax(s->high, value);
    }
}

static void fit(drawing *d)
{
    const fmt_chart *c = d->chart;
    d->x = (fmt_scale){.axis = c->x, .low = INFINITY, .high = -INFINITY, .from = LEFT, .to = RIGHT};
    d->y = (fmt_scale){.axis = c->y, .low = INFINITY, .high = -INFINITY, .from = BOTTOM, .to = TOP};
    for (const fmt_line *line = c->lines; line < c->lines + c->line_count; line++)
        for (const fmt_point *p = line->points; p < line->points + line->count; p++) {
            include(&d->x, p->x);
            include(&d->y, p->y.value);
            include(&d->y,
                    c->rows_title ? (double)NAN : fmin(p->y.hi, 2 * p->y.value) + 0 * p->y.hi);
        }
    if (!c->rows_title)
        include(&d->y, 0);
    if (c->limit_name)
        include(&d->y, c->limit);
    fmt_scale_fit(&d->x, false);
    fmt_scale_fit(&d->y, true);
}

static void put_rule(net_text *out, double x1, double y1, double x2, double y2,
                     const char *attributes)
{
    net_text_printf(out, "<path d=\"M%s %sL%s %s\" %s/>\n", fmt_px(x1).text, fmt_px(y1).text,
                    fmt_px(x2).text, fmt_px(y2).text, attributes);
}

static void put_grid(const drawing *d)
{
    for (const double *tick = d->y.ticks; tick < d->y.ticks + d->y.tick_count; tick++) {
        const double y = fmt_scale_place(&d->y, *tick);
        put_rule(d->out, LEFT, y, RIGHT, y, "stroke=\"#e6eaee\"");
        put_text(d->out, LEFT - 8, y + 4, " text-anchor=\"end\"",
                 fmt_scale_label(&d->y, *tick).text);
    }
    for (const double *tick = d->x.ticks; tick < d->x.ticks + d->x.tick_count; tick++) {
        const double x = fmt_scale_place(&d->x, *tick);
        put_rule(d->out, x, BOTTOM, x, BOTTOM + 5, "stroke=\"#5c6875\"");
        put_text(d->out, x, BOTTOM + 19, " text-anchor=\"middle\"",
                 fmt_scale_label(&d->x, *tick).text);
    }
    put_rule(d->out, LEFT, BOTTOM, RIGHT, BOTTOM, "stroke=\"#5c6875\"");
    if (d->chart->limit_name) {
        const double y = fmt_scale_place(&d->y, d->chart->limit);
        put_rule(d->out, LEFT, y, RIGHT, y, "stroke=\"#a3200f\" stroke-dasharray=\"2 3\"");
        put_text(d->out, LEFT + 4, y - 5, " fill=\"#a3200f\"", d->chart->limit_name);
    }
}

static void put_vertex(const drawing *d, char command, double x, double y)
{
    net_text_printf(d->out, "%c%s %s", command, fmt_px(fmt_scale_place(&d->x, x)).text,
                    fmt_px(fmt_scale_place(&d->y, y)).text);
}

/* The end of the run of points from `p` that can be drawn, with their intervals if `banded`. */
static const fmt_point *end_of_run(const drawing *d, const fmt_point *p, const fmt_point *end,
                                   bool banded)
{
    while (p < end && fmt_is_drawable(&d->x.axis, p->x) &&
           fmt_is_drawable(&d->y.axis, p->y.value) && (!banded || !isnan(p->y.hi)))
        p++;
    return p;
}

static void put_band(const drawing *d, const fmt_line *line)
{
    const fmt_point *end = line->points + line->count;
    for (const fmt_point *p = line->points, *stop; p < end; p = stop < end ? stop + 1 : end) {
        if ((stop = end_of_run(d, p, end, true)) == p)
            continue;
        net_text_printf(d->out, "<path opacity=\".18\" fill=\"%1$s\" stroke=\"%1$s\" d=\"",
                        colours[line->colour % FMT_COLOURS]);
        for (const fmt_point *q = p; q < stop; q++)
            put_vertex(d, q == p ? 'M' : 'L', q->x, q->y.hi);
        for (const fmt_point *q = stop; q-- > p;)
            put_vertex(d, 'L', q->x, q->y.lo);
        net_text_add(d->out, "Z\"/>\n");
    }
}

/* Of the points in one column of pixels, only the lowest and the highest can be seen. */
static void put_run(const drawing *d, const fmt_point *first, const fmt_point *end)
{
    put_vertex(d, 'M', first->x, first->y.value);
    for (const fmt_point *p = first; p < end;) {
        const double column = floor(fmt_scale_place(&d->x, p->x));
        const fmt_point *low = p;
        const fmt_point *high = p;
        for (p++; p < end && floor(fmt_scale_place(&d->x, p->x)) == column; p++) {
            low = p->y.value < low->y.value ? p : low;
            high = p->y.value >= high->y.value ? p : high;
        }
        const fmt_point *earlier = low < high ? low : high;
        const fmt_point *later = low < high ? high : low;
        put_vertex(d, 'L', earlier->x, earlier->y.value);
        if (later != earlier)
            put_vertex(d, 'L', later->x, later->y.value);
    }
}

static void open_stroke(net_text *out, const fmt_line *line)
{
    net_text_printf(out,
                    "<path fill=\"none\" stroke=\"%s\" stroke-width=\"1.6\" "
                    "stroke-linejoin=\"round\" stroke-linecap=\"round\"%s d=\"",
                    colours[line->colour % FMT_COLOURS],
                    line->dashed ? " stroke-dasharray=\"6 5\"" : "");
}

/* An unbounded value is a triangle on the top edge. */
static void put_line(const drawing *d, const fmt_line *line)
{
    const fmt_point *end = line->points + line->count;
    open_stroke(d->out, line);
    for (const fmt_point *p = line->points, *stop; p < end; p = stop < end ? stop + 1 : end)
        if ((stop = end_of_run(d, p, end, false)) > p)
            put_run(d, p, stop);
    net_text_add(d->out, "\"/>\n");
    for (const fmt_point *p = line->points; p < end; p++) {
        const net_digits x = fmt_px(fmt_scale_place(&d->x, p->x));
        if (p->y.value == HUGE_VAL)
            net_text_printf(
                d->out, "<path d=\"M%s %dl4 8h-8z\" fill=\"%s\"><title>unbounded</title></path>\n",
                x.text, TOP - 9, colours[line->colour % FMT_COLOURS]);
        else if (line->count <= MOST_MARKED && end_of_run(d, p, p + 1, false) > p)
            net_text_printf(
                d->out,
                "<circle cx=\"%s\" cy=\"%s\" r=\"2.6\" fill=\"%s\"><title>%s</title></circle>\n",
                x.text, fmt_px(fmt_scale_place(&d->y, p->y.value)).text,
                colours[line->colour % FMT_COLOURS],
                net_format_human(p->y.value, d->y.axis.dimension).text);
    }
}

/* Returns the chart's height. */
static double put_legend(net_text *out, const fmt_chart *c)
{
    net_text name = {0};
    double x = LEFT;
    double y = LEGEND;
    for (const fmt_line *line = c->lines; line < c->lines + c->line_count; line++) {
        const double width =
            44 + 7 * (double)fmt_display_width(shortened(&name, line->name, LONGEST_NAME));
        if (!*line->name)
            continue;
        y += x + width > WIDTH ? LEGEND_ROW : 0;
        x = x + width > WIDTH ? LEFT : x;
        open_stroke(out, line);
        net_text_printf(out, "M%s %sh22\"/>", fmt_px(x).text, fmt_px(y - 4).text);
        put_text(out, x + 28, y, "", net_text_string(&name));
        x += width;
    }
    out->failed |= name.failed;
    net_text_free(&name);
    return x == LEFT ? y - 12 : y + 12;
}

static void put_cell(const drawing *d, const double box[4], double value, bool labelled)
{
    const double part = (BOTTOM - fmt_scale_place(&d->y, value)) / (BOTTOM - TOP);
    const net_digits amount =
        isinf(value) ? (net_digits){"unbounded"} : net_format_human(value, d->y.axis.dimension);
    if (isnan(value))
        return;
    net_text_printf(d->out,
                    "<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" stroke=\"#fff\" "
                    "fill=\"#%02x%02x%02x\"><title>%s</title></rect>\n",
                    fmt_px(box[0]).text, fmt_px(box[1]).text, fmt_px(box[2]).text,
                    fmt_px(box[3]).text, (unsigned)(238 - 230 * part), (unsigned)(246 - 190 * part),
                    (unsigned)(251 - 140 * part), amount.text);
    if (labelled)
        put_text(d->out, box[0] + box[2] / 2, box[1] + box[3] / 2 + 4,
                 part > 0.5 ? " text-anchor=\"middle\" fill=\"#fff\"" : " text-anchor=\"middle\"",
                 amount.text);
}

/* Every line has the same x values. */
static double put_heat_map(const drawing *d)
{
    const fmt_chart *c = d->chart;
    const size_t columns = c->lines->count;
    const double width = (double)(RIGHT - LEFT) / (double)columns;
    const double height = (double)(BOTTOM - TOP) / (double)c->line_count;
    net_text name = {0};
    for (size_t row = 0; row < c->line_count; row++) {
        const double y = BOTTOM - (double)(row + 1) * height;
        if (row % (c->line_count / 16 + 1) == 0)
            put_text(d->out, LEFT - 8, y + height / 2 + 4, " text-anchor=\"end\"",
                     shortened(&name, c->lines[row].name, 10));
        for (size_t i = 0; i < columns; i++)
            put_cell(d, (double[]){LEFT + (double)i * width, y, width, height},
                     c->lines[row].points[i].y.value,
                     columns <= MOST_CELLS_LABELLED && c->line_count <= MOST_CELLS_LABELLED);
    }
    for (size_t i = 0; i < columns; i += (columns - 1) / MOST_CELLS_LABELLED + 1)
        put_text(d->out, LEFT + ((double)i + 0.5) * width, BOTTOM + 19, " text-anchor=\"middle\"",
                 fmt_scale_label(&d->x, c->lines->points[i].x).text);
    for (size_t i = 0; i < d->y.tick_count; i++) {
        const double size = (double)(RIGHT - LEFT) / FMT_MOST_TICKS;
        put_cell(d, (double[]){LEFT + (double)i * size, LEGEND - 12, size, 20}, d->y.ticks[i],
                 true);
    }
    d->out->failed |= name.failed;
    net_text_free(&name);
    return LEGEND + 18;
}

void fmt_put_chart(net_text *out, const fmt_chart *chart)
{
    net_text body = {0};
    net_text title = {0};
    drawing d = {.out = &body, .chart = chart};
    fit(&d);
    put_text(&body, 14, 22, " font-size=\"15\" font-weight=\"600\"",
             shortened(&title, chart->title, 95));
    put_text(&body, (LEFT + RIGHT) / 2.0, BOTTOM + 39, " text-anchor=\"middle\" fill=\"#5c6875\"",
             chart->x.title);
    put_text(&body, -(TOP + BOTTOM) / 2.0, 18,
             " text-anchor=\"middle\" fill=\"#5c6875\" transform=\"rotate(-90)\"",
             chart->rows_title ? chart->rows_title : chart->y.title);
    if (!chart->rows_title) {
        put_grid(&d);
        for (size_t i = 0; i < chart->line_count; i++)
            put_band(&d, &chart->lines[i]);
        for (size_t i = chart->line_count; i-- > 0;)
            put_line(&d, &chart->lines[i]);
    }
    const double height = chart->rows_title ? put_heat_map(&d) : put_legend(&body, chart);
    net_text_printf(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %s\" role=\"img\" "
        "font-family=\"system-ui, sans-serif\" font-size=\"12\" fill=\"#1c2530\"><title>",
        WIDTH, fmt_px(height).text);
    fmt_put_xml(out, chart->title);
    net_text_printf(out,
                    "</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n",
                    net_text_string(&body));
    out->failed |= body.failed || title.failed;
    net_text_free(&body);
    net_text_free(&title);
}
