#include "spool.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats/io/output.h"

enum { HELD_IN_MEMORY = 256 << 10 };

/* A statement is stored as this, its name, and then for each field its key and its text. */
typedef struct header {
    size_t line;
    net_id file;
    net_verb verb;
    net_kind kind;
    uint32_t field_count;
} header;

/* The statements from one `case` line onwards. */
typedef struct block {
    size_t start, end;
    net_id next; /* another under the same name */
    net_id last; /* of those; kept up in the first only */
} block;

struct fmt_spool {
    net_text pending;
    size_t flushed; /* bytes in the file */
    int fd;
    net_names files;
    net_names names;
    NET_LIST(net_id) first_blocks; /* by case */
    NET_LIST(block) blocks;
    size_t skipped; /* cases, at the start */
};

fmt_spool *fmt_spool_new(void)
{
    fmt_spool *spool = calloc(1, sizeof *spool);
    if (spool)
        spool->fd = -1;
    return spool;
}

void fmt_spool_free(fmt_spool *spool)
{
    if (!spool)
        return;
    if (spool->fd >= 0)
        close(spool->fd);
    net_text_free(&spool->pending);
    net_names_free(&spool->files);
    net_names_free(&spool->names);
    free(spool->first_blocks.items);
    free(spool->blocks.items);
    free(spool);
}

static net_status flush(fmt_spool *spool, net_diag *diag)
{
    const char *directory = getenv("TMPDIR");
    directory = directory && *directory ? directory : "/tmp";
    net_text path = {0};
    net_text_printf(&path, "%s/trunkline-XXXXXX", directory);
    if (spool->fd < 0 && !path.failed && (spool->fd = mkstemp(path.data)) >= 0)
        unlink(path.data);
    net_status status = path.failed ? NET_NO_MEMORY : NET_OK;
    if (status == NET_OK &&
        (spool->fd < 0 || !fmt_write_fully(spool->fd, spool->pending.data, spool->pending.length)))
        status = net_give_up(diag, "cannot keep the cases in %s: %s; set TMPDIR", directory,
                             strerror(errno));
    net_text_free(&path);
    spool->flushed += spool->pending.length;
    net_text_truncate(&spool->pending, 0);
    return status;
}

static bool start_block(fmt_spool *spool, const char *name)
{
    const net_id added = (net_id)spool->blocks.count;
    const net_id id = net_names_add(&spool->names, name);
    const size_t start = spool->flushed + spool->pending.length;
    if (id == NET_NONE || !NET_PUSH(spool->blocks, (block){start, start, NET_NONE, added}))
        return false;
    if (id == spool->first_blocks.count)
        return NET_PUSH(spool->first_blocks, added);
    block *first = &spool->blocks.items[spool->first_blocks.items[id]];
    spool->blocks.items[first->last].next = added;
    first->last = added;
    return true;
}

net_status fmt_spool_add(fmt_spool *spool, net_verb verb, const net_record *record, net_diag *diag)
{
    const header head = {record->origin.line, net_names_add(&spool->files, record->origin.file),
                         verb, record->kind, record->field_count};
    if (head.file == NET_NONE ||
        (record->kind == NET_CASE && verb == NET_ADD && !start_block(spool, record->name)))
        return NET_NO_MEMORY;
    net_text *out = &spool->pending;
    net_text_bytes(out, (const char *)&head, sizeof head);
    net_text_bytes(out, record->name, strlen(record->name) + 1);
    for (uint32_t i = 0; i < record->field_count; i++) {
        const net_field *f = &record->fields[i];
        net_text_bytes(out, (const char *)&f->key, sizeof f->key);
        net_text_bytes(out, f->text, strlen(f->text) + 1);
    }
    if (out->failed)
        return NET_NO_MEMORY;
    spool->blocks.items[spool->blocks.count - 1].end = spool->flushed + out->length;
    return out->length > HELD_IN_MEMORY ? flush(spool, diag) : NET_OK;
}

net_status fmt_spool_finish(fmt_spool *spool, net_diag *diag)
{
    return spool->fd >= 0 ? flush(spool, diag) : NET_OK;
}

void fmt_spool_narrow(fmt_spool *spool, size_t first, size_t end)
{
    spool->first_blocks.count = spool->skipped + end;
    spool->skipped += first;
}

uint64_t fmt_spool_digest(const fmt_spool *spool)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < spool->names.list.count; i++)
        digest = net_hash(spool->names.list.items[i], digest);
    return digest;
}

