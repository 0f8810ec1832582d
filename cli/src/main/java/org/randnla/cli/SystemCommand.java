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
import org.randnla.cli.input.Samples;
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
    private @Nullable Path sidesFile;

    @Option(names = "--skip-rows-b", paramLabel = "N", description = "As --skip-rows, for B.")
    private @Nullable Integer skipRows;

    private @Nullable RightHandSides sides;

    /** A solver with its settings, which have been checked. */
    @FunctionalInterface
    interface Solver {
        Answer solve(StoredMatrix a, Matrix b, ProgressListener progress, Arena arena);
    }

    /** A solution, with what else the command says of it. */
    record Answer(
            Solution solution,
            String quantity,
            Consumer<Report> details,
            @Nullable String shortfall) {}

    /** Refuses bad settings, before anything is read. */
    abstract Solver solver(long seed);

    @Override
    final List<String> fileNames() {
        return List.of("x.npy");
    }

    @Override
    final List<Path> furtherFiles(boolean sample) {
        if (sidesFile == null && !sample) {
            throw new IllegalArgumentException("give a file of right-hand sides B after the matrix");
        }
        return sidesFile == null ? List.of() : List.of(sidesFile);
    }

    @Override
    final List<Input> withFurtherInputs(Input a, Arena arena) throws IOException {
        Input b = sidesFile == null ? Samples.sides(a.matrix(), arena) : Input.read(sidesFile, skipRows, arena);
        RightHandSides read = RightHandSides.fitting(a, b, arena);
        sides = read;
        return List.of(read.a(), read.b());
    }

    @Override
    final Computation prepare(long seed) {
        Solver solver = solver(seed);
        return (a, progress, arena) -> {
            RightHandSides b = Objects.requireNonNull(sides);
            return new SystemResult(solver.solve(a, b.dense(arena), progress, arena), b);
        };
    }

    private record SystemResult(Answer answer, RightHandSides sides) implements Result {
        @Override
        public void describe(Report report) {
            Solution solution = answer.solution();
            answer.details().accept(report);
            report.add("iterations", "iterations", solution.iterations())
                    .add("residualNorm", solution.residualNorm())
                    .add("relativeResidual", solution.relativeResidual())
                    .say(
                            "residual",
                            Report.number(solution.residualNorm(), 9) + " (relative "
                                    + Report.number(solution.relativeResidual(), 3) + ")");
            if (solution.x().columns() == 1 && !solution.x().type().isComplex()) {
                report.say("x", Report.abridged(solution.x().toArray(Order.COLUMN_MAJOR), 6));
            }
        }

        @Override
        public void write(OutputFiles files, String subject, Arena arena) throws IOException {
            sides.write(files, "x.npy", answer.solution().x());
            files.plot(new DecayPlot(
                    "Convergence for " + subject,
                    answer.quantity(),
                    DecayPlot.Axis.ITERATION,
                    answer.solution().history()));
        }

        @Override
        public @Nullable String shortfall() {
            return answer.shortfall();
        }
    }
}
