/* Positions for drawing. Without coordinates, stress is minimised by stochastic gradient descent:
 * each pair of nodes in turn is moved towards the distance that its hop count asks for. */
#include <stdlib.h>
#include <trunkline/topology.h>

enum { MOST_PAIRS = 400000, ROUNDS = 40, SMOOTHING_ROUNDS = 50 };

typedef struct spring {
    net_id a, b;
    float length;
    bool one_sided; /* only b moves, since a is a landmark that many pull on */
} spring;

typedef NET_LIST(spring) spring_list;

/* With too many pairs, evenly spaced landmarks stand in for the nodes. */
static bool make_springs(const net_network *n, spring_list *springs, net_arena *arena)
{
    const size_t count = n->node_count;
    uint32_t *hops = NET_NEW(arena, uint32_t, count);
    net_id *reached = NET_NEW(arena, net_id, count);
    const size_t stride = 1 + count * count / 2 / MOST_PAIRS;
    bool ok = hops && reached;
    for (size_t a = 0; ok && a < count; a += stride) {
        net_hops_from(n, (net_id)a, NET_EITHER_WAY, hops, reached);
        for (net_id b = stride > 1 ? 0 : (net_id)a; ok && b < count; b++)
            if (b != a)
                ok = NET_PUSH(
                    *springs,
                    (spring){(net_id)a, b, hops[b] == NET_NONE ? 0 : (float)hops[b], stride > 1});
    }
    for (net_id link = 0; ok && stride > 1 && link < n->link_count; link++)
        ok = NET_PUSH(*springs, (spring){n->links[link].from, n->links[link].to, 1, false});
    return ok;
}

static void relax(net_position *p, spring s, double step)
{
    const double dx = p[s.a].x - p[s.b].x;
    const double dy = p[s.a].y - p[s.b].y;
    const double apart = sqrt(dx * dx + dy * dy) + 1e-9;
    const double length = s.length;
    const double weight = step < length * length ? step / (length * length) : 1;
    const double move = weight * (apart - length) / (2 * apart);
    p[s.b].x += move * dx;
    p[s.b].y += move * dy;
    if (!s.one_sided) {
        p[s.a].x -= move * dx;
        p[s.a].y -= move * dy;
    }
}

static void minimise_stress(net_position *p, size_t count, spring_list *springs)
{
    net_random random = net_random_stream(1, 0, "layout");
    for (size_t i = 0; i < count; i++) {
        p[i].x = net_random_uniform(&random);
        p[i].y = net_random_uniform(&random);
    }
    float longest = 1;
    for (size_t i = 0; i < springs->count; i++)
        longest = fmaxf(longest, springs->items[i].length);
    for (size_t i = 0; i < springs->count; i++)
        if (springs->items[i].length == 0) /* separate parts keep just out of each other's way */
            springs->items[i].length = 0.75F * longest + 1;

    const double first_step = (double)longest * (double)longest;
    for (int round = 0; round < ROUNDS; round++) {
        const double step = first_step * pow(0.02 / first_step, round / (ROUNDS - 1.0));
        for (size_t i = springs->count; i > 0; i--) {
            const uint32_t pick = net_random_below(&random, (uint32_t)i);
            const spring s = springs->items[pick];
            springs->items[pick] = springs->items[i - 1];
            springs->items[i - 1] = s;
            relax(p, s, step);
        }
    }
}

/* Turns the drawing so that its longest axis lies across the page, with the first node on the left.
 */
static void level(net_position *p, size_t count)
{
    net_ratio spread = {0};
    for (size_t i = 0; i < count; i++)
        net_ratio_add(&spread, p[i].y, p[i].x);
    double angle = atan2(2 * spread.xy, spread.xx - spread.yy) / 2;
    if (count && (p[0].x - spread.mean_x) * cos(angle) + (p[0].y - spread.mean_y) * sin(angle) > 0)
        angle += M_PI;
    for (size_t i = 0; i < count; i++)
        p[i] = (net_position){p[i].x * cos(angle) + p[i].y * sin(angle),
                              p[i].y * cos(angle) - p[i].x * sin(angle)};
}

/* An equirectangular projection about the mean latitude. The map is cut at the date line or at
 * Greenwich, whichever leaves it narrower. */
