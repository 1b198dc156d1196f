#!/bin/bash
# Simulates cases in shards with GNU parallel: parallel.sh CASES SHARDS [PARALLEL'S OPTIONS] > RESULTS
# For other machines add: --sshlogin one,two --basefile CASES
set -euo pipefail
cases=$1 shards=$2
shift 2

# If netgen fails, netsim refuses what it gets, so no shard fails in silence.
seq "$shards" | parallel --keep-order --halt now,fail=1 "$@" \
    "netgen shard {}/$shards $(printf %q "$cases") | netsim -q -j1 ${NETSIM_OPTIONS:-}"
