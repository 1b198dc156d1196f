#!/usr/bin/env bats
# Other tools' files.
load helpers

triangle() {
    cat <<'EOF'
node Bern lat=46.95 lon=7.45
node Genève lat=46.2 lon=6.15
node Zürich lat=47.37 lon=8.54
link Bern-Genève from=Bern to=Genève capacity=10Gbps
link Genève-Zürich from=Genève to=Zürich capacity=2.5Gbps
link Zürich-Bern from=Zürich to=Bern capacity=10Gbps
EOF
}

@test "one network is one model from GraphML, GML, JSON and CSV, by content alone" {
    for format in graphml gml json; do
        records "$SAMPLES/triangle.$format" | diff - <(triangle)
        iconv -f UTF-8 -t UTF-16 "$SAMPLES/triangle.$format" | gzip | records | diff - <(triangle)
    done
    records "$SAMPLES"/triangle-{links,nodes}.csv | diff - <(triangle)
    nettopo -q "$SAMPLES/triangle-links.csv" | records - "$SAMPLES/triangle-nodes.csv" | diff - <(triangle)
}

@test "every command joins traffic to a topology by name, in either order" {
    netpath -q "$SAMPLES"/{triangle-matrix.csv,triangle.gml} >r
    is r 0.032 1e-12 utilization name=Genève-Zürich from=Zürich
    netsolve -q "$SAMPLES"/{triangle.json,triangle-demands.csv} >r
    is r 0.3 1e-12 max_utilization
    sed 's/^Zürich/Zurich/' "$SAMPLES/triangle-demands.csv" >d.csv
    fails 2 'd.csv:4: demand "Zurich>Genève": from: unknown node "Zurich"; did you mean "Zürich"?' \
        netpath "$SAMPLES/triangle.gml" d.csv
}

@test "SNDlib: units, routing units, modules, and no capacity where none is installed" {
    for file in line.sndlib line.xml; do
        records "$SAMPLES/$file" >m.net
        has 'link AB from=A to=B capacity=155Mbps modules=155Mbps:100,622Mbps:300 setup_cost=20' m.net
        grep -x 'link BC from=B to=C' m.net
        has 'demand AC from=A to=C rate=62Mbps' m.net
        has 'node C lat=51 lon=12' m.net
    done
    fails 2 "--mirror" nettopo <(echo '?SNDlib native format; type: model; version: 1.0')
}

@test "TOTEM: one-way links are paired, and get their metrics and traffic" {
    netpath -q "$SAMPLES"/totem-{matrix,domain}.xml >r
    has 'link up from=1 to=2 capacity=1Mbps directed=true pair=down delay=3ms srlg=7,8 weight=20' r
    is r 0.25 1e-12 max_utilization
    lacks lat= r
    sed 's/0.25/0.5/' "$SAMPLES/totem-matrix.xml" >later.xml
    fails 2 "conflicts" nettopo "$SAMPLES"/totem-{matrix,domain}.xml later.xml
}

@test "pyNTM: circuits pair interfaces, unnamed demands all count, and LSPs are warned of" {
    netpath --unit Mbps "$SAMPLES/pyntm.csv" >r 2>err
    has "RSVP LSPs are not modelled" err
    has 'link A-B:ge1 from=A to=B capacity=100Mbps directed=true pair=B-A:ge1 weight=4' r
    is r 0.4 1e-12 max_utilization
    netreport r | has "RSVP LSPs"
}

@test "a graph's quirks are all kept, and told in one line" {
    cat >g.gml <<'EOF'
graph [ node [ id 1 label "X" lat 1 lon 2 ] node [ id 2 label "X" lat 3 ] node [ id 3 ] node [ id 4 label "far" ]
  edge [ source 1 target 2 id 0 capacity 5 ] edge [ source 2 target 1 id 0 ] edge [ source 3 target 3 ] edge [ source 2 target 3 ] ]
EOF
    nettopo --stats g.gml >r 2>err
    [ "$(wc -l <err)" = 1 ]
    for clause in "1 extra parallel link" "1 self-loop" "2 separate components" "repeated label" \
        "3 nodes without a position" "3 links without a capacity" "bare rates taken as bit/s"; do
        has "$clause" err
    done
    is r 4 0 links
    has "node X~2" r
    fails 2 'unknown node "X"' nettopo g.gml <(printf 'from,to,rate\nX,far,1\n')
}

