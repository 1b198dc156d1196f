/* Distributions as models spell them. */
#include <trunkline/random.h>
#include <trunkline/schema.h>

#include <string.h>
#include <trunkline/names.h>

enum { MOST_STAGES = 1000, DEEPEST_MIXTURE = 16 };
enum { STANDARD = NET_MIXTURE + 1, EMPIRICAL };

typedef struct reader {
    double offset;
    char *rest; /* the arguments not yet read, or NULL */
    net_dimension dimension;
    net_scope *scope;
    net_arena *arena;
    net_text *why;
    int depth;
} reader;

static bool read_distribution(reader r, net_dist *dist);

static bool refuse(reader *r, const char *cause)
{
    net_text_add(r->why, cause);
    return false;
}

/* Cuts off the text up to the next `separator` outside brackets. */
static char *cut_argument(char **rest, char separator)
{
    char *text = *rest;
    char *end = text;
    for (int depth = 0; *end && (depth || *end != separator); end++)
        depth += (*end == '(') - (*end == ')');
    *rest = *end ? end + 1 : NULL;
    *end = '\0';
    return text;
}

static bool next_argument(reader *r, char separator, net_dimension dimension, double *value)
{
    net_quantity quantity;
    if (!r->rest)
        return refuse(r, "an argument is missing");
    if (!net_evaluate(cut_argument(&r->rest, separator), dimension, r->scope, &quantity, r->why))
        return false;
    *value = quantity.value;
    return (*value >= 0 && isfinite(*value)) || refuse(r, "it must be finite and not negative");
}

static size_t count_of(const char *text, char c)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == c;
    return count;
}

/* Makes the weights the distribution's probabilities. */
static bool weigh(reader *r, net_dist *dist, double *weights, uint32_t count)
{
    double total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += weights[i];
    if (total == 0 || isinf(total))
        return refuse(r, "the weights must have a positive, finite sum");
    for (uint32_t i = 0; i < count; i++)
        weights[i] /= total;
    dist->probabilities = weights;
    return net_alias_build(&dist->alias, weights, count, r->arena);
}

/* The items of a sample have no weights. */
static bool read_discrete(reader *r, net_dist *dist, bool weighted)
{
    const size_t most = count_of(r->rest, weighted ? ':' : NET_LIST_SEPARATOR) + 1;
    double *values = NET_NEW(r->arena, double, most);
    double *weights = NET_NEW(r->arena, double, most);
    if (!values || !weights)
        return false;
    if (weighted && most == 1)
        return refuse(r, "write discrete(value:weight,value:weight,...)");
    uint32_t count = 0;
    for (; r->rest; count++) {
        weights[count] = 1;
        if (!next_argument(r, weighted ? ':' : NET_LIST_SEPARATOR, r->dimension, &values[count]) ||
            (weighted && !next_argument(r, ',', NET_RATIO, &weights[count])))
            return false;
    }
    if (!weigh(r, dist, weights, count))
        return false;
    dist->shape = NET_DISCRETE;
    dist->low = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        values[i] += r->offset;
        dist->mean += weights[i] * values[i];
        dist->low = fmin(dist->low, values[i]);
        dist->high = fmax(dist->high, values[i]);
    }
    dist->values = values;
    return true;
}

static bool read_empirical(reader *r, net_dist *dist)
{
    if (!r->scope || !r->scope->sample)
        return refuse(r, "there are no samples here");
    const char *values = r->scope->sample(r->scope, r->rest, r->why);
    r->rest = values ? net_arena_copy(r->arena, values) : NULL;
    return r->rest && read_discrete(r, dist, false);
}

