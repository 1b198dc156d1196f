/* How long to simulate. A round that misses the precision is followed by a longer one from
 * scratch, so the warm-up grows with the run and no replication's state need be kept. The budget
 * is turned into simulated time through the expected rate of events, so a run repeats exactly. */
#include <stdlib.h>

#include "sections.h"

enum { FEWEST_REPLICATIONS = 4, SETTLINGS_IN_SINGLE_RUN = 25 };

#define FIRST_ROUND_EVENTS 1e7
#define TRIAL_ROUND_EVENTS 1e6 /* when a precision is given, which may be a loose one */
#define LEAST_WARMUP 0.05      /* parts of the duration */
#define MOST_WARMUP 0.8
#define MOST_EVENTS 1e13 /* beyond this the clock's ticks would be too coarse */

/* As long as the slowest queue that can settle in this run needs. */
static double choose_warmup(const neti_control *c, double duration)
{
    if (c->options->intervals == NET_REGENERATIVE)
        return 0;
    if (!isnan(c->options->warmup))
        return c->options->warmup;
    double warmup = c->detected_warmup <= MOST_WARMUP * duration ? c->detected_warmup : 0;
    for (size_t i = 0; i < c->settling_count; i++)
        if (c->settling[i] <= MOST_WARMUP * duration)
            warmup = fmax(warmup, c->settling[i]);
    return fmax(warmup, (warmup < c->needed_warmup ? 0.5 : LEAST_WARMUP) * duration);
}

/* The simulated time, over all replications, that is left in the budget. */
static double time_left(const neti_control *c)
{
    return (c->budget - c->events) / c->event_rate;
}

static neti_plan first_round(neti_control *c)
{
    const net_run_options *o = c->options;
    const double warmup = isnan(o->warmup) ? c->needed_warmup : o->warmup;
    const double shortest = o->duration > 0 ? o->duration : warmup / MOST_WARMUP;
    const bool single = o->intervals != NET_REPLICATIONS;
    double count = single ? 1 : (double)o->replications;
    if (count == 0)
        count = fmax(FEWEST_REPLICATIONS,
                     fmin(NETI_USUAL_REPLICATIONS, floor(time_left(c) / shortest)));
    const double events = o->precision > 0 ? TRIAL_ROUND_EVENTS : FIRST_ROUND_EVENTS;
    const double wanted = o->duration > 0 ? o->duration
                                          : fmax((single ? SETTLINGS_IN_SINGLE_RUN : 2) * warmup,
                                                 events / c->event_rate / count);
    const double duration = fmin(wanted, time_left(c) / count);
    c->exhausted = duration < shortest;
    return (neti_plan){
        .replications = (size_t)count, .duration = duration, .warmup = choose_warmup(c, duration)};
}

/* Half-widths shrink with the square root of the effort. With a fixed duration the effort goes
 * into more replications. False if no round is needed, or none worth running can be afforded. */
static bool next_round(neti_control *c, const neti_plan *last, neti_plan *next)
{
    const net_run_options *o = c->options;
    const double count = (double)last->replications;
    if (c->partial || c->sheet->cut_short || c->unbounded)
        return false;
    if (isnan(o->warmup) && o->intervals != NET_REGENERATIVE && last->warmup < c->detected_warmup) {
        const double duration =
            o->duration > 0 ? last->duration : fmax(last->duration, 3 * c->detected_warmup);
        *next = (neti_plan){last->replications, duration, choose_warmup(c, duration)};
        if (count * duration <= time_left(c) && next->warmup >= c->detected_warmup)
            return true;
    }
    const bool extends =
        !(o->duration > 0) || (!o->replications && o->intervals == NET_REPLICATIONS);
    if (isnan(c->target) || (c->precision <= c->target && !neti_has_few_sections(c)) || !extends)
        return false;
    const double wanted = fmin(fmax(2, 1.5 * pow(c->precision / c->target, 2)), 1000);
    const double affordable = time_left(c) / (count * last->duration);
    /* A round that leaves too little for a longer one may as well have all that there is. */
    double growth = 2.5 * wanted > affordable ? affordable : wanted;
    if (o->duration > 0)
        growth = fmin(growth, NET_MOST_REPLICATIONS / count);
    if (growth < 1.3) {
        c->exhausted = true;
        return false;
    }
    const double duration = o->duration > 0 ? last->duration : last->duration * growth;
    *next = (neti_plan){.replications = (size_t)(o->duration > 0 ? count * growth : count),
                        .duration = duration,
                        .warmup = choose_warmup(c, duration)};
    return true;
}

