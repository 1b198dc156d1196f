#!/bin/bash
# A nightly capacity report: report.sh DIRECTORY FILE...
# It prints nothing when all is well, so cron sends mail only if something trips or fails.
#
#   PATH=/usr/local/bin:/usr/bin:/bin
#   15 2 * * *  /srv/capacity/report.sh /srv/capacity/out /srv/capacity/network.net
set -euo pipefail
out=$1
shift
mkdir -p "$out"

netpath -q --fail links "$@" | netsolve -q -o "$out/today.net.gz"
checks=(--fail-if 'link.utilization>80%' --fail-if 'network.unrouted>0')
checks+=(--fail-if 'link.worst_utilization>100%')
# Where every site should have two ways out, add: --fail-if 'failure.unrouted>0'
[ ! -f "$out/yesterday.net.gz" ] || checks+=(--baseline "$out/yesterday.net.gz" --margin 10%)

status=0
netreport -q "${checks[@]}" "$out/today.net.gz" -o "$out/report.html" || status=$?
netreport -q "$out/today.net.gz" -o "$out/trunkline.prom"
mv "$out/today.net.gz" "$out/yesterday.net.gz"
exit $status
