#!/usr/bin/env bats
# Equations of levels and rates, and networks as levels and rates.
load helpers

# course NAME [OPTION]... < model: the variable's value at each step.
course() {
    netsim -o r --trace - --trace-only "$@" | tail -n +2 | cut -f 2 | xargs
}

@test "the switch follows King's figure 5, row for row" {
    need_data ../papers
    netsim --duration 24 --trace t -o r "$EXAMPLES/dynamics/switch.net"
    cat "$DATA"/004* | awk '$1 == "TIME" { on = 1 } on && NF == 5 && $1 ~ /^[0-9]/ && n++ < 25 { print $1 + 0, $2 + 0, $3 + 0, $4 + 0, $5 + 0 }' >book
    [ "$(wc -l <book)" = 25 ]
    awk 'NR > 1 { print $1, $4, $2, $5, $3 }' t | diff - book
}

@test "the sharp policy oscillates for ever, and the gentle one comes to rest" {
    netsim "$EXAMPLES/dynamics/switch.net" >r
    is r 4 0 swing name=switch
    netreport r | unwrap | has "has not come to rest"
    netsim "$EXAMPLES/dynamics/gentle.net" >r
    is r 0 0 swing name=switch
    is r 2 0 final name=host
}

@test "each function has its values, and equations may come in any order" {
    while IFS='|' read -r value right; do
        [ "$(printf '%s\n' 'dynamics d step=0.1 duration=0.6' "auxiliary x value=$value" 'auxiliary k value=round(t/dt)' \
            'auxiliary t value=clock' 'table f points=1:10,3:20,4:0' | course x)" = "$right" ]
    done <<END
step(5,0.3)|0 0 0 5 5 5 5
pulse(2,0.1)|0 2 0 0 0 0 0
pulse(2,0.15)+pulse(5,0.25)+pulse(7,0.45)|0 0 2 5 0 7 0
pulse(2,0,0.3)|2 0 0 2 0 0 2
clip(1,-1,k,2)|-1 -1 1 1 1 1 1
table(f,k)|10 10 15 20 0 0 0
delay(k,0.2,9)|9 9 0 1 2 3 4
delay(delay(k+1,dt),dt)|0 0 1 2 3 4 5
smooth(64,0.2)|0 32 48 56 60 62 63
max(min(k,4),2)|2 2 2 3 4 4 4
END
    printf '%s\n' 'dynamics d step=1ms duration=1s' 'level x initial=1 outflow=decay' 'rate decay value=x' | netsim >r
    is r '(0.999 ^ 1000)' 1e-9 final name=x
}

@test "an array of levels holds what came in less what went out" {
    netsim --duration 25 -D n=3 "$EXAMPLES/dynamics/chain.net" >r
    is r "(25 * ($(value mean name=offered <r) - $(value mean 'name=onward[3]' <r)))" 1e-9 final name=total
    holds "$(value max 'name=held[3]' <r) <= 12"
}

@test "broken equations are errors that name the cause" {
    while IFS='|' read -r one two message; do
        printf '%s\n' 'level x inflow=r' 'rate r value=x' 'level v copies=2' "$one" "$two" >m
        fails 2 "$message" netsim m
    done <<END
auxiliary a value=b+1|auxiliary b value=2*a|an algebraic loop: a needs b needs a
rate s value=r/2||s follows the rate r, and only a level or a delay may
level y inflow=x||"x" is not a rate
level y initial=x||"x" varies
auxiliary a copies=2 value=v[index+1]||a[2] uses v[3], which does not exist
auxiliary a value=v||needs an index
auxiliary a value=delay(x,1.5)||a multiple of the step
auxiliary a value=clip(1,2,3)||write clip(a,b,x,y)
auxiliary a value=table(g,x)||unknown table "g"
table g points=2:1,1:1||with x rising
auxiliary x value=1||another equation has this name
auxiliary a value=1/x||a comes to infinity at time 0
END
    printf '%s\n' 'level x initial=3 outflow=r' 'rate r value=2' | netsim 2>&1 >r | has 'x goes negative at time 2'
}

@test "feedback loops are listed with their signs, and drawn" {
    nettopo --loops "$EXAMPLES/dynamics/switch.net" >r
    [ "$(grep -c 'polarity=balancing' r)" = 4 ]
    has 'route=switch,excess,allowed,sent' r
    while IFS='|' read -r value polarity; do
        printf '%s\n' 'level x inflow=r' "rate r value=$value" 'table f points=0:5,1:2' | nettopo --loops | has "polarity=$polarity"
    done <<END
0.1*x|reinforcing
1/(1+x)|balancing
x*(1-x)|unknown
if(x>3,1,5)|balancing
-table(f,smooth(x,5))|reinforcing
abs(x-2)|unknown
END
    nettopo "$EXAMPLES/dynamics/switch.net" -o d.dot
    has '"allowed" -> "sent" [label=" + D"' d.dot
    has '"excess" -> "allowed" [label=" -"' d.dot
    dot -Tsvg d.dot >d.svg
}

