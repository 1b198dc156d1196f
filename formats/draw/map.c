/* A link's band shows in its colour, its width and, when overloaded, its pattern, so the map reads
 * in grey and without colour vision. */
#include "map.h"

#include "canvas.h"
#include "formats/io/escape.h"
#include "formats/io/width.h"

enum { FULL_WIDTH = 1040, HALF_WIDTH = 520, FEW_NODES = 16, MANY_NODES = 120 };
enum { LINE_HEIGHT = 13, MOST_LABELS = 400, LONGEST_LABEL = 28, MOST_BADGES = 10 };
#define CHARACTER_WIDTH 6.3
#define PARALLEL_GAP 9.0

typedef enum band { BAND_NONE, BAND_LOW, BAND_MIDDLE, BAND_HIGH, BAND_FULL, BAND_COUNT } band;

/* A link together with its pair. */
typedef struct span {
    net_id link;
    net_id a, b; /* the lower node first, so that parallel spans sort together */
    double bend;
    double utilization;
    const fmt_item *busier; /* of its two directions */
} span;

typedef struct box {
    double left, top, right, bottom;
} box;

typedef struct named_node {
    net_id node;
    double importance;
} named_node;

typedef struct map {
    const fmt_findings *findings;
    const net_network *network;
    fmt_canvas page;
    span *spans;
    size_t span_count;
    named_node *order;
    net_id *span_of; /* by link */
    box *taken;
    size_t taken_count;
    net_text *out;
} map;

static void put_attribute(net_text *out, const char *name, double value)
{
    net_text_printf(out, " %s=\"%s\"", name, fmt_px(value).text);
}

static int by_ends(const void *left, const void *right)
{
    const span *a = left;
    const span *b = right;
    if (a->a != b->a)
        return a->a < b->a ? -1 : 1;
    if (a->b != b->b)
        return a->b < b->b ? -1 : 1;
    return a->link < b->link ? -1 : 1;
}

static int by_utilization(const void *left, const void *right)
{
    const double a = fmax(((const span *)left)->utilization, -1);
    const double b = fmax(((const span *)right)->utilization, -1);
    return a != b ? (a > b) - (a < b) : by_ends(left, right);
}

static int by_importance(const void *left, const void *right)
{
    const named_node *a = left;
    const named_node *b = right;
    if (a->importance != b->importance)
        return a->importance > b->importance ? -1 : 1;
    return a->node < b->node ? -1 : 1;
}

/* Parallel spans fan out to either side. */
static void make_spans(map *m)
{
    const net_network *n = m->network;
    for (net_id id = 0; id < n->link_count; id++) {
        const net_link *link = &n->links[id];
        if (net_link_span(n, id) == id && link->from != link->to)
            m->spans[m->span_count++] = (span){.link = id,
                                               .a = link->from < link->to ? link->from : link->to,
                                               .b = link->from < link->to ? link->to : link->from};
    }
    net_sort(m->spans, m->span_count, sizeof *m->spans, by_ends);
    for (size_t start = 0, end = 0; start < m->span_count; start = end) {
        while (end < m->span_count && m->spans[end].a == m->spans[start].a &&
               m->spans[end].b == m->spans[start].b)
            end++;
        const double count = (double)(end - start);
        for (size_t i = start; i < end; i++)
            m->spans[i].bend =
                ((double)(i - start) - (count - 1) / 2) * PARALLEL_GAP * fmin(1, 5 / count);
    }
}

/* Leaves the spans in drawing order, the fullest last. */
static void rate_spans(map *m, const fmt_ranking *links)
{
    for (size_t i = 0; i < m->span_count; i++) {
        m->spans[i].utilization = NAN;
        m->spans[i].busier = NULL;
        m->span_of[m->spans[i].link] = (net_id)i;
    }
    for (size_t i = 0; i < links->count; i++) {
        const fmt_ranked *r = &links->items[i];
        const net_arc *arc = r->item->arc == NET_NONE ? NULL : &m->network->arcs[r->item->arc];
        span *s = arc && arc->from != arc->to
                      ? &m->spans[m->span_of[net_link_span(m->network, arc->link)]]
                      : NULL;
        if (s && !s->busier && r->score >= 0) {
            s->busier = r->item;
            s->utilization = r->score;
        }
    }
    net_sort(m->spans, m->span_count, sizeof *m->spans, by_utilization);
}

