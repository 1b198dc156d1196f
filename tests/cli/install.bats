#!/usr/bin/env bats
# Installing, packages, manual pages and completions.
load helpers

COMMANDS="netgen nettopo netpath netsolve netblock netsim netreport"

# The outer make's settings must not reach another build.
build() {
    env -u MAKEFLAGS -u MAKELEVEL -u BUILD make -s -j"$(getconf _NPROCESSORS_ONLN)" "$@"
}

setup_file() {
    export INSTALLED=$BATS_FILE_TMPDIR/usr
    build -C "$ROOT" BUILD="$BUILD" install PREFIX="$INSTALLED" PROGRAM_PREFIX=tl-
}

# main_job PREFIX: with only those commands and examples. M/M/1 at 25% takes a quarter of a second.
main_job() {
    env -i PATH="$1/bin:/usr/bin:/bin" bash -o pipefail -c "nettopo $1/share/doc/trunkline/examples/tandem.net |
        netpath --fail links | netsolve | netsim -q --duration 99 | tee r | netreport -o report.html"
    is r 0.25 1e-9 delay by=netsolve name=first from=A
    has "Analysis beside simulation" report.html
}

@test "the tarball builds with clang, and runs elsewhere" {
    build -C "$ROOT" dist BUILD="$PWD"
    tar -xzf trunkline-*.tar.gz
    build -C trunkline-*/ install PREFIX="$PWD/usr" CC=clang CFLAGS='-O0 -Werror'
    rm -r trunkline-*
    main_job "$PWD/usr"
}

@test "a clone builds, and runs elsewhere" {
    [ -e "$ROOT/.git" ] || skip "this is no git checkout"
    git clone -q "file://$ROOT" clone
    build -C clone install PREFIX="$PWD/usr" CFLAGS=-O0
    rm -rf clone
    main_job "$PWD/usr"
}

@test "make demo reports on the example, with analysis beside simulation" {
    rm -f "$BUILD/demo.html"
    build -C "$ROOT" BUILD="$BUILD" demo >report
    has "Analysis beside simulation" report
    has "<svg" "$BUILD/demo.html"
}

@test "the package runs, and shares no file with Debian's libnet" {
    command -v dpkg-deb || skip "this is not Debian"
    rm -f "$BUILD"/trunkline_*.deb
    build -C "$ROOT" BUILD="$BUILD" deb
    dpkg-deb -x "$BUILD"/trunkline_*.deb root
    main_job "$PWD/root/usr"
    dpkg-deb -f "$BUILD"/trunkline_*.deb Depends | has libyaml
    [ "$(dpkg-deb -f "$BUILD"/trunkline_*.deb Conflicts)" = netgen ]
    (cd root && find . ! -type d | cut -c2- | sort) >ours
    dpkg -L libnet1-dev | sort >theirs
    has /libnet.a ours
    has /libnet.a theirs
    [ -z "$(comm -12 ours theirs)" ]
}

@test "DESTDIR holds everything, and uninstall removes all of it and nothing else" {
    mkdir -p 'a stage/opt/bin'
    touch 'a stage/opt/bin/netgen'
    settings=(-C "$ROOT" BUILD="$BUILD" DESTDIR="$PWD/a stage" PREFIX=/opt PROGRAM_PREFIX=tl-)
    (umask 077 && build "${settings[@]}" install)
    [ -z "$(find 'a stage' -type f ! -perm -004)" ]
    'a stage/opt/bin/tl-netgen' ring 3 | has "node n2"
    grep -rlI 'a stage' 'a stage' && false
    build "${settings[@]}" uninstall
    [ "$(find 'a stage' ! -type d)" = 'a stage/opt/bin/netgen' ]
}

@test "the example program builds against the installed library, and each header stands alone" {
    read -r -a flags < <(PKG_CONFIG_PATH=$INSTALLED/lib/pkgconfig pkg-config --cflags --libs trunkline)
    cc -Wall -Werror "$INSTALLED/share/doc/trunkline/examples/library/ring.c" "${flags[@]}" -o ring
    # Twenty demands of 5 Gbit/s take 30 hops, on ten directions of 20 Gbit/s.
    [ "$(./ring | grep -c ' 0.75$')" = 10 ]
    for header in "$INSTALLED"/include/trunkline/*.h; do
        cc -std=c11 -Wall -Werror -fsyntax-only "${flags[0]}" -x c "$header"
    done
    # Every part of the library links with those flags.
    echo 'int main(void) { return 0; }' | cc -x c - -x none -Wl,--whole-archive "${flags[1]}" -Wl,--no-whole-archive "${flags[@]:2}"
}

@test "the manual pages are sound and have every option, and their examples run" {
    mandoc -T lint -W error "$INSTALLED"/share/man/man?/*
    ln -s "$INSTALLED/share/doc/trunkline/examples" examples
    for command in $COMMANDS; do
        mandoc -T ascii -O width=200 "$INSTALLED/share/man/man1/tl-$command.1" | sed 's/.\x08//g' >page
        for option in $($command --complete -- | sed 1d | cut -f1); do has "$option" page; done
        has "EXIT STATUS" page
        sed -n '/^EXAMPLES/,/^$/{/^ /p}' page | sed 's/^ */  /' >lines
        $command --help | sed '1,/^Examples:/d' | diff - lines
    done
    PATH=$INSTALLED/lib/trunkline/bin:/usr/bin:/bin bash -e -o pipefail lines >out
    mandoc -T ascii "$INSTALLED/share/man/man5/trunkline.5" | sed 's/.\x08//g' | has "worst_utilization"
}

# typed SHELL LINE: what the line becomes after a tab.
typed() {
    local start=$INSTALLED/share/bash-completion/completions/tl-netpath shell='bash --norc'
    start=". $start"
    if [ "$1" = zsh ]; then
        start="fpath=($INSTALLED/share/zsh/site-functions \$fpath); autoload compinit; compinit -u -D; bindkey -e"
        shell='zsh -f'
    fi
    printf '%s\n%s\t\001printf "<%%s>" >typed \nexit\n' "$start" "$2" | TERM=xterm script -qec "$shell" /dev/null >screen
    cat typed
}

# shellcheck disable=SC2016
@test "bash, zsh and fish complete options, their values, names in a model, and files" {
    PATH=$INSTALLED/bin:$PATH
    export HOME=$PWD
    printf '%s\n' 'param growth value=1' 'node "New $(touch York)"' >model.net
    while IFS='|' read -r line word; do
        for shell in bash zsh; do typed $shell "tl-$line" | has "<$word>"; done
        fish -c 'set -p fish_complete_path $argv[1]; complete -C $argv[2]' \
            "$INSTALLED/share/fish/vendor_completions.d" "tl-$line" | has "$word"
    done <<'END'
netpath --tune|--tune-weights
netpath --routing sh|shortest
netsim --engine=fl|--engine=fluid
netgen wax|waxman
netreport --plot link.worst_u|link.worst_utilization
netpath model.net --from N|New $(touch York)
netsolve model.net -D gr|growth=
netsolve -q mod|model.net
END
    [ ! -e York ]
}
