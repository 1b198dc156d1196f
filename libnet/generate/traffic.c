/* Gravity traffic, and the measures of traffic that a target is set in. */
#include <trunkline/generate.h>
#include <trunkline/routing.h>
#include <trunkline/topology.h>

#define MOST_DEMANDS 2.5e7

/* Each arc's utilization under the network's demands; NULL when memory runs out. */
static double *utilizations(const net_network *n, net_arena *arena)
{
    net_routes routes;
    net_flow *loads = NET_NEW(arena, net_flow, n->arc_count);
    double *utilization = NET_NEW(arena, double, n->arc_count);
    const bool ok = net_routes_build(&routes, n) == NET_OK && loads && utilization &&
                    net_routes_loads(&routes, loads) == NET_OK;
    for (net_id arc = 0; ok && arc < n->arc_count; arc++)
        utilization[arc] = net_utilization(net_arc_link(n, arc), loads[arc]);
    net_routes_free(&routes);
    return ok ? utilization : NULL;
}

static double attached(const net_network *n, net_id node, bool by_capacity)
{
    double sum = 0;
    for (uint32_t i = n->arcs_out.start[node]; i < n->arcs_out.start[node + 1]; i++)
        if (net_arc_works(n, n->arcs_out.items[i]))
            sum += by_capacity ? net_arc_link(n, n->arcs_out.items[i])->capacity : 1;
    return sum;
}

/* A random mass is exponential, and is drawn from the node's name so that adding or dropping other
 * nodes leaves it alone. */
static double node_mass(const net_network *n, net_id id, const net_traffic_plan *plan)
{
    const net_node *node = &n->nodes[id];
    if (plan->mass == NET_MASS_EQUAL)
        return node->mass != 0;
    if (!isnan(node->mass))
        return node->mass;
    if (plan->mass != NET_MASS_RANDOM)
        return attached(n, id, plan->mass == NET_MASS_CAPACITY);
    net_random random = net_random_stream(plan->seed, 0, node->name);
    return net_random_exponential(&random);
}

/* Makes `made` a view of `n` with gravity demands of arbitrary total in place of its own. */
static net_status draft_demands(const net_network *n, const net_traffic_plan *plan, net_id class_id,
                                net_network *made, net_arena *arena, net_diag *diag)
{
    double *mass = NET_NEW(arena, double, n->node_count);
    uint32_t *hops = NET_NEW(arena, uint32_t, n->node_count);
    net_id *reached = NET_NEW(arena, net_id, n->node_count);
    size_t senders = 0;
    for (net_id i = 0; mass && i < n->node_count; i++) {
        mass[i] = node_mass(n, i, plan);
        if (isnan(mass[i]))
            return net_error(diag, NET_NOWHERE, "node \"%s\" has a link without a capacity",
                             n->nodes[i].name);
        senders += mass[i] > 0;
    }
    if ((double)senders * (double)senders > MOST_DEMANDS)
        return net_error(diag, NET_NOWHERE,
                         "%zu nodes would need over %s demands; give transit nodes mass=0", senders,
                         net_format_human(MOST_DEMANDS, NET_PLAIN).text);
    *made = *n;
    made->demands = NET_NEW(arena, net_demand, senders * senders);
    made->demand_count = 0;
    if (arena->failed)
        return NET_NO_MEMORY;
    for (net_id from = 0; from < n->node_count; from++) {
        if (mass[from] == 0)
            continue;
        net_hops_from(n, from, NET_FORWARDS, hops, reached);
        for (net_id to = 0; to < n->node_count; to++) {
            const double rate = mass[from] * mass[to];
            if (to != from && hops[to] != NET_NONE && rate > 0)
                made->demands[made->demand_count++] =
                    (net_demand){.from = from,
                                 .to = to,
                                 .class_id = class_id,
                                 .rate = rate,
                                 .arrivals = rate / n->classes[class_id].size.mean};
        }
    }
    return made->demand_count
               ? NET_OK
               : net_error(diag, NET_NOWHERE, "there are no two connected nodes to send between");
}

static double total_rate(const net_network *n)
{
    double total = 0;
    for (net_id i = 0; i < n->demand_count; i++)
        total += n->demands[i].rate;
    return total;
}

