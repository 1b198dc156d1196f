/* Sets analysis beside simulation. */
#include "findings.h"

static const struct {
    net_subject subject;
    net_key metric;
} compared[] = {
    {NET_OF_NETWORK, NET_KEY_DELAY},     {NET_OF_NETWORK, NET_KEY_THROUGHPUT},
    {NET_OF_NETWORK, NET_KEY_LOSS},      {NET_OF_LINK, NET_KEY_UTILIZATION},
    {NET_OF_LINK, NET_KEY_RESPONSE},     {NET_OF_LINK, NET_KEY_LOSS},
    {NET_OF_DEMAND, NET_KEY_DELAY},      {NET_OF_DEMAND, NET_KEY_DELAY_P95},
    {NET_OF_DEMAND, NET_KEY_LOSS},       {NET_OF_NETWORK, NET_KEY_BLOCKING},
    {NET_OF_DEMAND, NET_KEY_BLOCKING},   {NET_OF_DEMAND, NET_KEY_ADMISSION_DELAY},
    {NET_OF_CHAIN, NET_KEY_THROUGHPUT},  {NET_OF_CHAIN, NET_KEY_RESPONSE},
    {NET_OF_QUEUE, NET_KEY_UTILIZATION}, {NET_OF_QUEUE, NET_KEY_RESPONSE},
    {NET_OF_NODE, NET_KEY_UTILIZATION},  {NET_OF_NODE, NET_KEY_RESPONSE},
};

static bool collect(fmt_findings *f, const fmt_item *item, bool overloaded)
{
    if (item->subject == NET_OF_QUEUE && *item->class_name && f->chains.count == 1)
        return true; /* it repeats the queue's total */
    const bool of_links =
        item == &f->whole || net_method_info(item->method)->level == NET_FEATURE_NONE;
    const bool of_fluid = of_links && !f->uses[NET_METHOD_PACKET];
    if (of_links && (f->changes || (of_fluid && f->uses[NET_METHOD_DYNAMICS])))
        return true; /* analysis is of a steady state */
    for (size_t i = 0; item->results[FMT_SIMULATED] && i < NET_COUNT(compared); i++) {
        const net_key metric = compared[i].metric;
        /* Past an overloaded link, analysis gives the utilization wanted and simulation that got.
         */
        if (compared[i].subject != item->subject ||
            (metric == NET_KEY_UTILIZATION ? overloaded : of_fluid))
            continue;
        const double analysis = fmt_value(item, FMT_SOLVED, metric);
        const net_estimate simulation = net_result_get(item->results[FMT_SIMULATED], metric);
        const double least =
            metric == NET_KEY_LOSS || metric == NET_KEY_BLOCKING ? FMT_NOTABLE_LOSS : 0;
        if (isnan(analysis) || isnan(simulation.value) || fmax(analysis, simulation.value) <= least)
            continue;
        const double difference =
            analysis == simulation.value ? 0 : simulation.value / analysis - 1;
        if (!NET_PUSH(f->comparisons, (fmt_comparison){item, metric, analysis, simulation,
                                                       difference, FMT_UNDECIDED, 0, 0}))
            return false;
    }
    return true;
}

/* Among thousands of comparisons many intervals miss by chance. */
static double widening(const fmt_findings *f)
{
    const double confidence = fmt_value(fmt_simulated_whole(f), FMT_SIMULATED, NET_KEY_CONFIDENCE);
    const double sections = fmt_value(fmt_simulated_whole(f), FMT_SIMULATED, NET_KEY_SECTIONS);
    const double runs = fmt_value(fmt_simulated_whole(f), FMT_SIMULATED, NET_KEY_REPLICATIONS);
    if (!((runs >= 2 || sections > 1) && confidence > 0 && confidence < 1 && f->comparisons.count))
        return 1;
    return net_joint_widening(confidence, sections > 1 ? 1 : runs, (double)f->comparisons.count);
}

static fmt_agreement judge(const fmt_comparison *c, double widened)
{
    if (isinf(c->analysis) && isinf(c->simulation.value))
        return FMT_AGREES;
    if (fmt_is_unsettled(c->item))
        return FMT_UNDECIDED;
    if (fabs(c->difference) <= FMT_AGREEMENT)
        return FMT_AGREES;
    const double noise = widened * (c->simulation.hi - c->simulation.value);
    const bool unbounded = isinf(c->analysis) || isinf(c->simulation.value);
    return unbounded || fabs(c->simulation.value - c->analysis) > noise ? FMT_DIFFERS
                                                                        : FMT_UNDECIDED;
}

/* Disagreements come first, the largest leading. Then come the figures of the whole network, of
 * the busiest links and of the demands, and last those that nothing can be said of. */
static void place(fmt_comparison *c)
{
    const net_subject subject = c->item->subject;
    int tier = c->agreement == FMT_AGREES ? 2 : 3;
    if (c->agreement == FMT_DIFFERS || subject == NET_OF_NETWORK || subject == NET_OF_CHAIN)
        tier = c->agreement != FMT_DIFFERS;
    c->group = tier * NET_SUBJECT_COUNT + (int)subject;
    c->interest = tier > 0 && subject == NET_OF_LINK
                      ? fmt_value(c->item, FMT_SOLVED, NET_KEY_UTILIZATION)
                      : fabs(c->difference);
    c->interest = fmax(0, c->interest);
}

static int most_telling_first(const void *left, const void *right)
{
    const fmt_comparison *a = left;
    const fmt_comparison *b = right;
    if (a->group != b->group)
        return a->group - b->group;
    if (a->interest != b->interest)
        return a->interest > b->interest ? -1 : 1;
    if (a->item != b->item)
        return a->item < b->item ? -1 : 1;
    return a->metric < b->metric ? -1 : 1;
}

bool fmt_compare_methods(fmt_findings *findings)
{
    fmt_findings *f = findings;
    const bool overloaded = fmt_best(&f->whole, NET_KEY_UNSTABLE) > 0 ||
                            (f->queued && fmt_judge_queues(f) == FMT_OVERLOADED);
    bool ok = collect(f, &f->whole, overloaded);
    for (size_t i = 0; ok && i < f->item_count; i++)
        ok = collect(f, &f->items[i], overloaded);
    const double widened = widening(f);
    for (size_t i = 0; i < f->comparisons.count; i++) {
        fmt_comparison *c = &f->comparisons.items[i];
        c->agreement = judge(c, widened);
        f->agreements[c->agreement]++;
        place(c);
    }
    net_sort(f->comparisons.items, f->comparisons.count, sizeof(fmt_comparison),
             most_telling_first);
    return ok;
}
