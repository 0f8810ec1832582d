package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.randnla.Matrix;
import org.randnla.cli.MatrixCommand.Result;
import org.randnla.cli.MatrixCommand.TimedResult;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.StreamedInput;
import org.randnla.cli.output.ProgressDisplay;
import org.randnla.io.MatrixReceiver;
import org.randnla.lowrank.SingleViewSvd;
import org.randnla.lowrank.StreamingSketch;
import org.randnla.lowrank.Svd;

/** Runs {@code svd --single-pass}, which computes while it reads. */
final class SinglePassSvd {
    private SinglePassSvd() {}

    static TimedResult run(
            MatrixOptions options,
            SingleViewSvd settings,
            boolean centre,
            Supplier<Input> sample,
            Function<StreamingSketch, Svd> finish,
            Arena arena)
            throws IOException {
        Path file = options.file;
        String name = file == null ? "the sample" : StreamedInput.nameOf(file);
        try (ProgressDisplay progress = new ProgressDisplay()) {
            SketchingReceiver receiver =
                    new SketchingReceiver(settings.seed(options.seed), options.precision, centre, progress, arena);
            List<String> notes = file == null
                    ? feed(sample.get().matrix().toDense(arena), receiver)
                    : StreamedInput.read(file, options.skipRows, receiver);
            long start = System.nanoTime();
            Matrix mean = centre ? receiver.centre() : null;
            StreamingSketch sketch = receiver.sketch();
            Result result = MatrixCommand.attempt(
                    Svd.class,
                    () -> finish.apply(sketch),
                    (svd, failure) -> new SvdResult(svd, mean, null, true, failure));
            Report about = MatrixCommand.about(
                    name,
                    sketch.rows(),
                    sketch.columns(),
                    sketch.type(),
                    "read once into a sketch of " + Math.ceilDiv(sketch.bytes(), 1_000_000) + " MB");
            return new TimedResult(
                    result, name, about, Map.of(name, notes), receiver.seconds() + (System.nanoTime() - start) / 1e9);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }

    private static List<String> feed(Matrix a, MatrixReceiver receiver) {
        receiver.begin(a.type(), a.rows(), a.columns());
        receiver.block(0, 0, a);
        return List.of();
    }
}
