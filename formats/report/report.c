#include "report.h"

static void write_title(fmt_document *doc, const char *title, bool of_many)
{
    const net_network *n = &doc->findings->network;
    const net_record *named =
        net_model_count(n->model, NET_NETWORK) ? net_model_record(n->model, NET_NETWORK, 0) : NULL;
    doc->title = named ? fmt_say(doc, "Capacity report: %s", named->name) : "Capacity report";
    if (net_case_heading(n->model) && !of_many)
        doc->title = fmt_say(doc, "%s, case %s", doc->title, net_case_heading(n->model)->name);
    if (title)
        doc->title = title;
    double offered = 0;
    for (net_id i = 0; i < n->demand_count; i++)
        offered += n->demands[i].rate;
    size_t spans = 0;
    for (net_id i = 0; i < n->link_count; i++)
        spans += net_link_span(n, i) == i;
    const char *about = named ? net_record_text(named, NET_KEY_TEXT) : NULL;
    doc->subtitle = about ? about : "";
    /* Results count the copies that submodels and arrays make. */
    const size_t queues = doc->findings->queues.count ? doc->findings->queues.count
                                                      : net_model_count(n->model, NET_QUEUE);
    const size_t chains = doc->findings->chains.count ? doc->findings->chains.count
                                                      : net_model_count(n->model, NET_CHAIN);
    const size_t types = net_model_count(n->model, NET_TRAFFIC);
    if (types && !n->demand_count)
        doc->subtitle =
            fmt_say(doc, "%s%s%s node%s and %s traffic type%s.", doc->subtitle, about ? " " : "",
                    fmt_count(doc, n->node_count), net_plural(n->node_count), fmt_count(doc, types),
                    net_plural(types));
    else if (queues && !n->node_count)
        doc->subtitle = fmt_say(doc, "%s%s%s queue%s and %s chain%s.", doc->subtitle,
                                about ? " " : "", fmt_count(doc, queues), net_plural(queues),
                                fmt_count(doc, chains), net_plural(chains));
    else if (doc->findings->calls && n->node_count && !net_has_messages(&doc->findings->network))
        doc->subtitle = fmt_say(doc, "%s%s%s node%s, %s link%s and %s demand%s for calls.",
                                doc->subtitle, about ? " " : "", fmt_count(doc, n->node_count),
                                net_plural(n->node_count), fmt_count(doc, spans), net_plural(spans),
                                fmt_count(doc, n->demand_count), net_plural(n->demand_count));
    else if (n->node_count)
        doc->subtitle =
            fmt_say(doc, "%s%s%s node%s, %s link%s%s and %s demand%s offering %s.", doc->subtitle,
                    about ? " " : "", fmt_count(doc, n->node_count), net_plural(n->node_count),
                    fmt_count(doc, spans), net_plural(spans),
                    spans < n->link_count ? fmt_say(doc, " (%s counting each direction)",
                                                    fmt_count(doc, n->link_count))
                                          : "",
                    fmt_count(doc, n->demand_count), net_plural(n->demand_count),
                    fmt_amount(doc, offered, NET_BIT_RATE));
}

static const net_record *result_of_whole(const fmt_findings *f, net_method method)
{
    const net_field fields[] = {{NET_KEY_BY, net_method_info(method)->by},
                                {NET_KEY_METHOD, net_method_info(method)->name},
                                {NET_KEY_OF, net_subject_name(NET_OF_NETWORK)}};
    return net_model_find_result(
        f->model, &(net_record){NET_RESULT, NET_COUNT(fields), "all", fields, NET_NOWHERE, NULL});
}

static const char *amount_of(fmt_document *doc, const net_record *run, net_key metric)
{
    return fmt_amount(doc, net_result_get(run, metric).value,
                      net_key_info(NET_RESULT, metric)->dimension);
}

static const char *describe_run(fmt_document *doc, const net_record *run)
{
    const double replications = net_result_get(run, NET_KEY_REPLICATIONS).value;
    if (isnan(replications))
        return "";
    const char *method = net_record_text(run, NET_KEY_INTERVALS);
    const char *text =
        fmt_say(doc, " %s run%s of %s with %s of warm-up, seed %s",
                amount_of(doc, run, NET_KEY_REPLICATIONS), replications == 1 ? "" : "s",
                amount_of(doc, run, NET_KEY_DURATION), amount_of(doc, run, NET_KEY_WARMUP),
                net_format_result(net_result_get(run, NET_KEY_SEED).value).text);
    if (replications >= 2 || method)
        text = fmt_say(
            doc, "%s; %s is the %s%% confidence interval%s", text, doc->ascii ? "+-" : "\u00B1",
            net_format_digits(100 * net_result_get(run, NET_KEY_CONFIDENCE).value, 6).text,
            method ? fmt_say(doc, ", by the %s method", method) : "");
    if (net_result_get(run, NET_KEY_PRECISION).value > 0)
        text = fmt_say(doc, "%s. The precision reached is %s", text,
                       amount_of(doc, run, NET_KEY_PRECISION));
    if (net_result_get(run, NET_KEY_RESOLUTION).value > 0)
        text = fmt_say(doc, "%s. Rates may be averaged over %s", text,
                       amount_of(doc, run, NET_KEY_RESOLUTION));
    return fmt_say(doc, "%s.", text);
}

