#!/usr/bin/env bats
# Extended queueing networks, against closed forms and Sauer and MacNair's simulations.
load helpers

# simulate [OPTION]... < model: the results go to r.
simulate() {
    cat >m
    netsim --max-events 3e6 --precision 0.5% "$@" m >r
}

@test "the book's models are within twice its half-widths" {
    while read -r file right half metric subject name options; do
        # shellcheck disable=SC2086
        netsim $options "$EXAMPLES/$file.net" >r
        is r "$right" "(2 * $half / $right)" "$metric" of="$subject" name="$name"
    done <<END
protocols/hourly 0.68 0.04 response chain messages --duration 1h --warmup 0 --replications 100
protocols/cities 0.4025 0.0145 response queue trip --duration 2000
protocols/acknowledgements 0.5268 0.0125 response queue trip --duration 1000
protocols/timeouts 0.5258 0.012 response queue trip --duration 25min --replications 4
protocols/packets 0.4535 0.0105 response queue trip --duration 1000
protocols/adaptive 0.5353 0.013 response queue trip --duration 30000 --warmup 20000 --replications 4
protocols/window 0.6340 0.016 response queue trip --duration 1000
protocols/polling 7.70 0.30 response queue trip --duration 3000
protocols/csma 5.73 0.20 response queue trip --duration 1e4
protocols/token-ring 5.565 0.305 response chain terminals --duration 5000
systems/memory 3.41 0.17 response queue memory --duration 4000
systems/overlap 3.05 0.145 response queue memory --duration 4000
systems/spooling 0.958 0.0055 utilization queue cpu --duration 2000
systems/channel 0.879 0.005 utilization queue cpu --duration 500
END
}

@test "a crowd collides on the cable, and each collision takes two stations or more" {
    netsim -D users=5000 --duration 60 --warmup 20 --replications 2 "$EXAMPLES/protocols/csma.net" >r
    spoilt="$(value throughput name=propagate <r) - $(value throughput name=transmit <r)"
    holds "$spoilt > 0.5 && $(value throughput name=back_off <r) >= 1.95 * ($spoilt)"
}

@test "M/M/1 has its deviations, percentiles and distributions" {
    simulate --distribution <<<$'queue q\nchain c arrivals=0.5\nstep s queue=q service=exp(1)'
    is r 2 0.02 response_sd of=queue
    is r '(2 * log(2))' 0.02 response_p50 of=queue
    is r '(2 * log(20))' 0.02 response_p95 of=chain
    is r '(2 * log(100))' 0.03 response_p99 of=queue
    is r 'sqrt(2)' 0.02 length_sd of=queue
    is r 4 0 length_p95 of=queue
    is r 0.125 0.02 probability of=distribution from=2
    is r 'exp(-2)' 0.03 at_least of=times from=4
    holds "$(value response_max of=queue <r) > 20 && $(value length_max of=queue <r) > 12"
}

@test "a repeated time is its own percentile, and jobs at the end are counted" {
    simulate --duration 1000 <<<$'queue q discipline=delay\nchain c interarrival=0.25\nstep s queue=q service=3'
    is r 3 1e-9 response_p95 of=queue
    is r 0 0 response_sd of=queue
    is r 12 0 unfinished of=queue
}

@test "finite room loses jobs as M/M/1/K does, and overflow follows Erlang's formula" {
    simulate <<<$'queue q room=4\nchain c arrivals=1\nstep s queue=q service=exp(1)'
    is r 0.2 0.02 loss of=queue
    is r 0.2 0.02 loss of=chain
    is r 2.5 0.02 response of=chain
    netreport r | has "does not serve all of its jobs"
    simulate <<'END'
queue first servers=2 room=2
queue second room=1
chain calls arrivals=2 start=a
step a queue=first service=1 overflow=b
step b queue=second service=exp(1)
END
    is r 0.4 0.02 loss name=first
    is r 1.2 0.02 throughput name=a
}

@test "a blocked job keeps its server" {
    # Two stations without a buffer between them pass 2/3 of a station's rate, and three 22/39.
    simulate <<'END'
queue a
queue b room=1 full=block
chain c population=5 start=one
step one queue=a service=exp(1) next=two
step two queue=b service=exp(1) next=one
END
    is r '(2 / 3)' 0.01 throughput of=chain
    is r '(2 / 3)' 0.01 utilization name=a
    simulate <<<"$(cat m)"$'\nqueue d room=1 full=block\nset step two next=pass\nstep pass next=three\nstep three queue=d service=exp(1) next=one'
    is r '(22 / 39)' 0.01 throughput of=chain
}

