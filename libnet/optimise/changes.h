/* How a search writes into a model. */
#ifndef LIBNET_CHANGES_H
#define LIBNET_CHANGES_H

#include <trunkline/optimise.h>

typedef struct neti_amendment {
    net_kind kind;
    const char *name;
    net_key key;
    const char *was, *now; /* `was` may be NULL */
    const char *due;       /* may be NULL */
    double cost;           /* may be NaN */
} neti_amendment;

/* The first only adds the `change` record. The second sets the key too, and finds what it was. */
net_status neti_note_change(net_model *model, neti_amendment change, net_diag *diag);
net_status neti_make_change(net_model *model, neti_amendment change, net_diag *diag);

#endif
