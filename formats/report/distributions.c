/* The distributions of lengths and of responses. */
#include <string.h>

#include "report.h"

#define RAREST 1e-5 /* chance that is drawn */

static bool starts_distribution(const fmt_item *item)
{
    return item->subject == NET_OF_DISTRIBUTION && strcmp(item->from, "0") == 0;
}

/* A distribution's bins follow each other. */
static void write_distribution(fmt_document *doc, const fmt_item *first)
{
    static const double levels[] = {0.5, 0.95, 0.99, 0.999};
    const fmt_findings *f = doc->findings;
    const fmt_item *bin = first;
    double below = 0;
    fmt_add_words(doc, first->name);
    fmt_add_words(doc, first->class_name);
    fmt_add_metric(doc, first, NET_KEY_PROBABILITY);
    for (size_t i = 0; i < NET_COUNT(levels); i++) {
        while (below < levels[i] - 1e-11 && bin < f->items + f->item_count &&
               bin->subject == NET_OF_DISTRIBUTION && (bin == first || !starts_distribution(bin)))
            below += fmt_known(bin++, NET_KEY_PROBABILITY);
        fmt_add_amount(doc, below >= levels[i] - 1e-11 ? (double)(bin - first - 1) : (double)NAN,
                       NET_PLAIN);
    }
}

static bool continues(const fmt_item *first, const fmt_item *bin)
{
    return bin->subject == first->subject && strcmp(bin->name, first->name) == 0 &&
           strcmp(bin->class_name, first->class_name) == 0;
}

/* Takes the bins from *first on, and moves past them. */
static fmt_line tail_line(fmt_document *doc, const fmt_item **first, size_t colour)
{
    const fmt_item *bins = *first;
    while (*first < doc->findings->items + doc->findings->item_count && continues(bins, *first))
        ++*first;
    fmt_point *points = NET_NEW(&doc->arena, fmt_point, (size_t)(*first - bins));
    size_t count = 0;
    for (const fmt_item *bin = bins; points && bin < *first; bin++) {
        points[count].y = net_point(fmt_known(bin, NET_KEY_AT_LEAST));
        count += net_parse_number(bin->from, &points[count].x) && points[count].y.value >= RAREST &&
                 (bin->subject != NET_OF_TIMES || points[count].y.value < 0.99);
    }
    const char *name =
        *bins->class_name ? fmt_say(doc, "%s, %s", bins->name, bins->class_name) : bins->name;
    return (fmt_line){name, points, count, false, colour};
}

static void chart_tails(fmt_document *doc, net_subject subject, const char *title, fmt_axis x)
{
    const fmt_findings *f = doc->findings;
    fmt_line *lines = NET_NEW(&doc->arena, fmt_line, FMT_COLOURS);
    size_t count = 0;
    for (const fmt_item *item = f->items;
         lines && count < FMT_COLOURS && item < f->items + f->item_count;)
        if (item->subject != subject)
            item++;
        else if ((lines[count] = tail_line(doc, &item, count)).count > 1)
            count++;
    if (count)
        fmt_add_chart(doc,
                      (fmt_chart){.title = title,
                                  .x = x,
                                  .y = {"chance of at least that", NET_RATIO, .logarithmic = true},
                                  .lines = lines,
                                  .line_count = count});
}

void fmt_write_distributions(fmt_document *doc)
{
    static const fmt_listing percentiles = {"Percentiles of queue length",
                                            starts_distribution,
                                            write_distribution,
                                            NET_KEY_COUNT,
                                            {{"Name", FMT_NAMES, 0},
                                             {"Class", FMT_NAMES, 0},
                                             {"Empty", FMT_FIGURES, 0},
                                             {"Median", FMT_FIGURES, 0},
                                             {"95%", FMT_FIGURES, 0},
                                             {"99%", FMT_FIGURES, 0},
                                             {"99.9%", FMT_FIGURES, 0}}};
    fmt_write_listing(doc, &percentiles);
    if (!doc->draws)
        return;
    chart_tails(doc, NET_OF_DISTRIBUTION, "Queue lengths",
                (fmt_axis){.title = "jobs", .dimension = NET_PLAIN});
    chart_tails(doc, NET_OF_TIMES, "Responses",
                (fmt_axis){.title = "response", .dimension = NET_SECONDS, .logarithmic = true});
}
