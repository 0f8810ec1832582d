package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.internal.Checks;
import org.randnla.lowrank.Pca;
import org.randnla.lowrank.RandomizedPca;
import org.randnla.lowrank.RandomizedSvd;
import org.randnla.lowrank.SingleViewSvd;
import org.randnla.lowrank.Svd;
import org.randnla.lowrank.ToleranceSvd;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code randnla svd}. */
@Command(
        name = "svd",
        description = {
            "Find the leading singular values and vectors.",
            "--out gets u.npy, s.npy and v.npy, with A close to U diag(s) V*."
        },
        sortOptions = false)
final class SvdCommand extends MatrixCommand {
    private static final int DEFAULT_MEGABYTES = 256;

    @Mixin
    private final RankTargetOptions target = new RankTargetOptions();

    @Option(
            names = "--center",
            description = "Subtract each column's mean first, as PCA does; --out also gets mean.npy.")
    private boolean centre;

    @Option(
            names = "--scale",
            description = "With --center, also divide by the standard deviations, which go to scale.npy.")
    private boolean scale;

    @Option(names = "--single-pass", description = "Read A once and never hold it, at some cost in accuracy.")
    private boolean singlePass;

    @Option(
            names = "--memory",
            paramLabel = "MB",
            description = "The size of a single pass's sketch (default: from --rank, or 256 with --tol).")
    private @Nullable Integer megabytes;

    @Option(names = "--max-rank", paramLabel = "K", description = "With --tol, give up if it needs a higher rank.")
    private @Nullable Integer maxRank;

    @Option(
            names = "--accuracy",
            paramLabel = "E",
            description =
                    "With --rank, iterate until the error is within this fraction of the optimal one (default: 2e-4).")
    private @Nullable Double accuracy;

    @Option(
            names = "--max-passes",
            paramLabel = "N",
            description = "Give up after this many passes over A (default: 1000).")
    private @Nullable Integer maxPasses;

    @Option(names = "--passes", paramLabel = "N", description = "Make exactly this many passes over A instead.")
    private @Nullable Integer passes;

    @Override
    List<String> fileNames() {
        return List.of("u.npy", "s.npy", "v.npy", "mean.npy", "scale.npy").subList(0, scale ? 5 : centre ? 4 : 3);
    }

    private void checkCombination() {
        target.require();
        boolean tuned = accuracy != null || maxPasses != null || passes != null;
        refuse(
                tuned && (target.tolerance != null || centre || singlePass),
                "--accuracy, --max-passes and --passes cannot go with --tol, --center or --single-pass");
        refuse(
                passes != null && (accuracy != null || maxPasses != null),
                "--passes cannot go with --accuracy or --max-passes");
        refuse(scale && (!centre || singlePass), "--scale needs --center, and cannot go with --single-pass");
        refuse(megabytes != null && !singlePass, "--memory needs --single-pass");
        refuse(
                maxRank != null && (target.tolerance == null || centre || singlePass),
                "--max-rank needs --tol, and cannot go with --center or --single-pass");
    }

    private static void refuse(boolean conflict, String reason) {
        if (conflict) {
            throw new IllegalArgumentException(reason);
        }
    }

    @Override
    Computation prepare(long seed) {
        checkCombination();
        if (centre) {
            RandomizedPca plain =
                    target.choose(RandomizedPca::rank, RandomizedPca::tolerance).seed(seed);
            RandomizedPca pca = scale ? plain.scaled() : plain;
            return (a, progress, arena) -> attempt(
                    Pca.class,
                    () -> pca.progress(progress).compute(a, arena),
                    (result, failure) ->
                            new SvdResult(result.svd(), result.mean(), scale ? result : null, false, failure));
        }
        if (target.tolerance != null) {
            ToleranceSvd unlimited = RandomizedSvd.tolerance(target.tolerance).seed(seed);
            ToleranceSvd settings = maxRank == null ? unlimited : unlimited.maxRank(maxRank);
            return (a, progress, arena) ->
                    attempt(Svd.class, () -> settings.progress(progress).compute(a, arena), SvdResult::new);
        }
        RandomizedSvd settings = byRank().seed(seed);
        return (a, progress, arena) ->
                attempt(Svd.class, () -> settings.progress(progress).compute(a, arena), SvdResult::new);
    }

    private RandomizedSvd byRank() {
        RandomizedSvd settings = RandomizedSvd.rank(Objects.requireNonNull(target.rank));
        if (passes != null) {
            return settings.passes(passes);
        }
        settings = accuracy == null ? settings : settings.accuracy(accuracy);
        return maxPasses == null ? settings : settings.maxPasses(maxPasses);
    }

    @Override
    TimedResult run(MatrixOptions options, Computation computation, Arena arena) throws IOException {
        if (!singlePass) {
            return super.run(options, computation, arena);
        }
        Integer rank = target.rank;
        SingleViewSvd settings = rank != null && megabytes == null
                ? SingleViewSvd.rank(rank)
                : SingleViewSvd.memory(1_000_000L
                        * Checks.atLeast("--memory", Objects.requireNonNullElse(megabytes, DEFAULT_MEGABYTES), 1));
        return SinglePassSvd.run(
                options,
                settings,
                centre,
                () -> sample(arena),
                sketch -> rank != null
                        ? sketch.svd(rank, arena)
                        : sketch.svdWithin(Objects.requireNonNull(target.tolerance), arena),
                arena);
    }
}
