/* A small test harness that prints TAP. A TEST registers itself. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <trunkline/routing.h>

typedef struct test {
    const char *name;
    void (*run)(void);
    struct test *next;
} test;

void test_register(test *t);
void test_skip(const char *why);

#define TEST(name)                                                 \
    static void name(void);                                        \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        static test entry = {#name, name, NULL};                   \
        test_register(&entry);                                     \
    }                                                              \
    static void name(void)

/* Each returns whether it held. NEAR's tolerance is relative. */
#define CHECK(condition) check_that(condition, #condition, __FILE__, __LINE__)
#define NEAR(value, right, tolerance) \
    check_near(value, right, tolerance, #value, __FILE__, __LINE__)
#define SAME_TEXT(text, right) check_text(text, right, __FILE__, __LINE__)

bool check_that(bool held, const char *what, const char *file, int line);
bool check_near(double value, double right, double tolerance, const char *what, const char *file,
                int line);
bool check_text(const char *text, const char *right, const char *file, int line);

/* A model with its network and routes. A fault in setting one up ends the tests. */
typedef struct fixture {
    net_model *model;
    net_network network;
    net_routes routes;
    net_diag diag;
} fixture;

void fixture_open(fixture *f, const char *format, ...) NET_PRINTF(2, 3);
void fixture_close(fixture *f);

/* A metric of the result with this subject and name. `from` and `class_name` may be NULL. */
net_estimate fixture_result(const fixture *f, const char *by, net_subject subject, const char *name,
                            const char *from, const char *class_name, net_key metric);

/* The text of a small random network with ties, parallel and one-way links, self-loops, weights of
 * 0, risk groups, two classes and some pinned demands. It need not be connected. */
void random_network(net_text *out, uint64_t seed, const char *link_keys);

#endif
