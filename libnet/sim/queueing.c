/* Simulates a queueing network: plans the run, and turns the jobs' tallies into a solution. */
#include <string.h>
#include <trunkline/parallel.h>

#include "control.h"
#include "jobs.h"
#include "libnet/media/channels.h"
#include "libnet/queueing/analysis.h"

#define MOST_CLOSED_JOBS 1e7
#define RARE 100

/* Of a step, a stay, a queue or a chain, at the position of its figures in a solution. */
typedef struct measures {
    net_ratio utilization, throughput, length, response;
    net_ratio passed; /* of an open chain: the part of its jobs that does not pile up */
} measures;

typedef struct sums {
    double busy, departed, area, response_area;
    double visits, piled_up; /* of a chain */
} sums;

typedef struct slot {
    neti_job_run run;
    net_status status;
} slot;

typedef struct simulation {
    neti_control control;
    const net_queueing *q;
    neti_job_layout layout;
    net_solution estimate, solution;
    size_t count; /* of figures */
    measures *measures;
    sums *sums;
    net_ratio steady_response, throughput; /* over all chains */
    double t;
    net_arena arena;
} simulation;

typedef struct replications {
    net_job job;
    simulation *s;
    slot *slots;
} replications;

/* The backlog's time scale is variance / drift^2, capped by the time that it takes to diffuse
 * across all the closed jobs. A queue that holds most of those only mirrors the others. */
static double relaxation_time(const simulation *s, net_id k, double closed_jobs)
{
    const net_queueing *q = s->q;
    const double speed = net_queue_speed(&q->queues[k], INFINITY);
    double rate = 0;
    double load = 0;
    double variance = 0;
    double residual = 0;
    bool open = false;
    for (uint32_t i = q->queue_steps.start[k]; i < q->queue_steps.start[k + 1]; i++) {
        const net_step *step = &q->steps[q->queue_steps.items[i]];
        const net_figures *f = &s->estimate.steps[q->queue_steps.items[i]];
        const net_chain *chain = &q->chains[step->chain];
        if (f->unstable || !(f->throughput.value * step->service.mean > 0))
            continue;
        const double burst =
            chain->open ? net_dist_variance(&chain->interarrival) * pow(chain->arrivals, 2) : 1;
        open |= chain->open;
        rate += f->throughput.value;
        load += f->throughput.value * step->service.mean / speed;
        variance +=
            f->throughput.value / (speed * speed) *
            (net_dist_variance(&step->service) + fmax(1, burst) * pow(step->service.mean, 2));
        const double second = net_dist_moment(&step->service, 2);
        residual = fmax(residual, second / step->service.mean);
        /* About how many jobs pass between the rare long ones that make the second moment. */
        const double rarity = pow(net_dist_moment(&step->service, 3) / second, 2) / second;
        if (rarity > RARE)
            residual = fmax(residual, rarity / f->throughput.value);
    }
    if (variance == 0 || (!open && s->estimate.queues[k].length.value > 0.6 * closed_jobs))
        return residual;
    const double room = open ? HUGE_VAL : closed_jobs * load / rate;
    return residual + fmin(variance / pow(fmax(1e-6, 1 - load), 2), room * room / variance);
}

static void forecast(simulation *s, double closed_jobs, double *settling)
{
    const net_queueing *q = s->q;
    double fill = 0; /* the longest cycle, or time in the network */
    for (net_id c = 0; c < q->chain_count; c++) {
        double time = 0;
        for (uint32_t i = q->chain_steps.start[c]; i < q->chain_steps.start[c + 1]; i++) {
            const net_step *step = &q->steps[q->chain_steps.items[i]];
            const net_figures *f = &s->estimate.steps[q->chain_steps.items[i]];
            const double flow = fmax(neti_open_flow(q, step), f->throughput.value);
            s->control.event_rate += flow;
            if (flow > 0)
                time += step->visits * (f->unstable ? step->service.mean : f->response.value);
        }
        s->control.event_rate += q->chains[c].arrivals;
        fill = fmax(fill, time);
    }
    for (net_id k = 0; k < q->queue_count; k++)
        settling[k] = NETI_RELAXATIONS * (fill + relaxation_time(s, k, closed_jobs));
}

