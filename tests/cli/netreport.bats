#!/usr/bin/env bats
load helpers

HOSTILE='</title></svg><script>alert(1)</script>&"x|*'

awkward() {
    cat <<'EOF'
network "</title></svg><script>alert(1)</script>&\"x|*"
node "</title></svg><script>alert(1)</script>&\"x|*"
node "=cmd|' /C calc'!A0"
node "<b>"
node 東京都千代田区丸の内一丁目東京都千代田区丸の内一丁目東京都千代田区丸の内一丁目東京都千代田区丸の内一丁目
link "@SUM(1,2)" from="</title></svg><script>alert(1)</script>&\"x|*" to="=cmd|' /C calc'!A0" capacity=1M
link "+1" from="=cmd|' /C calc'!A0" to=東京都千代田区丸の内一丁目東京都千代田区丸の内一丁目東京都千代田区丸の内一丁目東京都千代田区丸の内一丁目 capacity=2M buffer=3
link "<i>" from="<b>" to="=cmd|' /C calc'!A0" capacity=1M
EOF
}

analysed() {
    netgen uniform --peak-utilization 90% | nettopo --stats | netpath --fail links | netsolve |
        netsim -q --duration 20
}

verdict() {
    two_nodes 'link a from=A to=B capacity=10' "$@" | netpath -q --fail links | netreport | unwrap
}

@test "the verdict follows the numbers" {
    twin='link b from=A to=B capacity=10'
    verdict "$twin" 'demand d from=A to=B rate=4' | has "even after any failure"
    verdict "$twin" 'demand d from=A to=B rate=12' | has "takes A -> B to 120%"
    verdict "$twin" 'demand d from=A to=B rate=20' | has "The network is overloaded."
    verdict 'demand d from=A to=B rate=1' | has "1 of 1 failure cuts traffic off"
    verdict 'node C' 'demand d from=A to=C rate=1' | has "does not deliver all"
    netsolve "$EXAMPLES/tandem.net" | netreport --max-utilization 40% | has "little room to spare"
    netreport "$EXAMPLES/tandem.net" | has "No traffic has been analysed"
}

@test "text fits 80 columns whatever the names" {
    awkward | analysed | netreport >report
    has "Busiest links" report
    holds "$(LC_ALL=C.UTF-8 wc -L <report) <= 80"
    iconv -f UTF-8 -t UTF-8 report >valid
}

@test "TSV, CSV and JSON hold the same values, and no cell is a formula" {
    awkward | analysed >r
    for format in tsv csv json; do netreport r -o r.$format; done
    [ "$(head -1 r.tsv)" = "$(printf 'case\tby\tmethod\tof\tname\tfrom\tto\tclass\tmetric\tvalue\tlo\thi')" ]
    "$PYTHON" - <<'EOF'
import csv, json
tsv = list(csv.DictReader(open("r.tsv", encoding="utf-8"), delimiter="\t"))
assert len(tsv) > 200 and tsv == list(csv.DictReader(open("r.csv", encoding="utf-8")))
assert not any(cell.startswith(tuple("=+-@")) for row in tsv for cell in row.values())
rows = json.load(open("r.json", encoding="utf-8"))
assert [float(r.get("value", 1)) for r in rows] == [float(r["value"]) for r in tsv]
assert "@SUM(1,2)" in [r["name"] for r in rows]
assert all(r["lo"] <= r["value"] <= r["hi"] for r in rows if "lo" in r)
EOF
}

@test "JSON is valid with no results, with infinity and with cases" {
    two_nodes | netreport --format json | "$PYTHON" -m json.tool >out
    two_nodes 'link l from=A to=B capacity=1' 'demand d from=A to=B rate=2' 'case a' 'case b' |
        netsolve -q | netreport --format json | "$PYTHON" -m json.tool | has '"value": "inf"'
}

@test "names stay text in HTML and Markdown, and the page needs no network" {
    awkward | analysed >r
    netreport r -o r.html
    netreport r -o r.md
    lacks "<script" r.md
    has 'x\|\*' r.md
    "$PYTHON" - "$HOSTILE" <<'EOF'
import sys
from html.parser import HTMLParser
class Page(HTMLParser):
    tags, text = [], []
    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        assert not {"src", "href"} & set(dict(attributes))
    def handle_data(self, data):
        self.text.append(data)
page = Page()
page.feed(open("r.html", encoding="utf-8").read())
assert page.tags.count("script") == 1 and "b" not in page.tags and page.tags.count("circle") == 8
assert sys.argv[1] in page.text and "<b>" in page.text
EOF
    lacks "url(" r.html
}