@test "round robin lies between first come first served and sharing" {
    for pair in 100=1.5 0.02=2; do
        simulate --precision 2% --max-events 2e7 <<<"queue q discipline=rr quantum=${pair%=*}"$'\nchain c arrivals=0.5\nstep s queue=q service=1'
        is r "${pair#*=}" 0.03 response of=queue
    done
    simulate <<<$'queue q discipline=rr quantum=0.4 overhead=0.1\nchain c arrivals=0.5\nstep s queue=q service=1'
    is r 0.65 0.01 utilization of=queue
}

@test "tokens held over a delay are servers, in turn or by priority" {
    simulate <<'END'
queue lines tokens=2
queue talk discipline=delay
chain c arrivals=1 start=s
step s allocate=lines queue=talk service=exp(1)
END
    is r '(4 / 3)' 0.015 response name=lines
    is r 1 0.01 tokens_in_use name=lines
    is r 0.5 0.01 utilization name=lines
    # Cobham's formula, with a residual of 0.7.
    simulate <<'END'
variable rank scope=job
queue line tokens=1 discipline=priority
queue talk discipline=delay
chain high arrivals=0.2 start=a
chain low arrivals=0.5 start=b
step a assign=rank:1 allocate=line priority=rank queue=talk service=exp(1)
step b allocate=line priority=2 queue=talk service=exp(1)
END
    is r '(1 + 0.7 / 0.8)' 0.03 response name=high
    is r '(1 + 0.7 / 0.8 / 0.3)' 0.03 response name=low
}

@test "a small request waits behind a large one unless it may overtake" {
    for pair in false=11 true=1; do
        simulate --duration 100 --warmup 0 --replications 2 <<END
queue memory tokens=3 overtake=${pair%=*}
queue hold discipline=delay
chain big arrivals=0 place=large:2
chain little arrivals=0 place=small
step large allocate=memory:2 queue=hold service=10
step small allocate=memory queue=hold service=1
END
        is r "${pair#*=}" 1e-9 response name=little
    done
}

@test "fission and fusion wait for the slowest, nested too, and split makes batches" {
    simulate <<'END'
queue work discipline=delay
chain c arrivals=1 start=fork
step fork fission=half:2 next=join
step half fission=quarter:3 next=inner
step quarter queue=work service=exp(1) next=inner
step inner fusion=true next=join
step join fusion=true
END
    is r 2.45 0.01 response of=chain # the sixth harmonic number
    is r '(11 / 6)' 0.01 response name=inner
    # Batches of three: (3 + 1) / 2 / (1 - 0.6).
    simulate <<<$'queue q\nchain c arrivals=0.2 start=a\nstep a split=s:2 next=s\nstep s queue=q service=exp(1)'
    is r 5 0.03 response of=queue
}

@test "tokens pass between parent and child, and status functions see it" {
    simulate --duration 50 --warmup 0 --replications 2 <<'END'
variable seen copies=6
variable own scope=chain value=5
queue watch tokens=inf
queue pool tokens=4
queue time discipline=delay
chain c arrivals=0 place=a
chain other arrivals=0 place=z
step a allocate=watch,pool:3 fission=b,idle next=wait
step b take=watch,pool next=c
step c assign=seen[1]:held(pool),seen[2]:free(pool),seen[3]:relatives(),seen[4]:relatives(wait),own:own+1 queue=time service=2 give=pool release=watch next=join
step idle next=join
step wait queue=time service=7 next=after
step after assign=seen[5]:held(pool)+10*held(watch),seen[6]:clock+length(time)+jobs(join) destroy=pool create=pool:5 next=join
step join fusion=true
step z next=exit
END
    for pair in 1=3 2=1 3=2 4=1 5=3 6=8; do
        is r "${pair#*=}" 0 final name="seen[${pair%=*}]"
    done
    is r 6 0 final name=own class=c
    is r 5 0 final name=own class=other
    is r 2 1e-9 response name=watch
    is r '((4 * 7 + 6 * 43) / 50)' 1e-9 tokens name=pool
}

@test "a source's rate can be changed and paused" {
    simulate --duration 4000 --warmup 0 <<'END'
queue time discipline=delay
chain c arrivals=10 start=count
step count next=exit
chain switch population=1 start=on
step on assign=rate(c):3 queue=time service=exp(0.1) next=off
step off assign=rate(c):0 queue=time service=exp(0.3) next=on
END
    is r 7.5 0.02 throughput name=count
}

