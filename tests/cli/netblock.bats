#!/usr/bin/env bats
# Flow control and circuits, against Ramamurthy's tables and closed forms.
load helpers

# within FILE RIGHT ABSOLUTE METRIC [COLUMN=TEXT ...]
within() {
    is "$1" "$2" "($3 / $2)" "${@:4}"
}

# Three hops of 10 messages a second.
three_hops() {
    printf '%s\n' 'class c size=exp(1000) resample=true' 'node A' 'node B' 'node C' 'node D' \
        'link a from=A to=B capacity=10k' 'link b from=B to=C capacity=10k' \
        'link c from=C to=D capacity=10k' "demand d from=A to=D class=c $1" "${@:2}"
}

@test "five nodes: the exact method has the thesis's throughputs and delays" {
    while read -r load total row; do
        netblock -D load="$load" "$EXAMPLES/five-node.net" >r
        within r "$total" 0.003 throughput of=network method=exact
        read -r -a row <<<"$row"
        for i in 0 1 2 3; do
            within r "${row[i]}" 0.003 throughput name=VC$((i + 1))
            within r "${row[i + 4]}" 0.003 delay name=VC$((i + 1))
        done
    done <<END
2 7.742 1.913 1.962 1.921 1.946 0.597 0.370 0.477 0.369
6 14.674 3.087 4.264 3.188 4.136 1.012 0.517 0.840 0.502
10 15.829 2.991 4.741 3.289 4.809 1.198 0.610 0.975 0.582
20 16.124 2.804 4.838 3.331 5.150 1.366 0.713 1.085 0.669
END
}

@test "five nodes: the heuristics are near the exact method, and netsim has the thesis's simulation" {
    while read -r load exact simulated; do
        for method in heuristic aggregate; do
            netblock --method $method -D load="$load" "$EXAMPLES/five-node.net" >r
            is r "$exact" 0.015 throughput of=network method=$method
        done
        netsim --duration 2000 -D load="$load" "$EXAMPLES/five-node.net" >r
        is r "$simulated" 0.02 throughput of=network
    done <<END
2 7.742 7.778
6 14.674 15.629
10 15.829 17.113
20 16.124 17.454
END
}

@test "deadlock: netblock names a cycle, and netsim gives the time in place of averages" {
    netblock "$EXAMPLES/five-node.net" 2>err >r
    lacks deadlock err
    netblock -D window=5 -D input_limit=5 "$EXAMPLES/five-node.net" 2>err | netsim >r
    has 'nodes "M2", "M1" may deadlock' err
    netblock -D window=5 -D input_limit=5 -D load=20 "$EXAMPLES/five-node.net" 2>&1 | has "refuses over half"
    holds "$(value deadlock_time <r) > 0"
    run ! grep 'by=netsim.*throughput' r
    netreport r | has "The network deadlocks."
}

@test "a window alone is a cycle of four equal queues, by every method" {
    three_hops 'arrivals=10 window=3' >m
    for method in exact heuristic aggregate; do
        netblock --method $method m >r
        is r 5 1e-6 throughput of=demand
        is r 0.45 1e-6 delay of=demand
    done
    netsim --duration 5000 m >r
    is r 0.5 0.01 blocking of=demand
    is r 0.45 0.01 delay of=demand
}

@test "propagation holds a token, and not the link" {
    three_hops 'arrivals=10 window=1' 'set link b delay=600ms' | netblock | netsim --duration 20000 >r
    is r 1 1e-9 throughput of=demand by=netblock
    is r 1 0.01 throughput of=demand by=netsim
}

@test "without windows, one node's buffers are M/M/1/K" {
    for limit in buffers=3 input_limit=3; do
        two_nodes 'class c size=exp(1000) resample=true' 'link l from=A to=B capacity=10k' \
            'demand d from=A to=B class=c arrivals=20' "set node A $limit" | netblock | netsim --duration 2000 >r
        is r '(8 / 15)' 1e-5 blocking of=demand method=open
        is r '(34 / 15 / (20 * 7 / 15))' 1e-5 delay of=demand method=open
        is r '(8 / 15)' 0.01 input_blocking name=A by=netsim
    done
}

