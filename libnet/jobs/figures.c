#include "figures.h"

#include "libnet/model/writing.h"
#include "libnet/queueing/analysis.h"

enum { BINS_IN_ROW = 4, SAMPLES_BEYOND_PERCENTILE = 2 };

static double count_runs(const neti_sheet *sheet)
{
    return sheet->intervals == NET_REPLICATIONS ? (double)sheet->sections : 1;
}

/* The value is that of all sections together, which has the least bias. Its interval is that of the
 * mean of the sections' own values, widened by the gap between the two. */
static net_estimate spread_of(const neti_sheet *sheet, const neti_gauge *gauge, neti_spread spread,
                              double pooled)
{
    return neti_estimate_about(neti_estimate_of(sheet, &gauge->spreads[spread]), pooled);
}

static void describe_gauge(const neti_sheet *sheet, const neti_gauge *gauge, net_details *d)
{
    static const double levels[] = {0.5, 0.95, 0.99};
    net_estimate *const percentiles[] = {&d->response_p50, &d->response_p95, &d->response_p99};
    const neti_summary times = neti_summarise_times(&gauge->pooled.times);
    const neti_summary lengths = neti_summarise_lengths(&gauge->pooled.lengths);
    for (size_t i = 0; i < NET_COUNT(levels); i++)
        if (times.weight * (1 - levels[i]) >= SAMPLES_BEYOND_PERCENTILE)
            *percentiles[i] = spread_of(sheet, gauge, (neti_spread)(NETI_TIME_P50 + i),
                                        neti_time_quantile(&gauge->pooled.times, levels[i]));
    d->response_sd = spread_of(sheet, gauge, NETI_TIME_SD, times.deviation);
    d->response_max = times.most;
    d->length_sd = spread_of(sheet, gauge, NETI_LENGTH_SD, lengths.deviation);
    d->length_p95 = neti_length_quantile(&gauge->pooled.lengths, 0.95);
    d->length_max = lengths.most;
    d->unfinished = gauge->unfinished / count_runs(sheet);
}

static net_distribution distribution_of(const neti_gauge *gauge, net_arena *arena)
{
    const neti_summary lengths = neti_summarise_lengths(&gauge->pooled.lengths);
    const double last = neti_length_quantile(&gauge->pooled.lengths, 1 - 1e-6);
    net_distribution d = {isnan(last) ? NULL : NET_NEW(arena, double, (size_t)last + 1), 0};
    for (; d.probabilities && (double)d.count <= last; d.count++)
        d.probabilities[d.count] = gauge->pooled.lengths.times[d.count] / lengths.weight;
    return d;
}

/* Leaves out what has no meaning for each kind of thing. */
static void prune(const net_queueing *q, net_solution *s, net_details *details)
{
    const net_estimate none = net_point(NAN);
    bool loses = false;
    for (net_id k = 0; k < q->queue_count; k++) {
        const bool lossy = isfinite(q->queues[k].room) && !q->queues[k].blocks;
        net_details *d = &details[&s->queues[k] - s->steps];
        loses |= lossy;
        d->loss = lossy ? d->loss : none;
        d->tokens = isinf(q->queues[k].tokens) ? none : d->tokens;
        s->queues[k].utilization =
            q->queues[k].order == NET_DELAY ? none : s->queues[k].utilization;
    }
    for (net_id i = 0; i < q->step_count; i++) {
        const net_step *step = &q->steps[i];
        const net_queue *queue = step->queue == NET_NONE ? NULL : &q->queues[step->queue];
        net_figures *const owners[] = {&s->steps[i], queue ? &s->stays[step->stay] : &s->steps[i]};
        for (size_t j = 0; j < NET_COUNT(owners); j++) {
            if (!queue || queue->rates || queue->order == NET_DELAY)
                owners[j]->utilization = none;
            if (!queue || isinf(queue->room) || queue->blocks)
                details[owners[j] - s->steps].loss = none;
        }
        if (!neti_step_holds_jobs(step))
            s->steps[i].length = s->steps[i].response = none;
    }
    for (net_id c = 0; c < q->chain_count; c++) {
        net_details *d = &details[&s->chains[c] - s->steps];
        s->chains[c].utilization = none;
        d->loss = loses && q->chains[c].open ? d->loss : none;
        if (!q->chains[c].open) {
            d->length_sd = none;
            d->length_p95 = d->length_max = d->unfinished = NAN;
        }
    }
}

