package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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
import org.randnla.support.RunContext;
import org.randnla.support.krylov.IterationResult;
import org.randnla.support.krylov.RestartedCg;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.leastsquares.FactoredSystem;
import org.randnla.support.leastsquares.LeastSquaresIterate;
import org.randnla.support.leastsquares.LeastSquaresTolerances;
import org.randnla.support.leastsquares.RankRule;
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

    /** A solution, which may not have converged. */
    public static final class Fit {
        public final double[] x;

        /** The intercept, if it was fitted with x. It is NaN if it follows from the means of the columns. */
        public final double intercept;

        public final double residualNorm;
        public final double backwardError;
        public final int iterations;

        Fit(double[] x, double intercept, double residualNorm, double backwardError, int iterations) {
            this.x = x;
            this.intercept = intercept;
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

    /** The power of two that brings b to a norm near 1, so that squares neither overflow nor underflow. */
    private final double rhsScale;

    /** A tolerance of 0 asks for the default. */
    public TallRegression(TallMatrix data, double ridge, double tolerance, int maxIterations) {
        this.data = data;
        this.n = data.columns() - 1;
        this.ridge = ridge;
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        rhsScale = Columns.powerOfTwoScale(data.columnNorms()[n]);
    }

    /** The rows of the sketch for n unknowns, given those that were asked for or 0. Refuses one too large to send. */
    public static int sketchRows(int n, int requested) {
        long rows = requested > 0
                ? Checks.atLeast("sketchRows", requested, n + 1)
                : Math.clamp(SKETCH_ENTRIES / n, 3L * n, 256L * n);
        WireArrays.checkSize("a sketch of " + n + " columns", rows * (n + 1.0));
        return Checks.between("sketchRows", rows, 1, SignMatrix.MAX_ROWS);
    }

    /** Sketch-and-precondition with refinement (§10.5), which is backward stable and finds the solution of least norm. */
    public <T> T bySketch(int sketchRows, RunContext context, Function<Fit, T> result) {
        double damping = Math.sqrt(ridge);
        try (Scratch scratch = Scratch.open()) {
            Matrix both = data.sketch(sketchRows, context.seed(), scratch);
            Matrix sb = both.columnBlock(n, 1);
            Blas.scale(rhsScale, sb);
            FactoredSketch sketch = new FactoredSketch(
                    FLOAT64, sketchRows, n, sa -> sa.copyFrom(both.columnBlock(0, n)), damping, context, scratch);
            SketchPreconditioner m = new SketchPreconditioner(
                    sketch, new RankRule(FLOAT64, 0, (double) data.rows() / sketchRows), scratch);
            // A single column shows nothing of a heavy row, which would still spoil the intercept.
            if (m.mayLoseMoreThan(FactoredSystem.tolerableLoss(FLOAT64)) || (n == 1 && data.isCentred())) {
                Optional<Fit> stiff = StiffRegression.tryFit(data, ridge, m.rank(), m.hasGapOrDependence());
                if (stiff.isPresent()) {
                    return result.apply(stiff.get());
                }
            }
            LeastSquaresTolerances tolerances = LeastSquaresTolerances.of(FLOAT64, (double) data.rows(), m, tolerance);
            LeastSquaresIterate start =
                    new TallIterate(new DistributedResidualOracle(), damping, m, m.solve(sb, scratch), scratch);
            Refinement refinement =
                    new Refinement(normalEquations(), m, start, tolerances, maxIterations, context, scratch);
            refinement.run(Refinement.InnerIteration.CG, tolerances.target());
            T fit = result.apply(fit(
                    refinement.x(),
                    refinement.residualNorms()[0],
                    refinement.backwardError(),
                    refinement.convergence().iterations()));
            if (!refinement.hasConverged()) {
                throw refinement.failure("raise sketchRows", fit);
            }
            return fit;
        }
    }

    /** Conjugate gradients on the normal equations with the columns scaled to norm 1, for too many columns to sketch. */
    public <T> T byScaling(Function<Fit, T> result) {
        Optional<Fit> stiff = n <= WIDEST ? StiffRegression.tryFit(data, ridge, 0, true) : Optional.empty();
        if (stiff.isPresent()) {
            return result.apply(stiff.get());
        }
        double[] lengths = Arrays.stream(data.columnNorms(), 0, n)
                .map(length -> Math.hypot(length, Math.sqrt(ridge)))
                .map(length -> length > 0 ? length : 1)
                .toArray();
        try (Scratch scratch = Scratch.open()) {
            LinearOperator scaling = Operators.diagonal(FLOAT64, Columns.reciprocals(lengths));
            Matrix g = Matrix.zeros(FLOAT64, n, 1, scratch);
            new DistributedResidualOracle().gradient(g.toDense(scratch), g);
            LinearOperator scaledNormal = new Product(List.of(scaling, normalEquations(), scaling));
            RightHandSides rhs = new RightHandSides(scaledNormal, scaling.times(g, scratch), scratch);
            double target = tolerance > 0 ? tolerance : NORMAL_TOLERANCE;
            RestartedCg cg =
                    new RestartedCg(scaledNormal, null, rhs, target, maxIterations, RunContext.DEFAULT, scratch);
            try {
                return result.apply(fitWithBackwardError(cg.solve(null, Function.identity(), scratch), scaling));
            } catch (NotConvergedException | NotPositiveDefiniteException e) {
                throw new NotConvergedException(
                        e.getMessage() + "; without a sketch, an ill-conditioned problem needs a ridge",
                        result.apply(fitWithBackwardError(e.reached(IterationResult.class), scaling)));
            }
        }
    }

    /** With the smaller of two bounds of the backward error: Rigal and Gaches's for a small residual, and Stewart's. */
    private Fit fitWithBackwardError(IterationResult scaled, LinearOperator scaling) {
        try (Scratch scratch = Scratch.open()) {
            Matrix x = scaling.times(scaled.x, scratch);
            double residual = new DistributedResidualOracle().gradient(x, x.toDense(scratch))[0];
            double dampedResidual = Math.hypot(residual, Math.sqrt(ridge) * x.frobeniusNorm());
            double error = dampedResidual == 0
                    ? 0
                    : Math.min(dampedResidual / scaled.x.frobeniusNorm(), scaled.residualNorms[0] / dampedResidual)
                            / Math.sqrt(n);
            return fit(x, residual, error, scaled.iterations());
        }
    }

    private Fit fit(Matrix x, double residualNorm, double backwardError, int iterations) {
        double[] unscaled =
                Arrays.stream(WireArrays.of(x)).map(value -> value / rhsScale).toArray();
        if (!Arrays.stream(unscaled).allMatch(Double::isFinite)) {
            throw new NumericalException("the solution is too large for " + FLOAT64 + ", whose limit is "
                    + Double.MAX_VALUE + "; scale the labels down");
        }
        return new Fit(unscaled, Double.NaN, residualNorm / rhsScale, backwardError, iterations);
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
            Matrix augmented = Dense.zeroPadded(x, n + 1, x.columns(), scratch);
            augmented.set(n, 0, beta);
            Matrix both = augmented.toDense(scratch);
            double[] norms = data.gram(augmented, both);
            image.copyFrom(both.rowBlock(0, n));
            return norms;
        }
    }

    /** Each gradient is one pass over the data. */
    private final class DistributedResidualOracle implements ResidualOracle {
        @Override
        public double[] gradient(Matrix x, Matrix g) {
            double[] norms = pass(x, -rhsScale, g);
            Blas.scale(-1, g);
            return norms;
        }

        @Override
        public double rhsNorm(int column) {
            return data.columnNorms()[n] * rhsScale;
        }
    }
}
