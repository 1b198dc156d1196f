/* The tables of links, failures, demands and comparisons. */
#include "report.h"

void fmt_add_loss(fmt_document *doc, const fmt_item *item)
{
    const double loss = fmt_best(item, NET_KEY_LOSS);
    fmt_add_cell(doc, loss > 1e-9 ? fmt_amount(doc, loss, NET_RATIO) : "", loss,
                 loss >= FMT_NOTABLE_LOSS ? FMT_ALARMED : FMT_UNMARKED);
}

void fmt_add_simulated(fmt_document *doc, const fmt_item *item, net_key metric)
{
    fmt_add_estimate(doc, net_result_get(item->results[FMT_SIMULATED], metric),
                     net_key_info(NET_RESULT, metric)->dimension, fmt_is_unsettled(item));
    const fmt_findings *f = doc->findings;
    for (size_t i = 0; i < f->agreements[FMT_DIFFERS] && !doc->arena.failed; i++)
        if (f->comparisons.items[i].item == item && f->comparisons.items[i].metric == metric)
            doc->cells.items[doc->cells.count - 1].mark = FMT_WARNED;
}

static void add_identity(fmt_document *doc, const fmt_item *item)
{
    fmt_add_words(doc, item->name);
    fmt_add_words(doc, fmt_direction_text(doc, item->from, item->to));
}

static void add_capacity(fmt_document *doc, const fmt_item *link)
{
    fmt_add_amount(doc,
                   link->arc == NET_NONE
                       ? (double)NAN
                       : net_arc_link(&doc->findings->network, link->arc)->capacity,
                   NET_BIT_RATE);
}

static bool is_lane(const fmt_item *item)
{
    return item->subject == NET_OF_LINK && *item->class_name &&
           !isnan(fmt_best(item, NET_KEY_RESPONSE));
}

static void write_lane(fmt_document *doc, const fmt_item *lane)
{
    add_identity(doc, lane);
    fmt_add_words(doc, lane->class_name);
    fmt_add_metric(doc, lane, NET_KEY_LOAD);
    fmt_add_both(doc, lane, NET_KEY_RESPONSE);
    fmt_add_loss(doc, lane);
}

static const fmt_listing lanes = {"Slowest classes on links",
                                  is_lane,
                                  write_lane,
                                  NET_KEY_RESPONSE,
                                  {{"Link", FMT_NAMES, 0},
                                   {"Direction", FMT_NAMES, 2},
                                   {"Class", FMT_NAMES, 0},
                                   {"Load", FMT_FIGURES, 1},
                                   {"Queue time", FMT_FIGURES, 0},
                                   {"Simulated", FMT_FIGURES, 0},
                                   {"Loss", FMT_FIGURES, 0}}};

void fmt_write_links(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Link", FMT_NAMES, 0},        {"Direction", FMT_NAMES, 0}, {"Capacity", FMT_FIGURES, 2},
        {"Load", FMT_FIGURES, 0},      {"Full", FMT_GAUGES, 0},     {"Queue time", FMT_FIGURES, 1},
        {"Simulated", FMT_FIGURES, 3}, {"Loss", FMT_FIGURES, 0}};
    const fmt_ranking *links = &doc->findings->links;
    if (!links->count)
        return;
    fmt_add_block(doc, FMT_HEADING, "Busiest links");
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), links->count);
    for (size_t i = 0; i < rows; i++) {
        const fmt_item *link = links->items[i].item;
        add_identity(doc, link);
        add_capacity(doc, link);
        fmt_add_estimate(doc, net_point(fmt_best(link, NET_KEY_LOAD)), NET_BIT_RATE,
                         fmt_is_doubtful(link));
        if (fmt_is_doubtful(link))
            fmt_add_estimate(doc, net_point(fmt_best(link, NET_KEY_UTILIZATION)), NET_RATIO, true);
        else
            fmt_add_utilization(doc, fmt_best(link, NET_KEY_UTILIZATION));
        fmt_add_amount(doc, fmt_value(link, FMT_SOLVED, NET_KEY_RESPONSE), NET_SECONDS);
        fmt_add_simulated(doc, link, NET_KEY_RESPONSE);
        fmt_add_loss(doc, link);
    }
    fmt_write_listing(doc, &lanes);
}

