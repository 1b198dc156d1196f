/* The sweep over single failures, and its results. */
#include <trunkline/parallel.h>

#include "busiest.h"
#include "libnet/model/writing.h"
#include "outages.h"

/* A task is a batch of failures. Its size changes no result. */
enum { SLOTS_PER_THREAD = 2, LARGEST_BATCH = 32, BATCH_CELLS = 1 << 16, BATCHES_PER_THREAD = 16 };

typedef struct workspace {
    neti_repair repair;
    neti_outage outages[LARGEST_BATCH];
    neti_busiest busiest[LARGEST_BATCH];
    size_t count;
    char padding[NETI_CACHE_LINE];
} workspace;

typedef struct worst {
    double load, utilization;
    const char *failure; /* NULL for the intact network */
} worst;

typedef struct sweep {
    net_job job;
    const net_network *network;
    neti_baseline baseline;
    net_failure *failures;
    size_t count, batch;
    workspace *slots;
    worst *arcs;
    worst overall;
    neti_results *results;
    net_text list;
} sweep;

static void try_failures(net_job *job, size_t task, size_t slot)
{
    const sweep *s = (const sweep *)job;
    const net_network *n = s->network;
    workspace *w = &s->slots[slot];
    const size_t first = task * s->batch;
    w->count = s->count - first < s->batch ? s->count - first : s->batch;
    for (size_t i = 0; i < w->count; i++)
        w->outages[i].count = neti_failed_arcs(n, &s->failures[first + i], w->outages[i].arcs);
    neti_repair_run(&w->repair, w->outages, w->count);
    for (size_t i = 0; i < w->count; i++)
        w->busiest[i] = neti_find_busiest(n, w->outages[i].loads);
}

/* The failure to blame is the one with the highest utilization, or load where there is none. */
static void update_worst(worst *w, double load, double utilization, const char *failure)
{
    if (isnan(utilization) ? neti_exceeds(load, w->load)
                           : neti_exceeds(utilization, w->utilization))
        w->failure = failure;
    w->load = load > w->load ? load : w->load;
    w->utilization = utilization > w->utilization ? utilization : w->utilization;
}

static void record_failure(sweep *s, const char *name, const neti_outage *o, neti_busiest busiest)
{
    const net_network *n = s->network;
    for (net_id arc = 0; arc < n->arc_count; arc++)
        update_worst(&s->arcs[arc], o->loads[arc].bits,
                     net_utilization(net_arc_link(n, arc), o->loads[arc]), name);
    update_worst(&s->overall, busiest.load, busiest.utilization, name);

    neti_result_start(s->results, NET_OF_FAILURE, name);
    neti_result_busiest(s->results, n, busiest, &s->list);
    neti_result_number(s->results, NET_KEY_UNROUTED, o->unrouted);
}

static net_status record_failures(net_job *job, size_t task, size_t slot)
{
    sweep *s = (sweep *)job;
    const workspace *w = &s->slots[slot];
    for (size_t i = 0; i < w->count; i++)
        record_failure(s, s->failures[task * s->batch + i].name, &w->outages[i], w->busiest[i]);
    return s->results->status;
}

static bool prepare(sweep *s, const net_routes *routes, net_failure_kind kind, net_arena *arena)
{
    const net_network *n = s->network;
    s->failures = NET_NEW(arena, net_failure, s->count);
    s->slots = NET_NEW(arena, workspace, s->job.slots);
    s->arcs = NET_NEW(arena, worst, n->arc_count);
    if (arena->failed || !neti_baseline_build(&s->baseline, routes, s->job.threads, arena))
        return false;
    net_list_failures(n, kind, s->failures);
    for (size_t i = 0; i < s->job.slots; i++) {
        for (size_t k = 0; k < s->batch; k++)
            neti_outage_init(&s->slots[i].outages[k], n, arena);
        if (!neti_repair_init(&s->slots[i].repair, &s->baseline, arena))
            return false;
    }
    const net_flow *intact = s->baseline.loads;
    for (net_id arc = 0; arc < n->arc_count; arc++)
        s->arcs[arc] =
            (worst){intact[arc].bits, net_utilization(net_arc_link(n, arc), intact[arc]), NULL};
    const neti_busiest busiest = neti_find_busiest(n, intact);
    s->overall = (worst){busiest.load, busiest.utilization, NULL};
    return true;
}

static void write_worst(neti_results *results, const worst *w)
{
    neti_result_number(results, NET_KEY_WORST_LOAD, w->load);
    neti_result_number(results, NET_KEY_WORST_UTILIZATION, w->utilization);
    if (w->failure)
        neti_result_text(results, NET_KEY_WORST_FAILURE, w->failure);
}

static void write_summary(const sweep *s)
{
    for (net_id arc = 0; arc < s->network->arc_count; arc++)
        if (!net_arc_link(s->network, arc)->down) {
            neti_result_start_arc(s->results, s->network, arc);
            write_worst(s->results, &s->arcs[arc]);
        }
    neti_result_start(s->results, NET_OF_NETWORK, "all");
    neti_result_number(s->results, NET_KEY_FAILURES, (double)s->count);
    write_worst(s->results, &s->overall);
}

net_status net_report_failures(const net_routes *routes, net_failure_kind kind, size_t threads,
                               net_model *model, net_diag *diag)
{
    static const net_method methods[] = {NET_METHOD_LINK_FAILURES, NET_METHOD_NODE_FAILURES,
                                         NET_METHOD_SRLG_FAILURES};
    neti_results results;
    net_arena arena = {0};
    sweep s = {
        .job = {.work = try_failures, .commit = record_failures, .what = "failures, in batches"},
        .network = routes->network,
        .results = &results};
    s.count = net_list_failures(s.network, kind, NULL);
    const double most = fmin(LARGEST_BATCH, BATCH_CELLS / (s.network->arc_count + 1.0));
    s.batch = (size_t)ceil(
        fmin(most, (double)(s.count + 1) / (double)(BATCHES_PER_THREAD * threads + 1)));
    net_job_plan(&s.job, (s.count + s.batch - 1) / s.batch, threads, SLOTS_PER_THREAD);
    neti_results_open(&results, model, methods[kind], diag);
    net_status status =
        prepare(&s, routes, kind, &arena) ? net_job_run(&s.job, diag) : NET_NO_MEMORY;
    if (status == NET_OK) {
        write_summary(&s);
        status = neti_results_close(&results);
    }
    net_text_free(&s.list);
    net_arena_free(&arena);
    return status;
}