static void write_methods(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    bool titled = false;
    for (net_method method = 0; method < NET_METHOD_COUNT; method++) {
        const net_method_spec *info = net_method_info(method);
        if (!f->uses[method])
            continue;
        if (!titled)
            fmt_add_block(doc, FMT_HEADING, "Methods");
        titled = true;
        fmt_add_block(doc, FMT_BULLET,
                      fmt_say(doc, "%s %s (%s): %s%s", info->by, info->name,
                              net_nature_name(info->nature), info->meaning,
                              info->nature == NET_SIMULATED
                                  ? describe_run(doc, result_of_whole(f, method))
                                  : ""));
    }
    if (f->whole.results[FMT_SOLVED] ||
        (f->uses[NET_METHOD_PACKET] && !net_has_bursts(&f->network)))
        fmt_add_block(
            doc, FMT_PARAGRAPH,
            "A link's load is what it is offered, before any loss there, and after any refusal at "
            "the source. "
            "Queue time is waiting plus transmission; delay adds propagation. Both assume "
            "that messages arrive at random (Poisson); burstier traffic waits longer.");
}

static void add_caveat(fmt_document *doc, net_names *seen, const char *by, const char *text)
{
    if (!text || net_names_find(seen, text) != NET_NONE)
        return;
    if (!seen->list.count)
        fmt_add_block(doc, FMT_HEADING, "Assumptions and warnings");
    doc->arena.failed |= net_names_add(seen, text) == NET_NONE;
    fmt_add_block(doc, FMT_BULLET, by ? fmt_say(doc, "%s: %s", by, text) : text);
}

static void write_caveats(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    net_names seen = {0};
    for (size_t i = 0; i < net_model_count(f->model, NET_REMARK); i++)
        add_caveat(doc, &seen, NULL,
                   net_record_text(net_model_record(f->model, NET_REMARK, i), NET_KEY_TEXT));
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        for (fmt_role role = 0; item->subject == NET_OF_WARNING && role < FMT_ROLE_COUNT; role++)
            if (item->results[role])
                add_caveat(doc, &seen, net_method_info(item->method)->by,
                           net_record_text(item->results[role], NET_KEY_WARNING));
    for (fmt_role role = FMT_ROUTED; f->links.count && role <= FMT_FAILED; role++)
        if (f->links.items[0].item->results[role] && !f->whole.results[role])
            add_caveat(doc, &seen, "netreport",
                       "some results have lost their network line, so it cannot be "
                       "checked that they belong to this model");
    for (net_method method = 0; method < NET_METHOD_COUNT; method++) {
        const net_method_spec *info = net_method_info(method);
        const net_record *shown = f->whole.results[FMT_SIMULATED];
        if (f->uses[method] && info->nature == NET_SIMULATED && info->level == NET_FEATURE_NONE &&
            shown && net_result_method(shown) != method)
            add_caveat(doc, &seen, "netreport",
                       fmt_say(doc,
                               "the simulated figures are the %s engine's; --format tsv has the %s "
                               "engine's too",
                               net_record_words(shown, NET_KEY_METHOD), info->name));
    }
    if (f->unknown)
        add_caveat(doc, &seen, "netreport",
                   fmt_say(doc, "%s result%s of unknown methods can be seen only with --format tsv",
                           fmt_count(doc, f->unknown), net_plural(f->unknown)));
    net_names_free(&seen);
}

void fmt_compose(fmt_document *doc, const char *title, const fmt_case_summary *cases, size_t count)
{
    write_title(doc, title, count > 0);
    if (count)
        fmt_write_cases_verdict(doc, cases, count);
    fmt_write_verdict(doc);
    fmt_gather_histories(doc);
    fmt_describe_histories(doc);
    fmt_describe_study(doc);
    fmt_describe_changes(doc);
    fmt_write_study(doc);
    fmt_write_changes(doc);
    if (count) {
        fmt_write_cases(doc, cases, count);
        fmt_write_differences(doc, cases, count);
    }
    fmt_write_histories(doc);
    fmt_write_paths(doc);
    if (doc->findings->network.node_count &&
        (doc->findings->links.count || (!doc->findings->queued && !doc->findings->calls &&
                                        !doc->findings->advice && !doc->history_count)))
        fmt_add_block(doc, FMT_MAPS, "");
    fmt_write_topology(doc);
    fmt_write_links(doc);
    fmt_write_failures(doc);
    fmt_write_demands(doc);
    fmt_write_courses(doc);
    fmt_write_queues(doc);
    fmt_write_blocking(doc);
    fmt_write_advice(doc);
    fmt_write_comparison(doc);
    write_caveats(doc);
    write_methods(doc);
    fmt_write_inputs(doc);
}
