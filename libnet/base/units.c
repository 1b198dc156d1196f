/* The units that models may use, and those that reports print. */
#include "decimal.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct named_unit {
    const char *name;
    neti_unit unit;
} named_unit;

/* "mbps" is here because nobody means millibits; a lone "m" is no prefix. */
static const named_unit whole_units[] = {
    {"ms", {1, -3, 0, 1}},    {"us", {1, -6, 0, 1}},      {"s", {1, 0, 0, 1}},
    {"ns", {1, -9, 0, 1}},    {"\u00B5s", {1, -6, 0, 1}}, {"\u03BCs", {1, -6, 0, 1}},
    {"min", {60, 0, 0, 1}},   {"h", {3600, 0, 0, 1}},     {"d", {86400, 0, 0, 1}},
    {"%", {1, -2, 0, 0}},     {"mbps", {1, 6, 1, -1}},    {"gbps", {1, 9, 1, -1}},
    {"tbps", {1, 12, 1, -1}},
};

static const named_unit prefixes[] = {
    {"", {1, 0, 0, 0}},        {"k", {1, 3, 0, 0}},       {"K", {1, 3, 0, 0}},
    {"M", {1, 6, 0, 0}},       {"G", {1, 9, 0, 0}},       {"T", {1, 12, 0, 0}},
    {"Ki", {0x1p10, 0, 0, 0}}, {"Mi", {0x1p20, 0, 0, 0}}, {"Gi", {0x1p30, 0, 0, 0}},
};

static const named_unit prefixable[] = {
    {"bps", {1, 0, 1, -1}},  {"bit", {1, 0, 1, 0}},  {"B", {8, 0, 1, 0}},    {"", {1, 0, 0, 0}},
    {"b", {1, 0, 1, 0}},     {"bits", {1, 0, 1, 0}}, {"Bps", {8, 0, 1, -1}}, {"byte", {8, 0, 1, 0}},
    {"bytes", {8, 0, 1, 0}}, {"pps", {1, 0, 0, -1}},
};

static const neti_unit *lookup(const named_unit *table, size_t count, const char *text,
                               size_t length)
{
    for (size_t i = 0; i < count; i++)
        if ((!length || table[i].name[0] == text[0]) && strlen(table[i].name) == length &&
            memcmp(table[i].name, text, length) == 0)
            return &table[i].unit;
    return NULL;
}

bool neti_unit_find(const char *text, size_t length, neti_unit *unit)
{
    for (size_t split = 0; split <= 2 && split <= length; split++) {
        const neti_unit *prefix = lookup(prefixes, NET_COUNT(prefixes), text, split);
        const neti_unit *stem =
            prefix ? lookup(prefixable, NET_COUNT(prefixable), text + split, length - split) : NULL;
        if (stem) {
            *unit = (neti_unit){prefix->factor * stem->factor, prefix->shift, stem->bits,
                                stem->seconds};
            return true;
        }
    }
    const neti_unit *whole = lookup(whole_units, NET_COUNT(whole_units), text, length);
    if (whole)
        *unit = *whole;
    return whole != NULL;
}

static const struct dimension_spec {
    int bits, seconds;
    const char *noun;
    const char *unit;
    const char *examples;
} dimensions[] = {
    [NET_PLAIN] = {0, 0, "a plain number", "", "no unit"},
    [NET_RATIO] = {0, 0, "a ratio", "", "% or no unit"},
    [NET_SECONDS] = {0, 1, "a time", "s", "ns, us, ms, s, min, h or d"},
    [NET_BITS] = {1, 0, "a size", "bit", "bit, B, kbit, kB and so on"},
    [NET_BIT_RATE] = {1, -1, "a bit rate", "bit/s", "bps, kbps, Mbps, Gbps, MB/s and so on"},
    [NET_PER_SECOND] = {0, -1, "a number per second", "1/s", "/s, /min, /h or no unit"},
    [NET_ANY_DIMENSION] = {0, 0, "a number", "", "a unit such as Mbps, ms, B or %"},
};

const char *net_dimension_unit(net_dimension dimension)
{
    return dimensions[dimension].unit;
}

const char *neti_dimension_examples(net_dimension dimension)
{
    return dimensions[dimension].examples;
}

