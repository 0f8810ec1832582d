package org.randnla.solve;

import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.internal.matrix.Columns;

/** The solution of a square system from {@link LinearSystem} or {@link Lu}. */
public final class SystemSolution extends Solution {
    private final double backwardError;
    private final LinearSystem.Method method;
    private final @Nullable String fallback;

    SystemSolution(
            Solution solution,
            double normOfA,
            double[] rhsNorms,
            LinearSystem.Method method,
            @Nullable String fallback) {
        super(solution);
        double[] residuals = solution.residualNorms();
        double[] solutionNorms = Columns.norms(solution.x());
        this.backwardError = IntStream.range(0, solutionNorms.length)
                .mapToDouble(j -> residuals[j] == 0 ? 0 : residuals[j] / (normOfA * solutionNorms[j] + rhsNorms[j]))
                .max()
                .orElse(0);
        this.method = method;
        this.fallback = fallback;
    }

    /** The largest ‖b − Ax‖/(‖A‖‖x‖ + ‖b‖) among the columns, with the Frobenius norm of A. */
    public double backwardError() {
        return backwardError;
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
