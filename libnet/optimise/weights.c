/* Fortz and Thorup's local search (2000). A move reroutes only the destinations that it touches.
 * The search sees the intact network and a few of the worst failures, and between its rounds a
 * sweep over all of them judges the weights and names the next. */
#include <string.h>

#include "deviation.h"
#include "libnet/routing/outages.h"

enum { ROUNDS = 12, MOST_SCENES = 6, STRETCH = 5, LARGEST_WEIGHT = 65535 };
#define USUAL_WORK 6e8
#define MOST_CELLS 2e8

/* The routing towards one destination in one scene. */
typedef struct tree {
    double *distance, *load;
} tree;

typedef struct scene {
    bool *down;
    double *cost, *load, *trial_load;
    tree *trees, *trials; /* by node */
    bool *touched;
} scene;

typedef struct move {
    net_id arcs[2];
    double weights[2];
    size_t count;
} move;

typedef struct search {
    neti_routed given;
    net_network *n; /* its weights are those in hand */
    const net_tuning *tuning;
    neti_router router;
    net_groups to;
    scene scenes[MOST_SCENES];
    size_t scene_count, sweeps, changed;
    double *original, *best, *kept, *capacity; /* by arc */
    double *flow;
    net_id *order;
    double score, peak, work;
    bool has_room; /* the best weights have been stretched */
    net_random random;
    net_arena arena;
} search;

static void route_tree(search *s, const scene *c, net_id to, const tree *t)
{
    const net_network *n = s->n;
    s->router.cost = c->cost;
    const uint32_t reachable = neti_distances_to(&s->router, to, t->distance, s->order);
    memset(s->flow, 0, n->node_count * sizeof *s->flow);
    memset(t->load, 0, n->arc_count * sizeof *t->load);
    for (uint32_t k = s->to.start[to]; k < s->to.start[to + 1]; k++)
        s->flow[n->demands[s->to.items[k]].from] += n->demands[s->to.items[k]].rate;
    for (uint32_t i = reachable; i-- > 1;) {
        const uint32_t count = s->flow[s->order[i]] > 0
                                   ? neti_next_hops(&s->router, c->cost, t->distance, s->order[i])
                                   : 0;
        for (uint32_t h = 0; h < count; h++)
            s->flow[n->arcs[s->router.hops[h]].to] += t->load[s->router.hops[h]] =
                s->flow[s->order[i]] / count;
    }
    s->work += n->arc_count + 4.0 * n->node_count;
}

static void set_cost(const search *s, const scene *c, net_id arc)
{
    c->cost[arc] =
        c->down[arc] || !net_arc_works(s->n, arc) ? HUGE_VAL : fmax(s->n->arcs[arc].weight, 1e-6);
}

static void route_scene(search *s, const scene *c)
{
    const net_network *n = s->n;
    memset(c->load, 0, n->arc_count * sizeof *c->load);
    for (net_id arc = 0; arc < n->arc_count; arc++)
        set_cost(s, c, arc);
    for (const net_demand *d = n->demands; d < n->demands + n->demand_count; d++) {
        bool cut = false;
        for (uint32_t i = 0; i < d->route_length; i++)
            cut |= isinf(c->cost[d->route[i]]) != 0;
        for (uint32_t i = 0; !cut && i < d->route_length; i++)
            c->load[d->route[i]] += d->rate;
    }
    for (net_id to = 0; to < n->node_count; to++) {
        route_tree(s, c, to, &c->trees[to]);
        for (net_id arc = 0; arc < n->arc_count; arc++)
            c->load[arc] += c->trees[to].load[arc];
    }
}

/* A high norm of the utilizations, which unlike their maximum rewards relief of the next fullest.
 */
static double judge(const search *s, bool trial, double *peak)
{
    double sum = 0;
    *peak = 0;
    for (const scene *c = s->scenes; c < s->scenes + s->scene_count; c++)
        for (net_id arc = 0; arc < s->n->arc_count; arc++) {
            const double used = (trial ? c->trial_load : c->load)[arc] / s->capacity[arc];
            const double fourth = used * used * used * used;
            sum += fourth > 0 ? fourth * fourth * fourth * fourth : 0;
            *peak = used > *peak ? used : *peak;
        }
    return pow(sum, 1.0 / 16);
}

/* Exchanges the move's weights with those in hand, so that doing it again undoes it. */
static void exchange(search *s, move *m)
{
    for (size_t i = 0; i < m->count; i++) {
        const double old = s->n->arcs[m->arcs[i]].weight;
        s->changed = s->changed + (m->weights[i] != s->original[m->arcs[i]]) -
                     (old != s->original[m->arcs[i]]);
        s->n->arcs[m->arcs[i]].weight = m->weights[i];
        m->weights[i] = old;
        for (const scene *c = s->scenes; c < s->scenes + s->scene_count; c++)
            set_cost(s, c, m->arcs[i]);
    }
}

