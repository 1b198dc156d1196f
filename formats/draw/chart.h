/* Charts of lines, and heat maps, as SVG that needs no style sheet or script. */
#ifndef FORMATS_DRAW_CHART_H
#define FORMATS_DRAW_CHART_H

#include <trunkline/number.h>
#include <trunkline/stats.h>

typedef struct fmt_axis {
    const char *title;
    net_dimension dimension;
    bool logarithmic;
    bool calendar; /* its values are seconds since 1970 */
} fmt_axis;

typedef struct fmt_point {
    double x;
    net_estimate y; /* NaN or infinite leaves a gap */
} fmt_point;

typedef struct fmt_line {
    const char *name;
    const fmt_point *points; /* by rising x */
    size_t count;
    bool dashed;
    size_t colour;
} fmt_line;

enum { FMT_COLOURS = 8 };

typedef struct fmt_chart {
    const char *title;
    fmt_axis x, y;
    const fmt_line *lines;
    size_t line_count;
    double limit; /* a level to mark, with its name; ignored without one */
    const char *limit_name;
    const char *rows_title; /* makes it a heat map, with a row for each line */
} fmt_chart;

void fmt_put_chart(net_text *out, const fmt_chart *chart);

#endif
