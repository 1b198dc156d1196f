#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cmd/common/filter.h"

enum { EXIT_TRIPPED = 1 };

static const cmd_option options[] = {
    {"title", "TEXT", .help = "The report's title."},
    {"max-utilization", "RATIO",
     .help = "The utilization above which a link is too full (default 80%)."},
    {"top", "N", .help = "Rows shown in each table, and links charted (default 10)."},
    {"case", "NAME",
     .help = "Report this case only. By default all are listed, and the worst is shown in full."},
    {"fail-if", "TEST",
     .help = "Exit with 1 if any value trips it, as in 'link.utilization>80%'. May be repeated."},
    {"baseline", "FILE",
     .help = "Exit with 1 if figures differ from these results by more than --margin and noise."},
    {"margin", "RATIO", .help = "Of each figure (default 5%)."},
    {"plot", "OF.METRIC",
     .help = "Draw it over the cases; OF[NAME].METRIC picks by name. May be repeated."},
    {"against", "PARAM",
     .help = "Along the bottom (default: the first that the cases set, or their time)."},
    {"by", "PARAM", .help = "A line for each of its values (default: the second)."},
    {"log", "AXES", "Logarithmic axes:", .choices = "x|y|xy"},
    {"heat-map", NULL, .help = "Colour a grid of the two in place of lines."},
    {"allow-missing", NULL, .help = "Report even though some shards are absent."},
    {0},
};

static const cmd_command command = {
    "netreport", "[OPTION]... [FILE]...",
    "Turns results and measured loads into a report (text, markdown, or one html\n"
    "page), a plot (svg, gnuplot) or a table of every value (tsv, csv, json,\n"
    "prometheus). With --quiet and a check, it prints only if that trips.",
    options,
    .examples = "  netpath --fail links examples/backbone.net | netsolve | netreport\n"
                "  netpath examples/backbone.net | netreport --max-utilization 60% -o report.html\n"
                "  netpath examples/backbone.net | netreport -q --fail-if 'link.utilization>90%'\n"
                "  netsolve examples/tandem.net | netreport --format tsv\n"};

typedef struct settings {
    cmd_filter filter;
    fmt_study study;
    const char *baseline_path;
    fmt_source baseline;
} settings;

static net_status read_baseline(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    settings *s = (settings *)filter;
    s->study.source = source;
    s->study.baseline = s->baseline_path ? &s->baseline : NULL;
    return s->baseline_path
               ? fmt_source_read(&s->baseline, &s->baseline_path, 1, &source->options, diag)
               : NET_OK;
}

static net_status summarise_loads(const cmd_filter *filter, const cmd_unit *unit)
{
    return net_case_heading(unit->model)
               ? NET_OK
               : net_report_histories(unit->network, filter->report.threshold, unit->model,
                                      unit->diag);
}

static void read_study(fmt_study *study, cmd_args *args)
{
    const char *logarithmic = cmd_has(args, "log") ? cmd_value(args, "log") : "";
    const char *epoch = getenv("SOURCE_DATE_EPOCH");
    *study = (fmt_study){.against = cmd_value(args, "against"),
                         .by = cmd_value(args, "by"),
                         .log_x = strchr(logarithmic, 'x') != NULL,
                         .log_y = strchr(logarithmic, 'y') != NULL,
                         .one_case = cmd_has(args, "case"),
                         .heat_map = cmd_has(args, "heat-map"),
                         .tolerance = cmd_ratio(args, "margin", INFINITY, 0.05),
                         .silent_if_well = cmd_has(args, "quiet") && !cmd_has(args, "output") &&
                                           (cmd_has(args, "fail-if") || cmd_has(args, "baseline")),
                         .epoch = NAN};
    if (epoch && *epoch &&
        (!net_parse_number(epoch, &study->epoch) || net_range_violation(NET_WHOLE, study->epoch)))
        cmd_usage_error(args, "SOURCE_DATE_EPOCH must be whole seconds since 1970");
    for (const cmd_given *g = args->given.items; g < NET_END(args->given); g++)
        if (strcmp(g->option->name, "fail-if") == 0)
            args->status =
                net_worse(args->status, fmt_study_add_rule(study, g->value, &args->diag));
        else if (strcmp(g->option->name, "plot") == 0)
            args->status =
                net_worse(args->status, fmt_study_add_plot(study, g->value, &args->diag));
    if (!cmd_has(args, "plot") && (study->against || study->by || *logarithmic || study->heat_map))
        cmd_usage_error(args, "--against, --by, --log and --heat-map need --plot");
    if (cmd_has(args, "margin") && !cmd_has(args, "baseline"))
        cmd_usage_error(args, "--margin needs --baseline");
}

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    net_text text = {0};
    if (cmd_has(&args, "title"))
        net_text_printable(&text, cmd_value(&args, "title"));
    if (text.failed)
        args.status = NET_NO_MEMORY;
    settings s = {
        .filter = {.edit = read_baseline,
                   .analyse = summarise_loads,
                   .only_reports = true,
                   .needs_all_shards = !cmd_has(&args, "allow-missing"),
                   .only_case = cmd_value(&args, "case"),
                   .report = {text.data,
                              cmd_ratio(&args, "max-utilization", 1 + 1e-9,
                                        FMT_REPORT_DEFAULTS.threshold),
                              cmd_whole(&args, "top", NET_COUNTING, FMT_REPORT_DEFAULTS.rows),
                              NET_KIND_COUNT, false, &s.study}},
        .baseline_path = cmd_value(&args, "baseline")};
    read_study(&s.study, &args);
    int status = cmd_run(&s.filter, &args);
    if (status == EXIT_SUCCESS && fmt_study_is_alarmed(&s.study)) {
        net_text_truncate(&text, 0);
        fmt_study_tell(&s.study, command.name, &text);
        fputs(net_text_string(&text), stderr);
        status = EXIT_TRIPPED;
    }
    fmt_study_free(&s.study);
    fmt_source_free(&s.baseline);
    net_text_free(&text);
    return status;
}
