#include "chains.h"

typedef struct graph {
    net_queueing *q;
    const neti_edges *edges;
    size_t *first_edge; /* by step, and one more */
    net_id *pending;
    size_t pending_count, done;
    bool *reached;
} graph;

static void reach(graph *g, net_id step, net_id chain)
{
    if (step == NET_EXIT || g->reached[step])
        return;
    g->reached[step] = true;
    g->pending[g->pending_count++] = step;
    if (g->q->steps[step].chain == NET_NONE)
        g->q->steps[step].chain = chain;
}

/* A step without a chain takes that of the first step to lead to it. A split may lead into another
 * chain, so it is followed only once the other ways are exhausted. */
static void spread(graph *g)
{
    for (size_t splits = g->done; g->done < g->pending_count || splits < g->done;) {
        const bool splitting = g->done == g->pending_count;
        const net_id step = g->pending[splitting ? splits++ : g->done++];
        for (size_t i = g->first_edge[step]; i < g->first_edge[step + 1]; i++)
            if ((g->edges->items[i].key == NET_KEY_SPLIT) == splitting)
                reach(g, g->edges->items[i].to, g->q->steps[step].chain);
    }
}

static void infer_chains(graph *g, size_t errors_before, net_diag *diag)
{
    net_queueing *q = g->q;
    for (net_id c = 0; c < q->chain_count; c++) {
        for (uint32_t i = 0; i < q->chains[c].start.count; i++)
            reach(g, q->chains[c].start.items[i].to, c);
        for (uint32_t i = 0; i < q->chains[c].place.count; i++)
            reach(g, q->chains[c].place.items[i].to, c);
    }
    spread(g);
    for (net_id i = 0; q->extension && diag->errors == errors_before && i < q->step_count; i++)
        if (!g->reached[i] && q->steps[i].name == q->steps[i].record->name && q->step_count > 1 &&
            isnan(q->steps[i].visits))
            net_warn(diag, q->steps[i].record->origin, "step \"%s\": no job ever comes here",
                     q->steps[i].name);
    for (net_id i = 0; i < q->step_count; i++)
        if (q->steps[i].chain != NET_NONE)
            reach(g, i, q->steps[i].chain);
    spread(g);
    for (net_step *step = q->steps; step < q->steps + q->step_count; step++) {
        const bool faulty = net_record_text(step->record, NET_KEY_CHAIN) != NULL;
        if (step->chain == NET_NONE && q->chain_count == 1 && !faulty)
            step->chain = 0;
        else if (step->chain == NET_NONE && !faulty && diag->errors == errors_before)
            net_record_error(diag, step->record, NET_KEY_COUNT,
                             "no chain leads to \"%s\", so it needs a chain", step->name);
    }
}

static void check_target(const net_queueing *q, net_id chain, net_id target,
                         const net_record *record, net_key key, net_diag *diag)
{
    const net_step *to = target == NET_EXIT ? NULL : &q->steps[target];
    if (chain == NET_NONE || (to && to->chain == NET_NONE))
        return;
    if (!to && !q->chains[chain].open)
        net_record_error(diag, record, key, "no job can leave the closed chain \"%s\"",
                         q->chains[chain].name);
    else if (to && key == NET_KEY_SPLIT && !q->chains[to->chain].open)
        net_record_error(diag, record, key,
                         "split: it would add to the closed chain \"%s\"; use fission, or a step "
                         "of an open chain",
                         q->chains[to->chain].name);
    else if (to && key != NET_KEY_SPLIT && to->chain != chain)
        net_record_error(diag, record, key, "%s: step \"%s\" belongs to chain \"%s\", not \"%s\"",
                         net_key_name(key), to->name, q->chains[to->chain].name,
                         q->chains[chain].name);
}

/* `exit` joins what the probabilities leave. */
static void settle_step(neti_script *s, net_step *step, neti_weighted *next)
{
    net_chain *chain = &s->q->chains[step->chain];
    chain->by_visits |= net_record_text(step->record, NET_KEY_VISITS) != NULL;
    step->priority = isnan(step->priority) ? chain->priority : step->priority;
    if (!chain->open && step->queue != NET_NONE && step->overflow == NET_NONE &&
        isfinite(s->q->queues[step->queue].room) && !s->q->queues[step->queue].blocks)
        net_record_error(
            s->decoder.diag, step->record, NET_KEY_COUNT,
            "a closed chain loses no job, so it needs an overflow, or its queue full=block");
    if (!next->list.items)
        return;
    neti_make_probabilities(&s->decoder, step->record, NET_KEY_NEXT, next, 0, chain->open);
    step->next = (net_branches){next->list.items, 0, next->list.rest};
    for (uint32_t i = 0; i < next->list.count; i++)
        if (next->list.items[i].to == NET_EXIT)
            step->next.rest += next->list.items[i].probability;
        else
            step->next.items[step->next.count++] = next->list.items[i];
}

