#!/usr/bin/env bats
# What all commands share.
load helpers

COMMANDS="netgen nettopo netpath netsolve netblock netsim netreport"

@test "each has --help that fits the screen, and --version" {
    for command in $COMMANDS; do
        $command --help >help
        has "Examples:" help
        holds "$(wc -L <help) <= 80 && $(wc -l <help) <= 56"
        tail -1 help | has "$command"
        $command --help-all >help
        holds "$(wc -L <help) <= 80"
        $command --version | has "$command (Trunkline) "
    done
}

@test "bad usage exits with 2 and says what to do" {
    fails 2 "did you mean --quiet?" netsolve --queit
    fails 2 "needs a value" netpath --fail
    fails 2 "is not one of links|nodes|srlg" netpath --fail link
    fails 2 "--jobs 0" netsolve -j0
    fails 2 "is not one of" netreport --format pdf
    fails 2 "for a percentage write 95%" netsim --confidence 95
    fails 2 "cannot open nothing.net" netsolve nothing.net
    mkdir empty
    fails 2 "holds no files" netsolve empty
}

@test "options may follow operands, and - is standard input" {
    echo 'demand back from=E to=A rate=600' | netpath "$EXAMPLES/tandem.net" - --format=stream -or.out
    is r.out 0.25 1e-12 utilization name=first from=B
}

@test "a failed run leaves the old output whole, and no other file" {
    mkdir d
    echo old >d/out.net
    chmod 640 d/out.net
    two_nodes 'case a' 'case b' 'link l from=A to=C' >m.net
    fails 2 'unknown node "C"' netsolve m.net -o d/out.net
    fails 3 "File too large" bash -c 'ulimit -f 1; netgen ring 99 -o d/out.net'
    [ "$(cat d/out.net)" = old ]
    [ "$(ls -A d)" = out.net ]
    ln -s out.net d/link.net
    netgen ring 3 -o d/link.net
    [ -L d/link.net ]
    [ "$(stat -c %a d/out.net)" = 640 ]
    has "node n2" d/out.net
}

@test "a command that is killed leaves the old file, and no other" {
    mkdir d
    echo old >d/out.net
    for signal in TERM KILL; do
        timeout -s $signal 0.5 netsim --duration 1e9 "$EXAMPLES/tandem.net" -o d/out.net && false
        [ "$(cat d/out.net)" = old ]
    done
    rm d/out.net
[ -z "$(ls -A d)" ]
}

@test "a write that fails exits with 3" {
    fails 3 "No space left" bash -c 'netgen ring 3 >/dev/full'
    fails 3 "cannot write nowhere/x.net" netgen ring 3 -o nowhere/x.net
}

@test "-j changes no byte of the whole pipeline" {
    for seed in 1 2 3; do
        netgen waxman 25 --seed $seed --capacity 1M | netgen gravity --seed $seed >m.net
        for j in 1 3; do
            netpath -j$j --fail links --fail nodes m.net | netsolve -j$j | netsim -qj$j --duration 5 |
                tee r$j | netreport -j$j -o r$j.html
            netpath --fail nodes --as-cases m.net | netsim -qj$j --duration 1 | tee c$j |
                netreport -j$j >c$j.txt
        done
        for file in r1 r1.html c1 c1.txt; do cmp $file "${file/1/3}"; done
    done
}

@test "no method silently ignores a part of the model" {
    two_nodes 'link l from=A to=B capacity=1M channels=30' 'demand d from=A to=B rate=1k window=4' \
        'demand calls from=A to=B erlangs=9' >m.net
    for command in netpath netsolve; do
        $command m.net 2>err | netreport | unwrap >report
        has "flow control (demand window); that is netblock's job" err
        has "circuit traffic (link channels, demand erlangs)" report
    done
    netsolve --quiet m.net 2>err >out
    [ ! -s err ]
}

@test "the reference is the schema's" {
    nettopo --reference | diff - "$ROOT/docs/reference.md"
}

