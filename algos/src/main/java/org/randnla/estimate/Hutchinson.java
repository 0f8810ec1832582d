package org.randnla.estimate;

import java.lang.foreign.Arena;
import org.randnla.internal.Scratch;
import org.randnla.support.error.ErrorEstimate;

/**
 * The average of independent samples (§4.2), after as much deflation as pays. That is Hutch++ (Meyer, Musco, Musco and
 * Woodruff, arXiv:2010.09649), in which the probes that measure the variance also find the directions to deflate.
 */
final class Hutchinson {
    /** The survey's rule of thumb for a sound interval. */
    private static final int LEAST_SAMPLES = 32;

    /** A round of deflation and fresh samples costs about two rounds. It is tried if plain sampling would take this many. */
    private static final int ROUNDS_WORTH_SAVING = 4;

    /** Samples this skewed come from a few large eigenvalues, and would make the interval too short. */
    private static final double SKEWED = 0.8;

    /** Deflation that raises the deviation so much is undone. It does so with signs on a dominant diagonal. */
    private static final double HARMFUL = 1.3;

    private final TraceRun course;
    private final int mostRank;

    /** Long vectors come in narrow blocks. One of those is enough if it is far inside the tolerance. */
    private final int firstRound;

    private Hutchinson(TraceRun course, boolean deflate) {
        this.course = course;
        mostRank = deflate ? course.form.operator().roomForBasis() : 0;
        firstRound = Math.min(LEAST_SAMPLES, course.form.operator().blockWidth());
    }

    static Estimate run(TraceRun course, Probes probes, boolean deflate) {
        if (course.prefersSummingTo(course.goal.isBudget() ? course.left() : LEAST_SAMPLES)) {
            return course.sumDiagonal(0);
        }
        Hutchinson sampler = new Hutchinson(course, deflate);
        try (Scratch scratch = Scratch.open()) {
            DeflatedSampler whole = new DeflatedSampler(course, probes, scratch);
            return course.goal.isBudget()
                    ? sampler.spendBudget(sampler.deflateOnce(whole, scratch))
                    : sampler.meetTolerance(sampler.deflateWhileItPays(whole, scratch));
        }
    }

    /** Spends two thirds of the budget on a basis, unless the images have too many directions for it. */
    private DeflatedSampler deflateOnce(DeflatedSampler whole, Arena arena) {
        int rank = Math.min(mostRank, course.left() / 3);
        if (rank < 2) {
            return whole;
        }
        try (Scratch scratch = Scratch.open()) {
            DeflatedSampler.Images images = whole.images(whole.sample(rank, course.left(), scratch), scratch);
            boolean exact = whole.statistics().deviation() <= whole.rounding();
            return exact || ErrorEstimate.directions(images.y()) > rank / 2.0 ? whole : whole.deflating(images, arena);
        }
    }

    private Estimate spendBudget(DeflatedSampler remainder) {
        int planned = remainder.count() + course.left();
        do {
            sample(remainder, Math.min(course.left(), Math.max(LEAST_SAMPLES, remainder.count())), planned);
            course.note(remainder.estimate());
        } while (course.left() > 0);
        if (remainder.metLimit() && remainder.bias() > remainder.statistics().standardError()) {
            throw course.fail("Lanczos met its limit on the depth");
        }
        return course.finish();
    }

    /** Doubles the rank for as long as that is cheap beside the samples that are still needed. */
    private DeflatedSampler deflateWhileItPays(DeflatedSampler whole, Arena arena) {
        DeflatedSampler best = whole;
        DeflatedSampler current = whole;
        while (true) {
            int round =
                    Math.min(course.left(), current.rank() == 0 ? firstRound : Math.max(LEAST_SAMPLES, current.rank()));
            if (current.rank() + round > Math.min(mostRank, course.order / 4) || course.left() < 4 * round) {
                sample(current, Math.min(course.left(), firstRound), firstRound);
                return isWorse(current, best) ? best : current;
            }
            try (Scratch scratch = Scratch.open()) {
                DeflatedSampler.Round drawn = current.sample(round, round, scratch);
                if (isWorse(current, best)) {
                    return best;
                }
                best = current;
                Estimate estimate = current.estimate();
                boolean skewed = Math.abs(current.statistics().skewness()) > SKEWED && !isFarInside(estimate);
                if (isStuck(current, estimate)
                        || (!skewed && stillNeeded(current, estimate) <= ROUNDS_WORTH_SAVING * round)) {
                    return current;
                }
                course.note(estimate);
                current = current.deflating(current.images(drawn, scratch), arena);
            }
        }
    }

    private boolean isFarInside(Estimate estimate) {
        return estimate.radius() <= course.goal.radiusFor(estimate.value()) / 4;
    }

    private static boolean isWorse(DeflatedSampler current, DeflatedSampler best) {
        return current.statistics().deviation() > HARMFUL * best.statistics().deviation();
    }

    private Estimate meetTolerance(DeflatedSampler remainder) {
        while (true) {
            Estimate estimate = course.note(remainder.estimate());
            boolean enough = remainder.count() >= LEAST_SAMPLES || isFarInside(estimate) || course.left() == 0;
            if (enough && course.isDone(estimate, remainder.rounding())) {
                return course.finish();
            }
            if (enough && isStuck(remainder, estimate)) {
                throw course.fail(remainder.metLimit() ? "Lanczos met its limit on the depth" : "rounding sets in");
            }
            double needed = stillNeeded(remainder, estimate);
            if (course.prefersSummingTo(needed)) {
                return course.sumDiagonal(TraceRun.BIAS_SHARE * course.goal.radiusFor(estimate.value()));
            }
            if (course.left() == 0) {
                throw course.failAtLimit();
            }
            int more = (int) Math.min(
                    Math.min(course.left(), remainder.count()), Math.max(needed, Math.max(8, remainder.count() / 16)));
            sample(remainder, more, remainder.count() + Math.max(more, needed));
        }
    }

    /** Whether errors that no sampling removes are the larger part, or will never fit in the tolerance. */
    private boolean isStuck(DeflatedSampler remainder, Estimate estimate) {
        double fixed = remainder.rounding() + (remainder.metLimit() ? remainder.bias() : 0);
        return fixed > course.goal.radiusFor(estimate.value())
                && (remainder.metLimit() || 2 * fixed > estimate.radius());
    }

    /** The samples that the tolerance needs if the truth is as large as the interval allows. */
    private double stillNeeded(DeflatedSampler remainder, Estimate estimate) {
        double ratio = estimate.radius() == 0
                ? 0
                : estimate.radius() / course.goal.radiusFor(Math.abs(estimate.value()) + estimate.radius());
        return remainder.count() * (ratio * ratio - 1);
    }

    private void sample(DeflatedSampler remainder, int count, double planned) {
        int width = course.form.operator().blockWidth();
        for (int done = 0; done < count; done += width) {
            try (Scratch scratch = Scratch.open()) {
                remainder.sample(Math.min(width, count - done), planned, scratch);
            }
        }
    }
}
