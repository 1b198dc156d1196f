#!/usr/bin/env bats
# The stream: its syntax, its guard, cases and YAML.
load helpers

model() {
    two_nodes 'param load value=2' 'link l from=A to=B capacity=10' 'demand d from=A to=B rate=load' "$@"
}

@test "values pass through as written, and a second pass changes nothing" {
    model 'node "New York, NY" lat=40.7100 lon=-74 # a comment' 'class c size=uniform(1B, 8*load)' >m.net
    nettopo m.net >once
    has 'node "New York, NY" lat=40.7100 lon=-74' once
    [ "$(head -1 once)" = "begin trunkline version=1" ]
    [ "$(tail -1 once)" = "end trunkline" ]
    nettopo once | cmp - once
}

@test "every truncation of a stream is refused, in both spellings" {
    for format in stream yaml; do
        model 'case x' 'set param load value=3' | netpath --format $format >whole
        for size in $(seq 0 13 $(($(wc -c <whole) - 3))); do
            head -c "$size" whole >part
            run -2 netreport part
        done
    done
    model | nettopo | sed '$d' >part
    fails 2 "cut short" netsolve part
    model | nettopo >>part
    fails 2 "cut short" netsolve part
    fails 2 "empty" netsolve </dev/null
    fails 2 "version 2" nettopo <(printf 'begin trunkline version=2\nnode A\nend trunkline\n')
}

@test "cat, grep and sed keep a stream valid" {
    model 'case x' 'set param load value=3' 'case y' >m.net
    netpath m.net >routed
    netsolve m.net >solved
    cat routed solved routed >all
    is all 0.3 1e-12 utilization case=x by=netpath from=A
    is all 0.2 1e-12 utilization case=y by=netsolve from=A
    grep -E '^(case|result)' all >results
    is results 3 1e-12 load case=x by=netpath from=A
    { grep -v '^result' routed && echo 'demand e from=A to=B rate=4'; } | netpath >grown
    is grown 7 1e-12 load case=x from=A
}

@test "a conflict is an error that names both places" {
    model 'link l to=B from=A capacity=10' >same.net
    nettopo same.net
    model 'link l from=A to=B capacity=11' >m.net
    fails 2 'm.net:6: link "l": conflicts with the one at m.net:4: "capacity" differs' nettopo m.net
    model 'case x' 'set param load value=3' 'case x' 'set param load value=4' >m.net
    fails 2 'conflicts with the one at m.net:6' nettopo m.net
}

@test "cases amend the base with set, drop and new records, and the base is not solved" {
    model 'case more' 'set param load value=5' 'case none' 'drop demand d' \
        'case twin time=2026-01-01' 'link m from=A to=B capacity=10' 'end' 'node C' | netpath >r
    is r 0.5 1e-12 max_utilization case=more
    is r 0 0 max_utilization case=none
    is r 0.1 1e-12 max_utilization case=twin
    run ! value max_utilization case= <r
    has 'case twin time=2026-01-01' r
}

@test "a fault in a case names the case and the line of the set" {
    model 'case good' 'case bad' 'set link l capacity=-1' >m.net
    fails 2 'm.net:8: case "bad": link "l": capacity=-1' netsolve m.net
}

@test "many cases keep their order, on any number of threads" {
    { model && seq 6000 | awk '{ print "case c" $1; print "set param load value=" $1 / 1000 }'; } >m.net
    netsolve -j1 m.net >one
    netsolve -j5 m.net | cmp - one
    diff <(grep '^case' one) <(grep '^case' m.net)
    is one 0.4321 1e-12 max_utilization case=c4321
    TMPDIR=/nowhere fails 3 "TMPDIR" netsolve m.net
}

@test "-D overrides a parameter, for later commands too" {
    model | nettopo -D load=4 | netpath >r
    is r 4 1e-12 max_load
    model >m.net
    fails 2 'no param "laod" to set; did you mean "load"?' netpath -D laod=1 m.net
    model 'param a value=b' 'param b value=a+1' >m.net
    fails 2 'depends on itself' nettopo m.net
}

@test "a change of the model drops its results, and a rerun replaces them" {
    model | netpath | netsolve >r
    netsolve r | cmp - r
    netpath r | has by=netsolve
    for change in "nettopo -D load=3" "netgen scale --factor 2" "netpath --metric hops"; do
        $change r >changed
        lacks by=netsolve changed
    done
    model | netsolve | netpath | has by=netsolve
}

