/* A model as it was written: records of text, with their results. Values keep their units and
 * expressions until a method evaluates them, so a model passes through a command unchanged. */
#ifndef TRUNKLINE_MODEL_H
#define TRUNKLINE_MODEL_H

#include <trunkline/names.h>
#include <trunkline/schema.h>

typedef struct net_field {
    net_key key;
    const char *text;
} net_field;

typedef struct net_record {
    net_kind kind;
    uint32_t field_count;
    const char *name;
    const net_field *fields;
    net_origin origin;
    const struct net_record *previous; /* what it was before a `set` */
} net_record;

/* The key's text, or NULL. */
const char *net_record_text(const net_record *record, net_key key);

/* The same, but empty for NULL. */
const char *net_record_words(const net_record *record, net_key key);

/* Reports `link "a": ...` at the line where `key` got its value; NET_KEY_COUNT stands for the
 * record as a whole. Returns NET_INVALID. */
net_status net_record_error(net_diag *diag, const net_record *record, net_key key,
                            const char *format, ...) NET_PRINTF(4, 5);

/* Copies the next item of a list into `item` and advances *list. False after the last. */
bool net_list_next(const char **list, net_text *item);
/* 0 for NULL. */
size_t net_list_count(const char *list);
/* Appends an item to a list. */
void net_list_add(net_text *list, const char *item);

/* A record under construction. It borrows its texts. A key set twice keeps the later value. */
typedef struct net_draft {
    net_record record;
    net_field fields[NET_KEY_COUNT];
    net_digits numbers[NET_KEY_COUNT];
} net_draft;

void net_draft_start(net_draft *draft, net_kind kind, const char *name, net_origin origin);
/* Starts it as a copy of the record, under this name. */
void net_draft_copy(net_draft *draft, const net_record *record, const char *name);
void net_draft_text(net_draft *draft, net_key key, const char *text);
/* Written so that it reads back exactly; NaN leaves the key out. */
void net_draft_number(net_draft *draft, net_key key, double value);

typedef enum net_verb { NET_ADD, NET_SET, NET_DROP } net_verb;

typedef struct net_statement {
    net_verb verb;
    const net_record *record;
} net_statement;

/* Whether the name and texts are fit to be stored. Only `set` may leave a text empty. */
net_status net_record_check(const net_record *record, net_verb verb, net_diag *diag);

typedef struct net_model net_model;

/* Both return NULL when memory runs out. A case starts as its base without the results, and costs
 * only what it changes. The base must outlive its cases and not change meanwhile; cases of one
 * base may be used on different threads. */
net_model *net_model_new(void);
net_model *net_case_new(const net_model *base, const net_record *heading);
/* A new case that starts as `parent`, which is a base or a case. Its name is the parent's, a slash
 * and `name`, and its heading has the parent's fields and these. Free it whatever the status. */
net_status net_case_within(const net_model *parent, const char *name, const net_field *fields,
                           size_t count, net_model **made, net_diag *diag);
void net_model_free(net_model *model);

/* Copies what it needs of the record. To set or drop, the name * means all of the kind.
 *   NET_ADD   accepts a repeat of an existing record, but not a different one of the same name.
 *   NET_SET   changes the keys given; an empty text removes its key.
 *   NET_DROP  takes along a link's pair, and a node's links and demands. It leaves gaps: call
 *             net_model_settle before reading the model again. */
net_status net_model_apply(net_model *model, net_verb verb, const net_record *record,
                           net_diag *diag);
net_status net_model_settle(net_model *model);

/* Sets one key of one record. */
net_status net_model_set(net_model *model, net_kind kind, const char *name, net_key key,
                         const char *text, net_diag *diag);

/* Removes the results for which `doomed` holds, or all of them if it is NULL. */
net_status net_model_drop_results(net_model *model,
                                  bool (*doomed)(const net_record *result, const net_record *like),
                                  const net_record *like);

size_t net_model_count(const net_model *model, net_kind kind);
const net_record *net_model_record(const net_model *model, net_kind kind, size_t position);
net_id net_model_find(const net_model *model, net_kind kind, const char *name);
/* The result with the same identity as `like`, or NULL. */
const net_record *net_model_find_result(const net_model *model, const net_record *like);
/* Suggests a record for a name that was not found. */
net_hint net_model_hint(const net_model *model, net_kind kind, const char *name);

/* Appends "~2", "~3" and so on to the name until no record of the kind has it. */
void net_model_unused_name(const net_model *model, net_kind kind, net_text *name);

/* A case's `case` record and base; NULL for a base model. */
const net_record *net_case_heading(const net_model *model);
const net_model *net_case_base(const net_model *model);
/* What a case changes in its base, in order. */
const net_statement *net_case_amendments(const net_model *model, size_t *count);

/* Changes whenever the model does, whatever the order of its records and keys. Results, remarks,
 * `network` records, changes, shards, series and a `routing` record that states the defaults do not
 * count. 0 for an empty model. */
uint64_t net_model_digest(const net_model *model);

#endif
