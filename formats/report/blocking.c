/* The verdict and tables of what is refused: by flow control, and by circuits. */
#include "report.h"

/* A calculator's answer is copied by hand, so it keeps its digits. */
static const char *digits(fmt_document *doc, const fmt_item *item, net_key metric, double factor)
{
    return fmt_say(doc, "%s", net_format_digits(factor * fmt_best(item, metric), 8).text);
}

const char *fmt_calls_headline(fmt_document *doc)
{
    const fmt_item *calls = doc->findings->calls;
    if (calls->subject != NET_OF_GROUP)
        return doc->level == FMT_SOUND ? "No demand has over 1% of its calls blocked."
                                       : "Some demands have over 1% of their calls blocked.";
    return fmt_say(doc, "%s erlangs on %s channels%s.", digits(doc, calls, NET_KEY_ERLANGS, 1),
                   digits(doc, calls, NET_KEY_CHANNELS, 1),
                   doc->level == FMT_OVERLOADED ? ": unstable, and the queue grows without limit"
                                                : "");
}

static void describe_group(fmt_document *doc, const fmt_item *group)
{
    static const struct {
        const char *label, *unit;
        net_key metric;
    } lines[] = {
        {"Blocked", "%", NET_KEY_BLOCKING},       {"Answered in time", "%", NET_KEY_SERVICE_LEVEL},
        {"Abandoned", "%", NET_KEY_ABANDONMENT},  {"Have to wait", "%", NET_KEY_WAIT_PROBABILITY},
        {"Mean wait", " s", NET_KEY_WAIT},        {"Carried", " erlangs", NET_KEY_CARRIED},
        {"Utilization", "%", NET_KEY_UTILIZATION}};
    for (size_t i = 0; i < NET_COUNT(lines); i++)
        if (isfinite(fmt_best(group, lines[i].metric)))
            fmt_add_verdict(
                doc, fmt_say(doc, "%s: %s%s", lines[i].label,
                             digits(doc, group, lines[i].metric, *lines[i].unit == '%' ? 100 : 1),
                             lines[i].unit));
}

static void describe_refusals(fmt_document *doc, const fmt_item *whole, bool calls)
{
    const fmt_item *worst = fmt_most_blocked(doc->findings, calls);
    if (!worst)
        return;
    fmt_add_verdict(doc, fmt_say(doc, "%s %s. Demand %s fares worst, at %s.",
                                 calls ? "The part of all calls that is blocked is"
                                       : "The part of new messages that flow control refuses is",
                                 fmt_by_each_method(doc, whole, NET_KEY_BLOCKING), worst->name,
                                 fmt_metric_amount(doc, worst, NET_KEY_BLOCKING)));
    fmt_add_figure(doc, calls ? "Calls blocked" : "Messages refused",
                   fmt_metric_amount(doc, whole, NET_KEY_BLOCKING), FMT_UNMARKED);
}

void fmt_describe_blocking(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    if (fmt_deadlocks(f))
        fmt_add_verdict(
            doc,
            fmt_say(doc, "In simulation, nodes %s deadlock after %s. No average holds beyond that.",
                    fmt_joined(doc,
                               net_record_text(f->whole.results[FMT_SIMULATED], NET_KEY_DEADLOCK),
                               ", "),
                    fmt_metric_amount(doc, &f->whole, NET_KEY_DEADLOCK_TIME)));
    describe_refusals(doc, &f->whole, false);
    if (f->calls && f->calls->subject == NET_OF_GROUP)
        describe_group(doc, f->calls);
    else if (f->calls)
        describe_refusals(doc, f->calls, true);
}

static bool is_demand(const fmt_item *item)
{
    return item->subject == NET_OF_DEMAND && !isnan(fmt_best(item, NET_KEY_BLOCKING));
}

static void write_demand(fmt_document *doc, const fmt_item *item)
{
    fmt_add_words(doc, item->name);
    fmt_add_words(doc, fmt_direction_text(doc, item->from, item->to));
    fmt_add_metric(doc, item, fmt_is_of_calls(item) ? NET_KEY_CARRIED : NET_KEY_THROUGHPUT);
    fmt_add_both(doc, item, NET_KEY_BLOCKING);
    fmt_add_metric(doc, item, NET_KEY_ADMISSION_DELAY);
}

static bool is_node(const fmt_item *item)
{
    return item->subject == NET_OF_NODE && fmt_best(item, NET_KEY_INPUT_BLOCKING) > 0;
}

static void write_node(fmt_document *doc, const fmt_item *item)
{
    fmt_add_words(doc, item->name);
    fmt_add_both(doc, item, NET_KEY_TRANSIT_BLOCKING);
    fmt_add_both(doc, item, NET_KEY_INPUT_BLOCKING);
}

static bool is_trunk(const fmt_item *item)
{
    return item->subject == NET_OF_LINK && fmt_is_of_calls(item);
}

static void write_trunk(fmt_document *doc, const fmt_item *item)
{
    const net_id link = net_model_find(doc->findings->model, NET_LINK, item->name);
    const double channels =
        link == NET_NONE ? HUGE_VAL : doc->findings->network.links[link].channels;
    fmt_add_words(doc, item->name);
    fmt_add_words(doc, item->class_name);
    fmt_add_amount(doc, isinf(channels) || *item->class_name ? (double)NAN : channels, NET_PLAIN);
    fmt_add_metric(doc, item, NET_KEY_CHANNELS_NEEDED);
    fmt_add_metric(doc, item, NET_KEY_ERLANGS);
    fmt_add_metric(doc, item, NET_KEY_UTILIZATION);
    fmt_add_both(doc, item, NET_KEY_BLOCKING);
}

void fmt_write_blocking(fmt_document *doc)
{
    static const fmt_listing listings[] = {{"Blocking by demand",
                                            is_demand,
                                            write_demand,
                                            NET_KEY_BLOCKING,
                                            {{"Demand", FMT_NAMES, 0},
                                             {"Direction", FMT_NAMES, 1},
                                             {"Carried", FMT_FIGURES, 2},
                                             {"Blocked", FMT_FIGURES, 0},
                                             {"Simulated", FMT_FIGURES, 0},
                                             {"Admission wait", FMT_FIGURES, 0}}},
                                           {"Blocking by node",
                                            is_node,
                                            write_node,
                                            NET_KEY_TRANSIT_BLOCKING,
                                            {{"Node", FMT_NAMES, 0},
                                             {"Transit", FMT_FIGURES, 0},
                                             {"Simulated", FMT_FIGURES, 0},
                                             {"New input", FMT_FIGURES, 0},
                                             {"Simulated", FMT_FIGURES, 0}}},
                                           {"Circuits",
                                            is_trunk,
                                            write_trunk,
                                            NET_KEY_BLOCKING,
                                            {{"Link", FMT_NAMES, 0},
                                             {"Class", FMT_NAMES, 0},
                                             {"Channels", FMT_FIGURES, 0},
                                             {"Needed", FMT_FIGURES, 0},
                                             {"Erlangs", FMT_FIGURES, 1},
                                             {"In use", FMT_GAUGES, 2},
                                             {"Blocked", FMT_FIGURES, 0},
                                             {"Simulated", FMT_FIGURES, 0}}}};
    for (size_t i = 0; i < NET_COUNT(listings); i++)
        fmt_write_listing(doc, &listings[i]);
}
