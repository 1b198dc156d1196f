/* By what factor all traffic can grow before a target breaks. */
#include <stdlib.h>

#include "delays.h"
#include "libnet/model/writing.h"

typedef struct limit {
    double factor;
    net_id arc, demand; /* the latter is NET_NONE for the ceiling on utilization */
    const char *failure;
} limit;

static net_id late_demand(const neti_delays *d, const net_targets *targets,
                          const double *capacities, double growth)
{
    neti_find_delays(d, capacities, growth);
    for (net_id i = 0; i < d->network.demand_count; i++)
        if (d->routes.entry[i] != NET_NONE &&
            d->by_step[d->routes.entry[i]] > neti_delay_target(&d->network.demands[i], targets))
            return i;
    return NET_NONE;
}

/* The link to blame for a late demand is the fullest that it crosses. */
static bool limit_by_delay(const net_network *n, const neti_outages *o, const net_targets *targets,
                           const double *capacities, limit *found)
{
    neti_delays d;
    neti_crossings crossings = {0};
    bool ok = neti_delays_open(&d, n, o);
    if (ok && late_demand(&d, targets, capacities, found->factor) != NET_NONE) {
        double low = 0;
        double high = found->factor;
        for (int i = 0; i < 45; i++)
            *(late_demand(&d, targets, capacities, (low + high) / 2) == NET_NONE ? &low : &high) =
                (low + high) / 2;
        *found = (limit){low, found->arc, late_demand(&d, targets, capacities, high),
                         o->failure ? o->failure->name : NULL};
        ok = neti_list_crossings(&d, found->demand, &crossings);
    }
    double fullest = 0;
    for (const neti_crossing *c = crossings.items; c < NET_END(crossings); c++)
        if (net_utilization(net_arc_link(n, c->arc), o->now.loads[c->arc]) > fullest)
            fullest = net_utilization(net_arc_link(n, found->arc = c->arc), o->now.loads[c->arc]);
    free(crossings.items);
    neti_delays_close(&d);
    return ok;
}

static net_status find_limit(const net_network *n, neti_outages *o, const net_targets *targets,
                             limit *found, net_diag *diag)
{
    double *capacities = NET_NEW(&o->arena, double, n->link_count);
    const bool timed = neti_has_delay_targets(n, targets);
    for (net_id i = 0; capacities && i < n->link_count; i++)
        capacities[i] = n->links[i].capacity;
    while (capacities && neti_outages_next(o)) {
        for (net_id arc = 0; arc < n->arc_count; arc++) {
            const double factor =
                targets->utilization / net_utilization(net_arc_link(n, arc), o->now.loads[arc]);
            if (isnan(factor) && o->now.loads[arc].bits > 0)
                return net_record_error(diag,
                                        net_model_record(n->model, NET_LINK, n->arcs[arc].link),
                                        NET_KEY_COUNT, "it carries traffic, and has no capacity");
            if (factor < found->factor * (1 - 1e-12))
                *found = (limit){factor, arc, NET_NONE, o->failure ? o->failure->name : NULL};
        }
        if (timed && isfinite(found->factor) && !limit_by_delay(n, o, targets, capacities, found))
            return NET_NO_MEMORY;
    }
    return capacities ? NET_OK : NET_NO_MEMORY;
}

net_status net_report_headroom(const net_network *network, const net_targets *targets,
                               net_model *model, net_diag *diag)
{
    net_routes routes;
    neti_outages o = {0};
    limit found = {INFINITY, NET_NONE, NET_NONE, NULL};
    net_status status = net_routes_build(&routes, network);
    if (status == NET_OK)
        status = neti_outages_open(&o, &routes, targets->failures)
                     ? find_limit(network, &o, targets, &found, diag)
                     : NET_NO_MEMORY;
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_HEADROOM, diag);
        neti_result_start(&results, NET_OF_NETWORK, "all");
        neti_result_number(&results, NET_KEY_HEADROOM, found.factor);
        if (found.arc != NET_NONE)
            neti_result_text(&results, NET_KEY_BOTTLENECK, net_arc_link(network, found.arc)->name);
        if (found.demand != NET_NONE)
            neti_result_text(&results, NET_KEY_DEMAND, network->demands[found.demand].name);
        if (found.failure)
            neti_result_text(&results, NET_KEY_WORST_FAILURE, found.failure);
        status = neti_results_close(&results);
    }
    neti_outages_close(&o);
    net_routes_free(&routes);
    return status;
}
