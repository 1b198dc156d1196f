/* netgen's kinds of work. Each reads its part of the command line and runs the command. */
#ifndef CMD_NETGEN_H
#define CMD_NETGEN_H

#include <trunkline/generate.h>

#include "cmd/common/filter.h"

typedef enum cmd_traffic_job { CMD_GRAVITY, CMD_UNIFORM, CMD_SCALE } cmd_traffic_job;
#define CMD_TRAFFIC_JOBS "gravity|uniform|scale"

int cmd_make_topology(cmd_args *args, net_topology_shape shape);
int cmd_make_traffic(cmd_args *args, cmd_traffic_job job);
int cmd_make_sweep(cmd_args *args);
int cmd_make_growth(cmd_args *args);
int cmd_make_estimate(cmd_args *args);
int cmd_make_shard(cmd_args *args);
int cmd_make_replicas(cmd_args *args);
int cmd_make_pool(cmd_args *args);

#endif
