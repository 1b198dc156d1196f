/* Turns a record's texts into values, as the schema directs, reporting whatever is wrong. */
#ifndef LIBNET_DECODE_H
#define LIBNET_DECODE_H

#include <trunkline/model.h>
#include <trunkline/random.h>

/* A key that is absent or faulty has its default, or else NaN, NET_NONE and NULL. */
typedef struct neti_value {
    const char *text; /* as written, faulty or not; NULL if absent */
    double number;
    net_id id; /* a flag, a choice or the record referred to */
    const net_dist *dist;
} neti_value;

typedef struct neti_decoder {
    net_scope scope; /* the model's parameters */
    const net_model *model;
    net_diag *diag;
    net_arena *arena; /* for distributions */
    struct neti_param *params;
    net_text why;
    net_kind kind; /* whose defaults are loaded */
    const net_key_spec *specs[NET_KEY_COUNT];
    neti_value defaults[NET_KEY_COUNT];
    neti_value values[NET_KEY_COUNT];
} neti_decoder;

/* Evaluates the parameters. Running out of memory, here or later, marks the arena as failed. */
bool neti_decoder_open(neti_decoder *decoder, const net_model *model, net_arena *arena,
                       net_diag *diag);
void neti_decoder_close(neti_decoder *decoder);

/* The record's values by key, valid until the next call. */
const neti_value *neti_decode(neti_decoder *decoder, const net_record *record);

/* Finds the record that `key` of `referrer` names, or reports that there is none. */
net_id neti_decode_reference(neti_decoder *decoder, const net_record *referrer, net_key key,
                             net_kind kind, const char *name);

#endif
