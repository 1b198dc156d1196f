#!/usr/bin/env bats
load helpers

@test "each shape has its nodes, links and diameter" {
    while IFS=: read -r shape nodes links diameter; do
        read -ra words <<<"$shape"
        netgen "${words[@]}" | nettopo --stats >r
        is r "$nodes" 0 nodes
        is r "$links" 0 links
        is r "$diameter" 0 diameter
    done <<'EOF'
ring 9:9:9:4
line 5:5:4:4
star 6:6:5:2
grid 3 4:12:17:5
grid 2x3:6:7:3
grid 4:16:24:6
tree 15:15:14:6
tree 13 --fanout 3:13:12:4
mesh 6:6:15:1
fat-tree 4:36:48:6
EOF
}

@test "a Waxman graph is connected, and follows its seed" {
    for seed in 1 2 3 4; do
        netgen waxman 30 --beta 0.05 --seed $seed | nettopo --stats >r$seed
        is r$seed 1 0 components
    done
    netgen waxman 30 --beta 0.05 --seed 1 | nettopo --stats | cmp - r1
    run ! cmp -s r1 r2
    netgen waxman 12 --alpha 1e9 --beta 1 | nettopo --stats >r
    is r 66 0 links
}

@test "uniform traffic on a ring of five puts three demands on each direction" {
    netgen ring 5 --capacity 1G | netgen uniform --total 2G | netpath >r
    is r 0.3 1e-12 utilization name=n2-n3 from=n3
}

@test "gravity is in proportion to the product of the masses" {
    netgen line 4 | nettopo --set 'node * mass=1' --set 'node n1 mass=3' --set 'node n3 mass=0' |
        netgen gravity --total 14 | grep '^demand' >r
    [ "$(sed 's/.*rate=//' r | xargs)" = "3 1 3 3 1 3" ]
}

@test "a peak utilization is met, counting the traffic that is there" {
    netgen grid 3 | netgen gravity --peak-utilization 30% | netgen uniform --peak-utilization 0.6 |
        nettopo --stats | netpath >r
    is r 0.6 1e-12 max_utilization
    is r 144 0 demands
    netgen fat-tree 4 | netgen uniform | nettopo --stats >r
    is r 240 0 demands
}

@test "scale meets its target and keeps parameters alive" {
    netgen -q scale --peak-utilization 70% "$EXAMPLES/backbone.net" | netpath -D growth=0.5 >r
    is r 0.35 1e-12 max_utilization
    netgen -q scale --total 1M "$EXAMPLES/four-cities.net" | nettopo --stats >r
    is r 1000000 1e-12 offered
}

@test "scale treats all cases alike, so that the heaviest meets the target" {
    two_nodes 'link l from=A to=B capacity=100' 'demand d from=A to=B rate=10' 'case same' 'case set' \
        'set demand d rate=20' 'case new' 'demand e from=A to=B rate=30' |
        netgen -q scale --peak-utilization 80% | netpath >r
    is r 0.2 1e-12 max_utilization case=same
    is r 0.4 1e-12 max_utilization case=set
    is r 0.8 1e-12 max_utilization case=new
}

@test "nonsense is refused" {
    fails 2 "at least 3" netgen ring 2
    fails 2 "even" netgen fat-tree 3
    fails 2 "limit" netgen mesh 1e6
    fails 2 "whole number" netgen line 2.5
    fails 2 "does not apply" netgen ring 5 --total 1G
    netgen ring 5 >m.net
    fails 2 "no traffic" netgen scale --total 1G m.net
    fails 2 "write 70%" netgen gravity --peak-utilization 70 m.net
}

@test "a bare capacity takes --unit, and a seed is refused where it would do nothing" {
    netgen ring 3 --unit Gbps --capacity 100 | has "capacity=100Gbps"
    fails 2 "--seed does not apply to replicate" netgen replicate 3 --seed 7 "$EXAMPLES/tandem.net"
    printf '%s\n' load '"2' >cases.csv
    fails 2 "cases.csv:2" netgen sweep --cases cases.csv "$EXAMPLES/five-node.net"
}