/* The largest multiple of the new traffic that fits, beside the old, under the peak. */
static net_status fit_under_peak(const net_network *old, const net_network *made, double peak,
                                 double *factor, net_arena *arena, net_diag *diag)
{
    const double *before = utilizations(old, arena);
    const double *added = utilizations(made, arena);
    if (!before || !added)
        return NET_NO_MEMORY;
    *factor = INFINITY;
    for (net_id arc = 0; arc < old->arc_count; arc++) {
        if (before[arc] >= peak)
            return net_error(diag, NET_NOWHERE, "link \"%s\" is at %s before any traffic is added",
                             net_arc_link(old, arc)->name,
                             net_format_human(before[arc], NET_RATIO).text);
        if (added[arc] > 0)
            *factor = fmin(*factor, (peak - before[arc]) / added[arc]);
    }
    return isfinite(*factor)
               ? NET_OK
               : net_error(diag, NET_NOWHERE, "a peak utilization needs links with a capacity");
}

static net_status add_demands(const net_network *made, const char *class_name, double factor,
                              net_model *model, net_diag *diag)
{
    net_text name = {0};
    net_status status = NET_OK;
    for (net_id i = 0; status == NET_OK && i < made->demand_count; i++) {
        const char *from = made->nodes[made->demands[i].from].name;
        const char *to = made->nodes[made->demands[i].to].name;
        net_text_truncate(&name, 0);
        net_text_printf(&name, "%s>%s", from, to);
        net_model_unused_name(model, NET_DEMAND, &name);
        net_draft draft;
        net_draft_start(&draft, NET_DEMAND, net_text_string(&name), NET_NOWHERE);
        net_draft_text(&draft, NET_KEY_FROM, from);
        net_draft_text(&draft, NET_KEY_TO, to);
        if (class_name)
            net_draft_text(&draft, NET_KEY_CLASS, class_name);
        const net_digits rate = net_format_digits(factor * made->demands[i].rate, 15);
        net_draft_text(&draft, NET_KEY_RATE, rate.text);
        status = name.failed ? NET_NO_MEMORY : net_model_apply(model, NET_ADD, &draft.record, diag);
    }
    net_text_free(&name);
    return status;
}

net_status net_generate_traffic(const net_traffic_plan *plan, net_model *model, net_diag *diag)
{
    net_network network;
    net_network made = {0};
    net_arena arena = {0};
    net_status status = net_network_build(&network, model, diag);
    const net_id class_id = plan->class_name ? net_model_find(model, NET_CLASS, plan->class_name)
                                             : network.default_class;
    if (status == NET_OK && class_id == NET_NONE)
        status = net_error(diag, NET_NOWHERE, "unknown class \"%s\"%s", plan->class_name,
                           net_model_hint(model, NET_CLASS, plan->class_name).text);
    if (status == NET_OK)
        status = draft_demands(&network, plan, class_id, &made, &arena, diag);
    double factor = plan->target.value / total_rate(&made);
    if (status == NET_OK && plan->target.kind == NET_TARGET_PEAK)
        status = fit_under_peak(&network, &made, plan->target.value, &factor, &arena, diag);
    if (status == NET_OK)
        status = add_demands(&made, plan->class_name, factor, model, diag);
    net_arena_free(&arena);
    net_network_free(&network);
    return status;
}

net_status net_measure_traffic(const net_model *model, net_target_kind kind, double *measure,
                               net_diag *diag)
{
    net_network network;
    net_arena arena = {0};
    net_status status = net_network_build(&network, model, diag);
    *measure = kind == NET_TARGET_FACTOR;
    if (status == NET_OK && kind == NET_TARGET_TOTAL)
        *measure = total_rate(&network);
    if (status == NET_OK && kind == NET_TARGET_PEAK) {
        const double *utilization = utilizations(&network, &arena);
        for (net_id arc = 0; utilization && arc < network.arc_count; arc++)
            *measure = fmax(*measure, utilization[arc]);
        status = utilization ? NET_OK : NET_NO_MEMORY;
    }
    net_arena_free(&arena);
    net_network_free(&network);
    return status;
}
