/* Statistics, the event list and the thread pool. */
#include <trunkline/parallel.h>

#include "check.h"
#include "libnet/sim/events.h"
#include "libnet/stats/special.h"

TEST(student_t_matches_the_tables)
{
    NEAR(net_student_t(0.95, 1), 12.7062, 1e-5);
    NEAR(net_student_t(0.95, 2), 4.30265, 1e-5);
    NEAR(net_student_t(0.95, 9), 2.26216, 1e-5);
    NEAR(net_student_t(0.90, 4), 2.13185, 1e-5);
    NEAR(net_student_t(0.99, 30), 2.75000, 1e-5);
}

TEST(the_gamma_distribution_matches_closed_forms)
{
    for (int i = 1; i < 60; i++) {
        const double x = i * 0.37;
        NEAR(neti_gamma_cdf(1, x), -expm1(-x), 1e-12);
        NEAR(neti_gamma_cdf(0.5, x), erf(sqrt(x)), 1e-12);
        NEAR(neti_gamma_cdf(3, x), 1 - exp(-x) * (1 + x + x * x / 2), 1e-11);
    }
    /* At its mean the probability is 1/2 + 1/(3 sqrt(2 pi shape)), asymptotically. */
    NEAR(neti_gamma_cdf(1e4, 1e4), 0.5 + 1 / (3 * sqrt(2e4 * M_PI)), 1e-7);
    NEAR(neti_gamma_cdf(1e6, 1e6), 0.5 + 1 / (3 * sqrt(2e6 * M_PI)), 1e-7);
}

TEST(a_ratio_with_equal_denominators_has_the_usual_interval)
{
    net_ratio ratio = {0};
    for (int y = 11; y <= 15; y++)
        net_ratio_add(&ratio, 2 * y, 2);
    const net_estimate e = net_ratio_estimate(&ratio, 2);
    NEAR(e.value, 13, 1e-15);
    NEAR(e.hi - e.value, 2 * sqrt(2.5 / 5), 1e-14);
}

TEST(quantiles_interpolate_between_ranks)
{
    float values[101];
    for (int i = 0; i < 101; i++)
        values[i] = (float)(i * 37 % 101 + 1);
    NEAR(neti_quantile(values, 101, 0.5), 51, 1e-14);
    NEAR(neti_quantile(values, 101, 0.95), 0.95 * (101 + 1.0 / 3) + 1.0 / 3, 1e-14);
    NEAR(neti_quantile(values, 101, 1), 101, 0);
}

TEST(the_first_event_is_the_earliest_and_ties_go_to_the_lowest_timer)
{
    enum { TIMERS = 37 };
    net_arena arena = {0};
    neti_events events;
    neti_time times[TIMERS];
    net_random random = net_random_stream(1, 0, "events");
    for (size_t i = 0; i < TIMERS; i++)
        times[i] = NETI_NEVER;
    const bool ready = neti_events_init(&events, TIMERS, &arena);
    for (int i = 0; ready && i < 20000; i++) {
        const size_t timer = net_random_below(&random, TIMERS);
        times[timer] = i % 5 == 4 ? NETI_NEVER : net_random_below(&random, 12);
        neti_events_set(&events, timer, times[timer]);
        size_t first = 0;
        for (size_t t = 1; t < TIMERS; t++)
            first = times[t] < times[first] ? t : first;
        CHECK(neti_events_first(&events).timer == first &&
              neti_events_first(&events).time == times[first]);
    }
    net_arena_free(&arena);
}

typedef struct squares {
    net_job job;
    size_t slots[16];
    size_t next;
} squares;

static void square(net_job *job, size_t task, size_t slot)
{
    ((squares *)job)->slots[slot] = task * task;
}

static net_status collect(net_job *job, size_t task, size_t slot)
{
    squares *s = (squares *)job;
    CHECK(task == s->next++ && s->slots[slot] == task * task);
    return task == 1500 ? NET_INVALID : NET_OK;
}

TEST(tasks_are_committed_in_order_until_one_fails)
{
    for (size_t threads = 1; threads <= 8; threads *= 2) {
        squares s = {.job = {.work = square, .commit = collect}};
        net_job_plan(&s.job, 2000, threads, 2);
        CHECK(net_job_run(&s.job, &(net_diag){0}) == NET_INVALID && s.next == 1501);
    }
}
