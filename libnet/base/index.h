/* More of hashing and indexes. */
#ifndef LIBNET_INDEX_H
#define LIBNET_INDEX_H

#include <trunkline/names.h>

/* A bijection whose every output bit depends on every input bit. */
uint64_t neti_mix(uint64_t bits);

/* Starts fetching what a search for `hash` will read, while the caller does something else. */
void neti_index_prefetch(const net_index *index, uint64_t hash);
bool neti_index_copy(net_index *copy, const net_index *index);

#endif
