/* Fits a network's layout onto a page. */
#ifndef FORMATS_DRAW_CANVAS_H
#define FORMATS_DRAW_CANVAS_H

#include <trunkline/topology.h>

typedef struct fmt_canvas {
    double width, tallest, node_radius; /* given */
    double height;
    net_position *places; /* in pixels, y growing downwards */
    bool geographic;
    bool spread; /* crowded parts were given more room than their share */
} fmt_canvas;

/* False when memory runs out. The network has at least one node. */
bool fmt_canvas_fit(fmt_canvas *canvas, const net_network *network, net_arena *arena);

/* A coordinate, to a tenth of a pixel. */
static inline net_digits fmt_px(double value)
{
    return net_format_digits(round(10 * value) / 10, 8);
}

#endif
