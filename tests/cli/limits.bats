#!/usr/bin/env bats
# Input beyond a limit is refused with its cause, under a cap on memory and processor time.
load helpers

refused() {
    local cap='ulimit -v 400000'
    [[ $BUILD != *sanitize ]] || cap=true # the sanitizers need the address space
    fails 2 "$1" bash -c "$cap; ulimit -t 20; nettopo '$2'"
}

repeat() {
    "$PYTHON" -c 'import sys; sys.stdout.write(sys.argv[1] * int(sys.argv[2]))' "$1" "$2"
}

@test "nesting" {
    { printf '<graphml>' && repeat '<a>' 100000; } >deep
    refused "nest 100 deep" deep
    { printf '{"a":' && repeat '[' 100000; } >deep
    refused "nested more than 100 deep" deep
    { printf 'graph [' && repeat ' a [' 100000; } >deep
    refused "nested more than 100 deep" deep
    { printf -- '- {kind: node, name: ' && repeat '[' 100000; } >deep
    refused "nothing nests deeper" deep
    { printf 'param p value=' && repeat '-(' 100000; } >deep
    refused "nested more than 400 deep" deep
}

@test "the length of a line or a value" {
    for start in 'node ' '<graphml a="' '<graphml><a>' '{"a": "' '- {kind: node, name: "' 'graph [ label "' $'from,to\n'; do
        { printf '%s' "$start" && repeat x 20000000; } >long
        refused "longer than 16 MiB" long
    done
    { echo from,to && repeat , 200000; } >wide
    refused "more than 100000 cells" wide
}

@test "includes" {
    for i in $(seq 40); do echo "include $((i + 1))" >"$i"; done
    refused "nested more than 32 deep" 1
    for i in $(seq 30); do printf 'include %s\n' $((i + 1)) $((i + 1)) >"$i"; done
    echo 'node A' >./31
    refused "more than 20000 files" 1
}

@test "YAML aliases" {
    { printf -- '- {kind: remark, name: a, text: &a ' && repeat x 1000000 && printf '}\n- {kind: link, name: l, srlg: [' &&
        repeat '*a, ' 100000 && echo ']}'; } >bomb
    refused "aliases expand" bomb
    printf -- '- {kind: link, name: a, srlg: &a [x, x]}\n- {kind: link, name: b, srlg: [*a, *a]}\n' >bomb
    refused "a list cannot hold a list" bomb
}

@test "XML entities are bounded, and never fetched" {
    { echo '<!DOCTYPE graphml [<!ENTITY e0 "laugh">' &&
        for i in $(seq 12); do echo "<!ENTITY e$i \"$(repeat "&e$((i - 1));" 10)\">"; done &&
        echo ']><graphml><graph><node id="&e12;"/></graph></graphml>'; } >bomb
    refused "entities expand it more than 100 times" bomb
    sed 's/&e12;/\&e1;/' bomb | records | has "node laughlaugh"
    echo private >secret
    echo "<!DOCTYPE graphml [<!ENTITY x SYSTEM \"file://$PWD/secret\">]><graphml>&x;</graphml>" >spy
    refused "is external, and those are never read" spy
    lacks private err
    echo '<!ENTITY x "private">' >secret.dtd
    echo '<!DOCTYPE graphml SYSTEM "secret.dtd"><graphml>&x;</graphml>' >spy
    refused "not declared in the file" spy
}

@test "decompressed size" {
    repeat $'                               \n' 3000000 | gzip >one.gz
    for _ in $(seq 100); do cat one.gz; done >bomb
    refused "expands more than 300 times" bomb
}
