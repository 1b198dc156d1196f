#include "cmd/common/filter.h"

static const cmd_option options[] = {
    {"title", "TEXT", .help = "The report's title."},
    {"threshold", "RATIO", .help = "The utilization above which a link is too full (default 80%)."},
    {"top", "N", .help = "Rows shown in each table (default 10)."},
    {"case", "NAME",
     .help = "Report this case only. By default all are listed, and the worst is shown in full."},
    {0},
};

static const cmd_command command = {
    "netreport", "[OPTION]... [FILE]...",
    "Turns results into a report (text, markdown, or one self-contained html page)\n"
    "or into a table of every value (tsv, csv, json).",
    options,
    "  netpath --fail links examples/backbone.net | netsolve | netreport\n"
    "  netpath examples/backbone.net | netreport --threshold 60% -o report.html\n"
    "  netsolve examples/tandem.net | netreport --format tsv\n"};

int main(int argc, char **argv)
{
    cmd_args args;
    cmd_parse(&args, &command, argc, argv);
    net_text title = {0};
    if (cmd_has(&args, "title"))
        net_text_printable(&title, cmd_value(&args, "title"));
    if (title.failed)
        args.status = NET_NO_MEMORY;
    cmd_filter filter = {
        .only_reports = true,
        .only_case = cmd_value(&args, "case"),
        .report = {title.data,
                   cmd_ratio(&args, "threshold", 1 + 1e-9, FMT_REPORT_DEFAULTS.threshold),
                   cmd_whole(&args, "top", NET_COUNTING, FMT_REPORT_DEFAULTS.rows), NET_KIND_COUNT,
                   false}};
    const int status = cmd_run(&filter, &args);
    net_text_free(&title);
    return status;
}
