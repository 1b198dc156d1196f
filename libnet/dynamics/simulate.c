/* The dynamics engine for a network, from its plan to its results. */
#include "levels.h"
#include "libnet/model/writing.h"
#include "libnet/routing/checks.h"

#define USUAL_STEPS 1000
#define STEPS_IN_CHANGE 20 /* in an event or a burst */
#define USUAL_DURATION 100.0
#define LEVELS_APART 2e5 /* up to this many, each demand is a commodity */
#define MOST_LEVELS 1e8
#define MOST_UNASKED_WORK 3e10

/* Short enough that no node fills, and no control acts, within one. With windows, a hop takes about
 * as long as a message would. */
static double longest_step(const net_network *n)
{
    double step = n->update > 0 ? n->update : HUGE_VAL;
    for (net_id i = 0; i < n->node_count; i++) {
        const net_node *node = &n->nodes[i];
        double capacity = 0;
        for (uint32_t k = n->arcs_out.start[i]; k < n->arcs_out.start[i + 1]; k++)
            capacity += fmax(0, net_arc_rate(n, n->arcs_out.items[k]));
        step = fmin(step, fmin(node->buffers, fmin(node->input_limit, node->choke)) *
                              n->message_size / capacity / 2);
        step = fmin(step, node->choke_delay > 0 ? node->choke_delay : HUGE_VAL);
    }
    for (const net_demand *d = n->demands; d < n->demands + n->demand_count; d++)
        for (uint32_t k = n->arcs_out.start[d->from];
             isfinite(d->window) && k < n->arcs_out.start[d->from + 1]; k++)
            step = fmin(step,
                        n->classes[d->class_id].size.mean / net_arc_rate(n, n->arcs_out.items[k]));
    for (const net_event *e = n->events; e < n->events + n->event_count; e++)
        step = fmin(step, fmin(e->until - e->at, n->reconverge > 0 ? n->reconverge : HUGE_VAL) /
                              STEPS_IN_CHANGE);
    for (const net_demand *d = n->demands; d < n->demands + n->demand_count; d++)
        if (d->source)
            step = fmin(step, fmin(d->source->stop - d->source->start,
                                   fmin(d->source->on, d->source->off)) /
                                  STEPS_IN_CHANGE);
    return step;
}

static bool sends(const neti_level_plan *p, net_id demand)
{
    return p->volumes.timeline.routes.entry[demand] != NET_NONE && p->n->demands[demand].rate > 0;
}

static bool list_commodities(neti_level_plan *p)
{
    const net_network *n = p->n;
    const bool apart = (double)n->demand_count * n->arc_count <= LEVELS_APART;
    bool *pooled = NET_NEW(&p->arena, bool, n->demand_count);
    net_groups to;
    p->volumes.pooled = pooled;
    p->commodities = NET_NEW(&p->arena, neti_commodity, n->demand_count);
    p->commodity_of = NET_NEW(&p->arena, net_id, n->demand_count);
    p->first_to = NET_NEW(&p->arena, size_t, (size_t)n->node_count + 1);
    for (net_id i = 0; !p->arena.failed && i < n->demand_count; i++)
        p->commodity_of[i] = sends(p, i) ? n->demands[i].to : NET_NONE;
    if (p->arena.failed ||
        !net_groups_build(&to, p->commodity_of, n->demand_count, n->node_count, &p->arena))
        return false;
    for (net_id node = 0; node < n->node_count; node++) {
        net_id pool = NET_NONE;
        for (const net_id *i = to.items + to.start[node]; i < to.items + to.start[node + 1]; i++) {
            pooled[*i] = !apart && !n->demands[*i].route && isinf(n->demands[*i].window);
            p->commodity_of[*i] = pooled[*i] && pool != NET_NONE ? pool : (net_id)p->count;
            pool = pooled[*i] ? p->commodity_of[*i] : pool;
            if (p->commodity_of[*i] == p->count)
                p->commodities[p->count++] =
                    (neti_commodity){node, pooled[*i] ? n->demand_count : *i};
        }
        p->first_to[node + 1] = p->count;
    }
    return true;
}

static net_status check_model(const neti_level_plan *p, net_diag *diag)
{
    const net_network *n = p->n;
    for (net_id i = 0; i < n->demand_count; i++) {
        const net_demand *d = &n->demands[i];
        const net_record *record = net_model_record(n->model, NET_DEMAND, i);
        if (d->owner != i || isfinite(d->local_tokens))
            return net_record_error(diag, record, NET_KEY_COUNT,
                                    "the dynamics engine takes no shares or local_tokens");
        for (uint32_t a = 0; d->route && a < d->route_length; a++)
            for (uint32_t b = 0; b <= a; b++)
                if (n->arcs[d->route[a]].to == n->arcs[d->route[b]].from)
                    return net_record_error(
                        diag, record, NET_KEY_ROUTE,
                        "the dynamics engine takes no route that passes a node twice");
    }
    for (net_id i = 0; n->update > 0 && i < n->link_count; i++)
        if (isnan(n->links[i].capacity))
            return net_record_error(diag, net_model_record(n->model, NET_LINK, i), NET_KEY_COUNT,
                                    "adaptive routing needs its capacity");
    return neti_check_capacities(&p->volumes.timeline.routes, diag);
}

