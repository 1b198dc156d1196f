/* How well the network does, from the findings. */
#include "findings.h"

fmt_level fmt_judge_utilization(const fmt_findings *findings, double utilization)
{
    if (isnan(utilization))
        return FMT_UNKNOWN;
    if (fmt_is_full(utilization))
        return FMT_OVERLOADED;
    return utilization > findings->threshold * (1 + 1e-11) ? FMT_TIGHT : FMT_SOUND;
}

double fmt_peak_utilization(const fmt_findings *findings)
{
    return findings->links.count ? fmt_best(findings->links.items[0].item, NET_KEY_UTILIZATION)
                                 : fmt_best(&findings->whole, NET_KEY_MAX_UTILIZATION);
}

const fmt_item *fmt_lossiest_link(const fmt_findings *findings)
{
    const fmt_item *lossiest = NULL;
    double highest = 0;
    for (size_t i = 0; i < findings->links.count; i++) {
        const double loss = fmt_experienced(findings->links.items[i].item, NET_KEY_LOSS);
        if (loss > highest) {
            highest = loss;
            lossiest = findings->links.items[i].item;
        }
    }
    return lossiest;
}

const fmt_item *fmt_simulated_whole(const fmt_findings *findings)
{
    const fmt_item *const wholes[] = {&findings->whole, findings->queued, findings->calls};
    for (size_t i = 0; i < NET_COUNT(wholes); i++)
        if (wholes[i] && wholes[i]->results[FMT_SIMULATED])
            return wholes[i];
    return &findings->whole;
}

bool fmt_is_of_calls(const fmt_item *item)
{
    return net_method_info(item->method)->level == NET_FEATURE_CIRCUITS;
}

const fmt_item *fmt_most_blocked(const fmt_findings *f, bool calls)
{
    const fmt_item *worst = NULL;
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        if (item->subject == NET_OF_DEMAND && fmt_is_of_calls(item) == calls &&
            fmt_best(item, NET_KEY_BLOCKING) > (worst ? fmt_best(worst, NET_KEY_BLOCKING) : 0))
            worst = item;
    return worst;
}

static fmt_level judge_calls(const fmt_findings *findings)
{
    const fmt_item *worst = fmt_most_blocked(findings, true);
    if (fmt_best(findings->calls, NET_KEY_UNSTABLE) > 0)
        return FMT_OVERLOADED;
    return worst && fmt_best(worst, NET_KEY_BLOCKING) > FMT_USUAL_GRADE ? FMT_TIGHT : FMT_SOUND;
}

fmt_level fmt_judge(const fmt_findings *findings)
{
    const fmt_findings *f = findings;
    const fmt_level levels[] = {
        net_has_messages(&f->network) || (!f->queued && !f->calls) ? fmt_judge_links(f) : FMT_SOUND,
        f->queued ? fmt_judge_queues(f) : FMT_SOUND, f->calls ? judge_calls(f) : FMT_SOUND};
    fmt_level gravest = FMT_SOUND;
    bool known = true;
    for (size_t i = 0; i < NET_COUNT(levels); i++) {
        gravest = levels[i] > gravest ? levels[i] : gravest;
        known &= levels[i] != FMT_UNKNOWN;
    }
    return gravest == FMT_SOUND && !known ? FMT_UNKNOWN : gravest;
}

fmt_level fmt_judge_links(const fmt_findings *findings)
{
    const fmt_item *whole = &findings->whole;
    const fmt_item *lossiest = fmt_lossiest_link(findings);
    const fmt_level level = fmt_judge_utilization(findings, fmt_peak_utilization(findings));
    if (fmt_best(whole, NET_KEY_UNROUTED) > 0 || fmt_best(whole, NET_KEY_UNSTABLE) > 0 ||
        fmt_deadlocks(findings) || fmt_experienced(whole, NET_KEY_BLOCKING) >= FMT_NOTABLE_LOSS)
        return FMT_OVERLOADED;
    if (fmt_is_doubtful(whole))
        return FMT_UNKNOWN;
    if (level == FMT_OVERLOADED || fmt_experienced(whole, NET_KEY_LOSS) >= FMT_NOTABLE_LOSS ||
        (lossiest && fmt_experienced(lossiest, NET_KEY_LOSS) >= FMT_NOTABLE_LOSS))
        return FMT_OVERLOADED;
    const fmt_level after_failure =
        fmt_judge_utilization(findings, fmt_value(whole, FMT_FAILED, NET_KEY_WORST_UTILIZATION));
    if (after_failure == FMT_OVERLOADED ||
        (findings->failures.count && findings->failures.items[0].score > 0))
        return FMT_FRAGILE;
    if (after_failure == FMT_TIGHT || findings->misses_targets)
        return FMT_TIGHT;
    /* All is not known to be well while some traffic crosses links of unknown size. */
    for (size_t i = 0; level == FMT_SOUND && i < findings->links.count; i++)
        if (findings->links.items[i].score < 0 && findings->links.items[i].tiebreak > 0)
            return FMT_UNKNOWN;
    return level;
}

const fmt_item *fmt_lossiest_chain(const fmt_findings *findings)
{
    const fmt_item *lossiest = NULL;
    for (const fmt_ranked *r = findings->chains.items; r < NET_END(findings->chains); r++)
        if (fmt_best(r->item, NET_KEY_LOSS) > (lossiest ? fmt_best(lossiest, NET_KEY_LOSS) : 0))
            lossiest = r->item;
    return lossiest;
}

double fmt_busiest_queue(const fmt_findings *findings)
{
    return findings->queued ? fmt_known(findings->queued, NET_KEY_MAX_UTILIZATION) : (double)NAN;
}

/* A closed chain may keep a queue always busy, and that is no overload. */
fmt_level fmt_judge_queues(const fmt_findings *findings)
{
    const fmt_item *whole = findings->queued;
    if (fmt_known(whole, NET_KEY_UNSTABLE) > 0)
        return FMT_OVERLOADED;
    if (fmt_is_doubtful(whole))
        return FMT_UNKNOWN;
    if (fmt_lossiest_chain(findings) &&
        fmt_best(fmt_lossiest_chain(findings), NET_KEY_LOSS) >= FMT_NOTABLE_LOSS)
        return FMT_OVERLOADED;
    return fmt_busiest_queue(findings) > findings->threshold * (1 + 1e-11) ? FMT_TIGHT : FMT_SOUND;
}
