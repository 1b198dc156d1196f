/* The moments of the distributions, and the draws that are not inline. */
#include <trunkline/random.h>

/* Each stage adds its cumulants m, m^2 and 2 m^3. */
static double branching_moment(const net_dist *dist, int order)
{
    double k[3] = {0};
    double sum = 0;
    for (uint32_t i = 0; i < dist->alias.count; i++) {
        k[0] += dist->values[i];
        k[1] += pow(dist->values[i], 2);
        k[2] += 2 * pow(dist->values[i], 3);
        const double moments[] = {k[0], k[1] + k[0] * k[0], k[2] + 3 * k[1] * k[0] + pow(k[0], 3)};
        sum += dist->probabilities[i] * moments[order - 1];
    }
    return sum;
}

/* E[X^order] of the part above `low`. */
static double excess_moment(const net_dist *dist, int order)
{
    const double p = dist->parameter;
    double moment = pow(dist->mean - dist->low, order);
    if (order == 0 || moment == 0)
        return moment;
    if (dist->shape == NET_LOGNORMAL)
        return moment * exp(p * p * order * (order - 1) / 2);
    if (dist->shape == NET_PARETO)
        return p > order ? moment * pow((p - 1) / p, order) * p / (p - order) : HUGE_VAL;
    if (dist->shape == NET_BRANCHING)
        return branching_moment(dist, order);
    if (dist->shape == NET_MIXTURE) {
        moment = 0;
        for (uint32_t i = 0; i < dist->alias.count; i++)
            moment += dist->probabilities[i] > 0
                          ? dist->probabilities[i] * net_dist_moment(&dist->parts[i], order)
                          : 0;
        return moment;
    }
    const double stages = dist->shape == NET_ERLANG ? p : 1;
    for (int i = 0; i < order; i++)
        moment *= (stages + i) / stages;
    if (dist->shape == NET_HYPEREXPONENTIAL)
        moment *= (pow(p, 1 - order) + pow(1 - p, 1 - order)) / pow(2, order);
    return moment;
}

double net_dist_moment(const net_dist *dist, int order)
{
    double sum = 0;
    switch (dist->shape) {
    case NET_CONSTANT:
        return pow(dist->mean, order);
    case NET_UNIFORM:
        /* (b^(n+1) - a^(n+1)) / (b - a), expanded so that nothing cancels. */
        for (int i = 0; i <= order; i++)
            sum += pow(dist->low, i) * pow(dist->high, order - i);
        return sum / (order + 1);
    case NET_DISCRETE:
        for (uint32_t i = 0; i < dist->alias.count; i++)
            sum += dist->probabilities[i] * pow(dist->values[i], order);
        return sum;
    default:
        /* The binomial expansion of (low + X)^order. */
        for (int i = dist->low > 0 ? 0 : order; i <= order; i++)
            sum += (i == 0 || i == order ? 1 : order) * pow(dist->low, order - i) *
                   excess_moment(dist, i);
        return sum;
    }
}

double net_dist_variance(const net_dist *dist)
{
    return fmax(0, net_dist_moment(dist, 2) - dist->mean * dist->mean);
}

double net_dist_draw_excess(const net_dist *dist, net_random *random)
{
    const double mean = dist->mean - dist->low;
    const double p = dist->parameter;
    double sum = 0;
    switch (dist->shape) {
    case NET_HYPEREXPONENTIAL:
        sum = mean / (2 * (net_random_uniform(random) < p ? p : 1 - p));
        return sum * net_random_exponential(random);
    case NET_LOGNORMAL: /* by Box and Muller's transformation */
        sum = sqrt(2 * net_random_exponential(random));
        return mean * exp(p * sum * cos(2 * M_PI * net_random_uniform(random)) - p * p / 2);
    case NET_PARETO:
        return mean * (p - 1) / p * exp(net_random_exponential(random) / p);
    case NET_MIXTURE:
        return net_dist_draw(&dist->parts[net_alias_draw(&dist->alias, random)], random);
    case NET_BRANCHING:
        for (net_id stage = net_alias_draw(&dist->alias, random) + 1; stage-- > 0;)
            sum += dist->values[stage] * net_random_exponential(random);
        return sum;
    default:
        for (int stage = 0; stage < (int)p; stage++)
            sum += net_random_exponential(random);
        return mean * sum / p;
    }
}
