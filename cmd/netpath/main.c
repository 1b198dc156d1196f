#include <stdlib.h>
#include <string.h>

#include "cmd/common/filter.h"

enum { PATHS_LISTED = 20 };

static const cmd_option options[] = {
    {"routing", "RULE",
     "Split equally at each hop (the default), take one path, or pin the best splits:",
     .choices = "ecmp|shortest|optimal"},
    {"objective", "GOAL",
     "What optimal routing lowers (default delay):", .choices = NET_OBJECTIVES},
    {"tune-weights", NULL,
     .help = "Search for weights that relieve the busiest link, over any --fail too."},
    {"max-changes", "N", .help = "Change at most N weights."},
    {"effort", "X", .help = "Search X times as long (default 1)."},
    {"seed", "N", .help = "The search's random numbers (default 1)."},
    {"metric", "METRIC",
     "What makes a path short (default weight):", .choices = "weight|hops|delay"},
    {"fail", "KIND",
     "Try each single failure of a kind; may be repeated:", .choices = NET_FAILURE_KINDS},
    {"as-cases", NULL, .help = "Write the failures as cases, for netsolve and netsim."},
    {"from", "NODE", .help = "With --to: show the paths in use and their shares."},
    {"to", "NODE", .help = "The other end."},
    {"max-paths", "N", .help = "List at most N of those paths (default 20)."},
    {"k-shortest", "K", "Also list the K shortest loop-free paths.", .letter = 'k'},
    {0},
};

static const cmd_command command = {
    "netpath", "[OPTION]... [FILE]...",
    "Routes the demands, and adds the load and utilization of each link in each\n"
    "direction. The routing is written into the model, so later commands follow it.\n"
    "For multimedia traffic it gives the mean and variance of delay over paths.",
    options,
    .examples = "  netpath --fail links examples/backbone.net | netreport\n"
                "  netpath --fail srlg --as-cases examples/backbone.net | netsolve | netreport\n"
                "  netpath --tune-weights --max-changes 3 examples/backbone.net | netreport\n"
                "  netpath --from Madrid --to Warsaw -k 3 --format text examples/backbone.net\n"};

typedef struct settings {
    cmd_filter filter;
    const char *routing, *metric;
    net_tuning tuning; /* its failures serve without tuning too */
    bool optimises, tunes;
    net_objective objective;
    net_outcome outcome;
    size_t kinds;
    const char *ends[2];
    size_t most_paths, shortest;
} settings;

static net_status set_routing(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    settings *s = (settings *)filter;
    const net_status status =
        net_set_routing(source->base, s->optimises ? NULL : s->routing, s->metric, diag);
    if (status != NET_OK || (!s->optimises && !s->tunes))
        return status;
    if (fmt_spool_count(source->cases))
        return net_error(diag, NET_NOWHERE,
                         "routing is optimised for one model, and this input has cases; optimise "
                         "first, and then make them");
    return s->tunes ? net_tune_weights(source->base, &s->tuning, &s->outcome, diag)
                    : net_optimise_routes(source->base, s->objective, &s->outcome, diag);
}

static net_status check_failures(const cmd_unit *unit, net_failure_kind kind)
{
    static const char *const missing[] = {"working link", "working node", "link with an srlg key"};
    return net_list_failures(unit->network, kind, NULL)
               ? NET_OK
               : net_error(unit->diag, NET_NOWHERE, "--fail: the model has no %s%s", missing[kind],
                           unit->network->link_count
                               ? ""
                               : "; netsolve and netsim take models without links");
}

static net_status find_ends(const settings *s, const cmd_unit *unit, net_id ends[2])
{
    for (size_t i = 0; s->ends[0] && i < 2; i++)
        if ((ends[i] = net_model_find(unit->model, NET_NODE, s->ends[i])) == NET_NONE)
            return net_error(unit->diag, NET_NOWHERE, "--%s: unknown node \"%s\"%s",
                             i ? "to" : "from", s->ends[i],
                             net_model_hint(unit->model, NET_NODE, s->ends[i]).text);
    return NET_OK;
}

static net_status route_links(const settings *s, const cmd_unit *unit, const net_id ends[2])
{
    net_routes routes;
    net_status status = net_routes_build(&routes, unit->network);
    if (status == NET_OK)
        status = net_report_loads(&routes, unit->model, unit->diag);
    for (net_failure_kind kind = 0; status == NET_OK && kind <= NET_FAIL_SRLGS; kind++)
        if (s->tuning.failures.has[kind] && (status = check_failures(unit, kind)) == NET_OK)
            status = net_report_failures(&routes, kind, unit->threads, unit->model, unit->diag);
    net_routes_free(&routes);
    if (status == NET_OK && s->ends[0])
        status = net_report_paths(unit->network, ends[0], ends[1], s->most_paths, unit->model,
                                  unit->diag);
    if (status == NET_OK && s->shortest)
        status = net_report_k_shortest(unit->network, ends[0], ends[1], s->shortest, unit->model,
                                       unit->diag);
    return status;
}