static void route_trial(search *s, const scene *c, const move *m)
{
    const net_network *n = s->n;
    memcpy(c->trial_load, c->load, n->arc_count * sizeof *c->load);
    for (net_id to = 0; to < n->node_count; to++) {
        const double *distance = c->trees[to].distance;
        c->touched[to] = false;
        for (size_t i = 0; s->to.start[to] < s->to.start[to + 1] && i < m->count; i++) {
            const net_arc *arc = &n->arcs[m->arcs[i]];
            c->touched[to] |=
                !c->down[m->arcs[i]] && fmin(arc->weight, m->weights[i]) + distance[arc->to] <=
                                            distance[arc->from] * (1 + 1e-9);
        }
        if (c->touched[to])
            route_tree(s, c, to, &c->trials[to]);
        for (net_id arc = 0; c->touched[to] && arc < n->arc_count; arc++)
            c->trial_load[arc] += c->trials[to].load[arc] - c->trees[to].load[arc];
    }
    s->work += n->arc_count + n->node_count;
}

/* Keeps the move if it is within both limits. */
static void try_move(search *s, move m, double most_score, double most_peak)
{
    double peak = 0;
    exchange(s, &m);
    for (const scene *c = s->scenes; c < s->scenes + s->scene_count; c++)
        route_trial(s, c, &m);
    const double score = judge(s, true, &peak);
    if (score > most_score || peak > most_peak) {
        exchange(s, &m);
        return;
    }
    s->score = score;
    s->peak = peak;
    for (scene *c = s->scenes; c < s->scenes + s->scene_count; c++) {
        memcpy(c->load, c->trial_load, s->n->arc_count * sizeof *c->load);
        for (net_id to = 0; to < s->n->node_count; to++)
            if (c->touched[to]) {
                const tree old = c->trees[to];
                c->trees[to] = c->trials[to];
                c->trials[to] = old;
            }
    }
}

/* One of the arcs with these loads, the fuller the likelier. */
static net_id draw_arc(search *s, const double *loads, uint32_t among)
{
    net_id best = net_random_below(&s->random, s->n->arc_count);
    for (uint32_t i = net_random_below(&s->random, among); i > 0; i--) {
        const net_id arc = net_random_below(&s->random, s->n->arc_count);
        best = loads[arc] / s->capacity[arc] > loads[best] / s->capacity[best] ? arc : best;
    }
    return best;
}

/* Makes a full arc and another from its node tie for some destination, or one just win. At times it
 * does so at a node further up. */
static move draw_move(search *s)
{
    const net_network *n = s->n;
    net_random *r = &s->random;
    const scene *c = &s->scenes[net_random_below(r, (uint32_t)s->scene_count)];
    net_id full = draw_arc(s, c->load, n->arc_count);
    const tree *t = &c->trees[net_random_below(r, n->node_count)];
    for (int i = 0; i < 30 && t->load[full] == 0; i++)
        t = &c->trees[net_random_below(r, n->node_count)];
    while (net_random_below(r, 2) == 0 &&
           n->arcs_in.start[n->arcs[full].from] < n->arcs_in.start[n->arcs[full].from + 1]) {
        const uint32_t *in = &n->arcs_in.start[n->arcs[full].from];
        const net_id before = n->arcs_in.items[in[0] + net_random_below(r, in[1] - in[0])];
        full = t->load[before] > 0 ? before : full;
    }
    const uint32_t *out = &n->arcs_out.start[n->arcs[full].from];
    const net_id other = n->arcs_out.items[out[0] + net_random_below(r, out[1] - out[0])];
    double slack =
        c->cost[other] + t->distance[n->arcs[other].to] - t->distance[n->arcs[full].from];
    slack = slack > 0 && slack < HUGE_VAL ? slack + (net_random_below(r, 3) == 0) : 1;
    move m = {{full}, {n->arcs[full].weight + slack}, 1};
    const uint32_t kind = net_random_below(r, 8);
    if (kind < 3 && n->arcs[other].weight - slack >= 1)
        m = (move){{other}, {n->arcs[other].weight - slack}, 1};
    else if (kind == 3)
        m = (move){{other}, {ceil(n->arcs[other].weight * 2 * net_random_uniform(r) + 1e-9)}, 1};
    m.weights[0] = fmax(1, fmin(round(m.weights[0]), fmax(LARGEST_WEIGHT, s->original[m.arcs[0]])));
    while (m.count == 1 && s->changed >= s->tuning->most_changes &&
           n->arcs[m.arcs[0]].weight == s->original[m.arcs[0]]) {
        m.arcs[1] = net_random_below(r, n->arc_count);
        m.weights[1] = s->original[m.arcs[1]];
        m.count += n->arcs[m.arcs[1]].weight != m.weights[1];
    }
    return m;
}

