/* How long to simulate. A round that misses the precision is followed by a longer one from
 * scratch, so the warm-up grows with the run and no replication's state need be kept. The budget
 * is turned into simulated time through the expected rate of events, so a run repeats exactly. */
#include "control.h"

enum { FEWEST_REPLICATIONS = 4 };

#define FIRST_ROUND_EVENTS 1e7
#define TRIAL_ROUND_EVENTS 1e6 /* when a precision is given, which may be a loose one */
#define LEAST_WARMUP 0.05      /* parts of the duration */
#define MOST_WARMUP 0.8
#define MOST_EVENTS 1e13 /* beyond this the clock's ticks would be too coarse */

/* As long as the slowest queue that can settle in this run needs. */
static double choose_warmup(const neti_control *c, double duration)
{
    if (!isnan(c->options->warmup))
        return c->options->warmup;
    double warmup = 0;
    for (size_t i = 0; i < c->queue_count; i++)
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
    double count = (double)o->replications;
    if (count == 0)
        count = fmax(FEWEST_REPLICATIONS,
                     fmin(NETI_USUAL_REPLICATIONS, floor(time_left(c) / shortest)));
    const double events = o->precision > 0 ? TRIAL_ROUND_EVENTS : FIRST_ROUND_EVENTS;
    const double wanted =
        o->duration > 0 ? o->duration : fmax(2 * warmup, events / c->event_rate / count);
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
    if (isnan(c->target) || c->precision <= c->target || (o->duration > 0 && o->replications))
        return false;
    const double count = (double)last->replications;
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
    for (size_t i = 0; i < c->queue_count; i++)
        c->needed_warmup = fmax(c->needed_warmup, c->settling[i]);
}

net_status neti_control_run(neti_control *control, net_diag *diag)
{
    set_goals(control);
    neti_plan next = first_round(control);
    net_status status = NET_OK;
    do {
        control->plan = next;
        status = check_round(control, &control->plan, diag);
        if (status == NET_OK)
            status = control->run(control, diag);
    } while (status == NET_OK && next_round(control, &control->plan, &next));
    return status;
}
