package org.randnla.kernel;

import java.lang.foreign.Arena;
import org.randnla.Matrix;

/**
 * A fitted function x ↦ Σ k(x, xⱼ)·αⱼ with one or more outputs. It lives in the arena of the call that made it, and holds
 * its own copy of the points that it needs.
 */
public final class KernelModel {
    private final BasisExpansion expansion;
    private final Matrix coefficients;
    private final int[] landmarks;
    private final double relativeResidual;
    private final double[] history;

    KernelModel(
            BasisExpansion expansion, int[] landmarks, Matrix coefficients, double relativeResidual, double[] history) {
        this.expansion = expansion;
        this.coefficients = coefficients.asReadOnly();
        this.landmarks = landmarks;
        this.relativeResidual = relativeResidual;
        this.history = history;
    }

    /**
     * Evaluates the model. The points are processed in batches, so the workspace does not grow with their number.
     *
     * @param points one in each row, with the type and dimension of the training points
     * @return a new column-major matrix of that type in {@code arena}, with a row for each point and a column for each
     *     output
     * @throws IllegalArgumentException if the points have another type or dimension, or hold NaN or infinity
     * @throws org.randnla.NumericalException if a prediction overflows
     */
    public Matrix predict(Matrix points, Arena arena) {
        return expansion.at(points, arena);
    }

    /**
     * α, as a read-only view with a row for each of the {@link #landmarks} and a column for each output. For float32
     * points it is float64 if the fit was done in float64. The terms of the sum may cancel where {@link #predict}
     * does not.
     */
    public Matrix coefficients() {
        return coefficients;
    }

    /** The indices of the xⱼ among the training points, as a new array. For the full problem they are 0 to n − 1. */
    public int[] landmarks() {
        return landmarks.clone();
    }

    /**
     * The largest relative residual among the outputs, in the system that was solved: (K + τnI)α = y, or the normal
     * equations with landmarks or a polynomial kernel's own features. It is not the training error.
     */
    public double relativeResidual() {
        return relativeResidual;
    }

    /** The iterations of conjugate gradients, or 0 for a direct solve, as with landmarks. */
    public int iterations() {
        return history.length - 1;
    }

    /**
     * The relative residual at the start and after each iteration, as a new array. After a direct solve it holds only the
     * final one.
     */
    public double[] history() {
        return history.clone();
    }

    /** The size and the residual. */
    @Override
    public String toString() {
        return "kernel model on " + landmarks.length + " points with " + coefficients.columns()
                + " outputs, relative residual " + (float) relativeResidual;
    }
}
