# Sourced by the launchers. Points JAVA_HOME at a JDK 25 or later, whatever the default java is.

is_recent_jdk() { # HOME TOOL
    [ -x "$1/bin/$2" ] && [ -r "$1/release" ] || return 1
    local major
    major=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$1/release")
    [ "${major:-0}" -ge 25 ]
}

use_jdk() { # [TOOL], which is java where a runtime will do
    local tool=${1:-javac} on_path="" candidate
    if command -v "$tool" >/dev/null; then
        on_path=$(dirname "$(dirname "$(readlink -f "$(command -v "$tool")")")")
    fi
    for candidate in "${JAVA_HOME:-}" "$on_path" /usr/lib/jvm/* /usr/java/* /opt/java/* /opt/jdk* \
        /Library/Java/JavaVirtualMachines/*/Contents/Home /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
        "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/*; do
        if is_recent_jdk "$candidate" "$tool"; then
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
