/* The event list: a fixed set of timers, each set to its next event or to NETI_NEVER.
 *
 * A component that has many events pending keeps them in order itself and shows only the first
 * here, so the list stays short. The timers are the leaves of a tournament tree: setting one
 * replays its matches up to the root, with no branch to mispredict. Of timers due together the
 * one with the lowest number goes first. */
#ifndef LIBNET_EVENTS_H
#define LIBNET_EVENTS_H

#include <string.h>
#include <trunkline/memory.h>

/* Whole ticks, so that sums do not depend on their order and ties are true ties. */
typedef uint64_t neti_time;
#define NETI_NEVER ((neti_time)INT64_MAX)

typedef struct neti_event {
    neti_time time;
    size_t timer;
} neti_event;

typedef struct neti_events {
    neti_event *tree; /* the root at 1, the children of i at 2i and 2i + 1 */
    size_t leaves;
} neti_events;

static inline bool neti_events_init(neti_events *events, size_t timers, net_arena *arena)
{
    events->leaves = 1;
    while (events->leaves < timers)
        events->leaves *= 2;
    events->tree = NET_NEW(arena, neti_event, 2 * events->leaves);
    for (size_t i = 0; events->tree && i < 2 * events->leaves; i++)
        events->tree[i].time = NETI_NEVER;
    return events->tree != NULL;
}

static inline neti_event neti_events_first(const neti_events *events)
{
    return events->tree[1];
}

static inline void neti_events_set(const neti_events *events, size_t timer, neti_time time)
{
    neti_event *tree = events->tree;
    size_t at = events->leaves + timer;
    tree[at] = (neti_event){time, timer};
    for (; at > 1; at /= 2) {
        const neti_event rival = tree[at ^ 1];
        /* All ones if the rival wins; a rival on the left wins a tie. */
        const size_t beaten = (size_t)0 - (rival.time < time + (at & 1));
        time = rival.time < time ? rival.time : time;
        timer ^= (timer ^ rival.timer) & beaten;
        tree[at / 2] = (neti_event){time, timer};
    }
}

/* For engines that keep real time: doubles that are not negative have the order of their bits. */
static inline void neti_events_set_real(const neti_events *events, size_t timer, double time)
{
    neti_time bits = 0;
    memcpy(&bits, &time, sizeof bits);
    neti_events_set(events, timer, bits);
}

/* NaN for a timer that was never set. */
static inline double neti_event_real_time(neti_event event)
{
    double time = 0;
    memcpy(&time, &event.time, sizeof time);
    return time;
}

#endif
