/* The findings in plain sentences. */
#include <string.h>

#include "report.h"

static const char *percent(fmt_document *doc, double ratio)
{
    return fmt_amount(doc, ratio, NET_RATIO);
}

/* "1 of 28 link directions is". */
static const char *some_of(fmt_document *doc, size_t some, size_t all, const char *noun,
                           const char *singular, const char *plural)
{
    return fmt_say(doc, "%s of %s %s%s %s", fmt_count(doc, some), fmt_count(doc, all), noun,
                   net_plural(all), some == 1 ? singular : plural);
}

static const char *headline(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    if (f->stale)
        return "These results are out of date: the model has changed since they were computed.";
    if (fmt_deadlocks(f))
        return "The network deadlocks.";
    const bool of_links = net_has_messages(&f->network) && doc->level == fmt_judge_links(f);
    if (!of_links && f->queued && doc->level == fmt_judge_queues(f))
        return fmt_queues_headline(doc);
    if (!of_links && f->calls)
        return fmt_calls_headline(doc);
    switch (doc->level) {
    case FMT_OVERLOADED:
        if (fmt_best(&f->whole, NET_KEY_UNSTABLE) > 0 ||
            (f->links.count && fmt_is_full(f->links.items[0].score)))
            return "The network is overloaded.";
        return "The network does not deliver all of its traffic.";
    case FMT_FRAGILE:
        return "The network carries its traffic today, but not after every single failure.";
    case FMT_TIGHT:
        if (f->misses_targets)
            return "The network does not meet its targets.";
        return fmt_judge_utilization(f, fmt_peak_utilization(f)) == FMT_TIGHT
                   ? "The network carries its traffic, with little room to spare."
                   : "The network carries its traffic, with little room to spare after a failure.";
    case FMT_SOUND:
        if (fmt_peak_utilization(f) == 0)
            return "These results put no traffic on any link.";
        return f->failures.count ? "The network carries its traffic, even after any failure tried."
                                 : "The network carries its traffic with room to spare.";
    case FMT_UNKNOWN:
        break;
    }
    if (fmt_is_doubtful(&f->whole))
        return "The simulation was too short to judge the network by.";
    if (!f->links.count && f->advice)
        return fmt_advice_headline(f->advice);
    if (!f->links.count && fmt_courses_headline(doc))
        return fmt_courses_headline(doc);
    if (!f->network.demand_count && net_model_count(f->model, NET_STEP))
        return "The queues have not been analysed: netsolve and netsim do that.";
    if (!f->network.demand_count && net_model_count(f->model, NET_LEVEL))
        return "The equations have not been run: netsim does that.";
    return f->links.count ? "Some links have no stated capacity, so how full they are is unknown."
                          : "No traffic has been analysed: netpath, netsolve and netsim do that.";
}

static size_t describe_crowding(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    size_t full = 0;
    size_t tight = 0;
    for (size_t i = 0; i < f->links.count; i++) {
        full += fmt_is_full(f->links.items[i].score);
        tight += fmt_judge_utilization(f, f->links.items[i].score) == FMT_TIGHT;
    }
    const char *count =
        some_of(doc, full ? full : tight, f->links.count, "link direction", "is", "are");
    if (full && tight)
        fmt_add_verdict(doc, fmt_say(doc, "%s overloaded, and %s more %s over %s full.", count,
                                     fmt_count(doc, tight), tight == 1 ? "is" : "are",
                                     fmt_threshold_text(doc)));
    else if (full)
        fmt_add_verdict(doc, fmt_say(doc, "%s overloaded.", count));
    else if (tight)
        fmt_add_verdict(doc, fmt_say(doc, "%s over %s full.", count, fmt_threshold_text(doc)));
    return full;
}