static void save_weights(const search *s, double *weights)
{
    for (net_id arc = 0; arc < s->n->arc_count; arc++)
        weights[arc] = s->n->arcs[arc].weight;
}

static void restart(search *s, const double *weights)
{
    s->changed = 0;
    for (net_id arc = 0; arc < s->n->arc_count; arc++) {
        s->n->arcs[arc].weight = weights[arc];
        s->changed += weights[arc] != s->original[arc];
    }
    for (const scene *c = s->scenes; c < s->scenes + s->scene_count; c++)
        route_scene(s, c);
    s->score = judge(s, false, &s->peak);
}

/* The highest utilization by the true routing, or NaN when memory runs out. Its failure becomes a
 * scene. */
static double sweep(search *s)
{
    net_routes routes;
    neti_outages o = {0};
    double worst = net_routes_build(&routes, s->n) == NET_OK &&
                           neti_outages_open(&o, &routes, s->tuning->failures)
                       ? 0
                       : (double)NAN;
    net_failure culprit = {.name = NULL};
    while (!isnan(worst) && neti_outages_next(&o))
        for (net_id arc = 0; arc < s->n->arc_count; arc++)
            if (net_utilization(net_arc_link(s->n, arc), o.now.loads[arc]) > worst) {
                worst = net_utilization(net_arc_link(s->n, arc), o.now.loads[arc]);
                culprit = o.failure ? *o.failure : culprit;
            }
    if (culprit.name && worst > s->peak * (1 + 1e-9)) {
        const scene *c = &s->scenes[1 + s->sweeps++ % (MOST_SCENES - 1)];
        s->scene_count += s->scene_count < MOST_SCENES;
        memset(c->down, 0, s->n->arc_count * sizeof *c->down);
        for (size_t i = neti_failed_arcs(s->n, &culprit, o.now.arcs); i-- > 0;)
            c->down[o.now.arcs[i]] = true;
    }
    neti_outages_close(&o);
    net_routes_free(&routes);
    return worst;
}

/* Moves that are a little worse are taken too, less and less, so as to leave a local optimum. Then
 * each weight goes back to what it was if that costs nothing. */
static void run_round(search *s, double work, double heat, double floor)
{
    double lowest = s->peak;
    save_weights(s, s->kept);
    for (s->work = 0; s->work < work && lowest > floor;) {
        try_move(s, draw_move(s),
                 s->score * (1 + heat * (1 - s->work / work) * net_random_exponential(&s->random)),
                 INFINITY);
        if (s->peak < lowest * (1 - 1e-9)) {
            lowest = s->peak;
            save_weights(s, s->kept);
        }
    }
    restart(s, s->kept);
    for (size_t before = SIZE_MAX; s->changed < before;) {
        before = s->changed;
        for (net_id arc = 0; arc < s->n->arc_count; arc++)
            if (s->n->arcs[arc].weight != s->original[arc])
                try_move(s, (move){{arc}, {s->original[arc]}, 1}, INFINITY, lowest * (1 + 1e-9));
    }
}

/* Small whole weights leave no room between them. Multiplying them all makes room and moves no
 * route, but changes every weight, so the caller keeps it only for a clear gain. */
static bool stretch(const search *s)
{
    double least = INFINITY, most = 0;
    for (net_id arc = 0; arc < s->n->arc_count; arc++) {
        s->kept[arc] = STRETCH * s->best[arc];
        least = fmin(least, s->best[arc]);
        most = fmax(most, s->kept[arc]);
    }
    return !s->has_room && least < STRETCH && most <= LARGEST_WEIGHT &&
           s->tuning->most_changes >= s->n->arc_count;
}

