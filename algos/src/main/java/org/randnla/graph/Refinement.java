package org.randnla.graph;

import static org.randnla.ElementType.FLOAT64;

import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.krylov.CgRecurrence;
import org.randnla.support.operator.Operators;

/**
 * Estimates and removes the forward error of a solution, one float64 column at a time.
 *
 * <p>No residual shows the error of a cluster that hangs by a light edge, however the rows are scaled. The preconditioner M is
 * spectrally close to A⁺, so Mr is close to the error itself, provided that r comes from the {@link EdgeForm}.
 */
final class Refinement {
    /** One run of conjugate gradients reduces the error by this factor, and the next starts from the true residual. */
    private static final double REDUCTION = 1e-8;

    /** The first run may leave a large error, where rounding in b is amplified by a light edge. */
    private static final int MIN_RUNS = 2;

    private static final int MAX_RUNS = 6;

    private final SddMatrix a;
    private final LinearOperator product;
    private final ApproximateInverse inverse;

    /**
     * Estimates for the error e of a solution x.
     *
     * @param relative ‖e‖/‖x‖ in the maximum norm
     * @param energy √(e*Ae)
     */
    record ErrorNorms(double relative, double energy) {}

    Refinement(SddMatrix a, ApproximateInverse inverse) {
        this.a = a;
        this.inverse = inverse;
        product = EdgeForm.operator(a, FLOAT64);
    }

    ErrorNorms errorOf(Matrix x, Matrix b) {
        try (Scratch scratch = Scratch.open()) {
            Matrix r = EdgeForm.residual(a, x, b, scratch);
            Matrix z = Matrix.zeros(FLOAT64, a.order(), 1, scratch);
            inverse.applyWeighted(r, z);
            double largest = maxNorm(z);
            return new ErrorNorms(largest == 0 ? 0 : largest / maxNorm(x), energy(r, z));
        }
    }

    /**
     * Overwrites x with a solution, on whose singular components Dx sums to zero. It refines until rounding or the limit
     * on the iterations stops it.
     */
    ErrorNorms solve(Matrix b, Matrix x, int maxIterations) {
        x.clear();
        ErrorNorms error = new ErrorNorms(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
        for (int run = 1, left = maxIterations; run <= MAX_RUNS && left > 0; run++) {
            left -= correct(x, b, left);
            ErrorNorms previous = error;
            error = errorOf(x, b);
            boolean falling = error.relative() < previous.relative() / 2;
            if (run >= MIN_RUNS && (!falling || error.relative() <= REDUCTION * Math.sqrt(REDUCTION))) {
                break;
            }
        }
        return error;
    }

    /** Adds a correction to x, and returns the iterations that it took. */
    private int correct(Matrix x, Matrix b, int maxIterations) {
        try (Scratch scratch = Scratch.open()) {
            Matrix r = EdgeForm.residual(a, x, b, scratch);
            a.components.project(r, a.diagonal::get, _ -> 1);
            Matrix z = Matrix.zeros(FLOAT64, a.order(), 1, scratch);
            inverse.applyWeighted(r, z);
            // A correction of about 1 keeps the inner products in range.
            double scale = Columns.powerOfTwoScale(maxNorm(z));
            double largest = REDUCTION * scale * maxNorm(z);
            double energy = REDUCTION * scale * energy(r, z);
            Blas.scale(scale, r);
            boolean[] reduced = {!(largest > 0 && Double.isFinite(energy))};
            LinearOperator observed = Operators.hermitian(FLOAT64, a.order(), (residual, error) -> {
                inverse.applyWeighted(residual, error);
                reduced[0] = maxNorm(error) <= largest && energy(residual, error) <= energy;
            });
            Matrix correction = Matrix.zeros(FLOAT64, a.order(), 1, scratch);
            CgRecurrence cg = new CgRecurrence(product, observed, correction, r, scratch);
            int iterations = 0;
            while (!reduced[0] && iterations < maxIterations && cg.step(new double[1])) {
                Checks.notInterrupted();
                iterations++;
            }
            Blas.add(1 / scale, correction, 1, x);
            return iterations;
        }
    }

    /** √(r*z), safe from overflow. */
    private static double energy(Matrix r, Matrix z) {
        try (Scratch scratch = Scratch.open()) {
            double scale = Columns.powerOfTwoScale(z.frobeniusNorm());
            Matrix scaled = z.toDense(scratch);
            Blas.scale(scale, scaled);
            return Math.sqrt(Math.abs(Columns.dots(r, scaled)[0])) / Math.sqrt(scale);
        }
    }

    private static double maxNorm(Matrix column) {
        OffHeapDoubles entries = new OffHeapDoubles(column.segment());
        double largest = 0;
        for (int i = 0; i < column.rows(); i++) {
            largest = Math.max(largest, Math.abs(entries.get(i)));
        }
        return largest;
    }
}
