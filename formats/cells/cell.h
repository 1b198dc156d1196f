/* Values as people and spreadsheets write them. */
#ifndef FORMATS_CELLS_CELL_H
#define FORMATS_CELLS_CELL_H

#include "formats/reader/source.h"

/* The text without the white space round it, no-break spaces included. */
const char *fmt_trim(const char *text, size_t *length);

/* Appends a name in Unicode's composed form, so that it matches however a system stored its
 * accents, and with a space for each control character. */
void fmt_put_name(net_text *out, const char *text);
/* The same, but also makes look-alikes such as full-width brackets plain. */
void fmt_put_plain(net_text *out, const char *text);

/* Whether it says that there is no value: empty, "-", "n/a" and the like. */
bool fmt_is_blank(const char *text);

/* What a number's own spelling shows of the decimal mark. */
typedef enum fmt_evidence {
    FMT_SHOWS_NOTHING, /* it has no mark */
    FMT_SHOWS_POINT,   /* these two match fmt_decimal_mark */
    FMT_SHOWS_COMMA,
    FMT_SHOWS_EITHER, /* "1,000" or "1.000" */
    FMT_NOT_A_NUMBER
} fmt_evidence;

fmt_evidence fmt_decimal_evidence(const char *text);

/* A unit in the model's spelling; empty for none. */
typedef struct fmt_unit {
    char text[12];
} fmt_unit;

/* Accepts the usual spellings of a unit, in any letter case that leaves it unambiguous. */
bool fmt_parse_unit(const char *text, size_t length, net_dimension dimension, fmt_unit *unit);

/* Reads a number, with any thousands separators and unit. `unit` serves if it has none of its own,
 * and then sets *bare. With an unknown mark "1.000" is one, and "1,000" is refused. On failure
 * appends the cause to `why`. */
bool fmt_parse_amount(const char *text, net_dimension dimension, const char *unit,
                      fmt_decimal_mark mark, double *value, bool *bare, net_text *why);

/* yes, no, true, false, 1, 0 and so on; NET_NONE if it is none of those. */
net_id fmt_parse_flag(const char *text);

/* Items set apart by commas or semicolons, and perhaps quoted as in the stream. */
void fmt_parse_list(const char *text, net_text *list);

#endif
