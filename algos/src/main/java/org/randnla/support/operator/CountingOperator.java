package org.randnla.support.operator;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RunContext;

/**
 * The caller's operator, whose products are counted and checked to be finite. Each product first checks for
 * interruption.
 */
public final class CountingOperator implements LinearOperator {
    /** Wider blocks make {@code gemm} no faster. */
    private static final int MAX_BLOCK_WIDTH = 64;

    private static final int MIN_BLOCK_WIDTH = 8;
    private static final long BLOCK_BYTES = 64L << 20;
    private static final long BASIS_BYTES = 256L << 20;

    /** The operator before any adjoint was taken, so that an error message gives the caller's indices. */
    private final LinearOperator given;

    private final LinearOperator a;
    private boolean checksSymmetry;
    private double scale;
    private long products;

    private CountingOperator(LinearOperator given, LinearOperator a) {
        this.given = given;
        this.a = a;
    }

    /** The operator, or its adjoint if that has fewer columns. */
    public static CountingOperator tall(LinearOperator given) {
        return new CountingOperator(given, given.rows() < given.columns() ? given.adjoint() : given);
    }

    public static CountingOperator square(LinearOperator a) {
        Checks.square("the matrix", a.rows(), a.columns());
        return new CountingOperator(a, a);
    }

    /** Refuses an operator that is not Hermitian, as a test with four random vectors shows. */
    public static CountingOperator hermitian(LinearOperator a, RunContext context) {
        CountingOperator counted = square(a);
        Operators.checkHermitian(counted, context);
        return counted;
    }

    /** The caller's matrix, if its entries are stored. */
    public @Nullable StoredMatrix stored() {
        return a instanceof StoredMatrix matrix ? matrix : null;
    }

    /** The Hermitian part of a stored matrix, as a copy in double precision whose count continues from this one's. */
    public CountingOperator hermitianPartInDouble(Arena arena) {
        StoredMatrix copy;
        if (a instanceof SparseMatrix sparse) {
            try (SparseBuilder sum = SparseMatrix.builder(type().toDouble(), rows(), rows())) {
                sparse.forEach((i, j, real, imaginary) -> {
                    sum.add(i, j, real / 2, imaginary / 2);
                    sum.add(j, i, real / 2, -imaginary / 2);
                });
                copy = sum.build(arena);
            }
        } else {
            Matrix dense = ((Matrix) a).convert(type().toDouble(), arena);
            Dense.makeHermitian(dense);
            copy = dense;
        }
        CountingOperator counted = square(copy);
        counted.products = products;
        return counted;
    }

    /** Makes it test each block that it multiplies for symmetry, which takes no further products. */
    public CountingOperator checkingSymmetry() {
        checksSymmetry = true;
        return this;
    }

    public long products() {
        return products;
    }

    /** How many vectors to multiply at a time. */
    public int blockWidth() {
        return Math.clamp(BLOCK_BYTES / vectorBytes(), MIN_BLOCK_WIDTH, MAX_BLOCK_WIDTH);
    }

    /** How many vectors may be kept to deflate or precondition it. */
    public int maxBasisSize() {
        return (int) Math.min(512, BASIS_BYTES / vectorBytes());
    }

    private long vectorBytes() {
        return (long) Math.max(1, Math.max(rows(), columns())) * type().bytes();
    }

    @Override
    public int rows() {
        return a.rows();
    }

    @Override
    public int columns() {
        return a.columns();
    }

    @Override
    public ElementType type() {
        return a.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        Checks.notInterrupted();
        a.apply(x.asReadOnly(), y);
        double norm = countAndCheck(y);
        if (checksSymmetry) {
            // An image may consist only of rounding errors, so the largest one sets the scale.
            scale = Math.max(scale, norm * x.frobeniusNorm() / Math.sqrt(rows()));
            try (Scratch scratch = Scratch.open()) {
                Operators.checkHermitian(x.adjoint().times(y, scratch), scale);
            }
        }
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        Checks.notInterrupted();
        a.applyAdjoint(x.asReadOnly(), y);
        countAndCheck(y);
    }

    private double countAndCheck(Matrix image) {
        products += image.columns();
        double norm = image.frobeniusNorm();
        if (Double.isFinite(norm)) {
            return norm;
        }
        // A pass over the entries is made only now, to name the entry that is not finite.
        Operators.requireFinite(given);
        return Finite.normOfProduct(image);
    }
}
