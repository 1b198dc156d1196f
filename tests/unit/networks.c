/* Queueing networks against a sum over their states, closed forms, and the simulator. */
#include <stdlib.h>
#include <trunkline/simulate.h>

#include "check.h"

enum { QUEUES = 3, CHAINS = 2, MOST_JOBS = 4, OPEN_JOBS = 60 };

typedef struct solved {
    fixture f;
    net_queueing q;
    net_solution s;
} solved;

static void solve(solved *x, const char *text, net_method method)
{
    fixture_open(&x->f, "%s", text);
    const net_solve_options options = {method, 1e-10, true};
    if (!CHECK(net_queueing_build(&x->q, x->f.model, &x->f.diag) == NET_OK &&
               net_queueing_solve(&x->q, &options, &x->s, &x->f.diag) == NET_OK))
        abort();
}

static void release(solved *x)
{
    net_solution_free(&x->s);
    net_queueing_free(&x->q);
    fixture_close(&x->f);
}

/* Two closed chains, and in one model of two an open chain, on three queues of any kind. */
typedef struct small {
    double speeds[QUEUES][MOST_JOBS * CHAINS + OPEN_JOBS + 1];
    double demands[CHAINS + 1][QUEUES]; /* the last row is the open chain's load */
    int jobs[CHAINS];
    net_text text;
} small;

static void make_small(small *m, uint64_t seed)
{
    static const char *const kinds[] = {
        "",          "discipline=ps",    "discipline=lcfs",
        "servers=3", "discipline=delay", "discipline=ps rates=1,2.5,0.8"};
    net_random random = net_random_stream(seed, 0, "small network");
    *m = (small){0};
    for (int k = 0; k < QUEUES; k++) {
        const uint32_t kind = net_random_below(&random, NET_COUNT(kinds));
        const double common = 0.1 + net_random_uniform(&random);
        net_text_printf(&m->text, "queue q%d %s\n", k, kinds[kind]);
        for (int n = 1; n < (int)NET_COUNT(m->speeds[k]); n++) {
            const double listed[] = {1, 2.5, 0.8};
            const double by_kind[] = {1, 1, 1, fmin(n, 3), n, listed[n < 3 ? n - 1 : 2]};
            m->speeds[k][n] = by_kind[kind];
        }
        for (int c = 0; c <= CHAINS; c++) {
            const double time = kind % 3 == 0 ? common : 0.1 + net_random_uniform(&random);
            const double visits = (k != c) + net_random_below(&random, 2);
            net_text_printf(&m->text,
                            "step s%d-%d chain=c%d queue=q%d service=exp(%.17g) visits=%g\n", c, k,
                            c, k, time, visits);
            m->demands[c][k] = time * visits * (c < CHAINS ? 1 : 0.15 * (double)(seed % 2));
        }
    }
    for (int c = 0; c < CHAINS; c++) {
        m->jobs[c] = 1 + (int)net_random_below(&random, MOST_JOBS);
        net_text_printf(&m->text, "chain c%d population=%d\n", c, m->jobs[c]);
    }
    net_text_printf(&m->text, "chain c%d arrivals=%g\n", CHAINS, 0.15 * (double)(seed % 2));
}

/* Of a queue's having these jobs of each chain (Baskett, Chandy, Muntz and Palacios). */
static double weight(const small *m, int k, const int jobs[CHAINS + 1])
{
    double w = 1;
    int total = 0;
    for (int c = 0; c <= CHAINS; c++)
        for (int n = 1; n <= jobs[c]; n++) {
            total++;
            w *= m->demands[c][k] * total / n / m->speeds[k][total];
        }
    return w;
}

typedef struct summed {
    double all;
    double lengths[QUEUES][CHAINS + 1];
    double with_two[QUEUES]; /* jobs in all */
} summed;

static void add_state(const small *m, int jobs[QUEUES][CHAINS + 1], summed *sum)
{
    double weights[QUEUES] = {0};
    double open[QUEUES] = {0};
    double two[QUEUES] = {0};
    double all = 1;
    for (int k = 0; k < QUEUES; k++) {
        for (jobs[k][CHAINS] = 0; jobs[k][CHAINS] <= OPEN_JOBS; jobs[k][CHAINS]++) {
            const double w = weight(m, k, jobs[k]);
            weights[k] += w;
            open[k] += w * jobs[k][CHAINS];
            two[k] += jobs[k][0] + jobs[k][1] + jobs[k][CHAINS] == 2 ? w : 0;
        }
        all *= weights[k];
    }
    sum->all += all;
    for (int k = 0; all > 0 && k < QUEUES; k++) {
        sum->lengths[k][0] += all * jobs[k][0];
        sum->lengths[k][1] += all * jobs[k][1];
        sum->lengths[k][CHAINS] += all * open[k] / weights[k];
        sum->with_two[k] += all * two[k] / weights[k];
    }
}

