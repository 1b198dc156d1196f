#include <string.h>
#include <trunkline/simulate.h>

#include "cmd/common/filter.h"
#include "cmd/common/terminal.h"
#include "formats/trace.h"

static const cmd_option options[] = {
    {"engine", "ENGINE",
     "Simulate only links, or only queues and multimedia:", .choices = "packet|queueing"},
    {"precision", "RATIO",
     .help = "Run until the mean delay's interval is within this of it (default 1%)."},
    {"duration", "TIME", .help = "Simulated time of each replication, warm-up included."},
    {"replications", "N",
     .help = "Independent runs (default 10, or down to 4 where they are costly). One gives no "
             "intervals."},
    {"intervals", "METHOD",
     "All but the first, the default, take one long run:", .choices = NET_INTERVAL_METHODS},
    {"warmup", "TIME", .help = "Time left out at the start (default: what the network needs)."},
    {"confidence", "RATIO", .help = "The level of the intervals (default 95%)."},
    {"seed", "N", .help = "The random numbers (default 1)."},
    {"max-events", "N",
     .help = "The budget: 1e8 by default, 2e9 with --precision, and none with --duration alone."},
    {"watch", "QUEUE", .help = "The precision is of this queue's response."},
    {"distribution", NULL, .help = "Add the distributions of queues' lengths and times."},
    {"trace", "FILE",
     .help = "Write one replication's events as TSV: the one with a fault, or the first."},
    {"trace-every", "TIME", .help = "Trace lengths and variables this often, in place of events."},
    {"trace-from", "TIME", .help = "Start the trace then. It holds a million rows at most."},
    {0},
};

static const cmd_command command = {
    "netsim", "[OPTION]... [FILE]...",
    "Simulates every message or job, and adds netsolve's metrics with confidence\n"
    "intervals. It stops by itself; a run that was too short is marked unsettled.",
    options,
    "  netsolve examples/tandem.net | netsim | netreport\n"
    "  netsim --duration 10min --replications 20 --seed 7 examples/four-cities.net\n"
    "  netsim --intervals batch --precision 2% examples/protocols/window.net\n"};

typedef struct settings {
    cmd_filter filter;
    net_run_options run;
    const char *engine; /* NULL for whichever the model needs */
    const char *trace_path;
    net_tracer trace;
} settings;

static net_status simulate_links(const cmd_unit *unit, const net_run_options *run)
{
    const net_network *n = unit->network;
    const bool calls = net_has_calls(n);
    bool messages = !calls;
    for (net_id i = 0; i < n->demand_count; i++)
        messages |= !n->demands[i].calls;
    net_routes routes;
    net_status status = net_routes_build(&routes, n);
    if (status == NET_OK && messages)
        status = (net_has_flow_control(n) ? net_simulate_flow_control : net_simulate_packets)(
            &routes, run, unit->model, unit->diag);
    net_routes_free(&routes);
    return status == NET_OK && calls ? net_simulate_calls(n, run, unit->model, unit->diag) : status;
}

static net_status simulate_parts(const settings *s, const cmd_unit *unit,
                                 const net_run_options *run)
{
    const bool links = s->engine ? strcmp(s->engine, "packet") == 0 : cmd_wants_links(unit);
    const bool queues =
        (!s->engine || !links) && unit->queueing->step_count + unit->queueing->queue_count;
    const bool media = (!s->engine || !links) && unit->media->traffic_count;
    if (!links && !queues && !media)
        return net_error(unit->diag, NET_NOWHERE,
                         "the model has no queues; nettopo --lower makes them of links");
    if (!queues && !media && (run->watched || run->distributions))
        return net_error(
            unit->diag, NET_NOWHERE,
            "--watch and --distribution are for queues; nettopo --lower makes them of links");
    net_status status = links ? simulate_links(unit, run) : NET_OK;
    if (status == NET_OK && queues)
        status = net_simulate_queueing(unit->queueing, run, unit->model, unit->diag);
    if (status == NET_OK && media)
        status = net_simulate_media(unit->media, run, unit->model, unit->diag);
    return status;
}

/* The trace is kept after a fault, which is when it is most wanted. */
static net_status simulate(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    net_run_options run = s->run;
    run.threads = unit->threads;
    run.interrupt = cmd_catch_interrupt();
    if (!s->trace_path)
        return simulate_parts(s, unit, &run);
    if (net_case_heading(unit->model))
        return net_error(unit->diag, NET_NOWHERE,
                         "--trace takes one model, and this input has cases");
    fmt_trace trace = {.tracer = s->trace};
    net_status status = fmt_trace_open(&trace, s->trace_path, unit->diag);
    run.tracer = &trace.tracer;
    if (status == NET_OK)
        status = simulate_parts(s, unit, &run);
    return net_worse(status, fmt_trace_close(&trace, unit->diag));
}

static void read_analysis(settings *s, cmd_args *args)
{
    if (cmd_has(args, "intervals"))
        s->run.intervals =
            (net_intervals)net_choice_find(NET_INTERVAL_METHODS, cmd_value(args, "intervals"));
    s->run.watched = cmd_value(args, "watch");
    s->run.distributions = cmd_has(args, "distribution");
    s->trace_path = cmd_value(args, "trace");
    s->trace =
        (net_tracer){.from = cmd_number(args, "trace-from", NET_SECONDS, NET_NOT_NEGATIVE, 0),
                     .every = cmd_number(args, "trace-every", NET_SECONDS, NET_POSITIVE, NAN)};
    if (s->run.intervals != NET_REPLICATIONS && s->run.replications)
        cmd_usage_error(args, "--intervals %s takes one run, and so no --replications",
                        cmd_value(args, "intervals"));
    if (s->run.intervals == NET_REGENERATIVE && cmd_has(args, "warmup"))
        cmd_usage_error(args, "--intervals regenerative needs no --warmup");
    if (!s->trace_path && (cmd_has(args, "trace-from") || cmd_has(args, "trace-every")))
        cmd_usage_error(args, "--trace-from and --trace-every need --trace");
    if (s->trace_path && strcmp(s->trace_path, "-") == 0 && !cmd_has(args, "output"))
        cmd_usage_error(args,
                        "the trace and the results cannot both go to standard output; add -o FILE");
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    settings s = {{.analyse = simulate},
                  {.seed = cmd_whole(&args, "seed", NET_WHOLE, 1),
                   .confidence = cmd_ratio(&args, "confidence", 1, 0.95),
                   .replications = cmd_whole(&args, "replications", NET_COUNTING, 0),
                   .duration = cmd_number(&args, "duration", NET_SECONDS, NET_POSITIVE, NAN),
                   .warmup = cmd_number(&args, "warmup", NET_SECONDS, NET_NOT_NEGATIVE, NAN),
                   .precision = cmd_ratio(&args, "precision", 1, NAN),
                   .max_events = cmd_number(&args, "max-events", NET_PLAIN, NET_COUNTING, NAN)},
                  .engine = cmd_value(&args, "engine")};
    read_analysis(&s, &args);
    if (s.run.replications == 1 && s.run.precision > 0)
        cmd_usage_error(&args, "--precision needs an interval, and so more than one replication");
    if (s.run.replications > NET_MOST_REPLICATIONS)
        cmd_usage_error(&args, "--replications may be at most %d", NET_MOST_REPLICATIONS);
    return cmd_run(&s.filter, &args);
}
