#!/usr/bin/env bats
# netsolve and netsim, on the published examples and at the edges.
load helpers

@test "priority link: the delays with priority and with FIFO" {
    netsolve "$EXAMPLES/priority-link.net" >r
    is r 0.37038 2e-5 delay of=demand name=control method=mg1
    is r 1.48070 1e-5 delay of=demand name=data
    is r 0.37038 2e-5 delay of=link class=control
    nettopo "$EXAMPLES/priority-link.net" --set 'link line discipline=fifo' | netsolve >r
    is r 0.63973 1e-5 delay of=demand name=control
    is r 1.46473 1e-5 delay of=demand name=data
}

@test "four cities: utilization, and Sauer's interval for the delay" {
    netpath "$EXAMPLES/four-cities.net" | netsolve | netsim -q >r
    for by in netpath netsolve; do
        is r 0.4987 1e-4 utilization by=$by name=atl-dal from=ATL
        is r 0.5002 1e-4 utilization by=$by name=dal-chi from=CHI
    done
    delay=$(value delay by=netsim of=network <r)
    holds "0.388 < $delay && $delay < 0.417"
}

@test "tandem: a kept size slows later links, and the report says so" {
    netsolve "$EXAMPLES/tandem.net" | netsim 2>err >r
    has "precision of the mean delay" err
    for pair in first=0.250 second=0.267 third=0.313 fourth=0.350; do
        is r 0.25 1e-12 delay by=netsolve method=decomposition name="${pair%=*}"
        is r "${pair#*=}" 0.02 delay by=netsim name="${pair%=*}"
    done
    netreport r >report
    has "Analysis and simulation disagree" report
    [ "$(grep -c '^  link .*DIFFERS' report)" = 3 ]
    run ! grep 'link first.*DIFFERS' report
}

@test "tandem: with resample=true analysis is exact, and simulation agrees" {
    nettopo "$EXAMPLES/tandem.net" --set 'class message resample=true' | netsolve | netsim -q >r
    is r 1 1e-12 delay method=mg1 of=network
    is r 0.25 0.02 delay by=netsim name=fourth
    netreport r | unwrap | has "confirms the analysis to within 5% on all"
}

overload() {
    two_nodes 'node C' 'link ab from=A to=B capacity=8000' 'link bc from=B to=C capacity=80000' \
        'demand over from=A to=C arrivals=3' 'demand clear from=C to=B arrivals=5'
}

@test "overload is a result, in both methods" {
    overload | netsolve -q | netsim 2>err >r
    has 'unstable: 1 link direction, such as "ab"' err
    for by in netsolve netsim; do
        is r inf 0 delay by=$by name=over
        is r inf 0 delay by=$by of=network
        is r 1 0 unstable by=$by name=ab
        is r 3 0.01 utilization by=$by name=ab from=A
        is r 1 0.01 throughput by=$by name=over
        is r 0.2 0.01 delay by=$by name=clear
    done
    is r 0.3 1e-12 utilization by=netsolve name=bc from=B
    is r 0.1 0.01 utilization by=netsim name=bc from=B
    overload | nettopo --set 'demand over arrivals=1' | netsolve -q >r
    is r inf 0 delay name=over
}

@test "an overloaded link does not store its backlog" {
    [[ $BUILD != *sanitize ]] || skip "the sanitizers need the address space"
    for discipline in fifo priority; do
        { overload && printf '%s\n' 'class c' 'demand c from=A to=B class=c arrivals=90' \
            "set link ab discipline=$discipline"; } >m.net
        (ulimit -v 100000 && netsim -qj1 --replications 1 --duration 1e5 m.net >r)
        holds "$(value messages_in_flight <r) > 9e6"
    done
}

@test "an overloaded low priority leaves the high one stable" {
    nettopo "$EXAMPLES/priority-link.net" --set 'demand data arrivals=5' | netsolve -q | netsim -q >r
    is r inf 0 delay by=netsim name=data
    is r "$(value delay by=netsolve name=control <r)" 0.02 delay by=netsim name=control
}

long_haul() {
    two_nodes 'link l from=A to=B capacity=100Gbps delay=50ms' 'demand d from=A to=B rate=50Gbps'
}

