/* The packet engine, from its forecast to its results. */
#include "round.h"

typedef struct engine {
    neti_control control;
    neti_layout layout;
    neti_round round;
} engine;

/* The mean delay is infinite under overload, so what still has a steady state stands in for it. */
static double precision_of(const neti_round *round)
{
    const bool any_steady = round->steady_delay.mean_x > 0;
    const net_estimate e = net_ratio_estimate(
        any_steady ? &round->steady_delay : &round->network.throughput, round->t);
    return (e.hi - e.value) / e.value;
}

static net_status run(neti_control *control, net_diag *diag)
{
    engine *e = (engine *)control;
    net_arena_free(&e->round.arena);
    e->round = (neti_round){.replications = control->plan.replications,
                            .duration = control->plan.duration,
                            .warmup = control->plan.warmup};
    const net_status status = neti_round_run(&e->round, &e->layout, control->options, diag);
    control->events += (double)e->round.counts.events;
    control->precision = precision_of(&e->round);
    return status;
}

static net_status report_no_traffic(const net_routes *routes, net_model *model, net_diag *diag)
{
    net_results results;
    net_results_open(&results, model, NET_METHOD_PACKET, diag);
    net_results_warn_ignored(&results, NET_FEATURE_CIRCUITS | NET_FEATURE_FLOW_CONTROL |
                                           NET_FEATURE_QUEUEING | NET_FEATURE_MEDIA);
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
    net_status status = net_check_capacities(routes, diag);
    if (status == NET_OK)
        status = neti_forecast_make(&forecast, routes, &arena);
    engine e = {.control = {options, forecast.events, forecast.settling, routes->network->arc_count,
                            .run = run}};
    if (status == NET_OK && forecast.arrivals == 0) {
        status = report_no_traffic(routes, model, diag);
    } else if (status == NET_OK) {
        status = neti_layout_make(&e.layout, routes, &forecast, &arena)
                     ? neti_control_run(&e.control, diag)
                     : NET_NO_MEMORY;
        if (status == NET_OK)
            status = neti_write_packet_results(&e.round, &e.layout, &e.control, model, diag);
    }
    net_arena_free(&e.round.arena);
    net_arena_free(&arena);
    return status;
}
