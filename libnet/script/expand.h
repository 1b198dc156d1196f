/* Submodels and arrays, expanded into the queues, chains, steps and variables that they stand for.
 * The records are not copied: each element is a record, and the context in which its names are
 * read. */
#ifndef LIBNET_SCRIPT_EXPAND_H
#define LIBNET_SCRIPT_EXPAND_H

#include <trunkline/decode.h>

/* The model itself, an instance, or an element of an array. A name that it does not know is looked
 * for in its parent. */
typedef struct neti_context {
    net_scope scope;
    struct neti_expansion *expansion;
    const struct neti_context *parent;
    const char *prefix;         /* of its elements' names, such as "city[2]." */
    const net_record *submodel; /* these two are NULL in the model itself */
    const net_record *instance;
    double index;       /* NaN unless it is an element of an array */
    double outer_index; /* that its arguments are read with */
} neti_context;

typedef struct neti_element {
    const net_record *record;
    const char *name;
    neti_context *context;
} neti_element;

enum { NETI_EXPANDED_KINDS = NET_STEP - NET_VARIABLE + 1 };

typedef struct neti_expansion {
    net_decoder *decoder;
    neti_context root;
    NET_LIST(neti_element) elements[NETI_EXPANDED_KINDS];
    net_names names[NETI_EXPANDED_KINDS]; /* empty if the elements are just the records */
    net_text scratch;
    size_t work; /* lookups, against models that would take for ever */
    bool failed;
} neti_expansion;

/* Reports any fault. False when memory runs out. Names go in the decoder's arena. */
bool neti_expand(neti_expansion *expansion, net_decoder *decoder);
void neti_expansion_free(neti_expansion *expansion);

static inline const neti_element *neti_elements(const neti_expansion *x, net_kind kind,
                                                uint32_t *count)
{
    *count = (uint32_t)x->elements[kind - NET_VARIABLE].count;
    return x->elements[kind - NET_VARIABLE].items;
}

/* The element of exactly this name in this context, or NET_NONE. */
net_id neti_find_here(const neti_context *context, net_kind kind, const char *name);
/* A parameter that belongs to this context, or NULL. */
const net_record *neti_param_here(const neti_context *context, const char *name);
/* Whether the instance gives a meaning to the first `length` bytes of `name`. If so, appends its
 * text, and sets the context to read that in. */
bool neti_argument_here(const neti_context *context, const char *name, size_t length,
                        net_text *text, neti_context *outer);
/* False, with the cause in `why`, once there have been too many. */
bool neti_count_lookup(neti_expansion *expansion, net_text *why);

#endif
