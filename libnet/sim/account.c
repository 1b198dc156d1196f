/* The account that a run gives of itself. */
#include "control.h"

bool neti_fell_short(const neti_control *control)
{
    const bool missed = !isnan(control->target) && !(control->precision <= control->target);
    return missed || control->options->duration > control->plan.duration;
}

void neti_announce_run(const neti_control *control, const char *measure, net_diag *diag)
{
    const size_t count = control->plan.replications;
    const net_digits duration = net_format_human(control->plan.duration, NET_SECONDS);
    const net_digits events = net_format_human(control->events, NET_PLAIN);
    if (isnan(control->precision))
        net_note(diag, NET_NOWHERE, "%zu replication%s of %s, %s events; no interval", count,
                 net_plural(count), duration.text, events.text);
    else
        net_note(diag, NET_NOWHERE,
                 "%zu replications of %s, %s events; precision of the %s %s at %s%% confidence",
                 count, duration.text, events.text, measure,
                 net_format_human(control->precision, NET_RATIO).text,
                 net_format_digits(100 * control->options->confidence, 6).text);
}

/* The options that would settle the run, with a margin. */
static void advise(const neti_control *c, net_text *advice)
{
    const net_run_options *options = c->options;
    double duration = fmax(2.2 * c->needed_warmup, options->duration);
    const double shortfall = pow(c->precision / c->target, 2);
    if (shortfall > 1)
        duration =
            fmax(duration, c->needed_warmup + 2 * shortfall * (c->plan.duration - c->plan.warmup));
    const double events =
        1.5 * duration * c->event_rate *
        fmax((double)c->plan.replications, options->replications ? 0 : NETI_USUAL_REPLICATIONS);
    if (options->warmup < c->needed_warmup)
        net_text_printf(advice, " --warmup %ss", net_format_digits(1.1 * c->needed_warmup, 2).text);
    if (duration > options->duration)
        net_text_printf(advice, " --duration %ss", net_format_digits(duration, 2).text);
    if (!(options->duration > 0) || events > options->max_events)
        net_text_printf(advice, " --max-events %s", net_format_digits(events, 2).text);
}

void neti_warn_unsettled(net_results *results, const neti_control *control, const net_text *cause)
{
    const char *shortfall = control->exhausted
                                ? "the budget of events ran out first"
                                : "the given duration and replications do not reach the precision";
    net_text advice = {0};
    advise(control, &advice);
    if (cause->failed || advice.failed)
        results->status = NET_NO_MEMORY;
    else if (cause->length || neti_fell_short(control))
        net_results_warn(results, "unsettled", "unsettled: %s%s%s",
                         cause->length ? cause->data : shortfall, advice.length ? "; try" : "",
                         net_text_string(&advice));
    net_text_free(&advice);
}

void neti_result_run(net_results *results, const neti_control *control)
{
    net_result_number(results, NET_KEY_PRECISION, control->precision);
    net_result_number(results, NET_KEY_CONFIDENCE, control->options->confidence);
    net_result_number(results, NET_KEY_REPLICATIONS, (double)control->plan.replications);
    net_result_number(results, NET_KEY_DURATION, control->plan.duration);
    net_result_number(results, NET_KEY_WARMUP, control->plan.warmup);
    net_result_number(results, NET_KEY_SEED, (double)control->options->seed);
    net_result_number(results, NET_KEY_EVENTS, control->events);
}
