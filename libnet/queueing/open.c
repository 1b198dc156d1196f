/* Open networks. In product form each queue stands alone. Otherwise Whitt's Queueing Network
 * Analyzer (1983) carries the squared coefficient of variation, or scv, of each flow through the
 * network, and treats each queue as GI/G/m. */
#include "analysis.h"
#include "libnet/base/sparse.h"
#include "libnet/solve/mg1.h"

typedef struct node {
    double rate;
    neti_work work;
    double feedback;    /* the part of its jobs that come straight back */
    double outside;     /* arrivals from outside, and from chains whose routing is not known */
    double outside_scv; /* summed by rate */
    double squares;     /* of the rates of its incoming flows */
    double scv;         /* of its arrivals */
    bool fed, feeds;    /* by a queue, and a queue */
} node;

typedef struct flow {
    net_id from, to;
    double rate;
} flow;

typedef struct network {
    neti_analysis *a;
    node *nodes;
    flow *flows;
    size_t flow_count;
    bool poisson; /* all arrivals from outside are */
} network;

static bool waits_in_line(const net_queue *queue)
{
    return queue->order == NET_FCFS || queue->order == NET_BY_PRIORITY;
}

static void add_arrivals(network *n, const net_chain *chain)
{
    const double scv = net_dist_variance(&chain->interarrival) * chain->arrivals * chain->arrivals;
    n->poisson &= chain->arrivals == 0 || net_dist_is_memoryless(&chain->interarrival);
    for (uint32_t i = 0; !chain->by_visits && chain->arrivals > 0 && i < chain->start.count; i++) {
        const double p = chain->start.items[i].probability;
        node *to = &n->nodes[n->a->q->steps[chain->start.items[i].to].queue];
        to->outside += p * chain->arrivals;
        to->outside_scv += p * chain->arrivals * (p * scv + 1 - p);
    }
}

/* `slot_of` finds the flow from this queue to each other, plus one, so that steps' flows are
 * pooled. */
static void add_step(network *n, const net_step *step, size_t *slot_of, size_t first_flow)
{
    const net_queueing *q = n->a->q;
    const net_chain *chain = &q->chains[step->chain];
    const double rate = neti_open_flow(q, step);
    node *at = &n->nodes[step->queue];
    if (rate == 0)
        return;
    at->rate += rate;
    at->work.load += rate * step->service.mean;
    at->work.second += rate * net_dist_moment(&step->service, 2);
    if (chain->by_visits) {
        const bool direct =
            step->visits == 1 &&
            q->chain_steps.start[step->chain + 1] - q->chain_steps.start[step->chain] == 1;
        at->outside += rate;
        at->outside_scv +=
            direct ? rate * net_dist_variance(&chain->interarrival) * rate * rate : rate;
        at->fed |= !direct;
    }
    for (uint32_t i = 0; i < step->next.count; i++) {
        const net_id to = q->steps[step->next.items[i].to].queue;
        const double moving = rate * step->next.items[i].probability;
        at->feeds |= moving > 0 && q->queues[to].order != NET_DELAY;
        at->feeds |= moving > 0 && q->steps[step->next.items[i].to].next.count;
        n->nodes[to].fed |= moving > 0;
        if (to == step->queue) {
            at->feedback += moving;
            continue;
        }
        if (slot_of[to] <= first_flow) {
            n->flows[n->flow_count] = (flow){step->queue, to, 0};
            slot_of[to] = ++n->flow_count;
        }
        n->flows[slot_of[to] - 1].rate += moving;
    }
}

static bool survey(network *n)
{
    const net_queueing *q = n->a->q;
    size_t branches = 0;
    for (net_id s = 0; s < q->step_count; s++)
        branches += q->steps[s].next.count;
    n->nodes = NET_NEW(&n->a->arena, node, q->queue_count);
    n->flows = NET_NEW(&n->a->arena, flow, branches);
    size_t *slot_of = NET_NEW(&n->a->arena, size_t, q->queue_count);
    if (n->a->arena.failed)
        return false;
    for (net_id c = 0; c < q->chain_count; c++)
        add_arrivals(n, &q->chains[c]);
    for (net_id k = 0; k < q->queue_count; k++) {
        const size_t first_flow = n->flow_count;
        for (uint32_t i = q->queue_steps.start[k]; i < q->queue_steps.start[k + 1]; i++)
            add_step(n, &q->steps[q->queue_steps.items[i]], slot_of, first_flow);
        n->nodes[k].feedback = n->nodes[k].rate > 0 ? n->nodes[k].feedback / n->nodes[k].rate : 0;
        n->nodes[k].scv = 1;
    }
    for (size_t i = 0; i < n->flow_count; i++)
        n->nodes[n->flows[i].to].squares += n->flows[i].rate * n->flows[i].rate;
    return true;
}

static double utilization(const network *n, net_id k)
{
    return fmin(1, n->nodes[k].work.load / net_queue_speed(&n->a->q->queues[k], INFINITY));
}

