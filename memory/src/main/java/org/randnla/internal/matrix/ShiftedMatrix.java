package org.randnla.internal.matrix;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.BlockCopy;
import org.randnla.internal.simd.BlockProduct;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.StridedStorage;
import org.randnla.internal.simd.ThinProduct;

/**
 * A − 1c for a dense matrix A and a row c, which is never formed. The shift is subtracted from each entry as it is read,
 * so a product keeps the digits that AX − 1(cX) would lose to a large c.
 */
public final class ShiftedMatrix implements LinearOperator {
    /** The entries of a slab of rows that is shifted and then handed to BLAS. */
    private static final int SLAB_ENTRIES = 1 << 20;

    /** The rows from which the magnitude of the entries is judged. */
    private static final int SAMPLE_ROWS = 32;

    /** With fewer columns a product is bound by memory, in either precision. */
    private static final int MIN_SINGLE_COLUMNS = 24;

    private final Matrix a;

    /** As {@link Matrix#toArray(Order)} gives it. */
    private final double @Nullable [] shift;

    private ShiftedMatrix(Matrix a, double @Nullable [] shift) {
        this.a = a;
        this.shift = shift;
    }

    /** The shift is a row of A's type or its double-precision counterpart, or null for none. It is copied. */
    public static ShiftedMatrix of(Matrix a, @Nullable Matrix shift) {
        if (shift == null) {
            return new ShiftedMatrix(a, null);
        }
        if (shift.rows() != 1
                || shift.columns() != a.columns()
                || shift.type().isComplex() != a.type().isComplex()) {
            throw new IllegalArgumentException("the shift " + shift + " does not fit " + a);
        }
        return new ShiftedMatrix(a, shift.toArray(Order.ROW_MAJOR));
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
        multiply(false, x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        multiply(true, x, y);
    }

    /** Whether {@link #inSinglePrecision} is faster for products with so many columns. */
    public boolean singlePrecisionPays(int columns) {
        return type() == FLOAT64
                && hasKernel(columns)
                && columns >= MIN_SINGLE_COLUMNS
                && Math.min(rows(), columns()) >= 8 * columns
                && a.storedEntries() >= BlockProduct.MIN_ENTRIES;
    }

    /**
     * This operator with float32 arithmetic on its float64 entries: column j of a product is off by up to about
     * 10⁻⁶‖A − 1c‖_F‖xⱼ‖. Where that is not available, or leaves the range of float32, a product has full precision.
     */
    public LinearOperator inSinglePrecision() {
        if (type() != FLOAT64 || !hasKernel(1)) {
            return this;
        }
        double largest = Arrays.stream(sampledMagnitudes()).max().orElse(0);
        if (largest == 0 && shift == null) {
            largest = a.frobeniusNorm();
        }
        if (!(largest > 0x1p-900 && largest < 0x1p900)) {
            return this;
        }
        double scale = Columns.powerOfTwoScale(largest);
        return LinearOperator.of(
                type(),
                rows(),
                columns(),
                (x, y) -> multiplyInSingle(false, scale, x, y),
                (x, y) -> multiplyInSingle(true, scale, x, y));
    }

    private boolean hasKernel(int columns) {
        return BlockProduct.AVAILABLE
                && !type().isComplex()
                && a.storedEntries() > 0
                && columns > 0
                && columns <= ThinProduct.MAX_COLUMNS;
    }

    private void multiply(boolean adjoint, Matrix x, Matrix y) {
        Matrix factor = adjoint ? a.adjoint() : a;
        if (shift == null || a.storedEntries() == 0) {
            factor.apply(x, y);
            return;
        }
        if (x.type() != type()
                || y.type() != type()
                || x.rows() != factor.columns()
                || y.rows() != factor.rows()
                || x.columns() != y.columns()
                || y.isReadOnly()) {
            throw new IllegalArgumentException("cannot multiply " + factor + " by " + x + " into " + y);
        }
        if (hasKernel(x.columns())) {
            new ThinProduct(Dense.entries(a), adjoint, copyScaledBy(1), BlockCopy.PLAIN, type().isSingle())
                    .multiply(1, Dense.entries(x), 0, Dense.entries(y));
        } else {
            multiplyBySlabs(adjoint, x, y);
        }
    }

    private void multiplyBySlabs(boolean adjoint, Matrix x, Matrix y) {
        int height = Math.clamp(SLAB_ENTRIES / columns(), 1, rows());
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(type(), height, columns(), a.order(), scratch);
            for (int row = 0; row < rows(); ) {
                Matrix slab = buffer.rowBlock(0, Math.min(height, rows() - row));
                copyRows(row, Dense.entries(slab));
                if (adjoint) {
                    Blas.gemm(1, slab.adjoint(), x.rowBlock(row, slab.rows()), row == 0 ? 0 : 1, y);
                } else {
                    slab.apply(x, y.rowBlock(row, slab.rows()));
                }
                row += slab.rows();
            }
        }
    }

    private void multiplyInSingle(boolean adjoint, double scale, Matrix x, Matrix y) {
        if (hasKernel(x.columns())) {
            double[] scales = Columns.powerOfTwoScale(Columns.norms(x));
            BlockCopy copyOfX = BlockCopy.of(new double[scales.length], scales);
            new ThinProduct(Dense.entries(a), adjoint, copyScaledBy(scale), copyOfX, true)
                    .multiply(1 / scale, Dense.entries(x), 0, Dense.entries(y));
            if (Double.isFinite(y.frobeniusNorm())) {
                Columns.scale(Columns.reciprocals(scales), y);
                return;
            }
        }
        multiply(adjoint, x, y);
    }

    private BlockCopy copyScaledBy(double scale) {
        if (shift == null) {
            return BlockCopy.scaling(scale);
        }
        double[] scales = new double[columns()];
        Arrays.fill(scales, scale);
        return BlockCopy.of(shift, scales);
    }

    /** For a real matrix, the copy that shifts each column and then scales it. */
    BlockCopy copyScaledBy(double[] scales) {
        return BlockCopy.of(shift == null ? new double[columns()] : shift, scales);
    }

    /** For a real matrix, the largest magnitude in each column among evenly spaced rows. */
    double[] sampledMagnitudes() {
        double[] largest = new double[columns()];
        int count = Math.min(SAMPLE_ROWS, rows());
        for (long sample = 0; sample < count; sample++) {
            int i = (int) (sample * rows() / count);
            for (int j = 0; j < largest.length; j++) {
                largest[j] = Math.max(largest[j], Math.abs(a.getReal(i, j) - (shift == null ? 0 : shift[j])));
            }
        }
        return largest;
    }

    /** Fills a block of scratch, of either precision, with the rows from this one on. */
    void copyRows(int first, StridedStorage block) {
        StridedStorage rows = Dense.entries(a).block(first, 0, block.rows(), columns());
        if (shift == null) {
            Entrywise.combine(1, rows, 0, block);
        } else {
            Entrywise.subtractRow(rows, shift, block);
        }
    }

    /** A view for the tasks of a parallel loop. */
    ShiftedMatrix unconfined() {
        return new ShiftedMatrix(Dense.unconfined(a), shift);
    }
}