@test "waiting for admission: analysis is within 15% of the known delays, and simulation 10%" {
    while read -r window rate delay; do
        three_hops "arrivals=$rate window=$window admission=wait" | netblock | netsim --duration 50000 >r
        is r "$delay" 0.15 admission_delay by=netblock
        is r "$delay" 0.1 admission_delay by=netsim
    done <<END
3 3 0.045
3 5 0.45
6 6 0.18
END
    three_hops 'arrivals=7 window=3 admission=wait' | netblock | netsim --duration 2000 >r
    is r inf 0 admission_delay by=netblock
    is r inf 0 admission_delay by=netsim
    is r 6 1e-6 throughput of=demand by=netblock
}

@test "what netblock cannot solve is refused" {
    three_hops 'arrivals=1 window=3' 'demand e from=A to=B class=c arrivals=1' >m
    fails 2 'm:10: demand "e": either every demand has a window or none' netblock m
    three_hops arrivals=1 >m
    fails 2 "no windows, node buffers, erlangs or peak" netblock m
    fails 3 "the exact method would take" netblock --method exact -D window=200 "$EXAMPLES/five-node.net"
}

@test "the calculators have their published values" {
    calculate() { netblock "${@:3}" >r && is r "$1" 5e-9 "$2"; }
    calculate 0.0205408672 blocking --erlangs 487 --channels 500
    calculate 0.00364929369 blocking --erlangs 950 --channels 1000
    calculate 0.446474545 wait_probability --erlangs 487 --channels 500 --wait
    calculate 487 erlangs --channels 500 --blocking 0.0205408672
    calculate 500 channels --erlangs 487 --blocking 2.06%
    calculate 14 channels --erlangs 10 --holding 180s --within 20s --service-level 80%
    calculate 'exp(-1)' abandonment --erlangs 1 --channels 1 --holding 1 --patience 1
    calculate '(3 / 7)' blocking --erlangs 2 --sources 4 --channels 2
    # Ramanujan's expansion of 1 / B(n, n).
    calculate '(1 / (sqrt(3.14159265358979 * 1e6 / 2) + 2 / 3 + sqrt(3.14159265358979 / 2e6) / 12))' \
        blocking --erlangs 1e6 --channels 1e6
    netblock --erlangs 15.9 --channels 14 --wait --holding 1 --format text | has unstable
    fails 2 "give two of" netblock --erlangs 10
}

@test "calls of three widths share a link in both directions" {
    two_nodes 'link l from=A to=B channels=100' 'class six channels=6' 'class wide channels=16' \
        'demand a from=A to=B erlangs=25' 'demand back from=B to=A erlangs=15' \
        'demand b from=A to=B class=six erlangs=5' 'demand c from=B to=A class=wide erlangs=1' |
        netblock | netsim --duration 1e6 >r
    for pair in a=0.0170388 b=0.1108673 c=0.3346163; do
        is r "${pair#*=}" 3e-6 blocking name="${pair%=*}" method=kaufman-roberts
        is r "${pair#*=}" 0.04 blocking name="${pair%=*}" method=calls
    done
}

@test "the fixed point over two links solves its quadratic" {
    two_nodes 'node C' 'link l from=A to=B channels=1' 'link m from=B to=C channels=1' \
        'demand d from=A to=C erlangs=1' | netblock --tolerance 1e-10 >r
    is r '((3 - sqrt(5)) / 2)' 1e-8 blocking name=l method=fixed-point
}

@test "the channels that are said to be needed meet the grade" {
    netblock --blocking 1% "$EXAMPLES/trunks.net" >r
    netreport r | has "Some demands have over 1% of their calls blocked."
    for link in east west south; do
        echo "set link $link-trunk channels=$(value channels_needed name=$link-trunk <r)"
    done >plan
    netblock "$EXAMPLES/trunks.net" plan | netreport | has "No demand has over 1%"
}
