package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.cli.output.DecayPlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.kernel.Kernel;
import org.randnla.kernel.KernelMatrix;
import org.randnla.kernel.KernelModel;
import org.randnla.kernel.KernelRidge;
import org.randnla.support.operator.Operators;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code randnla krr}. */
@Command(
        name = "krr",
        description = {
            "Kernel ridge regression on the points in the rows of A: solve (K + ridge n I) alpha = Y, and predict.",
            "--out gets predictions.npy."
        },
        sortOptions = false)
final class KrrCommand extends MatrixCommand {
    enum KernelName {
        GAUSSIAN,
        LAPLACE,
        MATERN32,
        MATERN52;

        Kernel with(double bandwidth) {
            return switch (this) {
                case GAUSSIAN -> Kernel.gaussian(bandwidth);
                case LAPLACE -> Kernel.laplace(bandwidth);
                case MATERN32 -> Kernel.matern(1.5, bandwidth);
                case MATERN52 -> Kernel.matern(2.5, bandwidth);
            };
        }
    }

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "Y",
            description = "The targets: a row for each point, and a column for each output.")
    private @Nullable Path targetsFile;

    @Option(
            names = "--predict",
            paramLabel = "Z",
            description = "The points to predict at, with columns in the order of A's (default: those of A).")
    private @Nullable Path testPointsFile;

    @Option(
            names = "--bandwidth",
            paramLabel = "S",
            required = true,
            description = "The kernel's length scale, as in exp(-r^2 / (2 S^2)).")
    private double bandwidth;

    @Option(
            names = "--ridge",
            paramLabel = "TAU",
            required = true,
            description = "The penalty, which is multiplied by the number of points.")
    private double ridge;

    @Option(
            names = "--kernel",
            paramLabel = "NAME",
            description = "gaussian (the default), laplace, matern32 or matern52.")
    private KernelName kernelName = KernelName.GAUSSIAN;

    @Option(
            names = "--landmarks",
            paramLabel = "M",
            description = "Restrict the model to M points, in time linear in n (default: the full problem).")
    private @Nullable Integer landmarks;

    @Option(
            names = "--tol",
            paramLabel = "T",
            description =
                    "The relative residual of the full problem (default: 1e-9 or what rounding allows; 1e-4 in single).")
    private @Nullable Double tolerance;

    @Option(
            names = "--max-iterations",
            paramLabel = "N",
            description = "Give up on the full problem after N iterations.")
    private @Nullable Integer maxIterations;

    @Option(names = "--skip-rows-y", paramLabel = "N", description = "As --skip-rows, for Y.")
    private @Nullable Integer skipTargetRows;

    @Option(names = "--skip-rows-z", paramLabel = "N", description = "As --skip-rows, for Z.")
    private @Nullable Integer skipTestRows;

    private @Nullable SystemInputs targets;
    private @Nullable Input testPoints;

    @Override
    List<String> fileNames() {
        return List.of("predictions.npy");
    }

    @Override
    Input sample(Arena arena) {
        return SampleProblems.points(arena);
    }

    @Override
    List<Path> otherFiles(boolean sample) {
        if (targetsFile == null && !sample) {
            throw new IllegalArgumentException("give a file of targets Y after the points");
        }
        return Stream.concat(Stream.ofNullable(targetsFile), Stream.ofNullable(testPointsFile))
                .toList();
    }

    @Override
    List<Input> withOtherInputs(Input a, Arena arena) throws IOException {
        Input y = targetsFile == null
                ? SampleProblems.targets(a.matrix(), arena)
                : Input.read(targetsFile, skipTargetRows, arena);
        SystemInputs read = SystemInputs.of(a.realAndFinite(), y.realAndFinite(), arena);
        targets = read;
        if (testPointsFile == null) {
            testPoints = a;
            return List.of(a, read.b());
        }
        Input z = Input.read(testPointsFile, skipTestRows, arena).realAndFinite();
        int dimension = a.matrix().columns();
        if (z.oneDimensional()
                && z.matrix().columns() != dimension
                && z.matrix().rows() == dimension) {
            z = z.changed(z.matrix().transpose(), "took its one column for a point");
        }
        if (z.matrix().columns() != dimension) {
            throw new IllegalArgumentException(
                    z.name() + " has " + z.matrix().columns() + " columns, but " + a.name() + " has " + dimension);
        }
        testPoints = z.in(a.matrix().type(), arena);
        return List.of(a, read.b(), z);
    }

    @Override
    Computation prepare(long seed) {
        if (landmarks != null && (tolerance != null || maxIterations != null)) {
            throw new IllegalArgumentException(
                    "--landmarks solves directly, and cannot go with --tol or --max-iterations");
        }
        Kernel kernel = kernelName.with(bandwidth);
        KernelRidge chosen = KernelRidge.ridge(ridge).seed(seed);
        chosen = landmarks == null ? chosen : chosen.landmarks(landmarks);
        chosen = tolerance == null ? chosen : chosen.tolerance(tolerance);
        KernelRidge settings = maxIterations == null ? chosen : chosen.maxIterations(maxIterations);
        return (a, progress, arena) -> {
            SystemInputs y = Objects.requireNonNull(targets);
            Matrix z = Operators.entriesOf(Objects.requireNonNull(testPoints).matrix(), arena);
            KernelMatrix k = kernel.matrix(Operators.entriesOf(a, arena), arena);
            return attempt(
                    KernelModel.class,
                    () -> settings.progress(progress).fit(k, y.denseB(arena), arena),
                    (model, failure) -> new KrrResult(
                            model,
                            landmarks != null && model.landmarks().length < k.rows(),
                            y,
                            model.predict(z, arena),
                            failure));
        };
    }

    private record KrrResult(
            KernelModel model,
            boolean restricted,
            SystemInputs targets,
            Matrix predictions,
            @Nullable String failure) implements Result {
        @Override
        public void describe(Report report) {
            report.add("landmarks", "landmarks", model.coefficients().rows())
                    .add("iterations", "iterations", model.iterations())
                    .add("relativeResidual", model.relativeResidual())
                    .addLine("residual", Report.number(model.relativeResidual(), 3) + " (relative)")
                    .addLine(
                            "predictions",
                            predictions.columns() == 1
                                    ? Report.abridged(predictions.toArray(Order.COLUMN_MAJOR), 6)
                                    : predictions.toString());
            if (restricted) {
                report.addLine(
                        "note",
                        "the residual is that of the problem restricted to the landmarks, whose predictions may be far from the full problem's; compare with more --landmarks");
            }
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            targets.write(files, "predictions.npy", predictions);
            files.plot(new DecayPlot(
                    "Convergence for " + inputName, "relative residual", DecayPlot.Axis.ITERATION, model.history()));
        }
    }
}
