/* The columns that text takes in a terminal. */
#ifndef FORMATS_WIDTH_H
#define FORMATS_WIDTH_H

#include <trunkline/memory.h>

size_t fmt_display_width(const char *text);
size_t fmt_width_of(const char *text, size_t bytes);
/* The bytes of the longest start of `text` that fits; its width is left in *width. */
size_t fmt_fitting(const char *text, size_t bytes, size_t *width);

#endif
