#include "netgen.h"

#define ALL_JOBS NET_TOPOLOGY_SHAPES "|" CMD_TRAFFIC_JOBS

static const cmd_option options[] = {
    {"capacity", "RATE", .help = "Of every link (default 10Gbps)."},
    {"delay", "TIME", .help = "Of every link (default 0)."},
    {"fanout", "N", .help = "A tree's branching (default 2)."},
    {"alpha", "X",
     .help = "Waxman: the reach of links, as a part of the widest distance (default 0.15)."},
    {"beta", "X", .help = "Waxman: the chance of the shortest links (default 0.4)."},
    {"seed", "N", .help = "The random numbers (default 1)."},
    {"total", "RATE", .help = "The sum of the demands."},
    {"peak-utilization", "RATIO",
     .help = "That of the busiest link (default 50% for new traffic)."},
    {"factor", "X", .help = "For scale: multiply every demand by X."},
    {"mass", "RULE",
     "Gravity's mass for a node without a mass key (default random):", .choices = NET_MASS_RULES},
    {"class", "NAME", .help = "The class of the new demands."},
    {0},
};

static const cmd_command command = {
    "netgen", "SHAPE SIZE [OPTION]...\n       netgen gravity|uniform|scale [OPTION]... [FILE]...",
    "Makes a topology:\n"
    "  ring N, line N, star N, tree N, mesh N, waxman N    of N nodes in all\n"
    "  grid ROWS [COLUMNS]\n"
    "  fat-tree K                                          of switches with K ports\n"
    "or traffic for the model that it reads:\n"
    "  gravity    adds demands in proportion to the product of their ends' masses\n"
    "  uniform    adds equal demands between all nodes\n"
    "  scale      multiplies the demands that are there",
    options,
    "  netgen ring 8 --capacity 100G | netgen uniform --total 200G | netpath\n"
    "  netgen waxman 50 --seed 3 | netgen gravity --peak-utilization 60% -o wax.net\n"
    "  netgen scale --peak-utilization 70% examples/backbone.net | netsolve\n"};

/* An option that the job would ignore is refused. */
static void check_options(cmd_args *args, const char *job)
{
    static const struct {
        const char *option, *jobs;
    } uses[] = {{"delay", NET_TOPOLOGY_SHAPES},
                {"fanout", "tree"},
                {"alpha", "waxman"},
                {"beta", "waxman"},
                {"total", CMD_TRAFFIC_JOBS},
                {"peak-utilization", CMD_TRAFFIC_JOBS},
                {"factor", "scale"},
                {"mass", "gravity"},
                {"class", "gravity|uniform"}};
    for (size_t i = 0; i < NET_COUNT(uses); i++)
        if (cmd_has(args, uses[i].option) && net_choice_find(uses[i].jobs, job) == NET_NONE)
            cmd_usage_error(args, "--%s does not apply to %s", uses[i].option, job);
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    if (!args.answered && !args.operands.count)
        cmd_usage_error(&args, "say what to make; see --help");
    if (args.answered || args.status != NET_OK ||
        cmd_choose(&args, "what to make", (ALL_JOBS), args.operands.items[0]) == NET_NONE)
        return cmd_run(&(cmd_filter){0}, &args);
    const char *job = args.operands.items[0];
    check_options(&args, job);
    const net_id shape = net_choice_find(NET_TOPOLOGY_SHAPES, job);
    return shape != NET_NONE
               ? cmd_make_topology(&args, (net_topology_shape)shape)
               : cmd_make_traffic(&args, (cmd_traffic_job)net_choice_find(CMD_TRAFFIC_JOBS, job));
}
