package org.randnla.solve;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.operator.Operators;

/**
 * Randomized Kaczmarz and its relatives (§17.4), which project X onto a few equations at a time. From zero they approach
 * the solution of least norm of a consistent system of any shape, at a rate set by ‖A‖²‖A⁺‖² with the Frobenius norm of A.
 *
 * {@snippet :
 * Solution s = Kaczmarz.tolerance(1e-6).blockSize(64).extended().solve(a, b, arena);
 * }
 *
 * <p>An iteration is a sweep over about as many equations as A has, after which the true residual is tested. A sparse A
 * is copied if it is not compressed by rows, or for the extended method. Settings are immutable and thread-safe; each
 * method returns a new object.
 *
 * <p>Beside that it holds a few blocks like B and X, and the rows of one step.
 */
public final class Kaczmarz {
    private final double tolerance;
    private final int maxIterations;
    private final int blockSize;
    private final boolean extended;
    private final RunContext context;

    private Kaczmarz(double tolerance, int maxIterations, int blockSize, boolean extended, RunContext context) {
        this.tolerance = Checks.fraction("tolerance", tolerance);
        this.maxIterations = Checks.atLeast("maxIterations", maxIterations, 1);
        this.blockSize = Checks.atLeast("blockSize", blockSize, 1);
        this.extended = extended;
        this.context = context;
    }

    /** Takes one row at a time, drawn by its squared norm, until ‖b − Ax‖ is at most this share of ‖b‖. */
    public static Kaczmarz tolerance(double tolerance) {
        return new Kaczmarz(tolerance, 1000, 1, false, RunContext.DEFAULT);
    }

    /** Gives up after so many sweeps. The default is 1,000. */
    public Kaczmarz maxIterations(int maxIterations) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context);
    }

    /** Projects onto so many equations at once, which are made dense. Each sweep partitions the rows afresh. */
    public Kaczmarz blockSize(int blockSize) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context);
    }

    /** Sketch-and-project: each step satisfies a fresh sketch SAX = SB, of {@link #blockSize} rows. */
    public Kaczmarz embedding(EmbeddingKind kind) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context.withEmbedding(kind));
    }

    /**
     * Also sweeps the columns, to remove from B what lies outside the range, and so solves least squares. It then stops
     * as well once ‖A*r‖ is within the tolerance of ‖A*b‖.
     */
    public Kaczmarz extended() {
        return new Kaczmarz(tolerance, maxIterations, blockSize, true, context);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public Kaczmarz seed(long seed) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context.withSeed(seed));
    }

    /** Reports after each sweep. */
    public Kaczmarz progress(ProgressListener listener) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context.withListener(listener));
    }

    /**
     * Solves into {@code arena}.
     *
     * @throws IllegalArgumentException if shapes or types do not fit, or there is NaN or infinity
     * @throws NotConvergedException with the best {@link Solution}, at the limit
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Solution solve(LinearOperator a, Matrix b, Arena arena) {
        context.advance(0);
        Operators.requireFinite(a);
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            Projector rows = new Projector(a, blockSize, context.forStep(0), scratch);
            Projector columns = extended ? new Projector(a.adjoint(), blockSize, context.forStep(1), scratch) : null;
            Matrix x = Matrix.zeros(a.type(), a.columns(), b.columns(), scratch);
            Matrix zeros = x.toDense(scratch);
            Matrix best = x.toDense(scratch);
            Matrix outside = rhs.b().toDense(scratch);
            Matrix work = rhs.b().toDense(scratch);
            double[] slopes = slopes(a, work);
            Convergence convergence = new Convergence(tolerance, maxIterations, context);
            double least = Double.POSITIVE_INFINITY;
            while (true) {
                double error = error(a, rhs, rhs.residual(a, x, work), work, slopes);
                convergence.record(error);
                if (error < least) {
                    least = error;
                    best.copyFrom(x);
                }
                if (error <= tolerance || convergence.isAtLimit()) {
                    break;
                }
                work.copyFrom(rhs.b());
                if (columns != null) {
                    columns.sweep(zeros, outside);
                    Blas.add(-1, outside, 1, work);
                }
                rows.sweep(work, x);
            }
            Solution solution = new Solution(rhs.result(best, rhs.residual(a, best, work), convergence, arena));
            if (least > tolerance) {
                throw convergence.failure(
                        "Kaczmarz's method", extended ? "relative gradient" : "relative residual", least, solution);
            }
            context.finish();
            return solution;
        }
    }

    /** ‖A*r‖ for each column, if that is of use. */
    private double[] slopes(LinearOperator a, Matrix r) {
        try (Scratch scratch = Scratch.open()) {
            return extended ? Columns.norms(a.adjoint().times(r.asReadOnly(), scratch)) : new double[0];
        }
    }

    private double error(LinearOperator a, RightHandSides rhs, double[] residuals, Matrix r, double[] firstSlopes) {
        double[] slopes = slopes(a, r);
        for (int j = 0; j < slopes.length; j++) {
            residuals[j] = firstSlopes[j] == 0 ? 0 : Math.min(residuals[j], slopes[j] / firstSlopes[j] * rhs.norm(j));
        }
        return rhs.relative(residuals);
    }
}