static band band_of(const map *m, double utilization)
{
    switch (fmt_judge_utilization(m->findings, utilization)) {
    case FMT_OVERLOADED:
        return BAND_FULL;
    case FMT_TIGHT:
        return BAND_HIGH;
    case FMT_SOUND:
        return utilization > m->findings->threshold / 2 ? BAND_MIDDLE : BAND_LOW;
    default:
        return BAND_NONE;
    }
}

/* The point at `offset` to the side of a span's middle. */
static net_position beside_middle(const map *m, const span *s, double offset)
{
    const net_position a = m->page.places[s->a];
    const net_position b = m->page.places[s->b];
    const double length = hypot(b.x - a.x, b.y - a.y) + 1e-9;
    return (net_position){(a.x + b.x) / 2 - offset * (b.y - a.y) / length,
                          (a.y + b.y) / 2 + offset * (b.x - a.x) / length};
}

static void put_span(const map *m, const span *s)
{
    const net_link *link = &m->network->links[s->link];
    const band level = band_of(m, s->utilization);
    const net_position control = beside_middle(m, s, 2 * s->bend);
    for (int layer = 0; layer <= (level == BAND_FULL); layer++) {
        if (layer)
            net_text_add(m->out, "<path class=\"core\"");
        else
            net_text_printf(m->out, "<path class=\"%s b%d\"", link->down ? "down" : "link", level);
        net_text_printf(m->out, " d=\"M%s %sQ%s %s %s %s\"><title>",
                        fmt_px(m->page.places[s->a].x).text, fmt_px(m->page.places[s->a].y).text,
                        fmt_px(control.x).text, fmt_px(control.y).text,
                        fmt_px(m->page.places[s->b].x).text, fmt_px(m->page.places[s->b].y).text);
        fmt_put_xml(m->out, s->busier ? s->busier->name : link->name);
        if (s->busier) {
            net_text_printf(m->out, ": %s from ", net_format_human(s->utilization, NET_RATIO).text);
            fmt_put_xml(m->out, s->busier->from);
            net_text_add(m->out, " to ");
            fmt_put_xml(m->out, s->busier->to);
        }
        net_text_printf(m->out, "%s</title></path>\n", link->down ? " (down)" : "");
    }
}

/* Takes the room for a label if it is on the page and free of other labels and of nodes. */
static bool claim(map *m, box b, bool over_nodes)
{
    if (m->taken_count == MOST_LABELS || b.left < 0 || b.right > m->page.width || b.top < 0 ||
        b.bottom > m->page.height)
        return false;
    for (const box *t = m->taken; t < m->taken + m->taken_count; t++)
        if (b.left < t->right && t->left < b.right && b.top < t->bottom && t->top < b.bottom)
            return false;
    const double r = m->page.node_radius - 1;
    for (const net_position *p = m->page.places;
         !over_nodes && p < m->page.places + m->network->node_count; p++)
        if (p->x + r > b.left && p->x - r < b.right && p->y + r > b.top && p->y - r < b.bottom)
            return false;
    m->taken[m->taken_count++] = b;
    return true;
}

/* The fullest links carry their figure. */
static void put_badges(map *m)
{
    size_t written = 0;
    for (size_t i = m->span_count; i-- > 0 && written < MOST_BADGES;) {
        const span *s = &m->spans[i];
        const band level = band_of(m, s->utilization);
        if (level == BAND_NONE ||
            (level < BAND_HIGH && written >= 3 && m->span_count > MOST_BADGES))
            break;
        const net_position p = beside_middle(m, s, s->bend);
        box b = {p.x - 18, p.y - 8, p.x + 18, p.y + 8};
        bool placed = claim(m, b, false);
        if (!placed && level >= BAND_HIGH) { /* a short link has no room between its ends */
            const net_position q = beside_middle(m, s, s->bend + 14);
            b = (box){q.x - 18, q.y - 8, q.x + 18, q.y + 8};
            placed = claim(m, b, true);
        }
        if (!placed)
            continue;
        net_text_printf(m->out, "<g class=\"badge k%d\"><rect width=\"36\" height=\"16\" rx=\"8\"",
                        level);
        put_attribute(m->out, "x", b.left);
        put_attribute(m->out, "y", b.top);
        net_text_add(m->out, "/><text");
        put_attribute(m->out, "x", b.left + 18);
        put_attribute(m->out, "y", b.top + 12);
        const double percent = round(100 * s->utilization); /* only a full link says 100% */
        net_text_printf(m->out, ">%s%%</text></g>\n",
                        fmt_px(level == BAND_FULL ? percent : fmin(percent, 99)).text);
        written++;
    }
}

