/* How long to simulate. A round that misses the precision is followed by a longer one from
 * scratch, so the warm-up grows with the run and no replication's state need be kept. The budget
 * is turned into simulated time through the expected rate of events, so a run repeats exactly. */
#include "round.h"

enum { FEWEST_REPLICATIONS = 4 };

#define FIRST_ROUND_EVENTS 1e7
#define TRIAL_ROUND_EVENTS 1e6 /* when a precision is given, which may be a loose one */
#define LEAST_WARMUP 0.05      /* parts of the duration */
#define MOST_WARMUP 0.8
#define MOST_EVENTS 1e13 /* beyond this the clock's ticks would be too coarse */

typedef struct controller {
    const neti_layout *layout;
    const neti_forecast *forecast;
    const net_run_options *options;
    double budget;
    neti_outcome outcome;
} controller;

/* As long as the slowest link that can settle in this run needs. */
static double choose_warmup(const controller *c, double duration)
{
    if (!isnan(c->options->warmup))
        return c->options->warmup;
    double warmup = 0;
    for (net_id arc = 0; arc < c->layout->routes->network->arc_count; arc++)
        if (c->forecast->settling[arc] <= MOST_WARMUP * duration)
            warmup = fmax(warmup, c->forecast->settling[arc]);
    return fmax(warmup, (warmup < c->forecast->warmup ? 0.5 : LEAST_WARMUP) * duration);
}

/* The simulated time, over all replications, that is left in the budget. */
static double time_left(const controller *c)
{
    return (c->budget - c->outcome.events) / c->forecast->events;
}

static neti_round first_round(controller *c)
{
    const net_run_options *o = c->options;
    const double warmup = isnan(o->warmup) ? c->forecast->warmup : o->warmup;
    const double shortest = o->duration > 0 ? o->duration : warmup / MOST_WARMUP;
    double count = (double)o->replications;
    if (count == 0)
        count = fmax(FEWEST_REPLICATIONS,
                     fmin(NETI_USUAL_REPLICATIONS, floor(time_left(c) / shortest)));
    const double events = o->precision > 0 ? TRIAL_ROUND_EVENTS : FIRST_ROUND_EVENTS;
    const double wanted =
        o->duration > 0 ? o->duration : fmax(2 * warmup, events / c->forecast->events / count);
    const double duration = fmin(wanted, time_left(c) / count);
    c->outcome.exhausted = duration < shortest;
    return (neti_round){
        .replications = (size_t)count, .duration = duration, .warmup = choose_warmup(c, duration)};
}

/* The mean delay is infinite under overload, so what still has a steady state stands in for it. */
static double precision_of(const neti_round *round)
{
    const bool any_steady = round->steady_delay.mean_x > 0;
    const net_estimate e = net_ratio_estimate(
        any_steady ? &round->steady_delay : &round->network.throughput, round->t);
    return (e.hi - e.value) / e.value;
}

/* Half-widths shrink with the square root of the effort. With a fixed duration the effort goes
 * into more replications. False if no round is needed, or none worth running can be afforded. */
static bool next_round(controller *c, const neti_round *last, neti_round *next)
{
    const net_run_options *o = c->options;
    neti_outcome *outcome = &c->outcome;
    if (isnan(outcome->target) || outcome->precision <= outcome->target ||
        (o->duration > 0 && o->replications))
        return false;
    const double count = (double)last->replications;
    const double wanted = fmin(fmax(2, 1.5 * pow(outcome->precision / outcome->target, 2)), 1000);
    const double affordable = time_left(c) / (count * last->duration);
    /* A round that leaves too little for a longer one may as well have all that there is. */
    double growth = 2.5 * wanted > affordable ? affordable : wanted;
    if (o->duration > 0)
        growth = fmin(growth, NET_MOST_REPLICATIONS / count);
    if (growth < 1.3) {
        outcome->exhausted = true;
        return false;
    }
    const double duration = o->duration > 0 ? last->duration : last->duration * growth;
    *next = (neti_round){.replications = (size_t)(o->duration > 0 ? count * growth : count),
                         .duration = duration,
                         .warmup = choose_warmup(c, duration)};
    return true;
}

