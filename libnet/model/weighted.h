/* Lists of `name:value`, such as enter=a:0.1,b:0.9 or media=fibre:50%. */
#ifndef LIBNET_WEIGHTED_H
#define LIBNET_WEIGHTED_H

#include <trunkline/decode.h>
#include <trunkline/network.h>

typedef struct neti_weighted {
    net_branches list; /* `to` is NET_NONE for *, and a value that is not given is NaN */
    double rounding;   /* how far the digits written could have moved the sum */
    bool sound;
} neti_weighted;

/* How far a number as it is written may be from what was meant. */
double neti_rounding_of(const char *text);

/* Reads the record's key, or its default, as names of `kind` with values that are not negative.
 * Reports any fault. */
neti_weighted neti_read_weighted(net_decoder *decoder, const net_record *record, net_key key,
                                 net_kind kind, net_dimension dimension);

/* Makes them probabilities. Those without a value share what `other` and the rest leave of 1. A sum
 * that is 1 but for rounding is made 1. A smaller one is a fault unless `may_fall_short`. */
bool neti_make_probabilities(net_decoder *decoder, const net_record *record, net_key key,
                             neti_weighted *weighted, double other, bool may_fall_short);

#endif
