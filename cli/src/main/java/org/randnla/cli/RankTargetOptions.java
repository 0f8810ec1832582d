package org.randnla.cli;

import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options {@code --rank} and {@code --tol}, which exclude each other. */
final class RankTargetOptions {
    @Option(names = "--rank", paramLabel = "K", description = "Stop at rank K.")
    @Nullable
    Integer rank;

    @Option(names = "--tol", paramLabel = "T", description = "Stop once the relative Frobenius error is at most T.")
    @Nullable
    Double tolerance;

    boolean isGiven() {
        return rank != null || tolerance != null;
    }

    void require() {
        if (rank != null && tolerance != null) {
            throw new IllegalArgumentException("--rank cannot go with --tol");
        }
        if (!isGiven()) {
            throw new IllegalArgumentException("give --rank or --tol");
        }
    }

    /** The settings for the one that was given. */
    <S> S choose(IntFunction<S> toRank, DoubleFunction<S> toTolerance) {
        require();
        return rank != null ? toRank.apply(rank) : toTolerance.apply(Objects.requireNonNull(tolerance));
    }
}