static summed sum_states(const small *m, int first, int second)
{
    summed sum = {0};
    for (int a = 0; a <= first; a++)
        for (int b = 0; a + b <= first; b++)
            for (int c = 0; c <= second; c++)
                for (int d = 0; c + d <= second; d++)
                    add_state(
                        m,
                        (int[QUEUES][CHAINS + 1]){{a, c}, {b, d}, {first - a - b, second - c - d}},
                        &sum);
    return sum;
}

TEST(mva_convolution_and_a_sum_over_states_agree)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        small m;
        make_small(&m, seed);
        const summed sum = sum_states(&m, m.jobs[0], m.jobs[1]);
        const double throughput = sum_states(&m, m.jobs[0] - 1, m.jobs[1]).all / sum.all;
        for (net_method method = NET_METHOD_MVA; method <= NET_METHOD_CONVOLUTION; method++) {
            solved x;
            solve(&x, m.text.data, method);
            NEAR(x.s.chains[0].throughput.value, throughput, 1e-10);
            for (net_id i = 0; i < x.q.stay_count; i++)
                NEAR(x.s.stays[i].length.value,
                     sum.lengths[x.q.stays[i].queue][x.q.stays[i].chain] / sum.all, 1e-10);
            for (int k = 0; k < QUEUES; k++)
                if (sum.with_two[k] / sum.all > 1e-5 && CHECK(x.s.distributions[k].count > 2))
                    NEAR(x.s.distributions[k].probabilities[2], sum.with_two[k] / sum.all, 1e-10);
            release(&x);
        }
        net_text_free(&m.text);
    }
}

/* The machine repairman's birth-death chain, summed in logarithms. */
static double repairman_response(int jobs, int servers, double service, double think)
{
    double log_weight = 0;
    double top = 0;
    double sums[3] = {1, 0, 0};
    for (int n = 1; n <= jobs; n++) {
        log_weight += log((jobs - n + 1) / think * service / fmin(n, servers));
        const double rescale = exp(fmin(0, top - log_weight));
        top = fmax(top, log_weight);
        const double terms[] = {1, n, fmin(n, servers) / service};
        for (int i = 0; i < 3; i++)
            sums[i] = sums[i] * rescale + terms[i] * exp(log_weight - top);
    }
    return sums[1] / sums[2];
}

TEST(many_servers_are_solved_stably)
{
    static const struct {
        int jobs, servers;
        double right;
    } cases[] = {{20, 8, 4.155102565}, {40, 8, 10.01598094}, {70, 8, 25},    {80, 8, 30},
                 {1000, 500, 0},       {1750, 500, 0},       {1800, 500, 0}, {6000, 500, 0}};
    for (size_t i = 0; i < NET_COUNT(cases); i++)
        for (net_method method = NET_METHOD_MVA; method <= NET_METHOD_CONVOLUTION; method++) {
            net_text text = {0};
            net_text_printf(
                &text,
                "queue t discipline=delay\nqueue s servers=%d\nchain c population=%d start=a\n"
                "step a chain=c queue=t service=10s next=b\n"
                "step b chain=c queue=s service=exp(4s) next=a\n",
                cases[i].servers, cases[i].jobs);
            solved x;
            solve(&x, text.data, method);
            const double response = x.s.chains[0].response.value;
            NEAR(response, repairman_response(cases[i].jobs, cases[i].servers, 4, 10), 1e-10);
            if (cases[i].right > 0)
                NEAR(response, cases[i].right, 1e-9);
            release(&x);
            net_text_free(&text);
        }
}

#define TWO_CLASSES(queue)                                                                   \
    "queue q " queue "\nchain a arrivals=0.2 priority=1\nchain b arrivals=0.25 priority=2\n" \
    "step a chain=a queue=q service=1\nstep b chain=b queue=q service=exp(2)\n"
#define ONE_CLASS(queue, arrivals, service) \
    "queue q " queue "\nchain a " arrivals "\nstep a chain=a queue=q service=" service "\n"

