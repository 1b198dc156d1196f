/* Values over time: a `series` record. */
#ifndef TRUNKLINE_HISTORY_H
#define TRUNKLINE_HISTORY_H

#include <trunkline/model.h>

typedef struct net_series {
    const net_record *record;
    const char *metric;
    double *times, *values; /* a gap is NaN */
    size_t count;
} net_series;

net_status net_series_read(net_series *series, const net_record *record, net_arena *arena,
                           net_diag *diag);

#endif