static void describe_load(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    const size_t full = describe_crowding(doc);
    if (!f->links.count || f->links.items[0].tiebreak <= 0)
        return;

    const fmt_item *busiest = f->links.items[0].item;
    const double utilization = fmt_best(busiest, NET_KEY_UTILIZATION);
    const char *amount = fmt_amount(doc, fmt_best(busiest, NET_KEY_LOAD), NET_BIT_RATE);
    if (busiest->arc != NET_NONE && !isnan(utilization))
        amount = fmt_say(
            doc, "%s on %s", amount,
            fmt_amount(doc, net_arc_link(&f->network, busiest->arc)->capacity, NET_BIT_RATE));
    if (!isnan(utilization))
        amount = fmt_say(doc, "%s (%s%s)", percent(doc, utilization), amount,
                         busiest->arc != NET_NONE &&
                                 net_arc_link(&f->network, busiest->arc)->overhead > 0
                             ? ", plus overhead"
                             : "");
    const bool can_grow = !full && utilization > 0.01 && busiest->results[FMT_ROUTED];
    fmt_add_verdict(doc,
                    fmt_say(doc, "The busiest link is %s, from %s to %s, at %s.%s", busiest->name,
                            busiest->from, busiest->to, amount,
                            can_grow ? fmt_say(doc, " It is full once all traffic has grown by %s.",
                                               percent(doc, 1 / utilization - 1))
                                     : ""));
    fmt_add_figure(doc, "Busiest link", percent(doc, utilization),
                   fmt_mark_utilization(doc, utilization));
}

static void describe_worst_failure(fmt_document *doc, const fmt_ranked *worst, size_t overloading)
{
    const fmt_findings *f = doc->findings;
    const double intact = fmt_best(&f->whole, NET_KEY_MAX_UTILIZATION);
    const char *one = fmt_is_full(intact) ? "drives the peak higher still" : "overloads a link";
    const char *many = fmt_is_full(intact) ? "drive the peak higher still" : "overload a link";
    const char *sentence =
        overloading
            ? some_of(doc, overloading, f->failures.count, "failure", one, many)
            : fmt_say(doc, "No failure %s (%s tried)", one, fmt_count(doc, f->failures.count));
    if (worst->tiebreak > intact)
        sentence = fmt_say(doc, "%s. The worst is the loss of %s, which takes %s to %s", sentence,
                           fmt_failure_text(doc, worst->item->method, worst->item->name),
                           fmt_busiest_text(doc, worst->item->results[FMT_FAILED]),
                           percent(doc, worst->tiebreak));
    fmt_add_verdict(doc, fmt_say(doc, "%s.", sentence));
    const double peak = fmax(intact, worst->tiebreak);
    fmt_add_figure(doc, "After the worst failure", percent(doc, peak),
                   fmt_mark_utilization(doc, peak));
}

static void describe_failures(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    const double intact = fmt_best(&f->whole, NET_KEY_MAX_UTILIZATION);
    const fmt_ranked *worst = NULL;
    size_t overloading = 0;
    size_t cutting = 0;
    for (const fmt_ranked *r = f->failures.items; r < NET_END(f->failures); r++) {
        const double utilization = fmt_value(r->item, FMT_FAILED, NET_KEY_MAX_UTILIZATION);
        overloading += fmt_is_full(utilization) && !(utilization <= intact);
        cutting += r->score > 0;
        if (!isnan(utilization) && (!worst || r->tiebreak > worst->tiebreak))
            worst = r;
    }
    if (worst)
        describe_worst_failure(doc, worst, overloading);
    if (cutting) {
        const fmt_ranked *first = &f->failures.items[0];
        fmt_add_verdict(
            doc, fmt_say(doc, "%s traffic off altogether: %s%s with the loss of %s.",
                         some_of(doc, cutting, f->failures.count, "failure", "cuts", "cut"),
                         cutting > 1 ? "up to " : "", fmt_amount(doc, first->score, NET_BIT_RATE),
                         fmt_failure_text(doc, first->item->method, first->item->name)));
    }
    if (f->failures.count)
        fmt_add_figure(
            doc, "Failures that cut traffic off",
            fmt_say(doc, "%s of %s", fmt_count(doc, cutting), fmt_count(doc, f->failures.count)),
            cutting ? FMT_ALARMED : FMT_UNMARKED);
}

