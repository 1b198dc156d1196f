#!/usr/bin/env bats
load helpers

@test "every export reads back as the same model" {
    nettopo "$SAMPLES/awkward.net" >right
    for file in m.graphml m.gml m.json m.sndlib m.csv m.gml.gz; do
        nettopo right -o $file
        nettopo -q $file | diff - right
        netpath -q --fail links right | netsolve -q | nettopo -o $file
        nettopo -q $file | diff - right
    done
}

@test "the three plain tables read back too" {
    records "$SAMPLES"/{triangle.gml,triangle-matrix.csv} >right
    for table in nodes links demands; do
        netpath right | netsolve | nettopo --table $table -o $table.csv
    done
    has "link,from,to,capacity (bit/s)" links.csv
    records {nodes,links,demands}.csv | diff - right
    fails 2 "--table goes with CSV" nettopo --table links right
}

@test "networkx reads the graphs with their results, and what it writes back is the same network" {
    netpath --fail links "$EXAMPLES/backbone.net" >r
    for format in graphml gml json; do
        nettopo r -o m.$format
        nettopo -q "$SAMPLES/awkward.net" -o odd.$format
    done
    "$PYTHON" - "$(value utilization name=pra-fra from=Frankfurt <r)" <<'EOF'
import json, sys
import networkx as nx
def read(stem):
    return (nx.read_graphml(stem + ".graphml"), nx.read_gml(stem + ".gml"),
            nx.node_link_graph(json.load(open(stem + ".json", encoding="utf-8"))))
for g in read("m"):
    link = g["Prague"]["Frankfurt"]
    assert (len(g), g.size(), g.nodes["Dublin"]["lat"]) == (16, 22, 53.35)
    assert (link["capacity"], link["reverse_utilization"]) == (20e9, float(sys.argv[1]))
for g in read("odd"):
    assert (len(g), g.size()) == (5, 6) and 'back\\slash_x41 "&amp;' in g and "東京" in g
graphml, gml, linked = read("odd")
nx.write_graphml(graphml, "back.graphml")
nx.write_gml(gml, "back.gml")
json.dump(nx.node_link_data(linked), open("back.json", "w"))
EOF
    for file in back.*; do
        diff <(records "$file" | grep -v '^link two' | sort) <(records "$SAMPLES/awkward.net" | grep -v '^link two' | sort)
    done
}

@test "Graphviz draws the DOT, with names as text" {
    netpath -q "$SAMPLES/awkward.net" | nettopo -o m.dot
    dot -Tsvg m.dot >m.svg 2>err
    [ ! -s err ]
    [ "$(gc -n -e m.dot | awk '{ print $1, $2 }')" = "5 6" ]
    has 'back\slash_x41 &quot;&amp;amp;</text>' m.svg
    netpath "$EXAMPLES/tandem.net" | nettopo --format dot | has 'utilization="0.5"'
}

@test "CSV holds no formula" {
    nettopo "$SAMPLES/awkward.net" --format csv | "$PYTHON" -c '
import csv, sys
rows = list(csv.DictReader(sys.stdin))
assert len(rows) == 18 and not any(v.startswith(("=", "@", "+")) for r in rows for v in r.values())'
}

@test "cases cannot be exported" {
    two_nodes 'case a' >m.net
    fails 2 "cannot hold cases" nettopo m.net -o m.gml
    [ ! -e m.gml ]
}

@test "models of every kind come back from every export with the same answers" {
    for model in "$EXAMPLES"/{fluid/{cut,burst},multimedia,protocols/polling,dynamics/two-routes,five-node}.net; do
        nettopo -q "$model" | netsim -q --duration 5 --replications 1 --max-events 1e5 --warmup 0 --format tsv >right
        for file in m.graphml m.gml m.json m.csv; do
            nettopo -q "$model" -o $file
            netsim -q --duration 5 --replications 1 --max-events 1e5 --warmup 0 --format tsv $file | diff - right
        done
    done
}

@test "a DOT file is coloured by the report's own ceiling" {
    two_nodes 'link l from=A to=B capacity=10' 'demand d from=A to=B rate=7' | netpath >r
    netreport --format dot r >usual
    netreport --format dot --max-utilization 60% r | cmp -s - usual && false
    netreport --format dot --max-utilization 75% r | cmp - usual
}
