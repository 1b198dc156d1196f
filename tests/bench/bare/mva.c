/* The baseline for the `mva` workloads: the textbook recursion, keeping the lengths at the
 * populations that are still needed. Usage: bare-mva CHAINS QUEUES POPULATION TIME..., the times by
 * chain and queue. */
#include <stdio.h>
#include <stdlib.h>

enum { MOST_CHAINS = 8, MOST_QUEUES = 64, FIRST_TIME = 4 };

int main(int argc, char **argv)
{
    const long chains = argc > FIRST_TIME ? strtol(argv[1], NULL, 10) : 0;
    const long queues = argc > FIRST_TIME ? strtol(argv[2], NULL, 10) : 0;
    if (chains < 1 || chains > MOST_CHAINS || queues < 1 || queues > MOST_QUEUES ||
        argc != FIRST_TIME + chains * queues)
        return 2;
    const long population = strtol(argv[3], NULL, 10);
    double demand[MOST_CHAINS][MOST_QUEUES] = {{0}};
    double throughput[MOST_CHAINS] = {0};
    long stride[MOST_CHAINS + 1] = {1};
    long jobs[MOST_CHAINS + 1] = {0};
    for (long c = 0; c < chains; c++) {
        stride[c + 1] = stride[c] * (population + 1);
        for (long k = 0; k < queues; k++)
            demand[c][k] = strtod(argv[FIRST_TIME + c * queues + k], NULL);
    }
    const long slots = stride[chains - 1] + 1;
    double *lengths = calloc((size_t)(slots * queues), sizeof *lengths);
    for (long point = 1; lengths && point < stride[chains]; point++) {
        double *now = lengths + point % slots * queues;
        for (long k = 0; k < queues; k++)
            now[k] = 0;
        for (long c = 0; jobs[c]++ == population; c++)
            jobs[c] = 0;
        for (long c = 0; c < chains; c++) {
            if (!jobs[c])
                continue;
            const double *before = lengths + (point - stride[c]) % slots * queues;
            double time[MOST_QUEUES];
            double cycle = 0;
            for (long k = 0; k < queues; k++)
                cycle += time[k] = demand[c][k] * (1 + before[k]);
            throughput[c] = (double)jobs[c] / cycle;
            for (long k = 0; k < queues; k++)
                now[k] += throughput[c] * time[k];
        }
    }
    printf("throughput %.12f\n", throughput[0]);
    free(lengths);
    return 0;
}
