#!/usr/bin/env bats
# Sweeps, plots, growth, shards, alarms and baselines.
load helpers

# M/M/1 that serves `speed` messages a second.
mm1() {
    two_nodes 'param load value=5' 'param speed value=10' 'param d value=0s' 'class default size=exp(1)' \
        'link l from=A to=B capacity=speed delay=d' 'demand x from=A to=B arrivals=load'
}

cases() {
    awk '$1 == "case" { print $2 }' | xargs
}

@test "a sweep takes lists, steps, factors and tables" {
    mm1 >m
    [ "$(netgen sweep load=1:2:0.5 speed=5,20 m | cases)" = "load=1,speed=5 load=1,speed=20 load=1.5,speed=5 load=1.5,speed=20 load=2,speed=5 load=2,speed=20" ]
    [ "$(netgen sweep 'd=1ms:1s:*10' <m | cases)" = "d=1ms d=10ms d=100ms d=1s" ]
    [ "$(netgen sweep load=0.3:0:-0.1 m | cases)" = "load=0.3 load=0.2 load=0.1 load=0" ]
    printf 'case;load;speed\nquiet;1;\nbusy;8;12\n' >t.csv
    netgen sweep --cases t.csv m | netgen sweep d=1s | netsolve >r
    is r '(1 + 1 / 9)' 1e-9 delay of=network case=quiet/d=1s
    is r 1.25 1e-9 delay of=network case=busy/d=1s
    fails 2 'no parameter "laod"; did you mean "load"' netgen sweep laod=1,2 m
    fails 2 'FIRST:LAST:STEP' netgen sweep load=5:1:1 m
    fails 2 'FIRST:LAST:STEP' netgen sweep d=1ms:10ms:1 m
    fails 2 'must not be negative' netgen sweep load=-1 m
}

@test "a plot has each method's values, as data, as a picture and in the page" {
    mm1 | netgen sweep load=2:12:2 speed=10,20 | netsolve | netsim --duration 2000 >r
    netreport --plot network.delay --format gnuplot r >data
    [ "$(grep -A 6 '"speed=10, netsolve"' data | cut -d ' ' -f 2 | tail -n 6 | xargs)" = "0.125 0.166666666667 0.25 0.5 inf inf" ]
    netreport --plot network.delay --log xy r -o p.svg
    "$PYTHON" -c 'import xml.dom.minidom as x; x.parse("p.svg")'
    [ "$(grep -c 'opacity=".18"' p.svg)" = 2 ]
    has 'speed=20, packet' p.svg
    netreport --plot 'link[l].utilization' --against speed --heat-map r -o page.html
    has '>120%</text>' page.html
    fails 2 'no such metric' netreport --plot network.jitter r
    fails 2 'one netreport --plot' netreport r --format svg
    mm1 | netgen sweep load=1,2 speed=5,6 d=0,1 | netsolve >r
    fails 2 'something else varies too' netreport --plot network.delay r
}

@test "a paired interval holds the true difference, and is narrower than the cases' own" {
    mm1 | netgen sweep load=5,5.1 | netsim --duration 5000 >r
    read -r difference half_width < <(netreport r | awk '/^Paired/ { on = 1 } on && $1 == "load=5.1" { print $2 / 1e3, $4 / ($5 == "us" ? 1e6 : 1e3); exit }')
    holds "($difference - (1 / 4.9 - 1 / 5)) ^ 2 < $half_width ^ 2"
    own=$(netreport --format tsv r | awk -F '\t' '$4 == "network" && $9 == "delay" { print $12 - $10; exit }')
    holds "$half_width < $own / 3"
}