static void replicate(net_job *job, size_t task, size_t slot_index)
{
    const replications *r = (const replications *)job;
    slot *own = &r->slots[slot_index];
    own->run.number = task;
    own->status = neti_run_jobs(&r->s->layout, &own->run);
}

static size_t position(const simulation *s, const net_figures *figures)
{
    return (size_t)(figures - s->solution.steps);
}

/* Adds a step's tally to its own sums, its stay's, its queue's and its chain's. */
static void add_step(const simulation *s, net_id i, const neti_step_tally *tally)
{
    const net_step *step = &s->q->steps[i];
    const net_chain *chain = &s->q->chains[step->chain];
    const size_t owners[] = {i, position(s, &s->solution.stays[step->stay]),
                             position(s, &s->solution.queues[step->queue])};
    for (size_t j = 0; j < NET_COUNT(owners); j++) {
        sums *sum = &s->sums[owners[j]];
        sum->busy += tally->work / s->q->queues[step->queue].servers;
        sum->departed += tally->departed;
        sum->area += tally->area;
        sum->response_area += tally->area;
    }
    sums *whole = &s->sums[position(s, &s->solution.chains[step->chain])];
    whole->area += tally->area;
    whole->response_area += neti_step_thinks(s->q, i) ? 0 : tally->area;
    whole->visits += step->visits;
    whole->piled_up += tally->arrived - tally->departed;
    if (chain->by_visits || !chain->open)
        whole->departed += tally->departed;
    else
        whole->departed += tally->left_network;
}

static net_status measure(net_job *job, size_t task, size_t slot_index)
{
    (void)task;
    const slot *own = &((const replications *)job)->slots[slot_index];
    simulation *s = ((const replications *)job)->s;
    const net_queueing *q = s->q;
    const double time = own->run.duration - own->run.warmup;
    memset(s->sums, 0, s->count * sizeof *s->sums);
    for (net_id i = 0; i < q->step_count; i++)
        add_step(s, i, &own->run.steps[i]);
    for (net_id k = 0; k < q->queue_count; k++)
        if (q->queues[k].rates)
            s->sums[position(s, &s->solution.queues[k])].busy = own->run.occupied[k];
    sums steady = {0};
    double departed = 0;
    for (net_id c = 0; c < q->chain_count; c++) {
        sums *sum = &s->sums[position(s, &s->solution.chains[c])];
        if ((q->chains[c].by_visits || !q->chains[c].open) && sum->visits > 0)
            sum->departed /= sum->visits;
        net_ratio_add(&s->measures[position(s, &s->solution.chains[c])].passed,
                      q->chains[c].arrivals * time - sum->piled_up, q->chains[c].arrivals * time);
        departed += sum->departed;
        steady.departed += s->estimate.chains[c].unstable ? 0 : sum->departed;
        steady.response_area += s->estimate.chains[c].unstable ? 0 : sum->response_area;
    }
    net_ratio_add(&s->steady_response, steady.response_area, steady.departed);
    net_ratio_add(&s->throughput, departed, time);
    for (size_t i = 0; i < s->count; i++) {
        net_ratio_add(&s->measures[i].utilization, s->sums[i].busy, time);
        net_ratio_add(&s->measures[i].throughput, s->sums[i].departed, time);
        net_ratio_add(&s->measures[i].length, s->sums[i].area, time);
        net_ratio_add(&s->measures[i].response, s->sums[i].response_area, s->sums[i].departed);
    }
    s->control.events += own->run.events;
    return own->status;
}

static bool measures_response(const simulation *s)
{
    return s->steady_response.mean_y > 0;
}

