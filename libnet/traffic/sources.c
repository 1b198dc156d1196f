#include "sources.h"

static bool scales(const net_event *event, net_id demand)
{
    return !isnan(event->scale) && (event->demand == NET_NONE || event->demand == demand);
}

static double surge_at(const net_network *n, net_id demand, double time)
{
    double factor = 1;
    for (const net_event *e = n->events; e < n->events + n->event_count; e++)
        factor *= scales(e, demand) && e->at <= time && time < e->until ? e->scale : 1;
    return factor;
}

static double greatest_surge(const net_network *n, net_id demand)
{
    double most = 1;
    for (const net_event *e = n->events; e < n->events + n->event_count; e++)
        if (scales(e, demand))
            most = fmax(most, fmax(surge_at(n, demand, e->at), surge_at(n, demand, e->until)));
    return most;
}

double neti_most_mean_arrivals(const net_network *network, net_id demand)
{
    return network->demands[demand].arrivals * greatest_surge(network, demand);
}

double neti_peak_arrivals(const net_network *network, net_id demand)
{
    const net_demand *d = &network->demands[demand];
    return (d->source ? d->source->highest / network->classes[d->class_id].size.mean
                      : d->arrivals) *
           greatest_surge(network, demand);
}

static double first_after(double now, double from, double until)
{
    return from > now ? from : until > now ? until : HUGE_VAL;
}

static void set_factor(neti_modulator *m, const net_network *n, net_id demand, double now)
{
    const net_source *s = n->demands[demand].source;
    m->factor = s && (now < s->start || now >= s->stop) ? 0 : surge_at(n, demand, now);
    m->next_factor = s ? first_after(now, s->start, s->stop) : HUGE_VAL;
    for (const net_event *e = n->events; e < n->events + n->event_count; e++)
        if (scales(e, demand))
            m->next_factor = fmin(m->next_factor, first_after(now, e->at, e->until));
}

static double rate_up(const net_source *s, uint32_t state)
{
    return state + 1 < s->states ? 1 / s->off : 0;
}

static double rate_down(const net_source *s, uint32_t state)
{
    return state ? 1 / s->on : 0;
}

static void await_state(neti_modulator *m, const net_source *s, double now)
{
    m->next_state = s && s->states > 1 && now < s->stop
                        ? now + net_random_exponential(&m->random) /
                                    (rate_up(s, m->state) + rate_down(s, m->state))
                        : HUGE_VAL;
}

static void set_rate(neti_modulator *m, const net_demand *d)
{
    m->rate = m->factor * (d->source ? net_source_rate(d->source, m->state) : d->rate);
    m->next = fmin(m->next_state, m->next_factor);
}

void neti_modulator_start(neti_modulator *m, const net_network *network, net_id demand,
                          const neti_run *run)
{
    const net_demand *d = &network->demands[demand];
    *m = (neti_modulator){.peak = (d->source ? d->source->highest : d->rate) *
                                  greatest_surge(network, demand)};
    if (d->source && d->source->states > 1) {
        m->random = net_random_stream(net_hash(d->name, run->seed), run->number, "bursts");
        double left = net_random_uniform(&m->random);
        while (m->state + 1 < d->source->states &&
               (left -= net_source_probability(d->source, m->state)) > 0)
            m->state++;
    }
    await_state(m, d->source, 0);
    set_factor(m, network, demand, 0);
    set_rate(m, d);
}

void neti_modulator_step(neti_modulator *m, const net_network *network, net_id demand)
{
    const net_demand *d = &network->demands[demand];
    if (m->next_factor <= m->next_state) {
        set_factor(m, network, demand, m->next);
    } else {
        const double up = rate_up(d->source, m->state);
        const bool rises =
            net_random_uniform(&m->random) * (up + rate_down(d->source, m->state)) < up;
        m->state = rises ? m->state + 1 : m->state - 1;
        await_state(m, d->source, m->next);
    }
    set_rate(m, d);
}

bool neti_keeps_arrival(neti_modulator *m, const net_network *network, net_id demand, double now,
                        net_random *random)
{
    while (m->next <= now)
        neti_modulator_step(m, network, demand);
    return m->rate >= m->peak || (m->rate > 0 && net_random_uniform(random) * m->peak < m->rate);
}

/* One over the spectral gap of the birth and death process. */
double neti_longest_burst(const net_network *network)
{
    double longest = 0;
    for (net_id i = 0; i < network->demand_count; i++) {
        const net_source *s = network->demands[i].source;
        if (s && s->states > 1)
            longest = fmax(longest, 1 / (1 / s->on + 1 / s->off -
                                         2 * cos(M_PI / s->states) / sqrt(s->on * s->off)));
    }
    return longest;
}
