package org.randnla.cli;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.StoredMatrix;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.Samples;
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
    enum Reading {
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
    private @Nullable Reading reading;

    @Option(
            names = "--project",
            description = "Take each component's mean out of B, in place of refusing a B with no solution.")
    private boolean project;

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description = "How cliques are sampled: tree (the default) or pairs.")
    private SparseCholesky.Method method = SparseCholesky.Method.TREE;

    @Option(names = "--ordering", paramLabel = "NAME", description = "minimum-degree (the default) or random.")
    private SparseCholesky.Ordering ordering = SparseCholesky.Ordering.MINIMUM_DEGREE;

    @Option(names = "--copies", paramLabel = "N", description = "Split each edge into so many, for a closer factor.")
    private @Nullable Integer copies;

    @Option(names = "--max-iterations", paramLabel = "N", description = "Give up after so many (default: 1000).")
    private int maxIterations = 1000;

    @Override
    Input sample(Arena arena) {
        return Samples.grid(arena);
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
            Reading asked = reading != null ? reading : guess(a);
            LaplacianSolver factored = factor(settings.progress(share -> progress.advanced(share / 2)), a, asked, arena)
                    .maxIterations(maxIterations)
                    .progress(share -> progress.advanced((1 + share) / 2));
            LaplacianSolver strict = tolerance == null ? factored : factored.tolerance(tolerance);
            LaplacianSolver solver = project ? strict.projecting() : strict;
            Reading taken = reading == null
                            && asked == Reading.SDD
                            && solver.nullity() == solver.components()
                            && !EntryStatistics.of(a).positive
                    ? Reading.LAPLACIAN
                    : asked;
            return attempt(
                    Solution.class,
                    () -> solver.solve(b, arena),
                    (solution, shortfall) -> new Answer(
                            solution, "relative residual", report -> describe(solver, taken, report), shortfall));
        };
    }

    private static LaplacianSolver factor(SparseCholesky settings, StoredMatrix a, Reading reading, Arena arena) {
        try {
            return switch (reading) {
                case ADJACENCY -> settings.factor(Graph.ofAdjacency(a, arena), arena);
                case LAPLACIAN -> settings.factor(Graph.ofLaplacian(a, arena), arena);
                case SDD -> settings.factor(a, arena);
            };
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("taken for " + phrase(reading) + ", " + e.getMessage(), e);
        }
    }

    /**
     * A matrix is one of weights if its diagonal is too light for a dominant matrix. With negative entries it must be
     * far too light, so that a fault is named in the terms that were meant. A diagonal matrix is dominant.
     */
    private static Reading guess(StoredMatrix a) {
        EntryStatistics survey = EntryStatistics.of(a);
        boolean weights = survey.negative
                ? survey.diagonal < survey.offDiagonal / 2
                : !survey.isDominant() || survey.diagonal == 0;
        return weights ? Reading.ADJACENCY : Reading.SDD;
    }

    private static String phrase(Reading reading) {
        return switch (reading) {
            case ADJACENCY -> "an adjacency matrix";
            case LAPLACIAN -> "a Laplacian";
            case SDD -> "a symmetric diagonally dominant matrix";
        };
    }

    private static void describe(LaplacianSolver solver, Reading reading, Report report) {
        report.add("input", Names.of(reading))
                .say("taken for", phrase(reading))
                .add("components", "components", solver.components())
                .add("storedEntries", "factor entries", solver.storedEntries());
    }
}
