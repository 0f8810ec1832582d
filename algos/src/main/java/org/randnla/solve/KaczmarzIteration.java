package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.krylov.ScaledResidual;

/** One solve by {@link Kaczmarz}: the sweeps, the test after each, and the best iterate. */
final class KaczmarzIteration {
    /** The error that is recorded, and the one that must meet the tolerance, which includes the scaled measures. */
    private record Errors(double plain, double full) {
        static final Errors UNKNOWN = new Errors(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    private final LinearOperator a;
    private final RightHandSides rhs;
    private final RunContext context;
    private final KaczmarzSweep rows;
    private final @Nullable ExtendedKaczmarz extension;
    private final ScaledResidual scaled;

    /**
     * The plain method's iterate. Heavy rows stall the extended method, so with them this is kept beside it, in case the
     * system is consistent.
     */
    private final Matrix x;

    private final Matrix work;
    private final Matrix best;
    private Errors least = Errors.UNKNOWN;

    KaczmarzIteration(
            LinearOperator a,
            RightHandSides rhs,
            int blockSize,
            boolean extended,
            RunContext context,
            Scratch scratch) {
        this.a = a;
        this.rhs = rhs;
        this.context = context;
        rows = new KaczmarzSweep(a, blockSize, context.forStep(0), scratch);
        extension = extended
                ? new ExtendedKaczmarz(
                        a,
                        rhs.b(),
                        rows,
                        new KaczmarzSweep(a.adjoint(), blockSize, context.forStep(1), scratch),
                        context,
                        scratch)
                : null;
        scaled = ScaledResidual.of(rows.norms, rhs.b());
        x = Matrix.zeros(a.type(), a.columns(), rhs.count(), scratch);
        best = x.toDense(scratch);
        work = rhs.b().toDense(scratch);
    }

    Solution solve(double tolerance, int limit, Arena arena) {
        Convergence convergence = new Convergence(tolerance, limit, context);
        while (true) {
            Errors errors = keepsPlainIterate() ? judge(x, null) : Errors.UNKNOWN;
            if (extension != null) {
                Errors other = judge(extension.x(), extension);
                errors = other.full() <= errors.full() ? other : errors;
            }
            convergence.record(errors.plain());
            if (least.full() <= tolerance || convergence.isAtLimit()) {
                break;
            }
            sweep();
        }
        Solution solution = new Solution(rhs.result(best, rhs.residual(a, best, work), convergence, arena));
        if (least.full() <= tolerance
                || (solution.relativeResidual() <= tolerance
                        && scaled.isAcceptable(work, tolerance, a, best, context))) {
            return solution;
        }
        boolean plain = least.plain() > tolerance;
        throw convergence.failure(
                "Kaczmarz's method",
                (plain ? "relative " : "scaled ") + (extension == null ? "residual" : "gradient"),
                plain ? least.plain() : least.full(),
                "allow more iterations, or use least squares if the system is inconsistent or ill-conditioned",
                solution);
    }

    private boolean keepsPlainIterate() {
        return extension == null || extension.hasProbe();
    }

    private void sweep() {
        if (keepsPlainIterate()) {
            rows.sweep(rhs.b(), x);
        }
        if (extension != null) {
            extension.sweep();
        }
    }

    /** The errors of an iterate, which is saved if it is the best. A column may solve the system or least squares. */
    private Errors judge(Matrix iterate, @Nullable ExtendedKaczmarz leastSquares) {
        double[] plain = rhs.residual(a, iterate, work);
        Arrays.setAll(plain, j -> rhs.norm(j) == 0 ? 0 : plain[j] / rhs.norm(j));
        double[] full = scaled.ofColumns(work);
        Arrays.setAll(full, j -> Math.max(plain[j], full[j]));
        if (leastSquares != null) {
            try (Scratch scratch = Scratch.open()) {
                Matrix gradient = a.adjoint().times(work.asReadOnly(), scratch);
                double[] relative = leastSquares.relative(gradient);
                double[] scaledErrors = leastSquares.scaled(gradient);
                Arrays.setAll(plain, j -> Math.min(plain[j], relative[j]));
                Arrays.setAll(full, j -> Math.min(full[j], Math.max(relative[j], scaledErrors[j])));
            }
        }
        Errors errors = new Errors(
                Arrays.stream(plain).max().orElse(0), Arrays.stream(full).max().orElse(0));
        if (errors.full() < least.full()) {
            least = errors;
            best.copyFrom(iterate);
        }
        return errors;
    }
}
