#include "input.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "bytes.h"

enum { CHUNK = 32 << 10, LONGEST_UNIT = 4, WORD = sizeof(uint64_t) };

struct fmt_input {
    fmt_bytes bytes;
    net_text name;
    net_text buffer; /* decoded, with "\n" for every line end; unread from `start` */
    size_t start;
    size_t line;
    size_t lines_decoded;
    size_t undigested; /* bytes given to a parser since it last made progress */
    bool begun, ended, after_return;
    const char *encoding; /* NULL for UTF-8 */
    char declared[32];
    iconv_t converter;
    bool saw_multibyte;
    size_t carried; /* bytes of a split character, at the front of `raw` */
    char raw[CHUNK + LONGEST_UNIT + 1];
};

static void fail(fmt_input *in, const char *cause)
{
    in->bytes.status =
        net_error(in->bytes.diag, (net_origin){in->name.data, in->lines_decoded + 1}, "%s", cause);
}

net_status fmt_input_open(fmt_input **input, const char *path, net_origin mention, net_diag *diag)
{
    const bool standard = strcmp(path, FMT_STANDARD_INPUT) == 0;
    fmt_input *in = *input = calloc(1, sizeof *in);
    if (!in)
        return NET_NO_MEMORY;
    in->bytes.fd = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (in->bytes.fd < 0)
        return net_error(diag, mention, "cannot open %s: %s", path, strerror(errno));
    net_text_add(&in->name, standard ? "standard input" : path);
    in->bytes.name = in->name.data;
    in->bytes.diag = diag;
    return in->name.failed ? NET_NO_MEMORY : NET_OK;
}

void fmt_input_start_checksum(fmt_input *input)
{
    input->bytes.hashed = true;
    SHA256Init(&input->bytes.hash);
}

void fmt_input_checksum(fmt_input *input, char *digits)
{
    SHA256End(&input->bytes.hash, digits);
}

void fmt_input_close(fmt_input *input)
{
    if (!input)
        return;
    if (input->bytes.fd > STDIN_FILENO)
        close(input->bytes.fd);
    if (input->encoding)
        iconv_close(input->converter);
    fmt_bytes_free(&input->bytes);
    net_text_free(&input->name);
    net_text_free(&input->buffer);
    free(input);
}

static void use_encoding(fmt_input *in, const char *encoding)
{
    in->converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)in->converter != -1)
        in->encoding = encoding;
    else
        in->bytes.status =
            errno == ENOMEM
                ? NET_NO_MEMORY
                : net_error(in->bytes.diag, (net_origin){in->name.data, 0},
                            "this system cannot read the encoding %s; save it as UTF-8", encoding);
}

/* A byte-order mark names the encoding. Without one, wide text shows in the zeros round ASCII. */
static void detect_wide(fmt_input *in, const unsigned char *b, size_t count)
{
    if (count < 2)
        return;
    if (count >= 4 && (b[0] || b[1]) && !b[2] && !b[3] && (!b[1] || b[0] == 0xFF))
        use_encoding(in, "UTF-32LE");
    else if (count >= 4 && !b[0] && !b[1] && b[3])
        use_encoding(in, "UTF-32BE");
    else if ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]))
        use_encoding(in, "UTF-16LE");
    else if ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1]))
        use_encoding(in, "UTF-16BE");
}

/* Both decoders return how many bytes they used, leaving a split character for the next chunk. */
static size_t convert(fmt_input *in, char *raw, size_t count)
{
    if (!net_text_reserve(&in->buffer, 3 * count))
        return count;
    char *out = in->buffer.data + in->buffer.length;
    size_t room = 3 * count;
    size_t left = count;
    iconv(in->converter, &raw, &left, &out, &room);
    in->buffer.length += 3 * count - room;
    return count - left;
}

/* XML may name its encoding. Latin-1 is left to Windows-1252, which is what such files often are.
 */
static void note_declared(fmt_input *in)
{
    const char *end =
        strncmp(in->raw, "<?xml", strlen("<?xml")) == 0 ? strstr(in->raw, "?>") : NULL;
    const char *at = end ? strstr(in->raw, "encoding") : NULL;
    if (!at || at > end)
        return;
    at += strlen("encoding");
    at += strspn(at, " =\"'");
    const size_t length = strcspn(at, "\"'/");
    if (length < sizeof in->declared && strncasecmp(at, "UTF", 3) != 0 &&
        strncasecmp(at, "ISO-8859-1", length) != 0 && strncasecmp(at, "US-ASCII", length) != 0)
        memcpy(in->declared, at, length);
}

/* Windows-1252 seldom looks like UTF-8 by chance, so text that mostly does has been damaged. */
static bool mostly_utf8(const char *text, size_t count)
{
    ptrdiff_t balance = 0;
    for (size_t at = 0; at < count;) {
        uint32_t code;
        const size_t length = net_utf8_decode(text + at, &code);
        balance += (length > 1) - (length == 0);
        at += length ? length : 1;
    }
    return balance > 0;
}

/* Whether eight bytes are all ASCII, and none is under `least`. */
static bool is_plain_word(const char *text, unsigned char least)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t word = 0;
    memcpy(&word, text, sizeof word);
    return !((word | (word - ones * least)) & ones * 0x80);
}

