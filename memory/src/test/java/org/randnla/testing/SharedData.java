package org.randnla.testing;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The public matrices beside the project. Without them a test is skipped, and in CI it fails. */
public final class SharedData {
    private SharedData() {}

    public static Path projectRoot() {
        return Path.of(System.getProperty("randnla.root", ".."))
                .toAbsolutePath()
                .normalize();
    }

    public static Path path(String name) {
        Path path = projectRoot().resolveSibling("shared").resolve("data").resolve(name);
        if (!Files.exists(path)) {
            String message = "the test data " + path + " is missing";
            return System.getenv("CI") != null ? fail(message) : abort(message);
        }
        return path;
    }

    /** The files below a folder whose names contain {@code part}. */
    public static List<Path> files(String folder, String part) throws IOException {
        try (Stream<Path> all = Files.walk(path(folder))) {
            List<Path> files = all.filter(file -> file.getFileName().toString().contains(part))
                    .sorted()
                    .toList();
            return files.isEmpty() ? fail("no " + part + " in " + folder) : files;
        }
    }

    /** Values that SciPy computed. */
    public static double[] expected(String file, String quantity) throws IOException {
        String prefix = file + "\t" + quantity + "\t";
        return Files.readAllLines(path("expected.tsv")).stream()
                .filter(line -> line.startsWith(prefix))
                .map(line -> Arrays.stream(line.substring(prefix.length()).split(" "))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .findFirst()
                .orElseThrow();
    }
}
