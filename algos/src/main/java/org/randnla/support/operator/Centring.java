package org.randnla.support.operator;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.simd.Norms;

/**
 * The means μ and scales D of a matrix's columns, and the operator (A − 1μ)D⁻¹ for any matrix with such columns.
 *
 * <p>A mean is an offset plus a shift. The shift is subtracted from products, so a sparse matrix stays sparse. That would
 * cancel digits where the mean is far larger than the standard deviation, so such a column, and no other, has an offset,
 * which is subtracted from the entries.
 */
public final class Centring {
    /** A column gets an offset if centring shrinks its norm by more than this factor. */
    private static final double OFFSET_RATIO = 8;

    /** The second pass corrects the rounding error of the first, after which a constant column is exactly zero. */
    private static final int MAX_PASSES = 3;

    /** The columns of an operator that are formed at a time, to find their norms. */
    private static final int COLUMN_BLOCK = 32;

    private final @Nullable Matrix offsets;
    private final Matrix shifts;
    private final double[] scales;
    private final double[] columnNorms;

    /** One pass over the columns, less their offsets. */
    @FunctionalInterface
    public interface ColumnStatistics {
        /** Adds the column sums to {@code sums}, a row in double precision, and returns the column norms. */
        double[] sumsAndNorms(@Nullable Matrix offsets, Matrix sums);
    }

    private Centring(@Nullable Matrix offsets, Matrix shifts, double[] scales, double[] columnNorms) {
        this.offsets = offsets;
        this.shifts = shifts;
        this.scales = scales;
        this.columnNorms = columnNorms;
    }

    /** {@code centredNorms} are the norms of the centred columns, or empty if they are unknown. */
    private static Centring ofCentredNorms(
            @Nullable Matrix offsets, Matrix shifts, double[] centredNorms, double rows, boolean scaled) {
        double[] scales = new double[shifts.columns()];
        Arrays.setAll(scales, j -> scaled && centredNorms[j] > 0 ? centredNorms[j] / Math.sqrt(rows - 1) : 1);
        return new Centring(
                offsets,
                shifts,
                scales,
                IntStream.range(0, centredNorms.length)
                        .mapToDouble(j -> centredNorms[j] / scales[j])
                        .toArray());
    }

    /** The centring of A. If {@code scaled}, D holds the standard deviations, with 1 for a constant column. */
    public static Centring of(LinearOperator a, boolean scaled, Arena arena) {
        return a instanceof StoredMatrix stored ? ofEntries(stored, scaled, arena) : ofProducts(a, scaled, arena);
    }

    private static Centring ofEntries(StoredMatrix a, boolean scaled, Arena arena) {
        Finite.requireFiniteWithHeadroom("the matrix", a);
        return of(
                a.type(),
                a.rows(),
                a.columns(),
                (offsets, sums) -> OffsetColumns.sumsAndNorms(a, offsets, sums),
                scaled,
                arena);
    }

