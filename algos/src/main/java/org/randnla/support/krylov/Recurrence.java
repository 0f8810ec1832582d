package org.randnla.support.krylov;

import java.util.stream.IntStream;

/** An iteration for a positive definite system that updates X and its residual R together. */
public interface Recurrence {
    /**
     * Advances each column whose residual norm is above its target. Returns false at a breakdown, as when A is
     * indefinite.
     */
    boolean step(double[] targets);

    /** The norms of the updated residual, which drifts from the true one near the limit of accuracy. */
    double[] residualNorms();

    /** Whether every residual norm is within its target. */
    default boolean meets(double[] targets) {
        double[] norms = residualNorms();
        return IntStream.range(0, targets.length).allMatch(j -> norms[j] <= targets[j]);
    }
}
