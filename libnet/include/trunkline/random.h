/* Random numbers and the distributions that models may name. */
#ifndef TRUNKLINE_RANDOM_H
#define TRUNKLINE_RANDOM_H

#include <math.h>
#include <trunkline/number.h>

/* xoshiro256++ (Blackman and Vigna). */
typedef struct net_random {
    uint64_t state[4];
} net_random;

/* Streams that differ in seed, replication or purpose are independent. */
net_random net_random_stream(uint64_t seed, uint64_t replication, const char *purpose);

static inline uint64_t net_rotate(uint64_t bits, int by)
{
    return (bits << by) | (bits >> (64 - by));
}

static inline uint64_t net_random_bits(net_random *random)
{
    uint64_t *s = random->state;
    const uint64_t result = net_rotate(s[0] + s[3], 23) + s[0];
    const uint64_t carry = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= carry;
    s[3] = net_rotate(s[3], 45);
    return result;
}

/* Uniform on (0, 1), both ends excluded. */
static inline double net_random_uniform(net_random *random)
{
    return ((double)(int64_t)(net_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* Uniform on 0 .. count - 1. */
static inline uint32_t net_random_below(net_random *random, uint32_t count)
{
    return (uint32_t)(((net_random_bits(random) >> 32) * count) >> 32);
}

/* Exponential with mean 1. */
static inline double net_random_exponential(net_random *random)
{
    return -log(net_random_uniform(random));
}

/* Draws one of many outcomes by weight in constant time (Walker's alias method). */
typedef struct net_alias {
    struct net_alias_cell {
        uint32_t threshold; /* of 2^32: below it the cell's own outcome is drawn */
        net_id other;
    } * cells;
    uint32_t count;
} net_alias;

/* The weights are non-negative with a positive sum. False when memory runs out. */
bool net_alias_build(net_alias *alias, const double *weights, uint32_t count, net_arena *arena);

static inline net_id net_alias_draw(const net_alias *alias, net_random *random)
{
    const uint64_t bits = net_random_bits(random);
    const net_id cell = (net_id)(((bits >> 32) * alias->count) >> 32);
    const net_id other = alias->cells[cell].other;
    return (uint32_t)bits < alias->cells[cell].threshold ? cell : other;
}

typedef enum net_shape {
    NET_CONSTANT,
    NET_EXPONENTIAL,
    NET_UNIFORM,
    NET_DISCRETE,
    NET_ERLANG,
    NET_HYPEREXPONENTIAL,
    NET_LOGNORMAL,
    NET_PARETO,
    NET_BRANCHING,
    NET_MIXTURE
} net_shape;

/* A distribution of non-negative values. */
typedef struct net_dist {
    net_shape shape;
    double mean;
    double low, high; /* the range of its values */
    /* From NET_EXPONENTIAL on, but for NET_UNIFORM and NET_DISCRETE, `low` is an offset that is
     * added to the draw. Erlang has this many stages; the hyperexponential takes its first of two
     * phases, whose shares of the mean are equal, with this probability; it is the lognormal's
     * sigma and Pareto's shape. */
    double parameter;
    /* NET_DISCRETE has values, NET_BRANCHING the means of its stages, and NET_MIXTURE parts. The
     * alias draws a value, the last stage or a part, by these probabilities. */
    const double *values;
    const struct net_dist *parts;
    const double *probabilities;
    net_alias alias;
} net_dist;

/* In the order of net_shape, and then those that come to one of them. */
#define NET_DISTRIBUTIONS                                                                    \
    "constant|exp|uniform|discrete|erlang|hyperexp|lognormal|pareto|branching|mix|standard|" \
    "empirical"

/* Reads one of those, or a constant, with any `+offset`. On failure appends the cause to `why`,
 * unless it is that `arena` ran out of memory. */
bool net_dist_parse(const char *text, net_dimension dimension, net_scope *scope, net_arena *arena,
                    net_dist *dist, net_text *why);

static inline bool net_dist_is_memoryless(const net_dist *dist)
{
    return dist->shape == NET_EXPONENTIAL && dist->low == 0;
}

/* E[X^order], for order 1 to 3. It may be infinite. */
double net_dist_moment(const net_dist *dist, int order);
double net_dist_variance(const net_dist *dist);

/* Writes the distribution of factor x value + offset as a model would. */
void net_dist_write(net_text *out, const net_dist *dist, double factor, double offset);

/* A draw less `low`, for the shapes that net_dist_draw leaves to it. */
double net_dist_draw_excess(const net_dist *dist, net_random *random);

static inline double net_dist_draw(const net_dist *dist, net_random *random)
{
    switch (dist->shape) {
    case NET_EXPONENTIAL:
        return dist->low + (dist->mean - dist->low) * net_random_exponential(random);
    case NET_UNIFORM:
        return dist->low + (dist->high - dist->low) * net_random_uniform(random);
    case NET_DISCRETE:
        return dist->values[net_alias_draw(&dist->alias, random)];
    case NET_CONSTANT:
        return dist->mean;
    default:
        return dist->low + net_dist_draw_excess(dist, random);
    }
}

#endif