/* A chain is given wholly by visits or wholly by routing. A lone step needs neither. */
static void check_chain(net_queueing *q, net_id id, net_diag *diag)
{
    net_chain *chain = &q->chains[id];
    const net_id *steps = q->chain_steps.items + q->chain_steps.start[id];
    const uint32_t count = q->chain_steps.start[id + 1] - q->chain_steps.start[id];
    const bool needs_start = !net_record_text(chain->record, NET_KEY_START) &&
                             !chain->start.count &&
                             (!q->extension || chain->arrivals != 0 || !chain->open);
    if (count == 1 && !chain->by_visits &&
        !net_record_text(q->steps[steps[0]].record, NET_KEY_NEXT) &&
        (!chain->open || !chain->start.count)) {
        chain->by_visits = true;
        q->steps[steps[0]].visits = 1;
    } else if (!count || (!chain->by_visits && needs_start)) {
        net_record_error(diag, chain->record, NET_KEY_COUNT,
                         count ? "it needs a start, or visits on its steps" : "it has no steps");
    }
    for (uint32_t i = 0; i < chain->start.count; i++)
        check_target(q, id, chain->start.items[i].to, chain->record, NET_KEY_START, diag);
    for (uint32_t i = 0; i < chain->place.count; i++)
        check_target(q, id, chain->place.items[i].to, chain->record, NET_KEY_PLACE, diag);
    for (uint32_t i = 0; i < count; i++) {
        const net_record *own = q->steps[steps[i]].record;
        const bool routes = net_record_text(own, NET_KEY_NEXT) != NULL;
        if (chain->by_visits && (routes || (count > 1 && !net_record_text(own, NET_KEY_VISITS))))
            net_record_error(
                diag, own, NET_KEY_COUNT,
                "chain \"%s\" uses visits, so every step needs visits and none has next",
                chain->name);
        else if (!chain->by_visits && !chain->open && !routes)
            net_record_error(diag, own, NET_KEY_COUNT,
                             "no job can leave the closed chain \"%s\", so the step needs next",
                             chain->name);
    }
}

static bool group_steps(net_queueing *q, net_id *keys)
{
    for (net_id s = 0; s < q->step_count; s++)
        keys[s] = q->steps[s].chain;
    const bool ok =
        net_groups_build(&q->chain_steps, keys, q->step_count, q->chain_count, &q->arena);
    for (net_id s = 0; s < q->step_count; s++)
        keys[s] = q->steps[s].queue;
    return ok && net_groups_build(&q->queue_steps, keys, q->step_count, q->queue_count, &q->arena);
}

bool neti_join_chains(neti_script *script, neti_weighted *next, const neti_edges *edges)
{
    net_queueing *q = script->q;
    net_diag *diag = script->decoder.diag;
    net_arena arena = {0};
    graph g = {q, edges, NET_NEW(&arena, size_t, (size_t)q->step_count + 1),
               NET_NEW(&arena, net_id, q->step_count),
               .reached = NET_NEW(&arena, bool, q->step_count)};
    bool ok = !arena.failed;
    for (size_t i = 0; ok && i < edges->count; i++)
        g.first_edge[edges->items[i].from + 1]++;
    for (net_id i = 0; ok && i < q->step_count; i++)
        g.first_edge[i + 1] += g.first_edge[i];
    if (ok)
        infer_chains(&g, script->errors_before, diag);
    for (size_t i = 0; ok && i < edges->count; i++) {
        const neti_edge *edge = &edges->items[i];
        check_target(q, q->steps[edge->from].chain, edge->to, q->steps[edge->from].record,
                     edge->key, diag);
    }
    for (net_id i = 0; ok && i < q->step_count; i++)
        if (q->steps[i].chain != NET_NONE)
            settle_step(script, &q->steps[i], &next[i]);
    ok = ok && group_steps(q, g.pending);
    for (net_id i = 0; ok && i < q->chain_count; i++)
        check_chain(q, i, diag);
    net_arena_free(&arena);
    return ok;
}
