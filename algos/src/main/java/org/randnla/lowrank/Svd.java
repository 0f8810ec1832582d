package org.randnla.lowrank;

import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.error.ValueErrors;

/**
 * A truncated singular value decomposition A ≈ UΣV*, which is also the operator UΣV*. It lives in the arena of the call
 * that made it. {@link #u} and {@link #v} return its own memory, not copies, so writing to them changes the operator.
 *
 * <p>The sign, or phase, of each pair uⱼ, vⱼ is fixed: of all their entries, the one of largest magnitude is real and
 * positive. Among entries that tie to four digits the first is taken, from uⱼ before vⱼ. Short of such a tie, the
 * decomposition of A* is therefore that of A with U and V exchanged.
 */
public final class Svd implements LinearOperator {
    private final Matrix u;
    private final double[] values;
    private final Matrix v;
    private final double relativeError;
    private final int passes;
    private final int reliableValues;

    Svd(Matrix u, double[] values, Matrix v, double relativeError, int passes) {
        this(u, values, v, relativeError, passes, values.length);
    }

    Svd(Matrix u, double[] values, Matrix v, double relativeError, int passes, int reliableValues) {
        this.u = u;
        this.values = values;
        this.v = v;
        this.relativeError = relativeError;
        this.passes = passes;
        this.reliableValues = reliableValues;
    }

    /** U: m×k, column-major, with orthonormal columns. */
    public Matrix u() {
        return u;
    }

    /**
     * The k singular values of the approximation, in descending order, as a new array.
     *
     * <p>Those from {@link RandomizedSvd}, {@link ToleranceSvd} and {@link RandomizedPca} belong to an orthogonal
     * projection of A, so each is at most the true one, up to rounding. Those from a {@link StreamingSketch} do not,
     * and may lie on either side of the true ones, by up to ‖A − UΣV*‖₂. If the spectrum is flat they can be more than
     * twice too large. {@link #reliableValues} tells which are close.
     */
    public double[] singularValues() {
        return values.clone();
    }

    /**
     * How many of the leading singular values are judged to be within 10% of the true ones. The others may be further
     * off, because they are at the level of rounding, below 32ε·σ₁, or because a single view or the passes that were
     * allowed do not resolve them. It is an estimate from the error and the convergence, which errs toward too few.
     */
    public int reliableValues() {
        return reliableValues;
    }

    /** V, not its adjoint: n×k, column-major, with orthonormal columns. */
    public Matrix v() {
        return v;
    }

    /**
     * k, which is 0 if a tolerance was asked of a zero matrix. If a fixed rank exceeds that of A, the last values are
     * zero up to rounding.
     */
    public int rank() {
        return values.length;
    }

    /**
     * ‖A − UΣV*‖/‖A‖ in the Frobenius norm, or 0 if A is zero.
     *
     * <p>For a stored matrix it follows from ‖A‖, to at least two digits if it is above about 50√ε. A smaller error,
     * and that of any other operator, is estimated from 16 or more independent probes, with a relative standard
     * deviation of at most 18%.
     *
     * <p>From a {@link StreamingSketch}, both norms are estimated from its 16 probes, and the ratio can exceed 1.
     */
    public double relativeError() {
        return relativeError;
    }

    /**
     * The block products with A or A* that built the decomposition. Those that only measure its error are not counted,
     * nor are those of an attempt that {@link ToleranceSvd} gave up for a wider block or for LAPACK. LAPACK's SVD of
     * all of A counts as one, as does a single view.
     */
    public int passes() {
        return passes;
    }

    @Override
    public int rows() {
        return u.rows();
    }

    @Override
    public int columns() {
        return v.rows();
    }

    @Override
    public ElementType type() {
        return u.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        try (Scratch scratch = Scratch.open()) {
            Matrix coordinates = v.adjoint().times(x, scratch);
            Dense.scaleRows(values, coordinates);
            u.apply(coordinates, y);
        }
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        adjoint().apply(x, y);
    }

    /** The decomposition VΣU* of the adjoint, which shares this one's memory. */
    @Override
    public Svd adjoint() {
        return new Svd(v, values, u, relativeError, passes, reliableValues);
    }

    Svd withError(double error) {
        return new Svd(u, values, v, error, passes, reliableValues);
    }

    Svd withPasses(int count) {
        return new Svd(u, values, v, relativeError, count, reliableValues);
    }

    /** With so many reliable values, or fewer if rounding hides them in products with a matrix of this spectral norm. */
    Svd withReliableValues(int count, double norm) {
        int aboveRounding = ValueErrors.aboveRounding(values, norm, type().epsilon());
        return new Svd(u, values, v, relativeError, passes, Math.min(count, aboveRounding));
    }

    /** The shape, rank and error. */
    @Override
    public String toString() {
        return "rank-" + rank() + " SVD of " + rows() + "x" + columns() + " " + type() + ", relative error "
                + (float) relativeError;
    }
}
