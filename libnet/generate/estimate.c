/* Tomogravity, in the form that minimises relative entropy (Zhang, Roughan, Lund and Donoho, 2003).
 * Each round multiplies a demand by the geometric mean of measured over fitted along its way
 * (Byrne's SMART), which also converges where the measurements contradict each other. */
#include <string.h>
#include <trunkline/complete.h>
#include <trunkline/fit.h>
#include <trunkline/generate.h>

enum { MOST_ROUNDS = 20000 };
#define MOST_WORK 2e9

typedef struct fit {
    net_network network;
    net_routes routes;
    /* By arc, then by node for what it sends, and again for what it receives: */
    double *measured, *fitted, *pull;
    size_t count;
    double *rates, *weights, *sums; /* by demand */
    double *by_step;
    net_arena arena;
} fit;

static double value_at(const net_series *s, double time)
{
    double sum = 0;
    double count = 0;
    for (size_t i = 0; i < s->count; i++)
        if (!isnan(s->values[i]) && (isnan(time) || s->times[i] == time)) {
            sum += s->values[i];
            count++;
        }
    return sum / count;
}

static void load_network(const fit *f)
{
    const net_routes *r = &f->routes;
    const net_network *n = &f->network;
    const uint32_t *first = r->first_choice.items;
    memset(f->fitted, 0, f->count * sizeof *f->fitted);
    memset(f->by_step, 0, r->step_count * sizeof *f->by_step);
    for (net_id i = 0; i < n->demand_count; i++)
        if (r->entry[i] != NET_NONE) {
            f->by_step[r->entry[i]] += f->rates[i];
            f->fitted[n->arc_count + n->demands[i].from] += f->rates[i];
            f->fitted[n->arc_count + n->node_count + n->demands[i].to] += f->rates[i];
        }
    for (net_id step = 0; step < r->step_count; step++)
        for (uint32_t c = first[step]; c < first[step + 1]; c++) {
            const double share = f->by_step[step] / (first[step + 1] - first[step]);
            f->fitted[r->lanes[r->choices.items[c].lane].arc] += share;
            f->by_step[r->choices.items[c].next] += share;
        }
}

/* Each demand's sum of the pulls that it meets, weighted by the part of it that meets them. */
static void sum_pulls(const fit *f, double *sums)
{
    const net_routes *r = &f->routes;
    const net_network *n = &f->network;
    const uint32_t *first = r->first_choice.items;
    for (net_id step = r->step_count; step-- > 0;) {
        f->by_step[step] = 0;
        for (uint32_t c = first[step]; c < first[step + 1]; c++)
            f->by_step[step] += (f->pull[r->lanes[r->choices.items[c].lane].arc] +
                                 f->by_step[r->choices.items[c].next]) /
                                (first[step + 1] - first[step]);
    }
    for (net_id i = 0; i < n->demand_count; i++)
        sums[i] = r->entry[i] == NET_NONE
                      ? 0
                      : f->by_step[r->entry[i]] + f->pull[n->arc_count + n->demands[i].from] +
                            f->pull[n->arc_count + n->node_count + n->demands[i].to];
}

/* The sum of the differences, as a part of all that was measured. */
static double misfit(const fit *f, double *scale)
{
    double all = 0;
    double fitted = 0;
    double off = 0;
    load_network(f);
    for (size_t i = 0; i < f->count; i++)
        if (!isnan(f->measured[i])) {
            all += f->measured[i];
            fitted += f->fitted[i];
            off += fabs(f->fitted[i] - f->measured[i]);
        }
    *scale = all / fitted;
    return off / all;
}

/* A node's mass is its total if that is known, or else what its links carry, or the mean of that.
 * Those with a `mass` key divide what they carry by it, since it has no unit. */
static void start_from_gravity(const fit *f)
{
    const net_network *n = &f->network;
    double *masses = f->fitted + n->arc_count;
    memset(masses, 0, 2 * (size_t)n->node_count * sizeof *masses);
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        masses[n->arcs[arc].from] += fmax(0, f->measured[arc]);
        masses[n->node_count + n->arcs[arc].to] += fmax(0, f->measured[arc]);
    }
    double mean = 0;
    double keyed = 0;
    double keyed_load = 0;
    for (net_id i = 0; i < 2 * n->node_count; i++)
        mean += masses[i] / (2 * n->node_count);
    for (net_id i = 0; i < 2 * n->node_count; i++)
        if (n->nodes[i % n->node_count].mass > 0) {
            keyed += n->nodes[i % n->node_count].mass;
            keyed_load += masses[i] > 0 ? masses[i] : mean;
        }
    const double per_mass = keyed_load > 0 ? keyed_load / keyed : 1;
    for (net_id i = 0; i < 2 * n->node_count; i++)
        masses[i] = f->measured[n->arc_count + i] >= 0 ? f->measured[n->arc_count + i]
                    : n->nodes[i % n->node_count].mass >= 0
                        ? n->nodes[i % n->node_count].mass * per_mass
                    : masses[i] > 0 ? masses[i]
                                    : mean;
    for (net_id i = 0; i < n->demand_count; i++)
        f->rates[i] = masses[n->demands[i].from] * masses[n->node_count + n->demands[i].to];
}

