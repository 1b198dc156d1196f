/* Reads the names and expressions in the records of a queueing network. */
#ifndef LIBNET_SCRIPT_COMPILE_H
#define LIBNET_SCRIPT_COMPILE_H

#include <trunkline/queueing.h>

#include "expand.h"
#include "libnet/base/parser.h"

typedef struct neti_script {
    neti_compiler compiler;
    net_decoder decoder;
    neti_expansion expansion;
    net_queueing *q;
    const neti_element *element; /* whose key is being read */
    net_key key;
    const neti_context *context; /* its own, or an outer one while an argument is read */
    uint32_t draws;              /* so far in the key */
    int depth;
    size_t errors_before; /* of the model's other records */
    NET_LIST(net_question) questions;
} neti_script;

void neti_script_open(neti_script *script, net_queueing *q);

/* Turns to an element, and returns its values by key. */
const net_value *neti_script_decode(neti_script *script, const neti_element *element);
/* Turns to one of its keys, and returns the text or NULL. */
const char *neti_script_key(neti_script *script, net_key key);
/* Reports the cause in decoder.why, or a new one, as a fault of that key. Both return false. */
bool neti_script_report(neti_script *script);
bool neti_script_fault(neti_script *script, const char *format, ...) NET_PRINTF(2, 3);
/* Notes that the key puts the model beyond analysis. */
void neti_script_extend(neti_script *script);

/* These three leave the cause of a failure in decoder.why. */
bool neti_compile(neti_script *script, const char *text, net_dimension dimension,
                  net_program *program);
/* A distribution if it is one, and otherwise a program. */
bool neti_compile_time(neti_script *script, const char *text, net_dist *dist, net_program *program);
/* A name, in which one index may vary or be `*`. For `*` the reference has `ids` and no `index`. */
bool neti_resolve(neti_script *script, net_kind kind, const char *text, net_reference *reference);

/* Whether something has just this name, colons and all. */
bool neti_is_name(const neti_script *script, net_kind kind, const char *text);

#endif
