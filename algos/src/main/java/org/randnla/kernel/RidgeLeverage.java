package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/**
 * Approximate ridge leverage scores (§19.2.5), by Musco and Musco's recursion: a weighted sample of half the points
 * scores all of them. The ridge at each level is chosen to leave about as many effective degrees of freedom as the
 * sample can resolve.
 */
final class RidgeLeverage {
    /** The sample's size divided by those degrees of freedom. */
    private static final int OVERSAMPLING = 4;

    private RidgeLeverage() {}

    /** The scores of all points from samples of about this size, in O(ns²). */
    static double[] scores(Points points, int samples, RunContext context) {
        int n = points.size();
        RandomStream.Cursor draws = context.stream("leverage").cursor();
        int[] order = draws.shuffle(Selection.range(0, n), n);
        int halvings = 0;
        while (Math.ceilDiv(n, 1 << halvings) > samples) {
            halvings++;
        }
        try (Scratch scratch = Scratch.open()) {
            Points shuffled = points.inDouble(scratch).select(order, scratch);
            double[] probabilities = new double[Math.ceilDiv(n, 1 << halvings)];
            Arrays.fill(probabilities, 1);
            for (int level = Math.max(0, halvings - 1); ; level--) {
                context.advance(1.0 / (2L << level));
                double[] scores =
                        fromSample(shuffled.range(0, Math.ceilDiv(n, 1 << level)), probabilities, samples, draws);
                if (level == 0) {
                    double[] ordered = new double[n];
                    IntStream.range(0, n).forEach(i -> ordered[order[i]] = scores[i]);
                    return ordered;
                }
                double total = Arrays.stream(scores).sum();
                probabilities = Arrays.stream(scores)
                        .map(score -> Math.min(1, samples * score / total))
                        .toArray();
            }
        }
    }

    /**
     * (kᵢᵢ − k(xᵢ, S)(K(S, S) + λ·diag p)⁻¹k(S, xᵢ))/λ, for a sample S of the leading points drawn with the
     * probabilities p.
     */
    private static double[] fromSample(Points points, double[] probabilities, int samples, RandomStream.Cursor draws) {
        int[] chosen = IntStream.range(0, probabilities.length)
                .filter(i -> draws.uniform() < probabilities[i])
                .toArray();
        double[] weights = Arrays.stream(chosen)
                .mapToDouble(i -> 1 / Math.sqrt(probabilities[i]))
                .toArray();
        double[] scores = points.diagonal();
        try (Scratch scratch = Scratch.open()) {
            Points sample = points.select(chosen, scratch);
            Matrix core = TiledEvaluation.block(sample, sample, scratch);
            Dense.scaleRows(weights, core);
            Columns.scale(weights, core);
            double[] values = DenseEigen.of(core, scratch).values();
            int degreesOfFreedom = Math.max(1, samples / OVERSAMPLING);
            double tail = Arrays.stream(values, 0, Math.max(0, values.length - degreesOfFreedom))
                            .sum()
                    / degreesOfFreedom;
            double ridge = Math.max(Math.max(tail, 1e-10 * Arrays.stream(values).sum()), Double.MIN_NORMAL);
            Blas.add(ridge, Matrix.identity(FLOAT64, chosen.length, chosen.length, scratch), 1, core);
            if (!Lapack.tryCholeskyInPlace(core)) {
                throw new NotPositiveDefiniteException(
                        "the kernel matrix is indefinite, as an eigenvalue of " + (float) values[0]
                                + " in a weighted sample of it shows; use a semidefinite kernel, or add to its diagonal");
            }
            Columns.scale(Columns.reciprocals(weights), core);
            new Landmarks(sample, core).forEachBatch(points, RunContext.DEFAULT, (z, first) -> {
                double[] norms = Columns.norms(z.transpose());
                IntStream.range(0, norms.length).forEach(i -> scores[first + i] -= norms[i] * norms[i]);
            });
            // A sampled point's own weighted term would bias its score down, so it is removed by a leave-one-out
            // formula.
            Arrays.stream(chosen).forEach(i -> scores[i] /= Math.max(1e-12, 1 - scores[i] / ridge / probabilities[i]));
            return Arrays.stream(scores)
                    .map(residual -> Math.clamp(residual / ridge, 1e-12, 1))
                    .toArray();
        }
    }
}