static double iterate(const fit *f)
{
    double scale = 1;
    misfit(f, &scale);
    for (size_t i = 0; i < f->count; i++)
        f->pull[i] = !isnan(f->measured[i]);
    sum_pulls(f, f->weights);
    for (net_id i = 0; i < f->network.demand_count; i++)
        f->rates[i] *= f->routes.entry[i] == NET_NONE ? 1 : scale;
    const double rounds =
        fmin(MOST_ROUNDS,
             MOST_WORK / (double)(f->routes.choices.count + 10 * (size_t)f->network.demand_count));
    for (int round = 0; misfit(f, &scale) > 1e-6 && round < rounds; round++) {
        for (size_t i = 0; i < f->count; i++)
            f->pull[i] = f->fitted[i] > 0 && f->measured[i] >= 0
                             ? log(fmax(1e-9, f->measured[i] / f->fitted[i]))
                             : 0;
        sum_pulls(f, f->sums);
        for (net_id i = 0; i < f->network.demand_count; i++)
            f->rates[i] *= f->weights[i] > 0 ? exp(f->sums[i] / f->weights[i]) : 1;
    }
    return misfit(f, &scale);
}

/* Returns how many arcs have a measurement. */
static size_t gather(fit *f, double time, net_totals totals)
{
    const net_network *n = &f->network;
    size_t known = 0;
    f->count = n->arc_count + 2 * (size_t)n->node_count;
    f->measured = NET_NEW(&f->arena, double, 3 * f->count);
    f->rates = NET_NEW(&f->arena, double, 3 * (size_t)n->demand_count);
    f->by_step = NET_NEW(&f->arena, double, f->routes.step_count);
    if (f->arena.failed)
        return 0;
    f->pull = (f->fitted = f->measured + f->count) + f->count;
    f->sums = (f->weights = f->rates + n->demand_count) + n->demand_count;
    for (size_t i = 0; i < f->count; i++)
        f->measured[i] = NAN;
    for (const net_series *s = n->series; s < n->series + n->series_count; s++)
        if (s->arc != NET_NONE)
            known += !isnan(f->measured[s->arc] = value_at(s, time)) ? 1 : 0;
    for (net_id i = 0; totals.sent && i < n->node_count; i++) {
        f->measured[n->arc_count + i] = totals.sent[i];
        f->measured[n->arc_count + n->node_count + i] = totals.received[i];
    }
    for (net_id i = 0; i < n->demand_count; i++)
        f->rates[i] = n->demands[i].rate;
    return known;
}

static net_status write_matrix(const fit *f, double off, size_t known, net_model *model,
                               net_diag *diag)
{
    net_status status = NET_OK;
    size_t unseen = 0;
    for (net_id i = 0; status == NET_OK && i < f->network.demand_count; i++) {
        unseen += f->routes.entry[i] != NET_NONE && f->weights[i] == 0;
        if (f->network.demands[i].rate > 0)
            status = net_scale_demand(model, i, f->rates[i] / f->network.demands[i].rate, diag);
    }
    if (unseen)
        net_warn(diag, NET_NOWHERE, "%zu demand%s cross no measured link, and are only guessed",
                 unseen, net_plural(unseen));
    if (off > 0.05)
        net_warn(diag, NET_NOWHERE,
                 "no matrix gives these loads; check the routing, the weights and the directions");
    return status != NET_OK
               ? status
               : net_add_remark(model, "estimate", diag,
                                "the demands are estimated from the loads of %zu of %u link "
                                "directions, which they meet to %s; single demands may be far off",
                                known, f->network.arc_count, net_format_human(off, NET_RATIO).text);
}

net_status net_estimate_matrix(net_model *model, double time, net_totals totals, net_diag *diag)
{
    const bool has_prior = net_model_count(model, NET_DEMAND) > 0;
    fit f = {0};
    net_status status =
        has_prior ? NET_OK
                  : net_generate_traffic(&(net_traffic_plan){.mass = NET_MASS_EQUAL,
                                                             .target = {NET_TARGET_TOTAL, 1}},
                                         model, diag);
    if (status == NET_OK)
        status = net_network_build(&f.network, model, diag);
    if (status == NET_OK)
        status = net_routes_build(&f.routes, &f.network);
    const size_t known = status == NET_OK ? gather(&f, time, totals) : 0;
    if (status == NET_OK && !known)
        status = f.arena.failed
                     ? NET_NO_MEMORY
                     : net_error(diag, NET_NOWHERE, "no link of the model has a measured load%s",
                                 isnan(time) ? "" : " at that time");
    if (known && !has_prior && !totals.sent)
        net_warn(diag, NET_NOWHERE,
                 "link loads alone do not tell a node's own traffic from its transit, so this "
                 "matrix is a rough guess; give --totals, or older demands");
    if (known && !has_prior)
        start_from_gravity(&f);
    const double off = known ? iterate(&f) : 0;
    if (known)
        status = isnan(off) ? net_error(diag, NET_NOWHERE,
                                        "no traffic was measured on any link that a demand crosses")
                            : write_matrix(&f, off, known, model, diag);
    net_routes_free(&f.routes);
    net_network_free(&f.network);
    net_arena_free(&f.arena);
    return status;
}
