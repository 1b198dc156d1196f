#include <string.h>
#include <trunkline/simulate.h>

#include "cmd/common/filter.h"
#include "cmd/common/signals.h"
#include "formats/trace/trace.h"

#define ENGINES "packet|queueing|fluid|dynamics"
typedef enum engine { PACKET, QUEUEING, FLUID, DYNAMICS, AS_NEEDED } engine;

static const cmd_option options[] = {
    {"engine", "ENGINE", "By default, whichever the parts of the model need:", .choices = ENGINES},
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
    {"resolution", "TIME", .help = "The fluid engine may average rates over this time."},
    {"trace", "FILE",
     .help = "Write one replication as TSV, or as FILE.csv: its jobs' events, or values over time, "
             "which netreport draws."},
    {"trace-every", "TIME", .help = "Trace values this often (default: 1,000 times)."},
    {"trace-only", "PATTERNS", .help = "Only these metrics or names, as in 'backlog,par-*'."},
    {"trace-from", "TIME", .help = "Start the trace then. It holds a million rows at most."},
    {0},
};

static const cmd_command command = {
    "netsim", "[OPTION]... [FILE]...",
    "Simulates every message or job, and adds netsolve's metrics with confidence\n"
    "intervals. It stops by itself; a run that was too short is marked unsettled.",
    options,
    .examples = "  netsolve examples/tandem.net | netsim | netreport\n"
                "  netsim --duration 10min --replications 20 --seed 7 examples/four-cities.net\n"
                "  netsim --intervals batch --precision 2% examples/protocols/window.net\n"
                "  netsim --engine fluid --trace cut.csv examples/fluid/cut.net | netreport\n"};

typedef struct settings {
    cmd_filter filter;
    net_run_options run;
    engine engine;
    const char *trace_path, *trace_only;
    net_tracer trace;
} settings;

typedef enum part { MESSAGES, CALLS, QUEUES, MEDIA, EQUATIONS, PART_COUNT } part;

static bool is_wanted(const settings *s, const cmd_unit *unit, part p)
{
    const net_network *n = unit->network;
    const bool any = s->engine == AS_NEEDED;
    const bool messages =
        net_has_messages(n) ||
        (!n->demand_count && (!any || cmd_wants_links(unit)) &&
         (!unit->equations->all.count || s->engine == PACKET || s->engine == FLUID));
    const bool wanted[] = {[MESSAGES] = s->engine != QUEUEING && messages,
                           [CALLS] = (any || s->engine == PACKET) && net_has_calls(n),
                           [QUEUES] = (any || s->engine == QUEUEING) &&
                                      unit->queueing->step_count + unit->queueing->queue_count,
                           [MEDIA] = (any || s->engine == QUEUEING) && unit->media->traffic_count,
                           [EQUATIONS] =
                               (any || s->engine == DYNAMICS) && unit->equations->all.count};
    return wanted[p];
}

static net_status simulate_part(const settings *s, const cmd_unit *unit, part p,
                                const net_run_options *run)
{
    const net_network *n = unit->network;
    switch (p) {
    case MESSAGES:
        if (s->engine == DYNAMICS || (s->engine == AS_NEEDED && net_has_feedback(n)))
            return net_simulate_dynamics(n, run, unit->model, unit->diag);
        return (s->engine == FLUID ? net_simulate_fluid : net_simulate_packets)(n, run, unit->model,
                                                                                unit->diag);
    case CALLS:
        return net_simulate_calls(n, run, unit->model, unit->diag);
    case QUEUES:
        return net_simulate_queueing(unit->queueing, run, unit->model, unit->diag);
    case MEDIA:
        return net_simulate_media(unit->media, run, unit->model, unit->diag);
    default:
        return net_simulate_equations(unit->equations, run, unit->model, unit->diag);
    }
}

