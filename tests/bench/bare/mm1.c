/* The baseline for the `mm1` workload: arrivals and departures on a binary heap, and no statistics
 * but a mean. Usage: bare-mm1 SECONDS */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "loop.h"

enum { ARRIVAL, DEPARTURE, ROOM = 1 << 16 };

static double arrived_at[ROOM];

int main(int argc, char **argv)
{
    const double duration = argc > 1 ? strtod(argv[1], NULL) : 1e6;
    long arrived = 0;
    long left = 0;
    double response = 0;
    push((event){.at = ARRIVAL});
    for (event e = pop(); e.time < duration; e = pop()) {
        if (e.at == ARRIVAL) {
            arrived_at[arrived++ % ROOM] = e.time;
            push((event){.time = e.time - log(1 - uniform()) / 0.9, .at = ARRIVAL});
        } else {
            response += e.time - arrived_at[left++ % ROOM];
        }
        if (e.at == ARRIVAL ? arrived == left + 1 : arrived > left)
            push((event){.time = e.time - log(1 - uniform()), .at = DEPARTURE});
    }
    printf("customers %ld\nresponse %.6f\n", left, response / (double)left);
    return 0;
}
