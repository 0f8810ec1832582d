package org.randnla.graph;

import org.randnla.Matrix;

/** The second least eigenvalue λ₂ of a graph's Laplacian, with an eigenvector. It lives in the arena of the call that made it. */
public final class FiedlerVector {
    private final Matrix vector;
    private final double value;
    private final double relativeResidual;
    private final int iterations;
    private final boolean atRoundingFloor;

    FiedlerVector(Matrix vector, double value, double relativeResidual, int iterations, boolean atRoundingFloor) {
        this.vector = vector;
        this.value = value;
        this.relativeResidual = relativeResidual;
        this.iterations = iterations;
        this.atRoundingFloor = atRoundingFloor;
    }

    /**
     * The n×1 eigenvector, in the graph's type, with norm 1, mean 0 and a first entry that is not negative. Its signs
     * give the spectral bisection. Every call returns the same writable matrix, not a copy.
     */
    public Matrix vector() {
        return vector;
    }

    /**
     * λ₂, the algebraic connectivity. It is the vector's Rayleigh quotient, summed over the edges, and so an upper bound
     * and never negative. It is 0 if the graph is not connected.
     */
    public double value() {
        return value;
    }

    /**
     * √(r*Mr/λ) for the residual r = Lx − λx and the preconditioner M ≈ L⁺, before x is rounded to the graph's type.
     * The relative error of λ is about its square.
     */
    public double relativeResidual() {
        return relativeResidual;
    }

    /**
     * Whether rounding, and not the tolerance, limits the accuracy. The error of {@link #value} is then at most about
     * 10⁻²⁹ of the largest degree, which may be all of it, and {@link #relativeResidual} may exceed the tolerance. It is
     * false for a graph that is not connected, whose value is exact.
     */
    public boolean atRoundingFloor() {
        return atRoundingFloor;
    }

    /** The iterations taken. There are none for a graph that is not connected or has at most 13 vertices. */
    public int iterations() {
        return iterations;
    }
}
