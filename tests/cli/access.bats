#!/usr/bin/env bats
# Access schemes, best settings, admission policies and the bandwidth of bursty sources.
load helpers

# Without node buffers a window is a closed network, and these schemes are solved exactly.
unbuffered() {
    sed 's/ buffers=5.*//' "$EXAMPLES/access.net"
}

one_hop() {
    two_nodes 'class c size=exp(1000) resample=true' 'link l from=A to=B capacity=10k' "$@"
}

@test "an access queue is one more station in the window's cycle" {
    unbuffered | netblock >r
    # Five stations of 10 a second and five tokens: 10 * 5 / (5 + 4), of which a fifth is urgent.
    is r '(50 / 9 / 5)' 1e-9 throughput case=access-queue name=urgent
    is r 0.18 1e-9 admission_delay case=access-queue name=urgent
    is r 0.54 1e-9 delay case=access-queue name=urgent
}

@test "where analysis is exact, simulation has the same for every scheme" {
    unbuffered | netblock | netsim --duration 20000 >r
    for scheme in plain acknowledged access-queue preemption exemption; do
        for name in bulk urgent; do
            for metric in throughput delay; do
                is r "$(value $metric case=$scheme name=$name by=netblock <r)" 0.01 \
                    $metric case=$scheme name=$name by=netsim
            done
        done
    done
    for name in bulk urgent; do
        is r "$(value admission_delay case=preemption name=$name by=netblock <r)" 0.015 \
            admission_delay case=preemption name=$name by=netsim
    done
    holds "$(value throughput case=preemption name=urgent by=netsim <r) > 1.2 * 10 / 9"
}

@test "the manual's table of access schemes is what the commands give" {
    netblock "$EXAMPLES/access.net" | netsim --duration 10000 >r
    sed -n 's/^| [^A-Z]\([a-z-]*\)[^a-z] |[^|]*| \([0-9.]*\) | \([0-9.]*\) | \([0-9.]*\) | \([0-9.]*\) |.*/\1 \2 \3 \4 \5/p' \
        "$ROOT/docs/blocking.md" >rows
    [ "$(wc -l <rows)" = 7 ]
    while read -r scheme bulk bulk_simulated urgent urgent_simulated; do
        is r "$bulk" 0.005 throughput case="$scheme" name=bulk by=netblock
        is r "$urgent" 0.005 throughput case="$scheme" name=urgent by=netblock
        is r "$bulk_simulated" 0.015 throughput case="$scheme" name=bulk by=netsim
        is r "$urgent_simulated" 0.015 throughput case="$scheme" name=urgent by=netsim
    done <rows
}

@test "local tokens at one link make an M/M/1/K queue, and divide a full route in their ratio" {
    one_hop 'demand d from=A to=B class=c arrivals=10 window=1 admission=wait local_tokens=3' |
        netblock | netsim --duration 20000 >r
    for pair in netblock=1e-5 netsim=0.015; do
        is r 0.2 "${pair#*=}" blocking of=demand by="${pair%=*}"
        is r '(1.2 / 8)' "${pair#*=}" admission_delay by="${pair%=*}"
    done
    one_hop 'demand d from=A to=B class=c arrivals=500 window=2 admission=wait local_tokens=2' \
        'demand e from=A to=B class=c arrivals=500 shares=d local_tokens=8' |
        netblock | netsim --duration 300 >r
    for by in netblock netsim; do
        is r 2 0.03 throughput name=d by=$by
        is r 8 0.03 throughput name=e by=$by
    done
}

@test "a lone token waits for its acknowledgement, over any of several paths" {
    printf '%s\n' 'class c size=exp(1000) resample=true ack=500' 'node A' 'node B' 'node C' 'node D' \
        'link a from=A to=B capacity=10k delay=1' 'link b from=B to=D capacity=10k' \
        'link c from=A to=C capacity=5k' 'link d from=C to=D capacity=5k' \
        'demand x from=A to=D class=c arrivals=1 window=1' | netblock | netsim --duration 1e5 >r
    # A cycle is 1 s idle, and then 1.2 s out and 1.1 s back, or 0.4 s and 0.2 s.
    is r '(1 / 2.45)' 0.005 throughput of=demand by=netblock
    is r '(1 / 2.45)' 0.005 throughput of=demand by=netsim
    for by in netblock netsim; do
        is r 0.8 0.005 delay of=demand by=$by
        is r '(0.5 * 0.1 / 2.45)' 0.01 utilization name=c from=C by=$by
    done
    one_hop 'link w from=B to=A directed=true capacity=1M weight=0.5' 'set class c ack=8' \
        'demand d from=B to=A class=c arrivals=1 window=1' >m
    fails 2 'link "w": the acknowledgements of class "c" need a way back' netblock m
    fails 2 'need a way back' netsim m
}

