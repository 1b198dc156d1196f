#include "timeline.h"

#include <string.h>

static void mark_down(const net_network *n, double time, bool *down)
{
    memset(down, 0, n->arc_count * sizeof *down);
    for (const net_event *e = n->events; e < n->events + n->event_count; e++)
        for (net_id i = 0; isnan(e->scale) && e->at <= time && time < e->until && i < n->arc_count;
             i++) {
            const net_arc *arc = &n->arcs[i];
            down[i] |= e->link == NET_NONE
                           ? arc->from == e->node || arc->to == e->node
                           : arc->link == e->link || arc->link == n->links[e->link].pair;
        }
}

/* Returns how many different times there are at which a link fails or returns, 0 included. */
static size_t list_changes(neti_timeline *t, const net_network *n, double *times)
{
    size_t count = 1;
    for (net_id i = n->event_count; i-- > 0;)
        if (isnan(n->events[i].scale)) {
            t->failure = net_model_record(n->model, NET_EVENT, i);
            times[count++] = n->events[i].at;
            times[count++] = n->events[i].until;
        }
    net_sort(times, count, sizeof *times, net_ascending);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (times[i] > times[kept - 1] && times[i] < HUGE_VAL)
            times[kept++] = times[i];
    return kept;
}

/* The row of `down` that is like the one after the last; a new one is kept. Row 0 is intact. */
static size_t find_outage(neti_timeline *t, const bool *down, size_t arcs)
{
    size_t row = 0;
    while (memcmp(down + row * arcs, down + (t->outages + 1) * arcs, arcs * sizeof *down) != 0)
        row++;
    t->outages += row > t->outages;
    return row;
}

net_status neti_timeline_make(neti_timeline *timeline, const net_network *network)
{
    neti_timeline *t = timeline;
    const net_network *n = network;
    const size_t most = 2 * (size_t)n->event_count + 2;
    *t = (neti_timeline){.transient = !isnan(net_last_change(n))};
    double *times = NET_NEW(&t->arena, double, most);
    size_t *rows = NET_NEW(&t->arena, size_t, most);
    bool *down = NET_NEW(&t->arena, bool, (most + 1) * n->arc_count);
    t->phases = NET_NEW(&t->arena, neti_phase, 2 * most);
    if (t->arena.failed)
        return NET_NO_MEMORY;
    const size_t count = list_changes(t, n, times);
    times[count] = INFINITY;
    for (size_t i = 0; i < count; i++) {
        mark_down(n, times[i], down + (t->outages + 1) * n->arc_count);
        rows[i] = find_outage(t, down, n->arc_count);
    }
    const net_status status = net_routes_build_with(&t->routes, n, down + n->arc_count, t->outages);
    double now = 0;
    neti_phase *phase = t->phases;
    for (size_t real = 0, known = 0; status == NET_OK && now < HUGE_VAL;) {
        *phase++ =
            (neti_phase){now, down + rows[real] * n->arc_count, down + rows[known] * n->arc_count,
                         t->routes.entry + rows[known] * n->demand_count};
        now = fmin(times[real + 1], times[known + 1] + n->reconverge);
        real += times[real + 1] == now;
        known += times[known + 1] + n->reconverge == now;
    }
    phase->time = INFINITY;
    return status;
}

void neti_timeline_free(neti_timeline *timeline)
{
    net_routes_free(&timeline->routes);
    net_arena_free(&timeline->arena);
}

net_status neti_fit_options(net_run_options *options, const net_network *network, net_diag *diag)
{
    const double last = net_last_change(network);
    if (options->intervals == NET_REGENERATIVE && net_has_bursts(network))
        return net_error(diag, NET_NOWHERE,
                         "bursty sources do not regenerate; use --intervals batch");
    if (isnan(last))
        return NET_OK;
    if (options->intervals != NET_REPLICATIONS)
        return net_error(
            diag, NET_NOWHERE,
            "a model with timed changes has no steady state, so its intervals need replications");
    if (!(options->duration > 0) && last == 0)
        return net_error(diag, NET_NOWHERE,
                         "the model's events are all at time 0; give --duration");
    if (options->duration < last)
        net_warn(diag, NET_NOWHERE, "the run ends before the model's last change, at %s",
                 net_format_human(last, NET_SECONDS).text);
    if (!(options->duration > 0) && !(options->max_events > 0) && !(options->precision > 0))
        options->max_events = NET_DEFAULT_EVENTS;
    options->duration = options->duration > 0 ? options->duration : 2 * last;
    options->warmup = fmax(0, options->warmup);
    return NET_OK;
}
