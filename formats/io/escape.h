/* Users' text, made safe for each place that it is written to. */
#ifndef FORMATS_ESCAPE_H
#define FORMATS_ESCAPE_H

#include <trunkline/memory.h>

/* For HTML, SVG and XML, in content or in a quoted attribute. */
void fmt_put_xml(net_text *out, const char *text);

/* In double quotes, escaping quotes, backslashes and line ends: a string of the stream and of
 * JSON alike, since a model's texts hold no control characters. */
void fmt_put_quoted(net_text *out, const char *text);

/* TSV has no quoting, but a spreadsheet would strip a leading quote and then see a formula. */
#define FMT_FORMULA_STARTS "=+-@\""

/* A cell of CSV or TSV. One that a spreadsheet would take for a formula gets a leading apostrophe.
 */
void fmt_put_cell(net_text *out, const char *text, char separator);

/* An item of a list that is written as one text, quoted if it needs to be. */
void fmt_put_list_item(net_text *out, const char *text);

void fmt_put_markdown(net_text *out, const char *text);

#endif