@test "the thesis's admission method is offered, and gives its low figure" {
    sed -e '/^case/,$d' -e '/^demand/d' -e 's/ buffers=5.*//' "$EXAMPLES/access.net" >m
    echo 'demand d from=A to=D class=data arrivals=6 window=6 admission=wait' >>m
    netblock --admission-method ramamurthy m >r
    is r 0.04 0.125 admission_delay
}

@test "keys that do not go together are refused" {
    local d='demand d from=A to=B arrivals=1'
    while IFS='|' read -r own other message; do
        one_hop "$d $own" "demand e arrivals=1 $other" >m
        fails 2 "$message" nettopo m
    done <<'END'
access_rate=5|from=A to=B|m:5: demand "d": access_rate needs a window
window=2 local_tokens=2|from=A to=B|local_tokens needs a window and admission=wait
window=2|from=A to=B shares=d preemptive=true|m:6: demand "e": preemptive needs an access_rate
window=2|from=A to=B shares=d window=3|it takes its window from "d"
window=2|from=B to=A shares=d|"d" has another from or to
exempt=true|from=A to=B shares=d|"d" must have a window of its own
END
}

@test "the best window of a full route of H equal hops is H - 1" {
    for hops in 3 12; do
        netgen line $((hops + 1)) --capacity 10k >topology
        { grep -E '^(node|link)' topology
          echo 'class c size=exp(1000) resample=true'
          echo "demand d $(awk '/^node/ { last = $2; first = first ? first : $2 }
                                END { print "from=" first, "to=" last }' topology) class=c arrivals=1e7"
        } | netblock --recommend >r
        # Power is 100 K / (K + H - 1)^2.
        is r $((hops - 1)) 0 best_window
        is r "(25 / ($hops - 1))" 1e-3 power name=window from=$((hops - 1))
    done
}

@test "the best input limit is also the best in simulation" {
    netblock --recommend -D window=5 -D load=20 "$EXAMPLES/five-node.net" >r
    netreport r | unwrap | has "an input limit of 1 at every node"
    for limit in 1 2 3 4; do
        netsim --duration 2000 -D window=5 -D load=20 -D input_limit=$limit "$EXAMPLES/five-node.net" |
            value throughput of=network | sed "s/$/ $limit/"
    done | sort -rn >ranked
    [ "$(awk 'NR == 1 { print $2 }' ranked)" = "$(value best_input_limit <r)" ]
}

@test "policy iteration has the known optimum, and netsim confirms a static limit" {
    netblock --policy M1 --refusal-cost 5 "$EXAMPLES/two-nodes.net" >r
    is r 4.54531 2e-6 transit_throughput name=open
    is r 4.54531 2e-6 external_throughput name=open
    is r 9.01168 1e-6 gain name=optimal
    is r 8.58501 1e-6 transit_throughput name=optimal
    is r 0.46438 2e-5 external_throughput name=optimal
    holds "$(value transit_delay name=open class=priority <r) < $(value transit_delay name=open <r) / 5"
    netreport r | has "Optimal thresholds with priority"
    netblock --policy M1 -D transit=4 -D buffers=5 "$EXAMPLES/two-nodes.net" >r
    limit=$(value input_limit name=static <r)
    holds "$limit > 0 && $(value gain name=optimal <r) > $(value gain name=static <r)"
    netsim --duration 5000 -D transit=4 -D buffers=5 -D input_limit="$limit" "$EXAMPLES/two-nodes.net" >s
    is s "$(value transit_throughput name=static <r)" 0.01 throughput name=transit
    is s "$(value external_throughput name=static <r)" 0.01 throughput name=new
}

