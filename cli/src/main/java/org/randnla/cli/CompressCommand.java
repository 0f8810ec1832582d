package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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
                    (h, failure) -> solve(a, h, failure, seed, arena));
        };
    }

    private Result solve(StoredMatrix a, HierarchicalMatrix h, @Nullable String failure, long seed, Arena arena) {
        SystemInputs given = system;
        if (given == null) {
            return new CompressResult(format, h, null, null, failure);
        }
        Matrix b = given.denseB(arena);
        try {
            return attempt(HierarchicalFactorization.class, () -> h.factor(arena), (factors, singular) -> {
                DirectSolution solution = DirectSolution.of(a, b, factors, seed, arena);
                return new CompressResult(
                        format,
                        h,
                        given,
                        solution,
                        failure != null ? failure : singular != null ? singular : solution.failure());
            });
        } catch (NumericalException e) {
            return new CompressResult(format, h, null, null, failure != null ? failure : e.getMessage());
        }
    }

    private record CompressResult(
            Format format,
            HierarchicalMatrix h,
            @Nullable SystemInputs system,
            @Nullable DirectSolution solution,
            @Nullable String failure)
            implements Result {
        @Override
        public void describe(Report report) {
            double percentage = 100.0 * h.storedEntries() / h.rows() / h.rows();
            report.add("format", "format", EnumNames.of(format))
                    .add("levels", "levels", h.tree().levels())
                    .add("maxRank", "largest rank", h.maxRank())
                    .add("storedEntries", h.storedEntries())
                    .addLine("stored entries", h.storedEntries() + " (" + Report.number(percentage, 3) + "% of dense)")
                    .addError(h.relativeError());
            if (h.relativeError() > DirectSolution.MAX_ERROR) {
                report.addLine("warning", "the result has no correct digit; give a higher --rank or a smaller --tol");
            }
            if (solution != null) {
                solution.describe(report);
            }
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            if (system != null && solution != null) {
                system.write(files, "x.npy", solution.x());
            }
            files.plot(new BlockPlot(format + " ranks of " + inputName, h));
        }
    }
}
