package org.randnla.kernel;

import java.lang.foreign.Arena;
import org.randnla.ElementType;
import org.randnla.Matrix;

/**
 * A fitted function x ↦ Σ k(x, xⱼ)·αⱼ with one or more outputs. It lives in the arena of the call that made it, and holds
 * its own copy of the points that it needs.
 */
public final class KernelModel {
    private final Expansion expansion;
    private final Matrix coefficients;
    private final int[] landmarks;
    private final double relativeResidual;
    private final double[] history;

    KernelModel(
            ElementType type,
            Points centres,
            int[] landmarks,
            Matrix coefficients,
            double relativeResidual,
            double[] history,
            Arena arena) {
        this.coefficients = coefficients.asReadOnly();
        this.landmarks = landmarks;
        this.relativeResidual = relativeResidual;
        this.history = history;
        expansion = Expansion.ofKernel(
                type, centres, coefficients, Matrix.zeros(coefficients.type(), 1, coefficients.columns(), arena));
    }

    /**
     * The outputs at each row of {@code points}. They go through in batches, so any number needs little more memory.
     *
     * @throws IllegalArgumentException if the points do not fit, or hold NaN or infinity
     */
    public Matrix predict(Matrix points, Arena arena) {
        return expansion.at(points, arena);
    }

    /** α, read-only, with a row for each landmark. It is float64 where the fit was. */
    public Matrix coefficients() {
        return coefficients;
    }

    /** The indices of the points xⱼ, as a new array. For the full problem they are all, in order. */
    public int[] landmarks() {
        return landmarks.clone();
    }

    /** The largest relative residual among the outputs, in the system that was solved. */
    public double relativeResidual() {
        return relativeResidual;
    }

    /** The iterations of conjugate gradients, or 0 with landmarks. */
    public int iterations() {
        return history.length - 1;
    }

    /** The relative residual at the start and after each iteration, as a new array. */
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
