#include "cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

enum { LONGEST_NUMBER = 400, LONGEST_UNIT = 24 };

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static size_t prefix_among(const char *text, const char *const *prefixes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strncmp(text, prefixes[i], strlen(prefixes[i])) == 0)
            return strlen(prefixes[i]);
    return 0;
}

static size_t space_length(const char *text)
{
    static const char *const wide[] = {"\u00A0", "\u202F", "\u2009", "\u200B", "\u3000"};
    if (*text == ' ' || *text == '\t' || *text == '\n')
        return 1;
    return *text & 0x80 ? prefix_among(text, wide, NET_COUNT(wide)) : 0;
}

const char *fmt_trim(const char *text, size_t *length)
{
    const char *end = text + *length;
    while (text < end && space_length(text))
        text += space_length(text);
    while (text < end) {
        const char *last = end - 1;
        while (last > text && (*last & 0xC0) == 0x80)
            last--;
        if (!space_length(last))
            break;
        end = last;
    }
    *length = text < end ? (size_t)(end - text) : 0;
    return text;
}

static void put_normalised(net_text *out, const char *text, utf8proc_option_t options)
{
    const char *at = text;
    while (*at >= ' ' && *at <= '~')
        at++;
    if (!*at) {
        net_text_bytes(out, text, (size_t)(at - text));
        return;
    }
    utf8proc_uint8_t *normal = NULL;
    out->failed |= utf8proc_map((const utf8proc_uint8_t *)text, 0, &normal,
                                UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE | options) ==
                   UTF8PROC_ERROR_NOMEM;
    net_text_printable(out, normal ? (const char *)normal : text);
    free(normal);
}

void fmt_put_name(net_text *out, const char *text)
{
    put_normalised(out, text, 0);
}

void fmt_put_plain(net_text *out, const char *text)
{
    put_normalised(out, text, UTF8PROC_COMPAT);
}

