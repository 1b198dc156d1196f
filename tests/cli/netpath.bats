#!/usr/bin/env bats
load helpers

fork() {
    printf 'node %s\n' S A B C D T
    for l in SA SB BC BD CT DT; do echo "link $l from=${l:0:1} to=${l:1:1} capacity=20 delay=1ms"; done
    printf '%s\n' 'link AT from=A to=T weight=2 capacity=20 delay=9ms' 'demand d from=S to=T rate=12' "$@"
}

@test "ECMP splits equally at each hop, not among whole paths" {
    fork | netpath >r
    is r 6 1e-12 load name=SA from=S
    is r 3 1e-12 load name=BC from=B
    is r 0 0 load name=BC from=C
}

@test "the routing rule and metric are honoured, by later commands too" {
    fork | netpath --metric hops | netsolve >r
    is r 12 1e-12 load by=netsolve name=SA from=S
    fork | netpath --metric delay --routing shortest | netpath >r
    is r 12 1e-12 load name=BC from=B
    fork | nettopo --set 'link SA reverse_weight=9' --set 'demand d from=T to=S' | netpath >r
    is r 12 1e-12 load name=SB from=B
}

@test "0.1 + 0.2 ties with 0.3, and a weight of 0 makes no loop" {
    two_nodes 'node M' 'link a from=A to=M weight=0.1' 'link b from=M to=B weight=0.2' \
        'link c from=A to=B weight=0.3' 'demand d from=A to=B rate=2' >m.net
    netpath -q m.net >r
    is r 1 1e-12 load name=c from=A
    nettopo m.net --set 'link * weight=0' | netpath -q >r
    is r 2 1e-12 load name=c from=A
}

@test "parallel links count separately, and one takes all when the other fails" {
    two_nodes 'link a from=A to=B capacity=10' 'link b from=A to=B capacity=10' 'demand d from=A to=B rate=12' |
        netpath --fail links >r
    is r 0.6 1e-12 utilization name=b from=A
    is r 1.2 1e-12 max_utilization of=failure name=a
    is r 12 1e-12 worst_load name=b from=A
    is r 1 0 worst_failure:a name=b from=A
    is r 1 0 busiest:b,A,B name=a
}

@test "an explicit route is followed, and is lost when it is cut" {
    fork 'demand p from=S to=T rate=1 route=S,B,C,T' 'demand q from=S to=T rate=2 route=SB,BC,CT' |
        netpath --fail links >r
    is r 6 1e-12 load name=BC from=B
    is r 3 1e-12 unrouted of=failure name=CT
    fork 'link SB2 from=S to=B' 'demand p from=S to=T rate=1 route=S,B,C,T' >m.net
    fails 2 'name the link' netpath m.net
}

@test "failures of nodes and of risk groups" {
    fork 'set link SA srlg=west' 'set link SB srlg=west,duct' 'set link BD srlg=duct' |
        netpath --fail nodes --fail srlg >r
    is r 0.6 1e-12 max_utilization name=B
    is r 0 0 unrouted name=B
    is r 12 1e-12 unrouted name=T
    is r 12 1e-12 unrouted name=west
    is r 0 0 unrouted name=duct
    fork >m.net
    fails 2 "srlg" netpath --fail srlg m.net
}

@test "--as-cases gives the same answers, case by case" {
    netpath --fail links "$EXAMPLES/backbone.net" >direct
    netpath --fail links --as-cases "$EXAMPLES/backbone.net" | netsolve -q >cases
    [ "$(grep -c '^case' cases)" = 22 ]
    for link in pra-fra mad-lis; do
        for metric in max_utilization unrouted; do
            is cases "$(value $metric of=failure name=$link <direct)" 1e-10 $metric of=network case=$link
        done
    done
    fork 'case busy' 'set demand d rate=16' | netpath --fail links --as-cases | netpath >r
    is r 0.8 1e-12 max_utilization case=busy/SA
}

@test "--from and --to show the paths and their shares" {
    fork | netpath --from S --to T -k 9 >r
    is r 3 0 paths method=paths
    is r 0.5 0 share of=path name=1
    is r 0.01 1e-12 propagation method=paths name=1
    is r 1 0 route:S,B,D,T method=paths name=3
    is r 0.25 0 share name=DT
    is r 3 0 paths method=k-shortest
    netreport r | has "S -> B -> C -> T"
}

@test "a grid's paths are counted and solved without being listed" {
    { netgen grid 30 --delay 1ms && echo 'demand d from=n0 to=n899 rate=0'; } |
        netpath -q --from n0 --to n899 | netsolve >r
    is r 30067266499541040 1e-11 paths # 58 choose 29
    is r 0.0580464 1e-11 delay of=demand
}

@test "traffic without a path is a result, and a link without a capacity has no utilization" {
    two_nodes 'node C' 'link l from=A to=B' 'demand d from=A to=B rate=3' 'demand e from=A to=C rate=5' |
        netpath 2>err >r
    has 'no path for 1 demand' err
    is r 5 0 unrouted of=network
    is r 3 1e-12 load from=A
    lacks "utilization=" r
}

@test "the failures-50 workload" {
    "$PYTHON" -B "$ROOT/tests/bench/workload.py" failures-50 | netpath --fail links >r
    is r 143.6667 1e-6 max_load of=network
    is r 175.1667 1e-6 worst_load of=network
}