const char *fmt_by_each_method(fmt_document *doc, const fmt_item *item, net_key metric)
{
    const net_dimension dimension = net_key_info(NET_RESULT, metric)->dimension;
    const char *solved = fmt_amount(doc, fmt_value(item, FMT_SOLVED, metric), dimension);
    const char *simulated = fmt_amount(doc, fmt_value(item, FMT_SIMULATED, metric), dimension);
    const net_estimate e = net_result_get(item->results[FMT_SIMULATED], metric);
    const char *caveat = fmt_is_unsettled(item) ? " (unsettled)" : "";
    if (!*caveat && e.hi - e.value > FMT_AGREEMENT * e.value)
        caveat = fmt_say(doc, " (give or take %s)", fmt_amount(doc, e.hi - e.value, dimension));
    return fmt_say(doc, "%s%s%s%s%s%s", solved, *solved ? " by analysis" : "",
                   *solved && *simulated ? " and " : "", simulated,
                   *simulated ? " in simulation" : "", *simulated ? caveat : "");
}

static void describe_service(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    const fmt_item *slowest = NULL;
    size_t unbounded = 0;
    size_t unrouted = 0;
    for (const fmt_ranked *r = f->demands.items; r < NET_END(f->demands); r++) {
        const double delay = fmt_best(r->item, NET_KEY_DELAY);
        unbounded += isinf(delay) != 0;
        unrouted += fmt_best(r->item, NET_KEY_UNROUTED) > 0;
        if (isfinite(delay) && (!slowest || delay > fmt_best(slowest, NET_KEY_DELAY)))
            slowest = r->item;
    }
    if (unrouted)
        fmt_add_verdict(
            doc, fmt_say(doc, "%s demand%s, %s in all, %s no path.", fmt_count(doc, unrouted),
                         net_plural(unrouted),
                         fmt_amount(doc, fmt_best(&f->whole, NET_KEY_UNROUTED), NET_BIT_RATE),
                         unrouted == 1 ? "has" : "have"));
    bool several = false; /* demands between its ends */
    for (const fmt_ranked *r = f->demands.items; slowest && r < NET_END(f->demands); r++)
        several |= r->item != slowest && strcmp(r->item->from, slowest->from) == 0 &&
                   strcmp(r->item->to, slowest->to) == 0;
    const double delay = fmt_experienced(&f->whole, NET_KEY_DELAY);
    if (unbounded)
        fmt_add_verdict(
            doc, fmt_say(doc, "%s an overloaded link, where the queue grows without limit.",
                         some_of(doc, unbounded, f->demands.count, "demand", "crosses", "cross")));
    else if (!isnan(delay))
        fmt_add_verdict(
            doc,
            fmt_say(doc,
                    f->whole.results[FMT_SOLVED] || f->uses[NET_METHOD_PACKET]
                        ? "The mean delay is %s.%s"
                        : "The mean delay, without the waits of single messages, is %s.%s",
                    fmt_by_each_method(doc, &f->whole, NET_KEY_DELAY),
                    slowest && f->demands.count > 1
                        ? fmt_say(doc, " The slowest demand, %s%sfrom %s to %s, takes %s.",
                                  several ? slowest->name : "", several ? " " : "", slowest->from,
                                  slowest->to,
                                  fmt_amount(doc, fmt_best(slowest, NET_KEY_DELAY), NET_SECONDS))
                        : ""));
    fmt_add_figure(doc, "Mean delay", fmt_amount(doc, delay, NET_SECONDS),
                   isinf(delay) ? FMT_ALARMED : FMT_UNMARKED);
}

