/* By what factor all traffic can grow before a target breaks. */
#include <stdlib.h>

#include "delays.h"
#include "libnet/model/writing.h"

typedef struct limit {
    double factor;
    net_id arc, demand; /* the latter is NET_NONE for the ceiling on utilization */
    const char *failure;
} limit;

/* Failures of links that leave traffic without a path. */
typedef struct cuts {
    const char *first;
    size_t count;
} cuts;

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
                             limit *found, cuts *cut, net_diag *diag)
{
    double *capacities = NET_NEW(&o->arena, double, n->link_count);
    const bool timed = neti_has_delay_targets(n, targets);
    for (net_id i = 0; capacities && i < n->link_count; i++)
        capacities[i] = n->links[i].capacity;
    while (capacities && neti_outages_next(o)) {
        if (o->failure && o->failure->kind != NET_FAIL_NODES &&
            o->cut_off > 1e-9 * o->baseline.unrouted && !cut->count++)
            cut->first = o->failure->name;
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

static void warn_of_limits(neti_results *results, const neti_outages *o, const net_targets *targets,
                           cuts cut)
{
    const net_routes *r = o->baseline.routes;
    const char *unlike = NULL;
    if (cut.count)
        neti_results_warn(results, "cuts",
                          "the loss of \"%s\" cuts traffic off (%zu such failure%s), and the "
                          "targets leave that traffic out; no capacity protects it, only %s",
                          cut.first, cut.count, net_plural(cut.count),
                          o->baseline.pinned_count
                              ? "another link, or a demand without a pinned route"
                              : "another link");
    for (net_id lane = 0; lane < r->lane_count; lane++) {
        const net_link *link = net_arc_link(r->network, r->lanes[lane].arc);
        const bool shared = lane && r->lanes[lane - 1].arc == r->lanes[lane].arc;
        unlike = isfinite(link->buffer) || (shared && link->discipline != NET_FIFO) ? link->name
                                                                                    : unlike;
    }
    if (unlike && neti_has_delay_targets(r->network, targets))
        neti_results_warn(results, "links",
                          "delay targets take links such as \"%s\" as fifo with unlimited buffers",
                          unlike);
}

/* A demand that misses its target in netsolve's results, which know of priorities. */
static net_id solved_late(const net_network *n, const net_targets *targets, const net_model *model)
{
    for (size_t i = 0; i < net_model_count(model, NET_RESULT); i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        const net_method method = net_result_subject(result) == NET_OF_DEMAND
                                      ? net_result_method(result)
                                      : NET_METHOD_COUNT;
        const net_id id = method == NET_METHOD_MG1 || method == NET_METHOD_DECOMPOSITION
                              ? net_model_find(model, NET_DEMAND, result->name)
                              : NET_NONE;
        if (id != NET_NONE && net_result_get(result, NET_KEY_DELAY).value >
                                  (1 + 1e-9) * neti_delay_target(&n->demands[id], targets))
            return id;
    }
    return NET_NONE;
}

static net_status write_headroom(const neti_outages *o, const net_targets *targets, limit found,
                                 cuts cut, net_model *model, net_diag *diag)
{
    const net_network *network = o->baseline.routes->network;
    neti_results results;
    neti_results_open(&results, model, NET_METHOD_HEADROOM, diag);
    const net_digits ceiling = net_format_digits(100 * targets->utilization, 6);
    net_text words = {0};
    net_text_printf(&words, "links at most %s%% full", ceiling.text);
    if (neti_has_delay_targets(network, targets))
        net_text_printf(&words, ", and demands within %s",
                        isinf(targets->delay) ? "their max_delay"
                                              : net_format_human(targets->delay, NET_SECONDS).text);
    net_text_add(&words, o->count ? ", even after a failure" : "");
    warn_of_limits(&results, o, targets, cut);
    const net_id late = found.factor >= 1 ? solved_late(network, targets, model) : NET_NONE;
    if (late != NET_NONE)
        found = (limit){NAN, NET_NONE, late, NULL};
    neti_result_start(&results, NET_OF_NETWORK, "all");
    neti_result_text(&results, NET_KEY_TEXT, words.failed ? "?" : words.data);
    neti_result_number(&results, NET_KEY_HEADROOM, found.factor);
    if (found.arc != NET_NONE)
        neti_result_text(&results, NET_KEY_BOTTLENECK, net_arc_link(network, found.arc)->name);
    if (found.demand != NET_NONE)
        neti_result_text(&results, NET_KEY_DEMAND, network->demands[found.demand].name);
    if (found.failure)
        neti_result_text(&results, NET_KEY_WORST_FAILURE, found.failure);
    const net_status status =
        net_worse(neti_results_close(&results), words.failed ? NET_NO_MEMORY : NET_OK);
    net_text_free(&words);
    return status;
}

net_status net_report_headroom(const net_network *network, const net_targets *targets,
                               net_model *model, net_diag *diag)
{
    net_routes routes;
    neti_outages o = {0};
    limit found = {INFINITY, NET_NONE, NET_NONE, NULL};
    cuts cut = {0};
    if (!net_has_messages(network))
        return net_error(diag, NET_NOWHERE,
                         "headroom is for demands on links, and the model has none; a chain's is "
                         "its max_throughput");
    net_status status = net_routes_build(&routes, network);
    if (status == NET_OK)
        status = neti_outages_open(&o, &routes, targets->failures)
                     ? find_limit(network, &o, targets, &found, &cut, diag)
                     : NET_NO_MEMORY;
    if (status == NET_OK)
        status = write_headroom(&o, targets, found, cut, model, diag);
    neti_outages_close(&o);
    net_routes_free(&routes);
    return status;
}
