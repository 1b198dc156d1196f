#include "signals.h"

#include <signal.h>
#include <time.h>
#include <trunkline/memory.h>
#include <unistd.h>

/* A process has one set of handlers, so these are global. */
static _Atomic(const char *) doomed_path;
static atomic_bool catches_interrupt, interrupted;

/* timeout(1) sends its signal twice, to the process and to its group. */
static bool is_first_interrupt(void)
{
    static atomic_long first; /* milliseconds */
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const long now = 1 + time.tv_sec % 1000000 * 1000 + time.tv_nsec / 1000000;
    long none = 0;
    atomic_compare_exchange_strong(&first, &none, now);
    atomic_store(&interrupted, true);
    return now - atomic_load(&first) < 200;
}

static void handle_signal(int number)
{
    if (number == SIGINT && atomic_load(&catches_interrupt) && is_first_interrupt())
        return;
    const char *path = atomic_load(&doomed_path);
    if (path)
        unlink(path);
    signal(number, SIG_DFL);
    raise(number);
}

static void handle_unless_ignored(int number)
{
    const struct sigaction action = {.sa_handler = handle_signal, .sa_flags = SA_RESTART};
    struct sigaction inherited;
    if (sigaction(number, NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
        sigaction(number, &action, NULL);
}

void cmd_remove_if_killed(const char *path)
{
    static const int signals[] = {SIGHUP, SIGINT, SIGPIPE, SIGTERM};
    atomic_store(&doomed_path, path);
    for (size_t i = 0; path && i < NET_COUNT(signals); i++)
        handle_unless_ignored(signals[i]);
    signal(SIGXFSZ, SIG_IGN); /* so that a file that is too large is a failed write */
}

const atomic_bool *cmd_catch_interrupt(void)
{
    if (!atomic_exchange(&catches_interrupt, true))
        handle_unless_ignored(SIGINT);
    return &interrupted;
}

bool cmd_was_interrupted(void)
{
    return atomic_load(&interrupted);
}
