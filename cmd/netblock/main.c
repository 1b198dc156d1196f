#include <trunkline/block.h>

#include "cmd/common/filter.h"

#define METHODS "exact|heuristic|aggregate"

/* The options before it are for models, and those after it for the calculator. */
enum { BLOCKING_OPTION = 8 };

static const cmd_option options[] = {
    {"method", "METHOD",
     "For windows (default: the first that is affordable):", .choices = METHODS},
    {"tolerance", "X",
     .help = "Stop iterating when nothing changes by more than X (default 1e-6)."},
    {"admission-method", "METHOD",
     "For the wait for a token (default: the first):", .choices = NET_ADMISSION_METHODS},
    {"recommend", NULL, .help = "Find the best window and the best input limit."},
    {"policy", "NODE", .help = "Find the best rule for admitting new messages there."},
    {"refusal-cost", "X",
     .help = "With --policy: the cost of a transit message that new ones keep out (default 1)."},
    {"admission-cost", "X",
     .help = "With --policy: the cost of admitting a new message (default 0)."},
    {"max-loss", "RATIO", .help = "The loss that effective bandwidths allow (default 1e-6)."},
    [BLOCKING_OPTION] =
        {"blocking", "RATIO",
         .help =
             "The part of the calls that may be blocked. On a network, find each link's channels "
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
    "buffers, and by links of circuits; and the bandwidth that bursty sources need.\n"
    "With --erlangs or --channels it reads no model, and solves one group of\n"
    "channels for whichever of them is left out.",
    options,
    .examples = "  netblock examples/five-node.net | netsim | netreport\n"
                "  netblock --recommend examples/five-node.net | netreport\n"
                "  netblock --policy M1 --refusal-cost 5 examples/two-nodes.net | netreport\n"
                "  netblock --blocking 1% examples/trunks.net | netreport\n"
                "  netblock --erlangs 487 --blocking 1%\n"
                "  netblock --erlangs 10 --holding 180s --within 20s --service-level 80%\n"};

typedef struct settings {
    cmd_filter filter;
    net_block_options options;
    const char *policy_node;
    net_policy_costs costs;
    double cell_loss; /* NaN if not given */
    bool recommends;
    net_group group;
} settings;

static net_status check_needs(const settings *s, const cmd_unit *unit)
{
    const net_network *n = unit->network;
    if (!net_has_calls(n) && !net_has_flow_control(n) && !net_has_cells(n))
        return net_error(unit->diag, NET_NOWHERE,
                         "the model has no windows, node buffers, erlangs or peak rates, so "
                         "netblock has nothing to do; "
                         "use netsolve or netsim");
    if (!net_has_flow_control(n) &&
        (s->options.method != NET_METHOD_COUNT || s->options.admission != NET_BIRTH_DEATH))
        return net_error(
            unit->diag, NET_NOWHERE,
            "--method and --admission-method are for flow control, and the model has none");
    if (!net_has_calls(n) && s->options.grade > 0)
        return net_error(unit->diag, NET_NOWHERE,
                         "--blocking is for calls, and no demand has erlangs");
    if (!net_has_cells(n) && s->cell_loss > 0)
        return net_error(unit->diag, NET_NOWHERE,
                         "--max-loss is for bursty sources, and no class has a peak");
    return NET_OK;
}

static net_status solve(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    const net_network *n = unit->network;
    net_routes routes = {0};
    net_status status = check_needs(s, unit);
    if (status == NET_OK && (net_has_flow_control(n) || net_has_cells(n)))
        status = net_routes_build(&routes, n);
    if (status == NET_OK && net_has_flow_control(n))
        status = net_report_flow_control(&routes, &s->options, unit->model, unit->diag);
    if (status == NET_OK && net_has_cells(n))
        status = net_report_bandwidth(&routes, s->cell_loss > 0 ? s->cell_loss : 1e-6, unit->model,
                                      unit->diag);
    net_routes_free(&routes);
    if (status == NET_OK && net_has_calls(n))
        status = net_report_calls(n, &s->options, unit->model, unit->diag);
    return status;
}

static net_status advise(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    const net_id node = s->policy_node ? net_model_find(unit->model, NET_NODE, s->policy_node) : 0;
    if (node == NET_NONE)
        return net_error(unit->diag, NET_NOWHERE, "--policy: there is no node \"%s\"%s",
                         s->policy_node,
                         net_model_hint(unit->model, NET_NODE, s->policy_node).text);
    net_routes routes;
    net_status status = net_routes_build(&routes, unit->network);
    if (status == NET_OK && s->recommends)
        status = net_recommend_limits(&routes, &s->options, unit->model, unit->diag);
    if (status == NET_OK && s->policy_node)
        status = net_report_policy(&routes, node, s->costs, unit->model, unit->diag);
    net_routes_free(&routes);
    return status;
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
    return g;
}

static void read_settings(settings *s, cmd_args *args)
{
    s->options = (net_block_options){.method = NET_METHOD_COUNT,
                                     .tolerance = cmd_ratio(args, "tolerance", 1, 1e-6),
                                     .grade = cmd_ratio(args, "blocking", 1, NAN)};
    if (cmd_has(args, "method"))
        s->options.method = (net_method)(NET_METHOD_FLOW_EXACT +
                                         net_choice_find(METHODS, cmd_value(args, "method")));
    if (cmd_has(args, "admission-method"))
        s->options.admission = (net_admission_method)net_choice_find(
            NET_ADMISSION_METHODS, cmd_value(args, "admission-method"));
    s->recommends = cmd_has(args, "recommend");
    s->policy_node = cmd_value(args, "policy");
    s->costs =
        (net_policy_costs){cmd_number(args, "admission-cost", NET_PLAIN, NET_NOT_NEGATIVE, 0),
                           cmd_number(args, "refusal-cost", NET_PLAIN, NET_NOT_NEGATIVE, 1)};
    s->cell_loss = cmd_ratio(args, "max-loss", 1, NAN);
    s->filter.analyse = s->recommends || s->policy_node ? advise : solve;
    if (!s->policy_node && (cmd_has(args, "admission-cost") || cmd_has(args, "refusal-cost")))
        cmd_usage_error(args, "--admission-cost and --refusal-cost need --policy");
    if (s->filter.analyse == advise && (s->options.grade > 0 || s->cell_loss > 0))
        cmd_usage_error(args, "--recommend and --policy take no --blocking or --max-loss");
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    bool calculates = false;
    const char *for_models = NULL;
    for (const cmd_option *o = options; o->name; o++) {
        calculates |= o > options + BLOCKING_OPTION && cmd_has(&args, o->name);
        for_models =
            o < options + BLOCKING_OPTION && cmd_has(&args, o->name) ? o->name : for_models;
    }
    settings s = {
        .filter = {.analyse = calculate, .reads_nothing = calculates, .for_people = calculates}};
    if (calculates && (for_models || args.operands.count))
        cmd_usage_error(&args, "the calculator takes no %s%s", for_models ? "--" : "file",
                        for_models ? for_models : "");
    else if (calculates)
        s.group = read_group(&args);
    else
        read_settings(&s, &args);
    return cmd_run(&s.filter, &args);
}
