/* Adds a section of a run of the queueing engine to its sheet. Mean times come from Little's law,
 * so that jobs which are unfinished count too. */
#include "figures.h"
#include "libnet/queueing/analysis.h"

typedef struct neti_sums {
    double busy, work; /* for each server */
    double departed, lost;
    double area, response_area;
    double visits;
} sums;

static neti_gauge *new_gauge(neti_sheet *sheet)
{
    return NET_NEW(&sheet->arena, neti_gauge, 1);
}

/* Visits alone do not say how a job's time is distributed, unless there is just the one. */
static bool has_journeys(const net_queueing *q, net_id chain)
{
    const uint32_t first = q->chain_steps.start[chain];
    return !q->chains[chain].by_visits ||
           (q->chains[chain].open && q->chain_steps.start[chain + 1] == first + 1 &&
            q->steps[q->chain_steps.items[first]].visits == 1);
}

void neti_prepare_job_sheet(const neti_control *control, neti_sheet *sheet)
{
    const net_queueing *q = ((const neti_job_layout *)control)->q;
    neti_job_sheet *m = (neti_job_sheet *)sheet;
    m->count = (size_t)q->step_count + q->stay_count + q->queue_count + q->chain_count;
    m->steps = NET_NEW(&sheet->arena, neti_measures, m->count);
    m->sums = NET_NEW(&sheet->arena, sums, m->count);
    m->means = NET_NEW(&sheet->arena, net_ratio, neti_cell_total(q));
    m->finals = NET_NEW(&sheet->arena, double, neti_cell_total(q));
    if (sheet->arena.failed)
        return;
    sheet->headline = &m->response;
    m->stays = m->steps + q->step_count;
    m->queues = m->stays + q->stay_count;
    m->chains = m->queues + q->queue_count;
    for (net_id k = 0; k < q->queue_count; k++)
        m->queues[k].gauge = new_gauge(sheet);
    for (net_id c = 0; c < q->chain_count; c++)
        m->chains[c].gauge = has_journeys(q, c) ? new_gauge(sheet) : NULL;
    for (net_id i = 0; i < q->step_count; i++) {
        const net_step *step = &q->steps[i];
        if (neti_step_holds_jobs(step))
            m->steps[i].gauge = neti_meter_of_step(q, i) < q->queue_count
                                    ? m->queues[step->queue].gauge
                                    : new_gauge(sheet);
        if (step->stay != NET_NONE && q->stays[step->stay].step_count == 1)
            m->stays[step->stay].gauge = m->steps[i].gauge;
    }
}

static sums read_meter(neti_sheet *sheet, const neti_meter *meter, neti_gauge *gauge)
{
    const neti_summary times = neti_summarise_times(&meter->times);
    const neti_summary lengths = neti_summarise_lengths(&meter->lengths);
    const double area = lengths.weight > 0 ? lengths.weight * lengths.mean : 0;
    if (gauge) {
        const double spreads[NETI_SPREADS] = {
            times.deviation, neti_time_quantile(&meter->times, 0.5),
            neti_time_quantile(&meter->times, 0.95), neti_time_quantile(&meter->times, 0.99),
            lengths.deviation};
        for (neti_spread s = 0; s < NETI_SPREADS; s++) {
            const double weight = isnan(spreads[s])     ? 0
                                  : s == NETI_LENGTH_SD ? lengths.weight
                                                        : times.weight;
            neti_observe(sheet, &gauge->spreads[s], weight > 0 ? weight * spreads[s] : 0, weight);
        }
        gauge->unfinished =
            (double)meter->length + (sheet->intervals == NET_REPLICATIONS ? gauge->unfinished : 0);
        neti_meter_pool(&gauge->pooled, meter, &sheet->arena);
    }
    return (sums){.departed = times.weight, .area = area, .response_area = area};
}

static sums *sums_of(const neti_job_sheet *m, const neti_measures *measures)
{
    return &m->sums[measures - m->steps];
}

static void read_queue(neti_job_sheet *m, const neti_floor *e, net_id k, double time)
{
    const net_queueing *q = e->q;
    const neti_job_station *s = &e->stations[k];
    sums *sum = sums_of(m, &m->queues[k]);
    *sum = read_meter(&m->sheet, s->meter, m->queues[k].gauge);
    sum->busy = s->usage.busy / s->queue->servers;
    for (uint32_t i = q->queue_steps.start[k]; i < q->queue_steps.start[k + 1]; i++) {
        sum->work += e->stops[q->queue_steps.items[i]].usage.work / s->queue->servers;
        sum->lost += e->stops[q->queue_steps.items[i]].usage.lost;
    }
    if (s->queue->passive) {
        neti_observe(&m->sheet, &m->queues[k].in_use, s->usage.busy, time);
        neti_observe(&m->sheet, &m->queues[k].tokens, isinf(s->queue->tokens) ? 0 : s->usage.tokens,
                     time);
    }
}

