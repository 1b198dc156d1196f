/* What the bare simulation loops share: a binary heap of events, and random numbers. */
#ifndef BARE_LOOP_H
#define BARE_LOOP_H

#include <stdint.h>

enum { MOST_EVENTS = 1 << 16 };

typedef struct event {
    double time, born;
    int at, to;
} event;

static event heap[MOST_EVENTS];
static int heap_size;
static uint64_t state[4] = {1, 0x9E3779B97F4A7C15U, 0xBF58476D1CE4E5B9U, 0x94D049BB133111EBU};

/* xoshiro256+ */
static inline double uniform(void)
{
    const uint64_t result = state[0] + state[3];
    const uint64_t carry = state[1] << 17;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= carry;
    state[3] = state[3] << 45 | state[3] >> 19;
    return (double)(int64_t)(result >> 11) * 0x1p-53;
}

static inline void push(event e)
{
    int at = heap_size++;
    for (; at && e.time < heap[(at - 1) / 2].time; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = e;
}

static inline event pop(void)
{
    const event first = heap[0];
    const event last = heap[--heap_size];
    int at = 0;
    for (int child = 1; child < heap_size; child = 2 * at + 1) {
        if (child + 1 < heap_size && heap[child + 1].time < heap[child].time)
            child++;
        if (heap[child].time >= last.time)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = last;
    return first;
}

#endif
