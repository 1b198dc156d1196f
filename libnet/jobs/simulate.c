/* Simulates a queueing network: plans the run, and judges what it measured. */
#include "figures.h"
#include "libnet/media/channels.h"
#include "libnet/model/writing.h"
#include "libnet/queueing/analysis.h"

#define MOST_CLOSED_JOBS 1e7
#define EMPTYINGS 30 /* that an LCFS queue needs in a run */

typedef struct simulation {
    neti_job_measuring shared;
    net_solution estimate, solution;
    net_arena arena;
} simulation;

static const neti_job_sheet *sheet_of(const neti_control *control)
{
    return (const neti_job_sheet *)control->sheet;
}

static bool measures_response(const neti_control *control)
{
    return sheet_of(control)->response.mean_y > 0;
}

/* An open chain's jobs pile up beyond what chance explains. A pile that swings between chains
 * shows only in their sum. A run without a warm-up is meant to show a transient. */
static bool is_piling_up(const neti_job_layout *layout, net_id chain)
{
    const neti_control *c = &layout->control;
    const net_ratio *own = &sheet_of(c)->chains[chain].passed;
    const net_ratio *all = &sheet_of(c)->passed;
    return layout->q->chains[chain].open && (layout->estimate || c->options->warmup != 0) &&
           (neti_piles_up(c->sheet, own) ||
            (neti_piles_up(c->sheet, all) &&
             own->mean_x - own->mean_y >= 0.1 * (all->mean_x - all->mean_y)));
}

/* Without theory, a run needs a warm-up of several of its slowest chain's responses. */
static double precision(neti_control *control)
{
    const neti_job_layout *layout = (const neti_job_layout *)control;
    const neti_job_sheet *m = sheet_of(control);
    for (net_id c = 0; !layout->estimate && c < layout->q->chain_count; c++) {
        const neti_measures *chain = &m->chains[c];
        if (is_piling_up(layout, c)) {
            control->unbounded = true;
            return NAN;
        }
        if (chain->throughput.mean_y > 0)
            control->detected_warmup =
                fmax(control->detected_warmup,
                     NETI_RELAXATIONS * chain->length.mean_y / chain->throughput.mean_y);
    }
    return neti_relative_half_width(
        neti_estimate_of(&m->sheet, measures_response(control) ? &m->response : &m->throughput));
}

static void mark_unstable(net_figures *figures, bool closed)
{
    figures->unstable = true;
    figures->response = net_point(INFINITY);
    figures->length = net_point(closed ? (double)NAN : HUGE_VAL);
    if (closed) /* it would come to a halt, but for the shedding */
        figures->throughput = net_point(NAN);
}

/* The estimate passes all the jobs offered through an overloaded queue, so one behind it may prove
 * to be stable after all. And priorities can make a queue grow that the estimate takes for stable.
 */
static bool is_unstable(const neti_job_layout *layout, net_id i)
{
    const neti_job_sheet *m = sheet_of(&layout->control);
    const net_step *step = &layout->q->steps[i];
    if (layout->estimate && layout->estimate->steps[i].unstable)
        return !(neti_estimate_of(&m->sheet, &m->queues[step->queue].offered).hi < 1 - 1e-3);
    return !(layout->estimate && layout->estimate->chains[step->chain].unstable) &&
           is_piling_up(layout, step->chain) &&
           m->steps[i].length.mean_y >= 0.1 * m->chains[step->chain].length.mean_y;
}

/* An overloaded queue's utilization is what it is offered, which may be over 1. */
static void judge(simulation *s)
{
    const neti_job_layout *layout = &s->shared.layout;
    const net_queueing *q = layout->q;
    const neti_job_sheet *m = sheet_of(&layout->control);
    net_solution *solution = &s->solution;
    for (net_id c = 0; !layout->estimate && c < q->chain_count; c++)
        if (is_piling_up(layout, c))
            mark_unstable(&solution->chains[c], false);
    for (net_id i = 0; i < q->step_count; i++) {
        const net_step *step = &q->steps[i];
        const bool closed = !q->chains[step->chain].open;
        if (!is_unstable(layout, i))
            continue;
        mark_unstable(&solution->steps[i], closed);
        mark_unstable(&solution->chains[step->chain], closed);
        if (step->queue == NET_NONE)
            continue;
        net_figures *const owners[] = {&solution->steps[i], &solution->stays[step->stay],
                                       &solution->queues[step->queue]};
        for (size_t j = 0; j < NET_COUNT(owners); j++) {
            mark_unstable(owners[j], closed && j + 1 < NET_COUNT(owners));
            if (!isnan(owners[j]->utilization.value) && !q->queues[step->queue].rates)
                owners[j]->utilization =
                    neti_estimate_of(&m->sheet, &m->steps[owners[j] - solution->steps].offered);
        }
    }
    for (net_id c = 0; !layout->estimate && c < q->chain_count; c++)
        for (net_id k = 0; solution->chains[c].unstable && k < q->queue_count; k++)
            if (q->queues[k].passive &&
                m->queues[k].length.mean_y >= 0.5 * m->chains[c].length.mean_y)
                mark_unstable(&solution->queues[k], false);
}

