/* Link analysis against closed forms, and the packet engine against those and against analysis. */
#include <trunkline/simulate.h>
#include <trunkline/solve.h>

#include "check.h"

#define TWO_NODES "node A\nnode B\n"

static void solve(fixture *f)
{
    CHECK(net_report_link_queues(&f->routes, 1e-12, f->model, &f->diag) == NET_OK);
}

static void simulate(fixture *f, uint64_t seed, double duration, double confidence)
{
    const net_run_options options = {.seed = seed,
                                     .confidence = confidence,
                                     .replications = 10,
                                     .duration = duration,
                                     .warmup = NAN,
                                     .threads = 2};
    CHECK(net_simulate_packets(f->routes.network, &options, f->model, &f->diag) == NET_OK);
}

static net_estimate of_link(const fixture *f, const char *by, const char *name, net_key metric)
{
    return fixture_result(f, by, NET_OF_LINK, name, NULL, NULL, metric);
}

static net_estimate of_demand(const fixture *f, const char *by, const char *name, net_key metric)
{
    return fixture_result(f, by, NET_OF_DEMAND, name, NULL, NULL, metric);
}

static double of_network(const fixture *f, const char *by, net_key metric)
{
    return fixture_result(f, by, NET_OF_NETWORK, "all", NULL, NULL, metric).value;
}

/* The interval must hold the truth, and be narrow enough for that to mean something. */
static void holds(net_estimate e, double truth)
{
    NEAR(e.value, truth, fmin(0.05, (e.hi - e.value) / truth));
}

TEST(a_finite_buffer_matches_mm1k)
{
    static const double loads[] = {0.01, 0.5, 0.99, 1, 1.01, 2, 50};
    static const int buffers[] = {1, 2, 7, 60, 3000};
    for (size_t i = 0; i < NET_COUNT(loads) * NET_COUNT(buffers); i++) {
        const double load = loads[i % NET_COUNT(loads)];
        const int buffer = buffers[i / NET_COUNT(loads)];
        double total = 0;
        double length = 0;
        double full = 0;
        for (int n = 0; n <= buffer; n++) {
            full = pow(load, load > 1 ? n - buffer : n);
            total += full;
            length += n * full;
        }
        fixture f;
        fixture_open(
            &f,
            TWO_NODES
            "link l from=A to=B capacity=8000 buffer=%d\ndemand d from=A to=B arrivals=%g\n",
            buffer, load);
        solve(&f);
        NEAR(of_link(&f, "netsolve", "l", NET_KEY_LENGTH).value, length / total, 1e-9);
        NEAR(of_link(&f, "netsolve", "l", NET_KEY_UTILIZATION).value, load * (1 - full / total),
             1e-9);
        NEAR(of_link(&f, "netsolve", "l", NET_KEY_LOSS).value + 1e-25, full / total + 1e-25, 1e-8);
        fixture_close(&f);
    }
}

/* With room for two, a departure leaves the system empty just if nothing came during its service.
 */
TEST(a_buffer_of_two_matches_its_closed_form_for_any_service)
{
    const double rate = 0.8;
    const struct {
        const char *size;
        double none; /* E[exp(-rate x size)] */
    } cases[] = {{"1", exp(-rate)},
                 {"exp(1)", 1 / (1 + rate)},
                 {"uniform(0.5,1.5)", (exp(-0.5 * rate) - exp(-1.5 * rate)) / rate},
                 {"discrete(0.5:3,2.5:1)", 0.75 * exp(-0.5 * rate) + 0.25 * exp(-2.5 * rate)}};
    for (size_t i = 0; i < NET_COUNT(cases); i++) {
        const double loss = 1 - 1 / (cases[i].none * exp(-0.25 * rate) + 1.25 * rate);
        fixture f;
        fixture_open(&f,
                     TWO_NODES
                     "class default size=%s\nlink l from=A to=B capacity=1 overhead=0.25 buffer=2\n"
                     "demand d from=A to=B arrivals=0.8\n",
                     cases[i].size);
        solve(&f);
        simulate(&f, 1, 2e4, 0.999);
        NEAR(of_link(&f, "netsolve", "l", NET_KEY_LOSS).value, loss, 1e-10);
        holds(of_link(&f, "netsim", "l", NET_KEY_LOSS), loss);
        holds(of_link(&f, "netsim", "l", NET_KEY_DELAY),
              of_link(&f, "netsolve", "l", NET_KEY_DELAY).value);
        fixture_close(&f);
    }
}

