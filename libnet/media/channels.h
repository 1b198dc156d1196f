/* Shared by the parts that build and solve a multimedia network. */
#ifndef LIBNET_CHANNELS_H
#define LIBNET_CHANNELS_H

#include <trunkline/decode.h>
#include <trunkline/media.h>

#include "libnet/model/writing.h"

enum { NETI_BY_STAR = 1, NETI_BY_PATTERN, NETI_BY_NAME };

/* How closely the record's `key` (node or traffic) names each record of `kind`; 0 is not at all.
 * Reports an item that matches nothing. */
void neti_match(net_decoder *decoder, const net_record *record, net_key key, net_kind kind,
                uint8_t *closeness);

/* Gives each channel the `share` or `forward` record that names it most closely. */
void neti_apply_rules(net_media *media, net_decoder *decoder, net_kind kind);

/* These two read records into the channels and paths. */
void neti_read_routing(net_media *media, net_decoder *decoder);
void neti_read_paths(net_media *media, net_decoder *decoder);

/* The product of a path's routing probabilities. If it is 0, *broken is the first hop that is. */
double neti_path_probability(const net_media *media, const net_media_path *path, net_id traffic,
                             uint32_t *broken);

net_status neti_lower_media(net_media *media, net_diag *diag);

/* Messages that reach the channel from other nodes, and so are acknowledged, for each new one. */
static inline double neti_received(const net_channel *channel)
{
    return fmax(0, channel->visits - channel->entering);
}

/* Writes the solution of the lowered network in the terms of nodes and media, and starts the result
 * for the whole. */
void neti_write_media(neti_results *results, const net_media *media, const net_solution *solution);

#endif
