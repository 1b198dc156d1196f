/* The account that a run gives of itself. */
#include "control.h"
#include "libnet/model/writing.h"

enum { FEWEST_CYCLES = 30 };

static const char *const interval_names[] = {"replications", "regenerative", "spectral", "batch"};

bool neti_has_few_sections(const neti_control *control)
{
    const neti_sheet *sheet = control->sheet;
    if (sheet->intervals == NET_REGENERATIVE)
        return sheet->sections < FEWEST_CYCLES;
    return sheet->intervals != NET_REPLICATIONS && sheet->time < 10 * control->needed_warmup;
}

/* A warm-up of 0 is asked for to see the transient. */
static bool is_still_warming(const neti_control *control)
{
    return neti_warmup_given(control) < control->detected_warmup && control->options->warmup != 0;
}

bool neti_fell_short(const neti_control *control)
{
    const bool missed =
        !control->unbounded && !isnan(control->target) && !(control->precision <= control->target);
    return missed || control->options->duration > control->plan.duration ||
           control->sheet->cut_short || is_still_warming(control) || neti_has_few_sections(control);
}

static void announce_run(const neti_control *control, const char *measure, net_diag *diag)
{
    const neti_sheet *sheet = control->sheet;
    net_text run = {0};
    if (sheet->intervals == NET_REPLICATIONS)
        net_text_printf(&run, "%zu replication%s", sheet->sections, net_plural(sheet->sections));
    else
        net_text_printf(&run, "%s intervals from one run", interval_names[sheet->intervals]);
    net_text_printf(&run, " of %s%s, %s events", sheet->cut_short ? "up to " : "",
                    net_format_human(control->plan.duration, NET_SECONDS).text,
                    net_format_human(control->events, NET_PLAIN).text);
    if (isnan(control->precision))
        net_note(diag, NET_NOWHERE, "%s%s", net_text_string(&run),
                 control->unbounded ? "" : "; no interval");
    else
        net_note(diag, NET_NOWHERE, "%s; precision of the %s %s at %s%% confidence",
                 net_text_string(&run), measure,
                 net_format_human(control->precision, NET_RATIO).text,
                 net_format_digits(100 * control->options->confidence, 6).text);
    net_text_free(&run);
}

/* The options that would settle the run, with a margin. */
static void advise(const neti_control *c, net_text *advice)
{
    const net_run_options *options = c->options;
    const bool single = options->intervals != NET_REPLICATIONS;
    double duration = fmax((single ? 25 : 2.2) * c->needed_warmup, options->duration);
    if (neti_has_few_sections(c))
        duration = fmax(duration, 10 * c->plan.duration);
    const double shortfall = pow(c->precision / c->target, 2);
    if (shortfall > 1)
        duration =
            fmax(duration, c->needed_warmup + 2 * shortfall * (c->plan.duration - c->plan.warmup));
    const double events = 1.5 * duration * c->event_rate *
                          fmax((double)c->plan.replications,
                               options->replications || single ? 0 : NETI_USUAL_REPLICATIONS);
    if (options->warmup < c->needed_warmup)
        net_text_printf(advice, " --warmup %ss", net_format_digits(1.1 * c->needed_warmup, 2).text);
    if (duration > options->duration)
        net_text_printf(advice, " --duration %ss", net_format_digits(duration, 2).text);
    if (!(options->duration > 0) || events > options->max_events)
        net_text_printf(advice, " --max-events %s", net_format_digits(events, 2).text);
}

static const char *shortfall_of(const neti_control *c)
{
    if (is_still_warming(c))
        return "the queues are still drifting after the warm-up";
    if (c->exhausted)
        return "the budget of events ran out first";
    if (c->sheet->intervals == NET_REGENERATIVE &&
        (neti_has_few_sections(c) || c->sheet->cut_short))
        return "the model regenerates too seldom";
    return neti_has_few_sections(c)
               ? "the run is too short to estimate its own variance"
               : "the given duration and replications do not reach the precision";
}