static bool allocate(search *s, size_t scenes)
{
    const net_network *n = s->n;
    net_arena *a = &s->arena;
    double **const tables[] = {&s->original, &s->best, &s->kept, &s->capacity};
    for (size_t i = 0; i < NET_COUNT(tables); i++)
        *tables[i] = NET_NEW(a, double, n->arc_count);
    s->flow = NET_NEW(a, double, n->node_count);
    s->order = NET_NEW(a, net_id, n->node_count);
    for (scene *c = s->scenes; c < s->scenes + scenes; c++) {
        *c = (scene){NET_NEW(a, bool, n->arc_count),   NET_NEW(a, double, n->arc_count),
                     NET_NEW(a, double, n->arc_count), NET_NEW(a, double, n->arc_count),
                     NET_NEW(a, tree, n->node_count),  NET_NEW(a, tree, n->node_count),
                     NET_NEW(a, bool, n->node_count)};
        for (size_t i = 0; !a->failed && i < 2 * (size_t)n->node_count; i++)
            (i % 2 ? c->trials : c->trees)[i / 2] =
                (tree){NET_NEW(a, double, n->node_count), NET_NEW(a, double, n->arc_count)};
    }
    for (net_id arc = 0; !a->failed && arc < n->arc_count; arc++) {
        s->best[arc] = s->original[arc] = n->arcs[arc].weight;
        s->capacity[arc] = net_arc_works(n, arc) ? net_arc_rate(n, arc) : 1;
    }
    return neti_router_init(&s->router, n, a) && neti_group_by_destination(n, &s->to, a);
}

static net_status run_search(search *s, net_outcome *outcome, net_diag *diag)
{
    const bool *fails = s->tuning->failures.has;
    const size_t scenes =
        fails[NET_FAIL_LINKS] || fails[NET_FAIL_NODES] || fails[NET_FAIL_SRLGS] ? MOST_SCENES : 1;
    if (2.0 * (double)scenes * s->n->node_count * (s->n->arc_count + s->n->node_count) > MOST_CELLS)
        return net_give_up(diag, "the network is too large to tune");
    if (!allocate(s, scenes))
        return NET_NO_MEMORY;
    outcome->measure = scenes > 1 ? NET_KEY_WORST_UTILIZATION : NET_KEY_MAX_UTILIZATION;
    outcome->before = outcome->after = sweep(s);
    const double work =
        s->tuning->effort *
        fmin(USUAL_WORK, 2000.0 * s->n->arc_count * s->n->arc_count * s->n->node_count) / ROUNDS;
    static const double heats[] = {0.001, 0.04, 0.012, 0.003};
    double latest = outcome->before;
    for (size_t round = 0;
         round < ROUNDS && !isnan(latest) && outcome->after > outcome->bound * 1.002; round++) {
        net_progress(diag, "rounds of tuning", round, ROUNDS);
        const bool stretched = round >= ROUNDS / 3 && stretch(s);
        restart(s, stretched ? s->kept : s->best);
        run_round(s, work, heats[round % NET_COUNT(heats)], outcome->bound * 1.002);
        if ((latest = sweep(s)) < outcome->after * (stretched ? 0.98 : 1 - 1e-9)) {
            outcome->after = latest;
            s->has_room |= stretched;
            save_weights(s, s->best);
        }
    }
    net_progress(diag, "", 1, 1);
    return isnan(latest) ? NET_NO_MEMORY : NET_OK;
}

/* A link's reverse_weight is by default its weight, so it may need to be stated to stay. */
static net_status write_weights(const search *s, net_model *model, net_diag *diag)
{
    net_status status = NET_OK;
    for (net_id arc = 0; status == NET_OK && arc < s->n->arc_count; arc++) {
        const net_link *link = net_arc_link(s->n, arc);
        const net_digits was = net_format_exact(s->original[arc]);
        const net_digits now = net_format_exact(s->best[arc]);
        const net_key key = arc == link->first_arc ? NET_KEY_WEIGHT : NET_KEY_REVERSE_WEIGHT;
        if (s->best[arc] != s->original[arc])
            status = neti_make_change(
                model, (neti_amendment){NET_LINK, link->name, key, was.text, now.text, NULL, NAN},
                diag);
        else if (s->best[link->first_arc] != s->original[link->first_arc])
            status = net_model_set(model, NET_LINK, link->name, key, was.text, diag);
    }
    return status;
}

net_status net_tune_weights(net_model *model, const net_tuning *tuning, net_outcome *outcome,
                            net_diag *diag)
{
    search s = {.n = &s.given.network,
                .tuning = tuning,
                .scene_count = 1,
                .random = net_random_stream(tuning->seed, 0, "weights")};
    neti_deviation optimum = {0};
    net_status status = neti_route_model(&s.given, model, diag);
    if (status == NET_OK && s.n->metric != NET_BY_WEIGHT)
        status =
            net_error(diag, NET_NOWHERE, "the model does not route by weight; add --metric weight");
    if (status == NET_OK)
        status = neti_deviate(&optimum, &s.given, NET_LEAST_UTILIZATION, true, diag);
    *outcome = (net_outcome){.method = NET_METHOD_TUNED, .bound = optimum.bound};
    neti_deviation_free(&optimum);
    if (status == NET_OK)
        status = run_search(&s, outcome, diag);
    if (status == NET_OK)
        status = write_weights(&s, model, diag);
    neti_routed_free(&s.given);
    net_arena_free(&s.arena);
    return status;
}
