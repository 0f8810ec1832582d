package org.randnla.fft;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.randnla.ElementType;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;

/**
 * An m×n matrix that is constant along its diagonals, applied by the FFT in O((m + n)·log(m + n)) for each column.
 *
 * {@snippet :
 * Toeplitz t = Toeplitz.of(firstColumn, firstRow, arena);
 * Matrix y = t.times(x, arena);
 * }
 *
 * <p>The error of a product is relative to ‖t‖‖x‖ as a whole, not to each entry. The diagonals and their transform are
 * copied to the arena, and the operator is as thread-safe as that is. m + n may be at most 2³⁰.
 */
public final class Toeplitz implements LinearOperator, EntrySource {
    private static final int MAX_LENGTH = 1 << 30;

    private final int rows;
    private final int columns;

    /** The first column of a circulant whose leading block is this matrix. */
    private final Matrix generator;

    private final Convolution convolution;

    private Toeplitz(int rows, int columns, Matrix generator, Arena arena) {
        this.rows = rows;
        this.columns = columns;
        this.generator = generator;
        convolution = new Convolution(generator, arena);
    }

    /**
     * The m×n matrix with this first column and first row. Both are copied to {@code arena}.
     *
     * @param column m×1 or 1×m
     * @param row n×1 or 1×n; it is not conjugated
     * @throws IllegalArgumentException if they are not nonempty vectors, differ in their type or their first entry,
     *     hold NaN or infinity, or have a norm near overflow; or if m + n exceeds 2³⁰
     */
    public static Toeplitz of(Matrix column, Matrix row, Arena arena) {
        Matrix firstColumn = vector("column", column);
        Matrix firstRow = vector("row", row);
        if (firstColumn.type() != firstRow.type()) {
            throw new IllegalArgumentException("column is " + firstColumn.type() + ", but row is " + firstRow.type());
        }
        if (firstColumn.getReal(0, 0) != firstRow.getReal(0, 0)
                || firstColumn.getImaginary(0, 0) != firstRow.getImaginary(0, 0)) {
            throw new IllegalArgumentException("column and row must start with the same entry, which is the diagonal");
        }
        int length = lengthFor(firstColumn.rows(), firstRow.rows());
        Matrix generator = Dense.zeroPadded(firstColumn, length, 1, arena);
        for (int j = 1; j < firstRow.rows(); j++) {
            generator.set(length - j, 0, firstRow.getReal(j, 0), firstRow.getImaginary(j, 0));
        }
        return new Toeplitz(firstColumn.rows(), firstRow.rows(), generator, arena);
    }

    /**
     * The n×n symmetric or Hermitian matrix with this first column, which is copied to {@code arena}.
     *
     * @param column n×1 or 1×n
     * @throws IllegalArgumentException if its first entry is not real, or as {@link #of(Matrix, Matrix, Arena)} does
     */
    public static Toeplitz hermitian(Matrix column, Arena arena) {
        double imaginary = vector("column", column).getImaginary(0, 0);
        if (imaginary != 0) {
            throw new IllegalArgumentException(
                    "the first entry of column must be real, but has the imaginary part " + imaginary);
        }
        return of(column, column.conjugate(), arena);
    }

    /**
     * The n×n circulant matrix with this first column, which is copied to {@code arena}. Each later column is the one
     * before it, shifted cyclically down by one.
     *
     * @param column n×1 or 1×n
     * @throws IllegalArgumentException as {@link #of(Matrix, Matrix, Arena)} does
     */
    public static Toeplitz circulant(Matrix column, Arena arena) {
        Matrix firstColumn = vector("column", column);
        int n = firstColumn.rows();
        if (n == Plan.fastLength(n)) {
            return new Toeplitz(n, n, firstColumn.toDense(arena), arena);
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix firstRow = Matrix.zeros(firstColumn.type(), n, 1, scratch);
            Selection.gather(
                    firstColumn, IntStream.range(0, n).map(j -> (n - j) % n).toArray(), firstRow);
            return of(firstColumn, firstRow, arena);
        }
    }

    private static Matrix vector(String name, Matrix a) {
        if (Math.min(a.rows(), a.columns()) != 1) {
            throw new IllegalArgumentException(name + " must be a vector of at least one entry, but is " + a);
        }
        Checks.between("the length of " + name, a.storedEntries(), 1, MAX_LENGTH);
        Finite.requireFiniteWithHeadroom(name, a);
        return a.columns() == 1 ? a : a.transpose();
    }

    private static int lengthFor(int rows, int columns) {
        return Plan.fastLength(Checks.between("rows plus columns", (long) rows + columns, 2, MAX_LENGTH) - 1);
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return columns;
    }

    @Override
    public ElementType type() {
        return generator.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        convolution.apply(false, x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        LinearOperator.checkProduct(adjoint(), x, y);
        convolution.apply(true, x, y);
    }

    @Override
    public void read(int[] rowIndices, int[] columnIndices, Matrix block) {
        Selection.checkBlock(this, rowIndices, columnIndices, block);
        for (int j = 0; j < columnIndices.length; j++) {
            for (int i = 0; i < rowIndices.length; i++) {
                int offset = rowIndices[i] - columnIndices[j];
                int at = offset < 0 ? offset + generator.rows() : offset;
                block.set(i, j, generator.getReal(at, 0), generator.getImaginary(at, 0));
            }
        }
    }

    /** The shape and type. */
    @Override
    public String toString() {
        return rows + "x" + columns + " " + type() + " Toeplitz";
    }
}
