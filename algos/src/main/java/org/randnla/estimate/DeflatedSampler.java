package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.Statistics;
import org.randnla.support.basis.Orthonormalizer;

/**
 * Samples of the trace of F with an orthonormal Q deflated: tr Q*FQ + v*Fv, for v = (I − QQ*)ω. Given Q they are
 * independent and unbiased, which is what makes their confidence interval valid.
 */
final class DeflatedSampler {
    /**
     * The terms of tr Q*FQ are summed, not averaged, so their biases add up. Each extension of Q may add this fraction
     * of the interval's radius.
     */
    private static final double BASIS_BIAS_FRACTION = 1e-3;

    /** Where the samples have no variance, this fraction of the tolerance takes the place of their radius. */
    private static final double MIN_BIAS_FRACTION = 1e-2;

    private final TraceRun run;
    private final Probes probes;
    private final Matrix q;
    private final List<SampleAccumulator> basisTerms;
    private final double exactPart;

    /**
     * A typical eigenvalue of F on the complement of Q, from earlier samples. Subtracting it times ‖v‖² − E‖v‖², as a
     * control variate, removes the variance that is due to the length of v.
     */
    private final double shift;

    private final SampleAccumulator samples;

    /** Probes v that have been sampled, with the evaluations from which Fv can be recovered. */
    record Round(Matrix v, List<QuadraticForm.Values> batches) {}

    /** With nothing deflated. */
    DeflatedSampler(TraceRun run, Probes probes, Arena arena) {
        this(run, probes, Matrix.zeros(run.type(), run.order, 0, arena), List.of(), 0);
    }

    private DeflatedSampler(TraceRun run, Probes probes, Matrix q, List<SampleAccumulator> basisTerms, double shift) {
        this.run = run;
        this.probes = probes;
        this.q = q;
        this.basisTerms = basisTerms;
        this.shift = shift;
        exactPart = run.form.offset()
                + basisTerms.stream().mapToDouble(SampleAccumulator::sum).sum();
        samples = new SampleAccumulator(run.type());
    }

    int rank() {
        return q.columns();
    }

    int count() {
        return samples.count();
    }

    Statistics statistics() {
        return samples.statistics();
    }

    /** Takes {@code count} more samples, of the {@code planned} number that are expected in all. */
    Round sample(int count, double planned, Arena arena) {
        Matrix v = Matrix.zeros(run.type(), run.order, count, arena);
        probes.fill(run.context.stream("probes").child(rank()).child(count()), v);
        project(v);
        double[] squares = shift == 0 ? new double[count] : Columns.dots(v, v);
        List<QuadraticForm.Values> batches = new ArrayList<>();
        run.evaluate(v, rough -> allowedBias(rough, planned), arena, (batch, first) -> {
            double[] values = batch.values().clone();
            Arrays.setAll(values, j -> exactPart + values[j] - shift * (squares[first + j] - (run.order - rank())));
            samples.add(batch, values);
            batches.add(batch);
            run.spend(
                    values.length,
                    run.target.isBudget() ? run.remaining() : Math.max(planned, 2.0 * count()) - count());
        });
        return new Round(v, batches);
    }

    private void project(Matrix block) {
        try (Scratch scratch = Scratch.open()) {
            Blas.gemm(-1, q, q.adjoint().times(block, scratch), 1, block);
        }
    }

    /** The bias allowed in a sample: a fraction of the radius that the final interval is expected to have. */
    private double allowedBias(double[] rough, double planned) {
        boolean useSamples = count() > rough.length;
        Statistics moments = useSamples ? statistics() : new Statistics(rough);
        double value = moments.mean() + (useSamples ? 0 : exactPart);
        double radius = 2 * moments.deviation() / Math.sqrt(planned);
        if (run.target.isBudget()) {
            return TraceRun.BIAS_FRACTION
                    * Math.max(radius, Math.sqrt(run.type().epsilon()) * Math.abs(value));
        }
        double tolerated = run.target.radiusFor(value);
        return TraceRun.BIAS_FRACTION * Math.max(Math.min(radius, tolerated), MIN_BIAS_FRACTION * tolerated);
    }

    /**
     * Y = (I − QQ*)FV − shift·V for the probes V of a round. The shift removes the flat part of the spectrum, which
     * would otherwise mask the outlying eigenvalues.
     */
    record Images(Matrix y, double shift) {}

    Images images(Round round, Arena arena) {
        Matrix y = Matrix.zeros(run.type(), run.order, round.v().columns(), arena);
        int first = 0;
        for (QuadraticForm.Values batch : round.batches()) {
            batch.imageInto(y.columnBlock(first, batch.values().length));
            first += batch.values().length;
        }
        project(y);
        double median = medianRitzValue(round.v(), y);
        Blas.add(-median, round.v(), 1, y);
        return new Images(y, median);
    }

    /** The median Ritz value on the span of V, given its image Y. For cI plus a matrix of low rank it is exactly c. */
    private static double medianRitzValue(Matrix v, Matrix y) {
        try (Scratch scratch = Scratch.open()) {
            Matrix r = v.adjoint().times(v, scratch);
            if (!Lapack.tryCholeskyInPlace(r)) {
                return 0;
            }
            Matrix projection = v.adjoint().times(y, scratch);
            Dense.divideByUpper(projection, r);
            Dense.divideByUpper(projection.adjoint(), r);
            return DenseEigen.of(projection, scratch).values()[v.columns() / 2];
        }
    }

    /** A sampler with no samples yet, whose basis also spans these images. They are overwritten. */
    DeflatedSampler deflating(Images sampled, Arena arena) {
        Matrix images = sampled.y();
        new Orthonormalizer(run.context.forStep(rank())).orthonormalize(q, images);
        Estimate before = estimate();
        double radius = run.target.isBudget()
                ? before.radius()
                : Math.min(before.radius(), run.target.radiusFor(before.value()));
        SampleAccumulator terms = new SampleAccumulator(run.type());
        try (Scratch scratch = Scratch.open()) {
            run.evaluate(images, _ -> BASIS_BIAS_FRACTION * radius / images.columns(), scratch, (batch, _) -> {
                terms.add(batch, batch.values());
                run.spend(batch.values().length, run.remaining());
            });
        }
        return new DeflatedSampler(
                run,
                probes,
                Dense.concatenateColumns(q, images, arena),
                Stream.concat(basisTerms.stream(), Stream.of(terms)).toList(),
                sampled.shift());
    }

    Estimate estimate() {
        Statistics statistics = statistics();
        return run.target.estimate(
                statistics, statistics.standardError(), bias() + rounding(), run.products(), run.context);
    }

    double bias() {
        return basisTerms.stream().mapToDouble(SampleAccumulator::bias).sum() + samples.bias() / count();
    }

    double rounding() {
        return basisTerms.stream().mapToDouble(SampleAccumulator::rounding).sum()
                + samples.rounding() / count()
                + SampleAccumulator.roundingOf(run.form.offset(), run.type().epsilon());
    }

    boolean hitIterationLimit() {
        return samples.hitIterationLimit() || basisTerms.stream().anyMatch(SampleAccumulator::hitIterationLimit);
    }
}