@test "King's two routes oscillate with late news, and settle with damping" {
    netsim "$EXAMPLES/dynamics/two-routes.net" >r
    is r 0.8 1e-9 swing name=s1
    netreport r | unwrap | has "still swings"
    netsim -D damping=0.9 --duration 3000 "$EXAMPLES/dynamics/two-routes.net" >r
    holds "$(value swing name=s1 <r) < 0.001"
    is r 1.6e6 0.005 load of=demand
    conserves r
}

line() {
    printf '%s\n' 'class default size=1kbit' 'dynamics d step=10ms duration=100s' 'node A' 'node B' 'node C' \
        'link ab from=A to=B capacity=1M' 'link bc from=B to=C capacity=500k' 'demand d from=A to=C rate=800k' "$@"
}

@test "node buffers push back, and windows, input limits and chokes hold traffic" {
    line 'set node * buffers=50' | netsim --engine dynamics --warmup 10 >r
    is r 5e5 1e-9 load of=demand
    is r 0.375 1e-9 blocking of=demand
    is r 0 0 loss of=demand
    is r 5e4 1e-9 peak_backlog name=B
    conserves r
    line 'set node * buffers=50' 'set node A input_limit=20' 'set demand d admission=wait' | netsim --engine dynamics >r
    holds "$(value peak_backlog name=A <r) <= 2e4"
    is r '(0.375 * 50)' 0.01 admission_delay of=demand
    conserves r
    # A token takes a step on each hop, and one to return.
    line 'set demand d window=6' | netsim --engine dynamics --warmup 10 >r
    is r '(6e3 / 0.03)' 1e-3 load of=demand
    line 'set node C exit_capacity=100k buffers=30' | netsim --engine dynamics --warmup 10 >r
    is r 1e5 1e-9 load of=demand
    # B gains 5 messages a step until the word arrives.
    line 'set node B choke=100 choke_delay=100ms' | netsim --warmup 10 >r
    is r 1.5e5 0.04 peak_backlog name=B
    is r 1 1e-9 swing name=ab from=A
    line 'set node B choke=100 choke_delay=100ms choke_span=400' | netsim --warmup 10 >r
    is r 3e5 1e-6 peak_backlog name=B
}

@test "full nodes in a circle settle what each can take" {
    netgen ring 6 --capacity 1M | netgen uniform --peak-utilization 300% | nettopo --set 'node * buffers=20' >m
    netsim --engine dynamics --duration 50 m >r 2>err
    has deadlock err
    conserves r
    netreport --format tsv r | awk -F '\t' '$4 == "node" && $9 == "peak_backlog" { n++; if ($10 > 160000.0001 || $10 < 159999) exit 1 } END { exit n != 6 }'
    nettopo m --set 'node * input_limit=8' | netsim --engine dynamics --duration 50 >r 2>err
    lacks deadlock err
    holds "$(value load of=network <r) > 1e6"
}

@test "a large network, whose demands are pooled, has netpath's loads" {
    netgen waxman 60 --capacity 1G | netgen gravity --peak-utilization 70% | netpath >m
    netsim --engine dynamics --duration 10 --warmup 5 m >r
    is r 0.7 1e-9 max_utilization by=netsim
    is r "$(netsolve m | value throughput of=network)" 1e-9 throughput of=network
    echo 'set routing * update=0.1 damping=0.9' | netgen scale --peak-utilization 130% m - | netsim --duration 20 --warmup 15 >r
    conserves r
    holds "$(value max_utilization <r) < 1.01"
}

@test "a short event gets steps of its own, and what is lost does not dilute the delay" {
    two_nodes 'link l from=A to=B capacity=10M buffer=2Mbit' 'demand d from=A to=B rate=5M' >m
    echo 'event s at=1000.1s until=1000.4s link=l' | netsim --engine dynamics m - >r
    is r 1.5e6 0.06 bits_lost
    echo 'event s at=10s until=20s scale=3' | netsim --engine dynamics --duration 100 m - | netsim --engine fluid --duration 100 >r
    is r "$(value delay of=demand method=fluid <r)" 0.02 delay of=demand method=dynamics
}