@test "maps have finite coordinates for degenerate networks" {
    for model in 'node A' 'node A lat=1 lon=1|node B lat=1 lon=1|link l from=A to=B|link m from=A to=A' \
        'node A x=0 y=0|node B x=0 y=5|node C' 'node A|node B|node C'; do
        tr '|' '\n' <<<"$model" | netpath -q | netreport -o r.html
        has "<circle" r.html
        run ! grep -E '"[^"]*\b(nan|inf)\b[^"]*"' r.html
    done
}

@test "with cases the worst is shown, or the one that is asked for" {
    netpath --fail links --as-cases "$EXAMPLES/backbone.net" | netsolve -q >r
    netreport r | unwrap >report
    has "does not carry all of its traffic in 2 of 22 cases" report
    has "the worst case, mad-lis" report
    netreport r --case par-lon | unwrap | has "The busiest link is fra-zur, from Frankfurt to Zurich, at 75.6%"
    fails 2 'no case "x"' netreport r --case x
}

@test "in a browser a table sorts by value, and shows more rows" {
    command -v chromium >/dev/null || skip "no chromium"
    netpath "$EXAMPLES/backbone.net" | netreport -o r.html
    cat >>r.html <<'EOF'
<script>
const load = [...document.querySelectorAll("th button")].find((b) => b.textContent === "Load");
const visible = () => [...document.querySelectorAll("tbody tr:not([hidden])")];
load.click();
const first = visible()[0].cells[0].textContent + ":" + visible().length;
document.querySelector(".extent button").click();
document.title = "seen " + first + ":" + visible().length;
</script>
EOF
    flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync --user-data-dir="$PWD/profile")
    [ "$(id -u)" != 0 ] || flags+=(--no-sandbox)
    chromium "${flags[@]}" --dump-dom "file://$PWD/r.html" 2>err >dom
    has "<title>seen lon-ams:10:44</title>" dom
}

@test "a small link that loses much is not hidden by a large one" {
    two_nodes 'node C' 'link big from=A to=B capacity=10G' 'link small from=B to=C capacity=1M buffer=2' \
        'demand a from=A to=B rate=5G' 'demand b from=B to=C rate=0.7M' | netsolve >r
    netreport r | unwrap >report
    has "does not deliver all of its traffic" report
    has "on link small from B to C: 22.4% by analysis" report # 0.49 / (1 + 0.7 + 0.49)
    nettopo r --set 'demand b rate=1.4M' | netsolve | netreport | unwrap | has "at 140% (1.40 Mbit/s on"
}

@test "an unsettled simulation gives no verdict by itself" {
    two_nodes 'link l from=A to=B capacity=1M' 'demand d from=A to=B rate=0.9M' | netsim -q --duration 10ms |
        netreport >report
    has "too short to judge" report
    lacks "overloaded" report
}

@test "a failure that passes the threshold, and a case without results, are mentioned" {
    verdict 'link b from=A to=B capacity=10' 'demand d from=A to=B rate=9.9' | has "little room to spare after a failure"
    { two_nodes 'link l from=A to=B capacity=9' 'demand d from=A to=B rate=1' 'case a' | netpath && echo 'case b'; } >r
    netreport r | has "1 of them could not be judged"
    netreport r --case a >report
    has "Capacity report, case a" report
    lacks "worst case" report
}

@test "each kind of result has its place in the text and on the page" {
    shows() {
        netreport r >text && netreport r -o page.html
        for heading in "$@"; do has "$heading" text && has "$heading" page.html || return; done
    }
    netsolve "$EXAMPLES/priority-link.net" >r
    shows "Slowest classes on links" "370 ms" "1.48 s" "demand, data"
    netblock "$EXAMPLES/trunks.net" >r
    shows Circuits video
    netsim --distribution --duration 500 "$EXAMPLES/central-server.net" >r
    shows "Each chain at each queue" "Percentiles of queue length" "reached is"
    has "Queue lengths" page.html
    has Responses page.html
    netsim --engine dynamics "$EXAMPLES/five-node.net" >r
    shows "Backlogs at nodes"
    netgen grid 4 | netpath --from n0 --to n15 --max-paths 2 >r
    shows "In all, 20 paths are in use"
    netsim --engine fluid --duration 100 "$EXAMPLES/fluid/burst.net" | netsim --duration 50 >r
    shows "fluid engine"
    unwrap <text | has "runs of 100 s"
    fails 2 "--plot needs a report" netreport --plot link.load --format tsv r
}