/* The job at the bottom leaves only when the queue empties. */
static bool traps_jobs(const neti_job_sheet *m, const net_queue *queue, const neti_measures *own)
{
    const neti_lengths *lengths = &own->gauge->pooled.lengths;
    double idle = 0;
    for (size_t n = 0; n < lengths->count && (double)n < queue->servers; n++)
        idle += lengths->times[n];
    const double emptyings =
        idle / m->sheet.time * own->throughput.mean_y * (double)own->throughput.count;
    return queue->order == NET_LCFS && own->throughput.mean_y > 0 &&
           emptyings < EMPTYINGS * (double)m->sheet.plan.replications &&
           own->gauge->spreads[NETI_LENGTH_SD].mean_y > 0;
}

/* Why the run cannot be trusted, if it cannot. */
static void find_doubt(const simulation *s, net_text *cause)
{
    const net_queueing *q = s->shared.layout.q;
    const neti_control *c = &s->shared.layout.control;
    const double warmup = neti_warmup_given(c);
    const bool transient = !s->shared.layout.estimate && c->options->warmup == 0;
    for (net_id k = 0; !cause->length && k < c->settling_count; k++)
        if (c->settling[k] == c->needed_warmup && warmup < c->needed_warmup)
            net_text_printf(cause, "queue \"%s\" needs a warm-up of %s, and had %s",
                            q->queues[k].name, net_format_human(c->needed_warmup, NET_SECONDS).text,
                            net_format_human(warmup, NET_SECONDS).text);
    for (net_id i = 0; !cause->length && !transient && i < q->chain_count; i++) {
        const net_figures *f = &s->solution.chains[i];
        if (!f->unstable && f->length.value > f->throughput.value * warmup &&
            (f->throughput.value > 0 || !q->extension || !q->chains[i].place.count))
            net_text_printf(
                cause, "the jobs of chain \"%s\" take longer than the warm-up, and may be starved",
                q->chains[i].name);
    }
    for (const net_figures *f = s->solution.queues;
         !cause->length && f < s->solution.chains + q->chain_count; f++)
        if (!f->unstable && f->response.value > 1.05 * f->details->response_max)
            net_text_printf(cause,
                            "unfinished jobs put the mean response of \"%s\" above its maximum",
                            f < s->solution.chains ? q->queues[f - s->solution.queues].name
                                                   : q->chains[f - s->solution.chains].name);
    for (net_id k = 0; !cause->length && !transient && k < q->queue_count; k++)
        if (!s->solution.queues[k].unstable &&
            traps_jobs(sheet_of(c), &q->queues[k], &sheet_of(c)->queues[k]))
            net_text_printf(
                cause,
                "the lcfs queue \"%s\" so seldom empties that the jobs at its bottom hardly move",
                q->queues[k].name);
    for (const net_step *step = q->steps; !cause->length && step < q->steps + q->step_count; step++)
        if (step->visits != 0 && step->service.mean > 0 &&
            step->service.mean < 1e-13 * c->plan.duration)
            net_text_printf(
                cause,
                "step \"%s\" is too short for the clock of so long a run, so shorten --duration",
                step->name);
}

/* The first step or chain with a time that has no such moment, or NULL. */
static const char *heavy_tail(const net_queueing *q, int order)
{
    for (const net_step *step = q->steps; step < q->steps + q->step_count; step++)
        if (isinf(net_dist_moment(&step->service, order)))
            return step->name;
    for (const net_chain *chain = q->chains; chain < q->chains + q->chain_count; chain++)
        if (chain->arrivals > 0 && isinf(net_dist_moment(&chain->interarrival, order)))
            return chain->name;
    for (uint32_t i = 0; i < q->question_count; i++)
        if (q->questions[i].dist && isinf(net_dist_moment(q->questions[i].dist, order)))
            return q->questions[i].stream;
    return NULL;
}

static void add_caveats(simulation *s)
{
    const net_queueing *q = s->shared.layout.q;
    if (neti_slowing_queue(q))
        neti_add_caveat(&s->solution, "rates",
                        "the rates of queue \"%s\" fall with its length, so it may have a second "
                        "regime that no run has reached",
                        neti_slowing_queue(q));
    if (heavy_tail(q, 3))
        neti_add_caveat(&s->solution, "tail",
                        "\"%s\" has so heavy a tail that waits behind it have no finite %s, and "
                        "their intervals are too narrow",
                        heavy_tail(q, 3), heavy_tail(q, 2) ? "mean" : "variance");
    bool remembers = false;
    for (uint32_t i = 0; i < q->question_count; i++)
        remembers |= q->questions[i].topic == NET_ASK_CLOCK || q->questions[i].topic == NET_ASK_JOB;
    if (s->shared.layout.control.options->intervals == NET_REGENERATIVE &&
        (remembers || (q->slot_counts[NET_OF_EACH_JOB] && neti_starting_jobs(q) > 0)))
        neti_add_caveat(&s->solution, "regeneration",
                        "the intervals take it that the clock, the jobs' numbers and their "
                        "variables carry nothing from one cycle to the next");
    neti_name_unstable(&s->solution, q, "queues downstream get only the jobs that pass");
    for (net_id c = 0; !s->shared.layout.estimate && c < q->chain_count; c++)
        if (s->solution.chains[c].unstable) {
            neti_add_caveat(&s->solution, "growth",
                            "unstable: the population of chain \"%s\" grows without bound",
                            q->chains[c].name);
            break;
        }
}

