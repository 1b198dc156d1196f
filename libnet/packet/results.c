/* The packet engine's results, and the judgement of which of them can be trusted. */
#include "libnet/model/writing.h"
#include "sheet.h"
#include "simulate.h"

typedef struct writer {
    const neti_round *round;
    const net_routes *routes;
    const neti_forecast *forecast;
    double warmup, fill; /* that was had, and that the paths need */
    double group_t;      /* Student's, for percentiles */
    bool short_of_goal;  /* the whole run is unsettled */
    /* 1 or 0, by lane and by step: */
    double *unstable, *unstable_ahead;
    double *slow, *slow_ahead; /* the warm-up was too short for the link */
    neti_results results;
} writer;

static net_estimate estimate(const writer *w, const net_ratio *ratio)
{
    return neti_estimate_of(&w->round->sheet, ratio);
}

static void write_measure(writer *w, net_key metric, const net_ratio *ratio, bool unbounded)
{
    neti_result_estimate(&w->results, metric, unbounded ? net_point(INFINITY) : estimate(w, ratio));
}

/* Without finite buffers the forecast's flows are exact, and decide. With them it may be wrong
 * near the edge, so a clear measurement overrules it. */
static void judge_lanes(writer *w)
{
    for (net_id lane = 0; lane < w->routes->lane_count; lane++) {
        const net_id arc = w->routes->lanes[lane].arc;
        const net_estimate busy = estimate(w, &w->round->arcs[arc].utilization);
        const bool filled = w->warmup >= w->forecast->fill;
        bool unstable = isinf(w->forecast->lanes[lane].wait);
        w->slow[lane] = w->warmup < w->forecast->settling[arc];
        if (w->forecast->lossy && filled && isinf(net_arc_link(w->routes->network, arc)->buffer)) {
            if (unstable && busy.hi < 1) {
                unstable = false;
                w->slow[lane] = 1;
            } else if (busy.lo > 1 && !neti_arc_schedules(w->routes, arc)) {
                unstable = true;
            }
        }
        w->unstable[lane] = unstable && w->forecast->lanes[lane].arrivals > 0;
    }
    neti_worst_path(w->routes, w->unstable, false, w->unstable_ahead);
    neti_worst_path(w->routes, w->slow, false, w->slow_ahead);
}

static bool any(const double *flags, net_id first, net_id end)
{
    while (first < end && flags[first] == 0)
        first++;
    return first < end;
}

static void write_queue(writer *w, const net_link *link, const neti_queue_measures *m, net_id first,
                        net_id end)
{
    const bool unstable = any(w->unstable, first, end);
    const net_estimate response = unstable ? net_point(INFINITY) : estimate(w, &m->response);
    write_measure(w, NET_KEY_LOAD, &m->load, false);
    if (!isnan(link->capacity))
        write_measure(w, NET_KEY_UTILIZATION, &m->utilization, false);
    write_measure(w, NET_KEY_THROUGHPUT, &m->throughput, false);
    write_measure(w, NET_KEY_LENGTH, &m->length, unstable);
    neti_result_estimate(&w->results, NET_KEY_RESPONSE, response);
    neti_result_estimate(&w->results, NET_KEY_DELAY, net_estimate_plus(response, link->delay));
    neti_result_estimate(&w->results, NET_KEY_LOSS,
                         first < end ? estimate(w, &m->loss) : net_point(0));
    neti_result_flag(&w->results, NET_KEY_UNSTABLE, unstable);
    neti_result_flag(&w->results, NET_KEY_UNSETTLED, w->short_of_goal || any(w->slow, first, end));
}

static void write_links(writer *w)
{
    const net_routes *r = w->routes;
    const net_network *n = r->network;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        const net_link *link = net_arc_link(n, arc);
        const net_id first = r->first_lane[arc];
        const net_id end = r->first_lane[arc + 1];
        if (link->down)
            continue;
        neti_result_start_arc(&w->results, n, arc);
        write_queue(w, link, &w->round->arcs[arc], first, end);
        for (net_id lane = first; end - first > 1 && lane < end; lane++) {
            neti_result_start_arc(&w->results, n, arc);
            neti_result_text(&w->results, NET_KEY_CLASS, net_lane_class(r, lane)->name);
            write_queue(w, link, &w->round->lanes[lane], lane, lane + 1);
        }
    }
}

static void write_demands(writer *w)
{
    const net_network *n = w->routes->network;
    for (net_id i = 0; i < n->demand_count; i++) {
        const net_id step = w->routes->entry[i];
        if (step == NET_NONE || n->demands[i].arrivals == 0)
            continue;
        const neti_demand_measures *m = &w->round->demands[i];
        const bool unstable = w->unstable_ahead[step] != 0;
        neti_result_start_demand(&w->results, n, i);
        write_measure(w, NET_KEY_THROUGHPUT, &m->throughput, false);
        write_measure(w, NET_KEY_DELAY, &m->delay, unstable);
        neti_result_estimate(&w->results, NET_KEY_DELAY_P95,
                             unstable ? net_point(INFINITY)
                                      : neti_round_percentile(w->round, i, w->group_t));
        write_measure(w, NET_KEY_LOSS, &m->loss, false);
        neti_result_flag(&w->results, NET_KEY_UNSETTLED,
                         w->short_of_goal || w->slow_ahead[step] != 0);
    }
}

