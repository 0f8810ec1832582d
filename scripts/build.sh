# Sourced by the launchers, after jdk.sh. Builds a module when its sources are newer than its last build.

is_built() { # ROOT MODULE
    local stamp="$1/$2/target/built" module
    [ -e "$stamp" ] && [ ! "$1/pom.xml" -nt "$stamp" ] || return 1
    for module in native-bindings memory reference algos fft spark "$2"; do
        [ -z "$(find "$1/$module" \( -name target -o -name test \) -prune -o -type f -newer "$stamp" -print -quit)" ] || return 1
    done
}

build_if_stale() { # ROOT MODULE
    is_built "$1" "$2" && return
    need_maven
    mkdir -p "$1/target" "$1/$2/target"
    (
        # Two first runs at once must not build over each other.
        if command -v flock >/dev/null; then flock 9; fi
        is_built "$1" "$2" && exit
        echo "randnla: building $2 ..." >&2
        touch "$1/$2/target/building"
        if ! (cd "$1" && mvn --batch-mode -Dmaven.test.skip --projects "$2" --also-make package) \
            >"$1/target/build.log" 2>&1 </dev/null; then
            grep -m 10 ERROR "$1/target/build.log" >&2 || true
            echo "randnla: the build failed; see $1/target/build.log" >&2
            exit 1
        fi
        mv "$1/$2/target/building" "$1/$2/target/built"
    ) 9>"$1/target/build.lock"
}
