#!/usr/bin/env bats
# The fluid engine, bursty sources and timed events.
load helpers

fluid() {
    netsim --engine fluid "$@"
}

@test "an on-off source has the backlog, delay and loss of Anick, Mitra and Sondhi" {
    fluid --precision 0.5% "$EXAMPLES/fluid/burst.net" >r
    is r 952380 0.01 backlog from=A
    is r 1.6667 0.01 delay of=demand
    # The backlog is exponential at the start of a burst, and so is each bit's wait.
    is r 1.6667 0.015 jitter of=demand
    is r 2e6 0 peak_load from=A
    conserves r
    fluid --precision 0.5% -D buffer=2Mbit "$EXAMPLES/fluid/burst.net" >r
    is r 0.10274 0.02 loss of=demand
    is r 2e6 1e-9 peak_backlog from=A
    conserves r
}

@test "packets approach the fluid as they get small, whatever their sizes" {
    fluid --duration 2e4 --warmup 100 --replications 2 -D buffer=2Mbit "$EXAMPLES/fluid/burst.net" >limit
    for size in 'exp(100kbit)' 'exp(2kbit)'; do
        echo "class default size=$size" | netsim --duration 2e4 --warmup 100 --replications 2 \
            -D buffer=2Mbit "$EXAMPLES/fluid/burst.net" - >r
        gap="$(value loss of=demand <r) / $(value loss of=demand <limit) - 1"
        if [ "$size" = 'exp(100kbit)' ]; then holds "$gap > 0.1"; else holds "($gap) ^ 2 < 0.015 ^ 2"; fi
    done
}

@test "netsolve takes a source at its mean, and says so" {
    two_nodes 'link l from=A to=B capacity=10Mbps buffer=80kbit' \
        'demand d from=A to=B source=markov states=3 peak=7Mbps on=2s off=1s' >m
    netsolve m >r 2>err
    has 'take each source at its mean' err
    has 'so many mean messages: 10 on link "l"' err
    # The states have the weights 1, 2 and 4.
    is r '(3.5e6 * 10 / 7 / 8000)' 0.01 throughput of=demand
    lacks method=mg1 r
    fluid --duration 1e5 m >r
    is r 5e6 0.005 load of=demand
    netgen scale --total 10Mbps m | netpath >r
    is r 1e7 1e-9 load from=A
}

@test "rates that are constant in pieces are followed exactly, at any bit rate" {
    for unit in bps Tbps; do
        two_nodes "link l from=A to=B capacity=10$unit delay=1s" "demand a from=A to=B rate=6$unit stop=30s" \
            "demand b from=A to=B rate=9$unit start=10s stop=20s" | fluid --duration 100 >r
        # The wait rises to 5 s by 20 s, and falls to 1 s by 30 s.
        is r 3.5 1e-9 delay name=b
        is r '(5 / 12 ^ 0.5)' 1e-9 jitter name=b
        is r '(1 + (25 + 30) / 30)' 1e-9 delay name=a
        holds "$(value events <r) < 30"
    done
}

@test "under wfq a flow within its share loses nothing, and under priority the first class" {
    fluid --duration 2000 -D data=90Mbps "$EXAMPLES/fluid/single-interference.net" >r
    is r 0 0 loss name=video case=gps
    is r 0.2 1e-9 delay name=video case=gps
    holds "$(value loss name=video case=fifo <r) > 0.1"
    two_nodes 'class x weight=3 priority=2' 'class y weight=1 priority=3' 'class z weight=4 priority=1' \
        'link l from=A to=B capacity=10 buffer=5bit discipline=wfq' 'demand x from=A to=B class=x rate=9' \
        'demand y from=A to=B class=y rate=9' 'demand z from=A to=B class=z rate=2' >m
    fluid m >r
    is r 6 1e-9 load name=x
    is r 2 1e-9 load name=y
    is r 0 0 loss name=z
    nettopo m --set 'link l discipline=priority' | fluid >r
    is r 8 1e-9 load name=x
    is r 1 1e-9 loss name=y
    is r 0 0 delay name=z
}

@test "constant traffic has netpath's loads, and an overload is named" {
    netgen grid 4 --capacity 1G | netgen gravity --peak-utilization 90% >m
    netsolve m | fluid >r
    is r 0.9 1e-9 max_utilization by=netsim
    netreport r | unwrap | has "confirms the analysis"
    netgen scale --peak-utilization 101% m | fluid >r 2>err
    has "is overloaded" err
    is r inf 0 delay of=network
    two_nodes 'link l from=A to=B capacity=1M buffer=1Gbit' 'demand d from=A to=B rate=1.01M' | fluid 2>&1 >r | has "still filling"
}

