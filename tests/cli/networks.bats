#!/usr/bin/env bats
# Queueing networks: published answers, refusals, JMVA files and lowering.
load helpers

open_pair() {
    printf '%s\n' 'queue a' 'queue b' "chain c arrivals=$1 start=x" \
        "step x chain=c queue=a service=${3:-exp(1)} next=$2" 'step y chain=c queue=b service=exp(0.8)'
}

@test "central server: Sauer's model by both exact methods, with its bounds" {
    for method in mva convolution; do
        netsolve --method $method "$EXAMPLES/central-server.net" >r
        is r 2.323608527 1e-9 throughput of=chain method=$method
        is r 2.910952794 1e-9 response of=chain
        is r 0.302633 1e-6 response name=cpu
    done
    is r 2.5 1e-12 max_throughput
    is r '(10.7128 / 0.4)' 1e-12 saturation
    is r '(30 * 0.4 - 10)' 1e-12 min_response
    has bottleneck=cpu r
    netsim -q r | netreport | unwrap | has "Simulation confirms the analysis to within 5% on all 9 figures"
}

@test "the benchmark networks have their known throughputs" {
    python3 -B "$ROOT/tests/bench/workload.py" mva-4x15 | netsolve >r
    is r 3.0718737370 1e-10 throughput of=chain name=c0 method=mva
    python3 -B "$ROOT/tests/bench/workload.py" schweitzer >large
    netsolve large 2>err | grep -v of=queue >r
    has "so this is the schweitzer approximation" err
    is r 0.0337468 3e-6 throughput of=chain name=c0 method=schweitzer
    fails 3 "mva would take" netsolve --method mva large
}

@test "every approximation is exact for one job, and for queues that are all alike" {
    printf 'chain c population=7\n' >alike
    for q in a b c; do
        printf 'queue %s\nstep %s chain=c queue=%s service=exp(2) visits=1\n' $q $q $q >>alike
    done
    for method in schweitzer linearizer reiser; do
        netsolve --tolerance 1e-12 --method $method -D users=1 "$EXAMPLES/central-server.net" >r
        is r 0.7128 1e-9 response of=chain method=$method
        netsolve --method $method alike >r
        is r '(7 / 9 / 2)' 1e-6 throughput of=chain
    done
}

@test "Linearizer is close with several servers and a chain of one job" {
    printf '%s\n' 'queue think discipline=delay' 'queue q servers=3' 'chain a population=5' 'chain b population=1' >m
    for c in a b; do
        printf 'step %s chain=%s queue=%s service=exp(1) visits=1\n' t$c $c think q$c $c q >>m
    done
    netsolve --method mva m >exact
    netsolve --method linearizer m >r
    is r "$(value throughput of=chain name=b <exact)" 0.01 throughput of=chain name=b
}

@test "visits are solved over 100,000 steps" {
    awk 'BEGIN { n = 100000; print "queue q discipline=delay"; print "chain c arrivals=1 start=s1"
        for (i = 1; i <= n; i++) printf "step s%d chain=c queue=q service=1 next=s%d:0.5%s\n",
            i, (i > 1 ? i - 1 : 1), (i < n ? ",s" i + 1 ":0.5" : "") }' | netsolve | grep of=chain >r
    is r '(100000 * 100001)' 1e-6 response # a random walk's time to cross
}

@test "an M/M/1 queue's length is geometric" {
    open_pair 0.5 y | netsolve --distribution >r
    is r 0.0625 1e-12 probability name=a from=3
    is r 0.064 1e-12 at_least name=b from=3
}

@test "QNA follows Whitt's formulas, and is labelled" {
    open_pair 0.5 y 'erlang(2,1)' | netsolve 2>err >r
    has 'queue "a" is outside product form' err
    is r 1.75 1e-12 response name=a method=qna
    # The second queue's arrivals have a squared variation of 1 - 0.5^2 x 0.5.
    is r '(0.8 + 0.8 * 0.4 / 0.6 * 1.875 / 2 * exp(-0.125^2 / 1.875))' 1e-11 response name=b
}

@test "an unstable queue is infinite and named, by analysis and in simulation" {
    open_pair 1.5 y | netsolve 2>err | netsim -q >r
    has 'unstable: queues "a", "b"' err
    for by in netsolve netsim; do
        is r inf 0 response name=a by=$by
        is r inf 0 response of=chain by=$by
    done
    is r 4 0.03 response name=b by=netsim # it gets only one job a second
    netreport r | has "The network is overloaded"
}

@test "probabilities: rounding is accepted, and anything else names the step" {
    open_pair 0.1 y:0.3334,y:0.3334,y:0.3333 | netsolve >r
    is r 0.1 1e-12 throughput name=b
    open_pair 0.1 y:0.6,x:0.5 >m
    fails 2 'm:4: step "x": next: the probabilities sum to 1.1, more than 1' netsolve m
    open_pair 0.1 x >m
    fails 2 'm:4: step "x": jobs that come here can never leave chain "c"' nettopo --check m
    fails 2 'step "compute": next: the probabilities sum to 0.9, not 1' \
        nettopo "$EXAMPLES/central-server.net" --set 'step compute next=fast_io:0.9'
}

@test "outside product form: a labelled approximation, or a pointer to netsim" {
    nettopo "$EXAMPLES/central-server.net" --set 'step slow_io service=220ms' >m
    netsolve m 2>err | has method=linearizer
    has "not exponential; this is an approximation" err
    fails 2 "approximate it with --method linearizer, or simulate it with netsim" netsolve --method mva m
}

