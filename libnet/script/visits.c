/* Visits solve v = start + P'v. A closed chain is cut open at its start, so that one cycle is one
 * job, and all chains are one sparse system. */
#include "visits.h"

#include "libnet/base/sparse.h"

enum { REACHED = 1, ESCAPES = 2 };

typedef struct graph {
    net_queueing *q;
    uint8_t *marks;
    net_id *pending;
    net_id *sources;   /* by branch */
    net_groups inward; /* branches, by the step that they lead to */
} graph;

static bool ends_cycle(const net_queueing *q, net_branch branch)
{
    const net_chain *chain = &q->chains[q->steps[branch.to].chain];
    return !chain->open && branch.to == chain->start.items[0].to;
}

static size_t mark(graph *g, net_id step, uint8_t flag, size_t count)
{
    if (g->marks[step] & flag)
        return count;
    g->marks[step] |= flag;
    g->pending[count] = step;
    return count + 1;
}

static void mark_reached(graph *g)
{
    const net_queueing *q = g->q;
    size_t count = 0;
    for (const net_chain *c = q->chains; c < q->chains + q->chain_count; c++)
        for (uint32_t i = 0; !c->by_visits && i < c->start.count; i++)
            if (c->start.items[i].probability > 0)
                count = mark(g, c->start.items[i].to, REACHED, count);
    for (size_t at = 0; at < count; at++) {
        const net_branches *next = &q->steps[g->pending[at]].next;
        for (uint32_t i = 0; i < next->count; i++)
            if (next->items[i].probability > 0)
                count = mark(g, next->items[i].to, REACHED, count);
    }
}

static bool mark_escapes(graph *g, net_arena *arena)
{
    const net_queueing *q = g->q;
    size_t branches = 0;
    for (net_id s = 0; s < q->step_count; s++)
        branches += q->steps[s].next.count;
    net_id *targets = NET_NEW(arena, net_id, branches);
    g->sources = NET_NEW(arena, net_id, branches);
    if (arena->failed)
        return false;
    size_t count = 0;
    branches = 0;
    for (net_id s = 0; s < q->step_count; s++) {
        const net_branches *next = &q->steps[s].next;
        if (next->rest > 0)
            count = mark(g, s, ESCAPES, count);
        for (uint32_t i = 0; i < next->count; i++) {
            if (next->items[i].probability > 0 && ends_cycle(q, next->items[i]))
                count = mark(g, s, ESCAPES, count);
            g->sources[branches] = s;
            targets[branches++] = next->items[i].probability > 0 ? next->items[i].to : NET_NONE;
        }
    }
    if (!net_groups_build(&g->inward, targets, branches, q->step_count, arena))
        return false;
    for (size_t at = 0; at < count; at++)
        for (uint32_t i = g->inward.start[g->pending[at]]; i < g->inward.start[g->pending[at] + 1];
             i++)
            count = mark(g, g->sources[g->inward.items[i]], ESCAPES, count);
    return true;
}

/* One message a chain. */
static net_status report_stranded(const graph *g, net_diag *diag)
{
    const net_queueing *q = g->q;
    net_status status = NET_OK;
    for (net_id c = 0; c < q->chain_count; c++) {
        bool warned = q->chains[c].by_visits;
        for (uint32_t i = q->chain_steps.start[c]; i < q->chain_steps.start[c + 1]; i++) {
            const net_id s = q->chain_steps.items[i];
            const net_record *record = q->steps[s].record;
            if (g->marks[s] == REACHED) {
                status = net_record_error(
                    diag, record, NET_KEY_NEXT, "jobs that come here can never %s chain \"%s\"",
                    q->chains[c].open ? "leave" : "return to the start of", q->chains[c].name);
                break;
            }
            if (!warned && !(g->marks[s] & REACHED)) {
                net_warn(diag, record->origin,
                         "step \"%s\": no job of chain \"%s\" ever comes here", record->name,
                         q->chains[c].name);
                warned = true;
            }
        }
    }
    return status;
}

static net_status solve(const graph *g, double *visits, net_diag *diag)
{
    net_queueing *q = g->q;
    neti_sparse matrix = {0};
    for (net_id s = 0; s < q->step_count; s++) {
        const net_branches *next = &q->steps[s].next;
        for (uint32_t i = 0; g->marks[s] & REACHED && i < next->count; i++)
            if (!ends_cycle(q, next->items[i])) {
                matrix.size = q->step_count;
                neti_sparse_add(&matrix, next->items[i].to, s, next->items[i].probability);
            }
    }
    for (const net_chain *c = q->chains; c < q->chains + q->chain_count; c++)
        for (uint32_t i = 0; i < c->start.count; i++)
            visits[c->start.items[i].to] += c->start.items[i].probability;
    net_status status = neti_sparse_solve(&matrix, visits);
    neti_sparse_free(&matrix);
    for (net_id s = 0; status == NET_OK && s < q->step_count; s++) {
        if (!q->chains[q->steps[s].chain].by_visits)
            q->steps[s].visits = g->marks[s] & REACHED ? visits[s] : 0;
        /* Beyond this the probability of moving on is lost in rounding. */
        if (!q->chains[q->steps[s].chain].by_visits &&
            !(q->steps[s].visits >= 0 && q->steps[s].visits < 1e12))
            status = NET_UNFINISHED;
    }
    return status == NET_UNFINISHED
               ? net_give_up(diag, "some step is visited over 10^12 times for each start, too many "
                                   "to compute; for a closed chain, start at a busier step")
               : status;
}

net_status neti_solve_visits(net_queueing *queueing, net_diag *diag)
{
    net_arena arena = {0};
    graph g = {.q = queueing,
               .marks = NET_NEW(&arena, uint8_t, queueing->step_count),
               .pending = NET_NEW(&arena, net_id, queueing->step_count)};
    double *visits = NET_NEW(&arena, double, queueing->step_count);
    net_status status = NET_NO_MEMORY;
    if (!arena.failed && mark_escapes(&g, &arena)) {
        mark_reached(&g);
        status = report_stranded(&g, diag);
    }
    if (status == NET_OK)
        status = solve(&g, visits, diag);
    net_arena_free(&arena);
    return status;
}
