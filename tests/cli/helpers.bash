# Shared by the command tests. Each test runs in an empty directory of its own.
bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
export ROOT EXAMPLES=$ROOT/examples SAMPLES=$ROOT/tests/samples

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# value METRIC [COLUMN=TEXT ...] < stream: prints the value of the one row that matches.
# The class must be empty unless it is given.
value() {
    local metric=$1
    shift
    netreport --format tsv | awk -F '\t' -v wanted="$(printf '%s|' class= "metric=$metric" "$@")" '
        BEGIN { n = split(wanted, pairs, "|")
                for (i = 1; i < n; i++) { at = index(pairs[i], "=")
                                          want[substr(pairs[i], 1, at - 1)] = substr(pairs[i], at + 1) } }
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
        { for (name in want) if ($column[name] "" != want[name] "") next
          found++; print $column["value"] }
        END { if (found != 1) { print found + 0, "rows match", wanted > "/dev/stderr"; exit 1 } }'
}

# is FILE RIGHT TOLERANCE METRIC [COLUMN=TEXT ...]: the tolerance is relative.
is() {
    local file=$1 right=$2 tolerance=$3 found
    shift 3
    found=$(value "$@" <"$file")
    near "$found" "$right" "$tolerance"
}

near() {
    [ "$1" = "$2" ] && return
    [[ $1$2 != *inf* ]] && holds "($1 - $2) ^ 2 <= ($3 * $2) ^ 2"
}

holds() {
    awk "BEGIN { exit !($1) }" || { echo "not so: $1" >&2 && false; }
}

# has TEXT [FILE]
has() {
    local text
    text=$(cat "${2:--}")
    [[ $text == *"$1"* ]] || { echo "no \"$1\" in: ${text:0:4000}" >&2 && false; }
}

lacks() {
    ! grep -F -e "$1" "$2"
}

# fails STATUS MESSAGE COMMAND...: it must exit so and say so, and its output must not be a stream.
fails() {
    local wanted=$1 message=$2 status=0
    shift 2
    "$@" >out 2>err || status=$?
    has "$message" err && [ "$status" = "$wanted" ] && lacks "end trunkline" out
}

# Puts a report's sentences back on one line each.
unwrap() {
    tr '\n' ' ' | tr -s ' '
}

need_data() {
    [ -d "${TRUNKLINE_DATA:-}/$1" ] || skip "no $1 samples in TRUNKLINE_DATA"
    export DATA=$TRUNKLINE_DATA/$1
}

two_nodes() {
    printf '%s\n' 'node A' 'node B' "$@"
}

# records ARGUMENT...: the model that nettopo reads, without what is only said about it.
records() {
    nettopo -q "$@" | grep -v -E '^(begin|end|remark|network) '
}

conserves() {
    local parts
    parts="$(value bits_delivered <"$1") + $(value bits_lost <"$1") + $(value bits_in_flight <"$1")"
    is "$1" "($parts)" 1e-9 bits_offered
}
