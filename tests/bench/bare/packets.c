/* The baseline for the `packets` workload: the shortest plain program for that one model, with a
 * binary heap, one event a hop, and no statistics but two means. Usage: bare-packets SECONDS */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "loop.h"

enum { NODES = 50, LINKS = 2 * NODES, SOURCE = -1 };

static const double rate = 10.0 * NODES * (NODES - 1);
static const double service = 8000 / 10e6;
static const double propagation = 1e-3;

static int distance[NODES][NODES];
static unsigned char next_hop[NODES][NODES][16];
static unsigned char next_count[NODES][NODES];
static double free_at[NODES][NODES];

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
