#include "escape.h"

#include <string.h>

void fmt_put_xml(net_text *out, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (;;) {
        const size_t plain = strcspn(text, special);
        net_text_bytes(out, text, plain);
        text += plain;
        if (!*text)
            return;
        net_text_add(out, entities[strchr(special, *text++) - special]);
    }
}

void fmt_put_quoted(net_text *out, const char *text)
{
    net_text_char(out, '"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\' || *text == '\n')
            net_text_char(out, '\\');
        net_text_char(out, (char)(*text == '\n' ? 'n' : *text));
    }
    net_text_char(out, '"');
}

void fmt_put_list_item(net_text *out, const char *text)
{
    if (strpbrk(text, ",;\""))
        fmt_put_quoted(out, text);
    else
        net_text_add(out, text);
}

void fmt_put_cell(net_text *out, const char *text, char separator)
{
    const char first = text[strspn(text, " '")];
    const bool risky = first && strchr(FMT_FORMULA_STARTS, first);
    const bool quoted = separator != '\t' && (strpbrk(text, ",;\"") || *text == ' ' ||
                                              (*text && text[strlen(text) - 1] == ' '));
    if (quoted)
        net_text_char(out, '"');
    if (risky)
        net_text_char(out, '\'');
    if (quoted) {
        for (; *text; text++)
            net_text_repeat(out, *text, *text == '"' ? 2 : 1);
        net_text_char(out, '"');
    } else {
        net_text_add(out, text);
    }
}

void fmt_put_markdown(net_text *out, const char *text)
{
    for (const char *at = text; *at; at++) {
        const char *entity = *at == '<' ? "&lt;" : *at == '&' ? "&amp;" : NULL;
        if (strchr("\\`*_[]|~$#", *at) || (at == text && strchr(">-+", *at) && at[1] == ' '))
            net_text_char(out, '\\');
        if (entity)
            net_text_add(out, entity);
        else
            net_text_char(out, *at);
    }
}
