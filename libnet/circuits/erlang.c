/* One group of channels: the formulas of Erlang and Engset, solved for any unknown. */
#include <stdlib.h>
#include <trunkline/block.h>

#include "calls.h"
#include "libnet/model/writing.h"

/* 1 / B(n) = 1 + n / a / B(n - 1) only adds and multiplies, so it loses no digits. */
static double erlang_b(size_t channels, double erlangs)
{
    double inverse = 1;
    for (size_t n = 1; n <= channels && inverse < HUGE_VAL; n++)
        inverse = 1 + inverse * (double)n / erlangs;
    return 1 / inverse;
}

/* j q(j) = sum of erlangs x width x q(j - width). Only the last `widest` terms are needed, so only
 * those are rescaled. */
bool neti_share_channels(size_t channels, neti_call_stream *streams, size_t count)
{
    double *q = calloc(channels + 1, sizeof *q);
    if (!q)
        return false;
    size_t widest = 1;
    for (size_t k = 0; k < count; k++)
        widest = streams[k].width > widest ? streams[k].width : widest;
    double total = q[0] = 1;
    for (size_t j = 1; j <= channels; j++) {
        for (size_t k = 0; k < count; k++)
            if (streams[k].width <= j)
                q[j] += streams[k].erlangs * (double)streams[k].width * q[j - streams[k].width];
        total += q[j] /= (double)j;
        if (total > 1e100) {
            for (size_t i = j >= widest ? j - widest : 0; i <= j; i++)
                q[i] /= total;
            total = 1;
        }
    }
    for (size_t k = 0; k < count; k++) {
        double refusing = 0;
        for (size_t i = 0; i < streams[k].width && i <= channels; i++)
            refusing += q[channels - i];
        streams[k].blocking = fmin(1, refusing / total);
    }
    free(q);
    return true;
}

/* What a call meets is the state of the other sources. `erlangs` is what would be carried if none
 * were blocked. */
static double engset(size_t channels, double erlangs, double sources)
{
    const double per_idle_source = erlangs / (sources - erlangs);
    double inverse = 1;
    if ((double)channels >= sources)
        return 0;
    for (size_t n = 1; n <= channels && inverse < HUGE_VAL; n++)
        inverse = 1 + inverse * (double)n / ((sources - (double)n) * per_idle_source);
    return 1 / inverse;
}

typedef struct outcome {
    double missed; /* what the target limits */
    double carried;
    double waiting, queue; /* the probability of a wait, and the mean number that wait */
    bool unstable;
} outcome;

static outcome erlang_c(const net_group *g, double b)
{
    if (g->erlangs >= g->channels)
        return (outcome){1, g->channels, 1, INFINITY, true};
    const double spare = g->channels - g->erlangs;
    const double waiting = g->channels * b / (spare + g->erlangs * b);
    return (outcome){g->within > 0 ? waiting * exp(-spare * g->within / g->holding) : waiting,
                     g->erlangs, waiting, waiting * g->erlangs / spare, false};
}

/* The states with k waiting, relative to that with none and all servers busy. Far into overload the
 * servers are never idle, and the sum has its limit. */
static outcome erlang_a(const net_group *g, double b)
{
    const double impatience = g->holding / g->patience;
    double term = 1;
    double tail = 1;
    double queue = 0;
    for (size_t k = 1; term * (double)k > 1e-18 * queue && term > 0 && tail < 1e200; k++) {
        term *= g->erlangs / (g->channels + (double)k * impatience);
        tail += term;
        queue += (double)k * term;
    }
    if (tail >= 1e200)
        return (outcome){1 - g->channels / g->erlangs, g->channels, 1,
                         (g->erlangs - g->channels) / impatience, false};
    const double scale = b / (1 - b + b * tail);
    const double abandoning = queue * scale * impatience / g->erlangs;
    return (outcome){abandoning, g->erlangs * (1 - abandoning), tail * scale, queue * scale, false};
}

static outcome evaluate(const net_group *g)
{
    if (g->model == NET_ENGSET) {
        const double b = engset((size_t)g->channels, g->erlangs, g->sources);
        const double idle_rate = g->erlangs / (g->sources - g->erlangs) * (1 - b);
        return (outcome){b, g->sources * idle_rate / (1 + idle_rate), NAN, NAN, false};
    }
    const double b = erlang_b((size_t)g->channels, g->erlangs);
    if (g->model == NET_ERLANG_B)
        return (outcome){b, g->erlangs * (1 - b), NAN, NAN, false};
    return g->model == NET_ERLANG_C ? erlang_c(g, b) : erlang_a(g, b);
}

