/* The fluid engine, from its plan to its results. */
#include "fluid.h"
#include "libnet/model/writing.h"
#include "libnet/routing/checks.h"

#define STEADY_DURATION 3600.0 /* of a model in which nothing changes */

/* A hundredth of the shortest mean burst or pause, and a ten-thousandth of the run. */
static double usual_resolution(const net_network *n, double duration)
{
    double resolution = duration > 0 ? duration / 1e4 : HUGE_VAL;
    for (const net_demand *d = n->demands; d < n->demands + n->demand_count; d++)
        if (d->source)
            resolution = fmin(resolution, fmin(d->source->on, d->source->off) / 100);
    return resolution;
}

/* The time for the bursts to be forgotten at the fullest link, and to cross the network. */
static net_status find_settling(const neti_mesh *m, double *settling)
{
    const net_network *n = m->n;
    net_arena arena = {0};
    net_flow *loads = NET_NEW(&arena, net_flow, n->arc_count);
    const net_status status =
        loads ? net_routes_loads(&m->volumes.timeline.routes, loads) : NET_NO_MEMORY;
    double slowest = 1;
    double delay = 0;
    for (net_id arc = 0; status == NET_OK && arc < n->arc_count; arc++) {
        const double idle = 1 - loads[arc].bits / net_arc_rate(n, arc);
        if (idle > 0 && isinf(net_arc_link(n, arc)->buffer))
            slowest = fmax(slowest, fmin(400, 1 / (idle * idle)));
        delay = fmax(delay, net_arc_link(n, arc)->delay);
    }
    *settling = NETI_RELAXATIONS * (neti_longest_burst(n) * slowest + delay * sqrt(n->node_count));
    net_arena_free(&arena);
    return status;
}

static net_status plan(neti_mesh *m, const net_network *n, net_run_options *run, net_diag *diag)
{
    net_status status = neti_timeline_make(&m->volumes.timeline, n);
    if (status == NET_OK)
        status = neti_check_capacities(&m->volumes.timeline.routes, diag);
    if (status == NET_OK)
        status = neti_fit_options(run, n, diag);
    if (status == NET_OK && !net_has_bursts(n))
        status = neti_without_chance(run, STEADY_DURATION, diag);
    if (status != NET_OK)
        return status;
    if (!net_has_bursts(n) && isnan(run->warmup))
        run->warmup = run->duration / 2;
    m->volumes.steady = !m->volumes.timeline.transient && run->warmup != 0;
    m->volumes.resolution =
        run->resolution >= 0 ? run->resolution : usual_resolution(n, run->duration);
    if (m->volumes.resolution > 0 && m->volumes.resolution < 1e-12 * run->duration)
        return net_error(diag, NET_NOWHERE,
                         "the resolution is too fine for the clock of so long a run");
    if (!neti_mesh_make(m))
        return m->strands.count < NETI_MOST_STRANDS
                   ? NET_NO_MEMORY
                   : net_give_up(diag, "the demands' routes have too many hops in all for the "
                                       "fluid engine; use --engine dynamics");
    m->volumes.control.event_rate = fmax(m->changes, 1 / run->duration);
    return NET_OK;
}

net_status net_simulate_fluid(const net_network *network, const net_run_options *options,
                              net_model *model, net_diag *diag)
{
    net_run_options run = *options;
    double settling = 0;
    neti_engine engine = neti_fluid_engine();
    neti_volumes_equip(&engine);
    neti_mesh m = {.volumes = {{&run, &engine, .settling = &settling, .settling_count = 1},
                               .method = NET_METHOD_FLUID}};
    net_status status = plan(&m, network, &run, diag);
    if (status == NET_OK && m.volumes.steady)
        status = find_settling(&m, &settling);
    if (status == NET_OK && m.strands.count)
        status = neti_control_run(&m.volumes.control, diag);
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_FLUID, diag);
        neti_results_warn_ignored(&results,
                                  NETI_OTHER_PARTS | NET_FEATURE_SOURCES | NET_FEATURE_EVENTS);
        neti_write_volumes(&results, &m.volumes);
        status = neti_results_close(&results);
    }
    neti_control_free(&m.volumes.control);
    neti_timeline_free(&m.volumes.timeline);
    neti_mesh_free(&m);
    return status;
}
