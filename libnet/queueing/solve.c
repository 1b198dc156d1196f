/* Solves a queueing network: sets up its stations, calls the open or the closed solver for each
 * step's throughput and response, and derives all else from those. */
#include "analysis.h"

bool neti_solution_init(net_solution *solution, const net_queueing *q)
{
    const size_t count = (size_t)q->step_count + q->stay_count + q->queue_count + q->chain_count;
    *solution = (net_solution){0};
    net_figures *all = NET_NEW(&solution->arena, net_figures, count);
    solution->distributions = NET_NEW(&solution->arena, net_distribution, q->queue_count);
    if (solution->arena.failed)
        return false;
    for (size_t i = 0; i < count; i++)
        all[i] = (net_figures){net_point(NAN), net_point(NAN), net_point(NAN),
                               net_point(NAN), false,          NULL};
    solution->steps = all;
    solution->stays = solution->steps + q->step_count;
    solution->queues = solution->stays + q->stay_count;
    solution->chains = solution->queues + q->queue_count;
    return true;
}

void net_solution_free(net_solution *solution)
{
    net_text_free(&solution->caveats);
    net_arena_free(&solution->arena);
}

void neti_add_caveat(net_solution *solution, const char *topic, const char *format, ...)
{
    net_list_add(&solution->caveats, topic);
    net_text_char(&solution->caveats, NET_LIST_SEPARATOR);
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&solution->caveats, format, arguments);
    va_end(arguments);
}

void neti_note_approximation(net_solution *solution, const char *queue, const char *fault)
{
    neti_add_caveat(solution, "product-form",
                    "queue \"%s\" is outside product form, because %s; this is an "
                    "approximation, so check it with netsim",
                    queue, fault);
}

bool neti_step_is_unstable(const net_queueing *q, const net_step *step, double queue_load)
{
    const net_queue *queue = &q->queues[step->queue];
    if (step->visits == 0 || !neti_saturates(queue, queue_load))
        return false;
    double load = 0;
    for (uint32_t i = q->queue_steps.start[step->queue];
         queue->order == NET_BY_PRIORITY && i < q->queue_steps.start[step->queue + 1]; i++) {
        const net_step *other = &q->steps[q->queue_steps.items[i]];
        load +=
            other->priority <= step->priority ? neti_open_flow(q, other) * other->service.mean : 0;
    }
    return queue->order != NET_BY_PRIORITY || neti_saturates(queue, load);
}

const char *neti_slowing_queue(const net_queueing *q)
{
    for (const net_queue *queue = q->queues; queue < q->queues + q->queue_count; queue++)
        for (uint32_t n = 1; n < queue->rate_count; n++)
            if (queue->rates[n] < queue->rates[n - 1])
                return queue->name;
    return NULL;
}

const char *neti_product_form_fault(const net_queueing *q, net_id queue)
{
    const net_service_order order = q->queues[queue].order;
    const net_step *first = NULL;
    const char *fault = NULL;
    for (uint32_t i = q->queue_steps.start[queue];
         (order == NET_FCFS || order == NET_BY_PRIORITY) && i < q->queue_steps.start[queue + 1];
         i++) {
        const net_step *step = &q->steps[q->queue_steps.items[i]];
        if (step->visits == 0 ||
            q->chains[step->chain].arrivals + q->chains[step->chain].population == 0)
            continue;
        first = first ? first : step;
        if (order == NET_BY_PRIORITY && step->priority != first->priority)
            return "it serves by priority";
        if (!net_dist_is_memoryless(&step->service) && step->service.mean > 0)
            fault = "it serves in order of arrival with times that are not exponential";
        else if (!fault &&
                 fabs(step->service.mean - first->service.mean) > 1e-12 * first->service.mean)
            fault = "it serves in order of arrival with different mean times";
    }
    return fault;
}

static net_status set_up_stations(neti_analysis *a)
{
    const net_queueing *q = a->q;
    double *loads = NET_NEW(&a->arena, double, q->queue_count);
    a->stations = NET_NEW(&a->arena, neti_station, q->queue_count);
    a->closed_jobs = NET_NEW(&a->arena, double, q->queue_count);
    if (a->arena.failed)
        return NET_NO_MEMORY;
    for (const net_stay *stay = q->stays; stay < q->stays + q->stay_count; stay++) {
        loads[stay->queue] += q->chains[stay->chain].arrivals * stay->demand;
        a->closed_jobs[stay->queue] += stay->visits > 0 ? q->chains[stay->chain].population : 0;
    }
    net_status status = NET_OK;
    for (net_id k = 0; status == NET_OK && k < q->queue_count; k++) {
        status = neti_station_init(&a->stations[k], &q->queues[k], loads[k], a->closed_jobs[k],
                                   &a->arena);
        if (status == NET_UNFINISHED)
            net_give_up(a->diag, "queue \"%s\" has too many servers and jobs to solve",
                        q->queues[k].name);
    }
    return status;
}

