#!/usr/bin/env bats
# Optimal routes, tuned weights, capacity, buffers and media shares.
load helpers

optimum() {
    "$PYTHON" "$BATS_TEST_DIRNAME/optima.py" "$@"
}

@test "two parallel links share their traffic by the square-root rule" {
    two_nodes 'link big from=A to=B capacity=10M' 'link small from=A to=B capacity=5M' 'demand d from=A to=B arrivals=1125' >m
    netpath --routing optimal m | netsolve >r
    is r 6.48528e6 1e-6 load name=big from=A by=netpath
    is r "$(value delay of=network <r)" 1e-9 after
    is r "$(value after <r)" 1e-6 bound
    is r "$(netsolve m | value delay of=network)" 1e-9 before
    netreport r | unwrap | has '72.1% by big'
    netpath --routing optimal --objective utilization m >r
    is r 0.6 1e-3 max_utilization
    nettopo m --set 'demand d arrivals=2000' >over
    fails 3 'no routing carries this traffic: some link is at 107%' netpath --routing optimal over
    nettopo m --drop 'link small' | netpath --routing optimal >r
    lacks 'route=' r
}

@test "on a mesh the least utilization is the linear programme's, and the least delay is netsolve's" {
    for seed in 1 2 3; do
        netgen waxman 14 --seed $seed --beta 0.9 --alpha 0.3 --delay 1us | netgen gravity --seed $seed --peak-utilization 95% >m
        right=$(optimum lp <m)
        netpath --routing optimal --objective utilization m >r
        is r "$right" 0.002 max_utilization
        holds "$(value bound <r) <= $right * (1 + 1e-7)"
        netpath --routing optimal m | netsolve >r
        is r "$(value after <r)" 1e-9 delay of=network
        holds "$(value gap <r) < 1e-4"
    done
}