static const int sides[][2] = {{1, 0},  {-1, 0},  {0, -1}, {0, 1},
                               {1, -1}, {-1, -1}, {1, 1},  {-1, 1}};

/* How closely some link of the node points to each side: the cosine, and at least 0. */
static void rate_sides(const map *m, net_id node, double *clutter)
{
    for (const span *s = m->spans; s < m->spans + m->span_count; s++) {
        if (s->a != node && s->b != node)
            continue;
        const net_position there = m->page.places[s->a == node ? s->b : s->a];
        const double angle =
            atan2(there.y - m->page.places[node].y, there.x - m->page.places[node].x);
        for (size_t i = 0; i < NET_COUNT(sides);
             i++) /* a label is wide, so a corner is mostly its side */
            clutter[i] = fmax(clutter[i], cos(angle - atan2(sides[i][1], 2 * sides[i][0])));
    }
}

static bool try_label(map *m, net_id node, const int *side)
{
    /* The width is an estimate, so the end beside the node is the one to anchor. */
    static const char *const anchors[] = {" before", "", " after"};
    const char *name = m->network->nodes[node].name;
    const double half = CHARACTER_WIDTH * (double)fmt_display_width(name) / 2;
    const double x = m->page.places[node].x + side[0] * (m->page.node_radius + 3 + half);
    const double y =
        m->page.places[node].y + side[1] * (m->page.node_radius + 2 + LINE_HEIGHT / 2.0);
    if (!claim(m, (box){x - half, y - LINE_HEIGHT / 2.0, x + half, y + LINE_HEIGHT / 2.0}, false))
        return false;
    net_text_printf(m->out, "<text class=\"name%s\"", anchors[side[0] + 1]);
    put_attribute(m->out, "x", x - side[0] * half);
    put_attribute(m->out, "y", y + 4);
    net_text_char(m->out, '>');
    fmt_put_xml(m->out, name);
    net_text_add(m->out, "</text>\n");
    return true;
}

/* Tries the sides from the clearest. */
static bool put_label(map *m, net_id node)
{
    double clutter[NET_COUNT(sides)] = {0};
    if (fmt_display_width(m->network->nodes[node].name) > LONGEST_LABEL)
        return false;
    rate_sides(m, node, clutter);
    for (size_t attempt = 0; attempt < NET_COUNT(sides); attempt++) {
        size_t best = 0;
        for (size_t i = 1; i < NET_COUNT(sides); i++)
            if (clutter[i] < clutter[best] - 0.1)
                best = i;
        if (try_label(m, node, sides[best]))
            return true;
        clutter[best] = INFINITY;
    }
    return false;
}

/* The ends of the fullest links are named first, and a crowded map names only some. */
static void put_labels(map *m)
{
    const size_t count = m->network->node_count;
    for (net_id node = 0; node < count; node++)
        m->order[node] = (named_node){node, 0};
    for (const span *s = m->spans; s < m->spans + m->span_count; s++) {
        m->order[s->a].importance = fmax(m->order[s->a].importance, s->utilization);
        m->order[s->b].importance = fmax(m->order[s->b].importance, s->utilization);
    }
    net_sort(m->order, count, sizeof *m->order, by_importance);
    size_t left = count > MANY_NODES / 2 ? 24 : count;
    for (size_t i = 0; left && i < count && i < MOST_LABELS; i++)
        left -= put_label(m, m->order[i].node);
}

