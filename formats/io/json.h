/* yajl, made safe against a lack of memory, which it does not check for. */
#ifndef FORMATS_IO_JSON_H
#define FORMATS_IO_JSON_H

#include <setjmp.h>
#include <trunkline/memory.h>
#include <yajl/yajl_parse.h>
#include <yajl/yajl_tree.h>

/* Zero it, and set the first two members. Freeing the arena ends it. */
typedef struct fmt_json {
    const yajl_callbacks *callbacks;
    void *context;
    yajl_handle yajl;
    net_arena arena; /* all of yajl's memory */
    jmp_buf escape;
} fmt_json;

/* Parses more of the text; a count of 0 is its end. Returns NULL, or else the cause of a fault,
 * which is empty if the arena has failed. */
const char *fmt_json_feed(fmt_json *json, const char *text, size_t count);

/* The whole text as a tree, in json->arena; `json` is only zeroed. NULL with a cause as above. */
yajl_val fmt_json_tree(fmt_json *json, const char *text, size_t deepest, const char **cause);

#endif
