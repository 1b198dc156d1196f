/* Regular and random topologies. Nodes are n0, n1 ...; a link is named after its ends. */
#include <stdio.h>
#include <trunkline/generate.h>

/* Beyond this a model needs gigabytes, and the size is more likely a slip. */
#define MOST_LINKS 1e7
enum { MOST_WAXMAN_NODES = 20000 };

typedef struct maker {
    const net_topology_plan *plan;
    net_model *model;
    net_diag *diag;
    net_status status;
} maker;

static void add_node(maker *m, const char *prefix, uint32_t number, double x, double y, double mass)
{
    char name[32];
    snprintf(name, sizeof name, "%s%u", prefix, number);
    net_draft draft;
    net_draft_start(&draft, NET_NODE, name, NET_NOWHERE);
    net_draft_number(&draft, NET_KEY_X, round(x * 1e4) / 1e4);
    net_draft_number(&draft, NET_KEY_Y, round(y * 1e4) / 1e4);
    net_draft_number(&draft, NET_KEY_MASS, mass);
    if (m->status == NET_OK)
        m->status = net_model_apply(m->model, NET_ADD, &draft.record, m->diag);
}

static void add_link(maker *m, net_id a, net_id b)
{
    if (m->status != NET_OK)
        return;
    const char *from = net_model_record(m->model, NET_NODE, a)->name;
    const char *to = net_model_record(m->model, NET_NODE, b)->name;
    char name[64];
    snprintf(name, sizeof name, "%s-%s", from, to);
    net_draft draft;
    net_draft_start(&draft, NET_LINK, name, NET_NOWHERE);
    net_draft_text(&draft, NET_KEY_FROM, from);
    net_draft_text(&draft, NET_KEY_TO, to);
    net_draft_text(&draft, NET_KEY_CAPACITY, m->plan->capacity);
    if (m->plan->delay)
        net_draft_text(&draft, NET_KEY_DELAY, m->plan->delay);
    m->status = net_model_apply(m->model, NET_ADD, &draft.record, m->diag);
}

static void add_circle(maker *m, uint32_t first, uint32_t end)
{
    for (uint32_t i = first; i < end; i++) {
        const double angle = 2 * M_PI * (i - first) / (end - first);
        add_node(m, "n", i, sin(angle), cos(angle), NAN);
    }
}

static void make_ring(maker *m, uint32_t size)
{
    add_circle(m, 0, size);
    for (net_id i = 0; i < size; i++)
        add_link(m, i, (i + 1) % size);
}

static void make_star(maker *m, uint32_t size)
{
    add_node(m, "n", 0, 0, 0, NAN);
    add_circle(m, 1, size);
    for (net_id i = 1; i < size; i++)
        add_link(m, 0, i);
}

static void make_mesh(maker *m, uint32_t size)
{
    add_circle(m, 0, size);
    for (net_id i = 0; i < size; i++)
        for (net_id j = i + 1; j < size; j++)
            add_link(m, i, j);
}

static void make_grid(maker *m, uint32_t rows, uint32_t columns)
{
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t column = 0; column < columns; column++)
            add_node(m, "n", row * columns + column, column, rows - 1 - row, NAN);
    for (net_id i = 0; i < rows * columns; i++) {
        if ((i + 1) % columns)
            add_link(m, i, i + 1);
        if (i + columns < rows * columns)
            add_link(m, i, i + columns);
    }
}

static void make_tree(maker *m, uint32_t size, uint32_t fanout)
{
    for (net_id i = 0; i < size; i++)
        add_node(m, "n", i, NAN, NAN, NAN);
    for (net_id i = 1; i < size; i++)
        add_link(m, (i - 1) / fanout, i);
}

/* k pods of k/2 edge and k/2 aggregation switches, (k/2)^2 core switches and k^3/4 hosts. Only
 * the hosts have mass. */
static void make_fat_tree(maker *m, uint32_t k)
{
    const uint32_t half = k / 2;
    const struct {
        const char *prefix;
        uint32_t count;
    } layers[] = {
        {"core", half * half}, {"agg", k * half}, {"edge", k * half}, {"host", k * half * half}};
    for (size_t layer = 0; layer < NET_COUNT(layers); layer++)
        for (uint32_t i = 0; i < layers[layer].count; i++)
            add_node(m, layers[layer].prefix, i, 6 * (i + 0.5) / layers[layer].count,
                     3 - (double)layer, layer < 3 ? 0 : (double)NAN);
    const net_id agg = half * half;
    const net_id edge = agg + k * half;
    const net_id host = edge + k * half;
    for (uint32_t i = 0; i < k * half; i++)
        for (uint32_t port = 0; port < half; port++) {
            add_link(m, i % half * half + port, agg + i);
            add_link(m, agg + i, edge + i / half * half + port);
            add_link(m, edge + i, host + i * half + port);
        }
}

