/* Acknowledgements (Ramamurthy, section 3.6). Each retraces its message's path, needs no buffer,
 * and waits as the upper class of an M/G/1 queue with non-preemptive priority. The
 * thesis's formula is for Poisson arrivals; here, as in Schweitzer's method, an acknowledgement
 * finds only the other tokens of its window, so that the window bounds its wait. */
#include "flow.h"

#define MOST_LOAD (1 - 1e-9) /* so that an early iteration leaves the messages something */

static double ack_time(const neti_flow *f, net_id chain, net_id arc)
{
    const net_link *link = net_arc_link(f->n, arc);
    return neti_flow_class(f, chain)->ack / link->capacity + link->overhead;
}

/* The arc on which the visit's acknowledgements travel, or NET_NONE. */
static net_id way_back(const neti_flow *f, const neti_visit *v)
{
    const neti_place *place = &f->places[v->station];
    return place->kind == NETI_AT_LINK && neti_flow_class(f, v->chain)->ack > 0
               ? net_arc_reverse(f->n, place->arc)
               : NET_NONE;
}

static double window_of(const neti_flow *f, net_id chain)
{
    return neti_flow_demand(f, chain)->window;
}

/* The work that the visit's acknowledgements keep at their arc. Half is left of the one being sent,
 * or all of it as the whole window gathers there and they arrive in step with their departures. */
static double ack_work(const neti_flow *f, uint32_t visit, net_id arc)
{
    const neti_visit *v = &f->closed.visits[visit];
    const double rate = v->visits * f->closed.throughputs[v->chain];
    const double time = ack_time(f, v->chain, arc);
    const double wait = f->ack_waits[visit];
    const double gathered = fmin(1, rate * (wait + time) / window_of(f, v->chain));
    return rate * time * (wait + time * (1 + gathered) / 2);
}

/* Each step goes half of the way, since more acknowledgements mean fewer messages. */
static void load_arcs(const neti_flow *f)
{
    for (neti_return *r = f->returns; r < f->returns + f->n->arc_count; r++)
        *r = (neti_return){.load = r->load / 2};
    for (uint32_t i = 0; i < f->closed.visit_count; i++) {
        const neti_visit *v = &f->closed.visits[i];
        const double rate = v->visits * f->closed.throughputs[v->chain];
        const net_id into = f->hops[i].into;
        const net_id back = way_back(f, v);
        if (f->places[v->station].kind == NETI_AT_LINK)
            f->returns[f->places[v->station].arc].ahead +=
                rate / (1 - (into == NET_NONE ? 0 : f->transit[into])) * pow(f->hops[i].service, 2);
        if (back == NET_NONE)
            continue;
        const double time = ack_time(f, v->chain, back);
        neti_return *r = &f->returns[back];
        r->rate += rate;
        r->bits += rate * neti_flow_class(f, v->chain)->ack;
        r->load = fmin(MOST_LOAD, r->load + rate * time / 2);
        r->ahead += ack_work(f, i, back);
    }
}

double neti_update_acks(const neti_flow *flow)
{
    const neti_closed *closed = &flow->closed;
    double change = 0;
    if (!flow->returns)
        return 0;
    for (const neti_return *r = flow->returns; r < flow->returns + flow->n->arc_count; r++)
        change -= r->load;
    load_arcs(flow);
    for (const neti_return *r = flow->returns; r < flow->returns + flow->n->arc_count; r++)
        change += r->load;
    change = fabs(change);
    for (net_id c = 0; closed->jobs && c < closed->chain_count; c++) {
        double time = 0;
        for (uint32_t i = closed->first_visit[c]; i < closed->first_visit[c + 1]; i++) {
            const net_id back = way_back(flow, &closed->visits[i]);
            if (back == NET_NONE)
                continue;
            const double wait =
                flow->returns[back].ahead - ack_work(flow, i, back) / window_of(flow, c);
            flow->ack_waits[i] = (flow->ack_waits[i] + wait) / 2;
            time += closed->visits[i].visits *
                    (wait + ack_time(flow, c, back) + net_arc_link(flow->n, back)->delay);
        }
        double *held = &flow->circuits[c].ack_time;
        change = time > 0 ? fmax(change, fabs(time - *held) / time) : change;
        *held = (*held + time) / 2;
    }
    return change;
}

net_id neti_swamped_by_acks(const neti_flow *flow)
{
    for (net_id arc = 0; flow->returns && !flow->closed.jobs && arc < flow->n->arc_count; arc++)
        if (flow->returns[arc].load >= MOST_LOAD)
            return arc;
    return NET_NONE;
}
