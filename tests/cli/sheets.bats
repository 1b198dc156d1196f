#!/usr/bin/env bats
# Spreadsheets and typed tables give the same model as a clean file, or a clear refusal.
load helpers

# same CLEAN FORMAT: the text that printf makes of FORMAT must read as the sample.
same() {
    # shellcheck disable=SC2059
    printf "$2" >typed
    records typed >got
    records "$SAMPLES/triangle-$1.csv" | diff - got
}

rates() {
    records "$@" | sed -n -E 's/.*(rate|capacity)=([^ ]*).*/\2/p' | xargs
}

@test "separators, decimal commas and thousands" {
    same demands 'from;to;rate (Mbit/s)\nBern;Genève;1.250,5\nBern;Zürich;3.000\nZürich;Genève;80\n'
    same demands 'from,to,rate (Mbit/s)\nBern,Genève,"1,250.50"\nBern,Zürich,"3,000"\nZürich,Genève,80.0\n'
    same demands "from\tto\trate (Mbit/s)\nBern\tGenève\t1'250.5\nBern\tZürich\t3\302\240000\nZürich\tGenève\t8e1"
    same demands 'sep=|\nfrom|to|rate (Mbit/s)\nBern|Genève|1 250,5\nBern|Zürich|3000\nZürich|Genève|80\n'
    same demands 'from   to      Mbps\nBern   Genève  1250.5\nBern   Zürich  3000\nZürich Genève  80\n'
}

@test "titles, empty rows and columns, spaces, quotes, comments and totals" {
    same demands 'Traffic: busy hour, 2026,,,\n,,,\n, "From" , TO ,Rate [Mb/s]\n\n, Bern , "Genève",1250.5,\n,,,\n# checked\n,Bern,Zürich,3000\n,Zürich,Genève\302\240,80\n,Total,,4330.5\n'
    same demands 'demand forecast in Mbit/s\nsrc,dst,traffic,comment\nBern,Genève,1250.5,"two\nlines, ""quoted"""\nBern,Zürich,3000\nsrc,dst,traffic,comment\nZürich,Genève,80\n'
}

@test "synonyms in any case, and units in headers, cells and columns" {
    same links 'SOURCE,DESTINATION,BANDWIDTH (GBIT/S)\nBern,Genève,10\nGenève,Zürich,2.5\nZürich,Bern,10\n'
    same links 'A-End,Z-End,capacity_kbps\nBern,Genève,10G\nGenève,Zürich,2.5 Gb/s\nZürich,Bern,10000000\n'
    same links 'Node A,Node B,Speed,Unit\nBern,Genève,10,Gbps\nGenève,Zürich,312.5,MB/s\nZürich,Bern,10GbE,\n'
    records <(printf 'from,to,Latency in ms,Cost\nA,B,4.08,3\n') | has "weight=3 delay=4.08ms"
}

@test "encodings and line ends" {
    for encoding in UTF-16 WINDOWS-1252; do
        sed 's/$/\r/' "$SAMPLES/triangle-matrix.csv" | iconv -f UTF-8 -t $encoding | records >got
        records "$SAMPLES/triangle-demands.csv" | diff - got
    done
    same nodes '\357\273\277Site;Lat;Long\r\nBern;46,950;7,450\r\nGenève;46,2;6,15\r\nZürich;47,37;8,54\r\n'
}

@test "a matrix is the same traffic as a table, whatever its corner" {
    same demands 'From \\ To (Gbit/s);Bern;Genève;Zürich;Total\nBern;-;1,2505;3;4,2505\nGenève;;x;\nZürich;0,0;0,08;;0,08\nTotal;0;1,3305;3\n'
    same demands 'Peak (Mbit/s)\n\n,,Bern,Genève,Zürich\n,Bern,,1250.5,3000\n,Zürich,,80,\n'
    same demands 'Bern\tGenève\tZürich\nBern\t0\t1250.5M\t3G\nZürich\t0\t80M\t0\n'
    records <(printf 'to\\from,A,B\nA,,5\nB,,\n') | has "from=B to=A rate=5bps"
    records <(printf ',1,2\n1,0,7\n2,0,0\n') | has "from=1 to=2 rate=7bps"
}

