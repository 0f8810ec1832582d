# Sourced by the launchers of the command, after use_jdk. RANDNLA_OPTS holds further JVM flags.

launch() { # CLASS_PATH ARGUMENT...
    # In the C locale the JVM cannot open a file whose name is not ASCII.
    case "${LC_ALL:-${LC_CTYPE:-${LANG:-C}}}" in C | POSIX) export LC_ALL=C.UTF-8 ;; esac
    local terminal=false
    if [ -t 2 ]; then terminal=true; fi

    exec "$JAVA_HOME/bin/java" -XX:+UseSerialGC -XX:-UsePerfData -Djava.awt.headless=true -Drandnla.terminal=$terminal \
        --enable-native-access=ALL-UNNAMED --add-exports=java.base/jdk.internal.module=ALL-UNNAMED ${RANDNLA_OPTS:-} \
        -cp "$1" org.randnla.cli.Main "${@:2}"
}
