package org.randnla.estimate;

import org.randnla.internal.Scratch;

/**
 * The Girard–Hutchinson estimator: the mean of independent samples ω*Fω (§4.2). It samples until the budget is spent, or
 * until the confidence interval (§4.5) meets the tolerance.
 */
final class Hutchinson {
    /** The survey's rule of thumb for a reliable interval. */
    static final int MIN_SAMPLES = 32;

    private final TraceRun run;

    /** Long vectors come in narrow blocks. One such block is enough if its interval is well within the tolerance. */
    final int firstRound;

    Hutchinson(TraceRun run) {
        this.run = run;
        firstRound = Math.min(MIN_SAMPLES, run.form.operator().blockWidth());
    }

    static Estimate estimate(TraceRun run, Probes probes) {
        Hutchinson hutchinson = new Hutchinson(run);
        if (hutchinson.prefersExactSum()) {
            return run.sumDiagonal(0);
        }
        try (Scratch scratch = Scratch.open()) {
            DeflatedSampler sampler = new DeflatedSampler(run, probes, scratch);
            if (run.target.isBudget()) {
                return hutchinson.spendBudget(sampler);
            }
            hutchinson.sampleFirstRound(sampler);
            return hutchinson.meetTolerance(sampler);
        }
    }

    /** Whether the n coordinate vectors cost no more than the fewest samples that would be taken. */
    boolean prefersExactSum() {
        return run.prefersSummingTo(run.target.isBudget() ? run.remaining() : MIN_SAMPLES);
    }

    /** Takes the samples that give a first estimate of the variance. */
    void sampleFirstRound(DeflatedSampler sampler) {
        sample(sampler, Math.min(run.remaining(), firstRound), firstRound);
    }

    /** Samples with all the vectors that remain. */
    Estimate spendBudget(DeflatedSampler sampler) {
        int planned = sampler.count() + run.remaining();
        do {
            sample(sampler, Math.min(run.remaining(), Math.max(MIN_SAMPLES, sampler.count())), planned);
            run.addToHistory(sampler.estimate(), sampler.rounding());
        } while (run.remaining() > 0);
        if (sampler.hitIterationLimit() && sampler.bias() > sampler.statistics().standardError()) {
            throw run.failAtDepth();
        }
        return run.finish();
    }

    /** Adds to the samples, of which there are some already, until their interval meets the tolerance. */
    Estimate meetTolerance(DeflatedSampler sampler) {
        while (true) {
            Estimate estimate = run.addToHistory(sampler.estimate(), sampler.rounding());
            boolean enough = sampler.count() >= MIN_SAMPLES || isWellWithinTolerance(estimate) || run.remaining() == 0;
            if (enough && run.isDone(estimate, sampler.rounding())) {
                return run.finish();
            }
            if (enough && hasStagnated(sampler, estimate)) {
                throw sampler.hitIterationLimit() ? run.failAtDepth() : run.failAtRounding();
            }
            double needed = samplesStillNeeded(sampler, estimate);
            if (run.prefersSummingTo(needed)) {
                return run.sumDiagonal(TraceRun.BIAS_FRACTION * run.target.radiusFor(estimate.value()));
            }
            if (run.remaining() == 0) {
                throw run.failAtLimit();
            }
            int more = (int) Math.min(
                    Math.min(run.remaining(), sampler.count()), Math.max(needed, Math.max(8, sampler.count() / 16)));
            sample(sampler, more, sampler.count() + Math.max(more, needed));
        }
    }

    boolean isWellWithinTolerance(Estimate estimate) {
        return estimate.radius() <= run.target.radiusFor(estimate.value()) / 4;
    }

    /**
     * Whether the errors that no sampling removes exceed the tolerance, and either make up most of the interval or come
     * from Lanczos runs that were cut short.
     */
    boolean hasStagnated(DeflatedSampler sampler, Estimate estimate) {
        double fixed = sampler.rounding() + (sampler.hitIterationLimit() ? sampler.bias() : 0);
        return fixed > run.target.radiusFor(estimate.value())
                && (sampler.hitIterationLimit() || 2 * fixed > estimate.radius());
    }

    /** The further samples that the tolerance needs if the trace is as large as the interval allows. */
    double samplesStillNeeded(DeflatedSampler sampler, Estimate estimate) {
        double ratio = estimate.radius() == 0
                ? 0
                : estimate.radius() / run.target.radiusFor(Math.abs(estimate.value()) + estimate.radius());
        return sampler.count() * (ratio * ratio - 1);
    }

    private void sample(DeflatedSampler sampler, int count, double planned) {
        int width = run.form.operator().blockWidth();
        for (int done = 0; done < count; done += width) {
            try (Scratch scratch = Scratch.open()) {
                sampler.sample(Math.min(width, count - done), planned, scratch);
            }
        }
    }
}
