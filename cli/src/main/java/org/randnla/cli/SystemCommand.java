package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.cli.output.DecayPlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.solve.Solution;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands that solve AX = B share: reading B, and reporting X. */
abstract class SystemCommand extends MatrixCommand {
    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "B",
            description = "The right-hand sides, as columns, in any of these formats.")
    private @Nullable Path rhsFile;

    @Option(names = "--skip-rows-b", paramLabel = "N", description = "As --skip-rows, for B.")
    private @Nullable Integer skipRows;

    private @Nullable SystemInputs system;

    /** A solver with its settings, which have been checked. */
    @FunctionalInterface
    interface Solver {
        SolverOutput solve(StoredMatrix a, Matrix b, ProgressListener progress, Arena arena);
    }

    /** A solution, with the name of the quantity in its history, and the command's further lines of the report. */
    record SolverOutput(
            Solution solution,
            String quantity,
            Consumer<Report> details,
            @Nullable String failure) {}

    /** Refuses bad settings, before anything is read. */
    abstract Solver solver(long seed);

    @Override
    final List<String> fileNames() {
        return List.of("x.npy");
    }

    @Override
    final List<Path> otherFiles(boolean sample) {
        if (rhsFile == null && !sample) {
            throw new IllegalArgumentException("give a file of right-hand sides B after the matrix");
        }
        return rhsFile == null ? List.of() : List.of(rhsFile);
    }

    @Override
    final List<Input> withOtherInputs(Input a, Arena arena) throws IOException {
        Input b = rhsFile == null
                ? SampleProblems.rightHandSide(a.matrix(), arena)
                : Input.read(rhsFile, skipRows, arena);
        SystemInputs read = SystemInputs.of(a, b, arena);
        system = read;
        return List.of(read.a(), read.b());
    }

    @Override
    final Computation prepare(long seed) {
        Solver solver = solver(seed);
        return (a, progress, arena) -> {
            SystemInputs b = Objects.requireNonNull(system);
            return new SystemResult(solver.solve(a, b.denseB(arena), progress, arena), b);
        };
    }

    private record SystemResult(SolverOutput output, SystemInputs system) implements Result {
        @Override
        public void describe(Report report) {
            Solution solution = output.solution();
            output.details().accept(report);
            report.add("iterations", "iterations", solution.iterations())
                    .add("residualNorm", solution.residualNorm())
                    .add("relativeResidual", solution.relativeResidual())
                    .addLine(
                            "residual",
                            Report.number(solution.residualNorm(), 9) + " (relative "
                                    + Report.number(solution.relativeResidual(), 3) + ")");
            if (solution.x().columns() == 1 && !solution.x().type().isComplex()) {
                report.addLine("x", Report.abridged(solution.x().toArray(Order.COLUMN_MAJOR), 6));
            }
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            system.write(files, "x.npy", output.solution().x());
            files.plot(new DecayPlot(
                    "Convergence for " + inputName,
                    output.quantity(),
                    DecayPlot.Axis.ITERATION,
                    output.solution().history()));
        }

        @Override
        public @Nullable String failure() {
            return output.failure();
        }
    }
}
