package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.NumericalException;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SignMatrix;
import org.randnla.solve.ConjugateGradient;
import org.randnla.solve.Solution;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.CgRecurrence;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.leastsquares.LeastSquaresIterate;
import org.randnla.support.leastsquares.Refinement;
import org.randnla.support.leastsquares.ResidualOracle;
import org.randnla.support.leastsquares.SketchPreconditioner;
import org.randnla.support.leastsquares.TallIterate;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;

/**
 * Least squares on a distributed [A b]: the x that minimizes ‖Ax − b‖² + λ‖x‖². Each iteration is one pass, which returns
 * A*(b − Ax) and the residual's norm.
 */
public final class TallRegression {
    /** The most columns that are sketched by default. The sketch then has 400 MB. */
    public static final int WIDEST = 4096;

    /** Passes cost far more than factoring, so the sketch takes this many entries, and at least 3n and at most 256n rows. */
    private static final int SKETCH_ENTRIES = 1 << 23;

    /** The default tolerance without a sketch, of the scaled normal equations. */
    private static final double NORMAL_TOLERANCE = 1e-12;

    /** A solution, which may have fallen short. */
    public static final class Fit {
        public final double[] x;
        public final double residualNorm;
        public final double backwardError;
        public final int iterations;

        Fit(double[] x, double residualNorm, double backwardError, int iterations) {
            this.x = x;
            this.residualNorm = residualNorm;
            this.backwardError = backwardError;
            this.iterations = iterations;
        }
    }

    private final TallMatrix data;
    private final int n;
    private final double ridge;
    private final double tolerance;
    private final int maxIterations;

    /** The power of two that brings b to a norm near 1, so that no square leaves the range. */
    private final double unit;

    /** A tolerance of 0 asks for the default. */
    public TallRegression(TallMatrix data, double ridge, double tolerance, int maxIterations) {
        this.data = data;
        this.n = data.columns() - 1;
        this.ridge = ridge;
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        unit = Columns.balancing(data.lengths()[n]);
    }

    /** The rows of the sketch for n unknowns, given those that were asked for or 0. Refuses one that cannot travel. */
    public static int sketchRows(int n, int asked) {
        long rows = asked > 0
                ? Checks.atLeast("sketchRows", asked, n + 1)
                : Math.clamp(SKETCH_ENTRIES / n, 3L * n, 256L * n);
        WireArrays.checkSize("a sketch of " + n + " columns", rows * (n + 1.0));
        return Checks.between("sketchRows", rows, 1, SignMatrix.MAX_ROWS);
    }

    /** Sketch-and-precondition with refinement (§10.5), which is backward stable and finds the solution of least norm. */
    public <T> T bySketch(int sketchRows, RunContext context, Function<Fit, T> result) {
        double damping = Math.sqrt(ridge);
        double rounding = SketchPreconditioner.rounding(FLOAT64, (double) data.rows(), n);
        double aim = Math.max(tolerance, Refinement.floor(FLOAT64, n));
        Convergence convergence = new Convergence(aim, maxIterations, context);
        try (Scratch scratch = Scratch.open()) {
            Matrix both = data.sketch(sketchRows, context.seed(), scratch);
            Matrix sb = both.columnBlock(n, 1);
            Blas.scale(unit, sb);
            FactoredSketch sketch = new FactoredSketch(
                    FLOAT64, sketchRows, n, sa -> sa.copyFrom(both.columnBlock(0, n)), damping, context, scratch);
            SketchPreconditioner m = new SketchPreconditioner(sketch, rounding, scratch);
            LeastSquaresIterate start = new TallIterate(new Passes(), damping, sketch, m, sb, scratch);
            Refinement refinement = new Refinement(normalEquations(), m, start, convergence, scratch);
            refinement.run((normal, z, residual, room) -> new CgRecurrence(normal, null, z, residual, room), aim);
            double error = refinement.backwardError();
            T fit = result.apply(fit(refinement.x(), refinement.residualNorms()[0], error, convergence.iterations()));
            if (!(error <= (convergence.isAtLimit() ? aim : Math.max(tolerance, 2 * rounding)))) {
                throw convergence.failure("least squares at rank " + m.rank(), "backward error", error, fit);
            }
            return fit;
        }
    }