static net_status plan_time(neti_level_plan *p, net_run_options *run, net_diag *diag)
{
    const net_network *n = p->n;
    if (run->intervals != NET_REPLICATIONS)
        return net_error(diag, NET_NOWHERE,
                         "the dynamics engine takes its intervals from replications only");
    run->duration = run->duration > 0 ? run->duration : n->duration;
    net_status status = neti_fit_options(run, n, diag);
    if (!(run->duration > 0))
        run->duration = n->time_step > 0 ? USUAL_STEPS * n->time_step : USUAL_DURATION;
    if (status == NET_OK && !net_has_bursts(n))
        status = neti_without_chance(run, run->duration, diag);
    const double steps =
        n->time_step > 0
            ? fmax(1, round(run->duration / n->time_step))
            : USUAL_STEPS * ceil(fmax(1, run->duration / longest_step(n) / USUAL_STEPS - 1e-9));
    p->step = p->volumes.resolution = p->volumes.control.time_step =
        n->time_step > 0 ? n->time_step : run->duration / steps;
    run->duration = n->time_step > 0 ? steps * p->step : run->duration;
    run->warmup = p->step * round(fmax(0, run->warmup) / p->step);
    p->volumes.control.event_rate = n->arc_count / p->step;
    const double levels = (double)p->count * n->arc_count;
    if (status == NET_OK && levels > MOST_LEVELS)
        return net_give_up(diag,
                           "the network would need %s levels; use fewer windows and pinned routes",
                           net_format_human(levels, NET_PLAIN).text);
    if (status == NET_OK && !(n->time_step > 0) &&
        steps * (levels + 100.0 * n->arc_count) > MOST_UNASKED_WORK)
        return net_give_up(
            diag,
            "the buffers, windows and events call for %s steps of %s; shorten --duration, "
            "or give the step in a dynamics record",
            net_format_human(steps, NET_PLAIN).text, net_format_human(p->step, NET_SECONDS).text);
    return status;
}

static void warn(neti_results *results, const neti_level_plan *p)
{
    const net_network *n = p->n;
    const char *far = NULL;
    const char *ordered = NULL;
    bool acks = false;
    for (const net_link *link = n->links; link < n->links + n->link_count; link++) {
        far = link->delay > p->step ? link->name : far;
        ordered = link->discipline != NET_FIFO ? link->name : ordered;
    }
    for (net_id i = 0; i < n->class_count; i++)
        acks |= n->classes[i].ack > 0;
    neti_results_warn_ignored(results,
                              NETI_OTHER_PARTS | NET_FEATURE_FLOW_CONTROL | NETI_FEATURES_OF_TIME);
    if (p->step > 2 * longest_step(n))
        neti_results_warn(
            results, "step",
            "the step of %s may itself hold traffic back, or hide a control or an event; try %s",
            net_format_human(p->step, NET_SECONDS).text,
            net_format_human(longest_step(n), NET_SECONDS).text);
    if (far)
        neti_results_warn(results, "propagation",
                          "every hop takes one step, even over link \"%s\", whose delay is longer; "
                          "it counts only in the delays reported",
                          far);
    if (ordered || acks)
        neti_results_warn(results, "order",
                          "these results ignore acknowledgements, and serve every link as fifo");
}

net_status net_simulate_dynamics(const net_network *network, const net_run_options *options,
                                 net_model *model, net_diag *diag)
{
    net_run_options run = *options;
    neti_engine engine = neti_levels_engine();
    neti_volumes_equip(&engine);
    neti_level_plan p = {
        .volumes = {{.options = &run, .engine = &engine}, .method = NET_METHOD_DYNAMICS},
        .n = network};
    net_status status = neti_timeline_make(&p.volumes.timeline, network);
    if (status == NET_OK)
        status = list_commodities(&p) ? check_model(&p, diag) : NET_NO_MEMORY;
    if (status == NET_OK)
        status = plan_time(&p, &run, diag);
    if (status == NET_OK && p.count)
        status = neti_control_run(&p.volumes.control, diag);
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_DYNAMICS, diag);
        warn(&results, &p);
        neti_write_volumes(&results, &p.volumes);
        status = neti_results_close(&results);
    }
    neti_control_free(&p.volumes.control);
    neti_timeline_free(&p.volumes.timeline);
    net_arena_free(&p.arena);
    return status;
}