static bool read_mixture(reader *r, net_dist *dist)
{
    const size_t most = count_of(r->rest, ',') + 1;
    net_dist *parts = NET_NEW(r->arena, net_dist, most);
    double *weights = NET_NEW(r->arena, double, most);
    if (!parts || !weights)
        return false;
    if (r->depth == DEEPEST_MIXTURE)
        return refuse(r, "mixtures are nested too deeply");
    uint32_t count = 0;
    for (; r->rest; count++) {
        char *item = cut_argument(&r->rest, ',');
        reader part = {
            0, cut_argument(&item, ':'), r->dimension, r->scope, r->arena, r->why, r->depth + 1};
        if (!read_distribution(part, &parts[count]))
            return false;
        part.rest = item;
        weights[count] = 1;
        if (item && !next_argument(&part, '\0', NET_RATIO, &weights[count]))
            return false;
    }
    if (!weigh(r, dist, weights, count))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        dist->mean += weights[i] * parts[i].mean;
        dist->high = fmax(dist->high, parts[i].high);
    }
    dist->parts = parts;
    return true;
}

/* `stops` holds the probability of stopping after each stage, having got that far. */
static bool make_branching(reader *r, net_dist *dist, const double *means, double *stops,
                           uint32_t count)
{
    double reached = 1;
    *dist = (net_dist){.shape = NET_BRANCHING, .high = INFINITY, .values = means};
    for (uint32_t i = 0; i < count; i++) {
        dist->mean += reached * means[i];
        stops[i] = i + 1 < count ? reached * stops[i] : reached;
        reached -= stops[i];
    }
    return weigh(r, dist, stops, count);
}

static bool read_branching(reader *r, net_dist *dist)
{
    const size_t most = count_of(r->rest, ',') + 1;
    double *means = NET_NEW(r->arena, double, most);
    double *stops = NET_NEW(r->arena, double, most);
    uint32_t count = 0;
    for (; means && stops && r->rest; count++) {
        reader stage = *r;
        stage.rest = cut_argument(&r->rest, ',');
        if (!next_argument(&stage, ':', r->dimension, &means[count]) ||
            (stage.rest && !next_argument(&stage, '\0', NET_RATIO, &stops[count])))
            return false;
        if (stops[count] > 1 || (!r->rest && stops[count] != 0 && stops[count] != 1))
            return refuse(r, "write branching(mean:probability,...,mean), with the probability of "
                             "stopping after each stage");
    }
    return count && make_branching(r, dist, means, stops, count);
}

static double first_phase_of(double cv)
{
    return (1 + sqrt((cv * cv - 1) / (cv * cv + 1))) / 2;
}

/* Sauer and MacNair's choice of a shape for each coefficient of variation (1983, section 3.2.5). */
static bool make_standard(reader *r, net_dist *dist, double cv)
{
    const double mean = dist->mean;
    if (cv < 0.5) {
        const double reach = mean * cv * sqrt(3);
        *dist = (net_dist){.shape = reach > 0 ? NET_UNIFORM : NET_CONSTANT,
                           .mean = mean,
                           .low = mean - reach,
                           .high = mean + reach};
        return true;
    }
    if (cv >= 1) {
        *dist = (net_dist){.shape = NET_HYPEREXPONENTIAL,
                           .mean = mean,
                           .high = INFINITY,
                           .parameter = first_phase_of(cv)};
        return true;
    }
    const double k = ceil(1 / (cv * cv));
    double *means = NET_NEW(r->arena, double, (size_t)k);
    double *stops = NET_NEW(r->arena, double, (size_t)k);
    if (!means || !stops)
        return false;
    stops[0] = fmax(0, (2 * k * cv * cv + k - 2 - sqrt(k * k + 4 - 4 * k * cv * cv)) /
                           (2 * (k - 1) * (cv * cv + 1)));
    for (size_t i = 0; i < (size_t)k; i++)
        means[i] = mean / (k - stops[0] * (k - 1));
    return make_branching(r, dist, means, stops, (uint32_t)k);
}

