/* The routing of jobs, laid out for drawing. */
#include "forks.h"

static neti_fork make_fork(net_branches next, net_arena *arena)
{
    neti_fork fork = {next.items, next.count, {0}};
    if (next.count + (next.rest > 0) <= 1)
        return fork;
    double *weights = net_arena_bytes(arena, ((size_t)next.count + 1) * sizeof *weights);
    if (!weights)
        return fork;
    for (uint32_t i = 0; i < next.count; i++)
        weights[i] = next.items[i].probability;
    weights[next.count] = next.rest;
    net_alias_build(&fork.alias, weights, next.count + (next.rest > 0), arena);
    return fork;
}

/* The chain's steps, weighted by their visits, or by their `figures`' lengths if those are given.
 */
static net_branches all_steps(const net_queueing *q, net_id chain, const net_figures *figures,
                              double *sum, net_arena *arena)
{
    const uint32_t first = q->chain_steps.start[chain];
    net_branches all = {NULL, q->chain_steps.start[chain + 1] - first, 0};
    all.items = NET_NEW(arena, net_branch, all.count);
    all.count = all.items ? all.count : 0;
    *sum = 0;
    for (uint32_t i = 0; i < all.count; i++) {
        const net_id step = q->chain_steps.items[first + i];
        all.items[i] =
            (net_branch){step, figures ? figures[step].length.value : q->steps[step].visits};
        *sum += all.items[i].probability;
    }
    return all;
}

static net_branches likeliest(net_branches all)
{
    net_branches one = {all.items, all.count > 0, 0};
    for (uint32_t i = 0; i < all.count; i++)
        one.items = all.items[i].probability > one.items->probability ? &all.items[i] : one.items;
    return one;
}

/* A chain that has only visits picks each step in proportion to them, and leaves so that their
 * mean number is right. Closed jobs start about where they are expected, to shorten the warm-up. */
static void lay_chain(neti_job_layout *layout, net_id id, net_arena *arena)
{
    const net_queueing *q = layout->q;
    const net_chain *chain = &q->chains[id];
    double visits = 0;
    double jobs = 0;
    net_branches by_visits = all_steps(q, id, NULL, &visits, arena);
    const net_branches by_length =
        all_steps(q, id, layout->estimate ? layout->estimate->steps : NULL, &jobs, arena);
    const bool regenerates = layout->control.options->intervals == NET_REGENERATIVE;
    if (!chain->open && chain->start.count && (regenerates || !layout->estimate)) {
        layout->entries[id] = make_fork(chain->start, arena);
    } else if (!chain->open) {
        const net_branches spread = jobs > 0 && isfinite(jobs) ? by_length : by_visits;
        layout->entries[id] = make_fork(regenerates ? likeliest(spread) : spread, arena);
    } else {
        by_visits.rest = fmax(0, 1 - visits);
        layout->entries[id] = make_fork(chain->by_visits ? by_visits : chain->start, arena);
    }
    neti_fork shared = {0};
    by_visits.rest = chain->open ? visits / (visits - 1) : 0;
    if (chain->by_visits && (!chain->open || visits > 1))
        shared = make_fork(by_visits, arena);
    for (uint32_t i = 0; i < by_visits.count; i++) {
        const net_id step = by_visits.items[i].to;
        layout->onward[step] = chain->by_visits ? shared : make_fork(q->steps[step].next, arena);
    }
}

double neti_starting_jobs(const net_queueing *q)
{
    double jobs = 0;
    for (const net_chain *c = q->chains; c < q->chains + q->chain_count; c++) {
        jobs += c->population;
        for (uint32_t i = 0; c->open && i < c->place.count; i++)
            jobs += c->place.items[i].probability;
    }
    return jobs;
}

bool neti_lay_out_forks(neti_job_layout *layout, net_arena *arena)
{
    const net_queueing *q = layout->q;
    layout->entries = NET_NEW(arena, neti_fork, q->chain_count);
    layout->onward = NET_NEW(arena, neti_fork, q->step_count);
    for (net_id c = 0; !arena->failed && c < q->chain_count; c++)
        lay_chain(layout, c, arena);
    return !arena->failed;
}