static net_status run(neti_control *control, net_diag *diag)
{
    simulation *s = (simulation *)control;
    net_arena arena = {0};
    replications r = {{.work = replicate, .commit = measure, .what = "replications"}, s, NULL};
    net_job_plan(&r.job, control->plan.replications, control->options->threads, 1);
    r.slots = NET_NEW(&arena, slot, r.job.slots);
    for (size_t i = 0; r.slots && i < r.job.slots; i++)
        r.slots[i].run = (neti_job_run){.seed = control->options->seed,
                                        .warmup = control->plan.warmup,
                                        .duration = control->plan.duration,
                                        .steps = NET_NEW(&arena, neti_step_tally, s->q->step_count),
                                        .occupied = NET_NEW(&arena, double, s->q->queue_count)};
    memset(s->measures, 0, s->count * sizeof *s->measures);
    s->steady_response = s->throughput = (net_ratio){0};
    const double before = control->events;
    const net_status status = arena.failed ? NET_NO_MEMORY : net_job_run(&r.job, diag);
    control->event_rate =
        fmax(control->event_rate, (control->events - before) / control->plan.duration /
                                      (double)control->plan.replications);
    net_arena_free(&arena);
    s->t = net_student_t(control->options->confidence, control->plan.replications - 1);
    const net_estimate e =
        net_ratio_estimate(measures_response(s) ? &s->steady_response : &s->throughput, s->t);
    control->precision = (e.hi - e.value) / e.value;
    return status;
}

/* An open chain's jobs pile up beyond what chance explains, and many of them at this step. */
static bool is_growing(const simulation *s, net_id i)
{
    const net_id chain = s->q->steps[i].chain;
    const measures *whole = &s->measures[position(s, &s->solution.chains[chain])];
    const net_estimate passed = net_ratio_estimate(&whole->passed, s->t);
    return s->q->chains[chain].open && passed.value + 2 * (passed.hi - passed.value) < 0.999 &&
           s->measures[i].length.mean_y >= 0.1 * whole->length.mean_y;
}

/* The estimate passes all the jobs offered through an overloaded queue, so one behind it may prove
 * to be stable after all. And priorities can make a queue grow that the estimate takes for stable.
 */
static void judge_step(simulation *s, net_id i)
{
    const net_step *step = &s->q->steps[i];
    net_solution *solution = &s->solution;
    net_figures *queue = &solution->queues[step->queue];
    net_figures *owners[] = {&solution->steps[i], &solution->stays[step->stay], queue,
                             &solution->chains[step->chain]};
    const bool unstable = s->estimate.steps[i].unstable
                              ? !(queue->utilization.hi < 1 - 1e-3)
                              : !s->estimate.chains[step->chain].unstable && is_growing(s, i);
    for (size_t j = 0; unstable && j < NET_COUNT(owners); j++) {
        const bool closed = !s->q->chains[step->chain].open && owners[j] != queue;
        owners[j]->unstable = true;
        owners[j]->response = net_point(INFINITY);
        owners[j]->length = net_point(closed ? (double)NAN : HUGE_VAL);
        if (closed) /* it would come to a halt, but for the shedding */
            owners[j]->throughput = net_point(NAN);
    }
    if (s->q->queues[step->queue].rates || s->q->queues[step->queue].order == NET_DELAY)
        owners[0]->utilization = owners[1]->utilization = net_point(NAN);
}

/* Why the run cannot be trusted, if it cannot. */
static void find_doubt(const simulation *s, net_text *cause)
{
    const net_queueing *q = s->q;
    const neti_control *c = &s->control;
    for (net_id k = 0; !cause->length && k < q->queue_count; k++)
        if (c->settling[k] == c->needed_warmup && c->plan.warmup < c->needed_warmup)
            net_text_printf(cause, "queue \"%s\" needs a warm-up of %s, and had %s",
                            q->queues[k].name, net_format_human(c->needed_warmup, NET_SECONDS).text,
                            net_format_human(c->plan.warmup, NET_SECONDS).text);
    for (net_id i = 0; !cause->length && i < q->chain_count; i++) {
        const net_figures *f = &s->solution.chains[i];
        if (!f->unstable && f->length.value > f->throughput.value * c->plan.warmup)
            net_text_printf(
                cause, "the jobs of chain \"%s\" take longer than the warm-up, and may be starved",
                q->chains[i].name);
    }
    for (const net_step *step = q->steps; !cause->length && step < q->steps + q->step_count; step++)
        if (step->visits * step->service.mean > 0 && step->service.mean < 1e-13 * c->plan.duration)
            net_text_printf(
                cause,
                "step \"%s\" is too short for the clock of so long a run, so shorten --duration",
                step->name);
}

