/* Decimal text to and from doubles. The C library sees only digits and exponents, never a
 * decimal point, which is what keeps the locale out. */
#include "decimal.h"

#include <endian.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_POWERS = 22, EXACT_DIGITS = 15, ALL_DIGITS = 17, KEPT_DIGITS = 64 };
enum { RESULT_DIGITS = 12, HALF_DIGITS = 8, HUGE_EXPONENT = 100000000 };

static const double powers_of_ten[EXACT_POWERS + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

size_t neti_decimal_length(const char *text)
{
    const char *at = text;
    while (neti_is_digit(*at))
        at++;
    if (*at == '.' && (at > text || neti_is_digit(at[1])))
        for (at++; neti_is_digit(*at);)
            at++;
    if (at > text && (*at == 'e' || *at == 'E')) {
        const char *exponent = at + 1 + (at[1] == '+' || at[1] == '-');
        while (neti_is_digit(*exponent))
            at = ++exponent;
    }
    return (size_t)(at - text);
}

static long read_exponent(const char *at, const char *end)
{
    const bool negative = *at == '-';
    long exponent = 0;
    for (; at < end; at++)
        if (neti_is_digit(*at) && exponent < HUGE_EXPONENT)
            exponent = 10 * exponent + (*at - '0');
    return negative ? -exponent : exponent;
}

double neti_decimal_value(const char *text, size_t length, int shift)
{
    const char *end = text + length;
    char digits[KEPT_DIGITS + 24];
    size_t count = 0;
    uint64_t whole = 0;
    long exponent = shift;
    bool in_fraction = false;
    for (; text < end && (*text | 0x20) != 'e'; text++) {
        if (*text == '.') {
            in_fraction = true;
            continue;
        }
        exponent -= in_fraction;
        if (count == KEPT_DIGITS) {
            exponent++;
        } else if (count || *text != '0') {
            digits[count++] = *text;
            whole = 10 * whole + (uint64_t)(*text - '0');
        }
    }
    if (text < end)
        exponent += read_exponent(text + 1, end);
    if (count == 0)
        return 0;
    /* Both operands are exact, so the one rounding is the right one (Clinger). */
    if (count <= EXACT_DIGITS && labs(exponent) <= EXACT_POWERS)
        return exponent < 0 ? (double)whole / powers_of_ten[-exponent]
                            : (double)whole * powers_of_ten[exponent];
    snprintf(digits + count, sizeof digits - count, "e%ld", exponent);
    return strtod(digits, NULL);
}

const char *net_scan_number(const char *text, double *value)
{
    const double sign = *text == '-' ? -1 : 1;
    text += *text == '-' || *text == '+';
    const size_t length = neti_decimal_length(text);
    if (length) {
        *value = sign * neti_decimal_value(text, length, 0);
        return text + length;
    }
    *value = sign * HUGE_VAL;
    return strncmp(text, "inf", 3) == 0 ? text + 3 : NULL;
}

bool net_parse_number(const char *text, double *value)
{
    const char *end = net_scan_number(text, value);
    return end && !*end;
}

/* The leading digits of a number, and the power of ten of the first. */
typedef struct rounded {
    char digits[ALL_DIGITS + 1]; /* filled up with zeros */
    int count;
    int exponent;
} rounded;

static double times_power_of_ten(double value, int power)
{
    return power < 0 ? value / powers_of_ten[-power] : value * powers_of_ten[power];
}

/* Splits the number in halves three times, all the parts side by side in one word. */
static void put_eight_digits(char *text, uint64_t number)
{
    const uint64_t fours = number / 10000 | number % 10000 << 32;
    const uint64_t hundreds = fours * 10486 >> 20 & 0x0000007F0000007FU;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000FU;
    const uint64_t word = htole64((tens | (twos - 10 * tens) << 8) + 0x3030303030303030U);
    memcpy(text, &word, sizeof word);
}

/* Scales to a whole number in one multiplication. Declines when that product's rounding error
 * could change the last digit. */
static bool round_quickly(double value, int count, rounded *out)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    /* The binary exponent times log10(2) is the decimal one, or one less. */
    int exponent = (int)((double)(bits >> 52) * 0.30102999566398 + 0.04631443575) - 308;
    if (count > EXACT_DIGITS || abs(count - 1 - exponent) >= EXACT_POWERS)
        return false;
    exponent += times_power_of_ten(value, count - 1 - exponent) >= powers_of_ten[count];
    const double scaled = times_power_of_ten(value, count - 1 - exponent);
    const int64_t whole = (int64_t)(scaled + 0.5);
    if (scaled < powers_of_ten[count - 1] || (double)whole >= powers_of_ten[count] ||
        fabs(scaled - (double)whole) >= 0.5 - scaled * 0x1p-52)
        return false;
    char digits[2 * (size_t)HALF_DIGITS + sizeof out->digits];
    memset(digits, '0', sizeof digits);
    put_eight_digits(digits, (uint64_t)whole / 100000000);
    put_eight_digits(digits + HALF_DIGITS, (uint64_t)whole % 100000000);
    memcpy(out->digits, digits + (2 * HALF_DIGITS - count), sizeof out->digits);
    out->count = count;
    out->exponent = exponent;
    return true;
}

