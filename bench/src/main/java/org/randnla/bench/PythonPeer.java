package org.randnla.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.randnla.Threads;

/**
 * Times a peer in Python, with our thread count. Its script gets a folder of input files and a number of repeats, and
 * prints its times and a line about itself.
 */
record PythonPeer(String script, Inputs inputs, int repeats) implements Case.Timer {
    /** As the repeats: as many as fill half a second. */
    static final int UNTIL_STEADY = 0;

    /** Writes what the script reads. */
    @FunctionalInterface
    interface Inputs {
        void write(Path folder, Arena arena) throws IOException;
    }

    private record Answer(List<Double> seconds, String about) {}

    static Path scripts() {
        return Path.of(System.getProperty("randnla.peers", "bench/peers"));
    }

    @Override
    public void prepare() throws InterruptedException {
        Path _ = PeerEnvironment.python();
    }

    @Override
    public List<Double> seconds() throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory("randnla-bench");
        try {
            try (Arena arena = Arena.ofConfined()) {
                inputs.write(folder, arena);
            }
            Path file = scripts().resolve(script);
            ProcessBuilder builder = new ProcessBuilder(
                    PeerEnvironment.python().toString(), "-B", file.toString(), folder.toString(), "" + repeats);
            builder.environment().put("OPENBLAS_NUM_THREADS", "" + Threads.count());
            Process process =
                    builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            if (process.waitFor() != 0) {
                throw new IllegalStateException(script + " failed with status " + process.exitValue());
            }
            Answer answer = new Gson().fromJson(output, Answer.class);
            System.err.println(answer.about());
            return answer.seconds();
        } finally {
            try (Stream<Path> files = Files.list(folder)) {
                for (Path file : files.toList()) {
                    Files.delete(file);
                }
            }
            Files.delete(folder);
        }
    }
}
