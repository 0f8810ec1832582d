package org.randnla.support.singleview;

import java.lang.foreign.Arena;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SignMatrix;

/**
 * A d×n random map of the single-view sketch, any columns of which are generated when they are needed. With d = n it is
 * the identity, which loses nothing.
 *
 * <p>Saved sketches depend on every bit of these maps.
 */
public final class TestMatrix {
    private static final int NONZEROS = 8;

    /** With fewer columns than this, {@code gemm} on a dense copy beats clearing and adding a whole sparse sketch. */
    private static final int SPARSE_FROM = 192;

    private static final int BLOCK_ENTRIES = 1 << 21;

    private enum Form {
        IDENTITY,
        SIGNS,
        GAUSSIAN
    }

    private final RandomStream stream;
    private final ElementType type;
    private final int rows;
    private final Form form;

    private TestMatrix(RandomStream stream, ElementType type, int rows, Form form) {
        this.stream = stream;
        this.type = type;
        this.rows = rows;
        this.form = form;
    }

    /** With at most {@code columns} rows. */
    static TestMatrix of(String name, SketchShape shape, int rows, int columns) {
        Form form = rows >= columns ? Form.IDENTITY : shape.gaussian() ? Form.GAUSSIAN : Form.SIGNS;
        return new TestMatrix(
                RandomStream.of(shape.seed(), "single view: " + name), shape.type(), Math.min(rows, columns), form);
    }

    /** The map of the error sketch, which is always Gaussian, as the error estimate assumes. */
    static TestMatrix probes(SketchShape shape, int rows) {
        return new TestMatrix(RandomStream.of(shape.seed(), "single view: error"), shape.type(), rows, Form.GAUSSIAN);
    }

    public int rows() {
        return rows;
    }

    /** Adds to {@code sum} the columns at these positions, times H. In an identity they must be consecutive. */
    public void addProduct(IntToLongFunction positions, LinearOperator h, Matrix sum) {
        try (Scratch scratch = Scratch.open()) {
            if (!(h instanceof Matrix dense)) {
                Blas.add(
                        1,
                        h.adjoint()
                                .times(adjointRows(positions, h.rows(), scratch).asReadOnly(), scratch)
                                .adjoint(),
                        1,
                        sum);
            } else if (form == Form.IDENTITY) {
                Blas.add(1, dense, 1, sum.rowBlock((int) positions.applyAsLong(0), h.rows()));
            } else if (form == Form.SIGNS && h.rows() >= SPARSE_FROM) {
                Matrix term = Matrix.zeros(type, rows, h.columns(), scratch);
                signs(positions, h.rows(), scratch).apply(dense, term);
                Blas.add(1, term, 1, sum);
            } else {
                addByRowBlocks(positions, dense, sum);
            }
        }
    }

    private void addByRowBlocks(IntToLongFunction positions, Matrix h, Matrix sum) {
        int height = Math.max(SPARSE_FROM, BLOCK_ENTRIES / rows);
        for (long done = 0; done < h.rows(); done += height) {
            try (Scratch scratch = Scratch.open()) {
                int first = (int) done;
                int count = Math.min(height, h.rows() - first);
                Blas.gemm(
                        1,
                        adjointRows(i -> positions.applyAsLong(first + i), count, scratch)
                                .adjoint(),
                        h.rowBlock(first, count),
                        1,
                        sum);
            }
        }
    }

    /** The columns at these positions, times H. */
    public Matrix times(IntToLongFunction positions, LinearOperator h, Arena arena) {
        Matrix product = Matrix.zeros(type, rows, h.columns(), arena);
        addProduct(positions, h, product);
        return product;
    }

    private Matrix adjointRows(IntToLongFunction positions, int count, Scratch scratch) {
        Matrix dense = Matrix.zeros(type, count, rows, scratch);
        switch (form) {
            case IDENTITY -> IntStream.range(0, count).forEach(i -> dense.set(i, (int) positions.applyAsLong(i), 1));
            case SIGNS -> signs(positions, count, scratch).writeTo(dense.adjoint());
            case GAUSSIAN -> stream.fillGaussian(1 / Math.sqrt(rows), positions, dense);
        }
        return dense;
    }

    private SignMatrix signs(IntToLongFunction positions, int count, Scratch scratch) {
        return SignMatrix.draw(stream, type, rows, positions, count, Math.min(NONZEROS, rows), scratch);
    }

    /** A cache for one column. */
    Column column() {
        return new Column(form == Form.IDENTITY ? 1 : form == Form.SIGNS ? Math.min(NONZEROS, rows) : rows);
    }

    /** The nonzeros of one column, which are kept until another is loaded. */
    final class Column {
        final int[] rowIndices;
        final double[] real;
        final double[] imaginary;
        private final long[] words = new long[4];
        private long loaded = -1;

        private Column(int nonzeros) {
            rowIndices = Selection.range(0, nonzeros);
            real = new double[nonzeros];
            imaginary = new double[nonzeros];
        }

        Column load(long index) {
            if (index != loaded) {
                loaded = index;
                switch (form) {
                    case IDENTITY -> {
                        rowIndices[0] = (int) index;
                        real[0] = 1;
                    }
                    case SIGNS -> SignMatrix.column(stream, type, rows, index, rowIndices, real, imaginary);
                    case GAUSSIAN -> loadGaussian(index);
                }
            }
            return this;
        }

        private void loadGaussian(long index) {
            double deviation = 1 / Math.sqrt(rows) / Math.sqrt(type.isComplex() ? 2 : 1);
            for (int i = 0; i < rows; i++) {
                real[i] = deviation * stream.normal(type.isComplex() ? 2L * index : index, i, words);
                imaginary[i] = type.isComplex() ? -deviation * stream.normal(2L * index + 1, i, words) : 0;
            }
        }

        /** Adds a multiple of this column to a column of a matrix. */
        void addTo(double re, double im, Matrix sum, int column) {
            for (int e = 0; e < rowIndices.length; e++) {
                int row = rowIndices[e];
                sum.set(
                        row,
                        column,
                        sum.getReal(row, column) + real[e] * re - imaginary[e] * im,
                        sum.getImaginary(row, column) + real[e] * im + imaginary[e] * re);
            }
        }
    }
}
