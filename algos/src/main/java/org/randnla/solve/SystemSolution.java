package org.randnla.solve;

import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.internal.matrix.Columns;

/** The solution of a square system whose entries are at hand. */
public final class SystemSolution extends Solution {
    private final double backwardError;
    private final LinearSystem.Method method;
    private final @Nullable String fallback;

    SystemSolution(
            Solution solution,
            double normOfA,
            double[] sideNorms,
            LinearSystem.Method method,
            @Nullable String fallback) {
        super(solution);
        double[] residuals = solution.residualNorms();
        double[] sizes = Columns.norms(solution.x());
        this.backwardError = IntStream.range(0, sizes.length)
                .mapToDouble(j -> residuals[j] == 0 ? 0 : residuals[j] / (normOfA * sizes[j] + sideNorms[j]))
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

    /** Why the method that was tried first gave way to {@link #method}, if it did. */
    public Optional<String> fallback() {
        return Optional.ofNullable(fallback);
    }
}
