package org.randnla.cli;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.solve.LinearSystem;
import org.randnla.solve.SystemSolution;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code randnla solve}. */
@Command(
        name = "solve",
        description = {"Solve the square system AX = B by a method that suits it.", "--out gets x.npy."},
        sortOptions = false)
final class SolveCommand extends SystemCommand {
    /** The summary warns if rounding may leave a relative error above this. */
    private static final double NOTABLE_ERROR = 0.01;

    @Option(
            names = "--tol",
            paramLabel = "T",
            description =
                    "The relative residual to reach; an iteration must also reach it with the rows scaled alike (default: the level of rounding for LU, and 1e-8, or 1e-4 in single, for iterations).")
    private @Nullable Double tolerance;

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description = "automatic (the default), pivoted-lu, pivot-free-lu, cg, nystrom-cg, normal-cg or kaczmarz.")
    private LinearSystem.Method method = LinearSystem.Method.AUTOMATIC;

    @Option(
            names = "--max-iterations",
            paramLabel = "N",
            description = "Give up an iterative method after N iterations.")
    private @Nullable Integer maxIterations;

    @Override
    Input sample(Arena arena) {
        return SampleProblems.positiveDefinite(arena);
    }

    @Override
    Solver solver(long seed) {
        LinearSystem chosen = LinearSystem.defaults().method(method).seed(seed);
        chosen = tolerance == null ? chosen : chosen.tolerance(tolerance);
        LinearSystem settings = maxIterations == null ? chosen : chosen.maxIterations(maxIterations);
        return (a, b, progress, arena) -> {
            if (a.rows() != a.columns()) {
                throw new IllegalArgumentException(
                        "the matrix is " + a.rows() + "x" + a.columns() + ", not square; use lstsq");
            }
            return attempt(
                    SystemSolution.class, () -> settings.progress(progress).solve(a, b, arena), SolveCommand::output);
        };
    }

    private static SolverOutput output(SystemSolution solution, @Nullable String failure) {
        return new SolverOutput(
                solution,
                "relative residual",
                report -> {
                    report.add("method", "method", EnumNames.of(solution.method()));
                    solution.fallback().ifPresent(reason -> report.add("fallback", "fallback", reason));
                    report.add("backwardError", solution.backwardError())
                            .addLine("backward error", Report.number(solution.backwardError(), 2));
                    solution.conditionEstimate()
                            .ifPresent(condition ->
                                    addCondition(report, condition, solution.x().type()));
                },
                failure == null ? null : withOptions(failure));
    }

    private static void addCondition(Report report, double condition, ElementType type) {
        double error = condition * type.epsilon();
        report.add("conditionEstimate", condition).add("illConditioned", error > NOTABLE_ERROR);
        if (error > NOTABLE_ERROR) {
            report.addLine(
                    "warning",
                    "at a condition number of about " + Report.number(condition, 2) + ", rounding may put x off by "
                            + Math.round(100 * error) + "% or more"
                            + (type.isSingle() ? "; try --precision double" : ""));
        }
    }

    /** The library's advice, with the options that follow it. */
    private static String withOptions(String failure) {
        return failure.replace("allow more iterations", "raise --max-iterations")
                .replace("use double precision", "use --precision double")
                .replace("a larger tolerance", "a larger --tol")
                .replace("pivoted LU", "--method pivoted-lu")
                .replace("least squares", "lstsq");
    }
}
