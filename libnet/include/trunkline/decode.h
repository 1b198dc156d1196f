/* Turns a record's texts into values, as the schema directs, reporting whatever is wrong. */
#ifndef TRUNKLINE_DECODE_H
#define TRUNKLINE_DECODE_H

#include <trunkline/model.h>
#include <trunkline/random.h>

/* A key that is absent or faulty has its default, or else NaN, NET_NONE and NULL. */
typedef struct net_value {
    const char *text; /* as written, faulty or not; NULL if absent */
    double number;
    net_id id;    /* a flag, a choice or the record referred to */
    bool is_size; /* a count was given in bits */
    const net_dist *dist;
} net_value;

/* For a key whose absence means no limit. */
static inline double net_limit(net_value value)
{
    return isnan(value.number) ? HUGE_VAL : value.number;
}

typedef struct net_decoder {
    net_scope scope;  /* the model's parameters */
    net_scope *local; /* a submodel's, which is asked in their place; or NULL */
    const net_model *model;
    net_diag *diag;
    net_arena *arena; /* for distributions */
    struct neti_param *params;
    net_text why;
    net_kind kind; /* whose defaults are loaded */
    const net_key_spec *specs[NET_KEY_COUNT];
    net_value defaults[NET_KEY_COUNT];
    net_value values[NET_KEY_COUNT];
    net_key given[NET_KEY_COUNT]; /* the keys whose values are not their defaults */
    uint32_t given_count, required_count;
} net_decoder;

/* Evaluates the parameters. Running out of memory, here or later, marks the arena as failed. */
bool net_decoder_open(net_decoder *decoder, const net_model *model, net_arena *arena,
                      net_diag *diag);
void net_decoder_close(net_decoder *decoder);

/* One of the model's own parameters, whatever `local` is. */
bool net_decode_param(net_decoder *decoder, const char *name, net_quantity *value, net_text *why);

/* The record's values by key, valid until the next call. Of a scoped key there is only the text. */
const net_value *net_decode(net_decoder *decoder, const net_record *record);

typedef struct net_module {
    double capacity, price;
} net_module;

/* Reads the next item of a link's `modules` and advances *list. False after the last, or with the
 * cause in decoder->why. */
bool net_decode_module(net_decoder *decoder, const char **list, net_module *module);

#endif
