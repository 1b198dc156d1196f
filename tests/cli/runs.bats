#!/usr/bin/env bats
# What all engines share: intervals, warm-up, budgets, traces and interrupts.
load helpers

mm1() {
    printf '%s\n' 'queue q' 'chain c arrivals=0.5' 'step s queue=q service=exp(1)' "$@"
}

@test "every method of intervals works for jobs, packets, flow control and calls" {
    mm1 >jobs.net
    two_nodes 'link l from=A to=B capacity=8000' 'demand d from=A to=B arrivals=0.5' >packets.net
    sed '/^demand/s/$/ window=1000/' packets.net >flow.net
    two_nodes 'link l from=A to=B channels=2' 'demand d from=A to=B erlangs=2' >calls.net
    for method in regenerative spectral batch; do
        while read -r file right metric subject; do
            netsim --intervals $method --precision 1% "$file" >r
            is r "$right" 0.025 "$metric" of="$subject"
            has "intervals=$method" r
            lacks unsettled r
            netreport r | unwrap | has "by the $method method"
        done <<END
jobs.net 2 response chain
packets.net 2 delay network
flow.net 2 delay network
calls.net 0.4 blocking network
END
    done
}

@test "a closed network regenerates where it starts, or says that it cannot" {
    netsolve "$EXAMPLES/central-server.net" | netsim --intervals regenerative --precision 2% >r
    is r "$(value response of=chain by=netsolve <r)" 0.04 response of=chain by=netsim
    fails 2 'step "print": jobs start here' netsim --intervals regenerative "$EXAMPLES/systems/spooling.net"
    fails 3 "does not regenerate" netsim --intervals regenerative --duration 1e5 "$EXAMPLES/trunks.net"
}

@test "a transient that no theory foresees is found and left out" {
    # The service is slow for the first 30% of the run.
    printf '%s\n' 'queue q discipline=delay' 'chain c arrivals=20 start=s' \
        'step s queue=q service=exp(if(clock<300,3,1))' >m
    netsim --duration 1000 m >r
    is r 1 0.02 response of=chain
    holds "$(value warmup <r) > 300"
    netsim --duration 1000 --warmup 50 m 2>&1 | has "still drifting"
}

@test "the budget binds, and says so" {
    netsim --precision 0.01% --max-events 2e6 "$EXAMPLES/protocols/window.net" 2>err >r
    has "the budget of events ran out first" err
    holds "$(value events <r) < 2.3e6"
}

@test "changing one service leaves the other draws as they were" {
    for time in 1 2; do
        mm1 "set step s next=t" 'set chain c start=s' 'queue z' "step t queue=z service=exp($time/4)" |
            netsim --duration 1000 --warmup 100 >r$time
    done
    [ "$(value response name=q <r1)" = "$(value response name=q <r2)" ]
    [ "$(value response name=z <r1)" != "$(value response name=z <r2)" ]
    cmp <(netsim -j1 --duration 300 "$EXAMPLES/protocols/packets.net") <(netsim -j3 --duration 300 "$EXAMPLES/protocols/packets.net")
}

@test "a trace has each event, or a time series" {
    printf '%s\n' 'queue q' 'chain c interarrival=2 start=s' 'step s queue=q service=3+0*job' >m
    netsim --duration 9 --warmup 0 --trace events m >r
    diff <(grep -E 'finish|exit' events) <(printf '%s\t%s\t%s\ts\t%s\t%s\n' 5 finish 1 q 3 5 exit 1 '' 3 8 finish 2 q 4 8 exit 2 '' 4)
    netsim --duration 9 --warmup 0 --trace series --trace-every 2 --trace-from 2.5 m >r
    [ "$(xargs <series)" = "simulated time (s) length: q 2.5 1 4.5 2 6.5 2 8.5 2" ]
        netsim --duration 1e4 --trace series --trace-every 1 --trace-only 'length: first*' "$EXAMPLES/tandem.net" >r
    near "$(awk 'NR > 1 { sum += $2; n++ } END { print sum / n }' series)" 1 0.1
    netsim --duration 100 --trace series.csv --trace-only nothing "$EXAMPLES/tandem.net" 2>&1 >r | has "chooses no column"
    [ "$(wc -l <series.csv)" = 1002 ]
}

@test "an interrupt gives what is known, marked as partial" {
    mm1 >m
    status=0
    timeout --preserve-status -s INT 1 netsim --duration 1e11 --warmup 100 -o r m || status=$?
    [ $status = 3 ]
    is r 1 0 partial
    is r 2 0.1 response of=chain
    netreport r | unwrap | has "interrupted"
}
