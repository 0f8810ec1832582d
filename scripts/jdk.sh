# Sourced by the launchers. Points JAVA_HOME at a JDK 25 or later, whatever the default java is.

is_recent_jdk() {
    [ -x "$1/bin/javac" ] && [ -r "$1/release" ] || return 1
    local major
    major=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$1/release")
    [ "${major:-0}" -ge 25 ]
}

use_jdk() {
    local on_path="" candidate
    if command -v javac >/dev/null; then
        on_path=$(dirname "$(dirname "$(readlink -f "$(command -v javac)")")")
    fi
    for candidate in "${JAVA_HOME:-}" "$on_path" /usr/lib/jvm/* /usr/java/* /opt/java/* /opt/jdk* \
        /Library/Java/JavaVirtualMachines/*/Contents/Home /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
        "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/*; do
        if is_recent_jdk "$candidate"; then
            export JAVA_HOME=$candidate
            return
        fi
    done
    echo "randnla: no JDK 25 or later found; install one, or set JAVA_HOME to it" >&2
    exit 1
}

need_maven() {
    command -v mvn >/dev/null || { echo "randnla: building needs Maven (mvn) on the PATH" >&2; exit 1; }
}
