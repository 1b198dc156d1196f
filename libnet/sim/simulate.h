/* The packet engine's two forms. */
#ifndef LIBNET_SIMULATE_H
#define LIBNET_SIMULATE_H

#include "sources.h"
#include "timeline.h"

/* What it honours, or leaves to another engine of the same run. */
enum {
    NETI_PACKET_FEATURES = NET_FEATURE_CIRCUITS | NET_FEATURE_FLOW_CONTROL | NET_FEATURE_QUEUEING |
                           NET_FEATURE_MEDIA | NET_FEATURE_SOURCES | NET_FEATURE_EVENTS |
                           NET_FEATURE_EQUATIONS
};

net_status neti_simulate_open(const neti_timeline *timeline, const net_run_options *options,
                              net_model *model, net_diag *diag);
net_status neti_simulate_flow_control(const neti_timeline *timeline, const net_run_options *options,
                                      net_model *model, net_diag *diag);

#endif
