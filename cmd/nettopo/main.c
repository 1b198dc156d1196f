#include <stdio.h>
#include <string.h>
#include <trunkline/topology.h>

#include "cmd/common/filter.h"
#include "formats/stream/stream.h"

#define TABLES "nodes|links|demands"

static const cmd_option options[] = {
    {"check", NULL, .help = "List every problem, unreachable demands included."},
    {"stats", NULL, .help = "Add counts, degrees, diameter, components, bridges and cut nodes."},
    {"loops", NULL, .help = "Add the feedback loops of levels and rates, with their signs."},
    {"set", "'KIND NAME KEY=VALUE ...'",
     .help = "Change a record. KEY= removes a key; the name * means all of the kind."},
    {"drop", "'KIND NAME'",
     .help = "Remove a record. A link takes its pair with it, and a node its links and demands."},
    {"lower", NULL, .help = "Write the queues, chains and steps that the network stands for."},
    {"table", "KIND", "With CSV, write just one table:", .choices = TABLES},
    {"reference", NULL, .help = "Print the reference of records, keys and metrics."},
    {0},
};

static const cmd_command command = {
    "nettopo", "[OPTION]... [FILE]...",
    "Reads the files as one model, checks it, edits it and writes it. It recognises\n"
    "streams, YAML, CSV, GraphML, GML, node-link JSON, SNDlib, TOTEM, pyNTM, JMVA and\n"
    "REPETITA by content, gzipped or not. Here csv and json output are the model.",
    options,
    .examples = "  nettopo --check examples/backbone.net\n"
                "  nettopo examples/links.csv examples/matrix.csv -o network.graphml\n"
                "  nettopo --stats --format text examples/backbone.net\n"
                "  nettopo examples/backbone.net --set 'link par-lon capacity=400G' -o new.yaml\n"};

typedef struct settings {
    cmd_filter filter;
    const cmd_args *args;
} settings;

static net_status lower(fmt_source *source, net_diag *diag)
{
    if (fmt_spool_count(source->cases))
        return net_error(diag, NET_NOWHERE, "--lower takes one model, and this input has cases");
    net_network network;
    net_model *lowered = net_model_new();
    net_status status = net_network_build(&network, source->base, diag);
    if (status == NET_OK)
        status = lowered ? net_lower_model(&network, lowered, diag) : NET_NO_MEMORY;
    net_network_free(&network);
    net_model_free(status == NET_OK ? source->base : lowered);
    if (status == NET_OK)
        source->base = lowered;
    return status;
}

static net_status edit(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    const cmd_args *args = ((const settings *)filter)->args;
    const size_t links = net_model_count(source->base, NET_LINK);
    const size_t demands = net_model_count(source->base, NET_DEMAND);
    net_status status = NET_OK;
    for (size_t i = 0; status == NET_OK && i < args->given.count; i++) {
        const cmd_given *given = &args->given.items[i];
        if (strcmp(given->option->name, "set") == 0)
            status = fmt_source_edit(source, NET_SET, given->value, "--set", diag);
        else if (strcmp(given->option->name, "drop") == 0)
            status = fmt_source_edit(source, NET_DROP, given->value, "--drop", diag);
    }
    const size_t lost_links = links - net_model_count(source->base, NET_LINK);
    const size_t lost_demands = demands - net_model_count(source->base, NET_DEMAND);
    if (status == NET_OK && lost_links + lost_demands > 1)
        net_note(diag, NET_NOWHERE, "dropped %zu link%s and %zu demand%s in all", lost_links,
                 net_plural(lost_links), lost_demands, net_plural(lost_demands));
    return status == NET_OK && cmd_has(args, "lower") ? lower(source, diag) : status;
}

static net_status describe(const cmd_filter *filter, const cmd_unit *unit)
{
    const cmd_args *args = ((const settings *)filter)->args;
    net_status status = cmd_has(args, "stats")
                            ? net_report_topology(unit->network, unit->model, unit->diag)
                            : NET_OK;
    if (status == NET_OK && cmd_has(args, "loops"))
        status = net_report_loops(unit->equations, unit->model, unit->diag);
    return status;
}

static void print_reference(cmd_args *args)
{
    net_text text = {0};
    fmt_write_reference(&text);
    if (text.failed)
        args->status = NET_NO_MEMORY;
    else if (fputs(text.data, stdout) < 0 || fflush(stdout) != 0)
        args->status = net_give_up(&args->diag, "cannot write standard output");
    args->answered = true;
    net_text_free(&text);
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    if (cmd_has(&args, "reference") && !args.answered)
        print_reference(&args);
    settings s = {{.edit = edit,
                   .exports = true,
                   .report = FMT_REPORT_DEFAULTS,
                   .analyse = describe,
                   .checks = cmd_has(&args, "check"),
                   .for_people = cmd_has(&args, "stats") || cmd_has(&args, "loops") ||
                                 cmd_has(&args, "check")},
                  &args};
    if (cmd_has(&args, "lower") && s.filter.for_people)
        cmd_usage_error(&args, "--lower does not go with --check, --stats or --loops");
    if (cmd_has(&args, "table"))
        s.filter.report.table =
            (net_kind)(NET_NODE + net_choice_find(TABLES, cmd_value(&args, "table")));
    return cmd_run(&s.filter, &args);
}
