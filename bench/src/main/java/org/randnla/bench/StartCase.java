package org.randnla.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A whole process, from its start to its exit: the rank-3 SVD of a 100×10 CSV file. */
final class StartCase {
    private static final int RUNS = 9;

    private StartCase() {}

    static Case of(String name) {
        Path command = PythonPeer.scripts().resolve("../../randnla");
        return new Case(
                name,
                () -> seconds(command.toString(), "svd", "--rank", "3"),
                "a NumPy script",
                () -> seconds(
                        PeerEnvironment.python().toString(),
                        PythonPeer.scripts().resolve("numpy_script.py").toString()));
    }

    /** The first run, which may build the command, is not timed. */
    private static List<Double> seconds(String... command) throws IOException, InterruptedException {
        Path table = Files.createTempFile("randnla-bench", ".csv");
        try {
            Random random = new Random(1);
            Files.write(
                    table,
                    Stream.generate(() -> random.doubles(10)
                                    .mapToObj(Double::toString)
                                    .collect(Collectors.joining(",")))
                            .limit(100)
                            .toList());
            ProcessBuilder process = new ProcessBuilder(Stream.concat(Stream.of(command), Stream.of(table.toString()))
                            .toList())
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.INHERIT);
            List<Double> seconds = new ArrayList<>();
            for (int run = 0; run <= RUNS; run++) {
                long start = System.nanoTime();
                Results.require(
                        "the exit status of " + command[0], process.start().waitFor(), 0);
                seconds.add((System.nanoTime() - start) / 1e9);
            }
            return seconds.subList(1, seconds.size());
        } finally {
            Files.delete(table);
        }
    }
}
