/* The bandwidth that bursty sources need in circuits and in ATM cells. A link's traffic of a type
 * comes from as many sources as it takes to make its mean, each at its peak for a part of the time
 * and otherwise at its sustained rate. */
#include <string.h>
#include <trunkline/block.h>

#include "libnet/model/writing.h"

#define CELL_BITS (53.0 * 8)

typedef struct need {
    double load, circuits, cells, effective;
} need;

typedef struct sizing {
    const net_routes *routes;
    const net_network *n;
    double *arrivals; /* by lane */
    double *sources;  /* by class, on the arc in hand */
    double mix;       /* the sum of the weights */
    double cell_loss;
} sizing;

static double mean_rate(const net_class *c)
{
    return c->burst * c->peak + (1 - c->burst) * c->sustained;
}

/* With X the rate of all sources in cells and m its mean, (x - C)+ <= exp(s (x - C)) / (e s) bounds
 * the part that a link of rate C loses without a buffer. This is the C for which that meets the
 * target. */
static double bound_at(const sizing *z, double s, double mean)
{
    double cumulant = 0;
    for (net_id i = 0; i < z->n->class_count; i++) {
        const net_class *c = &z->n->classes[i];
        const double scaled = s * CELL_BITS / c->payload;
        if (z->sources[i] > 0)
            cumulant +=
                z->sources[i] * (scaled * c->peak +
                                 log1p((1 - c->burst) * expm1(scaled * (c->sustained - c->peak))));
    }
    return (cumulant - 1 - log(s * z->cell_loss * mean)) / s;
}

/* Every s gives a bound, so the search for the least need not be fine. */
static double effective_bandwidth(const sizing *z, double mean, double peak)
{
    double least = peak;
    double centre = -log(mean);
    for (int round = 0; round < 4; round++) {
        const double from = centre;
        for (int k = -12; k <= 12; k++) {
            const double at = from + k * 2 / pow(10, round);
            const double bound = bound_at(z, exp(at), mean);
            centre = bound < least ? at : centre;
            least = fmin(least, bound);
        }
    }
    return fmax(least, mean);
}

static need size_arc(const sizing *z, net_id arc)
{
    const net_network *n = z->n;
    need sum = {0};
    double mixed = 0;
    double peak = 0;
    memset(z->sources, 0, n->class_count * sizeof *z->sources);
    for (net_id lane = z->routes->first_lane[arc]; lane < z->routes->first_lane[arc + 1]; lane++) {
        const net_id id = z->routes->lanes[lane].class_id;
        *(n->classes[id].peak > 0 ? &z->sources[id] : &mixed) +=
            z->arrivals[lane] * n->classes[id].size.mean;
    }
    for (net_id i = 0; i < n->class_count; i++) {
        const net_class *c = &n->classes[i];
        const double load = z->sources[i] + (c->mix > 0 ? mixed * c->mix / z->mix : 0);
        if (load == 0)
            continue;
        z->sources[i] = load / mean_rate(c);
        sum.load += load;
        sum.circuits += z->sources[i] * c->peak;
        sum.cells += load * CELL_BITS / c->payload;
        peak += z->sources[i] * c->peak * CELL_BITS / c->payload;
    }
    sum.effective = sum.load > 0 ? effective_bandwidth(z, sum.cells, peak) : 0;
    return sum;
}

static void add_need(need *sum, need more)
{
    *sum = (need){sum->load + more.load, sum->circuits + more.circuits, sum->cells + more.cells,
                  sum->effective + more.effective};
}

static void write_need(neti_results *results, need x)
{
    neti_result_number(results, NET_KEY_LOAD, x.load);
    neti_result_number(results, NET_KEY_CIRCUIT_BANDWIDTH, x.circuits);
    neti_result_number(results, NET_KEY_CELL_BANDWIDTH, x.cells);
    neti_result_number(results, NET_KEY_EFFECTIVE_BANDWIDTH, x.effective);
    neti_result_number(results, NET_KEY_SAVING, 1 - x.cells / x.circuits);
    neti_result_number(results, NET_KEY_EFFECTIVE_SAVING, 1 - x.effective / x.circuits);
}

/* A link's own result, which has no `from`, is the sum of its directions. */
static void write_links(neti_results *results, const sizing *z)
{
    need all = {0};
    for (const net_link *link = z->n->links; link < z->n->links + z->n->link_count; link++) {
        need both = {0};
        for (net_id arc = link->first_arc; arc < link->first_arc + link->arc_count; arc++) {
            const need one = size_arc(z, arc);
            neti_result_start_arc(results, z->n, arc);
            write_need(results, one);
            add_need(&both, one);
        }
        neti_result_start(results, NET_OF_LINK, link->name);
        write_need(results, both);
        add_need(&all, both);
    }
    neti_result_start_routed(results, z->routes);
    write_need(results, all);
    neti_result_number(results, NET_KEY_LOSS, z->cell_loss);
}

net_status net_report_bandwidth(const net_routes *routes, double cell_loss, net_model *model,
                                net_diag *diag)
{
    const net_network *n = routes->network;
    net_arena arena = {0};
    sizing z = {routes,
                n,
                NET_NEW(&arena, double, routes->lane_count),
                NET_NEW(&arena, double, n->class_count),
                0,
                cell_loss};
    net_status status = arena.failed ? NET_NO_MEMORY : net_routes_flow(routes, NULL, z.arrivals);
    for (net_id i = 0; i < n->class_count; i++)
        z.mix += n->classes[i].mix;
    for (net_id i = 0; status == NET_OK && z.mix == 0 && i < n->demand_count; i++)
        if (n->demands[i].rate > 0 && !(n->classes[n->demands[i].class_id].peak > 0))
            status =
                net_record_error(diag, net_model_record(model, NET_DEMAND, i), NET_KEY_CLASS,
                                 "its class has no peak, and no class has a mix to divide it by");
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_BANDWIDTH, diag);
        neti_results_warn_ignored(&results, ~(unsigned)NETI_FEATURES_OF_TIME);
        write_links(&results, &z);
        status = neti_results_close(&results);
    }
    net_arena_free(&arena);
    return status;
}
