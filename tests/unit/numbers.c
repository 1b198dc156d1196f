/* Decimal text, units, expressions and distributions. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

static double random_double(net_random *random, int i)
{
    if (i % 2)
        return pow(10, 30 * net_random_uniform(random) - 15);
    const uint64_t bits = net_random_bits(random);
    double value;
    memcpy(&value, &bits, sizeof value);
    return isfinite(value) ? value : 1;
}

TEST(any_double_survives_a_round_trip)
{
    net_random random = net_random_stream(1, 0, "doubles");
    for (int i = 0; i < 40000; i++) {
        const double value = random_double(&random, i);
        const net_digits text = net_format_exact(value);
        double back = 0;
        CHECK(net_parse_number(text.text, &back) && back == value);
        CHECK(strtod(text.text, NULL) == value);
    }
}

TEST(rounding_matches_the_c_library)
{
    net_random random = net_random_stream(2, 0, "doubles");
    for (int i = 0; i < 40000; i++) {
        const double value = i % 3 ? random_double(&random, i) : i / 8.0;
        const int digits = 1 + i % 17;
        char theirs[64];
        snprintf(theirs, sizeof theirs, "%.*e", digits - 1, value);
        CHECK(strtod(net_format_digits(value, digits).text, NULL) == strtod(theirs, NULL));
    }
}

TEST(numbers_are_written_plainly)
{
    SAME_TEXT(net_format_exact(0.1).text, "0.1");
    SAME_TEXT(net_format_exact(-2500).text, "-2500");
    SAME_TEXT(net_format_exact(0.00012).text, "0.00012");
    SAME_TEXT(net_format_exact(1.5e-7).text, "1.5e-7");
    SAME_TEXT(net_format_result(0.1 + 0.2).text, "0.3");
    SAME_TEXT(net_format_result(1234567890123456).text, "1234567890123456");
    SAME_TEXT(net_format_human(9953280e3, NET_BIT_RATE).text, "9.95 Gbit/s");
    SAME_TEXT(net_format_human(999.9e6, NET_BIT_RATE).text, "1.00 Gbit/s");
    SAME_TEXT(net_format_human(0.7, NET_RATIO).text, "70.0%");
    SAME_TEXT(net_format_human(0.25, NET_SECONDS).text, "250 ms");
    SAME_TEXT(net_format_human(1234567, NET_PLAIN).text, "1,234,567");
}

TEST(numbers_ignore_the_locale)
{
    if (!setlocale(LC_ALL, "de_DE.UTF-8")) {
        test_skip("no German locale");
        return;
    }
    double value = 0;
    SAME_TEXT(localeconv()->decimal_point, ",");
    CHECK(net_parse_number("0.12345678901234567891", &value) && value == 0.12345678901234567891);
    CHECK(!net_parse_number("1,5", &value));
    SAME_TEXT(net_format_exact(0.1 + 0.2).text, "0.30000000000000004");
    SAME_TEXT(net_format_human(1.5, NET_SECONDS).text, "1.50 s");
    setlocale(LC_ALL, "C");
}

static double evaluate(const char *text, net_dimension dimension)
{
    net_quantity quantity;
    net_text why = {0};
    const bool ok = net_evaluate(text, dimension, NULL, &quantity, &why);
    CHECK(ok == !why.length);
    net_text_free(&why);
    return ok ? quantity.value : (double)NAN;
}

TEST(units_and_expressions_have_their_values)
{
    static const struct {
        const char *text;
        net_dimension dimension;
        double value;
    } cases[] = {{"10Gbps", NET_BIT_RATE, 1e10},
                 {"10 Gb/s", NET_BIT_RATE, 1e10},
                 {"2MB/s", NET_BIT_RATE, 16e6},
                 {"2.5G", NET_BIT_RATE, 2.5e9},
                 {"4.08ms", NET_SECONDS, 0.00408},
                 {"3\u00B5s", NET_SECONDS, 3e-6},
                 {"2h", NET_SECONDS, 7200},
                 {"1500B", NET_BITS, 12000},
                 {"1KiB", NET_BITS, 8192},
                 {"70%", NET_RATIO, 0.7},
                 {"5/s", NET_PER_SECOND, 5},
                 {"1/(4ms)", NET_PER_SECOND, 250},
                 {"1kB/2ms", NET_BIT_RATE, 4e6},
                 {"50%*8Mbps", NET_BIT_RATE, 4e6},
                 {"2+3*4", NET_PLAIN, 14},
                 {"-2^2", NET_PLAIN, -4},
                 {"2^3^2", NET_PLAIN, 512},
                 {"8/4/2", NET_PLAIN, 1},
                 {"5-2-1", NET_PLAIN, 2},
                 {"1e3", NET_PLAIN, 1000},
                 {"max(1s, 3s,2)", NET_SECONDS, 3},
                 {"sqrt(4s*9s)", NET_SECONDS, 6},
                 {"ceil(2.1)", NET_PLAIN, 3},
                 {"7200/h", NET_PER_SECOND, 2},
                 {"9GB/h", NET_BIT_RATE, 2e7},
                 {"6/min(2,4)", NET_PER_SECOND, 3},
                 {"1M*(1+50%)", NET_BIT_RATE, 1.5e6}};
    for (size_t i = 0; i < NET_COUNT(cases); i++)
        NEAR(evaluate(cases[i].text, cases[i].dimension), cases[i].value, 0);
}

TEST(doubtful_rates_are_refused)
{
    static const char *const texts[] = {
        "10ms",       "10MB", "1,000", "70%",    "10Gbsp", "0x10",     "1/0", "1e999", "nan",
        "1G+1s*1bit", "(1",   "1 2",   "exp(5)", "",       "sqrt(-1)", "10m", "1..2",  "1Mbps+10%"};
    for (size_t i = 0; i < NET_COUNT(texts); i++)
        CHECK(isnan(evaluate(texts[i], NET_BIT_RATE)));
    CHECK(isnan(evaluate("5M", NET_SECONDS)));
    net_text deep = {0};
    net_text_repeat(&deep, '(', 100000);
    CHECK(isnan(evaluate(deep.data, NET_PLAIN)));
    net_text_free(&deep);
}

TEST(distributions_have_their_moments_and_draw_them)
{
    static const struct {
        const char *text;
        double moments[3];
    } cases[] = {
        {"3", {3, 9, 27}},
        {"exp(2)", {2, 8, 48}},
        {"uniform(1, max(2,3))", {2, 13.0 / 3, 10}},
        {"discrete(1:3,5:1,9:0)", {2, 7, 32}},
        {"erlang(2,2)", {2, 6, 24}},
        {"exp(1)+1", {2, 5, 16}}, /* Phases of mean 4/3 and 4, with probabilities 3/4 and 1/4. */
        {"hyperexp(2,sqrt(5/3))", {2, 32.0 / 3, 320.0 / 3}}};
    net_arena arena = {0};
    net_text why = {0};
    net_random random = net_random_stream(3, 0, "draws");
    for (size_t i = 0; i < NET_COUNT(cases); i++) {
        net_dist dist;
        if (!CHECK(net_dist_parse(cases[i].text, NET_BITS, NULL, &arena, &dist, &why)))
            continue;
        double sums[2] = {0, 0};
        for (int n = 0; n < 400000; n++) {
            const double x = net_dist_draw(&dist, &random);
            sums[0] += x / 400000;
            sums[1] += x * x / 400000;
        }
        for (int order = 1; order <= 3; order++)
            NEAR(net_dist_moment(&dist, order), cases[i].moments[order - 1], 1e-14);
        NEAR(sums[0], cases[i].moments[0], 0.007); /* over four standard errors */
        NEAR(sums[1], cases[i].moments[1], 0.015);
    }
    static const char *const bad[] = {"exp(-1)",     "exp(1,2)", "exp(1)*2", "uniform(3,1)",
                                      "discrete(1)", "exp(1s)",  "exp(1"};
    for (size_t i = 0; i < NET_COUNT(bad); i++)
        CHECK(!net_dist_parse(bad[i], NET_BITS, NULL, &arena, &(net_dist){0}, &why));
    net_text_free(&why);
    net_arena_free(&arena);
}

TEST(printed_digits_are_those_of_the_c_library)
{
    net_random random = net_random_stream(1, 0, "digits");
    for (int i = 0; i < 200000; i++) {
        const int digits = 1 + i % 17;
        const double scale = pow(10, net_random_below(&random, 60) - 30.0);
        const double fraction = net_random_uniform(&random);
        const double value = (i % 2 ? -scale : scale) * (i % 3 ? fraction : ceil(fraction * 10));
        char right[48];
        snprintf(right, sizeof right, "%.*e", digits - 1, value);
        CHECK(strtod(net_format_digits(value, digits).text, NULL) == strtod(right, NULL));
    }
    SAME_TEXT(net_format_result(-0.000012).text, "-0.000012");
    SAME_TEXT(net_format_result(1e15).text, "1000000000000000");
    SAME_TEXT(net_format_result(1.5e-300).text, "1.5e-300");
}