/* In the two-class models the loads are 0.2 and 0.5, and the residual work is 0.1 + 1. */
static const struct {
    const char *text;
    net_id chain;
    double response;
} closed_forms[] = {
    {TWO_CLASSES(""), 0, 1 + 1.1 / 0.3},
    {TWO_CLASSES("discipline=ps"), 1, 2 / 0.3},
    {TWO_CLASSES("discipline=lcfs"), 0, 1 / 0.3},
    {TWO_CLASSES("discipline=delay"), 1, 2},
    {TWO_CLASSES("discipline=priority"), 0, 1 + 1.1 / 0.8},
    {TWO_CLASSES("discipline=priority"), 1, 2 + 1.1 / (0.8 * 0.3)},
    {TWO_CLASSES("discipline=priority preemptive=true"), 0, 1 + 0.1 / 0.8},
    {TWO_CLASSES("discipline=priority preemptive=true"), 1, 2 / 0.8 + 1.1 / (0.8 * 0.3)},
    {ONE_CLASS("servers=2", "arrivals=1", "exp(1)"), 0, 4.0 / 3},
    {ONE_CLASS("rates=1,2", "arrivals=1", "exp(1)"), 0, 4.0 / 3},
    {ONE_CLASS("discipline=lcfs servers=2", "arrivals=1", "exp(1)"), 0, 4.0 / 3},
    {ONE_CLASS("discipline=ps servers=2", "arrivals=1", "1"), 0, 4.0 / 3},
    {ONE_CLASS("", "arrivals=0.25 start=a", "exp(1) next=a:0.5"), 0, 4},
    {ONE_CLASS("", "arrivals=0.2", "exp(1) visits=2.5"), 0, 5},
    {ONE_CLASS("", "arrivals=1", "exp(1) visits=0.5"), 0, 1},
    {ONE_CLASS("", "population=3", "exp(1)"), 0, 3}};

TEST(single_queues_have_their_closed_forms_by_analysis_and_in_simulation)
{
    for (size_t i = 0; i < NET_COUNT(closed_forms); i++) {
        solved x;
        solve(&x, closed_forms[i].text, NET_METHOD_COUNT);
        const double right = closed_forms[i].response;
        CHECK(net_method_info(x.s.method)->nature == NET_EXACT);
        NEAR(x.s.chains[closed_forms[i].chain].response.value, right, 1e-12);
        const net_run_options run = {i, 0.999, 10, 1e5, NAN, NAN, NAN, .threads = 2};
        CHECK(net_simulate_queueing(&x.q, &run, x.f.model, &x.f.diag) == NET_OK);
        const net_estimate e =
            fixture_result(&x.f, "netsim", NET_OF_CHAIN, closed_forms[i].chain ? "b" : "a", NULL,
                           NULL, NET_KEY_RESPONSE);
        CHECK(e.lo <= right && right <= e.hi && e.hi - e.lo < 0.12 * right);
        release(&x);
    }
}

/* Checks that each interval holds the exact value, and returns the widest, relative to that. */
static double confirm_queues(const solved *x)
{
    double widest = 0;
    for (net_id k = 0; k < QUEUES; k++)
        for (int busy = 0; busy <= (x->q.queues[k].order != NET_DELAY); busy++) {
            const net_figures *f = &x->s.queues[k];
            const double right = busy ? f->utilization.value : f->length.value;
            const net_estimate e =
                fixture_result(&x->f, "netsim", NET_OF_QUEUE, x->q.queues[k].name, NULL, NULL,
                               busy ? NET_KEY_UTILIZATION : NET_KEY_LENGTH);
            CHECK(e.lo <= right && right <= e.hi);
            widest = fmax(widest, (e.hi - e.lo) / right);
        }
    return widest;
}

/* The job at the bottom of an LCFS queue leaves only when the queue empties. If that is rare, no
 * short run forgets its start. */
static bool traps_jobs(const solved *x)
{
    for (net_id k = 0; k < QUEUES; k++)
        if (x->q.queues[k].order == NET_LCFS && x->s.queues[k].utilization.value > 0.95)
            return true;
    return false;
}

TEST(simulation_confirms_random_mixed_networks)
{
    for (uint64_t seed = 0, confirmed = 0; confirmed < 12; seed++) {
        small m;
        solved x;
        make_small(&m, seed);
        solve(&x, m.text.data, NET_METHOD_COUNT);
        if (!traps_jobs(&x)) {
            const net_run_options run = {seed, 0.9999, 10, 4e4, NAN, NAN, NAN, .threads = 2};
            CHECK(net_simulate_queueing(&x.q, &run, x.f.model, &x.f.diag) == NET_OK);
            CHECK(confirm_queues(&x) < 0.2);
            confirmed++;
        }
        release(&x);
        net_text_free(&m.text);
    }
}
