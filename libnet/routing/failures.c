/* The sweep over single failures, and its results. */
#include <stdlib.h>
#include <trunkline/parallel.h>

#include "busiest.h"
#include "outages.h"

enum { SLOTS_PER_THREAD = 8 };

typedef struct workspace {
    neti_repair repair;
    net_id *failed; /* arcs */
    neti_busiest busiest;
    char padding[64]; /* keeps two threads' workspaces out of one cache line */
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
    workspace *slots;
    worst *arcs;
    worst overall;
    net_results *results;
    net_text list;
} sweep;

static void try_failure(net_job *job, size_t task, size_t slot)
{
    const sweep *s = (const sweep *)job;
    const net_network *n = s->network;
    workspace *w = &s->slots[slot];
    neti_repair_run(&w->repair, w->failed, neti_failed_arcs(n, &s->failures[task], w->failed));
    w->busiest = neti_find_busiest(n, w->repair.loads);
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

static net_status record_failure(net_job *job, size_t task, size_t slot)
{
    sweep *s = (sweep *)job;
    const net_network *n = s->network;
    const workspace *w = &s->slots[slot];
    const char *name = s->failures[task].name;
    for (net_id arc = 0; arc < n->arc_count; arc++)
        update_worst(&s->arcs[arc], w->repair.loads[arc].bits,
                     net_utilization(net_arc_link(n, arc), w->repair.loads[arc]), name);
    update_worst(&s->overall, w->busiest.load, w->busiest.utilization, name);

    net_result_start(s->results, NET_OF_FAILURE, name);
    neti_result_busiest(s->results, n, w->busiest, &s->list);
    net_result_number(s->results, NET_KEY_UNROUTED, w->repair.unrouted);
    return s->results->status;
}

static bool prepare(sweep *s, const net_routes *routes, net_failure_kind kind, net_arena *arena)
{
    const net_network *n = s->network;
    s->failures = NET_NEW(arena, net_failure, s->job.count);
    s->slots = NET_NEW(arena, workspace, s->job.slots);
    s->arcs = NET_NEW(arena, worst, n->arc_count);
    if (arena->failed || !neti_baseline_build(&s->baseline, routes, arena))
        return false;
    net_list_failures(n, kind, s->failures);
    for (size_t i = 0; i < s->job.slots; i++) {
        s->slots[i].failed = NET_NEW(arena, net_id, n->arc_count);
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

static void write_worst(net_results *results, const worst *w)
{
    net_result_number(results, NET_KEY_WORST_LOAD, w->load);
    net_result_number(results, NET_KEY_WORST_UTILIZATION, w->utilization);
    if (w->failure)
        net_result_text(results, NET_KEY_WORST_FAILURE, w->failure);
}

static void write_summary(const sweep *s)
{
    for (net_id arc = 0; arc < s->network->arc_count; arc++)
        if (!net_arc_link(s->network, arc)->down) {
            net_result_start_arc(s->results, s->network, arc);
            write_worst(s->results, &s->arcs[arc]);
        }
    net_result_start(s->results, NET_OF_NETWORK, "all");
    net_result_number(s->results, NET_KEY_FAILURES, (double)s->job.count);
    write_worst(s->results, &s->overall);
}

net_status net_report_failures(const net_routes *routes, net_failure_kind kind, size_t threads,
                               net_model *model, net_diag *diag)
{
    static const net_method methods[] = {NET_METHOD_LINK_FAILURES, NET_METHOD_NODE_FAILURES,
                                         NET_METHOD_SRLG_FAILURES};
    net_results results;
    net_arena arena = {0};
    sweep s = {.job = {.work = try_failure, .commit = record_failure, .what = "failures"},
               .network = routes->network,
               .results = &results};
    net_job_plan(&s.job, net_list_failures(s.network, kind, NULL), threads, SLOTS_PER_THREAD);
    net_results_open(&results, model, methods[kind], diag);
    net_status status =
        prepare(&s, routes, kind, &arena) ? net_job_run(&s.job, diag) : NET_NO_MEMORY;
    if (status == NET_OK) {
        write_summary(&s);
        status = net_results_close(&results);
    }
    net_text_free(&s.list);
    free(s.baseline.pinned.items);
    net_arena_free(&arena);
    return status;
}
