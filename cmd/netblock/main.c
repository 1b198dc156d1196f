#include <trunkline/block.h>

#include "cmd/common/filter.h"

#define METHODS "exact|heuristic|aggregate"

static const cmd_option options[] = {
    {"method", "METHOD",
     "For windows (default: the first that is affordable):", .choices = METHODS},
    {"tolerance", "X",
     .help = "Stop iterating when nothing changes by more than X (default 1e-6)."},
    {"blocking", "RATIO",
     .help = "The part of the calls that may be blocked. On a network, find each link's channels "
             "for it."},
    {"erlangs", "X", .help = "Calculator: the offered traffic."},
    {"channels", "N", .help = "Calculator: the channels or servers."},
    {"sources", "N", .help = "The calls come from this many sources (Engset)."},
    {"wait", NULL, .help = "Calls wait for a server (Erlang C)."},
    {"holding", "TIME", .help = "The mean length of a call."},
    {"within", "TIME", .help = "With --holding: the wait that counts as a prompt answer."},
    {"service-level", "RATIO",
     .help = "The part of the calls to be answered --within that, or at once."},
    {"patience", "TIME",
     .help = "With --holding: the mean wait before a caller gives up (Erlang A)."},
    {"abandonment", "RATIO", .help = "The part of the callers that may give up."},
    {0},
};

static const cmd_command command = {
    "netblock", "[OPTION]... [FILE]...",
    "Finds how much traffic is refused: by windows, input limits and shared node\n"
    "buffers, and by links of circuits. With --erlangs or --channels it reads no\n"
    "model, and solves one group of channels for whichever of them is left out.",
    options,
    "  netblock examples/five-node.net | netsim | netreport\n"
    "  netblock --blocking 1% examples/trunks.net | netreport\n"
    "  netblock --erlangs 487 --blocking 1%\n"
    "  netblock --erlangs 10 --holding 180s --within 20s --service-level 80%\n"};

typedef struct settings {
    cmd_filter filter;
    net_block_options options;
    net_group group;
} settings;

static net_status solve(const cmd_filter *filter, const cmd_unit *unit)
{
    const net_block_options *o = &((const settings *)filter)->options;
    const bool calls = net_has_calls(unit->network);
    const bool controlled = net_has_flow_control(unit->network);
    if (!calls && !controlled)
        return net_error(unit->diag, NET_NOWHERE,
                         "the model has no windows, node buffers or erlangs; netsolve solves the "
                         "buffers of links");
    if (!calls && o->grade > 0)
        return net_error(unit->diag, NET_NOWHERE,
                         "--blocking is for calls, and no demand has erlangs");
    net_routes routes = {0};
    net_status status = controlled ? net_routes_build(&routes, unit->network) : NET_OK;
    if (status == NET_OK && controlled)
        status = net_report_flow_control(&routes, o, unit->model, unit->diag);
    net_routes_free(&routes);
    return status == NET_OK && calls ? net_report_calls(unit->network, o, unit->model, unit->diag)
                                     : status;
}

static net_status calculate(const cmd_filter *filter, const cmd_unit *unit)
{
    return net_report_group(&((const settings *)filter)->group, unit->model, unit->diag);
}

static net_group read_group(cmd_args *args)
{
    static const char *const targets[] = {[NET_ERLANG_B] = "blocking",
                                          [NET_ERLANG_C] = "service-level",
                                          [NET_ERLANG_A] = "abandonment",
                                          [NET_ENGSET] = "blocking"};
    net_group g = {.erlangs = cmd_number(args, "erlangs", NET_PLAIN, NET_POSITIVE, NAN),
                   .channels = cmd_number(args, "channels", NET_PLAIN, NET_COUNTING, NAN),
                   .holding = cmd_number(args, "holding", NET_SECONDS, NET_POSITIVE, NAN),
                   .patience = cmd_number(args, "patience", NET_SECONDS, NET_POSITIVE, NAN),
                   .within = cmd_number(args, "within", NET_SECONDS, NET_NOT_NEGATIVE, NAN),
                   .sources = cmd_number(args, "sources", NET_PLAIN, NET_COUNTING, NAN)};
    const bool prompt = g.within >= 0 || cmd_has(args, "service-level");
    const bool impatient = g.patience > 0 || cmd_has(args, "abandonment");
    if (impatient)
        g.model = NET_ERLANG_A;
    else if (prompt || cmd_has(args, "wait"))
        g.model = NET_ERLANG_C;
    else if (g.sources > 0)
        g.model = NET_ENGSET;
    g.target = cmd_ratio(args, targets[g.model], 1, NAN);
    g.target = g.model == NET_ERLANG_C ? 1 - g.target : g.target;
    const bool waits = g.model == NET_ERLANG_A || g.model == NET_ERLANG_C;
    if ((prompt && impatient) || (waits && (g.sources > 0 || cmd_has(args, "blocking"))))
        cmd_usage_error(args, "these options belong to different formulas; see --help");
    else if ((impatient && !(g.patience > 0)) || ((impatient || g.within >= 0) && !(g.holding > 0)))
        cmd_usage_error(
            args, "--abandonment needs --patience, and --patience and --within need --holding");
    else if ((g.erlangs > 0) + (g.channels > 0) + (g.target > 0) != 2)
        cmd_usage_error(args, "give two of --erlangs, --channels and --%s", targets[g.model]);
    else if (args->operands.count || cmd_has(args, "method"))
        cmd_usage_error(args, "the calculator takes no file and no --method");
    return g;
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    bool calculates = false;
    for (const cmd_option *o = options + 3; o->name; o++) /* from --erlangs on */
        calculates |= cmd_has(&args, o->name);
    settings s = {.filter = {.analyse = calculates ? calculate : solve,
                             .reads_nothing = calculates,
                             .for_people = calculates}};
    if (calculates)
        s.group = read_group(&args);
    else
        s.options = (net_block_options){NET_METHOD_COUNT, cmd_ratio(&args, "tolerance", 1, 1e-6),
                                        cmd_ratio(&args, "blocking", 1, NAN)};
    if (cmd_has(&args, "method"))
        s.options.method = (net_method)(NET_METHOD_FLOW_EXACT +
                                        net_choice_find(METHODS, cmd_value(&args, "method")));
    return cmd_run(&s.filter, &args);
}