static void add_to(net_figures *sum, const net_figures *step)
{
    sum->throughput.value += step->throughput.value;
    sum->utilization.value += step->utilization.value;
    sum->length.value += step->length.value;
    sum->unstable |= step->unstable;
}

/* With `rates` there is no fixed capacity, and utilization is the time for which it is not empty.
 */
static void finish_queue(const neti_analysis *a, net_id k)
{
    const neti_station *station = &a->stations[k];
    net_figures *f = &a->solution->queues[k];
    if (station->queue->rates)
        f->utilization.value = station->saturated
                                   ? station->open_load / net_queue_speed(station->queue, INFINITY)
                                   : 1 - station->empty * exp(-station->log_weight);
    if (station->queue->order == NET_DELAY)
        f->utilization.value = NAN;
    f->response.value = f->unstable ? HUGE_VAL : f->length.value / f->throughput.value;
}

/* An unstable queue has the utilization that it is offered. Its throughput and its chains' would
 * depend on how it divides its time, and are left unknown. */
static void derive(const neti_analysis *a)
{
    const net_queueing *q = a->q;
    net_solution *s = a->solution;
    for (net_figures *f = s->stays; f < s->chains; f++)
        f->throughput.value = f->utilization.value = f->length.value = 0;
    for (net_id c = 0; c < q->chain_count; c++)
        s->chains[c].response.value = s->chains[c].length.value = 0;
    for (net_id i = 0; i < q->step_count; i++) {
        const net_step *step = &q->steps[i];
        const net_chain *chain = &q->chains[step->chain];
        const net_queue *queue = &q->queues[step->queue];
        net_figures *f = &s->steps[i];
        const bool idle = chain->arrivals + chain->population == 0;
        f->unstable &= !idle;
        f->length.value = f->throughput.value > 0 ? f->throughput.value * f->response.value : 0;
        if (f->unstable && !chain->open)
            f->length.value = NAN;
        if (queue->order != NET_DELAY && !queue->rates)
            f->utilization.value = f->throughput.value * step->service.mean / queue->servers;
        if (f->unstable && chain->open)
            f->throughput.value = NAN;
        add_to(&s->stays[step->stay], f);
        add_to(&s->queues[step->queue], f);
        s->chains[step->chain].response.value +=
            step->visits > 0 && !neti_step_thinks(q, i) ? step->visits * f->response.value : 0;
        s->chains[step->chain].length.value += f->length.value;
        s->chains[step->chain].unstable |= f->unstable;
    }
    for (net_id i = 0; i < q->stay_count; i++)
        s->stays[i].response.value = s->stays[i].unstable
                                         ? HUGE_VAL
                                         : s->stays[i].length.value / s->stays[i].throughput.value;
    for (net_id k = 0; k < q->queue_count; k++) {
        s->queues[k].length.value = s->queues[k].unstable ? HUGE_VAL : s->queues[k].length.value;
        finish_queue(a, k);
    }
    for (net_id c = 0; c < q->chain_count; c++) {
        if (q->chains[c].open && s->chains[c].unstable)
            s->chains[c].throughput.value = NAN;
        if (!q->chains[c].open && q->chains[c].population == 0)
            s->chains[c].response.value = NAN;
    }
}

void neti_name_unstable(net_solution *solution, const net_queueing *q, const char *consequence)
{
    enum { MOST_NAMED = 10 };
    net_text names = {0};
    size_t count = 0;
    for (net_id k = 0; k < q->queue_count; k++)
        if (solution->queues[k].unstable && count++ < MOST_NAMED)
            net_text_printf(&names, "%s\"%s\"", names.length ? ", " : "", q->queues[k].name);
    if (count)
        neti_add_caveat(solution, "unstable", "unstable: queue%s %s%s; %s", net_plural(count),
                        net_text_string(&names), count > MOST_NAMED ? " and more" : "",
                        consequence);
    solution->caveats.failed |= names.failed;
    net_text_free(&names);
}

static void add_caveats(const neti_analysis *a)
{
    const char *overfull = NULL;
    for (net_id k = 0; k < a->q->queue_count; k++)
        if (!a->solution->queues[k].unstable && a->solution->queues[k].utilization.value > 1 + 1e-4)
            overfull = a->q->queues[k].name;
    neti_name_unstable(a->solution, a->q, "queues downstream are solved for all the jobs offered");
    if (net_method_info(a->solution->method)->nature != NET_EXACT && neti_slowing_queue(a->q))
        neti_add_caveat(a->solution, "rates",
                        "the rates of queue \"%s\" fall with its length, and then an approximation "
                        "can be several times off",
                        neti_slowing_queue(a->q));
    if (overfull)
        neti_add_caveat(
            a->solution, "overfull",
            "the approximation puts queue \"%s\" over 100%%, so it overstates the throughput",
            overfull);
}