static net_status check_round(const neti_control *c, const neti_plan *round, net_diag *diag)
{
    const double events = round->duration * c->event_rate;
    if (round->warmup >= round->duration)
        return net_error(diag, NET_NOWHERE, "the warm-up of %s leaves nothing of a run of %s",
                         net_format_human(round->warmup, NET_SECONDS).text,
                         net_format_human(round->duration, NET_SECONDS).text);
    if (!(events <= MOST_EVENTS && round->duration > 1e-100 && round->duration < 1e100))
        return net_give_up(diag, "a replication of %s, or %s events, is beyond the engine's range",
                           net_format_human(round->duration, NET_SECONDS).text,
                           net_format_digits(events, 2).text);
    return NET_OK;
}

static void set_goals(neti_control *c)
{
    const net_run_options *o = c->options;
    c->target = NAN;
    if (o->precision > 0)
        c->target = o->precision;
    else if (!(o->duration > 0) && o->replications != 1)
        c->target = NET_DEFAULT_PRECISION;
    if (o->max_events > 0)
        c->budget = o->max_events;
    else if (o->precision > 0 && !(o->duration > 0 && o->replications))
        c->budget = NET_EVENTS_FOR_PRECISION;
    else
        c->budget = o->duration > 0 ? HUGE_VAL : NET_DEFAULT_EVENTS;
    for (size_t i = 0; i < c->settling_count; i++)
        c->needed_warmup = fmax(c->needed_warmup, c->settling[i]);
}

static net_status explain_no_sections(const neti_control *c, const neti_plan *plan, net_diag *diag)
{
    if (c->options->intervals == NET_REGENERATIVE)
        return net_give_up(
            diag, "the model does not regenerate within %s; use --intervals batch or replications",
            net_format_human(plan->duration, NET_SECONDS).text);
    return net_give_up(
        diag, "the budget of events ran out before anything was measured; raise --max-events");
}

/* A round that is cut short replaces the one before only if it has measured more. */
static net_status run_round(neti_control *c, neti_plan plan, net_diag *diag)
{
    neti_sheet *sheet = calloc(1, c->engine->sheet_size);
    if (!sheet)
        return NET_NO_MEMORY;
    *sheet = (neti_sheet){.plan = plan, .intervals = c->options->intervals};
    const double before = c->events;
    net_status status = neti_run_round(c, sheet, diag);
    c->partial = neti_interrupted(c) && sheet->cut_short;
    c->exhausted |= sheet->cut_short && c->events >= c->budget;
    if (status != NET_OK || !sheet->sections ||
        (c->sheet && sheet->cut_short && sheet->time < c->sheet->time)) {
        c->plan = status == NET_OK && c->sheet ? c->plan : plan;
        if (c->sheet)
            c->sheet->cut_short = true;
        else if (status == NET_OK && !c->partial)
            status = explain_no_sections(c, &plan, diag);
        neti_sheet_free(sheet);
        return status;
    }
    neti_sheet_free(c->sheet);
    c->sheet = sheet;
    c->plan = plan;
    c->event_rate =
        fmax(c->event_rate, (c->events - before) / plan.duration / (double)plan.replications);
    c->unbounded = false;
    c->precision = c->engine->precision ? c->engine->precision(c) : (double)NAN;
    c->detected_warmup = c->unbounded ? 0 : c->detected_warmup;
    c->needed_warmup = fmax(c->needed_warmup, c->detected_warmup);
    return NET_OK;
}

static net_status run_rounds(neti_control *c, net_diag *diag)
{
    net_status status = c->event_rate > 0 ? NET_OK : neti_run_pilot(c, diag);
    if (status != NET_OK || c->event_rate == 0)
        return status;
    if (c->comes_to_rest)
        return net_error(
            diag, NET_NOWHERE,
            "the model comes to rest, so it has no steady state; give --duration and --warmup 0");
    neti_plan next = first_round(c);
    do {
        status = check_round(c, &next, diag);
        if (status == NET_OK)
            status = run_round(c, next, diag);
    } while (status == NET_OK && c->sheet && next_round(c, &c->plan, &next));
    return status;
}

net_status neti_control_run(neti_control *control, net_diag *diag)
{
    net_tracer *tracer = control->options->tracer;
    set_goals(control);
    const net_status status = run_rounds(control, diag);
    if (!tracer || status == NET_NO_MEMORY || control->partial || !(control->plan.duration > 0))
        return status;
    return net_worse(status, neti_run_trace(control, control->plan, diag));
}

void neti_control_free(neti_control *control)
{
    neti_sheet_free(control->sheet);
    control->sheet = NULL;
}

net_status neti_without_chance(net_run_options *options, double duration, net_diag *diag)
{
    if (options->intervals != NET_REPLICATIONS)
        return net_error(diag, NET_NOWHERE,
                         "nothing in this simulation is random, so it has no intervals");
    options->replications = 1;
    options->precision = NAN;
    options->duration = options->duration > 0 ? options->duration : duration;
    return NET_OK;
}