static void project(const net_network *n, net_position *p)
{
    double west[2] = {INFINITY, INFINITY};
    double east[2] = {-INFINITY, -INFINITY};
    double latitudes = 0;
    double known = 0;
    for (const net_node *node = n->nodes; node < n->nodes + n->node_count; node++) {
        if (isnan(node->lat))
            continue;
        for (int cut = 0; cut < 2; cut++) {
            west[cut] = fmin(west[cut], remainder(node->lon - 180 * cut, 360));
            east[cut] = fmax(east[cut], remainder(node->lon - 180 * cut, 360));
        }
        latitudes += node->lat;
        known++;
    }
    const int cut = east[1] - west[1] < east[0] - west[0] - 1;
    const double squeeze = fmax(0.2, cos(latitudes / known * M_PI / 180));
    for (net_id i = 0; i < n->node_count; i++)
        p[i] =
            (net_position){squeeze * remainder(n->nodes[i].lon - 180 * cut, 360), n->nodes[i].lat};
}

static void average_neighbours(const net_network *n, net_position *p, net_id node,
                               net_position nudge)
{
    net_position sum = {0, 0};
    double count = 0;
    for (int side = 0; side < 2; side++) {
        const net_groups *arcs = side ? &n->arcs_in : &n->arcs_out;
        for (uint32_t i = arcs->start[node]; i < arcs->start[node + 1]; i++) {
            const net_arc *arc = &n->arcs[arcs->items[i]];
            const net_id other = side ? arc->from : arc->to;
            if (other != node) {
                sum = (net_position){sum.x + p[other].x, sum.y + p[other].y};
                count++;
            }
        }
    }
    if (count > 0)
        p[node] = (net_position){sum.x / count + nudge.x, sum.y / count + nudge.y};
}

/* A node without coordinates goes among its neighbours, nudged so that it hides none of them. */
static bool place_the_rest(const net_network *n, net_position *p, net_arena *arena)
{
    net_id *loose = NET_NEW(arena, net_id, n->node_count);
    if (!loose)
        return false;
    size_t count = 0;
    net_position low = {INFINITY, INFINITY};
    net_position high = {-INFINITY, -INFINITY};
    for (net_id i = 0; i < n->node_count; i++) {
        low = (net_position){fmin(low.x, p[i].x), fmin(low.y, p[i].y)};
        high = (net_position){fmax(high.x, p[i].x), fmax(high.y, p[i].y)};
        if (isnan(p[i].x))
            loose[count++] = i;
    }
    const double reach = 0.04 * fmax(high.x - low.x, high.y - low.y);
    for (size_t i = 0; i < count; i++)
        p[loose[i]] =
            (net_position){low.x + (high.x - low.x) * (double)i / (double)count, low.y - reach};
    const double golden_angle = 2.399963;
    for (int round = 0; round < SMOOTHING_ROUNDS; round++)
        for (size_t i = 0; i < count; i++)
            average_neighbours(n, p, loose[i],
                               (net_position){reach * cos(golden_angle * (double)i),
                                              reach * sin(golden_angle * (double)i)});
    return true;
}

/* Coordinates are of use if at least half of the nodes have them and they are not all alike. */
static bool usable(const net_position *p, size_t count)
{
    size_t known = 0;
    const net_position *first = NULL;
    bool varied = false;
    for (size_t i = 0; i < count; i++)
        if (!isnan(p[i].x)) {
            known++;
            first = first ? first : &p[i];
            varied |= p[i].x != first->x || p[i].y != first->y;
        }
    return varied && 2 * known >= count;
}

net_status net_layout(const net_network *network, net_position *positions, bool *geographic)
{
    const size_t count = network->node_count;
    project(network, positions);
    *geographic = usable(positions, count);
    for (size_t i = 0; !*geographic && i < count; i++)
        positions[i] = (net_position){network->nodes[i].x, network->nodes[i].y};

    net_arena arena = {0};
    spring_list springs = {0};
    bool ok;
    if (usable(positions, count)) {
        ok = place_the_rest(network, positions, &arena);
    } else {
        ok = make_springs(network, &springs, &arena);
        minimise_stress(positions, count, &springs);
        level(positions, count);
    }
    free(springs.items);
    net_arena_free(&arena);
    return ok ? NET_OK : NET_NO_MEMORY;
}