TEST(a_huge_buffer_matches_pollaczek_and_khinchine)
{
    fixture f;
    fixture_open(&f, TWO_NODES "class default size=1\nlink l from=A to=B capacity=1 buffer=1e12\n"
                               "demand d from=A to=B arrivals=0.9\n");
    solve(&f);
    NEAR(of_link(&f, "netsolve", "l", NET_KEY_DELAY).value, 1 + 0.9 / (2 * 0.1), 1e-10);
    NEAR(of_link(&f, "netsolve", "l", NET_KEY_LOSS).value, 0, 0);
    fixture_close(&f);
}

TEST(lost_traffic_is_thinned_downstream)
{
    fixture f;
    fixture_open(&f, TWO_NODES
                 "node C\nlink ab from=A to=B capacity=8000 buffer=1\n"
                 "link bc from=B to=C capacity=8000 buffer=1\ndemand d from=A to=C arrivals=1\n");
    solve(&f);
    NEAR(of_link(&f, "netsolve", "bc", NET_KEY_LOSS).value, 0.5 / 1.5, 1e-11);
    NEAR(of_demand(&f, "netsolve", "d", NET_KEY_THROUGHPUT).value, 1.0 / 3, 1e-11);
    NEAR(of_demand(&f, "netsolve", "d", NET_KEY_LOSS).value, 2.0 / 3, 1e-11);
    fixture_close(&f);
}

/* Each link carries one fresh demand and one thinned: B = a / (1 + a) with a = 1 + (1 - B). */
TEST(losses_round_a_ring_reach_their_fixed_point)
{
    net_text text = {0};
    for (int i = 0; i < 3; i++)
        net_text_printf(&text,
                        "node n%d\nlink l%d from=n%d to=n%d directed=true capacity=8000 buffer=1\n"
                        "demand d%d from=n%d to=n%d arrivals=1\n",
                        i, i, i, (i + 1) % 3, i, i, (i + 2) % 3);
    fixture f;
    fixture_open(&f, "%s", text.data);
    solve(&f);
    NEAR(of_link(&f, "netsolve", "l1", NET_KEY_LOSS).value, 2 - sqrt(2), 1e-10);
    fixture_close(&f);
    net_text_free(&text);
}

/* Two M/M/1 hops of mean 1 s in a Jackson network take an Erlang time, whose 95th percentile is
 * half that of chi-squared with four degrees. */
TEST(percentiles_match_a_jackson_line)
{
    fixture f;
    fixture_open(&f, TWO_NODES
                 "node C\nclass default size=exp(1) resample=true\n"
                 "link ab from=A to=B capacity=2 delay=3\nlink bc from=B to=C capacity=2\n"
                 "demand d from=A to=C arrivals=1\n");
    solve(&f);
    simulate(&f, 1, 3e4, 0.999);
    NEAR(of_demand(&f, "netsolve", "d", NET_KEY_DELAY_P95).value, 3 + 9.487729 / 2, 1e-7);
    holds(of_demand(&f, "netsim", "d", NET_KEY_DELAY_P95), 3 + 9.487729 / 2);
    holds(of_demand(&f, "netsim", "d", NET_KEY_DELAY), 5);
    holds(of_link(&f, "netsim", "bc", NET_KEY_LENGTH), 1);
    fixture_close(&f);
}

TEST(the_percentile_follows_the_slower_of_two_equal_cost_paths_and_a_kept_size)
{
    fixture f;
    fixture_open(&f, TWO_NODES "node C\nlink near from=A to=B capacity=8M delay=1\nlink far from=A "
                               "to=B capacity=8M delay=5\n"
                               "link on from=B to=C capacity=8M\ndemand d from=A to=C rate=0\n");
    solve(&f);
    NEAR(of_demand(&f, "netsolve", "d", NET_KEY_DELAY).value, 3.002, 1e-12);
    NEAR(of_demand(&f, "netsolve", "d", NET_KEY_DELAY_P95).value, 5 + 0.002 * log(10), 1e-8);
    fixture_close(&f);
}

