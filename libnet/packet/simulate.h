/* The packet engine without flow control. */
#ifndef LIBNET_PACKET_SIMULATE_H
#define LIBNET_PACKET_SIMULATE_H

#include "libnet/sim/control.h"
#include "libnet/traffic/sources.h"
#include "libnet/traffic/timeline.h"

enum {
    NETI_PACKET_FEATURES =
        NETI_OTHER_PARTS | NET_FEATURE_FLOW_CONTROL | NET_FEATURE_SOURCES | NET_FEATURE_EVENTS
};

net_status neti_simulate_open(const neti_timeline *timeline, const net_run_options *options,
                              net_model *model, net_diag *diag);

#endif
