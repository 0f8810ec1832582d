package org.randnla.solve;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Optional;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.GramSums;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.simd.Entrywise;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.leastsquares.FactoredSystem;
import org.randnla.support.leastsquares.ResidualOracle;
import org.randnla.support.leastsquares.RowWeights;
import org.randnla.support.operator.GramPasses;

/**
 * Least squares for a tall dense A, by the Cholesky factorization R*R = D⁻¹(A*A + λ)D⁻¹ in double precision, where D holds
 * the column norms, and iterative refinement against A itself. Each step gains a factor εκ², so for a modest κ one or two
 * make the solution backward stable. R reveals κ, and the backward error is measured; if either is too large, there is no
 * result.
 */
final class CholeskyLeastSquares {
    /** The limit on ‖R⁻¹‖, at which a step of refinement still gains five digits. */
    private static final double MAX_INVERSE_NORM = 1e5;

    /** Past this many columns a failed attempt would be dear, so a sample of rows is factored first. */
    private static final int NARROW = 256;

    /** The sample's rows for each column. */
    private static final double SAMPLE_RATIO = 1.5;

    private static final int MAX_ORDER = 2500;
    private static final int MAX_STEPS = 4;

    /** Backward errors as multiples of ε/√n: the one that is sought, and the one that is accepted at stagnation. */
    private static final double TARGET = 2;

    private static final double ACCEPTABLE = 16;

    /** Above this root mean square of R⁻¹'s singular values, a last step in extra precision gains a digit or more. */
    private static final double WORTH_EXTRA_PRECISION = 1.5;

    private final Matrix a;
    private final double ridge;
    private final Matrix r;
    private final double[] norms;
    private double inverseNorm;

    private CholeskyLeastSquares(Matrix a, double ridge, Matrix gram) {
        this.a = a;
        this.ridge = ridge;
        r = gram;
        norms = new double[a.columns()];
    }

    static boolean applies(LinearOperator a) {
        return a instanceof Matrix && a.columns() > 0 && a.columns() <= a.rows();
    }

    /** Whether the default should try it. */
    static boolean suits(LinearOperator a, double ridge) {
        if (!applies(a) || a.columns() > MAX_ORDER || a.rows() < SAMPLE_RATIO * a.columns()) {
            return false;
        }
        int count = (int) (SAMPLE_RATIO * a.columns());
        if (a.columns() <= NARROW || a.rows() < 2 * count) {
            return true;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix sample = Selection.rows(a, RowWeights.spreadRows(count, a.rows()), scratch);
            Matrix gram = GramSums.of(sample, null, null, scratch).gram();
            return new CholeskyLeastSquares(sample, ridge * count / a.rows(), gram).tryFactor(scratch);
        }
    }

