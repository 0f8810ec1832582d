package org.randnla.solve;

import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;

/** The solution of a square system from {@link LinearSystem} or {@link Lu}. */
public final class SystemSolution extends Solution {
    private final double backwardError;
    private final double condition;
    private final LinearSystem.Method method;
    private final @Nullable String fallback;

    SystemSolution(
            Solution solution,
            SquareMatrix a,
            Matrix b,
            double condition,
            LinearSystem.Method method,
            @Nullable String fallback) {
        super(solution);
        this.backwardError = a.backwardError(solution, b);
        this.condition = condition;
        this.method = method;
        this.fallback = fallback;
    }

    /**
     * The largest ‖b − Ax‖/(‖A‖‖x‖ + ‖b‖) among the columns, with the Frobenius norm of A. If the norms of A's rows
     * differ by more than a factor of 4, it is the larger of that and the same for the rows scaled to norm 1.
     */
    public double backwardError() {
        return backwardError;
    }

    /**
     * An estimate from LU of the condition number of A with its rows and columns equilibrated, or empty if X came from
     * another method. Rounding leaves a relative error in X of up to about ε times this, however small the residual is.
     */
    public OptionalDouble conditionEstimate() {
        return Double.isNaN(condition) ? OptionalDouble.empty() : OptionalDouble.of(condition);
    }

    /** The method that did the work, which is never {@code AUTOMATIC}. */
    public LinearSystem.Method method() {
        return method;
    }

    /** Why the method that was tried first failed, so that {@link #method} ran; or empty, if it did not. */
    public Optional<String> fallback() {
        return Optional.ofNullable(fallback);
    }
}
