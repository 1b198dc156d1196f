/* Demands that share one window, and the keys that only make sense together. */
#ifndef LIBNET_WINDOWS_H
#define LIBNET_WINDOWS_H

#include <trunkline/network.h>

/* Gives each demand that `shares` its owner's route and flow control, and reports what is amiss. */
void neti_share_windows(net_network *network, net_diag *diag);

#endif