static void put_map(map *m, const char *caption, const fmt_ranking *links)
{
    const net_network *n = m->network;
    rate_spans(m, links);
    m->taken_count = 0;
    net_text_printf(m->out,
                    "<figure><figcaption>%s</figcaption>\n<svg class=\"map%s\" role=\"img\" "
                    "aria-label=\"%s\" viewBox=\"0 0 %s %s\">\n",
                    caption, n->node_count > MANY_NODES / 2 ? " dense" : "", caption,
                    fmt_px(m->page.width).text, fmt_px(m->page.height).text);
    for (size_t i = 0; i < m->span_count; i++)
        put_span(m, &m->spans[i]);
    for (net_id node = 0; node < n->node_count; node++) {
        net_text_add(m->out, n->nodes[node].down ? "<circle class=\"down\"" : "<circle");
        put_attribute(m->out, "cx", m->page.places[node].x);
        put_attribute(m->out, "cy", m->page.places[node].y);
        put_attribute(m->out, "r", m->page.node_radius);
        net_text_add(m->out, "><title>");
        fmt_put_xml(m->out, n->nodes[node].name);
        net_text_add(m->out, "</title></circle>\n");
    }
    put_badges(m);
    put_labels(m);
    net_text_add(m->out, "</svg></figure>\n");
}

static void put_key(net_text *out, const char *kind, band level, const char *low, const char *high)
{
    net_text_printf(out,
                    "<span><svg class=\"map\" viewBox=\"0 0 34 10\"><path class=\"%s b%d\" d=\"M3 "
                    "5H31\"/>%s</svg>%s%s%s</span>",
                    kind, level, level == BAND_FULL ? "<path class=\"core\" d=\"M3 5H31\"/>" : "",
                    low, high, *high ? "%" : "");
}

static void put_legend(const map *m)
{
    const net_digits half = net_format_digits(50 * m->findings->threshold, 4);
    const net_digits threshold = net_format_digits(100 * m->findings->threshold, 4);
    bool unknown = false;
    bool down = false;
    for (const span *s = m->spans; s < m->spans + m->span_count; s++) {
        down |= m->network->links[s->link].down;
        unknown |= !m->network->links[s->link].down && !s->busier;
    }
    net_text_add(m->out, "<p class=\"legend\">");
    put_key(m->out, "link", BAND_LOW, "up to ", half.text);
    put_key(m->out, "link", BAND_MIDDLE, "up to ", threshold.text);
    put_key(m->out, "link", BAND_HIGH, "over ", threshold.text);
    put_key(m->out, "link", BAND_FULL, "overloaded", "");
    if (unknown)
        put_key(m->out, "link", BAND_NONE, "unknown", "");
    if (down)
        put_key(m->out, "down", BAND_NONE, "down", "");
    net_text_printf(m->out,
                    "<span class=\"muted\">Each link shows its busier direction.%s</span></p>\n",
                    !m->page.geographic ? " Positions are schematic."
                    : m->page.spread    ? " Not to scale."
                                        : "");
}

void fmt_put_maps(net_text *out, const fmt_findings *findings)
{
    const net_network *n = &findings->network;
    const bool paired = findings->exposed.count && n->node_count <= FEW_NODES;
    net_arena arena = {0};
    map m = {.findings = findings,
             .network = n,
             .page = {.width = paired ? HALF_WIDTH : FULL_WIDTH,
                      .tallest = n->node_count <= FEW_NODES    ? 400
                                 : n->node_count <= MANY_NODES ? 600
                                                               : 720,
                      .node_radius = n->node_count > MANY_NODES ? 2.6 : 4.2},
             .spans = NET_NEW(&arena, span, n->link_count),
             .order = NET_NEW(&arena, named_node, n->node_count),
             .span_of = NET_NEW(&arena, net_id, n->link_count),
             .taken = NET_NEW(&arena, box, MOST_LABELS),
             .out = out};
    if (arena.failed || !fmt_canvas_fit(&m.page, n, &arena)) {
        out->failed = true;
    } else {
        make_spans(&m);
        net_text_printf(out, "<section class=\"maps%s\">\n", paired ? " paired" : "");
        put_map(&m, findings->links.count ? "How full each link is" : "The network",
                &findings->links);
        if (!paired)
            put_legend(&m);
        if (findings->exposed.count)
            put_map(&m, "Each link under its own worst failure", &findings->exposed);
        if (paired)
            put_legend(&m);
        net_text_add(out, "</section>\n");
    }
    net_arena_free(&arena);
}
