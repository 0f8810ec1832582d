package org.randnla.support.qr;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.Triangle;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;

/**
 * The factors of A = UTV* + E (§16.1), and what follows from them: truncation errors, the numerical rank, null spaces
 * and solutions of least norm. Aₖ keeps the first k rows of T. Errors are in the Frobenius norm, relative to ‖A‖.
 */
public abstract class RevealingFactors {
    private final int rows;
    private final int columns;
    private final Matrix middle;
    private final TrailingError trailingError;
    private volatile double @Nullable [] errors;

    /** What lies below the diagonal of {@code middle} is ignored. */
    protected RevealingFactors(int rows, int columns, Matrix middle, TrailingError trailingError) {
        this.rows = rows;
        this.columns = columns;
        this.middle = middle;
        this.trailingError = trailingError;
    }

    /** U. */
    public abstract LinearOperator left();

    /** V. */
    public abstract LinearOperator right();

    /** The rows of A. */
    public final int rows() {
        return rows;
    }

    /** The columns of A. */
    public final int columns() {
        return columns;
    }

    /** The type of A and of its factors. */
    public final ElementType type() {
        return middle.type();
    }

    /** The rows of T: min(m, n), or fewer after an early stop. */
    public final int steps() {
        return middle.rows();
    }

    /** The magnitudes on the diagonal of T. They follow the singular values, but need not fall strictly. */
    public final double[] diagonal() {
        double[] diagonal = new double[steps()];
        for (int j = 0; j < diagonal.length; j++) {
            diagonal[j] = Dense.magnitude(middle, j, j);
        }
        return diagonal;
    }

    /** The error of Aₖ, for k from 0 to {@link #steps}. It is exact, up to rounding. */
    public final double relativeError(int rank) {
        return errors()[checked(rank)];
    }

    /** The numerical rank: {@link #rank(double)} at 4ε√max(m, n). */
    public final int rank() {
        return rank(4 * type().epsilon() * Math.sqrt(Math.max(1, Math.max(rows, columns))));
    }

    /** The least k for which Aₖ is within the tolerance; or {@link #steps}, if the work stopped before that. */
    public final int rank(double tolerance) {
        return TrailingError.leastRank(errors(), Checks.fraction("tolerance", tolerance));
    }

    /** The first k columns of U. */
    public final Matrix leadingBasis(int rank, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            return left().times(Matrix.identity(type(), steps(), checked(rank), scratch), arena);
        }
    }

    /** The n − k orthonormal columns N with AₖN = 0, so that ‖AN‖ is at most the error of Aₖ. */
    public final Matrix nullSpace(int rank, Arena arena) {
        if (checked(rank) == columns) {
            return Matrix.zeros(type(), columns, 0, arena);
        }
        try (Scratch scratch = Scratch.open()) {
            return complementOf(rowSpace(rank, scratch), arena);
        }
    }

    /** An orthonormal basis of the orthogonal complement of independent columns, which are overwritten. */
    public static Matrix complementOf(Matrix span, Arena arena) {
        Matrix basis = Matrix.zeros(span.type(), span.rows(), span.rows() - span.columns(), arena);
        for (int j = 0; j < basis.columns(); j++) {
            basis.set(span.columns() + j, j, 1);
        }
        try (Scratch scratch = Scratch.open()) {
            Lapack.qrInPlace(span, scratch).applyInPlace(basis);
        }
        return basis;
    }

    /** The stabilized solution of AX = B, at the numerical rank. */
    public final Matrix solve(Matrix b, Arena arena) {
        return solve(b, rank(), arena);
    }

    /**
     * The stabilized solution (§17.2): the X of least norm that minimizes ‖AₖX − B‖.
     *
     * @throws NumericalException if k is so far above the numerical rank that X is not finite
     */
    public final Matrix solve(Matrix b, int rank, Arena arena) {
        if (b.rows() != rows) {
            throw new IllegalArgumentException("b must have " + rows + " rows, but is " + b);
        }
        Finite.requireFinite("b", b);
        try (Scratch scratch = Scratch.open()) {
            Matrix y = Matrix.zeros(type(), middle.columns(), b.columns(), scratch);
            Matrix leading = y.rowBlock(0, checked(rank));
            leading.copyFrom(left().adjoint().times(b, scratch).rowBlock(0, rank));
            if (rank == middle.columns()) {
                solveTriangular(Triangle.UPPER, middle, leading);
            } else {
                // With Tₖ* = ZR, the solution of least norm is Z·R⁻*·U*B.
                Matrix factored = upperRows(rank, scratch).adjoint().toDense(scratch);
                Reflectors z = Lapack.qrInPlace(factored, scratch);
                solveTriangular(Triangle.LOWER, factored.rowBlock(0, rank).adjoint(), leading);
                z.applyInPlace(y);
            }
            return right().times(y, arena);
        }
    }

    private void solveTriangular(Triangle triangle, Matrix t, Matrix b) {
        boolean singular = false;
        for (int j = 0; j < t.rows(); j++) {
            singular |= Dense.magnitude(t, j, j) == 0;
        }
        if (!singular) {
            Blas.solveTriangularInPlace(triangle, t, b);
        }
        if (singular || !Double.isFinite(b.frobeniusNorm())) {
            throw new NumericalException("the solution at rank " + t.rows() + " is not finite in " + type()
                    + (t.rows() > rank()
                            ? "; solve at the numerical rank, " + rank()
                            : "; scale the right-hand side down"));
        }
    }

    /** The adjoint of TₖV*, where Tₖ is the first k rows of T. */
    public final Matrix rowSpace(int rank, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            return right().times(upperRows(rank, scratch).adjoint(), arena);
        }
    }

    public final TrailingError trailingError() {
        return trailingError;
    }

    final Matrix upperRows(int count, Arena arena) {
        return Dense.upperTriangle(middle.rowBlock(0, count), arena);
    }

    private int checked(int rank) {
        return Checks.between("rank", rank, 0, steps());
    }

    private double[] errors() {
        double[] known = errors;
        if (known == null) {
            known = trailingError.errorsOf(middle);
            errors = known;
        }
        return known;
    }
}
