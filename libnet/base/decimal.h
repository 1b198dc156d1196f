/* What the number, unit and expression readers share. */
#ifndef LIBNET_DECIMAL_H
#define LIBNET_DECIMAL_H

#include <trunkline/number.h>

static inline bool neti_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Letters include every non-ASCII character. */
static inline bool neti_is_letter(char c)
{
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' || (c & 0x80);
}

/* The length of the unsigned decimal number at the start of `text`; 0 if there is none. */
size_t neti_decimal_length(const char *text);

/* That number times 10^shift, rounded once, so that 4.08ms is the same double as 0.00408. */
double neti_decimal_value(const char *text, size_t length, int shift);

/* The inverse: value / 10^shift, in digits that read back exactly. */
net_digits neti_format_shifted(double value, int shift);

/* A unit is `factor` x 10^shift base units. */
typedef struct neti_unit {
    double factor;
    int shift;
    int bits, seconds;
} neti_unit;

bool neti_unit_find(const char *text, size_t length, neti_unit *unit);

/* Whether a quantity can stand for the dimension; if not, says why. */
bool neti_dimension_check(const net_quantity *quantity, net_dimension dimension, net_text *why);

/* Units to suggest, for error messages. */
const char *neti_dimension_examples(net_dimension dimension);

#endif
