# Sourced by soak and fuzz. Builds the tests, and sets root, class_path and java.
root=$(dirname "$(dirname "$(readlink -f "$0")")")
. "$root/scripts/jdk.sh"
use_jdk
need_maven
(cd "$root" && mvn --batch-mode --quiet -DskipTests --projects acceptance --also-make package \
    dependency:build-classpath -Dmdep.outputFile=target/class-path >&2)
# Without Spark, all of whose classes Jazzer would scan.
class_path=$root/acceptance/target/test-classes:$root/cli/target/classes:$root/cli/target/lib/*
class_path+=:$(tr : '\n' <"$root/acceptance/target/class-path" | grep -E 'junit-(jupiter-api|platform-commons)|opentest4j|randnla.*-tests' | paste -sd:)
java=("$JAVA_HOME/bin/java" --enable-native-access=ALL-UNNAMED --add-modules=jdk.incubator.vector)
