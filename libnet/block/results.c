/* The results of a network under flow control. */
#include "flow.h"
#include "libnet/model/writing.h"

#define TRUSTED_BLOCKING 0.5

static double refused_of(const neti_flow *f, net_id demand)
{
    const net_demand *d = &f->n->demands[demand];
    const double throughput = f->entries[demand].throughput;
    return (d->waits && isinf(d->local_tokens)) || throughput > d->arrivals * (1 - 1e-12)
               ? 0
               : d->arrivals - throughput;
}

neti_flow_totals neti_flow_sum(const neti_flow *flow)
{
    neti_flow_totals all = {0};
    for (net_id c = 0; c < flow->closed.chain_count; c++) {
        const double delay = neti_flow_delay(flow, c);
        const net_id *end = NULL;
        for (const net_id *i = neti_sharers(flow, c, &end); i < end; i++) {
            const neti_entry entry = flow->entries[*i];
            all.offered += flow->n->demands[*i].arrivals;
            all.refused += refused_of(flow, *i);
            all.throughput += entry.throughput;
            all.inside += entry.throughput * delay;
            all.outside += isinf(entry.wait) ? entry.wait : entry.throughput * entry.wait;
        }
    }
    return all;
}

static void warn_of_deadlock(neti_results *results, const neti_flow *f)
{
    net_text cycle = {0};
    neti_find_deadlock(f, &cycle);
    if (cycle.failed)
        results->status = NET_NO_MEMORY;
    else if (cycle.length)
        neti_results_warn(
            results, "deadlock",
            "nodes %s may deadlock, each full of messages for the next; these results "
            "hold only until they do, so check with netsim",
            cycle.data);
    net_text_free(&cycle);
}

void neti_warn_of_assumptions(neti_results *results, const net_routes *routes)
{
    const char *unlike = NULL;
    const char *sized = NULL;
    neti_results_warn_ignored(results, ~(unsigned)NETI_FEATURES_OF_TIME);
    for (net_id lane = 0; lane < routes->lane_count; lane++) {
        const net_link *link = net_arc_link(routes->network, routes->lanes[lane].arc);
        const net_class *class_of = net_lane_class(routes, lane);
        if (isfinite(link->buffer) || link->discipline != NET_FIFO)
            unlike = link->name;
        if (!sized && (!net_dist_is_memoryless(&class_of->size) || !class_of->resample))
            sized = class_of->name;
    }
    if (unlike)
        neti_results_warn(results, "links",
                          "these results ignore the buffer and discipline of links such as \"%s\"",
                          unlike);
    if (sized)
        neti_results_warn(results, "sizes",
                          "these results take the sizes of class \"%s\" to be exponential, and "
                          "new on each hop",
                          sized);
}

static void warn_of_limits(neti_results *results, const neti_flow *f)
{
    const net_network *n = f->n;
    const char *choked = NULL;
    neti_warn_of_assumptions(results, f->routes);
    for (net_id i = 0; i < n->node_count; i++)
        choked = f->transit[i] > TRUSTED_BLOCKING ? n->nodes[i].name : choked;
    if (choked)
        neti_results_warn(results, "blocking",
                          "node \"%s\" refuses over half of its transit messages, and there the "
                          "method is not to be trusted; check with netsim",
                          choked);
    warn_of_deadlock(results, f);
}

/* Returns the utilization. Retransmissions count in that, but not in the load; acknowledgements
 * count in both, and in nothing else. */
static double write_link(neti_results *results, const neti_flow *f, net_id arc, net_id station)
{
    const neti_return acks = f->returns ? f->returns[arc] : (neti_return){0};
    const double busy = acks.load + (station == NET_NONE ? 0 : f->busy[station] * (1 - acks.load));
    double throughput = 0;
    double bits = acks.bits;
    double length = 0;
    const net_id *end = NULL;
    for (const net_id *i = station == NET_NONE ? NULL : neti_visits_at(f, station, &end); i != end;
         i++) {
        const neti_visit *v = &f->closed.visits[*i];
        const double rate = v->visits * f->closed.throughputs[v->chain];
        throughput += rate;
        bits += rate * neti_flow_class(f, v->chain)->size.mean;
        length += v->length;
    }
    neti_result_start_arc(results, f->n, arc);
    neti_result_number(results, NET_KEY_LOAD, bits);
    neti_result_number(results, NET_KEY_UTILIZATION, busy);
    neti_result_number(results, NET_KEY_THROUGHPUT, throughput);
    neti_result_number(results, NET_KEY_LENGTH, length);
    neti_result_number(results, NET_KEY_RESPONSE, length / throughput);
    neti_result_number(results, NET_KEY_DELAY,
                       length / throughput + net_arc_link(f->n, arc)->delay);
    return busy;
}

