/* The M/G/1/K queue, exactly, from the Markov chain of the number left behind by a departure.
 *
 * With a_k the probability of k arrivals in one service and A_k that of more than k, balance
 * across the cut between j and j + 1 gives
 *
 *     pi_{j+1} a_0 = pi_0 A_j + sum_{i=1..j} pi_i A_{j-i+1}.
 *
 * Every term is positive, so unlike the usual recursion it loses no digits. */
#include <stdlib.h>

#include "lanes.h"
#include "libnet/stats/special.h"

#define NEGLIGIBLE 1e-40
#define MOST_OPERATIONS 2e9
enum { MOST_TERMS = 10000000, TERMS_BEYOND_BUFFER = 2000 };

typedef NET_LIST(double) series;

typedef struct chain {
    double rate, load, buffer;
    double none;  /* a_0 */
    series more;  /* A_k */
    series left;  /* pi_j, not normalised */
    double total; /* of `left` */
} chain;

/* Arrivals during an Erlang time, in which `mean` are expected, are negative binomial. */
static double arrivals_in_stages(double stages, double mean, size_t k)
{
    const double n = (double)k;
    if (mean == 0)
        return k == 0;
    return exp(neti_log_gamma(stages + n) - neti_log_gamma(stages) - neti_log_gamma(n + 1) -
               stages * log1p(mean / stages) + n * log(mean / (mean + stages)));
}

/* Convolved with the Poisson arrivals of the fixed part, over the terms that matter. */
static double arrivals_in_phases(const net_dist *size, double fixed, double mean, size_t k)
{
    const double p = size->parameter;
    double sum = 0;
    for (size_t j = 0; j <= k && (double)j <= fixed + (fixed > 0 ? 40 + 15 * sqrt(fixed) : 0); j++)
        sum += neti_poisson(fixed, j) *
               (size->shape == NET_ERLANG
                    ? arrivals_in_stages(p, mean, k - j)
                    : p * arrivals_in_stages(1, mean / (2 * p), k - j) +
                          (1 - p) * arrivals_in_stages(1, mean / (2 - 2 * p), k - j));
    return sum;
}

/* a_k for one class. `previous` is its a_{k-1}. */
static double arrivals_in_service(const net_link *link, const net_dist *size, double rate, size_t k,
                                  double previous)
{
    const double per_bit = rate / link->capacity;
    const double overhead = rate * link->overhead;
    const double fixed = overhead + per_bit * size->low;
    const double mean = per_bit * (size->mean - size->low);
    const double span = per_bit * (size->high - size->low);
    if (size->shape == NET_EXPONENTIAL) /* Poisson for the fixed part, convolved with a geometric */
        return (neti_poisson(fixed, k) + mean * previous) / (1 + mean);
    if (size->shape == NET_ERLANG || size->shape == NET_HYPEREXPONENTIAL)
        return arrivals_in_phases(size, fixed, mean, k);
    if (size->shape == NET_UNIFORM && span > 1e-6)
        return fmax(0, neti_gamma_cdf((double)k + 1, fixed + span) -
                           neti_gamma_cdf((double)k + 1, fixed)) /
               span;
    if (size->shape != NET_DISCRETE)
        return neti_poisson(fixed + mean, k);
    double sum = 0;
    for (uint32_t i = 0; i < size->alias.count; i++)
        sum += size->probabilities[i] * neti_poisson(overhead + per_bit * size->values[i], k);
    return sum;
}

/* Stops where the terms vanish, or far enough past the buffer that only their sum matters. */
static bool count_arrivals(chain *c, const net_routes *routes, net_id arc, const neti_lane *lanes)
{
    const net_link *link = net_arc_link(routes->network, arc);
    const net_id first = routes->first_lane[arc];
    const uint32_t count = routes->first_lane[arc + 1] - first;
    double *terms = calloc(count, sizeof *terms);
    bool ok = terms != NULL;
    double sum = 0;
    double term = 1;
    const double last = fmin(c->buffer + TERMS_BEYOND_BUFFER, MOST_TERMS);
    for (size_t k = 0; ok && (double)k < last && (term > NEGLIGIBLE || sum < 1 - 1e-10); k++) {
        term = 0;
        for (uint32_t i = 0; i < count; i++) {
            terms[i] = arrivals_in_service(link, &net_lane_class(routes, first + i)->size, c->rate,
                                           k, terms[i]);
            term += lanes[first + i].arrivals / c->rate * terms[i];
        }
        sum += term;
        ok = NET_PUSH(c->more, term);
    }
    free(terms);
    if (!ok || !c->more.count)
        return false;
    c->none = fmax(c->more.items[0], 1e-200);
    double tail = (double)c->more.count < last ? 0 : fmax(0, 1 - sum);
    for (size_t k = c->more.count; k-- > 0;) {
        term = c->more.items[k];
        c->more.items[k] = tail;
        tail += term;
    }
    return true;
}

