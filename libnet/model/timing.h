/* The parts of a network that change with time: sources, events and series. */
#ifndef LIBNET_TIMING_H
#define LIBNET_TIMING_H

#include <trunkline/decode.h>
#include <trunkline/network.h>

/* Gives the demand any source that its values describe, and with it its mean. */
void neti_read_source(net_network *network, net_demand *demand, const net_value *values,
                      const net_record *record, net_diag *diag);

/* Also reads the `dynamics` record. */
void neti_read_events(net_network *network, net_decoder *decoder);
void neti_read_series(net_network *network, net_decoder *decoder);

#endif