static rounded round_to(double value, int count)
{
    rounded out = {.count = 0};
    memset(out.digits, '0', sizeof out.digits);
    if (!round_quickly(value, count, &out)) {
        char text[48];
        snprintf(text, sizeof text, "%.*e", count - 1, value);
        const char *at = text;
        for (; *at != 'e'; at++)
            if (neti_is_digit(*at))
                out.digits[out.count++] = *at;
        out.exponent = (int)read_exponent(at + 1, at + strlen(at));
    }
    while (out.count > 1 && out.digits[out.count - 1] == '0')
        out.count--;
    return out;
}

static net_digits format_shifted(double value, int digits, int shift)
{
    if (value == 0)
        return (net_digits){"0"};
    if (isnan(value))
        return (net_digits){"nan"};
    if (isinf(value))
        return value > 0 ? (net_digits){"inf"} : (net_digits){"-inf"};

    rounded r = round_to(fabs(value), digits);
    r.exponent -= shift;
    const bool scientific = r.exponent < -5 || r.exponent > EXACT_DIGITS;
    const int before_point = scientific ? 1 : r.exponent + 1;
    const int zeros = before_point > 0 ? 0 : 1 - before_point;
    const int whole = before_point + zeros;
    /* Copies of a fixed size are quicker than loops; what they take too much is overwritten. */
    char padded[4 * sizeof r.digits];
    char text[4 * sizeof r.digits] = "-";
    memset(padded, '0', sizeof padded);
    memcpy(padded + zeros, r.digits, sizeof r.digits);
    char *at = text + (value < 0);
    memcpy(at, padded, sizeof r.digits);
    at[whole] = '.';
    memcpy(at + whole + 1, padded + whole, 2 * sizeof r.digits);
    at += zeros + r.count > whole ? zeros + r.count + 1 : whole;
    *at = '\0';
    if (scientific)
        snprintf(at, sizeof "e-1000", "e%d", r.exponent % 1000);
    net_digits out;
    memcpy(out.text, text, sizeof out.text);
    return out;
}

net_digits net_format_digits(double value, int digits)
{
    return format_shifted(value, digits, 0);
}

net_digits neti_format_shifted(double value, int shift)
{
    for (int digits = EXACT_DIGITS; isfinite(value) && digits < ALL_DIGITS; digits++) {
        const net_digits out = format_shifted(value, digits, shift);
        const char *magnitude = out.text + (value < 0);
        if (neti_decimal_value(magnitude, strlen(magnitude), shift) == fabs(value))
            return out;
    }
    return format_shifted(value, ALL_DIGITS, shift);
}

net_digits net_format_exact(double value)
{
    return neti_format_shifted(value, 0);
}

net_digits net_format_result(double value)
{
    if (value == 1)
        return (net_digits){"1"};
    const bool large_whole = fabs(value) >= 1e12 && fabs(value) <= 0x1p53 && value == floor(value);
    return net_format_digits(value, large_whole ? ALL_DIGITS : RESULT_DIGITS);
}
