package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.cli.output.DecayPlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.estimate.Eigenpairs;
import org.randnla.estimate.ExtremeEigenvalues;
import org.randnla.io.Npy;
import org.randnla.lowrank.Eigendecomposition;
import org.randnla.lowrank.Nystrom;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code randnla eig}. */
@Command(
        name = "eig",
        description = {
            "Find the eigenvalues of largest magnitude of a symmetric or Hermitian matrix, and their vectors.",
            "--out gets u.npy and lambda.npy, with A close to U diag(lambda) U*."
        },
        sortOptions = false)
final class EigCommand extends MatrixCommand {
    enum Method {
        LANCZOS,
        NYSTROM
    }

    @Option(names = "--rank", paramLabel = "K", required = true, description = "How many eigenvalues to find.")
    private int rank;

    @Option(
            names = "--tol",
            paramLabel = "T",
            description = "The error allowed in each eigenvalue, relative to itself (default: 1e-10, or 1e-5 in single"
                    + " precision; 1e-4 if a large matrix converges slowly).")
    private @Nullable Double tolerance;

    @Option(names = "--max-iterations", paramLabel = "N", description = "Give up after N iterations (default: 20000).")
    private @Nullable Integer maxIterations;

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description = "lanczos (the default), which converges, or nystrom, which takes a few passes over a positive"
                    + " semidefinite matrix and gives lower bounds.")
    private @Nullable Method method;

    @Option(
            names = "--power-steps",
            paramLabel = "Q",
            description = "Use nystrom, with Q steps of power iteration; more are more accurate (default: 2).")
    private @Nullable Integer powerSteps;

    @Option(names = "--indefinite", description = "Take any Hermitian matrix, as the default method does.")
    private boolean indefinite;

    @Override
    List<String> fileNames() {
        return List.of("u.npy", "lambda.npy");
    }

    @Override
    Input sample(Arena arena) {
        return SampleProblems.positiveDefinite(arena);
    }

    @Override
    Computation prepare(long seed) {
        boolean isNystrom = method == Method.NYSTROM || (method == null && powerSteps != null);
        return isNystrom ? nystrom(seed) : lanczos(seed);
    }

    private Computation lanczos(long seed) {
        refuse(powerSteps != null, "--power-steps cannot go with --method lanczos");
        refuse(rank < 1, "rank must be at least 1, but is " + rank);
        ExtremeEigenvalues plain = ExtremeEigenvalues.largestMagnitude(rank).seed(seed);
        ExtremeEigenvalues unlimited = tolerance == null ? plain : plain.tolerance(tolerance);
        ExtremeEigenvalues settings = maxIterations == null ? unlimited : unlimited.maxIterations(maxIterations);
        return (a, progress, arena) -> {
            refuse(a.rows() == a.columns() && rank > a.rows(), "rank must be at most " + a.rows() + ", but is " + rank);
            return attempt(
                    Eigenpairs.class,
                    () -> settings.progress(progress).compute(a, arena),
                    (pairs, failure) -> new EigResult(
                            pairs.u(),
                            pairs.eigenvalues(),
                            pairs.relativeError(a),
                            report -> describeAccuracy(pairs, report),
                            failure));
        };
    }

    private Computation nystrom(long seed) {
        String chosenBy = powerSteps == null ? "--method nystrom" : "--power-steps";
        refuse(indefinite, chosenBy + " cannot go with --indefinite");
        refuse(tolerance != null, chosenBy + " cannot go with --tol");
        refuse(maxIterations != null, chosenBy + " cannot go with --max-iterations");
        Nystrom plain = Nystrom.rank(rank).seed(seed);
        Nystrom settings = powerSteps == null ? plain : plain.powerSteps(powerSteps);
        return (a, progress, arena) -> {
            try {
                Eigendecomposition eig = settings.progress(progress).compute(a, arena);
                return new EigResult(eig.u(), eig.eigenvalues(), eig.relativeError(), EigCommand::describeBounds, null);
            } catch (NotPositiveDefiniteException e) {
                String cause = String.valueOf(e.getMessage()).split(";", 2)[0];
                throw new IllegalArgumentException(cause + "; use --indefinite, without --method or --power-steps", e);
            }
        };
    }

    private static void refuse(boolean isBad, String message) {
        if (isBad) {
            throw new IllegalArgumentException(message);
        }
    }

    private static void describeAccuracy(Eigenpairs pairs, Report report) {
        boolean[] atFloor = pairs.atRoundingFloor();
        report.add("residuals", pairs.residualNorms())
                .addLine("residuals", Report.abridged(pairs.residualNorms(), 2))
                .add("atRoundingFloor", atFloor);
        int[] flagged =
                IntStream.range(0, atFloor.length).filter(j -> atFloor[j]).toArray();
        if (flagged.length > 0) {
            report.addLine(
                    "warning",
                    "at the rounding floor: " + flagged.length + " of the values, from number " + (flagged[0] + 1)
                            + ". Each may be off by its residual or more, even if that leaves no correct digit.");
        }
        report.add("method", "method", EnumNames.of(Method.LANCZOS));
    }

    private static void describeBounds(Report report) {
        report.add(
                        "warning",
                        "warning",
                        "the values are lower bounds that may be far off, and assume a positive semidefinite matrix;"
                                + " the default method converges")
                .add("method", "method", EnumNames.of(Method.NYSTROM));
    }

    /** The pairs of either method, with what that method can say of their accuracy. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record EigResult(
            Matrix u,
            double[] values,
            double relativeError,
            Consumer<Report> accuracy,
            @Nullable String failure) implements Result {
        @Override
        public void describe(Report report) {
            report.add("rank", "rank", values.length).addValues("eigenvalues", "eigenvalues", values, u.type());
            accuracy.accept(report);
            report.addError(relativeError, /* estimated= */ true);
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            files.write("u.npy", path -> Npy.write(path, u));
            files.writeValues("lambda.npy", values, u.type(), arena);
            files.plot(new DecayPlot(
                    "Eigenvalues of " + inputName,
                    "magnitude",
                    DecayPlot.Axis.INDEX,
                    Arrays.stream(values).map(Math::abs).toArray()));
        }
    }
}
