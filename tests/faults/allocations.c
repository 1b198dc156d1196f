/* Preloaded into a command, this runs it once as it is, and then once for each allocation, which it
 * fails. Each run must either say that memory ran out and exit with 3, or end as the first did; and
 * none may leave more blocks unfreed than the first. It prints each breach, and a count.
 * Unless FAIL_EVERY is set, it passes over an allocation whose call stack has come up before. */
#include <errno.h>
#include <execinfo.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { EXIT_UNFINISHED = 3, MOST_OUTPUT = 1 << 24, MOST_SHOWN = 8, PATIENCE = 20 };
enum { MOST_ASKED = 1 << 16, FRAMES = 6 };

/* glibc's own allocator. */
void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *block, size_t size) __asm__("__libc_realloc");
void real_free(void *block) __asm__("__libc_free");

/* Shared with the parent. */
typedef struct ledger {
    atomic_long asked, unfreed;
    long doomed;                 /* counting from 1; 0 for none */
    uint64_t stacks[MOST_ASKED]; /* a hash of each, from the first run */
} ledger;

typedef struct outcome {
    int status; /* negative for a signal */
    long asked, unfreed;
    char *output, *errors;
} outcome;

static ledger *counts; /* NULL in the parent */

static uint64_t hash_stack(void)
{
    void *frames[FRAMES];
    uint64_t hash = 0;
    for (int i = backtrace(frames, FRAMES); i-- > 0;)
        hash = (hash ^ (uintptr_t)frames[i]) * 0x100000001B3U;
    return hash;
}

static bool is_new(const ledger *shared, long n)
{
    for (long earlier = 1; n < MOST_ASKED && earlier < n; earlier++)
        if (shared->stacks[earlier] == shared->stacks[n])
            return false;
    return true;
}

static bool is_doomed(void)
{
    const long n = counts ? ++counts->asked : 0;
    if (n && n < MOST_ASKED && !counts->doomed)
        counts->stacks[n] = hash_stack();
    const bool doomed = n && n == counts->doomed;
    errno = doomed ? ENOMEM : errno;
    return doomed;
}

static void *counted(void *block)
{
    if (counts && block)
        counts->unfreed++;
    return block;
}

void *malloc(size_t size)
{
    return is_doomed() ? NULL : counted(real_malloc(size));
}

void *calloc(size_t nmemb, size_t size)
{
    return is_doomed() ? NULL : counted(real_calloc(nmemb, size));
}

void *realloc(void *ptr, size_t size)
{
    if (!ptr)
        return malloc(size);
    return is_doomed() ? NULL : real_realloc(ptr, size);
}

void free(void *ptr)
{
    if (counts && ptr)
        counts->unfreed--;
    real_free(ptr);
}

static void read_back(int fd, char *text)
{
    const ssize_t length = pread(fd, text, MOST_OUTPUT - 1, 0);
    text[length > 0 ? length : 0] = '\0';
    close(fd);
}

/* False in the child, which goes on to main. */
static bool try_run(ledger *shared, long doomed, outcome *o)
{
    const int output = memfd_create("output", 0);
    const int errors = memfd_create("errors", 0);
    shared->asked = shared->unfreed = 0;
    shared->doomed = doomed;
    const pid_t child = fork();
    if (child == 0) {
        dup2(output, STDOUT_FILENO);
        dup2(errors, STDERR_FILENO);
        alarm(PATIENCE);
        counts = shared;
        return false;
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0)
        _exit(EXIT_FAILURE);
    o->status = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
    o->asked = shared->asked;
    o->unfreed = shared->unfreed;
    read_back(output, o->output);
    read_back(errors, o->errors);
    return true;
}

static const char *breach(const outcome *sound, const outcome *o)
{
    if (o->status < 0)
        return "a crash or a hang";
    if (o->unfreed > sound->unfreed)
        return "a leak";
    if (o->status == EXIT_UNFINISHED && strstr(o->errors, "memory"))
        return strstr(o->output, "\nend trunkline") ? "a stream that looks whole" : NULL;
    return o->status != sound->status         ? "the wrong status or message"
           : strcmp(o->output, sound->output) ? "a different output"
                                              : NULL;
}

static void *map(size_t size, int sharing)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_ANONYMOUS | sharing, -1, 0);
    if (memory == MAP_FAILED)
        _exit(EXIT_FAILURE);
    return memory;
}

/* FAIL_ONLY=N runs just that one, for a debugger. */
__attribute__((constructor)) static void fail_each(void)
{
    ledger *shared = map(sizeof *shared, MAP_SHARED);
    const char *only = getenv("FAIL_ONLY");
    if (only) {
        shared->doomed = strtol(only, NULL, 10);
        counts = shared;
        return;
    }
    outcome sound = {.output = map(MOST_OUTPUT, MAP_SHARED),
                     .errors = map(MOST_OUTPUT, MAP_SHARED)};
    outcome o = {.output = map(MOST_OUTPUT, MAP_SHARED), .errors = map(MOST_OUTPUT, MAP_SHARED)};
    hash_stack(); /* its first call allocates */
    if (!try_run(shared, 0, &sound))
        return;
    long breaches = 0;
    for (long n = 1; n <= sound.asked; n++) {
        if (!getenv("FAIL_EVERY") && !is_new(shared, n))
            continue;
        if (!try_run(shared, n, &o))
            return;
        if (breach(&sound, &o) && breaches++ < MOST_SHOWN)
            dprintf(STDOUT_FILENO, "allocation %ld: %s, with status %d: %.200s\n", n,
                    breach(&sound, &o), o.status, o.errors);
    }
    dprintf(STDOUT_FILENO, "status %d, %ld allocations, %ld unfreed, %ld breaches\n", sound.status,
            sound.asked, sound.unfreed, breaches);
    _exit(breaches ? EXIT_FAILURE : sound.status);
}
