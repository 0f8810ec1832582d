package org.randnla.support.leastsquares;

import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;

/** The X that minimizes ‖TX − B‖² + δ²‖X‖². */
public final class TallIterate implements LeastSquaresIterate {
    private final ResidualOracle oracle;
    private final double damping;
    private final SketchPreconditioner m;
    private final Matrix x;
    private final Matrix gradient;

    /** Starts from X, which it overwrites. */
    public TallIterate(ResidualOracle oracle, double damping, SketchPreconditioner m, Matrix x, Scratch scratch) {
        this.oracle = oracle;
        this.damping = damping;
        this.m = m;
        this.x = x;
        gradient = x.toDense(scratch);
    }

    @Override
    public Matrix x() {
        return x;
    }

    /** Karlson and Waldén's estimate of the backward error, with the sketch in place of A (arXiv:2406.03468). */
    @Override
    public Residuals measure() {
        double[] residuals = oracle.gradient(x, gradient);
        Blas.add(-damping * damping, x, 1, gradient);
        Finite.requireFiniteProduct(gradient);

        double[] solutionNorms = Columns.norms(x);
        double[] scaledNorms = m.scaledNorms(x);
        double normOfA = Math.sqrt(Math.max(1, x.rows()));
        int count = residuals.length;
        Residuals measured = new Residuals(residuals, new double[count], new double[count], new double[count]);
        try (Scratch scratch = Scratch.open()) {
            for (int j = 0; j < count; j++) {
                double residual = Math.hypot(residuals[j], damping * solutionNorms[j]);
                double scale = Math.hypot(scaledNorms[j], oracle.rhsNorm(j) / normOfA);
                measured.scales[j] = Math.hypot(scale, residual);
                if (residual > 0) {
                    Matrix g = gradient.columnBlock(j, 1);
                    double total = Math.min(residual, m.dampedNorm(g, residual / scale));
                    double retained = m.rank() == x.rows()
                            ? total
                            : Math.min(total, m.dampedNorm(m.projected(g, scratch), residual / scale));
                    measured.totalErrors[j] = total / scale / normOfA;
                    measured.backwardErrors[j] = retained / scale / normOfA;
                }
            }
        }
        return measured;
    }

    @Override
    public LinearOperator preconditioner(int round, double reduction) {
        return m.preconditioner();
    }

    @Override
    public Matrix normalResidual() {
        return gradient;
    }

    @Override
    public void recomputeInExtraPrecision() {
        if (oracle.preciseGradient(x, gradient)) {
            Blas.add(-damping * damping, x, 1, gradient);
        }
    }

    @Override
    public void correct(Matrix solution) {
        Blas.add(1, solution, 1, x);
    }
}