    /** Conjugate gradients with the columns scaled to one length, for too many of them to sketch. */
    public <T> T byScaling(Function<Fit, T> result) {
        double[] lengths = Arrays.stream(data.lengths(), 0, n)
                .map(length -> Math.hypot(length, Math.sqrt(ridge)))
                .map(length -> length > 0 ? length : 1)
                .toArray();
        try (Scratch scratch = Scratch.open()) {
            LinearOperator scaling = Operators.diagonal(FLOAT64, Columns.reciprocals(lengths));
            Matrix g = Matrix.zeros(FLOAT64, n, 1, scratch);
            new Passes().gradient(g.toDense(scratch), g);
            ConjugateGradient cg = ConjugateGradient.tolerance(tolerance > 0 ? tolerance : NORMAL_TOLERANCE)
                    .maxIterations(maxIterations);
            try {
                return result.apply(measured(
                        cg.solve(
                                new Product(List.of(scaling, normalEquations(), scaling)),
                                scaling.times(g, scratch),
                                scratch),
                        scaling));
            } catch (NotConvergedException | NotPositiveDefiniteException e) {
                throw new NotConvergedException(
                        e.getMessage() + "; without a sketch, an ill-conditioned problem needs a ridge",
                        result.apply(measured(e.reached(Solution.class), scaling)));
            }
        }
    }

    /** With the smaller of two bounds of the backward error: Rigal and Gaches's for a small residual, and Stewart's. */
    private Fit measured(Solution scaled, LinearOperator scaling) {
        try (Scratch scratch = Scratch.open()) {
            Matrix x = scaling.times(scaled.x(), scratch);
            double residual = new Passes().gradient(x, x.toDense(scratch))[0];
            double whole = Math.hypot(residual, Math.sqrt(ridge) * x.frobeniusNorm());
            double error = whole == 0
                    ? 0
                    : Math.min(whole / scaled.x().frobeniusNorm(), scaled.residualNorm() / whole) / Math.sqrt(n);
            return fit(x, residual, error, scaled.iterations());
        }
    }

    private Fit fit(Matrix x, double residualNorm, double backwardError, int iterations) {
        double[] unscaled =
                Arrays.stream(WireArrays.of(x)).map(value -> value / unit).toArray();
        if (!Arrays.stream(unscaled).allMatch(Double::isFinite)) {
            throw new NumericalException("the solution is too large for " + FLOAT64);
        }
        return new Fit(unscaled, residualNorm / unit, backwardError, iterations);
    }

    private LinearOperator normalEquations() {
        return Operators.hermitian(FLOAT64, n, (x, image) -> {
            pass(x, 0, image);
            Blas.add(ridge, x, 1, image);
        });
    }

    /** Overwrites {@code image} with A*(AX + βb), and returns the norms of AX + βb. */
    private double[] pass(Matrix x, double beta, Matrix image) {
        try (Scratch scratch = Scratch.open()) {
            Matrix longer = Dense.enlarged(x, n + 1, x.columns(), scratch);
            longer.set(n, 0, beta);
            Matrix both = longer.toDense(scratch);
            double[] norms = data.gram(longer, both);
            image.copyFrom(both.rowBlock(0, n));
            return norms;
        }
    }

    private final class Passes implements ResidualOracle {
        @Override
        public double[] gradient(Matrix x, Matrix g) {
            double[] norms = pass(x, -unit, g);
            Blas.scale(-1, g);
            return norms;
        }

        @Override
        public double sideNorm(int column) {
            return data.lengths()[n] * unit;
        }
    }
}
