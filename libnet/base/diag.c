#include <trunkline/diag.h>

#include <stdlib.h>

enum { LONGEST_MESSAGE = 1000, KEPT_AT_EACH_END = 400 };

/* Messages quote the user's text, which may be huge or hold terminal escapes. */
static const char *tidy_copy(net_arena *arena, net_text *text)
{
    net_text tidy = {0};
    const char *rest = net_text_string(text);
    if (text->length > LONGEST_MESSAGE) {
        text->data[KEPT_AT_EACH_END] = '\0';
        net_text_printable(&tidy, text->data);
        net_text_add(&tidy, "...");
        rest += text->length - KEPT_AT_EACH_END;
    }
    net_text_printable(&tidy, rest);
    const char *copy = tidy.failed ? NULL : net_arena_copy(arena, net_text_string(&tidy));
    net_text_free(&tidy);
    return copy;
}

void net_diag_add(net_diag *diag, net_severity severity, net_origin origin, const char *format,
                  va_list arguments)
{
    if (severity == NET_ERROR && ++diag->errors > diag->error_limit && diag->error_limit)
        return;
    net_text text = {0};
    net_text_vprintf(&text, format, arguments);
    net_message message = {severity, origin, tidy_copy(&diag->arena, &text)};
    if (origin.file)
        message.origin.file = net_arena_copy(&diag->arena, origin.file);
    if (text.failed || !message.text || !NET_PUSH(diag->messages, message))
        diag->arena.failed = true;
    net_text_free(&text);
}

void net_note(net_diag *diag, net_origin origin, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_diag_add(diag, NET_NOTE, origin, format, arguments);
    va_end(arguments);
}

void net_warn(net_diag *diag, net_origin origin, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_diag_add(diag, NET_WARNING, origin, format, arguments);
    va_end(arguments);
}

net_status net_error(net_diag *diag, net_origin origin, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_diag_add(diag, NET_ERROR, origin, format, arguments);
    va_end(arguments);
    return NET_INVALID;
}

net_status net_give_up(net_diag *diag, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    net_diag_add(diag, NET_ERROR, NET_NOWHERE, format, arguments);
    va_end(arguments);
    return NET_UNFINISHED;
}

void net_diag_clear(net_diag *diag)
{
    free(diag->messages.items);
    net_arena_free(&diag->arena);
    *diag = (net_diag){.error_limit = diag->error_limit, .progress = diag->progress};
}