typedef struct site {
    double x, y;
    net_id part;    /* union-find parent */
    net_id nearest; /* of the sites joined so far */
    double gap;     /* to that one; negative once joined */
} site;

static double separation(const site *a, const site *b)
{
    return hypot(a->x - b->x, a->y - b->y);
}

static bool unite(site *sites, net_id a, net_id b)
{
    while (sites[a].part != a)
        a = sites[a].part = sites[sites[a].part].part;
    while (sites[b].part != b)
        b = sites[b].part = sites[sites[b].part].part;
    sites[a].part = b;
    return a != b;
}

/* Chance leaves a Waxman graph in pieces. Prim's shortest spanning tree supplies short links, of
 * which only those that join two pieces are added. */
static void join_pieces(maker *m, site *sites, uint32_t size)
{
    for (net_id joined = 0; joined != NET_NONE;) {
        sites[joined].gap = -1;
        net_id next = NET_NONE;
        for (net_id i = 0; i < size; i++) {
            const double gap = separation(&sites[i], &sites[joined]);
            if (gap < sites[i].gap) {
                sites[i].gap = gap;
                sites[i].nearest = joined;
            }
            if (sites[i].gap >= 0 && (next == NET_NONE || sites[i].gap < sites[next].gap))
                next = i;
        }
        if (next != NET_NONE && unite(sites, sites[next].nearest, next))
            add_link(m, sites[next].nearest, next);
        joined = next;
    }
}

static void make_waxman(maker *m, uint32_t size)
{
    net_arena arena = {0};
    site *sites = NET_NEW(&arena, site, size);
    if (!sites) {
        m->status = NET_NO_MEMORY;
        return;
    }
    net_random random = net_random_stream(m->plan->seed, 0, "waxman");
    double widest = 0;
    for (net_id i = 0; i < size; i++) {
        sites[i] = (site){.x = net_random_uniform(&random), .part = i, .gap = INFINITY};
        sites[i].y = net_random_uniform(&random);
        add_node(m, "n", i, sites[i].x, sites[i].y, NAN);
        for (net_id j = 0; j < i; j++)
            widest = fmax(widest, separation(&sites[i], &sites[j]));
    }
    for (net_id i = 0; i < size; i++)
        for (net_id j = i + 1; j < size; j++) {
            const double reach = separation(&sites[i], &sites[j]) / (m->plan->alpha * widest);
            if (net_random_uniform(&random) < m->plan->beta * exp(-reach)) {
                unite(sites, i, j);
                add_link(m, i, j);
            }
        }
    join_pieces(m, sites, size);
    net_arena_free(&arena);
}

static net_status check_plan(const net_topology_plan *plan, net_diag *diag)
{
    const double size = plan->size;
    double links = size;
    if (plan->shape == NET_GRID)
        links = 2 * size * plan->columns;
    else if (plan->shape == NET_MESH)
        links = size * size / 2;
    else if (plan->shape == NET_FAT_TREE)
        links = 0.75 * size * size * size;
    else if (plan->shape == NET_WAXMAN)
        links = size * size / 2 * plan->beta * fmin(1, 4 * M_PI * plan->alpha * plan->alpha);
    if (plan->shape == NET_RING && plan->size < 3)
        return net_error(diag, NET_NOWHERE, "a ring needs at least 3 nodes");
    if (plan->shape == NET_FAT_TREE && plan->size % 2)
        return net_error(diag, NET_NOWHERE, "a fat tree's switches need an even number of ports");
    if (plan->shape == NET_WAXMAN && plan->size > MOST_WAXMAN_NODES)
        return net_error(diag, NET_NOWHERE, "a Waxman graph may have at most %d nodes",
                         MOST_WAXMAN_NODES);
    if (links > MOST_LINKS)
        return net_error(diag, NET_NOWHERE, "that could make %s links; the limit is %s",
                         net_format_human(round(links), NET_PLAIN).text,
                         net_format_human(MOST_LINKS, NET_PLAIN).text);
    return NET_OK;
}

net_status net_generate_topology(const net_topology_plan *plan, net_model *model, net_diag *diag)
{
    maker m = {plan, model, diag, check_plan(plan, diag)};
    if (m.status != NET_OK)
        return m.status;
    switch (plan->shape) {
    case NET_RING:
        make_ring(&m, plan->size);
        break;
    case NET_LINE:
        make_grid(&m, 1, plan->size);
        break;
    case NET_STAR:
        make_star(&m, plan->size);
        break;
    case NET_GRID:
        make_grid(&m, plan->size, plan->columns);
        break;
    case NET_TREE:
        make_tree(&m, plan->size, plan->fanout);
        break;
    case NET_MESH:
        make_mesh(&m, plan->size);
        break;
    case NET_WAXMAN:
        make_waxman(&m, plan->size);
        break;
    case NET_FAT_TREE:
        make_fat_tree(&m, plan->size);
        break;
    }
    return m.status;
}
