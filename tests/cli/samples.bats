#!/usr/bin/env bats
# Real files from other tools, against the counts and loads that come with them.
load helpers

@test "every sample has its counts and its total" {
    need_data .
    files=0
    while IFS='|' read -r file nodes links demands total; do
        case $file in
        jmt-* | repetita/* | *.tar.gz) continue ;;
        totem/*) unit=1e3 ;;
        sndlib-*/abilene.* | sndlib-*/geant.*) unit=1e6 ;;
        *) unit=1 ;;
        esac
        read -r n l d offered < <(nettopo -q --stats --format tsv "$DATA/$file" |
            awk -F '\t' '$9 ~ /^(nodes|links|demands|offered)$/ { printf "%s ", $10 } END { print "" }')
        [ "$file $n $l $d" = "$file $nodes ${links:-0} ${demands:-0}" ]
        near "$offered" "(${total:-0} * $unit)" 1e-11
        files=$((files + 1))
    done < <(tail -n +2 "$DATA/counts.tsv" | tr '\t' '|')
    holds "$files >= 90"
}

@test "two forms of a sample are one model" {
    need_data .
    for native in "$DATA"/sndlib-native/*.txt*; do
        diff <(records "$native") <(records "$DATA/sndlib-xml/$(basename "${native%%.txt*}")".xml*)
    done
    for gml in "$DATA"/zoo-gml/*; do # the two list their edges in different orders
        diff <(nettopo -q --stats --format tsv "$gml" | grep -v -P '\tlink\t') \
            <(nettopo -q --stats --format tsv "$DATA/zoo-graphml/$(basename "${gml%%.gml*}")".graphml* | grep -v -P '\tlink\t')
    done
}

@test "samples survive every export" {
    need_data .
    for file in sndlib-native/{janos-us,ta1,abilene}.txt zoo-gml/{Interoute,Pern}.gml zoo-graphml/Ntt.graphml.gz \
        topohub/backbone/africa.json topohub/sndlib/atlanta.json totem/topology-anonymised.xml \
        pyntm/sample_network_model_file.csv repetita/2016RocketFuelUCL/rf3967_real_hard.graph; do
        nettopo -q "$DATA/$file" >right
        for format in graphml gml json sndlib csv; do
            nettopo right --format $format | nettopo -q | diff - right
        done
    done
}

@test "loads match TopoHub's, to 0.01 of a percent" {
    need_data topohub
    "$PYTHON" -B "$BATS_TEST_DIRNAME/peers.py" topohub "$DATA"/*/*.json*
}

@test "loads match pyNTM's" {
    need_data pyntm
    "$PYTHON" -B "$BATS_TEST_DIRNAME/peers.py" pyntm "$DATA"/*.csv
}

@test "each TOTEM matrix of the series has its total, and runs on the topology" {
    need_data totem
    tar -xzf "$DATA"/geant-15min-*.tar.gz
    "$PYTHON" -B "$BATS_TEST_DIRNAME/peers.py" series "$DATA/../counts-series.tsv.gz"
    netpath -q "$DATA/topology-anonymised.xml" IntraTM-2005-01-10-12-00.xml >r
    is r 0 0 unrouted
}
