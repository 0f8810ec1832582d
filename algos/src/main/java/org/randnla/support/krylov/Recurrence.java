package org.randnla.support.krylov;

import java.util.stream.IntStream;

/** An iteration for a positive definite system that updates X and its residual R together. */
public interface Recurrence {
    /** Advances each column whose residual norm is above its goal, and returns false if A proved indefinite. */
    boolean step(double[] goals);

    /** The norms of the updated residual, which drifts from the true one near the limit of accuracy. */
    double[] residualNorms();

    default boolean meets(double[] goals) {
        double[] norms = residualNorms();
        return IntStream.range(0, goals.length).allMatch(j -> norms[j] <= goals[j]);
    }
}
