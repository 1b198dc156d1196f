/* Users' text, made safe for each place that it is written to. */
#ifndef FORMATS_ESCAPE_H
#define FORMATS_ESCAPE_H

#include <trunkline/memory.h>

/* For HTML, SVG and XML, in content or in a quoted attribute. */
void fmt_put_xml(net_text *out, const char *text);

/* In double quotes, escaping quotes and backslashes: a string of the stream and of JSON alike,
 * since a model's texts hold no control characters. */
void fmt_put_quoted(net_text *out, const char *text);

/* A cell of CSV or TSV. One that a spreadsheet would take for a formula gets a leading apostrophe.
 */
void fmt_put_cell(net_text *out, const char *text, char separator);

void fmt_put_markdown(net_text *out, const char *text);

#endif
