/* The mean is exact given the lanes. For the percentile, the delay from each step onwards is kept
 * as a mixture of a few shifted gamma distributions, because equal-cost paths can differ far more
 * in propagation than queueing spreads any one of them. Paths are never listed: when a step has
 * too many parts, the closest are merged. */
#include "journey.h"
#include "libnet/stats/special.h"

enum { MOST_PARTS = 6, MOST_SIZES = 16 };

typedef struct part {
    double weight;
    double least; /* the delay with no waiting and the smallest message */
    double mean;
    double variance; /* of all but the size that a message keeps */
    double per_bit;  /* sum of 1 / capacity: a kept size stretches all these hops together */
} part;

/* Parts in order of their means; their weights add up to the chance of delivery. */
typedef struct mixture {
    part parts[MOST_PARTS + 1];
    int count;
    double loss;
    double unbounded; /* 0, or the INFINITY or NaN that some lane on the way contributes */
} mixture;

static part merge(part a, part b)
{
    const double weight = a.weight + b.weight;
    const double share = b.weight / weight;
    const double gap = b.mean - a.mean;
    return (part){weight, fmin(a.least, b.least), a.mean + share * gap,
                  a.variance + share * (b.variance - a.variance) + share * (1 - share) * gap * gap,
                  a.per_bit + share * (b.per_bit - a.per_bit)};
}

static void add_part(mixture *m, part added)
{
    int at = m->count++;
    for (; at > 0 && m->parts[at - 1].mean > added.mean; at--)
        m->parts[at] = m->parts[at - 1];
    m->parts[at] = added;
    if (m->count <= MOST_PARTS)
        return;
    /* Ward's rule: merge the neighbours whose merging adds the least variance. */
    int closest = 0;
    double least = INFINITY;
    for (int i = 0; i < MOST_PARTS; i++) {
        const part *p = &m->parts[i];
        const double gap = p[1].mean - p[0].mean;
        const double cost = gap * gap * p[0].weight * p[1].weight / (p[0].weight + p[1].weight);
        if (cost < least) {
            least = cost;
            closest = i;
        }
    }
    m->parts[closest] = merge(m->parts[closest], m->parts[closest + 1]);
    m->count--;
    for (int i = closest + 1; i < m->count; i++)
        m->parts[i] = m->parts[i + 1];
}

/* An infinite delay outweighs an unknown one. */
static double graver(double a, double b)
{
    return isinf(a) || isinf(b) ? HUGE_VAL : a + b;
}

static void add_choice(mixture *m, const net_link *link, const net_class *class_of,
                       double size_variance, const neti_lane *lane, const mixture *onward,
                       double share)
{
    m->loss += share * (lane->loss + (1 - lane->loss) * onward->loss);
    m->unbounded =
        graver(m->unbounded, graver(onward->unbounded, isfinite(lane->wait) ? 0 : lane->wait));
    const double per_bit = 1 / link->capacity;
    const double fixed = link->delay + link->overhead;
    for (int i = 0; m->unbounded == 0 && i < onward->count; i++) {
        part p = onward->parts[i];
        p.weight *= share * (1 - lane->loss);
        p.least += fixed + class_of->size.low * per_bit;
        p.mean += fixed + class_of->size.mean * per_bit + lane->wait;
        p.variance += lane->wait_variance;
        if (class_of->resample)
            p.variance += size_variance * per_bit * per_bit;
        else
            p.per_bit += per_bit;
        if (p.weight > 0)
            add_part(m, p);
    }
}

typedef struct fitted {
    double weight, least, shape, scale;
} fitted;

static double mixture_cdf(const fitted *parts, int count, double x)
{
    double sum = 0;
    for (const fitted *f = parts; f < parts + count; f++)
        sum += f->weight *
               (f->scale > 0 ? neti_gamma_cdf(f->shape, (x - f->least) / f->scale) : x >= f->least);
    return sum;
}

/* Regula falsi with the Illinois rule, and a bisection every third step since the function may be
 * close to a staircase. */
static double solve_quantile(const fitted *parts, int count, double p, double low, double high)
{
    double below = mixture_cdf(parts, count, low) - p;
    double above = mixture_cdf(parts, count, high) - p;
    int side = 0;
    for (int i = 1; below < 0 && i < 200 && high - low > 1e-9 * high; i++) {
        const double x = i % 3 && above > below ? (low * above - high * below) / (above - below)
                                                : (low + high) / 2;
        const double error = mixture_cdf(parts, count, x) - p;
        if (fabs(error) < 1e-10)
            return x;
        if (error < 0) {
            low = x;
            below = error;
            above /= side < 0 ? 2 : 1;
            side = -1;
        } else {
            high = x;
            above = error;
            below /= side > 0 ? 2 : 1;
            side = 1;
        }
    }
    return below < 0 ? high : low;
}