/* Those that are written name(mean, second). */
static bool read_by_mean(reader *r, net_id spelling, net_dist *dist)
{
    double second = 0;
    if (!next_argument(r, ',', r->dimension, &dist->mean) ||
        !next_argument(r, ',', NET_RATIO, &second))
        return false;
    dist->high = INFINITY;
    if (spelling == NET_PARETO) {
        dist->parameter = second;
        return second > 1 || refuse(r, "write pareto(mean,shape), with a shape over 1");
    }
    if (second > 1000 || (spelling == NET_HYPEREXPONENTIAL && second < 1))
        return refuse(r, spelling == NET_HYPEREXPONENTIAL
                             ? "write hyperexp(mean,cv), with a cv from 1 to 1000"
                             : "the cv may be at most 1000");
    dist->parameter =
        spelling == NET_LOGNORMAL ? sqrt(log1p(second * second)) : first_phase_of(fmax(1, second));
    return spelling != STANDARD || make_standard(r, dist, second);
}

static bool read_arguments(reader *r, net_id spelling, net_dist *dist)
{
    dist->shape = spelling <= NET_MIXTURE ? (net_shape)spelling : NET_CONSTANT;
    switch (spelling) {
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
        dist->high = INFINITY;
        return next_argument(r, ',', NET_PLAIN, &dist->parameter) &&
               next_argument(r, ',', r->dimension, &dist->mean) &&
               ((!net_range_violation(NET_COUNTING, dist->parameter) &&
                 dist->parameter <= MOST_STAGES) ||
                refuse(r, "write erlang(stages,mean), with from 1 to 1000 stages"));
    case NET_DISCRETE:
        return read_discrete(r, dist, true);
    case EMPIRICAL:
        return read_empirical(r, dist);
    case NET_BRANCHING:
        return read_branching(r, dist);
    case NET_MIXTURE:
        return read_mixture(r, dist);
    default:
        return read_by_mean(r, spelling, dist);
    }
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

static bool read_distribution(reader r, net_dist *dist)
{
    const net_dimension dimension = r.dimension;
    net_id spelling = NET_CONSTANT;
    *dist = (net_dist){.shape = NET_CONSTANT};
    r.rest += strspn(r.rest, " ");
    char *open = strchr(r.rest, '(');
    if (open) {
        *open = '\0';
        const net_id shape = net_choice_find(NET_DISTRIBUTIONS, r.rest);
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
            spelling = shape;
            r.rest = open + 1;
        }
    }
    if (!read_arguments(&r, spelling, dist))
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

bool net_dist_parse(const char *text, net_dimension dimension, net_scope *scope, net_arena *arena,
                    net_dist *dist, net_text *why)
{
    const reader r = {0, net_arena_copy(arena, text), dimension, scope, arena, why, 0};
    *dist = (net_dist){.shape = NET_CONSTANT};
    return r.rest && read_distribution(r, dist);
}

static void write_parts(net_text *out, const net_dist *dist, double factor)
{
    double left = 1;
    net_text_add(out, dist->shape == NET_MIXTURE ? "mix(" : "branching(");
    for (uint32_t i = 0; i < dist->alias.count; i++) {
        const bool last = i + 1 == dist->alias.count;
        double chance = dist->probabilities[i];
        if (dist->shape == NET_MIXTURE) {
            net_dist_write(out, &dist->parts[i], factor, 0);
        } else {
            net_text_add(out, net_format_exact(factor * dist->values[i]).text);
            chance = last || chance >= left ? 1 : chance / left;
            left -= dist->probabilities[i];
        }
        net_text_printf(out, ":%s%c", net_format_exact(chance).text, last ? ')' : ',');
    }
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
    case NET_LOGNORMAL:
        net_text_printf(out, "lognormal(%s,%s)", above.text,
                        net_format_result(sqrt(expm1(pow(dist->parameter, 2)))).text);
        break;
    case NET_PARETO:
        net_text_printf(out, "pareto(%s,%s)", above.text, net_format_exact(dist->parameter).text);
        break;
    case NET_BRANCHING:
    case NET_MIXTURE:
        write_parts(out, dist, factor);
        break;
    }
    if (strcmp(low.text, "0") != 0)
        net_text_printf(out, "+%s", low.text);
}
