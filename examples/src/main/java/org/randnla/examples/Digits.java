package org.randnla.examples;

import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.kernel.Kernel;
import org.randnla.kernel.KernelMatrix;
import org.randnla.kernel.KernelModel;
import org.randnla.kernel.KernelRidge;

/**
 * Classifies handwritten digits by kernel ridge regression, with settings chosen on the training file alone.
 *
 * <p>The arguments are {@code optdigits.tra} and {@code optdigits.tes} from E. Alpaydin and C. Kaynak, <i>Optical
 * Recognition of Handwritten Digits</i>, UCI Machine Learning Repository, 1998, doi:10.24432/C50P49, CC BY 4.0.
 */
public final class Digits {
    private static final int PIXELS = 64;
    private static final int CLASSES = 10;

    private Digits() {}

    private record Settings(double bandwidth, double ridge) {}

    /** A row for each image: its pixels, and then its digit. */
    private static Matrix read(String file, Arena arena) throws IOException {
        return Matrix.copyOf(
                Files.readAllLines(Path.of(file)).stream()
                        .filter(line -> !line.isBlank())
                        .map(line -> Arrays.stream(line.split(",", -1))
                                .mapToDouble(Double::parseDouble)
                                .toArray())
                        .toArray(double[][]::new),
                arena);
    }

    /** The fraction of the test images that a model of the training images gets right. */
    private static double accuracy(Settings settings, Matrix training, Matrix test) {
        try (Arena arena = Arena.ofConfined()) {
            Matrix targets = Matrix.zeros(FLOAT64, training.rows(), CLASSES, arena);
            for (int i = 0; i < training.rows(); i++) {
                targets.set(i, (int) training.get(i, PIXELS), 1);
            }
            KernelMatrix k = Kernel.gaussian(settings.bandwidth()).matrix(training.columnBlock(0, PIXELS), arena);
            KernelModel model =
                    KernelRidge.ridge(settings.ridge()).tolerance(1e-4).fit(k, targets, arena);
            double[][] scores =
                    model.predict(test.columnBlock(0, PIXELS), arena).toArray();
            return (double) IntStream.range(0, test.rows())
                            .filter(i -> argmax(scores[i]) == (int) test.get(i, PIXELS))
                            .count()
                    / test.rows();
        }
    }

    private static int argmax(double[] scores) {
        return IntStream.range(0, scores.length).reduce(0, (best, j) -> scores[j] > scores[best] ? j : best);
    }

    public static void main(String[] args) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            Matrix training = read(args[0], arena);
            int half = training.rows() / 2;
            Map<Settings, Double> validation = new LinkedHashMap<>();
            for (double bandwidth : new double[] {15, 30, 60}) {
                for (double ridge : new double[] {1e-4, 1e-6}) {
                    Settings settings = new Settings(bandwidth, ridge);
                    validation.put(
                            settings,
                            accuracy(
                                    settings,
                                    training.rowBlock(0, half),
                                    training.rowBlock(half, training.rows() - half)));
                }
            }
            Settings best = Collections.max(validation.entrySet(), Map.Entry.comparingByValue())
                    .getKey();
            IO.println(best + " gets " + validation.get(best) + " of the held-out half right");
            IO.println("test accuracy " + accuracy(best, training, read(args[1], arena)));
        }
    }
}