static void write_exposed_links(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Link", FMT_NAMES, 0},       {"Direction", FMT_NAMES, 0},    {"Capacity", FMT_FIGURES, 3},
        {"Normally", FMT_FIGURES, 1}, {"Worst load", FMT_FIGURES, 2}, {"At worst", FMT_GAUGES, 0},
        {"On loss of", FMT_NAMES, 0}};
    const fmt_ranking *links = &doc->findings->exposed;
    if (!links->count)
        return;
    fmt_add_block(doc, FMT_HEADING, "Links under their worst failure");
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), links->count);
    for (size_t i = 0; i < rows; i++) {
        const fmt_item *link = links->items[i].item;
        const net_method method = net_result_method(link->results[FMT_FAILED]);
        const char *cause = net_record_text(link->results[FMT_FAILED], NET_KEY_WORST_FAILURE);
        if (cause && (!doc->ascii || method != NET_METHOD_LINK_FAILURES))
            cause = fmt_failure_text(doc, method, cause);
        add_identity(doc, link);
        add_capacity(doc, link);
        fmt_add_utilization(doc, fmt_best(link, NET_KEY_UTILIZATION));
        fmt_add_amount(doc, fmt_value(link, FMT_FAILED, NET_KEY_WORST_LOAD), NET_BIT_RATE);
        fmt_add_utilization(doc, fmt_value(link, FMT_FAILED, NET_KEY_WORST_UTILIZATION));
        fmt_add_cell(doc, cause ? cause : "(none is worse)", NAN, cause ? FMT_UNMARKED : FMT_MUTED);
    }
}

void fmt_write_failures(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Loss of", FMT_NAMES, 0},    {"Between", FMT_NAMES, 1},
        {"Cuts off", FMT_FIGURES, 0}, {"Busiest link then", FMT_NAMES, 0},
        {"Full", FMT_GAUGES, 0},      {"Highest load", FMT_FIGURES, 0}};
    const fmt_ranking *failures = &doc->findings->failures;
    if (!failures->count)
        return;
    fmt_add_block(doc, FMT_HEADING, "Worst failures");
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), failures->count);
    for (const fmt_ranked *r = failures->items; r < failures->items + rows; r++) {
        const double utilization = fmt_value(r->item, FMT_FAILED, NET_KEY_MAX_UTILIZATION);
        fmt_add_words(doc, fmt_say(doc, "%s %s", fmt_failure_noun(r->item->method), r->item->name));
        fmt_add_words(doc, fmt_failure_place(doc, r->item->method, r->item->name));
        fmt_add_cell(doc, r->score > 0 ? fmt_amount(doc, r->score, NET_BIT_RATE) : "", r->score,
                     r->score > 0 ? FMT_ALARMED : FMT_UNMARKED);
        fmt_add_words(doc, fmt_busiest_text(doc, r->item->results[FMT_FAILED]));
        fmt_add_utilization(doc, utilization);
        fmt_add_amount(doc, isnan(utilization) ? r->tiebreak : (double)NAN, NET_BIT_RATE);
    }
    write_exposed_links(doc);
}

