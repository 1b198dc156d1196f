#include <trunkline/memory.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool net_text_reserve(net_text *text, size_t extra)
{
    const size_t needed = text->length + extra + 1;
    if (needed > text->capacity)
        text->data = net_grow(text->data, &text->capacity, needed, 1);
    if (needed > text->capacity)
        text->failed = true;
    return !text->failed;
}

void net_text_bytes(net_text *text, const char *bytes, size_t count)
{
    if (!net_text_reserve(text, count))
        return;
    if (count)
        memcpy(text->data + text->length, bytes, count);
    text->length += count;
    text->data[text->length] = '\0';
}

void net_text_add(net_text *text, const char *string)
{
    net_text_bytes(text, string, strlen(string));
}

void net_text_char(net_text *text, char c)
{
    if (!net_text_reserve(text, 1))
        return;
    text->data[text->length++] = c;
    text->data[text->length] = '\0';
}

void net_text_repeat(net_text *text, char c, size_t count)
{
    for (size_t i = 0; i < count; i++)
        net_text_char(text, c);
}

void net_text_vprintf(net_text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        text->failed = true;
    else if (net_text_reserve(text, (size_t)length))
        text->length +=
            (size_t)vsnprintf(text->data + text->length, (size_t)length + 1, format, arguments);
}

void net_text_printf(net_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(text, format, arguments);
    va_end(arguments);
}

void net_text_truncate(net_text *text, size_t length)
{
    if (length >= text->length)
        return;
    text->length = length;
    text->data[length] = '\0';
}

const char *net_text_string(const net_text *text)
{
    return text->length ? text->data : "";
}

void net_text_free(net_text *text)
{
    free(text->data);
    *text = (net_text){0};
}
