#!/usr/bin/env bats
# Doner's multimedia networks.
load helpers

pair() {
    two_nodes 'medium fibre bandwidth=100kbps miss=1%' 'medium radio bandwidth=20kbps miss=20%' \
        'traffic t size=1000 ack=100 arrivals=30 enter=A' 'share s media=fibre:50%,radio:100%' \
        'forward f node=A next=B' "$@"
}

# Each node is an M/M/1 queue of 10 messages a second.
diamond() {
    printf '%s\n' 'node A' 'node B' 'node C' 'node D' 'medium m bandwidth=10k' \
        'traffic t size=1000 arrivals=4 enter=A' 'forward a node=A next=B:0.25,C:0.5 exit=0.25' \
        'forward on node=B,C next=D' "$@"
}

@test "fibre and radio: the composite channel and its responses" {
    pair | netsolve --distribution >r
    is r 0.0642857 1e-6 miss_rate name=A class=t
    is r 0.0281690 2e-6 response of=node name=A class=t
    is r 0.0334499 2e-6 response of=node name=B class=t
    is r 30 1e-12 throughput of=node name=B
    is r '(30 / 65.5)' 1e-11 utilization of=medium name=radio from=A
    is r '(15 / 65.5)' 1e-11 utilization of=medium name=fibre from=A
    is r '(35.5 / 65.5)' 1e-11 probability name=A class=t from=0
    netsim -q r >s
    is s 0.0334499 0.01 response by=netsim of=node name=B class=t
    pair | nettopo --lower | netsolve >r
    is r 0.0334499 2e-6 response name=B/t
}

@test "acknowledgements out of band leave the channel, and may load another" {
    pair 'set traffic t ack_band=out' | netsolve >r
    is r 0.0281690 2e-6 response of=node name=B class=t
    is r 3000 1e-12 ack_load name=B class=t
    pair 'traffic signal size=100' 'set traffic t ack_via=signal' 'set share s traffic=t' \
        'share g traffic=signal media=fibre:10%' | netsolve >r
    is r 0.3 1e-12 utilization of=node name=B class=signal
    is r 0.0281690 2e-6 response of=node name=B class=t
}

@test "the closest wildcard wins, and a tie is an error" {
    pair 'share b node=B media=*:10%' | netsolve >r
    is r 12000 1e-12 bandwidth of=node name=B class=t
    is r 70000 1e-12 bandwidth of=node name=A class=t
    pair 'share twin media=*:10%' >m
    fails 2 'm:8: share "twin": it and share "s" both apply to traffic "t" at node "A"' netsolve m
}

@test "fifty nodes take four records" {
    netgen ring 50 >loop
    printf '%s\n' 'medium m bandwidth=100k' 'traffic a size=1000 arrivals=500' \
        'traffic b size=1000 arrivals=100' 'forward f next=* exit=0.25' >media
    netsolve loop media | grep -E 'of=chain' >r
    is r '(4 / (50 - 40))' 1e-11 response name=a
    is r '(4 / (50 - 8))' 1e-11 response name=b
}

@test "paths: mean and variance over a set, and over all paths" {
    diamond 'path p route=A,B,D group=g' 'path q route=A,C,D group=g' | netpath --from A --to D >r
    mean='(1/6 + 1/7 + (1/9 + 2/8) / 3)'
    variance='(1/36 + 1/49 + 2 * (1/81 + 2/64) / 3 - ((1/9 + 2/8) / 3) ^ 2)'
    for name in g '*'; do
        is r "$mean" 1e-11 delay name="$name" class=t
        is r "$variance" 1e-10 delay_variance name="$name" class=t
        is r 0.75 1e-12 probability name="$name" class=t
    done
    is r '(1/36 + 1/81 + 1/49)' 1e-10 delay_variance name=p class=t
}

@test "paths: a loop makes the number of visits geometric, and overload is infinite" {
    diamond 'set forward a next=A:0.5,D:0.5 exit=' | netpath --from A --to D >r
    is r '(1 + 1/6)' 1e-11 delay class=t
    is r '(1 + 1/36)' 1e-10 delay_variance class=t
    diamond 'set node C media=m:1k' | netpath --from A --to D >r
    is r inf 0 delay class=t
    diamond 'set node C media=m:1k' | netpath --from B --to D >r
    is r '(1/9 + 1/7)' 1e-11 delay class=t
}

@test "the check finds Doner's four inconsistencies at once, each at its line" {
    pair 'forward g node=B next=A:0.3 exit=0.6' 'traffic u size=1 enter=A:0.5,B:0.4' \
        'node C' 'path p route=A,C' >m
    fails 2 'm:8: forward "g": next: the probabilities, with exit, sum to 0.9, not 1' nettopo --check m
    has 'm:9: traffic "u": enter: the probabilities sum to 0.9, not 1' err
    has 'm:6: share "s": node "A" gives out 200% of medium "radio"' err
    has 'm:11: path "p": route: node "A" never forwards traffic "t" to "C"' err
}

@test "traffic that cannot leave, be sent or cross a link is an error" {
    pair 'forward g node=B next=A' >m
    fails 2 'can never leave' netsolve m
    pair 'set share s node=A' >m
    fails 2 'm:5: traffic "t": node "B" has messages of traffic "t" to send, and no bandwidth' netsolve m
    pair 'node C' 'link l from=A to=C' >m
    fails 2 'm:7: forward "f": next: no working link leads from "A" to "B"' netsolve m
}

@test "the report has channels, media and paths" {
    netsolve --distribution "$EXAMPLES/multimedia.net" | netpath | netreport >report
    for part in "The busiest channel is field/data" "Composite channels" "Set aside" "Delay over paths" "99.9%"; do
        has "$part" report
    done
}