/* The mean over a large network can hide a small link that loses much. */
static void describe_loss(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    const fmt_item *link = fmt_lossiest_link(f);
    const double loss = link ? fmt_experienced(link, NET_KEY_LOSS) : 0;
    if (!link || loss <= 1e-9)
        return;
    fmt_add_verdict(
        doc, fmt_say(doc,
                     "Full buffers%s drop messages, most of all on link %s from %s to %s: %s. "
                     "Over the whole network %s are lost.",
                     f->network.event_count ? " or failures" : "", link->name, link->from, link->to,
                     fmt_by_each_method(doc, link, NET_KEY_LOSS),
                     percent(doc, fmt_experienced(&f->whole, NET_KEY_LOSS))));
    fmt_add_figure(doc, "Worst link's loss", percent(doc, loss),
                   loss >= FMT_NOTABLE_LOSS ? FMT_ALARMED : FMT_UNMARKED);
}

/* On a backbone the queues are a tiny part of any delay, so a difference there may not matter. */
static void describe_disagreement(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    const fmt_comparison *c = &f->comparisons.items[0];
    bool end_to_end = false;
    for (size_t i = 0; i < f->agreements[FMT_DIFFERS]; i++)
        end_to_end |= c[i].item->subject != NET_OF_LINK;
    const char *example =
        fmt_say(doc, "For %s%s, %s is %s", c->item->subject == NET_OF_NETWORK ? "the " : "",
                fmt_item_text(doc, c->item), fmt_metric_text(c),
                fmt_by_each_method(doc, c->item, c->metric));
    fmt_add_verdict(doc, fmt_say(doc, "Analysis and simulation disagree on %s of %s figures%s. %s.",
                                 fmt_count(doc, f->agreements[FMT_DIFFERS]),
                                 fmt_count(doc, f->comparisons.count),
                                 end_to_end ? "" : ", none of them end to end", example));
}

static void describe_agreement(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    const char *all = fmt_count(doc, f->comparisons.count);
    if (fmt_value(fmt_simulated_whole(f), FMT_SIMULATED, NET_KEY_PARTIAL) > 0)
        fmt_add_verdict(
            doc, "The simulation was interrupted, so its figures, marked \"?\", are partial.");
    else if (fmt_is_unsettled(&f->whole) || (f->queued && fmt_is_unsettled(f->queued)) ||
             (f->calls && fmt_is_unsettled(f->calls)))
        fmt_add_verdict(
            doc, "The simulation is unsettled: it was too short for the figures marked \"?\", "
                 "which should not be relied on.");
    if (f->agreements[FMT_DIFFERS])
        describe_disagreement(doc);
    else if (f->agreements[FMT_AGREES] && f->agreements[FMT_UNDECIDED])
        fmt_add_verdict(
            doc, fmt_say(doc,
                         "Simulation confirms the analysis to within 5%% on %s of %s figures, "
                         "and is not precise enough to judge the rest.",
                         fmt_count(doc, f->agreements[FMT_AGREES]), all));
    else if (f->agreements[FMT_AGREES])
        fmt_add_verdict(
            doc,
            fmt_say(doc, "Simulation confirms the analysis to within 5%% on all %s figures.", all));
}

void fmt_write_verdict(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    if (!doc->headline) {
        doc->level = fmt_judge(f);
        doc->headline = headline(doc);
    }
    if (f->stale) {
        doc->level = FMT_UNKNOWN;
        fmt_add_verdict(doc, fmt_say(doc, "Run %s again before relying on any figure below.",
                                     net_record_text(f->stale, NET_KEY_BY)));
    }
    if (!fmt_is_doubtful(&f->whole)) {
        describe_load(doc);
        describe_failures(doc);
        describe_service(doc);
        describe_loss(doc);
    }
    fmt_describe_courses(doc);
    fmt_describe_queues(doc);
    fmt_describe_blocking(doc);
    fmt_describe_advice(doc);
    describe_agreement(doc);
}