static net_status route(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    const bool has_media = unit->media->traffic_count > 0;
    net_id ends[2] = {NET_NONE, NET_NONE};
    net_status status = find_ends(s, unit, ends);
    if (status == NET_OK && (!has_media || unit->network->demand_count || s->kinds || s->shortest))
        status = route_links(s, unit, ends);
    if (status == NET_OK && (s->optimises || s->tunes))
        status = net_report_outcome(&s->outcome, unit->model, unit->diag);
    if (status == NET_OK && has_media)
        status = net_report_media_paths(unit->media, ends[0], ends[1], unit->model, unit->diag);
    return status;
}

static net_status emit_kind(const settings *s, const cmd_unit *unit, net_failure_kind kind)
{
    const size_t count = net_list_failures(unit->network, kind, NULL);
    net_failure *failures = calloc(count + 1, sizeof *failures);
    if (!failures)
        return NET_NO_MEMORY;
    net_list_failures(unit->network, kind, failures);
    net_status status = check_failures(unit, kind);
    for (size_t i = 0; status == NET_OK && i < count; i++) {
        net_model *failed = NULL;
        status = net_failure_case(unit->network, &failures[i], s->kinds > 1, &failed, unit->diag);
        if (status == NET_OK)
            status = cmd_emit(unit, failed);
        else
            net_model_free(failed);
    }
    free(failures);
    return status;
}

static net_status emit_failures(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    net_status status = NET_OK;
    for (net_failure_kind kind = 0; status == NET_OK && kind <= NET_FAIL_SRLGS; kind++)
        if (s->tuning.failures.has[kind])
            status = emit_kind(s, unit, kind);
    return status;
}

static void read_search(settings *s, cmd_args *args)
{
    s->optimises = s->routing && strcmp(s->routing, "optimal") == 0;
    s->tunes = cmd_has(args, "tune-weights");
    s->tuning = (net_tuning){cmd_failure_kinds(args),
                             cmd_whole(args, "max-changes", NET_COUNTING, UINT32_MAX),
                             cmd_whole(args, "seed", NET_WHOLE, 1),
                             cmd_number(args, "effort", NET_PLAIN, NET_POSITIVE, 1)};
    for (net_failure_kind kind = 0; kind <= NET_FAIL_SRLGS; kind++)
        s->kinds += s->tuning.failures.has[kind];
    if (cmd_has(args, "objective"))
        s->objective = (net_objective)net_choice_find(NET_OBJECTIVES, cmd_value(args, "objective"));
    if (s->optimises ? s->tunes : cmd_has(args, "objective"))
        cmd_usage_error(args, s->optimises ? "give either --routing optimal or --tune-weights"
                                           : "--objective needs --routing optimal");
    if (!s->tunes &&
        (cmd_has(args, "max-changes") || cmd_has(args, "effort") || cmd_has(args, "seed")))
        cmd_usage_error(args, "--max-changes, --effort and --seed need --tune-weights");
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    const bool as_cases = cmd_has(&args, "as-cases");
    settings s = {.filter = {.edit = set_routing,
                             .analyse = as_cases ? NULL : route,
                             .derive = as_cases ? emit_failures : NULL,
                             .for_people = cmd_has(&args, "from")},
                  .routing = cmd_value(&args, "routing"),
                  .metric = cmd_value(&args, "metric"),
                  .ends = {cmd_value(&args, "from"), cmd_value(&args, "to")},
                  .most_paths = cmd_whole(&args, "max-paths", NET_COUNTING, PATHS_LISTED),
                  .shortest = cmd_whole(&args, "k-shortest", NET_COUNTING, 0)};
    read_search(&s, &args);
    const bool has_ends = s.ends[0] && s.ends[1];
    if (as_cases && (!cmd_has(&args, "fail") || has_ends))
        cmd_usage_error(&args, "--as-cases needs --fail, and does not go with --from");
    if (!has_ends && (s.ends[0] || s.ends[1] || s.shortest || cmd_has(&args, "max-paths")))
        cmd_usage_error(&args, "paths need both --from and --to");
    if (has_ends && strcmp(s.ends[0], s.ends[1]) == 0)
        cmd_usage_error(&args, "--from and --to name the same node");
    return cmd_run(&s.filter, &args);
}