@test "pixels are not taken for degrees" {
    records <(printf 'graph [ node [ id 1 lat 400 lon 20 ] node [ id 2 lat 300 lon 500 ] ]') | has "node 2 x=500 y=300"
    records <(printf '{"nodes": [{"id": "a", "pos": [0.5, -0.25]}]}') | has "node a x=0.5 y=-0.25"
    fails 2 "no link has a lat and lon" nettopo --derive-delay <(netgen ring 3)
}

@test "directed graphs are paired, and yEd's labels and d3's positions are read" {
    cat >y.graphml <<'EOF'
<graphml xmlns:y="urn:y"><key id="g" for="node"/><graph edgedefault="directed">
<node id="n0"><data key="g"><y:ShapeNode><y:Geometry x="5" y="6"/><y:NodeLabel>Core<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
<node id="n1"/><edge id="a" source="n0" target="n1"/><edge id="b" source="n1" target="n0"/>
<edge id="c" source="n0" target="n1" directed="false"/></graph></graphml>
EOF
    records y.graphml >m.net
    has "node Core x=5 y=6" m.net
    has "link a from=Core to=n1 directed=true pair=b" m.net
    grep -x "link c from=Core to=n1" m.net
    records <(echo '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}') | has "from=b to=a"
}

@test "--capacity fills only the gaps, and says so in the report" {
    netpath -q "$SAMPLES/line.sndlib" >r
    run ! value utilization name=BC <r
    netpath -q --capacity 620M "$SAMPLES/line.sndlib" >r
    is r 0.1 1e-12 utilization name=BC from=B
    is r 0.4 1e-12 utilization name=AB from=A
    netreport r | has "1 link had no capacity, and got 620 Mbit/s"
}

@test "--unit names bare numbers only" {
    printf 'from,to,capacity\nA,B,10\nB,C,10M\nC,D,\n' >l.csv
    [ "$(records --unit Gb/s --capacity 40 l.csv | sed -n 's/.*capacity=//p' | xargs)" = "10Gbps 10Mbps 40Gbps" ]
    records --unit Gbps "$SAMPLES/triangle-links.csv" | has "capacity=2.5Gbps"
    fails 2 "must be a unit of rate" nettopo --unit MB l.csv
}

@test "--mirror adds the missing directions, and --mirror-all every one" {
    two_nodes 'node C' 'link ab from=A to=B' 'link bc from=B to=C' 'demand x from=A to=B rate=1' \
        'demand y from=B to=A rate=2' 'demand z from=A to=C rate=10 route=A,B,C' >m.net
    nettopo -q --mirror m.net | netpath -q --mirror >r
    is r 12 1e-12 load name=ab from=B
    has 'demand z:reverse from=C to=A rate=10 route=bc,ab' r
    netpath -q --mirror-all m.net >r
    is r 13 1e-12 load name=ab from=B
}

@test "--derive-delay follows the great circle" {
    printf '%s\n' 'node P lat=90 lon=0' 'node E lat=0 lon=77' 'link a from=P to=E' 'link b from=P to=E delay=1' |
        records --derive-delay >m.net
    near "$(sed -n 's/^link a.*delay=\(.*\)ms/\1/p' m.net)" "$(awk 'BEGIN { print 6371 * atan2(1, 0) / 200 }')" 1e-5
    has "link b from=P to=E delay=1" m.net
}

@test "a file that was cut short is refused" {
    for file in triangle.graphml triangle.gml triangle.json line.xml line.sndlib totem-domain.xml; do
        head -n -2 "$SAMPLES/$file" >part
        run -2 nettopo part
    done
}

@test "faults in a graph are reported with their line" {
    sed 's/source 1 target 2/source 1 target 9/' "$SAMPLES/triangle.gml" >g.gml
    fails 2 'g.gml:9: the link refers to node "9"' nettopo g.gml
    sed 's/2.5G/fast/' "$SAMPLES/triangle.json" >g.json
    fails 2 'g.json:2: capacity "fast": it is not a number' nettopo g.json
    sed 's|</edge>|</egde>|' "$SAMPLES/triangle.graphml" >g.xml
    fails 2 'g.xml:12: bad XML: mismatched tag' nettopo g.xml
    fails 2 'this XML is <html>' nettopo <(echo '<html/>')
    fails 2 'holds no nodes' nettopo <(echo '{"a": 1}')
}

@test "XML may declare its encoding" {
    printf '<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><node id="Łódź"/></graph></graphml>' |
        iconv -f UTF-8 -t ISO-8859-2 | records | has "node Łódź"
}
