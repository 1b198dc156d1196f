#include "buffer.h"

enum { HIGH_WATER = 64 << 10 };

net_status fmt_buffer_flush(fmt_buffer *buffer)
{
    net_text *text = &buffer->text;
    if (text->failed)
        return NET_NO_MEMORY;
    const size_t skipped = buffer->skip < text->length ? buffer->skip : text->length;
    const net_status status =
        fmt_output_write(buffer->output, net_text_string(text) + skipped, text->length - skipped);
    buffer->skip -= skipped;
    net_text_truncate(text, 0);
    return status;
}

void fmt_buffer_relieve(fmt_buffer *buffer)
{
    if (buffer->output && buffer->text.length >= HIGH_WATER)
        fmt_buffer_flush(buffer);
}
