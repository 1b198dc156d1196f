# The `packets` workload in ns-2: ns packets.tcl FILE SECONDS. The file holds the numbers of nodes
# and links, then each link's ends and weight. Routing is ns-2's quickest: one static path a pair.
set ns [new Simulator]
set file [open [lindex $argv 0]]
scan [gets $file] "%d %d" nodes links
Queue set limit_ 100000
for {set i 0} {$i < $nodes} {incr i} { set node($i) [$ns node] }
for {set i 0} {$i < $links} {incr i} {
    scan [gets $file] "%d %d" a b
    $ns duplex-link $node($a) $node($b) 10Mb 1ms DropTail
}

for {set s 0} {$s < $nodes} {incr s} {
    for {set t 0} {$t < $nodes} {incr t} {
        if {$s == $t} continue
        set udp [new Agent/UDP]
        set sink($s,$t) [new Agent/LossMonitor]
        $ns attach-agent $node($s) $udp
        $ns attach-agent $node($t) $sink($s,$t)
        $ns connect $udp $sink($s,$t)
        # Bursts of one packet make a Poisson source.
        set source [new Application/Traffic/Exponential]
        foreach {name value} {packetSize_ 1000 burst_time_ 0 idle_time_ 0.1 rate_ 1e12} {
            $source set $name $value
        }
        $source attach-agent $udp
        $ns at 0 "$source start"
    }
}

proc finish {} {
    global ns sink
    set delivered 0
    set hops 0.0
    foreach pair [array names sink] {
        scan $pair "%d,%d" at to
        set count [$sink($pair) set npkts_]
        incr delivered $count
        for {} {$at != $to} {set at [[$ns get-routelogic] lookup $at $to]} {
            set hops [expr {$hops + $count}]
        }
    }
    puts "delivered $delivered\nhops [expr {$hops / $delivered}]"
    exit 0
}
$ns at [lindex $argv 1] finish
$ns run
