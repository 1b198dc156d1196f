#include "width.h"

#include <string.h>
#include <utf8proc.h>

/* Combining marks take no column, and East Asian characters and emoji two. */
static size_t character_width(uint32_t code)
{
    return (size_t)utf8proc_charwidth((utf8proc_int32_t)code);
}

size_t fmt_fitting(const char *text, size_t bytes, size_t *width)
{
    size_t at = 0;
    size_t used = 0;
    while (at < bytes) {
        uint32_t code = 0;
        const size_t length = net_utf8_decode(text + at, &code);
        if (used + character_width(code) > *width)
            break;
        used += character_width(code);
        at += length ? length : 1;
    }
    *width = used;
    return at;
}

size_t fmt_width_of(const char *text, size_t bytes)
{
    size_t width = SIZE_MAX;
    fmt_fitting(text, bytes, &width);
    return width;
}

size_t fmt_display_width(const char *text)
{
    return fmt_width_of(text, strlen(text));
}