void fmt_write_demands(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Demand", FMT_NAMES, 0},          {"Direction", FMT_NAMES, 0},
        {"Rate", FMT_FIGURES, 2},          {"Delay", FMT_FIGURES, 0},
        {"Simulated", FMT_FIGURES, 0},     {"95% within", FMT_FIGURES, 1},
        {"Simulated 95%", FMT_FIGURES, 3}, {"Loss", FMT_FIGURES, 0}};
    const fmt_findings *f = doc->findings;
    if (!f->demands.count)
        return;
    fmt_add_block(doc, FMT_HEADING, "Worst-served demands");
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), f->demands.count);
    for (size_t i = 0; i < rows; i++) {
        const fmt_item *demand = f->demands.items[i].item;
        const net_id id = net_model_find(f->model, NET_DEMAND, demand->name);
        add_identity(doc, demand);
        fmt_add_amount(doc, id == NET_NONE ? (double)NAN : f->network.demands[id].rate,
                       NET_BIT_RATE);
        if (fmt_best(demand, NET_KEY_UNROUTED) > 0)
            fmt_add_cell(doc, "no path", INFINITY, FMT_ALARMED);
        else
            fmt_add_amount(doc, fmt_value(demand, FMT_SOLVED, NET_KEY_DELAY), NET_SECONDS);
        fmt_add_simulated(doc, demand, NET_KEY_DELAY);
        fmt_add_amount(doc, fmt_value(demand, FMT_SOLVED, NET_KEY_DELAY_P95), NET_SECONDS);
        fmt_add_simulated(doc, demand, NET_KEY_DELAY_P95);
        fmt_add_loss(doc, demand);
    }
}

static const char *explain_disagreement(const fmt_findings *f)
{
    if (!f->uses[NET_METHOD_MG1] && !f->uses[NET_METHOD_DECOMPOSITION])
        return " Where the analysis is an approximation, or a queue is overloaded, the simulation "
               "is the better guide.";
    if (f->uses[NET_METHOD_MG1])
        return " The analysis is exact for this model but for the 95% delay, which it fits to a "
               "curve.";
    return " Analysis approximates. Above all it takes each link's arrivals for random, though a "
           "message keeps its size from link to link; any other simplification is among the "
           "warnings "
           "below. Where they differ the simulation is the better guide.";
}

void fmt_write_comparison(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Of", FMT_NAMES, 0},         {"Direction", FMT_NAMES, 1},    {"Figure", FMT_WORDS, 0},
        {"Analysis", FMT_FIGURES, 0}, {"Simulation", FMT_FIGURES, 0}, {"Gap", FMT_FIGURES, 0},
        {"Finding", FMT_WORDS, 0}};
    static const fmt_cell findings[] = {[FMT_DIFFERS] = {"DIFFERS", 0, FMT_WARNED},
                                        [FMT_UNDECIDED] = {"unclear", 1, FMT_MUTED},
                                        [FMT_AGREES] = {"agrees", 2, FMT_UNMARKED}};
    const fmt_findings *f = doc->findings;
    if (!f->comparisons.count)
        return;
    fmt_add_block(doc, FMT_HEADING, "Analysis beside simulation");
    fmt_add_block(
        doc, FMT_PARAGRAPH,
        fmt_say(
            doc,
            "Two figures differ if they are more than 5%% apart and chance cannot explain it.%s",
            f->agreements[FMT_DIFFERS] ? explain_disagreement(f) : ""));
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), f->comparisons.count);
    for (const fmt_comparison *c = f->comparisons.items; c < f->comparisons.items + rows; c++) {
        const double gap = round(1000 * c->difference) / 10;
        const bool bounded = isfinite(c->analysis) && isfinite(gap);
        fmt_add_words(doc, fmt_item_text(doc, c->item));
        fmt_add_words(doc, fmt_direction_text(doc, c->item->from, c->item->to));
        fmt_add_words(doc, fmt_metric_text(c));
        fmt_add_amount(doc, c->analysis, net_key_info(NET_RESULT, c->metric)->dimension);
        fmt_add_simulated(doc, c->item, c->metric);
        fmt_add_cell(
            doc,
            bounded ? fmt_say(doc, "%s%s%%", gap > 0 ? "+" : "", net_format_digits(gap, 3).text)
                    : "",
            fabs(c->difference), FMT_UNMARKED);
        const fmt_cell *finding = &findings[c->agreement];
        fmt_add_cell(doc, finding->text, finding->value, finding->mark);
    }
}
