/* The report for people: what it says, and in what order. */
#ifndef FORMATS_REPORT_H
#define FORMATS_REPORT_H

#include "formats/document/document.h"
#include "formats/study/study.h"

/* What the table of cases shows of each. */
typedef struct fmt_case_summary {
    const char *name, *time;
    const char *replicates; /* or NULL */
    double seed, confidence;
    bool of_calls; /* and so the replicates are of blocking */
    size_t position;
    fmt_level level;
    double utilization, worst_utilization, unrouted;
    double solved_delay;
    net_estimate simulated_delay;
    double loss, blocking;
    double queue_utilization, throughput, response; /* the last two of the slowest chain */
    size_t disagreements;
    bool unsettled, stale;
} fmt_case_summary;

/* The texts are the model's own. */
fmt_case_summary fmt_summarise_case(const fmt_findings *findings);
/* Orders summaries, the worst first. */
int fmt_worst_case_first(const void *left, const void *right);

/* Fills the document from its findings. With cases, those are of the worst, cases[0]; `title` may
 * be NULL. */
void fmt_compose(fmt_document *doc, const char *title, const fmt_case_summary *cases, size_t count);

/* The plots alone. */
void fmt_set_svg(const fmt_document *doc, net_text *out);
void fmt_set_gnuplot(const fmt_document *doc, net_text *out);

/* Parts of that work. */
void fmt_describe_study(fmt_document *doc);
void fmt_write_study(fmt_document *doc);
void fmt_write_plots(fmt_document *doc);
void fmt_write_inputs(fmt_document *doc);
void fmt_write_verdict(fmt_document *doc);
void fmt_write_cases_verdict(fmt_document *doc, const fmt_case_summary *cases, size_t count);
void fmt_write_cases(fmt_document *doc, const fmt_case_summary *cases, size_t count);
void fmt_write_differences(fmt_document *doc, const fmt_case_summary *cases, size_t count);
void fmt_write_links(fmt_document *doc);
void fmt_write_failures(fmt_document *doc);
void fmt_write_demands(fmt_document *doc);
void fmt_write_comparison(fmt_document *doc);
void fmt_write_paths(fmt_document *doc);
void fmt_write_topology(fmt_document *doc);
const char *fmt_queues_headline(const fmt_document *doc);
void fmt_describe_jobs(fmt_document *doc);
void fmt_write_jobs(fmt_document *doc);
void fmt_write_distributions(fmt_document *doc);
void fmt_describe_queues(fmt_document *doc);
void fmt_write_queues(fmt_document *doc);

const char *fmt_calls_headline(fmt_document *doc);
void fmt_describe_blocking(fmt_document *doc);
void fmt_write_blocking(fmt_document *doc);

void fmt_describe_changes(fmt_document *doc);
void fmt_write_changes(fmt_document *doc);

void fmt_gather_histories(fmt_document *doc);
void fmt_describe_histories(fmt_document *doc);
void fmt_write_histories(fmt_document *doc);

/* NULL without equations or series. */
const char *fmt_courses_headline(fmt_document *doc);
void fmt_describe_courses(fmt_document *doc);
void fmt_write_courses(fmt_document *doc);
fmt_line fmt_series_line(fmt_document *doc, const net_series *series, const char *name,
                         size_t colour);

const char *fmt_advice_headline(const fmt_item *advice);
void fmt_describe_advice(fmt_document *doc);
void fmt_write_advice(fmt_document *doc);

/* A table with a row for each item that is `wanted`. */
typedef struct fmt_listing {
    const char *heading;
    bool (*wanted)(const fmt_item *item);
    void (*write_row)(fmt_document *doc, const fmt_item *item);
    net_key order; /* the highest first; NET_KEY_COUNT for the order of the results */
    fmt_column columns[8];
} fmt_listing;

void fmt_write_listing(fmt_document *doc, const fmt_listing *listing);

/* Sorts the rows, and returns how many of them to write. Without any it writes nothing. */
size_t fmt_start_ranked_table(fmt_document *doc, const char *heading, const fmt_column *columns,
                              size_t column_count, fmt_ranking *rows);

/* Wording and cells that several parts share. */
const char *fmt_threshold_text(fmt_document *doc);
const char *fmt_metric_amount(fmt_document *doc, const fmt_item *item, net_key metric);
void fmt_add_metric(fmt_document *doc, const fmt_item *item, net_key metric);
/* Two cells: by analysis and in simulation. */
void fmt_add_both(fmt_document *doc, const fmt_item *item, net_key metric);
fmt_mark fmt_mark_utilization(const fmt_document *doc, double utilization);
void fmt_add_loss(fmt_document *doc, const fmt_item *item);
void fmt_add_utilization(fmt_document *doc, double utilization);
void fmt_add_estimate(fmt_document *doc, net_estimate estimate, net_dimension dimension,
                      bool unsettled);
/* "link", "node" or "risk group". */
const char *fmt_failure_noun(net_method method);
/* A failed link's ends, unless its name gives them. */
const char *fmt_failure_place(fmt_document *doc, net_method method, const char *name);
/* What failed, and where. */
const char *fmt_failure_text(fmt_document *doc, net_method method, const char *name);
/* A result's `busiest` link, as its direction. */
const char *fmt_busiest_text(fmt_document *doc, const net_record *result);
/* The link, class or demand that a comparison is about, and its metric in words. */
const char *fmt_item_text(fmt_document *doc, const fmt_item *item);
const char *fmt_metric_text(const fmt_comparison *comparison);
/* "12 ms by analysis and 13 ms in simulation". */
const char *fmt_by_each_method(fmt_document *doc, const fmt_item *item, net_key metric);
/* The cell is marked if it differs from the analysis. */
void fmt_add_simulated(fmt_document *doc, const fmt_item *item, net_key metric);

#endif