/* A job that comes straight back is taken to have had one longer service. */
static double own_scv(const node *at)
{
    if (at->work.load == 0)
        return 1;
    const double own = fmax(0, at->work.second * at->rate / (at->work.load * at->work.load) - 1);
    return at->feedback + (1 - at->feedback) * own;
}

/* As the departures show it. Where jobs do not wait in line, Poisson arrivals leave as Poisson. */
static double service_scv(const network *n, net_id k)
{
    return waits_in_line(&n->a->q->queues[k]) ? own_scv(&n->nodes[k]) : 1;
}

/* Merging many flows makes arrivals more like Poisson, the more so under light load. */
static double merge_weight(const network *n, net_id k)
{
    const node *at = &n->nodes[k];
    const double arriving = at->rate * (1 - at->feedback);
    const double flows = arriving * arriving / (at->squares + at->outside * at->outside);
    return 1 / (1 + 4 * pow(1 - utilization(n, k), 2) * (flows - 1));
}

/* Departures have scv (1 - u^2) arrivals + u^2 service, and a split with probability p has p scv +
 * 1 - p. */
static net_status solve_scvs(network *n)
{
    const uint32_t count = n->a->q->queue_count;
    double *scvs = NET_NEW(&n->a->arena, double, count);
    if (!scvs)
        return NET_NO_MEMORY;
    neti_sparse matrix = {.size = count};
    for (net_id k = 0; k < count; k++) {
        const node *at = &n->nodes[k];
        scvs[k] = at->rate > 0 ? 1 + merge_weight(n, k) *
                                         (at->outside_scv / (at->rate * (1 - at->feedback)) - 1)
                               : 1;
    }
    for (const flow *f = n->flows; f < n->flows + n->flow_count; f++) {
        if (f->rate == 0)
            continue;
        const double split = f->rate / (n->nodes[f->from].rate * (1 - n->nodes[f->from].feedback));
        const double weight = merge_weight(n, f->to) * f->rate /
                              (n->nodes[f->to].rate * (1 - n->nodes[f->to].feedback));
        const double busy = pow(utilization(n, f->from), 2);
        const double service =
            1 + (fmax(service_scv(n, f->from), 0.2) - 1) / sqrt(n->a->q->queues[f->from].servers);
        scvs[f->to] += weight * (1 - split + split * busy * service);
        neti_sparse_add(&matrix, f->to, f->from, weight * split * (1 - busy));
    }
    const net_status status = neti_sparse_solve(&matrix, scvs);
    for (net_id k = 0; k < count; k++)
        n->nodes[k].scv = fmax(0, scvs[k]);
    neti_sparse_free(&matrix);
    return status == NET_UNFINISHED
               ? net_give_up(n->a->diag, "the equations of the decomposition are singular")
               : status;
}

/* The wait over that of M/M/m, with Kraemer and Langenbach-Belz's correction for smooth arrivals.
 */
static double variability(const network *n, net_id k)
{
    const double arrivals = n->nodes[k].scv;
    const double sum = arrivals + own_scv(&n->nodes[k]);
    const double busy = utilization(n, k);
    const bool smooth = arrivals < 1 && n->a->q->queues[k].servers == 1 && sum > 0 && busy > 0;
    return sum / 2 * (smooth ? exp(-2 * (1 - busy) / (3 * busy) * pow(1 - arrivals, 2) / sum) : 1);
}

/* The work ranked before `limit`, or with it too. What is unstable gets what the rest leaves. */
static neti_work ranked_work(const net_queueing *q, net_id k, double limit, bool inclusive)
{
    neti_work sum = {0, 0, 0};
    const double servers = q->queues[k].servers;
    for (uint32_t i = q->queue_steps.start[k]; i < q->queue_steps.start[k + 1]; i++) {
        const net_step *step = &q->steps[q->queue_steps.items[i]];
        if (step->priority < limit || (inclusive && step->priority == limit)) {
            sum.load += neti_open_flow(q, step) * step->service.mean / servers;
            sum.second +=
                neti_open_flow(q, step) * net_dist_moment(&step->service, 2) / (servers * servers);
        }
    }
    return sum;
}

/* The service in progress that a job may have to wait for. Under overload the first rank that does
 * not fit gets the time that is left, and those after it none. */
static neti_work blocking_work(const network *n, net_id k)
{
    const net_queueing *q = n->a->q;
    double first_unstable = INFINITY;
    if (!n->a->stations[k].saturated)
        return ranked_work(q, k, INFINITY, true);
    for (uint32_t i = q->queue_steps.start[k]; i < q->queue_steps.start[k + 1]; i++)
        if (n->a->solution->steps[q->queue_steps.items[i]].unstable)
            first_unstable = fmin(first_unstable, q->steps[q->queue_steps.items[i]].priority);
    const neti_work before = ranked_work(q, k, first_unstable, false);
    const neti_work with = ranked_work(q, k, first_unstable, true);
    return (neti_work){1,
                       before.second + (with.second - before.second) * (1 - before.load) /
                                           (with.load - before.load),
                       0};
}

