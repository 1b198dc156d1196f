/* A run advances in slices, between which it looks at the budget and for an interrupt, shows its
 * progress, and notes its level for the detection of the warm-up. Slices change no result. */
#include "sections.h"

#include <pthread.h>
#include <stdlib.h>
#include <trunkline/parallel.h>

#include "libnet/stats/special.h"

enum { LEVELS = 200, BATCHES = 20, CYCLE_GROUPS = 200, USUAL_SAMPLES = 1000 };
#define SLICE_EVENTS 2e5
#define PILOT_EVENTS 2e5
#define OVERRUN 1.1 /* of its share of the budget, since the rate of events is only expected */

typedef struct driver {
    neti_run *run;
    double levels[LEVELS];
    size_t level_count;
    bool stopped; /* before its end */
} driver;

typedef struct round_job {
    net_job job;
    neti_control *control;
    neti_sheet *sheet;
    net_diag *diag;
    driver *drivers;
    double allowance; /* of events, for each run */
    double levels[LEVELS];
    size_t level_count; /* that all runs reached */
    pthread_mutex_t lock;
    size_t levels_passed; /* by all runs, for the progress */
} round_job;

void neti_observe(neti_sheet *sheet, net_ratio *ratio, double y, double x)
{
    if (sheet->intervals == NET_SPECTRAL && !ratio->count)
        ratio->series = NET_NEW(&sheet->arena, double, (size_t)2 * NET_SPECTRAL_POINTS);
    net_ratio_add(ratio, y, x);
}

net_estimate neti_estimate_of(const neti_sheet *sheet, const net_ratio *ratio)
{
    return net_ratio_estimate(ratio, sheet->t);
}

void neti_sheet_free(neti_sheet *sheet)
{
    if (sheet)
        net_arena_free(&sheet->arena);
    free(sheet);
}

static neti_run *start_run(const neti_control *c, const neti_sheet *sheet, uint64_t number,
                           net_tracer *tracer)
{
    neti_run *run = calloc(1, c->engine->run_size);
    if (!run)
        return NULL;
    *run = (neti_run){.sheet = sheet,
                      .seed = c->options->seed,
                      .number = number,
                      .section = number,
                      .tracer = tracer};
    c->engine->start(c, run);
    return run;
}

static bool is_alive(const neti_run *run)
{
    return run && run->status == NET_OK && !run->halted && !run->arena.failed;
}

/* Returns the run's status. */
static net_status discard_run(const neti_control *c, neti_run *run)
{
    if (!run)
        return NET_NO_MEMORY;
    const net_status status =
        run->arena.failed || run->diag.arena.failed ? NET_NO_MEMORY : run->status;
    if (c->engine->stop)
        c->engine->stop(run);
    net_diag_clear(&run->diag);
    net_arena_free(&run->arena);
    free(run);
    return status;
}

/* Likewise, but counts its events and passes its messages on. */
static net_status finish_run(neti_control *c, neti_run *run, net_diag *diag)
{
    for (size_t i = 0; run && i < run->diag.messages.count; i++)
        net_error(diag, run->diag.messages.items[i].origin, "%s", run->diag.messages.items[i].text);
    c->events += run ? run->events : 0;
    c->traced = run && run->status != NET_OK ? run->number : c->traced;
    return discard_run(c, run);
}

static void show_progress(round_job *r)
{
    if (!r->diag->progress)
        return;
    pthread_mutex_lock(&r->lock);
    const size_t percent = 100 * r->levels_passed++ / (LEVELS * r->job.count);
    r->diag->progress(r->control->sheet ? "simulating for longer, percent" : "simulating, percent",
                      percent, 100);
    pthread_mutex_unlock(&r->lock);
}

/* True once it is at `until`, or if it `seeks`, at a regeneration before that. */
static bool travel(round_job *r, driver *d, double until, bool seeks)
{
    const neti_control *c = r->control;
    neti_run *run = d->run;
    while (is_alive(run) && !d->stopped) {
        const double mark = d->level_count < LEVELS
                                ? r->sheet->plan.duration * (double)(d->level_count + 1) / LEVELS
                                : HUGE_VAL;
        const double next = fmin(fmin(until, mark), run->now + SLICE_EVENTS / c->event_rate);
        if (!seeks)
            c->engine->advance(run, next);
        else if (c->engine->regenerate(run, next))
            return is_alive(run);
        if (next == mark) {
            d->levels[d->level_count++] = c->engine->level ? c->engine->level(run) : (double)NAN;
            show_progress(r);
        }
        if (next == until)
            return !seeks && is_alive(run);
        d->stopped = run->events > r->allowance || neti_interrupted(c);
    }
    return false;
}

