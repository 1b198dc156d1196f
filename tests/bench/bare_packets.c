/* The baseline for the `packets` workload: the shortest plain program for that one model, with a
 * binary heap, one event a hop, and no statistics but two means. Usage: bare-packets SECONDS */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { NODES = 50, LINKS = 2 * NODES, MOST_EVENTS = 1 << 16, SOURCE = -1 };

static const double rate = 10.0 * NODES * (NODES - 1);
static const double service = 8000 / 10e6;
static const double propagation = 1e-3;

typedef struct event {
    double time, born;
    int at, to;
} event;

static event heap[MOST_EVENTS];
static int heap_size;
static int distance[NODES][NODES];
static unsigned char next_hop[NODES][NODES][16];
static unsigned char next_count[NODES][NODES];
static double free_at[NODES][NODES];
static uint64_t state[4] = {1, 0x9E3779B97F4A7C15U, 0xBF58476D1CE4E5B9U, 0x94D049BB133111EBU};

/* xoshiro256+ */
static double uniform(void)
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

static void push(event e)
{
    int at = heap_size++;
    for (; at && e.time < heap[(at - 1) / 2].time; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = e;
}

static event pop(void)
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

/* The same ring with chords as the workload script makes. */
static void build_links(void)
{
    for (int a = 0; a < NODES; a++)
        for (int b = 0; b < NODES; b++)
            distance[a][b] = a == b ? 0 : NODES;
    uint64_t x = 1;
    for (int links = 0; links < LINKS;) {
        int ends[2] = {links, (links + 1) % NODES};
        for (int i = 0; links >= NODES && i < 2; i++) {
            x = x * 48271 % 2147483647;
            ends[i] = (int)(x % NODES);
        }
        if (distance[ends[0]][ends[1]] > 1) {
            distance[ends[0]][ends[1]] = distance[ends[1]][ends[0]] = 1;
            links++;
        }
    }
}

static void build_routes(void)
{
    for (int via = 0; via < NODES; via++)
        for (int a = 0; a < NODES; a++)
            for (int b = 0; b < NODES; b++)
                if (distance[a][via] + distance[via][b] < distance[a][b])
                    distance[a][b] = distance[a][via] + distance[via][b];
    for (int via = 0; via < NODES; via++)
        for (int a = 0; a < NODES; a++)
            for (int b = 0; b < NODES; b++)
                if (distance[a][via] == 1 && distance[via][b] + 1 == distance[a][b])
                    next_hop[a][b][next_count[a][b]++] = (unsigned char)via;
}

int main(int argc, char **argv)
{
    const double duration = argc > 1 ? strtod(argv[1], NULL) : 400;
    double hops = 0;
    double delivered = 0;
    double delay = 0;
    build_links();
    build_routes();
    push((event){.at = SOURCE});
    for (event e = pop(); e.time < duration; e = pop()) {
        if (e.at == SOURCE) {
            push((event){.time = e.time - log(1 - uniform()) / rate, .at = SOURCE});
            e.born = e.time;
            e.at = (int)(uniform() * NODES);
            e.to = (e.at + 1 + (int)(uniform() * (NODES - 1))) % NODES;
        }
        if (e.at == e.to) {
            delivered++;
            delay += e.time - e.born;
            continue;
        }
        const int next = next_hop[e.at][e.to][(int)(uniform() * next_count[e.at][e.to])];
        double *busy = &free_at[e.at][next];
        *busy = (*busy > e.time ? *busy : e.time) + service;
        push((event){*busy + propagation, e.born, next, e.to});
        hops++;
    }
    printf("hops %.6f\ndelay %.9f\n", hops / delivered, delay / delivered);
    return 0;
}