void neti_result_nothing(neti_results *results, const neti_control *control, const char *idle)
{
    if (control->partial)
        neti_results_warn(results, "partial", "partial: interrupted before anything was measured");
    else
        neti_results_warn(results, "idle", "%s", idle);
    neti_result_start(results, NET_OF_NETWORK, "all");
    neti_result_flag(results, NET_KEY_PARTIAL, control->partial);
    neti_result_flag(results, NET_KEY_UNSETTLED, control->partial);
}

void neti_result_no_traffic(neti_results *results, const neti_control *control,
                            const net_routes *routes)
{
    if (control->partial) {
        neti_result_nothing(results, control, "");
        return;
    }
    neti_results_warn(results, "idle", "there is no traffic to simulate");
    neti_result_start_routed(results, routes);
    neti_result_number(results, NET_KEY_THROUGHPUT, 0);
}

void neti_warn_unsettled(neti_results *results, const neti_control *control, const net_text *cause)
{
    if (control->partial) {
        neti_results_warn(results, "partial",
                          "partial: interrupted, so these figures are only what was known by then");
        return;
    }
    net_text advice = {0};
    advise(control, &advice);
    if (cause->failed || advice.failed)
        results->status = NET_NO_MEMORY;
    else if (cause->length || neti_fell_short(control))
        neti_results_warn(results, "unsettled", "unsettled: %s%s%s",
                          cause->length ? cause->data : shortfall_of(control),
                          advice.length ? "; try" : "", net_text_string(&advice));
    net_text_free(&advice);
}

/* Values whose mean is the estimate of the ratio, and whose spread gives its interval. */
static void write_replicates(neti_results *results, neti_sheet *sheet)
{
    const net_ratio *r = sheet->headline;
    if (!r || !(r->mean_x > 0) || sheet->intervals != NET_REPLICATIONS || sheet->sections < 2 ||
        sheet->sections > NETI_MOST_PAIRED)
        return;
    const double value = r->mean_y / r->mean_x;
    net_text list = {0};
    for (size_t i = 0; i < sheet->sections; i++) {
        const double y = sheet->sums[i][0] - (i ? sheet->sums[i - 1][0] : 0);
        const double x = sheet->sums[i][1] - (i ? sheet->sums[i - 1][1] : 0);
        net_list_add(&list, net_format_digits(value + (y - value * x) / r->mean_x, 9).text);
    }
    const char *kept = list.failed ? NULL : net_arena_copy(&sheet->arena, list.data);
    if (kept)
        neti_result_text(results, NET_KEY_REPLICATES, kept);
    results->status = kept ? results->status : NET_NO_MEMORY;
    net_text_free(&list);
}

void neti_result_run(neti_results *results, const neti_control *control)
{
    neti_result_number(results, NET_KEY_PRECISION, control->precision);
    neti_result_number(results, NET_KEY_CONFIDENCE, control->options->confidence);
    neti_result_number(
        results, NET_KEY_REPLICATIONS,
        control->sheet->intervals == NET_REPLICATIONS ? (double)control->sheet->sections : 1);
    if (control->sheet->intervals != NET_REPLICATIONS) {
        neti_result_text(results, NET_KEY_INTERVALS, interval_names[control->sheet->intervals]);
        neti_result_number(results, NET_KEY_SECTIONS, (double)control->sheet->sections);
    }
    neti_result_flag(results, NET_KEY_PARTIAL, control->partial);
    neti_result_number(results, NET_KEY_DURATION, control->plan.duration);
    neti_result_number(results, NET_KEY_WARMUP, control->plan.warmup);
    neti_result_number(results, NET_KEY_SEED, (double)control->options->seed);
    neti_result_number(results, NET_KEY_EVENTS, control->events);
    if (!isnan(control->precision))
        write_replicates(results, control->sheet);
}

bool neti_judge_run(neti_results *results, const neti_control *control, const char *measure,
                    net_text *cause)
{
    const bool unsettled = cause->length || neti_fell_short(control);
    announce_run(control, measure, results->diag);
    neti_warn_unsettled(results, control, cause);
    if (cause->failed)
        results->status = NET_NO_MEMORY;
    net_text_free(cause);
    return unsettled;
}
