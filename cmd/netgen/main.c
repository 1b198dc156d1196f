#include "netgen.h"

#define STUDY_JOBS "sweep|grow|estimate|shard|replicate|pool"
#define ALL_JOBS NET_TOPOLOGY_SHAPES "|" CMD_TRAFFIC_JOBS "|" STUDY_JOBS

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
    {"class", "CLASS", .help = "The class of the new demands."},
    {"cases", "FILE", .help = "For sweep: a table with a column for each parameter."},
    {"growth", "RATIO", .help = "For grow: the growth in a year."},
    {"years", "N", .help = "How far ahead (default 5)."},
    {"every", "YEARS", .help = "Between the cases (default 1)."},
    {"start", "DATE", .help = "The date of the traffic as it is."},
    {"totals", "FILE",
     .help = "For grow and estimate: a table of node, sent, received, and for grow any year."},
    {"at", "TIME", .help = "For estimate: the loads at this time, in place of their means."},
    {0},
};

static const cmd_command command = {
    "netgen",
    "SHAPE SIZE [OPTION]...\n       netgen JOB [OPTION]... [FILE]...",
    "Makes a topology:\n"
    "  ring N, line N, star N, tree N, mesh N, waxman N    of N nodes in all\n"
    "  grid ROWS [COLUMNS]\n"
    "  fat-tree K                                          of switches with K ports\n"
    "or traffic for the model that it reads:\n"
    "  gravity    adds demands in proportion to the product of their ends' masses\n"
    "  uniform    adds equal demands between all nodes\n"
    "  scale      multiplies the demands that are there\n"
    "  estimate   fits demands to measured link loads\n"
    "or cases of it:\n"
    "  sweep NAME=VALUES...   a grid of parameters: 2,4,6 or 2:20:2 or 1M:1G:*10\n"
    "  grow                   future traffic, by --growth or by --totals\n"
    "  shard K/N              one share of the cases, counting from 1\n"
    "  replicate N, pool      copies with their own random numbers; and their mean",
    options,
    "  netgen ring 8 --capacity 100G | netgen uniform --total 200G | netpath\n"
    "  netgen waxman 50 --seed 3 | netgen gravity --peak-utilization 60% -o wax.net\n"
    "  netgen scale --peak-utilization 70% examples/backbone.net | netsolve\n"
    "  netgen sweep load=2:20:2 window=2,4,6 examples/five-node.net | netblock\n"
    "  netgen grow --growth 30% --years 3 examples/backbone.net | netpath | netreport\n",
    ALL_JOBS};

/* An option that the job would ignore is refused. */
static void check_options(cmd_args *args, const char *job)
{
    static const struct {
        const char *option, *jobs;
    } uses[] = {{"delay", NET_TOPOLOGY_SHAPES},
                {"fanout", "tree"},
                {"seed", "waxman|gravity"},
                {"alpha", "waxman"},
                {"beta", "waxman"},
                {"total", CMD_TRAFFIC_JOBS},
                {"peak-utilization", CMD_TRAFFIC_JOBS},
                {"factor", "scale"},
                {"mass", "gravity"},
                {"class", "gravity|uniform"},
                {"cases", "sweep"},
                {"growth", "grow"},
                {"years", "grow"},
                {"every", "grow"},
                {"start", "grow"},
                {"totals", "grow|estimate"},
                {"at", "estimate"}};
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
    static int (*const studies[])(cmd_args *) = {cmd_make_sweep,    cmd_make_growth,
                                                 cmd_make_estimate, cmd_make_shard,
                                                 cmd_make_replicas, cmd_make_pool};
    const net_id study = net_choice_find(STUDY_JOBS, job);
    if (study < NET_COUNT(studies))
        return studies[study](&args);
    const net_id shape = net_choice_find(NET_TOPOLOGY_SHAPES, job);
    return shape != NET_NONE
               ? cmd_make_topology(&args, (net_topology_shape)shape)
               : cmd_make_traffic(&args, (cmd_traffic_job)net_choice_find(CMD_TRAFFIC_JOBS, job));
}