@test "growth compounds, and Kruithof's method meets its totals or says why not" {
    mm1 | netgen grow --growth 20% --years 2 --every 0.5 --start 2030-01-31 | netpath >r
    is r '(0.5 * 1.2 ^ 1.5)' 1e-9 max_utilization case=year=1.5
    has 'time=2032-01-31' r
    netgen mesh 3 | netgen gravity --total 10M >m
    printf 'year,node,sent (Mbit/s),received (Mbit/s)\n2031,n0,5,3\n2031,n1,4,4\n2031,n2,2,4\n2032,n0,9,\n' >t.csv
    netgen grow --totals t.csv m | netpath | netreport --format tsv >r
    sum() { awk -F '\t' -v c="$1" -v column="$2" -v node="$3" '$1 == c && $9 == "load" && $column == node { s += $10 } END { printf "%.12g", s }' r; }
    near "$(sum 2031 6 n0)" 5e6 1e-7
    near "$(sum 2031 6 n2)" 2e6 1e-7
    near "$(sum 2031 7 n0)" 3e6 1e-7
    near "$(sum 2032 6 n0)" 9e6 1e-7
    printf 'node,sent,received\nn0,5,3\nn1,4,4\nn2,2,5\n' >t.csv
    fails 2 'those must be equal' netgen grow --totals t.csv m
    printf 'node,sent,received\nn0,10,10\nn1,1,1\nn2,1,1\n' >t.csv
    fails 3 'no scaling of these demands meets the totals' netgen grow --totals t.csv m
}

@test "joined shards are one run, and a missing one is noticed" {
    netpath --fail links --as-cases "$EXAMPLES/four-cities.net" >m
    netsim -q --duration 50 m >whole
    for k in 1 2 3; do netgen shard $k/3 m | netsim -q --duration 50 >part$k; done
    cat part1 part2 part3 | nettopo | cmp - whole
    fails 2 'shard 2/3 is missing' netreport part1 part3
    netreport --allow-missing part1 part3 | unwrap | has 'shard 2/3 is missing'
    netgen shard 2/2 m >other
    fails 2 'another division' netreport part1 other
    mm1 | netgen sweep load=1,2 | netgen shard 1/2 >one
    mm1 | netgen sweep load=3,4 | netgen shard 2/2 >other
    fails 2 'another division or study' netreport one other
    fails 2 'counting from 1' netgen shard 0/3 m
    NETSIM_OPTIONS='--duration 50' "$EXAMPLES/cluster/parallel.sh" m 3 | nettopo | cmp - whole
}

@test "replicas are independent, and pool to the right answer" {
    mm1 | netgen sweep load=5,8 | netgen replicate 12 | netsolve | netsim --duration 4000 --warmup 200 --replications 1 >r
    [ "$(grep -o 'seed=[0-9]*' r | sort -u | wc -l)" = 12 ]
    netgen pool r >p
    [ "$(cases <p)" = "load=5 load=8" ]
    is p 12 0 replications case=load=8
    netreport --format tsv p | awk -F '\t' '$1 == "load=8" && $2 == "netsim" && $4 == "demand" && $9 == "delay" { ok = $11 < 0.5 && 0.5 < $12 && $12 < 0.55 } END { exit !ok }'
    netreport p | unwrap | has "confirms the analysis"
    mm1 | netgen replicate 3 | netsim --duration 1000 | netgen pool >p
    is p 0.2 0.05 delay of=network case=
    grep -v '^end' r | sed '/^case "\?load=8.replica=12/,$d' | grep -v '^begin' >short
    fails 2 'replica=12" is missing' netgen pool short
}

@test "a rule trips with 1, passes in silence, and is never passed by default" {
    mm1 | netsolve >r
    run --separate-stderr netreport -q --fail-if 'link.utilization>50%' --fail-if 'network.unstable>0' --fail-if 'demand[x].delay < 0.1s' r
    # shellcheck disable=SC2154
    [ "$status$output$stderr" = 0 ]
    fails 1 'tripped link.utilization>=50%: link l from A to B is 50.0% by mg1' netreport -q --fail-if 'link.utilization>=50%' r
    has 'ALARM' out
    fails 1 'is 200 ms' netreport --fail-if 'network.delay>100ms' r --format tsv
    fails 2 'have no such metric' netreport --fail-if 'link.worst_utilization>80%' r -o page.html
    [ ! -e page.html ]
    fails 2 'have no such metric' netreport --fail-if 'link[other].utilization>80%' r
    fails 2 'did you mean "utilization"' netreport --fail-if 'link.utilisation>80%' r
    fails 2 'write 80%' netreport --fail-if 'link.utilization>80' r
    mm1 | netpath >routed
    fails 2 'have no such metric' netreport --fail-if 'network.unstable>0' routed
    two_nodes 'demand d from=A to=B rate=1M' | netsim --engine fluid >lost
    fails 1 'is 1.00 Mbit/s by fluid' netreport --fail-if 'network.unrouted>0' lost
    sed 's/value=5/value=9/' r >stale
    fails 2 'out of date' netreport --fail-if 'link.utilization>80%' stale
    mm1 | netgen sweep load=5,11 | netsolve >r
    fails 1 'in case load=11 is unbounded' netreport --fail-if 'demand.delay>1s' r
}