@test "the examples in --help run" {
    ln -s "$EXAMPLES" examples
    for command in $COMMANDS; do
        $command --help | sed '1,/^Examples:/d'
    done >lines
    holds "$(wc -l <lines) >= 12"
    bash -e -o pipefail lines >out
}

# Prints the fenced blocks of one language, each followed by a NUL.
blocks() {
    awk -v fence="\`\`\`$1" '/^```/ && inside { printf "%c", 0 } /^```/ { inside = $0 == fence; next } inside' \
        "$ROOT/README.md" "$ROOT"/docs/*.md
}

@test "the manual's commands run, and its models are sound" {
    ln -s "$EXAMPLES" examples
    blocks sh | tr -d '\0' >lines
    holds "$(wc -l <lines) >= 12"
    bash -e -o pipefail lines >out
    while read -r -d '' verdict; do unwrap <out | has "$verdict"; done < <(blocks report)
    models=0
    while read -r -d '' model; do
        nettopo --check <<<"$model" >out
        models=$((models + 1))
    done < <(blocks net && blocks yaml)
    holds "$models >= 3"
}

@test "what a method leaves out of a model that changes with time, it says" {
    echo 'event cut at=1 link=east-trunk' | cat "$EXAMPLES/trunks.net" - >calls
    netblock calls | has "ignore timed events"
    netsim --duration 1h calls | has "ignore timed events"
    echo 'event surge at=1 scale=2' | cat "$EXAMPLES/two-nodes.net" - >windows
    netblock --policy M1 windows | has "ignore timed events"
    echo 'event surge at=1 scale=2' | cat "$EXAMPLES/five-node.net" - | netblock --recommend | has "ignore timed events"
    nettopo --lower "$EXAMPLES/fluid/cut.net" 2>&1 | has "loses its bursts"
    netsim --engine packet --duration 10 "$EXAMPLES"/{tandem,central-server}.net 2>&1 | has "leaves out the model's queues"
    fails 2 "are for flow control" netblock --method exact "$EXAMPLES/trunks.net"
}

@test "every example goes through every command, or is told which to use" {
    find "$EXAMPLES" -name '*.net' ! -name backbone-traffic.net >models
    holds "$(wc -l <models) >= 30"
    while read -r model; do
        for command in 'nettopo --stats' 'netgen replicate 2' 'netpath --fail links' netsolve netblock \
            'netsim --max-events 2e5' netreport; do
            status=0
            $command "$model" >r 2>err </dev/null || status=$?
            if [ $status != 0 ]; then
                [ $status = 2 ] && grep -E "net(path|solve|block|sim)" <(cut -d: -f2- err) >/dev/null || { echo "$command $model" && cat err && false; }
            elif [ "$command" != netreport ]; then
                netreport r | has "Capacity report"
                netreport r -o r.html
            fi
        done
    done <models
}

@test "a closed pipe ends a command quietly, whether or not its signal is ignored" {
    netgen mesh 60 | netgen uniform >m
    for command in 'netgen mesh 200' 'nettopo m' 'netpath m' 'netsolve m --format tsv' 'netsim -q --duration 1us m'; do
        for action in - ''; do
            bash -c "trap '$action' PIPE; $command | head -c 1" >out 2>err
            [ ! -s err ]
        done
    done
}

@test "the manual's links and the files that it names are there" {
    cd "$ROOT"
    for page in README.md docs/*.md; do
        while IFS='#' read -r file anchor; do
            target=$(dirname "$page")/${file:-$(basename "$page")}
            [ -e "$target" ]
            [ -z "$anchor" ] || sed -n 's/^#* //p' "$target" | tr 'A-Z ' 'a-z-' | has "$anchor"
        done < <(grep -oE '\]\([a-z/]*(\.(md|png))?(#[a-z-]+)?\)' "$page" | tr -d '])(')
        grep -oE "\`(cmd|examples|formats|libnet|scripts|tests)/[a-z/._-]+\`" "$page" | tr -d '`' | xargs -r ls -d || [ "${PIPESTATUS[2]}" = 0 ]
    done
}
