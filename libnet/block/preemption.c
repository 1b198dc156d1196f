/* Preemptive priority for tokens (Ramamurthy, section 6.4.1). An urgent message that finds no token
 * replaces the first ordinary one that waits in the access queue, so the total is as without it.
 *
 * With the network as one server the queue is a Markov chain, and its order needs little state: the
 * first few that wait are known to be urgent, and nothing has yet looked at the rest, each of which
 * is urgent with the probability that an arrival is. */
#include <string.h>

#include "flow.h"
#include "libnet/base/markov.h"

typedef enum measure { ADMITTED, DISPLACED, WAITING, URGENT_WAITING, MEASURE_COUNT } measure;

typedef struct gate {
    size_t window;
    double arrivals, urgent; /* the second is a part of the first */
    double access;
    double *returns; /* of tokens, by the messages inside */
    size_t *first;   /* the state with none known, by queued, then inside */
    double *rewards[MEASURE_COUNT];
    neti_markov chain;
} gate;

static size_t state_of(const gate *g, size_t queued, size_t inside, size_t known)
{
    return g->first[queued * (g->window + 1) + inside] + known;
}

static void add_state(gate *g, size_t queued, size_t inside, size_t known)
{
    const size_t state = state_of(g, queued, inside, known);
    const size_t waiting = queued ? queued - 1 : 0;
    if (queued + inside < g->window) {
        neti_markov_move(&g->chain, state_of(g, queued + 1, inside, known), g->arrivals);
        g->rewards[ADMITTED][state] = g->arrivals;
    } else {
        double searching = g->arrivals * g->urgent;
        for (size_t place = known + 1; place <= waiting; place++) {
            const double found = searching * (1 - g->urgent);
            neti_markov_move(&g->chain, state_of(g, queued, inside, place),
                             place < waiting ? found : searching);
            g->rewards[DISPLACED][state] += found;
            searching -= found;
        }
    }
    if (queued)
        neti_markov_move(&g->chain, state_of(g, queued - 1, inside + 1, known ? known - 1 : 0),
                         g->access);
    if (inside)
        neti_markov_move(&g->chain, state_of(g, queued, inside - 1, known), g->returns[inside]);
    g->rewards[WAITING][state] = (double)waiting;
    g->rewards[URGENT_WAITING][state] = (double)known + g->urgent * (double)(waiting - known);
    neti_markov_next_state(&g->chain);
}

static net_status solve_gate(gate *g, double means[MEASURE_COUNT], net_arena *arena)
{
    size_t count = 0;
    for (size_t queued = 0; queued <= g->window; queued++)
        for (size_t inside = 0; queued + inside <= g->window; inside++) {
            g->first[queued * (g->window + 1) + inside] = count;
            count += queued ? queued : 1;
        }
    for (measure m = 0; m < MEASURE_COUNT; m++)
        g->rewards[m] = NET_NEW(arena, double, count);
    double *values = NET_NEW(arena, double, count);
    if (arena->failed)
        return NET_NO_MEMORY;
    for (size_t queued = 0; queued <= g->window; queued++)
        for (size_t inside = 0; queued + inside <= g->window; inside++)
            for (size_t known = 0; known == 0 || known < queued; known++)
                add_state(g, queued, inside, known);
    net_status status = NET_OK;
    for (measure m = 0; status == NET_OK && m < MEASURE_COUNT; m++) {
        memset(values, 0, count * sizeof *values);
        status = neti_markov_solve(&g->chain, g->rewards[m], values, &means[m]);
    }
    return status;
}

/* The chain's own figures differ a little from the gate's, and so scale them. */
static void divide(const neti_flow *f, net_id chain, const gate *g,
                   const double means[MEASURE_COUNT])
{
    const double carried = f->closed.throughputs[chain];
    const double lost =
        fmax(0, g->arrivals - carried) / fmax(1e-300, g->arrivals - means[ADMITTED]);
    const double displaced = fmax(0, means[DISPLACED]) * fmin(lost, carried / means[ADMITTED]);
    const double part = means[WAITING] > 1e-9 ? means[URGENT_WAITING] / means[WAITING] : g->urgent;
    const double service = 1 / g->access;
    const net_id *end = NULL;
    for (const net_id *i = neti_sharers(f, chain, &end); i < end; i++) {
        neti_entry *entry = &f->entries[*i];
        const bool urgent = f->n->demands[*i].preemptive;
        const double waiting = carried * (entry->wait - service) * (urgent ? part : 1 - part);
        const double before = carried * (urgent ? g->urgent : 1 - g->urgent);
        const double after = fmax(0, before + (urgent ? displaced : -displaced));
        entry->throughput *= after / before;
        entry->wait = (waiting + after * service) / fmax(before, after);
    }
}

net_status neti_solve_preemption(const neti_flow *flow, net_id chain)
{
    net_arena arena = {0};
    const neti_circuit *circuit = &flow->circuits[chain];
    const size_t window = flow->closed.populations[chain];
    gate g = {.window = window,
              .arrivals = circuit->arrivals,
              .access = 1 / flow->closed.visits[circuit->first_inside - 1].demand,
              .returns = NET_NEW(&arena, double, window + 1),
              .first = NET_NEW(&arena, size_t, (window + 1) * (window + 1))};
    const net_id *end = NULL;
    for (const net_id *i = neti_sharers(flow, chain, &end); i < end; i++)
        g.urgent +=
            flow->n->demands[*i].preemptive ? flow->n->demands[*i].arrivals / g.arrivals : 0;
    neti_equivalent server = neti_equivalent_open(flow, chain, circuit->first_inside);
    while (g.returns && server.jobs < window) {
        neti_equivalent_add_job(&server);
        g.returns[server.jobs] = server.rate;
    }
    double means[MEASURE_COUNT] = {0};
    const net_status status = arena.failed ? NET_NO_MEMORY : solve_gate(&g, means, &arena);
    if (status == NET_OK)
        divide(flow, chain, &g, means);
    neti_markov_free(&g.chain);
    net_arena_free(&arena);
    return status;
}
