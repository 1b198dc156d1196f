#!/usr/bin/env bats
load helpers

@test "--check lists every problem at once, in order, with file and line" {
    cat >m.net <<'EOF'
node NY
node ATL
node Island
link ny-atl from=NY to=ATL capcity=10Gbps
link two from=NY to=ALT capacity=10Gbsp delay=-1ms
demand lost from=NY to=Island rate=1
demand pinned from=NY to=ATL rate=1 route=NY,Island,ATL
demand both from=NY to=ATL rate=1 arrivals=2
lnik three
demand timed from=NY to=ATL rate=5ms
EOF
    fails 2 'nettopo: m.net:4: link "ny-atl": unknown key "capcity"; did you mean "capacity"?' nettopo --check m.net
    has 'm.net:5: link "two": to: unknown node "ALT"; did you mean "ATL"?' err
    has 'm.net:5: link "two": capacity=10Gbsp: unknown unit "Gbsp"' err
    has 'm.net:5: link "two": delay=-1ms: it must not be negative' err
    has 'm.net:6: demand "lost": unreachable' err
    has 'm.net:7: demand "pinned": route: there is no link from "NY" to "Island"' err
    has 'm.net:8: demand "both": it needs exactly one of' err
    has 'm.net:9: unknown kind of record "lnik"; did you mean "link"?' err
    has 'm.net:10: demand "timed": rate=5ms: this is a time where a bit rate is needed' err
    [ "$(cut -d: -f3 err | xargs)" = "4 5 5 5 6 7 8 9 10" ]
}

@test "--check passes a sound model on, and looks into every case" {
    nettopo --check "$EXAMPLES/backbone.net" | cmp - <(nettopo "$EXAMPLES/backbone.net")
    two_nodes 'link l from=A to=B' 'demand d from=A to=B rate=1' 'case cut' 'drop link l' 'case fine' \
        'case slip' 'set link m weight=2' >m.net
    fails 2 'case "cut": demand "d": unreachable' nettopo --check m.net
    has 'm.net:9: case "slip": there is no link "m"' err
}

@test "--stats describes two triangles joined by a bridge, and an island" {
    { printf 'node %s\n' a b c d e f island &&
        for l in ab bc ca cd de ef fd; do echo "link $l from=${l:0:1} to=${l:1:1}"; done &&
        echo 'demand x from=a to=f arrivals=2'; } | nettopo --stats >r
    for pair in nodes=7 links=7 demands=1 offered=16000 min_degree=0 max_degree=3 mean_degree=2 \
        diameter=3 components=2 bridges=1 cut_nodes=2; do
        is r "${pair#*=}" 0 "${pair%=*}" of=network
    done
    is r 1 0 bridge name=cd
    netreport r | has "2 cut nodes, whose loss splits the network: c, d."
}

@test "--set and --drop edit in order, and take dependants along" {
    netgen ring 4 | netgen uniform --total 12 >m.net
    nettopo -q m.net --set 'link * capacity=8 delay=1ms' --set 'link n0-n1 delay=' --drop 'node n3' --stats >r
    has 'link n0-n1 from=n0 to=n1 capacity=8' r
    [ "$(grep -c delay=1ms r)" = 1 ]
    is r 2 0 links
    is r 6 0 demands
    fails 2 'there is no link "n0-n2" to drop; did you mean' nettopo m.net --drop 'link n0-n2'
    fails 2 '--set: link "n0-n1": capacity=fast' nettopo m.net --set 'link n0-n1 capacity=fast'
}

repetita() {
    printf '%s\n' 'NODES 3' 'label x y' 'Oslo,+NO 10.7 59.9' 'Bergen 5.3 60.4' 'Nowhere 0.0 0.0' '' \
        'EDGES 5' 'label src dest weight bw delay' 'e0 0 1 1 1000 700' 'e1 0 1 1 4000 900' \
        'e2 1 0 1 4000 900' 'e3 1 0 1 1000 700' 'e4 1 2 1 1000 700' >x.graph
    printf '%s\n' 'DEMANDS 2' 'label src dest bw' 'd0 0 1 500' 'd1 2 2 9' >x.demands
}

