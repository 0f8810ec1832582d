package org.randnla.estimate;

import org.randnla.internal.Scratch;

/**
 * The Girard–Hutchinson estimator: the mean of independent samples ω*Fω (§4.2). It samples until the budget is spent, or
 * until the confidence interval (§4.5) meets the tolerance.
 */
final class Hutchinson {
    /** The survey's rule of thumb for a reliable interval. */
    static final int MIN_SAMPLES = 32;

    private final TraceRun course;

    /** Long vectors come in narrow blocks. One such block is enough if its interval is well within the tolerance. */
    final int firstRound;

    Hutchinson(TraceRun course) {
        this.course = course;
        firstRound = Math.min(MIN_SAMPLES, course.form.operator().blockWidth());
    }

    static Estimate estimate(TraceRun course, Probes probes) {
        Hutchinson hutchinson = new Hutchinson(course);
        if (hutchinson.prefersExactSum()) {
            return course.sumDiagonal(0);
        }
        try (Scratch scratch = Scratch.open()) {
            DeflatedSampler sampler = new DeflatedSampler(course, probes, scratch);
            if (course.goal.isBudget()) {
                return hutchinson.spendBudget(sampler);
            }
            hutchinson.sampleFirstRound(sampler);
            return hutchinson.meetTolerance(sampler);
        }
    }

    /** Whether the n coordinate vectors cost no more than the fewest samples that would be taken. */
    boolean prefersExactSum() {
        return course.prefersSummingTo(course.goal.isBudget() ? course.left() : MIN_SAMPLES);
    }

    /** Takes the samples that give a first estimate of the variance. */
    void sampleFirstRound(DeflatedSampler sampler) {
        sample(sampler, Math.min(course.left(), firstRound), firstRound);
    }

    /** Samples with all the vectors that remain. */
    Estimate spendBudget(DeflatedSampler sampler) {
        int planned = sampler.count() + course.left();
        do {
            sample(sampler, Math.min(course.left(), Math.max(MIN_SAMPLES, sampler.count())), planned);
            course.note(sampler.estimate());
        } while (course.left() > 0);
        if (sampler.metLimit() && sampler.bias() > sampler.statistics().standardError()) {
            throw course.fail("Lanczos met its limit on the depth");
        }
        return course.finish();
    }

    /** Adds to the samples, of which there are some already, until their interval meets the tolerance. */
    Estimate meetTolerance(DeflatedSampler sampler) {
        while (true) {
            Estimate estimate = course.note(sampler.estimate());
            boolean enough = sampler.count() >= MIN_SAMPLES || isWellWithinTolerance(estimate) || course.left() == 0;
            if (enough && course.isDone(estimate, sampler.rounding())) {
                return course.finish();
            }
            if (enough && hasStagnated(sampler, estimate)) {
                throw course.fail(sampler.metLimit() ? "Lanczos met its limit on the depth" : "rounding sets in");
            }
            double needed = samplesStillNeeded(sampler, estimate);
            if (course.prefersSummingTo(needed)) {
                return course.sumDiagonal(TraceRun.BIAS_SHARE * course.goal.radiusFor(estimate.value()));
            }
            if (course.left() == 0) {
                throw course.failAtLimit();
            }
            int more = (int) Math.min(
                    Math.min(course.left(), sampler.count()), Math.max(needed, Math.max(8, sampler.count() / 16)));
            sample(sampler, more, sampler.count() + Math.max(more, needed));
        }
    }

    boolean isWellWithinTolerance(Estimate estimate) {
        return estimate.radius() <= course.goal.radiusFor(estimate.value()) / 4;
    }

    /**
     * Whether the errors that no sampling removes exceed the tolerance, and either make up most of the interval or come
     * from Lanczos runs that were cut short.
     */
    boolean hasStagnated(DeflatedSampler sampler, Estimate estimate) {
        double fixed = sampler.rounding() + (sampler.metLimit() ? sampler.bias() : 0);
        return fixed > course.goal.radiusFor(estimate.value())
                && (sampler.metLimit() || 2 * fixed > estimate.radius());
    }

    /** The further samples that the tolerance needs if the trace is as large as the interval allows. */
    double samplesStillNeeded(DeflatedSampler sampler, Estimate estimate) {
        double ratio = estimate.radius() == 0
                ? 0
                : estimate.radius() / course.goal.radiusFor(Math.abs(estimate.value()) + estimate.radius());
        return sampler.count() * (ratio * ratio - 1);
    }

    private void sample(DeflatedSampler sampler, int count, double planned) {
        int width = course.form.operator().blockWidth();
        for (int done = 0; done < count; done += width) {
            try (Scratch scratch = Scratch.open()) {
                sampler.sample(Math.min(width, count - done), planned, scratch);
            }
        }
    }
}
