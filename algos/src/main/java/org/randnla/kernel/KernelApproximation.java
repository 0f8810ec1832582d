package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.List;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Product;

/**
 * A coordinate Nyström approximation K ≈ FF* (§19.2), which is also that operator, and the map that gives the rows of F
 * for new points. It lives in the arena of the call that made it, and does not depend on the kernel matrix.
 */
public final class KernelApproximation implements LinearOperator, FeatureMap {
    private final Matrix factor;
    private final Product product;
    private final int[] indices;
    private final Landmarks landmarks;
    private final double traceError;
    private final double relativeError;

    KernelApproximation(PartialCholesky cholesky, Matrix factor, Arena arena) {
        this.factor = factor;
        product = new Product(List.of(factor, factor.adjoint()));
        indices = cholesky.pivots();
        landmarks = cholesky.landmarks(arena);
        traceError = cholesky.meanResidual() * factor.rows();
        relativeError = cholesky.relativeError();
    }

    /** F, which is n×k and column-major. It is not a copy: writing to it changes this operator. */
    public Matrix factor() {
        return factor;
    }

    /** k, which is less than was asked for if the residual vanished to working precision first. */
    public int rank() {
        return indices.length;
    }

    /** The indices of the chosen points, in the order of F's columns, as a new array. */
    public int[] landmarks() {
        return indices.clone();
    }

    /**
     * tr(K − FF*), which bounds the spectral and Frobenius errors. It is computed, not estimated; diagonal entries at
     * the level of rounding count as 0.
     */
    public double traceError() {
        return traceError;
    }

    /** {@link #traceError} divided by tr K, or 0 if K is zero. */
    public double relativeError() {
        return relativeError;
    }

    @Override
    public int inputs() {
        return landmarks.inputs();
    }

    @Override
    public int features() {
        return rank();
    }

    @Override
    public Matrix transform(Matrix points, Arena arena) {
        return landmarks.transform(points, arena);
    }

    @Override
    public int rows() {
        return factor.rows();
    }

    @Override
    public int columns() {
        return factor.rows();
    }

    @Override
    public ElementType type() {
        return factor.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        product.apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        apply(x, y);
    }

    /** The order, rank and error. */
    @Override
    public String toString() {
        return "rank-" + rank() + " kernel approximation of order " + rows() + " in " + type()
                + ", relative trace error " + (float) relativeError;
    }
}
