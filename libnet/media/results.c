/* The results of a multimedia network, whether solved or simulated. */
#include "channels.h"
#include "libnet/queueing/analysis.h"

/* Adding the ends of intervals errs on the wide side, whatever their correlation. */
static void accumulate(net_estimate *sum, net_estimate part, double weight)
{
    if (weight > 0)
        *sum = (net_estimate){sum->value + weight * part.value, sum->lo + weight * part.lo,
                              sum->hi + weight * part.hi};
}

static net_estimate finished(net_estimate sum)
{
    return sum.value == 0 ? net_point(0) : sum;
}

static void write_node(net_results *results, const net_media *m, const net_solution *s, net_id node)
{
    const char *name = m->network->nodes[node].name;
    net_estimate throughput = {0};
    for (net_id t = 0; t < m->traffic_count; t++) {
        const net_channel *c = net_channel_at(m, t, node);
        const net_traffic *traffic = &m->traffics[t];
        if (c->queue == NET_NONE)
            continue;
        /* The queue may also carry acknowledgements, which are not the type's own messages. */
        net_figures figures = s->queues[c->queue];
        if (c->step != NET_NONE && traffic->arrivals > 0)
            figures.response = s->steps[c->step].response;
        figures.throughput = c->step != NET_NONE ? s->steps[c->step].throughput : net_point(0);
        accumulate(&throughput, figures.throughput, figures.throughput.value != 0);
        net_result_start(results, NET_OF_NODE, name);
        net_result_text(results, NET_KEY_CLASS, traffic->name);
        neti_result_figures(results, &figures, s->unsettled);
        net_result_number(results, NET_KEY_BANDWIDTH, c->bandwidth);
        net_result_number(results, NET_KEY_MISS_RATE, c->miss);
        net_result_number(results, NET_KEY_ACK_LOAD,
                          traffic->arrivals * neti_received(c) * traffic->ack);
        neti_write_distribution(results, &s->distributions[c->queue], name, traffic->name);
    }
    net_result_start(results, NET_OF_NODE, name);
    net_result_estimate(results, NET_KEY_THROUGHPUT, finished(throughput));
    net_result_flag(results, NET_KEY_UNSETTLED, s->unsettled);
}

static void write_use(net_results *results, double bandwidth, double set_aside, net_estimate used,
                      bool unsettled)
{
    net_estimate utilization = {0};
    accumulate(&utilization, used, 1 / bandwidth);
    net_result_estimate(results, NET_KEY_UTILIZATION, finished(utilization));
    net_result_number(results, NET_KEY_BANDWIDTH, bandwidth);
    net_result_number(results, NET_KEY_SHARE, set_aside / bandwidth);
    net_result_flag(results, NET_KEY_UNSETTLED, unsettled);
}

/* A channel draws on its media in proportion, so each share is as full as the channel is. */
static void write_medium(net_results *results, const net_media *m, const net_solution *s,
                         net_id medium)
{
    const char *name = net_model_record(m->network->model, NET_MEDIUM, medium)->name;
    double all_bandwidth = 0;
    double all_set_aside = 0;
    net_estimate all_used = {0};
    for (net_id n = 0; n < m->network->node_count; n++) {
        const double bandwidth = m->bandwidths[(size_t)n * m->medium_count + medium];
        double set_aside = 0;
        net_estimate used = {0};
        if (bandwidth == 0 || m->network->nodes[n].down)
            continue;
        for (net_id t = 0; t < m->traffic_count; t++) {
            const net_channel *c = net_channel_at(m, t, n);
            set_aside += c->shares[medium] * bandwidth;
            if (c->queue != NET_NONE && s->queues[c->queue].utilization.value != 0)
                accumulate(&used, s->queues[c->queue].utilization, c->shares[medium] * bandwidth);
        }
        net_result_start(results, NET_OF_MEDIUM, name);
        net_result_text(results, NET_KEY_FROM, m->network->nodes[n].name);
        write_use(results, bandwidth, set_aside, used, s->unsettled);
        all_bandwidth += bandwidth;
        all_set_aside += set_aside;
        accumulate(&all_used, used, 1);
    }
    if (all_bandwidth > 0) {
        net_result_start(results, NET_OF_MEDIUM, name);
        write_use(results, all_bandwidth, all_set_aside, all_used, s->unsettled);
    }
}

void neti_write_media(net_results *results, const net_media *media, const net_solution *solution)
{
    neti_write_caveats(results, solution);
    for (net_id n = 0; n < media->network->node_count; n++)
        write_node(results, media, solution, n);
    for (net_id i = 0; i < media->medium_count; i++)
        write_medium(results, media, solution, i);
    for (net_id t = 0; t < media->traffic_count; t++) {
        net_result_start(results, NET_OF_CHAIN, media->traffics[t].name);
        neti_result_figures(results, &solution->chains[t], solution->unsettled);
    }
    neti_result_start_whole(results, &media->queueing, solution);
}

net_status net_report_media(const net_media *media, const net_solve_options *options,
                            net_model *model, net_diag *diag)
{
    net_solution solution;
    net_status status = net_queueing_solve(&media->queueing, options, &solution, diag);
    if (status == NET_OK) {
        const bool exact = net_method_info(solution.method)->nature == NET_EXACT;
        net_results results;
        net_results_open(&results, model, exact ? NET_METHOD_MEDIA : NET_METHOD_MEDIA_QNA, diag);
        neti_write_media(&results, media, &solution);
        status = net_results_close(&results);
    }
    net_solution_free(&solution);
    return status;
}