@test "every distribution has its mean and deviation, fixed or with a mean that varies" {
    printf '%s\n' 'time (ms)' 1000 2000,0 6000 >times.csv
    while read -r service mean deviation; do
        simulate --duration 2e4 <<END
sample seen file=times.csv unit=ms
variable two value=2
queue q discipline=delay
chain c arrivals=1 start=s
step s queue=q service=$service
END
        is r "$mean" 0.02 response of=queue
        is r "$deviation" 0.05 response_sd of=queue
        [[ $service == *two* ]] && continue
        # Pollaczek and Khinchine's formula shows the analysis's two moments.
        sed 's/ discipline=delay//; s/arrivals=1/arrivals=0.1/' m | netsolve >r
        is r "($mean + 0.05 * ($mean ^ 2 + $deviation ^ 2) / (1 - 0.1 * $mean))" 1e-9 response of=queue
    done <<'END'
standard(2,0.3) 2 0.6
standard(2,0.6) 2 1.2
standard(2,2) 2 4
branching(1:0.5,2) 2 2
lognormal(2,0.5)+1 3 1
pareto(2,6) 2 (2/sqrt(24))
mix(uniform(0,2):3,uniform(4,6):1) 2 sqrt(3+1/3)
empirical(seen) 3 sqrt(14/3)
erlang(4,two) 2 1
standard(two,0.6) 2 1.2
uniform(two,2*two) 3 (1/sqrt(3))
integer(1,two+1) 2 sqrt(2/3)
END
}

@test "submodels expand for netsolve and netsim alike, from another file and in arrays" {
    printf '%s\n' 'submodel hop needs=onward,time' 'param hop.lines value=1' 'queue hop.link servers=lines' \
        'step hop.send queue=link service=time next=onward' >hop.net
    cat >m <<'END'
include hop.net
submodel pair needs=out
instance pair.a of=hop with=onward:b.send,time:exp(0.1*index)
instance pair.b of=hop with=onward:out,time:exp(1),lines:2
instance paths of=pair copies=2 with=out:exit
chain c arrivals=2 start=paths[*].a.send
END
    nettopo --format yaml m | netsolve | netsim --duration 5e4 >r
    for pair in netsolve=1e-9 netsim=0.02; do
        is r '(4 / 3 + (1 / 9 + 1 / 4) / 2)' "${pair#*=}" response of=chain by="${pair%=*}"
        is r 0.25 "${pair#*=}" response 'name=paths[2].a.link' by="${pair%=*}"
    done
}