static bool is_among(const char *text, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

bool fmt_is_blank(const char *text)
{
    static const char *const words[] = {"",   "-",   "--",   "\u2013", "\u2014", "n/a",
                                        "na", "nan", "null", "none",   "unknown"};
    return !is_digit(*text) && is_among(text, words, NET_COUNT(words));
}

net_id fmt_parse_flag(const char *text)
{
    static const char *const no[] = {"false", "no", "n", "0", "f"};
    static const char *const yes[] = {"true", "yes", "y", "1", "t", "x"};
    if (is_among(text, yes, NET_COUNT(yes)))
        return 1;
    return is_among(text, no, NET_COUNT(no)) ? 0 : NET_NONE;
}

/* The digits and marks of a number, in which "_" stands for a space or apostrophe between groups.
 */
typedef struct numeral {
    char text[LONGEST_NUMBER + 1];
    size_t length;
    bool negative;
    const char *exponent; /* and the unit after it */
} numeral;

static size_t digit_run(const char *text)
{
    size_t count = 0;
    while (is_digit(text[count]))
        count++;
    return count;
}

static bool scan_numeral(const char *text, numeral *n)
{
    static const char *const minus[] = {"-", "\u2212"};
    static const char *const apostrophes[] = {"'", "\u2019"};
    const size_t sign = is_digit(*text) ? 0 : prefix_among(text, minus, NET_COUNT(minus));
    n->negative = sign > 0;
    n->length = 0;
    text += sign ? sign : *text == '+';
    bool any_digit = false;
    while (*text && n->length < LONGEST_NUMBER) {
        if (is_digit(*text) || *text == '.' || *text == ',') {
            any_digit |= is_digit(*text);
            n->text[n->length++] = *text++;
            continue;
        }
        const size_t gap =
            space_length(text) + prefix_among(text, apostrophes, NET_COUNT(apostrophes));
        if (!gap || !any_digit || digit_run(text + gap) != 3)
            break;
        n->text[n->length++] = '_';
        text += gap;
    }
    n->text[n->length] = '\0';
    n->exponent = text;
    return any_digit && n->length < LONGEST_NUMBER;
}

static size_t exponent_length(const char *text)
{
    if (*text != 'e' && *text != 'E')
        return 0;
    const size_t sign = text[1] == '+' || text[1] == '-';
    const size_t digits = digit_run(text + 1 + sign);
    return digits ? 1 + sign + digits : 0;
}

static fmt_evidence evidence_of(const numeral *n)
{
    const char *point = strrchr(n->text, '.');
    const char *comma = strrchr(n->text, ',');
    if (!point && !comma)
        return FMT_SHOWS_NOTHING;
    const char *last = point && (!comma || point > comma) ? point : comma;
    const fmt_evidence own = last == point ? FMT_SHOWS_POINT : FMT_SHOWS_COMMA;
    if (strchr(n->text, *last) != last) /* a mark that repeats sets off thousands */
        return own == FMT_SHOWS_POINT ? FMT_SHOWS_COMMA : FMT_SHOWS_POINT;
    const size_t before = (size_t)(last - n->text);
    const bool could_group = before >= 1 && before <= 3 && n->text[0] != '0' &&
                             digit_run(n->text) == before && strlen(last + 1) == 3 &&
                             !exponent_length(n->exponent);
    return could_group ? FMT_SHOWS_EITHER : own;
}

fmt_evidence fmt_decimal_evidence(const char *text)
{
    numeral n;
    return scan_numeral(text, &n) ? evidence_of(&n) : FMT_NOT_A_NUMBER;
}

/* Copies the number with a point for its mark and without separators. Groups have three digits,
 * or two ahead of the last as in India. */
static char *plain_digits(const numeral *n, char mark, char *out)
{
    const char *at = n->text;
    for (bool first = true;; first = false) {
        const size_t run = digit_run(at);
        const bool last = !at[run] || at[run] == mark;
        if (first ? !last && (run < 1 || run > 3) : run != 3 && (last || run != 2))
            return NULL;
        out = mempcpy(out, at, run);
        at += run;
        if (last)
            break;
        at++;
    }
    if (*at && digit_run(at + 1) != strlen(at + 1))
        return NULL;
    return *at ? stpcpy(stpcpy(out, "."), at + 1) : out;
}

static bool parse_rate_unit(const char *text, const char *lower, fmt_unit *unit)
{
    static const char *const bits[] = {"bps",          "bit/s",         "bits/s",    "bit/sec",
                                       "bits/sec",     "b/s",           "b/sec",     "bit/second",
                                       "bits/second",  "bitps",         "bitpersec", "bitspersec",
                                       "bitpersecond", "bitspersecond", "bits_s",    "bit_s"};
    static const char *const bytes[] = {"byte/s",     "bytes/s",     "byte/sec",      "bytes/sec",
                                        "bytepersec", "bytespersec", "bytespersecond"};
    static const char *const bare_prefix[] = {"k", "m", "g", "t", "ge", "gbe", "gige", "gig"};
    const size_t prefixed = *lower && strchr("kmgt", *lower);
    const char *stem = text + prefixed;
    bool in_bytes = is_among(lower + prefixed, bytes, NET_COUNT(bytes));
    if (!in_bytes && !is_among(lower, bare_prefix, NET_COUNT(bare_prefix))) {
        if (!is_among(lower + prefixed, bits, NET_COUNT(bits)))
            return false;
        /* "MB/s" is bytes and "MBPS" is shouted bits, but "MB/S" could be either. */
        if (strncmp(stem, "B/S", 3) == 0)
            return false;
        in_bytes = strncmp(stem, "B/s", 3) == 0 || strcmp(stem, "Bps") == 0;
    }
    char *out = unit->text;
    if (prefixed)
        *out++ = (char)(*lower == 'k' ? 'k' : *lower - 'a' + 'A');
    stpcpy(out, in_bytes ? "B/s" : "bps");
    return true;
}

/* Spelt as in a model, since B and b differ. */
static bool parse_size_unit(const char *text, fmt_unit *unit)
{
    net_text why = {0};
    net_quantity one;
    char amount[sizeof unit->text + 1] = "1";
    const bool fits = strlen(text) < sizeof unit->text && net_is_identifier(text);
    if (fits)
        stpcpy(amount + 1, text);
    const bool known = fits && net_evaluate(amount, NET_BITS, NULL, &one, &why) && one.bits == 1;
    if (known)
        stpcpy(unit->text, text);
    net_text_free(&why);
    return known;
}

bool fmt_parse_unit(const char *text, size_t length, net_dimension dimension, fmt_unit *unit)
{
    static const struct {
        net_dimension dimension;
        const char *unit, *spellings;
    } others[] = {
        {NET_SECONDS, "s", "s|sec|secs|second|seconds"},
        {NET_SECONDS, "ms", "ms|msec|msecs|millisecond|milliseconds"},
        {NET_SECONDS, "us", "us|usec|usecs|\u00B5s|\u03BCs|\u039Cs|microsecond|microseconds"},
        {NET_SECONDS, "ns", "ns|nsec|nanosecond|nanoseconds"},
        {NET_PER_SECOND, "/s", "/s|1/s|/sec|pps|persecond|packets/s|messages/s"},
        {NET_PER_SECOND, "k/s", "kpps"},
        {NET_PER_SECOND, "M/s", "mpps"},
        {NET_PER_SECOND, "/min", "/min|1/min"},
        {NET_PER_SECOND, "/h", "/h|1/h|perhour"},
        {NET_PLAIN, "", "\u00B0|deg|degrees|packets|messages|erlang|erlangs|erl|px"}};
    char compact[LONGEST_UNIT + 1] = "";
    char lower[LONGEST_UNIT + 1] = "";
    size_t count = 0;
    for (size_t i = 0; i < length; i += space_length(text + i) ? space_length(text + i) : 1) {
        if (space_length(text + i))
            continue;
        if (count == LONGEST_UNIT)
            return false;
        lower[count] = (char)(text[i] >= 'A' && text[i] <= 'Z' ? text[i] | 0x20 : text[i]);
        compact[count++] = text[i];
    }
    *unit = (fmt_unit){""};
    if (count && dimension == NET_BIT_RATE)
        return parse_rate_unit(compact, lower, unit);
    if (count && dimension == NET_BITS)
        return parse_size_unit(compact, unit);
    for (size_t i = 0; count && i < NET_COUNT(others); i++)
        if (others[i].dimension == dimension &&
            net_choice_find(others[i].spellings, lower) != NET_NONE) {
            stpcpy(unit->text, others[i].unit);
            return true;
        }
    return count == 0;
}

static bool refuse(net_text *why, const char *cause)
{
    net_text_add(why, cause);
    return false;
}

static bool refuse_unit(net_text *why, const char *unit, net_dimension dimension)
{
    unit += strspn(unit, " ");
    if (dimension != NET_BIT_RATE)
        net_text_printf(why, "\"%s\" is not %s", unit,
                        dimension == NET_SECONDS ? "a unit of time such as ms" : "a unit for it");
    else
        net_text_printf(
            why, "\"%s\" is not plainly a rate; write Mbit/s for bits a second or MB/s for bytes",
            unit);
    return false;
}

bool fmt_parse_amount(const char *text, net_dimension dimension, const char *unit,
                      fmt_decimal_mark mark, double *value, bool *bare, net_text *why)
{
    numeral n;
    *bare = false;
    if (!scan_numeral(text, &n)) {
        *value = INFINITY;
        return strcasecmp(text, "inf") == 0 || strcasecmp(text, "unlimited") == 0 ||
               refuse(why, "it is not a number");
    }
    const fmt_evidence evidence = evidence_of(&n);
    if (mark == FMT_MARK_UNKNOWN && evidence == FMT_SHOWS_EITHER && strchr(n.text, ','))
        return refuse(why, "it is ambiguous: the comma could mark decimals or thousands; say which "
                           "with --decimal comma or --decimal point");
    if (mark == FMT_MARK_UNKNOWN)
        mark = evidence == FMT_SHOWS_COMMA ? FMT_COMMA : FMT_POINT;
    char plain[(size_t)2 * LONGEST_NUMBER + sizeof(fmt_unit)];
    char *end = plain_digits(&n, mark == FMT_COMMA ? ',' : '.', plain);
    const size_t exponent = exponent_length(n.exponent);
    if (!end || exponent >= LONGEST_NUMBER)
        return refuse(why, mark == FMT_COMMA ? "it is not a number with a decimal comma"
                                             : "it is not a number with a decimal point");
    const char *suffix = n.exponent + exponent;
    fmt_unit own = {""};
    if (*suffix && !fmt_parse_unit(suffix, strlen(suffix), dimension, &own))
        return refuse_unit(why, suffix, dimension);
    *bare = !*own.text;
    stpcpy(mempcpy(end, n.exponent, exponent), *bare && unit ? unit : own.text);
    net_quantity quantity;
    if (!net_evaluate(plain, dimension, NULL, &quantity, why))
        return false;
    *value = n.negative ? -quantity.value : quantity.value;
    return true;
}

void fmt_parse_list(const char *text, net_text *list)
{
    net_text item = {0};
    while (*text) {
        net_text_truncate(&item, 0);
        for (bool quoted = false; *text && (quoted || (*text != ',' && *text != ';')); text++) {
            if (*text == '"') {
                quoted = !quoted;
                continue;
            }
            text += quoted && *text == '\\' && (text[1] == '"' || text[1] == '\\');
            net_text_char(&item, (char)((unsigned char)*text < ' ' ? ' ' : *text));
        }
        text += *text != '\0';
        size_t length = item.length;
        const char *trimmed = fmt_trim(net_text_string(&item), &length);
        if (length && list->length)
            net_text_char(list, NET_LIST_SEPARATOR);
        net_text_bytes(list, trimmed, length);
    }
    list->failed |= item.failed;
    net_text_free(&item);
}
