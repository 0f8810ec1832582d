package org.randnla.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.randnla.Backend;
import org.randnla.ElementType;
import org.randnla.Threads;
import org.randnla.io.Npy;

/** Times scikit-learn on the matrix of {@link SvdBenchmark}, with our OpenBLAS and thread count. */
record SklearnSvd(int rows, int repeats) implements Case.Timer {
    private static final int COLUMNS = 4000;
    private static final int RANK = 100;

    private record Answer(List<Double> seconds, double error, String about) {}

    @Override
    public void checkAvailable() {
        String _ = python();
    }

    @Override
    public List<Double> seconds() throws IOException, InterruptedException {
        Path file = Files.createTempFile("randnla-bench", ".npy");
        try {
            try (Arena arena = Arena.ofConfined()) {
                Npy.write(file, SvdBenchmark.matrix(ElementType.FLOAT64, rows, COLUMNS, arena));
            }
            String script = Path.of(System.getProperty("randnla.peers", "bench/peers"), "sklearn_svd.py")
                    .toString();
            ProcessBuilder builder = new ProcessBuilder(python(), script, file.toString(), "" + RANK, "" + repeats);
            Map<String, String> environment = builder.environment();
            environment.put("LD_PRELOAD", Backend.library());
            environment.put("OPENBLAS_NUM_THREADS", "" + Threads.count());
            Process process = builder.redirectError(Redirect.INHERIT).start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            if (process.waitFor() != 0) {
                throw new IllegalStateException("scikit-learn failed with status " + process.exitValue());
            }
            Answer answer = new Gson().fromJson(output, Answer.class);
            double excess = answer.error() / SvdBenchmark.optimalError(rows, COLUMNS, RANK) - 1;
            System.err.printf(Locale.ROOT, "%s: error %.1e above optimal%n", answer.about(), excess);
            return answer.seconds();
        } finally {
            Files.delete(file);
        }
    }

    /** The system's Python comes second, since Debian's packages are not seen by one that shadows it. */
    private static String python() {
        return Stream.of("python3", "/usr/bin/python3")
                .filter(SklearnSvd::hasPeer)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(
                        "the peer scikit-learn is missing; install it with: sudo apt-get install python3-sklearn"));
    }

    private static boolean hasPeer(String python) {
        try {
            return new ProcessBuilder(python, "-c", "import sklearn, threadpoolctl")
                            .redirectError(Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException notInstalled) {
            return false;
        }
    }
}