static void conclude(simulation *s, net_results *results)
{
    const net_queueing *q = s->q;
    net_solution *solution = &s->solution;
    for (size_t i = 0; i < s->count; i++)
        solution->steps[i] =
            (net_figures){net_ratio_estimate(&s->measures[i].utilization, s->t),
                          net_ratio_estimate(&s->measures[i].throughput, s->t),
                          net_ratio_estimate(&s->measures[i].length, s->t),
                          net_ratio_estimate(&s->measures[i].response, s->t), false};
    for (net_id i = 0; i < q->step_count; i++)
        judge_step(s, i);
    for (net_id c = 0; c < q->chain_count; c++)
        solution->chains[c].utilization = net_point(NAN);
    for (net_id k = 0; k < q->queue_count; k++)
        if (q->queues[k].order == NET_DELAY)
            solution->queues[k].utilization = net_point(NAN);
    net_text cause = {0};
    find_doubt(s, &cause);
    if (neti_slowing_queue(q))
        neti_add_caveat(solution, "rates",
                        "the rates of queue \"%s\" fall with its length, so it may have a second "
                        "regime that no run has reached",
                        neti_slowing_queue(q));
    neti_name_unstable(solution, q, "queues downstream get only the jobs that pass");
    solution->unsettled = cause.length || neti_fell_short(&s->control);
    neti_announce_run(&s->control, measures_response(s) ? "mean response" : "throughput",
                      results->diag);
    neti_warn_unsettled(results, &s->control, &cause);
    net_text_free(&cause);
}

static net_status prepare(simulation *s, net_diag *diag)
{
    const net_queueing *q = s->q;
    double closed_jobs = 0;
    for (net_id c = 0; c < q->chain_count; c++)
        closed_jobs += q->chains[c].population;
    if (closed_jobs > MOST_CLOSED_JOBS)
        return net_give_up(diag, "the closed chains have over %s jobs, the most that are simulated",
                           net_format_human(MOST_CLOSED_JOBS, NET_PLAIN).text);
    const net_status status = neti_estimate(q, &s->estimate, diag);
    if (status != NET_OK)
        return status;
    s->count = (size_t)q->step_count + q->stay_count + q->queue_count + q->chain_count;
    s->measures = NET_NEW(&s->arena, measures, s->count);
    s->sums = NET_NEW(&s->arena, sums, s->count);
    double *settling = NET_NEW(&s->arena, double, q->queue_count);
    if (!neti_solution_init(&s->solution, q) ||
        !neti_job_layout_make(&s->layout, q, &s->estimate, &s->arena))
        return NET_NO_MEMORY;
    forecast(s, closed_jobs, settling);
    s->control.settling = settling;
    s->control.queue_count = q->queue_count;
    return NET_OK;
}

/* `media` is the network that `q` was lowered from, or NULL. */
static net_status simulate(const net_queueing *q, const net_media *media,
                           const net_run_options *options, net_model *model, net_diag *diag)
{
    simulation s = {.control = {.options = options, .run = run}, .q = q};
    net_status status = prepare(&s, diag);
    const bool idle = s.control.event_rate == 0;
    if (status == NET_OK && !idle)
        status = neti_control_run(&s.control, diag);
    if (status == NET_OK) {
        net_results results;
        net_results_open(&results, model, media ? NET_METHOD_MEDIA_SIMULATION : NET_METHOD_QUEUEING,
                         diag);
        if (idle) {
            net_results_warn(&results, "idle", "there are no jobs to simulate");
            neti_result_start_whole(&results, q, &s.solution);
        } else {
            conclude(&s, &results);
            if (media)
                neti_write_media(&results, media, &s.solution);
            else
                neti_write_solution(&results, q, &s.solution);
            neti_result_run(&results, &s.control);
        }
        status = net_results_close(&results);
    }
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
