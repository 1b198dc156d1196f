#include <trunkline/solve.h>

#include "design.h"

#define METHODS "mva|convolution|schweitzer|linearizer|reiser"

static const cmd_option options[] = {
    {"method", "METHOD",
     "For closed chains (default: exact while that is affordable):", .choices = METHODS},
    {"distribution", NULL, .help = "Add the distribution of each queue's length."},
    {"tolerance", "X",
     .help = "Stop iterating when nothing changes by more than X (default 1e-6)."},
    {"size", NULL, .help = "Add the cheapest modules that meet the targets, case by case."},
    {"headroom", NULL, .help = "Add how far traffic can grow within the targets."},
    {"max-utilization", "RATIO", .help = "The target for every link (default 80%)."},
    {"max-delay", "TIME", .help = "The target for demands without their own max_delay."},
    {"fail", "KIND", "Meet them after each such failure too:", .choices = NET_FAILURE_KINDS},
    {"modules", "LIST", .help = "For links that have none, as 10G:800,100G:4000."},
    {"budget", "PRICE",
     .help = "With --size: spend this for the least delay, in place of targets."},
    {"max-loss", "RATIO", .help = "Give each link the least buffer that loses no more."},
    {"shares", NULL, .help = "Choose the shares of the media for the least weighted delay."},
    {0},
};

static const cmd_command command = {
    "netsolve", "[OPTION]... [FILE]...",
    "Solves whatever the model holds: links as M/G/1 queues with classes, priorities\n"
    "and finite buffers; open, closed and mixed queueing networks; and multimedia\n"
    "networks. Adds utilization, throughput, length and response or delay.",
    options,
    .examples = "  netsolve examples/priority-link.net | netreport\n"
                "  netsolve -D growth=1.2 examples/backbone.net -o results.tsv\n"
                "  netsolve --size --fail links --modules 100G:9 examples/backbone.net\n"
                "  netsolve --distribution -D users=50 examples/central-server.net | netreport\n"};

typedef struct settings {
    cmd_filter filter;
    net_solve_options options;
    cmd_design design;
} settings;

static net_status solve_links(const cmd_unit *unit, double tolerance)
{
    net_routes routes;
    net_status status = net_routes_build(&routes, unit->network);
    if (status == NET_OK)
        status = net_report_link_queues(&routes, tolerance, unit->model, unit->diag);
    net_routes_free(&routes);
    return status;
}

static net_status solve(const cmd_filter *filter, const cmd_unit *unit)
{
    const net_solve_options *o = &((const settings *)filter)->options;
    bool closed = false;
    for (net_id c = 0; c < unit->queueing->chain_count; c++)
        closed |= !unit->queueing->chains[c].open;
    if (o->method != NET_METHOD_COUNT && !closed)
        net_warn(unit->diag, NET_NOWHERE, "--method is for closed chains, and the model has none");
    if (o->distributions && !unit->queueing->queue_count && !unit->media->traffic_count)
        net_warn(unit->diag, NET_NOWHERE,
                 "--distribution is for queues; nettopo --lower makes them of links");
    net_status status = cmd_wants_links(unit) ? solve_links(unit, o->tolerance) : NET_OK;
    if (status == NET_OK && unit->queueing->queue_count + unit->queueing->step_count)
        status = net_report_queueing(unit->queueing, o, unit->model, unit->diag);
    if (status == NET_OK && unit->media->traffic_count)
        status = net_report_media(unit->media, o, unit->model, unit->diag);
    return status == NET_OK ? cmd_report_design(&((const settings *)filter)->design, unit) : status;
}

static net_status redesign(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    return cmd_apply_design(&((settings *)filter)->design, source, diag);
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    settings s = {.filter = {.edit = redesign, .analyse = solve},
                  .options = {NET_METHOD_COUNT, cmd_ratio(&args, "tolerance", 1, 1e-6),
                              cmd_has(&args, "distribution")}};
    if (cmd_has(&args, "method"))
        s.options.method =
            (net_method)(NET_METHOD_MVA + net_choice_find(METHODS, cmd_value(&args, "method")));
    cmd_read_design(&s.design, &args);
    const int status = cmd_run(&s.filter, &args);
    net_text_free(&s.design.modules);
    return status;
}
