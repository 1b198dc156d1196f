#include "terminal.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "shortage.h"

enum { MOST_CASE_REMARKS = 10, MOST_REMEMBERED = 10000 };
#define ERASE_LINE "\r\033[K"

/* A process has one standard error, so this is global. */
static bool progress_showing;

static void erase_progress(void)
{
    if (progress_showing)
        fputs(ERASE_LINE, stderr);
    progress_showing = false;
}

/* Quick work shows nothing, and slow work is updated each second. */
void cmd_show_progress(const char *what, size_t done, size_t total)
{
    static time_t due;
    const time_t now = time(NULL);
    if (!due)
        due = now + 2;
    if (done == total) {
        erase_progress();
    } else if (now >= due) {
        fprintf(stderr, ERASE_LINE "%s: %zu of %zu", what, done, total);
        progress_showing = true;
        due = now + 1;
    }
}

static int by_place(const void *left, const void *right)
{
    const net_message *a = left;
    const net_message *b = right;
    const int order = strcmp(a->origin.file, b->origin.file);
    if (order)
        return order;
    if (a->origin.line != b->origin.line)
        return a->origin.line < b->origin.line ? -1 : 1;
    return strcmp(a->text, b->text);
}

static void sort_errors(net_diag *diag)
{
    net_message *messages = diag->messages.items;
    for (size_t start = 0, end = 0; start < diag->messages.count; start = ++end) {
        while (end < diag->messages.count && messages[end].severity == NET_ERROR &&
               messages[end].origin.file)
            end++;
        net_sort(messages + start, end - start, sizeof *messages, by_place);
    }
}

/* Cases share their base, and so its faults and warnings. */
static bool is_news(cmd_terminal *terminal, const net_message *message)
{
    net_text key = {0};
    net_text_printf(&key, "%zu %s", message->origin.line, message->text);
    const bool news = net_names_find(&terminal->seen, net_text_string(&key)) == NET_NONE;
    if (news && !key.failed && terminal->seen.list.count < MOST_REMEMBERED)
        net_names_add(&terminal->seen, key.data);
    net_text_free(&key);
    return news && (message->severity == NET_ERROR || terminal->case_remarks++ < MOST_CASE_REMARKS);
}

static void print_message(const cmd_terminal *terminal, const net_message *message,
                          const char *case_name)
{
    /* One write a line, since the commands of a pipeline share standard error. */
    net_text line = {0};
    net_text_printf(&line, "%s: ", terminal->program);
    if (message->origin.file) {
        net_text_printable(&line, message->origin.file);
        if (message->origin.line)
            net_text_printf(&line, ":%zu", message->origin.line);
        net_text_add(&line, ": ");
    }
    if (case_name) {
        net_text_add(&line, "case \"");
        net_text_printable(&line, case_name);
        net_text_add(&line, "\": ");
    }
    erase_progress();
    fprintf(stderr, "%s%s%s\n", net_text_string(&line),
            message->severity == NET_WARNING ? "warning: " : "", message->text);
    net_text_free(&line);
}

bool cmd_print(cmd_terminal *terminal, net_diag *diag, const char *case_name)
{
    if (cmd_ran_out_of_memory()) { /* then the messages may be false */
        net_diag_clear(diag);
        return false;
    }
    sort_errors(diag);
    for (size_t i = 0; i < diag->messages.count; i++) {
        const net_message *message = &diag->messages.items[i];
        /* Each level of a model evaluates the parameters, and so finds their faults anew. */
        if (i && message->origin.file && message[-1].origin.file && !by_place(message - 1, message))
            continue;
        if ((message->severity == NET_ERROR || !terminal->quiet) &&
            (!case_name || is_news(terminal, message)))
            print_message(terminal, message, case_name);
    }
    if (diag->error_limit && diag->errors > diag->error_limit)
        fprintf(stderr, "%s: there are more errors; nettopo --check lists them all\n",
                terminal->program);
    const bool whole = !diag->arena.failed;
    net_diag_clear(diag);
    return whole;
}

void cmd_terminal_close(cmd_terminal *terminal)
{
    erase_progress();
    if (terminal->case_remarks > MOST_CASE_REMARKS)
        fprintf(stderr,
                "%s: %zu more notes and warnings on cases are not shown; the results hold them\n",
                terminal->program, terminal->case_remarks - MOST_CASE_REMARKS);
    net_names_free(&terminal->seen);
}
