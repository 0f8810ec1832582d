package org.randnla.solve;

import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.ScaledResidual;
import org.randnla.support.operator.RowScales;

/**
 * The iterate of the extended Kaczmarz method, whose column sweeps find the part of B outside the range of A, and its
 * errors as a least-squares solution.
 *
 * <p>Heavy rows dominate the gradient A*r, and scaling them would change the problem. So if the rows differ in norm, a
 * probe is solved beside B: a random vector of the range, whose scaled residual shows what the sweeps have missed.
 */
final class ExtendedKaczmarz {
    private final LinearOperator a;
    private final int count;
    private final KaczmarzSweep rows;
    private final KaczmarzSweep columns;
    private final double[] initialGradientNorms;
    private final ScaledResidual scaledGradient;
    private final ScaledResidual scaledProbe;

    /** B, and then the probe if there is one. The other blocks have the same columns. */
    private final Matrix sides;

    private final Matrix outsideRange;
    private final Matrix solutions;
    private final Matrix zeros;

    ExtendedKaczmarz(
            LinearOperator a,
            Matrix b,
            KaczmarzSweep rows,
            KaczmarzSweep columns,
            RunContext context,
            Scratch scratch) {
        this.a = a;
        this.rows = rows.unscaled();
        this.columns = columns;
        count = b.columns();
        Matrix gradient = a.adjoint().times(b.asReadOnly(), scratch);
        initialGradientNorms = Columns.norms(gradient);
        scaledGradient = ScaledResidual.of(columns.norms, gradient);
        sides = Dense.zeroPadded(b, b.rows(), RowScales.areUniform(rows.norms) ? count : count + 1, scratch);
        if (hasProbe()) {
            Matrix g = context.stream("range").gaussian(a.type(), a.columns(), 1, scratch);
            Dense.scaleRows(RowScales.weights(columns.norms), g);
            a.apply(g.asReadOnly(), probeOf(sides));
        }
        scaledProbe = ScaledResidual.of(rows.norms, probeOf(sides));
        outsideRange = sides.toDense(scratch);
        solutions = Matrix.zeros(a.type(), a.columns(), sides.columns(), scratch);
        zeros = solutions.toDense(scratch);
    }

    boolean hasProbe() {
        return sides.columns() > count;
    }

    private Matrix probeOf(Matrix block) {
        return block.columnBlock(count, block.columns() - count);
    }

    Matrix x() {
        return solutions.columnBlock(0, count);
    }

    /** A sweep of the columns, and one of the rows. */
    void sweep() {
        columns.sweep(zeros, outsideRange);
        try (Scratch scratch = Scratch.open()) {
            Matrix inRange = sides.toDense(scratch);
            Blas.add(-1, outsideRange, 1, inRange);
            rows.sweep(inRange, solutions);
        }
    }

    /** ‖A*r‖/‖A*b‖ for each column, given A*R. */
    double[] relative(Matrix gradient) {
        double[] norms = Columns.norms(gradient);
        Arrays.setAll(norms, j -> initialGradientNorms[j] == 0 ? 0 : norms[j] / initialGradientNorms[j]);
        return norms;
    }

    /** For each column, the larger of the gradient with A's columns scaled and the probe's scaled residual. */
    double[] scaled(Matrix gradient) {
        double probeError = hasProbe() ? probeError() : 0;
        return Arrays.stream(scaledGradient.ofColumns(gradient))
                .map(error -> Math.max(error, probeError))
                .toArray();
    }

    private double probeError() {
        try (Scratch scratch = Scratch.open()) {
            Matrix r = a.times(probeOf(solutions).asReadOnly(), scratch);
            Blas.add(1, probeOf(sides), -1, r);
            return scaledProbe.largest(r);
        }
    }
}
