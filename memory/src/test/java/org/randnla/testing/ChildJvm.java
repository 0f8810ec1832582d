package org.randnla.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs a main class in a JVM of its own. LAPACK's error handler exits with 0, so success is a last line of output. */
public final class ChildJvm {
    public static final String VECTORS = "--add-modules=jdk.incubator.vector";
    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    private static final String SURVIVED = "survived";

    private ChildJvm() {}

    /** The child's last act. */
    public static void survive() {
        System.out.println(SURVIVED);
    }

    /** Returns all that the child printed. */
    public static String assertSurvives(Class<?> main, String... flags) throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of("--enable-native-access=ALL-UNNAMED"));
        if (System.getProperty("randnla.openblas") != null) {
            arguments.add("-Drandnla.openblas=" + System.getProperty("randnla.openblas"));
        }
        arguments.addAll(List.of(flags));
        arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        String output = java(arguments);
        assertEquals(SURVIVED, output.lines().reduce("", (_, line) -> line), output);
        return output;
    }

    /** Runs {@code java}, which must succeed, and returns all that it printed. */
    public static String java(List<String> arguments) throws IOException, InterruptedException {
        return run(Stream.concat(Stream.of(JAVA), arguments.stream()).toList());
    }

    /** Likewise for any program. */
    public static String run(List<String> command) throws IOException, InterruptedException {
        Path log = Files.createTempFile("randnla-child", ".log");
        Process child = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertTrue(child.waitFor(4, TimeUnit.MINUTES), "the child JVM hangs");
            String output = Files.readString(log);
            assertEquals(0, child.exitValue(), output);
            return output;
        } finally {
            child.destroyForcibly();
            Files.delete(log);
        }
    }

    /** A figure of /proc/self/status in megabytes, such as RssAnon. */
    public static long megabytes(String field) throws IOException {
        return Files.readAllLines(Path.of("/proc/self/status")).stream()
                .filter(line -> line.startsWith(field + ":"))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024)
                .findFirst()
                .orElseThrow();
    }
}
