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
 * independent and unbiased, which is what makes their interval sound.
 */
final class DeflatedSampler {
    /** A basis is summed in full, so its bias adds up. This share of the radius is allowed for each extension. */
    private static final double BASIS_BIAS_SHARE = 1e-3;

    /** With no variance, this share of the tolerance is sharp enough. */
    private static final double LEAST_BIAS_SHARE = 1e-2;

    private final TraceRun course;
    private final Probes probes;
    private final Matrix q;
    private final List<Tally> basisTerms;
    private final double known;

    /** The mean eigenvalue beside Q, as earlier samples put it. It takes the variation of ‖v‖ out of the samples. */
    private final double level;

    private final Tally samples;

    /** Probes v that have been sampled, and whose images are at hand or can be had. */
    record Round(Matrix v, List<QuadraticForm.Values> batches) {}

    /** With nothing deflated. */
    DeflatedSampler(TraceRun course, Probes probes, Arena arena) {
        this(course, probes, Matrix.zeros(course.type(), course.order, 0, arena), List.of(), 0);
    }

    private DeflatedSampler(TraceRun course, Probes probes, Matrix q, List<Tally> basisTerms, double level) {
        this.course = course;
        this.probes = probes;
        this.q = q;
        this.basisTerms = basisTerms;
        this.level = level;
        known = course.form.offset()
                + basisTerms.stream().mapToDouble(Tally::sum).sum();
        samples = new Tally(course.type());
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

    /** Takes more samples, on the way to {@code planned} in all. */
    Round sample(int count, double planned, Arena arena) {
        Matrix v = Matrix.zeros(course.type(), course.order, count, arena);
        probes.fill(course.context.stream("probes").child(rank()).child(count()), v);
        project(v);
        double[] squares = level == 0 ? new double[count] : Columns.dots(v, v);
        List<QuadraticForm.Values> batches = new ArrayList<>();
        course.evaluate(v, rough -> allowedBias(rough, planned), arena, (batch, first) -> {
            double[] values = batch.values().clone();
            Arrays.setAll(values, j -> known + values[j] - level * (squares[first + j] - (course.order - rank())));
            samples.add(batch, values);
            batches.add(batch);
            course.spend(
                    values.length, course.goal.isBudget() ? course.left() : Math.max(planned, 2.0 * count()) - count());
        });
        return new Round(v, batches);
    }

    private void project(Matrix block) {
        try (Scratch scratch = Scratch.open()) {
            Blas.gemm(-1, q, q.adjoint().times(block, scratch), 1, block);
        }
    }

    /** A share of the radius that the interval will have in the end. */
    private double allowedBias(double[] rough, double planned) {
        boolean settled = count() > rough.length;
        Statistics guess = settled ? statistics() : new Statistics(rough);
        double value = guess.mean() + (settled ? 0 : known);
        double radius = 2 * guess.deviation() / Math.sqrt(planned);
        if (course.goal.isBudget()) {
            return TraceRun.BIAS_SHARE
                    * Math.max(radius, Math.sqrt(course.type().epsilon()) * Math.abs(value));
        }
        double tolerated = course.goal.radiusFor(value);
        return TraceRun.BIAS_SHARE * Math.max(Math.min(radius, tolerated), LEAST_BIAS_SHARE * tolerated);
    }

    /** The images of a round beside Q, less the level of the flat part of the spectrum, which would hide what stands out. */
    record Images(Matrix y, double level) {}

    Images images(Round round, Arena arena) {
        Matrix y = Matrix.zeros(course.type(), course.order, round.v().columns(), arena);
        int first = 0;
        for (QuadraticForm.Values batch : round.batches()) {
            batch.imageInto(y.columnBlock(first, batch.values().length));
            first += batch.values().length;
        }
        project(y);
        double floor = medianRitzValue(round.v(), y);
        Blas.add(-floor, round.v(), 1, y);
        return new Images(y, floor);
    }

    /** For cI plus a matrix of low rank it is exactly c. */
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

    /** A remainder with no samples yet, whose basis also spans these images. They are overwritten. */
    DeflatedSampler deflating(Images found, Arena arena) {
        Matrix images = found.y();
        new Orthonormalizer(course.context.forStep(rank())).orthonormalize(q, images);
        Estimate before = estimate();
        double radius = course.goal.isBudget()
                ? before.radius()
                : Math.min(before.radius(), course.goal.radiusFor(before.value()));
        Tally terms = new Tally(course.type());
        try (Scratch scratch = Scratch.open()) {
            course.evaluate(images, _ -> BASIS_BIAS_SHARE * radius / images.columns(), scratch, (batch, _) -> {
                terms.add(batch, batch.values());
                course.spend(batch.values().length, course.left());
            });
        }
        return new DeflatedSampler(
                course,
                probes,
                Dense.beside(q, images, arena),
                Stream.concat(basisTerms.stream(), Stream.of(terms)).toList(),
                found.level());
    }

    Estimate estimate() {
        Statistics statistics = statistics();
        return course.goal.estimate(
                statistics, statistics.standardError(), bias() + rounding(), course.products(), course.context);
    }

    double bias() {
        return basisTerms.stream().mapToDouble(Tally::bias).sum() + samples.bias() / count();
    }

    double rounding() {
        return basisTerms.stream().mapToDouble(Tally::rounding).sum()
                + samples.rounding() / count()
                + Tally.roundingOf(course.form.offset(), course.type().epsilon());
    }

    boolean metLimit() {
        return samples.metLimit() || basisTerms.stream().anyMatch(Tally::metLimit);
    }
}
