#!/usr/bin/env bats
# Series of matrices, measured loads, trends and estimated matrices.
load helpers

# points FILE...: each time and value of the one series.
points() {
    nettopo -q "$@" | awk '$1 == "series" { for (i = 1; i <= NF; i++) { if (sub(/^times=/, "", $i)) n = split($i, t, ",")
                                                                        if (sub(/^values=/, "", $i)) split($i, v, ",") }
                                            for (i = 1; i <= n; i++) print t[i], v[i] }'
}

geant() {
    need_data totem
    mkdir matrices
    tar -C matrices -xzf "$DATA"/geant-15min-*.tar.gz
}

@test "times are read in the usual spellings, and day and month are never guessed" {
    for time in 2026-03-14T15:09:00Z '2026-03-14 16:09+01:00' 1773500940 1773500940000 '14/03/2026 15:09' '3/14/26 3:09 PM' \
        '14.03.2026 15:09:00' '"Sat, 14 Mar 2026 15:09:00 GMT"' '"March 14, 2026 15:09"' 14-Mar-26\ 15:09 2026/03/14\ 15:09 20260314-1509 46095.63125; do
        [ "$(printf 'time,l (bit/s)\n%s,5\n' "$time" | points)" = "1773500940 5" ]
    done
    printf 'Date;Time;l (Mbit/s)\n03/04/2026;00:00;1,5\n' >t.csv
    fails 2 't.csv:2: nothing shows whether' nettopo t.csv
    [ "$(points --dates mdy t.csv)" = "1772582400 1500000" ]
    echo '13/04/2026;00:00;2' >>t.csv
    points t.csv | has 1775174400
    echo '31/04/2026;00:00;2' >>t.csv
    fails 2 't.csv:4: "31/04/2026 00:00" is not a time' nettopo t.csv
}

@test "counters wrap and restart, gaps stay gaps, and octets are not bits" {
    printf '%s\n' "time,l ifOutOctets" 1000000000,4294965296 1000000010,4294966296 1000000020,4294967000 1000000030,704 \
        1000000040,1704 1000000050,5 1000000060,1005 1000000090,4005 1000000100,5005 >t.csv
    [ "$(points t.csv | cut -d ' ' -f 2 | xargs)" = "- 800 563.2 800 800 - 800 - 800" ]
    printf '%s\n' time,l 1000000000,1 1000000010,2 1000000020, 1000000030,4 1000000040,5 1000000090,6 >t.csv
    fails 2 'nothing gives the unit' nettopo t.csv
    [ "$(points --unit B/s t.csv | cut -d ' ' -f 2 | xargs)" = "8 16 - 32 40 - 48" ]
    echo 1000000090,7 >>t.csv
    fails 2 't.csv:8: "l" at 2001-09-09T01:48:10Z: this time has two values' nettopo --unit B/s t.csv
}

@test "a link's history has its mean, percentile, peak, busy hour and time above the threshold" {
    two_nodes 'link l from=A to=B capacity=25Mbps' >m
    # Two days, in which the load in Mbit/s is one more than the hour, and half that the other way.
    awk 'BEGIN { print "time,link,in (Mbit/s),out (Mbit/s)"; for (h = 0; h < 48; h++) print 1767229200 + 3600 * h ",l," (h % 24 + 1) / 2 "," h % 24 + 1 }' >t.csv
    netreport t.csv m --format stream >r
    is r 12.5e6 1e-9 load from=A
    is r 6.25e6 1e-9 load from=B
    is r 0.92 1e-9 utilization_p95 from=A
    is r 24e6 0 peak_load from=A
    is r 23 0 busy_hour from=A
    is r '(8 * 3600)' 0 time_above from=A
    netreport m t.csv | unwrap | has 'too little history for a trend: 2 whole days'
    fails 1 'link l from A to B is 92.0% by measured' netreport m t.csv --fail-if 'link.utilization_p95>90%'
        printf 'time,k (bit/s)\n1000000000,1\n' >other.csv
    fails 2 'link "k" cannot be checked' netreport m t.csv other.csv --fail-if 'link.utilization>99%'
netreport m t.csv -o page.html
    has '80.0% of capacity' page.html
}

@test "a trend allows for the week, and its range holds the true date" {
    held=0
    for seed in $(seq 20); do
        # Weekdays are at 100 + the day, and weekends 40 lower; day 100 is a weekday.
        awk -v seed="$seed" 'BEGIN { srand(seed); print "date,l (Mbit/s)"
            for (d = 0; d < 42; d++) print 1767571200 + 86400 * d "," 100 + d - 40 * (d % 7 > 4) + 10 * (rand() - 0.5) }' >t.csv
        netreport --capacity 250M t.csv --format tsv >r
        held=$((held + $(awk -F '\t' '$9 == "days_left" { print ($11 <= 59 && 59 <= $12 && $11 > 30 && $12 < 120) }' r)))
    done
    [ $held -ge 18 ]
    netreport --capacity 250M t.csv | unwrap | has 'is the first to reach 80%, on 2026-04-'
}

