/* How the library reports: a status for the caller and messages for the user. */
#ifndef TRUNKLINE_DIAG_H
#define TRUNKLINE_DIAG_H

#include <trunkline/memory.h>

#define NET_VERSION "0.1.0"

typedef enum net_status {
    NET_OK,
    NET_INVALID,    /* bad input; the messages say where */
    NET_UNFINISHED, /* no convergence, a limit or a failed write; the messages say which */
    NET_NO_MEMORY   /* comes without a message */
} net_status;

/* Where something was written. `file` is NULL if nowhere, `line` 0 for a file as a whole. */
typedef struct net_origin {
    const char *file;
    size_t line;
} net_origin;

#define NET_NOWHERE ((net_origin){NULL, 0})

typedef enum net_severity { NET_NOTE, NET_WARNING, NET_ERROR } net_severity;

typedef struct net_message {
    net_severity severity;
    net_origin origin;
    const char *text;
} net_message;

/* Collects messages, so that one run can list every problem. One thread uses it at a time. A
 * message that is lost for lack of memory marks the arena as failed. */
typedef struct net_diag {
    NET_LIST(net_message) messages;
    net_arena arena;
    size_t errors;      /* all that were raised, kept or not */
    size_t error_limit; /* how many to keep; 0 keeps all */
    /* Optional. Told of long work; `done` reaches `total` at its end. */
    void (*progress)(const char *what, size_t done, size_t total);
} net_diag;

void net_diag_add(net_diag *diag, net_severity severity, net_origin origin, const char *format,
                  va_list arguments) NET_PRINTF(4, 0);
void net_note(net_diag *diag, net_origin origin, const char *format, ...) NET_PRINTF(3, 4);
void net_warn(net_diag *diag, net_origin origin, const char *format, ...) NET_PRINTF(3, 4);
/* Returns NET_INVALID. */
net_status net_error(net_diag *diag, net_origin origin, const char *format, ...) NET_PRINTF(3, 4);
/* Returns NET_UNFINISHED. */
net_status net_give_up(net_diag *diag, const char *format, ...) NET_PRINTF(2, 3);

static inline void net_progress(const net_diag *diag, const char *what, size_t done, size_t total)
{
    if (diag->progress)
        diag->progress(what, done, total);
}

/* Forgets the messages and releases their memory; the settings stay. */
void net_diag_clear(net_diag *diag);

/* The graver of two statuses. */
static inline net_status net_worse(net_status a, net_status b)
{
    return a > b ? a : b;
}

/* "s" unless the count is one. */
static inline const char *net_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

#endif
