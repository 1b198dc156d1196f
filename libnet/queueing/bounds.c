/* Bottlenecks and asymptotic bounds, which need only the demands. */
#include "analysis.h"
#include "libnet/model/writing.h"

typedef struct speeds {
    double fastest, slowest;
    double most_each; /* the fastest that one job can be served */
} speeds;

static speeds range_of(const net_queue *queue)
{
    if (!queue->rates)
        return (speeds){net_queue_speed(queue, INFINITY), 1, 1};
    speeds s = {0, INFINITY, 0};
    for (uint32_t n = 1; n <= queue->rate_count; n++) {
        const double speed = queue->rates[n - 1];
        const bool shared = queue->order == NET_PS;
        s = (speeds){fmax(s.fastest, speed), fmin(s.slowest, speed),
                     fmax(s.most_each, shared ? speed / n : speed)};
    }
    return s;
}

/* At a priority queue, the work that all of the chain's steps there go before. */
static double lesser_load(const net_queueing *q, const net_stay *stay)
{
    const net_id *first = q->queue_steps.items + q->queue_steps.start[stay->queue];
    const net_id *end = q->queue_steps.items + q->queue_steps.start[stay->queue + 1];
    double rank = 0;
    double load = 0;
    if (q->queues[stay->queue].order != NET_BY_PRIORITY)
        return 0;
    for (const net_id *i = first; i < end; i++)
        if (q->steps[*i].chain == stay->chain && q->steps[*i].visits > 0)
            rank = fmax(rank, q->steps[*i].priority);
    for (const net_id *i = first; i < end; i++)
        if (q->steps[*i].priority > rank)
            load += neti_open_flow(q, &q->steps[*i]) * q->steps[*i].service.mean;
    return load;
}

/* The chain's own arrivals may rise until some queue is full, the other open chains staying put. */
static void bound_open(neti_results *results, const net_queueing *q, net_id chain,
                       const double *open_loads)
{
    double most = INFINITY;
    double least_response = 0;
    for (const net_stay *stay = q->stays + q->first_stay[chain];
         stay < q->stays + q->first_stay[chain + 1]; stay++) {
        const net_queue *queue = &q->queues[stay->queue];
        const double others = open_loads[stay->queue] - q->chains[chain].arrivals * stay->demand -
                              lesser_load(q, stay);
        const double room = fmax(0, net_queue_speed(queue, INFINITY) - others) / stay->demand;
        least_response += stay->demand / range_of(queue).most_each;
        if (room < most) {
            most = room;
            neti_result_text(results, NET_KEY_BOTTLENECK, queue->name);
        }
    }
    neti_result_number(results, NET_KEY_MAX_THROUGHPUT, most);
    neti_result_number(results, NET_KEY_MIN_RESPONSE, least_response);
}

/* At best no job waits, until the bottleneck is full. At worst each job finds all the others ahead
 * of it everywhere, which bounds only queues in product form. */
static void bound_closed(neti_results *results, const net_queueing *q, net_id id,
                         const double *open_loads, double closed_jobs, bool product_form)
{
    const net_chain *chain = &q->chains[id];
    double most = INFINITY;
    double shortest = 0;
    double longest = 0;
    for (const net_stay *stay = q->stays + q->first_stay[id];
         stay < q->stays + q->first_stay[id + 1]; stay++) {
        const net_queue *queue = &q->queues[stay->queue];
        const speeds s = range_of(queue);
        const double room = fmax(0, s.fastest - open_loads[stay->queue]) / stay->demand;
        if (stay->demand == 0)
            continue;
        shortest += stay->demand / s.most_each;
        longest += queue->order == NET_DELAY
                       ? stay->demand
                       : stay->demand * closed_jobs / fmax(0, s.slowest - open_loads[stay->queue]);
        if (room < most) {
            most = room;
            neti_result_text(results, NET_KEY_BOTTLENECK, queue->name);
        }
    }
    const net_step *start = chain->start.count ? &q->steps[chain->start.items[0].to] : NULL;
    const double think =
        start && q->queues[start->queue].order == NET_DELAY ? start->service.mean : 0;
    const double upper = fmin(most, chain->population / shortest);
    if (!neti_slowing_queue(q))
        neti_result_number(results, NET_KEY_SATURATION, most * shortest);
    if (chain->population == 0)
        return;
    neti_result_number(results, NET_KEY_MAX_THROUGHPUT, upper);
    neti_result_number(results, NET_KEY_MIN_RESPONSE, fmax(0, chain->population / upper - think));
    if (product_form) {
        neti_result_number(results, NET_KEY_MIN_THROUGHPUT, chain->population / longest);
        neti_result_number(results, NET_KEY_MAX_RESPONSE, longest - think);
    }
}

void neti_result_bounds(neti_results *results, const net_queueing *q, net_id chain,
                        const neti_limits *limits)
{
    if (q->chains[chain].open)
        bound_open(results, q, chain, limits->open_loads);
    else
        bound_closed(results, q, chain, limits->open_loads, limits->closed_jobs,
                     limits->product_form);
}

bool neti_limits_find(neti_limits *limits, const net_queueing *q, net_arena *arena)
{
    *limits = (neti_limits){NET_NEW(arena, double, q->queue_count), 0, true};
    for (const net_stay *stay = q->stays; limits->open_loads && stay < q->stays + q->stay_count;
         stay++)
        limits->open_loads[stay->queue] += q->chains[stay->chain].arrivals * stay->demand;
    for (net_id c = 0; c < q->chain_count; c++)
        limits->closed_jobs += q->chains[c].population;
    for (net_id k = 0; k < q->queue_count; k++)
        limits->product_form &= !neti_product_form_fault(q, k);
    return limits->open_loads != NULL;
}
