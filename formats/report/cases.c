/* A report over many cases: a line for each, and the worst in full. */
#include <string.h>

#include "report.h"

fmt_case_summary fmt_summarise_case(const fmt_findings *findings)
{
    const net_record *heading = net_case_heading(findings->model);
    const fmt_item *whole = &findings->whole;
    const fmt_item *chain = findings->chains.count ? findings->chains.items[0].item : NULL;
    const fmt_item *simulated = fmt_simulated_whole(findings);
    return (fmt_case_summary){
        .replicates =
            simulated->results[FMT_SIMULATED] && !(fmt_best(simulated, NET_KEY_UNSTABLE) > 0)
                ? net_record_text(simulated->results[FMT_SIMULATED], NET_KEY_REPLICATES)
                : NULL,
        .seed = fmt_value(simulated, FMT_SIMULATED, NET_KEY_SEED),
        .confidence = fmt_value(simulated, FMT_SIMULATED, NET_KEY_CONFIDENCE),
        .of_calls = simulated == findings->calls,
        .name = heading->name,
        .time = net_record_text(heading, NET_KEY_TIME),
        .level = fmt_judge(findings),
        .utilization = fmt_peak_utilization(findings),
        .worst_utilization = fmt_value(whole, FMT_FAILED, NET_KEY_WORST_UTILIZATION),
        .unrouted = fmt_best(whole, NET_KEY_UNROUTED),
        .solved_delay = fmt_value(whole, FMT_SOLVED, NET_KEY_DELAY),
        .simulated_delay = net_result_get(whole->results[FMT_SIMULATED], NET_KEY_DELAY),
        .loss = fmt_experienced(whole, NET_KEY_LOSS),
        .disagreements = findings->agreements[FMT_DIFFERS],
        .blocking = fmt_best(findings->calls ? findings->calls : whole, NET_KEY_BLOCKING),
        .queue_utilization = fmt_busiest_queue(findings),
        .throughput = chain ? fmt_best(chain, NET_KEY_THROUGHPUT) : (double)NAN,
        .response = chain ? fmt_best(chain, NET_KEY_RESPONSE) : (double)NAN,
        .unsettled = fmt_is_unsettled(fmt_simulated_whole(findings)),
        .stale = findings->stale != NULL};
}

int fmt_worst_case_first(const void *left, const void *right)
{
    const fmt_case_summary *a = left;
    const fmt_case_summary *b = right;
    const double keys[][2] = {{a->level, b->level},
                              {fmax(0, a->unrouted), fmax(0, b->unrouted)},
                              {a->blocking, b->blocking},
                              {a->utilization, b->utilization},
                              {a->solved_delay, b->solved_delay},
                              {a->response, b->response}};
    for (size_t i = 0; i < NET_COUNT(keys); i++)
        if (fmax(keys[i][0], -1) != fmax(keys[i][1], -1))
            return fmax(keys[i][0], -1) > fmax(keys[i][1], -1) ? -1 : 1;
    return a->position < b->position ? -1 : 1;
}

void fmt_write_cases_verdict(fmt_document *doc, const fmt_case_summary *cases, size_t count)
{
    static const char *const findings[] = {
        [FMT_UNKNOWN] = "How full the network is was not established",
        [FMT_SOUND] = "The network carries its traffic",
        [FMT_TIGHT] = "The network has little room to spare",
        [FMT_FRAGILE] = "The network does not survive every single failure",
        [FMT_OVERLOADED] = "The network does not carry all of its traffic"};
    size_t alike = 0;
    size_t stale = 0;
    size_t unsettled = 0;
    size_t unknown = 0;
    for (size_t i = 0; i < count; i++) {
        alike += cases[i].level == cases[0].level;
        stale += cases[i].stale;
        unknown += cases[i].level == FMT_UNKNOWN;
        unsettled += cases[i].unsettled;
    }
    doc->level = stale ? FMT_UNKNOWN : cases[0].level;
    doc->headline =
        fmt_say(doc, "%s in %s of %s case%s.",
                stale ? "The results are out of date" : findings[cases[0].level],
                fmt_count(doc, stale ? stale : alike), fmt_count(doc, count), net_plural(count));
    if (unknown && unknown < count)
        fmt_add_verdict(doc, fmt_say(doc, "%s of them could not be judged from these results.",
                                     fmt_count(doc, unknown)));
    if (unsettled)
        fmt_add_verdict(doc, fmt_say(doc, "The simulation is unsettled in %s of them.",
                                     fmt_count(doc, unsettled)));
    fmt_add_verdict(doc, fmt_say(doc, "What follows is for the worst case, %s.", cases[0].name));
}