bool neti_dimension_check(const net_quantity *quantity, net_dimension dimension, net_text *why)
{
    const struct dimension_spec *wanted = &dimensions[dimension];
    if (dimension == NET_ANY_DIMENSION || (!quantity->bits && !quantity->seconds) ||
        (quantity->bits == wanted->bits && quantity->seconds == wanted->seconds))
        return true;
    const char *found = "a mixture of units";
    for (size_t i = 0; i < NET_COUNT(dimensions); i++)
        if (dimensions[i].bits == quantity->bits && dimensions[i].seconds == quantity->seconds)
            found = dimensions[i].noun;
    net_text_printf(why, "this is %s where %s is needed; use %s", found, wanted->noun,
                    wanted->examples);
    return false;
}

typedef struct display_unit {
    double size;
    const char *suffix;
} display_unit;

/* Keeps trailing zeros, so that a column of values lines up and shows its precision. */
static net_digits with_suffix(double value, const char *suffix)
{
    const net_digits number = net_format_digits(value, 3);
    const char *significant = number.text + strspn(number.text, "-0.");
    const bool has_point = strchr(number.text, '.') != NULL;
    const int missing = 3 - (int)strlen(significant) + (strchr(significant, '.') != NULL);
    const bool pad = value != 0 && missing > 0 && !strchr(number.text, 'e');
    net_digits out;
    snprintf(out.text, sizeof out.text, "%.24s%s%.*s%s", number.text, pad && !has_point ? "." : "",
             pad ? missing : 0, "00", suffix);
    return out;
}

/* The ladder runs from its largest unit down and ends with a size of 0. */
static net_digits in_best_unit(double value, const display_unit *ladder)
{
    const double magnitude = value == 0 ? 1 : fabs(value);
    while (ladder[1].size > 0 && magnitude < 0.9995 * ladder->size)
        ladder++;
    return with_suffix(value / ladder->size, ladder->suffix);
}

/* Thousands are set off by commas. */
static net_digits grouped(double whole)
{
    const net_digits plain = net_format_exact(whole);
    const size_t length = strlen(plain.text);
    net_digits out = {""};
    for (size_t i = 0, at = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0)
            out.text[at++] = ',';
        out.text[at++] = plain.text[i];
    }
    return out;
}

net_digits net_format_human(double value, net_dimension dimension)
{
    static const display_unit times[] = {{3600, " h"},  {1, " s"},     {1e-3, " ms"},
                                         {1e-6, " us"}, {1e-9, " ns"}, {0, ""}};
    static const display_unit sizes[] = {
        {1e9, " Gbit"}, {1e6, " Mbit"}, {1e3, " kbit"}, {1, " bit"}, {0, ""}};
    static const display_unit rates[] = {{1e12, " Tbit/s"}, {1e9, " Gbit/s"}, {1e6, " Mbit/s"},
                                         {1e3, " kbit/s"},  {1, " bit/s"},    {0, ""}};
    static const display_unit counts[] = {
        {1e9, "G/s"}, {1e6, "M/s"}, {1e3, "k/s"}, {1, "/s"}, {0, ""}};
    if (!isfinite(value))
        return net_format_digits(value, 1);
    switch (dimension) {
    case NET_RATIO:
        return with_suffix(100 * value, "%");
    case NET_SECONDS:
        return in_best_unit(value, times);
    case NET_BITS:
        return in_best_unit(value, sizes);
    case NET_BIT_RATE:
        return in_best_unit(value, rates);
    case NET_PER_SECOND:
        return in_best_unit(value, counts);
    default:
        if (value >= 0 && value < 1e15 && (value >= 1000 || value == floor(value)))
            return grouped(round(value));
        return with_suffix(value, "");
    }
}

net_digits net_format_quantity(double value, net_dimension dimension)
{
    static const struct {
        net_dimension dimension;
        int shift;
        double least;
        const char *name;
    } units[] = {{NET_BIT_RATE, 12, 1e12, "Tbps"}, {NET_BIT_RATE, 9, 1e9, "Gbps"},
                 {NET_BIT_RATE, 6, 1e6, "Mbps"},   {NET_BIT_RATE, 3, 1e3, "kbps"},
                 {NET_BIT_RATE, 0, 0, "bps"},      {NET_SECONDS, 0, 1, "s"},
                 {NET_SECONDS, -3, 1e-3, "ms"},    {NET_SECONDS, -6, 0, "us"}};
    for (size_t i = 0; value != 0 && isfinite(value) && i < NET_COUNT(units); i++)
        if (units[i].dimension == dimension && fabs(value) >= units[i].least) {
            net_digits out = neti_format_shifted(value, units[i].shift);
            stpcpy(out.text + strlen(out.text), units[i].name);
            return out;
        }
    return net_format_exact(value);
}
