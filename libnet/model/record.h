/* Operations on single records that the model's tables need. */
#ifndef LIBNET_RECORD_H
#define LIBNET_RECORD_H

#include <trunkline/model.h>

/* Both return NULL when memory runs out. The merged record borrows from its two parts. */
net_record *neti_record_copy(const net_record *record, net_arena *arena);
net_record *neti_record_merge(const net_record *old, const net_record *changes, net_arena *arena);

/* A record's identity is its kind and name, and for a result the keys that identify it. */
uint64_t neti_identity_hash(const net_record *record);
bool neti_same_identity(const net_record *a, const net_record *b);

/* The first key whose text differs between the records, or NET_KEY_COUNT. */
net_key neti_record_difference(const net_record *a, const net_record *b);

/* The record's term in net_model_digest. */
uint64_t neti_record_digest(const net_record *record);

#endif
