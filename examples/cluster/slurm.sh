#!/bin/bash
# Simulates cases in shards as a Slurm job array, counting from 1:
#
#   sbatch --wait --array=1-8 slurm.sh cases.net results 8
#   netreport results -o report.html
#
# netreport names any shard that is missing; run just that one again with --array=5.
#SBATCH --job-name=trunkline
#SBATCH --output=trunkline-%A-%a.log
set -euo pipefail
cases=$1 results=$2 shards=$3
mkdir -p "$results"

# shellcheck disable=SC2086
netgen shard "$SLURM_ARRAY_TASK_ID/$shards" "$cases" |
    netsim -j "${SLURM_CPUS_PER_TASK:-1}" ${NETSIM_OPTIONS:-} -o "$results/$SLURM_ARRAY_TASK_ID.net.gz"
