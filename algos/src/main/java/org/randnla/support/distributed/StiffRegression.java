package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;
import org.randnla.support.leastsquares.DoublePrecision;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.leastsquares.FactoredSystem;
import org.randnla.support.leastsquares.RankRule;
import org.randnla.support.leastsquares.RowWeights;
import org.randnla.support.leastsquares.SketchPreconditioner;
import org.randnla.support.leastsquares.StiffQr;

/**
 * Regression on rows of very different weights. One pass looks for them, a second reduces each level of rows to a triangle,
 * and the driver solves by {@link StiffQr}. The intercept has a column of its own, since centring would spread the heavy rows
 * over the light ones.
 */
final class StiffRegression {
    /** An entry is heavy if it is above the geometric mean of its column by this power of two. */
    private static final int HEAVY = 12;

    /** Otherwise, weights can explain a gap in the pivots if they differ by this power of two. */
    private static final int WIDE_RANGE = 20;

    /** The intercept's column is above the others by this power of two, so that it has no share in the least norm. */
    private static final int INTERCEPT_EXPONENT = 40;

    private StiffRegression() {}

    /**
     * The fit, if the weights of the rows would cost another method rank or accuracy.
     *
     * @param rank the rank that the other method found, or 0
     * @param gap whether its pivots may have a gap
     */
    static Optional<TallRegression.Fit> tryFit(TallMatrix data, double ridge, int rank, boolean gap) {
        ExponentPass.Totals exponents = data.exponents();
        double range = exponents.heaviestRow - exponents.lightestRow;
        if (exponents.largestExcess() < HEAVY && !(gap && range >= WIDE_RANGE)) {
            return Optional.empty();
        }
        int n = data.columns() - 1;
        int order = n + 2;
        WireArrays.checkSize(
                "the factors of rows whose weights differ by 2^" + (int) range,
                (range / StiffQr.LEVEL_WIDTH + 2) * order * order);
        double largest = Arrays.stream(exponents.largest).max().orElse(0);
        double constant = data.isCentred() ? Math.scalb(1.0, (int) Math.min(largest + INTERCEPT_EXPONENT, 900)) : 0;
        double[] scales = Arrays.copyOf(exponents.columnExponents(), n + 1);
        scales[n] = Math.getExponent(constant)
                - Arrays.stream(exponents.sumsOfRows).sum()
                        / Arrays.stream(exponents.counts).sum();
        try (Scratch scratch = Scratch.open()) {
            LevelsPass.Totals totals =
                    data.levels(new LevelsPass(order, constant), WireArrays.matrix(scales, n + 1, scratch));
            int[] levels = IntStream.range(0, totals.triangles.length)
                    .filter(level -> totals.triangles[level].length > 0)
                    .toArray();
            int lightest = RowWeights.lightestRealSize(totals.counts, FLOAT64) / StiffQr.LEVEL_WIDTH;

            // The triangles, and under them the rows of the ridge, are a small problem with the same solution.
            int dataRows = levels.length * order;
            Matrix stack = Matrix.zeros(FLOAT64, dataRows + FactoredSketch.ridgeRows(n, ridge), order, scratch);
            for (int i = 0; i < levels.length; i++) {
                stack.rowBlock(i * order, order)
                        .copyFrom(WireArrays.matrix(totals.triangles[levels[i]], order, scratch));
            }
            for (int j = 0; j < stack.rows() - dataRows; j++) {
                stack.set(dataRows + j, j, Math.sqrt(ridge));
            }
            int[] groups = IntStream.range(0, stack.rows())
                    .map(i -> i < dataRows ? i / order * order : i)
                    .toArray();
            double[] weights = IntStream.range(0, stack.rows())
                    .map(i -> i < dataRows ? lightest - levels[i / order] : 0)
                    .mapToDouble(steps -> steps > 0 ? 0 : Math.scalb(1.0, steps * StiffQr.LEVEL_WIDTH))
                    .toArray();

            Matrix a = stack.columnBlock(0, data.isCentred() ? n + 1 : n);
            Matrix weighted = a.toDense(scratch);
            Dense.scaleRows(weights, weighted);
            SketchPreconditioner plain = factor(a, data, scratch);
            SketchPreconditioner equilibrated = factor(weighted, data, scratch);
            if (equilibrated.rank() < rank + a.columns() - n
                    || !StiffQr.isNeeded(plain, equilibrated, FactoredSystem.tolerableLoss(FLOAT64))) {
                return Optional.empty();
            }
            Matrix b = stack.columnBlock(n + 1, 1);
            Matrix x = DoublePrecision.round(
                    new StiffQr(a, 0, groups, equilibrated, scratch).solve(b, scratch), FLOAT64, scratch);
            Matrix residual = b.toDense(scratch);
            Blas.gemm(-1, a, x, 1, residual);
            double[] solution = Arrays.copyOf(WireArrays.of(x), n + 1);
            return Optional.of(new TallRegression.Fit(
                    Arrays.copyOf(solution, n),
                    solution[n] * constant,
                    residual.rowBlock(0, dataRows).frobeniusNorm(),
                    backwardError(a, plain, x, residual, scratch),
                    0));
        }
    }

    /** The triangles are sums over blocks and partitions, whose errors grow as those of a sketch do. */
    private static SketchPreconditioner factor(Matrix a, TallMatrix data, Scratch scratch) {
        FactoredSketch sketch = new FactoredSketch(
                FLOAT64, a.rows(), a.columns(), copy -> copy.copyFrom(a), 0, RunContext.DEFAULT, scratch);
        return new SketchPreconditioner(sketch, new RankRule(FLOAT64, 0, data.rows() / 16.0), scratch);
    }

    /** The smaller of Rigal and Gaches's bound and Stewart's, for scaled columns. */
    private static double backwardError(Matrix a, SketchPreconditioner m, Matrix x, Matrix residual, Scratch scratch) {
        double norm = residual.frobeniusNorm();
        if (norm == 0) {
            return 0;
        }
        Matrix direction = residual.toDense(scratch);
        Blas.scale(1 / norm, direction);
        double gradient = m.inverseScaledNorms(a.adjoint().times(direction, scratch))[0];
        return Math.min(norm / m.scaledNorms(x)[0], gradient) / Math.sqrt(a.columns());
    }
}
