#include "canvas.h"

enum { MARGIN = 46, MOST_NODES_EASED = 2000, SEPARATION_ROUNDS = 30, ELBOW_ROOM = 30 };

static void scale_to_page(fmt_canvas *c, size_t count)
{
    net_position low = {INFINITY, INFINITY};
    net_position high = {-INFINITY, -INFINITY};
    for (const net_position *p = c->places; p < c->places + count; p++) {
        low = (net_position){fmin(low.x, p->x), fmin(low.y, p->y)};
        high = (net_position){fmax(high.x, p->x), fmax(high.y, p->y)};
    }
    double scale = fmin((c->width - 2 * MARGIN) / (high.x - low.x), c->tallest / (high.y - low.y));
    scale = isfinite(scale) ? scale : 1;
    c->height = scale * (high.y - low.y) + 2 * MARGIN;
    for (net_position *p = c->places; p < c->places + count; p++)
        *p = (net_position){c->width / 2 + scale * (p->x - (low.x + high.x) / 2),
                            MARGIN + scale * (high.y - p->y)};
}

static double squared_distance(net_position a, net_position b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

static bool is_crowded(const net_position *places, size_t count)
{
    size_t cramped = 0;
    for (size_t i = 0; i < count; i++) {
        size_t j = 0;
        while (j < count &&
               (j == i || squared_distance(places[i], places[j]) > ELBOW_ROOM * ELBOW_ROOM))
            j++;
        cramped += j < count;
    }
    return 4 * cramped > count;
}

/* Moves each node halfway to where its rank along each axis would put it. What lies east or north
 * of what is kept, while a distant island no longer squeezes the mainland. */
static void spread(fmt_canvas *c, size_t count, net_position *ranks)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++) {
            const double dx = c->places[i].x - c->places[j].x;
            const double dy = c->places[i].y - c->places[j].y;
            ranks[i].x += j == i ? 0 : (1 + (dx > 0) - (dx < 0)) / 2.0 / (double)(count - 1);
            ranks[i].y += j == i ? 0 : (1 + (dy > 0) - (dy < 0)) / 2.0 / (double)(count - 1);
        }
    for (size_t i = 0; i < count; i++)
        c->places[i] =
            (net_position){(c->places[i].x + MARGIN + ranks[i].x * (c->width - 2 * MARGIN)) / 2,
                           (c->places[i].y + MARGIN + ranks[i].y * c->tallest) / 2};
    c->height = (c->height + 2 * MARGIN + c->tallest) / 2;
}

/* Routers at one site share their coordinates, and would hide the links between them. */
static void separate(net_position *places, size_t count, double least)
{
    for (int round = 0; round < SEPARATION_ROUNDS; round++)
        for (size_t i = 0; i < count; i++)
            for (size_t j = 0; j < i; j++) {
                net_position *a = &places[i];
                net_position *b = &places[j];
                const double squared = squared_distance(*a, *b);
                if (squared >= least * least)
                    continue;
                const double angle = squared > 0 ? atan2(a->y - b->y, a->x - b->x) : (double)i;
                const double push = (least - sqrt(squared)) / 2;
                *a = (net_position){a->x + push * cos(angle), a->y + push * sin(angle)};
                *b = (net_position){b->x - push * cos(angle), b->y - push * sin(angle)};
            }
}

bool fmt_canvas_fit(fmt_canvas *canvas, const net_network *network, net_arena *arena)
{
    const size_t count = network->node_count;
    net_position *ranks = NET_NEW(arena, net_position, count);
    canvas->places = NET_NEW(arena, net_position, count);
    if (!ranks || !canvas->places ||
        net_layout(network, canvas->places, &canvas->geographic) != NET_OK)
        return false;
    scale_to_page(canvas, count);
    if (count > MOST_NODES_EASED)
        return true;
    canvas->spread = is_crowded(canvas->places, count);
    if (canvas->spread)
        spread(canvas, count, ranks);
    separate(canvas->places, count, 5 * canvas->node_radius);
    for (net_position *p = canvas->places; p < canvas->places + count; p++)
        *p = (net_position){fmin(fmax(p->x, 8), canvas->width - 8),
                            fmin(fmax(p->y, 8), canvas->height - 8)};
    return true;
}
