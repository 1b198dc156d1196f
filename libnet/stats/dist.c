/* Distributions: their spelling and their moments. */
#include <trunkline/random.h>
#include <trunkline/schema.h>

#include <string.h>
#include <trunkline/names.h>

enum { MOST_STAGES = 1000 };

typedef struct reader {
    double offset;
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
        values[i] += r->offset;
        dist->mean += weights[i] * values[i];
        dist->low = fmin(dist->low, values[i]);
        dist->high = fmax(dist->high, values[i]);
    }
    dist->values = values;
    dist->probabilities = weights;
    return net_alias_build(&dist->alias, weights, count, r->arena);
}

static bool read_phases(reader *r, net_dist *dist)
{
    dist->high = INFINITY;
    if (dist->shape == NET_ERLANG)
        return next_argument(r, ',', NET_PLAIN, &dist->parameter) &&
               next_argument(r, ',', r->dimension, &dist->mean) &&
               ((!net_range_violation(NET_COUNTING, dist->parameter) &&
                 dist->parameter <= MOST_STAGES) ||
                refuse(r, "write erlang(stages,mean), with from 1 to 1000 stages"));
    double cv = 0;
    if (!next_argument(r, ',', r->dimension, &dist->mean) || !next_argument(r, ',', NET_RATIO, &cv))
        return false;
    dist->parameter = (1 + sqrt((cv * cv - 1) / (cv * cv + 1))) / 2;
    return (cv >= 1 && cv <= 1000) ||
           refuse(r, "write hyperexp(mean,cv), with a cv from 1 to 1000");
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
    case NET_ERLANG:
    case NET_HYPEREXPONENTIAL:
        return read_phases(r, dist);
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
    reader r = {0, net_arena_copy(arena, text + strspn(text, " ")), dimension, scope, arena, why};
    if (!r.rest)
        return false;
    char *open = strchr(r.rest, '(');
    if (open) {
        *open = '\0';
        const net_id shape =
            net_choice_find("constant|exp|uniform|discrete|erlang|hyperexp", r.rest);
        *open = '(';
        if (shape != NET_NONE) {
            char *close = closing_bracket(open);
            if (!*close)
                return refuse(&r, "a closing bracket is missing");
            char *after = close + 1 + strspn(close + 1, " ");
            if (*after && *after != '+')
                return refuse(
                    &r, "only +offset may follow a distribution; put other arithmetic inside it");
            r.rest = after + 1;
            if (*after && !next_argument(&r, '\0', dimension, &r.offset))
                return false;
            *close = '\0';
            dist->shape = (net_shape)shape;
            r.rest = open + 1;
        }
    }
    if (!read_arguments(&r, dist))
        return false;
    if (dist->shape != NET_DISCRETE) {
        dist->low += r.offset;
        dist->mean += r.offset;
        dist->high += r.offset;
    }
    if ((dist->shape == NET_ERLANG && dist->parameter == 1) ||
        (dist->shape == NET_HYPEREXPONENTIAL && dist->parameter == 0.5))
        dist->shape = NET_EXPONENTIAL;
    return !r.rest || refuse(&r, "there are too many arguments");
}

/* E[X^order] of the part above `low`. */
static double phase_moment(const net_dist *dist, int order)
{
    const double stages = dist->shape == NET_ERLANG ? dist->parameter : 1;
    double moment = pow(dist->mean - dist->low, order);
    for (int i = 0; i < order; i++)
        moment *= (stages + i) / stages;
    if (dist->shape == NET_HYPEREXPONENTIAL)
        moment *=
            (pow(dist->parameter, 1 - order) + pow(1 - dist->parameter, 1 - order)) / pow(2, order);
    return moment;
}

double net_dist_draw_phases(const net_dist *dist, net_random *random)
{
    const double mean = dist->mean - dist->low;
    if (dist->shape == NET_HYPEREXPONENTIAL) {
        const double chance =
            net_random_uniform(random) < dist->parameter ? dist->parameter : 1 - dist->parameter;
        return dist->low + mean / (2 * chance) * net_random_exponential(random);
    }
    double sum = 0;
    for (int stage = 0; stage < (int)dist->parameter; stage++)
        sum += net_random_exponential(random);
    return dist->low + mean * sum / dist->parameter;
}

void net_dist_write(net_text *out, const net_dist *dist, double factor, double offset)
{
    const net_digits low = net_format_exact(factor * dist->low + offset);
    const net_digits above = net_format_exact(factor * (dist->mean - dist->low));
    const double skew = 2 * dist->parameter - 1;
    switch (dist->shape) {
    case NET_CONSTANT:
        net_text_add(out, low.text);
        return;
    case NET_UNIFORM:
        net_text_printf(out, "uniform(%s,%s)", low.text,
                        net_format_exact(factor * dist->high + offset).text);
        return;
    case NET_DISCRETE:
        for (uint32_t i = 0; i < dist->alias.count; i++)
            net_text_printf(out, "%s%s:%s", i ? "," : "discrete(",
                            net_format_exact(factor * dist->values[i] + offset).text,
                            net_format_exact(dist->probabilities[i]).text);
        net_text_char(out, ')');
        return;
    case NET_EXPONENTIAL:
        net_text_printf(out, "exp(%s)", above.text);
        break;
    case NET_ERLANG:
        net_text_printf(out, "erlang(%s,%s)", net_format_exact(dist->parameter).text, above.text);
        break;
    case NET_HYPEREXPONENTIAL:
        net_text_printf(out, "hyperexp(%s,%s)", above.text,
                        net_format_result(sqrt((1 + skew * skew) / (1 - skew * skew))).text);
        break;
    }
    if (strcmp(low.text, "0") != 0)
        net_text_printf(out, "+%s", low.text);
}

double net_dist_moment(const net_dist *dist, int order)
{
    double sum = 0;
    switch (dist->shape) {
    case NET_EXPONENTIAL:
    case NET_ERLANG:
    case NET_HYPEREXPONENTIAL:
        for (int i = 0; i <= order; i++) /* the binomial expansion of (low + X)^order */
            sum += (i == 0 || i == order ? 1 : order) * pow(dist->low, order - i) *
                   phase_moment(dist, i);
        return sum;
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