TEST(three_priorities_match_cobham)
{
    fixture f;
    fixture_open(
        &f, TWO_NODES
        "link l from=A to=B capacity=1 discipline=priority\n"
        "class a size=1 priority=1\nclass b size=exp(1) priority=2\nclass c size=2\n"
        "demand a from=A to=B class=a arrivals=0.2\ndemand b from=A to=B class=b arrivals=0.3\n"
        "demand c from=A to=B class=c arrivals=0.1\n");
    solve(&f);
    simulate(&f, 1, 1e5, 0.999);
    const double residual = (0.2 * 1 + 0.3 * 2 + 0.1 * 4) / 2;
    const double delays[] = {1 + residual / 0.8, 1 + residual / (0.8 * 0.5),
                             2 + residual / (0.5 * 0.3)};
    for (size_t i = 0; i < NET_COUNT(delays); i++) {
        const char name[] = {(char)('a' + i), '\0'};
        NEAR(of_demand(&f, "netsolve", name, NET_KEY_DELAY).value, delays[i], 1e-11);
        holds(of_demand(&f, "netsim", name, NET_KEY_DELAY), delays[i]);
        NEAR(of_demand(&f, "netsolve", name, NET_KEY_DELAY_P95).value,
             of_demand(&f, "netsim", name, NET_KEY_DELAY_P95).value, 0.05);
    }
    fixture_close(&f);
}

/* Of 1/s, the modest class takes its 0.1, and the rest is shared 2 to 1. */
TEST(wfq_shares_an_overloaded_link_by_weight_and_protects_a_modest_class)
{
    fixture f;
    fixture_open(
        &f, TWO_NODES
        "link l from=A to=B capacity=8000 discipline=wfq\nclass a weight=2\nclass b\nclass c "
        "size=1000B\n"
        "demand a from=A to=B class=a arrivals=1\ndemand b from=A to=B class=b arrivals=1\n"
        "demand c from=A to=B class=c arrivals=0.1\n");
    solve(&f);
    simulate(&f, 1, 4e4, 0.999);
    const double shares[] = {0.6, 0.3, 0.1};
    for (size_t i = 0; i < NET_COUNT(shares); i++) {
        const char name[] = {(char)('a' + i), '\0'};
        NEAR(of_demand(&f, "netsolve", name, NET_KEY_THROUGHPUT).value, shares[i], 1e-9);
        holds(of_demand(&f, "netsim", name, NET_KEY_THROUGHPUT), shares[i]);
        CHECK((isinf(of_demand(&f, "netsim", name, NET_KEY_DELAY).value) != 0) == (i < 2));
    }
    /* No later than a private link of a quarter of the speed, but for one packet in the way. */
    CHECK(of_demand(&f, "netsim", "c", NET_KEY_DELAY).value < 4 + 0.4 * 4 / (2 * 0.6) + 1);
    fixture_close(&f);
}

/* With packets of one size, the order of service cannot change the mean wait. */
TEST(wfq_conserves_work)
{
    fixture f;
    fixture_open(
        &f, TWO_NODES
        "link l from=A to=B capacity=1 discipline=wfq\nclass a size=1 weight=9\nclass b size=1\n"
        "demand a from=A to=B class=a arrivals=0.4\ndemand b from=A to=B class=b arrivals=0.4\n");
    simulate(&f, 1, 5e4, 0.999);
    holds(of_link(&f, "netsim", "l", NET_KEY_DELAY), 1 + 0.8 / (2 * 0.2));
    CHECK(of_demand(&f, "netsim", "a", NET_KEY_DELAY).hi <
          0.6 * of_demand(&f, "netsim", "b", NET_KEY_DELAY).lo);
    fixture_close(&f);
}

TEST(priority_with_a_finite_buffer_is_close_to_simulation)
{
    fixture f;
    fixture_open(
        &f, TWO_NODES
        "link l from=A to=B capacity=8000 discipline=priority buffer=10\nclass a priority=1\nclass "
        "b priority=2\n"
        "demand a from=A to=B class=a arrivals=0.3\ndemand b from=A to=B class=b arrivals=0.7\n");
    solve(&f);
    simulate(&f, 1, 5e4, 0.999);
    holds(of_link(&f, "netsim", "l", NET_KEY_LOSS), 1.0 / 11);
    NEAR(of_demand(&f, "netsolve", "a", NET_KEY_DELAY).value,
         of_demand(&f, "netsim", "a", NET_KEY_DELAY).value, 0.05);
    NEAR(of_demand(&f, "netsolve", "b", NET_KEY_DELAY).value,
         of_demand(&f, "netsim", "b", NET_KEY_DELAY).value, 0.05);
    fixture_close(&f);
}