@test "a baseline shows changes, and not noise" {
    mm1 | netsolve | netsim --duration 100 --seed 1 -o old.net.gz
    for seed in 2 3 4 5; do
        mm1 | netsolve | netsim --duration 100 --seed $seed | netreport -q --baseline old.net.gz --margin 0.1%
    done
    mm1 | netsolve -D load=5.1 | netsim --duration 100 | netreport -q --baseline old.net.gz
    mm1 | netsolve -D load=7 | netsim --duration 100 >r
    fails 1 'was 1, and is 2.33 by mg1' netreport --top 99 --baseline old.net.gz r
    has 'Changes since the baseline' out
    grep -q 'utilization *packet' out
    mm1 | netsolve >r
    fails 1 'is absent by packet' netreport --baseline old.net.gz r
    mm1 | netpath >r
    fails 2 'no result in common' netreport --baseline old.net.gz r
}

@test "promtool accepts the results, whatever their names" {
    netpath --fail links "$SAMPLES/awkward.net" | netsolve | netsim --duration 1 -q | netreport -o a.prom
    promtool check metrics <a.prom
    mm1 | netgen sweep load=5,11 | netsolve | netsim --engine fluid | netreport -o b.prom
    promtool check metrics <b.prom
    has 'trunkline_load_bytes_per_second{name="l",by="netsolve",method="mg1",of="link",from="A",to="B",case="load=5"} 0.625' b.prom
}

@test "a report names its inputs, and is the same every time" {
    mm1 | netsim --duration 100 --seed 7 -o r.net.gz
    SOURCE_DATE_EPOCH=1800000000 netreport r.net.gz -o a.html
    SOURCE_DATE_EPOCH=1800000000 TZ=Asia/Tokyo netreport -j1 r.net.gz -o b.html
    cmp a.html b.html
    has "$(sha256sum r.net.gz | cut -c 1-64) r.net.gz" a.html
    has 'at 2027-01-15T08:00:00Z' a.html
    has 'seed 7' a.html
    fails 3 'File too large' bash -c 'ulimit -f 4; netreport --title new r.net.gz -o a.html'
    cmp a.html b.html
}

@test "the study reruns only what changed, and the nightly script speaks only of trouble" {
    cp "$EXAMPLES/study/Makefile" "$EXAMPLES/five-node.net" .
    study() { MAKEFLAGS='' make -j4 --no-print-directory MODEL=five-node.net "$@" | grep -c '^net' || true; }
    [ "$(study WINDOWS='2 4')" = 4 ]
    [ "$(study WINDOWS='2 4')" = 0 ]
    [ "$(study WINDOWS='2 3 4')" = 3 ]
    has 'window=3, netblock' throughput.svg
    mm1 >m
    for _ in 1 2; do
        "$EXAMPLES/nightly/report.sh" night m >said 2>&1
        [ ! -s said ]
    done
    sed -i 's/value=5/value=9/' m
    fails 1 'tripped link.utilization>80%' "$EXAMPLES/nightly/report.sh" night m
    cp night/report.html kept.html
    echo 'link broken' >>m
    fails 2 '"from" is missing' "$EXAMPLES/nightly/report.sh" night m
    cmp night/report.html kept.html
}