@test "a doubtful number is settled by its column, or refused with the way out" {
    printf 'from,to,rate\nA,B,"1,000"\nA,C,20\n' >d.csv
    fails 2 'd.csv:2: "1,000" is ambiguous' nettopo d.csv
    has "--decimal point" err
    [ "$(rates --decimal point d.csv)" = "1kbps 20bps" ]
    [ "$(rates --decimal comma d.csv)" = "1bps 20bps" ]
    [ "$(rates <(cat d.csv && echo 'A,D,"0,5"'))" = "1bps 20bps 0.5bps" ]
    [ "$(rates <(printf 'from,to,rate\nA,B,1.250\n'))" = "1.25bps" ]
    fails 2 "ambiguous" nettopo <(printf 'from;to;rate\nA;B;1.250\n')
    fails 2 "ambiguous" nettopo <(printf 'from\tto\trate\nA\tB\t1.000\nA\tC\t622\n')
    fails 2 "not a number" nettopo <(printf 'from;to;rate\nA;B;1,2,3\n')
}

@test "a doubtful unit, column or row is refused" {
    fails 2 '"MB" is not plainly a rate; write Mbit/s' nettopo <(printf 'from,to,rate\nA,B,10 MB\n')
    fails 2 'does not plainly name its unit' nettopo <(printf 'from,to,Traffic (GB/month)\nA,B,10\n')
    fails 2 'does not plainly name its unit' nettopo <(printf 'FROM,TO,RATE (MB/S)\nA,B,10\n')
    fails 2 'not plainly a rate' nettopo <(printf 'MB/hour,A,B\nA,0,1\nB,1,0\n')
    fails 2 'mean the same' nettopo <(printf 'from,to,capacity (Mbps),Capacity (Gbps)\nA,B,1,2\n')
    fails 2 'more cells than the header' nettopo <(printf 'from,to,capacity\nA,B,2,500\n')
    fails 2 'more cells than the header' nettopo <(printf 'from,to,capacity,note\nA,B,1,000\n')
    fails 2 ':2: a quote opens here' nettopo <(printf 'from,to,rate\n"A,B,1\nA,C,2\n')
    fails 2 'needs exactly one of rate' nettopo <(printf 'from,to,rate\nA,B,\n')
    fails 2 'no header row' nettopo <(printf 'A,B,10G\nB,C,10G\n')
    fails 2 'table of results' nettopo <(netpath "$EXAMPLES/tandem.net" --format tsv)
}

@test "rows for both directions are one circuit, unless that is unclear" {
    printf 'from,to,capacity\nA,B,10\nB,A,10\nB,C,10\nC,B,10\n' >l.csv
    nettopo l.csv 2>err | has "link A-B from=A to=B capacity=10bps directed=true pair=B-A"
    has "taken as one-way" err
    records --links two-way l.csv >m.net
    lacks directed m.net
    echo C,D,10 >>l.csv
    fails 2 "--links one-way or --links two-way" nettopo l.csv
}

@test "repeated pairs and repeated names all count" {
    printf 'from,to,rate\nA,B,1\nA,B,1\n' >d.csv
    printf 'name,from,to,rate\nx,A,B,1\nx,A,B,1\n' >e.csv
    nettopo --stats d.csv e.csv >r 2>err
    is r 4 0 offered
    has "1 demand for a pair that had one" err
}

@test "one file may hold several tables" {
    { cat "$SAMPLES/triangle-nodes.csv" && printf '\nLinks\n' && cat "$SAMPLES/triangle-links.csv" &&
        echo && cat "$SAMPLES/triangle-matrix.csv"; } | records >got
    records "$SAMPLES"/triangle-{nodes,links,demands}.csv | diff - got
}

@test "names that differ only in case are pointed out, and unused columns listed" {
    printf 'from,to,owner\nLondon,Paris,x\nlondon,Rome,y\n' | nettopo >out 2>err
    has '"London" and "london" differ only in letter case' err
    has "not used: owner" err
}

@test "a table included in a case belongs to that case" {
    printf 'from,to,rate\nA,B,1\nA,B,2\n' >d.csv
    two_nodes 'link l from=A to=B' 'case busy' 'include d.csv' 'case idle' | netpath -q >r
    is r 3 0 max_load case=busy
    is r 0 0 max_load case=idle
}