static void read_step(neti_job_sheet *m, const neti_floor *e, net_id i)
{
    const neti_stop *stop = &e->stops[i];
    const net_step *step = stop->step;
    sums *sum = &m->sums[i];
    if (stop->station && stop->meter == stop->station->meter)
        *sum = *sums_of(m, &m->queues[step->queue]);
    else
        *sum = read_meter(&m->sheet, stop->meter, m->steps[i].gauge);
    sums *chain = sums_of(m, &m->chains[step->chain]);
    chain->visits += step->visits;
    chain->departed += sum->departed;
    chain->response_area += neti_step_thinks(e->q, i) ? 0 : sum->area;
    if (!stop->station) {
        sum->departed = neti_step_does(step, NET_DO_ALLOCATE) ? sum->departed : stop->usage.passed;
        return;
    }
    sum->work = stop->usage.work / stop->station->queue->servers;
    if (stop->meter != stop->station->meter)
        sum->busy = fmax(0, stop->usage.served) / stop->station->queue->servers;
    sum->lost = stop->usage.lost;
    sums *stay = sums_of(m, &m->stays[step->stay]);
    *stay = (sums){stay->busy + sum->busy,
                   stay->work + sum->work,
                   stay->departed + sum->departed,
                   stay->lost + sum->lost,
                   stay->area + sum->area,
                   stay->area + sum->area,
                   0};
}

typedef struct passage {
    double came, left;
} passage;

/* A closed chain that has only visits has no cycle of its own, and is measured by its steps. */
static void read_chain(neti_job_sheet *m, const neti_floor *e, net_id c, double time, passage *all)
{
    const net_chain *chain = &e->q->chains[c];
    const neti_stream *stream = &e->streams[c];
    sums *sum = sums_of(m, &m->chains[c]);
    if (chain->by_visits && !chain->open)
        sum->departed /= sum->visits;
    else
        *sum = read_meter(&m->sheet, &stream->meter, m->chains[c].gauge);
    sum->lost = stream->usage.lost;
    sum->response_area = fmax(0, sum->response_area - stream->usage.lost_time);
    sum->area = chain->open ? sum->area : chain->population * time;
    const double left = sum->departed + sum->lost;
    const double came = fmax(0, left + (double)stream->meter.length - stream->usage.opening);
    neti_observe(&m->sheet, &m->chains[c].passed, left, came);
    if (chain->open && !(e->layout->estimate && e->layout->estimate->chains[c].unstable)) {
        all->came += came;
        all->left += left;
    }
}

/* The precision is that of the watched queue, or else of the stopwatches, or else of the chains. */
static void observe_whole(const neti_job_measuring *s, neti_job_sheet *m, double time)
{
    const net_queueing *q = s->layout.q;
    sums steady = {0};
    double departed = 0;
    bool watches = false;
    for (net_id k = 0; k < q->queue_count; k++)
        if (s->watched == NET_NONE ? neti_is_stopwatch(&q->queues[k]) : k == s->watched) {
            watches = true;
            steady.departed += sums_of(m, &m->queues[k])->departed;
            steady.response_area += sums_of(m, &m->queues[k])->area;
        }
    for (net_id c = 0; c < q->chain_count; c++) {
        const sums *sum = sums_of(m, &m->chains[c]);
        const bool counts =
            !watches && !(s->layout.estimate && s->layout.estimate->chains[c].unstable);
        departed += sum->departed;
        steady.departed += counts ? sum->departed : 0;
        steady.response_area += counts ? sum->response_area : 0;
    }
    neti_observe(&m->sheet, &m->response, steady.response_area, steady.departed);
    neti_observe(&m->sheet, &m->throughput, departed, time);
}

void neti_measure_jobs(neti_control *control, neti_sheet *sheet, neti_run *run)
{
    const neti_floor *e = (const neti_floor *)run;
    const net_queueing *q = e->q;
    neti_job_sheet *m = (neti_job_sheet *)sheet;
    const double time = run->now - run->opened;
    memset(m->sums, 0, m->count * sizeof *m->sums);
    for (net_id k = 0; k < q->queue_count; k++)
        read_queue(m, e, k, time);
    for (net_id i = 0; i < q->step_count; i++)
        read_step(m, e, i);
    passage all = {0};
    for (net_id c = 0; c < q->chain_count; c++)
        read_chain(m, e, c, time, &all);
    neti_observe(sheet, &m->passed, all.left, all.came);
    observe_whole((const neti_job_measuring *)control, m, time);
    for (size_t i = 0; i < m->count; i++) {
        const sums *sum = &m->sums[i];
        const size_t k = i - (size_t)(m->queues - m->steps);
        const bool passive = k < q->queue_count && q->queues[k].passive;
        const double capacity = !passive                     ? time
                                : isinf(q->queues[k].tokens) ? 0
                                                             : e->stations[k].usage.tokens;
        neti_observe(sheet, &m->steps[i].utilization, sum->busy, capacity);
        neti_observe(sheet, &m->steps[i].offered, sum->work, time);
        neti_observe(sheet, &m->steps[i].throughput, sum->departed, time);
        neti_observe(sheet, &m->steps[i].length, sum->area, time);
        neti_observe(sheet, &m->steps[i].response, sum->response_area, sum->departed);
        if (q->extension)
            neti_observe(sheet, &m->steps[i].loss, sum->lost, sum->lost + sum->departed);
    }
    for (size_t i = 0; i < neti_cell_total(q); i++) {
        neti_observe(sheet, &m->means[i], e->globals[i].area, time);
        m->finals[i] =
            e->globals[i].value + (sheet->intervals == NET_REPLICATIONS ? m->finals[i] : 0);
    }
}