static bool meets_target(net_group *g, double *unknown, double value)
{
    *unknown = value;
    return evaluate(g).missed <= g->target;
}

/* The fewest. False if there are too many. */
static bool find_channels(net_group *g)
{
    double low = 0;
    double high = 1;
    while (!meets_target(g, &g->channels, high)) {
        if (high >= NET_MOST_CHANNELS)
            return false;
        low = high;
        high = fmin(2 * high, NET_MOST_CHANNELS);
    }
    while (high - low > 1) {
        const double middle = floor((low + high) / 2);
        *(meets_target(g, &g->channels, middle) ? &high : &low) = middle;
    }
    g->channels = high;
    return true;
}

/* The most. No group carries more than its channels, which bounds the search. */
static void find_erlangs(net_group *g)
{
    double low = 1e-300;
    double high = g->model == NET_ENGSET ? g->sources : 2 * g->channels / (1 - g->target);
    while (high / low > 1 + 1e-14) {
        const double middle = sqrt(low) * sqrt(high);
        *(meets_target(g, &g->erlangs, middle) ? &low : &high) = middle;
    }
    g->erlangs = low;
}

static void write_group(neti_results *results, const net_group *g)
{
    const outcome o = evaluate(g);
    if (o.unstable)
        neti_results_warn(results, "unstable",
                          "unstable: %s erlangs are too many for %s servers, and the queue grows "
                          "without limit",
                          net_format_result(g->erlangs).text, net_format_result(g->channels).text);
    neti_result_start(results, NET_OF_GROUP, "calls");
    neti_result_number(results, NET_KEY_ERLANGS, g->erlangs);
    neti_result_number(results, NET_KEY_CHANNELS, g->channels);
    if (g->model == NET_ERLANG_B || g->model == NET_ENGSET)
        neti_result_number(results, NET_KEY_BLOCKING, o.missed);
    if (g->model == NET_ERLANG_A)
        neti_result_number(results, NET_KEY_ABANDONMENT, o.missed);
    if (g->model == NET_ERLANG_C && g->within >= 0)
        neti_result_number(results, NET_KEY_SERVICE_LEVEL, 1 - o.missed);
    neti_result_number(results, NET_KEY_WAIT_PROBABILITY, o.waiting);
    neti_result_number(results, NET_KEY_WAIT, o.queue / g->erlangs * g->holding);
    neti_result_number(results, NET_KEY_CARRIED, o.carried);
    neti_result_number(results, NET_KEY_UTILIZATION, o.carried / g->channels);
    neti_result_flag(results, NET_KEY_UNSTABLE, o.unstable);
}

net_status net_report_group(const net_group *group, net_model *model, net_diag *diag)
{
    net_group g = *group;
    if (g.model == NET_ENGSET && g.erlangs >= g.sources)
        return net_error(diag, NET_NOWHERE,
                         "each source offers less than one erlang, so %s cannot offer %s",
                         net_format_result(g.sources).text, net_format_result(g.erlangs).text);
    if (g.model == NET_ENGSET && isnan(g.erlangs) && g.channels >= g.sources)
        return net_error(diag, NET_NOWHERE,
                         "with a channel for every source, no traffic is blocked");
    if (g.patience / g.holding > 1e6 || g.patience / g.holding < 1e-12)
        return net_error(diag, NET_NOWHERE,
                         "the patience must be 1e-12 to 1e6 times the holding time");
    if (g.channels > NET_MOST_CHANNELS || (isnan(g.channels) && !find_channels(&g)))
        return net_give_up(diag, "that takes more than %s channels, which is the limit",
                           net_format_human(NET_MOST_CHANNELS, NET_PLAIN).text);
    if (isnan(g.erlangs))
        find_erlangs(&g);
    neti_results results;
    neti_results_open(&results, model, (net_method)(NET_METHOD_ERLANG_B + (int)g.model), diag);
    write_group(&results, &g);
    return neti_results_close(&results);
}