static void write_results(simulation *s, const net_media *media, neti_results *results)
{
    const net_queueing *q = s->shared.layout.q;
    const neti_control *c = &s->shared.layout.control;
    net_text cause = {0};
    neti_find_figures(sheet_of(c), q, c->options->distributions, &s->solution);
    if (s->solution.arena.failed) {
        results->status = NET_NO_MEMORY;
        return;
    }
    judge(s);
    find_doubt(s, &cause);
    add_caveats(s);
    s->solution.unsettled =
        neti_judge_run(results, c, measures_response(c) ? "mean response" : "throughput", &cause);
    if (media) {
        neti_write_media(results, media, &s->solution);
    } else {
        neti_write_extras(results, sheet_of(c), q, c->options->distributions);
        neti_write_solution(results, q, &s->solution);
    }
    neti_result_run(results, c);
}

static net_status find_watched(simulation *s, net_diag *diag)
{
    const net_queueing *q = s->shared.layout.q;
    net_guess guess = {.word = s->shared.layout.control.options->watched};
    s->shared.watched = NET_NONE;
    for (net_id k = 0; guess.word && k < q->queue_count; k++) {
        s->shared.watched = strcmp(q->queues[k].name, guess.word) == 0 ? k : s->shared.watched;
        net_guess_offer(&guess, q->queues[k].name);
    }
    if (guess.word && s->shared.watched == NET_NONE)
        return net_error(diag, NET_NOWHERE, "--watch: there is no queue \"%s\"%s", guess.word,
                         net_guess_hint(&guess).text);
    if (guess.word && !q->queues[s->shared.watched].passive &&
        q->queue_steps.start[s->shared.watched] == q->queue_steps.start[s->shared.watched + 1])
        return net_error(diag, NET_NOWHERE, "--watch: no step visits queue \"%s\"", guess.word);
    return NET_OK;
}

static net_status plan(simulation *s, net_diag *diag)
{
    neti_job_layout *layout = &s->shared.layout;
    const net_queueing *q = layout->q;
    if (neti_starting_jobs(q) > MOST_CLOSED_JOBS)
        return net_give_up(diag, "the closed chains have over %s jobs, the most that are simulated",
                           net_format_human(MOST_CLOSED_JOBS, NET_PLAIN).text);
    net_status status = find_watched(s, diag);
    double *settling = NET_NEW(&s->arena, double, q->queue_count);
    layout->control.may_be_periodic = q->extension != NULL;
    if (status == NET_OK && settling && !q->extension && !heavy_tail(q, 3) &&
        (status = neti_estimate(q, &s->estimate, diag)) == NET_OK) {
        layout->estimate = &s->estimate;
        layout->control.event_rate = neti_forecast_jobs(q, &s->estimate, settling);
        layout->control.settling = settling;
        layout->control.settling_count = q->queue_count;
    }
    if (status == NET_OK &&
        (!neti_solution_init(&s->solution, q) || !neti_lay_out_forks(layout, &s->arena)))
        return NET_NO_MEMORY;
    return status;
}

/* `media` is the network that `q` was lowered from, or NULL. */
static net_status simulate(const net_queueing *q, const net_media *media,
                           const net_run_options *options, net_model *model, net_diag *diag)
{
    neti_engine engine = neti_jobs_engine();
    engine.sheet_size = sizeof(neti_job_sheet);
    engine.prepare = neti_prepare_job_sheet;
    engine.measure = neti_measure_jobs;
    engine.precision = precision;
    simulation s = {.shared.layout = {.control = {.options = options, .engine = &engine}, .q = q}};
    neti_control *control = &s.shared.layout.control;
    net_status status = plan(&s, diag);
    if (status == NET_OK)
        status = neti_control_run(control, diag);
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model,
                          media ? NET_METHOD_MEDIA_SIMULATION : NET_METHOD_QUEUEING, diag);
        if (control->sheet)
            write_results(&s, media, &results);
        else
            neti_result_nothing(&results, control, "there are no jobs to simulate");
        status = neti_results_close(&results);
    }
    neti_control_free(control);
    net_solution_free(&s.estimate);
    net_solution_free(&s.solution);
    net_arena_free(&s.arena);
    return status;
}

net_status net_simulate_queueing(const net_queueing *queueing, const net_run_options *options,
                                 net_model *model, net_diag *diag)
{
    return simulate(queueing, NULL, options, model, diag);
}

net_status net_simulate_media(const net_media *media, const net_run_options *options,
                              net_model *model, net_diag *diag)
{
    return simulate(&media->queueing, media, options, model, diag);
}