@test "the examples survive both spellings" {
    for file in "$EXAMPLES"/protocols/*.net "$EXAMPLES"/systems/*.net; do
        diff <(nettopo "$file") <(nettopo --format yaml "$file" | nettopo | nettopo)
    done
}

@test "faults name the step, the job and the time" {
    while IFS='|' read -r status message steps; do
        printf '%s\n' 'variable x' 'variable v copies=2' 'queue d discipline=delay' 'queue p tokens=1' 'queue o tokens=1' \
            'queue one room=1 full=block' 'queue two room=1 full=block' 'chain c interarrival=5 start=a' "${steps//;/$'\n'}" >m
        fails "$status" "$message" netsim --duration 1e8 --max-events 1e9 --trace t m
        tail -n 1 t | grep . # the trace is kept
    done <<'END'
2|m:9: step "a": job 1 of chain "c" at 5 s in replication 1: its service time is -1|step a queue=d service=x-1
2|job 3 of chain "c" at 15 s in replication 1: its service time is nan|step a queue=d service=sqrt(2-job)
2|step "a": job 2 of chain "c" at 10 s in replication 1: no route|step a next=exit:job==1
2|at 5 s in replication 1: jobs go round and round|step a next=a:x==0
2|step "b": job 2 of chain "c" at 5 s in replication 1: it leaves the network while it has relatives|step a fission=b queue=d service=0 next=w;step w queue=d service=1;step b next=exit
2|an index comes to 3, and must be a whole number from 1 to 2|step a assign=v[job]:1
2|a probability in next comes to 2|step a next=exit:job
2|it has no parent|step a take=p
3|the population grows without bound|step a split=w:1000;step w queue=d service=1e9
END
}

@test "a deadlock is found, even while other jobs go on" {
    cat >m <<'END'
queue d discipline=delay
queue p tokens=1
queue o tokens=1
chain busy population=1 start=spin
step spin queue=d service=1 next=spin
chain c population=2 place=a,b
step a allocate=p queue=d service=2 next=a2
step a2 allocate=o release=p,o next=a
step b allocate=o queue=d service=3 next=b2
step b2 allocate=p release=p,o next=b
END
    fails 2 'm:8: step "a2": job 1 of chain "c" at 2 s in replication 1: deadlock: it waits for ever for tokens of "o"; 2 jobs' netsim --duration 100 m
    printf '%s\n' 'queue a room=1 full=block' 'queue b room=1 full=block' 'chain c population=2 place=x,y' \
        'step x queue=a service=1 next=y' 'step y queue=b service=2 next=x' >m
    fails 2 'step "y": job 1 of chain "c" at 1 s in replication 1: deadlock: it waits for ever for room in "b"' netsim m
}

@test "a model that grows slowly is unstable, not a plausible number" {
    simulate <<<$'queue p tokens=1\nqueue d discipline=delay\nchain c arrivals=1.02 start=s\nstep s allocate=p queue=d service=exp(1)'
    is r inf 0 response of=chain
    is r inf 0 response name=p
}

@test "slips in a model are explained" {
    while IFS='|' read -r message records; do
        printf '%s\n' 'variable size scope=job' 'queue q' 'queue p tokens=1' 'chain c arrivals=1 start=a' "${records//;/$'\n'}" >m
        fails 2 "$message" nettopo m
    done <<'END'
m:5: step "a": service=sise/2: unknown variable "sise"; did you mean "size"?|step a queue=q service=sise/2
this is a bit rate where a time is needed|step a queue=q service=exp(5Mbps)
queue "q" has no tokens|step a allocate=q
"p" has tokens and no servers|step a queue=p service=1
compare with ==|step a next=exit:size=1
write "size" as variable:value|step a assign=size
"size" is a variable, and a fixed value is needed|step a next=exit;queue z servers=size
submodel "s" needs with=out|step a next=exit;submodel s needs=out;instance i of=s
does one hold itself?|step a next=exit;submodel s;instance s.again of=s;instance i of=s
unknown step "i[3].b"|step a next=i[3].b;submodel s;step s.b next=exit;instance i of=s copies=2
it would add to the closed chain|step a split=b;chain k population=1 start=b;step b queue=q service=1 next=b
END
    fails 2 'no formula takes its "tokens"; simulate' netsolve "$EXAMPLES/systems/memory.net"
}

@test "a chain's utilization is the time for which it was served" {
    simulate --duration 20000 <<END
queue q discipline=priority preemptive=true
chain a arrivals=0.5 start=x priority=1
chain b arrivals=2 start=y priority=2
step x queue=q service=exp(1)
step y queue=q service=exp(1)
END
    is r 0.5 0.02 utilization name=q class=a
    printf '%s\n' 'queue q' 'queue d discipline=delay' 'chain a arrivals=0 start=x place=x:1' \
        'chain b arrivals=0 start=w place=w:1' 'step x queue=q service=10' \
        'step w queue=d service=50 next=y' 'step y queue=q service=1' |
        netsim --duration 104 --warmup 4 >r
    is r 0.06 1e-9 utilization name=q class=a
    is r 0.01 1e-9 utilization name=q class=b
}

@test "round robin on two servers gives three jobs equal turns" {
    printf '%s\n' 'queue r discipline=rr quantum=1 servers=2' 'chain b interarrival=100 start=y' \
        'step y split=z:3' 'step z queue=r service=10' | netsim --duration 1000 >r
    is r '(44 / 3)' 1e-9 response of=queue
}

@test "a job that has been served does not count itself, whether or not a queue may block" {
    printf '%s\n' 'queue a' 'queue unused room=5 full=block' 'chain c interarrival=10 start=x' \
        'step x queue=a service=1 next=busy:length(a)+jobs(x)>0,busy:free(a)<1,idle' 'step busy' 'step idle' >m
    netsim --duration 1000 --warmup 100 m >r
    is r 0.1 1e-9 throughput name=idle
    fails 2 'no step visits queue "unused"' netsim --watch unused m
}

@test "a mean above the maximum is doubted, and a request above the pool is named" {
    printf '%s\n' 'queue r' 'chain b arrivals=0 start=y place=y:1' 'step y split=z:3' \
        'step z queue=r service=10' | netsim --duration 15 --warmup 0 2>err >r
    has 'mean response of "r" above its maximum' err
    printf '%s\n' 'queue t tokens=2' 'chain c arrivals=1 start=s' 'step s allocate=t:3' >m
    fails 2 'asks for 3 tokens of "t", which has 2 in all' netsim m
}