size_t fmt_spool_count(const fmt_spool *spool)
{
    return spool->first_blocks.count - spool->skipped;
}

net_id fmt_spool_find(const fmt_spool *spool, const char *name)
{
    const net_id id = net_names_find(&spool->names, name);
    return id >= spool->skipped && id < spool->first_blocks.count ? id - (net_id)spool->skipped
                                                                  : NET_NONE;
}

static net_status fetch(const fmt_spool *spool, const block *b, net_text *bytes, net_diag *diag)
{
    const size_t size = b->end - b->start;
    net_text_truncate(bytes, 0);
    if (spool->fd < 0)
        net_text_bytes(bytes, spool->pending.data + b->start, size);
    else if (net_text_reserve(bytes, size))
        while (bytes->length < size) {
            const ssize_t got = pread(spool->fd, bytes->data + bytes->length, size - bytes->length,
                                      (off_t)(b->start + bytes->length));
            if (got <= 0)
                return net_give_up(diag, "cannot read the cases back: %s", strerror(errno));
            bytes->length += (size_t)got;
        }
    return bytes->failed ? NET_NO_MEMORY : NET_OK;
}

static net_verb unpack(const fmt_spool *spool, const char **at, net_draft *draft)
{
    header head;
    memcpy(&head, *at, sizeof head);
    *at += sizeof head;
    net_draft_start(draft, head.kind, *at,
                    (net_origin){spool->files.list.items[head.file], head.line});
    *at += strlen(*at) + 1;
    for (uint32_t i = 0; i < head.field_count; i++) {
        net_key key;
        memcpy(&key, *at, sizeof key);
        *at += sizeof key;
        net_draft_text(draft, key, *at);
        *at += strlen(*at) + 1;
    }
    return head.verb;
}

static bool has_amendments(const net_model *model)
{
    size_t count = 0;
    net_case_amendments(model, &count);
    return count > 0;
}

static bool same_time(const net_record *a, const net_record *b)
{
    const char *one = net_record_text(a, NET_KEY_TIME);
    const char *other = net_record_text(b, NET_KEY_TIME);
    return one && other ? strcmp(one, other) == 0 : one == other;
}

/* A case may stand twice, as when two commands' outputs are joined. Its results are then pooled,
 * and its amendments, applied to `repeat`, must come to the same model. */
static net_status apply_block(const fmt_spool *spool, const net_text *bytes, const net_model *base,
                              net_model **model, net_diag *diag)
{
    const char *at = bytes->data;
    net_draft draft;
    unpack(spool, &at, &draft);
    net_model *repeat = net_case_new(base, &draft.record);
    if (!repeat)
        return NET_NO_MEMORY;
    net_status status = net_record_check(&draft.record, NET_ADD, diag);
    if (!*model)
        *model = repeat;
    net_model *amended = has_amendments(*model) ? repeat : *model;
    while (status <= NET_INVALID && at < bytes->data + bytes->length) {
        const net_verb verb = unpack(spool, &at, &draft);
        net_model *target = draft.record.kind == NET_RESULT ? *model : amended;
        status = net_worse(status, net_model_apply(target, verb, &draft.record, diag));
    }
    if (repeat == *model)
        return status;
    const net_record *first = net_case_heading(*model);
    if (!same_time(first, net_case_heading(repeat)) ||
        (has_amendments(repeat) && net_model_digest(repeat) != net_model_digest(*model)))
        status = net_worse(status, net_record_error(diag, net_case_heading(repeat), NET_KEY_COUNT,
                                                    "conflicts with the one at %s:%zu",
                                                    first->origin.file, first->origin.line));
    net_model_free(repeat);
    return status;
}

net_status fmt_spool_load(const fmt_spool *spool, size_t index, const net_model *base,
                          net_model **model, net_diag *diag)
{
    net_text bytes = {0};
    net_status status = NET_OK;
    *model = NULL;
    for (net_id id = spool->first_blocks.items[spool->skipped + index];
         status == NET_OK && id != NET_NONE; id = spool->blocks.items[id].next) {
        status = fetch(spool, &spool->blocks.items[id], &bytes, diag);
        if (status == NET_OK)
            status = apply_block(spool, &bytes, base, model, diag);
    }
    net_text_free(&bytes);
    return *model ? net_worse(status, net_model_settle(*model)) : status;
}