void neti_find_figures(const neti_job_sheet *sheet, const net_queueing *q, bool distributions,
                       net_solution *solution)
{
    const neti_sheet *all = &sheet->sheet;
    const net_estimate none = net_point(NAN);
    net_details *details = NET_NEW(&solution->arena, net_details, sheet->count);
    if (!details)
        return;
    for (size_t i = 0; i < sheet->count; i++) {
        const neti_measures *m = &sheet->steps[i];
        details[i] = (net_details){neti_estimate_of(all, &m->loss),
                                   neti_estimate_of(all, &m->tokens),
                                   neti_estimate_of(all, &m->in_use),
                                   none,
                                   none,
                                   none,
                                   none,
                                   none,
                                   NAN,
                                   NAN,
                                   NAN,
                                   NAN};
        if (m->gauge)
            describe_gauge(all, m->gauge, &details[i]);
        solution->steps[i] = (net_figures){neti_estimate_of(all, &m->utilization),
                                           neti_estimate_of(all, &m->throughput),
                                           neti_estimate_of(all, &m->length),
                                           neti_estimate_of(all, &m->response),
                                           false,
                                           &details[i]};
    }
    prune(q, solution, details);
    for (net_id k = 0; distributions && k < q->queue_count; k++)
        solution->distributions[k] = distribution_of(sheet->queues[k].gauge, &solution->arena);
}

static void write_bin(neti_results *results, const char *name, const char *kind,
                      const double edges[2], double part, double at_least)
{
    const net_digits from = net_format_result(edges[0]);
    const net_digits to = net_format_result(edges[1]);
    neti_result_start(results, NET_OF_TIMES, name);
    neti_result_text(results, NET_KEY_FROM, from.text);
    neti_result_text(results, NET_KEY_TO, to.text);
    if (kind)
        neti_result_text(results, NET_KEY_CLASS, kind);
    neti_result_number(results, NET_KEY_PROBABILITY, part);
    neti_result_number(results, NET_KEY_AT_LEAST, at_least);
    neti_results_close(results);
}

/* Four rows for each doubling; the first holds all below a millionth of the mean. */
static void write_times(neti_results *results, const neti_gauge *gauge, const char *name,
                        const char *kind)
{
    const neti_times *t = &gauge->pooled.times;
    const neti_summary all = neti_summarise_times(t);
    double left = all.weight;
    double count = t->zeros;
    double edges[2] = {0, 0};
    for (size_t i = 0; t->shift != NETI_ONE_BIN && i < t->count + BINS_IN_ROW; i++) {
        edges[1] = neti_bin_edge(t->first + i, t->shift);
        if ((t->first + i) % BINS_IN_ROW == 0 && edges[1] > 1e-6 * all.mean) {
            if (count > 0)
                write_bin(results, name, kind, edges, count / all.weight, left / all.weight);
            left -= count;
            count = 0;
            edges[0] = edges[1];
        }
        count += i < t->count ? t->bins[i].count : 0;
    }
}

static void write_variable(neti_results *results, const neti_job_sheet *sheet,
                           const net_queueing *q, const net_variable *v, net_id chain)
{
    const size_t at = neti_cell_position(q, v, chain);
    net_estimate mean = neti_estimate_of(&sheet->sheet, &sheet->means[at]);
    mean.lo = 2 * mean.value - mean.hi; /* it may be negative */
    neti_result_start(results, NET_OF_VARIABLE, v->name);
    if (v->scope == NET_OF_EACH_CHAIN)
        neti_result_text(results, NET_KEY_CLASS, q->chains[chain].name);
    neti_result_estimate(results, NET_KEY_MEAN, mean);
    neti_result_number(results, NET_KEY_FINAL, sheet->finals[at] / count_runs(&sheet->sheet));
}

void neti_write_extras(neti_results *results, const neti_job_sheet *sheet, const net_queueing *q,
                       bool distributions)
{
    net_arena arena = {0};
    for (const net_variable *v = q->variables; v < q->variables + q->variable_count; v++)
        for (net_id c = 0; c < neti_cell_count(q, v); c++)
            write_variable(results, sheet, q, v, c);
    for (net_id k = 0; distributions && k < q->queue_count; k++)
        write_times(results, sheet->queues[k].gauge, q->queues[k].name, NULL);
    for (net_id c = 0; distributions && c < q->chain_count; c++)
        if (sheet->chains[c].gauge)
            write_times(results, sheet->chains[c].gauge, q->chains[c].name, "chain");
    for (net_id i = 0; distributions && i < q->step_count; i++)
        if (sheet->steps[i].gauge && neti_meter_of_step(q, i) >= q->queue_count) {
            const net_distribution lengths = distribution_of(sheet->steps[i].gauge, &arena);
            neti_write_distribution(results, &lengths, q->steps[i].name, "step");
            write_times(results, sheet->steps[i].gauge, q->steps[i].name, "step");
        }
    if (arena.failed)
        results->status = NET_NO_MEMORY;
    net_arena_free(&arena);
}
