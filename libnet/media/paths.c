/* Delay over paths. A message's times at its nodes, both ends included, are taken as independent
 * and exponential, so that a path's mean is the sum of its responses and its variance the sum of
 * their squares. */

#include "channels.h"
#include "libnet/base/sparse.h"
#include "libnet/model/writing.h"
#include "libnet/queueing/analysis.h"

typedef struct tracer {
    const net_media *m;
    net_solution solution;
    neti_results results;
} tracer;

/* Sums over paths of weight, weight x mean and weight x second moment. */
typedef struct moments {
    double weight, first, second;
} moments;

/* NaN where the type never comes. */
static double response_at(const tracer *t, net_id traffic, net_id node)
{
    const net_id step = net_channel_at(t->m, traffic, node)->step;
    return step == NET_NONE ? (double)NAN : t->solution.steps[step].response.value;
}

static void write_delay(tracer *t, net_id traffic, moments sum)
{
    const double mean = sum.first / sum.weight;
    neti_result_text(&t->results, NET_KEY_CLASS, t->m->traffics[traffic].name);
    neti_result_number(&t->results, NET_KEY_DELAY, mean);
    neti_result_number(&t->results, NET_KEY_DELAY_VARIANCE,
                       isinf(mean) ? mean : sum.second / sum.weight - mean * mean);
}

static void write_ends(tracer *t, net_id from, net_id to)
{
    neti_result_text(&t->results, NET_KEY_FROM, t->m->network->nodes[from].name);
    neti_result_text(&t->results, NET_KEY_TO, t->m->network->nodes[to].name);
}

/* A path weighs as much as the flow along it: that at its first node times its routing
 * probabilities. */
static moments trace(const tracer *t, const net_media_path *path, net_id traffic)
{
    uint32_t broken = 0;
    const double weight = net_channel_at(t->m, traffic, path->route.items[0].to)->visits *
                          neti_path_probability(t->m, path, traffic, &broken);
    double mean = 0;
    double variance = 0;
    for (uint32_t i = 0; i < path->route.count; i++) {
        const double response = response_at(t, traffic, path->route.items[i].to);
        mean += response;
        variance += response * response;
    }
    return (moments){weight, weight * mean, weight * (variance + mean * mean)};
}

/* Only paths that share their ends have a probability between them. */
static bool write_set(tracer *t, const char *name, const net_id *paths, uint32_t count,
                      net_id traffic)
{
    moments sum = {0};
    net_id ends[2] = {NET_NONE, NET_NONE};
    bool same_ends = true;
    double used = 0;
    for (uint32_t i = 0; i < count; i++) {
        const net_media_path *path = &t->m->paths[paths[i]];
        const moments own = path->wanted[traffic] ? trace(t, path, traffic) : (moments){0};
        if (own.weight == 0)
            continue;
        const net_id from = path->route.items[0].to;
        const net_id to = path->route.items[path->route.count - 1].to;
        same_ends &= used++ == 0 || (ends[0] == from && ends[1] == to);
        ends[0] = from;
        ends[1] = to;
        sum = (moments){sum.weight + own.weight, sum.first + own.first, sum.second + own.second};
    }
    if (used == 0)
        return false;
    neti_result_start(&t->results, NET_OF_PATH, name);
    write_delay(t, traffic, sum);
    neti_result_number(&t->results, NET_KEY_PATHS, used);
    if (same_ends) {
        write_ends(t, ends[0], ends[1]);
        neti_result_number(&t->results, NET_KEY_PROBABILITY,
                           sum.weight / net_channel_at(t->m, traffic, ends[0])->visits);
    }
    return true;
}

static void write_group(tracer *t, net_id group)
{
    const net_media *m = t->m;
    const net_id *paths = m->group_paths.items + m->group_paths.start[group];
    const uint32_t count = m->group_paths.start[group + 1] - m->group_paths.start[group];
    const char *name = m->groups.list.items[group];
    bool travelled = false;
    for (net_id traffic = 0; traffic < m->traffic_count; traffic++) {
        travelled |= write_set(t, name, paths, count, traffic);
        for (uint32_t i = 0; i < count; i++)
            if (net_names_find(&m->groups, m->paths[paths[i]].name) == NET_NONE)
                write_set(t, m->paths[paths[i]].name, paths + i, 1, traffic);
    }
    if (!travelled)
        neti_results_warn(&t->results, name, "no traffic comes to the start of path \"%s\"", name);
}

