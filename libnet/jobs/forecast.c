/* What theory expects of a run of a queueing network. No measured figure comes from it. */
#include "forks.h"
#include "libnet/queueing/analysis.h"

#define RARE 100

/* The backlog's time scale is variance / drift^2, capped by the time that it takes to diffuse
 * across all the closed jobs. A queue that holds most of those only mirrors the others. */
static double relaxation_time(const net_queueing *q, const net_solution *estimate, net_id k,
                              double closed_jobs)
{
    const double speed = net_queue_speed(&q->queues[k], INFINITY);
    double rate = 0;
    double load = 0;
    double variance = 0;
    double residual = 0;
    bool open = false;
    for (uint32_t i = q->queue_steps.start[k]; i < q->queue_steps.start[k + 1]; i++) {
        const net_step *step = &q->steps[q->queue_steps.items[i]];
        const net_figures *f = &estimate->steps[q->queue_steps.items[i]];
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
    if (variance == 0 || (!open && estimate->queues[k].length.value > 0.6 * closed_jobs))
        return residual;
    const double room = open ? HUGE_VAL : closed_jobs * load / rate;
    return residual + fmin(variance / pow(fmax(1e-6, 1 - load), 2), room * room / variance);
}

double neti_forecast_jobs(const net_queueing *q, const net_solution *estimate, double *settling)
{
    const double closed_jobs = neti_starting_jobs(q);
    double event_rate = 0;
    double fill = 0; /* the longest cycle, or time in the network */
    for (net_id c = 0; c < q->chain_count; c++) {
        double time = 0;
        for (uint32_t i = q->chain_steps.start[c]; i < q->chain_steps.start[c + 1]; i++) {
            const net_step *step = &q->steps[q->chain_steps.items[i]];
            const net_figures *f = &estimate->steps[q->chain_steps.items[i]];
            const double flow = fmax(neti_open_flow(q, step), f->throughput.value);
            event_rate += flow;
            if (flow > 0)
                time += step->visits * (f->unstable ? step->service.mean : f->response.value);
        }
        event_rate += q->chains[c].arrivals;
        fill = fmax(fill, time);
    }
    for (net_id k = 0; k < q->queue_count; k++)
        settling[k] = NETI_RELAXATIONS * (fill + relaxation_time(q, estimate, k, closed_jobs));
    return event_rate;
}