void fmt_write_cases(fmt_document *doc, const fmt_case_summary *cases, size_t count)
{
    static const fmt_column columns[] = {{"Case", FMT_NAMES, 0},
                                         {"Time", FMT_WORDS, 3},
                                         {"Busiest link", FMT_GAUGES, 0},
                                         {"After failure", FMT_GAUGES, 0},
                                         {"Cut off", FMT_FIGURES, 0},
                                         {"Delay", FMT_FIGURES, 0},
                                         {"Simulated", FMT_FIGURES, 1},
                                         {"Loss", FMT_FIGURES, 2},
                                         {"Blocked", FMT_FIGURES, 0},
                                         {"Busiest queue", FMT_GAUGES, 0},
                                         {"Slowest response", FMT_FIGURES, 0},
                                         {"Its throughput", FMT_FIGURES, 1},
                                         {"Disagreements", FMT_FIGURES, 4}};
    fmt_add_block(doc, FMT_HEADING, "Cases");
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), count);
    for (const fmt_case_summary *c = cases; c < cases + rows; c++) {
        fmt_add_words(doc, c->name);
        fmt_add_words(doc, c->time && strcmp(c->time, c->name) != 0 ? c->time : "");
        fmt_add_utilization(doc, c->utilization);
        fmt_add_utilization(doc, c->worst_utilization);
        fmt_add_cell(doc, c->unrouted > 0 ? fmt_amount(doc, c->unrouted, NET_BIT_RATE) : "",
                     c->unrouted, FMT_ALARMED);
        fmt_add_amount(doc, c->solved_delay, NET_SECONDS);
        fmt_add_estimate(doc, c->simulated_delay, NET_SECONDS, c->unsettled);
        fmt_add_amount(doc, c->loss > 0 ? c->loss : (double)NAN, NET_RATIO);
        fmt_add_amount(doc, c->blocking, NET_RATIO);
        fmt_add_amount(doc, c->queue_utilization, NET_RATIO);
        fmt_add_amount(doc, c->response, NET_SECONDS);
        fmt_add_amount(doc, c->throughput, NET_PER_SECOND);
        fmt_add_cell(doc, c->disagreements ? fmt_count(doc, c->disagreements) : "",
                     (double)c->disagreements, FMT_WARNED);
    }
}

/* Replications of one number share their random numbers, so most of their noise cancels. Cases with
 * different numbers of them cannot be paired. */
static net_estimate paired_difference(const fmt_case_summary *from, const fmt_case_summary *to)
{
    const char *lists[] = {from->replicates, to->replicates};
    net_ratio difference = {0};
    while (lists[0] && lists[1] && from->seed == to->seed && from->of_calls == to->of_calls) {
        double values[2] = {0};
        for (size_t i = 0; i < 2; i++) {
            const char *end = net_scan_number(lists[i], &values[i]);
            lists[i] = end && *end ? end + 1 : NULL;
        }
        net_ratio_add(&difference, values[1] - values[0], 1);
    }
    if (lists[0] || lists[1] || difference.count < 2 || !(to->confidence > 0 && to->confidence < 1))
        return net_point(NAN);
    const double half_width = net_student_t(to->confidence, difference.count - 1) *
                              sqrt(difference.yy / difference.count / (difference.count - 1));
    return (net_estimate){difference.mean_y, difference.mean_y - half_width,
                          difference.mean_y + half_width};
}

void fmt_write_differences(fmt_document *doc, const fmt_case_summary *cases, size_t count)
{
    static const fmt_column columns[] = {{"Case", FMT_NAMES, 0},
                                         {"Difference", FMT_FIGURES, 0},
                                         {"Give or take", FMT_FIGURES, 0},
                                         {"Finding", FMT_WORDS, 0}};
    const fmt_case_summary **order = NET_NEW(&doc->arena, const fmt_case_summary *, count);
    size_t paired = 0;
    for (size_t i = 0; order && i < count; i++)
        order[cases[i].position] = &cases[i];
    for (size_t i = 1; order && i < count; i++)
        if (!isnan(paired_difference(order[0], order[i]).value))
            order[++paired] = order[i];
    if (!paired)
        return;
    const net_dimension dimension = order[0]->of_calls ? NET_RATIO : NET_SECONDS;
    fmt_add_block(doc, FMT_HEADING, "Paired differences");
    fmt_add_block(
        doc, FMT_PARAGRAPH,
        fmt_say(doc, "The simulated %s of each case, less that of %s, replication by replication.",
                order[0]->of_calls ? "blocking" : "mean delay or response", order[0]->name));
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), paired);
    for (size_t i = 1; i <= rows; i++) {
        const net_estimate d = paired_difference(order[0], order[i]);
        const bool unsettled = order[0]->unsettled || order[i]->unsettled;
        fmt_add_words(doc, order[i]->name);
        fmt_add_cell(doc,
                     fmt_say(doc, "%s%s", d.value < 0 ? "-" : "+",
                             fmt_amount(doc, fabs(d.value), dimension)),
                     d.value, FMT_UNMARKED);
        fmt_add_amount(doc, d.hi - d.value, dimension);
        fmt_add_words(doc, unsettled  ? "unsettled"
                           : d.lo > 0 ? "higher"
                           : d.hi < 0 ? "lower"
                                      : "unclear");
    }
}
