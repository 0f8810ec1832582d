package org.randnla.support.krylov;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;
import org.randnla.support.operator.RowScales;

/**
 * The relative residual ‖Wr‖/‖Wb‖ of the equilibrated equations, which scaling the rows does not change. One heavy row
 * can make ‖r‖/‖b‖ small by itself, so an iteration must meet its tolerance in both.
 */
public final class ScaledResidual {
    /** For equations of like size, where ‖r‖/‖b‖ says it all. It is always 0. */
    public static final ScaledResidual NONE = new ScaledResidual(List.of());

    /** A residual within this multiple of what relative errors of ε in X would cause is due to rounding. */
    private static final double ROUNDING_MARGIN = 64;

    private static final int PROBES = 4;

    /** A diagonal W, and ‖Wb‖ for each column. */
    private record Weighting(double[] weights, double[] rhsNorms) {
        static Weighting of(double[] weights, Matrix b) {
            return new Weighting(weights, norms(weights, b));
        }

        double[] relative(Matrix r) {
            double[] norms = norms(weights, r);
            Arrays.setAll(norms, j -> rhsNorms[j] == 0 ? 0 : norms[j] / rhsNorms[j]);
            return norms;
        }
    }

    private final List<Weighting> weightings;

    private ScaledResidual(List<Weighting> weightings) {
        this.weightings = weightings;
    }

    /** With each equation divided by the norm of its row. */
    public static ScaledResidual byRows(double[] rowNorms, Matrix b) {
        return RowScales.areUniform(rowNorms)
                ? NONE
                : new ScaledResidual(List.of(Weighting.of(RowScales.weights(rowNorms), b)));
    }

    /**
     * For a positive definite matrix with the diagonal D, the larger of two: with W = D⁻¹, which a penalty on the
     * diagonal does not change, and with W = D^(−1/2), which a symmetric scaling does not.
     */
    public static ScaledResidual byDiagonal(double[] diagonal, Matrix b) {
        if (RowScales.areUniform(diagonal)) {
            return NONE;
        }
        double[] weights = RowScales.weights(diagonal);
        double[] roots = Arrays.stream(weights).map(Math::sqrt).toArray();
        return new ScaledResidual(List.of(Weighting.of(weights, b), Weighting.of(roots, b)));
    }

    /** The norms of the columns of WR, in double precision, whose range the weights may need. */
    public static double[] norms(double[] weights, Matrix r) {
        try (Scratch scratch = Scratch.open()) {
            Matrix copy = r.convert(r.type().isComplex() ? ElementType.COMPLEX128 : ElementType.FLOAT64, scratch);
            Dense.scaleRows(weights, copy);
            return Columns.norms(copy);
        }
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
    public double of(Matrix r) {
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
