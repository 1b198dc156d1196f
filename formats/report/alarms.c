/* The study's parts of a report. */
#include <string.h>

#include "report.h"

void fmt_describe_study(fmt_document *doc)
{
    const fmt_study *study = doc->study;
    for (const fmt_rule *r = study->rules.items; r < NET_END(study->rules); r++)
        fmt_add_verdict(doc, r->trips
                                 ? fmt_say(doc, "ALARM: %s holds for %s value%s.", r->selector.text,
                                           fmt_count(doc, r->trips), net_plural(r->trips))
                                 : fmt_say(doc, "Nothing trips the rule %s.", r->selector.text));
    if (study->baseline)
        fmt_add_verdict(
            doc,
            fmt_say(
                doc,
                "%s change%s since the baseline by more than %s and any noise, among %s figures.",
                study->changes.count ? fmt_count(doc, study->changes.count) : "No",
                net_plural(study->changes.count), fmt_amount(doc, study->tolerance, NET_RATIO),
                fmt_count(doc, study->compared)));
    if (fmt_study_is_alarmed(study) && doc->level < FMT_TIGHT)
        doc->level = FMT_TIGHT;
    if (study->trips.count)
        doc->headline = fmt_say(doc, "An alarm has tripped. %s", doc->headline);
}

static void write_notices(fmt_document *doc, const char *heading, const fmt_notices *notices,
                          bool changes)
{
    static const fmt_column columns[] = {{"Of", FMT_NAMES, 0},
                                         {"Figure", FMT_NAMES, 0},
                                         {"Method", FMT_WORDS, 1},
                                         {"Was", FMT_FIGURES, 0},
                                         {"Is", FMT_FIGURES, 0}};
    if (!notices->count)
        return;
    fmt_add_block(doc, FMT_HEADING, heading);
    const size_t rows = fmt_add_table(doc, columns, NET_COUNT(columns), notices->kept.count);
    for (const fmt_notice *n = notices->kept.items; n < notices->kept.items + rows; n++) {
        fmt_add_words(doc, n->what);
        fmt_add_words(doc, n->why);
        fmt_add_words(doc, n->method);
        fmt_add_cell(doc,
                     !changes           ? ""
                     : isnan(n->before) ? "absent"
                                        : fmt_amount(doc, n->before, n->dimension),
                     n->before, FMT_UNMARKED);
        fmt_add_cell(doc, isnan(n->value) ? "absent" : fmt_amount(doc, n->value, n->dimension),
                     n->value, changes ? FMT_WARNED : FMT_ALARMED);
    }
}

void fmt_write_study(fmt_document *doc)
{
    write_notices(doc, "Alarms", &doc->study->trips, false);
    write_notices(doc, "Changes since the baseline", &doc->study->changes, true);
    fmt_write_plots(doc);
}

void fmt_write_inputs(fmt_document *doc)
{
    const fmt_source *const sources[] = {doc->study->source, doc->study->baseline};
    if (!sources[0])
        return;
    fmt_add_block(doc, FMT_HEADING, "Inputs");
    fmt_add_block(doc, FMT_PARAGRAPH,
                  fmt_say(doc,
                          "Made by Trunkline " NET_VERSION
                          "%s%s, from files with these SHA-256 checksums:",
                          isnan(doc->study->epoch) ? "" : " at ",
                          isnan(doc->study->epoch) ? "" : net_format_time(doc->study->epoch).text));
    for (size_t s = 0; s < NET_COUNT(sources) && sources[s]; s++)
        for (const fmt_checksum *c = sources[s]->checksums.items;
             c < NET_END(sources[s]->checksums); c++)
            fmt_add_block(doc, FMT_BULLET,
                          fmt_say(doc, "%s %s%s", c->digits, c->name, s ? " (the baseline)" : ""));
}