static void open_section(const round_job *r, neti_run *run)
{
    run->opened = run->now;
    r->control->engine->open(run);
}

static void measure_section(const round_job *r, neti_run *run)
{
    if (r->control->engine->close)
        r->control->engine->close(run);
    r->control->engine->measure(r->control, r->sheet, run);
    const net_ratio *headline = r->sheet->headline;
    if (headline && r->sheet->sections < NETI_MOST_PAIRED) {
        r->sheet->sums[r->sheet->sections][0] = headline->mean_y * headline->count;
        r->sheet->sums[r->sheet->sections][1] = headline->mean_x * headline->count;
    }
    r->sheet->sections++;
    r->sheet->time += run->now - run->opened;
}

/* A model may keep time by the clock. Windows of the same phase in every replication would share a
 * bias that no interval shows, so where the user has not fixed them they are shifted at random. */
static neti_plan shift_window(const neti_control *c, neti_plan plan, uint64_t number)
{
    net_random random = net_random_stream(c->options->seed, number, "window");
    const double span = fmin(plan.warmup, plan.duration - plan.warmup) / 2;
    if (c->may_be_periodic && !(c->options->duration > 0) && isnan(c->options->warmup)) {
        plan.warmup += span * net_random_uniform(&random);
        plan.duration += span * net_random_uniform(&random);
    }
    return plan;
}

static void run_replication(round_job *r, driver *d)
{
    const neti_plan plan = shift_window(r->control, r->sheet->plan, d->run->number);
    d->run->opened = INFINITY;
    if (!travel(r, d, plan.warmup, false))
        return;
    open_section(r, d->run);
    travel(r, d, plan.duration, false);
}

/* Sections of regeneration cycles each end at the first regeneration after a fixed time, so they
 * are independent and alike. One that is unfinished is left out. */
static void run_sections(round_job *r, driver *d)
{
    const neti_plan *plan = &r->sheet->plan;
    const bool regenerates = r->sheet->intervals == NET_REGENERATIVE;
    const double length = (plan->duration - plan->warmup) / (double)r->sheet->planned;
    neti_run *run = d->run;
    bool going = travel(r, d, regenerates ? plan->duration : plan->warmup, regenerates);
    for (; going && run->section < r->sheet->planned && run->now < plan->duration; run->section++) {
        open_section(r, run);
        going =
            regenerates
                ? travel(r, d, run->now + length, false) && travel(r, d, 2 * plan->duration, true)
                : travel(r, d, plan->warmup + length * (double)(run->section + 1), false);
        if (going)
            measure_section(r, run);
    }
    d->stopped |= !going && !run->halted;
    run->opened = INFINITY;
}

static void work(net_job *job, size_t task, size_t slot)
{
    round_job *r = (round_job *)job;
    driver *d = &r->drivers[slot];
    *d = (driver){.run = start_run(r->control, r->sheet, task, NULL),
                  .stopped = neti_interrupted(r->control)};
    if (d->run)
        (r->sheet->intervals == NET_REPLICATIONS ? run_replication : run_sections)(r, d);
}

static net_status commit(net_job *job, size_t task, size_t slot)
{
    round_job *r = (round_job *)job;
    driver *d = &r->drivers[slot];
    neti_run *run = d->run;
    (void)task;
    if (run && run->halted)
        run->opened = fmin(run->opened, run->now);
    if (run && (run->halted || (is_alive(run) && run->opened < run->now)))
        measure_section(r, run);
    r->sheet->cut_short |= d->stopped;
    r->level_count = d->level_count < r->level_count ? d->level_count : r->level_count;
    for (size_t i = 0; i < r->level_count; i++)
        r->levels[i] += d->levels[i];
    d->run = NULL;
    return finish_run(r->control, run, r->diag);
}

