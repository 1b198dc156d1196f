#include "check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FAILURES_SHOWN = 5 };

static test *first;
static test **last = &first;
static size_t checks, failures;
static const char *skipped;

void test_register(test *t)
{
    *last = t;
    last = &t->next;
}

void test_skip(const char *why)
{
    skipped = why;
}

static bool tally(bool held, const char *file, int line, const char *format, ...) NET_PRINTF(4, 5);
static bool tally(bool held, const char *file, int line, const char *format, ...)
{
    checks++;
    if (!held && failures++ < FAILURES_SHOWN) {
        va_list arguments;
        va_start(arguments, format);
        printf("# %s:%d: ", file, line);
        vprintf(format, arguments);
        va_end(arguments);
    }
    return held;
}

bool check_that(bool held, const char *what, const char *file, int line)
{
    return tally(held, file, line, "not so: %s\n", what);
}

bool check_near(double value, double right, double tolerance, const char *what, const char *file,
                int line)
{
    return tally(value == right ||
                     (isfinite(right) && fabs(value - right) <= tolerance * fabs(right)),
                 file, line, "%s is %.15g, not %.15g\n", what, value, right);
}

bool check_text(const char *text, const char *right, const char *file, int line)
{
    return tally(strcmp(text, right) == 0, file, line, "\"%s\" is not \"%s\"\n", text, right);
}

/* An argument picks the tests whose names hold it. A test that checks nothing fails. */
int main(int argc, char **argv)
{
    size_t count = 0;
    bool all_passed = true;
    for (const test *t = first; t; t = t->next) {
        if (argc > 1 && !strstr(t->name, argv[1]))
            continue;
        checks = failures = 0;
        skipped = NULL;
        t->run();
        const bool passed = !failures && (checks || skipped);
        printf("%s %zu %s%s%s\n", passed ? "ok" : "not ok", ++count, t->name,
               skipped ? " # skip " : "", skipped ? skipped : "");
        fflush(stdout);
        all_passed &= passed;
    }
    printf("1..%zu\n", count);
    return all_passed && count ? EXIT_SUCCESS : EXIT_FAILURE;
}
