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
import org.randnla.cli.input.Samples;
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
    private final ExtentOptions extent = new ExtentOptions();

    @Option(
            names = "--max-rank",
            paramLabel = "K",
            description = "With --tol, give up if a block needs more (default: n/4, within 64 to 512).")
    private @Nullable Integer maxRank;

    @Option(names = "--rhs", paramLabel = "B", description = "Factor the result, and solve for these columns.")
    private @Nullable Path sidesFile;

    @Option(names = "--skip-rows-b", paramLabel = "N", description = "As --skip-rows, for B.")
    private @Nullable Integer skipSideRows;

    @Option(
            names = "--points",
            paramLabel = "FILE",
            description = "A point for each row of A, to cluster by (default: neighbours are in neighbouring rows).")
    private @Nullable Path pointsFile;

    @Option(names = "--skip-rows-points", paramLabel = "N", description = "As --skip-rows, for the points.")
    private @Nullable Integer skipPointRows;

    @Option(
            names = "--leaf-size",
            paramLabel = "M",
            description = "The largest dense block (default: ${DEFAULT-VALUE}).")
    private int leafSize = 64;

    private @Nullable RightHandSides sides;
    private @Nullable Input points;

    @Override
    List<String> fileNames() {
        return sidesFile == null ? List.of() : List.of("x.npy");
    }

    @Override
    Input sample(Arena arena) {
        return Samples.integralEquation(arena);
    }

    @Override
    List<Path> furtherFiles(boolean sample) {
        return Stream.concat(Stream.ofNullable(sidesFile), Stream.ofNullable(pointsFile))
                .toList();
    }

    @Override
    List<Input> withFurtherInputs(Input a, Arena arena) throws IOException {
        List<Input> inputs = new ArrayList<>(List.of(a));
        if (sidesFile != null) {
            RightHandSides read = RightHandSides.fitting(a, Input.read(sidesFile, skipSideRows, arena), arena);
            inputs = new ArrayList<>(List.of(read.a(), read.b()));
            sides = read;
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
        Compression free =
                extent.choose(Compression::rank, Compression::tolerance).seed(seed);
        Compression limited = maxRank == null ? free : free.maxRank(maxRank);
        return (a, progress, arena) -> {
            ClusterTree tree = points == null
                    ? ClusterTree.ofRange(a.rows(), leafSize)
                    : ClusterTree.ofPoints(Operators.entriesOf(points.matrix(), arena), leafSize);
            Compression settings = limited.tree(tree).progress(progress);
            return attempt(
                    HierarchicalMatrix.class,
                    () -> format == Format.HBS ? settings.hbs(a, arena) : settings.hodlr(a, arena),
                    (h, shortfall) -> solve(a, h, shortfall, arena));
        };
    }

    private Result solve(StoredMatrix a, HierarchicalMatrix h, @Nullable String shortfall, Arena arena) {
        RightHandSides given = sides;
        if (given == null) {
            return new Compressed(format, h, null, shortfall);
        }
        Matrix b = given.dense(arena);
        try {
            return attempt(HierarchicalFactorization.class, () -> h.factor(arena), (factors, singular) -> {
                Matrix x = factors.solve(b, arena);
                Matrix residual = a.times(x, arena);
                Blas.add(-1, b, 1, residual);
                double share = b.frobeniusNorm() == 0 ? 0 : residual.frobeniusNorm() / b.frobeniusNorm();
                return new Compressed(
                        format, h, new Solved(given, factors, x, share), shortfall != null ? shortfall : singular);
            });
        } catch (NumericalException e) {
            return new Compressed(format, h, null, shortfall != null ? shortfall : e.getMessage());
        }
    }

    /** A solution, with its relative residual against A itself. */
    private record Solved(RightHandSides sides, HierarchicalFactorization factors, Matrix x, double residual) {}

    private record Compressed(
            Format format,
            HierarchicalMatrix h,
            @Nullable Solved solved,
            @Nullable String shortfall) implements Result {
        @Override
        public void describe(Report report) {
            double share = 100.0 * h.storedEntries() / h.rows() / h.rows();
            report.add("format", "format", Names.of(format))
                    .add("levels", "levels", h.tree().levels())
                    .add("maxRank", "largest rank", h.maxRank())
                    .add("storedEntries", h.storedEntries())
                    .say("stored entries", h.storedEntries() + " (" + Report.number(share, 3) + "% of dense)")
                    .addError(h.relativeError());
            if (solved != null) {
                report.add("relativeResidual", solved.residual())
                        .say("residual", Report.number(solved.residual(), 3) + " (relative, against the input)")
                        .add("logDeterminant", solved.factors().logDeterminant())
                        .say("log |det|", Report.number(solved.factors().logDeterminant(), 9));
            }
        }

        @Override
        public void write(OutputFiles files, String subject, Arena arena) throws IOException {
            if (solved != null) {
                solved.sides().write(files, "x.npy", solved.x());
            }
            files.plot(new BlockPlot(format + " ranks of " + subject, h));
        }
    }
}