@test "a policy within a larger network says what it leaves out" {
    netblock --policy M2 "$EXAMPLES/five-node.net" 2>err >r
    has 'sees only link "m2-m4" and the node after it: exponential times, and 10 new and 10 transit' err
    fails 2 "needs both new messages and transit" netblock --policy M1 "$EXAMPLES/five-node.net"
    fails 2 'there is no node "m2"; did you mean "M2"?' netblock --policy m2 "$EXAMPLES/five-node.net"
    fails 3 "states, and the limit is" netblock --policy M1 -D buffers=500 "$EXAMPLES/two-nodes.net"
}

@test "the effective bandwidth of 200 on-off sources meets its loss, with little to spare" {
    two_nodes 'link l from=A to=B' 'class c peak=48k sustained=0 burst=25%' \
        'demand d from=A to=B class=c rate=200*12k' | netblock --max-loss 1e-5 >r
    is r 9.6e6 1e-9 circuit_bandwidth name=l from=A
    is r 2.65e6 1e-9 cell_bandwidth name=l from=A
    loss() {
        awk -v c="$1" 'BEGIN { p = 0.75 ^ 200
            for (k = 0; k <= 200; k++) { if (53000 * k > c) lost += p * (53000 * k - c); p *= (200 - k) / (k + 1) / 3 }
            print lost / 2.65e6 }'
    }
    needed=$(value effective_bandwidth name=l from=A <r)
    holds "$(loss "$needed") <= 1e-5 && $(loss "$(awk "BEGIN { print 0.95 * $needed }")") > 1e-5"
    two_nodes 'link l from=A to=B' 'class c peak=48k' 'demand d from=A to=B rate=1M' >m
    fails 2 'demand "d": its class has no peak' netblock m
}

@test "the migration study's bandwidths come within 3% from its traffic matrix" {
    need_data ../papers
    { grep '^class' "$EXAMPLES/cells.net"
      printf 'node %s\n' ATM BDTD BLPD BRID CLDD CLTD
      for node in BLPD BRID CLDD CLTD; do echo "link $node from=$node to=ATM"; done
      echo 'link BDTD from=BDTD to=BRID'
      grep -hv '^$' "$DATA"/*.txt | grep -A5 '^From / To BDTD' | awk 'NR == 1 { split($0, to); next }
          { for (i = 2; i <= 6; i++) printf "demand %s%d from=%s to=%s rate=%sMB/h\n", $1, i, $1, to[i + 2], $i }'
    } | netblock >r
    grep -hv '^$' "$DATA"/*.txt | grep -A5 '^Name MB/s MB/s' | tail -n 5 >rows
    while read -r from _ to mean circuits cells _; do
        [[ $to == ATM ]] && to=$from
        is r "${mean}e6" 0.03 load name="$to" from=
        is r "${circuits}e6" 0.03 circuit_bandwidth name="$to" from=
        is r "${cells}e6" 0.03 cell_bandwidth name="$to" from=
    done <rows
    [ "$(wc -l <rows)" = 5 ]
}

@test "acknowledgements do not queue behind themselves, and a slow way back limits a window" {
    two_nodes 'class c size=exp(1000) resample=true ack=1000' 'link l from=A to=B capacity=10k' \
        'demand d from=A to=B class=c arrivals=4 window=1 admission=wait' >m
    # M/G/1, whose service is the message's 0.1 s and a constant 0.1 s.
    netblock m >r
    is r '(4 * 0.05 / (2 * 0.2))' 1e-5 admission_delay
    nettopo m --set 'class c ack=5000' --set 'demand d admission=loss arrivals=1000' | netblock >r
    is r '(1 / 0.601)' 1e-5 throughput of=demand
    nettopo m --set 'class c ack=5000' --set 'demand d admission=loss window=100' | netblock >r
    is r 2 1e-3 throughput of=demand
}

@test "a link that acknowledgements overload is named" {
    two_nodes 'class c size=exp(1000) ack=2000' 'link l from=A to=B capacity=10k' \
        'demand d from=A to=B class=c arrivals=8' >m
    fails 3 'acknowledgements alone overload link "l" from "B"' netblock m
    netsim --duration 5000 m >r 2>err
    has 'link "l" from "B" is overloaded' err
    is r 1.6 0.01 utilization from=B
    is r 1 0 unstable of=network
    nettopo m --set 'class c ack=10' --set 'demand d arrivals=12' | netsim --duration 5000 >r
    is r inf 0 delay of=demand
}