@test "a stream is not mistaken for a table" {
    printf '# from,to,capacity\nnode from\nnode to\nlink\tl\tfrom=from\tto=to srlg=x,from,to\n' | records | has "srlg=x,from,to"
    printf 'node ",a,b"\nnode "a,1,2"\n' | records | has 'node "a,1,2"'
    printf 'node x\nnode y\n' | records | has "node x"
}

@test "accents stored apart, full-width brackets and a row of units" {
    same demands 'from,to,rate\357\274\210Mbit/s\357\274\211\nBern,Gene\314\200ve,1250.5\nBern,Zu\314\210rich,3000\nZürich,Genève,80\n'
    same demands 'from,to,rate\n,,[Mbit/s]\nBern,Genève,1250.5\nBern,Zürich,3000\nZürich,Genève,80\n'
    same nodes 'node,lat,lon\nBern,46.95,7.45\nGenève,46.2,6.15\nZürich,47.37,8.54\nTotal,140.52,22.14\n'
    fails 2 "mixes encodings" nettopo <(printf 'from,to\n\353x,Genève\nZürich,Genève\n')
}

@test "what might hide traffic is pointed out" {
    printf 'from,to,Peak\nA,B,5\n' | nettopo 2>&1 >out | has '"Peak" is not used; if it is their capacity or their traffic'
    printf ',A,B\nA,n/a,n/a\nB,0e0,-\nC,1,\n' | nettopo --unit bps 2>&1 >out | has "1 demand; 1 cell without a known value"
    { echo 'Saved on Monday' && cat "$SAMPLES/pyntm.csv"; } | nettopo 2>&1 >out | has "LSPs are not modelled"
}

@test "a first node whose name begins with a separator does not make a table" {
    for name in ';x' '|x' ';from;to'; do
        printf 'node %s\nnode B\n' "$name" | nettopo >out
        grep -qxF "node $name" out
        grep -qx 'node B' out
    done
    printf 'node ; remark\nB ; new\n' | nettopo -q | has 'node B'
}

@test "a demand's source or start is where it is from, unless another column is" {
    for header in source,target start,end Source,Destination; do
        printf '%s\n' "$header,rate" A,B,5 | records | has "from=A to=B rate=5bps"
    done
    printf '%s\n' from,to,class,source,peak,on,off,start A,B,c,onoff,5,1,1,2 | records | has "source=onoff"
}

@test "a buffer may be a size, and a sample may be of sizes with a decimal comma" {
    printf '%s\n' from,to,capacity,buffer A,B,1M,2kB B,C,1M,20 | records >m
    has "buffer=16000bit" m
    has "buffer=20" m
    printf '%s\n' 1,250 2,750 >sizes
    two_nodes 'sample s file=sizes unit=kB' 'class c size=empirical(s)' 'link l from=A to=B capacity=1M' \
        'demand d from=A to=B class=c arrivals=1' >m
    netpath --decimal comma m >r
    is r 16000 1e-12 max_load
}

@test "a spreadsheet's error is not taken for a comment" {
    for error in '#DIV/0!' '#N/A' '#NAME?'; do
        printf '%s\n' '# times' 1 "$error" '2 # late' >gaps
        fails 2 gaps:3 nettopo <(echo "sample s file=$PWD/gaps")
        printf '%s\n' load 2 '# 3' "$error" >cases.csv
        fails 2 cases.csv:4 netgen sweep --cases cases.csv "$EXAMPLES/five-node.net"
    done
}

@test "a price is no routing weight, and misread traffic cannot pass a check" {
    printf '%s\n' 'from,to,capacity,Cost (EUR/month),Load (Mbps)' A,B,1G,500,3 >links.csv
    nettopo links.csv 2>err >m
    lacks weight m
    has "not used: Cost (EUR/month), Load (Mbps)" err
    printf '%s\n' from,to,capacity,cost A,B,1G,5 | nettopo | has "taken as the routing weight"
    printf '%s\n' 'from,to,Busy hour Mbps' A,B,30000 | netpath -q links.csv - >r
    fails 2 "the model has no demands" netreport -q --fail-if 'link.utilization>80%' r
}
