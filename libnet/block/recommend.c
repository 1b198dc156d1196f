/* Searches for the best window and the best input limit, each with the rest of the model as it is.
 */
#include <string.h>

#include "climb.h"
#include "flow.h"
#include "libnet/model/writing.h"

enum { MOST_WINDOW = 2000 };
#define SLACK 1e-3

typedef struct search {
    neti_climb climb;
    net_key key;
    const net_block_options *options;
    net_network network; /* with demands and nodes of its own */
    net_routes routes;
    neti_results *results;
    bool safe; /* some setting that works cannot deadlock, so those that can are passed over */
} search;

static void apply(search *s, double setting)
{
    net_network *n = &s->network;
    for (net_id i = 0; s->key == NET_KEY_WINDOW && i < n->demand_count; i++)
        n->demands[i].window = setting;
    for (net_id i = 0; s->key == NET_KEY_INPUT_LIMIT && i < n->node_count; i++)
        if (isfinite(n->nodes[i].buffers))
            n->nodes[i].input_limit = setting;
}

static void write_trial(search *s, const neti_flow *flow, neti_trial *trial)
{
    const neti_flow_totals all = neti_flow_sum(flow);
    const double power = all.throughput * all.throughput / (all.inside + all.outside);
    net_text cycle = {0};
    neti_find_deadlock(flow, &cycle);
    const net_digits setting = net_format_result((double)trial->setting);
    neti_result_start(s->results, NET_OF_SETTING, net_key_name(s->key));
    neti_result_text(s->results, NET_KEY_FROM, setting.text);
    neti_result_number(s->results, NET_KEY_THROUGHPUT, all.throughput);
    neti_result_number(s->results, NET_KEY_DELAY, all.inside / all.throughput);
    neti_result_number(s->results, NET_KEY_ADMISSION_DELAY,
                       all.outside > 0 ? all.outside / all.throughput : (double)NAN);
    neti_result_number(s->results, NET_KEY_BLOCKING, all.refused / all.offered);
    neti_result_number(s->results, NET_KEY_POWER, power);
    neti_result_flag(s->results, NET_KEY_DEADLOCK_RISK, cycle.length > 0);
    if (cycle.failed)
        s->results->status = NET_NO_MEMORY;
    neti_results_close(s->results);
    if (isfinite(all.outside) && !(s->safe && cycle.length))
        trial->score = s->key == NET_KEY_WINDOW ? power : all.throughput;
    s->safe |= isfinite(all.outside) && !cycle.length;
    /* While waiting messages pile up, a higher setting helps only if it carries more. */
    if (isinf(all.outside))
        trial->score = all.throughput / all.offered - 2;
    net_text_free(&cycle);
}

static net_status score(neti_climb *climb, neti_trial *trial)
{
    search *s = (search *)climb;
    net_diag unheard = {0};
    neti_flow flow;
    apply(s, (double)trial->setting);
    const bool first = trial->setting == climb->lowest;
    net_status status =
        neti_flow_build(&flow, &s->routes, s->options, first ? s->results->diag : &unheard);
    /* One method for all, or a change of method would pass for an effect of the setting. */
    if (flow.options.method == NET_METHOD_COUNT && flow.closed.jobs)
        flow.options.method = NET_METHOD_FLOW_AGGREGATE;
    if (status == NET_OK && (status = neti_flow_solve(&flow, &unheard)) == NET_OK)
        write_trial(s, &flow, trial);
    net_arena_free(&flow.arena);
    net_diag_clear(&unheard);
    return status == NET_NO_MEMORY || (status == NET_INVALID && first) ? status : NET_OK;
}

/* Sets `best` to NaN if no setting works. */
static net_status find_best(search *s, const net_routes *routes, double *best)
{
    const net_network *n = routes->network;
    net_arena arena = {0};
    s->network = *n;
    s->network.demands = NET_NEW(&arena, net_demand, n->demand_count);
    s->network.nodes = NET_NEW(&arena, net_node, n->node_count);
    s->routes = *routes;
    s->routes.network = &s->network;
    neti_trial found = {0, -1};
    net_status status = NET_NO_MEMORY;
    if (!arena.failed) {
        memcpy(s->network.demands, n->demands, n->demand_count * sizeof *n->demands);
        memcpy(s->network.nodes, n->nodes, n->node_count * sizeof *n->nodes);
        status = neti_climb_run(&s->climb, &found);
    }
    net_arena_free(&arena);
    *best = found.score > 0 ? (double)found.setting : (double)NAN;
    const char *name = net_key_name(s->key);
    if (status == NET_OK && isnan(*best))
        neti_results_warn(s->results, name, "no %s gives a stable network that can be solved",
                          name);
    else if (status == NET_OK && !s->safe)
        neti_results_warn(s->results, name,
                          "the network may deadlock with every %s; check with netsim", name);
    else if (status == NET_OK && s->key == NET_KEY_WINDOW && found.setting == MOST_WINDOW)
        neti_results_warn(s->results, name, "power still rises at the largest window tried");
    return status;
}

net_status net_recommend_limits(const net_routes *routes, const net_block_options *options,
                                net_model *model, net_diag *diag)
{
    const net_network *n = routes->network;
    double buffers = 0;
    for (const net_node *node = n->nodes; node < n->nodes + n->node_count; node++)
        buffers = isfinite(node->buffers) ? fmax(buffers, fmin(node->buffers, 1e6)) : buffers;
    neti_results results;
    neti_results_open(&results, model, NET_METHOD_RECOMMEND, diag);
    neti_warn_of_assumptions(&results, routes);
    search windows = {{score, 1, MOST_WINDOW, SLACK}, NET_KEY_WINDOW, options, .results = &results};
    search limits = {
        {score, 1, (size_t)buffers, SLACK}, NET_KEY_INPUT_LIMIT, options, .results = &results};
    double window = NAN;
    double limit = NAN;
    net_status status = find_best(&windows, routes, &window);
    if (status == NET_OK && buffers > 0)
        status = find_best(&limits, routes, &limit);
    neti_result_start(&results, NET_OF_NETWORK, "all");
    neti_result_number(&results, NET_KEY_BEST_WINDOW, window);
    neti_result_number(&results, NET_KEY_BEST_INPUT_LIMIT, limit);
    return net_worse(status, neti_results_close(&results));
}