@test "a run too short to fill the longest path is marked unsettled" {
    for options in "--duration 20ms" "--duration 55ms" "--max-events 1e6"; do
        read -ra words <<<"$options"
        long_haul | netsolve | netsim --replications 2 "${words[@]}" 2>err >r
        has "unsettled: the longest path takes 50.0 ms to fill" err
        is r 1 0 unsettled of=network
        is r 1 0 unsettled of=demand
        netreport r | unwrap >report
        has "The simulation is unsettled" report
        lacks "confirms" report
    done
    long_haul | netsim -q --replications 2 --duration 70ms >r
    lacks unsettled r
    is r 6250000 0.01 throughput of=network
}

@test "--precision is reached, or the budget is said to have run out" {
    netsim -q --precision 0.5% "$EXAMPLES/tandem.net" >r
    holds "$(value precision <r) <= 0.005"
    netsim -q --precision 2% --duration 1000 "$EXAMPLES/tandem.net" >r
    holds "$(value precision <r) <= 0.02 && $(value duration <r) == 1000"
    netsim --precision 0.01% --max-events 3e6 "$EXAMPLES/tandem.net" 2>err >r
    has "budget" err
    is r 1 0 unsettled of=network
    is r 3000000 0.01 events
}

@test "the seed repeats a run, and a higher confidence widens its intervals" {
    run_with() { netsim -q --duration 500 "$@" "$EXAMPLES/tandem.net"; }
    run_with --seed 5 >r
    run_with --seed 5 | cmp - r
    run ! cmp -s r <(run_with --seed 6)
    run_with --seed 5 --confidence 99% >wide
    is wide "$(awk "BEGIN { print $(value precision <r) * 3.249836 / 2.262157 }")" 1e-5 precision
    run_with --replications 1 | grep "^result" >r
    lacks "(" r
}

@test "a link without a capacity has no delay, and cannot be simulated" {
    two_nodes 'link l from=A to=B' 'demand d from=A to=B rate=1' >m.net
    netsolve m.net >r 2>err
    has "without a capacity" err
    lacks " delay=" r
    fails 2 'm.net:3: link "l": it carries traffic' netsim m.net
}

@test "no loss is invented beyond an overloaded link" {
    two_nodes 'node C' 'link l from=A to=B capacity=1M' 'link m from=B to=C capacity=2M buffer=10' \
        'demand a from=A to=C rate=4M' 'demand b from=B to=C rate=0.1M' | netsolve -q >r
    loss=$(awk 'BEGIN { printf "%.12f", 0.45 * 0.55 ^ 10 / (1 - 0.55 ^ 11) }') # M/M/1/10 at 55%
    is r "$loss" 1e-5 loss name=b
    is r "(12.5 * (1 - $loss))" 1e-6 throughput name=b
}

@test "a full priority buffer holds the large messages that wait" {
    two_nodes 'class a priority=1 size=200B' 'class b priority=2 size=1500B' \
        'link l from=A to=B capacity=1M discipline=priority buffer=20' \
        'demand a from=A to=B class=a rate=0.3M' 'demand b from=A to=B class=b rate=1.2M' |
        netsolve 2>err | netsim -q --duration 300 >r
    has "only approximated" err
    is r "$(value delay by=netsim name=b <r)" 0.05 delay by=netsolve name=b
    is r "$(value length by=netsim from=A <r)" 0.05 length by=netsolve from=A
}

@test "on an idle link the percentile is that of the sizes" {
    two_nodes 'class default size=discrete(64B:97,9000B:3)' 'link l from=A to=B capacity=1M' \
        'demand d from=A to=B rate=0' | netsolve >r
    is r 0.000512 1e-8 delay_p95
}

@test "the advice for an unsettled run settles it" {
    two_nodes 'link l from=A to=B capacity=1M' 'demand d from=A to=B rate=0.9M' >m.net
    for options in "--duration 1s" "--duration 1h --warmup 0" "--duration 12s --max-events 100" \
        "--precision 3% --max-events 1e6"; do
        read -ra words <<<"$options"
        netsim "${words[@]}" m.net 2>err >r
        has unsettled r
        read -ra advice < <(sed -n 's/.*; try //p' err)
        netsim -q "${words[@]}" "${advice[@]}" m.net >r
        lacks unsettled r
    done
}
