/* The packet engine, from its forecast to its results. */
#include "simulate.h"

#include "libnet/model/writing.h"
#include "libnet/routing/checks.h"
#include "sheet.h"

static net_status report_nothing(const net_routes *routes, const neti_control *control,
                                 net_model *model, net_diag *diag)
{
    neti_results results;
    neti_results_open(&results, model, NET_METHOD_PACKET, diag);
    neti_results_warn_ignored(&results, NETI_PACKET_FEATURES);
    neti_result_no_traffic(&results, control, routes);
    return neti_results_close(&results);
}

net_status neti_simulate_open(const neti_timeline *timeline, const net_run_options *options,
                              net_model *model, net_diag *diag)
{
    const net_routes *routes = &timeline->routes;
    net_arena arena = {0};
    neti_forecast forecast = {0};
    net_status status = neti_check_capacities(routes, diag);
    if (status == NET_OK)
        status = neti_forecast_make(&forecast, timeline, &arena);
    const neti_engine engine = neti_round_engine();
    neti_packets s = {.control = {options, &engine, forecast.events, forecast.settling,
                                  .settling_count = routes->network->arc_count}};
    if (status == NET_OK && forecast.arrivals > 0)
        status = neti_layout_make(&s.layout, timeline, &forecast, &arena)
                     ? neti_control_run(&s.control, diag)
                     : NET_NO_MEMORY;
    if (status == NET_OK)
        status = s.control.sheet ? neti_write_packet_results(&s, model, diag)
                                 : report_nothing(routes, &s.control, model, diag);
    neti_control_free(&s.control);
    net_arena_free(&arena);
    return status;
}