static net_status check_round(const controller *c, const neti_round *round, net_diag *diag)
{
    const double events = round->duration * c->forecast->events;
    if (round->warmup >= round->duration)
        return net_error(diag, NET_NOWHERE, "the warm-up of %s leaves nothing of a run of %s",
                         net_format_human(round->warmup, NET_SECONDS).text,
                         net_format_human(round->duration, NET_SECONDS).text);
    if (!(events <= MOST_EVENTS && round->duration > 1e-100 && round->duration < 1e100))
        return net_give_up(diag, "a replication of %s, or %s events, is beyond the engine's range",
                           net_format_human(round->duration, NET_SECONDS).text,
                           net_format_digits(events, 2).text);
    return NET_OK;
}

static net_status run_rounds(controller *c, net_model *model, net_diag *diag)
{
    neti_round round = first_round(c);
    for (;;) {
        net_status status = check_round(c, &round, diag);
        if (status == NET_OK)
            status = neti_round_run(&round, c->layout, c->options, diag);
        c->outcome.events += (double)round.counts.events;
        c->outcome.precision = precision_of(&round);
        neti_round next;
        const bool again = status == NET_OK && next_round(c, &round, &next);
        if (status == NET_OK && !again)
            status =
                neti_write_packet_results(&round, c->layout, c->options, &c->outcome, model, diag);
        net_arena_free(&round.arena);
        if (!again)
            return status;
        round = next;
    }
}

static net_status check_capacities(const net_routes *routes, net_diag *diag)
{
    const net_network *n = routes->network;
    for (net_id lane = 0; lane < routes->lane_count; lane++) {
        const net_id link = n->arcs[routes->lanes[lane].arc].link;
        if (isnan(n->links[link].capacity))
            return net_record_error(
                diag, net_model_record(n->model, NET_LINK, link), NET_KEY_COUNT,
                "it carries traffic, and cannot be simulated without a capacity");
    }
    return NET_OK;
}

static net_status report_no_traffic(const net_routes *routes, net_model *model, net_diag *diag)
{
    net_results results;
    net_results_open(&results, model, NET_METHOD_PACKET, diag);
    net_results_warn_ignored(&results, NET_FEATURE_NONE);
    net_results_warn(&results, "idle", "there is no traffic to simulate");
    net_result_start_routed(&results, routes);
    net_result_number(&results, NET_KEY_THROUGHPUT, 0);
    return net_results_close(&results);
}

net_status net_simulate_packets(const net_routes *routes, const net_run_options *options,
                                net_model *model, net_diag *diag)
{
    net_arena arena = {0};
    neti_forecast forecast = {0};
    neti_layout layout;
    controller c = {&layout, &forecast, options, options->max_events, {.target = NAN}};
    if (options->precision > 0)
        c.outcome.target = options->precision;
    else if (!(options->duration > 0) && options->replications != 1)
        c.outcome.target = NET_DEFAULT_PRECISION;
    if (!(c.budget > 0) && options->precision > 0 &&
        !(options->duration > 0 && options->replications))
        c.budget = NET_EVENTS_FOR_PRECISION;
    else if (!(c.budget > 0))
        c.budget = options->duration > 0 ? HUGE_VAL : NET_DEFAULT_EVENTS;

    net_status status = check_capacities(routes, diag);
    if (status == NET_OK)
        status = neti_forecast_make(&forecast, routes, &arena);
    if (status == NET_OK && forecast.arrivals == 0)
        status = report_no_traffic(routes, model, diag);
    else if (status == NET_OK)
        status = neti_layout_make(&layout, routes, &forecast, &arena) ? run_rounds(&c, model, diag)
                                                                      : NET_NO_MEMORY;
    net_arena_free(&arena);
    return status;
}