    static Optional<LeastSquaresSolution> trySolve(Matrix a, Matrix b, double ridge, RunContext context, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            GramSums sums = GramPasses.sum(a, null, rhs.b(), context, scratch);
            CholeskyLeastSquares solver = new CholeskyLeastSquares(a, ridge, sums.gram());
            if (!solver.tryFactor(scratch) || RowWeights.mayDominateColumns(a, solver.norms)) {
                return Optional.empty();
            }
            solver.divideByAdjointFactor(sums.products());
            solver.divideByFactor(sums.products());
            return solver.refine(sums.products(), rhs, scratch, arena);
        }
    }

    /** Returns whether the matrix is in range, and well enough conditioned. */
    private boolean tryFactor(Scratch scratch) {
        // The solution's scale is the reciprocal of the columns', and it must fit in A's type.
        double limit = a.type().isSingle() ? 1e25 : Double.POSITIVE_INFINITY;
        for (int j = 0; j < norms.length; j++) {
            r.set(j, j, r.getReal(j, j) + ridge);
            norms[j] = Math.sqrt(r.getReal(j, j));
            if (!GramPasses.isInRange(r.getReal(j, j)) || norms[j] > limit || norms[j] < 1 / limit) {
                return false;
            }
        }
        double[] scales = Columns.reciprocals(norms);
        Dense.scaleRows(scales, r);
        Columns.scale(scales, r);
        if (!Lapack.tryCholeskyInPlace(r)) {
            return false;
        }
        for (int j = 0; j < norms.length; j++) {
            if (!(r.getReal(j, j) * FactoredSystem.tolerableLoss(a.type()) >= 1)) {
                return false;
            }
        }
        Matrix inverse = r.toDense(scratch);
        inverseNorm = Lapack.tryInvertTriangleInPlace(inverse) ? inverse.frobeniusNorm() : Double.POSITIVE_INFINITY;
        // Well short of where the rounding errors of the data could decide the rank.
        return inverseNorm <= Math.min(MAX_INVERSE_NORM, 1e-3 / a.type().epsilon());
    }

    /** Overwrites G with R⁻*D⁻¹G. */
    private void divideByAdjointFactor(Matrix g) {
        Dense.scaleRows(Columns.reciprocals(norms), g);
        Blas.solveTriangularInPlace(LOWER, r.adjoint(), g);
    }

    /** Overwrites Z with D⁻¹R⁻¹Z. */
    private void divideByFactor(Matrix z) {
        Blas.solveTriangularInPlace(UPPER, r, z);
        Dense.scaleRows(Columns.reciprocals(norms), z);
    }

    private Optional<LeastSquaresSolution> refine(Matrix start, RightHandSides rhs, Scratch scratch, Arena arena) {
        ResidualOracle oracle =
                new InMemoryResidualOracle(a, rhs, Matrix.zeros(a.type(), a.rows(), rhs.count(), scratch));
        double unit = a.type().epsilon() / Math.sqrt(norms.length);
        Convergence convergence = new Convergence(unit, MAX_STEPS, RunContext.DEFAULT);
        Matrix x = Matrix.zeros(a.type(), start.rows(), start.columns(), scratch);
        Entrywise.combine(1, Dense.entries(start), 0, Dense.entries(x));
        Matrix gradient = x.toDense(scratch);
        if (a.type().isSingle()) {
            // Solved in double precision, X has only its own rounding error, which no step in single would reduce.
            convergence.record(unit / 4);
            return Optional.of(solution(x, oracle.gradient(x, gradient), unit / 4, rhs, convergence, arena));
        }
        boolean inExtraPrecision = inverseNorm > WORTH_EXTRA_PRECISION * Math.sqrt(norms.length);
        for (double previous = Double.POSITIVE_INFINITY; ; ) {
            if (inExtraPrecision && oracle.preciseGradient(x, gradient)) {
                Blas.add(-ridge, x, 1, gradient);
                divideByAdjointFactor(gradient);
                correct(gradient, x);
            }
            double[] residuals = oracle.gradient(x, gradient);
            Blas.add(-ridge, x, 1, gradient);
            double[] gradientNorms = scaledNorms(Columns.reciprocals(norms), gradient, scratch);
            divideByAdjointFactor(gradient);
            double error = backwardError(
                    scaledNorms(norms, x, scratch), residuals, gradientNorms, Columns.norms(gradient), rhs);
            convergence.record(error);
            if (error <= TARGET * unit || !(error < previous / 2) || convergence.isAtLimit()) {
                return error <= ACCEPTABLE * unit
                        ? Optional.of(solution(x, residuals, error, rhs, convergence, arena))
                        : Optional.empty();
            }
            previous = error;
            correct(gradient, x);
        }
    }

    private void correct(Matrix z, Matrix x) {
        divideByFactor(z);
        Blas.add(1, z, 1, x);
    }

    private static double[] scaledNorms(double[] weights, Matrix block, Scratch scratch) {
        Matrix scaled = block.toDense(scratch);
        Dense.scaleRows(weights, scaled);
        return Columns.norms(scaled);
    }

    /**
     * The lesser of two upper bounds of Karlson and Waldén's estimate ‖(R*R + μ²)^(−1/2)·D⁻¹g‖/‖Dx‖, with μ = ‖r‖/‖Dx‖, from
     * ‖Dx‖, ‖r‖, ‖D⁻¹g‖ and ‖R⁻*D⁻¹g‖. It is relative to √n, which is the norm of the scaled matrix and bounds that of R.
     */
    private double backwardError(
            double[] solutionNorms,
            double[] residuals,
            double[] gradientNorms,
            double[] projected,
            RightHandSides rhs) {
        double normOfA = Math.sqrt(norms.length);
        double worst = 0;
        for (int j = 0; j < residuals.length; j++) {
            if (projected[j] != 0) {
                double scale = Math.hypot(solutionNorms[j] * normOfA, rhs.norm(j));
                double stewart = gradientNorms[j] / residuals[j] / normOfA;
                worst = Math.max(worst, Math.min(stewart, projected[j] / Math.hypot(scale, residuals[j])));
            }
        }
        return worst;
    }

    private LeastSquaresSolution solution(
            Matrix x, double[] residuals, double error, RightHandSides rhs, Convergence convergence, Arena arena) {
        Solution found = new Solution(rhs.result(x, residuals, convergence, arena));
        return new LeastSquaresSolution(found, norms.length, error, LeastSquares.Method.CHOLESKY);
    }
}