static void warn_unstable(writer *w)
{
    const net_routes *r = w->routes;
    const net_network *n = r->network;
    size_t count = 0;
    net_id example = 0;
    for (net_id arc = n->arc_count; arc-- > 0;)
        if (any(w->unstable, r->first_lane[arc], r->first_lane[arc + 1])) {
            count++;
            example = arc;
        }
    if (count)
        neti_results_warn(&w->results, "unstable",
                          "unstable: %zu link direction%s, such as \"%s\" from \"%s\" to \"%s\"; "
                          "links downstream get only what those can carry",
                          count, net_plural(count), net_arc_link(n, example)->name,
                          n->nodes[n->arcs[example].from].name, n->nodes[n->arcs[example].to].name);
}

static void warn_unsettled(writer *w, const neti_control *control)
{
    const neti_forecast *f = w->forecast;
    net_id slowest = NET_NONE;
    for (net_id lane = 0; lane < w->routes->lane_count; lane++) {
        const net_id arc = w->routes->lanes[lane].arc;
        if (w->slow[lane] != 0 && (slowest == NET_NONE || f->settling[arc] > f->settling[slowest]))
            slowest = arc;
    }
    const net_digits warmup = net_format_human(w->warmup, NET_SECONDS);
    net_text text = {0};
    if (w->warmup < w->fill)
        net_text_printf(&text, "the longest path takes %s to fill, and the warm-up was %s",
                        net_format_human(f->fill, NET_SECONDS).text, warmup.text);
    else if (slowest != NET_NONE)
        net_text_printf(&text, "link \"%s\" needs a warm-up of %s, and had %s",
                        net_arc_link(w->routes->network, slowest)->name,
                        net_format_human(f->settling[slowest], NET_SECONDS).text, warmup.text);
    const char *measure = "mean delay";
    if (any(w->unstable, 0, w->routes->lane_count))
        measure =
            w->round->steady_delay.mean_x > 0 ? "mean delay clear of the overload" : "throughput";
    neti_judge_run(&w->results, control, measure, &text);
}

static void write_network(writer *w, const neti_control *control)
{
    const neti_round *round = w->round;
    const net_network *n = w->routes->network;
    neti_results *out = &w->results;
    const bool unstable = any(w->unstable, 0, w->routes->lane_count);
    const neti_queue_measures *busiest = &round->arcs[0];
    for (net_id arc = 1; arc < n->arc_count; arc++)
        if (round->arcs[arc].utilization.mean_y > busiest->utilization.mean_y)
            busiest = &round->arcs[arc];
    neti_result_start_routed(out, w->routes);
    write_measure(w, NET_KEY_MAX_UTILIZATION, &busiest->utilization, false);
    write_measure(w, NET_KEY_THROUGHPUT, &round->network.throughput, false);
    write_measure(w, NET_KEY_DELAY, &round->network.delay, unstable);
    write_measure(w, NET_KEY_LOSS, &round->network.loss, false);
    write_measure(w, NET_KEY_HOPS, &round->hops, false);
    neti_result_flag(out, NET_KEY_UNSTABLE, unstable);
    neti_result_flag(out, NET_KEY_UNSETTLED,
                     w->short_of_goal || any(w->slow, 0, w->routes->lane_count));
    neti_result_run(out, control);
    neti_result_number(out, NET_KEY_MESSAGES_OFFERED, (double)round->counts.offered);
    neti_result_number(out, NET_KEY_MESSAGES_DELIVERED, (double)round->counts.delivered);
    neti_result_number(out, NET_KEY_MESSAGES_DROPPED, (double)round->counts.dropped);
    neti_result_number(out, NET_KEY_MESSAGES_IN_FLIGHT,
                       (double)(round->counts.in_flight + round->stored));
}

net_status neti_write_packet_results(const neti_packets *packets, net_model *model, net_diag *diag)
{
    const neti_control *control = &packets->control;
    const neti_layout *layout = &packets->layout;
    const neti_round *round = (const neti_round *)control->sheet;
    const net_routes *routes = layout->routes;
    net_arena arena = {0};
    const double fill = layout->timeline->transient ? 0 : layout->forecast->fill;
    writer w = {.round = round,
                .fill = fill,
                .routes = routes,
                .forecast = layout->forecast,
                .short_of_goal = neti_fell_short(control) || neti_warmup_given(control) < fill,
                .warmup = neti_warmup_given(control),
                .group_t = net_student_t(control->options->confidence, round->groups - 1),
                .unstable = NET_NEW(&arena, double, routes->lane_count),
                .unstable_ahead = NET_NEW(&arena, double, routes->step_count),
                .slow = NET_NEW(&arena, double, routes->lane_count),
                .slow_ahead = NET_NEW(&arena, double, routes->step_count)};
    net_status status = NET_NO_MEMORY;
    if (!arena.failed) {
        judge_lanes(&w);
        neti_results_open(&w.results, model, NET_METHOD_PACKET, diag);
        neti_results_warn_ignored(&w.results, NETI_PACKET_FEATURES);
        warn_unstable(&w);
        warn_unsettled(&w, control);
        write_links(&w);
        write_demands(&w);
        write_network(&w, control);
        status = neti_results_close(&w.results);
    }
    net_arena_free(&arena);
    return status;
}