static net_status simulate_parts(const settings *s, const cmd_unit *unit,
                                 const net_run_options *run)
{
    size_t parts = 0;
    for (part p = 0; p < PART_COUNT; p++)
        parts += is_wanted(s, unit, p);
    if (!parts)
        return net_error(unit->diag, NET_NOWHERE,
                         s->engine == QUEUEING
                             ? "the model has no queues; nettopo --lower makes them of links"
                             : "the model has only calls, which are the packet engine's");
    if (!is_wanted(s, unit, QUEUES) && !is_wanted(s, unit, MEDIA) &&
        (run->watched || run->distributions))
        return net_error(
            unit->diag, NET_NOWHERE,
            "--watch and --distribution are for queues; nettopo --lower makes them of links");
    if (parts > 1 && run->tracer)
        return net_error(
            unit->diag, NET_NOWHERE,
            "--trace follows one engine, and this model needs several; choose with --engine");
    static const char *const names[] = {"messages on links", "calls", "queues",
                                        "multimedia traffic", "equations"};
    for (part p = 0; p < PART_COUNT; p++)
        if (!is_wanted(s, unit, p) && is_wanted(&(settings){.engine = AS_NEEDED}, unit, p))
            net_warn(unit->diag, NET_NOWHERE,
                     "this engine leaves out the model's %s; netsim without --engine takes all",
                     names[p]);
    net_status status = NET_OK;
    for (part p = 0; status == NET_OK && p < PART_COUNT; p++)
        if (is_wanted(s, unit, p))
            status = simulate_part(s, unit, p, run);
    return status;
}

/* The trace is kept after a fault, which is when it is most wanted. */
static net_status simulate(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    net_run_options run = s->run;
    run.threads = unit->threads;
    run.interrupt = cmd_catch_interrupt();
    const net_record *heading = net_case_heading(unit->model);
    const char *replica = heading ? net_record_text(heading, NET_KEY_REPLICA) : NULL;
    run.seed = replica ? net_hash(replica, run.seed) >> 11 : run.seed; /* exact as a double */
    if (!s->trace_path)
        return simulate_parts(s, unit, &run);
    if (net_case_heading(unit->model))
        return net_error(unit->diag, NET_NOWHERE,
                         "--trace takes one model, and this input has cases");
    fmt_trace trace = {.tracer = s->trace, .wanted = s->trace_only};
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
    s->trace_only = cmd_value(args, "trace-only");
    s->run.resolution = cmd_number(args, "resolution", NET_SECONDS, NET_NOT_NEGATIVE, NAN);
    if (cmd_has(args, "engine"))
        s->engine = (engine)net_choice_find(ENGINES, cmd_value(args, "engine"));
    if (cmd_has(args, "resolution") && s->engine != FLUID)
        cmd_usage_error(args, "--resolution is for --engine fluid");
    s->trace =
        (net_tracer){.from = cmd_number(args, "trace-from", NET_SECONDS, NET_NOT_NEGATIVE, 0),
                     .every = cmd_number(args, "trace-every", NET_SECONDS, NET_POSITIVE, NAN)};
    if (s->run.intervals != NET_REPLICATIONS && s->run.replications)
        cmd_usage_error(args, "--intervals %s takes one run, and so no --replications",
                        cmd_value(args, "intervals"));
    if (s->run.intervals == NET_REGENERATIVE && cmd_has(args, "warmup"))
        cmd_usage_error(args, "--intervals regenerative needs no --warmup");
    if (!s->trace_path &&
        (s->trace_only || cmd_has(args, "trace-from") || cmd_has(args, "trace-every")))
        cmd_usage_error(args, "--trace-from, --trace-every and --trace-only need --trace");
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
                  .engine = AS_NEEDED};
    read_analysis(&s, &args);
    if (s.run.replications == 1 && s.run.precision > 0)
        cmd_usage_error(&args, "--precision needs an interval, and so more than one replication");
    if (s.run.replications > NET_MOST_REPLICATIONS)
        cmd_usage_error(&args, "--replications may be at most %d", NET_MOST_REPLICATIONS);
    return cmd_run(&s.filter, &args);
}