typedef struct curve {
    fitted parts[MOST_PARTS * MOST_SIZES];
    int count;
    double low, high; /* bounds on its 95th percentile */
} curve;

static void fit(curve *c, double weight, double least, double mean, double variance)
{
    const double excess = mean - least;
    c->parts[c->count++] =
        excess > 0 && variance > 0
            ? (fitted){weight, least, excess * excess / variance, variance / excess}
            : (fitted){weight, mean, 0, 0};
    /* By Cantelli's inequality, the part's own percentile lies between these. */
    c->low = fmin(c->low, fmax(least, mean - sqrt(variance / 19)));
    c->high = fmax(c->high, mean + sqrt(19 * variance));
}

/* No smooth curve fits a mixture of tiny and huge messages, so a few sizes are taken one by one. */
static neti_journey summarise(const mixture *m, const net_dist *size, double size_variance)
{
    if (m->unbounded != 0 || m->count == 0) {
        const double delay = m->unbounded != 0 ? m->unbounded : (double)NAN;
        return (neti_journey){m->loss, delay, delay};
    }
    double total = 0;
    for (int i = 0; i < m->count; i++)
        total += m->parts[i].weight;
    const uint32_t sizes =
        size->shape == NET_DISCRETE && size->alias.count <= MOST_SIZES ? size->alias.count : 0;
    curve c;
    c.count = 0;
    c.low = INFINITY;
    c.high = 0;
    double mean = 0;
    for (const part *p = m->parts; p < m->parts + m->count; p++) {
        mean += p->weight / total * p->mean;
        if (!sizes)
            fit(&c, p->weight / total, p->least, p->mean,
                p->variance + size_variance * p->per_bit * p->per_bit);
        for (uint32_t i = 0; i < sizes; i++)
            fit(&c, p->weight / total * size->probabilities[i],
                p->least + (size->values[i] - size->low) * p->per_bit,
                p->mean + (size->values[i] - size->mean) * p->per_bit, p->variance);
    }
    return (neti_journey){m->loss, mean, solve_quantile(c.parts, c.count, 0.95, c.low, c.high)};
}

static void solve_tree(const net_routes *routes, const neti_lane *lanes, net_id tree, mixture *from,
                       neti_journey *journeys)
{
    const net_network *n = routes->network;
    const net_groups *demands = &routes->tree_demands;
    const net_class *class_of =
        &n->classes[n->demands[demands->items[demands->start[tree]]].class_id];
    const double size_variance = net_dist_variance(&class_of->size);
    const net_id base = routes->first_step.items[tree];
    for (net_id step = routes->first_step.items[tree + 1]; step-- > base;) {
        const uint32_t first = routes->first_choice.items[step];
        const uint32_t count = routes->first_choice.items[step + 1] - first;
        mixture *m = &from[step - base];
        *m = (mixture){.parts[0].weight = 1, .count = count == 0};
        for (uint32_t c = first; c < first + count; c++) {
            const net_choice choice = routes->choices.items[c];
            add_choice(m, net_arc_link(n, routes->lanes[choice.lane].arc), class_of, size_variance,
                       &lanes[choice.lane], &from[choice.next - base], 1.0 / count);
        }
    }
    for (uint32_t i = demands->start[tree]; i < demands->start[tree + 1]; i++)
        journeys[demands->items[i]] = summarise(&from[routes->entry[demands->items[i]] - base],
                                                &class_of->size, size_variance);
}

net_status neti_solve_journeys(const net_routes *routes, const neti_lane *lanes,
                               neti_journey *journeys)
{
    size_t most_steps = 0;
    for (net_id tree = 0; tree < routes->tree_count; tree++) {
        const size_t steps = routes->first_step.items[tree + 1] - routes->first_step.items[tree];
        most_steps = steps > most_steps ? steps : most_steps;
    }
    net_arena arena = {0};
    mixture *from = NET_NEW(&arena, mixture, most_steps);
    for (net_id tree = 0; from && tree < routes->tree_count; tree++)
        solve_tree(routes, lanes, tree, from, journeys);
    const net_status status = from ? NET_OK : NET_NO_MEMORY;
    net_arena_free(&arena);
    return status;
}
