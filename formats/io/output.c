#define ZLIB_CONST
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { GZIP_WINDOW = 15 + 16, GZIP_MEMORY = 8, GZIP_STEP = 64 << 10, DRAFT_ATTEMPTS = 100 };

struct fmt_output {
    int fd;
    const char *name;
    char *target; /* with symbolic links followed; NULL where there is no draft */
    net_text draft;
    bool nameless; /* the draft gets its name only when it is whole */
    bool compressed;
    z_stream zip;
    net_diag *diag;
    net_status status;
};

static net_status fail(fmt_output *out)
{
    /* Where SIGPIPE is ignored, a reader that has gone is still no news. */
    if (out->status == NET_OK && errno == EPIPE && out->fd == STDOUT_FILENO)
        out->status = NET_UNFINISHED;
    if (out->status == NET_OK)
        out->status = net_give_up(out->diag, "cannot write %s: %s", out->name, strerror(errno));
    return out->status;
}

bool fmt_has_suffix(const char *path, size_t length, const char *suffix)
{
    const size_t count = strlen(suffix);
    return length >= count && strncasecmp(path + length - count, suffix, count) == 0;
}

bool fmt_write_fully(int fd, const char *bytes, size_t count)
{
    while (count) {
        const ssize_t written = write(fd, bytes, count);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0) {
            bytes += written;
            count -= (size_t)written;
        }
    }
    return true;
}

static int directory_length(const fmt_output *out)
{
    const char *slash = strrchr(out->target, '/');
    return slash ? (int)(slash - out->target) + 1 : 0;
}

static net_status name_draft(fmt_output *out)
{
    char descriptor[40];
    snprintf(descriptor, sizeof descriptor, "/proc/self/fd/%d", out->fd);
    for (int attempt = 0;; attempt++) {
        net_text_printf(&out->draft, "%.*s.trunkline-%ld-%d.tmp", directory_length(out),
                        out->target, (long)getpid(), attempt);
        if (out->draft.failed) {
            net_text_free(&out->draft);
            return NET_NO_MEMORY;
        }
        if (out->nameless
                ? linkat(AT_FDCWD, descriptor, AT_FDCWD, out->draft.data, AT_SYMLINK_FOLLOW) == 0
                : (out->fd =
                       open(out->draft.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0)
            return NET_OK;
        net_text_truncate(&out->draft, 0);
        if (errno != EEXIST || attempt == DRAFT_ATTEMPTS)
            return fail(out);
    }
}

/* The draft is in the target's directory, since only there is renaming atomic. Where the system
 * allows, it has no name, and so not even SIGKILL leaves it behind. */
static net_status open_draft(fmt_output *out, const char *path, const struct stat *old)
{
    out->target = old ? realpath(path, NULL) : strdup(path);
    if (!out->target || (old && access(path, W_OK) != 0))
        return fail(out);
#ifdef O_TMPFILE
    net_text directory = {0};
    net_text_printf(&directory, "%.*s.", directory_length(out), out->target);
    if (!directory.failed && access("/proc/self/fd", X_OK) == 0)
        out->nameless =
            (out->fd = open(directory.data, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666)) >= 0;
    net_text_free(&directory);
#endif
    const net_status status = out->nameless ? NET_OK : name_draft(out);
    return status == NET_OK && old && fchmod(out->fd, old->st_mode & 0777) != 0 ? fail(out)
                                                                                : status;
}

net_status fmt_output_open(fmt_output **output, const char *path, net_diag *diag)
{
    fmt_output *out = *output = calloc(1, sizeof *out);
    if (!out)
        return NET_NO_MEMORY;
    *out = (fmt_output){.fd = STDOUT_FILENO, .name = "standard output", .diag = diag};
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return NET_OK;
    out->fd = -1;
    out->name = path;
    if (fmt_has_suffix(path, strlen(path), ".gz")) {
        if (deflateInit2(&out->zip, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, GZIP_MEMORY,
                         Z_DEFAULT_STRATEGY) != Z_OK)
            return NET_NO_MEMORY;
        out->compressed = true;
    }
    struct stat old;
    if (stat(path, &old) != 0)
        return open_draft(out, path, NULL);
    if (S_ISREG(old.st_mode))
        return open_draft(out, path, &old);
    out->fd = open(path, O_WRONLY | O_CLOEXEC); /* a device or a pipe must not be replaced */
    return out->fd < 0 ? fail(out) : NET_OK;
}

static void compress_step(fmt_output *out, const char *bytes, size_t count, int flush)
{
    char packed[GZIP_STEP];
    out->zip.next_in = (const Bytef *)bytes;
    out->zip.avail_in = (uInt)count;
    do {
        out->zip.next_out = (Bytef *)packed;
        out->zip.avail_out = sizeof packed;
        deflate(&out->zip, flush);
        if (!fmt_write_fully(out->fd, packed, sizeof packed - out->zip.avail_out))
            fail(out);
    } while (out->zip.avail_out == 0 && out->status == NET_OK);
}

net_status fmt_output_write(fmt_output *output, const char *bytes, size_t count)
{
    if (output->status == NET_OK && !output->compressed &&
        !fmt_write_fully(output->fd, bytes, count))
        fail(output);
    for (size_t done = 0; output->compressed && output->status == NET_OK && done < count;
         done += GZIP_STEP)
        compress_step(output, bytes + done, count - done < GZIP_STEP ? count - done : GZIP_STEP,
                      Z_NO_FLUSH);
    return output->status;
}

net_status fmt_output_commit(fmt_output *output)
{
    if (output->status == NET_OK && output->compressed)
        compress_step(output, "", 0, Z_FINISH);
    if (output->status != NET_OK || !output->target)
        return output->status;
    if (fsync(output->fd) != 0)
        return fail(output);
    if (output->nameless && (output->status = name_draft(output)) != NET_OK)
        return output->status;
    if (rename(net_text_string(&output->draft), output->target) != 0)
        return fail(output);
    net_text_truncate(&output->draft, 0);
    return NET_OK;
}

void fmt_output_free(fmt_output *output)
{
    if (!output)
        return;
    if (output->compressed)
        deflateEnd(&output->zip);
    if (output->fd >= 0 && output->fd != STDOUT_FILENO)
        close(output->fd);
    if (output->draft.length)
        unlink(output->draft.data);
    net_text_free(&output->draft);
    free(output->target);
    free(output);
}

const char *fmt_output_draft_path(const fmt_output *output)
{
    return output->draft.length ? output->draft.data : NULL;
}
