#include <trunkline/solve.h>

#include "cmd/common/filter.h"

static const cmd_option options[] = {
    {"tolerance", "X",
     .help = "Stop iterating when no loss changes by more than X (default 1e-6)."},
    {0},
};

static const cmd_command command = {
    "netsolve", "[OPTION]... [FILE]...",
    "Solves each link as an M/G/1 queue, with classes, priorities and finite buffers.\n"
    "Adds utilization, length, delay and loss for each link, and the mean and 95th\n"
    "percentile of delay for each demand.",
    options,
    "  netsolve examples/priority-link.net | netreport\n"
    "  netsolve -D growth=1.2 examples/backbone.net -o results.tsv\n"};

typedef struct settings {
    cmd_filter filter;
    double tolerance;
} settings;

static net_status solve(const cmd_filter *filter, const cmd_unit *unit)
{
    net_routes routes;
    net_status status = net_routes_build(&routes, unit->network);
    if (status == NET_OK)
        status = net_report_link_queues(&routes, ((const settings *)filter)->tolerance, unit->model,
                                        unit->diag);
    net_routes_free(&routes);
    return status;
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    settings s = {{.analyse = solve}, cmd_ratio(&args, "tolerance", 1, 1e-6)};
    return cmd_run(&s.filter, &args);
}
