#include "operands.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "formats/reader/dates.h"

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static bool is_of_type(const char *path, mode_t type)
{
    struct stat info;
    return strcmp(path, FMT_STANDARD_INPUT) != 0 && stat(path, &info) == 0 &&
           (info.st_mode & S_IFMT) == type;
}

static net_status add_directory(fmt_operands *operands, const char *path, net_arena *arena,
                                net_diag *diag)
{
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, is_visible, versionsort);
    if (count < 0)
        return net_error(diag, NET_NOWHERE, "cannot open %s: %s", path, strerror(errno));
    const size_t before = operands->count;
    net_text full = {0};
    for (int i = 0; i < count; i++) {
        net_text_truncate(&full, 0);
        net_text_printf(&full, "%s%s%s", path, path[strlen(path) - 1] == '/' ? "" : "/",
                        entries[i]->d_name);
        if (is_of_type(net_text_string(&full), S_IFREG))
            full.failed |=
                !NET_PUSH(*operands, (fmt_operand){net_arena_copy(arena, full.data), NAN, 0});
        free(entries[i]);
    }
    free(entries);
    const bool failed = full.failed || arena->failed;
    net_text_free(&full);
    if (failed)
        return NET_NO_MEMORY;
    return operands->count > before
               ? NET_OK
               : net_error(diag, NET_NOWHERE, "the directory %s holds no files", path);
}

/* Any fault shows when the file is read in earnest. A pipe cannot be read twice. */
static double peek_time(const char *path)
{
    net_diag unheard = {0};
    fmt_input *input = NULL;
    const bool opened =
        is_of_type(path, S_IFREG) && fmt_input_open(&input, path, NET_NOWHERE, &unheard) == NET_OK;
    const double time = opened ? fmt_matrix_time(fmt_input_head(input)) : (double)NAN;
    fmt_input_close(input);
    net_diag_clear(&unheard);
    return time;
}

static int in_reading_order(const void *left, const void *right)
{
    const fmt_operand *a = left;
    const fmt_operand *b = right;
    if (fmax(a->time, -1) != fmax(b->time, -1))
        return fmax(a->time, -1) < fmax(b->time, -1) ? -1 : 1;
    return a->position < b->position ? -1 : 1;
}

net_status fmt_list_operands(fmt_operands *operands, const char *const *paths, size_t count,
                             net_arena *arena, net_diag *diag)
{
    net_status status = NET_OK;
    for (size_t i = 0; status == NET_OK && i < count; i++)
        if (is_of_type(paths[i], S_IFDIR))
            status = add_directory(operands, paths[i], arena, diag);
        else if (!NET_PUSH(*operands, (fmt_operand){paths[i], NAN, 0}))
            status = NET_NO_MEMORY;
    size_t dated = 0;
    for (size_t i = 0; status == NET_OK && operands->count > 1 && i < operands->count; i++) {
        operands->items[i].position = i;
        dated += !isnan(operands->items[i].time = peek_time(operands->items[i].path)) ? 1 : 0;
    }
    for (size_t i = 0; dated == 1 && i < operands->count; i++)
        operands->items[i].time = NAN;
    if (dated > 1)
        net_sort(operands->items, operands->count, sizeof(fmt_operand), in_reading_order);
    return status;
}
