#!/usr/bin/env bats
# Each allocation is failed in turn, by tests/faults/allocations.c.
load helpers

# Reads a command from each line. All are tried before the test fails.
survives() {
    [[ $(ldd "$BUILD/bin/nettopo") != *asan* ]] || skip "the sanitizer has its own allocator"
    ln -s "$EXAMPLES" e
    ln -s "$SAMPLES" s
    local words sound=true
    while read -r -a words; do
        LD_PRELOAD=$BUILD/tests/allocations.so "${words[@]}" -q -j1 </dev/null >verdict || true
        grep -E '^status [01], [1-9][0-9]+ allocations, [0-9] unfreed, 0 breaches' verdict >/dev/null ||
            { echo "${words[*]}" && cat verdict && sound=false; }
    done
    $sound
}

@test "the readers and writers survive the failure of any allocation" {
    printf '%s\n' 'time,osl-ber out (Gbit/s)' '2026-03-02 10:00,6' '2026-03-02 10:05,8' >loads.csv
    nettopo "$EXAMPLES/access.net" -o m.yaml.gz
    echo '{"data":{"resultType":"matrix","result":[{"metric":{"link":"osl-ber"},"values":[[0,"1"],[60,"2"]]}]}}' >range.json
    survives <<END
netreport e/links.csv range.json --unit bps
nettopo --check --stats s/awkward.net --format yaml
nettopo m.yaml.gz -o out.net.gz
nettopo e/links.csv e/matrix.csv --mirror-all --format graphml
nettopo s/triangle.gml s/triangle-demands.csv --format json
nettopo s/triangle.graphml --derive-delay --format gml
nettopo s/triangle.json --format sndlib
nettopo s/line.sndlib --format dot
nettopo s/line.xml --format csv
nettopo s/totem-domain.xml s/totem-matrix.xml
nettopo s/pyntm.csv
nettopo s/pair.graph
nettopo s/what-if.jmva
nettopo --lower e/tandem.net
nettopo --loops e/dynamics/switch.net
netreport e/links.csv loads.csv --format html
netgen estimate e/links.csv loads.csv
END
}

@test "the generators and solvers survive the failure of any allocation" {
    netgen ring 4 | netgen uniform >ring.net
    netgen replicate 2 ring.net | netsim -q --duration 1ms --replications 1 >replicas
    survives <<END
netgen waxman 6
netgen gravity e/links.csv
netgen scale --factor 2 e/access.net
netgen sweep load=2,4 e/five-node.net
netgen grow --growth 9% --years 1 ring.net
netgen shard 1/2 e/access.net
netgen pool replicas
netpath --fail links --fail nodes --from n0 --to n2 -k 2 ring.net
netpath --routing optimal ring.net
netpath --tune-weights --effort 0.001 --fail links ring.net
netpath e/multimedia.net
netsolve --size --modules 1G:1 --fail links --max-delay 1ms ring.net
netsolve --max-loss 1% e/priority-link.net
netsolve --distribution e/central-server.net
netsolve --method linearizer e/central-server.net
netsolve e/multimedia.net
netblock e/five-node.net
netblock --policy M1 e/two-nodes.net
netblock --blocking 1% e/trunks.net
netblock e/cells.net
netblock --erlangs 9 --blocking 1%
END
}

@test "the simulators and reports survive the failure of any allocation" {
    netpath --fail links "$EXAMPLES/tandem.net" | netsolve | netsim -q --duration 50 >r
    netgen sweep users=1,2 "$EXAMPLES/central-server.net" | netsolve -q >cases
    survives <<END
netsim --duration 5 --replications 2 e/priority-link.net
netsim --duration 2 --replications 2 e/five-node.net
netsim --duration 9 --replications 2 e/trunks.net
netsim --duration 2 --replications 1 --distribution e/central-server.net
netsim --duration 1 --replications 1 --trace t.tsv e/systems/overlap.net
netsim --duration 1 --replications 1 e/protocols/window.net
netsim --duration 2 --replications 1 --engine fluid e/fluid/cut.net
netsim --duration 2 e/dynamics/two-routes.net
netsim e/dynamics/switch.net
netreport r
netreport r --format html --fail-if link.utilization>1% --baseline r
netreport r --format prometheus
netreport cases --plot chain.response --format svg
END
}