static bool add_distributions(const neti_analysis *a)
{
    const net_method method = a->solution->method;
    const char *missing = NULL;
    for (net_id k = 0; k < a->q->queue_count; k++) {
        const neti_station *station = &a->stations[k];
        const bool known =
            net_method_info(method)->nature == NET_EXACT &&
            (station->marginal || a->closed_jobs[k] == 0) &&
            (method != NET_METHOD_SINGLE_QUEUES || !neti_product_form_fault(a->q, k));
        if (!known && !station->saturated)
            missing = a->q->queues[k].name;
        else if (!station->saturated &&
                 !neti_station_distribution(station, (size_t)a->closed_jobs[k],
                                            &a->solution->distributions[k], &a->solution->arena))
            return false;
    }
    for (net_id k = 0; k < a->q->queue_count; k++)
        if (a->solution->distributions[k].count >= NETI_MOST_TERMS) {
            neti_add_caveat(a->solution, "tail",
                            "the distribution of queue \"%s\" stops at a million jobs",
                            a->q->queues[k].name);
            break;
        }
    if (missing)
        neti_add_caveat(
            a->solution, "distribution",
            "a distribution needs an exact solution in product form, so queue \"%s\" has none",
            missing);
    return true;
}

/* The rough solution knows no priorities, and so takes all the jobs at a saturated queue for
 * unstable. Those that rank above the overload are not. */
static void spare_priorities(const neti_analysis *a)
{
    const net_queueing *q = a->q;
    for (net_id c = 0; c < q->chain_count; c++) {
        const net_id *first = q->chain_steps.items + q->chain_steps.start[c];
        const net_id *end = q->chain_steps.items + q->chain_steps.start[c + 1];
        bool halted = false;
        double cycle = 0;
        for (const net_id *i = first; i < end; i++) {
            net_figures *f = &a->solution->steps[*i];
            if (f->unstable &&
                !neti_step_is_unstable(q, &q->steps[*i], a->stations[q->steps[*i].queue].open_load))
                *f = (net_figures){f->utilization, f->throughput,
                                   f->length,      net_point(q->steps[*i].service.mean),
                                   false,          NULL};
            halted |= f->unstable;
            cycle += q->steps[*i].visits * f->response.value;
        }
        if (halted || q->chains[c].population == 0 || a->solution->chains[c].throughput.value > 0)
            continue;
        for (const net_id *i = first; i < end; i++)
            a->solution->steps[*i].throughput.value =
                q->steps[*i].visits * q->chains[c].population / cycle;
    }
}

static net_status solve(const net_queueing *q, const net_solve_options *options, bool roughly,
                        net_solution *solution, net_diag *diag)
{
    neti_analysis a = {.q = q, .options = options, .solution = solution, .diag = diag};
    bool closed = roughly;
    for (net_id c = 0; c < q->chain_count; c++)
        closed |= q->chains[c].population > 0;
    net_status status = neti_solution_init(solution, q) ? set_up_stations(&a) : NET_NO_MEMORY;
    if (status == NET_OK)
        status = closed ? neti_solve_closed(&a, roughly) : neti_solve_open(&a);
    if (status == NET_OK) {
        if (roughly)
            spare_priorities(&a);
        derive(&a);
        add_caveats(&a);
        if ((options->distributions && !add_distributions(&a)) || solution->caveats.failed)
            status = NET_NO_MEMORY;
    }
    net_arena_free(&a.arena);
    return status;
}

net_status net_queueing_solve(const net_queueing *queueing, const net_solve_options *options,
                              net_solution *solution, net_diag *diag)
{
    *solution = (net_solution){0};
    if (queueing->extension && queueing->extension_key == NET_KEY_QUEUE)
        return net_record_error(
            diag, queueing->extension, NET_KEY_COUNT,
            "no formula takes a step without a queue; simulate the model with netsim");
    if (queueing->extension)
        return net_record_error(diag, queueing->extension, queueing->extension_key,
                                "no formula takes its \"%s\"; simulate the model with netsim",
                                net_key_name(queueing->extension_key));
    return solve(queueing, options, false, solution, diag);
}

net_status neti_estimate(const net_queueing *queueing, net_solution *solution, net_diag *diag)
{
    return solve(queueing, &(net_solve_options){NET_METHOD_SCHWEITZER, 1e-2, false}, true, solution,
                 diag);
}
