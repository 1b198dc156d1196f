/* The results of a multimedia network, whether solved or simulated. */
#include "channels.h"
#include "libnet/model/writing.h"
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

static void write_node(neti_results *results, const net_media *m, const net_solution *s,
                       net_id node)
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
        neti_result_start(results, NET_OF_NODE, name);
        neti_result_text(results, NET_KEY_CLASS, traffic->name);
        neti_result_figures(results, &figures, s->unsettled);
        neti_result_number(results, NET_KEY_BANDWIDTH, c->bandwidth);
        neti_result_number(results, NET_KEY_MISS_RATE, c->miss);
        neti_result_number(results, NET_KEY_ACK_LOAD,
                           traffic->arrivals * neti_received(c) * traffic->ack);
        neti_write_distribution(results, &s->distributions[c->queue], name, traffic->name);
    }
    neti_result_start(results, NET_OF_NODE, name);
    neti_result_estimate(results, NET_KEY_THROUGHPUT, finished(throughput));
    neti_result_flag(results, NET_KEY_UNSETTLED, s->unsettled);
}

static void write_use(neti_results *results, double bandwidth, double set_aside, net_estimate used,
                      bool unsettled)
{
    net_estimate utilization = {0};
    accumulate(&utilization, used, 1 / bandwidth);
    neti_result_estimate(results, NET_KEY_UTILIZATION, finished(utilization));
    neti_result_number(results, NET_KEY_BANDWIDTH, bandwidth);
    neti_result_number(results, NET_KEY_SHARE, set_aside / bandwidth);
    neti_result_flag(results, NET_KEY_UNSETTLED, unsettled);
}

/* A channel draws on its media in proportion, so each share is as full as the channel is. */
static void write_medium(neti_results *results, const net_media *m, const net_solution *s,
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
        neti_result_start(results, NET_OF_MEDIUM, name);
        neti_result_text(results, NET_KEY_FROM, m->network->nodes[n].name);
        write_use(results, bandwidth, set_aside, used, s->unsettled);
        all_bandwidth += bandwidth;
        all_set_aside += set_aside;
        accumulate(&all_used, used, 1);
    }
    if (all_bandwidth > 0) {
        neti_result_start(results, NET_OF_MEDIUM, name);
        write_use(results, all_bandwidth, all_set_aside, all_used, s->unsettled);
    }
}

void neti_write_media(neti_results *results, const net_media *media, const net_solution *solution)
{
    neti_write_caveats(results, solution);
    for (net_id n = 0; n < media->network->node_count; n++)
        write_node(results, media, solution, n);
    for (net_id i = 0; i < media->medium_count; i++)
        write_medium(results, media, solution, i);
    for (net_id t = 0; t < media->traffic_count; t++) {
        neti_result_start(results, NET_OF_CHAIN, media->traffics[t].name);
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
        neti_results results;
        neti_results_open(&results, model, exact ? NET_METHOD_MEDIA : NET_METHOD_MEDIA_QNA, diag);
        neti_write_media(&results, media, &solution);
        status = neti_results_close(&results);
    }
    net_solution_free(&solution);
    return status;
}