@test "a table of demands with a time column, in any order, becomes timed cases" {
    two_nodes 'link l from=A to=B capacity=10M' 'demand old from=A to=B rate=5M' >m
    printf '%s\n' 'time,from,to,rate (Mbit/s)' '2026-01-01 02:00,A,B,9' '2026-01-01 01:00,A,B,1' '2026-01-01 02:00,B,A,3' '2026-01-01 01:00,A,B,1' >t.csv
    netpath m t.csv >r
    is r 0.2 1e-9 max_utilization case=2026-01-01T01:00:00Z
    is r 0.3 1e-9 utilization from=B case=2026-01-01T02:00:00Z
    netreport r | grep -E 'l from A +5.50 Mbit/s +9.00 Mbit/s .* 1$' >/dev/null
    for hour in 01 02; do
        printf '%s\n' '?SNDlib native format; type: network; version: 1.0' 'META (' "  time = 20260101-${hour}00" '  unit = MBITPERSEC' ')' \
            'NODES (' 'A' 'B' ')' 'LINKS (' ')' 'DEMANDS (' "A_B ( A B ) 1 $hour.0 UNLIMITED" ')' >$hour.txt
    done
    netpath 02.txt m 01.txt >r
    is r 0.2 1e-9 max_utilization case=2026-01-01T02:00:00Z
    cp 01.txt again.txt
    fails 2 'for the same time as' netpath m 01.txt again.txt
}

@test "an estimate gives the measured loads, and the very matrix where they determine it" {
    netgen line 3 >m
        printf '%s\n' time,n0-n1,n1-n2 2026-01-01,30,60 >t.csv
    printf '%s\n' node,sent,received n0,30,0 n1,40,10 n2,0,60 >totals.csv
netgen estimate --unit bit/s --totals totals.csv m t.csv | netsolve >r
    is r '(20 / 8000)' 1e-4 throughput 'name=n0>n2'
    is r '(40 / 8000)' 1e-4 throughput 'name=n1>n2'
    is r 60 1e-4 load name=n1-n2 from=n1 by=netsolve
    fails 2 'no link of the model has a measured load' netgen estimate m
}

@test "the GEANT matrices have their totals" {
    geant
    nettopo -q "$DATA/topology-anonymised.xml" matrices >m
    netpath -q m | netsolve -q | netreport -o page.html
    has 'Links over time' page.html
    awk '$1 == "case" { n++ } $1 == "demand" { count[n]++; x = $NF; sub(/.*rate=/, "", x); total[n] += x * (x ~ /Gbps/ ? 1e6 : x ~ /Mbps/ ? 1e3 : x ~ /kbps/ ? 1 : 1e-3) }
         END { for (i = 1; i <= n; i++) printf "%d %.4f\n", count[i], total[i] }' m >ours
    zcat "$DATA/../counts-series.tsv.gz" | grep geant-15min | cut -f 4,5 | paste - ours |
        awk '$1 != $3 || ($2 - $4) ^ 2 > 1e-6 { exit 1 } END { exit NR != 192 }'
}

@test "a GEANT matrix is estimated as well as the manual says" {
    geant
    "$PYTHON" "$BATS_TEST_DIRNAME/estimates.py" "$DATA/topology-anonymised.xml" matrices/*-10-12-00.xml >errors
    read -r links totals <errors
    near "$links" 1.35 0.05
    near "$totals" 0.54 0.05
}

@test "rrdtool's and Prometheus's exports have the true rates" {
    need_data rrdtool
    for file in "$DATA"/linkA-{fetch.txt,xport*} "$DATA"/../prometheus/*.json; do
        unit=B/s
        [[ $file != *rate-bps* ]] || unit=bit/s
        points --unit $unit "$file" | awk 'NR == FNR { truth[$1] = 8 * $2; note[$1] = $3; next }
            $2 == "-" { next }
            note[$1] == "withheld" || (note[$1] == "" && ($2 / truth[$1] - 1) ^ 2 > 1e-16) { print; exit 1 }
            { n++ } END { if (n < 568) exit 1 }' "$DATA/linkA-true-rates.tsv" -
    done
}

@test "five weeks of a real link forecast the rest" {
    need_data link-series
    zcat "$DATA/A5M.txt.gz" | awk 'BEGIN { print "time,A (bit/s)" } $1 + 0 > 0 { print 1118127420 + 300 * ++n "," $1 }' >all.csv
    head -n $((35 * 288)) all.csv | netreport -q --format tsv >r
    "$PYTHON" - <<END
import collections, csv, datetime, math
days = collections.defaultdict(list)
for time, load in list(csv.reader(open("all.csv")))[1:]:
    days[str(datetime.date(1970, 1, 1) + datetime.timedelta(days=(int(time) - 150) // 86400))].append(float(load))
rows = [r for r in csv.DictReader(open("r"), delimiter="\t") if r["of"] == "forecast" and len(days[r["from"]]) == 288]
truth = [sorted(days[r["from"]])[math.ceil(0.95 * 288) - 1] for r in rows]
# The series' weekends drift against its nominal clock, so single days cannot be matched. A crossing
# depends on each week's busiest day.
assert len(rows) == 16
for first in 0, 8:
    busiest = max(rows[first:first + 8], key=lambda r: float(r["value"]))
    seen = max(truth[first:first + 8])
    print(busiest["value"], busiest["lo"], busiest["hi"], seen)
    assert float(busiest["lo"]) < seen < float(busiest["hi"])
END
}

@test "a baseline's other cases have not gone when one is picked" {
    netgen sweep growth=1,2 "$EXAMPLES/backbone.net" | netpath -o r.net
    netreport -q --case growth=2 --baseline r.net r.net
}

@test "a mass that only some nodes have does not starve them of estimated traffic" {
    netgen star 4 >m
    { echo -n time && sed -n 's/^link \([^ ]*\) .*/,\1 in,\1 out/p' m | tr -d '\n'; } >loads.csv
    printf '\n2026-01-01 00:%s,3e6,3e6,3e6,3e6,3e6,3e6' 00 05 >>loads.csv
    netgen estimate --unit bps m loads.csv | netpath | grep '^demand' | sort >right
    nettopo m --set 'node n1 mass=2' | netgen estimate --unit bps - loads.csv | netpath | grep '^demand' | sort | diff - right
}
