package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.StoredMatrix;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.cli.output.BlockPlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.hierarchical.ClusterTree;
import org.randnla.hierarchical.Compression;
import org.randnla.hierarchical.HierarchicalFactorization;
import org.randnla.hierarchical.HierarchicalMatrix;
import org.randnla.internal.Checks;
import org.randnla.support.operator.Operators;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code randnla compress}. */
@Command(
        name = "compress",
        description = {
            "Compress a square matrix whose off-diagonal blocks have low rank, and solve with it.",
            "With --rhs, --out gets x.npy. --plot draws the ranks of the blocks."
        },
        sortOptions = false)
final class CompressCommand extends MatrixCommand {
    enum Format {
        HODLR,
        HBS
    }

    @Option(names = "--format", paramLabel = "hodlr|hbs", description = "The format (default: hbs).")
    private Format format = Format.HBS;

    @Mixin
    private final RankTargetOptions target = new RankTargetOptions();

    @Option(
            names = "--max-rank",
            paramLabel = "K",
            description = "With --tol, give up if a block needs a higher rank (default: n/4, within 64 to 512).")
    private @Nullable Integer maxRank;

    @Option(names = "--rhs", paramLabel = "B", description = "Factor the result, and solve for these right-hand sides.")
    private @Nullable Path rhsFile;

    @Option(names = "--skip-rows-b", paramLabel = "N", description = "As --skip-rows, for B.")
    private @Nullable Integer skipRhsRows;

    @Option(
            names = "--points",
            paramLabel = "FILE",
            description = "A point for each row of A, to cluster by (default: contiguous ranges of rows).")
    private @Nullable Path pointsFile;

    @Option(names = "--skip-rows-points", paramLabel = "N", description = "As --skip-rows, for the points.")
    private @Nullable Integer skipPointRows;

    @Option(
            names = "--leaf-size",
            paramLabel = "M",
            description = "The largest order of a dense diagonal block (default: ${DEFAULT-VALUE}).")
    private int leafSize = 64;

    private @Nullable SystemInputs system;
    private @Nullable Input points;

    @Override
    List<String> fileNames() {
        return rhsFile == null ? List.of() : List.of("x.npy");
    }

    @Override
    Input sample(Arena arena) {
        return SampleProblems.integralEquation(arena);
    }

    @Override
    List<Path> otherFiles(boolean sample) {
        return Stream.concat(Stream.ofNullable(rhsFile), Stream.ofNullable(pointsFile))
                .toList();
    }

    @Override
    List<Input> withOtherInputs(Input a, Arena arena) throws IOException {
        List<Input> inputs = new ArrayList<>(List.of(a));
        if (rhsFile != null) {
            SystemInputs read = SystemInputs.of(a, Input.read(rhsFile, skipRhsRows, arena), arena);
            inputs = new ArrayList<>(List.of(read.a(), read.b()));
            system = read;
        }
        if (pointsFile != null) {
            Input read =
                    Input.read(pointsFile, skipPointRows, arena).withRowsOf(a).realAndFinite();
            inputs.add(read);
            points = read;
        }
        return inputs;
    }

    @Override
    Computation prepare(long seed) {
        Checks.atLeast("--leaf-size", leafSize, 2);
        Compression unlimited =
                target.choose(Compression::rank, Compression::tolerance).seed(seed);
        Compression limited = maxRank == null ? unlimited : unlimited.maxRank(maxRank);
        return (a, progress, arena) -> {
            ClusterTree tree = points == null
                    ? ClusterTree.ofRange(a.rows(), leafSize)
                    : ClusterTree.ofPoints(Operators.entriesOf(points.matrix(), arena), leafSize);
            Compression settings = limited.tree(tree).progress(progress);
            return attempt(
                    HierarchicalMatrix.class,
                    () -> format == Format.HBS ? settings.hbs(a, arena) : settings.hodlr(a, arena),
                    (h, failure) -> solve(a, h, failure, arena));
        };
    }

    private Result solve(StoredMatrix a, HierarchicalMatrix h, @Nullable String failure, Arena arena) {
        SystemInputs given = system;
        if (given == null) {
            return new CompressResult(format, h, null, failure);
        }
        Matrix b = given.denseB(arena);
        try {
            return attempt(HierarchicalFactorization.class, () -> h.factor(arena), (factors, singular) -> {
                Matrix x = factors.solve(b, arena);
                Matrix residual = a.times(x, arena);
                Blas.add(-1, b, 1, residual);
                double relativeResidual = b.frobeniusNorm() == 0 ? 0 : residual.frobeniusNorm() / b.frobeniusNorm();
                return new CompressResult(
                        format,
                        h,
                        new DirectSolution(given, factors, x, relativeResidual),
                        failure != null ? failure : singular);
            });
        } catch (NumericalException e) {
            return new CompressResult(format, h, null, failure != null ? failure : e.getMessage());
        }
    }

    /** A solution, with its relative residual against A itself. */
    private record DirectSolution(
            SystemInputs system, HierarchicalFactorization factors, Matrix x, double relativeResidual) {}

    private record CompressResult(
            Format format,
            HierarchicalMatrix h,
            @Nullable DirectSolution solution,
            @Nullable String failure) implements Result {
        @Override
        public void describe(Report report) {
            double percentage = 100.0 * h.storedEntries() / h.rows() / h.rows();
            report.add("format", "format", EnumNames.of(format))
                    .add("levels", "levels", h.tree().levels())
                    .add("maxRank", "largest rank", h.maxRank())
                    .add("storedEntries", h.storedEntries())
                    .addLine("stored entries", h.storedEntries() + " (" + Report.number(percentage, 3) + "% of dense)")
                    .addError(h.relativeError());
            if (solution != null) {
                report.add("relativeResidual", solution.relativeResidual())
                        .addLine(
                                "residual",
                                Report.number(solution.relativeResidual(), 3) + " (relative, against the input)")
                        .add("logDeterminant", solution.factors().logDeterminant())
                        .addLine("log |det|", Report.number(solution.factors().logDeterminant(), 9));
            }
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            if (solution != null) {
                solution.system().write(files, "x.npy", solution.x());
            }
            files.plot(new BlockPlot(format + " ranks of " + inputName, h));
        }
    }
}
