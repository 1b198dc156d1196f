/* The sections on paths and on the topology. */
#include "report.h"

static size_t count_items(const fmt_findings *f, net_subject subject, fmt_role role, net_key metric)
{
    size_t count = 0;
    for (const fmt_item *item = f->items; item < f->items + f->item_count; item++)
        count += item->subject == subject && !isnan(fmt_value(item, role, metric));
    return count;
}

static void write_path(fmt_document *doc, const fmt_item *path)
{
    const net_record *result = path->results[FMT_TRACED];
    const double share = fmt_value(path, FMT_TRACED, NET_KEY_SHARE);
    const double hops = fmt_value(path, FMT_TRACED, NET_KEY_HOPS);
    fmt_add_block(
        doc, FMT_BULLET,
        fmt_say(doc, "Path %s: %s. %s%scost %s, %s hop%s, propagation %s; over %s.", path->name,
                fmt_route_text(doc, net_record_text(result, NET_KEY_ROUTE)),
                isnan(share) ? "" : fmt_say(doc, "Share %s", fmt_amount(doc, share, NET_RATIO)),
                isnan(share) ? "Has " : ", ",
                net_format_result(fmt_value(path, FMT_TRACED, NET_KEY_COST)).text,
                fmt_amount(doc, hops, NET_PLAIN), hops == 1 ? "" : "s",
                fmt_amount(doc, fmt_value(path, FMT_TRACED, NET_KEY_PROPAGATION), NET_SECONDS),
                fmt_joined(doc, net_record_text(result, NET_KEY_VIA), ", ")));
}

static void write_shares(fmt_document *doc)
{
    static const fmt_column columns[] = {
        {"Link", FMT_NAMES, 0}, {"Direction", FMT_NAMES, 0}, {"Share", FMT_GAUGES, 0}};
    const fmt_findings *f = doc->findings;
    const size_t count = count_items(f, NET_OF_LINK, FMT_TRACED, NET_KEY_SHARE);
    if (!count)
        return;
    fmt_add_block(doc, FMT_HEADING, "Links on those paths");
    size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), count);
    for (const fmt_item *item = f->items; rows && item < f->items + f->item_count; item++) {
        const double share = fmt_value(item, FMT_TRACED, NET_KEY_SHARE);
        if (item->subject != NET_OF_LINK || isnan(share))
            continue;
        fmt_add_words(doc, item->name);
        fmt_add_words(doc, fmt_direction_text(doc, item->from, item->to));
        fmt_add_amount(doc, share, NET_RATIO);
        rows--;
    }
}

void fmt_write_paths(fmt_document *doc)
{
    const fmt_findings *f = doc->findings;
    for (net_method method = NET_METHOD_K_SHORTEST; method >= NET_METHOD_PATHS; method--) {
        bool titled = false;
        for (const fmt_item *item = f->items; item < f->items + f->item_count; item++) {
            if (item->subject != NET_OF_PATH || item->method != method)
                continue;
            if (!titled)
                fmt_add_block(
                    doc, FMT_HEADING,
                    fmt_say(doc, "%s from %s to %s",
                            method == NET_METHOD_PATHS ? "Paths in use" : "Shortest paths",
                            item->from, item->to));
            titled = true;
            write_path(doc, item);
        }
    }
    const double listed = (double)count_items(f, NET_OF_PATH, FMT_TRACED, NET_KEY_SHARE);
    if (fmt_value(&f->whole, FMT_TRACED, NET_KEY_PATHS) > listed)
        fmt_add_block(
            doc, FMT_PARAGRAPH,
            fmt_say(doc, "In all, %s paths are in use; --max-paths lists more.",
                    fmt_amount(doc, fmt_value(&f->whole, FMT_TRACED, NET_KEY_PATHS), NET_PLAIN)));
    write_shares(doc);
}

static void list_flagged(fmt_document *doc, const char *label, net_subject subject, net_key flag)
{
    const fmt_findings *f = doc->findings;
    const size_t count = count_items(f, subject, FMT_DESCRIBED, flag);
    const char *names = "";
    size_t listed = 0;
    for (const fmt_item *item = f->items;
         item < f->items + f->item_count && listed < doc->most_rows; item++)
        if (item->subject == subject && !isnan(fmt_value(item, FMT_DESCRIBED, flag)))
            names = fmt_say(doc, "%s%s%s", names, listed++ ? ", " : ": ", item->name);
    fmt_add_block(doc, FMT_BULLET,
                  fmt_say(doc, "%s %s%s, whose loss splits the network%s%s.", fmt_count(doc, count),
                          label, net_plural(count), names, listed < count ? " and others" : ""));
}

static const char *described(fmt_document *doc, net_key metric)
{
    return fmt_amount(doc, fmt_value(&doc->findings->whole, FMT_DESCRIBED, metric), NET_PLAIN);
}

void fmt_write_topology(fmt_document *doc)
{
    if (!(fmt_value(&doc->findings->whole, FMT_DESCRIBED, NET_KEY_COMPONENTS) > 0))
        return;
    fmt_add_block(doc, FMT_HEADING, "Topology");
    fmt_add_block(doc, FMT_BULLET,
                  fmt_say(doc, "Degree: from %s to %s, mean %s.",
                          described(doc, NET_KEY_MIN_DEGREE), described(doc, NET_KEY_MAX_DEGREE),
                          described(doc, NET_KEY_MEAN_DEGREE)));
    fmt_add_block(doc, FMT_BULLET,
                  fmt_say(doc, "Diameter in hops: %s.", described(doc, NET_KEY_DIAMETER)));
    fmt_add_block(doc, FMT_BULLET,
                  fmt_say(doc, "Components: %s.", described(doc, NET_KEY_COMPONENTS)));
    list_flagged(doc, "bridge", NET_OF_LINK, NET_KEY_BRIDGE);
    list_flagged(doc, "cut node", NET_OF_NODE, NET_KEY_CUT_NODE);
}
