#include <trunkline/memory.h>

size_t net_utf8_decode(const char *text, uint32_t *code)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char first = (unsigned char)text[0];
    *code = first;
    if (first < 0x80)
        return 1;
    if (first < 0xC0 || first >= 0xF8)
        return 0;
    const size_t length = 2 + (size_t)(first >= 0xE0) + (size_t)(first >= 0xF0);
    *code = first & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        *code = *code << 6 | (uint32_t)(text[i] & 0x3F);
    }
    const bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code < smallest[length] || *code > 0x10FFFF || surrogate ? 0 : length;
}

void net_text_utf8(net_text *text, uint32_t code)
{
    static const uint32_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    const int extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    net_text_char(text, (char)(lead[extra] | code >> (6 * extra)));
    for (int i = extra - 1; i >= 0; i--)
        net_text_char(text, (char)(0x80 | ((code >> (6 * i)) & 0x3F)));
}

bool net_is_control(uint32_t code)
{
    return code < ' ' || (code >= 0x7F && code < 0xA0) || code == 0xFEFF || code == 0xFFFE ||
           code == 0xFFFF;
}

void net_text_printable(net_text *text, const char *string)
{
    while (*string) {
        uint32_t code;
        const size_t length = net_utf8_decode(string, &code);
        if (!length || net_is_control(code))
            net_text_char(text, length ? ' ' : '?');
        else
            net_text_bytes(text, string, length);
        string += length ? length : 1;
    }
}