@test "results of a model that was edited behind their back are called out of date" {
    model | netpath | sed 's/capacity=10/capacity=1/' >r
    netreport r >report 2>err
    has "out of date" report
    has "the model has changed" err
    netsolve r >solved
    lacks by=netpath solved
}

@test "include is relative to the including file, and cannot loop" {
    mkdir -p a/b
    two_nodes >a/b/nodes.net
    echo 'set link l capacity=4' >a/patch.net
    printf '%s\n' 'include b/nodes.net' 'link l from=A to=B capacity=2' 'case x' 'include patch.net' \
        'demand d from=A to=B rate=1' >a/top.net
    netpath a/top.net >r
    is r 0.25 1e-12 max_utilization case=x
    echo 'include ../top.net' >>a/b/nodes.net
    fails 2 "cycle" nettopo a/top.net
    echo 'include gone.net' >m.net
    fails 2 "m.net:1: cannot open gone.net" nettopo m.net
}

@test "YAML with cases and results converts back without loss, and other readers agree" {
    model 'node NO' 'node 1.10' 'link m from=NO to=1.10 srlg="a,b",c' 'case x' 'set link m srlg=' \
        'drop node NO' | netpath -q >r.net
    nettopo r.net -o r.yaml
    nettopo r.yaml | cmp - r.net
    "$PYTHON" -c '
import sys, yaml
records = yaml.safe_load(open("r.yaml"))
assert [r["name"] for r in records if r.get("kind") == "node"] == ["A", "B", "NO", "1.10"]
yaml.safe_dump(records, sys.stdout, sort_keys=True)' >sorted.yaml
    is sorted.yaml 2 1e-12 max_load
}

@test "typed YAML keeps its names, and may use anchors" {
    cat >m.yaml <<'EOF'
# a network
- {kind: node, name: NO}
- {kind: node, name: 1.10}
- &trunk
  kind: link
  name: one
  from: NO
  to: 1.10
  capacity: &speed 10 Gbps
- {<<: *trunk, name: two}
- {kind: demand, name: d, from: NO, to: 1.10, rate: *speed}
EOF
    netpath m.yaml >r
    is r 0.5 1e-12 utilization name=two from=NO to=1.10
    sed -i 's/capacity:/capcity:/' m.yaml
    fails 2 'm.yaml:9: link "one": unknown key "capcity"; did you mean "capacity"?' nettopo m.yaml
}

@test "gzip is recognised by content and written by suffix" {
    model | nettopo -o m.net.gz
    gzip -t m.net.gz
    cat m.net.gz m.net.gz | nettopo | cmp - <(model | nettopo)
    head -c -5 m.net.gz >short
    fails 2 "cut short" nettopo short
}

@test "encodings and line ends make no difference" {
    model 'node Zürich' >m.net
    nettopo m.net >right
    for encoding in UTF-16 UTF-16BE UTF-32 WINDOWS-1252; do
        sed 's/$/\r/' m.net | iconv -f UTF-8 -t $encoding | nettopo -q | cmp - right
    done
    { printf '\357\273\277' && tr '\n' '\r' <m.net; } | nettopo | cmp - right
    fails 2 "not a text file" nettopo <(printf 'PK\003\004\000\000node A')
}

@test "likely slips in a value are refused or pointed out" {
    model 'param s value=2' 'demand e from=A to=B arrivals=100/s' >m.net
    fails 2 "could be the unit or the parameter" nettopo m.net
    model 'param share value=70%' 'demand e from=A to=B rate=share' >m.net
    fails 2 "a percentage makes no sense" nettopo m.net
    model 'param lag value=1ms' 'link m from=A to=B srlg=duct#1' | nettopo -D lag=2 >out 2>err
    has 'starts a comment even within a word' err
    has 'replaces 1ms and has no unit' err
    fails 2 "no .xlsx output" nettopo out -o m.xlsx
}

@test "* sets every record of a kind, in a case too" {
    model 'link m from=A to=B capacity=10' 'case small' 'set link * capacity=2' | nettopo | netpath >r
    is r 0.5 1e-12 utilization name=m from=A
}
