package org.randnla.support.leastsquares;

import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;

/** The X that minimizes ‖TX − B‖² + δ²‖X‖², starting from sketch-and-solve. */
public final class TallIterate implements LeastSquaresIterate {
    private final ResidualOracle oracle;
    private final double damping;
    private final SketchPreconditioner m;
    private final Matrix x;
    private final Matrix gradient;

    /** {@code sketched} is SB. */
    public TallIterate(
            ResidualOracle oracle,
            double damping,
            FactoredSketch sketch,
            SketchPreconditioner m,
            Matrix sketched,
            Scratch scratch) {
        this.oracle = oracle;
        this.damping = damping;
        this.m = m;
        try (Scratch start = Scratch.open()) {
            x = m.operator().times(sketch.applyAdjointQ(sketched, start).rowBlock(0, m.rank()), scratch);
        }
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
        Residuals measured = new Residuals(residuals, new double[residuals.length], new double[residuals.length]);
        for (int j = 0; j < residuals.length; j++) {
            double residual = Math.hypot(residuals[j], damping * solutionNorms[j]);
            double scale = Math.hypot(scaledNorms[j], oracle.rhsNorm(j) / normOfA);
            measured.scales[j] = Math.hypot(scale, residual);
            if (residual > 0) {
                measured.backwardErrors[j] = Math.min(
                                residual, m.dampedNorm(gradient.columnBlock(j, 1), residual / scale))
                        / scale
                        / normOfA;
            }
        }
        return measured;
    }

    @Override
    public LinearOperator preconditioner(int round, double reduction) {
        return m.operator();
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
