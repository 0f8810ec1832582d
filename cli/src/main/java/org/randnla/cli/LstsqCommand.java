package org.randnla.cli;

import org.jspecify.annotations.Nullable;
import org.randnla.fft.Srtt;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.solve.LeastSquares;
import org.randnla.solve.LeastSquaresSolution;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code randnla lstsq}. */
@Command(
        name = "lstsq",
        description = {"Find the X of least norm that minimizes |AX - B|.", "--out gets x.npy."},
        sortOptions = false)
final class LstsqCommand extends SystemCommand {
    @Option(names = "--ridge", paramLabel = "L", description = "Minimize |AX - B|^2 + L |X|^2 instead.")
    private double ridge;

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description =
                    "automatic (the default), cholesky, sketch-and-precondition, iterative-sketching, sketch-and-solve or lapack.")
    private LeastSquares.Method method = LeastSquares.Method.AUTOMATIC;

    @Option(names = "--embedding", paramLabel = "NAME", description = "sparse-sign (the default), srtt or gaussian.")
    private EmbeddingName embedding = EmbeddingName.SPARSE_SIGN;

    @Option(
            names = "--tol",
            paramLabel = "T",
            description = "Stop at this backward error (default: the level of rounding).")
    private @Nullable Double tolerance;

    @Option(names = "--max-iterations", paramLabel = "N", description = "Give up after N iterations (default: 1000).")
    private @Nullable Integer maxIterations;

    enum EmbeddingName {
        SPARSE_SIGN,
        SRTT,
        GAUSSIAN;

        EmbeddingKind kind() {
            return switch (this) {
                case SPARSE_SIGN -> EmbeddingKind.sparseSign();
                case SRTT -> Srtt.kind();
                case GAUSSIAN -> EmbeddingKind.gaussian();
            };
        }
    }

    @Override
    Solver solver(long seed) {
        LeastSquares chosen = LeastSquares.defaults()
                .method(method)
                .ridge(ridge)
                .embedding(embedding.kind())
                .seed(seed);
        chosen = tolerance == null ? chosen : chosen.tolerance(tolerance);
        LeastSquares settings = maxIterations == null ? chosen : chosen.maxIterations(maxIterations);
        return (a, b, progress, arena) -> attempt(
                LeastSquaresSolution.class, () -> settings.progress(progress).solve(a, b, arena), LstsqCommand::output);
    }

    private static SolverOutput output(LeastSquaresSolution solution, @Nullable String failure) {
        return new SolverOutput(
                solution, "estimated error of the residual", report -> describe(solution, report), failure);
    }

    private static void describe(LeastSquaresSolution solution, Report report) {
        report.add("method", "method", EnumNames.of(solution.method()))
                .add("rank", "rank", solution.rank())
                .add("backwardError", solution.backwardError())
                .addLine("backward error", Report.number(solution.backwardError(), 2));
        if (solution.method() == LeastSquares.Method.SKETCH_AND_SOLVE) {
            report.add(
                    "warning",
                    "warning",
                    "x is approximate and may be far from the least-squares solution; drop --method to get that");
        }
    }
}