/* Cobham's formula for one fast server, scaled to agree with the wait without priorities. That is
 * exact for M/G/1, and for M/M/m with equal times. */
static double priority_response(const network *n, const net_step *step, double fcfs_wait)
{
    const net_queueing *q = n->a->q;
    const neti_work before = ranked_work(q, step->queue, step->priority, false);
    const neti_work with = ranked_work(q, step->queue, step->priority, true);
    const neti_work all = blocking_work(n, step->queue);
    const bool preempts = q->queues[step->queue].preemptive;
    const double plain = neti_mg1_wait((neti_work){0, 0, 0}, all, all).mean;
    const double scale = isfinite(plain) && plain > 0 && !n->a->stations[step->queue].saturated
                             ? fcfs_wait / plain
                             : 1;
    return step->service.mean / (preempts ? 1 - before.load : 1) +
           scale * neti_mg1_wait(before, with, preempts ? with : all).mean;
}

static double response(const network *n, const net_step *step, bool product_form)
{
    const net_queue *queue = &n->a->q->queues[step->queue];
    const neti_station *station = &n->a->stations[step->queue];
    const node *at = &n->nodes[step->queue];
    if (product_form || station->is_delay || at->rate == 0)
        return step->service.mean * station->stretch;
    /* In heavy traffic, sharing scales the Poisson wait by (arrival scv + service scv) / (1 +
     * service scv). */
    if (!waits_in_line(queue) || queue->rates) {
        const double waiting = fmax(0, station->stretch - 1 / net_queue_speed(queue, 1));
        const double scale = 2 * variability(n, step->queue) / (1 + own_scv(at));
        return step->service.mean * (station->stretch + waiting * (scale - 1));
    }
    const double wait =
        (station->stretch - 1) * at->work.load / at->rate * variability(n, step->queue);
    return queue->order == NET_FCFS ? step->service.mean + wait : priority_response(n, step, wait);
}

static net_status choose_method(network *n)
{
    const net_queueing *q = n->a->q;
    net_solution *solution = n->a->solution;
    size_t ranking = 0;
    solution->method = n->poisson ? NET_METHOD_JACKSON : NET_METHOD_QNA;
    if (!n->poisson)
        neti_add_caveat(solution, "product-form",
                        "some arrivals are not Poisson, which is outside product form; this is an "
                        "approximation, so check it with netsim");
    for (net_id k = 0; k < q->queue_count; k++) {
        const net_queue *queue = &q->queues[k];
        const char *fault = n->a->stations[k].is_delay ? NULL : neti_product_form_fault(q, k);
        if (!fault)
            continue;
        if (queue->rates || (queue->preemptive && queue->servers > 1))
            return net_record_error(
                n->a->diag, q->queues[k].record, NET_KEY_COUNT,
                "it is outside product form, because %s; simulate it with netsim", fault);
        if (queue->order == NET_BY_PRIORITY && (n->nodes[k].fed || n->nodes[k].feeds) &&
            ++ranking == 2)
            neti_add_caveat(solution, "priorities",
                            "priorities at several queues can starve each other, and make a "
                            "network unstable though no queue is full; only netsim can tell");
        if (solution->method != NET_METHOD_QNA &&
            (n->nodes[k].fed || n->nodes[k].feeds || queue->servers > 1)) {
            solution->method = NET_METHOD_QNA;
            neti_note_approximation(solution, queue->name, fault);
        } else if (solution->method == NET_METHOD_JACKSON) {
            solution->method = NET_METHOD_SINGLE_QUEUES;
        }
    }
    return NET_OK;
}

net_status neti_solve_open(neti_analysis *analysis)
{
    const net_queueing *q = analysis->q;
    net_solution *solution = analysis->solution;
    network n = {.a = analysis, .poisson = true};
    net_status status = survey(&n) ? choose_method(&n) : NET_NO_MEMORY;
    if (status == NET_OK && solution->method == NET_METHOD_QNA)
        status = solve_scvs(&n);
    for (net_id c = 0; c < q->chain_count; c++)
        solution->chains[c].throughput.value = q->chains[c].arrivals;
    for (net_id s = 0; s < q->step_count; s++)
        solution->steps[s].unstable =
            neti_step_is_unstable(q, &q->steps[s], analysis->stations[q->steps[s].queue].open_load);
    for (net_id s = 0; status == NET_OK && s < q->step_count; s++) {
        net_figures *f = &solution->steps[s];
        f->throughput.value = neti_open_flow(q, &q->steps[s]);
        f->response.value =
            f->unstable ? HUGE_VAL
                        : response(&n, &q->steps[s], solution->method == NET_METHOD_JACKSON);
    }
    return status;
}