@test "REPETITA: units, pairs of like directions, and files in any order" {
    repetita
    nettopo x.demands x.graph >m.net 2>err
    has "microseconds" err
    has 'link e0 from="Oslo,+NO" to=Bergen capacity=1Mbps directed=true pair=e3 delay=700us' m.net
    has 'lat=59.9 lon=10.7' m.net
    grep -x 'node Nowhere' m.net
    netpath -q --fail links m.net >r
    is r 0.25 1e-12 max_utilization of=network
    is r 0.5 1e-12 worst_utilization of=network
    is r 3 0 failures
    netreport r | unwrap | has "delays taken as microseconds"
    nettopo --delay-unit ms x.graph 2>err | has delay=700ms
    lacks microseconds err
    nettopo -q m.net --drop 'link e0' --drop 'link e3' --stats >r
    is r 3 0 links
}

@test "REPETITA: short, long and stray rows are refused" {
    repetita
    fails 2 "cut short" nettopo <(sed '$d' x.graph)
    fails 2 "there are more" nettopo x.graph <(cat x.demands && echo 'd2 0 1 5')
    fails 2 ":3: \"d0\": there is no node number 3" nettopo x.graph <(sed 's/d0 0 1/d0 0 3/' x.demands)
    fails 2 ".graph file" nettopo x.demands
}

graph_of() {
    sed -E 's/(\.[0-9]{4})?\.demands(\.gz)?$/.graph/' <<<"$1"
}

@test "REPETITA samples: every known maximum utilization, to 1e-9" {
    need_data repetita
    rows=0
    while read -r demands utilization edge sum _; do
        nettopo -q "$DATA/$(graph_of "$demands")" "$DATA/$demands" | netpath -q | grep '^result' >r
        is r "$utilization" 1e-9 max_utilization
        is r "$utilization" 1e-9 utilization name="$edge"
        near "$(netreport r --format tsv | awk -F '\t' '$9 == "load" { s += $10 } END { printf "%.3f", s / 1000 }')" "$sum" 1e-9
        rows=$((rows + 1))
    done < <(tail -n +2 "$DATA/max-utilisation.tsv")
    holds "$rows >= 11"
}

@test "REPETITA samples: the whole pipeline, as they are and at 70%" {
    need_data repetita
    nettopo -q "$DATA"/*inverseCapacity/Abilene{.graph,.0000.demands} >m.net
    netpath --fail links m.net | netsolve -q | netsim -q | tee r | netreport -o report.html
    has "The network is overloaded." report.html
    is r inf 0 delay by=netsim name=edge_19
    netgen -q scale --peak-utilization 70% m.net | netpath --fail links | netsolve | netsim -q >r
    is r 0.7 1e-12 max_utilization by=netpath of=network
    is r "$(value delay by=netsolve of=network <r)" 0.01 delay by=netsim of=network
    lacks unsettled r
}

@test "the mirror of a sharer shares the mirror of its owner" {
    two_nodes 'link l from=A to=B capacity=1M' 'demand b from=A to=B rate=1k shares=a' \
        'demand a from=A to=B rate=1k window=2 route=l' | nettopo --mirror | nettopo --check >m
    has "demand b:reverse from=B to=A rate=1k shares=a:reverse" m
}

@test "a route of numbered links is not taken for numbered nodes" {
    printf '%s\n' 'node 1' 'node 2' 'node 3' 'link 1 from=1 to=2' 'link 2 from=2 to=3' 'link 3 from=1 to=3' \
        'demand links from=1 to=3 rate=5 route=1,2' 'demand nodes from=1 to=3 rate=7 route=1,3' | netpath >r
    is r 5 0 load name=2 from=2
    is r 7 0 load name=3 from=1
}

@test "a fault among the links does not hide a step without a chain" {
    two_nodes 'demand d from=A to=B rate=fast' 'queue q' 'step s queue=q service=1' >m
    fails 2 'no chain leads to "s"' nettopo m
}
