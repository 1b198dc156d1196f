/* A chart's axis: its range, round ticks and their labels. */
#ifndef FORMATS_DRAW_AXIS_H
#define FORMATS_DRAW_AXIS_H

#include "chart.h"

enum { FMT_MOST_TICKS = 12 };

typedef struct fmt_scale {
    fmt_axis axis;
    double low, high;
    double from, to; /* their places, in pixels */
    double ticks[FMT_MOST_TICKS];
    size_t tick_count;
    double step;
} fmt_scale;

/* Whether the value has a place on the axis. */
static inline bool fmt_is_drawable(const fmt_axis *axis, double value)
{
    return isfinite(value) && (!axis->logarithmic || value > 0);
}

/* Chooses the ticks for `low` to `high`, and with `outwards` widens the range to end on ticks. */
void fmt_scale_fit(fmt_scale *scale, bool outwards);
/* Held within the axis. */
double fmt_scale_place(const fmt_scale *scale, double value);
net_digits fmt_scale_label(const fmt_scale *scale, double value);

#endif
