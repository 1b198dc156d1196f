#include "climb.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PATIENCE = 2 }; /* steps without a gain */

typedef struct search {
    neti_climb *climb;
    NET_LIST(neti_trial) trials; /* in order of setting */
    size_t peak, best;           /* positions among them */
} search;

static net_status try_setting(search *s, size_t position, size_t setting)
{
    neti_trial trial = {setting, -HUGE_VAL};
    const net_status status = s->climb->score(s->climb, &trial);
    if (!NET_PUSH(s->trials, trial))
        return NET_NO_MEMORY;
    neti_trial *all = s->trials.items;
    memmove(all + position + 1, all + position, (s->trials.count - 1 - position) * sizeof *all);
    all[position] = trial;
    s->peak = s->best = 0;
    for (size_t i = 0; i < s->trials.count; i++)
        s->peak = all[i].score > all[s->peak].score ? i : s->peak;
    while (all[s->best].score < all[s->peak].score - s->climb->slack * fabs(all[s->peak].score))
        s->best++;
    return status;
}

/* The position after a gap that may hide a better setting, or 0. */
static size_t find_gap(const search *s)
{
    const size_t suspects[] = {s->best, s->best + 1, s->peak == s->best + 1 ? s->peak + 1 : 0};
    for (size_t i = 0; i < NET_COUNT(suspects); i++) {
        const size_t at = suspects[i];
        if (at && at < s->trials.count &&
            s->trials.items[at].setting > s->trials.items[at - 1].setting + 1)
            return at;
    }
    return 0;
}

net_status neti_climb_run(neti_climb *climb, neti_trial *best)
{
    search s = {.climb = climb};
    net_status status = try_setting(&s, 0, climb->lowest);
    for (size_t at = climb->lowest;
         status == NET_OK && at < climb->highest && s.trials.count - 1 - s.best < PATIENCE;) {
        at += at < 6 ? 1 : at / 2;
        at = at < climb->highest ? at : climb->highest;
        status = try_setting(&s, s.trials.count, at);
    }
    for (size_t at;
         status == NET_OK && !isinf(s.trials.items[s.best].score) && (at = find_gap(&s)) != 0;)
        status =
            try_setting(&s, at, (s.trials.items[at - 1].setting + s.trials.items[at].setting) / 2);
    if (status == NET_OK)
        *best = s.trials.items[s.best];
    free(s.trials.items);
    return status;
}
