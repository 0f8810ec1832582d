package org.randnla.estimate;

import java.lang.foreign.Arena;
import org.randnla.internal.Scratch;
import org.randnla.support.error.ErrorEstimate;

/**
 * Hutch++ (Meyer, Musco, Musco and Woodruff, arXiv:2010.09649):
 *
 * <ol>
 *   <li>find an orthonormal basis Q of FΩ, for random probes Ω;
 *   <li>compute tr Q*FQ exactly;
 *   <li>estimate the trace of (I − QQ*)F(I − QQ*) by {@link Hutchinson}'s method.
 * </ol>
 *
 * <p>Here the probes Ω also measure the variance, so that it deflates only as far as that saves products.
 */
final class HutchPlusPlus {
    /** Deflating and sampling afresh costs about two rounds. It is tried if plain sampling would take more than this many. */
    private static final int ROUNDS_WORTH_SAVING = 4;

    /** More skewed samples come from a few large eigenvalues, and would make the interval too short. */
    private static final double MAX_SKEWNESS = 0.8;

    /** Deflation that raises the standard deviation by more is undone. That happens with signs on a dominant diagonal. */
    private static final double MAX_DEVIATION_GROWTH = 1.3;

    private final TraceRun run;
    private final Hutchinson hutchinson;
    private final int maxRank;

    private HutchPlusPlus(TraceRun run, Hutchinson hutchinson) {
        this.run = run;
        this.hutchinson = hutchinson;
        maxRank = run.form.operator().maxBasisSize();
    }

    static Estimate estimate(TraceRun run, Probes probes) {
        Hutchinson hutchinson = new Hutchinson(run);
        if (hutchinson.prefersExactSum()) {
            return run.sumDiagonal(0);
        }
        HutchPlusPlus deflation = new HutchPlusPlus(run, hutchinson);
        try (Scratch scratch = Scratch.open()) {
            DeflatedSampler plain = new DeflatedSampler(run, probes, scratch);
            return run.target.isBudget()
                    ? hutchinson.spendBudget(deflation.deflateOnce(plain, scratch))
                    : hutchinson.meetTolerance(deflation.deflateAdaptively(plain, scratch));
        }
    }

    /** Spends two thirds of the budget on Q and FQ, unless too many eigenvalues matter for such a basis to capture. */
    private DeflatedSampler deflateOnce(DeflatedSampler plain, Arena arena) {
        int rank = Math.min(maxRank, run.remaining() / 3);
        if (rank < 2) {
            return plain;
        }
        try (Scratch scratch = Scratch.open()) {
            DeflatedSampler.Images images = plain.images(plain.sample(rank, run.remaining(), scratch), scratch);
            boolean exact = plain.statistics().deviation() <= plain.rounding();
            return exact || ErrorEstimate.directions(images.y()) > rank / 2.0 ? plain : plain.deflating(images, arena);
        }
    }

    /** Doubles the rank of Q for as long as that is cheap compared with the samples that are still needed. */
    private DeflatedSampler deflateAdaptively(DeflatedSampler plain, Arena arena) {
        DeflatedSampler best = plain;
        DeflatedSampler current = plain;
        while (true) {
            int round = Math.min(
                    run.remaining(),
                    current.rank() == 0 ? hutchinson.firstRound : Math.max(Hutchinson.MIN_SAMPLES, current.rank()));
            if (current.rank() + round > Math.min(maxRank, run.order / 4) || run.remaining() < 4 * round) {
                hutchinson.sampleFirstRound(current);
                return isWorse(current, best) ? best : current;
            }
            try (Scratch scratch = Scratch.open()) {
                DeflatedSampler.Round drawn = current.sample(round, round, scratch);
                if (isWorse(current, best)) {
                    return best;
                }
                best = current;
                Estimate estimate = current.estimate();
                boolean skewed = Math.abs(current.statistics().skewness()) > MAX_SKEWNESS
                        && !hutchinson.isWellWithinTolerance(estimate);
                if (hutchinson.hasStagnated(current, estimate)
                        || (!skewed
                                && hutchinson.samplesStillNeeded(current, estimate) <= ROUNDS_WORTH_SAVING * round)) {
                    return current;
                }
                run.addToHistory(estimate, current.rounding());
                current = current.deflating(current.images(drawn, scratch), arena);
            }
        }
    }

    private static boolean isWorse(DeflatedSampler current, DeflatedSampler best) {
        return current.statistics().deviation()
                > MAX_DEVIATION_GROWTH * best.statistics().deviation();
    }
}
