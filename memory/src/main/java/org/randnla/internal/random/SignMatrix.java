package org.randnla.internal.random;

import java.util.function.IntToLongFunction;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.SignPattern;
import org.randnla.internal.simd.StridedStorage;
import org.randnla.internal.simd.TiledProduct;

/**
 * A drawn sparse sign matrix S: each column has ζ entries of size 1/√ζ with random phases, in distinct random rows.
 *
 * <p>It lives in the scratch that it was drawn in, and must not be used after that. Callers check the shapes.
 */
public final class SignMatrix {
    /** The most rows that S may have. */
    public static final int MAX_ROWS = SignPattern.MAX_ROWS;

    private static final int COLUMNS_PER_TASK = 4096;

    private final SignPattern signs;
    private final double scale;

    private SignMatrix(SignPattern signs) {
        this.signs = signs;
        this.scale = 1 / Math.sqrt(signs.layers());
    }

    /**
     * Draws the columns of S at these positions, with ζ = {@code nonzeros}, at most {@code rows}. Column j depends on
     * the stream and j alone.
     */
    public static SignMatrix draw(
            RandomStream stream,
            ElementType type,
            int rows,
            IntToLongFunction positions,
            int columns,
            int nonzeros,
            Scratch scratch) {
        long entries = (long) columns * nonzeros;
        SignPattern signs = new SignPattern(
                scratch.allocateUnconfined(entries, Integer.BYTES), columns, nonzeros, type.isComplex());
        int tasks = Math.ceilDiv(columns, COLUMNS_PER_TASK);
        Parallel.run(Parallel.workers(tasks, 8 * entries), tasks, (_, task) -> {
            long[] words = new long[4];
            int[] codes = new int[nonzeros];
            int first = task * COLUMNS_PER_TASK;
            for (int j = 0; j < Math.min(COLUMNS_PER_TASK, columns - first); j++) {
                drawColumn(stream, type, rows, positions.applyAsLong(first + j), words, codes);
                for (int layer = 0; layer < nonzeros; layer++) {
                    signs.set(layer, first + j, codes[layer]);
                }
            }
        });
        return new SignMatrix(signs);
    }

    /** Fills the arrays with the ζ nonzeros of one column. */
    public static void column(
            RandomStream stream,
            ElementType type,
            int rows,
            long column,
            int[] rowIndices,
            double[] real,
            double[] imaginary) {
        drawColumn(stream, type, rows, column, new long[4], rowIndices);
        double scale = 1 / Math.sqrt(rowIndices.length);
        for (int layer = 0; layer < rowIndices.length; layer++) {
            real[layer] = scale * SignPattern.real(rowIndices[layer]);
            imaginary[layer] = scale * SignPattern.imaginary(rowIndices[layer]);
            rowIndices[layer] = SignPattern.row(rowIndices[layer]);
        }
    }

    /** Floyd's algorithm: a uniform subset from exactly one draw for each member. */
    private static void drawColumn(
            RandomStream stream, ElementType type, int rows, long column, long[] words, int[] codes) {
        for (int layer = 0; layer < codes.length; layer++) {
            if (layer % 4 == 0) {
                stream.words(layer / 4, column, words);
            }
            long word = words[layer % 4];
            int last = rows - codes.length + layer;
            int row = (int) Math.unsignedMultiplyHigh(word, last + 1L);
            for (int earlier = 0; earlier < layer; earlier++) {
                if (SignPattern.row(codes[earlier]) == row) {
                    row = last;
                    break;
                }
            }
            codes[layer] = SignPattern.code(row, word, type.isComplex());
        }
    }

    /** Overwrites y with Sx. */
    public void apply(Matrix x, Matrix y) {
        TiledProduct.multiply(scale, signs, Dense.entries(x), Dense.entries(y));
    }

    /** Overwrites y with S*x. */
    public void applyAdjoint(Matrix x, Matrix y) {
        TiledProduct.multiplyAdjoint(scale, signs, Dense.entries(x), Dense.entries(y));
    }

    /** Overwrites y with SA, in ζ steps for each stored entry of A. */
    public void sketch(StoredMatrix a, Matrix y) {
        if (a instanceof SparseMatrix sparse) {
            apply(sparse, y);
        } else {
            apply((Matrix) a, y);
        }
    }

    private void apply(SparseMatrix a, Matrix y) {
        try (Scratch scratch = Scratch.open()) {
            StridedStorage sums = Dense.entries(Matrix.zeros(y.type().toDouble(), y.rows(), y.columns(), scratch));
            Scalars scalars = sums.scalars();
            a.forEach((row, column, real, imaginary) -> {
                for (int layer = 0; layer < signs.layers(); layer++) {
                    int code = signs.code(layer, row);
                    long at = sums.at(SignPattern.row(code), column);
                    scalars.set(
                            at,
                            scalars.get(at) + SignPattern.real(code) * real - SignPattern.imaginary(code) * imaginary);
                    if (signs.complex()) {
                        double term = SignPattern.real(code) * imaginary + SignPattern.imaginary(code) * real;
                        scalars.set(at + 1, scalars.get(at + 1) + term);
                    }
                }
            });
            Entrywise.combine(scale, sums, 0, Dense.entries(y));
        }
    }

    /** Writes the nonzeros of S into a matrix of zeros. */
    public void writeTo(Matrix zeros) {
        for (int layer = 0; layer < signs.layers(); layer++) {
            for (int j = 0; j < signs.columns(); j++) {
                int code = signs.code(layer, j);
                zeros.set(
                        SignPattern.row(code), j, scale * SignPattern.real(code), scale * SignPattern.imaginary(code));
            }
        }
    }
}
