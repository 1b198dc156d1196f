/* The bytes of a file, decompressed if they are gzipped. */
#ifndef FORMATS_BYTES_H
#define FORMATS_BYTES_H

#include <sha2.h>
#include <trunkline/diag.h>
#include <zlib.h>

typedef struct fmt_bytes {
    int fd;
    const char *name;
    net_diag *diag;
    net_status status;
    bool started, gzipped, in_member;
    uint64_t consumed, produced;
    bool hashed;
    SHA2_CTX hash; /* of the file as it is stored */
    z_stream zip;  /* next_in and avail_in serve for plain files too */
    unsigned char buffer[32 << 10];
} fmt_bytes;

/* Set the first three fields and zero the rest. Returns less than `size` only at the end, or after
 * a failure. */
size_t fmt_bytes_read(fmt_bytes *bytes, unsigned char *out, size_t size);
/* Leaves the descriptor open. */
void fmt_bytes_free(fmt_bytes *bytes);

#endif