/* A packet reaches the second link at the very instant that the one before leaves it. */
TEST(a_buffer_that_frees_at_the_instant_of_an_arrival_has_room)
{
    static const char *const disciplines[] = {"fifo", "priority"};
    for (size_t i = 0; i < NET_COUNT(disciplines); i++) {
        fixture f;
        fixture_open(
            &f,
            TWO_NODES
            "node C\nclass a size=1\nclass b size=1\nlink ab from=A to=B capacity=3 delay=0.7\n"
            "link bc from=B to=C capacity=3 buffer=1 discipline=%s\n"
            "demand a from=A to=C class=a arrivals=1\ndemand b from=A to=C class=b arrivals=1\n",
            disciplines[i]);
        simulate(&f, 1, 1e3, 0.95);
        CHECK(of_network(&f, "netsim", NET_KEY_MESSAGES_DELIVERED) > 15000);
        NEAR(of_network(&f, "netsim", NET_KEY_MESSAGES_DROPPED), 0, 0);
        fixture_close(&f);
    }
}

/* The bounds are three standard deviations of a binomial count of 400 at 90%. */
TEST(intervals_hold_the_truth_as_often_as_they_claim)
{
    int delays = 0;
    int percentiles = 0;
    fixture f;
    fixture_open(&f,
                 TWO_NODES "link l from=A to=B capacity=8000\ndemand d from=A to=B arrivals=0.5\n");
    for (uint64_t seed = 0; seed < 400; seed++) {
        simulate(&f, seed, 2000, 0.9);
        const net_estimate mean = of_demand(&f, "netsim", "d", NET_KEY_DELAY);
        const net_estimate tail = of_demand(&f, "netsim", "d", NET_KEY_DELAY_P95);
        delays += mean.lo <= 2 && 2 <= mean.hi;
        percentiles += tail.lo <= 2 * log(20) && 2 * log(20) <= tail.hi;
    }
    NEAR(delays, 360, 0.05);
    NEAR(percentiles, 360, 0.05);
    fixture_close(&f);
}

/* Messages in the network, counted by link, must equal those counted by demand. */
static void check_littles_law(const fixture *f, const char *by, double tolerance)
{
    const net_network *n = &f->network;
    double inside = 0;
    for (net_id arc = 0; arc < n->arc_count; arc++) {
        const net_link *link = net_arc_link(n, arc);
        const char *from = n->nodes[n->arcs[arc].from].name;
        inside +=
            fixture_result(f, by, NET_OF_LINK, link->name, from, NULL, NET_KEY_LENGTH).value +
            fixture_result(f, by, NET_OF_LINK, link->name, from, NULL, NET_KEY_THROUGHPUT).value *
                link->delay;
    }
    NEAR(of_network(f, by, NET_KEY_THROUGHPUT) * of_network(f, by, NET_KEY_DELAY), inside,
         tolerance);
}

TEST(littles_law_holds_and_no_message_goes_astray)
{
    static const char *const keys[] = {"", "discipline=priority", "discipline=wfq", "buffer=2",
                                       "buffer=3 discipline=wfq"};
    for (uint64_t seed = 0; seed < 40; seed++) {
        net_text text = {0};
        random_network(&text, seed, keys[seed % NET_COUNT(keys)]);
        fixture f;
        fixture_open(&f, "%s", text.data);
        solve(&f);
        simulate(&f, seed, 20, 0.95);
        NEAR(of_network(&f, "netsim", NET_KEY_MESSAGES_DELIVERED) +
                 of_network(&f, "netsim", NET_KEY_MESSAGES_DROPPED) +
                 of_network(&f, "netsim", NET_KEY_MESSAGES_IN_FLIGHT),
             of_network(&f, "netsim", NET_KEY_MESSAGES_OFFERED), 0);
        if (seed % NET_COUNT(keys) < 3) {
            check_littles_law(&f, "netsolve", 1e-10);
            check_littles_law(&f, "netsim", 1e-3); /* stays that straddle the run's edges */
        }
        fixture_close(&f);
        net_text_free(&text);
    }
}
