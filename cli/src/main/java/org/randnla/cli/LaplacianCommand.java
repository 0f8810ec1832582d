package org.randnla.cli;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.StoredMatrix;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.graph.Graph;
import org.randnla.graph.LaplacianSolver;
import org.randnla.graph.SparseCholesky;
import org.randnla.internal.Checks;
import org.randnla.solve.Solution;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code randnla laplacian}. */
@Command(
        name = "laplacian",
        description = {
            "Solve LX = B, where A is a graph's adjacency matrix, its Laplacian L, or any symmetric diagonally dominant matrix.",
            "--out gets x.npy, which for a graph has mean zero on each component."
        },
        sortOptions = false)
final class LaplacianCommand extends SystemCommand {
    /** What a matrix may stand for. */
    enum MatrixKind {
        ADJACENCY,
        LAPLACIAN,
        SDD
    }

    @Option(
            names = "--tol",
            paramLabel = "T",
            description = "The relative residual to reach (default: 1e-8, or 1e-4 in single).")
    private @Nullable Double tolerance;

    @Option(
            names = "--as",
            paramLabel = "KIND",
            description = "adjacency, laplacian or sdd (default: by the signs and the diagonal).")
    private @Nullable MatrixKind kind;

    @Option(
            names = "--project",
            description = "Subtract each component's mean from B, instead of refusing an inconsistent system.")
    private boolean project;

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description = "How cliques are sampled: tree (the default) or pairs.")
    private SparseCholesky.Method method = SparseCholesky.Method.TREE;

    @Option(names = "--ordering", paramLabel = "NAME", description = "minimum-degree (the default) or random.")
    private SparseCholesky.Ordering ordering = SparseCholesky.Ordering.MINIMUM_DEGREE;

    @Option(
            names = "--copies",
            paramLabel = "N",
            description = "Split each edge into N multiedges, for a more accurate factor.")
    private @Nullable Integer copies;

    @Option(names = "--max-iterations", paramLabel = "N", description = "Give up after N iterations (default: 1000).")
    private int maxIterations = 1000;

    @Override
    Input sample(Arena arena) {
        return SampleProblems.grid(arena);
    }

    @Override
    Solver solver(long seed) {
        SparseCholesky plain =
                SparseCholesky.defaults().method(method).ordering(ordering).seed(seed);
        SparseCholesky settings = copies == null ? plain : plain.copies(copies);
        Checks.atLeast("--max-iterations", maxIterations, 1);
        if (tolerance != null) {
            Checks.fraction("--tol", tolerance);
        }
        return (a, b, progress, arena) -> {
            MatrixKind assumed = kind != null ? kind : guess(a);
            LaplacianSolver factored = factor(
                            settings.progress(fraction -> progress.advanced(fraction / 2)), a, assumed, arena)
                    .maxIterations(maxIterations)
                    .progress(fraction -> progress.advanced((1 + fraction) / 2));
            LaplacianSolver withTolerance = tolerance == null ? factored : factored.tolerance(tolerance);
            LaplacianSolver solver = project ? withTolerance.projecting() : withTolerance;
            MatrixKind reported = kind == null
                            && assumed == MatrixKind.SDD
                            && solver.nullity() == solver.components()
                            && !EntryStatistics.of(a).hasPositiveOffDiagonal
                    ? MatrixKind.LAPLACIAN
                    : assumed;
            return attempt(
                    Solution.class,
                    () -> solver.solve(b, arena),
                    (solution, failure) -> new SolverOutput(
                            solution, "relative residual", report -> describe(solver, reported, report), failure));
        };
    }

    private static LaplacianSolver factor(SparseCholesky settings, StoredMatrix a, MatrixKind kind, Arena arena) {
        try {
            return switch (kind) {
                case ADJACENCY -> settings.factor(Graph.ofAdjacency(a, arena), arena);
                case LAPLACIAN -> settings.factor(Graph.ofLaplacian(a, arena), arena);
                case SDD -> settings.factor(a, arena);
            };
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("taken for " + phrase(kind) + ", " + e.getMessage(), e);
        }
    }

    /**
     * A matrix that is not diagonally dominant is taken for an adjacency matrix. If it has negative entries off the diagonal,
     * it must be far from dominant, so that a slightly wrong Laplacian is reported as one. A positive diagonal matrix is
     * dominant.
     */
    private static MatrixKind guess(StoredMatrix a) {
        EntryStatistics statistics = EntryStatistics.of(a);
        boolean adjacency = statistics.hasNegativeOffDiagonal
                ? statistics.diagonalSum < statistics.offDiagonalSum / 2
                : !statistics.isDiagonallyDominant() || statistics.diagonalSum == 0;
        return adjacency ? MatrixKind.ADJACENCY : MatrixKind.SDD;
    }

    private static String phrase(MatrixKind kind) {
        return switch (kind) {
            case ADJACENCY -> "an adjacency matrix";
            case LAPLACIAN -> "a Laplacian";
            case SDD -> "a symmetric diagonally dominant matrix";
        };
    }

    private static void describe(LaplacianSolver solver, MatrixKind kind, Report report) {
        report.add("input", EnumNames.of(kind))
                .addLine("taken for", phrase(kind))
                .add("components", "components", solver.components())
                .add("storedEntries", "factor entries", solver.storedEntries());
    }
}