    /** From one pass, or up to three if a column needs an offset. */
    public static Centring of(
            ElementType type, double rows, int columns, ColumnStatistics statistics, boolean scaled, Arena arena) {
        Matrix offsets = null;
        for (int passes = 1; ; passes++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix means = Matrix.zeros(type.toDouble(), 1, columns, scratch);
                double[] norms = statistics.sumsAndNorms(offsets, means);
                Blas.scale(1 / rows, means);
                double[] centredNorms = centredNorms(norms, means, rows);
                int[] offsetColumns = IntStream.range(0, norms.length)
                        .filter(j -> norms[j] > OFFSET_RATIO * centredNorms[j])
                        .toArray();
                if (offsetColumns.length == 0 || passes == MAX_PASSES) {
                    Matrix shifts = Matrix.zeros(type, 1, columns, arena);
                    addEntries(means, Selection.range(0, columns), shifts);
                    return ofCentredNorms(offsets, shifts, centredNorms, rows, scaled);
                }
                offsets = offsets != null ? offsets : Matrix.zeros(type, 1, columns, arena);
                addEntries(means, offsetColumns, offsets);
            }
        }
    }

    /** A copy off the heap, for float64 data. Its {@link #columnNorms} are unknown. */
    public static Centring fromArrays(CentringArrays arrays, Arena arena) {
        Matrix rows = Matrix.copyOf(new double[][] {arrays.offsets(), arrays.shifts()}, arena);
        Matrix offsets = rows.rowBlock(0, 1);
        return new Centring(
                offsets.frobeniusNorm() == 0 ? null : offsets, rows.rowBlock(1, 1), arrays.scales(), new double[0]);
    }

    /** A copy on the heap, for real data. */
    public CentringArrays toArrays() {
        return new CentringArrays(
                offsets == null ? new double[scales.length] : offsets.toArray(Order.ROW_MAJOR),
                shifts.toArray(Order.ROW_MAJOR),
                scales);
    }

    /** σ²/(m − 1) for each singular value σ of a centred matrix with m rows. It divides first, since σ² may overflow. */
    public static double[] variances(double[] singularValues, double rows) {
        return Arrays.stream(singularValues)
                .map(sigma -> sigma / (rows - 1) * sigma)
                .toArray();
    }

    /** By Pythagoras: ‖a − 1μ‖² = ‖a‖² − m|μ|² for a column a with the mean μ. */
    private static double[] centredNorms(double[] norms, Matrix means, double rows) {
        return IntStream.range(0, norms.length)
                .mapToDouble(j -> {
                    double fraction = norms[j] == 0 ? 0 : Dense.magnitude(means, 0, j) * Math.sqrt(rows) / norms[j];
                    return norms[j] * Math.sqrt(Math.max(0, 1 - fraction * fraction));
                })
                .toArray();
    }

    /** The scales take a product for each column. */
    private static Centring ofProducts(LinearOperator a, boolean scaled, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix means = a.adjoint()
                    .times(Dense.ones(a.type(), a.rows(), scratch).asReadOnly(), scratch)
                    .adjoint()
                    .toDense(arena);
            Finite.requireFiniteProduct(means);
            Blas.scale(1.0 / a.rows(), means);
            double[] centredNorms = new double[scaled ? a.columns() : 0];
            for (int first = 0; first < centredNorms.length; first += COLUMN_BLOCK) {
                try (Scratch block = Scratch.open()) {
                    Matrix columns = Selection.columns(
                            a, Selection.range(first, Math.min(COLUMN_BLOCK, centredNorms.length - first)), block);
                    Finite.requireFiniteProduct(columns);
                    Centring ofBlock = ofEntries(columns, false, block);
                    double[] norms = Columns.norms(Operators.entriesOf(ofBlock.centred(columns, block), block));
                    System.arraycopy(norms, 0, centredNorms, first, norms.length);
                }
            }
            return ofCentredNorms(null, means, centredNorms, a.rows(), scaled);
        }
    }

    /** As {@link #centred}, for the matrix that the means came from. If that is stored, the operator knows its norm. */
    public LinearOperator centredSource(LinearOperator a, Arena arena) {
        return a instanceof StoredMatrix stored
                ? new OperatorWithNorm(centred(a, arena), Norms.of(columnNorms), stored)
                : centred(a, arena);
    }

    /** (A − 1μ)D⁻¹. If A is only an operator, the whole mean is subtracted from its products. */
    public LinearOperator centred(LinearOperator a, Arena arena) {
        LinearOperator base =
                a instanceof StoredMatrix stored ? new OffsetColumns(stored, offsets, arena).operator() : a;
        Matrix remainingMeans = a instanceof StoredMatrix ? shifts : means(arena);
        Matrix ones = Dense.ones(a.type(), a.rows(), arena);
        double[] inverseScales = Columns.reciprocals(scales);
        return LinearOperator.of(
                a.type(),
                a.rows(),
                a.columns(),
                (x, y) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Matrix scaled = x.toDense(scratch);
                        Dense.scaleRows(inverseScales, scaled);
                        base.apply(scaled.asReadOnly(), y);
                        Blas.gemm(-1, ones, remainingMeans.times(scaled, scratch), 1, y);
                    }
                },
                (x, y) -> {
                    try (Scratch scratch = Scratch.open()) {
                        base.applyAdjoint(x, y);
                        Blas.gemm(-1, remainingMeans.adjoint(), ones.adjoint().times(x, scratch), 1, y);
                        Dense.scaleRows(inverseScales, y);
                    }
                });
    }

    /** Overwrites {@code sketch} with S(A − 1μ)D⁻¹, where {@code s} overwrites its second argument with S times its first. */
    public void sketch(BiConsumer<StoredMatrix, Matrix> s, StoredMatrix a, Matrix sketch) {
        try (Scratch scratch = Scratch.open()) {
            s.accept(new OffsetColumns(a, offsets, scratch).entries(scratch), sketch);
            Matrix ones = Matrix.zeros(a.type(), sketch.rows(), 1, scratch);
            s.accept(Dense.ones(a.type(), a.rows(), scratch), ones);
            Blas.gemm(-1, ones, shifts, 1, sketch);
            Columns.scale(Columns.reciprocals(scales), sketch);
        }
    }

    /** Undoes the centring in place: C becomes CD + 1μ. */
    public void restore(Matrix centred) {
        try (Scratch scratch = Scratch.open()) {
            Columns.scale(scales, centred);
            Blas.gemm(1, Dense.ones(centred.type(), centred.rows(), scratch), means(scratch), 1, centred);
        }
    }

    /** μ, as a row. */
    public Matrix means(Arena arena) {
        Matrix means = shifts.toDense(arena);
        if (offsets != null) {
            Blas.add(1, offsets, 1, means);
        }
        return means;
    }

    /** The norms of the centred and scaled columns, or none if they are unknown. */
    public double[] columnNorms() {
        return columnNorms;
    }

    /** The diagonal of D. */
    public double[] scales() {
        return scales;
    }

    /** Adds some entries of a row in double precision to those of a row in either precision. */
    private static void addEntries(Matrix from, int[] columns, Matrix to) {
        for (int j : columns) {
            to.set(0, j, to.getReal(0, j) + from.getReal(0, j), to.getImaginary(0, j) + from.getImaginary(0, j));
        }
    }
}
