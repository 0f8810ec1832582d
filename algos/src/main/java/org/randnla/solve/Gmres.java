package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.operator.Operators;

/**
 * Restarted GMRES for AX = B with any square operator, preconditioned on the right.
 *
 * {@snippet :
 * Solution s = Gmres.tolerance(1e-12).preconditioner(loose.preconditioner(arena)).solve(a, b, arena);
 * }
 *
 * <p>An iteration is one product with all columns, and never with A*. The true residual decides when to stop. Extra
 * memory is two blocks like B for each step up to a restart. Settings are immutable, and thread-safe if the
 * preconditioner is; each method returns a new object, or throws {@link IllegalArgumentException} for a value out of
 * range.
 *
 * <p>The method is that of Saad and Schultz, SIAM J. Sci. Stat. Comput. 7 (1986).
 */
public final class Gmres {
    /** A cycle that leaves more than this fraction of the residual has stagnated, and the next would repeat it. */
    private static final double STAGNATION = 0.999;

    private final double tolerance;
    private final int maxIterations;
    private final int restart;
    private final @Nullable LinearOperator preconditioner;
    private final RunContext context;

    private Gmres(
            double tolerance,
            int maxIterations,
            int restart,
            @Nullable LinearOperator preconditioner,
            RunContext context) {
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        this.restart = restart;
        this.preconditioner = preconditioner;
        this.context = context;
    }

    /**
     * Iterates until ‖b − Ax‖ ≤ tolerance·‖b‖ in every column.
     *
     * @param tolerance above 0 and below 1
     */
    public static Gmres tolerance(double tolerance) {
        return new Gmres(Checks.fraction("tolerance", tolerance), 0, 40, null, RunContext.DEFAULT);
    }

    /**
     * The limit on the iterations of all cycles together, at least 1. The default is 10n + 100, but at most 100,000.
     */
    public Gmres maxIterations(int maxIterations) {
        return new Gmres(
                tolerance, Checks.atLeast("maxIterations", maxIterations, 1), restart, preconditioner, context);
    }

    /** The iterations between restarts, at least 1. The default is 40. */
    public Gmres restart(int restart) {
        return new Gmres(tolerance, maxIterations, Checks.atLeast("restart", restart, 1), preconditioner, context);
    }

    /**
     * An operator that is close to the inverse of A, with its shape and type. It is not copied, and is applied once in
     * each iteration. The default is none.
     */
    public Gmres preconditioner(LinearOperator inverse) {
        return new Gmres(tolerance, maxIterations, restart, Objects.requireNonNull(inverse, "inverse"), context);
    }

    /** Reports after each iteration, on the calling thread. By default nothing is reported. */
    public Gmres progress(ProgressListener listener) {
        return new Gmres(tolerance, maxIterations, restart, preconditioner, context.withListener(listener));
    }

    /**
     * Solves from X = 0.
     *
     * @param a n×n
     * @param b n×r, of A's type and in any layout; it is not changed
     * @return X, n×r, in {@code arena}, with its residuals
     * @throws IllegalArgumentException if shapes or types do not fit, or there is NaN or infinity
     * @throws NotConvergedException with the last {@link Solution}, at the limit or if a whole cycle stagnates
     * @throws org.randnla.NumericalException if X overflows
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Solution solve(LinearOperator a, Matrix b, Arena arena) {
        int n = Checks.square("the matrix", a.rows(), a.columns());
        if (preconditioner != null) {
            Operators.checkPreconditioner(preconditioner, a);
        }
        Operators.requireFinite(a);
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            Convergence convergence = new Convergence(
                    tolerance, maxIterations > 0 ? maxIterations : Convergence.defaultLimit(n), context);
            Matrix x = Matrix.zeros(a.type(), n, b.columns(), scratch);
            Matrix r = rhs.b().toDense(scratch);
            double[] norms = Columns.norms(r);
            convergence.record(rhs.relative(norms));
            for (double before = Double.POSITIVE_INFINITY; rhs.relative(norms) > tolerance; ) {
                double error = rhs.relative(norms);
                if (convergence.isAtLimit() || error > STAGNATION * before) {
                    throw convergence.failure(
                            "GMRES",
                            "relative residual",
                            error,
                            new Solution(rhs.result(x, norms, convergence, arena)));
                }
                before = error;
                cycle(a, rhs, x, r, convergence);
                norms = rhs.residual(a, x, r);
                convergence.correct(rhs.relative(norms));
            }
            context.finish();
            return new Solution(rhs.result(x, norms, convergence, arena));
        }
    }

    private void cycle(LinearOperator a, RightHandSides rhs, Matrix x, Matrix r, Convergence convergence) {
        int steps = Math.min(restart, a.rows());
        try (Scratch scratch = Scratch.open()) {
            List<SimplerGmresCycle> columns = IntStream.range(0, rhs.count())
                    .mapToObj(j -> new SimplerGmresCycle(
                            x.columnBlock(j, 1), r.columnBlock(j, 1), 0.9 * tolerance * rhs.norm(j), steps, scratch))
                    .toList();
            for (int step = 0; step < steps && !convergence.isAtLimit(); step++) {
                List<SimplerGmresCycle> active =
                        columns.stream().filter(SimplerGmresCycle::isActive).toList();
                if (active.isEmpty()) {
                    return;
                }
                step(a, active);
                convergence.record(rhs.relative(Columns.norms(r)));
            }
        }
    }

    private void step(LinearOperator a, List<SimplerGmresCycle> active) {
        try (Scratch scratch = Scratch.open()) {
            Matrix v = Matrix.zeros(a.type(), a.rows(), active.size(), scratch);
            for (int j = 0; j < active.size(); j++) {
                active.get(j).nextVector(v.columnBlock(j, 1));
            }
            Matrix z = preconditioner == null ? v : preconditioner.times(v.asReadOnly(), scratch);
            Matrix image = a.times(z.asReadOnly(), scratch);
            Finite.requireFiniteProduct(image);
            for (int j = 0; j < active.size(); j++) {
                active.get(j).extend(z.columnBlock(j, 1), image.columnBlock(j, 1));
            }
        }
    }
}
