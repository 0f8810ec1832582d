package org.randnla.support.krylov;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.StridedStorage;
import org.randnla.support.RunContext;
import org.randnla.support.operator.RowScales;

/**
 * The relative residual ‖Wr‖/‖Wb‖ of the equilibrated equations, which scaling the rows does not change. One heavy row
 * can make ‖r‖/‖b‖ small by itself, so an iteration must meet its tolerance in both.
 */
public final class ScaledResidual {
    /** For equations of like size, where ‖r‖/‖b‖ says it all. It is always 0. */
    public static final ScaledResidual NONE = new ScaledResidual(List.of(), 0);

    /** A residual within this multiple of what relative errors of ε in X would cause is due to rounding. */
    private static final double ROUNDING_MARGIN = 64;

    /** A higher floor means a matrix that is singular to working precision, and excuses nothing. */
    private static final double MAX_FLOOR = 1e-2;

    private static final int PROBES = 4;

    /** A diagonal W, and ‖Wb‖ for each column. */
    private static final class Weighting {
        private final double[] weights;
        private final double[] rhsNorms;

        Weighting(double[] weights, Matrix b) {
            this.weights = weights;
            rhsNorms = norms(weights, b);
        }

        double[] relative(Matrix r) {
            double[] norms = norms(weights, r);
            Arrays.setAll(norms, j -> rhsNorms[j] == 0 ? 0 : norms[j] / rhsNorms[j]);
            return norms;
        }
    }

    private final List<Weighting> weightings;
    private final double maxFloor;

    private ScaledResidual(List<Weighting> weightings, double maxFloor) {
        this.weightings = weightings;
        this.maxFloor = maxFloor;
    }

    /**
     * For equations of the sizes D, which are the norms of the rows or a positive definite matrix's diagonal. It is the
     * larger of two: with W = D⁻¹, which undoes a scaling of the rows or a penalty, and with W = D^(−1/2), which undoes a
     * symmetric scaling.
     */
    public static ScaledResidual of(double[] sizes, Matrix b) {
        if (RowScales.areUniform(sizes)) {
            return NONE;
        }
        double[] weights = RowScales.weights(sizes);
        double[] roots = Arrays.stream(weights).map(Math::sqrt).toArray();
        return new ScaledResidual(List.of(new Weighting(weights, b), new Weighting(roots, b)), MAX_FLOOR);
    }

    /** The larger of two measures. */
    public ScaledResidual and(ScaledResidual other) {
        return new ScaledResidual(
                Stream.concat(weightings.stream(), other.weightings.stream()).toList(),
                Math.max(maxFloor, other.maxFloor));
    }

    /** The same measure, which only the tolerance makes {@linkplain #isAcceptable acceptable}. */
    public ScaledResidual withoutFloor() {
        return new ScaledResidual(weightings, 0);
    }

    /** The norms of the columns of WR, in double precision, whose range the weights may need. */
    public static double[] norms(double[] weights, Matrix r) {
        double[] norms = new double[r.columns()];
        Arrays.setAll(norms, j -> norm(weights, Dense.entries(r.columnBlock(j, 1))));
        return norms;
    }

    /** The squares are summed relative to the largest entry so far. */
    private static double norm(double[] weights, StridedStorage column) {
        Scalars scalars = column.scalars();
        int shift = scalars.parts() - 1;
        double largest = Double.MIN_NORMAL;
        double sum = 0;
        for (long k = 0; k < (long) weights.length << shift; k++) {
            int i = (int) (k >> shift);
            double size = Math.abs(weights[i] * scalars.get(column.at(i, 0) + (k & shift)));
            if (size > largest) {
                sum = 1 + sum * (largest / size) * (largest / size);
                largest = size;
            } else {
                sum += (size / largest) * (size / largest);
            }
        }
        return largest * Math.sqrt(sum);
    }

    /** The measure for each column of a residual. */
    public double[] ofColumns(Matrix r) {
        double[] largest = new double[r.columns()];
        for (Weighting weighting : weightings) {
            double[] relative = weighting.relative(r);
            Arrays.setAll(largest, j -> Math.max(largest[j], relative[j]));
        }
        return largest;
    }

    /** The largest among the columns. */
    public double largest(Matrix r) {
        return Arrays.stream(ofColumns(r)).max().orElse(0);
    }

    /**
     * Whether each column of the residual R of X is within the tolerance, or as small as rounding allows. The second is
     * judged from products with random relative perturbations of X, which are taken only if the first fails.
     */
    public boolean isAcceptable(Matrix r, double tolerance, LinearOperator a, Matrix x, RunContext context) {
        return weightings.stream().allMatch(weighting -> {
            double[] relative = weighting.relative(r);
            if (Arrays.stream(relative).allMatch(value -> value <= tolerance)) {
                return true;
            }
            if (!Arrays.stream(relative).allMatch(value -> value <= Math.max(tolerance, maxFloor))) {
                return false;
            }
            double[] floor = roundingFloor(weighting, a, x, context);
            return IntStream.range(0, floor.length).allMatch(j -> relative[j] <= Math.max(tolerance, floor[j]));
        });
    }

    private static double[] roundingFloor(Weighting weighting, LinearOperator a, Matrix x, RunContext context) {
        double[] floor = new double[x.columns()];
        for (int probe = 0; probe < PROBES; probe++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix perturbation = x.toDense(scratch);
                Dense.scaleRows(
                        context.stream("rounding").child(probe).gaussian(x.type(), x.rows(), 1, scratch), perturbation);
                double[] effect = weighting.relative(a.times(perturbation.asReadOnly(), scratch));
                Arrays.setAll(floor, j -> floor[j] + ROUNDING_MARGIN * x.type().epsilon() * effect[j] / PROBES);
            }
        }
        return floor;
    }
}