@test "a failure loses what waits and what comes until routes reconverge" {
    printf '%s\n' 'class default size=10kbit' 'routing r reconverge=2s' 'node A' 'node B' 'node C' \
        'link ab from=A to=B capacity=10Mbps' 'link ac from=A to=C capacity=20Mbps delay=50ms' \
        'link cb from=C to=B capacity=20Mbps' 'demand d from=A to=B rate=5Mbps' \
        'event surge at=8s until=10s scale=3' 'event cut at=10s until=20s link=ab' \
        'event dark at=30s until=35s node=B' >m
    # Of 270 Mbit, 10 wait at the cut, 10 come before it is known, and 35 have no way to B.
    fluid --duration 50 m >r
    is r '(55 / 270)' 1e-9 loss of=demand
    is r '(50e6 / 50)' 1e-9 load name=cb from=C
    conserves r
    netsim --duration 50 --replications 40 m >r
    is r '(55 / 270)' 0.01 loss of=demand
    is r '(50e6 / 50)' 0.01 load name=cb from=C
    holds "$(value messages_offered <r) == $(value messages_delivered <r) + $(value messages_dropped <r) + $(value messages_in_flight <r)"
    echo 'dynamics d step=5ms' | netsim --engine dynamics --duration 50 m - >r
    is r '(55 / 270)' 0.01 loss of=demand
    conserves r
    netsolve m 2>&1 >r | has "ignore timed events"
    nettopo m --set 'demand d window=5' >w
    fails 2 'failures need --engine dynamics' netsim w
    nettopo w --drop 'event cut' --drop 'event dark' --set 'demand d window=5000' | netsim --duration 50 >r
    is r '(27000 / 50)' 0.01 throughput of=demand
}

@test "random meshes conserve their fluid, and agree with small packets" {
    for seed in 1 2 3 4; do
        "$PYTHON" "$BATS_TEST_DIRNAME/mesh.py" $seed >m
        fluid --duration 60 --replications 2 m >r
        conserves r
        netsim --engine dynamics --duration 60 --replications 2 m >other
        conserves other
        netreport --format tsv r | awk -F '\t' '$9 == "peak_backlog" && $10 > 300000 || $10 < 0 { exit 1 }'
        # A full buffer is shared differently by classes of packets.
        nettopo m --set 'link * discipline=fifo' --set 'class * size=200' | fluid --duration 60 --replications 1 |
            netsim --duration 60 --replications 1 >r
        for metric in delay loss throughput; do
            is r "$(value $metric of=network method=packet <r)" 0.02 $metric of=network method=fluid
        done
    done
}

@test "the ripple round a ring stays bounded, and a finer resolution changes little" {
    netgen ring 5 --capacity 10M | nettopo --set 'link * buffer=1Mbit' | grep -v '^end' >m
    names=$(awk '$1 == "node" { print $2 }' m)
    # shellcheck disable=SC2086
    set -- $names $names
    for _ in 1 2 3 4 5; do
        echo "demand $1 from=$1 to=$5 route=$1,$2,$3,$4,$5 source=onoff peak=6M on=1s off=1s"
        shift
    done >>m
    echo 'end trunkline' >>m
    fluid --duration 300 --warmup 30 --replications 2 m >r
    fluid --duration 300 --warmup 30 --replications 2 --resolution 1ms m >fine
    holds "$(value events <r) < 2 * 300 * 20 / 0.01"
    is r "$(value delay of=network <fine)" 0.01 delay of=network
    is r "$(value loss of=network <fine)" 0.01 loss of=network
    conserves r
}

@test "a trace is drawn by netreport, beside the results" {
    fluid --duration 1h --trace t.csv --trace-every 1min "$EXAMPLES/fluid/cut.net" >r
    [ "$(awk -F , 'NR == 1 { while ($++c != "load: bru-lon from Brussels"); } $1 == 960 { print $c }' t.csv)" = 112000000000 ]
    netreport r t.csv -o page.html 2>err
    [ ! -s err ]
    [ "$(grep -c 'role="img" font-family' page.html)" = 4 ]
    has 'bru-lon from Brussels' page.html
    printf 'simulated time (s),x\n1,2\n1,3\n' >t.csv
    fails 2 't.csv:3: the times must rise' netreport t.csv
}

@test "sources and events that make no sense are refused" {
    while IFS='|' read -r line message; do
        two_nodes 'link l from=A to=B capacity=1M' 'demand e from=A to=B rate=1' "$line" >m
        fails 2 "$message" nettopo m
    done <<END
demand d from=A to=B source=onoff peak=1M on=1s|needs peak, on and off
demand d from=A to=B source=onoff rate=1M peak=2M on=1s off=1s|its mean follows from its peak
demand d from=A to=B peak=1M|need source=onoff
demand d from=A to=B source=markov peak=1M on=1s off=1s|needs states
demand d from=A to=B rate=1 start=5s stop=2s|stop must be after start
event x at=1s|exactly one of link, node and scale
event x at=2s until=1s link=l|until must be later
event x at=2s demand=e link=l|demand goes with scale
link k from=A to=B buffer=0bit|must be positive
routing r damping=0.5|damping needs update
END
}

@test "a buffer given as a size holds as much on a link with overhead" {
    # At ten times the capacity it is always full: of 100 messages, at 2 ms each.
    for discipline in fifo priority; do
        two_nodes 'class c size=1000' "link l from=A to=B capacity=1M overhead=1ms buffer=100kbit discipline=$discipline" \
            'demand d from=A to=B class=c arrivals=5000' | netsim --duration 20 --replications 1 >r
        is r 0.2 0.02 delay of=demand
    done
}