/* Stops early once the far end of the buffer no longer matters: under light load the rest is
 * never reached, and under overload a longer buffer only shifts the same distribution along. */
static net_status solve_chain(chain *c)
{
    const double *more = c->more.items;
    const size_t terms = c->more.count;
    double operations = 0;
    for (double next = 1;;) {
        if (!NET_PUSH(c->left, next))
            return NET_NO_MEMORY;
        c->total += next;
        const size_t j = c->left.count - 1;
        if ((double)j + 1 >= c->buffer || fmin(next, 1) < NEGLIGIBLE * c->total)
            return NET_OK;
        next = j < terms ? more[j] : 0;
        for (size_t k = 1; k <= j && k < terms; k++)
            next += c->left.items[j + 1 - k] * more[k];
        next /= c->none;
        operations += (double)(j < terms ? j : terms);
        if (operations > MOST_OPERATIONS || j + 2 >= MOST_TERMS)
            return NET_UNFINISHED;
    }
}

/* Messages dropped for each one served. It equals pi_0 + load - 1, but under light load that
 * cancels, so there the arrivals beyond the free room are summed instead. */
static double dropped_per_service(const chain *c)
{
    const double by_balance = fmax(0, 1 / c->total + (c->load - 1));
    if (c->load >= 1 || by_balance > 1e-4)
        return by_balance;
    if ((double)c->left.count < c->buffer)
        return 0;
    const size_t buffer = c->left.count;
    double excess = 0; /* E[(arrivals - room)+] */
    if (c->more.items[c->more.count - 1] > 0) {
        excess = c->load;
        for (size_t k = 0; k < c->more.count; k++)
            excess -= c->more.items[k];
        excess = fmax(0, excess);
    }
    double dropped = 0;
    for (size_t room = c->more.count; room-- > 0;) {
        excess += c->more.items[room];
        if (room >= 1 && room < buffer)
            dropped += c->left.items[buffer - room] * excess;
        if (room + 1 == buffer)
            dropped += excess;
    }
    return dropped / c->total;
}

net_status neti_solve_finite(const net_routes *routes, net_id arc, const neti_lane *lanes,
                             double buffer, neti_finite_queue *queue)
{
    const net_link *link = net_arc_link(routes->network, arc);
    chain c = {.buffer = buffer};
    double second = 0;
    for (net_id lane = routes->first_lane[arc]; lane < routes->first_lane[arc + 1]; lane++) {
        c.rate += lanes[lane].arrivals;
        c.load += lanes[lane].arrivals * net_service_time(link, net_lane_class(routes, lane));
        second += lanes[lane].arrivals * neti_service_moment(link, net_lane_class(routes, lane), 2);
    }
    *queue = (neti_finite_queue){0};
    if (c.load == 0)
        return NET_OK;
    const net_status status =
        count_arrivals(&c, routes, arc, lanes) ? solve_chain(&c) : NET_NO_MEMORY;
    if (status != NET_NO_MEMORY) {
        double mean = 0;
        double variance = 0;
        for (size_t j = 0; j < c.left.count; j++)
            mean += (double)j * c.left.items[j] / c.total;
        for (size_t j = 0; j < c.left.count; j++)
            variance += ((double)j - mean) * ((double)j - mean) * c.left.items[j] / c.total;
        if (c.load > 1)
            mean += c.buffer - (double)c.left.count;
        const double dropped = dropped_per_service(&c);
        const double service = c.load / c.rate;
        queue->loss = dropped / (1 + dropped);
        /* Little's law; a message that is let in finds the queue as a departure leaves it. */
        queue->wait = c.buffer == 1 ? 0 : fmax(0, (mean + c.buffer * dropped) / c.rate - service);
        /* As if each message found needed a whole service: exact for exponential service. */
        queue->wait_variance =
            variance * service * service + mean * fmax(0, second / c.rate - service * service);
    }
    free(c.more.items);
    free(c.left.items);
    return status;
}

net_status neti_check_finite_sizes(const net_routes *routes, net_id arc, net_diag *diag)
{
    const net_network *n = routes->network;
    for (net_id lane = routes->first_lane[arc]; lane < routes->first_lane[arc + 1]; lane++)
        if (net_lane_class(routes, lane)->size.shape > NET_HYPEREXPONENTIAL)
            return net_record_error(
                diag, net_model_record(n->model, NET_LINK, n->arcs[arc].link), NET_KEY_BUFFER,
                "no formula here takes a finite buffer with the sizes of class \"%s\"; simulate it "
                "with netsim",
                net_lane_class(routes, lane)->name);
    return NET_OK;
}
