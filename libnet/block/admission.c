/* Waiting for a token. The network is one server whose rate is the chain's throughput with that
 * many messages inside, which gives a birth-death queue. A full window returns tokens more
 * regularly than that server would, so the wait is scaled by (1 + scv) / 2. The scv is the sum of
 * the squares of the throughput's elasticities to the stations, which is exact for a window of one.
 */
#include "flow.h"

double neti_admission_delay(const neti_flow *flow, net_id chain, double *scratch)
{
    const neti_closed *closed = &flow->closed;
    const uint32_t first = closed->first_visit[chain] + 1;
    const uint32_t end = closed->first_visit[chain + 1];
    const double arrivals = neti_flow_demand(flow, chain)->arrivals;
    double *lengths = scratch;
    double below = 0; /* the weight of fewer messages, relative to that of this many */
    double load = 0;
    double scv = 0;
    for (uint32_t i = first; i < end; i++)
        lengths[i] = 0;
    for (uint32_t jobs = 1; jobs <= closed->populations[chain]; jobs++) {
        double cycle = 0;
        for (uint32_t i = first; i < end; i++)
            cycle += neti_slowed_demand(flow, &closed->visits[i]) * (1 + lengths[i]);
        scv = 0;
        for (uint32_t i = first; i < end; i++) {
            if (flow->places[closed->visits[i].station].kind == NETI_IN_FLIGHT)
                continue;
            const double length =
                jobs * neti_slowed_demand(flow, &closed->visits[i]) * (1 + lengths[i]) / cycle;
            scv += pow(length - lengths[i], 2);
            lengths[i] = length;
        }
        load = arrivals * cycle / jobs;
        below = (below + 1) / load;
    }
    if (load >= 1 - 1e-11)
        return INFINITY;
    const double waiting = load / pow(1 - load, 2) / (below + 1 / (1 - load));
    return waiting / arrivals * (1 + scv) / 2;
}
