package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.randnla.cli.output.DecayPlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.factor.PivotedQr;
import org.randnla.io.Npy;
import org.randnla.lowrank.ColumnId;
import org.randnla.lowrank.RandomizedId;
import org.randnla.support.error.ErrorEstimate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code randnla id}. */
@Command(
        name = "id",
        description = {
            "Find columns that span the others: an interpolative decomposition.",
            "--out gets indices.npy, counted from 0, and z.npy, with A close to A[:, indices] Z."
        },
        sortOptions = false)
final class IdCommand extends MatrixCommand {
    private static final int SHOWN_INDICES = 12;

    @Mixin
    private final RankTargetOptions target = new RankTargetOptions();

    @Option(names = "--max-rank", paramLabel = "K", description = "With --tol, give up if it needs a higher rank.")
    private @Nullable Integer maxRank;

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description = "sketch (the default), pivoted-qr, uniform-sampling or leverage-sampling.")
    private RandomizedId.Method method = RandomizedId.Method.SKETCH;

    @Override
    List<String> fileNames() {
        return List.of("indices.npy", "z.npy");
    }

    @Override
    Computation prepare(long seed) {
        RandomizedId unlimited = target.choose(RandomizedId::rank, RandomizedId::tolerance)
                .method(method)
                .seed(seed);
        RandomizedId settings = maxRank == null ? unlimited : unlimited.maxRank(maxRank);
        return (a, progress, arena) ->
                attempt(ColumnId.class, () -> settings.progress(progress).columns(a, arena), IdResult::new);
    }

    private record IdResult(ColumnId id, @Nullable String failure) implements Result {
        @Override
        public void describe(Report report) {
            String shown = Arrays.stream(id.indices())
                    .limit(SHOWN_INDICES)
                    .mapToObj(Integer::toString)
                    .collect(Collectors.joining(" "));
            double error = id.relativeError();
            report.add("rank", "rank", id.rank())
                    .add("indices", id.indices())
                    .addLine("columns, from 0", shown + (id.rank() > SHOWN_INDICES ? " ..." : ""))
                    .addError(
                            error,
                            error > 0
                                    && !ErrorEstimate.followsFromNorm(
                                            error, id.type().epsilon()));
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            files.write("indices.npy", path -> Npy.writeVector(path, id.indices()));
            files.write("z.npy", path -> Npy.write(path, id.z()));
            if (files.wantsPlot()) {
                files.plot(new DecayPlot(
                        "Chosen columns of " + inputName,
                        "distance from those before",
                        DecayPlot.Axis.INDEX,
                        PivotedQr.complete().compute(id.c(), arena).diagonal()));
            }
        }
    }
}
