package org.randnla.estimate;

import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.operator.Operators;

/** Eigenvalues from the ends of a spectrum, with their vectors. It lives in the arena of the call that made it. */
public final class Eigenpairs {
    private final double[] values;
    private final Matrix u;
    private final double[] residuals;
    private final boolean[] atFloor;
    private final long products;
    private final long seed;

    Eigenpairs(double[] values, Matrix u, double[] residuals, boolean[] atFloor, long products, long seed) {
        this.values = values;
        this.u = u;
        this.residuals = residuals;
        this.atFloor = atFloor;
        this.products = products;
        this.seed = seed;
    }

    /**
     * The k Ritz values, as a new array: descending for the largest, ascending for the smallest, and of descending
     * magnitude for the largest magnitudes. Apart from rounding, none lies further towards its end than the eigenvalue
     * that it approximates.
     */
    public double[] eigenvalues() {
        return values.clone();
    }

    /**
     * The orthonormal Ritz vectors, as the columns of a column-major n×k matrix, which is not a copy. In each column
     * the entry of largest magnitude is real and positive.
     */
    public Matrix u() {
        return u;
    }

    /** ‖Au − λu‖ for each pair, as a new array. A true eigenvalue lies within that distance of λ. */
    public double[] residualNorms() {
        return residuals.clone();
    }

    /**
     * Whether rounding has kept each value from the tolerance relative to itself, as a new array. Such a value is only
     * known to be within its {@linkplain #residualNorms residual}, and a few times ε‖A‖₂, of an eigenvalue, so it may
     * have no correct digit and the wrong sign. An eigenvalue of zero is always at the floor, and so is
     * one that a slight lack of symmetry leaves in doubt.
     */
    public boolean[] atRoundingFloor() {
        return atFloor.clone();
    }

    /**
     * Estimates ‖A − UΛU*‖/‖A‖ in the Frobenius norm, from one product with 32 probes (§12.1). It is 0 if A is zero.
     *
     * @param a the matrix of these pairs
     * @throws IllegalArgumentException if A has another order or type, or holds or returns NaN or infinity
     */
    public double relativeError(LinearOperator a) {
        Operators.checkBlock("u", u, a.type(), Checks.square("the matrix", a.rows(), a.columns()));
        double norm = Operators.normIfStored(a);
        try (Scratch scratch = Scratch.open()) {
            LinearOperator approximation = Operators.hermitian(u.type(), u.rows(), (x, y) -> {
                Matrix coordinates = u.adjoint().times(x, scratch);
                Dense.scaleRows(values, coordinates);
                u.apply(coordinates, y);
            });
            // The seed's own probes have started the iteration, so they are not independent of U.
            RunContext independent = RunContext.DEFAULT.withSeed(seed).forStep(0);
            return new ErrorProbes(a, ErrorProbes.FOR_TOLERANCE, independent, scratch)
                    .relativeError(approximation, Norms.of(values), norm);
        }
    }

    /** How many vectors were multiplied by the matrix. */
    public long products() {
        return products;
    }

    /** The values and residuals. */
    @Override
    public String toString() {
        return "eigenvalues " + Arrays.toString(values) + " with residuals " + Arrays.toString(residuals);
    }
}