/* Returns the highest utilization. */
static double write_links(neti_results *results, neti_flow *f)
{
    net_id *stations = NET_NEW(&f->arena, net_id, f->n->arc_count); /* plus one */
    double highest = 0;
    for (net_id k = 0; stations && k < f->closed.station_count; k++)
        if (f->places[k].kind == NETI_AT_LINK)
            stations[f->places[k].arc] = k + 1;
    for (net_id arc = 0; stations && arc < f->n->arc_count; arc++)
        if (stations[arc] || (f->returns && f->returns[arc].rate > 0))
            highest = fmax(highest, write_link(results, f, arc, stations[arc] - 1));
    return highest;
}

static void write_demands(neti_results *results, const neti_flow *f)
{
    const char *unstable = NULL;
    const char *held_up = NULL;
    for (net_id c = 0; c < f->closed.chain_count; c++) {
        const net_id *end = NULL;
        for (const net_id *i = neti_sharers(f, c, &end); i < end; i++) {
            const net_demand *d = &f->n->demands[*i];
            const neti_entry entry = f->entries[*i];
            neti_result_start_demand(results, f->n, *i);
            neti_result_number(results, NET_KEY_THROUGHPUT, entry.throughput);
            neti_result_number(results, NET_KEY_DELAY, neti_flow_delay(f, c));
            neti_result_number(results, NET_KEY_BLOCKING, refused_of(f, *i) / d->arrivals);
            if (d->waits || isfinite(d->access_rate))
                neti_result_number(results, NET_KEY_ADMISSION_DELAY, entry.wait);
            neti_result_flag(results, NET_KEY_UNSTABLE, isinf(entry.wait));
            unstable = isinf(entry.wait) ? d->name : unstable;
            if (d->waits && isinf(d->access_rate) &&
                (d->exempt ? f->transit : f->input)[d->from] > 1e-3)
                held_up = d->name;
        }
    }
    if (unstable)
        neti_results_warn(results, "unstable",
                          "unstable: demand \"%s\" offers more than its window can pass", unstable);
    if (held_up)
        neti_results_warn(results, "admission",
                          "these results leave out the wait of demand \"%s\" for a buffer; give it "
                          "an access_rate, or check with netsim",
                          held_up);
}

static void write_results(neti_results *results, neti_flow *f)
{
    warn_of_limits(results, f);
    const double highest = write_links(results, f);
    for (net_id i = 0; i < f->n->node_count; i++) {
        neti_result_start(results, NET_OF_NODE, f->n->nodes[i].name);
        neti_result_number(results, NET_KEY_TRANSIT_BLOCKING, f->transit[i]);
        neti_result_number(results, NET_KEY_INPUT_BLOCKING, f->input[i]);
    }
    write_demands(results, f);
    const neti_flow_totals all = neti_flow_sum(f);
    neti_result_start_routed(results, f->routes);
    neti_result_number(results, NET_KEY_MAX_UTILIZATION, highest);
    neti_result_number(results, NET_KEY_THROUGHPUT, all.throughput);
    neti_result_number(results, NET_KEY_DELAY, all.inside / all.throughput);
    neti_result_number(results, NET_KEY_BLOCKING, all.refused / all.offered);
    neti_result_flag(results, NET_KEY_UNSTABLE, isinf(all.outside));
    if (f->arena.failed)
        results->status = NET_NO_MEMORY;
}

net_status net_report_flow_control(const net_routes *routes, const net_block_options *options,
                                   net_model *model, net_diag *diag)
{
    neti_flow flow;
    net_status status = neti_flow_build(&flow, routes, options, diag);
    if (status == NET_OK)
        status = neti_flow_solve(&flow, diag);
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, flow.options.method, diag);
        write_results(&results, &flow);
        status = neti_results_close(&results);
    }
    net_arena_free(&flow.arena);
    return status;
}
