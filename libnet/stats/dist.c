/* Distributions: their spelling and their moments. */
#include <trunkline/random.h>

#include <string.h>
#include <trunkline/names.h>

typedef struct reader {
    char *rest; /* the arguments not yet read, or NULL */
    net_dimension dimension;
    net_scope *scope;
    net_arena *arena;
    net_text *why;
} reader;

static bool refuse(reader *r, const char *cause)
{
    net_text_add(r->why, cause);
    return false;
}

/* Cuts off and evaluates the text up to the next `separator` outside brackets. */
static bool next_argument(reader *r, char separator, net_dimension dimension, double *value)
{
    char *text = r->rest;
    if (!text)
        return refuse(r, "an argument is missing");
    char *end = text;
    for (int depth = 0; *end && (depth || *end != separator); end++)
        depth += (*end == '(') - (*end == ')');
    r->rest = *end ? end + 1 : NULL;
    *end = '\0';
    net_quantity quantity;
    if (!net_evaluate(text, dimension, r->scope, &quantity, r->why))
        return false;
    *value = quantity.value;
    return (*value >= 0 && isfinite(*value)) || refuse(r, "it must be finite and not negative");
}

static bool read_discrete(reader *r, net_dist *dist)
{
    size_t most = 0;
    for (const char *at = r->rest; *at; at++)
        most += *at == ':';
    double *values = NET_NEW(r->arena, double, most + 1);
    double *weights = NET_NEW(r->arena, double, most + 1);
    if (!values || !weights)
        return false;
    if (!most)
        return refuse(r, "write discrete(value:weight,value:weight,...)");
    uint32_t count = 0;
    double total = 0;
    for (; r->rest; count++) {
        if (!next_argument(r, ':', r->dimension, &values[count]) ||
            !next_argument(r, ',', NET_RATIO, &weights[count]))
            return false;
        total += weights[count];
    }
    if (total == 0 || isinf(total))
        return refuse(r, "the weights must have a positive, finite sum");
    dist->low = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        weights[i] /= total;
        dist->mean += weights[i] * values[i];
        dist->low = fmin(dist->low, values[i]);
        dist->high = fmax(dist->high, values[i]);
    }
    dist->values = values;
    dist->probabilities = weights;
    return net_alias_build(&dist->alias, weights, count, r->arena);
}

static bool read_arguments(reader *r, net_dist *dist)
{
    switch (dist->shape) {
    case NET_CONSTANT:
        if (!next_argument(r, '\0', r->dimension, &dist->mean))
            return false;
        dist->low = dist->high = dist->mean;
        return true;
    case NET_EXPONENTIAL:
        dist->high = INFINITY;
        return next_argument(r, ',', r->dimension, &dist->mean);
    case NET_UNIFORM:
        if (!next_argument(r, ',', r->dimension, &dist->low) ||
            !next_argument(r, ',', r->dimension, &dist->high))
            return false;
        dist->mean = (dist->low + dist->high) / 2;
        if (dist->low == dist->high)
            dist->shape = NET_CONSTANT;
        return dist->low <= dist->high || refuse(r, "the lower bound must come first");
    case NET_DISCRETE:
        break;
    }
    return read_discrete(r, dist);
}

/* The bracket that closes the one at `open`, or the end of the text. */
static char *closing_bracket(char *open)
{
    for (int depth = 0; *open; open++) {
        depth += (*open == '(') - (*open == ')');
        if (depth == 0)
            break;
    }
    return open;
}

bool net_dist_parse(const char *text, net_dimension dimension, net_scope *scope, net_arena *arena,
                    net_dist *dist, net_text *why)
{
    *dist = (net_dist){.shape = NET_CONSTANT};
    reader r = {net_arena_copy(arena, text + strspn(text, " ")), dimension, scope, arena, why};
    if (!r.rest)
        return false;
    char *open = strchr(r.rest, '(');
    if (open) {
        *open = '\0';
        const net_id shape = net_choice_find("constant|exp|uniform|discrete", r.rest);
        *open = '(';
        if (shape != NET_NONE) {
            char *close = closing_bracket(open);
            if (!*close)
                return refuse(&r, "a closing bracket is missing");
            if (close[1 + strspn(close + 1, " ")])
                return refuse(&r, "a distribution stands alone; put any arithmetic inside it");
            *close = '\0';
            dist->shape = (net_shape)shape;
            r.rest = open + 1;
        }
    }
    return read_arguments(&r, dist) && (!r.rest || refuse(&r, "there are too many arguments"));
}

double net_dist_moment(const net_dist *dist, int order)
{
    double sum = 0;
    switch (dist->shape) {
    case NET_EXPONENTIAL:
        return pow(dist->mean, order) * (order == 3 ? 6 : order);
    case NET_UNIFORM:
        /* (b^(n+1) - a^(n+1)) / (b - a), expanded so that nothing cancels. */
        for (int i = 0; i <= order; i++)
            sum += pow(dist->low, i) * pow(dist->high, order - i);
        return sum / (order + 1);
    case NET_DISCRETE:
        for (uint32_t i = 0; i < dist->alias.count; i++)
            sum += dist->probabilities[i] * pow(dist->values[i], order);
        return sum;
    case NET_CONSTANT:
        break;
    }
    return pow(dist->mean, order);
}

double net_dist_variance(const net_dist *dist)
{
    return fmax(0, net_dist_moment(dist, 2) - dist->mean * dist->mean);
}
