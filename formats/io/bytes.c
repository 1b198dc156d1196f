#include "bytes.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Real models shrink some tens of times, and a file built to exhaust its reader a thousand. */
enum { UNCHECKED_SIZE = 64 << 20, GREATEST_RATIO = 300, GZIP_WINDOW = 15 + 16 };

static void fail(fmt_bytes *b, const char *cause, const char *detail)
{
    b->status = net_error(b->diag, (net_origin){b->name, 0}, "%s%s", cause, detail);
}

/* Reads until `least` bytes are at hand or the file ends. */
static void refill(fmt_bytes *b, size_t least)
{
    size_t count = 0;
    while (count < least && b->status == NET_OK) {
        const ssize_t got = read(b->fd, b->buffer + count, sizeof b->buffer - count);
        if (got == 0)
            break;
        if (got > 0)
            count += (size_t)got;
        else if (errno != EINTR)
            fail(b, "cannot read it: ", strerror(errno));
    }
    b->zip.next_in = b->buffer;
    b->zip.avail_in = (uInt)count;
    b->consumed += count;
    if (b->hashed)
        SHA256Update(&b->hash, b->buffer, count);
}

static void start(fmt_bytes *b)
{
    b->started = true;
    refill(b, 2);
    b->gzipped = b->zip.avail_in >= 2 && b->buffer[0] == 0x1F && b->buffer[1] == 0x8B;
    if (b->gzipped && inflateInit2(&b->zip, GZIP_WINDOW) != Z_OK) {
        b->gzipped = false;
        b->status = NET_NO_MEMORY;
    }
}

/* Files joined by `cat` are one gzip file of several members. */
static size_t inflate_some(fmt_bytes *b, unsigned char *out, size_t size)
{
    b->zip.next_out = out;
    b->zip.avail_out = (uInt)size;
    const bool starved = b->zip.avail_in == 0;
    const int outcome = inflate(&b->zip, Z_NO_FLUSH);
    const size_t count = size - b->zip.avail_out;
    b->in_member = outcome != Z_STREAM_END;
    b->produced += count;
    if (outcome == Z_STREAM_END)
        inflateReset(&b->zip);
    else if (outcome == Z_MEM_ERROR)
        b->status = NET_NO_MEMORY;
    else if (outcome == Z_BUF_ERROR && starved)
        fail(b, "the gzip data was cut short", "");
    else if (outcome != Z_OK)
        fail(b, "the gzip data is damaged: ", b->zip.msg ? b->zip.msg : "unknown fault");
    if (b->status == NET_OK && b->produced > UNCHECKED_SIZE &&
        b->produced / GREATEST_RATIO > b->consumed)
        b->status = net_error(b->diag, (net_origin){b->name, 0},
                              "it expands more than %d times, which is the limit; if it is "
                              "genuine, unpack it first",
                              GREATEST_RATIO);
    return count;
}

size_t fmt_bytes_read(fmt_bytes *bytes, unsigned char *out, size_t size)
{
    if (!bytes->started)
        start(bytes);
    size_t count = 0;
    while (count < size && bytes->status == NET_OK) {
        if (!bytes->zip.avail_in)
            refill(bytes, 1);
        if (bytes->status != NET_OK || (!bytes->zip.avail_in && !bytes->in_member))
            break;
        if (bytes->gzipped) {
            count += inflate_some(bytes, out + count, size - count);
            continue;
        }
        const size_t step = size - count < bytes->zip.avail_in ? size - count : bytes->zip.avail_in;
        memcpy(out + count, bytes->zip.next_in, step);
        bytes->zip.next_in += step;
        bytes->zip.avail_in -= (uInt)step;
        count += step;
    }
    return count;
}

void fmt_bytes_free(fmt_bytes *bytes)
{
    if (bytes->gzipped)
        inflateEnd(&bytes->zip);
}