/* Text that is not UTF-8 is taken for Windows-1252, unless it is UTF-8 elsewhere. */
static size_t copy_utf8(fmt_input *in, size_t count)
{
    size_t valid = 0;
    while (valid < count) {
        if (count - valid >= WORD && is_plain_word(in->raw + valid, 0)) {
            valid += WORD;
            continue;
        }
        uint32_t code;
        const size_t length = in->raw[valid] & 0x80 ? net_utf8_decode(in->raw + valid, &code) : 1;
        if (!length)
            break;
        in->saw_multibyte |= length > 1;
        valid += length;
    }
    net_text_bytes(&in->buffer, in->raw, valid);
    if (valid == count || in->saw_multibyte || (count - valid < LONGEST_UNIT && !in->ended) ||
        (!*in->declared && mostly_utf8(in->raw, count)))
        return valid;
    use_encoding(in, *in->declared ? in->declared : "WINDOWS-1252");
    if (!in->encoding)
        return count;
    if (!*in->declared)
        net_note(in->bytes.diag, (net_origin){in->name.data, 0},
                 "it is not UTF-8, so it is read as Windows-1252");
    return valid + convert(in, in->raw + valid, count - valid);
}

/* Makes every line end "\n", and removes byte-order marks, which `cat` leaves in mid-file. */
static void tidy(fmt_input *in, size_t from)
{
    char *text = in->buffer.data;
    size_t out = from;
    const size_t length = in->buffer.length;
    for (size_t i = from; i < length; i++) {
        const char c = text[i];
        if (out == i && length - i >= WORD && is_plain_word(text + i, '\r' + 1)) {
            out += WORD;
            i += WORD - 1;
        } else if ((unsigned char)c > '\r' && c != '\xEF') {
            text[out++] = c;
        } else if (c == '\0') {
            fail(in, "this is not a text file; save a spreadsheet as CSV, and unpack an archive");
            break;
        } else if (c == '\xEF' && text[i + 1] == '\xBB' && text[i + 2] == '\xBF') {
            i += 2;
        } else if (c != '\n' || !in->after_return) {
            text[out++] = (char)(c == '\r' ? '\n' : c);
            in->lines_decoded += c == '\r' || c == '\n';
        }
        in->after_return = c == '\r';
    }
    in->buffer.length = out;
    text[out] = '\0';
}

/* Decodes another chunk into the buffer. False if there is none. */
static bool fill(fmt_input *in)
{
    if (in->ended || in->bytes.status != NET_OK)
        return false;
    if (in->start && in->buffer.data) {
        in->buffer.length -= in->start;
        memmove(in->buffer.data, in->buffer.data + in->start, in->buffer.length);
        in->start = 0;
    }
    const size_t got = fmt_bytes_read(&in->bytes, (unsigned char *)in->raw + in->carried, CHUNK);
    const size_t count = in->carried + got;
    in->raw[count] = '\0';
    in->ended = got < CHUNK;
    if (!in->begun) {
        detect_wide(in, (const unsigned char *)in->raw, count);
        note_declared(in);
    }
    in->begun = true;

    const size_t from = in->buffer.length;
    const size_t used = in->encoding ? convert(in, in->raw, count) : copy_utf8(in, count);
    if (!net_text_reserve(&in->buffer, 0)) {
        in->bytes.status = NET_NO_MEMORY;
        return false;
    }
    tidy(in, from);
    in->carried = count - used;
    if (in->bytes.status == NET_OK && in->carried >= (in->ended ? 1 : LONGEST_UNIT))
        fail(in, memchr(in->raw, 0, count) && !in->encoding
                     ? "this is not a text file; save a spreadsheet as CSV, and unpack an archive"
                     : "the text is damaged, or mixes encodings; save it again as UTF-8");
    if (in->bytes.status != NET_OK)
        return false;
    memmove(in->raw, in->raw + used, in->carried);
    return true;
}

const char *fmt_input_head(fmt_input *input)
{
    while (input->buffer.length < FMT_HEAD_SIZE && fill(input))
        continue;
    return net_text_string(&input->buffer);
}

char *fmt_input_line(fmt_input *input)
{
    for (size_t searched = 0; input->bytes.status == NET_OK;) {
        const size_t length = input->buffer.length - input->start;
        char *line = length ? input->buffer.data + input->start : NULL;
        char *end = line ? memchr(line + searched, '\n', length - searched) : NULL;
        if (end || (line && input->ended)) {
            if (end)
                *end = '\0';
            input->start += end ? (size_t)(end - line) + 1 : length;
            input->line++;
            return line;
        }
        if (length > FMT_LONGEST_LINE)
            fail(input, "the line is longer than 16 MiB, which is the limit");
        searched = length;
        if (!fill(input))
            break;
    }
    return NULL;
}

void fmt_input_progress(fmt_input *input)
{
    input->undigested = 0;
}

size_t fmt_input_text(fmt_input *input, char *text, size_t size)
{
    if (input->undigested > FMT_LONGEST_LINE && input->bytes.status == NET_OK)
        fail(input, "one value, tag or comment is longer than 16 MiB, which is the limit");
    while (input->buffer.length - input->start < size && fill(input))
        continue;
    if (input->bytes.status != NET_OK || input->start == input->buffer.length)
        return 0;
    const size_t left = input->buffer.length - input->start;
    const size_t count = size < left ? size : left;
    memcpy(text, input->buffer.data + input->start, count);
    input->start += count;
    input->undigested += count;
    return count;
}

net_origin fmt_input_origin(const fmt_input *input)
{
    return (net_origin){input->name.data, input->line};
}

net_status fmt_input_status(const fmt_input *input)
{
    return input->bytes.status;
}