enum { REACH, OVERLOAD, FIRST, SECOND, UNKNOWN_COUNT };

/* First passage. With h the probability of reaching `to`, r a node's response and P the routing
 * with `to` absorbing: h = [to] + P h, m1 = r h + P m1 and m2 = 2 r m1 + P m2. OVERLOAD counts the
 * visits to unstable nodes on the way, which make the delay infinite. */
static net_status solve_passage(const tracer *t, net_id traffic, net_id to, double *x)
{
    const uint32_t nodes = t->m->network->node_count;
    neti_sparse matrix = {.size = nodes};
    for (net_id n = 0; n < nodes; n++) {
        const net_channel *c = net_channel_at(t->m, traffic, n);
        for (uint32_t i = 0; n != to && c->step != NET_NONE && i < c->next.count; i++)
            neti_sparse_add(&matrix, n, c->next.items[i].to, c->next.items[i].probability);
    }
    net_status status = NET_OK;
    for (size_t unknown = REACH; status == NET_OK && unknown < UNKNOWN_COUNT; unknown++) {
        for (net_id n = 0; n < nodes; n++) {
            const double response = response_at(t, traffic, n);
            const double r = isfinite(response) ? response : 0;
            const double terms[] = {n == to, isinf(response) ? x[n] : 0, r * x[n],
                                    2 * r * x[(size_t)FIRST * nodes + n]};
            x[unknown * nodes + n] = terms[unknown];
        }
        status = neti_sparse_solve(&matrix, x + unknown * nodes);
    }
    neti_sparse_free(&matrix);
    return status;
}

static net_status write_all_paths(tracer *t, net_id from, net_id to, net_diag *diag)
{
    const size_t nodes = t->m->network->node_count;
    net_arena arena = {0};
    double *x = NET_NEW(&arena, double, UNKNOWN_COUNT *nodes);
    net_status status = x ? NET_OK : NET_NO_MEMORY;
    bool travelled = false;
    for (net_id traffic = 0; status == NET_OK && traffic < t->m->traffic_count; traffic++) {
        status = solve_passage(t, traffic, to, x);
        if (status != NET_OK || !(x[from] > 0))
            continue;
        travelled = true;
        neti_result_start(&t->results, NET_OF_PATH, "*");
        write_ends(t, from, to);
        write_delay(t, traffic,
                    (moments){x[from],
                              x[OVERLOAD * nodes + from] > 0 ? HUGE_VAL : x[FIRST * nodes + from],
                              x[SECOND * nodes + from]});
        neti_result_number(&t->results, NET_KEY_PROBABILITY, x[from]);
    }
    net_arena_free(&arena);
    if (status == NET_OK && !travelled)
        neti_results_warn(&t->results, "no-path",
                          "no multimedia traffic goes from \"%s\" to \"%s\"",
                          t->m->network->nodes[from].name, t->m->network->nodes[to].name);
    return status == NET_UNFINISHED ? net_give_up(diag, "the paths' equations are singular")
                                    : status;
}

net_status net_report_media_paths(const net_media *media, net_id from, net_id to, net_model *model,
                                  net_diag *diag)
{
    tracer t = {.m = media};
    net_status status = net_queueing_solve(
        &media->queueing, &(net_solve_options){NET_METHOD_COUNT, 1e-9, false}, &t.solution, diag);
    if (status == NET_OK) {
        neti_results_open(&t.results, model, NET_METHOD_MEDIA_PATHS, diag);
        neti_write_caveats(&t.results, &t.solution);
        if (!media->path_count && from == NET_NONE)
            neti_results_warn(&t.results, "no-path",
                              "multimedia delays need path records, or --from and --to");
        for (net_id group = 0; group < media->groups.list.count; group++)
            write_group(&t, group);
        if (from != NET_NONE)
            status = write_all_paths(&t, from, to, diag);
        neti_result_start_whole(&t.results, &media->queueing, &t.solution);
        status = net_worse(status, neti_results_close(&t.results));
    }
    net_solution_free(&t.solution);
    return status;
}
