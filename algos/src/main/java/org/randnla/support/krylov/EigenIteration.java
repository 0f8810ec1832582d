package org.randnla.support.krylov;

import java.util.Optional;
import org.randnla.Matrix;

/** A method that improves a few Ritz vectors step by step. */
public interface EigenIteration {
    /**
     * What is known of the wanted Ritz pairs.
     *
     * @param residuals their norms, which may leave out rounding errors
     * @param gaps from each value to the nearest unwanted one, or 0 if that is unknown
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Estimates(double[] values, double[] residuals, double[] gaps) {}

    /** Takes one product with a block, and returns the estimates if this step has computed them. */
    Optional<Estimates> step();

    /** The lower bound on ‖A‖ from the Ritz values so far. */
    double norm();

    /** The residual norm below which further steps gain nothing, because of rounding. */
    double floor();

    /** Overwrites the block with the wanted vectors. */
    void vectorsInto(Matrix u);
}
