/* The results of a queueing network, however it was solved. */
#include "analysis.h"
#include "libnet/model/writing.h"

static void add_details(neti_results *results, const net_details *d, bool unstable)
{
    neti_result_estimate(results, NET_KEY_LOSS, d->loss);
    neti_result_estimate(results, NET_KEY_TOKENS, d->tokens);
    neti_result_estimate(results, NET_KEY_TOKENS_IN_USE, d->tokens_in_use);
    if (unstable)
        return;
    neti_result_estimate(results, NET_KEY_RESPONSE_SD, d->response_sd);
    neti_result_estimate(results, NET_KEY_RESPONSE_P50, d->response_p50);
    neti_result_estimate(results, NET_KEY_RESPONSE_P95, d->response_p95);
    neti_result_estimate(results, NET_KEY_RESPONSE_P99, d->response_p99);
    neti_result_number(results, NET_KEY_RESPONSE_MAX, d->response_max);
    neti_result_estimate(results, NET_KEY_LENGTH_SD, d->length_sd);
    neti_result_number(results, NET_KEY_LENGTH_P95, d->length_p95);
    neti_result_number(results, NET_KEY_LENGTH_MAX, d->length_max);
    neti_result_number(results, NET_KEY_UNFINISHED, d->unfinished);
}

void neti_result_figures(neti_results *results, const net_figures *figures, bool unsettled)
{
    neti_result_estimate(results, NET_KEY_UTILIZATION, figures->utilization);
    neti_result_estimate(results, NET_KEY_THROUGHPUT, figures->throughput);
    neti_result_estimate(results, NET_KEY_LENGTH, figures->length);
    neti_result_estimate(results, NET_KEY_RESPONSE, figures->response);
    if (figures->details)
        add_details(results, figures->details, figures->unstable);
    neti_result_flag(results, NET_KEY_UNSTABLE, figures->unstable);
    neti_result_flag(results, NET_KEY_UNSETTLED, unsettled);
}

void neti_write_distribution(neti_results *results, const net_distribution *distribution,
                             const char *name, const char *class_name)
{
    double below = 0;
    for (size_t n = 0; n < distribution->count; n++) {
        const net_digits jobs = net_format_exact((double)n);
        neti_result_start(results, NET_OF_DISTRIBUTION, name);
        neti_result_text(results, NET_KEY_FROM, jobs.text);
        neti_result_text(results, NET_KEY_TO, jobs.text);
        if (class_name)
            neti_result_text(results, NET_KEY_CLASS, class_name);
        neti_result_number(results, NET_KEY_PROBABILITY, distribution->probabilities[n]);
        /* What is left of 1 has no digits once it nears rounding. */
        neti_result_number(results, NET_KEY_AT_LEAST, 1 - below > 1e-7 ? 1 - below : (double)NAN);
        neti_results_close(results);
        below += distribution->probabilities[n];
    }
}

void neti_write_caveats(neti_results *results, const net_solution *solution)
{
    net_text topic = {0};
    net_text text = {0};
    for (const char *list = solution->caveats.data;
         net_list_next(&list, &topic) && net_list_next(&list, &text);)
        neti_results_warn(results, topic.data, "%s", text.data);
    if (topic.failed || text.failed || solution->caveats.failed)
        results->status = NET_NO_MEMORY;
    net_text_free(&topic);
    net_text_free(&text);
}

static void write_queues(neti_results *results, const net_queueing *q, const net_solution *s)
{
    for (net_id k = 0; k < q->queue_count; k++) {
        neti_result_start(results, NET_OF_QUEUE, q->queues[k].name);
        neti_result_figures(results, &s->queues[k], s->unsettled);
        neti_write_distribution(results, &s->distributions[k], q->queues[k].name, NULL);
    }
    for (net_id i = 0; i < q->stay_count; i++) {
        const net_stay *stay = &q->stays[i];
        const net_estimate visit = s->stays[i].response;
        neti_result_start(results, NET_OF_QUEUE, q->queues[stay->queue].name);
        neti_result_text(results, NET_KEY_CLASS, q->chains[stay->chain].name);
        neti_result_figures(results, &s->stays[i], s->unsettled);
        neti_result_number(results, NET_KEY_VISITS, stay->visits);
        neti_result_estimate(results, NET_KEY_RESIDENCE,
                             (net_estimate){visit.value * stay->visits, visit.lo * stay->visits,
                                            visit.hi * stay->visits});
    }
    /* A step that is all of its chain's stay would only repeat it. */
    for (net_id i = 0; i < q->step_count; i++)
        if (q->extension || q->stays[q->steps[i].stay].step_count > 1) {
            neti_result_start(results, NET_OF_STEP, q->steps[i].name);
            neti_result_figures(results, &s->steps[i], s->unsettled);
            neti_result_number(results, NET_KEY_VISITS, q->steps[i].visits);
        }
}

void neti_write_solution(neti_results *results, const net_queueing *q, const net_solution *solution)
{
    net_arena arena = {0};
    neti_limits limits = {0};
    if (results->method->nature != NET_SIMULATED && !neti_limits_find(&limits, q, &arena))
        results->status = NET_NO_MEMORY;
    neti_write_caveats(results, solution);
    write_queues(results, q, solution);
    for (net_id c = 0; !arena.failed && c < q->chain_count; c++) {
        neti_result_start(results, NET_OF_CHAIN, q->chains[c].name);
        neti_result_figures(results, &solution->chains[c], solution->unsettled);
        if (results->method->nature != NET_SIMULATED)
            neti_result_bounds(results, q, c, &limits);
    }
    net_arena_free(&arena);
    neti_result_start_whole(results, q, solution);
}

void neti_result_start_whole(neti_results *results, const net_queueing *q,
                             const net_solution *solution)
{
    net_id busiest = NET_NONE;
    bool unstable = false;
    for (net_id k = 0; k < q->queue_count; k++) {
        unstable |= solution->queues[k].unstable;
        if (solution->queues[k].utilization.value >
            (busiest == NET_NONE ? 0 : solution->queues[busiest].utilization.value * (1 + 1e-11)))
            busiest = k;
    }
    neti_result_start(results, NET_OF_NETWORK, "all");
    if (busiest != NET_NONE) {
        neti_result_estimate(results, NET_KEY_MAX_UTILIZATION,
                             solution->queues[busiest].utilization);
        neti_result_text(results, NET_KEY_BOTTLENECK, q->queues[busiest].name);
    }
    neti_result_flag(results, NET_KEY_UNSTABLE, unstable);
    neti_result_flag(results, NET_KEY_UNSETTLED, solution->unsettled);
}

net_status net_report_queueing(const net_queueing *queueing, const net_solve_options *options,
                               net_model *model, net_diag *diag)
{
    net_solution solution;
    net_status status = net_queueing_solve(queueing, options, &solution, diag);
    if (status == NET_OK) {
        const net_method_spec *method = net_method_info(solution.method);
        net_note(diag, NET_NOWHERE, "solved by %s, which is %s", method->name,
                 net_nature_name(method->nature));
        neti_results results;
        neti_results_open(&results, model, solution.method, diag);
        neti_write_solution(&results, queueing, &solution);
        status = neti_results_close(&results);
    }
    net_solution_free(&solution);
    return status;
}
