/* Howard's policy iteration. States are in order of the new messages held, so that those which a
 * fixed limit can reach come first. */
#include "tandem.h"

#include <string.h>

#include "climb.h"
#include "libnet/base/markov.h"

enum { MOST_ROUNDS = 200 };

typedef struct state {
    uint32_t external, transit, next;
    bool admits;
} state;

typedef enum measure { GAIN, EXTERNAL, TRANSIT, EXTERNAL_HELD, TRANSIT_HELD } measure;

typedef struct solver {
    neti_climb climb;
    const neti_tandem *t;
    state *states;
    size_t count; /* that the policy can reach */
    double *rewards, *values, *scratch;
    neti_markov chain;
} solver;

static size_t index_of(const neti_tandem *t, size_t external, size_t transit, size_t next)
{
    const size_t before = external * (2 * t->buffers + 3 - external) / 2;
    return (before + transit) * (t->next_buffers + 1) + next;
}

double neti_tandem_states(const neti_tandem *tandem)
{
    const double buffers = (double)tandem->buffers;
    return (buffers + 1) * (buffers + 2) / 2 * ((double)tandem->next_buffers + 1);
}

static bool has_room(const neti_tandem *t, const state *s)
{
    return s->external + s->transit < t->buffers;
}

/* Equations 7.4 and 7.19. */
static void add_moves(neti_markov *chain, const neti_tandem *t, const state *s)
{
    const bool sends = !t->next_buffers || s->next < t->next_buffers;
    const size_t next = s->next + (t->next_buffers > 0);
    double transit_part = s->transit > 0;
    if (!t->priority && s->transit)
        transit_part = (double)s->transit / (s->transit + s->external);
    if (s->admits)
        neti_markov_move(chain, index_of(t, s->external + 1, s->transit, s->next), t->external);
    if (has_room(t, s))
        neti_markov_move(chain, index_of(t, s->external, s->transit + 1, s->next), t->transit);
    if (sends && s->external)
        neti_markov_move(chain, index_of(t, s->external - 1, s->transit, next),
                         t->service * (1 - transit_part));
    if (sends && s->transit)
        neti_markov_move(chain, index_of(t, s->external, s->transit - 1, next),
                         t->service * transit_part);
    if (s->next)
        neti_markov_move(chain, index_of(t, s->external, s->transit, s->next - 1), t->next_service);
    neti_markov_next_state(chain);
}

static double reward_of(const neti_tandem *t, const state *s, measure m)
{
    const double external = s->admits ? t->external : 0;
    const double transit = has_room(t, s) ? t->transit : 0;
    /* Equation 7.7. */
    const double gain =
        transit + (1 - t->costs.admitting) * external -
        t->costs.refusing * (t->transit - transit) * s->external / (double)t->buffers;
    return (const double[]){gain, external, transit, s->external, s->transit}[m];
}

static net_status average(const solver *s, measure m, double *mean)
{
    for (size_t i = 0; i < s->count; i++)
        s->rewards[i] = reward_of(s->t, &s->states[i], m);
    memset(s->scratch, 0, s->count * sizeof *s->scratch);
    return neti_markov_solve(&s->chain, s->rewards, m == GAIN ? s->values : s->scratch, mean);
}

static net_status evaluate(solver *s, double *gain)
{
    neti_markov_free(&s->chain);
    for (size_t i = 0; i < s->count; i++)
        add_moves(&s->chain, s->t, &s->states[i]);
    return average(s, GAIN, gain);
}

static net_status describe(solver *s, neti_policy *policy)
{
    double *const means[] = {&policy->gain, &policy->external, &policy->transit,
                             &policy->external_held, &policy->transit_held};
    net_status status = evaluate(s, &policy->gain);
    for (measure m = EXTERNAL; status == NET_OK && m <= TRANSIT_HELD; m++) {
        status = average(s, m, means[m]);
        *means[m] = *means[m] < 1e-9 * (m <= TRANSIT ? s->t->service : 1) ? 0 : *means[m];
    }
    return status;
}

static void fix_limit(solver *s, size_t limit)
{
    s->count = index_of(s->t, limit + 1, 0, 0);
    for (state *at = s->states; at < s->states + (size_t)neti_tandem_states(s->t); at++)
        at->admits = has_room(s->t, at) && at->external < limit;
}

static net_status score_limit(neti_climb *climb, neti_trial *trial)
{
    fix_limit((solver *)climb, trial->setting);
    return evaluate((solver *)climb, &trial->score);
}

/* A choice changes only for a gain beyond the solver's error, so that the rounds end. */
static bool improve(const solver *s)
{
    bool changed = false;
    for (size_t i = 0; i < s->count; i++) {
        state *at = &s->states[i];
        if (!has_room(s->t, at))
            continue;
        const double worth = 1 - s->t->costs.admitting - s->values[i] +
                             s->values[index_of(s->t, at->external + 1, at->transit, at->next)];
        if (at->admits ? worth < -1e-7 : worth > 1e-7) {
            at->admits = !at->admits;
            changed = true;
        }
    }
    return changed;
}

static void find_thresholds(const solver *s, neti_policies *p)
{
    const neti_tandem *t = s->t;
    for (size_t transit = 0; transit < t->buffers; transit++)
        for (size_t next = 0; next <= t->next_buffers; next++) {
            size_t limit = 0;
            while (s->states[index_of(t, limit, transit, next)].admits)
                limit++;
            p->thresholds[transit * (t->next_buffers + 1) + next] = limit;
            while (++limit + transit < t->buffers)
                p->irregular |= s->states[index_of(t, limit, transit, next)].admits;
        }
}

static net_status find_policies(solver *s, neti_policies *p)
{
    neti_trial best = {0};
    net_status status = neti_climb_run(&s->climb, &best);
    neti_policy *const fixed[] = {&p->fixed, &p->open};
    p->fixed.limit = best.setting;
    p->open.limit = s->t->buffers;
    for (size_t i = 0; status == NET_OK && i < NET_COUNT(fixed); i++) {
        fix_limit(s, fixed[i]->limit);
        status = describe(s, fixed[i]);
    }
    int rounds = 0;
    while (status == NET_OK && improve(s))
        status = ++rounds < MOST_ROUNDS ? evaluate(s, &p->optimal.gain) : NET_UNFINISHED;
    find_thresholds(s, p);
    return status == NET_OK ? describe(s, &p->optimal) : status;
}

net_status neti_tandem_solve(const neti_tandem *tandem, neti_policies *policies, net_arena *arena)
{
    net_arena own = {0};
    const size_t count = (size_t)neti_tandem_states(tandem);
    solver s = {.climb = {score_limit, 0, tandem->buffers, 1e-9},
                .t = tandem,
                .states = NET_NEW(&own, state, count),
                .rewards = NET_NEW(&own, double, count),
                .values = NET_NEW(&own, double, count),
                .scratch = NET_NEW(&own, double, count)};
    *policies = (neti_policies){
        .thresholds = NET_NEW(arena, size_t, tandem->buffers * (tandem->next_buffers + 1))};
    net_status status = own.failed || arena->failed ? NET_NO_MEMORY : NET_OK;
    for (uint32_t external = 0; status == NET_OK && external <= tandem->buffers; external++)
        for (uint32_t transit = 0; external + transit <= tandem->buffers; transit++)
            for (uint32_t next = 0; next <= tandem->next_buffers; next++)
                s.states[index_of(tandem, external, transit, next)] =
                    (state){external, transit, next, false};
    if (status == NET_OK)
        status = find_policies(&s, policies);
    neti_markov_free(&s.chain);
    net_arena_free(&own);
    return status;
}