@test "on REPETITA the least utilization is the linear programme's" {
    need_data repetita
    for name in Abilene Airtel Rediris Geant2012; do
        nettopo -q "$DATA"/*inverseCapacity/$name.{graph,0000.demands} >m
        netpath --routing optimal --objective utilization m >r
        is r "$(optimum lp <m)" 0.01 max_utilization
    done
}

@test "tuned weights do what they claim, within their limit, and repeat" {
    netgen grid 4 --capacity 1G | netgen gravity --peak-utilization 90% >m
    netpath --tune-weights --effort 0.2 m >r
    is r "$(value after <r)" 1e-9 max_utilization
    holds "$(value after <r) < 1.1 * $(optimum lp <m)"
    netpath -j1 --tune-weights --effort 0.2 m | cmp - r
    netpath --tune-weights --effort 0.2 --max-changes 2 m >r
    holds "$(grep -c '^change' r) <= 2 && $(value max_utilization <r) < 0.85"
    netpath --tune-weights --effort 0.2 --fail links m >r
    is r "$(value after <r)" 1e-9 worst_utilization of=network
    is r "$(netpath --fail links m | value worst_utilization of=network)" 1e-9 before
    holds "$(value after <r) < 0.95 * $(value before <r)"
    netgen line 3 | netgen uniform | netpath --tune-weights >r
    lacks change r
}

@test "a sized network meets its targets after every failure" {
    for seed in 1 2; do
        netgen grid 3 --capacity 1M --delay 1ms | netgen gravity --seed $seed --total 30M |
            netsolve --size --fail links --max-utilization 70% --max-delay 12ms --modules 2M:3,10M:9 >r
        netpath --fail links --as-cases r | netsolve | netreport -q --fail-if 'link.utilization>70%' --fail-if 'demand.delay>12ms'
        grown() { netgen scale -q --factor "$(value headroom <r)*$1" r | netpath --fail links --as-cases | netsolve |
            netreport -q --fail-if 'link.utilization>70%' --fail-if 'demand.delay>12ms'; }
        grown 0.999
        fails 1 tripped grown 1.001
    done
}

@test "sizing matches an exhaustive search" {
    for seed in 1 2 3 4; do
        netgen line 4 | nettopo --set 'link * capacity= modules=4k:3,10k:6' | netgen gravity --seed $seed --total 25k >m
        for delay in 100 0.4 0.2; do
            echo 'class default size=exp(1000)' | netsolve --size --max-delay $delay m - >r
            is r "$(optimum sizes 0.8 $delay <m)" 0 after
            is r 0 0 gap
        done
    done
}

@test "forecasts say what to order by when, and what cannot be met is named" {
    two_nodes 'link l from=A to=B capacity=10G modules=10G:8,100G:50 delay=5ms' 'demand d from=A to=B rate=6G' >m
    netgen grow --growth 50% --years 3 --start 2030-01-01 m | netsolve --size >r
    grep -q 'was=10G now=20Gbps due=2031-01-01 cost=8' r
    grep -q 'was=20Gbps now=30Gbps due=2033-01-01 cost=8' r
    netreport r | unwrap | has 'The capacity to buy costs 16'
    netsolve --size --fail links m 2>&1 >r | has 'no capacity protects it'
    is r '(8 / 6)' 1e-9 headroom
    fails 3 'demand "d" cannot meet its delay target: whatever is bought, it takes 5.00 ms' netsolve --size --max-delay 4ms m
    nettopo m --set 'link l modules=' >bare
    fails 3 'link "l" cannot carry 6.00 Gbit/s within the ceiling' netsolve --size --max-utilization 50% bare
}

@test "a budget follows Kleinrock's rule, and a buffer is the least that meets its loss" {
    two_nodes 'node C' 'link a from=A to=B' 'link b from=B to=C' 'demand x from=A to=B rate=4M' 'demand y from=B to=C rate=1M' >m
    netsolve --size --budget 8M m >r
    is r '(4 / 6)' 1e-8 utilization name=a from=A
    is r 0.5 1e-8 utilization name=b from=B
    fails 3 'the budget must be over 5000000' netsolve --size --budget 5M m
    # M/M/1/K at a load of 1/2 loses 1 / (2^(K+1) - 1).
    netsolve --max-loss 0.1% r >sized
    grep -q '^link b .*buffer=9$' sized
    is sized '(1 / 1023)' 1e-6 loss name=b from=B
    nettopo r --set 'demand y rate=3M' >over
    fails 3 'no buffer keeps the loss of link "b" that low' netsolve --max-loss 1% over
}

@test "media shares match a search of the grid, within their limits" {
    printf '%s\n' 'node A' 'medium one bandwidth=100k' 'medium two bandwidth=60k' \
        'traffic voice size=400 arrivals=100 miss=one:1%,two:20%' 'traffic data size=1000 arrivals=50 miss=one:10%,two:2%' >m
    while read -r delay miss; do
        nettopo m --set "traffic voice max_delay=$delay" --set "traffic data max_miss=$miss" | netsolve --shares >r
        right=$(optimum shares "$delay" "$miss")
        is r "$right" 0.003 after
        netreport -q r --fail-if "chain[voice].response>$delay"
        holds "$(value miss_rate class=data <r) <= $miss"
    done <<END
1 0.5
0.008 0.5
1 0.04
END
    netsolve --shares "$EXAMPLES/multimedia.net" >r
    mean="($(value response of=chain name=voice <r) * 40 + $(value response of=chain name=data <r) * 25) / 65"
    is r "($mean)" 1e-6 after
    holds "$(value after <r) < $(value before <r)"
    nettopo m --set 'traffic voice max_delay=1ms' >hard
    fails 3 'no shares meet the limits' netsolve --shares hard
}

@test "a budget allows for overhead, and a buffer is not sized for sizes that no formula takes" {
    # Overhead takes half of the time, so 1000 bit/s need a link of 2000.
    two_nodes 'class c size=exp(100)' 'link l from=A to=B capacity=1M overhead=50ms' \
        'demand d from=A to=B class=c rate=1000' >m
    fails 3 "must be over 2000" netsolve --size --budget 1500 m
    netsolve --size --budget 4000 m >r
    is r 0.75 1e-9 utilization of=link from=A
    echo 'set class c size=lognormal(100,3)' >>m
    fails 2 "no formula here takes a finite buffer" netsolve --max-loss 1% m
}

@test "the report says what a plan leaves out, and when the targets are missed" {
    verdict() { netsolve "$@" m | netreport | unwrap; }
    two_nodes 'link l from=A to=B capacity=10M discipline=priority' 'class hi priority=1' 'class lo priority=2' \
        'demand v from=A to=B class=hi rate=6M' 'demand d from=A to=B class=lo rate=1M max_delay=3ms' >m
    # As fifo it would take 2.67 ms; behind the other it takes 5.47 ms.
    verdict --size --modules 1M:1 >text
    has "does not meet its targets" text
    has "Demand d misses its delay target" text
    has "as fifo with unlimited buffers" text
    nettopo m --drop 'demand d' -o m
    verdict --headroom --max-utilization 50% | has "does not meet its targets"
    verdict --headroom --fail links >text
    has "cuts traffic off" text
    has "links at most 80% full, even after a failure" text
    fails 2 "headroom is for demands" netsolve --headroom "$EXAMPLES/central-server.net"
    netsolve --headroom m >r
    fails 2 "for 20% of growth write 1.2" netreport --fail-if 'network.headroom<20%' r
}

@test "orders are listed whole and once, and a tuned weight names its direction" {
    netgen ring 12 --capacity 1G | netgen uniform --peak-utilization 100% | netsolve --size --modules 1G:1 >r
    is r 12 0 cost of=network
    [ "$(netreport r | grep -c '^  link .*2Gbps')" = 12 ]
    netsolve --size --modules 1G:1 r >again
    lacks "change " again
    netsolve --size --modules 10:5 again 2>&1 | has "a bare rate is in bit/s"
    two_nodes 'node C' 'link ab from=A to=B' 'link ac from=A to=C' 'link cb from=C to=B' 'demand x from=A to=B rate=12' \
        'demand y from=B to=A rate=6' 'demand z from=B to=C rate=6' | netpath --capacity 10 --tune-weights --max-changes 1 |
        netreport | has "link ab, only from A"
}