@test "a faulty parameter is reported once" {
    fails 2 'users' netsolve -D users=1/ "$EXAMPLES/central-server.net"
    [ "$(sort err | uniq -d)" = "" ]
}

@test "the queueing engine gives the same bytes on any number of threads" {
    for j in 1 2; do netsim -q -j$j --duration 500 "$EXAMPLES/central-server.net" >r$j; done
    cmp r1 r2
}

@test "a lowered network has the delays of its links" {
    for model in priority-link four-cities; do
        netsolve "$EXAMPLES/$model.net" >links
        nettopo --lower "$EXAMPLES/$model.net" | netsolve >queues
        for chain in $(grep '^chain' queues | cut -d ' ' -f 2 | head -2); do
            [ $model = priority-link ] && metric=(delay response) || metric=(throughput throughput)
            is queues "$(value "${metric[0]}" of=demand name="$chain" <links)" 1e-9 "${metric[1]}" of=chain name="$chain"
        done
        is queues "$(value max_utilization <links)" 1e-9 max_utilization
    done
}

@test "JMVA: what-if steps are cases" {
    netsolve "$SAMPLES/what-if.jmva" >r
    is r 1 1e-12 response of=chain name=users case=step1=1
    is r 0.5 1e-12 throughput of=chain name=users case=step2=2
    # Three jobs on two servers: the states weigh 1, 1, 1/3 and 1/18.
    is r '((1 + 2/3 + 3/18) / (1 + 2/3 + 2/18))' 1e-11 response of=chain name=users case=step3=3
    sed 's/type=.*/stationName="main server" type="Service Demands" values="4"\/>/' "$SAMPLES/what-if.jmva" | netsolve >r
    is r 4 1e-12 response of=chain name=users
}

@test "JMVA: faults have their line" {
    sed 's/2;1/2;x/' "$SAMPLES/what-if.jmva" >m
    fails 2 'm:19: <servicetimes>: expected a number from 0 up, not "x"' netsolve m
    sed 's/2;1/2;2/' "$SAMPLES/what-if.jmva" >m
    fails 2 "m:19: the classes' times change differently" netsolve m
    sed 's/delaystation/cachestation/' "$SAMPLES/what-if.jmva" >m
    fails 2 "m:9: <cachestation> is not a kind of station" netsolve m
}

@test "JMVA: JMT's own answers" {
    need_data jmt-jmva
    total=0
    for file in "$DATA"/*.jmva; do
        checked=$(netsolve --format tsv "$file" | python3 -B "$ROOT/tests/cli/jmva.py" "$file")
        total=$((total + checked))
    done
    [ $total = 276 ]
}

one_queue() {
    printf '%s\n' "queue q $1" "chain a $2" "step a chain=a queue=q service=$3" "${@:4}"
}

@test "overload by priority spares the classes above it, in both commands" {
    one_queue 'discipline=priority preemptive=true' 'arrivals=0.5 priority=1' 'exp(1)' \
        'chain b arrivals=0.7 priority=2' 'step b chain=b queue=q service=exp(1)' | netsolve | netsim >r
    for by in netsolve netsim; do
        is r 2 0.02 response of=chain name=a by=$by
        is r inf 0 response of=chain name=b by=$by
    done
    is r 1 1e-12 max_throughput name=a
}

@test "netsim finds growth that the loads do not show" {
    # A closed chain takes half of the server first.
    one_queue 'discipline=priority preemptive=true' arrivals=0.6 'exp(1)' 'queue z discipline=delay' \
        'chain c population=1 start=t priority=1' 'step t chain=c queue=z service=exp(1) next=u' \
        'step u chain=c queue=q service=exp(1) next=t' | netsim --duration 2e4 >r
    is r inf 0 response of=chain name=a
    is r 1 0.03 response of=chain name=c
    # Rybko and Stolyar's network: both queues are 70% full, and it is unstable.
    for pair in 'a q r' 'b r q'; do
        read -r c first second <<<"$pair"
        echo "queue $first discipline=priority preemptive=true"
        echo "chain $c arrivals=1 start=${c}1"
        echo "step ${c}1 chain=$c queue=$first service=exp(0.1) priority=2 next=${c}2"
        echo "step ${c}2 chain=$c queue=$second service=exp(0.6) priority=1"
    done >m
    netsolve m 2>err >solved
    has "only netsim can tell" err
    # With this seed neither chain's growth is clear alone.
    netsim --seed 2 solved >r
    is r 1 0 unstable of=network by=netsim
}

@test "a run is unsettled if it cannot have seen a rare service, or its clock is too coarse" {
    one_queue '' arrivals=0.5 'discrete(0.5:1e8,1e6:1)' | netsim --max-events 1e6 >r
    is r 1 0 unsettled of=chain
    one_queue '' arrivals=1/h 1ns | netsim --duration 1e8 2>err >r
    has "too short for the clock" err
}

@test "QNA heeds smooth arrivals at a shared server" {
    one_queue discipline=ps interarrival=1 0.9 | netsolve >r
    is r 0.9 1e-12 response of=chain
}

@test "a closed chain keeps some server busy, however variable its times" {
    one_queue '' 'population=2 start=a' 'hyperexp(1,10) next=b' 'queue r' \
        'step b chain=a queue=r service=exp(1) next=a' | netsolve >r
    holds "$(value throughput of=chain <r) >= 0.5"
}

@test "jobs that never leave an LCFS queue are outside product form" {
    one_queue discipline=lcfs population=1 'exp(1)' 'chain b population=1' 'step b chain=b queue=q service=exp(1)' >m
    fails 2 'm:2: chain "a": its jobs never leave the lcfs queue "q"' netsolve m
}