net_status neti_run_round(neti_control *control, neti_sheet *sheet, net_diag *diag)
{
    const size_t planned[] = {[NET_REPLICATIONS] = sheet->plan.replications,
                              [NET_REGENERATIVE] = CYCLE_GROUPS,
                              [NET_SPECTRAL] = NET_SPECTRAL_POINTS,
                              [NET_BATCH] = BATCHES};
    const neti_plan *plan = &sheet->plan;
    round_job r = {.job = {.work = work, .commit = commit},
                   .control = control,
                   .sheet = sheet,
                   .diag = diag,
                   .allowance =
                       OVERRUN * (control->budget - control->events) / (double)plan->replications +
                       SLICE_EVENTS,
                   .level_count = LEVELS,
                   .lock = PTHREAD_MUTEX_INITIALIZER};
    sheet->planned = planned[sheet->intervals];
    control->engine->prepare(control, sheet);
    net_job_plan(&r.job, plan->replications, control->options->threads, 1);
    r.drivers = calloc(r.job.slots, sizeof *r.drivers);
    const net_status status =
        r.drivers && !sheet->arena.failed ? net_job_run(&r.job, diag) : NET_NO_MEMORY;
    for (size_t i = 0; r.drivers && i < r.job.slots; i++)
        discard_run(control, r.drivers[i].run);
    free(r.drivers);
    pthread_mutex_destroy(&r.lock);
    net_progress(diag, "", 1, 1);
    sheet->t =
        net_student_t(control->options->confidence, sheet->intervals == NET_SPECTRAL
                                                        ? NET_SPECTRAL_DEGREES
                                                        : sheet->sections - !!sheet->sections);
    const size_t transient = neti_transient_length(
        r.levels, r.level_count, (size_t)(LEVELS * plan->warmup / plan->duration));
    if (transient && sheet->intervals != NET_REGENERATIVE)
        control->detected_warmup =
            fmax(control->detected_warmup, 1.5 * plan->duration * (double)transient / LEVELS);
    return sheet->arena.failed ? NET_NO_MEMORY : status;
}

net_status neti_run_pilot(neti_control *control, net_diag *diag)
{
    neti_sheet sheet = {
        .plan = {1, control->options->duration > 0 ? control->options->duration : 1e30, 0}};
    neti_run *run = start_run(control, &sheet, 0, NULL);
    const double wanted = fmin(PILOT_EVENTS, control->budget / 10);
    double until = 1e-15;
    double rate = 0;
    while (is_alive(run) && run->events < wanted && run->now < sheet.plan.duration) {
        const double before = run->events;
        control->engine->advance(run, until = fmin(2 * until, sheet.plan.duration));
        rate = run->events > before ? run->events / until : rate;
    }
    control->event_rate =
        run && run->events > 0 && control->options->duration > 0 ? run->events / run->now : rate;
    control->comes_to_rest = run && run->events < wanted && !(control->options->duration > 0);
    control->plan = (neti_plan){1, until, 0};
    return finish_run(control, run, diag);
}

net_status neti_run_trace(const neti_control *control, neti_plan plan, net_diag *diag)
{
    const neti_control *c = control;
    net_tracer *tracer = c->options->tracer;
    neti_sheet sheet = {.plan = plan};
    plan = shift_window(c, plan, c->traced);
    const bool series = tracer->series = tracer->every > 0 || !c->engine->traces_events;
    neti_run *run = start_run(c, &sheet, c->traced, series || tracer->from > 0 ? NULL : tracer);
    const double usual = c->time_step * ceil(plan.duration / USUAL_SAMPLES / c->time_step - 1e-9);
    const double every = tracer->every > 0 ? tracer->every
                         : usual > 0       ? usual
                                           : plan.duration / USUAL_SAMPLES;
    const double step = series ? every : fmin(plan.duration, 1e3 / c->event_rate);
    if (tracer->from > plan.duration)
        net_warn(diag, NET_NOWHERE, "the trace would start after the run's end at %s",
                 net_format_human(plan.duration, NET_SECONDS).text);
    for (size_t i = 0; is_alive(run) && !tracer->full; i++) {
        const double until = tracer->from + (double)i * step;
        if (series && until > plan.duration * (1 + 1e-12))
            break;
        c->engine->advance(run, fmin(until, plan.duration));
        run->tracer = series ? NULL : tracer;
        if (series && is_alive(run))
            c->engine->sample(run, tracer);
        if (until >= plan.duration)
            break;
    }
    return discard_run(c, run) == NET_NO_MEMORY ? NET_NO_MEMORY : NET_OK;
}
