/* Output analysis and compiled expressions. */
#include <trunkline/simulate.h>

#include "check.h"
#include "libnet/stats/special.h"

/* With 200 seeds, chance alone keeps a true 90% within 85% to 95%, 98 times in 100. */
TEST(each_method_of_intervals_holds_the_truth_at_its_level)
{
    enum { SEEDS = 200 };
    fixture f;
    net_queueing q;
    fixture_open(&f, "queue q\nchain c arrivals=0.8\nstep s queue=q service=exp(1)\n");
    CHECK(net_queueing_build(&q, f.model, &f.diag) == NET_OK);
    for (net_intervals method = NET_REPLICATIONS; method <= NET_BATCH; method++) {
        int held = 0;
        for (uint64_t seed = 1; seed <= SEEDS; seed++) {
            const net_run_options run = {seed,
                                         0.9,
                                         0,
                                         method == NET_REPLICATIONS ? 5e3 : 5e4,
                                         NAN,
                                         NAN,
                                         NAN,
                                         1,
                                         .intervals = method};
            CHECK(net_simulate_queueing(&q, &run, f.model, &f.diag) == NET_OK);
            const net_estimate e =
                fixture_result(&f, "netsim", NET_OF_CHAIN, "c", NULL, NULL, NET_KEY_RESPONSE);
            held += e.lo <= 5 && 5 <= e.hi;
        }
        NEAR(held / (double)SEEDS, 0.9, 0.0501 / 0.9);
    }
    net_queueing_free(&q);
    fixture_close(&f);
}

/* An autoregressive series has the density 1 / (1 + a^2 - 2a cos 2 pi f) for noise of variance 1.
 * For a = 0.3 that is 2.04 at 0, and a parabola through its logarithm comes to 2.30, on the safe
 * side. */
TEST(the_spectral_density_allows_for_correlation)
{
    enum { TRIALS = 4000 };
    static const double cases[][2] = {{0, 1}, {0.3, 2.30}};
    net_random random = net_random_stream(1, 0, "series");
    for (size_t c = 0; c < NET_COUNT(cases); c++) {
        double sum = 0;
        double series[NET_SPECTRAL_POINTS];
        double term = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            for (size_t i = 0; i < NET_SPECTRAL_POINTS; i++)
                series[i] = term = cases[c][0] * term + net_random_exponential(&random) - 1;
            sum += neti_spectral_density(series);
        }
        NEAR(sum / TRIALS, cases[c][1], 0.03);
    }
}

TEST(a_transient_is_cut_and_a_steady_series_is_not)
{
    enum { COUNT = 200 };
    int false_alarms = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        net_random random = net_random_stream(seed, 0, "series");
        double series[COUNT];
        for (size_t i = 0; i < COUNT; i++)
            series[i] = 5 + net_random_uniform(&random);
        false_alarms += neti_transient_length(series, COUNT, 10) > 0;
        for (size_t i = 0; i < 60; i++)
            series[i] -= 2;
        const size_t cut = neti_transient_length(series, COUNT, 10);
        CHECK(cut >= 60 && cut <= COUNT / 2);
    }
    CHECK(false_alarms <= 3);
}

static void random_expression(net_text *out, net_random *random, int depth)
{
    static const char *const joints[] = {
        "+", "-", "*", "<", "<=", "==", "!=", ">", ">=", "&&", "||"};
    static const char *const calls[] = {"min(", "max(", "if(x,", "if(0,", "!max(", "-min("};
    const uint32_t kind =
        depth ? net_random_below(random, NET_COUNT(joints) + NET_COUNT(calls)) : 0;
    if (!depth) {
        net_text_char(out, "xy012"[net_random_below(random, 5)]);
        return;
    }
    net_text_add(out, kind < NET_COUNT(joints) ? "(" : calls[kind - NET_COUNT(joints)]);
    random_expression(out, random, (int)net_random_below(random, (uint32_t)depth));
    net_text_add(out, kind < NET_COUNT(joints) ? joints[kind] : ",");
    random_expression(out, random, depth - 1);
    net_text_char(out, ')');
}

static double first_value(const char *kind, uint64_t seed, const char *expression)
{
    fixture f;
    net_queueing q;
    const net_run_options run = {1, 0.9, 1, 1, 0, NAN, NAN, .threads = 1};
    fixture_open(&f,
                 "%s x value=%d\n%s y value=3\nvariable z\nchain c interarrival=0.6 start=s\nstep "
                 "s assign=z:%s\n",
                 kind, (int)(seed % 2), kind, expression);
    CHECK(net_queueing_build(&q, f.model, &f.diag) == NET_OK &&
          net_simulate_queueing(&q, &run, f.model, &f.diag) == NET_OK);
    const double value =
        fixture_result(&f, "netsim", NET_OF_VARIABLE, "z", NULL, NULL, NET_KEY_FINAL).value;
    net_queueing_free(&q);
    fixture_close(&f);
    return value;
}

/* Over parameters an expression is worked out as it is parsed, and over variables by the machine.
 */
TEST(programs_agree_with_direct_evaluation)
{
    CHECK(first_value("variable", 1, "if(x&&y>2||1/(x-1),mod(-y,2)+2^y,7)") == 9);
    for (uint64_t seed = 0; seed < 400; seed++) {
        net_random random = net_random_stream(seed, 0, "expression");
        net_text text = {0};
        random_expression(&text, &random, 5);
        CHECK(first_value("variable", seed, text.data) == first_value("param", seed, text.data));
        net_text_free(&text);
    }
}
