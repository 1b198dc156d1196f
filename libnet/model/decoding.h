/* What only the builders of a model need of the decoder. */
#ifndef LIBNET_MODEL_DECODING_H
#define LIBNET_MODEL_DECODING_H

#include <trunkline/decode.h>

/* Reports the cause in decoder->why, if there is one, as a fault of the key, and forgets it. */
void neti_decode_report(net_decoder *decoder, const net_record *record, net_key key);

/* Finds the record that `key` of `referrer` names, or reports that there is none. */
net_id neti_decode_reference(net_decoder *decoder, const net_record *referrer, net_key key,
                             net_kind kind, const char *name);

/* The submodel that a record of this name is a part of, or NET_NONE. */
net_id neti_submodel_of(const net_model *model, const char *name);

#endif
